//! Partly matched rules, as both of Wittenburg's papers have them.

use smallvec::smallvec;
use vgram_analysis::grammar::SymbolId;
use vgram_analysis::{Grammar, Stop};

use crate::cover::Cover;
use crate::forest::{Assurance, NodeId, Part, Parts};
use crate::plan::{Ordering, Way};
use crate::rejection::Want;
use crate::session::Session;
use crate::trace::{Made, StepNumber};

/// An active state: an ordering variant whose first `placed` elements have been found.
#[derive(Clone)]
pub(super) struct Active<'t> {
    pub ordering: &'t Ordering,
    pub placed: usize,
    pub children: Parts,
    pub cover: Cover,
    pub step: StepNumber,
}

/// An inactive state: a whole group, or an object.
#[derive(Clone, Copy)]
pub(super) struct Inactive {
    pub part: Part,
    pub step: StepNumber,
}

pub(super) enum Advanced<'t> {
    Active(Active<'t>),
    Inactive(NodeId, StepNumber),
}

impl<'t> Active<'t> {
    pub fn unstarted(ordering: &'t Ordering) -> Active<'t> {
        Active {
            ordering,
            placed: 0,
            children: smallvec![Part::MISSING; ordering.order.len()],
            cover: Cover::EMPTY,
            step: 0,
        }
    }

    pub fn next_element(&self) -> usize {
        self.ordering.order[self.placed]
    }

    pub fn next_symbol(&self, grammar: &Grammar) -> SymbolId {
        grammar.rules[self.ordering.rule].elements[self.next_element()].symbol
    }

    /// How the next element is found, once the first has been.
    pub fn way(&self) -> Way {
        self.ordering.way(self.placed)
    }

    pub fn describe(&self, grammar: &Grammar) -> Made {
        Made {
            item: format!("[{}]", self.ordering.dotted(grammar, self.placed)),
            cover: self.cover,
            rule: Some(self.ordering.rule),
        }
    }

    /// The papers' advance. Gives nothing if `found` does not fit, or if the group is already known.
    /// An active state is only kept if it `has_prospects`.
    pub fn advance(
        &self,
        session: &mut Session,
        found: Inactive,
        operation: &'static str,
        has_prospects: impl FnOnce(&mut Session, &Active) -> bool,
    ) -> Result<Option<Advanced<'t>>, Stop> {
        session.eval.meter.step()?;
        let added = session.cover_of(found.part);
        if !session.eval.covers.are_disjoint(self.cover, added) {
            return Ok(None);
        }
        let (rule, element, from) = (self.ordering.rule, self.next_element(), [self.step, found.step]);
        let mut children = self.children.clone();
        children[element] = found.part;
        if self.placed + 1 == children.len() {
            let Some(node) = session.apply(rule, &children, Assurance::NONE)?.and_then(|applied| applied.new_node())
            else {
                return Ok(None);
            };
            session.eval.meter.item();
            return Ok(Some(Advanced::Inactive(
                node,
                session.record(operation, &from, |session| session.describe_node(node)),
            )));
        }
        if !session.admits(rule, &children, element) {
            return Ok(None);
        }
        let cover = session.eval.covers.union(self.cover, added);
        let mut active = Active { ordering: self.ordering, placed: self.placed + 1, children, cover, step: 0 };
        let Way { link, known, .. } = active.way();
        let origin = session.object_at(active.children[known.element], known.attribute);
        session.clues.note_wanted(Want {
            cover,
            from: origin,
            link: Some(link),
            symbol: active.next_symbol(session.grammar),
        });
        if !has_prospects(session, &active) {
            return Ok(None);
        }
        session.eval.meter.item();
        active.step = session.record(operation, &from, |session| active.describe(session.grammar));
        Ok(Some(Advanced::Active(active)))
    }
}
