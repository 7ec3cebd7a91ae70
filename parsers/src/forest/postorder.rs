//! Walks the forest from its leaves up.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use vgram_analysis::core::CoreRuleId;

use super::nodes::Forest;
use super::part::NodeId;

/// A task of a depth-first search that lists nodes in postorder.
enum Visit {
    Enter(NodeId),
    Leave(NodeId),
}

impl Forest {
    /// The nodes at or below `roots` in postorder: each comes after all of its children.
    pub(super) fn bottom_up(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut postorder: Vec<NodeId> = Vec::new();
        let mut entered = FixedBitSet::with_capacity(self.node_count());
        let mut pending: Vec<Visit> = roots.iter().copied().map(Visit::Enter).collect();
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(node) => postorder.push(node),
                Visit::Enter(node) if entered.contains(node.index()) => {}
                Visit::Enter(node) => {
                    entered.insert(node.index());
                    pending.push(Visit::Leave(node));
                    for derivation in self.derivations(node) {
                        let child_nodes = self.children(derivation).iter().filter_map(|child| child.node().ok());
                        pending.extend(child_nodes.map(Visit::Enter));
                    }
                }
            }
        }
        postorder
    }

    /// The rules in any tree of `roots`.
    pub fn rules_below(&self, roots: &[NodeId]) -> BTreeSet<CoreRuleId> {
        let derivations = self.bottom_up(roots).into_iter().flat_map(|node| self.derivations(node));
        derivations.map(|derivation| self.rule(derivation)).collect()
    }
}
