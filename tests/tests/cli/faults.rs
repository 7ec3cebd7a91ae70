//! The small inputs in `tests/faults`, each of which once had a wrong result.

use std::fs;

use serde_json::{Value, json};
use vgram_tests::{json_lines, project_root, vgram};

fn fault(name: &str) -> String {
    fs::read_to_string(project_root().join("tests/faults").join(name)).unwrap()
}

/// Runs a command on a grammar, and on a text picture if there is one.
fn run(arguments: &[&str], grammar: &str, picture: Option<&str>) -> Value {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.vgram"), grammar).unwrap();
    fs::write(folder.path().join("p.txt"), picture.unwrap_or_default()).unwrap();
    let mut command = vgram();
    command.current_dir(folder.path()).args(arguments).args(["--format", "json", "g.vgram"]);
    json_lines(&command.args(picture.map(|_| "p.txt")).output().unwrap()).remove(0)
}

#[track_caller]
fn assert_samples_pass(grammar: &str) {
    let line = run(&["test", "--all-engines"], grammar, None);
    assert_eq!(line["passed"], true, "{grammar}\n{line}");
    assert_ne!(line["samples"], json!([]));
}

/// The code, severity and line of each diagnostic.
fn diagnostics(grammar: &str) -> Vec<Value> {
    let line = run(&["check"], grammar, None);
    line["diagnostics"].as_array().unwrap().iter().map(|it| json!([it["code"], it["severity"], it["line"]])).collect()
}

#[test]
fn equal_costs_tie_in_whatever_order_they_are_summed() {
    for cost in ["0.7", "0.5", "0.1", "1 / 3", "1e-9", "1e17 + 64"] {
        assert_samples_pass(&fault("tie.vgram").replace("cost 0.7", &format!("cost {cost}")));
    }
}

#[test]
fn costs_tie_as_they_are_written_in_decimal() {
    assert_samples_pass(
        r#"S -> "a" { cost 0.1; cost 0.2; self.rule = 1; } | "a" { cost 0.3; self.rule = 2; };
        sample "the lower rule wins" accepts text "a" { check self.rule == 1; };"#,
    );
}

#[test]
fn a_tiny_cost_beside_a_huge_one_still_ranks() {
    assert_samples_pass(
        r#"S -> A { cost 1e20; }; A -> "a" { cost 1e-20; self.rule = 2; } | "a" { self.rule = 3; };
        sample "the cheaper wins" accepts text "a" { check self.rule == 3; };"#,
    );
}

#[test]
fn the_second_search_keeps_to_the_limit_on_items() {
    let arguments = ["parse", "--engine", "chart", "--max-items", "1000", "--trace"];
    let line = run(&arguments, &fault("limit.vgram"), Some(&"a ".repeat(150)));
    assert_eq!(line["accepted"], false, "{line}");
    assert!((1..=1000).contains(&line["trace"].as_array().unwrap().len()));
}

#[test]
fn a_missing_prop_has_one_value_in_paths_and_computations() {
    assert_samples_pass(&fault("missing_prop.vgram"));
    assert_samples_pass(
        r#"terminal a; let twice(o) = 2 * o.props.k;
        S -> a { a.props.k = 2; check a.props.k > 1; cost a.props.k; self.q = twice(a); };
        sample "checks, costs and lets" accepts text "a" { check self.q == 4; };"#,
    );
}

#[test]
fn a_relation_sees_only_the_props_of_the_picture() {
    assert_samples_pass(
        r#"terminal a; relation bare(p, q) = !has(p.props.k);
        S -> p:a q:a { p.props.k = 2; check bare(p, q); };
        sample "in a check too" accepts text "a a";"#,
    );
}

#[test]
fn a_link_that_wraps_an_edge_is_warned_of() {
    assert_eq!(diagnostics(&fault("wrapped_edge.vgram")), [json!(["wrapped_edge", "warning", 5])]);
}

#[test]
fn a_rule_that_loses_an_attribute_is_warned_of() {
    assert_eq!(diagnostics(&fault("lost_attribute.vgram")), [json!(["unset_attribute", "warning", 2])]);
}

#[test]
fn needless_percolation_is_one_note_unless_each_place_is_asked_for() {
    let grammar = fault("false_percolation.vgram") + "S -> b, A { expand r(b, A.n); };\n";
    assert_eq!(diagnostics(&grammar), [json!(["incomplete_percolation", "note", 3])]);
    for (level, severity) in [("warn", "warning"), ("deny", "error")] {
        let places = [3, 5].map(|line| json!(["incomplete_percolation", severity, line]));
        assert_eq!(diagnostics(&format!("{grammar}{level} incomplete_percolation;")), places);
    }
}

#[test]
fn a_long_text_gets_the_repairs_that_a_short_one_does() {
    let grammar: String = fault("language/long_text.vgram");
    // The time is no limit here, so the repairs do not depend on the machine.
    let repairs_of = |text: &str| run(&["lint", "--repair-time", "600"], &grammar, Some(text))["repairs"].clone();
    let long: Value = repairs_of(&fault("language/long_text.txt"));
    assert_eq!(long[0]["edits"], json!([{"edit": "change_kind", "object": "68", "kind": "w"}]), "{long}");

    let short: Value = repairs_of("w w w w w\nw w 7 w w\n");
    assert_eq!(long.as_array().unwrap().len(), short.as_array().unwrap().len(), "{long}\n{short}");
}
