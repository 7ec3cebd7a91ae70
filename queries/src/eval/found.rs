//! Evaluates `found(X)`, by asking the caller for a parse.

use std::borrow::Cow;

use vgram_analysis::Budget;
use vgram_analysis::ir::{RuleId, SymbolId};
use vgram_pictures::Picture;

use super::Evaluator;
use crate::meter::{Meter, Payer};
use crate::values::Value;

/// Parses a picture for `found`. The groups must be values of the evaluator that asks, so the parse runs on that one.
pub trait GroupFinder {
    /// Hands the groups of a symbol to [`Evaluator::keep_found`], unless the budget ends first. It may keep others too.
    fn find<'e>(&'e self, eval: Evaluator<'e>, symbol: SymbolId) -> Evaluator<'e>;
}

/// What `found` gives for one symbol.
pub struct FoundGroups {
    /// The list of their records.
    pub list: Value,
    /// The rules in their trees.
    pub rules: Vec<RuleId>,
}

impl Evaluator<'_> {
    #[inline]
    pub(super) fn found(&mut self, symbol: SymbolId) -> Value {
        if !self.results.found.contains_key(&symbol) {
            self.find_in_order(symbol);
        }
        self.results.found.get(&symbol).map_or(Value::EMPTY_LIST, |groups| groups.list)
    }

    pub fn keep_found(&mut self, symbol: SymbolId, groups: FoundGroups) {
        self.results.found.entry(symbol).or_insert(groups);
    }

    /// The rules in the trees of all groups that have been found so far. A rule may come more than once.
    pub fn rules_of_found(&self) -> impl Iterator<Item = RuleId> {
        self.results.found.values().flat_map(|groups| &groups.rules).copied()
    }

    /// Finds first all that the symbol's rules may ask for, so that parses never nest on the machine's stack.
    #[cold]
    fn find_in_order(&mut self, wanted: SymbolId) {
        self.look_outside();
        let earlier = self.store.grammar.found_symbols.iter().take_while(|other| other.symbol != wanted);
        for symbol in earlier.filter(|other| other.serves_another).map(|other| other.symbol).chain([wanted]) {
            if !self.results.found.contains_key(&symbol) && self.store.meter.poll().is_ok() {
                self.lend_to_finder(symbol);
            }
        }
    }

    /// Runs the finder in the middle of an evaluation, which then goes on as if nothing had happened.
    fn lend_to_finder(&mut self, symbol: SymbolId) {
        let Some(finder) = self.finder else { return };
        let scope = std::mem::take(&mut self.scope);
        let tape = self.store.tape.take();
        let payer: Payer = self.store.meter.charge(Payer::GENERAL);

        let idle_meter = Meter::new(self.store.grammar, 0, Budget::default());
        let stand_in = Evaluator::with_empty_scene(self.program, Cow::Owned(Picture::default()), idle_meter);
        let lent = std::mem::replace(self, stand_in);
        *self = finder.find(lent, symbol);

        self.store.meter.charge(payer);
        self.store.tape = tape;
        self.scope = scope;
    }
}
