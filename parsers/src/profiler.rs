//! Reads a profile off the meter and the forest of a search.

use std::hash::{Hash, Hasher};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use vgram_analysis::ir::{RuleId, SymbolId};
use vgram_analysis::{Engine, Grammar, Stop};

use crate::forest::{Forest, NodeId};
use crate::meter::Payer;
use crate::outcome::ParseError;
use crate::profile::{Cost, Profile, Profiling, Source, Split};
use crate::rules::{Applier, Checker};
use crate::values::Cell;

/// Only the newest groups are compared, since a refused parse has no memory to spare.
const MAX_COMPARED: usize = 200_000;
/// A structure may contain itself, so only this many of its cells tell it from another.
const MAX_HASHED_CELLS: usize = 64;

impl Profiling {
    pub(crate) fn is_due<T>(self, result: &Result<T, ParseError>) -> bool {
        match result {
            Err(ParseError::Stopped(stop)) => self != Profiling::Never && *stop != Stop::Cancelled,
            _ => self == Profiling::Always,
        }
    }
}

impl Profile {
    pub(crate) fn of(source: &Grammar, engine: Engine, Applier { checker, forest, .. }: &mut Applier) -> Profile {
        checker.eval.store.meter.charge(Payer::Picture);
        let (grammar, meter) = (checker.grammar, &checker.eval.store.meter);
        let cost = |source: Source, payer: Payer| {
            let account = meter.account(payer);
            Cost { source, items: account.items, steps: account.ticks, groups: 0 }
        };
        let mut by_rule: IndexMap<RuleId, Cost> = IndexMap::new();
        for (id, rule) in grammar.rules.iter_enumerated() {
            let (account, origin) = (meter.account(Payer::Rule(id)), rule.origin);
            let written = || Source::Rule {
                number: origin.number(),
                text: source.rule_text(origin),
                span: source.rules[origin].span,
            };
            let total =
                by_rule.entry(origin).or_insert_with(|| Cost { source: written(), items: 0, steps: 0, groups: 0 });
            (total.items, total.steps) = (total.items.saturating_add(account.items), total.steps + account.ticks);
        }
        let mut groups: Vec<usize> = vec![0; grammar.rules.len()];
        forest
            .nodes()
            .filter_map(|node| forest.derivations(node).next())
            .for_each(|made| groups[forest.rule(made).index()] += 1);
        grammar.rules.iter().zip(groups).for_each(|(rule, groups)| by_rule[&rule.origin].groups += groups);
        let statements = grammar.findings.iter().enumerate().map(|(index, finding)| {
            cost(Source::Finding { code: finding.code.clone(), span: finding.code_span }, Payer::Statement(index))
        });
        let mut costs: Vec<Cost> =
            by_rule.into_values().chain(statements).chain([cost(Source::Picture, Payer::Picture)]).collect();
        costs.retain(|cost| cost.items > 0 || cost.steps > 0);
        costs.sort_by_key(|cost| std::cmp::Reverse((cost.items, cost.steps)));
        Profile { engine, objects: checker.eval.store.scene.objects.len(), costs, splits: splits(checker, forest) }
    }
}

fn splits(Checker { grammar, plan, .. }: &Checker, forest: &Forest) -> Vec<Split> {
    let mut by_symbol: FxHashMap<SymbolId, Vec<NodeId>> = FxHashMap::default();
    forest
        .nodes()
        .rev()
        .take(MAX_COMPARED)
        .for_each(|node| by_symbol.entry(forest.symbol(node)).or_default().push(node));
    let mut splits: Vec<Split> = Vec::new();
    for (symbol, nodes) in by_symbol {
        let count_with = |slot: Option<usize>| {
            let key = |&node: &NodeId| (forest.cover(node), slot.map(|slot| fingerprint(forest.cells(node), slot)));
            nodes.iter().map(key).collect::<FxHashSet<_>>().len()
        };
        let covers = count_with(None);
        // An author cannot do without the attributes by which the engines find groups.
        let own = plan.deciding[symbol]
            .iter()
            .enumerate()
            .filter(|&(_, &name)| !name.is_chain_end() && Some(name) != grammar.lead);
        for (slot, &name) in own {
            let groups = count_with(Some(slot));
            splits.extend((groups > covers).then(|| Split {
                symbol: grammar.shown_symbols(symbol).next().map(|shown| shown.written()).unwrap_or_default(),
                attribute: (name < grammar.first_hidden).then(|| grammar.attributes[name].clone()),
                values: groups as f64 / covers as f64,
                groups: groups - covers,
            }));
        }
    }
    splits.sort_by(|one, other| {
        (other.groups, &one.symbol, &one.attribute).cmp(&(one.groups, &other.symbol, &other.attribute))
    });
    splits
}

/// Hashes the value in a frozen cell.
fn fingerprint(cells: &[Cell], slot: usize) -> u64 {
    let (mut hasher, mut pending) = (FxHasher::default(), vec![slot as u32]);
    for _ in 0..MAX_HASHED_CELLS {
        let Some(cell) = pending.pop() else { break };
        match cells.get(cell as usize) {
            Some(Cell::Atom(value)) => value.hash(&mut hasher),
            Some(&(Cell::Forward(next) | Cell::Structure(next))) => pending.push(next),
            Some(&Cell::Feature { name, value, next }) => {
                name.hash(&mut hasher);
                pending.extend([next, value]);
            }
            Some(Cell::Unset) | None => {}
        }
    }
    hasher.finish()
}
