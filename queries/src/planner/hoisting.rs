//! Loop-invariant code motion. A value is computed when it is first needed, and so never in vain.

use super::{Frequency, Planner};
use crate::form::Node;

/// What a node reads from outside itself.
struct Dependencies {
    /// How many of the variables in scope, counted from the outermost, include all that it reads.
    depth: usize,
    reads_scope: bool,
}

impl Planner<'_, '_> {
    /// Plans a node and wraps it in a cache, if it would otherwise be computed again and again. Tells whether it did.
    pub(super) fn hoist(&mut self, node: &mut Node) -> bool {
        let is_in_loop = self.scope.iter().any(|binding| binding.invariants.is_some());
        if is_trivial(node) || self.frequency == Frequency::Once && !is_in_loop {
            return false;
        }
        let Dependencies { depth, reads_scope } = self.dependencies(node);
        if depth == 0 && !reads_scope && self.frequency == Frequency::Often {
            self.frequency = Frequency::Once;
            self.plan_outside(node, 0);
            self.frequency = Frequency::Often;
            *node = Node::Shared { site: self.new_site(), body: Box::new(node.take()) };
            return true;
        }
        let Some(outermost_loop) = (depth..self.scope.len()).find(|&place| self.scope[place].invariants.is_some())
        else {
            return false;
        };
        self.plan_outside(node, outermost_loop);
        let slot = self.new_slot();
        self.scope[outermost_loop].invariants.get_or_insert_default().push(slot);
        *node = Node::Invariant { slot, body: Box::new(node.take()) };
        true
    }

    /// Plans a node as if only the outermost `depth` variables were in scope.
    fn plan_outside(&mut self, node: &mut Node, depth: usize) {
        let inner_bindings = self.scope.split_off(depth);
        self.plan_in_place(node);
        self.scope.extend(inner_bindings);
    }

    fn dependencies(&self, node: &Node) -> Dependencies {
        let mut dependencies = Dependencies { depth: 0, reads_scope: false };
        node.walk(&mut |part| {
            dependencies.reads_scope |= part.reads_scope();
            if let Node::Variable(slot) = part
                && let Some(place) = self.scope.iter().rposition(|binding| binding.slot == *slot)
            {
                dependencies.depth = dependencies.depth.max(place + 1);
            }
        });
        dependencies
    }
}

/// Whether a node is as quick to evaluate as to look up.
fn is_trivial(node: &Node) -> bool {
    match node {
        Node::Path { base, .. } => base.is_leaf(),
        _ => node.is_leaf(),
    }
}
