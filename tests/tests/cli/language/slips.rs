//! Slips that would switch a finding off in silence get a warning, and sound grammars get none.

use std::fs;

use vgram_tests::{json_lines, project_root, vgram};

use super::{assert_passes, diagnostics};
use crate::Project;

const WARNINGS: [&str; 5] = ["unknown_field", "always_unset", "unset_negation", "slow_query", "never_set"];

fn fault(name: &str) -> String {
    fs::read_to_string(project_root().join("tests/faults/language").join(name)).unwrap()
}

#[track_caller]
fn assert_warns(found: &[String], warning: &str) {
    assert!(found.iter().any(|it| it.starts_with(warning)), "no {warning:?} in {found:?}");
}

#[test]
fn check_finds_those_that_the_types_show() {
    for (name, warning) in [
        ("attr_type", "always_unset: `+` needs two of a kind"),
        ("rec_typo", "unknown_field: this record has no field `nmae`; did you mean `name`?"),
        ("rec_finding", "unknown_field: this record has no field `nmae`"),
        ("neq_unset", "unset_negation: this `!=` is unset"),
        ("not_contains", "unset_negation: this `!` is unset"),
    ] {
        let project = Project::new(&[("g.vgram", &fault(&format!("{name}.vgram")))]);
        project.run("check g.vgram").exits(0);
        assert_warns(&diagnostics(&project, "check g.vgram"), warning);
    }
}

#[test]
fn test_finds_those_that_the_samples_show() {
    for (name, warning) in [
        ("prop_typo", "never_set: no sample has the prop `szie`; did you mean `size`?"),
        ("prop_eq", "never_set: in every sample, the sides of this are a string and a number"),
        ("prop_num", "never_set: in every sample, the sides of this are a string and a number"),
        ("kind_typo", "never_set: no sample has the kind \"cylnder\"; did you mean \"cylinder\"?"),
        ("no_geom", "never_set: no sample gives this a value: nothing in the samples has a box"),
        ("msg_unset", "never_set: no sample has the prop `nope`"),
    ] {
        let grammar = fault(&format!("{name}.vgram")) + "sample \"p\" accepts \"p.dot\";";
        let project = Project::new(&[("g.vgram", &grammar), ("p.dot", &fault("p.dot"))]);
        assert_eq!(diagnostics(&project, "check g.vgram"), [""; 0], "{name}");
        assert_warns(&diagnostics(&project, "test g.vgram"), warning);
    }
}

#[test]
fn an_unset_message_says_that_it_is() {
    let project = Project::new(&[("g.vgram", &fault("msg_unset.vgram")), ("p.dot", &fault("p.dot"))]);
    project.run("parse g.vgram p.dot").exits(1).prints("x (the grammar's message for this is unset)");
}

#[test]
fn a_conflict_says_why_the_declared_precedence_has_no_effect() {
    let project = Project::new(&[("g.vgram", &fault("precedence_lost_through_subrule.vgram"))]);
    project.run("check g.vgram").prints("`precedence` has no effect here").prints("make that a rule of `E`");
}

#[test]
fn a_function_is_checked_for_each_way_in_which_it_is_called() {
    let grammar = r#"let name(r) = r.name; let twice(x) = x + x;
        warning w: twice(name({name: "a"})) + str(twice(1)) if true;"#;
    let project = Project::new(&[("g.vgram", grammar)]);
    assert_eq!(diagnostics(&project, "check g.vgram"), [""; 0]);
    project.write("g.vgram", format!("{grammar} warning w: name({{title: \"a\"}}) if true;"));
    assert_warns(&diagnostics(&project, "check g.vgram"), "unknown_field");
}

#[test]
fn a_search_of_every_pair_is_slow_and_one_with_an_index_is_not() {
    let grammar = |test: &str| format!("warning w: o.id for o in objects if any({test} for p in objects);");
    let project = Project::new(&[("g.vgram", &grammar("contains(p.text + o.text, \"ab\")"))]);
    assert_warns(&diagnostics(&project, "check g.vgram"), "slow_query");
    project.write("g.vgram", grammar("lower(p.text) == o.text"));
    assert_eq!(diagnostics(&project, "check g.vgram"), [""; 0]);
}

#[test]
fn what_is_asked_for_or_given_a_default_is_spared() {
    assert_passes(
        r#"warning w: o.id for o in objects if has(o.props.colour) || (o.props.size ?? "") == "big";
           sample "s" accepts dot "digraph { a }" { check !has(objects[0].props.weight); };"#,
    );
}

#[test]
fn a_name_hides_no_slip() {
    for (rest, code) in [
        (r#"let c = o.props.c if c != "red";"#, "unset_negation"),
        (r#"if let c = o.props.c in c != "red";"#, "unset_negation"),
        (r#"if o.props["c"] != "red";"#, "unset_negation"),
        (r#"if other(o) || has(o.props.c) && other(o); let other(o) = o.props.c != "red";"#, "unset_negation"),
        ("if any(contains(p.text, o.text) for p in objects);", "slow_query"),
        ("if len([p for p in objects if p.text < o.text]) > 1;", "slow_query"),
        (r#"if any(p.id + o.id == "ab" for p in objects);"#, "slow_query"),
        ("if f(3).size > 0; let rec f(k) = k == 0 ? {size: 0} : {size: f(k - 1).szie + 1};", "unknown_field"),
        (r#"if contains(["elipse", "box"], o.kind);"#, "never_set"),
        ("let c = o.props.none if c == o.id;", "never_set"),
        ("if overlaps(objects, [o.id]);", "type_mismatch"),
    ] {
        let grammar =
            format!(r#"warning w: "m" for o in objects {rest} sample "s" accepts dot "digraph {{ a [c=red]; b }}";"#);
        assert_warns(&diagnostics(&Project::new(&[("g.vgram", &grammar)]), "test g.vgram"), code);
    }
}

#[test]
fn a_name_hides_no_guard() {
    for rest in [
        r#"let way = path(arrow, o, o) if has(way) && len(way) > 1; relation arrow = edge "";"#,
        "if or(o.props.none, 1) > 0; let or(a, b) = a ?? b;",
        r#"if has(o.props.c) && other(o); let other(o) = o.props.c != "red";"#,
        r#"let c = o.props.c if has(c) && o.props.c != "red";"#,
        r#"let is_coloured = has(o.props["c"]) if is_coloured && o.props.c != "red";"#,
        r#"if o.props.c != "red"; ignore o if !has(o.props.c);"#,
        "if f(3, {}) > 0; let rec f(k, last) = k == 0 ? last.x : f(k - 1, {x: k});",
    ] {
        assert_passes(&format!(
            r#"warning w: "m" for o in objects {rest} sample "s" accepts dot "digraph {{ a [c=red]; b }}";"#
        ));
    }
}

#[test]
fn no_example_or_built_in_grammar_has_such_a_warning() {
    let built_in = vgram_analysis::standard::ALL.iter().map(|(name, _)| format!("std:{name}"));
    let output =
        vgram().args(["test", "--format", "json", "examples", "analysis/std"]).args(built_in).output().unwrap();
    assert!(output.status.success());
    for report in json_lines(&output) {
        let is_slip = |it: &&serde_json::Value| WARNINGS.iter().any(|code| it["code"] == *code);
        let slips: Vec<_> = report["diagnostics"].as_array().unwrap().iter().filter(is_slip).collect();
        assert!(slips.is_empty(), "{}: {slips:?}", report["file"]);
    }
}
