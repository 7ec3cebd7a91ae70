//! `vgram fit`.

use std::fs;

use serde_json::{Value, json};

use crate::Project;

/// Two boxes are `near` or `far`, by whichever of these clauses decides.
fn grammar(top: &str, near: &str, far: &str) -> String {
    format!(
        "allow lr_conflict; allow reverse_conflict; allow duplicate_rule; {top}\n\
         let gap(p, q) = q.left - p.right;\n\
         S -> p:\"a\" q:\"a\" {{ {near} self.v = \"near\"; }} | p:\"a\" q:\"a\" {{ {far} self.v = \"far\"; }};\n"
    )
}

/// Gaps of 1 to 60 units, of which those above 20 are far.
fn pictures(unit: f64) -> String {
    let line = |gap: i32| {
        let object = |x: f64| json!({"kind": "a", "x": x * unit, "y": 0, "w": unit, "h": unit});
        let label = if gap > 20 { "far" } else { "near" };
        format!("{}\n", json!({"v": label, "objects": [object(0.0), object(f64::from(gap + 1))]}))
    };
    (1..=60).filter(|gap| !(19..=22).contains(gap)).map(line).collect()
}

fn fit(project: &Project, flags: &str) -> Value {
    let run = project.run(&format!("fit g.vgram p.jsonl --attribute v --format json {flags}"));
    assert_eq!(run.status, 0, "{}", run.err);
    serde_json::from_str(&run.out).unwrap()
}

#[test]
fn a_number_is_fitted_wherever_it_stands() {
    let cases = [
        ("", "cost tuned(1) * gap(p, q);", "cost 3;", 1.0),
        ("", "cost gap(p, q);", "cost tuned(5);", 100.0),
        ("", "cost gap(p, q);", "cost tuned(0.001);", 0.001),
        ("let k = -tuned(2);", "cost pow(gap(p, q), 2) / 100;", "cost -k * 5;", 1.0),
        ("let k = {w: [tuned(1), tuned(0)]};", "cost sum(w * gap(p, q) for w in k.w);", "cost 3;", 1.0),
        ("", "self.s.k = tuned(1); cost max(0, sqrt(gap(p, q)) - self.s.k);", "cost 1;", 1.0),
        ("", "cost max(0, gap(p, q) - tuned(100));", "cost 1;", 1.0),
        ("", "check gap(p, q) < tuned(5);", "cost 1;", 1.0),
        ("", "cost gap(p, q) > tuned(50) ? 2 : 0;", "cost 1;", 1.0),
        ("let k = tuned(0.5);", "check gap(p, q) < k;", "check gap(p, q) >= k && gap(p, q) < 4 * k;", 1.0),
    ];
    for (top, near, far, unit) in cases {
        let project = Project::new(&[("g.vgram", &grammar(top, near, far)), ("p.jsonl", &pictures(unit))]);
        let report = fit(&project, "--hold-out 0");
        assert!(report["fitted"]["before"]["right"].as_u64() < Some(50), "{near}: {report}");
        assert_eq!(report["fitted"]["after"], json!({"right": 56, "rejected": 0}), "{near}: {report}");
    }
}

#[test]
fn write_changes_only_the_numbers_and_the_file_then_scores_as_reported() {
    let text =
        format!("\u{feff}{}", grammar("// tuned(1) é", "cost tuned( 1 ) * gap(p, q);", "cost tuned(3e0) + 0.5;"))
            .replace('\n', "\r\n");
    let project = Project::new(&[("g.vgram", &text), ("p.jsonl", &pictures(1.0))]);
    let read = || fs::read_to_string(project.path().join("g.vgram")).unwrap();
    let trial = fit(&project, "");
    assert_eq!((read(), &trial["written"]), (text.clone(), &json!(false)));
    assert_eq!([&trial["fitted"]["pictures"], &trial["held_out"]["pictures"]], [45, 11]);

    let report = fit(&project, "--write");
    assert_eq!((&report["numbers"], &report["written"]), (&trial["numbers"], &json!(true)));
    let [one, other] = [0, 1].map(|index| report["numbers"][index]["after"].as_f64().unwrap());
    assert_eq!(read(), text.replace("( 1 )", &format!("( {one:.2} )")).replace("3e0", &format!("{other:.2}")));
    let again = fit(&project, "--rounds 0");
    assert_eq!(
        ["fitted", "held_out"].map(|part| &again[part]["before"]),
        ["fitted", "held_out"].map(|part| &report[part]["after"])
    );
}

#[test]
fn the_seed_decides_what_is_held_out_and_that_is_never_fitted_to() {
    let text = grammar("", "cost tuned(1) * gap(p, q);", "cost 3;");
    let project = Project::new(&[("g.vgram", &text), ("p.jsonl", &pictures(1.0))]);
    let held = |flags: &str| fit(&project, &format!("--rounds 0 {flags}"))["held_out"]["misses"].clone();
    assert_ne!(held("--seed 1"), held("--seed 2"));

    let fitted = fit(&project, "--seed 1");
    let mut lines = Vec::from_iter(pictures(1.0).lines().map(String::from));
    for miss in held("--seed 1").as_array().unwrap() {
        let page: usize = miss["picture"].as_str().unwrap().rsplit(' ').next().unwrap().parse().unwrap();
        lines[page - 1] = lines[page - 1].replace("near", "far");
    }
    project.write("p.jsonl", lines.join("\n"));
    let relabelled = fit(&project, "--seed 1");
    assert_eq!(relabelled["numbers"], fitted["numbers"]);
    assert_ne!(relabelled["held_out"]["after"], fitted["held_out"]["after"]);
}

#[test]
fn a_miss_tells_whether_any_number_could_mend_it() {
    let labelled = pictures(1.0).replacen("far", "f a r", 1);
    let project =
        Project::new(&[("g.vgram", &grammar("", "cost tuned(1) * gap(p, q);", "cost 3;")), ("p.jsonl", &labelled)]);
    let run = project.run("fit g.vgram p.jsonl --attribute v --hold-out 1 --verbose");
    assert!(run.out.contains(r#"page 4: expected "near", but got "far"; tree 2 is right"#), "{}", run.out);
    assert!(run.out.contains(r#"page 19: expected "f a r", but got "far"; none of the best"#), "{}", run.out);
    assert!(run.err.contains("white space is all that is wrong in 1 picture"), "{}", run.err);
    assert_eq!(fit(&project, "--ignore-spaces --hold-out 0")["fitted"]["after"]["right"], 56);
}

#[test]
fn a_path_finds_its_label_nested_or_under_one_key() {
    let text = grammar("", "cost tuned(1) * gap(p, q);", "cost 3;").replace("self.v", "self.v.name");
    let nested = pictures(1.0).replace("\"near\"", "{\"name\":\"near\"}").replace("\"far\"", "{\"name\":\"far\"}");
    let project = Project::new(&[
        ("g.vgram", &text),
        ("a.jsonl", &nested),
        ("b.jsonl", &pictures(1.0).replace("\"v\"", "\"v.name\"")),
    ]);
    let run = project.run("fit g.vgram a.jsonl b.jsonl --attribute v.name --hold-out 0");
    assert!(run.out.contains("112 of 112 right"), "{}{}", run.out, run.err);
}

#[test]
fn what_cannot_be_fitted_is_refused() {
    let tuned = grammar("", "cost tuned(1) * gap(p, q);", "cost 3;");
    let project = Project::new(&[
        ("g.vgram", &tuned),
        ("plain.vgram", &grammar("", "", "")),
        ("importer.vgram", "import \"g.vgram\";"),
        ("p.jsonl", &pictures(1.0)),
        ("unlabelled.jsonl", &pictures(1.0).replace("\"v\"", "\"w\"")),
    ]);
    for (arguments, cause) in [
        ("plain.vgram p.jsonl --attribute v", "no number to fit"),
        ("g.vgram p.jsonl --attribute w", "no attribute \"w\""),
        ("g.vgram p.jsonl unlabelled.jsonl --attribute v --write", "unlabelled.jsonl, page 1: it has no right value"),
        ("g.vgram p.jsonl gone.jsonl --attribute v --write", "no such file"),
        ("importer.vgram p.jsonl --attribute v --write", "are all imported"),
        ("std:maths p.jsonl --attribute latex --write", "needs a grammar in a file"),
        ("g.vgram p.jsonl --attribute v --hold-out 2", "from 0 to 1"),
    ] {
        let run = project.run(&format!("fit {arguments}"));
        assert!(run.status == 2 && run.err.contains(cause) && run.err.lines().count() < 4, "{arguments}: {}", run.err);
    }
    assert_eq!(fs::read_to_string(project.path().join("g.vgram")).unwrap(), tuned);
    assert!(project.run("fit importer.vgram p.jsonl --attribute v").out.contains("g.vgram:3:"));
}
