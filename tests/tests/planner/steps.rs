//! Joins and regions take a linear number of steps, wherever they are written. Steps do not depend on the machine.

use serde_json::{Value, json};
use vgram_tests::{json_lines, project_root, vgram};

/// A square grid of objects, each of which names the one before it.
fn picture(size: usize) -> String {
    let side = size.isqrt();
    let object = |index: usize| {
        let props =
            json!({"up": format!("o{}", index + 1), "time": index, "half": index % 2, "tags": [index, index + 1]});
        json!({"id": format!("o{index}"), "kind": "a", "x": index % side, "y": index / side, "props": props})
    };
    json!({"objects": (0..size).map(object).collect::<Vec<_>>()}).to_string()
}

/// Gives the rows of the profile of an accepted picture.
fn costs(grammar: &str, size: usize) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("g.vgram"), grammar).unwrap();
    std::fs::write(folder.path().join("p.json"), picture(size)).unwrap();
    let mut command = vgram();
    command.current_dir(folder.path()).args(["parse", "g.vgram", "p.json", "--profile", "--max-trees", "0"]);
    let output = command.args(["--format", "json"]).output().unwrap();
    assert!(output.status.success(), "{grammar}\n{output:?}");
    json_lines(&output)[0]["profile"]["costs"].as_array().unwrap().clone()
}

#[track_caller]
fn assert_linear(grammar: &str) {
    let steps = |size| costs(grammar, size).iter().map(|cost| cost["steps"].as_f64().unwrap()).sum::<f64>();
    let growth = steps(6400) / steps(1600);
    assert!(growth < 5.5, "four times the objects take {growth:.1} times the steps:\n{grammar}");
}

#[test]
fn a_comparison_that_is_moved_into_a_let_is_still_a_join() {
    let path = project_root().join("tests/faults/language/join_in_let.vgram");
    let in_let = std::fs::read_to_string(path).unwrap();
    let in_relation = in_let.replace("= is_above(p, q)", "= p.id == q.props.up");
    assert_ne!(in_let, in_relation);
    assert_linear(&in_let);
    assert_linear(&in_relation);
}

#[test]
fn joins_and_regions_are_linear_in_a_comprehension_a_let_a_relation_and_a_finding() {
    let conditions = [
        "p.props.up == o.id",
        "!(p.props.up != o.id)",
        "p.props.up == o.id || o.props.up == p.id",
        "contains(p.props.tags, o.props.time)",
        "contains(o.props.tags, p.props.time)",
        "abs(p.cx - o.cx) < 2 && abs(p.cy - o.cy) < 2",
        "sqrt(pow(p.x - o.x, 2) + pow(p.y - o.y, 2)) < 2",
        "p.props.time > o.props.time && p.props.time < o.props.time + 3",
        "p.props.half == o.props.half && abs(p.props.time - o.props.time) < 3",
        "p.x > o.x - 2 && (p.props.up == o.id || abs(p.props.time - o.props.time) < 2)",
    ];
    let uses = [
        "S -> [a] { self.n = sum(len([p for p in objects if CONDITION]) for o in objects); };",
        "let all_a = [o for o in objects if o is a]; let meets(o, p) = CONDITION;
         let found(o) = [p for p in all_a if meets(o, p)]; S -> [a] { self.n = sum(len(found(o)) for o in objects); };",
        "relation r(o, p) = CONDITION; S -> [a] { self.n = sum(len(targets(r, o) + sources(r, o)) for o in objects); };",
        "S -> all:[a] { self.n = len([o for o in all if any(CONDITION for p in all)]); };",
        "warning w: \"met\" for o in objects for p in objects if CONDITION && o.x + p.x < 0; S -> [a];",
    ];
    for condition in conditions {
        for using in uses {
            assert_linear(&format!("terminal a; {}", using.replace("CONDITION", condition)));
        }
    }
}

#[test]
fn a_search_that_needs_one_item_stops_at_it() {
    for question in
        ["any(CONDITION for p in objects)", "[p for p in objects if CONDITION] == []", "any_outside(o, p, CONDITION)"]
    {
        for condition in ["p.x > o.x", "p.props.half == o.props.half && p.y < o.y"] {
            let answer = question.replace("CONDITION", condition);
            assert_linear(&format!("terminal a; S -> [a] {{ self.n = len([o for o in objects if {answer}]); }};"));
        }
    }
}

#[test]
fn the_items_of_a_join_are_counted_without_being_listed() {
    assert_linear(
        "terminal a; S -> [a] { self.n = sum(len([p for p in objects if p.props.half == o.props.half]) for o in objects); };",
    );
}

#[test]
fn each_let_terminal_and_relation_has_a_row_with_its_own_work() {
    let grammar = "
        let slow(o) = sum(p.x * o.x for p in objects);
        terminal a = o if has(o.x);
        relation next(o, p) = o.props.up == p.id;
        S -> [a] { self.n = sum(slow(o) + len(targets(next, o)) for o in objects); };";
    let rows = costs(grammar, 100);
    let steps_of = |field: &str, name: Value| {
        let row = rows.iter().find(|row| row[field] == name).unwrap_or_else(|| panic!("no {field} in {rows:?}"));
        assert!(row["line"].is_u64(), "{row}");
        row["steps"].as_u64().unwrap()
    };
    assert!(steps_of("let", json!("slow")) >= 100 * 100);
    assert!((100..1000).contains(&steps_of("terminal", json!("a"))));
    assert!((100..1000).contains(&steps_of("relation", json!("next"))));
    assert!(steps_of("rule", json!(1)) < 2000);
}

#[test]
fn a_refusal_names_the_let_that_did_the_work() {
    let folder = tempfile::tempdir().unwrap();
    let grammar =
        "terminal a; let pairs = [[o, p] for o in objects for p in objects]; S -> [a] { self.n = len(pairs); };";
    std::fs::write(folder.path().join("g.vgram"), grammar).unwrap();
    std::fs::write(folder.path().join("p.json"), picture(900)).unwrap();
    let mut command = vgram();
    let output =
        command.current_dir(folder.path()).args(["parse", "g.vgram", "p.json", "--max-items", "50000"]).output();
    let message = String::from_utf8(output.unwrap().stderr).unwrap();
    assert!(message.contains("most items came from let `pairs`"), "{message}");
}

#[test]
fn an_attribute_that_nobody_asks_for_is_not_computed() {
    let folder = tempfile::tempdir().unwrap();
    let grammar =
        "terminal a; S -> [a] { self.count = len(objects); self.pairs = [[o, p] for o in objects for p in objects]; };";
    std::fs::write(folder.path().join("g.vgram"), grammar).unwrap();
    std::fs::write(folder.path().join("p.json"), picture(900)).unwrap();
    let run = |arguments: &[&str]| {
        let mut command = vgram();
        command.current_dir(folder.path()).args(arguments).args(["g.vgram", "p.json", "--max-items", "50000"]);
        command.output().unwrap()
    };
    assert_eq!(run(&["parse"]).status.code(), Some(2));
    assert_eq!(run(&["lint"]).status.code(), Some(0));
    assert_eq!(String::from_utf8(run(&["parse", "--print", "count"]).stdout).unwrap().trim(), "900");
}

#[test]
fn a_short_let_of_one_object_makes_its_call_once_for_each() {
    for call in ["weight(o.x, o.y)", "weight_of_one(o.x)"] {
        let grammar = |uses: &str| {
            format!(
                "terminal a; let weight(x, y) = len([x, y]); let weight_of_one(x) = len([x]); let short(o) = {call};
                 S -> [a] {{ self.n = sum({uses} for o in objects); }};"
            )
        };
        let callee = call.split('(').next().unwrap();
        let steps = |uses: &str| {
            let rows = costs(&grammar(uses), 100);
            rows.iter().find(|row| row["let"] == callee).unwrap()["steps"].as_u64().unwrap()
        };
        assert_eq!(steps("short(o) + short(o) * short(o)"), steps("short(o)"), "{call}");
    }
}
