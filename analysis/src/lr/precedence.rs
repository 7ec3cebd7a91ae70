//! Takes out of a table the actions that can only lead to trees which precedence forbids.
//!
//! yacc settles a cell by the two levels alone. That can lose a sentence, where the lookahead also follows the symbol in
//! some other role. Here an action goes only if no tree needs it, so the table never changes what a grammar means.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use vgram_syntax::ast::Associativity;

use super::automaton::{State, States};
use super::backbone::{Backbone, ItemId};
use super::limits::Meter;
use super::lookaheads::Lookaheads;
use super::{Direction, TableError, slr};
use crate::core::{CoreGrammar, Operand};
use crate::ir::SymbolId;

struct Levels<'a> {
    grammar: &'a CoreGrammar,
    backbone: &'a Backbone,
    /// The side of a rule that is read first, and then the other, as an index into its operands and as an associativity.
    sides: [(usize, Associativity); 2],
}

pub(super) fn settle(
    grammar: &CoreGrammar,
    direction: Direction,
    states: &mut States,
    backbone: &Backbone,
    lookaheads: &mut Lookaheads,
    meter: &mut Meter,
) -> Result<(), TableError> {
    if grammar.precedence.levels.is_empty() {
        return Ok(());
    }
    let mut sides = [(0, Associativity::Left), (1, Associativity::Right)];
    sides.rotate_left(usize::from(direction == Direction::Reverse));
    let (levels, follow) =
        (Levels { grammar, backbone, sides }, slr::follow_sets(grammar, backbone, lookaheads, meter)?);
    let mut followers: FxHashMap<(SymbolId, usize), FixedBitSet> = FxHashMap::default();
    for state in states {
        meter.poll()?;
        let completed = state.kernel.iter().filter(|&&item| backbone.completed_rule(item).is_some());
        for (&item, (_, set)) in completed.zip(&mut state.reductions) {
            let (Some(Operand { level: Some(level) }), Some(symbol)) =
                (levels.closed_by(item), backbone.next[item - 1])
            else {
                continue;
            };
            let mut kept = followers
                .entry((symbol, level))
                .or_insert_with(|| levels.followers(symbol, level, lookaheads, &follow))
                .clone();
            kept.intersect_with(lookaheads.set(*set));
            *set = lookaheads.intern(&kept, meter)?;
        }
        state.barred = levels.barred(state);
        if !state.barred.is_empty() {
            let open: Vec<ItemId> = state.kernel.iter().copied().filter(|item| !state.barred.contains(item)).collect();
            state.shifts = lookaheads.shifts(&open, meter)?;
        }
    }
    Ok(())
}

impl Levels<'_> {
    /// Gives the operand that an item has just read, if that begins its rule.
    fn opened_by(&self, item: ItemId) -> Option<Operand> {
        let item = self.backbone.items[item];
        self.grammar.rules[item.rule.filter(|_| item.dot == 1)?].operands[self.sides[0].0]
    }

    /// Gives the operand that an item has just read, if that ends its rule.
    fn closed_by(&self, item: ItemId) -> Option<Operand> {
        self.grammar.rules[self.backbone.completed_rule(item)?].operands[self.sides[1].0]
    }

    /// Gives the lookaheads that can follow a node of a symbol which ends with an operand of this level.
    fn followers(
        &self,
        symbol: SymbolId,
        level: usize,
        lookaheads: &Lookaheads,
        follow: &[FixedBitSet],
    ) -> FixedBitSet {
        let mut followers = lookaheads.empty_set();
        for after in
            self.backbone.items.indices().filter(|&item| self.backbone.next[item] == Some(symbol)).map(|item| item + 1)
        {
            let forbids = |outer: usize| !self.grammar.precedence.admits(outer, self.sides[0].1, level);
            match self.backbone.completed_rule(after) {
                _ if self.opened_by(after).and_then(|operand| operand.level).is_some_and(forbids) => {}
                // The level stays in force through a parent that ends with the node, so the other uses tell what follows.
                Some(_) if self.closed_by(after).is_some() => {}
                Some(rule) => followers.union_with(&follow[self.grammar.rules[rule].symbol.index()]),
                None => lookaheads.add_following(after, &mut followers),
            }
        }
        followers
    }

    /// Finds the items that would make an operator the operand of a rule which forbids that.
    fn barred(&self, state: &State) -> Box<[ItemId]> {
        // These are all the places in which a node that begins here can end up.
        let parents = state.kernel.iter().filter(|&&item| self.opened_by(item).is_none());
        let outer: Option<Vec<usize>> = parents.map(|&item| self.closed_by(item)?.level).collect();
        let Some(outer) = outer.filter(|levels| !levels.is_empty()) else { return Box::default() };
        let is_forbidden =
            |inner: usize| outer.iter().all(|&outer| !self.grammar.precedence.admits(outer, self.sides[1].1, inner));
        state
            .kernel
            .iter()
            .copied()
            .filter(|&item| self.opened_by(item).and_then(|operand| operand.level).is_some_and(is_forbidden))
            .collect()
    }
}
