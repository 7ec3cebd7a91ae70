use vgram_analysis::Code::{AmbiguousName, DuplicateName, TypeMismatch, UndefinedName, UnusedName};
use vgram_analysis::{Code, Diagnostic, Severity, analyse};

use crate::{clean, one};

#[test]
fn undefined_names_are_reported_once_with_the_nearest_spelling() {
    one(
        UndefinedName,
        "S -> «Blok» ‹Blok›; Block -> \"b\";",
        "no terminal or nonterminal is named `Blok`; did you mean `Block`?",
    );
    one(
        UndefinedName,
        "S -> «Blok» { self.v = Block.v; }; Block -> \"b\" { self.v = 1; };",
        "no terminal or nonterminal is named `Blok`; did you mean `Block`?",
    );
    one(
        UndefinedName,
        "relation next; S -> a:\"a\", b:\"b\" { expand «nxet»(a, b); };",
        "no relation is named `nxet`; did you mean `next`?",
    );
    one(
        UndefinedName,
        "S -> top:\"a\" { cost «tpo».x; };",
        "no element of this rule, and no `let`, is named `tpo`; did you mean `top`?",
    );
    one(
        UndefinedName,
        "S -> \"a\" { check «any_outsid»(self, o, o.x > 1); };",
        "no relation or function is named `any_outsid`; did you mean `any_outside`?",
    );
    one(
        UndefinedName,
        "let k = «self».x; S -> \"a\" { cost k; };",
        "there is no `self` outside a rule; pass it to a relation or `let` as an argument",
    );
    one(UndefinedName, "start «T»; S -> \"a\";", "no terminal or nonterminal is named `T`");
    one(UndefinedName, "«»// nothing yet\nterminal a;", "this grammar has no rules, so it has no start symbol");
}

#[test]
fn duplicate_names_show_the_other_place() {
    one(DuplicateName, "terminal ‹a›, «a»; S -> a;", "`a` is declared twice");
    one(DuplicateName, "terminal ‹a›; S -> a; «a» -> \"b\";", "`a` is a terminal, and also has rules");
    one(DuplicateName, "relation ‹r›; let «r» = 1; S -> \"a\" <r> \"b\";", "`r` is declared twice");
    one(DuplicateName, "S -> ‹a›:\"a\" «a»:\"c\" { cost a.x + b.x; };", "two elements are labelled `a`");
    one(DuplicateName, "relation r(‹a›, «a») = a.x < b.x; S -> \"a\" <r> \"b\";", "two parameters are named `a`");
    one(DuplicateName, "start ‹S›; start «T»; S -> \"a\"; T -> \"b\";", "the start symbol is chosen twice");
    clean("terminal r; relation r; S -> r <r> r;");
}

#[test]
fn a_repeated_symbol_cannot_name_an_element() {
    one(AmbiguousName, "terminal a; S -> ‹a› ‹\"a\"› { cost «a».x + ‹a›.y; };", "this rule has 2 elements named `a`");
    clean("terminal a; S -> a:a a { cost a.x; };");
    clean("terminal a; S -> b:a \"c\" { cost a.x + b.x + c.x; };");
}

#[test]
fn unused_names() {
    one(UnusedName, "terminal a, «b»; S -> \"a\";", "the terminal `b` is never used");
    one(UnusedName, "relation «r»; S -> \"a\";", "the relation `r` is never used");
    one(UnusedName, "let «k» = 1; S -> k:\"a\" { cost k.x; };", "the constant `k` is never used");
    clean("relation right, down; S -> \"a\" \"b\" <up> \"c\";");
}

#[test]
fn levels() {
    clean("allow unused_name; terminal b; S -> \"a\";");
    one(
        UndefinedName,
        "allow «unused_nam»; S -> \"a\";",
        "no diagnostic is named `unused_nam`; did you mean `unused_name`?",
    );
    one(TypeMismatch, "allow «empty_rule»; S -> \"a\";", "`empty_rule` is an error, and its level cannot be lowered");

    let denied = analyse("terminal b; S -> \"a\"; deny unused_name; warn reverse_conflict; allow relation_cycle;");
    assert_eq!(denied.diagnostics()[0].severity, Severity::Error);
    assert!(denied.has_errors() && denied.grammar().is_some());
    assert_eq!(denied.level(Code::ReverseConflict), Some(Severity::Warning));
    assert_eq!(denied.level(Code::RelationCycle), None);
    assert!(analyse("S -> b;").grammar().is_none());
}

#[test]
fn allowing_some_table_diagnostics_leaves_the_others_as_they_are() {
    let rules = r#"terminal digit = re"[0-9]"; S -> S "+" S | "a" <down> "b" | "a" "b" | digit | "1";"#;
    let table_codes = [
        Code::LrConflict,
        Code::PositionConflict,
        Code::OverlappingTerminals,
        Code::ReverseConflict,
        Code::TableTooLarge,
    ];
    let all: Vec<Diagnostic> = analyse(rules).diagnostics().to_vec();
    for code in &table_codes[..4] {
        assert!(all.iter().any(|diagnostic| diagnostic.code == *code), "{code:?}");
    }

    // Each bit of `subset` allows one code.
    for subset in 1..1 << table_codes.len() {
        let mut text: String = rules.to_owned();
        let mut expected: Vec<Diagnostic> = all.clone();
        for (bit, code) in table_codes.into_iter().enumerate() {
            if subset & (1 << bit) != 0 {
                text += &format!(" allow {};", code.name());
                expected.retain(|diagnostic| diagnostic.code != code);
            }
        }
        assert_eq!(analyse(&text).diagnostics(), expected, "{text}");
    }
}
