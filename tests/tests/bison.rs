//! GNU bison as the oracle for the LR tables of seeded random string grammars.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vgram_tests::string_grammar::StringGrammar;
use vgram_tests::{json_lines, vgram};

const SEEDS: u64 = 80;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Counts {
    states: usize,
    conflict_cells: usize,
}

/// A symbol's first rule, and every rule of one element, uses only later symbols: so each is productive and
/// none is cyclic. Unreachable symbols and duplicate rules do occur.
fn random_grammar(seed: u64) -> StringGrammar {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let (symbols, terminals): (usize, usize) = (random.random_range(2..=8), random.random_range(2..=8));
    let mut grammar = StringGrammar::default();
    for symbol in 0..symbols {
        for alternative in 0..random.random_range(2..=4) {
            let length: usize = random.random_range(1..=4);
            let usable = if alternative == 0 || length == 1 { symbol + 1..symbols } else { 0..symbols };
            let element = |_| match !usable.is_empty() && random.random_bool(0.45) {
                true => format!("N{} ", random.random_range(usable.clone())),
                false => format!("t{} ", random.random_range(0..terminals)),
            };
            grammar.add(&format!("N{symbol}"), &(0..length).map(element).collect::<String>());
        }
    }
    grammar
}

fn ours(folder: &Path, grammar: &StringGrammar, kind: &str, method: &str) -> Counts {
    let path = folder.join("grammar.vgram");
    fs::write(&path, grammar.to_vgram()).unwrap();
    let flags = ["--kind", kind, "--method", method, "--summary", "--format", "json"];
    let output = vgram().arg("tables").arg(path).args(flags).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let summary = &json_lines(&output)[0];
    let count = |name: &str| summary[name].as_u64().unwrap() as usize;
    Counts { states: count("state_count"), conflict_cells: count("conflict_cells") }
}

fn bisons(folder: &Path, grammar: &StringGrammar, lr_type: &str) -> Counts {
    // Unreachable rules change the canonical automaton of bison 3.8, which they should not.
    fs::write(folder.join("grammar.y"), grammar.reachable().to_yacc()).unwrap();
    // `-fsyntax-only` would leave out the report; an empty skeleton leaves out only the parser.
    fs::write(folder.join("empty.m4"), "").unwrap();
    let output = Command::new("bison")
        .current_dir(folder)
        .env("LC_ALL", "C")
        .args([
            "--skeleton=./empty.m4",
            "-Wnone",
            "--report=state",
            "--report-file=report",
            &format!("-Dlr.type={lr_type}"),
        ])
        // By default bison hides lookaheads behind default reductions, and drops the states that resolving cuts off.
        .args(["-Dlr.default-reduction=accepting", "-Dlr.keep-unreachable-state=true", "grammar.y"])
        .output()
        .expect("this test needs GNU bison");
    assert!(output.status.success(), "{output:?}");
    let report = fs::read_to_string(folder.join("report")).unwrap();
    fs::remove_file(folder.join("report")).unwrap();

    let mut states: usize = 0;
    let mut cells: BTreeSet<(usize, &str)> = BTreeSet::new();
    for line in report.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["State", _] => states += 1,
            // Each action that loses a conflict stands in brackets.
            [lookahead, "[reduce", ..] => _ = cells.insert((states, lookahead)),
            _ => {}
        }
    }
    // Bison shifts the end into a state of its own, where we accept on it.
    Counts { states: states - 1, conflict_cells: cells.len() }
}

fn compare(method: &str, lr_type: &str) {
    let folder = tempfile::tempdir().unwrap();
    let mut seen: Vec<Counts> = Vec::new();
    for seed in 0..SEEDS {
        let grammar = random_grammar(seed);
        for (kind, as_read) in [("lr", &grammar), ("reverse", &grammar.reversed())] {
            let expected = bisons(folder.path(), as_read, lr_type);
            let found = ours(folder.path(), &grammar, kind, method);
            assert_eq!(found, expected, "seed {seed}, --kind {kind}:\n{}", grammar.to_vgram());
            seen.push(found);
        }
    }
    assert!(seen.iter().any(|counts| counts.conflict_cells == 0 && counts.states > 10), "no case is free of conflicts");
    assert!(seen.iter().any(|counts| counts.conflict_cells > 50), "no case is rich in conflicts");
}

#[test]
fn lalr_tables_agree_with_bison_in_both_directions() {
    compare("lalr", "lalr");
}

#[test]
fn canonical_tables_agree_with_bison_in_both_directions() {
    compare("lr1", "canonical-lr");
}
