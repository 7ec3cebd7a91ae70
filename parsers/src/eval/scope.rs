//! What the names in a rule stand for while it is evaluated: its elements, `self`, and their feature structures.

use smallvec::SmallVec;
use vgram_analysis::ir::{AttributeId, Base};

use super::frozen;
use super::graph::{FeatureGraph, Group, Missing};
use crate::cover::Cover;
use crate::values::{Cell, CellId, Extent, Store, Value};

#[derive(Default)]
pub(crate) struct Scope<'a> {
    pub(super) graph: FeatureGraph<'a>,
    /// An element that has not been found yet is unset.
    pub elements: Vec<Value>,
    pub own: Value,
}

impl<'a> Scope<'a> {
    /// Forgets the last rule.
    #[inline]
    pub fn clear(&mut self) {
        self.leave_rule();
        self.graph.groups.clear();
        self.graph.cells.clear();
    }

    /// Forgets the names of the last rule, but keeps its groups, which a rule above may take as its elements.
    #[inline]
    pub fn leave_rule(&mut self) {
        self.elements.clear();
        self.own = Value::Unset;
        self.graph.missing.clear();
    }

    /// Adds a group whose attributes are as they were frozen. With no cells, all of them are unset.
    #[inline]
    pub fn add_group(&mut self, attributes: &'a [AttributeId], frozen: &[Cell], cover: Cover, extent: Extent) -> Value {
        let first_cell = frozen::thaw(&mut self.graph, frozen);
        if frozen.is_empty() {
            self.graph.cells.resize(self.graph.cells.len() + attributes.len(), Cell::Unset);
        }
        self.graph.groups.push(Group { attributes, first_cell, cover, extent });
        Value::Group(self.graph.groups.len() as u32 - 1)
    }

    /// The groups in the order in which they were added. [`Value::Group`] holds an index into them.
    pub fn groups(&self) -> &[Group<'a>] {
        &self.graph.groups
    }

    /// The group that `self` or a nonterminal element stands for.
    pub fn group(&self, base: Base) -> Option<&Group<'a>> {
        let value = match base {
            Base::Own => self.own,
            Base::Element(index) => self.elements[index],
            Base::Local(_) | Base::Varying(_) => return None,
        };
        if let Value::Group(index) = value { Some(&self.graph.groups[index as usize]) } else { None }
    }

    /// The fields and props that the picture lacks and an equation has named.
    pub fn missing(&self) -> &[Missing] {
        &self.graph.missing
    }

    /// Replaces `frozen` with the canonical form of the cells `roots`, and of all that they reach.
    pub fn freeze(&mut self, store: &mut Store, roots: impl Iterator<Item = CellId>, frozen: &mut Vec<Cell>) {
        frozen::freeze(&mut self.graph, store, roots, frozen);
    }

    /// The id that the next cell will get.
    pub fn next_cell(&self) -> CellId {
        self.graph.cells.len() as CellId
    }

    /// Moves the last group down to the index `place`, and drops those between. If it shares no cell, the cells from
    /// `first_cell` on are freed too, so that the memory for evaluating a tree follows its depth and not its size.
    pub fn fold_last_group(&mut self, place: usize, first_cell: CellId) {
        let Some(mut last) = self.graph.groups.pop() else { return };
        let mut kept: SmallVec<[(CellId, Cell); 8]> = SmallVec::new();
        for cell in last.cells() {
            let cell = self.graph.resolve(cell);
            match self.graph.cells[cell as usize] {
                atom @ Cell::Atom(_) => kept.push((cell, atom)),
                Cell::Unset if !kept.contains(&(cell, Cell::Unset)) => kept.push((cell, Cell::Unset)),
                _ => break,
            }
        }
        if kept.len() == last.attributes.len() {
            self.graph.cells.truncate(first_cell as usize);
            self.graph.cells.extend(kept.into_iter().map(|(_, cell)| cell));
            last.first_cell = first_cell;
        }
        self.graph.groups.truncate(place);
        self.graph.groups.push(last);
    }
}
