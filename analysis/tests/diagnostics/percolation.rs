use vgram_analysis::Code::{
    FringeOrder, IncompletePercolation, MissingPercolation, NonAtomicPercolation, Syntax, UnknownAttribute,
};

use crate::{clean, one};

const TOP: &str = "terminal a, b; relation r; S -> A, b { expand ‹r(A.out, b)›; self.out = b; };";

#[test]
fn a_dropped_attribute_shows_the_path_to_its_expander() {
    let marked = format!(
        "{TOP} A -> a B {{ self.out = ‹B.end›; }}; B -> a {{ self.end = a; self.out = a; }} | «b» {{ self.out = b; }};"
    );
    let error = one(MissingPercolation, &marked, "this rule of `B` does not set `end`, which the search needs");
    let labels: Vec<_> = error.labels.iter().map(|label| label.message.as_str()).collect();
    assert_eq!(labels, ["`A.out` comes from `B.end`", "this expander needs `A.out`"]);
    assert_eq!(error.notes, ["add an equation such as `self.end = b;`"]);
}

#[test]
fn the_rule_that_forgot_is_blamed() {
    let message = |symbol: &str| format!("this rule of `{symbol}` does not set `out`, which the search needs");
    one(MissingPercolation, &format!("{TOP} A -> «a»;"), &message("A"));
    one(MissingPercolation, &format!("{TOP} A -> «a» {{ ‹self.otu› = a; }} | b {{ self.out = b; }};"), &message("A"));
    one(MissingPercolation, &format!("{TOP} A -> ‹B› | b {{ self.out = b; }}; B -> «a»;"), &message("B"));
    one(
        MissingPercolation,
        "terminal a, b; S -> A, b { expand ‹right(A.out, b)›; A.out = b; self.out = b; }; A -> «a»;",
        &message("A"),
    );
    let in_a_chain =
        "terminal a, b; S -> A ‹<down>› b; A -> a ‹B›; B -> «a, b» { expand right(a, b); self.first = a; };";
    one(MissingPercolation, in_a_chain, "this rule of `B` does not set `last`, which the search needs");
}

#[test]
fn another_mistake_is_not_also_a_missing_percolation() {
    let top = TOP.replace(['‹', '›'], "");
    one(Syntax, &format!("{top} A -> a {{ self.out «a»; }};"), "expected `=`, found `a`");
    let misspelt = format!("{top} A -> a B {{ self.out = B.«otu»; }}; B -> b {{ self.out = b; }};");
    one(UnknownAttribute, &misspelt, "no rule of `B` sets `otu`; did you mean `out`?");
}

#[test]
fn equations_are_traced_both_ways_and_through_aliases() {
    let top = TOP.replace(['‹', '›'], "");
    clean(&format!(
        "{top} A -> a {{ a = self.out; }} | b {{ self.out = self.via; self.via = b; }} | a A {{ self = A; }};"
    ));
}

#[test]
fn an_expander_attribute_is_an_object() {
    let message = |what: &str| format!("`out` must be one object, but here it gets {what}");
    one(
        NonAtomicPercolation,
        &format!("{TOP} A -> a A {{ self.out = «A»; }} | a {{ self.out = a; }};"),
        &message("a whole group"),
    );
    one(
        NonAtomicPercolation,
        &format!("{TOP} A -> a b {{ self.out = «a.x < 1 ? a : b»; }};"),
        &message("a computed value"),
    );
    one(NonAtomicPercolation, &format!("{TOP} A -> a {{ self.out = «a.text»; }};"), &message("the value of a field"));
}

#[test]
fn an_attribute_that_nothing_needs_is_a_note() {
    let marked = "terminal a, b; relation r; S -> «A, b» { expand ‹r(A.out, b)›; }; A -> a { self.out = a; };";
    let note = one(IncompletePercolation, marked, "this rule of `S` does not set the expander attribute `out`");
    assert_eq!(note.severity, vgram_analysis::Severity::Note);
    clean("terminal a, b; relation near(p, q) = p.x < q.x; S -> A, b { expand near(A, b); }; A -> A a | a;");
}

#[test]
fn fringe_attributes_follow_the_order() {
    let grammar = |block: &str| {
        format!(
            "terminal a, b; relation r; ‹fringe r(lo, hi);› S -> A, b {{ {block} }}; A -> a {{ self.lo = a; self.hi = a; }};"
        )
    };
    let entered = grammar("expand ‹r(A.hi, b)›; self.lo = «b»; self.hi = b;");
    one(FringeOrder, &entered, "`lo` is the least object under `r`, but `A` comes before `b`");
    let left = grammar("expand ‹r(A.hi, b)›; self.lo = A.lo; self.hi = «A.hi»;");
    one(FringeOrder, &left, "`hi` is the greatest object under `r`, but `b` comes after `A`");
    let crossed = grammar("expand r(A.hi, b); self.lo = «A.hi»; self.hi = b;");
    one(FringeOrder, &crossed, "`lo` is the least object under `r`, so it must come from `A.lo`, not `A.hi`");
    let unset = "terminal a; relation r; fringe r(lo, ‹hi›); S -> «a» { self.lo = a; } | S <r> a { self.lo = S.lo; self.hi = a; };";
    one(MissingPercolation, unset, "this rule of `S` does not set `hi`, which the search needs");
}
