use roxmltree::{Document, Node};
use serde_json::json;

use crate::{AWKWARD, BRANCH, FLOWCHART, awkward_picture, parse_with, run};

const SVG: [&str; 2] = ["--format", "svg"];

pub fn with_classes<'a>(document: &'a Document<'_>, classes: &str) -> Vec<Node<'a, 'a>> {
    let has = |node: &Node, class: &str| node.attribute("class").is_some_and(|own| own.split(' ').any(|c| c == class));
    document.descendants().filter(|node| classes.split(' ').all(|class| has(node, class))).collect()
}

fn attributes<'a>(document: &'a Document<'_>, classes: &str, name: &str) -> Vec<&'a str> {
    with_classes(document, classes).iter().filter_map(|node| node.attribute(name)).collect()
}

pub fn texts<'a>(document: &'a Document<'_>, classes: &str, tag: &str) -> Vec<&'a str> {
    let parts = with_classes(document, classes).into_iter().flat_map(|node| node.descendants());
    parts.filter(|part| part.has_tag_name(tag)).filter_map(|part| part.text()).collect()
}

/// The left, top, right and bottom of each one's rectangle.
fn boxes(document: &Document<'_>, classes: &str) -> Vec<[f64; 4]> {
    let parts = with_classes(document, classes).into_iter().flat_map(|node| node.children());
    let sides = |rect: Node| {
        let [x, y, w, h] =
            ["x", "y", "width", "height"].map(|name| rect.attribute(name).unwrap().parse::<f64>().unwrap());
        [x, y, x + w, y + h]
    };
    parts.filter(|part| part.has_tag_name("rect")).map(sides).collect()
}

pub fn encloses(outer: [f64; 4], inner: [f64; 4]) -> bool {
    (0..2).all(|axis| outer[axis] + 2.0 < inner[axis] && inner[axis + 2] + 2.0 < outer[axis + 2])
}

pub fn picture(input: &str) -> String {
    run(&["picture", "-", "--format", "svg"], input, 0)
}

#[test]
fn a_derivation_has_nested_outlines_and_links_along_edges() {
    let svg = run(&["parse", FLOWCHART, "-", "--format", "svg"], &format!("digraph {{ {BRANCH} }}"), 0);
    let document = Document::parse(&svg).unwrap();
    assert_eq!(texts(&document, "outline", "text"), ["Flowchart", "Block", "Block"]);
    assert_eq!(attributes(&document, "outline", "data-node"), ["0", "2", "4"]);
    assert!(boxes(&document, "outline").windows(2).all(|pair| encloses(pair[0], pair[1])));
    assert_eq!(attributes(&document, "object", "data-object"), ["a", "d", "r", "c", "z"]);
    assert_eq!(attributes(&document, "object", "data-node"), ["1", "3", "5", "6", "7"]);
    // The `no` edge is only checked.
    assert_eq!(attributes(&document, "link", "data-edge"), ["0", "1", "3", "4"]);
    assert_eq!(attributes(&document, "link", "data-node"), ["0", "2", "2", "0"]);
    assert!(document.descendants().all(|node| !node.has_attribute("style") && !node.has_tag_name("style")));
}

#[test]
fn unit_chains_share_an_outline_and_neighbours_move_apart() {
    let svg = parse_with(r#"S -> A A; A -> B; B -> "x" "y";"#, "x y x y", &SVG);
    let document = Document::parse(&svg).unwrap();
    assert_eq!(texts(&document, "outline", "title"), ["S", "A › B", "A › B"]);
    assert_eq!(texts(&document, "link", "text"), ["right"; 3]);
    let (outlines, objects) = (boxes(&document, "outline"), boxes(&document, "object"));
    assert!(outlines[1][2] < outlines[2][0]);
    assert!(objects.iter().enumerate().all(|(index, &object)| encloses(outlines[1 + index / 2], object)));
    assert!(objects.iter().all(|object| object[1] == objects[0][1]));
}

#[test]
fn a_rejection_is_marked() {
    let input = format!("digraph {{ {BRANCH}; z -> r [label=goto] }}");
    let svg = run(&["parse", FLOWCHART, "-", "--format", "svg"], &input, 1);
    let document = Document::parse(&svg).unwrap();
    assert_eq!(attributes(&document, "edge faulty", "data-edge"), ["5"]);
    let text = run(&["parse", FLOWCHART, "-"], &input, 1);
    assert_eq!(texts(&document, "message", "text").join(" "), text.lines().nth(1).unwrap().trim());

    let svg =
        run(&["parse", FLOWCHART, "-", "--format", "svg"], &format!("digraph {{ {BRANCH}; s [shape=rectangle] }}"), 1);
    let document = Document::parse(&svg).unwrap();
    assert_eq!(attributes(&document, "object faulty", "data-object"), ["s"]);
    assert_eq!(attributes(&document, "object parsed", "data-object"), ["a", "d", "r", "c", "z"]);
}

#[test]
fn several_pictures_and_trees_make_one_document() {
    let svg = run(&["picture", "-", "missing.dot", "--format", "svg"], "digraph { a } digraph { } digraph { b }", 2);
    assert_eq!(with_classes(&Document::parse(&svg).unwrap(), "picture").len(), 3);
    let svg = parse_with(r#"S -> S S | "x";"#, "x x x", &["--format", "svg", "--max-trees", "5"]);
    assert_eq!(with_classes(&Document::parse(&svg).unwrap(), "picture").len(), 2);
}

#[test]
fn text_stays_text() {
    let svg = picture(&awkward_picture());
    let document = Document::parse(&svg).unwrap();
    assert_eq!(attributes(&document, "object", "data-object"), [AWKWARD, "b"]);
    assert_eq!(texts(&document, "label", "text"), [AWKWARD, r"\u{1b}\u{fffe}", AWKWARD]);
}

#[test]
fn symbols_and_shapes_look_like_their_kinds() {
    let kinds = ["rhombus", "startEvent", r"\sqrt", "-", r"\alpha", r"\sin"];
    let objects = kinds.map(|kind| json!({"kind": kind, "x": 0, "y": 0, "w": 4, "h": 1}));
    let svg = picture(&json!({"objects": objects}).to_string());
    let document = Document::parse(&svg).unwrap();
    let shapes: Vec<&str> = with_classes(&document, "shape").iter().map(|shape| shape.tag_name().name()).collect();
    assert_eq!(shapes[..2], ["polygon", "ellipse"]);
    assert_eq!(with_classes(&document, "stroke").len(), 2);
    assert_eq!(texts(&document, "label", "text"), ["α", "sin"]);
}

#[test]
fn the_scale_of_coordinates_does_not_matter() {
    let drawn = |unit: f64| {
        let objects =
            [-1.0, 0.5].map(|x| json!({"kind": "box", "x": x * unit, "y": 0, "w": unit / 2.0, "h": unit / 4.0}));
        picture(&json!({"objects": objects}).to_string())
    };
    assert_eq!(boxes(&Document::parse(&drawn(1.0)).unwrap(), "object")[1], [360.0, 0.0, 480.0, 60.0]);
    for unit in [1e-300, 1e308] {
        assert_eq!(drawn(unit), drawn(1.0));
    }
}

#[test]
fn a_deep_tree_is_laid_out_with_one_outline_for_its_list() {
    const LENGTH: usize = 20_000;

    let edges: String = (1..LENGTH).map(|node| format!("{node} -> {};", node + 1)).collect();
    let input = format!("digraph {{ node [shape=box]; {edges} }}");
    let derived = parse_with(r#"relation next = edge ""; L -> L <next> "box" | "box";"#, &input, &SVG);
    for (svg, outlines) in [(picture(&input), 0), (derived, 2)] {
        let document = Document::parse(&svg).unwrap();
        let objects = boxes(&document, "object");
        assert_eq!((objects.len(), with_classes(&document, "outline").len()), (LENGTH, outlines));
        assert!(objects.windows(2).all(|pair| pair[0][3] < pair[1][1]));
    }
}

#[test]
fn an_edge_follows_its_route_and_shows_its_markers() {
    let objects = [[0, 0], [300, 200]].map(|[x, y]| json!({"kind": "box", "x": x, "y": y, "w": 120, "h": 60}));
    let edge = json!({"from": 1, "to": 2, "points": [[120, 30], [360, 30], [360, 200]],
        "head": "triangle", "tail": "diamond", "line": "dashed", "to_label": crate::AWKWARD});
    let input = json!({"objects": objects, "edges": [edge]}).to_string();
    let svg = picture(&input);
    let document = Document::parse(&svg).unwrap();
    let line = with_classes(&document, "line")[0];
    assert_eq!(
        (line.attribute("d"), line.has_attribute("stroke-dasharray")),
        (Some("M120.0,30.0 L360.0,30.0 360.0,200.0"), true)
    );
    assert!(with_classes(&document, "mark")[0].attribute("points").unwrap().starts_with("360.0,200.0"));
    assert!(with_classes(&document, "head")[0].attribute("points").unwrap().starts_with("120.0,30.0"));
    assert!(texts(&document, "label", "text").contains(&crate::AWKWARD));
    let dot = crate::run(&["picture", "-", "--format", "dot"], &input, 0);
    assert!(dot.contains("dir=both, arrowtail=diamond, arrowhead=empty") && dot.contains("style=dashed"), "{dot}");
}

#[test]
fn the_members_of_a_set_lie_as_their_edges_say_and_a_link_shares_its_edge() {
    let chart = "flowchart TD\n End\n Start --> Wash --> Dry --> End";
    for grammar in ["std:flowchart", "std:structured_flowchart"] {
        let svg = run(&["parse", grammar, "-", "--format", "svg"], chart, 0);
        let document = Document::parse(&svg).unwrap();
        let [end, start, wash, dry] = <[_; 4]>::try_from(boxes(&document, "object")).unwrap().map(|sides| sides[1]);
        assert!(start < wash && wash < dry && dry < end, "{grammar}");
        assert_eq!(with_classes(&document, "line").len(), 3, "{grammar}");
    }
}
