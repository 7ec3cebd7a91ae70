//! The preview of any diagram, and the diagrams of rules.

use serde_json::{Value, json};
use vgram_tests::lsp_client::range;

use crate::workspace::{Workspace, edited};
use crate::{assert_mentions, text};

const PAGE: &str =
    "```mermaid\nstateDiagram\n  [*] --> A\n```\n```mermaid\nflowchart TD\n  Start --> é --> End\n  é --> Wait\n```\n";

fn ask(workspace: &mut Workspace, method: &str, name: &str, mut params: Value) -> Value {
    params["uri"] = workspace.uri(name).into();
    workspace.client.request(&format!("vgram/{method}"), params)
}

#[test]
fn a_preview_shows_the_picture_at_the_cursor_with_its_places_and_repairs() {
    let mut workspace = Workspace::new(&[("a.md", PAGE)], json!({}));
    assert_eq!(ask(&mut workspace, "preview", "a.md", json!({}))["grammar"], "std:state_machine");
    workspace.open("a.md");
    let view =
        ask(&mut workspace, "preview", "a.md", json!({"position": {"line": 7, "character": 0}, "repairs": true}));
    assert_eq!(
        (&view["grammar"], &view["page"], &view["start"]),
        (&json!("std:flowchart"), &json!(1), &json!("Chart"))
    );
    let wait = range((7, 8), (7, 12));
    assert_eq!((&view["places"][3], &view["verdict"]["findings"][0]["place"]), (&wait, &wait));

    workspace.replace("a.md", 2, &edited(PAGE, &view["repairs"][0]["edits"]));
    assert_eq!(
        ask(&mut workspace, "preview", "a.md", json!({"page": 1, "grammar": "std:flowchart"}))["verdict"]["passed"],
        true
    );
    workspace.replace("a.md", 3, &PAGE.replace("Wait", "["));
    assert_mentions(&ask(&mut workspace, "preview", "a.md", json!({"page": 1}))["problem"], &["line 8"]);
    assert_mentions(
        &ask(&mut workspace, "preview", "a.md", json!({"grammar": "std:none"}))["problem"],
        &["no such built-in"],
    );
}

#[test]
fn a_scratch_picture_follows_an_unsaved_grammar_from_any_symbol() {
    let mut workspace = Workspace::new(&[("g.vgram", "S -> P P;\nP -> \"a\" \"b\";")], json!({}));
    let item = json!({"uri": "untitled:Untitled-1", "languageId": "plaintext", "version": 1, "text": "a b"});
    workspace.client.notify("textDocument/didOpen", json!({"textDocument": item}));
    let passes = |workspace: &mut Workspace, start: &str| {
        let params = json!({"uri": item["uri"], "grammar": workspace.uri("g.vgram"), "start": start});
        workspace.client.request("vgram/preview", params)["verdict"]["passed"] == true
    };
    assert_eq!([passes(&mut workspace, "S"), passes(&mut workspace, "P")], [false, true]);
    workspace.open("g.vgram");
    workspace.replace("g.vgram", 2, "S -> P+;\nP -> \"a\" \"b\";");
    assert!(passes(&mut workspace, "S"));
}

#[test]
fn a_sample_has_its_places_in_the_grammar_or_in_its_unsaved_file() {
    let grammar = "S -> \"a\" \"b\";\nsample \"block\" accepts text \"\"\"\n  a b b\n\"\"\";\nsample \"line\" accepts text \"\\ta b\";\nsample \"file\" accepts \"p.txt\";";
    let mut workspace = Workspace::new(&[("g.vgram", grammar), ("p.txt", "a")], json!({}));
    ["g.vgram", "p.txt"].iter().for_each(|name| workspace.open(name));
    let block = ask(&mut workspace, "sample", "g.vgram", json!({"name": "block", "repairs": true}));
    assert_eq!(block["places"][1], range((2, 4), (2, 5)));
    assert_eq!(edited(grammar, &block["repairs"][0]["edits"]), grammar.replace("a b b", "a b"));
    assert_eq!(ask(&mut workspace, "sample", "g.vgram", json!({"name": "line"}))["places"][0], range((4, 30), (4, 31)));
    workspace.replace("p.txt", 2, "\n a b");
    let file = ask(&mut workspace, "sample", "g.vgram", json!({"name": "file"}));
    assert_eq!((&file["verdict"]["passed"], &file["places"][1]), (&json!(true), &range((1, 3), (1, 4))));
}

/// Where a text of a drawing stands.
fn place_of(svg: &str, words: &str) -> [f64; 2] {
    let before = &svg[..svg.find(&format!(">{words}</text>")).unwrap_or_else(|| panic!("no {words} in {svg}"))];
    let tag = &before[before.rfind("<text").unwrap()..];
    [" x=\"", " y=\""].map(|key| tag.split(key).nth(1).unwrap().split('"').next().unwrap().parse().unwrap())
}

#[test]
fn rules_are_drawn_as_their_relations_say_and_follow_the_cursor() {
    let grammar = "terminal a, b, c;\nrelation over(p, q) = q.bottom <= p.top && q.left < p.right;\n\
        S -> a <down> T (<left> \"<i>\")? | T;\n\
        /// A <b>pair</b>.\nT -> a, b, cs:[c] { expand over(a, b), right(a, cs); self.first = b; self.last = a; };\nU -> ;";
    let mut workspace = Workspace::new(&[("g.vgram", grammar)], json!({}));
    workspace.open("g.vgram");
    let mut at = |line: u32, character: u32| {
        ask(&mut workspace, "rules", "g.vgram", json!({"position": {"line": line, "character": character}}))
    };
    let (chain, set) = (at(2, 0), at(4, 20));
    assert_eq!(
        (&chain["drawn"], &chain["current"], &at(2, 35)["current"], &at(0, 0)["symbol"]),
        (&json!([1, 2]), &json!(1), &json!(2), &json!("S"))
    );
    let [a, t, literal] = ["a", "T", "&quot;&lt;i&gt;&quot;"].map(|words| place_of(text(&chain["svg"]), words));
    assert!(a[0] == t[0] && a[1] < t[1] && literal[0] < t[0] && text(&chain["svg"]).contains(">optional<"));

    assert_eq!((&set["symbol"], &set["doc"]), (&json!("T"), &json!("A <b>pair</b>.")));
    let [a, b, c, passed] = ["a", "b", "cs: c", "↑ first"].map(|words| place_of(text(&set["svg"]), words));
    assert!(b[1] < a[1] && c[0] > a[0] && passed[0] == b[0] && text(&set["svg"]).contains(">any number<"));
}
