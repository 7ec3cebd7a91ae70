//! What cannot be written with joins, `found`, `greedy` and layers is an error that says why.

use super::diagnostics;
use crate::Project;

#[test]
fn each_misuse_has_its_error() {
    for (grammar, error) in [
        (r#"let f(x) = f(x); S -> "a" { check f(1); };"#, "cyclic_rule: `f` is defined in terms of itself"),
        (r#"S -> a:"a", b:"b" { expand a.x + b.x == b.y; };"#, "type_mismatch: each side of a join reads one plain"),
        (r#"S -> A { check found(A) != []; }; A -> "a" { check found(S) != []; };"#, "cyclic_rule: the rules of `A`"),
        (r#"greedy; S -> A { check found(A) != []; }; A -> "a";"#, "cyclic_rule: a rule depends on `found(A)`"),
        (r#"greedy; relation r(a, b) = true nearest unread (b.x); S -> "a" <r> "b";"#, "invalid_unread: `r` is a"),
        (r#"emit object {text: "k"} for o in objects;"#, "type_mismatch: the record of an object needs the key `kind`"),
        ("emit object 3 for o in objects;", "type_mismatch: `emit object` needs a record or an object"),
        (
            r#"through "g.vgram"; emit object o for o in objects;"#,
            "cyclic_rule: this layer comes to read through itself",
        ),
        (r#"through { warning w: "" if true; }; S -> "a";"#, "type_mismatch: this layer has no `emit`"),
        (r#"through "lost.vgram"; S -> "a";"#, "undefined_name: \"lost.vgram\" cannot be read"),
        (
            r#"through { let x = 1; emit object o for o in objects if x > 0; }; warning w: str(x) if true;"#,
            "undefined_name: no parameter or `let` is named `x`",
        ),
    ] {
        let project = Project::new(&[("g.vgram", grammar)]);
        project.run("check g.vgram").exits(1);
        let found = diagnostics(&project, "check g.vgram");
        assert!(found.iter().any(|it| it.starts_with(error)), "{grammar}: {found:?}");
    }
}
