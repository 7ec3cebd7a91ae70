//! The Earley-style parser of Wittenburg, "Adventures in Multi-dimensional Parsing: Cycles and Disorders", which the
//! engines `earley` and `fringe` start in different ways.
//!
//! An active state follows its next expander to the objects at which its next element could be, and waits at each.
//! There the paper's four operations apply:
//!
//! - *scan* advances it over the object, if it needs a terminal.
//! - *predict* begins the variants of the nonterminal that it needs, unless another state has already done so.
//! - *complete* advances it over each such group that is finished later.
//! - *inverse-complete* advances it over those that were finished before it arrived. A parser of strings has no need of
//!   this, but in a picture one object can be reached along several paths.
//!
//! The paper indexes states by object. Here the index also holds the symbol and the attribute that must be that object,
//! so that only states that fit ever meet.

mod predictions;
mod started_variants;

use std::collections::VecDeque;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::Stop;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_pictures::ObjectId;
use vgram_queries::Objects;
use vgram_queries::cover::Cover;

pub(crate) use self::predictions::Predictions;
use self::predictions::{PredictedVariant, PredictionKey};
use self::started_variants::StartedVariants;
use super::NO_STEP;
use super::state_index::StateIndex;
use super::states::{ActiveState, Advanced, InactiveState};
use crate::forest::{NodeId, Part};
use crate::plan::Tie;
use crate::session::Session;
use crate::trace::{StepNumber, TracedItem};

index_vec::define_index_type! {
    /// An active state in the parse table. One state can wait at many objects, so it is stored once and referred to.
    struct ActiveStateId = u32;
}

/// A constituent that is needed: one of `symbol` whose `attribute` is `object`.
///
/// With no attribute, it is the object itself if the symbol is a terminal, and otherwise a group that has the object
/// anywhere among its leaves. That is the paper's special attribute *start*.
#[derive(Clone, Copy)]
pub(super) struct Prediction {
    pub symbol: SymbolId,
    pub attribute: Option<AttributeId>,
    pub object: ObjectId,
}

impl Prediction {
    /// Whether the object is of a kind that the terminal matches, or that can be the nonterminal's attribute.
    fn is_possible(self, session: &Session) -> bool {
        let terminals = session.scene().terminals(self.object);
        session.plan.neighbourhoods().leaves.admit(self.symbol, self.attribute, terminals)
    }
}

/// Who made a prediction: a state that needs it as its next element, or else the parser as it begins. There is one for each
/// prediction, so it is packed into half the space of an `Option`.
#[derive(Clone, Copy)]
struct Requester(u32);

impl Requester {
    const INITIALISATION: Requester = Requester(u32::MAX);

    fn of_state(state: ActiveStateId) -> Requester {
        Requester(state.raw())
    }

    fn state(self) -> Option<ActiveStateId> {
        (self.0 != Requester::INITIALISATION.0).then(|| ActiveStateId::from_raw(self.0))
    }
}

/// A state that has been made, but not yet filed in the table.
enum AgendaItem {
    /// An active state, at one of the objects where its next element could be.
    Active {
        state: ActiveStateId,
        needs: Prediction,
    },
    Inactive {
        node: NodeId,
        step: StepNumber,
    },
}

/// The states of one parse, with the agenda.
pub(super) struct ParseTable<'t> {
    predictions: &'t Predictions,
    active_states: IndexVec<ActiveStateId, ActiveState<'t>>,
    /// The shared state of each variant that has not been begun, by its rule and its first element.
    unstarted_states: FxHashMap<(CoreRuleId, usize), ActiveStateId>,
    /// Who waits for each prediction. A prediction has been made if and only if it has a list here.
    waiting: StateIndex<PredictionKey, Requester>,
    /// The inactive states, under each prediction that they would fulfil.
    finished: StateIndex<PredictionKey, InactiveState>,
    agenda: VecDeque<AgendaItem>,
    started_variants: StartedVariants,
    /// The object at which groups are predicted with no attribute, if any are.
    start_object: Option<ObjectId>,
}

impl<'t> ParseTable<'t> {
    pub fn new(predictions: &'t Predictions) -> ParseTable<'t> {
        ParseTable {
            predictions,
            active_states: IndexVec::new(),
            unstarted_states: FxHashMap::default(),
            waiting: StateIndex::default(),
            finished: StateIndex::default(),
            agenda: VecDeque::new(),
            started_variants: StartedVariants::default(),
            start_object: None,
        }
    }

    /// Finds every state that follows from the initial predictions, and every member of a free set.
    pub fn parse(mut self, session: &mut Session, initial: &[Prediction]) -> Result<(), Stop> {
        let grammar: &CoreGrammar = session.grammar;
        let member_symbols: Vec<SymbolId> = nonterminals_in_free_sets(grammar);
        // An object keeps the number that it gets when it is first touched, so this must come before the search.
        let member_objects: Vec<ObjectId> =
            if member_symbols.is_empty() { Vec::new() } else { session.number_along_edges() };

        for &prediction in initial {
            self.start_object = if prediction.attribute.is_none() { Some(prediction.object) } else { None };
            self.predict(session, prediction, Requester::INITIALISATION)?;
        }
        self.empty_agenda(session)?;

        // No expander leads to the members of a free set, so they are predicted at every object. Finishing one object
        // before the next keeps its states in the processor's cache.
        for object in member_objects {
            for &symbol in &member_symbols {
                let prediction = Prediction { symbol, attribute: grammar.lead, object };
                self.predict(session, prediction, Requester::INITIALISATION)?;
            }
            self.empty_agenda(session)?;
        }
        Ok(())
    }

    fn empty_agenda(&mut self, session: &mut Session) -> Result<(), Stop> {
        while let Some(item) = self.agenda.pop_front() {
            match item {
                AgendaItem::Active { state, needs } => self.add_active(session, state, needs)?,
                AgendaItem::Inactive { node, step } => self.add_inactive(session, node, step)?,
            }
        }
        Ok(())
    }

    /// Scans the terminal that an active state needs, or else predicts the nonterminal and inverse-completes it.
    fn add_active(&mut self, session: &mut Session, state: ActiveStateId, needs: Prediction) -> Result<(), Stop> {
        if session.grammar.symbols[needs.symbol].is_terminal() {
            let leaf = InactiveState { part: Part::leaf(needs.object), step: NO_STEP };
            return self.advance(session, state, leaf, "scan");
        }
        self.predict(session, needs, Requester::of_state(state))?;
        let Some(key) = self.predictions.key(needs.symbol, needs.attribute) else { return Ok(()) };
        let finished: SmallVec<[InactiveState; 2]> = self.finished.get(needs.object, key).copied().collect();
        for found in finished {
            self.advance(session, state, found, "inverse-complete")?;
        }
        Ok(())
    }

    /// Files a finished group, and completes the active states that wait for it.
    fn add_inactive(&mut self, session: &mut Session, node: NodeId, step: StepNumber) -> Result<(), Stop> {
        session.accept(node);
        let found = InactiveState { part: Part::group(node), step };
        for prediction in self.predictions_fulfilled_by(session, node) {
            let Some(key) = self.predictions.key(prediction.symbol, prediction.attribute) else { continue };
            self.finished.push(prediction.object, key, found);
            let waiting: SmallVec<[ActiveStateId; 4]> =
                self.waiting.get(prediction.object, key).filter_map(|requester| requester.state()).collect();
            for state in waiting {
                self.advance(session, state, found, "complete")?;
            }
        }
        Ok(())
    }

    /// The paper's indices of an inactive state: the object in each of its expander attributes, and the start object if
    /// it holds that.
    fn predictions_fulfilled_by(&self, session: &mut Session, node: NodeId) -> SmallVec<[Prediction; 4]> {
        let symbol: SymbolId = session.forest().symbol(node);
        let mut fulfilled: SmallVec<[Prediction; 4]> = SmallVec::new();
        for &attribute in self.predictions.attributes(symbol) {
            if let Some(object) = session.object_at(Part::group(node), Some(attribute)) {
                fulfilled.push(Prediction { symbol, attribute: Some(attribute), object });
            }
        }
        let cover: Cover = session.forest().cover(node);
        if let Some(object) = self.start_object
            && session.covers().contains(cover, object.index())
        {
            fulfilled.push(Prediction { symbol, attribute: None, object });
        }
        fulfilled
    }

    /// Lets the requester wait for a nonterminal, and begins its variants unless it has been predicted here before.
    fn predict(&mut self, session: &mut Session, prediction: Prediction, requester: Requester) -> Result<(), Stop> {
        let Some(key) = self.predictions.key(prediction.symbol, prediction.attribute) else { return Ok(()) };
        let is_new: bool = self.waiting.push(prediction.object, key, requester);
        if !is_new {
            return Ok(());
        }
        let premise: Option<StepNumber> = requester.state().map(|state| self.active_states[state].step);
        for variant in self.predictions.starts_by_binding(session.grammar, prediction.symbol, prediction.attribute) {
            self.begin_variant(session, prediction, variant, premise)?;
        }
        Ok(())
    }

    /// Makes the active state of a predicted variant. `premise` is the step of the state that asked for it, if one did.
    fn begin_variant(
        &mut self,
        session: &mut Session,
        prediction: Prediction,
        variant: PredictedVariant<'t>,
        premise: Option<StepNumber>,
    ) -> Result<(), Stop> {
        session.meter().step()?;
        let mut state = ActiveState::unstarted(variant.ordering);
        let needs = Prediction {
            symbol: state.next_symbol(session.grammar),
            attribute: variant.first_attribute,
            object: prediction.object,
        };
        let can_begin: bool = needs.is_possible(session);
        let is_for_start_object: bool = prediction.attribute.is_none();
        // The paper's initialisation makes a state for every variant, so the trace shows those even if they cannot
        // begin.
        if !can_begin && !is_for_start_object {
            return Ok(());
        }
        session.meter().item();
        // Only a binarised rule needs a route, since the forest tells the trees of a short rule apart by their parts.
        state.is_from_start = is_for_start_object && session.plan.rules[variant.ordering.rule].is_binarised;
        let operation = if premise.is_none() || is_for_start_object { "init" } else { "predict" };
        state.step = session.record(operation, premise.as_slice(), |session| {
            let mut traced: TracedItem = state.describe(session.grammar);
            traced.item = format!("{} at {}", traced.item, session.scene().picture.object(prediction.object).id());
            traced
        });
        if can_begin {
            let state: ActiveStateId = self.store_unstarted(state, variant.ordering.order[0]);
            self.agenda.push_back(AgendaItem::Active { state, needs });
        }
        Ok(())
    }

    /// Most states are predicted and never begun. Unless a trace numbers them, those of one variant are the same at every
    /// object, and are stored once.
    fn store_unstarted(&mut self, state: ActiveState<'t>, first_element: usize) -> ActiveStateId {
        if state.step != NO_STEP || state.is_from_start {
            return self.active_states.push(state);
        }
        let shared = self.unstarted_states.entry((state.ordering.rule, first_element));
        *shared.or_insert_with(|| self.active_states.push(state))
    }

    /// The paper's Procedure 1: moves a state's dot over `found`, and puts the result on the agenda if it is new.
    fn advance(
        &mut self,
        session: &mut Session,
        state: ActiveStateId,
        found: InactiveState,
        operation: &'static str,
    ) -> Result<(), Stop> {
        let state: &ActiveState<'t> = &self.active_states[state];
        // A rule of one element needs no record, since the forest knows whether its node is new.
        let is_first_of_several: bool = state.dot == 0 && state.ordering.order.len() > 1;
        if is_first_of_several && !self.started_variants.insert(state, found.part) {
            return Ok(());
        }
        // The paper's query: a new active state is kept only if its next expander leads to some object.
        let mut next_objects = Objects::new();
        let query = |session: &mut Session, next: &ActiveState| {
            if let Some(trigger) = next.trigger(session)
                && let Tie::Link(link) = next.next_expander().tie
            {
                next_objects = session.related_unread(link, trigger, next.cover);
            }
            !next_objects.is_empty()
        };
        match state.advance(session, found, operation, query)? {
            Some(Advanced::Inactive { node, step }) => self.agenda.push_back(AgendaItem::Inactive { node, step }),
            Some(Advanced::Active(next)) => self.enqueue_at(session, next, &next_objects),
            None => {}
        }
        Ok(())
    }

    /// Puts an active state on the agenda at each of these objects at which its next element could be.
    fn enqueue_at(&mut self, session: &mut Session, state: ActiveState<'t>, objects: &[ObjectId]) {
        let id: ActiveStateId = self.active_states.next_idx();
        let symbol: SymbolId = state.next_symbol(session.grammar);
        let attribute: Option<AttributeId> = state.next_expander().sought.attribute;
        let mut item_count: usize = 0;
        for &object in objects {
            let needs = Prediction { symbol, attribute, object };
            if needs.is_possible(session) {
                self.agenda.push_back(AgendaItem::Active { state: id, needs });
                item_count += 1;
            }
        }
        if item_count > 0 {
            session.meter().hold(item_count / 2);
            self.active_states.push(state);
        }
    }
}

fn nonterminals_in_free_sets(grammar: &CoreGrammar) -> Vec<SymbolId> {
    let members = grammar.free_rules().flat_map(|free_rule| free_rule.symbols(grammar));
    members.filter(|&symbol| !grammar.symbols[symbol].is_terminal()).collect()
}
