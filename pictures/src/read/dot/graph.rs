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
    pub rank_direction: Option<Rc<Atom<'a>>>,
    pub nodes: IndexMap<Cow<'a, str>, Attributes<'a>, FxBuildHasher>,
    /// Where each node is first named.
    pub node_offsets: Vec<usize>,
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
    pub attributes: Attributes<'a>,
    /// Where the operator that first made it stands.
    pub offset: usize,
}

#[derive(Default)]
struct Subgraph<'a> {
    parent: Option<usize>,
    name: Option<Cow<'a, str>>,
    label: Option<Rc<Atom<'a>>>,
    /// Whether its `cluster` attribute is true.
    is_marked: bool,
    node_defaults: Attributes<'a>,
    edge_defaults: Attributes<'a>,
    /// With those of the subgraphs inside it. The root's are not kept.
    nodes: BTreeSet<usize>,
}

impl<'a> Graph<'a> {
    pub fn new(name: Option<Cow<'a, str>>, directed: bool, strict: bool) -> Self {
        Graph { name, directed, strict, subgraphs: vec![Subgraph::default()], ..Graph::default() }
    }

    pub fn open_subgraph(&mut self, parent: usize, name: Option<Cow<'a, str>>) -> usize {
        let fresh = self.subgraphs.len();
        let index = name.clone().map_or(fresh, |name| *self.named_subgraphs.entry((parent, name)).or_insert(fresh));
        if index == fresh {
            self.subgraphs.push(Subgraph { parent: Some(parent), name, ..Subgraph::default() });
        }
        index
    }

    pub fn members(&self, subgraph: usize) -> Vec<usize> {
        self.subgraphs[subgraph].nodes.iter().copied().collect()
    }

    pub fn set_node_defaults(&mut self, scope: usize, attributes: Attributes<'a>) {
        self.subgraphs[scope].node_defaults.extend(attributes);
    }

    pub fn set_edge_defaults(&mut self, scope: usize, attributes: Attributes<'a>) {
        self.subgraphs[scope].edge_defaults.extend(attributes);
    }

    pub fn set_attribute(&mut self, scope: usize, name: &str, value: Rc<Atom<'a>>) {
        match name {
            "charset" if scope == ROOT => self.charset = Some(value),
            "rankdir" if scope == ROOT => self.rank_direction = Some(value),
            "label" => self.subgraphs[scope].label = Some(value),
            "cluster" => self.subgraphs[scope].is_marked = is_true(&value.text),
            _ => {}
        }
    }

    /// The name and the label of each subgraph that has both.
    pub fn subgraph_labels(&self) -> impl Iterator<Item = (&str, &Atom<'a>)> {
        self.subgraphs.iter().filter_map(|subgraph| Some((subgraph.name.as_deref()?, subgraph.label.as_deref()?)))
    }

    /// Gives the names of the clusters round each node, from the outside in. Of two clusters side by side, the first
    /// keeps the node.
    pub fn clusters(&self) -> Vec<Vec<&str>> {
        let mut chains: Vec<Vec<usize>> = vec![Vec::new(); self.nodes.len()];
        // The innermost cluster that each subgraph is, or lies in.
        let mut innermost: Vec<Option<usize>> = Vec::with_capacity(self.subgraphs.len());
        for (index, subgraph) in self.subgraphs.iter().enumerate() {
            let outer = subgraph.parent.and_then(|parent| innermost[parent]);
            let is_named_so = subgraph
                .name
                .as_ref()
                .and_then(|name| name.get(..7))
                .is_some_and(|it| it.eq_ignore_ascii_case("cluster"));
            let is_cluster = index != ROOT && (is_named_so || subgraph.is_marked);
            innermost.push(if is_cluster { Some(index) } else { outer });
            for &node in subgraph.nodes.iter().filter(|_| is_cluster) {
                if chains[node].last().copied() == outer {
                    chains[node].push(index);
                }
            }
        }
        let names = |chain: Vec<usize>| {
            chain.into_iter().filter_map(|cluster| self.subgraphs[cluster].name.as_deref()).collect()
        };
        chains.into_iter().map(names).collect()
    }

    /// The node of this name. A new one takes the defaults in force here, and no later ones.
    pub fn mention_node(&mut self, scope: usize, name: Cow<'a, str>, offset: usize) -> usize {
        let node = self.nodes.get_index_of(&name).unwrap_or_else(|| {
            let attributes = self.defaults(scope, |subgraph| &subgraph.node_defaults);
            self.node_offsets.push(offset);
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

    /// Gives the edge, which has the defaults in force here if it is new.
    pub fn mention_edge(
        &mut self,
        scope: usize,
        [tail, head]: [usize; 2],
        attributes: &Attributes<'a>,
        offset: usize,
    ) -> &mut Edge<'a> {
        let fresh = self.edges.len();
        let key = attributes.get("key").filter(|_| !self.strict).map(|key| key.text.clone());
        let mut index = fresh;
        if self.strict || key.is_some() {
            let (low, high) = if self.directed { (tail, head) } else { (tail.min(head), tail.max(head)) };
            index = *self.named_edges.entry((low, high, key)).or_insert(fresh);
        }
        if index == fresh {
            let attributes = self.defaults(scope, |subgraph| &subgraph.edge_defaults);
            self.edges.push(Edge { tail, head, attributes, offset });
        }
        &mut self.edges[index]
    }

    fn defaults(&self, scope: usize, of: impl for<'s> Fn(&'s Subgraph<'a>) -> &'s Attributes<'a>) -> Attributes<'a> {
        let mut attributes = Attributes::default();
        for (key, value) in self.enclosing(scope).flat_map(of) {
            attributes.entry(key.clone()).or_insert_with(|| Rc::clone(value));
        }
        attributes
    }

    /// A subgraph and those around it, from the inside out.
    fn enclosing(&self, scope: usize) -> impl Iterator<Item = &Subgraph<'a>> {
        std::iter::successors(Some(&self.subgraphs[scope]), |inner| inner.parent.map(|parent| &self.subgraphs[parent]))
    }
}

/// Whether a node's label is a list of fields.
pub(super) fn is_record(attributes: &Attributes<'_>) -> bool {
    matches!(value(attributes, "shape"), Some("record" | "Mrecord"))
}

/// Reads a truth value as Graphviz does.
pub(super) fn is_true(text: &str) -> bool {
    ["true", "yes"].iter().any(|word| text.eq_ignore_ascii_case(word)) || text.parse::<i64>().is_ok_and(|it| it != 0)
}

/// To Graphviz, an empty attribute is one that is not set.
pub(super) fn value<'a>(attributes: &'a Attributes<'_>, name: &str) -> Option<&'a str> {
    attributes.get(name).map(|value| &*value.text).filter(|text| !text.is_empty())
}
