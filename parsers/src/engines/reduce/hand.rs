//! The groups that a greedy parse holds. They share no object, so each is known by its earliest one.

use std::cmp::Ordering;

use index_vec::IndexVec;
use smallvec::SmallVec;
use vgram_analysis::ir::SymbolId;
use vgram_pictures::ObjectId;

use crate::engines::NO_STEP;
use crate::forest::{NodeId, Part};
use crate::session::Session;
use crate::trace::StepNumber;

index_vec::define_index_type! {
    /// A group or an object that is in hand, or has been.
    pub(super) struct HeldId = u32;
}

struct Held {
    part: Part,
    /// An object has none, since it may match several terminals.
    symbol: Option<SymbolId>,
    earliest: ObjectId,
    is_taken: bool,
    /// The step of the trace that made it.
    step: StepNumber,
}

#[derive(Default)]
pub(super) struct Hand(IndexVec<HeldId, Held>);

/// One child of a step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Child {
    pub group: HeldId,
    pub earliest: ObjectId,
    /// The index of the written element that it fills.
    pub element: u32,
}

/// A possible step. Of two steps of one rule, the lesser is taken.
#[derive(PartialEq, Eq)]
pub(super) struct Step {
    /// They are in the order that the tree shows.
    pub children: SmallVec<[Child; 4]>,
    /// The group that it would make.
    pub node: NodeId,
}

impl Ord for Step {
    fn cmp(&self, other: &Step) -> Ordering {
        let pairs = || self.children.iter().zip(&other.children);
        let first_difference = |compare: fn(&Child, &Child) -> Ordering| {
            pairs().map(|(own, other)| compare(own, other)).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        first_difference(|own, other| own.earliest.cmp(&other.earliest))
            .then_with(|| other.children.len().cmp(&self.children.len()))
            .then_with(|| first_difference(|own, other| own.element.cmp(&other.element)))
            .then_with(|| self.node.cmp(&other.node))
    }
}

impl PartialOrd for Step {
    fn partial_cmp(&self, other: &Step) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hand {
    pub fn add_object(&mut self, session: &mut Session, object: ObjectId) {
        session.meter().hold(1);
        self.0.push(Held { part: Part::leaf(object), symbol: None, earliest: object, is_taken: false, step: NO_STEP });
    }

    /// Replaces the children of a step by its group.
    pub fn replace(&mut self, session: &mut Session, step: &Step) -> HeldId {
        let mut premises: SmallVec<[StepNumber; 4]> = SmallVec::new();
        let mut earliest: ObjectId = step.children[0].earliest;
        for child in &step.children {
            self.0[child.group].is_taken = true;
            premises.push(self.0[child.group].step);
            earliest = earliest.min(child.earliest);
        }
        session.meter().item();
        self.0.push(Held {
            part: Part::group(step.node),
            symbol: Some(session.forest().symbol(step.node)),
            earliest,
            is_taken: false,
            step: session.record("reduce", &premises, |session| session.describe_node(step.node)),
        })
    }

    /// What is in hand now.
    pub fn all(&self) -> Vec<HeldId> {
        self.0.indices().filter(|&group| self.holds(group)).collect()
    }

    pub fn parts_in_file_order(&self) -> Vec<Part> {
        let mut groups: Vec<HeldId> = self.all();
        groups.sort_unstable_by_key(|&group| self.earliest(group));
        groups.into_iter().map(|group| self.part(group)).collect()
    }

    pub fn holds(&self, group: HeldId) -> bool {
        !self.0[group].is_taken
    }

    pub fn can_take(&self, step: &Step) -> bool {
        step.children.iter().all(|child| self.holds(child.group))
    }

    pub fn part(&self, group: HeldId) -> Part {
        self.0[group].part
    }

    pub fn earliest(&self, group: HeldId) -> ObjectId {
        self.0[group].earliest
    }

    /// A group's nonterminal, or the terminals that an object matches.
    pub fn symbols<'s>(&'s self, session: &'s Session, group: HeldId) -> &'s [SymbolId] {
        match self.0[group].part.node() {
            Ok(_) => self.0[group].symbol.as_slice(),
            Err(object) => session.scene().terminals(object),
        }
    }

    pub fn fits(&self, session: &Session, group: HeldId, symbol: SymbolId) -> bool {
        self.symbols(session, group).contains(&symbol)
    }
}
