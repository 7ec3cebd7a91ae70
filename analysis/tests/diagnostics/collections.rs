//! Lists, records, questions about the picture and findings.

use vgram_analysis::Code;

use crate::one;

#[test]
fn functions_on_lists_have_types() {
    one(
        Code::TypeMismatch,
        r#"S -> "a" { check len(«1») > 0; };"#,
        "`len` needs a list or a string, but this is a number",
    );
    one(Code::TypeMismatch, r#"S -> "a" { check all(«1»); };"#, "`all` needs a list, but this is a number");
    one(
        Code::TypeMismatch,
        r#"S -> "a" { check sum(«["x"]») > 0; };"#,
        "each item of `sum` needs a number, but this is a string; `num(...)` reads a number from it",
    );
    one(
        Code::TypeMismatch,
        r#"S -> "a" { check «[1] + 1» == [1, 1]; };"#,
        "`+` needs two of a kind, but these are a list and a number; put the item in `[...]`",
    );
    one(
        Code::TypeMismatch,
        r#"S -> "a" { check all(x > 0 for x in «5»); };"#,
        "`for` needs a list, but this is a number",
    );
    one(
        Code::TypeMismatch,
        r#"S -> "a" { check [1][«"x"»] == 1; };"#,
        "an index needs a number, but this is a string; `num(...)` reads a number from it",
    );
    one(
        Code::TypeMismatch,
        r#"S -> "a" { check «"a"» % 2 == 1; };"#,
        "arithmetic needs a number, but this is a string; `num(...)` reads a number from it",
    );
    one(
        Code::TypeMismatch,
        r#"S -> xs:"a"+ { check len(xs) > 0; self.n = [y for y in xs by «y»]; };"#,
        "`by` needs a number, a string or a list, but this is an object",
    );
    one(
        Code::TypeMismatch,
        r#"S -> "a" { check contains(«1», 1); };"#,
        "`contains` needs a list, a string or a group, but this is a number",
    );
    one(
        Code::TypeMismatch,
        r#"S -> "a" { check len(members(«1»)) > 0; };"#,
        "`members` needs a group or an object, but this is a number",
    );
}

#[test]
fn a_record_has_each_field_once() {
    one(Code::DuplicateName, r#"S -> "a" { self.r = {‹k›: 1, «k»: 2}; };"#, r#"this record has two fields named "k""#);
}

#[test]
fn questions_take_relations_and_objects() {
    one(
        Code::UnknownAttribute,
        r#"S -> "a" { check all(«e.colour» == 1 for e in edges); };"#,
        "an edge has no field `colour`",
    );
    one(
        Code::TypeMismatch,
        r#"S -> x:"a" { check len(outgoing(«right», x)) == 0; };"#,
        "`outgoing` needs an edge relation; `targets` gives the objects of any other",
    );
    one(Code::UndefinedName, r#"S -> x:"a" { check len(targets(«lost», x)) == 0; };"#, "no relation is named `lost`");
    one(
        Code::TypeMismatch,
        r#"S -> x:"a" { check len(targets(right, «1»)) == 0; };"#,
        "this function needs an object, but this is a number",
    );
    one(Code::TypeMismatch, r#"S -> x:"a" { check x is «S»; };"#, "`is` needs a terminal, but `S` has rules");
    one(Code::UndefinedName, r#"S -> x:"a" { check x is «lost»; };"#, "no terminal or nonterminal is named `lost`");
}

#[test]
fn conditions_of_declarations_have_no_circle() {
    one(
        Code::CyclicRule,
        "terminal t = o if «o is u»; terminal u = o if !‹(o is t)›; S -> t u;",
        "`t` is defined in terms of itself",
    );
    one(
        Code::CyclicRule,
        "terminal t = o if len(‹targets(r, o)›) > 0; relation r = edge e if «e.to is t»; S -> t;",
        "`r` is defined in terms of itself",
    );
    one(Code::TypeMismatch, "terminal t = o if «o.kind»; S -> t;", "`if` needs a condition, but this is a string");
}

#[test]
fn an_ignore_asks_nothing_of_the_picture() {
    one(
        Code::TypeMismatch,
        r#"ignore o if «len(‹targets(right, o)›) == 0»; S -> "a";"#,
        "the condition of an `ignore` can read only fields, but this asks about the picture",
    );
    one(
        Code::TypeMismatch,
        r#"let n = len(‹objects›); ignore o if «o.x > n»; S -> "a";"#,
        "the condition of an `ignore` can read only fields, but this asks about the picture",
    );
}

#[test]
fn findings_have_messages_and_conditions() {
    one(
        Code::TypeMismatch,
        r#"S -> "a" { «error» bad: "no"; };"#,
        "a clause can only be a `warning`; write `check CONDITION else MESSAGE;` to block the rule",
    );
    one(
        Code::TypeMismatch,
        r#"warning w: «1» for o in objects; S -> "a";"#,
        "a message needs a string, but this is a number; `str(...)` spells it",
    );
    one(Code::TypeMismatch, r#"warning w: "x" if «1»; S -> "a";"#, "`if` needs a condition, but this is a number");
    one(Code::UndefinedName, r#"allow «lost»; S -> "a";"#, "no diagnostic is named `lost`");
    one(
        Code::TypeMismatch,
        r#"S -> "a" { check false else «1»; };"#,
        "a message needs a string, but this is a number; `str(...)` spells it",
    );
    one(
        Code::UndefinedName,
        r#"S -> "a" { check len(«findings») == 0; };"#,
        "no element of this rule, and no `let`, is named `findings`",
    );
}

#[test]
fn a_sample_starts_at_a_nonterminal() {
    one(
        Code::UndefinedName,
        r#"S -> "a"; sample "s" as «Lost» accepts text "a";"#,
        "no terminal or nonterminal is named `Lost`",
    );
    one(
        Code::TypeMismatch,
        r#"terminal a; S -> a; sample "s" as «a» accepts text "a";"#,
        "the start symbol needs rules, but `a` is a terminal",
    );
}
