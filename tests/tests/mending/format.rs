//! The formatter's style, and what it must keep.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use vgram_syntax::format::format;
use vgram_syntax::lexer;
use vgram_tests::lsp_client::{Client, range};

use crate::{URI, apply, examples};

/// Keywords as names, and signs that could run together.
const AWKWARD: &str = r#"let nearest(unread) = --unread - -1 < !!true ? re"a " : "";
relation re(a, b) = nearest(a.x) nearest unread (-b.x, (b.y));
start -> ^^check:cost <~re> ^re:"a " {} | edge, edges {
    check (cost.a) - 1 > -2;
    cost -1;
    check.cost = nearest(self.x);
    expand expand(a, b);
};
ignore edge "a" | re"b";
"#;

#[track_caller]
fn formats(text: &str, expected: &str) {
    assert_eq!(format(text).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
}

fn tokens(text: &str) -> Vec<&str> {
    lexer::tokens(text).map(|token| text[token.span.range()].trim_end_matches([' ', '\t'])).collect()
}

#[test]
fn the_examples_are_in_the_standard_style() {
    examples().iter().for_each(|(_, text)| formats(text, text));
    formats(AWKWARD, AWKWARD);
}

#[test]
fn spacing_and_indents_are_normalised() {
    formats("", "");
    formats(
        "\n\n terminal  a ,b ;S->^ x : a< ~ r >b{self . v=-1*f (2);}\n;\n\n\n",
        "terminal a, b;\nS -> ^x:a <~r> b { self.v = -1 * f(2); };\n",
    );
    formats(
        "和 -> a\n| b {\n\ncheck x; cost f(\n1\n);\n\n}\n| c;",
        "和 -> a\n    | b {\n        check x;\n        cost f(\n            1\n        );\n    } | c;\n",
    );
    formats("S\n->a\n|b\n;", "S\n    -> a\n     | b;\n");
}

#[test]
fn comments_stay_where_they_are() {
    formats(
        "S -> a { //one  \ncheck x;// two\n  cost 100;   // three\n// four\n} // five\n;\n\n\n  /// six",
        "S -> a { //one\n    check x;  // two\n    cost 100; // three\n    // four\n} // five\n    ;\n\n/// six\n",
    );
}

#[test]
fn a_form_feed_indents_as_a_space_does() {
    for text in ["S -> a\n override\n b;", " /// Doc.\n S -> a;", "import \"a.vgram\";\nS -> a\n start b;"] {
        let fed = text.replace(' ', "\u{c}").replace("///\u{c}", "/// ");
        let docs = |text: &str| Vec::from_iter(vgram_syntax::parse(text).0.statements.into_iter().map(|it| it.doc));
        assert_eq!(docs(&fed), docs(text), "{text}");
        assert_eq!(format(&fed), format(text), "{text}");
    }
}

#[test]
fn pictures_line_endings_and_the_mark_are_kept() {
    formats(
        "\u{feff}sample \"s\"  accepts text \"\"\" \n\t a  \n\n\n \"\"\" ;\r\n\r\n\r\nS->a;",
        "\u{feff}sample \"s\" accepts text \"\"\" \n\t a  \n\n\n \"\"\";\r\n\r\nS -> a;\r\n",
    );
    formats("S->a;\rT->b;", "S -> a;\rT -> b;\r");
}

#[test]
fn any_blanks_and_comments_between_tokens_give_a_stable_text_with_the_same_tokens() {
    let gaps =
        ["  ", "\t", "\n", "\n\n\n", "\r\n", "\r", "\u{c}\n", " // é \n", "\n// b\n\n", "\n\n/// c\r\n", " //\n//\n"];
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for text in examples().into_iter().map(|(_, text)| text).chain([AWKWARD.to_owned()]) {
        for round in 0..30 {
            let mut shaken = String::new();
            for token in tokens(&text) {
                let is_shaken = random.random_ratio(1, 1 + round % 10);
                shaken += if is_shaken { gaps.choose(&mut random).unwrap() } else { " " };
                shaken += token;
                shaken += if token.starts_with("//") { "\n" } else { "" };
            }
            let once = format(&shaken).unwrap_or_else(|errors| panic!("{errors:?} in:\n{shaken}"));
            assert_eq!(tokens(&once), tokens(&shaken));
            assert_eq!(format(&once).unwrap(), once);
            let docs = |text: &str| -> Vec<Option<Vec<String>>> {
                let words = |doc: String| doc.split_whitespace().map(str::to_owned).collect();
                vgram_syntax::parse(text).0.statements.into_iter().map(|statement| statement.doc.map(words)).collect()
            };
            assert_eq!(docs(&once), docs(&shaken));
        }
    }
}

#[test]
fn an_editor_gets_edits_unless_there_are_syntax_errors() {
    let mut client = Client::start();
    let mut edits = |text: &str, method: &str| {
        client.open(URI, text);
        let options = json!({"tabSize": 2, "insertSpaces": false});
        client
            .request(method, json!({"textDocument": {"uri": URI}, "options": options, "range": range((1, 0), (1, 7))}))
    };
    let text = "S->\"😀\"T ;\r\nT->gone;\r\nU->T;";
    let whole = edits(text, "textDocument/formatting");
    assert_eq!(apply(text, &whole), "S -> \"😀\" T;\r\nT -> gone;\r\nU -> T;\r\n");
    assert_eq!(apply(text, &edits(text, "textDocument/rangeFormatting")), "S->\"😀\"T ;\r\nT -> gone;\r\nU->T;");
    assert_eq!(edits("S -> \"a\";\n", "textDocument/formatting"), json!([]));
    for broken in ["S->\"a\"", "terminal a=re\"(\";S->a;"] {
        assert_eq!(edits(broken, "textDocument/formatting"), Value::Null);
    }
}

#[test]
fn patterns_sets_lists_and_findings_have_one_spacing() {
    let tidy = r#"import "std:tree";
precedence left "+", negate;
override terminal t = o if !(o is u);
warning w: "x" for o in objects if o.x % 2 == 0;
extend S -> a? (<down> xs:("b" | c)* | d+)+ "e" { self.r = {k: [x.w for x in xs by -x.w][-1], "l m": []}; };
T -> n, kids:[T]+, m? { check len(kids) > 0 else "none"; };
sample "s" as T accepts text "n";
"#;
    assert_eq!(format(&tokens(tidy).join(" ")).unwrap(), tidy);
}
