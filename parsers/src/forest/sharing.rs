//! Finds a node or a derivation again, so that it is shared.
//!
//! Indexing is a step of its own, because a deterministic parser never makes anything twice and need not pay for it.

use vgram_analysis::core::CoreRuleId;

use super::id_table::{IdTable, KeyHash};
use super::nodes::{Context, DerivationId, Forest, Identity, Label, OptionalDerivation};
use super::part::{NodeId, Part};

/// Everything that tells one derivation from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DerivationKey<'a> {
    /// The label of its node.
    pub label: Label,
    pub rule: CoreRuleId,
    pub children: &'a [Part],
    /// The [`Identity::context`] of its node.
    pub context: Context,
}

#[derive(Default)]
pub(super) struct SharingIndexes {
    /// Finds a node by its [`Identity`].
    node_table: IdTable<NodeId>,
    /// For each node, one derivation of which it is the newest child. That child has just been made, so this slot is
    /// likely to be in the processor's cache, which a slot of a hash table is not.
    by_newest_child: Vec<OptionalDerivation>,
    /// Finds the derivations that have no slot in `by_newest_child`.
    derivation_table: IdTable<DerivationId>,
    /// The derivations before this index have been forgotten, even if `by_newest_child` still lists them.
    first_indexed: usize,
}

impl Forest {
    /// Lets [`Forest::find_node`] find a node from now on.
    pub fn index_node(&mut self, node: NodeId) {
        self.indexes.node_table.insert(KeyHash::of(self.identity(node)), node);
    }

    /// Finds the indexed node with this identity.
    pub fn find_node(&self, identity: Identity) -> Option<NodeId> {
        self.indexes.node_table.find(KeyHash::of(identity), |node| self.identity(node) == identity)
    }

    /// Lets [`Forest::find_derivation`] find a derivation from now on.
    pub fn index_derivation(&mut self, derivation: DerivationId) {
        if let Some(child) = newest_node(self.children(derivation))
            && self.derivation_filed_under(child).is_none()
        {
            self.indexes.by_newest_child.resize(self.node_count(), OptionalDerivation::NONE);
            self.indexes.by_newest_child[child.index()] = OptionalDerivation::some(derivation);
        } else {
            self.indexes.derivation_table.insert(KeyHash::of(self.derivation_key(derivation)), derivation);
        }
    }

    /// Finds the node that this very application of a rule made before.
    pub fn find_derivation(&self, key: DerivationKey) -> Option<NodeId> {
        let has_key = |derivation: DerivationId| self.derivation_key(derivation) == key;
        if let Some(child) = newest_node(key.children) {
            // A derivation goes to the hash table only if its slot is taken, so an empty slot ends the search.
            let filed: DerivationId = self.derivation_filed_under(child)?;
            if has_key(filed) {
                return Some(self.node_of(filed));
            }
        }
        let derivation: DerivationId = self.indexes.derivation_table.find(KeyHash::of(key), has_key)?;
        Some(self.node_of(derivation))
    }

    /// From now on, no node or derivation made so far is found again.
    pub fn clear_indexes(&mut self) {
        self.indexes.node_table = IdTable::default();
        self.indexes.derivation_table = IdTable::default();
        self.indexes.first_indexed = self.derivation_count();
    }

    fn derivation_filed_under(&self, child: NodeId) -> Option<DerivationId> {
        let filed: Option<DerivationId> = self.indexes.by_newest_child.get(child.index())?.get();
        filed.filter(|derivation| derivation.index() >= self.indexes.first_indexed)
    }

    fn identity(&self, node: NodeId) -> Identity<'_> {
        Identity {
            label: self.label(node),
            cover: self.cover(node),
            cells: self.cells(node),
            used_edges: self.used_edges(node),
            context: self.context(node),
        }
    }

    fn derivation_key(&self, derivation: DerivationId) -> DerivationKey<'_> {
        let node: NodeId = self.node_of(derivation);
        DerivationKey {
            label: self.label(node),
            rule: self.rule(derivation),
            children: self.children(derivation),
            context: self.context(node),
        }
    }
}

/// The child that was made last, unless all are leaves.
fn newest_node(children: &[Part]) -> Option<NodeId> {
    children.iter().filter_map(|child| child.node().ok()).max()
}
