//! The packed forest that every engine fills.
//!
//! A node stands for all the trees that no rule above could tell apart: those of one symbol over the
//! same objects, with the same used edges and the same deciding attributes.

mod apply;
mod count;
mod decorate;
mod edge_use;
mod ranking;

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use vgram_analysis::grammar::{RuleId, SymbolId};
use vgram_pictures::ObjectId;

pub(crate) use self::apply::{Applied, Assurance, Fault};
pub(crate) use self::ranking::Ranking;
use crate::cover::Cover;
use crate::eval::{Cell, Extent};

index_vec::define_index_type! { pub(crate) struct NodeId = u32; }
index_vec::define_index_type! { pub(crate) struct DerivationId = u32; }

const NO_DERIVATION: DerivationId = DerivationId::from_raw_unchecked(u32::MAX);

/// What fills an element: an object or a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Part(u32);

/// The parts of a rule's elements in written order.
pub(crate) type Parts = SmallVec<[Part; 4]>;

impl Part {
    /// An element that has not been found yet.
    pub const MISSING: Part = Part(u32::MAX);
    const LEAF: u32 = 1 << 31;

    #[inline]
    pub fn leaf(object: ObjectId) -> Part {
        Part(object.index() as u32 | Part::LEAF)
    }

    #[inline]
    pub fn group(node: NodeId) -> Part {
        Part(node.raw())
    }

    #[inline]
    pub fn node(self) -> Result<NodeId, ObjectId> {
        if self.0 & Part::LEAF == 0 {
            Ok(NodeId::from_raw_unchecked(self.0))
        } else {
            Err(ObjectId::new((self.0 ^ Part::LEAF) as usize))
        }
    }
}

/// Everything that tells one node from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Identity<'a> {
    pub symbol: SymbolId,
    pub cover: Cover,
    pub cells: &'a [Cell],
    /// Empty without `cover edges`.
    pub used_edges: Cover,
    /// The objects read before it. Empty without `unread` relations.
    pub context: Cover,
}

struct Node {
    symbol: SymbolId,
    cover: Cover,
    cells_end: u32,
    newest: DerivationId,
}

struct Derivation {
    rule: RuleId,
    node: NodeId,
    children_end: u32,
    older: DerivationId,
}

/// The columns that only some grammars need stay empty for the others.
#[derive(Default)]
pub(crate) struct Forest {
    nodes: Vec<Node>,
    cells: Vec<Cell>,
    used_edges: Vec<Cover>,
    contexts: Vec<Cover>,
    extents: Vec<Extent>,

    derivations: Vec<Derivation>,
    children: Vec<Part>,
    costs: Vec<f64>,
    costs_end: Vec<u32>,

    node_table: HashTable<NodeId>,
    derivation_table: HashTable<DerivationId>,
}

impl Forest {
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Whether any node has more than one derivation.
    pub fn is_packed(&self) -> bool {
        self.derivations.len() > self.nodes.len()
    }

    #[inline]
    pub fn symbol(&self, node: NodeId) -> SymbolId {
        self.nodes[node.index()].symbol
    }

    #[inline]
    pub fn cover(&self, node: NodeId) -> Cover {
        self.nodes[node.index()].cover
    }

    /// Its deciding attributes, frozen.
    #[inline]
    pub fn cells(&self, node: NodeId) -> &[Cell] {
        let start = node.index().checked_sub(1).map_or(0, |before| self.nodes[before].cells_end);
        &self.cells[start as usize..self.nodes[node.index()].cells_end as usize]
    }

    pub fn used_edges(&self, node: NodeId) -> Cover {
        self.used_edges.get(node.index()).copied().unwrap_or(Cover::EMPTY)
    }

    #[inline]
    pub fn extent(&self, node: NodeId) -> Extent {
        self.extents.get(node.index()).copied().unwrap_or(Extent::NONE)
    }

    pub fn derivations(&self, node: NodeId) -> impl Iterator<Item = DerivationId> + '_ {
        let older =
            |id: &DerivationId| Some(self.derivations[id.index()].older).filter(|&older| older != NO_DERIVATION);
        std::iter::successors(Some(self.nodes[node.index()].newest), older)
    }

    pub fn rule(&self, derivation: DerivationId) -> RuleId {
        self.derivations[derivation.index()].rule
    }

    #[inline]
    pub fn children(&self, derivation: DerivationId) -> &[Part] {
        let start = derivation.index().checked_sub(1).map_or(0, |before| self.derivations[before].children_end);
        &self.children[start as usize..self.derivations[derivation.index()].children_end as usize]
    }

    /// The values of its rule's `cost` clauses.
    pub fn costs(&self, derivation: DerivationId) -> &[f64] {
        let Some(&end) = self.costs_end.get(derivation.index()) else { return &[] };
        let start = derivation.index().checked_sub(1).map_or(0, |before| self.costs_end[before]);
        &self.costs[start as usize..end as usize]
    }

    /// The nodes at or below `roots`, each after all of its children.
    pub fn bottom_up(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut order: Vec<NodeId> = Vec::new();
        let mut is_entered = fixedbitset::FixedBitSet::with_capacity(self.nodes.len());
        let mut pending: Vec<(NodeId, bool)> = roots.iter().map(|&root| (root, false)).collect();
        while let Some((node, is_leaving)) = pending.pop() {
            if is_leaving {
                order.push(node);
            } else if !is_entered.put(node.index()) {
                pending.push((node, true));
                let children = self.derivations(node).flat_map(|derivation| self.children(derivation));
                pending.extend(children.filter_map(|child| child.node().ok()).map(|child| (child, false)));
            }
        }
        order
    }

    /// The numbers of the rules in any tree of `roots`, in ascending order.
    pub fn rules_below(&self, roots: &[NodeId]) -> Vec<usize> {
        let derivations = self.bottom_up(roots).into_iter().flat_map(|node| self.derivations(node));
        derivations.map(|derivation| self.rule(derivation).number()).collect::<BTreeSet<usize>>().into_iter().collect()
    }

    /// From now on, no node or derivation made so far is found again.
    pub fn forget_lookups(&mut self) {
        (self.node_table, self.derivation_table) = Default::default();
    }

    fn identity(&self, node: NodeId) -> Identity<'_> {
        Identity {
            symbol: self.symbol(node),
            cover: self.cover(node),
            cells: self.cells(node),
            used_edges: self.used_edges(node),
            context: self.contexts.get(node.index()).copied().unwrap_or(Cover::EMPTY),
        }
    }

    fn derivation_key(&self, derivation: DerivationId) -> (RuleId, &[Part], Cover) {
        let Derivation { rule, node, .. } = self.derivations[derivation.index()];
        (rule, self.children(derivation), self.contexts.get(node.index()).copied().unwrap_or(Cover::EMPTY))
    }

    /// The node that this very application of a rule made before.
    fn find_derivation(&self, key: (RuleId, &[Part], Cover)) -> Option<NodeId> {
        let found =
            self.derivation_table.find(FxBuildHasher.hash_one(key), |&known| self.derivation_key(known) == key)?;
        Some(self.derivations[found.index()].node)
    }

    fn find_node(&self, identity: Identity) -> Option<NodeId> {
        self.node_table.find(FxBuildHasher.hash_one(identity), |&known| self.identity(known) == identity).copied()
    }

    #[inline]
    fn add_node(&mut self, identity: Identity, extent: Option<Extent>) -> NodeId {
        let node = NodeId::new(self.nodes.len());
        self.cells.extend_from_slice(identity.cells);
        self.extents.extend(extent);
        for (column, cover) in [(&mut self.used_edges, identity.used_edges), (&mut self.contexts, identity.context)] {
            if cover != Cover::EMPTY {
                column.resize(node.index(), Cover::EMPTY);
                column.push(cover);
            }
        }
        let cells_end = self.cells.len() as u32;
        self.nodes.push(Node { symbol: identity.symbol, cover: identity.cover, cells_end, newest: NO_DERIVATION });
        node
    }

    #[inline]
    fn add_derivation(&mut self, node: NodeId, rule: RuleId, children: &[Part], costs: &[f64]) -> DerivationId {
        let derivation = DerivationId::new(self.derivations.len());
        self.children.extend_from_slice(children);
        if !costs.is_empty() {
            self.costs_end.resize(derivation.index(), self.costs.len() as u32);
            self.costs.extend_from_slice(costs);
            self.costs_end.push(self.costs.len() as u32);
        }
        let older = std::mem::replace(&mut self.nodes[node.index()].newest, derivation);
        self.derivations.push(Derivation { rule, node, children_end: self.children.len() as u32, older });
        derivation
    }

    /// Makes a derivation, and its node if that is new, known to the lookups.
    fn remember(&mut self, derivation: DerivationId) {
        let (mut nodes, mut derivations) =
            (std::mem::take(&mut self.node_table), std::mem::take(&mut self.derivation_table));
        let Derivation { node, older, .. } = self.derivations[derivation.index()];
        if older == NO_DERIVATION {
            let hash = |node: &NodeId| FxBuildHasher.hash_one(self.identity(*node));
            nodes.insert_unique(hash(&node), node, hash);
        }
        let hash = |derivation: &DerivationId| FxBuildHasher.hash_one(self.derivation_key(*derivation));
        derivations.insert_unique(hash(&derivation), derivation, hash);
        (self.node_table, self.derivation_table) = (nodes, derivations);
    }
}
