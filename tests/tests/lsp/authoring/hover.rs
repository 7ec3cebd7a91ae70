use serde_json::Value;

use super::{Editor, FLOW};
use crate::{assert_mentions, text};

fn hover(text: &str, marked: &str) -> Value {
    Editor::rich().point(text, marked).ask("hover")["contents"]["value"].take()
}

#[test]
fn a_nonterminal_shows_its_doc_rules_attributes_and_first_terminals() {
    assert_mentions(
        &hover(FLOW, "¦Chart"),
        &["The whole chart.", "Chart -> oval, Block  // rule 1", "First terminals: `oval`"],
    );
    assert_mentions(
        &hover(FLOW, "¦Block ->"),
        &["Attributes: `first`, `last`, `in`, `size`", "First terminals: `box`"],
    );
}

#[test]
fn other_names_show_their_declarations() {
    assert_mentions(&hover(FLOW, "-> ¦box"), &["terminal box;", "A step."]);
    assert_mentions(&hover(FLOW, "> ¦gap"), &["let gap = 2;"]);
    assert_mentions(&hover(FLOW, "check ¦entry"), &["entry:oval", "Element 1 of rule 1"]);
    assert_mentions(&hover(FLOW, "entry.¦w"), &["width"]);
    assert_mentions(&hover(FLOW, "¦expand"), &["drive the search"]);
    assert_mentions(&hover("S -> \"a\" <up> \"b\";", "¦up"), &["inverse of down"]);
    assert_mentions(&hover("S -> \"a\" { cost abs(1); };", "¦abs"), &["abs(number)"]);
    assert_mentions(&hover("allow unused_name;", "¦unused"), &["unused_name"]);
}

#[test]
fn an_expander_attribute_shows_its_origin_and_who_needs_it() {
    let words = [
        "Step.in",
        "expander attribute",
        "Comes from:\n- `box in rule 3`",
        "Needed by:\n- `next(entry, Block.in) in rule 1`",
    ];
    assert_mentions(&hover(FLOW, "self.¦in"), &words);
    assert!(!text(&hover(FLOW, "self.¦size")).contains("Needed"));
}

#[test]
fn an_arrow_or_bar_shows_its_rule() {
    let words = ["Rule 2", "- `1:a 2:b 3:c`\n- `2:b 1:a 3:c`\n- `3:c 2:b 1:a`"];
    assert_mentions(&hover("terminal a, b, c; S -> a | a b c;", "¦|"), &words);
    assert_mentions(&hover(FLOW, "Step -¦> box"), &["Rule 3"]);
}

#[test]
fn users_text_stays_text() {
    let grammar = "/// <img src=x> [a](command:b) *c* my_name\n/// # no \u{1b}title\nS -> \"```\";";
    let words =
        [r"\<img src=x\> \[a\](command:b) \*c\* my_name", r"\# no \\u{1b}title", "````vgram\n", "```` \"```\" ````"];
    assert_mentions(&hover(grammar, "¦S"), &words);

    let plain = Editor::plain().point(grammar, "¦S").ask("hover");
    assert_eq!(plain["contents"]["kind"], "plaintext");
    assert_mentions(&plain["contents"]["value"], &["<img src=x> [a](command:b)", "First terminals: \"```\""]);
}
