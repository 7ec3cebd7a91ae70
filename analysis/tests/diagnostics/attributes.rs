use vgram_analysis::Code::UnknownAttribute;

use crate::{clean, one};

const A: &str = "terminal a; A -> a { self.value = 1; }; start S;";

#[test]
fn attributes_that_no_rule_sets() {
    let message = "no rule of `A` sets `valeu`; did you mean `value`?";
    one(UnknownAttribute, &format!("{A} S -> A {{ cost A.«valeu»; }};"), message);
    one(UnknownAttribute, &format!("{A} S -> A {{ A.«valeu» = 1; }};"), message);
    one(UnknownAttribute, &format!("{A} S -> p:A q:A {{ p.«valeu» = q.‹valeu›; }};"), message);
    one(UnknownAttribute, &format!("{A} let f(g) = g.«valeu»; let h(g) = f(g); S -> A {{ cost ‹h(A)›; }};"), message);
    let in_sample = format!("{A} S -> A a; sample \"s\" accepts text \"a a\" {{ check self.«value» == 1; }};");
    one(UnknownAttribute, &in_sample, "no rule of `S` sets `value`");
}

#[test]
fn fields_of_objects_and_groups() {
    one(UnknownAttribute, "terminal a; S -> a { cost a.«colour»; };", "an object has no field `colour`");
    one(
        UnknownAttribute,
        &format!("{A} S -> A {{ self.t = A.first.«txt»; }};"),
        "an object has no field `txt`; did you mean `text`?",
    );
    one(UnknownAttribute, &format!("{A} S -> A {{ self.t = A.«text»; }};"), "`A` is a group, so it has no `text`");
    one(
        UnknownAttribute,
        "relation r(p, q) = p.«lft» < q.left; S -> \"a\" ‹<r>› \"b\";",
        "an object has no field `lft`; did you mean `left`?",
    );
}

#[test]
fn what_could_work_is_let_be() {
    clean(&format!("{A} S -> B {{ cost self.value; }}; B -> A;"));
    clean(&format!("{A} S -> A a {{ A.mark = 1; self.mark = A.mark; self.sem.left = A.first.props.any.depth; }};"));
    clean(&format!("{A} S -> A a {{ self.arg = A; check self.arg.value == 1 && a.first.last.x > 0; }};"));
    clean(&format!("{A} let v(g) = has(g.value) ? g.value : 0; S -> A a {{ cost v(A) + v(a); }};"));
    clean("terminal a; S -> B { B.mark = 1; check self.copy == 1; }; B -> A; A -> a { self.copy = self.mark; };");
}
