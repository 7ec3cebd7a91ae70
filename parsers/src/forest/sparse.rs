//! A column of the forest that few nodes have an entry in.

use super::part::NodeId;

/// Holds the entries from the first node that has one to the last, and so stays empty for a grammar that needs none.
pub(super) struct SparseColumn<Entry> {
    first_node: usize,
    entries: Vec<Entry>,
}

impl<Entry> Default for SparseColumn<Entry> {
    fn default() -> SparseColumn<Entry> {
        SparseColumn { first_node: 0, entries: Vec::new() }
    }
}

impl<Entry: Copy> SparseColumn<Entry> {
    #[inline]
    pub fn get(&self, node: NodeId) -> Option<Entry> {
        self.entries.get(node.index().wrapping_sub(self.first_node)).copied()
    }

    /// Gives the newest node its entry, and `filler` to the nodes since the last that got one.
    #[inline]
    pub fn push(&mut self, node: NodeId, entry: Entry, filler: Entry) {
        if self.entries.is_empty() {
            self.first_node = node.index();
        }
        self.entries.resize(node.index() - self.first_node, filler);
        self.entries.push(entry);
    }
}
