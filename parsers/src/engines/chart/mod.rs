//! Bottom-up, head-first chart parsing, after Wittenburg, "Parsing with Relational Unification Grammars".
//!
//! Objects enter one at a time, in any order, and each is looked up in the lexicon: the rules of one terminal. Every
//! new state goes on an agenda. When it is taken off, it is filed in the chart and the paper's procedures are applied:
//!
//! - *propose* begins the rules whose head is an inactive state.
//! - *expand* advances an active state over the inactive states that can be its next argument.
//! - *complete* is the converse, for an argument that arrives later than the active state that needs it.
//!
//! An expander between two objects is answered through the object that each state is filed under. One that relates
//! whole groups is answered through an index of their boxes, and a join through one of their values.

mod rules;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use vgram_analysis::Stop;
use vgram_analysis::ir::{AttributeId, Link, SymbolId};
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;
use vgram_queries::values::Store;
use vgram_queries::{GroupIndex, JoinKeys, ValueIndex};

pub(crate) use self::rules::HeadFirstRules;
use self::rules::{RuleArgument, SymbolUses};
use super::NO_STEP;
use super::state_index::StateIndex;
use super::states::{ActiveState, Advanced, InactiveState};
use crate::forest::Part;
use crate::plan::{JoinEnd, Ordering, SearchStep, Tie};
use crate::session::{FilledAnchor, Session};
use crate::trace::TracedItem;

/// Adds the start object to a new chart, and then all the others in file order.
pub(super) fn run(session: &mut Session, rules: &HeadFirstRules) -> Result<(), Stop> {
    let start: ObjectId = session.start_object();
    number_breadth_first(session, start);
    let mut chart = Chart::new(rules);
    chart.add(session, start)?;
    for index in 0..session.objects().len() {
        let object: ObjectId = session.objects()[index];
        if object != start {
            chart.add(session, object)?;
        }
    }
    Ok(())
}

/// Numbers the objects breadth first along the edges, by putting each into a cover.
///
/// A cover is smallest when its objects have consecutive numbers. Groups are connected, so in this order they have few
/// gaps, while in file order they could have many.
fn number_breadth_first(session: &mut Session, start: ObjectId) {
    let Store { scene, covers, .. } = &mut session.rules.checker.eval.store;
    let mut reached: Cover = covers.single(start.index());
    let mut queue: VecDeque<ObjectId> = VecDeque::from([start]);
    while let Some(object) = queue.pop_front() {
        for edge in scene.edges_at(object) {
            let edge = &scene.picture.edges()[edge.index()];
            for neighbour in [edge.from, edge.to] {
                if !covers.contains(reached, neighbour.index()) {
                    let added: Cover = covers.single(neighbour.index());
                    reached = covers.union(reached, added);
                    queue.push_back(neighbour);
                }
            }
        }
    }
}

/// A state that has been made, but not yet filed in the chart.
enum PendingState<'t> {
    Active(ActiveState<'t>),
    Inactive { symbol: SymbolId, state: InactiveState },
}

/// The paper's set A, as a queue.
#[derive(Default)]
struct StateAgenda<'t> {
    states: VecDeque<PendingState<'t>>,
}

impl<'t> StateAgenda<'t> {
    /// Advances an active state over an inactive one, and adds the result if it is a new state.
    fn advance(
        &mut self,
        session: &mut Session,
        active: &ActiveState<'t>,
        found: InactiveState,
        operation: &'static str,
    ) -> Result<(), Stop> {
        // The next argument may be an object that has not entered yet, so every active state can continue.
        match active.advance(session, found, operation, |_, _| true)? {
            Some(Advanced::Active(next)) => self.states.push_back(PendingState::Active(next)),
            Some(Advanced::Inactive { node, step }) => self.states.push_back(PendingState::Inactive {
                symbol: session.forest().symbol(node),
                state: InactiveState { part: Part::group(node), step },
            }),
            None => {}
        }
        Ok(())
    }
}

/// What an inactive state is filed under, besides an object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct InactiveKey {
    symbol: SymbolId,
    /// The attribute that holds the object, unless it is a terminal's own.
    attribute: Option<AttributeId>,
}

/// The states on both sides of an expander that relates groups, by their boxes.
#[derive(Default)]
struct StatesByBox<'t> {
    active: GroupIndex<ActiveState<'t>>,
    inactive: GroupIndex<InactiveState>,
}

/// The states on both sides of a join, by their values.
#[derive(Default)]
struct StatesByValue<'t> {
    active: ValueIndex<ActiveState<'t>>,
    inactive: ValueIndex<InactiveState>,
}

/// The paper's parse table T, with its agenda.
pub(crate) struct Chart<'t> {
    rules: &'t HeadFirstRules,
    agenda: StateAgenda<'t>,
    /// The inactive states, under each object by which an expander can find them.
    inactive: StateIndex<InactiveKey, InactiveState>,
    /// The active states, under their trigger and their next argument.
    active: StateIndex<RuleArgument, ActiveState<'t>>,
    /// The states for each argument that is found by a relation between groups.
    by_box: FxHashMap<RuleArgument, StatesByBox<'t>>,
    /// The states for each argument that is found by a join.
    by_value: FxHashMap<RuleArgument, StatesByValue<'t>>,
}

impl<'t> Chart<'t> {
    pub fn new(rules: &'t HeadFirstRules) -> Chart<'t> {
        Chart {
            rules,
            agenda: StateAgenda::default(),
            inactive: StateIndex::default(),
            active: StateIndex::default(),
            by_box: FxHashMap::default(),
            by_value: FxHashMap::default(),
        }
    }

    /// The paper's main loop for one object: looks it up in the lexicon, and then empties the agenda.
    pub fn add(&mut self, session: &mut Session, object: ObjectId) -> Result<(), Stop> {
        for index in 0..session.scene().terminals(object).len() {
            let terminal: SymbolId = session.scene().terminals(object)[index];
            self.look_up(session, object, terminal)?;
        }
        while let Some(pending) = self.agenda.states.pop_front() {
            match pending {
                PendingState::Active(active) => self.expand(session, active)?,
                PendingState::Inactive { symbol, state } => {
                    self.insert_inactive(session, symbol, state);
                    self.propose(session, symbol, state)?;
                    self.complete(session, symbol, state)?;
                }
            }
        }
        Ok(())
    }

    /// The paper's *Lex*: makes an inactive state for each lexical entry of a terminal that the object matches.
    fn look_up(&mut self, session: &mut Session, object: ObjectId, terminal: SymbolId) -> Result<(), Stop> {
        let uses: &SymbolUses = &self.rules.uses[terminal];
        let part = Part::leaf(object);
        let mut is_in_longer_rule: bool = !uses.as_argument.is_empty();
        for &rule in &uses.as_head {
            let ordering: &Ordering = &self.rules.orderings[rule];
            if ordering.order.len() == 1 {
                let leaf = InactiveState { part, step: NO_STEP };
                self.agenda.advance(session, &ActiveState::unstarted(ordering), leaf, "lex")?;
            } else {
                is_in_longer_rule = true;
            }
        }
        // Unlike in the paper, a terminal can stand beside other elements, and then it needs a state of its own.
        if is_in_longer_rule {
            session.meter().step()?;
            session.meter().item();
            let step = session.record("lex", &[], |session| TracedItem {
                item: format!("[{}]", session.grammar.symbols[terminal].written()),
                cover: session.cover_of(part),
                rule: None,
            });
            let state = InactiveState { part, step };
            self.agenda.states.push_back(PendingState::Inactive { symbol: terminal, state });
        }
        Ok(())
    }

    /// Files an inactive state where *expand* will look for it, and accepts it if it is a root.
    fn insert_inactive(&mut self, session: &mut Session, symbol: SymbolId, state: InactiveState) {
        if let Ok(node) = state.part.node() {
            session.accept(node);
        }
        for &attribute in &self.rules.uses[symbol].indexed_attributes {
            if let Some(object) = session.object_at(state.part, attribute) {
                self.inactive.push(object, InactiveKey { symbol, attribute }, state);
            }
        }
    }

    /// Procedure 1: begins each rule that has this inactive state as its head.
    fn propose(&mut self, session: &mut Session, symbol: SymbolId, head: InactiveState) -> Result<(), Stop> {
        let is_terminal: bool = head.part.node().is_err();
        for &rule in &self.rules.uses[symbol].as_head {
            let ordering: &Ordering = &self.rules.orderings[rule];
            // The lexical entries were applied when the object was looked up.
            let is_lexical_entry: bool = is_terminal && ordering.order.len() == 1;
            if !is_lexical_entry {
                self.agenda.advance(session, &ActiveState::unstarted(ordering), head, "propose")?;
            }
        }
        Ok(())
    }

    /// Procedure 2: advances an active state over each inactive state that can be its next argument, and files it for
    /// those that come later.
    fn expand(&mut self, session: &mut Session, active: ActiveState<'t>) -> Result<(), Stop> {
        let argument = RuleArgument { rule: active.ordering.rule, dot: active.dot };
        let expander: SearchStep = active.next_expander();
        session.rules.charge(argument.rule);
        let link: Link = match expander.tie {
            Tie::Link(link) => link,
            Tie::Join(known) => return self.expand_by_value(session, active, argument, known),
        };
        let trigger: ObjectId = match active.trigger(session) {
            Some(trigger) if expander.is_atomic => trigger,
            _ => return self.expand_by_box(session, active, argument, link),
        };
        let key = InactiveKey { symbol: active.next_symbol(session.grammar), attribute: expander.sought.attribute };
        for object in session.related(link, trigger) {
            for &found in self.inactive.get(object, key) {
                self.agenda.advance(session, &active, found, "expand")?;
            }
        }
        self.active.push(trigger, argument, active);
        Ok(())
    }

    /// Does what [`Chart::expand`] does, for an expander that relates groups.
    fn expand_by_box(
        &mut self,
        session: &mut Session,
        active: ActiveState<'t>,
        argument: RuleArgument,
        link: Link,
    ) -> Result<(), Stop> {
        let expander: SearchStep = active.next_expander();
        let states: &mut StatesByBox = self.by_box.entry(argument).or_default();
        let (candidates, extent) = session.related_groups(
            &mut states.inactive,
            link,
            FilledAnchor { rule: argument.rule, anchor: expander.known, part: active.bound_part },
        );
        for &found in candidates {
            self.agenda.advance(session, &active, found, "expand")?;
        }
        states.active.push(active, extent);
        Ok(())
    }

    /// Does what [`Chart::expand`] does, for a join whose side `known` reads an element of the active state.
    fn expand_by_value(
        &mut self,
        session: &mut Session,
        active: ActiveState<'t>,
        argument: RuleArgument,
        known: JoinEnd,
    ) -> Result<(), Stop> {
        let keys: JoinKeys = session.join_keys(argument.rule, known, active.bound_part);
        let states: &mut StatesByValue = self.by_value.entry(argument).or_default();
        for &found in states.inactive.candidates(&keys) {
            self.agenda.advance(session, &active, found, "expand")?;
        }
        states.active.push(active, &keys);
        Ok(())
    }

    /// Procedure 3: advances each active state that can take this inactive state as its next argument.
    fn complete(&mut self, session: &mut Session, symbol: SymbolId, found: InactiveState) -> Result<(), Stop> {
        let rules: &HeadFirstRules = self.rules;
        for &argument in &rules.uses[symbol].as_argument {
            session.rules.charge(argument.rule);
            let expander: SearchStep = rules.expander_of(argument);
            let link: Link = match expander.tie {
                Tie::Link(link) => link,
                Tie::Join(known) => {
                    self.complete_by_value(session, found, argument, known.opposite())?;
                    continue;
                }
            };
            if expander.is_atomic
                && let Some(object) = session.object_at(found.part, expander.sought.attribute)
            {
                // Following the expander backward gives the triggers of the states that it would lead here from.
                for trigger in session.related(link.inverse(), object) {
                    for active in self.active.get(trigger, argument) {
                        self.agenda.advance(session, active, found, "complete")?;
                    }
                }
            } else {
                self.complete_by_box(session, found, argument, link)?;
            }
        }
        Ok(())
    }

    /// Does what [`Chart::complete`] does for one argument whose expander relates groups, and files the inactive state
    /// for the active ones that come later.
    fn complete_by_box(
        &mut self,
        session: &mut Session,
        found: InactiveState,
        argument: RuleArgument,
        link: Link,
    ) -> Result<(), Stop> {
        let expander: SearchStep = self.rules.expander_of(argument);
        let states: &mut StatesByBox = self.by_box.entry(argument).or_default();
        let (candidates, extent) = session.related_groups(
            &mut states.active,
            link.inverse(),
            FilledAnchor { rule: argument.rule, anchor: expander.sought, part: found.part },
        );
        for active in candidates {
            self.agenda.advance(session, active, found, "complete")?;
        }
        states.inactive.push(found, extent);
        session.meter().hold(2);
        Ok(())
    }

    /// Does the same for an argument that the side `sought` of a join reads.
    fn complete_by_value(
        &mut self,
        session: &mut Session,
        found: InactiveState,
        argument: RuleArgument,
        sought: JoinEnd,
    ) -> Result<(), Stop> {
        let keys: JoinKeys = session.join_keys(argument.rule, sought, found.part);
        let states: &mut StatesByValue = self.by_value.entry(argument).or_default();
        for active in states.active.candidates(&keys) {
            self.agenda.advance(session, active, found, "complete")?;
        }
        states.inactive.push(found, &keys);
        Ok(())
    }
}
