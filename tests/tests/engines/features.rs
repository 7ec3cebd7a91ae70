//! Corners of unification and evaluation that the random grammars do not reach.

use vgram_analysis::Engine;
use vgram_parsers::AttributeValue;

use crate::{grammar, parse, picture};

/// Runs the grammar's first sample on every engine; its checks are the assertions.
fn holds(text: &str, row: &str) {
    let analysis = grammar(text);
    for engine in analysis.grammar().unwrap().engines() {
        let accepted = parse(&analysis, &picture(row), engine, |options| options.sample = Some(0)).verdict.unwrap();
        let failed: Vec<_> =
            accepted.failed_checks.iter().map(|check| (&text[check.span.range()], &check.values)).collect();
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
    let accepted =
        parse(&grammar(text), &picture("a"), Engine::Lr, |options| options.sample = Some(0)).verdict.unwrap();
    let [failed] = &accepted.failed_checks[..] else { panic!("{:?}", accepted.failed_checks) };
    assert_eq!((&text[failed.span.range()], failed.values[0].1.as_str()), ("self.v == 3", "2"));
}
