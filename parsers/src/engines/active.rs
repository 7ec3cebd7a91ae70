//! Partly matched rules, as both of Wittenburg's papers have them.

use vgram_analysis::Stop;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::SymbolId;
use vgram_pictures::ObjectId;

use crate::clues::Want;
use crate::cover::Cover;
use crate::forest::{NodeId, Part, Partial, Route};
use crate::plan::{Ordering, SearchStep};
use crate::rules::Guarantees;
use crate::session::Session;
use crate::trace::{StepNumber, TracedItem};

/// An active state: an ordering variant whose first `placed` elements have been found.
#[derive(Clone, Copy)]
pub(super) struct Active<'t> {
    pub ordering: &'t Ordering,
    /// Whether the variant was begun for the start object, and not for an attribute.
    pub is_from_start: bool,
    pub placed: u32,
    partial: Option<Partial>,
    /// What fills the element from which the next one is sought.
    pub known: Part,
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
            is_from_start: false,
            placed: 0,
            partial: None,
            known: Part::MISSING,
            cover: Cover::EMPTY,
            step: 0,
        }
    }

    pub fn next_element(&self) -> usize {
        self.ordering.order[self.placed as usize]
    }

    pub fn next_symbol(&self, grammar: &CoreGrammar) -> SymbolId {
        grammar.rules[self.ordering.rule].elements[self.next_element()].symbol
    }

    /// How the next element is found, once the first has been.
    pub fn search_step(&self) -> SearchStep {
        self.ordering.step(self.placed as usize)
    }

    /// The object from which the next element is sought, unless it is sought from a whole group.
    pub fn trigger(&self, session: &Session) -> Option<ObjectId> {
        session.object_at(self.known, self.search_step().known.attribute)
    }

    pub fn describe(&self, grammar: &CoreGrammar) -> TracedItem {
        let item = format!("[{}]", self.ordering.dotted(grammar, self.placed as usize));
        TracedItem { item, cover: self.cover, rule: Some(self.ordering.rule) }
    }

    /// The papers' advance. Gives nothing if `found` does not fit, or if the state is already known. An active state is
    /// only kept if it `has_prospects`.
    pub fn advance(
        &self,
        session: &mut Session,
        found: Inactive,
        operation: &'static str,
        has_prospects: impl FnOnce(&mut Session, &Active) -> bool,
    ) -> Result<Option<Advanced<'t>>, Stop> {
        session.rules.charge(self.ordering.rule);
        session.meter().step()?;
        let added = session.cover_of(found.part);
        if !session.covers().are_disjoint(self.cover, added) {
            return Ok(None);
        }
        let (rule, element, from) = (self.ordering.rule, self.next_element(), [self.step, found.step]);
        let is_last = self.placed as usize + 1 == self.ordering.order.len();
        let mut partial = session.rules.begin(rule, element, found.part);
        let mut known = Part::MISSING;
        // Applying a short rule tests all that this would, but a binarised one is joined before it is applied.
        if !is_last || session.plan.rules[rule].is_binarised {
            let mut children = session.rules.parts(rule, self.partial.unwrap_or(partial));
            children[element] = found.part;
            if !session.rules.admits(rule, &children, element) {
                return Ok(None);
            }
            if !is_last {
                known = children[self.ordering.step(self.placed as usize + 1).known.element];
            }
        }
        if let Some(before) = self.partial {
            match session.rules.join(rule, self.route(), [before, partial], Guarantees::CHAINED)? {
                Some(joined) if joined.is_new => partial = joined.partial,
                _ => return Ok(None),
            }
        }
        if is_last {
            let applied = session.rules.apply(rule, partial, Guarantees::NONE)?;
            let Some(node) = applied.filter(|applied| applied.is_new).map(|applied| applied.node) else {
                return Ok(None);
            };
            session.meter().item();
            let step = session.record(operation, &from, |session| session.describe_node(node));
            return Ok(Some(Advanced::Inactive(node, step)));
        }
        let cover = match partial {
            Partial::Packed(node) => session.forest().cover(node),
            _ => session.covers().union(self.cover, added),
        };
        let mut active = Active { placed: self.placed + 1, partial: Some(partial), known, cover, step: 0, ..*self };
        let (link, symbol) = (Some(active.search_step().link), active.next_symbol(session.grammar));
        let want = Want { cover, from: active.trigger(session), link, symbol };
        // A set that has all its members wants no more.
        if want.from.is_none() && active.search_step().is_atomic {
            return Ok(None);
        }
        session.rules.clues.note_wanted(want);
        if !has_prospects(session, &active) {
            return Ok(None);
        }
        session.meter().item();
        active.step = session.record(operation, &from, |session| active.describe(session.grammar));
        Ok(Some(Advanced::Active(active)))
    }

    /// The variants that are begun for the start object share out a node's trees, by the element that holds that
    /// object. Any other variant finds all the trees of its nodes by itself.
    fn route(&self) -> Route {
        if self.is_from_start { Route::FromStart } else { Route::FromElement(self.ordering.order[0] as u32) }
    }
}
