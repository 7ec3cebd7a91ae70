//! The readers, through the crate's public interface. Graphviz itself checks DOT in the end-to-end tests.

mod bpmn;
mod drawio;
mod edges;
mod excalidraw;
mod eye;
mod faults;
mod graphml;
mod inkml;
mod lifelines;
mod mermaid;
mod places;
mod routes;
mod xml;
mod yed_live;

use std::path::Path;

use serde_json::json;
use vgram_pictures::{
    EdgeId, Format, NewObject, ObjectId, Page, Picture, PictureError, Rect, decode, read_bytes, read_str,
};

fn page(text: &str, format: Format) -> Page {
    let mut pages = read_str(text, format).unwrap();
    assert_eq!(pages.len(), 1);
    pages.remove(0)
}

fn error(text: &str, format: Format) -> String {
    read_str(text, format).unwrap_err().to_string()
}

/// `id:kind:text@x,y,w,h` for each object, then `from>to:label` for each edge.
fn outline(picture: &Picture) -> Vec<String> {
    let objects = picture.objects().map(|object| {
        let bounds = object.bounds().map(|Rect { x, y, w, h }| format!("@{x},{y},{w},{h}")).unwrap_or_default();
        format!("{}:{}:{}{bounds}", object.id(), object.kind(), object.text())
    });
    let edges = picture.edges().iter().map(|edge| {
        let [from, to] = [edge.from, edge.to].map(|end| picture.object(end).id());
        format!("{from}{}{to}:{}", if edge.undirected { "-" } else { ">" }, picture.label(edge.label))
    });
    objects.chain(edges).collect()
}

fn edges(page: &Page) -> Vec<String> {
    outline(&page.picture).split_off(page.picture.object_count())
}

/// The text of a prop of each edge, or "" where it is unset.
fn edge_props(page: &Page, name: &str) -> Vec<String> {
    let details = (0..page.picture.edges().len()).map(|edge| page.picture.edge_details(EdgeId::new(edge)));
    details.map(|edge| edge.prop(name).map_or("", |value| value.as_str().unwrap()).to_owned()).collect()
}

fn route(page: &Page, edge: usize) -> Vec<[f64; 2]> {
    page.picture.edge_details(EdgeId::new(edge)).points().to_vec()
}

/// A prop of an object, or null.
fn prop(page: &Page, id: &str, name: &str) -> serde_json::Value {
    page.picture.object(page.picture.find(id).unwrap()).prop(name).cloned().unwrap_or_default()
}

#[test]
fn ids_are_unique_whether_given_or_counted() {
    let mut picture = Picture::default();
    picture.add_object(NewObject::new("a")).unwrap();
    let taken = |id: &str| Err(PictureError::DuplicateId(id.to_owned()));
    assert_eq!(picture.add_object(NewObject::new("b").with_id("1")), taken("1"));
    picture.add_object(NewObject::new("b").with_id("3")).unwrap();
    assert_eq!(picture.add_object(NewObject::new("c")), taken("3"));
    assert_eq!(picture.add_object(NewObject::new("c").with_id("3")), taken("3"));
    let found = ["1", "2", "3", "01", "+1", "0", ""].map(|id| picture.find(id).map(ObjectId::index));
    assert_eq!(found, [Some(0), None, Some(1), None, None, None, None]);
    assert_eq!(picture.kind_count(), 2);
}

#[test]
fn bad_boxes_and_ends_are_refused() {
    let mut picture = Picture::default();
    let boxed = |x: f64, w: f64| NewObject::new("a").with_bounds(Rect { x, y: 0.0, w, h: 1.0 });
    assert_eq!(picture.add_object(boxed(f64::NAN, 1.0)), Err(PictureError::NonFiniteBounds));
    assert_eq!(picture.add_object(boxed(f64::MAX, f64::MAX)), Err(PictureError::NonFiniteBounds));
    assert_eq!(picture.add_object(boxed(0.0, -1.0)), Err(PictureError::NegativeSize));
    let only = picture.add_object(boxed(0.0, 0.0)).unwrap();
    let absent = ObjectId::new(1);
    assert_eq!(picture.add_edge(only, absent, "", false), Err(PictureError::NoSuchObject(absent)));
}

#[test]
fn words_stand_at_their_display_columns() {
    let picture = page("漢字 e\u{301}\tx\r\n\r\n\u{3000}ab\rc", Format::Text).picture;
    let expected =
        ["1:漢字:漢字@0,0,4,1", "2:e\u{301}:e\u{301}@5,0,1,1", "3:x:x@8,0,1,1", "4:ab:ab@2,2,2,1", "5:c:c@0,3,1,1"];
    assert_eq!(outline(&picture), expected);
}

#[test]
fn every_common_encoding_reads_alike() {
    let text = "a é\n";
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    for text_with_mark in [text.to_owned(), format!("\u{FEFF}{text}")] {
        let (little, big) = (utf16(&text_with_mark, u16::to_le_bytes), utf16(&text_with_mark, u16::to_be_bytes));
        for bytes in [little, big, text_with_mark.into_bytes()] {
            let decoded = decode(&bytes).unwrap();
            assert_eq!((&*decoded.text, decoded.warning), (text, None));
        }
    }
    let legacy = decode(b"a \xE9\x80").unwrap();
    assert_eq!(legacy.text, "a é€");
    assert!(legacy.warning.unwrap().contains("Windows-1252"));
}

#[test]
fn damaged_and_binary_files_are_refused() {
    let damaged = decode(b"\xC3\xA9\n \xE9").unwrap_err().to_string();
    assert!(damaged.starts_with("line 2, column 2: the bytes here are not valid UTF-8"), "{damaged}");
    assert!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").unwrap_err().cause.contains("not a text file"));
}

#[test]
fn formats_are_told_by_name_or_content() {
    assert_eq!(Format::from_path(Path::new("a/B.GV")), Some(Format::Dot));
    assert_eq!(Format::from_path(Path::new("a.jpg")), None);
    let told = [" { \"objects\"", "/**/ strict graph g {", "{ a }", "graph a b"]
        .map(|text| Format::from_content(text.as_bytes()));
    assert_eq!(told, [Format::Json, Format::Dot, Format::Text, Format::Text]);
}

#[test]
fn json_fills_in_defaults() {
    let text = r#"{"edges": [{"from": 1, "to": "7"}, {"from": 7.0, "to": 1, "label": "\u00e9", "undirected": true}],
        "objects": [{"kind": "a", "text": null}, {"id": 7, "kind": 5, "text": "t", "x": 1, "y": -2.5, "colour": "red",
        "props": {"list": [1]}}], "latex": "x"}"#;
    let Page { picture, warnings, .. } = page(text, Format::Json);
    assert_eq!(outline(&picture), ["1:a:a", "7:5:t@1,-2.5,1,1", "1>7:", "7-1:é"]);
    let props: Vec<_> = picture.object(ObjectId::new(1)).props().collect();
    assert_eq!(props, [("colour", &json!("red")), ("list", &json!([1]))]);
    assert_eq!(warnings, [""; 0]);
}

#[test]
fn json_faults_name_their_place() {
    for (text, expected) in [
        ("{\"objects\": [\n  {\"id\": 1}]}", "line 2, column 3: this object needs a `kind`"),
        (r#"{"objects": [{"kind": "é", "x": "1", "y": 1}]}"#, "line 1, column 33: `x` must be a number, not `\"1\"`"),
        (r#"{"objects": [{"kind": "a", "x": 1}]}"#, "line 1, column 14: this object has `x` but no `y`"),
        (r#"{"objects": [{"kind": "a", "kind": "b"}]}"#, "line 1, column 36: an object has `kind` twice"),
        (r#"{"objects": [{"kind": "a"}, {"kind": "a", "id": 1}]}"#, "line 1, column 29: two objects have the id \"1\""),
        (r#"{"objects": [], "edges": [{"from": "q"}]}"#, "line 1, column 36: no object has the id \"q\""),
        (
            r#"{"objects": [{"kind": "é"},]}"#,
            "line 1, column 28: invalid JSON: a comma cannot come before a closing bracket",
        ),
        ("// a\n{}", "line 1, column 1: invalid JSON: comments are not allowed"),
        ("{'objects': []}", "line 1, column 2: invalid JSON: strings need straight double quotes"),
        ("[]", "line 1, column 1: a picture must be a map in `{ }`, not `[]`"),
        ("{}", "line 1, column 1: a picture needs a list named `objects`"),
    ] {
        assert_eq!(error(text, Format::Json), expected);
    }
}

#[test]
fn json_warns_of_what_it_leaves_out() {
    let text = r#"{"objects": [{"kind": "a", "x": 0, "y": 0, "width": 9}], "links": [{"from": 1, "to": 1}]}"#;
    let warnings = page(text, Format::Json).warnings;
    assert!(warnings[0].contains("`width`") && warnings[1].contains("`links`"), "{warnings:?}");
}

#[test]
fn deep_nesting_is_an_error() {
    let (open, close) = ("[".repeat(100_000), "]".repeat(100_000));
    let json = format!(r#"{{"objects": [{{"kind": "a", "props": {{"p": {open}{close}}}}}]}}"#);
    assert!(error(&json, Format::Json).contains("limit of 127 levels"));
    assert!(error(&format!("graph {}", "{".repeat(100_000)), Format::Dot).contains("limit of 200 levels"));
}

#[test]
fn dot_that_expands_without_measure_is_an_error() {
    let names: String = (0..5000).map(|index| format!("n{index} ")).collect();
    assert!(error(&format!("digraph {{ {{{names}}} -> {{{names}}} }}"), Format::Dot).contains("expand past the limit"));
}

#[test]
fn dot_labels_lose_their_escapes() {
    let text =
        "digraph G { a [label=\"\\N of \\G\\nx\\\\n\\l\"]; b [label=<<b>\\N</b>>]; c [label=\"1\\\r\n2\\\"\" + \"3\"]
        r [shape=record label=\"<p> \\| | q\"]; e [label=\"\"]; a -> b [label=\"\\E \\T \\H\"] }";
    let expected = [
        "a:ellipse:a of G\nx\\n",
        "b:ellipse:<b>b</b>",
        "c:ellipse:12\"3",
        "r:record:<p> \\| | q",
        "e:ellipse:",
        "a>b:a->b a b",
    ];
    assert_eq!(outline(&page(text, Format::Dot).picture), expected);
}

#[test]
fn dot_positions_are_centres_with_y_upward() {
    let text = r#"graph { a [pos="27,18"]; b [pos="0,-100!" width=1 height=2 kind=k shape=box]; c [pos=up] }"#;
    let Page { picture, warnings, .. } = page(text, Format::Dot);
    assert_eq!(outline(&picture), ["a:ellipse:a@0,-36,54,36", "b:k:b@-36,28,72,144", "c:ellipse:c"]);
    assert_eq!(picture.object(ObjectId::new(1)).prop("shape"), Some(&json!("box")));
    assert_eq!(warnings, [r#"node "c" has no box: its `pos` "up" is not of the form "x,y""#]);
}

#[test]
fn dot_may_name_its_charset() {
    let pages = read_bytes(b"graph { \xE9; charset=\"Latin-1\" }", Format::Dot).unwrap();
    assert_eq!((outline(&pages[0].picture), pages[0].warnings.len()), (vec!["é:ellipse:é".to_owned()], 0));
    let saved_again = read_bytes("\u{FEFF}graph { é; charset=latin1 }".as_bytes(), Format::Dot).unwrap();
    assert_eq!(outline(&saved_again[0].picture), ["é:ellipse:é"]);
}

#[test]
fn dot_faults_name_their_place() {
    for (text, expected) in [
        ("graph {\r\n a -> b }", "line 2, column 4: a `graph` joins nodes with `--`, not `->`"),
        ("graph { a [label=\"x] }", "line 1, column 18: this string needs a closing `\"`"),
        ("graph { { a }", "line 1, column 7: this `{` needs a closing `}`"),
        ("graph { a [bold] }", "line 1, column 16: expected `=` after an attribute's name, not `]`"),
        ("graph { a-b }", "line 1, column 10: '-' can only stand inside quotes"),
        ("graph { } }", "line 1, column 11: expected `graph` or `digraph`, not `}`"),
        ("", "line 1, column 1: expected `graph` or `digraph`, but the text ends"),
    ] {
        assert_eq!(error(text, Format::Dot), expected);
    }
}

#[test]
fn no_truncation_or_deletion_panics_or_passes_unplaced() {
    let dot = "strict digraph \"é\" + \"\\\"\" { /* c */ node [a=<<é>>] a:p:n, -1.5 -> subgraph s { é } [label=\"\\N\\\\\"] }";
    let json =
        r#"{"objects": [{"kind": "é\n", "x": 1e1, "y": -1, "props": {"é": [null]}}], "edges": [{"from": 1, "to": 1}]}"#;
    for (text, format) in [(dot, Format::Dot), (json, Format::Json)] {
        assert!(read_str(text, format).is_ok());
        for (cut, character) in text.char_indices().skip(1) {
            assert!(read_str(&text[..cut], format).unwrap_err().position.is_some());
            let shorter = [&text[..cut], &text[cut + character.len_utf8()..]].concat();
            assert!(read_str(&shorter, format).err().is_none_or(|error| error.position.is_some()));
        }
    }
}
