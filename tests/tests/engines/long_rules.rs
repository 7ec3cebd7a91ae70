//! A long rule costs what its binary form does, and means the same.

use vgram_analysis::{Analysis, Budget, Engine};
use vgram_parsers::{Accepted, AttributeValue};

use crate::{grammar, parse, picture};

/// Far more than a polynomial search needs here, and far less than the number of trees.
const MAX_ITEMS: usize = 3_000_000;

fn accept(analysis: &Analysis, text: &str, engine: Engine) -> Accepted {
    let budget = Budget::default().with_max_items(MAX_ITEMS);
    parse(analysis, &picture(text), engine, |options| options.budget = budget).verdict.unwrap()
}

fn engines(analysis: &Analysis) -> Vec<Engine> {
    analysis.grammar().unwrap().engines()
}

/// `S -> a0:A a1:A ...` with a clause for each pair of neighbours, over runs of `a` that know their length.
fn eight_runs(between: impl Fn(&str, &str) -> String) -> Analysis {
    let elements: Vec<String> = (0..8).map(|index| format!("a{index}:A")).collect();
    let clauses: String = (1..8).map(|index| between(&format!("a{}", index - 1), &format!("a{index}"))).collect();
    grammar(&format!(
        r#"terminal a; S -> {} {{ {clauses} self.middle = a4.n; }};
        A -> A a {{ self.n = A.n + 1; }} | a {{ self.n = 1; }};"#,
        elements.join(" ")
    ))
}

#[test]
fn eight_elements_split_forty_objects_in_every_way() {
    let analysis = grammar(include_str!("../../faults/long_rule.vgram"));
    assert_eq!(engines(&analysis).len(), 11);
    for engine in engines(&analysis) {
        assert_eq!(accept(&analysis, &"a ".repeat(40), engine).tree_count, "15380937", "{engine:?}");
    }
}

#[test]
fn the_work_is_that_of_the_binary_form() {
    let long = grammar(include_str!("../../faults/long_rule.vgram"));
    let binary = grammar(
        "terminal a; S -> S7 A; S7 -> S6 A; S6 -> S5 A; S5 -> S4 A; S4 -> S3 A; S3 -> S2 A; S2 -> A A; A -> A a | a;",
    );
    let row = picture(&"a ".repeat(40));
    for engine in engines(&long) {
        let [long, binary] = [&long, &binary].map(|analysis| parse(analysis, &row, engine, |_| {}).work.steps);
        assert!(long <= 6 * binary, "{engine:?}: {long} steps, against {binary} for the binary form");
    }
}

#[test]
fn checks_between_neighbours_count_the_partitions_of_forty_into_eight() {
    let analysis = eight_runs(|left, right| format!("check {left}.n <= {right}.n;"));
    for engine in engines(&analysis) {
        assert_eq!(accept(&analysis, &"a ".repeat(40), engine).tree_count, "3319", "{engine:?}");
    }
}

#[test]
fn costs_between_neighbours_rank_the_even_split_first() {
    let analysis = eight_runs(|left, right| format!("cost abs({left}.n - {right}.n);"));
    for engine in engines(&analysis) {
        let accepted = accept(&analysis, &"a ".repeat(24), engine);
        assert_eq!((accepted.tree_count.as_str(), accepted.cost), ("245157", 0.0), "{engine:?}");
        assert_eq!(accepted.attributes.get("middle"), Some(&AttributeValue::Number(3.0)), "{engine:?}");
    }
}

#[test]
fn equations_between_neighbours_leave_only_the_even_split() {
    let analysis = eight_runs(|left, right| format!("{left}.n = {right}.n;"));
    for engine in engines(&analysis) {
        let accepted = accept(&analysis, &"a ".repeat(40), engine);
        assert_eq!(accepted.tree_count, "1", "{engine:?}");
        assert_eq!(accepted.attributes.get("middle"), Some(&AttributeValue::Number(5.0)), "{engine:?}");
    }
}

#[test]
fn computed_equations_between_neighbours_cost_the_same_in_any_order() {
    for order in [[1, 2, 3, 4, 5, 6, 7], [7, 6, 5, 4, 3, 2, 1], [4, 1, 6, 3, 7, 2, 5]] {
        let equations: String = order.iter().map(|index| format!("a{index}.u = a{}.n + 1;", index - 1)).collect();
        let analysis = eight_runs(|left, _| if left == "a0" { equations.clone() } else { String::new() });
        for engine in engines(&analysis) {
            assert_eq!(accept(&analysis, &"a ".repeat(26), engine).tree_count, "480700", "{engine:?} {order:?}");
        }
    }
}

#[test]
fn a_check_between_the_two_ends_is_still_exact() {
    let analysis = grammar("terminal a; S -> p:A A A A A q:A { check p.w == q.w; }; A -> A a | a;");
    // The ends take `k` each, and the four between them split the rest: the sum of C(19 - 2k, 3) for k from 1 to 8.
    for engine in engines(&analysis) {
        assert_eq!(accept(&analysis, &"a ".repeat(20), engine).tree_count, "1716", "{engine:?}");
    }
}

#[test]
fn a_long_set_rule_splits_a_path_in_every_way() {
    let elements: Vec<String> = (0..8).map(|index| format!("a{index}:A")).collect();
    let ties: Vec<String> = (1..8).map(|index| format!("next(a{}.hi, a{index}.lo)", index - 1)).collect();
    let analysis = grammar(&format!(
        r#"terminal box; relation next = edge ""; fringe next(lo, hi); cover edges;
        S -> {} {{ expand {}; self.lo = a0.lo; self.hi = a7.hi; }};
        A -> A, box {{ expand next(A.hi, box); self.lo = A.lo; self.hi = box; }}
           | box {{ self.lo = box; self.hi = box; }};"#,
        elements.join(", "),
        ties.join(", ")
    ));
    let path = (0..40).map(|node| format!("n{node}")).collect::<Vec<_>>().join(" -> ");
    assert_eq!(engines(&analysis).len(), 3);
    for engine in engines(&analysis) {
        let accepted = accept(&analysis, &format!("digraph {{ node [shape=box]; {path} }}"), engine);
        assert_eq!(accepted.tree_count, "15380937", "{engine:?}");
    }
}

#[test]
fn trees_have_the_elements_as_written_and_no_partial_nodes() {
    let analysis = grammar(include_str!("../../faults/long_rule.vgram"));
    for engine in engines(&analysis) {
        let accepted = accept(&analysis, &"a ".repeat(9), engine);
        assert_eq!(accepted.tree_count, "8");
        assert_eq!(accepted.trees[0].nodes().iter().filter(|node| node.depth() == 1).count(), 8, "{engine:?}");
    }
}
