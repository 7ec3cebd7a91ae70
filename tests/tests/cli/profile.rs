//! `--profile`, and what a refusal says of where the work went.

use serde_json::json;

use crate::Project;

/// The check keeps apart every value of an ambiguous difference.
const VALUES: &str = r#"terminal n = re"\d+";
S -> E { check E.value < 1e9; };
E -> l:E "-" r:E { self.value = l.value * 3 - r.value; self.size = l.size + r.size; }
   | n { self.value = num(n.text); self.size = 1; };
sample "long" accepts "long.txt";"#;

fn project(grammar: &str) -> Project {
    let long: Vec<String> = (1..30).map(|number| (number * number).to_string()).collect();
    Project::new(&[("g.vgram", grammar), ("long.txt", &long.join(" - ")), ("short.txt", "1 - 20 - 300 - 4000")])
}

#[test]
fn a_refusal_names_the_rule_and_the_attribute_that_made_the_items() {
    let project = project(VALUES);
    for engine in ["lr", "earley", "chart", "hc"] {
        let run = project.run(&format!("parse g.vgram long.txt --max-items 100000 --engine {engine}")).exits(2);
        let run = run.complains("most items came from rule 2, `E -> E \"-\" E`").complains("kept apart by `E.value`");
        assert!(!run.err.contains("E.size"), "{}", run.err);
    }
    project.run("test g.vgram --max-items 100000").exits(2).prints("kept apart by `E.value`");
}

#[test]
fn the_advice_fits_the_cause() {
    let loops = "for a in objects for b in objects for c in objects";
    for (grammar, words) in [
        ("terminal t = re\".+\"; relation any(a, b) = true; S -> S <any> t | t;".to_owned(), "try a stricter relation"),
        (format!("terminal t = re\".+\"; S -> t+; warning many: \"x\" {loops};"), "the finding `many`"),
        (format!("terminal t = re\".+\"; S -> t+ {{ self.all = [[a, b] {loops}]; }};"), "try shorter lists"),
    ] {
        project(&grammar).run("parse g.vgram long.txt --max-items 100000").exits(2).complains(words);
    }
}

#[test]
fn a_profile_counts_the_groups_of_each_rule() {
    let project = project(VALUES);
    let profile =
        project.run("parse g.vgram short.txt --profile --format json --engine chart").exits(0).json()[0]["profile"]
            .take();
    let of_rule = |rule: usize| profile["costs"].as_array().unwrap().iter().find(|cost| cost["rule"] == rule).unwrap();
    // Three pairs have a value each, two triples have two, and the whole has five.
    assert_eq!([&of_rule(2)["groups"], &of_rule(2)["line"], &of_rule(3)["groups"]], [&json!(12), &json!(3), &json!(4)]);
    assert_eq!(profile["attributes"], json!([{"symbol": "E", "attribute": "value", "values": 1.6}]));
    project.run("parse g.vgram short.txt --profile").exits(0).prints("rule 3, E -> n").prints("differ in E.value");
    project.run("parse g.vgram long.txt --profile --max-items 9999").exits(2).prints("rule 2, E -> E");
    project.run("parse g.vgram short.txt --profile --format svg").exits(2).complains("--profile");
    assert!(project.run("parse g.vgram short.txt --format json").json()[0].get("profile").is_none());
}
