//! The tables as JSON. A large grammar has a million actions, so states become values one at a time.

use std::collections::HashSet;

use serde::Serialize;
use vgram_analysis::Grammar;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::heads::{Corner, TransformedRule, tau_head, tau_two};
use vgram_analysis::ir::SymbolId;
use vgram_analysis::joint::JointGraphs;
use vgram_analysis::lr::{Action, Lookahead, StateId, Table};
use vgram_analysis::prediction::{PredictionTable, Variant};

use super::head;
use super::listing::gotos;
use crate::schema::{Entries, Streamed, tables as schema};

pub(super) fn lr(grammar: &Grammar, table: &Table, summary: bool) -> String {
    to_text(&schema::LrTable {
        state_count: table.state_count(),
        conflict_cells: table.conflict_cells(),
        position_conflict_states: table.position_conflict_states(),
        states: (!summary).then_some(Streamed(|| table.states().map(|state| lr_state(grammar, table, state)))),
    })
}

fn lr_state<'a>(grammar: &'a Grammar, table: &Table, state: StateId) -> schema::LrState<'a> {
    let core = grammar.core();
    let actions_on = |lookahead: Lookahead| {
        table.actions(state, lookahead).map(move |action| schema::LrAction {
            relation: lookahead.link().map(|link| core.link_name(link)),
            terminal: lookahead.terminal().map(|terminal| core.symbols[terminal].name.as_str()),
            effect: match action {
                Action::Shift(target) => schema::Effect::Shift(target.index()),
                Action::Reduce(rule) => schema::Effect::Reduce(core.number(rule)),
                Action::Accept => schema::Effect::Accept(true),
            },
        })
    };
    let goto = |(symbol, target): (SymbolId, StateId)| schema::Goto {
        symbol: &core.symbols[symbol].name,
        state: target.index(),
    };
    schema::LrState {
        items: table.items(state).into_iter().map(|item| grammar.item_text(item, table.direction())).collect(),
        position: table.position(state).iter().map(|&link| core.link_name(link)).collect(),
        actions: table.expected(state).flat_map(actions_on).collect(),
        gotos: gotos(grammar, table, state).map(goto).collect(),
    }
}

pub(super) fn joint(grammar: &CoreGrammar, graphs: &JointGraphs) -> String {
    let declared: HashSet<&str> =
        grammar.symbols.iter().filter(|symbol| !symbol.is_quoted).map(|symbol| symbol.name.as_str()).collect();
    let symbols = graphs.symbols().map(|id| {
        let symbol = &grammar.symbols[id];
        // Keys must differ, so a quoted terminal that is spelled like another symbol keeps its quotes.
        let name = if declared.contains(symbol.name.as_str()) { symbol.written() } else { symbol.name.clone() };
        (name, graphs.pairs(id).iter().map(|(forward, reverse)| [forward.raw(), reverse.raw()]).collect())
    });
    to_text(&schema::JointGraphs { symbols: Entries(symbols.collect()) })
}

pub(super) fn prediction(grammar: &CoreGrammar, table: &PredictionTable) -> String {
    let variant = |variant: &Variant| schema::OrderingVariant {
        rule: grammar.number(variant.rule),
        order: variant.order.iter().map(|index| index + 1).collect(),
    };
    let entries = table.entries().map(|(symbol, attribute, variants)| schema::Prediction {
        symbol: &grammar.symbols[symbol].name,
        attribute: attribute.map(|attribute| grammar.attributes[attribute].as_str()),
        variants: variants.iter().map(variant).collect(),
    });
    to_text(&schema::PredictionTable { entries: entries.collect() })
}

pub(super) fn heads(grammar: &CoreGrammar) -> String {
    let name = |symbol: SymbolId| grammar.symbols[symbol].name.as_str();
    let rules = grammar.rules.iter().zip(head::trees(grammar)).map(|(rule, tree)| schema::HeadRule {
        rule: rule.origin.number(),
        symbol: name(rule.symbol),
        head: rule.head + 1,
        tree,
    });
    let corners = |corner: Corner| {
        let entry =
            |symbol: SymbolId| (name(symbol).to_owned(), head::corners_of(grammar, symbol, corner).map(name).collect());
        Entries(head::nonterminals(grammar).map(entry).collect())
    };
    let transformed =
        |TransformedRule { symbol, elements, head }| schema::TransformedRule { symbol, elements, head: head + 1 };
    to_text(&schema::HeadTables {
        rules: rules.collect(),
        head_corners: corners(Corner::Any),
        left_head_corners: corners(Corner::Left),
        right_head_corners: corners(Corner::Right),
        tau_head: tau_head(grammar).into_iter().map(transformed).collect(),
        tau_two: tau_two(grammar).into_iter().map(transformed).collect(),
    })
}

fn to_text(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string")
}
