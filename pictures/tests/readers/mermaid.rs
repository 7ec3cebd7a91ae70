//! How Mermaid is found in files and becomes a picture. `tests/mermaid` compares each form of its syntax with Mermaid.

use std::path::Path;

use serde_json::json;
use vgram_pictures::{Format, Limits, ReadErrorKind, read_bytes_within, read_str};

use crate::{edge_props, edges, error, outline, page, prop};

fn fence(text: &str) -> String {
    format!("```mermaid\n{text}\n```\n")
}

#[test]
fn a_flowchart_has_plain_kinds_texts_and_parents() {
    let page = page(
        "flowchart TD\nsubgraph s [Box]\n a([\"x<br>y #amp; z\"]) -.->|go| b@{shape: decision}\nend\n b <==> c@{shape: document} --- d[\"`**e** f`\"] ~~~ s",
        Format::Mermaid,
    );
    let objects = ["a:stadium:x\ny & z", "b:diamond:b", "c:doc:c", "d:rectangle:e f", "s:subgraph:Box"];
    assert_eq!(outline(&page.picture), [&objects[..], &["a>b:go", "b-c:", "c-d:", "d-s:"]].concat());
    assert_eq!(
        (prop(&page, "b", "parent"), edge_props(&page, "line")),
        (json!("s"), ["dotted", "thick", "solid", ""].map(String::from).into())
    );
    assert_eq!(edge_props(&page, "hidden"), ["", "", "", "1"]);
}

#[test]
fn a_relation_of_classes_points_at_its_marker() {
    let page =
        page("classDiagram\nAnimal \"1\" <|-- \"*\" Dog : is\nDog : +int age\nDog : +bark() bool", Format::Mermaid);
    assert_eq!(edges(&page), ["Dog>Animal:is"]);
    assert_eq!(["head", "from_label", "to_label"].map(|name| edge_props(&page, name).concat()), ["triangle", "*", "1"]);
    assert_eq!(prop(&page, "Dog", "members"), json!(["+int age", "+bark() : bool"]));
}

#[test]
fn any_blank_parts_the_words_of_an_er_diagram() {
    let page = page("erDiagram\nA { int\u{a0}id }\nA ||--o{\u{3000}B : \"is\u{a0}in\"", Format::Mermaid);
    assert_eq!((edges(&page), &prop(&page, "A", "columns")[0]["name"]), (vec!["A-B:is in".to_owned()], &json!("id")));
}

#[test]
fn an_entity_has_columns_and_each_end_its_cardinality() {
    let page = page("erDiagram\nA ||..o{ B : has\nA { int id PK \"key\" }", Format::Mermaid);
    assert_eq!(
        ["tail", "head", "line"].map(|name| edge_props(&page, name).concat()),
        ["one", "zero_or_many", "dashed"]
    );
    assert_eq!(prop(&page, "A", "columns"), json!([{"name": "id", "type": "int", "keys": ["PK"], "comment": "key"}]));
}

#[test]
fn regions_have_the_same_ids_every_time() {
    let page = page("stateDiagram-v2\nstate S {\n a\n --\n [*] --> b\n}", Format::Mermaid);
    assert_eq!([prop(&page, "a", "parent"), prop(&page, "b", "parent")], ["divider-id-1", "last-region-1"]);
    assert_eq!(edges(&page), ["last-region-1_start>b:"]);
}

#[test]
fn only_real_fences_are_diagrams() {
    let chart = |name: &str| fence(&format!("graph LR\n{name}"));
    let text = [
        chart("one"),
        format!("````markdown\n{}````\n<!--\n{}-->\nSee ```mermaid``` fences.\n", chart("example"), chart("comment")),
        "<Tabs>\n      ~~~ Mermaid title=\"t\"\n      graph LR\n      two\n      ~~~\n</Tabs>\n".to_owned(),
        "1. ```mermaid\n   graph LR\n   three\n   ```\n> ```{mermaid}\n> graph LR\n> four\n\n```mermaid\ngraph LR\nfive".to_owned(),
    ];
    let pages = read_str(&text.concat(), Format::Mermaid).unwrap();
    let ids: Vec<String> =
        pages.iter().flat_map(|page| page.picture.objects().map(|it| it.id().into_owned())).collect();
    assert_eq!(ids, ["one", "two", "three", "four", "five"]);
}

#[test]
fn a_bad_fence_does_not_hide_the_others() {
    let text = [
        fence("graph LR\na"),
        fence("graph LR\nb[oops"),
        fence("pie\n\"x\": 1"),
        fence("flowchat"),
        fence("graph LR\nc"),
    ]
    .concat();
    let pages = read_str(&text, Format::Mermaid).unwrap();
    let lines: Vec<Option<usize>> = pages.iter().map(|page| Some(page.error.as_ref()?.position?.line)).collect();
    assert_eq!(lines, [None, Some(7), Some(14), None]);
    assert_eq!(pages[0].notes, ["line 9: a diagram of the kind \"pie\" is passed over"]);
    assert_eq!(outline(&pages[3].picture), ["c:rectangle:c"]);
}

#[test]
fn a_file_with_nothing_to_read_says_why() {
    assert!(
        error("graph LR\n  a --> b[x", Format::Mermaid).starts_with("line 2, column 10: this is not valid Mermaid")
    );
    assert!(error("# Only words", Format::Mermaid).contains("no `mermaid` fence"));
    assert!(error(&fence(""), Format::Mermaid).contains("this diagram is empty"));
    assert_eq!(read_str("sequenceDiagram\na->>b: hi", Format::Mermaid).unwrap_err().kind, ReadErrorKind::OtherKinds);
}

#[test]
fn an_indented_diagram_keeps_its_front_matter() {
    assert_eq!(page("\n    ---\n    title: T\n    ---\n    graph LR\n    a\n", Format::Mermaid).name.unwrap(), "T");
}

#[test]
fn edges_that_multiply_are_limited() {
    let row = |name: &str| (0..200).map(|index| format!("{name}{index}")).collect::<Vec<_>>().join(" & ");
    let text = format!("graph LR\n{} --> {}", row("a"), row("b"));
    let mut limits = Limits::default();
    limits.expanded_bytes = 4 << 20;
    assert_eq!(
        read_bytes_within(text.as_bytes(), Format::Mermaid, limits).unwrap_err().kind,
        ReadErrorKind::ExpansionLimit
    );
    assert_eq!(page(&text, Format::Mermaid).picture.edges().len(), 40_000);
    let long = format!("erDiagram\n{}", "A ||--|| B : has\n".repeat(40_000));
    assert_eq!(read_str(&long, Format::Mermaid).unwrap_err().kind, ReadErrorKind::CountLimit);
}

#[test]
fn it_is_told_by_its_name_or_its_first_line() {
    assert_eq!(["a.MD", "a.mmd", "a.mdx"].map(|name| Format::from_path(Path::new(name))), [Some(Format::Mermaid); 3]);
    for text in ["graph TD;a-->b", "%% c\nflowchart LR\na", "erDiagram\nA", &fence("pie")] {
        assert_eq!(Format::from_content(text.as_bytes()), Format::Mermaid, "{text}");
    }
    assert_eq!(
        ["graph TD {}", "graph of words"].map(|text| Format::from_content(text.as_bytes())),
        [Format::Dot, Format::Text]
    );
}
