//! The builders against the textbook construction, on random positional grammars.

use std::collections::{BTreeMap, BTreeSet};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Action, Direction, Item, Limit, Lookahead, StateId, Table, TableError};
use crate::core::{CoreGrammar, CoreRuleId};
use crate::ir::{Link, Method, RuleId, SymbolId};
use crate::{Budget, Grammar, Stop, analyse};

/// An item, the link that leads to the symbol after its dot, and its lookahead.
type Lr1Item = (Item, Option<Link>, Lookahead);
/// The cells of a state: a rule to reduce, or none for a shift or accept.
type Row = BTreeSet<(Lookahead, Option<CoreRuleId>)>;

struct Textbook<'a> {
    grammar: &'a CoreGrammar,
    direction: Direction,
}

impl Textbook<'_> {
    /// The link and symbol after the dot.
    fn next(&self, item: Item) -> Option<(Option<Link>, SymbolId)> {
        let Some(rule) = item.rule else { return (item.dot == 0).then_some((None, self.grammar.start)) };
        let elements = &self.grammar.rules[rule].elements;
        let mut symbols: Vec<SymbolId> = elements.iter().map(|element| element.symbol).collect();
        let mut links: Vec<Link> = elements.iter().filter_map(|element| element.link).collect();
        if self.direction == Direction::Reverse {
            symbols.reverse();
            links = links.into_iter().rev().map(Link::inverse).collect();
        }
        symbols.get(item.dot).map(|&symbol| (item.dot.checked_sub(1).map(|before| links[before]), symbol))
    }

    fn first(&self, symbol: SymbolId) -> Vec<SymbolId> {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![symbol]);
        while let Some(symbol) = pending.pop() {
            if seen.insert(symbol) {
                let rules = self.grammar.symbols[symbol].rules.iter();
                pending.extend(rules.filter_map(|&rule| Some(self.next(Item { rule: Some(rule), dot: 0 })?.1)));
            }
        }
        seen.into_iter().filter(|&symbol| self.grammar.symbols[symbol].is_terminal()).collect()
    }

    fn closure(&self, mut pending: Vec<Lr1Item>) -> BTreeSet<Lr1Item> {
        let mut items = BTreeSet::new();
        while let Some(entry @ (item, link, lookahead)) = pending.pop() {
            let (true, Some((_, symbol))) = (items.insert(entry), self.next(item)) else { continue };
            let following = match self.next(Item { dot: item.dot + 1, ..item }) {
                Some((Some(link), after)) => self.first(after).into_iter().map(|t| Lookahead::Next(link, t)).collect(),
                _ => vec![lookahead],
            };
            for &rule in &self.grammar.symbols[symbol].rules {
                pending.extend(following.iter().map(|&after| (Item { rule: Some(rule), dot: 0 }, link, after)));
            }
        }
        items
    }

    /// Each canonical state's row, with the symbols on a way to it.
    fn states(&self) -> Vec<(Vec<SymbolId>, Row)> {
        let mut pending = vec![(Vec::new(), vec![(Item { rule: None, dot: 0 }, None, Lookahead::End)])];
        let (mut seen, mut states) = (BTreeSet::new(), Vec::new());
        while let Some((path, kernel)) = pending.pop() {
            let items = self.closure(kernel);
            if !seen.insert(items.clone()) {
                continue;
            }
            let mut row = Row::new();
            let mut kernels: BTreeMap<SymbolId, Vec<Lr1Item>> = BTreeMap::new();
            for (item, link, lookahead) in items {
                let Some((_, symbol)) = self.next(item) else {
                    row.insert((lookahead, item.rule));
                    continue;
                };
                if self.grammar.symbols[symbol].is_terminal() {
                    row.insert((link.map_or(Lookahead::Start(symbol), |link| Lookahead::Next(link, symbol)), None));
                }
                let moved = Item { dot: item.dot + 1, ..item };
                kernels.entry(symbol).or_default().push((moved, self.next(moved).and_then(|next| next.0), lookahead));
            }
            pending.extend(kernels.into_iter().map(|(symbol, kernel)| ([&path[..], &[symbol]].concat(), kernel)));
            states.push((path, row));
        }
        states
    }
}

fn row(table: &Table, state: StateId) -> Row {
    let rule = |action| if let Action::Reduce(rule) = action { Some(rule) } else { None };
    let cells =
        table.expected(state).flat_map(|seen| table.actions(state, seen).map(move |action| (seen, rule(action))));
    cells.collect()
}

fn assert_rows(table: &Table, expected: &BTreeMap<StateId, Row>, text: &str) {
    let rows: BTreeMap<StateId, Row> = table.states().map(|state| (state, row(table, state))).collect();
    assert_eq!(&rows, expected, "{:?} {:?} of\n{text}", table.method(), table.direction());
    let mut contested = 0;
    for (&state, row) in expected {
        let links: BTreeSet<Link> = row.iter().filter_map(|(lookahead, _)| lookahead.link()).collect();
        assert_eq!(table.position(state), Vec::from_iter(links), "{text}");
        contested += Vec::from_iter(row).chunk_by(|a, b| a.0 == b.0).filter(|cell| cell.len() > 1).count();
    }
    assert_eq!(table.conflict_cells(), contested, "{text}");
}

/// Every symbol is productive, though some may be out of reach.
fn random_grammar(random: &mut ChaCha8Rng) -> String {
    let (symbols, links) = (["a", "b", "c", "S", "A", "B", "C"], ["", "<down>", "<left>"]);
    let (symbol_count, link_count) = (random.random_range(4..=7), random.random_range(1..=3));
    let mut text = "terminal a, b, c;\n".to_owned();
    for name in &symbols[3..symbol_count] {
        for rule in 0..random.random_range(2..=3) {
            let choices = &symbols[..if rule == 0 { 3 } else { symbol_count }];
            text += &format!("{name} ->");
            for index in 0..random.random_range(1..=3) {
                let link = if index == 0 { "" } else { links[random.random_range(0..link_count)] };
                text += &format!(" {link} {}", choices[random.random_range(0..choices.len())]);
            }
            text += ";\n";
        }
    }
    text
}

#[test]
fn every_method_agrees_with_the_textbook() {
    let (mut split, mut coarser) = (0, 0);
    for seed in 0..300 {
        let text = random_grammar(&mut ChaCha8Rng::seed_from_u64(seed));
        let analysis = analyse(&text);
        let Some(grammar) = analysis.grammar().map(Grammar::core) else { continue };
        for direction in [Direction::Forward, Direction::Reverse] {
            let states = Textbook { grammar, direction }.states();
            let [slr, lalr, lr1] = [Method::Slr, Method::Lalr, Method::Lr1]
                .map(|method| Table::build(grammar, direction, method, &Budget::default()).unwrap());
            let merged_for = |table: &Table| {
                let mut rows: BTreeMap<StateId, Row> = BTreeMap::new();
                for (path, row) in &states {
                    let state = path.iter().fold(StateId::FIRST, |state, &symbol| table.goto(state, symbol).unwrap());
                    assert_eq!(table.accessing_symbol(state), path.last().copied());
                    rows.entry(state).or_default().extend(row);
                }
                rows
            };
            assert_eq!(lr1.state_count(), states.len(), "{text}");
            assert_rows(&lr1, &merged_for(&lr1), &text);
            assert_rows(&lalr, &merged_for(&lalr), &text);

            // What can follow a symbol is what any of its rules is reduced on anywhere.
            let reductions: Row = states.iter().flat_map(|(_, row)| row).copied().collect();
            let symbol_of = |rule: Option<CoreRuleId>| rule.map(|rule| grammar.rules[rule].symbol);
            let mut rows = merged_for(&slr);
            for row in rows.values_mut() {
                for rule in row.iter().map(|&(_, rule)| rule).filter(Option::is_some).collect::<BTreeSet<_>>() {
                    let follow = reductions.iter().filter(|(_, other)| symbol_of(*other) == symbol_of(rule));
                    row.extend(follow.map(|&(lookahead, _)| (lookahead, rule)));
                }
            }
            assert_rows(&slr, &rows, &text);
            split += usize::from(lr1.state_count() > lalr.state_count());
            coarser += usize::from(rows != merged_for(&lalr));
        }
    }
    assert!(split > 100 && coarser > 30, "the methods differ too rarely: {split}, {coarser}");
}

#[test]
fn a_build_heeds_its_budget() {
    let analysis = analyse("terminal a; S -> a S | a;");
    let grammar = analysis.grammar().unwrap();
    let cancelled = Budget::default();
    cancelled.cancel();
    let stopped = Table::build(grammar.core(), Direction::Forward, Method::Lr1, &cancelled);
    assert_eq!(stopped.err(), Some(TableError::Stopped(Stop::Cancelled)));
    assert_eq!(grammar.tables().get(Direction::Forward, &Budget::default()).map(Table::state_count), Ok(4));
}

#[test]
fn too_large_names_the_limit_and_the_rules() {
    let error = TableError::TooLarge { limit: Limit::States(Budget::DEFAULT_MAX_STATES), rules: Vec::new() };
    let kernel_rules = [4; 30].into_iter().chain([1; 20]).chain([0]).map(RuleId::new);
    assert_eq!(
        error.blaming(kernel_rules).to_string(),
        "the table needs more than 100000 states, above all for rules 5, 2; let the rules differ earlier, or use `earley`, which needs no table; --max-states or the environment variable VGRAM_MAX_STATES raises the limit"
    );
}
