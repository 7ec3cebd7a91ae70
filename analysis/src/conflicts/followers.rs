//! Finds the item that makes a link follow a reduction, by walking the automaton. A search of the
//! grammar alone could mark a use of the link that has nothing to do with the state.

use std::cell::OnceCell;
use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::Subject;
use crate::Stop;
use crate::ir::{Link, SymbolId};
use crate::lr::{Item, StateId};

pub(super) struct Followers<'a> {
    subject: &'a Subject<'a>,
    predecessors: OnceCell<IndexVec<StateId, Vec<StateId>>>,
}

/// A reduction under way: the state on top, the symbol to push, and how many states are still to pop.
type Reduction = (StateId, SymbolId, usize);

impl<'a> Followers<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Followers<'a> {
        Followers { subject, predecessors: OnceCell::new() }
    }

    /// The nearest item that shifts by a link after a state's reductions. SLR may have none.
    pub fn find(&self, state: StateId, link: Link) -> Result<Option<Item>, Stop> {
        let mut pending: VecDeque<Reduction> = self.reductions(state, link).collect();
        let mut seen: FxHashSet<Reduction> = pending.iter().copied().collect();
        while let Some((state, symbol, depth)) = pending.pop_front() {
            self.subject.budget.poll()?;
            if depth > 0 {
                let popped = self.predecessors()[state].iter().map(|&before| (before, symbol, depth - 1));
                pending.extend(popped.filter(|&reduction| seen.insert(reduction)));
            } else if let Some(after) = self.subject.table.goto(state, symbol) {
                if let Some(found) =
                    self.subject.choices(after).find(|choice| !choice.reduces && choice.links == [link])
                {
                    return Ok(Some(found.item));
                }
                pending.extend(self.reductions(after, link).filter(|&reduction| seen.insert(reduction)));
            }
        }
        Ok(None)
    }

    fn reductions(&self, state: StateId, link: Link) -> impl Iterator<Item = Reduction> {
        let reducing = self.subject.choices(state).filter(move |choice| choice.reduces && choice.links.contains(&link));
        let rules = &self.subject.grammar.core().rules;
        reducing.filter_map(move |choice| Some((state, rules[choice.item.rule?].symbol, choice.item.dot)))
    }

    fn predecessors(&self) -> &IndexVec<StateId, Vec<StateId>> {
        self.predecessors.get_or_init(|| {
            let table = self.subject.table;
            let mut predecessors = index_vec![Vec::new(); table.state_count()];
            for state in table.states() {
                table.transitions(state).iter().for_each(|&(_, target)| predecessors[target].push(state));
            }
            predecessors
        })
    }
}
