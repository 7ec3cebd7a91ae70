//! Bottom-up, head-first chart parsing, after Wittenburg, "Parsing with Relational Unification Grammars".
//!
//! Objects enter one at a time, in any order. A rule of one terminal is a lexical entry. A finished
//! state proposes the rules that it heads; an active state expands by looking for its next argument, and
//! a later argument completes the active states whose trigger it is related to.

mod rules;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use vgram_analysis::Stop;
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_pictures::ObjectId;

use self::rules::Argument;
pub(crate) use self::rules::HeadFirstRules;
use super::active::{Active, Advanced, Inactive};
use super::shelves::Shelves;
use crate::forest::Part;
use crate::relations::GroupIndex;
use crate::session::Session;
use crate::trace::TracedItem;
use crate::values::Store;

pub(super) fn run(session: &mut Session, rules: &HeadFirstRules) -> Result<(), Stop> {
    let (mut chart, start) = (Chart::new(rules), session.start_object());
    number_outward(session, start);
    let others = session.objects().to_vec().into_iter().filter(|&object| object != start);
    [start].into_iter().chain(others).try_for_each(|object| chart.add(session, object))
}

/// Touches objects in order of their distance along edges. In file order, a large cover would have many gaps.
fn number_outward(session: &mut Session, start: ObjectId) {
    let Store { scene, covers, .. } = &mut session.rules.checker.eval.store;
    let (mut reached, mut pending) = (covers.single(start.index()), VecDeque::from([start]));
    while let Some(object) = pending.pop_front() {
        let edges = scene.edges_at(object).iter().map(|edge| &scene.picture.edges()[edge.index()]);
        for neighbour in edges.flat_map(|edge| [edge.from, edge.to]) {
            if !covers.contains(reached, neighbour.index()) {
                let added = covers.single(neighbour.index());
                reached = covers.union(reached, added);
                pending.push_back(neighbour);
            }
        }
    }
}

enum State<'t> {
    Active(Active<'t>),
    Inactive(SymbolId, Inactive),
}

pub(crate) struct Chart<'t> {
    rules: &'t HeadFirstRules,
    agenda: VecDeque<State<'t>>,
    /// The finished states are kept by an object, their symbol, and the attribute that holds that object unless it is a
    /// terminal's own.
    inactive: Shelves<(SymbolId, Option<AttributeId>), Inactive>,
    /// The active states are kept by their next argument and their trigger.
    active: Shelves<Argument, Active<'t>>,
    /// The states on both sides of each argument that a relation between groups finds.
    by_box: FxHashMap<Argument, (GroupIndex<Active<'t>>, GroupIndex<Inactive>)>,
}

impl<'t> Chart<'t> {
    pub fn new(rules: &'t HeadFirstRules) -> Chart<'t> {
        let (agenda, inactive, active, by_box) = Default::default();
        Chart { rules, agenda, inactive, active, by_box }
    }

    /// Looks an object up in the lexicon, and works off the agenda.
    pub fn add(&mut self, session: &mut Session, object: ObjectId) -> Result<(), Stop> {
        for index in 0..session.scene().terminals(object).len() {
            self.look_up(session, object, session.scene().terminals(object)[index])?;
        }
        while let Some(state) = self.agenda.pop_front() {
            match state {
                State::Active(active) => self.expand(session, active)?,
                State::Inactive(symbol, state) => {
                    self.insert(session, symbol, state);
                    self.propose(session, symbol, state)?;
                    self.complete(session, symbol, state)?;
                }
            }
        }
        Ok(())
    }

    fn look_up(&mut self, session: &mut Session, object: ObjectId, terminal: SymbolId) -> Result<(), Stop> {
        let (uses, mut leaf) = (&self.rules.uses[terminal], Inactive { part: Part::leaf(object), step: 0 });
        let orderings = uses.as_head.iter().map(|&rule| &self.rules.orderings[rule]);
        for entry in orderings.clone().filter(|ordering| ordering.order.len() == 1) {
            advance(&mut self.agenda, session, &Active::unstarted(entry), leaf, "lex")?;
        }
        if !uses.as_argument.is_empty() || orderings.clone().any(|ordering| ordering.order.len() > 1) {
            session.meter().step()?;
            session.meter().item();
            leaf.step = session.record("lex", &[], |session| TracedItem {
                item: format!("[{}]", session.grammar.symbols[terminal].written()),
                cover: session.cover_of(leaf.part),
                rule: None,
            });
            self.agenda.push_back(State::Inactive(terminal, leaf));
        }
        Ok(())
    }

    fn insert(&mut self, session: &mut Session, symbol: SymbolId, state: Inactive) {
        if let Ok(node) = state.part.node() {
            session.accept(node);
        }
        for &attribute in &self.rules.uses[symbol].keys {
            if let Some(object) = session.object_at(state.part, attribute) {
                self.inactive.push(object, (symbol, attribute), state);
            }
        }
    }

    fn propose(&mut self, session: &mut Session, symbol: SymbolId, head: Inactive) -> Result<(), Stop> {
        let orderings = self.rules.uses[symbol].as_head.iter().map(|&rule| &self.rules.orderings[rule]);
        for ordering in orderings.filter(|ordering| head.part.node().is_ok() || ordering.order.len() > 1) {
            advance(&mut self.agenda, session, &Active::unstarted(ordering), head, "propose")?;
        }
        Ok(())
    }

    fn expand(&mut self, session: &mut Session, active: Active<'t>) -> Result<(), Stop> {
        let (step, rule) = (active.search_step(), active.ordering.rule);
        let argument = (rule, active.placed);
        session.rules.charge(rule);
        let Some(trigger) = active.trigger(session).filter(|_| step.is_atomic) else {
            let (actives, inactives) = self.by_box.entry(argument).or_default();
            let (candidates, extent) = session.related_groups(inactives, step.link, (rule, step.known, active.known));
            for &found in candidates {
                advance(&mut self.agenda, session, &active, found, "expand")?;
            }
            actives.push(active, extent);
            return Ok(());
        };
        for object in session.related(step.link, trigger) {
            for &found in self.inactive.get(object, (active.next_symbol(session.grammar), step.sought.attribute)) {
                advance(&mut self.agenda, session, &active, found, "expand")?;
            }
        }
        self.active.push(trigger, argument, active);
        Ok(())
    }

    fn complete(&mut self, session: &mut Session, symbol: SymbolId, state: Inactive) -> Result<(), Stop> {
        for &argument @ (rule, placed) in &self.rules.uses[symbol].as_argument {
            session.rules.charge(rule);
            let step = self.rules.orderings[rule].step(placed as usize);
            let Some(object) = session.object_at(state.part, step.sought.attribute).filter(|_| step.is_atomic) else {
                let (actives, inactives) = self.by_box.entry(argument).or_default();
                let (candidates, extent) =
                    session.related_groups(actives, step.link.inverse(), (rule, step.sought, state.part));
                for active in candidates {
                    advance(&mut self.agenda, session, active, state, "complete")?;
                }
                inactives.push(state, extent);
                session.meter().hold(2);
                continue;
            };
            for trigger in session.related(step.link.inverse(), object) {
                for active in self.active.get(trigger, argument) {
                    advance(&mut self.agenda, session, active, state, "complete")?;
                }
            }
        }
        Ok(())
    }
}

fn advance<'t>(
    agenda: &mut VecDeque<State<'t>>,
    session: &mut Session,
    active: &Active<'t>,
    found: Inactive,
    operation: &'static str,
) -> Result<(), Stop> {
    agenda.extend(active.advance(session, found, operation, |_, _| true)?.map(|advanced| match advanced {
        Advanced::Active(active) => State::Active(active),
        Advanced::Inactive(node, step) => {
            State::Inactive(session.forest().symbol(node), Inactive { part: Part::group(node), step })
        }
    }));
    Ok(())
}
