//! The symbols of the bison file. Where one rule leads on by different links in different states, its symbol is split, as
//! Costagliola and Chang split those of a numerator.

use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Link, SymbolId};
use vgram_analysis::lr::{Action, Lookahead, StateId, Table};
use vgram_analysis::{Budget, Stop};

/// The links along which a state looks. The second is a `newline` that can stand beside `right`, since only one of the two
/// ever finds an object. What it finds has tokens of its own.
pub(crate) type Position = [Option<Link>; 2];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Variant {
    /// `entries` tells for each place of a position whether the terminal may have been found by that link.
    Terminal { symbol: SymbolId, entries: [bool; 2], next: Position },
    /// The number tells its copies apart.
    Nonterminal(SymbolId, usize),
}

/// The right side of each rule of a variant.
pub(crate) type Sides = Vec<Vec<Variant>>;

/// Whether some state looks both along the line and for the next one.
pub(crate) fn has_line_breaks(table: &Table) -> bool {
    table.states().any(|state| table.position(state).len() > 1)
}

fn position(grammar: &CoreGrammar, table: &Table, state: StateId, has_line_breaks: bool) -> Position {
    let is_break = |link: &Link| has_line_breaks && grammar.relations[link.relation].follows_end_of().is_some();
    [false, true].map(|wanted| table.position(state).iter().copied().find(|link| is_break(link) == wanted))
}

/// Begins with one copy of each nonterminal, and splits copies until the states in which one is predicted agree on its rules.
/// The start symbol in the first state comes first.
pub(crate) fn split(grammar: &CoreGrammar, table: &Table, budget: &Budget) -> Result<Vec<(Variant, Sides)>, Stop> {
    let mut copies: IndexMap<(StateId, SymbolId), usize> = IndexMap::from([((StateId::FIRST, grammar.start), 0)]);
    // Where only the end can follow, any link serves, and the usual one spares a split.
    let mut usual_links: HashMap<SymbolId, Position> = HashMap::new();
    let has_line_breaks = has_line_breaks(table);
    let position = |state: StateId| position(grammar, table, state, has_line_breaks);
    for state in table.states() {
        for &(symbol, next) in table.transitions(state) {
            if !grammar.symbols[symbol].is_terminal() {
                copies.insert((state, symbol), 0);
            } else if position(next) != [None; 2] {
                usual_links.entry(symbol).or_insert(position(next));
            }
        }
    }
    let terminal = |symbol: SymbolId, from: StateId, to: StateId| {
        let shifts = |link: Link| {
            table.actions(from, Lookahead::Next(link, symbol)).any(|action| matches!(action, Action::Shift(_)))
        };
        let [along, after_break] = position(from).map(|link| link.is_some_and(shifts));
        let next = Some(position(to)).filter(|next| *next != [None; 2]).or(usual_links.get(&symbol).copied());
        Variant::Terminal { symbol, entries: [along || !after_break, after_break], next: next.unwrap_or_default() }
    };
    let mut count = 0;
    loop {
        let mut distinct: IndexSet<(Variant, Sides)> = IndexSet::new();
        let mut refined = copies.clone();
        for (&(start, symbol), copy) in &mut refined {
            budget.poll()?;
            let sides = grammar.symbols[symbol].rules.iter().map(|&rule| {
                let variants = grammar.rules[rule].elements.iter().scan(start, |state, element| {
                    let (symbol, from) = (element.symbol, *state);
                    *state = table.goto(from, symbol)?;
                    Some(
                        copies
                            .get(&(from, symbol))
                            .map_or_else(|| terminal(symbol, from, *state), |&copy| Variant::Nonterminal(symbol, copy)),
                    )
                });
                variants.collect()
            });
            *copy = distinct.insert_full((Variant::Nonterminal(symbol, *copy), sides.collect())).0;
        }
        if std::mem::replace(&mut count, distinct.len()) == distinct.len() {
            return Ok(distinct.into_iter().collect());
        }
        copies = refined;
    }
}
