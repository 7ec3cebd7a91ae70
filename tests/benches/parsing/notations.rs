//! Large diagrams for the built-in grammars, in shapes that the random generators do not reach.

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use vgram_tests::diagrams::process::Process;
use vgram_tests::diagrams::{Diagram, Layout};

use crate::pictures;

pub type Draw = fn(usize, &mut ChaCha8Rng) -> String;

/// Each case has a built-in grammar, what the picture is, and how to draw it at a size.
pub const CASES: [(&str, &str, Draw); 17] = [
    ("shapes", "a long sequence", |size, random| pictures::structured_flowchart(Layout::Sequence, size, random)),
    ("flowchart", "a run of loops", |size, random| loops(FLOWCHART, size, random)),
    ("flowchart", "connectors with one letter", connectors),
    ("structured_flowchart", "a long sequence", |size, random| {
        pictures::structured_flowchart(Layout::Sequence, size, random)
    }),
    ("structured_flowchart", "a run of loops", |size, random| loops(FLOWCHART, size, random)),
    ("structured_flowchart", "one wide choice", |size, random| wide(FLOWCHART, size, random)),
    ("structured_flowchart", "a deep nest", |size, random| pictures::structured_flowchart(Layout::Deep, size, random)),
    ("process", "a run of loops", |size, random| loops(PROCESS, size, random)),
    ("process", "one wide gateway", |size, random| wide(PROCESS, size, random)),
    ("process", "a mixed nest", |size, random| Process::generate(Layout::Random, size, random).diagram.to_json(random)),
    ("process", "parallel ways that may terminate", terminating),
    ("state_machine", "a row of states", |size, random| pictures::hierarchy(size, |state| state - 1, false, random)),
    ("state_machine", "nested states", |size, random| pictures::hierarchy(size, |state| state - 1, true, random)),
    ("er", "one entity's relationships", |size, random| marked("entity", |_| 0, ["one", "many"], size, random)),
    ("class_diagram", "a line of heirs", |size, random| {
        marked("box", |class| class - 1, ["triangle", "none"], size, random)
    }),
    ("tree", "one node's children", |size, random| pictures::hierarchy(size, |_| 0, false, random)),
    ("tree", "a binary tree", |size, random| pictures::hierarchy(size, |node| (node - 1) / 2, false, random)),
];

/// The kinds of a start, an end, a decision and a step.
type Kinds = [&'static str; 4];
const FLOWCHART: Kinds = ["oval", "oval", "diamond", "box"];
const PROCESS: Kinds = ["startEvent", "endEvent", "exclusiveGateway", "task"];

fn edge(from: usize, to: usize, label: &str) -> Value {
    json!({"from": Diagram::name(from), "to": Diagram::name(to), "label": label})
}

fn shuffled<'k>(
    kinds: impl Iterator<Item = &'k str>,
    edges: impl Iterator<Item = Value>,
    random: &mut ChaCha8Rng,
) -> String {
    let object =
        |(node, kind): (usize, &str)| json!({"id": Diagram::name(node), "kind": kind, "text": Diagram::name(node)});
    let (mut objects, mut edges) = (Vec::from_iter(kinds.enumerate().map(object)), Vec::from_iter(edges));
    objects.shuffle(random);
    edges.shuffle(random);
    json!({"objects": objects, "edges": edges}).to_string()
}

fn loops([start, end, decision, step]: Kinds, size: usize, random: &mut ChaCha8Rng) -> String {
    let kinds = [start].into_iter().chain([decision, step].into_iter().cycle().take(size - 2)).chain([end]);
    let laps = (1..size - 1)
        .step_by(2)
        .flat_map(|test| [edge(test, test + 1, "yes"), edge(test + 1, test, ""), edge(test, test + 2, "no")]);
    shuffled(kinds, laps.chain([edge(0, 1, "")]), random)
}

fn wide([start, end, decision, step]: Kinds, size: usize, random: &mut ChaCha8Rng) -> String {
    let kinds = [start, decision, if step == "task" { decision } else { step }, end]
        .into_iter()
        .chain([step].into_iter().cycle());
    let ways = (4..size).flat_map(|way| [edge(1, way, &way.to_string()), edge(way, 2, "")]);
    shuffled(kinds.take(size), ways.chain([edge(0, 1, ""), edge(2, 3, "")]), random)
}

/// The flow breaks off at half of the connectors, and goes on at the other half.
fn connectors(size: usize, random: &mut ChaCha8Rng) -> String {
    let object = |node: usize| {
        let text: &str = ["Start", "End"].get(node).unwrap_or(&"A");
        json!({"id": Diagram::name(node), "kind": "oval", "text": text})
    };
    let mut objects: Vec<Value> = (0..size).map(object).collect();
    objects.shuffle(random);
    let edges: Vec<Value> = (2..size).step_by(2).flat_map(|node| [edge(0, node, ""), edge(node + 1, 1, "")]).collect();
    json!({"objects": objects, "edges": edges}).to_string()
}

/// No block is closed, so the token game must be played in each.
fn terminating(size: usize, random: &mut ChaCha8Rng) -> String {
    const BLOCK: [&str; 5] = ["parallelGateway", "task", "exclusiveGateway", "endEvent", "parallelGateway"];
    const FLOWS: [[usize; 2]; 6] = [[0, 1], [0, 2], [2, 3], [1, 4], [2, 4], [4, 5]];

    let last: usize = 1 + (size - 2) / BLOCK.len() * BLOCK.len();
    let object = |node: usize| {
        let kind: &str = match node {
            0 => "startEvent",
            _ if node == last => "endEvent",
            _ => BLOCK[(node - 1) % BLOCK.len()],
        };
        json!({"id": Diagram::name(node), "kind": kind, "event": (kind == "endEvent").then_some("terminate")})
    };
    let mut objects: Vec<Value> = (0..=last).map(object).collect();
    objects.shuffle(random);
    let flows =
        (1..last).step_by(BLOCK.len()).flat_map(|first| FLOWS.map(|[from, to]| edge(first + from, first + to, "")));
    json!({"objects": objects, "edges": Vec::from_iter(flows.chain([edge(0, 1, "")]))}).to_string()
}

/// Objects that each have an edge from an earlier one, with markers at its tail and its head.
fn marked(
    kind: &str,
    earlier: fn(usize) -> usize,
    [tail, head]: [&str; 2],
    size: usize,
    random: &mut ChaCha8Rng,
) -> String {
    let line = |node: usize| json!({"from": Diagram::name(earlier(node)), "to": Diagram::name(node), "tail": tail, "head": head});
    shuffled((0..size).map(|_| kind), (1..size).map(line), random)
}
