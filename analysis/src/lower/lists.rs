//! Builds the list that the name of a repeated element or of a set stands for.
//!
//! The list grows in a slot, one item with each iteration. An item holds only what the clause reads of the element, its
//! *projection*, so that nodes which differ in anything else can still be shared.
//!
//! ```text
//! written   Row -> Cell+ { self.names = [c.name for c in Cell]; };
//!
//! core      Row#1.1 -> Cell            { self.#1 = [{name: Cell.name}]; }
//!           Row     -> Row#1.1         { self.names = [c.name for c in Row#1.1.#1]; }
//!           Row#1.1 -> Row#1.1 Cell    { self.#1 = Row#1.1.#1 + [{name: Cell.name}]; }
//! ```

use std::collections::BTreeSet;

use super::ElementId;
use super::build::Builder;
use super::rule_lowering::RuleLowering;
use super::segments::{RulePiece, Segment};
use crate::ir::{AttributeId, BinaryOp, Builtin, Expr, ExprKind, TextId};

/// What is read of each item of a list.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Projection {
    /// The items are only counted.
    Nothing,
    /// These attributes or fields are read. There is at least one.
    Names(BTreeSet<AttributeId>),
    /// Anything may be read.
    Whole,
}

impl RuleLowering<'_, '_> {
    /// Gives the list of these elements as a clause sees it.
    ///
    /// A chain lists them in the order of the spelling. A set rule lists them in written order, with the members of each
    /// set in the order of the picture's file.
    pub fn list(&mut self, segment: &Segment, elements: &[ElementId], projection: Projection) -> Expr {
        let projection: Projection = self.cheapest_projection(elements, projection);
        if self.rule.is_chain {
            return self.list_so_far(segment, elements, &projection);
        }
        let mut sublists: Vec<Expr> = Vec::new();
        for &element in elements {
            let sublist: Expr = self.list_so_far(segment, &[element], &projection);
            if self.needs_sort_key(element, &projection) {
                sublists.push(self.build.call(Builtin::InFileOrder, vec![sublist]));
            } else {
                sublists.push(sublist);
            }
        }
        concatenate(self.build, sublists)
    }

    /// Stores objects whole where some of their fields are read, since an object is smaller than a record of those.
    pub fn cheapest_projection(&self, elements: &[ElementId], projection: Projection) -> Projection {
        match projection {
            Projection::Names(_) if self.are_terminals(elements) => Projection::Whole,
            _ => projection,
        }
    }

    /// Whether an element's items must be sorted once they are all found. Those of a free set are found in no order,
    /// which matters unless they are only counted.
    fn needs_sort_key(&self, element: ElementId, projection: &Projection) -> bool {
        self.rule.is_free_set(element.index()) && *projection != Projection::Nothing
    }

    /// Gives the item for the element at a position. One that must be sorted is a pair of its key and itself.
    pub fn list_item(&mut self, segment: &Segment, position: usize, projection: &Projection) -> Expr {
        let build = self.build;
        let item: Expr = self.project(position, projection);
        if let RulePiece::Element { element, .. } = segment.pieces[position]
            && self.needs_sort_key(element, projection)
        {
            let sort_key: Expr = build.call(Builtin::Earliest, vec![build.read(build.element(position))]);
            return build.list(vec![sort_key, item]);
        }
        item
    }

    /// Gives a value that has what is read of the element at a position, and no more.
    pub fn project(&mut self, position: usize, projection: &Projection) -> Expr {
        let build = self.build;
        match projection {
            Projection::Nothing => build.boolean(true),
            Projection::Whole => build.read(build.element(position)),
            Projection::Names(names) => {
                let keys: Box<[TextId]> = names.iter().map(|&name| self.record_key(name)).collect();
                let values = names.iter().map(|&name| build.read(build.element_attribute(position, name)));
                build.expr(ExprKind::Record(keys, values.collect()))
            }
        }
    }

    /// Gives an attribute's name as a string literal, which is what the keys of a record are.
    fn record_key(&mut self, attribute: AttributeId) -> TextId {
        let name: &String = &self.lowering.grammar.attributes[attribute];
        let texts = &mut self.lowering.core.texts;
        match texts.position(|text| text == name) {
            Some(known) => known,
            None => texts.push(name.clone()),
        }
    }
}

/// Joins lists. Neighbouring literals become one, so that the result nests no deeper than the segment has helpers.
pub(super) fn concatenate(build: Builder, lists: Vec<Expr>) -> Expr {
    let mut merged: Vec<Expr> = Vec::new();
    for mut list in lists {
        if let Some(previous) = merged.last_mut()
            && let ExprKind::List(previous_items) = &mut previous.kind
            && let ExprKind::List(items) = &mut list.kind
        {
            previous_items.append(items);
        } else {
            merged.push(list);
        }
    }
    let sum = merged.into_iter().reduce(|left, right| build.binary(left, BinaryOp::Add, right));
    sum.unwrap_or(build.list(Vec::new()))
}
