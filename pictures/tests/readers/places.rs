//! Where each object and edge stands in its file.

use base64::Engine;
use vgram_pictures::{EdgeId, Format, read_str};

use crate::drawio::{deflated, file, model};

/// Takes a text in which `◆` marks the place of each object and `◇` that of each edge.
#[track_caller]
fn assert_places(marked: &str, format: Format) {
    for line_end in ["\n", "\r\n", "\r"] {
        let (mut text, mut expected, mut line, mut column) = (String::new(), [Vec::new(), Vec::new()], 1, 1);
        for character in marked.chars() {
            match character {
                '◆' | '◇' => expected[usize::from(character == '◇')].push((text.len(), line, column)),
                '\n' => (text, line, column) = (text + line_end, line + 1, 1),
                _ => (text, column) = (format!("{text}{character}"), column + 1),
            }
        }
        let mut found = [Vec::new(), Vec::new()];
        for page in read_str(&text, format).unwrap() {
            found[0].extend(page.picture.objects().map(|object| object.position()));
            found[1].extend(
                (0..page.picture.edges().len()).map(|edge| page.picture.edge_details(EdgeId::new(edge)).position()),
            );
        }
        let found = found.map(|places| {
            let mut places: Vec<_> = places.into_iter().flatten().map(|at| (at.offset, at.line, at.column)).collect();
            places.sort();
            places
        });
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn text_json_and_dot() {
    assert_places("◆a  ◆bc ◆é ◆d\t◆e ◆f\n\n  ◆漢字 ◆g ◆h", Format::Text);
    assert_places(
        "{\"objects\": [\n ◆{\"kind\": \"é\"}, ◆{\"kind\": \"b\"}],\n\"edges\": [◇{\"from\": 1, \"to\": 2}]}\n{\"objects\": [◆{\"kind\": 1}]}",
        Format::Json,
    );
    assert_places("digraph {\n ◆é; ◆b, ◆c\n é ◇-> b ◇-> ◆\"d\" }", Format::Dot);
}

#[test]
fn xml_formats() {
    assert_places(
        "\n <mxGraphModel><root>\n◆<object id='a'><mxCell vertex='1'/></object>\n ◇<mxCell edge='1' source='a' target='a'/></root></mxGraphModel>",
        Format::Drawio,
    );
    assert_places(
        "<definitions><process>\n◆<task id='é'/> ◇<sequenceFlow sourceRef='é' targetRef='é'/></process></definitions>",
        Format::Bpmn,
    );
    assert_places(
        "<ink>\n ◆<traceGroup><annotation>x</annotation><trace>0 0</trace></traceGroup></ink>",
        Format::Inkml,
    );
    assert_places(
        "<graphml><graph>\n◇<edge source='a' target='a'/>\n◆<node id='a'/></graph></graphml>",
        Format::Graphml,
    );
}

#[test]
fn a_compressed_page_puts_everything_at_its_own_place() {
    let cells = model("<mxCell id='a' vertex='1'/><mxCell edge='1' source='a' target='a'/>");
    let packed = file(&base64::engine::general_purpose::STANDARD.encode(deflated(&cells)));
    assert_places(&packed.replace("<diagram", "\n ◆◇<diagram"), Format::Drawio);
}

#[test]
fn excalidraw() {
    assert_places(
        r#"{"elements": [
  ◆{"id": "a", "type": "ellipse"}, ◇{"type": "arrow", "startBinding": {"elementId": "a"}, "endBinding": {"elementId": "a"}}]}"#,
        Format::Excalidraw,
    );
}

#[test]
fn mermaid_alone_and_in_markdown() {
    assert_places(
        "\n  flowchart TD\n  %% A --> B\n    ◆◇A[é] --> ◆◇B --> ◆C; ◇A --> B\n    ◇A -->|B| B",
        Format::Mermaid,
    );
    assert_places(
        "# é\n\n> ```mermaid\n> stateDiagram-v2\n>   ◆◇[*] --> ◆A\n>   ◇A --> ◆[*]\n> ```\n\n- item\n  ~~~mermaid\n  erDiagram\n    ◆◇A ||--o{ ◆B : has\n    ◇B ||--|| A : is\n  ~~~",
        Format::Mermaid,
    );
    assert_places("---\ntitle: T\n---\nclassDiagram\n  class ◆A\n  ◇A <|-- ◆B\n  ◆◇note for A \"hi\"", Format::Mermaid);
}
