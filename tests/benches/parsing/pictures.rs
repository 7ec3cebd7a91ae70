//! Large pictures, with their objects in shuffled order.

use rand::Rng;
use rand::seq::SliceRandom;
use serde_json::{Value, json};
use vgram_tests::diagrams::flowchart::{Flowchart, nested};
use vgram_tests::diagrams::{Diagram, Layout};

fn shuffled(mut objects: Vec<Value>, random: &mut impl Rng) -> String {
    objects.shuffle(random);
    json!({"objects": objects}).to_string()
}

/// Its objects are named as a diagram's are, from the top.
pub fn staircase(size: usize, random: &mut impl Rng) -> String {
    let object =
        |index: usize| json!({"id": Diagram::name(index), "kind": "a", "x": index.div_ceil(2), "y": index / 2});
    shuffled((0..size).map(object).collect(), random)
}

pub fn nested_flowchart(size: usize, random: &mut impl Rng) -> String {
    nested(size).to_json(random)
}

pub fn structured_flowchart(layout: Layout, size: usize, random: &mut impl Rng) -> String {
    Flowchart::generate(layout, size, 0.0, random).diagram.to_json(random)
}

/// Nodes that each have a parent, but for the first. An edge leads from it, and in a `machine` a prop names it too.
pub fn hierarchy(size: usize, parent: fn(usize) -> usize, machine: bool, random: &mut impl Rng) -> String {
    let object = |node: usize| match node {
        0 => json!({"id": Diagram::name(0), "kind": "point"}),
        _ => {
            json!({"id": Diagram::name(node), "kind": "box", "props": {"parent": (machine && node > 1).then(|| Diagram::name(parent(node)))}})
        }
    };
    let edge = |node: usize| json!({"from": Diagram::name(parent(node)), "to": Diagram::name(node)});
    let (mut objects, edges): (Vec<Value>, Vec<Value>) =
        ((0..size).map(object).collect(), (1..size).map(edge).collect());
    objects.shuffle(random);
    json!({"objects": objects, "edges": edges}).to_string()
}

/// A square with a row of words over rows of numbers.
pub fn grid(size: usize) -> String {
    let side = (size as f64).sqrt().round() as usize;
    format!("{}\n{}", "h ".repeat(side), format!("{}\n", "7 ".repeat(side)).repeat(side - 1))
}

pub fn border(size: usize, random: &mut impl Rng) -> String {
    let segment = |index: usize| json!({"kind": "segment", "props": {"from": format!("p{index}"), "to": format!("p{}", (index + 1) % size), "anchor": index == 0}});
    shuffled((0..size).map(segment).collect(), random)
}

/// Sums and products of at least `size` tokens, with brackets up to eight deep.
pub fn expression(size: usize, random: &mut impl Rng) -> String {
    let (mut tokens, mut depth): (Vec<String>, usize) = (Vec::new(), 0);
    loop {
        while depth < 8 && random.random_bool(0.15) {
            tokens.push("(".to_owned());
            depth += 1;
        }
        tokens.push(random.random_range(0..1000).to_string());
        while depth > 0 && (tokens.len() >= size || random.random_bool(0.2)) {
            tokens.push(")".to_owned());
            depth -= 1;
        }
        if tokens.len() >= size && depth == 0 {
            return tokens.join(" ");
        }
        tokens.push(if random.random_bool(0.5) { "+" } else { "*" }.to_owned());
    }
}

/// A draw.io page in which nothing is attached: each box has an arrow in two pieces to the next, and a loose caption.
pub fn loosely_drawn(shapes: usize) -> String {
    let vertex = |id: String, style: &str, [x, y, w, h]: [usize; 4]| {
        format!(
            "<mxCell id='{id}' value='{id}' style='{style}' vertex='1'><mxGeometry x='{x}' y='{y}' width='{w}' height='{h}'/></mxCell>"
        )
    };
    let line = |id: String, head: &str, [x, from, to]: [usize; 3]| {
        let points =
            format!("<mxPoint x='{x}' y='{from}' as='sourcePoint'/><mxPoint x='{x}' y='{to}' as='targetPoint'/>");
        format!("<mxCell id='{id}' style='endArrow={head}' edge='1'><mxGeometry>{points}</mxGeometry></mxCell>")
    };
    let cells = (0..shapes / 2).flat_map(|index| {
        let (x, y) = (200 * (index / 50), 150 * (index % 50));
        [
            vertex(format!("s{index}"), "", [x, y, 80, 40]),
            vertex(format!("t{index}"), "text", [x + 45, y + 60, 40, 20]),
            line(format!("p{index}"), "none", [x + 40, y + 42, y + 100]),
            line(format!("q{index}"), "classic", [x + 40, y + 100, y + 148]),
        ]
    });
    format!("<mxGraphModel><root>{}</root></mxGraphModel>", cells.collect::<String>())
}
