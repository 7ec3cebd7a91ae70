//! `vgram tables` against the papers' figures, and the diagnostics that come from the tables.

use std::collections::BTreeSet;
use std::process::Output;

use serde_json::{Value, json};
use vgram_tests::{json_lines, vgram};

fn run_example(name: &str, flags: &[&str]) -> Output {
    vgram().args(["tables", &format!("examples/{name}.vgram")]).args(flags).output().unwrap()
}

fn run_text(command: &str, grammar: &str, flags: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grammar.vgram");
    std::fs::write(&path, grammar).unwrap();
    vgram().arg(command).arg(path).args(flags).output().unwrap()
}

fn stdout(output: &Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout.clone()).unwrap()
}

fn table(name: &str, kind: &str) -> Value {
    serde_json::from_str(&stdout(&run_example(name, &["--kind", kind, "--format", "json"]))).unwrap()
}

fn array(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// Asserts a table against a figure, whose rows are `position | cells`. States are matched by following transitions.
/// Returns the figure's number for each state.
fn assert_figure(table: &Value, figure: &[&str]) -> Vec<usize> {
    assert_eq!((&table["state_count"], &table["conflict_cells"]), (&json!(figure.len()), &json!(0)));
    let mut numbers: Vec<Option<usize>> = vec![None; figure.len()];
    numbers[0] = Some(0);
    // States are numbered breadth first, so each has been reached before its turn.
    for (index, state) in array(&table["states"]).iter().enumerate() {
        let row = figure[numbers[index].unwrap()];
        let (position, cells) = row.split_once('|').unwrap();
        assert_eq!(state["position"], json!(position.split_whitespace().collect::<Vec<_>>()), "{row}");
        assert_eq!(
            array(&state["actions"]).len() + array(&state["gotos"]).len(),
            cells.split_whitespace().count(),
            "{row}"
        );
        for (symbol, entry) in cells.split_whitespace().map(|cell| cell.split_once(':').unwrap()) {
            let terminal = if symbol == "$" { Value::Null } else { json!(symbol) };
            let action = array(&state["actions"]).iter().find(|action| action["terminal"] == terminal);
            if let Some(action) = action {
                assert_eq!(action["relation"], if symbol == "$" { Value::Null } else { state["position"][0].clone() });
            }
            let (target, number) = match entry.split_at(1) {
                ("a", _) => {
                    assert_eq!(action.unwrap()["accept"], true, "{row}");
                    continue;
                }
                ("r", rule) => {
                    assert_eq!(action.unwrap()["reduce"].to_string(), rule, "{row}");
                    continue;
                }
                ("s", number) => (&action.unwrap()["shift"], number),
                _ => (&array(&state["gotos"]).iter().find(|goto| goto["symbol"] == symbol).unwrap()["state"], entry),
            };
            let number: usize = number.parse().unwrap();
            assert_eq!(*numbers[target.as_u64().unwrap() as usize].get_or_insert(number), number, "{row}");
        }
    }
    assert_eq!(numbers.iter().flatten().collect::<BTreeSet<_>>().len(), figure.len());
    numbers.into_iter().flatten().collect()
}

#[test]
fn two_words_has_the_states_and_joint_graphs_of_example_3_2() {
    assert_eq!(table("two_words", "lr")["state_count"], 7);
    assert_eq!(table("two_words", "reverse")["state_count"], 6);
    let symbols = json!({"c": [[3, 5]], "d": [[4, 3]], "S": [[1, 1]], "C": [[2, 4], [5, 2], [6, 2], [6, 4]]});
    assert_eq!(table("two_words", "joint"), json!({"symbols": symbols}));
    let text = stdout(&run_example("two_words", &["--kind", "joint"]));
    assert!(text.contains("Jgraph(C) = {(I2, R4), (I5, R2), (I6, R2), (I6, R4)}\n"), "{text}");
}

#[test]
fn staircase_has_figures_5_1_and_5_2_and_their_joint_graphs() {
    let figure_5_1 =
        ["| a:s4 A:2 S:1", "| $:acc", "down | a:s4 $:r2 A:2 S:3", "| $:r1", "right | a:s5", "down | a:r3 $:r3"];
    let figure_5_2 = [
        "| a:s4 A:5 S:1",
        "~down | a:s4 $:acc A:2",
        "~down | a:r1 $:r1",
        "~down | a:r3 $:r3",
        "~right | a:s3",
        "~down | a:r2 $:r2",
    ];
    let forward = assert_figure(&table("staircase", "lr"), &figure_5_1);
    let reverse = assert_figure(&table("staircase", "reverse"), &figure_5_2);
    let joint = table("staircase", "joint");
    for (symbol, expected) in [("S", [(1, 1), (3, 1)]), ("A", [(2, 2), (2, 5)]), ("a", [(4, 3), (5, 4)])] {
        let pairs: Vec<(usize, usize)> = serde_json::from_value(joint["symbols"][symbol].clone()).unwrap();
        let pairs: BTreeSet<_> = pairs.into_iter().map(|(i, r)| (forward[i], reverse[r])).collect();
        assert_eq!(pairs, expected.into(), "{symbol}");
    }
}

#[test]
fn blocks_has_figure_3_3() {
    let figure = [
        "| square:s4 S:1 B1:2 C:3",
        "| $:acc",
        "hor | =>:s5",
        "hor | square:s4 C:6",
        "ver | square:s7",
        "hor | square:s10 B2:8 R:9",
        "hor | =>:r2",
        "hor | square:r3 =>:r3",
        "| $:r1",
        "ver | square:s10 R:12",
        "hor | square:s11",
        "ver | square:r5 $:r5",
        "| $:r4",
    ];
    assert_figure(&table("blocks", "lr"), &figure);
}

#[test]
fn stacked_words_has_figure_3_4() {
    let figure = [
        "| c:s3 d:s4 S:1 C:2",
        "| $:acc",
        "ver | c:s6 d:s7 C:5",
        "right | c:s3 d:s4 C:8",
        "ver | c:r3 d:r3",
        "| $:r1",
        "right | c:s6 d:s7 C:9",
        "| $:r3",
        "ver | c:r2 d:r2",
        "| $:r2",
    ];
    assert_figure(&table("stacked_words", "lr"), &figure);
    let merged = run_example("stacked_words", &["--method", "lalr", "--summary", "--format", "json"]);
    assert_eq!(json_lines(&merged), [json!({"state_count": 7, "conflict_cells": 0, "position_conflict_states": 0})]);
}

#[test]
fn arithmetic_has_figure_4_1() {
    let operand = "number:s6 upper:s7 (:s5 _(:s8";
    let reduce = |rule: u8| format!("hor | op:r{rule} ):r{rule} _):r{rule} $:r{rule}");
    let reduce_upper = |rule: u8| format!("ver | number:r{rule} upper:r{rule} (:r{rule} _(:r{rule}");
    let figure = [
        format!("| {operand} E:1 T:2 F:4 Upper:3 UpperF:9"),
        "hor | op:s10 $:acc".to_owned(),
        reduce(2),
        format!("ver | {operand} F:12 UpperF:13"),
        reduce(4),
        format!("hor | {operand} E:14 T:2 F:4 Upper:3 UpperF:9"),
        reduce(6),
        reduce_upper(10),
        format!("hor | {operand} E:15 T:2 F:4 Upper:3 UpperF:9"),
        reduce_upper(8),
        format!("hor | {operand} T:11 F:4 Upper:3 UpperF:9"),
        reduce(1),
        reduce(3),
        // The paper prints HOR here, but only a denominator can follow a numerator.
        reduce_upper(7),
        "hor | op:s10 ):s16".to_owned(),
        "hor | op:s10 _):s17".to_owned(),
        reduce(5),
        reduce_upper(9),
    ];
    assert_figure(&table("arithmetic", "lr"), &figure.each_ref().map(String::as_str));
}

/// Each entry as `symbol attribute: rule<order> ...`.
fn predictions(name: &str) -> Vec<String> {
    let entry_text = |entry: &Value| {
        let variants =
            array(&entry["variants"]).iter().map(|variant| format!(" {}{}", variant["rule"], variant["order"]));
        let attribute = entry["attribute"].as_str().unwrap_or("*");
        format!("{} {attribute}:{}", entry["symbol"].as_str().unwrap(), variants.collect::<String>())
    };
    let mut entries: Vec<String> = array(&table(name, "prediction")["entries"]).iter().map(entry_text).collect();
    entries.sort();
    entries
}

#[test]
fn fringe_tree_has_table_1() {
    let expected = [
        "Row *: 3[1,2,3] 3[2,1,3] 3[3,2,1]",
        "Row above_max: 3[2,1,3]",
        "Row above_min: 3[2,1,3]",
        "Row left_max: 3[3,2,1]",
        "Row left_min: 3[1,2,3]",
        "S *: 1[1]",
        "S above_max: 1[1]",
        "S above_min: 1[1]",
        "S left_max: 1[1]",
        "S left_min: 1[1]",
        "Subtree *: 2[1,2] 2[2,1] 4[1]",
        "Subtree above_max: 2[2,1] 4[1]",
        "Subtree above_min: 2[1,2] 4[1]",
        "Subtree left_max: 2[1,2] 4[1]",
        "Subtree left_min: 2[1,2] 4[1]",
    ];
    assert_eq!(predictions("fringe_tree"), expected);
}

#[test]
fn flowchart_has_table_2() {
    let expected = [
        "Block *: 2[1,2,3] 2[2,1,3] 2[3,2,1] 3[1]",
        "Block in: 2[1,2,3] 3[1]",
        "Block out: 2[3,2,1] 3[1]",
        "Flowchart *: 1[1,2,3] 1[2,1,3] 1[3,2,1]",
        "Flowchart in: 1[1,2,3]",
        "Flowchart out: 1[3,2,1]",
    ];
    assert_eq!(predictions("flowchart"), expected);
    let text = stdout(&run_example("flowchart", &[]));
    assert!(text.contains("| out                | 2    | <3, 2, 1> | Block -> circle, Block, diamond\n"), "{text}");
}

#[test]
fn text_has_action_goto_and_position_columns() {
    let grid = "
      | action  | goto |
state | a   $   | S  A | position
------+---------+------+----------
0     | s3      | 1  2 | SP
1     |     acc |      | ANY
2     | s3  r2  | 4  2 | down, ANY
3     | s5      |      | right
4     |     r1  |      | ANY
5     | r3  r3  |      | down, ANY
";
    let text = stdout(&run_example("staircase", &[]));
    assert!(text.starts_with("Positional LALR table: 6 states, no conflicts\n") && text.contains(grid), "{text}");
    assert!(stdout(&run_example("staircase", &["--kind", "reverse"])).contains("(1) S -> S <~down> A\n"));
}

#[test]
fn text_shows_conflicts() {
    let text = stdout(&run_example("ambiguous_sum", &[]));
    assert!(text.lines().any(|line| line.contains("s3/r1") && line.ends_with("<- conflict")), "{text}");
    let text = stdout(&run_example("arithmetic_conflict", &[]));
    assert_eq!(text.lines().filter(|line| line.ends_with("<- position conflict")).count(), 12, "{text}");
}

#[test]
fn text_aligns_wide_characters_and_escapes_control_characters() {
    let text = stdout(&run_text("tables", r#"S -> "加法" "\u{1b}[2J";"#, &[]));
    assert!(text.contains("state | \"加法\"  \"\\u{1b}[2J\"  $   | S    | position\n"), "{text}");
    assert!(text.contains("0     | s2                       | 1    | SP\n"), "{text}");
}

#[test]
fn a_table_too_wide_for_a_grid_is_listed_by_state() {
    let words: Vec<String> = (0..300).map(|number| format!("\"w{number}\"")).collect();
    let text = stdout(&run_text("tables", &format!("S -> S S | {};", words.join(" | ")), &[]));
    assert!(text.lines().all(|line| line.chars().count() <= 120));
    assert!(text.contains("state 302, position right, ANY\n  S -> S • S\n  S -> S S •\n    conflict: \"w0\" s2/r1, "));
}

#[test]
fn a_table_that_does_not_apply_is_refused_with_the_reason() {
    for (name, kind, reason) in
        [("flowchart", "lr", "chain"), ("blocks", "reverse", "unread"), ("blocks", "joint", "unread")]
    {
        let output = run_example(name, &["--kind", kind]);
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(reason), "{output:?}");
    }
    assert_eq!(run_text("tables", "S -> missing;", &[]).status.code(), Some(1));
}

#[test]
fn a_denied_conflict_fails_but_its_table_is_shown() {
    let output = run_text("tables", "deny lr_conflict; terminal a; S -> S S | a;", &["--summary", "--format", "json"]);
    assert_eq!((output.status.code(), &json_lines(&output)[0]["conflict_cells"]), (Some(1), &json!(1)));
}

#[test]
fn joint_graphs_keep_a_quoted_terminal_apart_from_its_namesake() {
    let output = run_text("tables", r#"S -> "S" "x";"#, &["--kind", "joint", "--format", "json"]);
    assert_eq!(json_lines(&output), [json!({"symbols": {"S": [[1, 1]], "\"S\"": [[2, 3]], "x": [[3, 2]]}})]);
}

/// The diagnostics with a code, each as the rest of its line from its column on, and its message.
fn diagnostics(grammar: &str, code: &str) -> Vec<(String, String)> {
    let report = json_lines(&run_text("check", grammar, &["--format", "json"])).remove(0);
    let found =
        array(&report["diagnostics"]).iter().filter(|diagnostic| diagnostic["code"] == code).map(|diagnostic| {
            let [line, column] = ["line", "column"].map(|key| diagnostic[key].as_u64().unwrap() as usize - 1);
            let place = grammar.lines().nth(line).unwrap().chars().skip(column).collect();
            (place, diagnostic["message"].as_str().unwrap().to_owned())
        });
    found.collect()
}

fn places(grammar: &str, code: &str) -> Vec<String> {
    diagnostics(grammar, code).into_iter().map(|(place, _)| place).collect()
}

#[test]
fn a_conflict_sits_on_a_competing_item_and_not_on_another_use_of_its_terminal() {
    let grammar = "terminal if, else, x;\nS -> else x\n| if S\n| if S else S\n| x;";
    let message =
        "shift/reduce conflict: on `else`, the parser can end `S -> if S •` or go on with `S -> if S • else S`";
    assert_eq!(diagnostics(grammar, "lr_conflict"), [("else S".to_owned(), message.to_owned())]);
}

#[test]
fn one_cause_is_one_diagnostic_on_however_many_lookaheads() {
    let grammar = "terminal a, b, c;\nLists -> Lists List | List;\nList -> List Word | Word;\nWord -> a | b | c;";
    assert_eq!(places(grammar, "lr_conflict"), ["Word | Word;", "Word | Word;"]);
    let summary = json_lines(&run_text("tables", grammar, &["--summary", "--format", "json"]));
    assert_eq!(summary[0]["conflict_cells"], 6);
}

#[test]
fn conflicts_follow_the_method() {
    let merged = "terminal a, b, c, d, e;\nS -> a X d | a Y c | b Y d | b X c;\nX -> e;\nY -> e ;";
    assert_eq!(places(merged, "lr_conflict"), ["e ;"]);
    assert!(places(&format!("table lr1; {merged}"), "lr_conflict").is_empty());
    let unreachable = "table slr; terminal a, b;\nS -> A | a b;\nA -> a;\nUnused -> A b;";
    assert!(places(unreachable, "lr_conflict").is_empty());
}

#[test]
fn a_position_conflict_is_reported_where_it_arises() {
    let grammar =
        std::fs::read_to_string(vgram_tests::project_root().join("examples/arithmetic_conflict.vgram")).unwrap();
    assert_eq!(places(&grammar, "position_conflict"), ["<ver> bar <ver> F | F;"]);
    assert!(places(&grammar, "lr_conflict").is_empty() && places(&grammar, "reverse_conflict").is_empty());

    let merged = "terminal a, b, x;\nS -> a X <down> a | b X <right> b;\nX -> Y;\nY -> x;";
    assert_eq!(places(merged, "position_conflict"), ["Y;"]);
    let text = stdout(&run_text("check", merged, &[]));
    assert!(text.contains("`<down>` then comes from `S -> a X • <down> a`"), "{text}");
    assert!(places(&format!("table lr1; {merged}"), "position_conflict").is_empty());
}

#[test]
fn the_reverse_grammar_has_conflicts_of_its_own() {
    let grammar = "terminal a, b, x;\nS -> a <down> x\n| b <right> x;";
    assert!(places(grammar, "position_conflict").is_empty());
    let found = diagnostics(grammar, "reverse_conflict");
    assert!(
        matches!(&found[..], [(place, message)] if place == "<right> x;" && message.contains("`<~down>`")),
        "{found:?}"
    );
    assert_eq!(places("terminal a, b, c, x;\nS -> a c X | b c Y;\nX -> x;\nY -> x ;", "reverse_conflict"), ["x ;"]);
}

#[test]
fn a_duplicate_rule_gives_no_conflict_of_its_own() {
    for rules in ["a b | a b", "a b { cost 1; } | a b { cost 1; }"] {
        let grammar = format!("terminal a, b; S -> {rules};");
        assert_eq!(places(&grammar, "duplicate_rule").len(), 1);
        assert!(places(&grammar, "lr_conflict").is_empty() && places(&grammar, "reverse_conflict").is_empty());
    }
    assert_eq!(places("terminal a; S -> a { check a.w > 1; } | a { cost 1; };", "lr_conflict").len(), 1);
}

#[test]
fn terminals_overlap_only_in_one_state_and_by_one_link() {
    let check = |rules: &str| places(&format!("terminal name = re\"[a-z]+\";\nS -> {rules};"), "overlapping_terminals");
    assert_eq!(check(r#"name "=" | "let" name"#), [r#""let" name;"#]);
    assert_eq!(check(r#""(" A name | "(" A "in"; A -> "1""#), [r#""in"; A -> "1";"#]);
    assert!(check(r#""let" name"#).is_empty());
    assert!(check(r#""(" <down> name | "(" <right> "in""#).is_empty());
    assert_eq!(places(r#"terminal sign = "+" | "-"; S -> sign | "-" "1";"#, "overlapping_terminals").len(), 1);
}

#[test]
fn the_first_hundred_conflicts_are_shown_and_the_rest_counted() {
    let operators: String = (0..11).map(|number| format!("E \"o{number}\" E | ")).collect();
    let found = diagnostics(&format!("E -> {operators}\"x\";"), "lr_conflict");
    assert_eq!(found.len(), 100);
    assert_eq!(found.iter().filter(|(_, message)| message.contains("and 21 more")).count(), 1);
}

#[test]
fn an_exponential_automaton_stops_and_names_its_rules() {
    // The automaton must remember which of the last 18 terminals were `a`.
    let grammar = format!("terminal a, b, unused;\nS -> a S | b S | a T0;\nT18 -> a | b;\n{}", {
        (0..18).map(|n| format!("T{n} -> a T{0} | b T{0};\n", n + 1)).collect::<String>()
    });
    let found = diagnostics(&grammar, "table_too_large");
    assert!(
        matches!(&found[..], [(_, message)] if message.contains("100000 states") && message.contains("`S`")),
        "{found:?}"
    );
    assert_eq!(diagnostics(&grammar, "unused_name").len(), 1);
    let output = run_text("tables", &grammar, &["--summary"]);
    assert_eq!(output.status.code(), Some(2));
}
