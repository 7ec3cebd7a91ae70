//! `--trace`, `--all-engines` and the head tables.

use serde_json::json;

use crate::{Project, Run, SUM};

fn in_checkout(arguments: &str) -> Run {
    Run::of(vgram_tests::vgram().args(arguments.split_whitespace()))
}

#[test]
fn every_engine_that_applies_agrees_on_every_example() {
    for grammar in in_checkout("test --all-engines --format json examples").exits(0).json() {
        let pictures =
            grammar["samples"].as_array().unwrap().iter().flat_map(|sample| sample["pictures"].as_array().unwrap());
        for picture in pictures {
            let ran: Vec<_> = picture["engines"].as_array().unwrap().iter().map(|run| run["engine"].clone()).collect();
            assert_eq!(json!(ran), grammar["engines"], "{}", grammar["file"]);
        }
    }
}

#[test]
fn all_engines_prints_counts_and_tries_every_start() {
    let run = in_checkout("test --all-engines examples/two_words.vgram")
        .exits(0)
        .prints("engine         items     steps  starts");
    let row = |engine: &str| {
        run.out
            .lines()
            .map(|line| line.split_whitespace().collect::<Vec<_>>())
            .find(|row| row.first() == Some(&engine))
            .unwrap()
    };
    assert_eq!(row("lr"), ["lr", "7", "7", "1"]);
    assert_eq!([row("earley")[3], row("rendezvous")[3], row("chart")[3], row("ghi")[3]], ["3", "3", "3", "1"]);
}

#[test]
fn an_engine_over_its_limit_is_no_difference() {
    let project =
        Project::new(&[("g.vgram", &format!("{SUM} sample \"long\" accepts text \"1{}\";", " + 1".repeat(60)))]);
    project.run("test g.vgram --max-items 2000").exits(0);
    project
        .run("test g.vgram --max-items 2000 --all-engines")
        .exits(2)
        .prints("STOP")
        .prints("raise it with --max-items");
}

#[test]
fn a_trace_is_numbered_text_or_json() {
    let project = Project::new(&[("g.vgram", SUM), ("p.txt", "1 + 2"), ("bad.txt", "1 +")]);
    project.run("parse g.vgram p.txt --trace").exits(0).prints("  2. reduce  (I1, Sum, 1)  cover {1}  from 1\n");
    let traced = project.run("parse g.vgram p.txt bad.txt --trace --format json").exits(1).json();
    assert_eq!(
        traced[0]["trace"][1],
        json!({"step": 2, "operation": "reduce", "item": "(I1, Sum, 1)", "cover": ["1"], "from": [1], "rule": 2})
    );
    assert_eq!(traced[1]["trace"].as_array().unwrap().len(), 3);
    assert!(project.run("parse g.vgram p.txt --format json").json()[0].get("trace").is_none());
}

#[test]
fn the_head_tables_are_those_of_nederhof_and_satta() {
    let run = in_checkout("tables --kind head examples/heads.vgram").exits(0);
    run.prints("  S -> ((c)A(b))s\n  S -> (A(d))s\n  S -> (B)s\n  A -> a\n  B -> A(b)\n")
        .prints("  S -> [(c)A(b)] ^s\n")
        .prints("  [(c)A(b)] -> [c] ^A [b]\n")
        .prints("  S -> c [A b s]\n")
        .prints("  [b s] -> b [s]\n");
    let tables = &in_checkout("tables --kind head examples/heads.vgram --format json").json()[0];
    assert_eq!(tables["head_corners"], json!({"S": ["s", "S"], "A": ["a", "A"], "B": ["a", "A", "B"]}));
    assert_eq!((&tables["left_head_corners"]["S"], &tables["right_head_corners"]["B"]), (&json!(["S"]), &json!(["B"])));
    assert_eq!(tables["tau_head"].as_array().unwrap().iter().filter(|rule| rule["symbol"] == "[b]").count(), 1);
    in_checkout("tables --kind head examples/staircase.vgram").exits(2).complains("class `string`");
}
