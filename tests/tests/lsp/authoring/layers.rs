//! The editor's features on local names, types and layers.

use serde_json::Value;

use super::{Editor, each};

const LAYERED: &str = r#"through {
    terminal dash = "-";
    let size(g) = {long: g.length > 2, length: g.length};
    Arrow -> dash+ ">" { self.length = len(dash); };
    emit object {kind: "arrow", props: size(a)} for a in found(Arrow) let s = size(a) if s.long;
};
let size = let half = len(objects) / 2 in half + half;
terminal dash;
S -> dash { let wide = dash.w > size; check wide; };
"#;

fn offered(marked: &str) -> Vec<String> {
    each(&Editor::plain().point(LAYERED, marked).ask("completion"), "label").into_iter().map(Into::into).collect()
}

fn hover(marked: &str) -> Value {
    Editor::rich().point(LAYERED, marked).ask("hover")["contents"]["value"].take()
}

#[test]
fn after_a_dot_comes_only_what_the_type_has() {
    assert_eq!(offered("s.¦long"), ["long", "length"]);
    let of_group = offered("g.¦length >");
    let place = |name: &str| of_group.iter().position(|it| it == name);
    assert!(place("length").is_some() && place("length") < place("cx") && place("text").is_none(), "{of_group:?}");
}

#[test]
fn a_layer_offers_its_own_names() {
    let has = |marked: &str, name: &str| offered(marked).iter().any(|it| it == name);
    assert!(has("found(¦Arrow", "Arrow") && !has("found(¦Arrow", "S"));
    assert!(has("if ¦s.long", "s") && has("check ¦wide", "wide") && has("in ¦half", "half"));
}

#[test]
fn hover_shows_types() {
    for (marked, shown) in
        [("if ¦s.long", "long: truth"), ("in ¦half", "number"), ("size(¦a)}", "Arrow"), ("¦Arrow ->", "length: number")]
    {
        assert!(hover(marked).as_str().is_some_and(|it| it.contains(shown)), "{marked}: {}", hover(marked));
    }
}

#[test]
fn a_rename_stays_within_its_layer_or_its_local_scope() {
    let renamed = |marked: &str| Editor::plain().point(LAYERED, marked).rename("other").unwrap();
    assert_eq!(renamed("let ¦size(g)"), LAYERED.replace("size(", "other("));
    assert_eq!(renamed("> ¦size;"), LAYERED.replace("size =", "other =").replace("size;", "other;"));
    let refusal = Editor::plain().point(LAYERED, "{¦long:").rename("other").unwrap_err();
    assert!(refusal.contains("may be emitted"), "{refusal}");
    assert_eq!(renamed("in ¦half"), LAYERED.replace("half", "other"));
    assert_eq!(renamed("check ¦wide"), LAYERED.replace("wide", "other"));
    assert_eq!(renamed("found(¦Arrow"), LAYERED.replace("Arrow", "other"));
}
