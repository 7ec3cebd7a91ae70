//! Ambiguous pictures stay polynomial, and deep ones need no stack.

use vgram_analysis::{Budget, Engine, Stop};
use vgram_parsers::{AttributeValue, Options, ParseError, Parser};

use crate::{example, grammar, parse, picture};

#[test]
fn forty_operators_have_the_fortieth_catalan_number_of_trees() {
    let analysis = example("ambiguous_sum");
    let picture = picture(&format!("100{}", " - 1".repeat(40)));
    let engines = analysis.grammar().unwrap().engines();
    assert_eq!(engines.len(), 11);
    for engine in engines {
        let accepted = parse(&analysis, &picture, engine, |_| {}).verdict.unwrap();
        assert_eq!(accepted.tree_count, "2622127042276492108820", "{engine:?}");
        assert_eq!(
            (accepted.attributes.get("value"), accepted.cost),
            (Some(&AttributeValue::Number(60.0)), 40.0),
            "{engine:?}"
        );
    }
}

#[test]
fn attributes_that_decide_nothing_do_not_keep_trees_apart() {
    let analysis = grammar(
        r#"E -> l:E "-" r:E {
               check l.size > 0; self.size = l.size + r.size;
               self.sem.left = l.sem; self.sem.right = r.sem; self.sem.size = l.size;
               self.shown.text = "(" + l.shown.text + r.shown.text + ")"; self.opening = l.first.text;
           } | n:"1" { self.size = 1; self.sem = 1; self.shown.text = n.text; };"#,
    );
    let picture = picture(&format!("1{}", " - 1".repeat(20)));
    let outcome =
        parse(&analysis, &picture, Engine::Lr, |options| options.budget = Budget::default().with_max_items(50_000));
    assert_eq!(outcome.verdict.unwrap().tree_count, "6564120420");
}

#[test]
fn a_tree_as_deep_as_its_picture_is_built_and_dropped_on_a_small_stack() {
    let analysis = grammar(
        r#"S -> "a" S { self.sem.next = S.sem; self.all = "a" + S.all; } | "b" { self.sem = 0; self.all = "b"; };"#,
    );
    let picture = picture(&("a ".repeat(20_000) + "b"));
    for engine in [Engine::Lr, Engine::Earley, Engine::Rendezvous, Engine::Chart] {
        let accepted =
            parse(&analysis, &picture, engine, |options| options.from = picture.find("10000")).verdict.unwrap();
        assert_eq!(accepted.trees[0].nodes().last().unwrap().depth(), 20_001);
        assert_eq!(accepted.attributes.entries().last().unwrap().depth, 20_000);
        assert_eq!(accepted.attributes.get("all"), Some(&AttributeValue::Text("a".repeat(20_000) + "b")));
    }
}

#[test]
fn every_engine_stops_at_its_budget() {
    let (analysis, picture) = (example("ambiguous_sum"), picture(&format!("1{}", " - 1".repeat(60))));
    let grammar = analysis.grammar().unwrap();
    let cancelled = Budget::default();
    cancelled.cancel();
    for engine in grammar.engines() {
        for (budget, stop) in
            [(Budget::default().with_max_items(5000), Stop::Items(5000)), (cancelled.clone(), Stop::Cancelled)]
        {
            let mut options = Options::default();
            (options.engine, options.budget) = (Some(engine), budget);
            assert_eq!(
                Parser::new(grammar).parse(&picture, &options).unwrap_err(),
                ParseError::Stopped(stop),
                "{engine:?}"
            );
        }
    }
}

#[test]
fn values_that_double_at_every_node_reach_a_limit_and_not_the_end_of_memory() {
    for block in [r#"self.v = S.v + S.v;"#, "self.v.one = S.v; self.v.other = S.v;"] {
        let analysis = grammar(&format!(r#"S -> "a" S {{ {block} }} | "a" {{ self.v = "x"; }};"#));
        let mut options = Options::default();
        options.budget = Budget::default().with_max_items(100_000);
        let result = Parser::new(analysis.grammar().unwrap()).parse(&picture(&"a ".repeat(100)), &options);
        assert_eq!(result.unwrap_err(), ParseError::Stopped(Stop::Items(100_000)));
    }
}

/// Enough groups for the chart to index them by their boxes.
#[test]
fn relations_between_groups_find_every_tree() {
    let analysis = grammar(
        r#"relation touches(a, b) = a.right + 1 == b.left && abs(a.cy - b.cy) < 0.1 && a.cx < b.cx && b.w + a.h >= 2;
           E -> l:E, r:E { expand touches(l, r); } | "a";"#,
    );
    let picture = picture(&"a ".repeat(21));
    let outcome = parse(&analysis, &picture, Engine::Chart, |options| options.from = picture.find("9"));
    assert_eq!(outcome.verdict.unwrap().tree_count, "6564120420");
    assert!(outcome.work.steps < 231 * 231 / 4, "{:?}", outcome.work);
}

#[test]
fn the_head_inward_engines_need_no_more_room_than_twice_head_corner() {
    let (analysis, picture) = (example("ambiguous_sum"), picture(&format!("100{}", " - 1".repeat(40))));
    let within_a_million = |options: &mut Options| options.budget = options.budget.with_max_items(1_000_000);
    let [hc, hi, ghi] = [Engine::Hc, Engine::Hi, Engine::Ghi]
        .map(|engine| parse(&analysis, &picture, engine, within_a_million).work.steps);
    assert!(hi.max(ghi) < 2 * hc, "{hc}, {hi} and {ghi} steps");
}
