//! Active and inactive states and the procedure *advance*, which both of Wittenburg's papers have.
//!
//! An inactive state is a finished constituent. An active state is a rule that is partly matched: its elements are
//! taken in the order of an *ordering variant*, and a dot stands after those that have been found. *Advance* moves the
//! dot over an inactive state. The engines differ only in how they bring the two states together.

use vgram_analysis::Stop;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::SymbolId;
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;

use super::NO_STEP;
use crate::clues::{Fault, Want};
use crate::forest::{NodeId, Part, Partial, Parts, Route};
use crate::plan::{Ordering, SearchStep, Tie};
use crate::rules::Guarantees;
use crate::session::Session;
use crate::trace::{StepNumber, TracedItem};

/// An ordering variant of a rule, whose elements before the dot have been found.
#[derive(Clone, Copy)]
pub(super) struct ActiveState<'t> {
    pub ordering: &'t Ordering,
    /// Whether the variant was predicted to hold the start object anywhere, and not to bind an attribute.
    pub is_from_start: bool,
    /// The number of elements that have been found.
    pub dot: u32,
    /// The partial item that holds those elements, if there are any.
    partial: Option<Partial>,
    /// What fills the element from which the next one is sought: the *already-bound argument* of the next expander. It
    /// is missing until the first element has been found.
    pub bound_part: Part,
    pub cover: Cover,
    /// The step of the trace that made the state.
    pub step: StepNumber,
}

/// A finished constituent: a group, or an object.
#[derive(Clone, Copy)]
pub(super) struct InactiveState {
    pub part: Part,
    /// The step of the trace that made the state.
    pub step: StepNumber,
}

/// The new state that results from moving a dot.
pub(super) enum Advanced<'t> {
    Active(ActiveState<'t>),
    /// The dot has reached the end of the rule, which has made this node.
    Inactive {
        node: NodeId,
        step: StepNumber,
    },
}

impl<'t> ActiveState<'t> {
    /// Makes the state whose dot is before the first element.
    pub fn unstarted(ordering: &'t Ordering) -> ActiveState<'t> {
        ActiveState {
            ordering,
            is_from_start: false,
            dot: 0,
            partial: None,
            bound_part: Part::MISSING,
            cover: Cover::EMPTY,
            step: NO_STEP,
        }
    }

    /// The index in the rule of the element after the dot.
    pub fn next_element(&self) -> usize {
        self.ordering.order[self.dot as usize]
    }

    /// The symbol of the element after the dot.
    pub fn next_symbol(&self, grammar: &CoreGrammar) -> SymbolId {
        grammar.rules[self.ordering.rule].elements[self.next_element()].symbol
    }

    /// The expander that finds the element after the dot. The first element has none.
    pub fn next_expander(&self) -> SearchStep {
        self.ordering.step(self.dot as usize)
    }

    /// The object from which the next element is sought, unless it is sought from a whole group.
    pub fn trigger(&self, session: &Session) -> Option<ObjectId> {
        session.object_at(self.bound_part, self.next_expander().known.attribute)
    }

    /// Describes the state for the trace, as a dotted rule.
    pub fn describe(&self, grammar: &CoreGrammar) -> TracedItem {
        TracedItem {
            item: format!("[{}]", self.ordering.dotted(grammar, self.dot as usize)),
            cover: self.cover,
            rule: Some(self.ordering.rule),
        }
    }

    /// The papers' *advance*: moves the dot over `found`, and traces that as `operation`.
    ///
    /// It gives nothing if `found` does not fit, or if the resulting state is already known. A resulting active state
    /// is also dropped unless the engine says that it `can_continue`.
    pub fn advance(
        &self,
        session: &mut Session,
        found: InactiveState,
        operation: &'static str,
        can_continue: impl FnOnce(&mut Session, &ActiveState) -> bool,
    ) -> Result<Option<Advanced<'t>>, Stop> {
        session.rules.charge(self.ordering.rule);
        session.meter().step()?;
        let found_cover: Cover = session.cover_of(found.part);
        if !session.covers().are_disjoint(self.cover, found_cover) {
            return Ok(None);
        }
        let premises: [StepNumber; 2] = [self.step, found.step];

        let is_last_element: bool = self.dot as usize + 1 == self.ordering.order.len();
        if is_last_element {
            let Some(node) = self.finish_rule(session, found.part)? else { return Ok(None) };
            session.meter().item();
            let step = session.record(operation, &premises, |session| session.describe_node(node));
            return Ok(Some(Advanced::Inactive { node, step }));
        }

        let Some(mut next) = self.move_dot(session, found.part, found_cover)? else { return Ok(None) };
        let trigger: Option<ObjectId> = next.trigger(session);
        // A fixed set that has all its members has no object left from which to seek another.
        if trigger.is_none() && next.next_expander().is_atomic {
            return Ok(None);
        }
        next.note_want(session, trigger);
        if !can_continue(session, &next) {
            return Ok(None);
        }
        session.meter().item();
        next.step = session.record(operation, &premises, |session| next.describe(session.grammar));
        Ok(Some(Advanced::Active(next)))
    }

    /// Leaves a clue to what the state needs next, in case that never comes.
    #[inline]
    fn note_want(&self, session: &mut Session, trigger: Option<ObjectId>) {
        let rule: CoreRuleId = self.ordering.rule;
        match self.next_expander().tie {
            Tie::Link(link) => {
                let symbol: SymbolId = self.next_symbol(session.grammar);
                session.rules.clues.note_wanted(Want { cover: self.cover, from: trigger, link: Some(link), symbol });
            }
            Tie::Join(known) => {
                let Some(partial) = self.partial else { return };
                let parts: Parts = session.rules.parts(rule, partial);
                session.rules.clues.note_blocked(rule, &parts, Fault::NoPartner(known));
            }
        }
    }

    /// Applies the rule with `part` as its last element, and gives the node if it is a new one.
    #[inline]
    fn finish_rule(&self, session: &mut Session, part: Part) -> Result<Option<NodeId>, Stop> {
        let rule: CoreRuleId = self.ordering.rule;
        // Applying a rule tests all its constraints. But a binarised rule is joined in the forest before it is applied,
        // so an element that does not fit must be caught before that.
        if session.plan.rules[rule].is_binarised && self.admitted_parts(session, part).is_none() {
            return Ok(None);
        }
        let Some(whole) = self.join_next_element(session, part)? else { return Ok(None) };
        match session.rules.apply(rule, whole, Guarantees::NONE)? {
            Some(applied) if applied.is_new => Ok(Some(applied.node)),
            _ => Ok(None),
        }
    }

    /// Makes the state with `part` as its next element, which is not the last, if that fits and the state is new.
    #[inline]
    fn move_dot(&self, session: &mut Session, part: Part, part_cover: Cover) -> Result<Option<ActiveState<'t>>, Stop> {
        let Some(parts) = self.admitted_parts(session, part) else { return Ok(None) };
        let dot: u32 = self.dot + 1;
        let bound_part: Part = parts[self.ordering.step(dot as usize).known.element];
        let Some(partial) = self.join_next_element(session, part)? else { return Ok(None) };
        let cover: Cover = match partial {
            Partial::Packed(node) => session.forest().cover(node),
            Partial::Flat(_) | Partial::Single { .. } => session.covers().union(self.cover, part_cover),
        };
        Ok(Some(ActiveState {
            ordering: self.ordering,
            is_from_start: self.is_from_start,
            dot,
            partial: Some(partial),
            bound_part,
            cover,
            step: NO_STEP,
        }))
    }

    /// Gives the rule's parts with `part` as the next element, unless that breaks a constraint that it completes.
    #[inline]
    fn admitted_parts(&self, session: &mut Session, part: Part) -> Option<Parts> {
        let rule: CoreRuleId = self.ordering.rule;
        let element: usize = self.next_element();
        let partial: Partial = self.partial.unwrap_or_else(|| session.rules.begin(rule, element, part));
        let mut parts: Parts = session.rules.parts(rule, partial);
        parts[element] = part;
        if session.rules.admits(rule, &parts, element) { Some(parts) } else { None }
    }

    /// Gives the partial item with `part` as the next element, if the rule can apply to it and it is a new one.
    #[inline]
    fn join_next_element(&self, session: &mut Session, part: Part) -> Result<Option<Partial>, Stop> {
        let rule: CoreRuleId = self.ordering.rule;
        let added: Partial = session.rules.begin(rule, self.next_element(), part);
        let Some(before) = self.partial else { return Ok(Some(added)) };
        match session.rules.join(rule, self.route(), [before, added], Guarantees::CHAINED)? {
            Some(joined) if joined.is_new => Ok(Some(joined.partial)),
            _ => Ok(None),
        }
    }

    /// The variants that are predicted for the start object share out a node's trees, by the element that holds that
    /// object, so together they are one route. Any other variant finds all the trees of its nodes by itself.
    fn route(&self) -> Route {
        if self.is_from_start { Route::FromStart } else { Route::FromElement(self.ordering.order[0] as u32) }
    }
}
