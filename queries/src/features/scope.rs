//! What the names in a rule stand for while it is evaluated: its elements, `self`, and their feature structures.

use smallvec::SmallVec;
use vgram_analysis::ir::{AttributeId, Base};

use super::graph::{Cell, Feature, FeatureGraph, Group, MissingProp};
use crate::values::{CellId, Footprint, GroupId, Store, Value};

#[derive(Default)]
pub struct Scope<'a> {
    pub(crate) graph: FeatureGraph<'a>,
    /// An element that has not been found yet is unset.
    pub elements: Vec<Value>,
    /// An explanation evaluates written rules. The values of their varying names follow the elements, from this index on.
    pub first_varying: usize,
    /// The value of `self`.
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
        self.own = Value::UNSET;
        self.graph.missing.clear();
    }

    /// Adds a group whose attributes are as they were frozen. With no cells, all of them are unset.
    #[inline]
    pub fn add_group(&mut self, attributes: &'a [AttributeId], frozen: &[Cell], footprint: Footprint) -> Value {
        let first_cell = self.next_cell();
        if frozen.is_empty() {
            self.graph.cells.extend(attributes.iter().map(|_| Cell::Unset));
        } else {
            self.graph.thaw(frozen);
        }
        Value::group(self.graph.groups.push(Group { attributes, first_cell, footprint }))
    }

    /// The id that the next group will get.
    #[inline]
    pub fn next_group(&self) -> GroupId {
        self.graph.groups.next_idx()
    }

    /// The id that the next cell will get.
    #[inline]
    pub fn next_cell(&self) -> CellId {
        self.graph.cells.len() as CellId
    }

    /// The group that a value is, if it is one.
    #[inline]
    pub fn as_group(&self, value: Value) -> Option<&Group<'a>> {
        Some(&self.graph.groups[value.as_group()?])
    }

    /// The group that `self` or a nonterminal element stands for.
    pub fn group(&self, base: Base) -> Option<&Group<'a>> {
        self.as_group(self.value_of(base))
    }

    /// What `self` or an element stands for.
    #[inline]
    pub fn value_of(&self, base: Base) -> Value {
        match base {
            Base::Own => self.own,
            Base::Element(index) => self.elements[index],
            Base::Local(_) | Base::Varying(_) => Value::UNSET,
        }
    }

    /// What a cell holds, after all that it has been unified with.
    pub fn content(&mut self, cell: CellId) -> Value {
        self.graph.content(cell)
    }

    pub fn features(&self, structure: CellId) -> impl Iterator<Item = Feature> + '_ {
        self.graph.features(structure)
    }

    /// The fields and props that the picture lacks and an equation has named.
    pub fn missing(&self) -> &[MissingProp] {
        &self.graph.missing
    }

    /// Replaces `frozen` with the canonical form of the cells `roots`, and of all that they reach.
    #[inline]
    pub fn freeze(&mut self, store: &mut Store, roots: impl Iterator<Item = CellId>, frozen: &mut Vec<Cell>) {
        self.graph.freeze(store, roots, frozen);
    }

    /// Lets the last group take the place of its children, which are the groups from `first_child` on.
    ///
    /// If it shares no cell, the cells from `first_cell` on are freed too. The memory for evaluating a tree then follows
    /// its depth and not its size.
    #[inline]
    pub fn replace_children(&mut self, first_child: GroupId, first_cell: CellId) {
        let Some(mut parent) = self.graph.groups.pop() else { return };
        if self.detach(&parent) {
            let cells = parent.cells();
            self.graph.cells.copy_within(cells.start as usize..cells.end as usize, first_cell as usize);
            self.graph.cells.truncate(first_cell as usize + cells.len());
            parent.first_cell = first_cell;
        }
        self.graph.groups.truncate(first_child.index());
        self.graph.groups.push(parent);
    }

    /// Makes the cells of a group refer to no others, and tells whether that could be done without losing any sharing.
    #[inline]
    fn detach(&mut self, group: &Group) -> bool {
        let cells = group.cells();
        let own = &self.graph.cells[cells.start as usize..cells.end as usize];
        own.iter().all(|cell| matches!(cell, Cell::Atom(_) | Cell::Unset)) || self.detach_forwarded(group)
    }

    #[inline(never)]
    fn detach_forwarded(&mut self, group: &Group) -> bool {
        let targets: SmallVec<[CellId; 8]> = group.cells().map(|cell| self.graph.resolve(cell)).collect();
        for (place, target) in targets.iter().enumerate() {
            match self.graph.cells[*target as usize] {
                Cell::Atom(_) => {}
                Cell::Unset if !targets[..place].contains(target) => {}
                _ => return false,
            }
        }
        let contents: SmallVec<[Cell; 8]> = targets.iter().map(|&target| self.graph.cells[target as usize]).collect();
        let cells = group.cells();
        self.graph.cells[cells.start as usize..cells.end as usize].copy_from_slice(&contents);
        true
    }
}
