//! Reads a profile off the meter and the forest of a search.

use std::cmp::Reverse;
use std::hash::{Hash, Hasher};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Callee, RuleId, SymbolId};
use vgram_analysis::{Engine, Grammar, Stop};
use vgram_queries::features::Cell;
use vgram_queries::meter::{Meter, Payer};
use vgram_queries::values::CellId;

use crate::forest::{Forest, NodeId};
use crate::outcome::ParseError;
use crate::payers;
use crate::profile::{Cost, DefinitionKind, Profile, Profiling, Source, Split};
use crate::rules::{Applier, Checker};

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
    pub(crate) fn of(written: &Grammar, engine: Engine, Applier { checker, forest, .. }: &Applier) -> Profile {
        let grammar: &CoreGrammar = checker.grammar;
        let meter: &Meter = &checker.eval.store.meter;
        let mut costs: Vec<Cost> = costs_of_rules(written, grammar, meter, forest);
        for (index, finding) in grammar.findings.iter().enumerate() {
            let source = Source::Finding { code: finding.code.clone(), span: finding.code_span };
            costs.push(cost(meter, payers::of_statement(grammar, index), source));
        }
        for definition in definitions(grammar) {
            costs.push(cost(meter, Payer::of(grammar, definition), source_of(written, grammar, definition)));
        }
        costs.push(cost(meter, Payer::GENERAL, Source::Picture));
        costs.retain(|cost| cost.items > 0 || cost.steps > 0);
        costs.sort_by_key(|cost| Reverse((cost.items, cost.steps)));
        Profile { engine, objects: checker.eval.store.scene.objects.len(), costs, splits: splits(checker, forest) }
    }
}

fn cost(meter: &Meter, payer: Payer, source: Source) -> Cost {
    let account = meter.account(payer);
    Cost { source, items: account.items(), steps: account.ticks, groups: 0 }
}

/// Gives a cost for each written rule, which is that of all the core rules that it was lowered to.
fn costs_of_rules(written: &Grammar, grammar: &CoreGrammar, meter: &Meter, forest: &Forest) -> Vec<Cost> {
    let mut costs: IndexMap<RuleId, Cost> = IndexMap::new();
    for (id, rule) in grammar.rules.iter_enumerated() {
        let total: &mut Cost = costs.entry(rule.origin).or_insert_with(|| {
            let text: String = written.rule_text(rule.origin);
            let source = Source::Rule { number: rule.origin.number(), text, span: written.rules[rule.origin].span };
            Cost { source, items: 0, steps: 0, groups: 0 }
        });
        let account = meter.account(payers::of_rule(grammar, id));
        total.items = total.items.saturating_add(account.items());
        total.steps += account.ticks;
    }
    for derivation in forest.nodes().filter_map(|node| forest.derivations(node).next()) {
        costs[&grammar.rules[forest.rule(derivation)].origin].groups += 1;
    }
    costs.into_values().collect()
}

/// Lists the `let`s, the terminals that a condition defines, and the relations.
fn definitions(grammar: &CoreGrammar) -> impl Iterator<Item = Callee> {
    let functions = grammar.functions.indices().map(Callee::Function);
    let terminals = grammar.selections.terminals.keys().copied().map(Callee::Terminal);
    functions.chain(terminals).chain(grammar.relations.indices().map(Callee::Relation))
}

fn source_of(written: &Grammar, grammar: &CoreGrammar, definition: Callee) -> Source {
    match definition {
        Callee::Function(id) => {
            let function = &grammar.functions[id];
            Source::Definition { kind: DefinitionKind::Let, name: function.name.clone(), span: Some(function.span) }
        }
        Callee::Terminal(id) => {
            let terminal = &written.symbols[id];
            Source::Definition {
                kind: DefinitionKind::Terminal,
                name: terminal.name.clone(),
                span: Some(terminal.span),
            }
        }
        Callee::Relation(id) => {
            let relation = &grammar.relations[id];
            Source::Definition { kind: DefinitionKind::Relation, name: relation.name.clone(), span: relation.span }
        }
    }
}

/// Finds the deciding attributes in which groups of the same objects differ.
fn splits(checker: &Checker, forest: &Forest) -> Vec<Split> {
    let mut nodes_by_symbol: FxHashMap<SymbolId, Vec<NodeId>> = FxHashMap::default();
    for node in forest.nodes().rev().take(MAX_COMPARED) {
        nodes_by_symbol.entry(forest.symbol(node)).or_default().push(node);
    }
    let mut splits: Vec<Split> = Vec::new();
    for (symbol, nodes) in nodes_by_symbol {
        splits.extend(splits_of_symbol(checker, forest, symbol, &nodes));
    }
    splits.sort_by(|one, other| {
        let by_name = (&one.symbol, &one.attribute).cmp(&(&other.symbol, &other.attribute));
        other.groups.cmp(&one.groups).then(by_name)
    });
    splits
}

fn splits_of_symbol(checker: &Checker, forest: &Forest, symbol: SymbolId, nodes: &[NodeId]) -> Vec<Split> {
    let grammar: &CoreGrammar = checker.grammar;
    let cover_count = nodes.iter().map(|&node| forest.cover(node)).collect::<FxHashSet<_>>().len();
    let mut splits: Vec<Split> = Vec::new();
    for (slot, &name) in checker.plan.deciding[symbol].iter().enumerate() {
        // An author cannot do without the attributes by which the engines find groups.
        if name.is_chain_end() || Some(name) == grammar.lead {
            continue;
        }
        let with_value = |&node: &NodeId| (forest.cover(node), fingerprint(forest.cells(node), slot));
        let group_count = nodes.iter().map(with_value).collect::<FxHashSet<_>>().len();
        if group_count > cover_count {
            splits.push(Split {
                symbol: grammar.shown_symbols(symbol).next().map(|shown| shown.written()).unwrap_or_default(),
                attribute: (name < grammar.first_hidden).then(|| grammar.attributes[name].clone()),
                values: group_count as f64 / cover_count as f64,
                groups: group_count - cover_count,
            });
        }
    }
    splits
}

/// Hashes the value in a frozen cell.
fn fingerprint(cells: &[Cell], slot: usize) -> u64 {
    let mut hasher = FxHasher::default();
    let mut pending: Vec<CellId> = vec![slot as CellId];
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
