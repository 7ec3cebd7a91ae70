//! Generated samples.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use vgram_analysis::analyse;
use vgram_analysis::grammar::Rule;
use vgram_tests::json_lines;
use vgram_tests::lsp_client::Client;

use crate::{URI, actions, examples, perform, pipe, shown};

fn generate(text: &str) -> Value {
    json_lines(&pipe(&["generate", "-", "--format", "json"], text)).remove(0)
}

const UNDRAWABLE: [(&str, &str); 4] = [
    ("circuit", "no start symbol"),
    ("frames", "no start symbol"),
    ("resistors", "backward through a layer"),
    ("program", "has a join"),
];

fn drawable_examples() -> Vec<(String, String)> {
    examples()
        .into_iter()
        .filter(|(name, _)| UNDRAWABLE.iter().all(|(other, _)| name != other) && name != "outline")
        .collect()
}

#[test]
fn what_cannot_be_drawn_says_why() {
    for (name, reason) in UNDRAWABLE {
        let output = pipe(&["generate", &format!("{name}.vgram")], "");
        assert!(shown(&output.stderr).contains(reason), "{name}: {}", shown(&output.stderr));
    }
    // Its layer is for text alone, so a picture in another format needs none.
    let report = json_lines(&pipe(&["generate", "outline.vgram", "--format", "json"], "")).remove(0);
    assert_eq!((&report["uncovered"], &report["samples"][0]["format"]), (&json!([]), &json!("dot")));
}

fn column(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|each| each[key].clone()).collect()
}

#[track_caller]
fn assert_passes(text: &str) {
    let output = pipe(&["test", "-"], text);
    assert!(output.status.success(), "{text}\n{}", shown(&output.stdout));
}

#[test]
fn the_examples_get_samples_that_pass_and_use_every_rule() {
    for (name, text) in drawable_examples() {
        let output = pipe(&["generate", "-"], &text);
        assert!(output.status.success(), "{name}: {}", shown(&output.stderr));
        assert_passes(&format!("{text}{}", shown(&output.stdout)));

        let (report, mut used) = (generate(&text), BTreeSet::new());
        for sample in report["samples"].as_array().unwrap() {
            let [format, picture] = ["format", "picture"].map(|key| sample[key].as_str().unwrap());
            let grammar = format!("{name}.vgram");
            let flags = ["parse", &grammar, "-", "--input-format", format, "--max-trees", "99", "--format", "json"];
            let mut nodes = json_lines(&pipe(&flags, picture))[0]["trees"].as_array().unwrap().clone();
            while let Some(node) = nodes.pop() {
                used.extend(node["rule"].as_u64());
                nodes.extend(node["children"].as_array().into_iter().flatten().cloned());
            }
        }
        let (analysis, uncovered) = (analyse(&text), report["uncovered"].as_array().unwrap().len());
        let grammar = analysis.resolved();
        // An import brings the rules of its own start symbol along, which nothing here uses.
        let is_used =
            |symbol| grammar.rules.iter().any(|rule| rule.elements.iter().any(|element| element.symbol == symbol));
        let is_reached = |rule: &&Rule| rule.symbol == grammar.start || is_used(rule.symbol);
        assert_eq!(used.len() + uncovered, grammar.rules.iter().filter(is_reached).count(), "{name}");
        assert_eq!(uncovered, 0, "{name}: {report}");
    }
}

#[test]
fn the_pictures_are_the_smallest_and_none_is_redundant() {
    let pictures = |text: &str| column(&generate(text)["samples"], "picture");
    assert_eq!(pictures(r#"S -> "a" S "b" | "a" "b";"#), json!(["a a b b"]));
    assert_eq!(pictures(r#"S -> "x" | "y" <up> "z" | "p" <left> "q";"#), json!(["x", "\n    z\n    y\n", "q p"]));
    assert_eq!(pictures(r#"S -> A { check len(members(A)) > 2; }; A -> A "a" | "a";"#), json!(["a a a"]));
    assert_eq!(
        pictures(r#"terminal n = re"\d+"; S -> a:n b:n { check a.text == "70" && matches(b.kind, re"4\w"); };"#),
        json!(["70 41"])
    );
    let square =
        r#"S -> d:"d", a:"a", c:"c", b:"b" { expand right(a, b), down(a, c), left(d, c); check down(b, d); };"#;
    assert_eq!(pictures(square), json!(["\n    a b\n    c d\n"]));
}

#[test]
fn awkward_kinds_and_mixed_relations_pass() {
    for rule in [r#""a b" <down> "\"\"\"""#, r#""a" <r> "\\" "\u{1b}""#, r#""\"" <r> "é\n""#, r#""x" <down> "\"""#] {
        let text = format!("allow unused_name; relation r; S -> {rule}; // no line break");
        let output = pipe(&["generate", "-"], &text);
        assert!(shown(&output.stdout).contains("\nsample ") && !output.stdout.contains(&0x1b), "{rule}");
        assert_passes(&(text + shown(&output.stdout)));
    }
}

#[test]
fn a_rule_with_no_sample_is_named_with_the_reason() {
    let text = r#"ignore "gone"; relation same(a, b) = a.w < b.w && b.w < a.w;
        S -> "a" | "b" { check false; } | "gone" | "c" <same> "c" | "d" "e" { check self.w < 0; }; T -> "t";"#;
    let report = generate(text);
    assert_eq!(column(&report["uncovered"], "rule"), json!([2, 3, 4, 5, 6]));
    let reasons =
        ["not accepted", "is not ignored", "`same` and its other conditions", "not accepted", "cannot be reached"];
    for (index, reason) in reasons.into_iter().enumerate() {
        assert!(report["uncovered"][index]["reason"].as_str().unwrap().contains(reason), "{report}");
    }
    assert!(shown(&pipe(&["generate", "-"], text).stderr).contains("no sample was found for rule 6 (T -> \"t\")"));
}

#[test]
fn a_users_own_conditions_are_solved() {
    let relations = [
        "b.left == a.right && b.cy == a.cy && b.h == 3 * a.h",
        "b.left > a.left && b.right < a.right && b.top > a.top && b.bottom < a.bottom",
        "b.x == a.right + 0.1 && b.y - a.y == 0.3",
        "b.w == a.w * 0.7 && b.x == a.right",
        "abs(b.cx - a.cx) < 0.05 && b.top - a.bottom > 0.1 && b.top - a.bottom < 0.3",
        "b.x - a.x > 500 && b.x - a.x < 510 && a.y > 1000",
        "(b.w < 0 || b.right < a.left) && !(b.bottom >= a.top)",
        "sqrt(pow(b.cx - a.cx, 2) + pow(b.cy - a.cy, 2)) < 60 && b.w * b.h > 1.5 * a.w * a.h",
        "b.y < a.y && b.x >= a.x nearest (a.y - b.y, b.x)",
        "b.props.rank == a.props.rank + 1 && a.props.colour == \"red\"",
    ];
    for relation in relations {
        let text = format!(
            "relation r(a, b) = {relation}; S -> \"p\" <r> \"q\" <r> \"p\" {{ check self.w > 2 * self.h || self.h > 1; }};"
        );
        let output = pipe(&["generate", "-"], &text);
        assert!(shown(&output.stdout).contains("\nsample "), "{relation}: {}", shown(&output.stderr));
        assert!(!shown(&output.stdout).contains(":0}") && !shown(&output.stdout).contains("\"w\":0,"), "{relation}");
        assert_passes(&(text + shown(&output.stdout)));
    }
    for text in [
        r#"S -> "d" "e" <left> "f" <down> "g" <up> "h";"#,
        r#"terminal wide = o if o.w > 3 * o.h; S -> wide "a" { check !any_outside(wide, o, o.h < 2 * wide.h); };"#,
        r#"relation holds(a, b) = b.left > a.left && b.right < a.right && b.top > a.top && b.bottom < a.bottom;
           S -> frame:"f", items:["i"]+ { expand holds(frame, items); check len(items) == 2; };"#,
    ] {
        assert_eq!(generate(text)["uncovered"], json!([]), "{text}");
    }
}

#[test]
fn random_pictures_are_accepted_varied_and_decided_by_the_seed() {
    for (name, text) in drawable_examples() {
        let random = |seed: &str| pipe(&["generate", "-", "--random", "4", "--size", "9", "--seed", seed], &text);
        let output = random("1");
        assert_eq!(shown(&output.stdout).matches("\nsample ").count(), 4, "{name}: {}", shown(&output.stderr));
        assert_passes(&format!("{text}{}", shown(&output.stdout)));
        assert_eq!(output.stdout, random("1").stdout, "{name}");
    }
    let pictures = |text: &str, seed: &str| {
        let output =
            pipe(&["generate", "-", "--random", "20", "--size", "15", "--seed", seed, "--format", "json"], text);
        let report = json_lines(&output).remove(0);
        BTreeSet::from_iter(
            report["samples"].as_array().unwrap().iter().map(|it| it["picture"].as_str().unwrap().to_owned()),
        )
    };
    let brackets = r#"S -> "n" | "(" S "+" S ")" | "-" S;"#;
    let (one, other) = (pictures(brackets, "1"), pictures(brackets, "2"));
    assert!(one.len() == 20 && one.intersection(&other).count() < 5, "{one:?}");
    assert!(one.iter().filter(|picture| picture.split(' ').count() == 15).count() > 15, "{one:?}");

    let finite = pipe(&["generate", "-", "--random", "3"], r#"S -> "a" | "b";"#);
    assert!(finite.status.success() && shown(&finite.stderr).contains("it found 2 pictures"));
    let empty = pipe(&["generate", "-", "--random", "3"], r#"S -> "a" { check false; };"#);
    assert!(empty.status.code() == Some(2) && shown(&empty.stderr).contains("no picture was found"));
}

#[test]
fn random_pictures_go_to_new_files() {
    let folder = tempfile::tempdir().unwrap();
    let flags = ["generate", "-", "--random", "2", "--size", "3", "--output", folder.path().to_str().unwrap()];
    assert!(pipe(&flags, r#"S -> "a"+;"#).status.success());
    assert_eq!(pipe(&flags, r#"S -> "b"+;"#).status.code(), Some(2));
    assert_eq!(std::fs::read_to_string(folder.path().join("1.txt")).unwrap(), "a a a\n");
}

#[test]
fn limits_and_errors_are_reported() {
    let doubling: String = (0..80).map(|level| format!("N{level} -> N{0} N{0};", level + 1)).collect();
    let report = generate(&format!("{doubling} N80 -> \"a\";"));
    assert_eq!(report["uncovered"][80]["reason"], "it needs more than 1000 objects");
    let stopped = pipe(&["generate", "-", "--timeout", "0.000000001"], "S -> \"a\";");
    assert!(stopped.status.code() == Some(2) && shown(&stopped.stderr).contains("--timeout"));
    assert_eq!(pipe(&["generate", "-"], "S -> T;").status.code(), Some(1));
}

#[test]
fn the_code_action_appends_what_is_missing() {
    let text = "S -> \"a\" <down> S | \"b\" | \"c\" { check false; };\r\nsample \"S, rule 1\" rejects text \"a\";\r\n";
    let mut client = Client::start();
    let extended = perform(text, &actions(&mut client, text, "source")[0]);
    assert!(extended.contains("\"S, rule 1 (2)\"") && extended.contains("// no sample was found for rule 3"));
    assert!(!extended.replace("\r\n", "").contains('\n'));
    assert_passes(&extended);
    assert_eq!(actions(&mut client, &extended, "source"), [Value::Null; 0]);

    let support = json!({"codeAction": {"resolveSupport": {"properties": ["edit"]}}});
    let (mut client, _) = Client::start_with(json!({"capabilities": {"textDocument": support}}));
    let offer = actions(&mut client, text, "source").remove(0);
    assert_eq!(offer["edit"], Value::Null);
    assert_eq!(perform(text, &client.request("codeAction/resolve", offer.clone())), extended);
    client.replace(URI, 2, "S -> \"x\";");
    assert_eq!(client.refusal("codeAction/resolve", offer)["code"], -32801);
}
