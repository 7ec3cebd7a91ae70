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

#[derive(Default)]
struct StateSet {
    is_predicted: bool,
    waiting: SmallVec<[u32; 2]>,
    finished: SmallVec<[Inactive; 1]>,
}

/// The sets by object. An object has few, and they are used together, so a list of them beats a hash table.
#[derive(Default)]
struct StateSets(Vec<Vec<(Goal, StateSet)>>);

impl StateSets {
    fn at(&mut self, goal: Goal) -> &mut StateSet {
        if goal.object.index() >= self.0.len() {
            self.0.resize_with(goal.object.index() + 1, Vec::new);
        }
        let sets = &mut self.0[goal.object.index()];
        let key = |goal: &Goal| (goal.symbol, goal.attribute);
        let index = sets.binary_search_by_key(&key(&goal), |(known, _)| key(known)).unwrap_or_else(|index| {
            sets.insert(index, (goal, StateSet::default()));
            index
        });
        &mut sets[index].1
    }
}

enum Task {
    Active(u32, Goal),
    Inactive(NodeId, StepNumber),
}

pub(super) struct StateTable<'t> {
    predictions: &'t Predictions,
    actives: Vec<Active<'t>>,
    sets: StateSets,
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
            sets: StateSets::default(),
            agenda: VecDeque::new(),
            begun: Begun::default(),
            start_object: None,
        }
    }

    pub fn parse(mut self, session: &mut Session, starts: &[Goal]) -> Result<(), Stop> {
        for &goal in starts {
            self.start_object = goal.attribute.is_none().then_some(goal.object);
            self.predict(session, goal, None)?;
        }
        // Nothing leads to the members of a free set, so they are predicted everywhere.
        let grammar = session.grammar;
        for symbol in
            grammar.free_rules().flat_map(|free| free.symbols(grammar)).filter(|&it| !grammar.symbols[it].is_terminal())
        {
            for index in 0..session.objects().len() {
                self.predict(
                    session,
                    Goal { symbol, attribute: grammar.lead, object: session.objects()[index] },
                    None,
                )?;
            }
        }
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
        self.predict(session, goal, Some(self.actives[active as usize].step))?;
        let set = self.sets.at(goal);
        set.waiting.push(active);
        for found in SmallVec::<[Inactive; 2]>::from_slice(&set.finished) {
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
            let set = self.sets.at(goal);
            set.finished.push(found);
            for active in SmallVec::<[u32; 4]>::from_slice(&set.waiting) {
                self.advance(session, active, found, "complete")?;
            }
        }
        Ok(())
    }

    /// `cause` is the step of the state that wants the goal; the first goals have none.
    fn predict(&mut self, session: &mut Session, goal: Goal, cause: Option<StepNumber>) -> Result<(), Stop> {
        if std::mem::replace(&mut self.sets.at(goal).is_predicted, true) {
            return Ok(());
        }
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
