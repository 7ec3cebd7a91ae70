use std::io::Write;
use std::path::Path;

use base64::Engine;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::{Value, json};
use vgram_pictures::{Format, Limits, ReadErrorKind, read_bytes, read_bytes_within};

use crate::drawio::png;
use crate::{edge_props, error, outline, page, prop, route};

fn scene(elements: Value) -> String {
    json!({"type": "excalidraw", "elements": elements}).to_string()
}

#[test]
fn shapes_have_their_bound_text_and_arrows_their_ends() {
    let text = scene(json!([
        {"id": "f", "type": "frame", "name": "Main", "x": -10, "y": -10, "width": 400, "height": 100},
        {"id": "a", "type": "diamond", "width": 80, "height": 40, "frameId": "f", "customData": {"owner": "us"}},
        {"id": "t", "type": "text", "containerId": "a", "text": "Is it\ncold?", "originalText": "Is it cold?"},
        {"id": "b", "type": "rectangle", "x": 300, "width": 80, "height": 40, "roundness": {"type": 3}},
        {"id": "gone", "type": "ellipse", "isDeleted": true},
        {"id": "e", "type": "arrow", "x": 85, "y": 20, "points": [[0, 0], [200, 0]], "strokeStyle": "dashed",
         "startBinding": {"elementId": "a"}, "endBinding": {"elementId": "gone"}, "endArrowhead": "triangle_outline"},
        {"id": "l", "type": "text", "containerId": "e", "text": "yes"},
        {"id": "g", "type": "arrow", "x": 40, "y": 40, "points": [[0, 0], [0, 30], [300, 30], [300, 0]], "endArrowhead": null},
        {"id": "s", "type": "freedraw", "points": [[0, 0], [5, 5]]},
    ]));
    let page = page(&text, Format::Excalidraw);
    let expected = [
        "f:frame:Main@-10,-10,400,100",
        "a:diamond:Is it cold?@0,0,80,40",
        "b:rectangle:rectangle@300,0,80,40",
        "a>b:yes",
        "a-b:",
    ];
    assert_eq!(outline(&page.picture), expected);
    assert_eq!([prop(&page, "a", "parent"), prop(&page, "a", "owner"), prop(&page, "b", "rounded")], ["f", "us", "1"]);
    assert_eq!([edge_props(&page, "head"), edge_props(&page, "line")], [["triangle", "none"], ["dashed", "solid"]]);
    assert_eq!((route(&page, 0), page.warnings.len()), (vec![[85.0, 20.0], [285.0, 20.0]], 0));
}

/// The scene as an export holds it: JSON in which each character of a string is a byte of the deflated scene.
fn envelope(scene: &str) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(scene.as_bytes()).unwrap();
    let encoded: String = encoder.finish().unwrap().into_iter().map(char::from).collect();
    let json = json!({"version": "1", "encoding": "bstring", "compressed": true, "encoded": encoded});
    json.to_string().chars().map(|character| character as u8).collect()
}

fn in_png(payload: &[u8]) -> Vec<u8> {
    png(b"tEXt", &[b"application/vnd.excalidraw+json\0", payload].concat())
}

#[test]
fn every_wrapping_gives_the_same_picture() {
    let scene = scene(json!([{"id": "a", "type": "text", "text": "é漢"}]));
    let svg = |payload: &[u8]| {
        let digits = base64::engine::general_purpose::STANDARD.encode(payload);
        format!("<svg><!-- payload-type:application/vnd.excalidraw+json --><!-- payload-start -->{digits}<!-- payload-end --></svg>").into_bytes()
    };
    let files = [
        ("a.excalidraw", scene.clone().into_bytes()),
        ("a.svg", svg(&envelope(&scene))),
        ("a.svg", svg(scene.as_bytes())),
        ("a.PNG", in_png(&envelope(&scene))),
    ];
    for (name, bytes) in files {
        assert_eq!(
            [Format::from_content(&bytes), Format::from_file(Path::new(name), &bytes).unwrap()],
            [Format::Excalidraw; 2]
        );
        assert_eq!(outline(&read_bytes(&bytes, Format::Excalidraw).unwrap()[0].picture), ["a:text:é漢@0,0,0,0"]);
    }
    assert_eq!(Format::from_content(br#"{"objects": [{"kind": "excalidraw"}], "elements": []}"#), Format::Json);
}

#[test]
fn a_scene_that_inflates_past_the_limit_is_refused() {
    let mut limits = Limits::default();
    limits.expanded_bytes = 1 << 20;
    let bomb = in_png(&envelope(&(scene(json!([])) + &" ".repeat(1 << 21))));
    assert_eq!(read_bytes_within(&bomb, Format::Excalidraw, limits).unwrap_err().kind, ReadErrorKind::ExpansionLimit);
}

#[test]
fn broken_files_say_how_and_where() {
    let cases = [
        ("{\"elements\": [\n{\"id\": \"a\"}]}", "line 2, column 1: this element needs a `type`"),
        ("{\"elements\": [{\"type\": \"line\",\n\"x\": \"1\"}]}", "line 2, column 6: `x` must be a number"),
        ("{\"elements\": [{\"type\": \"line\", \"points\": [[1]]}]}", "a point must be `[x, y]`"),
        ("{\"elements\": [", "ends too soon"),
        ("{\"libraryItems\": []}", "library of shapes"),
        ("{}", "needs a list named `elements`"),
        ("<svg/>", "holds no Excalidraw scene"),
    ];
    for (text, cause) in cases {
        assert!(error(text, Format::Excalidraw).contains(cause), "{}", error(text, Format::Excalidraw));
    }
}

fn note(texts: &str, language: &str, fence: &str) -> String {
    let head = "---\n\nexcalidraw-plugin: parsed\ntags: [excalidraw]\n\n---\n# Drawing\n```json\nmy own\n```\n";
    format!("{head}# Excalidraw Data\n\n## Text Elements\n{texts}\n\n%%\n## Drawing\n```{language}\n{fence}\n```\n%%")
}

fn compressed(scene: &str) -> String {
    let digits: Vec<char> = lz_str::compress_to_base64(scene).chars().collect();
    digits.chunks(256).map(String::from_iter).collect::<Vec<_>>().join("\n\n")
}

#[test]
fn a_note_of_obsidian_holds_a_scene_plain_or_compressed() {
    let text = |n: usize| json!({"id": format!("t{n}"), "type": "text", "y": 90 * n, "text": format!("{n} é 水 🌱 {}", "a".repeat(n))});
    let scene = scene((0..200).map(text).collect());
    let expected = outline(&page(&scene, Format::Excalidraw).picture);
    for text in [note("", "json", &scene), note("", "compressed-json", &compressed(&scene))] {
        for text in [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text] {
            assert_eq!(outline(&page(&text, Format::Excalidraw).picture), expected);
            assert_eq!(Format::from_file(Path::new("Plan.md"), text.as_bytes()), Some(Format::Excalidraw));
            assert_eq!(Format::from_content(text.as_bytes()), Format::Excalidraw);
        }
    }
    let about = b"```mermaid\nflowchart TD\n a --> b\n```\n";
    assert_eq!(Format::from_file(Path::new("about.excalidraw.md"), about), Some(Format::Mermaid));
}

#[test]
fn a_text_that_was_edited_in_the_note_counts() {
    let scene = scene(json!([
        {"id": "a", "type": "text", "text": "Old"},
        {"id": "b", "type": "text", "y": 90, "rawText": "[[Plan|the plan]]", "originalText": "the plan"},
    ]));
    let page = page(&note("New\nwords ^a\n\n[[Plan|the plan]] ^b", "json", &scene), Format::Excalidraw);
    assert_eq!(outline(&page.picture), ["a:text:New\nwords@0,0,0,0", "b:text:the plan@0,90,0,0"]);
}

#[test]
fn a_damaged_note_is_refused_at_its_place() {
    let refusal = |language: &str, fence: &str| error(&note("", language, fence), Format::Excalidraw);
    assert!(
        refusal("json", "{\"elements\": [}").starts_with("line 19, column 15"),
        "{}",
        refusal("json", "{\"elements\": [}")
    );
    let whole = compressed(&scene(json!([])));
    assert!(refusal("compressed-json", &whole[..20]).contains("it ends too soon"));
    assert!(refusal("compressed-json", "N4?").contains("not valid base64"));
    assert!(error("---\nexcalidraw-plugin: raw\n---\n", Format::Excalidraw).contains("no heading \"Drawing\""));

    let mut limits = Limits::default();
    limits.expanded_bytes = 1 << 20;
    let bomb = note("", "compressed-json", &compressed(&" ".repeat(1 << 20)));
    let refusal = read_bytes_within(bomb.as_bytes(), Format::Excalidraw, limits).unwrap_err();
    assert_eq!((bomb.len() < 4000, refusal.kind), (true, ReadErrorKind::ExpansionLimit));
}

#[test]
fn what_leaves_no_mark_is_hidden_unless_its_text_shows() {
    let clear = |id: &str, x: u32| {
        json!({"id": id, "type": "rectangle", "x": x, "width": 50, "height": 50,
        "strokeColor": "transparent", "backgroundColor": "transparent"})
    };
    let page = page(
        &scene(json!([
            clear("a", 0),
            clear("b", 100),
            {"id": "t", "type": "text", "containerId": "b", "text": "Seen"},
            {"id": "i", "type": "image", "x": 200, "width": 50, "height": 50, "strokeColor": "transparent"},
            {"id": "e", "type": "arrow", "opacity": 0, "points": [[0, 0], [9, 9]],
             "startBinding": {"elementId": "b"}, "endBinding": {"elementId": "i"}},
        ])),
        Format::Excalidraw,
    );
    assert_eq!(["a", "b", "i"].map(|id| prop(&page, id, "hidden") == "1"), [true, false, false]);
    assert_eq!(edge_props(&page, "hidden"), ["1"]);
}
