use vgram_analysis::Code::UnsetAttribute;

use crate::{clean, one};

const MESSAGE: &str = "this rule of `T` does not set `v`, though another does and a parent reads it";
const CHILD: &str = r#"T -> "a" { ‹self.v = 1›; } | «"b"»;"#;

#[test]
fn the_rule_that_leaves_an_attribute_out_is_blamed() {
    for clause in ["self.u = ‹T.v› + 1;", "check ‹T.v› > 0;", "cost ‹T.v›;"] {
        one(UnsetAttribute, &format!(r#"S -> T "c" {{ {clause} }}; {CHILD}"#), MESSAGE);
    }
}

#[test]
fn a_read_is_followed_down_through_copies() {
    one(UnsetAttribute, &format!(r#"S -> U "c" {{ check ‹U.v› > 0; }}; U -> T; {CHILD}"#), MESSAGE);
}

#[test]
fn an_attribute_that_is_asked_for_unified_or_never_read_may_be_unset() {
    let child = CHILD.replace(['‹', '›', '«', '»'], "");
    clean(&format!(r#"S -> T "c" {{ self.u = has(T.v) ? T.v : 0; }}; {child}"#));
    clean(&format!("S -> l:T r:T {{ l.v = r.v; }}; {child}"));
    clean(&format!(r#"S -> T "c"; {child}"#));
    clean(&format!(r#"let or(p, q) = has(p) ? p : q; S -> T "c" {{ cost or(T.v, 0); }}; {child}"#));
    clean(&format!(r#"S -> M "c" {{ cost M.v; }}; M -> T {{ T.v = 1; }}; {child}"#));
    clean(&format!(r#"S -> M "c" {{ cost M.v; }}; M -> T {{ check has(T.v); }}; {child}"#));
}

#[test]
fn a_nested_feature_is_followed_too() {
    let child = r#"T -> "a" { ‹self.s.v = 1›; } | «"b"» { self.s.k = 2; };"#;
    let message = MESSAGE.replace("`v`", "`s.v`");
    one(UnsetAttribute, &format!(r#"S -> T "c" {{ check ‹T.s.v› > 0; }}; {child}"#), &message);
    one(
        UnsetAttribute,
        &format!(r#"S -> U "c" {{ cost ‹U.t.v›; }}; U -> T "d" {{ self.t = T.s; }}; {child}"#),
        &message,
    );
    clean(&format!(r#"S -> T "c" {{ cost has(T.s.v) ? T.s.v : 0; }}; {}"#, child.replace(['‹', '›', '«', '»'], "")));
}
