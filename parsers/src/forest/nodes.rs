//! Stores the nodes and derivations of the forest.
//!
//! A forest can have millions of nodes, so they lie in flat columns with no allocation of their own. Data of varying
//! length, such as a derivation's children, lies end to end in one column. Its owner records only where it ends, since
//! it begins where that of the previous owner ends.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::SymbolId;
use vgram_queries::cover::Cover;
use vgram_queries::features::Cell;
use vgram_queries::values::Extent;

use super::part::{NodeId, Part};
use super::shape::{Shape, ShapeId};
use super::sharing::SharingIndexes;
use super::sparse::SparseColumn;

index_vec::define_index_type! {
    /// One way to make a node. Derivations are numbered in the order in which they were made.
    pub(crate) struct DerivationId = u32;
}

/// A derivation or none, in half the space of an `Option`.
#[derive(Clone, Copy)]
pub(super) struct OptionalDerivation(u32);

impl OptionalDerivation {
    pub(super) const NONE: OptionalDerivation = OptionalDerivation(u32::MAX);

    #[inline]
    pub(super) fn some(derivation: DerivationId) -> OptionalDerivation {
        OptionalDerivation(derivation.raw())
    }

    #[inline]
    pub(super) fn get(self) -> Option<DerivationId> {
        if self.0 == OptionalDerivation::NONE.0 { None } else { Some(DerivationId::from_raw_unchecked(self.0)) }
    }
}

/// A node's symbol or, for an intermediate node, its shape. The highest bit tells which, and the other bits are its id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Label(u32);

impl Label {
    const INTERMEDIATE_BIT: u32 = 1 << 31;

    #[inline]
    pub fn symbol(symbol: SymbolId) -> Label {
        Label(symbol.raw())
    }

    #[inline]
    pub(super) fn intermediate(shape: ShapeId) -> Label {
        Label(shape.raw() | Label::INTERMEDIATE_BIT)
    }

    /// Gives the shape, if this is the label of an intermediate node.
    #[inline]
    pub(super) fn shape(self) -> Option<ShapeId> {
        if self.0 & Label::INTERMEDIATE_BIT == 0 {
            return None;
        }
        Some(ShapeId::from_raw_unchecked(self.0 ^ Label::INTERMEDIATE_BIT))
    }
}

/// What keeps a node apart from others that have the same objects and attributes, but other trees.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Context {
    /// Its trees are the same wherever it stands.
    Any,
    /// These objects were read before it, in a grammar with an `unread` relation.
    After(Cover),
    /// It holds members of a free set, and has the trees of one batch of applications, which began at this node.
    Batch { first_node: NodeId },
}

/// Everything that tells one node from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Identity<'a> {
    pub label: Label,
    pub cover: Cover,
    /// The deciding attributes, frozen.
    pub cells: &'a [Cell],
    /// This is empty unless the grammar has `cover edges`.
    pub used_edges: Cover,
    pub context: Context,
}

struct ForestNode {
    label: Label,
    cover: Cover,
    /// Where its deciding attributes end in [`Forest::cells`].
    cells_end: u32,
    /// The head of the linked list of its derivations, which is the one that made the node.
    first_derivation: OptionalDerivation,
}

struct Derivation {
    rule: CoreRuleId,
    node: NodeId,
    /// Where its children end in [`Forest::children`].
    children_end: u32,
    /// The next derivation of the same node.
    next: OptionalDerivation,
}

/// All the trees that one parse has found.
#[derive(Default)]
pub(crate) struct Forest {
    nodes: Vec<ForestNode>,
    /// The deciding attributes of all nodes, end to end.
    cells: Vec<Cell>,
    /// The edges that each node uses.
    used_edges: SparseColumn<Cover>,
    /// The context of each node.
    contexts: SparseColumn<Context>,
    /// The box around each node.
    extents: SparseColumn<Extent>,

    derivations: Vec<Derivation>,
    /// The children of all derivations, end to end.
    children: Vec<Part>,
    /// The cost terms of all derivations, end to end.
    costs: Vec<f64>,
    /// Where the cost terms of each derivation end, up to the last that has any.
    costs_end: Vec<u32>,
    pub(super) shapes: IndexSet<Shape, FxBuildHasher>,

    pub(super) indexes: SharingIndexes,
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

    pub(super) fn derivation_count(&self) -> usize {
        self.derivations.len()
    }

    /// Whether any node has more than one derivation.
    pub fn is_packed(&self) -> bool {
        self.derivations.len() > self.nodes.len()
    }

    #[inline]
    pub(super) fn label(&self, node: NodeId) -> Label {
        self.nodes[node.index()].label
    }

    /// The symbol of a node that is not intermediate.
    #[inline]
    pub fn symbol(&self, node: NodeId) -> SymbolId {
        SymbolId::from_raw_unchecked(self.nodes[node.index()].label.0)
    }

    /// The shape of a node, if it is intermediate.
    #[inline]
    pub(super) fn shape(&self, node: NodeId) -> Option<&Shape> {
        let shape: ShapeId = self.nodes[node.index()].label.shape()?;
        Some(&self.shapes[shape.index()])
    }

    /// The objects under a node.
    #[inline]
    pub fn cover(&self, node: NodeId) -> Cover {
        self.nodes[node.index()].cover
    }

    /// A node's deciding attributes, frozen.
    ///
    /// The node of a rule that only concatenates may have none stored, since its cover tells its first and last
    /// objects.
    #[inline]
    pub fn cells(&self, node: NodeId) -> &[Cell] {
        let index = node.index();
        let start: u32 = if index == 0 { 0 } else { self.nodes[index - 1].cells_end };
        let end: u32 = self.nodes[index].cells_end;
        &self.cells[start as usize..end as usize]
    }

    /// The edges that a node's trees use, if the grammar has `cover edges`.
    pub fn used_edges(&self, node: NodeId) -> Cover {
        self.used_edges.get(node).unwrap_or(Cover::EMPTY)
    }

    /// The box around a node's objects, if the grammar reads the boxes of groups.
    #[inline]
    pub fn extent(&self, node: NodeId) -> Extent {
        self.extents.get(node).unwrap_or(Extent::NONE)
    }

    pub(super) fn context(&self, node: NodeId) -> Context {
        self.contexts.get(node).unwrap_or(Context::Any)
    }

    /// A node's derivations, beginning with the one that made it.
    pub fn derivations(&self, node: NodeId) -> impl Iterator<Item = DerivationId> + '_ {
        let first: Option<DerivationId> = self.nodes[node.index()].first_derivation.get();
        std::iter::successors(first, |derivation| self.derivations[derivation.index()].next.get())
    }

    /// The rule that a derivation applies.
    pub fn rule(&self, derivation: DerivationId) -> CoreRuleId {
        self.derivations[derivation.index()].rule
    }

    /// The node that a derivation makes.
    pub fn node_of(&self, derivation: DerivationId) -> NodeId {
        self.derivations[derivation.index()].node
    }

    /// A derivation's children as they are stored, which for a binarised rule are not its elements.
    #[inline]
    pub(super) fn children(&self, derivation: DerivationId) -> &[Part] {
        let index = derivation.index();
        let start: u32 = if index == 0 { 0 } else { self.derivations[index - 1].children_end };
        let end: u32 = self.derivations[index].children_end;
        &self.children[start as usize..end as usize]
    }

    /// The derivation that made a node.
    #[inline]
    pub fn first_derivation(&self, node: NodeId) -> DerivationId {
        self.nodes[node.index()].first_derivation.get().expect("a node gets a derivation as soon as it is made")
    }

    /// The children of the derivation that made a node.
    #[inline]
    pub fn first_children(&self, node: NodeId) -> &[Part] {
        self.children(self.first_derivation(node))
    }

    /// Whether any node is intermediate.
    #[inline]
    pub(super) fn has_intermediate_nodes(&self) -> bool {
        !self.shapes.is_empty()
    }

    /// Whether, as far as can be told at once, the forest is just one tree of this root, with a node for each rule in it.
    pub fn may_be_one_tree(&self, root: NodeId) -> bool {
        root.index() + 1 == self.nodes.len() && !self.is_packed() && !self.has_intermediate_nodes()
    }

    /// Whether any derivation has a cost.
    pub(super) fn has_costs(&self) -> bool {
        !self.costs.is_empty()
    }

    /// The terms that a derivation adds to the costs of its children.
    pub(super) fn costs(&self, derivation: DerivationId) -> &[f64] {
        let index = derivation.index();
        let Some(&end) = self.costs_end.get(index) else { return &[] };
        let start: u32 = if index == 0 { 0 } else { self.costs_end[index - 1] };
        &self.costs[start as usize..end as usize]
    }
}

/// These methods grow the forest.
impl Forest {
    /// Adds a node, which must then get a derivation.
    #[inline(always)]
    pub fn add_node(&mut self, identity: Identity, extent: Option<Extent>) -> NodeId {
        let node = NodeId::new(self.nodes.len());
        if !identity.cells.is_empty() {
            self.cells.extend_from_slice(identity.cells);
        }
        if let Some(extent) = extent {
            self.extents.push(node, extent, Extent::NONE);
        }
        if identity.used_edges != Cover::EMPTY {
            self.used_edges.push(node, identity.used_edges, Cover::EMPTY);
        }
        if identity.context != Context::Any {
            self.contexts.push(node, identity.context, Context::Any);
        }
        self.nodes.push(ForestNode {
            label: identity.label,
            cover: identity.cover,
            cells_end: self.cells.len() as u32,
            first_derivation: OptionalDerivation::NONE,
        });
        node
    }

    /// Adds a derivation to a node. `costs` are the terms that it adds to the costs of its children.
    #[inline(always)]
    pub fn add_derivation(&mut self, node: NodeId, rule: CoreRuleId, children: &[Part], costs: &[f64]) -> DerivationId {
        let derivation = DerivationId::new(self.derivations.len());
        // A loop copies these few parts faster than a call of `memcpy` would.
        for &child in children {
            self.children.push(child);
        }
        if !costs.is_empty() {
            self.costs_end.resize(derivation.index(), self.costs.len() as u32);
            self.costs.extend_from_slice(costs);
            self.costs_end.push(self.costs.len() as u32);
        }
        // The derivation that made the node represents it and must stay first, so a later one goes second in the list.
        let list_head: &mut OptionalDerivation = &mut self.nodes[node.index()].first_derivation;
        let link: &mut OptionalDerivation = match list_head.get() {
            Some(first) => &mut self.derivations[first.index()].next,
            None => list_head,
        };
        let next = std::mem::replace(link, OptionalDerivation::some(derivation));
        self.derivations.push(Derivation { rule, node, children_end: self.children.len() as u32, next });
        derivation
    }

    /// Leaves a node with only these of its derivations, of which there is at least one.
    pub(super) fn keep_only(&mut self, node: NodeId, kept: &[DerivationId]) {
        let mut list_head = OptionalDerivation::NONE;
        for &derivation in kept.iter().rev() {
            self.derivations[derivation.index()].next = list_head;
            list_head = OptionalDerivation::some(derivation);
        }
        self.nodes[node.index()].first_derivation = list_head;
    }
}
