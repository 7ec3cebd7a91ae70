use vgram_pictures::{EdgeId, read_str};
use vgram_render::schema::picture::Bounds;

use super::*;

fn add(from: &str, to: &str, label: &str) -> Edit {
    Edit::AddEdge { from: from.into(), to: to.into(), label: label.into(), undirected: false }
}

fn remove(from: &str, to: &str, label: &str) -> Edit {
    Edit::RemoveEdge { from: from.into(), to: to.into(), label: label.into() }
}

fn rekind(object: &str, kind: &str) -> Edit {
    Edit::ChangeKind { object: object.into(), kind: kind.into() }
}

fn erase(object: &str) -> Edit {
    Edit::RemoveObject { object: object.into() }
}

fn put(kind: &str, x: f64, y: f64) -> Edit {
    Edit::AddObject { object: "new1".into(), kind: kind.into(), bounds: Some(Bounds { x, y, w: 1.0, h: 1.0 }) }
}

/// Changes the last page.
fn rewritten(format: Format, text: &str, edits: &[Edit]) -> Option<String> {
    let pages = read_str(text, format).unwrap();
    let page = pages.len() - 1;
    let budget = &Budget::default();
    let draft =
        drafts(Target { text, format, page, picture: &pages[page].picture, budget }, edits).into_iter().next()?;
    let mut result = text.to_owned();
    draft.edits(text).iter().rev().for_each(|(span, new)| result.replace_range(span.range(), new));
    Some(result)
}

#[track_caller]
fn check(format: Format, [head, foot]: [&str; 2], cases: &[(&str, &[Edit], &str)]) {
    for (before, edits, after) in cases {
        for line_break in ["\n", "\r\n"] {
            let [before, after] = [before, after].map(|body| [head, body, foot].concat().replace('\n', line_break));
            assert_eq!(rewritten(format, &before, edits), Some(after), "{before}");
        }
    }
}

#[test]
fn mermaid_keeps_its_shapes_styles_and_comments() {
    check(
        Format::Mermaid,
        ["flowchart TD\n  ", "\n"],
        &[
            ("a --> b\n  %% why\n  b --> c", &[add("a", "c", "No")], "a --> b\n  a -->|No| c\n  %% why\n  b --> c"),
            ("a --> b;\n  b --> c;", &[add("c", "a", "x|y")], "a --> b;\n  b --> c;\n  c -->|\"x|y\"| a;"),
            ("a --> b\n  b --> a\n  a --> c", &[remove("b", "a", "")], "a --> b\n  a --> c"),
            ("a --> b[B] --> c{C}", &[remove("b", "c", "")], "a --> b[B]\n  c{C}"),
            ("a --> b --> c --> d", &[remove("b", "c", "")], "a --> b\n  c --> d"),
            ("a --> b & c[C] & d", &[remove("a", "c", "")], "a --> b & d\n  c[C]"),
            ("a[A] -. go .-> b(B)", &[remove("a", "b", "go"), add("b", "a", "go")], "b(B) -. go .-> a[A]"),
            ("a ==>|go| b[B]\n  c", &[remove("a", "b", "go"), add("a", "c", "go")], "a ==>|go| c\n  b[B]\n  c"),
            ("a -- Yes --> b --> c", &[remove("a", "b", "Yes"), add("a", "b", "No")], "a -- No --> b --> c"),
            ("a --> b[\"f(x)\"]:::hot", &[rekind("b", "diamond")], "a --> b{\"f(x)\"}:::hot"),
            ("a --> b", &[put("stadium", 0.0, 0.0), add("b", "new1", "")], "a --> b\n  b --> new1([new1])"),
            (
                "a --> b\n  b --> a\n  a --> c\n  linkStyle 1 color:red\n  linkStyle 0,2 color:blue",
                &[remove("b", "a", "")],
                "a --> b\n  a --> c\n  linkStyle 0,1 color:blue",
            ),
            (
                "a --> b\n  b --> c\n  linkStyle 1 color:red",
                &[add("a", "c", "")],
                "a --> b\n  a --> c\n  b --> c\n  linkStyle 2 color:red",
            ),
            ("a --> b", &[rekind("b", "stadium")], "a --> b([b])"),
            ("a --> b --> c\n  a --> c\n  style b fill:red", &[erase("b")], "a --> c"),
            (
                "subgraph s\n    a\n  end\n  subgraph t\n    b\n  end",
                &[add("a", "b", "")],
                "subgraph s\n    a\n  end\n  subgraph t\n    b\n  end\n  a --> b",
            ),
        ],
    );
    check(
        Format::Mermaid,
        ["stateDiagram-v2\n  ", "\n"],
        &[
            (
                "[*] --> A\n  A --> B : go\n  A --> C : go",
                &[remove("A", "C", "go"), add("A", "C", "stop")],
                "[*] --> A\n  A --> B : go\n  A --> C : stop",
            ),
            ("A --> B", &[put("initial", 0.0, 0.0), add("new1", "A", "")], "A --> B\n  [*] --> A"),
            (
                "A --> B\n  B --> A\n  note right of A : waits",
                &[remove("B", "A", "")],
                "A --> B\n  note right of A : waits",
            ),
            ("A --> B : go\n  A --> C : go", &[remove("A", "C", "go")], "A --> B : go\n  C"),
        ],
    );
    check(
        Format::Mermaid,
        ["classDiagram\n  ", "\n"],
        &[
            ("A <|-- B\n  B <|-- A", &[remove("A", "B", "")], "A <|-- B"),
            ("A \"1\" <-- \"4\" B", &[remove("B", "A", ""), add("A", "B", "")], "B \"4\" <-- \"1\" A"),
            ("A <|-- B", &[remove("B", "A", ""), add("A", "B", "")], "B <|-- A"),
        ],
    );
}

#[test]
fn only_the_right_fence_changes_and_keeps_its_margin() {
    let before = "```mermaid\ngraph LR; a --> b\n```\n\n> ```mermaid\n> graph LR\n>   a --> b\n> ```\n";
    let after = before.replace(">   a --> b\n", ">   a --> b\n>   b --> a\n");
    assert_eq!(rewritten(Format::Mermaid, before, &[add("b", "a", "")]), Some(after));
}

#[test]
fn dot_keeps_its_attributes_defaults_and_comments() {
    check(
        Format::Dot,
        ["graph { x }\ndigraph {\n  ", "\n}\n"],
        &[
            (
                "a -> b; // why\n  c;",
                &[add("a", "c", "two words")],
                "a -> b; // why\n  a -> c [label=\"two words\"];\n  c;",
            ),
            ("a -> b -> c [color=red]", &[remove("a", "b", "")], "a\n  b -> c [color=red]"),
            ("a -> b -> c -> d [label=x]", &[remove("b", "c", "x")], "a -> b [label=x]\n  c -> d [label=x]"),
            ("a -> {b c}; c -> b", &[remove("a", "c", "")], "a -> {b}; c -> b"),
            (
                "a -> b [color=red, label=\"x\"]",
                &[remove("a", "b", "x"), add("a", "b", "y")],
                "a -> b [color=red, label=y]",
            ),
            ("a -> \"b c\" [color=red]", &[remove("a", "b c", ""), add("b c", "a", "")], "\"b c\" -> a [color=red]"),
            ("a [shape=box, color=red]\n  a -> b", &[rekind("a", "diamond")], "a [shape=diamond, color=red]\n  a -> b"),
            ("a -> { b c } -> d", &[erase("b")], "a -> { c } -> d"),
            ("a, b [kind=task]", &[rekind("b", "gate")], "a, b [kind=task]\n  b [kind=gate]"),
            ("a; b [shape=box]\n  a -> b\n  a -> c", &[erase("b")], "a;\n  a -> c"),
        ],
    );
}

#[test]
fn json_keeps_its_layout() {
    let objects = r#""objects": [{"kind": "a"}, {"kind": "b"}, {"kind": "c"}]"#;
    let with_edges = |edges: &str| format!("{objects},\n \"edges\": [\n  {edges}\n ]");
    let edge = r#"{"from": 1, "to": 3, "colour": "red"}"#;
    check(
        Format::Json,
        ["{", "}\n"],
        &[
            (objects, &[rekind("2", "d")], &objects.replace("\"b\"", "\"d\"")),
            (objects, &[add("1", "2", "")], &format!(r#"{objects}, "edges": [{{"from": "1", "to": "2"}}]"#)),
            (
                objects,
                &[put("d", 2.0, 0.5)],
                &objects.replace("]", r#", {"id": "new1", "kind": "d", "x": 2, "y": 0.5, "w": 1, "h": 1}]"#),
            ),
            (
                &with_edges(edge),
                &[add("3", "1", "x")],
                &with_edges(&format!("{edge},\n  {}", r#"{"from": 3, "to": 1, "label": "x"}"#)),
            ),
            (&with_edges(edge), &[remove("1", "3", ""), add("1", "2", "")], &with_edges(&edge.replace('3', "2"))),
            (&with_edges(edge), &[erase("2")], &with_edges(&edge.replace('3', "2")).replace(r#"{"kind": "b"}, "#, "")),
        ],
    );
}

#[test]
fn a_grid_keeps_its_columns_and_a_line_closes_up() {
    check(
        Format::Text,
        ["", "\n"],
        &[
            ("1 + + 2", &[erase("3")], "1 + 2"),
            ("1 2", &[put("+", 1.0, 0.0)], "1 + 2"),
            ("1 +", &[put("2", 4.0, 0.0)], "1 + 2"),
            ("a b c\nd e f", &[erase("2")], "a   c\nd e f"),
            ("a   c\nd e f", &[put("b", 2.0, 0.0)], "a b c\nd e f"),
            ("中  c\nd   f", &[rekind("1", "x")], "x   c\nd   f"),
            ("a a", &[put("a", 2.0, 1.0)], "a a\n  a"),
        ],
    );
}

/// Gives the single changes to the last page that cannot be written, and how many were tried.
fn unwritten(format: Format, text: &str) -> (Vec<String>, usize) {
    let picture = read_str(text, format).unwrap().pop().unwrap().picture;
    let ids = Vec::from_iter(picture.objects().filter(|it| it.kind() != "subgraph").map(|it| it.id().into_owned()));
    let mut changes: Vec<Vec<Edit>> =
        ids.iter().flat_map(|id| [vec![erase(id)], vec![rekind(id, "hexagon")]]).collect();
    for (index, edge) in picture.edges().iter().enumerate().filter(|(_, edge)| !edge.undirected) {
        let [from, to] = [edge.from, edge.to].map(|end| picture.object(end).id());
        let label = picture.label(edge.label);
        let other = &ids[(7 * index + picture.edge_details(EdgeId::new(index)).props().count()) % ids.len()];
        changes.extend([vec![remove(&from, &to, label)], vec![add(&to, other, "new")]]);
        let moved = [add(&to, &from, label), add(&from, other, label), add(other, &to, label), add(&from, &to, "new")];
        changes.extend(moved.map(|new| vec![remove(&from, &to, label), new]));
    }
    let failed = changes.iter().filter(|edits| rewritten(format, text, edits).is_none());
    (failed.map(|edits| serde_json::to_string(edits).unwrap()).collect(), changes.len())
}

#[test]
fn every_single_change_can_be_written() {
    let mermaid = "graph LR; s((s)) --> a & b[/B/] --> c & d\n  subgraph g [G]\n  c -- \"x;y\" --> e>E] -.-> f@{ shape: doc }\n  end\n  f ==>|ok| s --> s";
    let dot = "digraph { node [shape=box]; {a b} -> {c d} -> e:n [label=x]\n subgraph cluster_g { node [shape=oval]; f -> g, h } h -> a -> a }";
    for (format, text) in [(Format::Mermaid, mermaid), (Format::Dot, dot)] {
        let (failed, tried) = unwritten(format, text);
        assert!(failed.is_empty() && tried > 50, "{failed:#?}");
    }
}
