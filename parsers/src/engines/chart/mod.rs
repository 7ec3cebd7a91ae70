//! Bottom-up, head-first chart parsing, after Wittenburg, "Parsing with Relational Unification Grammars".
//!
//! Objects enter one at a time, in any order. A rule of one terminal is a lexical entry. A finished
//! state proposes the rules that it heads; an active state expands by looking for its next argument, and
//! a later argument completes the active states whose trigger it is related to.

mod rules;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::Stop;
use vgram_analysis::grammar::{AttributeId, Link, SymbolId};
use vgram_pictures::ObjectId;

use self::rules::Argument;
pub(crate) use self::rules::HeadFirstRules;
use super::active::{Active, Advanced, Inactive};
use crate::forest::Part;
use crate::session::Session;
use crate::trace::Made;

pub(super) fn run(session: &mut Session, rules: &HeadFirstRules) -> Result<(), Stop> {
    let (mut chart, start) = (Chart::new(rules), session.start_object());
    let others = session.objects().to_vec().into_iter().filter(|&object| object != start);
    [start].into_iter().chain(others).try_for_each(|object| chart.add(session, object))
}

/// An attribute and its object, or a terminal's own object.
type Binding = (Option<AttributeId>, ObjectId);

enum State<'t> {
    Active(Active<'t>),
    Inactive(SymbolId, Inactive),
}

/// In both tables, a key with no object holds the states that a relation between groups must try.
pub(crate) struct Chart<'t> {
    rules: &'t HeadFirstRules,
    agenda: VecDeque<State<'t>>,
    inactive: FxHashMap<(SymbolId, Option<Binding>), SmallVec<[Inactive; 1]>>,
    /// By next argument and trigger.
    active: FxHashMap<(Argument, Option<ObjectId>), SmallVec<[Active<'t>; 1]>>,
}

impl<'t> Chart<'t> {
    pub fn new(rules: &'t HeadFirstRules) -> Chart<'t> {
        Chart { rules, agenda: VecDeque::new(), inactive: FxHashMap::default(), active: FxHashMap::default() }
    }

    /// Looks an object up in the lexicon, and works off the agenda.
    pub fn add(&mut self, session: &mut Session, object: ObjectId) -> Result<(), Stop> {
        for index in 0..session.eval.scene.terminals(object).len() {
            self.look_up(session, object, session.eval.scene.terminals(object)[index])?;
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
            session.eval.meter.step()?;
            session.eval.meter.item();
            leaf.step = session.record("lex", &[], |session| Made {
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
        let uses = &self.rules.uses[symbol];
        let keys =
            uses.keys.iter().filter_map(|&attribute| Some((attribute, session.object_at(state.part, attribute)?)));
        for key in keys.map(Some).chain(uses.is_sought_as_group.then_some(None)) {
            self.inactive.entry((symbol, key)).or_default().push(state);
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
        let (way, symbol) = (active.way(), active.next_symbol(session.grammar));
        let trigger =
            session.object_at(active.children[way.known.element], way.known.attribute).filter(|_| way.is_atomic);
        for object in neighbours(session, trigger, way.link) {
            let key = object.map(|object| (way.sought.attribute, object));
            for &argument in self.inactive.get(&(symbol, key)).into_iter().flatten() {
                advance(&mut self.agenda, session, &active, argument, "expand")?;
            }
        }
        self.active.entry(((active.ordering.rule, active.placed as u32), trigger)).or_default().push(active);
        Ok(())
    }

    fn complete(&mut self, session: &mut Session, symbol: SymbolId, state: Inactive) -> Result<(), Stop> {
        for &argument @ (rule, placed) in &self.rules.uses[symbol].as_argument {
            let way = self.rules.orderings[rule].way(placed as usize);
            let object = session.object_at(state.part, way.sought.attribute).filter(|_| way.is_atomic);
            for trigger in neighbours(session, object, way.link.inverse()) {
                for active in self.active.get(&(argument, trigger)).into_iter().flatten() {
                    advance(&mut self.agenda, session, active, state, "complete")?;
                }
            }
        }
        Ok(())
    }
}

/// The objects of the keys to look under. With no object to look from, there is just the key without one.
fn neighbours(session: &mut Session, from: Option<ObjectId>, link: Link) -> SmallVec<[Option<ObjectId>; 4]> {
    match from {
        Some(from) => session.eval.related(link, from).into_iter().map(Some).collect(),
        None => SmallVec::from_slice(&[None]),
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
            State::Inactive(session.forest.symbol(node), Inactive { part: Part::group(node), step })
        }
    }));
    Ok(())
}
