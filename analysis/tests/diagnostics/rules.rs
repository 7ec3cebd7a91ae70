use vgram_analysis::Code::{
    CyclicRule, DisconnectedRule, DuplicateRule, EmptyRule, InvalidHead, InvalidUnread, UnproductiveSymbol,
    UnreachableSymbol,
};

use crate::{clean, codes, one};

#[test]
fn empty_rules() {
    one(EmptyRule, "S -> \"a\" «|» ;", "this rule of `S` has no elements");
    one(EmptyRule, "S -> \"a\" A { cost A.v; }; A «->» ;", "this rule of `A` has no elements");
}

#[test]
fn cycles_are_reported_once() {
    one(CyclicRule, "A -> «B» | \"a\"; B -> ‹A›;", "`A` derives itself and nothing else");
    one(CyclicRule, "A -> «A»;", "`A` derives itself and nothing else");
    one(
        CyclicRule,
        "let f(v) = «r(v, v)»; relation r(a, b) = ‹f(a)›; S -> \"a\" <r> \"b\";",
        "`f` is defined in terms of itself",
    );
    assert_eq!(codes("A -> B | \"a\"; B -> A;"), ["cyclic_rule"]);
}

#[test]
fn only_the_cause_is_unproductive() {
    one(UnproductiveSymbol, "S -> A \"s\"; «A» -> ‹B› \"a\"; B -> \"b\" ‹A›;", "no finite picture matches `A`");
}

#[test]
fn only_the_top_is_unreachable() {
    one(
        UnreachableSymbol,
        "S -> \"s\"; ‹B› -> \"b\"; «A» -> A B | B;",
        "`A` cannot be reached from the start symbol `S`",
    );
}

#[test]
fn disconnected_rules_show_their_parts() {
    let marked = "terminal a, b, c; relation r; S -> ‹a›, «‹b›», ‹c› { expand r(a, c); check r(c, a) && ‹r(b, c)›; };";
    let error = one(DisconnectedRule, marked, "no `expand` joins the 2 parts of this rule: {a, c} {b}");
    assert_eq!(error.labels[3].message, "this `check` would join two parts if it were an `expand`");
}

#[test]
fn duplicate_rules_have_the_same_clauses() {
    one(DuplicateRule, "S -> ‹\"a\" \"b\"› | «\"a\" <~left> ^\"b\"»;", "rule 2 repeats rule 1");
    one(DuplicateRule, "S -> ‹x:\"a\"› { cost (x.w); } | «y:\"a\"» { cost y.w; };", "rule 2 repeats rule 1");
    clean("S -> \"a\" { cost 1; } | \"a\" { cost 2; } | \"a\" | \"a\" \"b\" | \"a\" <down> \"b\";");
}

#[test]
fn each_part_has_one_head() {
    one(InvalidHead, "terminal a; S -> ‹^a› ^^a «^a»;", "this rule has two heads");
    one(InvalidHead, "terminal a; S -> ‹^^a› ^^^a «^^a» ^a;", "this part of the rule has two heads");
    one(
        InvalidHead,
        "terminal a, b; S -> ^a, «^^b» { expand right(a, b); };",
        "a set rule has no parts, so its one head is marked by a single `^`",
    );
    clean("terminal a; S -> ^^^a ^^a ^^^a ^a ^^^a ^^a;");
}

#[test]
fn unread_is_for_forward_links_in_chains() {
    let check = |rules: &str, fault: &str| {
        let marked = format!("terminal a, b; relation ‹right›(p, q) = q.x > p.x nearest unread (q.x); {rules}");
        one(InvalidUnread, &marked, &format!("`right` is a `nearest unread` relation, so {fault}"));
    };
    check("S -> a «<left>» b;", "it has no inverse");
    check("S -> a b | a, b { expand «right(a, b)»; };", "it can only be a link");
    check("S -> a b { check «right(a, b)»; };", "it can only be a link");
    check("S -> «a b» { ‹self.last = a›; };", "it needs a grammar of class `chain`");
}
