//! What DOT's statements mean: nodes and edges, and the subgraphs that scope their defaults.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lexer::Atom;

pub(super) type Attributes<'a> = IndexMap<Cow<'a, str>, Rc<Atom<'a>>, FxBuildHasher>;

/// The index of the graph itself among its subgraphs.
pub(super) const ROOT: usize = 0;

#[derive(Default)]
pub(super) struct Graph<'a> {
    pub name: Option<Cow<'a, str>>,
    pub directed: bool,
    pub strict: bool,
    pub charset: Option<Rc<Atom<'a>>>,
    pub nodes: IndexMap<Cow<'a, str>, Attributes<'a>, FxBuildHasher>,
    pub edges: Vec<Edge<'a>>,
    subgraphs: Vec<Subgraph<'a>>,
    /// By parent and name: naming a subgraph again reopens it.
    named_subgraphs: FxHashMap<(usize, Cow<'a, str>), usize>,
    /// The edges that a later statement can name again: those with a `key`, and all in a strict graph.
    named_edges: FxHashMap<(usize, usize, Option<Cow<'a, str>>), usize>,
}

pub(super) struct Edge<'a> {
    pub tail: usize,
    pub head: usize,
    pub label: Option<Rc<Atom<'a>>>,
}

#[derive(Default)]
struct Subgraph<'a> {
    parent: Option<usize>,
    node_defaults: Attributes<'a>,
    edge_label: Option<Rc<Atom<'a>>>,
    /// With those of the subgraphs inside it. The root's are not kept.
    nodes: BTreeSet<usize>,
}

impl<'a> Graph<'a> {
    pub fn new(name: Option<Cow<'a, str>>, directed: bool, strict: bool) -> Self {
        Graph { name, directed, strict, subgraphs: vec![Subgraph::default()], ..Graph::default() }
    }

    pub fn open_subgraph(&mut self, parent: usize, name: Option<Cow<'a, str>>) -> usize {
        let fresh = self.subgraphs.len();
        let index = name.map_or(fresh, |name| *self.named_subgraphs.entry((parent, name)).or_insert(fresh));
        if index == fresh {
            self.subgraphs.push(Subgraph { parent: Some(parent), ..Subgraph::default() });
        }
        index
    }

    pub fn members(&self, subgraph: usize) -> Vec<usize> {
        self.subgraphs[subgraph].nodes.iter().copied().collect()
    }

    pub fn set_node_defaults(&mut self, scope: usize, attributes: Attributes<'a>) {
        self.subgraphs[scope].node_defaults.extend(attributes);
    }

    pub fn set_edge_defaults(&mut self, scope: usize, attributes: &Attributes<'a>) {
        if let Some(label) = attributes.get("label") {
            self.subgraphs[scope].edge_label = Some(Rc::clone(label));
        }
    }

    /// The node of this name. A new one takes the defaults in force here, and no later ones.
    pub fn mention_node(&mut self, scope: usize, name: Cow<'a, str>) -> usize {
        let node = self.nodes.get_index_of(&name).unwrap_or_else(|| {
            let mut attributes = Attributes::default();
            for (key, value) in self.enclosing(scope).flat_map(|subgraph| &subgraph.node_defaults) {
                attributes.entry(key.clone()).or_insert_with(|| Rc::clone(value));
            }
            self.nodes.insert_full(name, attributes).0
        });
        let mut inner = scope;
        while let Some(parent) = self.subgraphs[inner].parent
            && self.subgraphs[inner].nodes.insert(node)
        {
            inner = parent;
        }
        node
    }

    pub fn mention_edge(&mut self, scope: usize, tail: usize, head: usize, attributes: &Attributes<'a>) {
        let fresh = self.edges.len();
        let key = attributes.get("key").filter(|_| !self.strict).map(|key| key.text.clone());
        let mut index = fresh;
        if self.strict || key.is_some() {
            let (low, high) = if self.directed { (tail, head) } else { (tail.min(head), tail.max(head)) };
            index = *self.named_edges.entry((low, high, key)).or_insert(fresh);
        }
        if index == fresh {
            let label = self.enclosing(scope).find_map(|subgraph| subgraph.edge_label.clone());
            self.edges.push(Edge { tail, head, label });
        }
        if let Some(label) = attributes.get("label") {
            self.edges[index].label = Some(Rc::clone(label));
        }
    }

    /// A subgraph and those around it, from the inside out.
    fn enclosing(&self, scope: usize) -> impl Iterator<Item = &Subgraph<'a>> {
        std::iter::successors(Some(&self.subgraphs[scope]), |inner| inner.parent.map(|parent| &self.subgraphs[parent]))
    }
}
