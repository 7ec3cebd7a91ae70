use vgram_analysis::Code;

use crate::{clean, one};

fn grammar(declarations: &str, clauses: &str) -> String {
    format!("allow unused_name; terminal a; relation r; {declarations} S -> A a {{ {clauses} }}; A -> a;")
}

#[track_caller]
fn mismatch(declarations: &str, clauses: &str, message: &str) {
    one(Code::TypeMismatch, &grammar(declarations, clauses), message);
}

#[test]
fn arity() {
    mismatch("", "cost «abs(1, 2)»;", "`abs` takes 1 argument, not 2");
    mismatch("", "cost min(«1»);", "`min` needs a list, but this is a number");
    mismatch("", "cost tuned(«1 + 2»);", "`tuned` takes a number that is written out, such as `tuned(0.5)`");
    mismatch("", "expand «r(a)»;", "`r` takes 2 arguments, not 1");
    mismatch("let f(v) = v;", "cost «f»;", "`f` is a function; call it with its arguments");
    mismatch(
        "relation n(p) = true «nearest (p.x)»;",
        "",
        "`nearest` needs a relation of two parameters, but `n` has 1",
    );
    mismatch("let f(p, q) = true;", "expand «f»(A, a);", "`expand` needs a relation, but `f` is a `let`");
}

#[test]
fn operands() {
    mismatch(
        "",
        "cost «a.text» * 2;",
        "arithmetic needs a number, but this is a string; `num(...)` reads a number from it",
    );
    mismatch("", "check «a.x + 1»;", "`check` needs a condition, but this is a number");
    mismatch(
        "let k = \"k\";",
        "check «k == 1»;",
        "a comparison needs two of a kind, but these are a string and a number; convert one with `num(...)` or `str(...)`",
    );
    mismatch(
        "let twice(v) = ‹v› * 2;",
        "cost «twice(true)»;",
        "an argument does not fit: arithmetic needs a number, but gets a condition",
    );
    mismatch(
        "let bad(v) = v + «true»;",
        "cost bad(1) + bad(2);",
        "`+` needs a number, a string or a list, but this is a condition",
    );
    mismatch(
        "",
        "check matches(a.text, «\"a\"»);",
        "the second argument of `matches` is a regex, `re\"...\"`, or a `let` that is one",
    );
}

#[test]
fn groups_where_objects_are_needed() {
    let hint = "a group; pass one of its objects, through an attribute";
    mismatch("", "expand r(«A», a);", &format!("the edge relation `r` needs an object, but this is {hint}"));
    mismatch("", "check left(a, «A»);", &format!("the `nearest` relation `right` needs an object, but this is {hint}"));
    let through = format!("an argument does not fit: the edge relation `r` needs an object, but gets {hint}");
    mismatch("relation via(p, q) = r(‹p›, q);", "expand «via(A, a)»;", &through);
    mismatch(
        "",
        "expand r(«A.x», a);",
        "an argument of `expand` is an element, or one attribute of a nonterminal element",
    );
}

#[test]
fn equations() {
    mismatch("", "self.«text» = a.text;", "`text` is a field of objects, so it cannot be an attribute");
    mismatch("", "«a.x = \"one\"»;", "a number can never equal a string");
    mismatch("", "«A» = 1;", "a group can only equal another group; to set one of its attributes, name it after a dot");
    mismatch(
        "sample \"s\" accepts text \"a\" { «cost 1»; };",
        "",
        "a sample's block holds only `let` and `check` clauses, as in `check self.value == 3;`",
    );
}

#[test]
fn what_could_work_is_let_be() {
    clean(&grammar(
        "let digit = re\"[0-9]\"; let abs(v, w) = v + w;",
        "check matches(abs(a.text, \"1\"), digit); cost abs(1, 2);",
    ));
    clean(&grammar(
        "let pick(flag, v) = flag ? v * 2 : v + \"!\";",
        "self.n = pick(true, 1); self.t = pick(false, \"t\");",
    ));
    clean(&grammar(
        "",
        "check a.props.on && r(A.last, a) && A.first != a && !any_outside(self, o, r(o, a)); A.w = a.w;",
    ));
}
