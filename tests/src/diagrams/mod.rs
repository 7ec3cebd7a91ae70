//! Seeded diagrams of any size for `structured_flowchart.vgram` and `process.vgram`, with what they should say.

pub mod flowchart;
pub mod folded;
pub mod process;

use rand::Rng;
use rand::seq::SliceRandom;
use serde_json::{Value, json};

/// How the statements of a diagram are put together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Plain steps, one after another.
    Sequence,
    /// Small constructs of every kind, one after another.
    MixedSequence,
    /// Each construct holds nearly all the rest, so the depth grows with the size.
    Deep,
    /// Short sequences and constructs of every kind and size.
    Random,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: &'static str,
}

/// Nodes and edges. A node is known by its index.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub kinds: Vec<&'static str>,
    pub edges: Vec<Edge>,
}

impl Diagram {
    /// The id and text of a node. Names sort as the indexes do.
    pub fn name(node: usize) -> String {
        format!("n{node:07}")
    }

    /// One line of the json picture format, with the objects and the edges shuffled.
    pub fn to_json(&self, random: &mut impl Rng) -> String {
        let object = |(node, kind)| json!({"id": Diagram::name(node), "kind": kind, "text": Diagram::name(node)});
        let edge =
            |edge: &Edge| json!({"from": Diagram::name(edge.from), "to": Diagram::name(edge.to), "label": edge.label});
        let mut objects: Vec<Value> = self.kinds.iter().enumerate().map(object).collect();
        let mut edges: Vec<Value> = self.edges.iter().map(edge).collect();
        objects.shuffle(random);
        edges.shuffle(random);
        format!("{}\n", json!({"objects": objects, "edges": edges}))
    }

    /// A node whose kind is set once it is known what begins there.
    fn reserve(&mut self) -> usize {
        self.add("")
    }

    fn add(&mut self, kind: &'static str) -> usize {
        self.kinds.push(kind);
        self.kinds.len() - 1
    }

    fn connect(&mut self, from: usize, to: usize, label: &'static str) {
        self.edges.push(Edge { from, to, label });
    }
}

impl Layout {
    /// How many of a sequence's `size` statements lie in its first item.
    fn first_share(self, size: usize, is_outermost: bool, random: &mut impl Rng) -> usize {
        match self {
            Layout::Sequence => 1,
            Layout::MixedSequence if is_outermost => random.random_range(1..=size.min(6)),
            Layout::Deep if random.random_bool(0.3) => 1,
            Layout::Deep => size - random.random_range(0..size.min(2)),
            _ if random.random_bool(0.3) => size,
            _ => random.random_range(1..=size),
        }
    }

    /// How many of `size` statements, at least 2, go to the first of two parts.
    fn divide(self, size: usize, random: &mut impl Rng) -> usize {
        match self {
            Layout::Deep if random.random() => 1,
            Layout::Deep => size - 1,
            _ => random.random_range(1..size),
        }
    }
}

fn one_of<T: Copy>(choices: &[T], random: &mut impl Rng) -> T {
    choices[random.random_range(0..choices.len())]
}
