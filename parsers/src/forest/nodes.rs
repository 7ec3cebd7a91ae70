//! Stores nodes and derivations in flat columns, and finds them again.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::SymbolId;

use super::index::{Index, KeyHash};
use super::part::{NodeId, Part, Partial, Parts};
use super::shape::{Half, Route, Shape, ShapeId};
use crate::cover::Cover;
use crate::values::{Cell, Extent};

index_vec::define_index_type! { pub(crate) struct DerivationId = u32; }

const NO_DERIVATION: DerivationId = DerivationId::from_raw_unchecked(u32::MAX);

/// What a node is a node of: a symbol or, for an intermediate node, a shape.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Label(u32);

impl Label {
    const INTERMEDIATE: u32 = 1 << 31;

    #[inline]
    pub fn symbol(symbol: SymbolId) -> Label {
        Label(symbol.raw())
    }

    #[inline]
    fn shape(self) -> Option<ShapeId> {
        (self.0 & Label::INTERMEDIATE != 0).then(|| ShapeId::from_raw_unchecked(self.0 ^ Label::INTERMEDIATE))
    }
}

/// Everything that tells one node from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Identity<'a> {
    pub label: Label,
    pub cover: Cover,
    pub cells: &'a [Cell],
    /// This is empty unless the grammar has `cover edges`.
    pub used_edges: Cover,
    /// The objects that were read before the node. It is empty unless the grammar has an `unread` relation. A heap
    /// of a free set has a mark here instead, which keeps it apart from other heaps of the same objects.
    pub context: Cover,
}

/// A derivation is told by its node's label, its rule, its children and its node's context.
type DerivationKey<'a> = (Label, CoreRuleId, &'a [Part], Cover);

struct Node {
    label: Label,
    cover: Cover,
    cells_end: u32,
    /// The derivation that made the node. It heads the list of them all.
    first: DerivationId,
}

struct Derivation {
    rule: CoreRuleId,
    node: NodeId,
    children_end: u32,
    next: DerivationId,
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
    shapes: IndexSet<Shape, FxBuildHasher>,
    node_table: Index<NodeId>,
    /// A derivation is first filed under its youngest child, which is still in the cache. The table has only those that found
    /// that place taken.
    by_youngest_child: Vec<DerivationId>,
    derivation_table: Index<DerivationId>,
    /// The derivations before this one are not to be found again.
    first_indexed: usize,
}

/// These methods read the forest.
impl Forest {
    /// The nodes of symbols, from the oldest to the newest. Intermediate nodes are left out.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> {
        (0..self.nodes.len()).map(NodeId::new).filter(|&node| self.shape(node).is_none())
    }

    /// The number of nodes, intermediate ones included.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Whether any node has more than one derivation.
    pub fn is_packed(&self) -> bool {
        self.derivations.len() > self.nodes.len()
    }

    /// The symbol of a node that is not intermediate.
    #[inline]
    pub fn symbol(&self, node: NodeId) -> SymbolId {
        SymbolId::from_raw_unchecked(self.nodes[node.index()].label.0)
    }

    /// The shape of an intermediate node.
    #[inline]
    pub(super) fn shape(&self, node: NodeId) -> Option<&Shape> {
        self.nodes[node.index()].label.shape().map(|shape| &self.shapes[shape.index()])
    }

    #[inline]
    pub fn cover(&self, node: NodeId) -> Cover {
        self.nodes[node.index()].cover
    }

    /// A node's deciding attributes, frozen. One that only concatenates may have left them to its cover.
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

    /// A node's derivations, beginning with the one that made it.
    pub fn derivations(&self, node: NodeId) -> impl Iterator<Item = DerivationId> + '_ {
        let next = |id: &DerivationId| Some(self.derivations[id.index()].next).filter(|&next| next != NO_DERIVATION);
        std::iter::successors(Some(self.nodes[node.index()].first), next)
    }

    pub fn rule(&self, derivation: DerivationId) -> CoreRuleId {
        self.derivations[derivation.index()].rule
    }

    pub fn node_of(&self, derivation: DerivationId) -> NodeId {
        self.derivations[derivation.index()].node
    }

    #[inline]
    pub(super) fn children(&self, derivation: DerivationId) -> &[Part] {
        let start = derivation.index().checked_sub(1).map_or(0, |before| self.derivations[before].children_end);
        &self.children[start as usize..self.derivations[derivation.index()].children_end as usize]
    }

    /// The children of the derivation that made a node.
    #[inline]
    pub fn first_children(&self, node: NodeId) -> &[Part] {
        self.children(self.nodes[node.index()].first)
    }

    /// The amounts that a derivation adds to the costs of its children.
    pub(super) fn costs(&self, derivation: DerivationId) -> &[f64] {
        let Some(&end) = self.costs_end.get(derivation.index()) else { return &[] };
        let start = derivation.index().checked_sub(1).map_or(0, |before| self.costs_end[before]);
        &self.costs[start as usize..end as usize]
    }

    /// Gives the parts of a partial item of a rule of `len` elements. Where it packs several ways to fill them, this is
    /// the first that was found, which represents them all.
    #[inline]
    pub fn parts(&self, partial: Partial, len: usize) -> Parts {
        if let Partial::Flat(parts) = partial {
            return Parts::from_buf_and_len(parts, len);
        }
        let mut parts: Parts = smallvec![Part::MISSING; len];
        self.fill(partial, &mut parts);
        parts
    }

    /// Writes the parts of a partial item of a binarised rule into their places.
    pub fn fill(&self, partial: Partial, parts: &mut [Part]) {
        let mut pending: SmallVec<[(Half, Part); 4]> = smallvec![self.half(partial)];
        while let Some((half, part)) = pending.pop() {
            match (half, part.node()) {
                (Half::Intermediate(shape), Ok(node)) => {
                    let halves = self.shapes[shape.index()].halves.into_iter();
                    halves.zip(self.first_children(node)).for_each(|(half, &child)| pending.push((half, child)));
                }
                (Half::Element(element), _) => parts[element as usize] = part,
                (Half::Intermediate(_), Err(_)) => unreachable!("an object has no shape"),
            }
        }
    }

    /// The nodes at or below `roots`, each after all of its children.
    pub(super) fn bottom_up(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut order: Vec<NodeId> = Vec::new();
        let mut is_entered = FixedBitSet::with_capacity(self.nodes.len());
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

    /// The rules in any tree of `roots`.
    pub fn rules_below(&self, roots: &[NodeId]) -> BTreeSet<CoreRuleId> {
        let derivations = self.bottom_up(roots).into_iter().flat_map(|node| self.derivations(node));
        derivations.map(|derivation| self.rule(derivation)).collect()
    }

    /// Finds the node that this very application of a rule made before.
    pub fn find_derivation(&self, key: DerivationKey) -> Option<NodeId> {
        let is_same = |known: DerivationId| self.derivation_key(known) == key;
        let filed = match youngest(key.2) {
            Some(child) => Some(self.filed_under(child)?).filter(|&known| is_same(known)),
            None => None,
        };
        filed.or_else(|| self.derivation_table.find(KeyHash::of(key), is_same)).map(|found| self.node_of(found))
    }

    fn filed_under(&self, child: NodeId) -> Option<DerivationId> {
        self.by_youngest_child
            .get(child.index())
            .copied()
            .filter(|&it| it != NO_DERIVATION && it.index() >= self.first_indexed)
    }

    pub fn find_node(&self, identity: Identity) -> Option<NodeId> {
        self.node_table.find(KeyHash::of(identity), |known| self.identity(known) == identity)
    }

    fn half(&self, partial: Partial) -> (Half, Part) {
        match partial {
            Partial::Single { element, part } => (Half::Element(element), part),
            Partial::Packed(node) => {
                let shape = self.nodes[node.index()].label.shape().expect("a packed item is an intermediate node");
                (Half::Intermediate(shape), Part::group(node))
            }
            Partial::Flat(_) => unreachable!("a rule is either flat or binarised"),
        }
    }

    fn context(&self, node: NodeId) -> Cover {
        self.contexts.get(node.index()).copied().unwrap_or(Cover::EMPTY)
    }

    fn identity(&self, node: NodeId) -> Identity<'_> {
        let Node { label, cover, .. } = self.nodes[node.index()];
        Identity {
            label,
            cover,
            cells: self.cells(node),
            used_edges: self.used_edges(node),
            context: self.context(node),
        }
    }

    fn derivation_key(&self, derivation: DerivationId) -> DerivationKey<'_> {
        let Derivation { rule, node, .. } = self.derivations[derivation.index()];
        (self.nodes[node.index()].label, rule, self.children(derivation), self.context(node))
    }
}

/// These methods grow the forest.
impl Forest {
    /// Gives the label and the children for an intermediate node that joins two partial items of a binarised rule.
    pub fn pair(&mut self, rule: CoreRuleId, route: Route, pieces: [Partial; 2]) -> (Label, [Part; 2]) {
        let [(left, left_part), (right, right_part)] = pieces.map(|piece| self.half(piece));
        let shape = self.shapes.insert_full(Shape { rule, route, halves: [left, right] }).0;
        (Label(shape as u32 | Label::INTERMEDIATE), [left_part, right_part])
    }

    /// Adds a node, which must then get a derivation.
    #[inline(always)]
    pub fn add_node(&mut self, identity: Identity, extent: Option<Extent>) -> NodeId {
        let node = NodeId::new(self.nodes.len());
        if !identity.cells.is_empty() {
            self.cells.extend_from_slice(identity.cells);
        }
        if let Some(extent) = extent {
            self.extents.resize(node.index(), Extent::NONE);
            self.extents.push(extent);
        }
        for (column, cover) in [(&mut self.used_edges, identity.used_edges), (&mut self.contexts, identity.context)] {
            if cover != Cover::EMPTY {
                column.resize(node.index(), Cover::EMPTY);
                column.push(cover);
            }
        }
        let cells_end = self.cells.len() as u32;
        self.nodes.push(Node { label: identity.label, cover: identity.cover, cells_end, first: NO_DERIVATION });
        node
    }

    #[inline(always)]
    pub fn add_derivation(&mut self, node: NodeId, rule: CoreRuleId, children: &[Part], costs: &[f64]) -> DerivationId {
        let derivation = DerivationId::new(self.derivations.len());
        // A loop copies these few parts faster than a call would.
        children.iter().for_each(|&child| self.children.push(child));
        if !costs.is_empty() {
            self.costs_end.resize(derivation.index(), self.costs.len() as u32);
            self.costs.extend_from_slice(costs);
            self.costs_end.push(self.costs.len() as u32);
        }
        let link = match &mut self.nodes[node.index()].first {
            first if *first == NO_DERIVATION => first,
            first => &mut self.derivations[first.index()].next,
        };
        let next = std::mem::replace(link, derivation);
        self.derivations.push(Derivation { rule, node, children_end: self.children.len() as u32, next });
        derivation
    }

    /// Lets [`Forest::find_node`] find a node from now on.
    pub fn index_node(&mut self, node: NodeId) {
        self.node_table.insert(KeyHash::of(self.identity(node)), node);
    }

    /// Lets [`Forest::find_derivation`] find a derivation from now on.
    pub fn index_derivation(&mut self, derivation: DerivationId) {
        match youngest(self.children(derivation)).filter(|&child| self.filed_under(child).is_none()) {
            Some(child) => {
                self.by_youngest_child.resize(self.nodes.len(), NO_DERIVATION);
                self.by_youngest_child[child.index()] = derivation;
            }
            None => self.derivation_table.insert(KeyHash::of(self.derivation_key(derivation)), derivation),
        }
    }

    /// From now on, no node or derivation made so far is found again.
    pub fn clear_indexes(&mut self) {
        (self.node_table, self.derivation_table) = Default::default();
        self.first_indexed = self.derivations.len();
    }

    /// Leaves a node with only these of its derivations, of which there is at least one.
    pub(super) fn keep_only(&mut self, node: NodeId, kept: &[DerivationId]) {
        let mut next = NO_DERIVATION;
        for &derivation in kept.iter().rev() {
            self.derivations[derivation.index()].next = std::mem::replace(&mut next, derivation);
        }
        self.nodes[node.index()].first = next;
    }
}

fn youngest(children: &[Part]) -> Option<NodeId> {
    children.iter().filter_map(|child| child.node().ok()).max()
}
