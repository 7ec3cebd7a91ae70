//! The finished table. It holds sets of lookaheads; an action exists only while someone asks for it.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use super::automaton::{self, State, States};
use super::backbone::{Backbone, Closure, ItemId};
use super::canonical::Splitter;
use super::limits::Meter;
use super::lookaheads::{Lookaheads, SetId};
use super::{Action, Direction, Item, Lookahead, StateId, TableError, lalr, precedence, slr};
use crate::core::CoreGrammar;
use crate::ir::{Link, Method, SymbolId};
use crate::{Budget, Class};

/// A positional LR table: actions, gotos and the position column. Conflicts stay in it.
#[derive(Debug)]
pub struct Table {
    direction: Direction,
    method: Method,
    backbone: Backbone,
    lookaheads: Lookaheads,
    /// The links in each set of lookaheads.
    links: IndexVec<SetId, Vec<Link>>,
    states: States,
}

impl Table {
    pub fn build(
        grammar: &CoreGrammar,
        direction: Direction,
        method: Method,
        budget: &Budget,
    ) -> Result<Table, TableError> {
        check_applies(grammar, direction)?;
        let meter = &mut Meter::new(budget);
        let backbone = Backbone::new(grammar, direction);
        let mut lookaheads = Lookaheads::new(&backbone, meter)?;
        let mut states = automaton::build(&backbone, &mut lookaheads, meter)?;
        let reduced = match method {
            Method::Slr => slr::add_reductions(grammar, &mut states, &backbone, &mut lookaheads, meter),
            Method::Lalr => lalr::add_reductions(&mut states, &backbone, &mut lookaheads, meter),
            Method::Lr1 => {
                states =
                    Splitter { grammar, backbone: &backbone, lookaheads: &mut lookaheads, meter }.split(&states)?;
                Ok(())
            }
        };
        reduced.map_err(|error| error.blaming(automaton::kernel_rules(&states, &backbone)))?;

        precedence::settle(grammar, direction, &mut states, &backbone, &mut lookaheads, meter)?;
        let links = lookaheads.links_of_sets();
        for state in &mut states {
            let sets = state.reductions.iter().map(|&(_, set)| set).chain([state.shifts]);
            state.position = sets.flat_map(|set| links[set].iter().copied()).collect();
            state.position.sort_unstable();
            state.position.dedup();
        }
        Ok(Table { direction, method, backbone, lookaheads, links, states })
    }

    pub fn direction(&self) -> Direction {
        self.direction
    }

    pub fn method(&self) -> Method {
        self.method
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len()).map(StateId::new)
    }

    /// The links in a state's actions, in ascending order.
    pub fn position(&self, state: StateId) -> &[Link] {
        &self.states[state].position
    }

    /// The shift or accept first, then the reductions in the order of their rules.
    pub fn actions(&self, state: StateId, lookahead: Lookahead) -> impl Iterator<Item = Action> {
        let bit = self.bit(lookahead);
        let holds = move |set| bit.is_some_and(|bit| self.lookaheads.set(set).contains(bit));
        let state = &self.states[state];
        let first = match lookahead.terminal() {
            Some(terminal) if holds(state.shifts) => state.goto(terminal).map(Action::Shift),
            None if state.kernel[0] == ItemId::ACCEPT => Some(Action::Accept),
            _ => None,
        };
        let reductions = state.reductions.iter().filter(move |&&(_, set)| holds(set));
        first.into_iter().chain(reductions.map(|&(rule, _)| Action::Reduce(rule)))
    }

    /// The state after a symbol, terminal or not.
    pub fn goto(&self, state: StateId, symbol: SymbolId) -> Option<StateId> {
        self.states[state].goto(symbol)
    }

    /// Every goto of a state, in ascending order of symbol.
    pub fn transitions(&self, state: StateId) -> &[(SymbolId, StateId)] {
        &self.states[state].transitions
    }

    /// The symbol that every transition into a state reads. State 0 has none.
    pub fn accessing_symbol(&self, state: StateId) -> Option<SymbolId> {
        self.states[state].accessing_symbol(&self.backbone)
    }

    /// The lookaheads that have an action, in ascending order.
    pub fn expected(&self, state: StateId) -> impl Iterator<Item = Lookahead> {
        self.cells(state).filled.into_ones().map(|bit| self.lookahead(bit))
    }

    /// The number of pairs of state and lookahead with more than one action.
    pub fn conflict_cells(&self) -> usize {
        self.states_with_choice().map(|state| self.cells(state).contested.count_ones(..)).sum()
    }

    /// The number of states with more than one link in their position.
    pub fn position_conflict_states(&self) -> usize {
        self.states.iter().filter(|state| state.position.len() > 1).count()
    }

    /// The items that the transitions into a state have advanced, in the order of their rules.
    pub fn kernel(&self, state: StateId) -> impl Iterator<Item = Item> {
        self.states[state].kernel.iter().map(|&item| self.backbone.items[item])
    }

    /// The kernel, then the items that it predicts.
    pub fn items(&self, state: StateId) -> Vec<Item> {
        let mut closure = Closure::new(&self.backbone);
        closure.of(&self.states[state].kernel).iter().map(|&item| self.backbone.items[item]).collect()
    }
}

/// A state's row as sets of lookaheads.
pub(crate) struct Cells {
    pub filled: FixedBitSet,
    /// The lookaheads that have more than one action.
    pub contested: FixedBitSet,
}

/// A kernel item with the lookaheads on which it acts: it reduces if it is complete, and else shifts.
pub(crate) struct Choice<'a> {
    pub item: Item,
    pub reduces: bool,
    pub lookaheads: &'a FixedBitSet,
    pub links: &'a [Link],
}

/// For the conflict checks, which work on whole sets of lookaheads.
impl Table {
    /// Gives the lookaheads in the order of their bits.
    pub(crate) fn lookaheads(&self) -> impl Iterator<Item = Lookahead> {
        self.lookaheads.all.iter().copied()
    }

    pub(crate) fn shifts(&self, state: StateId) -> &FixedBitSet {
        self.lookaheads.set(self.states[state].shifts)
    }

    pub(crate) fn lookahead(&self, bit: usize) -> Lookahead {
        self.lookaheads.all[bit]
    }

    pub(crate) fn bit(&self, lookahead: Lookahead) -> Option<usize> {
        self.lookaheads.all.get_index_of(&lookahead)
    }

    /// What a state can do, accepting apart.
    pub(crate) fn choices(&self, state: StateId) -> impl Iterator<Item = Choice<'_>> {
        let state = &self.states[state];
        let mut reductions = state.reductions.iter();
        state.kernel.iter().filter_map(move |&item| {
            let reduces = self.backbone.completed_rule(item).is_some();
            let set = if reduces {
                reductions.next()?.1
            } else {
                self.lookaheads.onward_id(item).filter(|_| !state.barred.contains(&item))?
            };
            let (item, lookaheads) = (self.backbone.items[item], self.lookaheads.set(set));
            Some(Choice { item, reduces, lookaheads, links: &self.links[set] })
        })
    }

    /// The states that can reduce and do something else. No other has a contested cell.
    pub(crate) fn states_with_choice(&self) -> impl Iterator<Item = StateId> {
        let has_choice = |state: &State| !state.reductions.is_empty() && state.kernel.len() > 1;
        self.states().filter(move |&state| has_choice(&self.states[state]))
    }

    pub(crate) fn cells(&self, state: StateId) -> Cells {
        let state = &self.states[state];
        let mut filled = self.lookaheads.set(state.shifts).clone();
        filled.set(self.lookaheads.end(), state.kernel[0] == ItemId::ACCEPT);
        let mut contested = self.lookaheads.empty_set();
        for &(_, set) in &state.reductions {
            let set = self.lookaheads.set(set);
            let blocks = contested.as_mut_slice().iter_mut().zip(filled.as_slice()).zip(set.as_slice());
            blocks.for_each(|((contested, filled), added)| *contested |= filled & added);
            filled.union_with(set);
        }
        Cells { filled, contested }
    }
}

fn check_applies(grammar: &CoreGrammar, direction: Direction) -> Result<(), TableError> {
    let reason = if grammar.class < Class::Chain {
        format!("LR tables need a grammar of class `chain`, and this one is `{}`", grammar.class.name())
    } else if direction == Direction::Reverse && grammar.uses_unread() {
        "a `nearest unread` relation has no inverse, so this grammar has no reverse".to_owned()
    } else if let Some(rule) = grammar.rules.position(|rule| rule.elements.is_empty()) {
        format!("rule {} is empty", grammar.number(rule))
    } else {
        return Ok(());
    };
    Err(TableError::NotApplicable(reason))
}
