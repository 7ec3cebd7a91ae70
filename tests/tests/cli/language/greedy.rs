//! What a greedy grammar shows of its work, and how that grows.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use vgram_tests::diagrams::folded::CASES;

use super::{diagnostics, example, steps};
use crate::Project;

const CROSSING: &str = "digraph { begin, end [shape=oval]; again, p, q [shape=diamond]; try, a, b [shape=box]
    begin -> try -> again -> try; again -> p -> q -> a -> end; p -> b -> end; q -> b }";

#[test]
fn the_steps_grow_with_the_picture_and_not_with_its_square() {
    for case in CASES {
        let project = Project::new(&[("g.vgram", &example(case.grammar))]);
        let [small, large] = [300, 3000].map(|size| {
            project.write("p.json", case.to_json(size, &mut ChaCha8Rng::seed_from_u64(1)));
            steps(&project, "g.vgram p.json")
        });
        // The order of the file can double the steps. Their square would be a hundredfold.
        assert!(large < 25 * small, "{} of {}: {small} steps, then {large}", case.picture, case.grammar);
    }
}

#[test]
fn a_rejection_has_the_groups_that_are_left() {
    let project = Project::new(&[("g.vgram", &example("program")), ("p.dot", CROSSING)]);
    let report = project.run("parse g.vgram p.dot --format json").exits(1).json().remove(0);
    let block = |objects: &[&str]| json!({"symbol": "Block", "objects": objects});
    assert_eq!(report["reason"]["groups"], json!([block(&["again", "try"]), block(&["a"]), block(&["b"])]));
    project.run("parse g.vgram p.dot").prints("left: `Block` of diamond \"again\" and box \"try\"");
    assert_eq!(project.run("parse g.vgram p.dot --format dot").out.matches("subgraph cluster").count(), 3);
    assert_eq!(project.run("parse g.vgram p.dot --format svg").out.matches(">Block</text>").count(), 3);
}

#[test]
fn the_trace_has_each_step_in_its_order() {
    let grammar = r#"greedy; S -> "n" | S "*" S | S "+" S;"#;
    let project = Project::new(&[("g.vgram", grammar), ("p.txt", "n + n * n")]);
    let report = project.run("parse g.vgram p.txt --trace --format json").exits(0).json().remove(0);
    let trace: Vec<_> = report["trace"].as_array().unwrap().iter().map(|it| json!([it["rule"], it["cover"]])).collect();
    let expected = json!([[1, ["1"]], [1, ["3"]], [1, ["5"]], [2, ["3", "4", "5"]], [3, ["1", "2", "3", "4", "5"]]]);
    assert_eq!(json!(trace), expected);
}

#[test]
fn a_tree_that_an_early_step_spoils_is_reported_only_among_all_engines() {
    let grammar = r#"greedy; S -> A "c" | "a" B; A -> "a" "b"; B -> "b" "d";
        sample "spoilt" rejects text "a b d"; sample "no tree" rejects text "a d";"#;
    let project = Project::new(&[("g.vgram", grammar)]);
    assert_eq!(diagnostics(&project, "test g.vgram"), [""; 0]);
    let warnings = diagnostics(&project, "test g.vgram --all-engines");
    assert!(matches!(&warnings[..], [only] if only.starts_with("greedy_misses: sample \"spoilt\"")), "{warnings:?}");
}

#[test]
fn it_comes_with_an_import_and_has_no_tables_or_other_engine() {
    let project =
        Project::new(&[("g.vgram", r#"import "part.vgram";"#), ("part.vgram", r#"greedy; S -> "a";"#), ("p.txt", "a")]);
    project.run("check g.vgram").exits(0).prints("class greedy; engines reduce");
    project.run("parse g.vgram p.txt --engine chart").exits(2).complains("only `reduce` can run it");
    project.run("tables g.vgram").exits(2).complains("runs without tables");
    project.run("export g.vgram --to yacc").exits(2).complains("only `reduce` can run it");
}

#[test]
fn coverage_names_the_rule_that_no_tree_has() {
    let project = Project::new(&[("g.vgram", &example("program"))]);
    assert_eq!(project.run("test g.vgram --coverage --format json").json()[0]["unused_rules"], json!([5]));
}

#[track_caller]
fn assert_linear(grammar: &str, draw: impl Fn(usize) -> String) {
    let project = Project::new(&[("g.vgram", grammar)]);
    let [small, large] = [200, 800].map(|size| {
        project.write("p.txt", draw(size));
        steps(&project, "g.vgram p.txt")
    });
    assert!(large < 5 * small, "{grammar}: {small} steps, then {large}");
}

#[test]
fn a_check_on_the_beginning_of_a_repetition_does_not_wait_for_its_end() {
    let rest = r#"Row -> h:"a" "a"* { check h.x == 2; }; emit object {kind: "row"} for r in found(Row);"#;
    assert_linear(rest, |size| "a ".repeat(size));
    assert_linear(&format!("greedy; {}", rest.replace("== 2", "< 0")), |size| "a ".repeat(size));
}

#[test]
fn the_order_of_two_joins_does_not_matter() {
    let grammar = r#"terminal up = re"u[0-9]+"; terminal down = re"d[0-9]+";
        S -> [Pair]+; Pair -> up, down { expand up.h == down.h, down.text[1:] == up.text[1:]; };"#;
    assert_linear(grammar, |size| (0..size).map(|index| format!("u{index} d{index} ")).collect());
}
