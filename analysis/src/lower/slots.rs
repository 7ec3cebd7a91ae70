//! Slots: the hidden attributes through which a segment reads the elements that lie under a helper.
//!
//! Nodes that differ in an attribute which a constraint reads cannot be shared. So each use gets a slot for just what it
//! reads, and only what can decide a match tells a helper's nodes apart. Slots are named `#1`, `#2` and so on, in the
//! order of their first use.
//!
//! ```text
//! written   Menu -> star? Dish+ Price { check has(star) || Price.amount < 10; };
//!
//! core      Menu#1.1 -> star Dish         { self.#1 = true; }
//!           Menu#1.1 -> Dish              { self.#1 = false; }
//!           Menu#1.1 -> Menu#1.1 Dish     { self.#1 = Menu#1.1.#1; }
//!           Menu     -> Menu#1.1 Price    { check Menu#1.1.#1 || Price.amount < 10; }
//! ```

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use vgram_syntax::Span;

use super::ElementId;
use super::folds::Fold;
use super::lists::{self, Projection};
use super::rule_lowering::RuleLowering;
use super::segments::{RulePiece, Segment};
use crate::core::CoreRule;
use crate::ir::{AttributeId, BinaryOp, Builtin, Expr, Path};

/// What a slot holds.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    /// The latest of these elements, or one attribute of it.
    Latest { elements: Vec<ElementId>, attribute: Option<AttributeId> },
    /// Whether any of these elements is there.
    Presence { elements: Vec<ElementId> },
    /// A list with what is read of each of these elements so far.
    List { elements: Vec<ElementId>, projection: Projection },
    /// The result so far of a fold over these elements, which is known by the span of its call.
    Fold { elements: Vec<ElementId>, call: Span },
    /// The objects under these elements.
    Footprint { elements: Vec<ElementId> },
    /// An attribute of the spelling's `first` or `last` element, which precedence reads.
    Operand { end: AttributeId, attribute: AttributeId },
}

/// The slots that the segments of one written rule have asked for.
#[derive(Default)]
pub(super) struct SlotTable {
    /// The attribute of each slot, in the order of their first use.
    attributes: IndexMap<Slot, AttributeId, FxBuildHasher>,
    /// What each [`Slot::Fold`] computes, by the span of its call.
    pub folds: FxHashMap<Span, Fold>,
}

impl RuleLowering<'_, '_> {
    /// Gives the attribute that holds a slot, and from then on has every helper of the rule fill it if it can.
    pub fn slot_attribute(&mut self, slot: &Slot) -> AttributeId {
        if let Some(&known) = self.slots.attributes.get(slot) {
            return known;
        }
        // Written rules share no helper, so each can number its slots from 1.
        let number: usize = self.slots.attributes.len() + 1;
        let attribute: AttributeId = self.lowering.hidden_attribute(&number.to_string());
        self.slots.attributes.insert(slot.clone(), attribute);
        attribute
    }

    /// Adds an equation for each slot of the helper that a segment makes.
    pub fn fill_slots(&mut self, segment: &Segment, core_rule: &mut CoreRule) {
        let helper = RulePiece::Helper(segment.symbol);
        let slots: Vec<Slot> =
            self.slots.attributes.keys().filter(|slot| self.can_fill(helper, slot)).cloned().collect();
        for slot in slots {
            let attribute: AttributeId = self.slots.attributes[&slot];
            self.lowering.declare_attribute(segment.symbol, attribute);
            let Some(value) = self.slot_value(segment, &slot) else { continue };
            // An expander may start from the slot, and an engine must then know which element supplies it.
            if let Some(path) = value.path()
                && let Some(anchor) = self.as_anchor(segment, path)
            {
                core_rule.percolation.push((attribute, anchor));
            }
            core_rule.equations.push(self.build.assign(attribute, value));
        }
    }

    /// Whether a helper can have a value for a slot.
    fn can_fill(&self, helper: RulePiece, slot: &Slot) -> bool {
        match slot {
            Slot::Latest { elements, .. }
            | Slot::Presence { elements }
            | Slot::List { elements, .. }
            | Slot::Fold { elements, .. }
            | Slot::Footprint { elements } => self.holds(helper, elements),
            Slot::Operand { .. } => true,
        }
    }

    /// Gives what a slot holds after a segment, unless the segment lacks the element that it is about.
    fn slot_value(&mut self, segment: &Segment, slot: &Slot) -> Option<Expr> {
        match slot {
            Slot::Latest { elements, attribute } => {
                let path: Path = self.locate(segment, elements, attribute.as_slice())?;
                Some(self.build.read(path))
            }
            Slot::Operand { end, attribute } => {
                let path: Path = self.locate_operand(segment, *end, *attribute)?;
                Some(self.build.read(path))
            }
            Slot::Presence { elements } => Some(self.presence(segment, elements)),
            Slot::List { elements, projection } => Some(self.list_so_far(segment, elements, projection)),
            Slot::Fold { elements, call } => Some(self.fold_so_far(segment, elements, *call)),
            Slot::Footprint { elements } => Some(self.footprint(segment, elements)),
        }
    }

    /// Gives the condition that a segment has one of these elements, as a piece or under a helper.
    pub fn presence(&mut self, segment: &Segment, elements: &[ElementId]) -> Expr {
        let build = self.build;
        let slot = Slot::Presence { elements: elements.to_vec() };
        let conditions: Vec<Expr> = self.contributions(segment, &slot, elements, |_, _| build.boolean(true));
        let disjunction = conditions.into_iter().reduce(|left, right| build.binary(left, BinaryOp::Or, right));
        disjunction.unwrap_or(build.boolean(false))
    }

    /// Gives the list of these elements up to the end of a segment, in the order in which they were found.
    pub fn list_so_far(&mut self, segment: &Segment, elements: &[ElementId], projection: &Projection) -> Expr {
        let build = self.build;
        let slot = Slot::List { elements: elements.to_vec(), projection: projection.clone() };
        let sublists: Vec<Expr> = self.contributions(segment, &slot, elements, |context, position| {
            build.list(vec![context.list_item(segment, position, projection)])
        });
        lists::concatenate(build, sublists)
    }

    /// Gives the result up to the end of a segment of the fold whose call has this span.
    pub fn fold_so_far(&mut self, segment: &Segment, elements: &[ElementId], call: Span) -> Expr {
        let build = self.build;
        let fold: Fold = self.slots.folds[&call].clone();
        let slot = Slot::Fold { elements: elements.to_vec(), call };
        let results: Vec<Expr> = self.contributions(segment, &slot, elements, |context, position| {
            fold.over(build, vec![context.project(position, &fold.projection)])
        });
        let combined = results.into_iter().reduce(|earlier, later| fold.combine(build, earlier, later));
        combined.unwrap_or_else(|| fold.over(build, Vec::new()))
    }

    /// Gives the objects under those of these elements that a segment has.
    pub fn footprint(&mut self, segment: &Segment, elements: &[ElementId]) -> Expr {
        let build = self.build;
        let slot = Slot::Footprint { elements: elements.to_vec() };
        let mut sources: Vec<Expr> =
            self.contributions(segment, &slot, elements, |_, position| build.read(build.element(position)));
        // A helper's slot is a footprint already, so alone it is passed on as it is.
        let is_slot = |source: &Expr| source.path().is_some_and(|path| !path.names.is_empty());
        if sources.len() == 1 && is_slot(&sources[0]) {
            return sources.remove(0);
        }
        build.call(Builtin::Footprint, sources)
    }

    /// Gives what each piece that holds any of the elements adds to a slot's value.
    ///
    /// A helper adds its own value of the slot. An element adds what `of_element` makes of its position.
    fn contributions(
        &mut self,
        segment: &Segment,
        slot: &Slot,
        elements: &[ElementId],
        of_element: impl Fn(&mut Self, usize) -> Expr,
    ) -> Vec<Expr> {
        let mut contributions: Vec<Expr> = Vec::new();
        for (position, &piece) in segment.pieces.iter().enumerate() {
            if !self.holds(piece, elements) {
                continue;
            }
            if piece.is_helper() {
                let attribute: AttributeId = self.slot_attribute(slot);
                contributions.push(self.build.read(self.build.element_attribute(position, attribute)));
            } else {
                contributions.push(of_element(self, position));
            }
        }
        contributions
    }
}
