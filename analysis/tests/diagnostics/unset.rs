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
}
