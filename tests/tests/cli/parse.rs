use serde_json::json;

use crate::{Project, SUM};

const AMBIGUOUS: &str = r#"S -> S S | "a";"#;

#[test]
fn prints_the_tree_and_attributes() {
    let project = Project::new(&[("g.vgram", SUM), ("p.txt", "1 + 2")]);
    let expected = r#"p.txt: accepted, 1 tree (lr)
tree 1:
  Sum (rule 1)
    Sum (rule 2)
      number "1" (id 1)
    "+" (id 2)
    number "2" (id 3)
attributes:
"#;
    project.run("parse g.vgram p.txt").exits(0).prints(expected).prints("\n  value = 3\n");

    let line = &project.run("parse g.vgram p.txt --format json --engine earley --from 2").exits(0).json()[0];
    let tree = json!({"symbol": "Sum", "rule": 1, "children": [
        {"symbol": "Sum", "rule": 2, "children": [{"symbol": "number", "object": "1"}]},
        {"symbol": "+", "object": "2"},
        {"symbol": "number", "object": "3"},
    ]});
    let expected = json!({
        "file": "p.txt", "page": null, "engine": "earley", "accepted": true, "tree_count": "1", "trees": [tree],
        "attributes": {"first": {"object": "1"}, "last": {"object": "3"}, "value": 3}, "cost": 0, "warnings": [],
    });
    assert_eq!(line, &expected);
}

#[test]
fn nested_attributes_are_nested_objects() {
    let grammar = r#"S -> "a" { self.m.n.o = 0.5; self.m.p = true; self.q = "r"; };"#;
    let line = &Project::new(&[("g.vgram", grammar)]).pipe("a", "parse g.vgram - --format json").exits(0).json()[0];
    assert_eq!(line["attributes"]["m"], json!({"n": {"o": 0.5}, "p": true}));
    assert_eq!(line["attributes"]["q"], "r");
}

#[test]
fn every_picture_gets_its_line_and_the_worst_sets_the_status() {
    let project = Project::new(&[("g.vgram", SUM), ("good.txt", "1"), ("bad.txt", "1 + x"), ("broken.json", "{")]);
    project.run("parse g.vgram bad.txt good.txt").exits(1).prints("bad.txt: rejected").prints("good.txt: accepted");
    let lines = project.run("parse g.vgram broken.json bad.txt good.txt --format json").exits(2).json();
    assert!(lines[0]["error"].as_str().unwrap().starts_with("line 1, column 2"));
    let rejected =
        json!([lines[1]["accepted"], lines[1]["tree_count"], lines[1]["trees"], lines[1]["reason"]["objects"]]);
    assert_eq!(rejected, json!([false, "0", [], ["3"]]));
    assert_eq!(lines[2]["accepted"], true);
}

#[test]
fn max_trees_limits_only_the_trees() {
    let project = Project::new(&[("g.vgram", AMBIGUOUS), ("p.txt", "a a a a")]);
    for (asked, given) in [(0, 0), (2, 2), (9, 5)] {
        let line = &project.run(&format!("parse g.vgram p.txt --format json --max-trees {asked}")).exits(0).json()[0];
        assert_eq!((line["trees"].as_array().unwrap().len(), &line["tree_count"]), (given, &json!("5")));
        assert_eq!(line["attributes"]["last"], json!({"object": "4"}));
    }
}

#[test]
fn first_keeps_the_trees_that_begin_there() {
    let project = Project::new(&[("g.vgram", SUM), ("p.txt", "1 + 2")]);
    project.run("parse g.vgram p.txt --first 1").exits(0);
    project.run("parse g.vgram p.txt --first 3").exits(1);
    project.run("parse g.vgram p.txt --first 2").exits(1).prints("\"+\" (id 2) was chosen to be first");
    project.run("parse g.vgram p.txt --first 4").exits(2).complains("no object has the id \"4\"");
    project.run("parse g.vgram p.txt --from x").exits(2).complains("no object has the id \"x\"");
}

#[test]
fn an_engine_that_does_not_apply_says_why() {
    let project = Project::new(&[("g.vgram", "terminal a, b;\nS -> a, b { expand right(a, b); };"), ("p.txt", "a b")]);
    project.run("parse g.vgram p.txt --engine lr").exits(2).complains("`lr` does not apply").complains("line 2");
    project.run("parse g.vgram p.txt --first 1").exits(2).complains("chain grammar");
}

#[test]
fn a_grammar_with_errors_shows_them() {
    let project = Project::new(&[("g.vgram", "S -> Missing;"), ("p.txt", "a")]);
    assert_eq!(project.run("parse g.vgram p.txt").exits(1).complains("error[undefined_name]").out, "");
}

#[test]
fn a_limit_is_not_a_rejection() {
    let project = Project::new(&[("g.vgram", AMBIGUOUS), ("p.txt", &"a ".repeat(300))]);
    for (flag, value) in [("--max-items", "10"), ("--timeout", "0.000001")] {
        let line = &project.run(&format!("parse g.vgram p.txt --format json {flag} {value}")).exits(2).json()[0];
        assert!(line["error"].as_str().unwrap().contains(flag) && line.get("accepted").is_none(), "{line}");
    }
}

#[test]
fn a_very_deep_tree_prints_in_linear_space() {
    const DEPTH: usize = 100_000;
    let grammar = r#"S -> S "a" { self.list.rest = S.list; } | "a" { self.list.end = true; };"#;
    let project = Project::new(&[("g.vgram", grammar), ("p.txt", &"a ".repeat(DEPTH))]);
    let text = project.run("parse g.vgram p.txt").exits(0).prints(&format!("[{DEPTH}] \"a\" (id 1)\n")).out;
    assert!(text.len() < 300 * DEPTH);
    let json = project.run("parse g.vgram p.txt --format json").exits(0).out;
    assert_eq!([r#""children":["#, r#""rest":{"#].map(|opener| json.matches(opener).count()), [DEPTH, DEPTH - 1]);
    assert_eq!(json.matches(['{', '[']).count(), json.matches(['}', ']']).count());
}
