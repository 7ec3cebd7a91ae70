//! What a file says beyond shapes and arrows: containers, direction, members and hidden shapes.

use roxmltree::{Document, Node};
use serde_json::json;

use crate::run;
use crate::svg::{encloses, picture, texts, with_classes};

const SUBGRAPHS: &str = include_str!("../../faults/editor/sub.md");

fn object<'a>(document: &'a Document<'_>, id: &str) -> Node<'a, 'a> {
    document.descendants().find(|node| node.attribute("data-object") == Some(id)).unwrap()
}

fn number(node: Node, name: &str) -> f64 {
    node.attribute(name).unwrap().parse().unwrap()
}

fn frame(part: Node) -> [f64; 4] {
    let rect = part.children().find(|child| child.has_tag_name("rect")).unwrap();
    let [x, y, w, h] = ["x", "y", "width", "height"].map(|name| number(rect, name));
    [x, y, x + w, y + h]
}

/// The box of a line of small text, from an estimate of its width.
fn text_box(text: Node) -> [f64; 4] {
    let half = 2.5 * text.text().unwrap().chars().count() as f64;
    [number(text, "x") - half, number(text, "y") - 7.0, number(text, "x") + half, number(text, "y")]
}

fn overlap(one: [f64; 4], other: [f64; 4]) -> bool {
    (0..2).all(|axis| one[axis] < other[axis + 2] && other[axis] < one[axis + 2])
}

#[test]
fn a_subgraph_is_drawn_around_its_contents_and_the_chart_runs_its_own_way() {
    for svg in [picture(SUBGRAPHS), run(&["parse", "std:flowchart", "-", "--format", "svg"], SUBGRAPHS, 0)] {
        let document = Document::parse(&svg).unwrap();
        let [start, check, warehouse, pack, delivery, ship] =
            ["A", "B", "Warehouse", "D", "Delivery", "F"].map(|id| frame(object(&document, id)));
        assert!(encloses(warehouse, pack) && encloses(delivery, ship));
        assert!(start[2] < check[0] && check[2] < warehouse[0] && warehouse[2] < delivery[0]);
    }
    let dot = run(&["picture", "-", "--format", "dot"], SUBGRAPHS, 0);
    assert!(dot.contains("rankdir=LR") && dot.matches("subgraph cluster").count() == 2, "{dot}");
}

#[test]
fn states_nest_with_and_without_a_tree() {
    let states = "stateDiagram-v2\n[*] --> A\nstate A {\n[*] --> B\nstate B {\n[*] --> C\n}\n}\nA --> D\n";
    for svg in [picture(states), run(&["parse", "std:state_machine", "-", "--format", "svg"], states, 0)] {
        let document = Document::parse(&svg).unwrap();
        let [a, b, c, d] = ["A", "B", "C", "D"].map(|id| frame(object(&document, id)));
        assert!(encloses(a, b) && encloses(b, c) && !overlap(a, d));
    }
}

#[test]
fn a_cluster_has_its_title_and_each_rankdir_is_kept() {
    for (direction, axis, sign) in [("TB", 1, 1.0), ("BT", 1, -1.0), ("LR", 0, 1.0), ("RL", 0, -1.0)] {
        let graph = format!(
            "digraph {{ rankdir={direction}; node [shape=box]; subgraph cluster_1 {{ label=<<b>Shop</b>>; a }} a -> b }}"
        );
        let svg = picture(&graph);
        let document = Document::parse(&svg).unwrap();
        let [a, b] = ["a", "b"].map(|id| frame(object(&document, id)));
        let cluster = frame(with_classes(&document, "cluster")[0]);
        assert!(sign * (b[axis] - a[axis]) > 30.0 && encloses(cluster, a) && !overlap(cluster, b), "{direction}");
        assert_eq!(texts(&document, "cluster", "text"), ["Shop"]);
    }
}

#[test]
fn parents_in_a_circle_or_nested_very_deep_are_still_drawn() {
    let chain = (0..3000).map(|id| json!({"id": id, "kind": "box", "parent": ((id + 1) % 2000).to_string()}));
    let svg = picture(&json!({"objects": chain.collect::<Vec<_>>()}).to_string());
    assert_eq!(with_classes(&Document::parse(&svg).unwrap(), "object").len(), 3000);
}

#[test]
fn members_are_shown_and_markup_is_not() {
    let cases = [
        (include_str!("../../faults/editor/er.md"), &["Team", "text code PK", "text name"][..]),
        ("classDiagram\nclass A {\n<<interface>>\n+int x\n+go()\n}\n", &["«interface»", "A", "+int x", "+go()"]),
        (r#"digraph { a [shape=record, label="{<p> left|x \| y|{|z}}"] }"#, &["left", "x | y", "z"]),
        ("digraph { a [label=<<table><tr><td>A &amp; B</td></tr><tr><td>c</td></tr></table>>] }", &["A & B", "c"]),
        (r#"digraph { a [label="<b>{x|y}"] }"#, &["<b>{x|y}"]),
    ];
    for (input, lines) in cases {
        let svg = picture(input);
        assert_eq!(&texts(&Document::parse(&svg).unwrap(), "label", "text")[..lines.len()], lines);
    }
}

#[test]
fn a_hidden_shape_covers_nothing() {
    let objects = json!([{"kind": "box", "text": "seen", "x": 0, "y": 0, "w": 120, "h": 60},
        {"kind": "box", "text": "cover", "x": -500, "y": -500, "w": 2000, "h": 2000, "hidden": "1"}]);
    let svg = picture(&json!({"objects": objects}).to_string());
    let document = Document::parse(&svg).unwrap();
    assert_eq!(object(&document, "2").attribute("opacity"), Some("0"));
    assert_eq!(texts(&document, "label", "text"), ["seen"]);
    assert!(number(document.root_element(), "height") < 250.0 && svg.contains("1 hidden shape"));
}

#[test]
fn labels_keep_off_shapes_and_off_each_other() {
    for direction in ["TD", "LR"] {
        let arrows = (0..5).map(|index| format!("A -->|a long answer, number {index}| B{}\n", index / 2));
        let svg = picture(&format!("flowchart {direction}\n{}", arrows.collect::<String>()));
        let document = Document::parse(&svg).unwrap();
        let lines = with_classes(&document, "edge").into_iter().flat_map(|edge| edge.children());
        let mut boxes: Vec<_> = lines.filter(|part| part.has_tag_name("text")).map(text_box).collect();
        assert_eq!(boxes.len(), 10);
        boxes.extend(with_classes(&document, "object").into_iter().map(frame));
        for (index, &one) in boxes.iter().enumerate() {
            assert!(boxes[..index].iter().all(|&other| !overlap(one, other)), "{svg}");
        }
    }
}
