//! Corners of unification and evaluation that the random grammars do not reach.

use vgram_analysis::Engine;
use vgram_parsers::AttributeValue;

use crate::{grammar, parse, picture};

/// Runs the grammar's first sample on every engine; its checks are the assertions.
fn holds(text: &str, row: &str) {
    let analysis = grammar(text);
    for engine in analysis.grammar().unwrap().engines() {
        let outcome = parse(&analysis, &picture(row), engine, |options| options.sample = Some(0));
        assert!(outcome.verdict.is_ok(), "{engine:?}");
        let failed: Vec<_> =
            outcome.failed_checks.iter().map(|check| (&text[check.span.range()], &check.values)).collect();
        assert!(failed.is_empty(), "{engine:?}: {failed:?}");
    }
}

#[test]
fn an_equation_through_an_object_holds_in_any_order() {
    holds(
        r#"S -> t:"a" { self.word = self.token.text; self.token = t; check self.word == "a"; };
           sample "" accepts text "" { check self.word == "a" && self.token.id == "1"; };"#,
        "a",
    );
}

#[test]
fn an_attribute_can_hold_a_group_with_its_box() {
    holds(
        r#"S -> W "c" { check W.inner.w == 3 && W.inner.n == 2 && any_outside(W.inner, o, o.kind == "c"); self.wide = W.inner.w; };
           W -> P { self.inner = P; }; P -> "a" "b" { self.n = 2; };
           sample "" accepts text "" { check self.wide == 3 && self.w == 5; };"#,
        "a b c",
    );
}

#[test]
fn unset_spreads_through_computations_and_is_false_as_a_condition() {
    holds(
        r#"S -> t:"a" { self.sum = t.props.no + 1; self.not = !t.props.no; self.or = t.props.no || true;
                        self.pick = t.props.no ? 1 : 2; self.bad = num("x"); self.shown = str(2) + str(0.5) + str(-0); };
           sample "" accepts text "" {
               check !has(self.sum) && !has(self.not) && !has(self.bad) && self.or && self.pick == 2 && self.shown == "20.50";
           };"#,
        "a",
    );
}

#[test]
fn cyclic_structures_unify_compare_and_print() {
    let text = r#"S -> a:C b:C { a.ring = b.ring; check a.ring == b.ring; self.ring = a.ring; };
                  C -> "a" { self.ring.next = self.ring; self.ring.n = 1; } | "b" { self.ring.next.next = self.ring; };"#;
    let accepted = parse(&grammar(text), &picture("a b"), Engine::Earley, |_| {}).verdict.unwrap();
    let ring: Vec<_> =
        accepted.attributes.entries().iter().skip(2).map(|entry| (entry.name.as_str(), &entry.value)).collect();
    assert_eq!(
        ring,
        [
            ("ring", &AttributeValue::Structure),
            ("n", &AttributeValue::Number(1.0)),
            ("next", &AttributeValue::Cycle(0))
        ]
    );
}

#[test]
fn a_path_through_a_plain_value_clashes_even_if_nothing_reads_it() {
    let analysis =
        grammar(r#"S -> A { self.part = A.v.inner; }; A -> "a" { self.v = 1; } | "a" { self.v.inner = 2; };"#);
    let accepted = parse(&analysis, &picture("a"), Engine::Lr, |_| {}).verdict.unwrap();
    assert_eq!(
        (accepted.tree_count.as_str(), accepted.attributes.get("part")),
        ("1", Some(&AttributeValue::Number(2.0)))
    );
}

#[test]
fn a_failed_check_names_its_operand_and_values() {
    let text = r#"S -> "a" { self.v = 2; }; sample "" accepts text "" { check trees == 1 && self.v == 3; };"#;
    let outcome = parse(&grammar(text), &picture("a"), Engine::Lr, |options| options.sample = Some(0));
    let [failed] = &outcome.failed_checks[..] else { panic!("{:?}", outcome.failed_checks) };
    assert_eq!((&text[failed.span.range()], failed.values[0].1.as_str()), ("self.v == 3", "2"));
}

fn is_accepted(text: &str, objects: &str) -> bool {
    let picture = picture(&format!(r#"{{"objects": [{objects}]}}"#));
    parse(&grammar(text), &picture, Engine::Chart, |_| {}).verdict.is_ok()
}

#[test]
fn a_missing_prop_is_one_value_throughout_a_rule() {
    let text = r#"S -> a:"a" b:"a" c:"a" { a.props.colour = b.props.colour; b.props.colour = c.props.colour; };"#;
    let row = |last: &str| {
        format!(
            r#"{{"kind": "a", "x": 0, "y": 0, "props": {{"colour": "red"}}}}, {{"kind": "a", "x": 1, "y": 0}},
               {{"kind": "a", "x": 2, "y": 0, "props": {{"colour": "{last}"}}}}"#
        )
    };
    assert_eq!((is_accepted(text, &row("red")), is_accepted(text, &row("blue"))), (true, false));
    for block in [
        "self.v = self.o.props.k; self.o.props.k = 1; self.o = a;",
        "self.o = a; self.o.props.k = 1; self.v = self.o.props.k;",
    ] {
        assert!(is_accepted(&format!(r#"S -> a:"a" {{ {block} check self.v == 1; }};"#), r#"{"kind": "a"}"#));
    }
}

#[test]
fn props_of_any_shape_read_and_compare_by_content() {
    let pair = r#"{"kind": "a", "x": 0, "y": 0, "props": {"n": 1, "list": [1, 2]}},
                  {"kind": "a", "x": 1, "y": 0, "props": {"list": [1.0, 2], "n": 1.0}}"#;
    for block in ["self.v = a.props.n.k; check !has(self.v);", "a.props.list = b.props.list;", "a.props = b.props;"] {
        assert!(is_accepted(&format!(r#"S -> a:"a" b:"a" {{ {block} }};"#), pair), "{block}");
    }
}

#[test]
fn an_object_in_an_attribute_is_its_own_first_and_last() {
    holds(
        r#"S -> A "b" { self.v = A.last.first; }; A -> "a"; sample "" accepts text "" { check self.v.id == "1"; };"#,
        "a b",
    );
}

#[test]
fn huge_costs_of_opposite_signs_cancel() {
    let huge = format!("1{}", "0".repeat(308));
    let analysis = grammar(&format!(
        r#"S -> P N | "a" "a" "a" "a" {{ cost 5; }}; P -> A A; N -> B B; A -> "a" {{ cost {huge}; }}; B -> "a" {{ cost -{huge}; }};"#
    ));
    assert_eq!(parse(&analysis, &picture("a a a a"), Engine::Lr, |_| {}).verdict.unwrap().cost, 0.0);
    assert!(!is_accepted(r#"S -> "a" { cost min(sqrt(-1), 1); };"#, r#"{"kind": "a"}"#));
}

#[test]
fn self_cannot_take_its_attributes_from_a_structure() {
    let analysis = vgram_analysis::analyse(r#"S -> B "c" { self = B.sem; }; B -> "a" { self.sem.k = 1; };"#);
    assert_eq!(analysis.diagnostics().iter().map(|found| found.code.name()).collect::<Vec<_>>(), ["type_mismatch"]);
}
