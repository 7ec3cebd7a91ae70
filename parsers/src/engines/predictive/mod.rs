//! The parse table and the four operations of Wittenburg's Earley-style parsers: predictor, scanner,
//! completer and inverse completer.
//!
//! The paper indexes states by object. Here the index also holds the symbol and the attribute that must
//! be that object, so that only states that fit ever meet.

mod begun;
mod predictions;

use std::collections::VecDeque;

use smallvec::SmallVec;
use vgram_analysis::Stop;

use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_pictures::ObjectId;

use self::begun::Begun;
pub(crate) use self::predictions::Predictions;
use super::active::{Active, Advanced, Inactive};
use super::shelves::Shelves;
use crate::forest::{NodeId, Part};
use crate::relations::Objects;
use crate::session::Session;
use crate::trace::{StepNumber, TracedItem};

/// A group of `symbol` whose `attribute` is `object` or, with no attribute, that has it anywhere.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Goal {
    pub symbol: SymbolId,
    pub attribute: Option<AttributeId>,
    pub object: ObjectId,
}

impl Goal {
    /// What tells it from the other goals at its object.
    fn key(self) -> [u32; 2] {
        [self.symbol.raw(), self.attribute.map_or(u32::MAX, AttributeId::raw)]
    }
}

enum Task {
    Active(u32, Goal),
    Inactive(NodeId, StepNumber),
}

pub(super) struct StateTable<'t> {
    predictions: &'t Predictions,
    actives: Vec<Active<'t>>,
    /// The active states that wait for each goal. A goal has been predicted if it has a list here, so one that no state
    /// wants has a `None`.
    waiting: Shelves<[u32; 2], Option<u32>>,
    finished: Shelves<[u32; 2], Inactive>,
    agenda: VecDeque<Task>,
    begun: Begun,
    /// The object of the goals with no attribute.
    start_object: Option<ObjectId>,
}

impl<'t> StateTable<'t> {
    pub fn new(predictions: &'t Predictions) -> StateTable<'t> {
        StateTable {
            predictions,
            actives: Vec::new(),
            waiting: Shelves::default(),
            finished: Shelves::default(),
            agenda: VecDeque::new(),
            begun: Begun::default(),
            start_object: None,
        }
    }

    pub fn parse(mut self, session: &mut Session, starts: &[Goal]) -> Result<(), Stop> {
        let grammar = session.grammar;
        let members = grammar.free_rules().flat_map(|free| free.symbols(grammar));
        let members: Vec<SymbolId> = members.filter(|&symbol| !grammar.symbols[symbol].is_terminal()).collect();
        let everywhere = if members.is_empty() { Vec::new() } else { session.number_along_edges() };
        for &goal in starts {
            self.start_object = goal.attribute.is_none().then_some(goal.object);
            self.predict(session, goal, None)?;
        }
        self.work_off(session)?;
        // Nothing leads to the members of a free set, so they are predicted everywhere. Finishing one place before the next
        // keeps its states in the cache.
        for object in everywhere {
            for &symbol in &members {
                self.predict(session, Goal { symbol, attribute: grammar.lead, object }, None)?;
            }
            self.work_off(session)?;
        }
        Ok(())
    }

    fn work_off(&mut self, session: &mut Session) -> Result<(), Stop> {
        while let Some(task) = self.agenda.pop_front() {
            match task {
                Task::Active(active, goal) => self.add_active(session, active, goal)?,
                Task::Inactive(node, step) => self.add_inactive(session, node, step)?,
            }
        }
        Ok(())
    }

    fn add_active(&mut self, session: &mut Session, active: u32, goal: Goal) -> Result<(), Stop> {
        if session.grammar.symbols[goal.symbol].is_terminal() {
            return self.advance(session, active, Inactive { part: Part::leaf(goal.object), step: 0 }, "scan");
        }
        self.predict(session, goal, Some(active))?;
        for found in SmallVec::<[Inactive; 2]>::from_iter(self.finished.get(goal.object, goal.key()).copied()) {
            self.advance(session, active, found, "inverse-complete")?;
        }
        Ok(())
    }

    fn add_inactive(&mut self, session: &mut Session, node: NodeId, step: StepNumber) -> Result<(), Stop> {
        session.accept(node);
        let (symbol, found) = (session.forest().symbol(node), Inactive { part: Part::group(node), step });
        let cover = session.forest().cover(node);
        let start = self.start_object.filter(|start| session.covers().contains(cover, start.index()));
        let bound = self
            .predictions
            .attributes(symbol)
            .iter()
            .map(|&name| (Some(name), session.object_at(found.part, Some(name))));
        let goals: SmallVec<[Goal; 4]> = bound
            .chain([(None, start)])
            .filter_map(|(attribute, object)| Some(Goal { symbol, attribute, object: object? }))
            .collect();
        for goal in goals {
            self.finished.push(goal.object, goal.key(), found);
            for active in SmallVec::<[u32; 4]>::from_iter(self.waiting.get(goal.object, goal.key()).flatten().copied())
            {
                self.advance(session, active, found, "complete")?;
            }
        }
        Ok(())
    }

    /// Lets the state that wants a goal wait for it; the first goals have none. Only a new goal is predicted.
    fn predict(&mut self, session: &mut Session, goal: Goal, wanting: Option<u32>) -> Result<(), Stop> {
        if !self.waiting.push(goal.object, goal.key(), wanting) {
            return Ok(());
        }
        let cause: Option<StepNumber> = wanting.map(|active| self.actives[active as usize].step);
        let operation = if cause.is_none() || goal.attribute.is_none() { "init" } else { "predict" };
        for (ordering, attribute) in self.predictions.variants(session.grammar, goal.symbol, goal.attribute) {
            session.meter().step()?;
            let symbol = session.grammar.rules[ordering.rule].elements[ordering.order[0]].symbol;
            let fits = can_fill(session, symbol, attribute, goal.object);
            if goal.attribute.is_some() && !fits {
                continue;
            }
            session.meter().item();
            let mut active = Active::unstarted(ordering);
            // The forest tells the trees of a short rule apart by their parts, so that needs no route.
            active.is_from_start = goal.attribute.is_none() && session.plan.rules[ordering.rule].is_binarised;
            active.step = session.record(operation, cause.as_slice(), |session| {
                let made = active.describe(session.grammar);
                TracedItem {
                    item: format!("{} at {}", made.item, session.scene().picture.object(goal.object).id()),
                    ..made
                }
            });
            if fits {
                self.enqueue(session, active, symbol, attribute, &[goal.object]);
            }
        }
        Ok(())
    }

    fn advance(
        &mut self,
        session: &mut Session,
        active: u32,
        found: Inactive,
        operation: &'static str,
    ) -> Result<(), Stop> {
        let active = &self.actives[active as usize];
        let is_first_of_several = active.placed == 0 && active.ordering.order.len() > 1;
        if is_first_of_several && !self.begun.insert(active, found.part) {
            return Ok(());
        }
        let mut objects = Objects::new();
        let query = |session: &mut Session, next: &Active| {
            if let Some(known) = next.trigger(session) {
                objects = session.related_unread(next.search_step().link, known, next.cover);
            }
            !objects.is_empty()
        };
        match active.advance(session, found, operation, query)? {
            Some(Advanced::Inactive(node, step)) => self.agenda.push_back(Task::Inactive(node, step)),
            Some(Advanced::Active(next)) => {
                let (symbol, attribute) = (next.next_symbol(session.grammar), next.search_step().sought.attribute);
                objects.retain(|&mut object| can_fill(session, symbol, attribute, object));
                self.enqueue(session, next, symbol, attribute, &objects);
            }
            None => {}
        }
        Ok(())
    }

    /// Puts a state on the agenda at each of the objects, which can all begin its next element.
    fn enqueue(
        &mut self,
        session: &mut Session,
        active: Active<'t>,
        symbol: SymbolId,
        attribute: Option<AttributeId>,
        objects: &[ObjectId],
    ) {
        let index = self.actives.len() as u32;
        for &object in objects {
            self.agenda.push_back(Task::Active(index, Goal { symbol, attribute, object }));
        }
        if !objects.is_empty() {
            session.meter().hold(objects.len() / 2);
            self.actives.push(active);
        }
    }
}

/// Whether an object is of a kind that the terminal matches, or that can be the nonterminal's attribute.
fn can_fill(session: &Session, symbol: SymbolId, attribute: Option<AttributeId>, object: ObjectId) -> bool {
    session.plan.neighbourhoods().leaves.admit((symbol, attribute), session.scene().terminals(object))
}
