//! The tables as JSON. A large grammar has a million actions, so states become values one at a time.

use std::collections::HashSet;

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};
use vgram_analysis::Grammar;
use vgram_analysis::grammar::SymbolKind;
use vgram_analysis::joint::JointGraphs;
use vgram_analysis::lr::{Action, Lookahead, StateId, Table};
use vgram_analysis::prediction::PredictionTable;

use super::listing::gotos;

#[derive(serde::Serialize)]
struct LrJson<'a> {
    state_count: usize,
    conflict_cells: usize,
    position_conflict_states: usize,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "serialize_states")]
    states: Option<(&'a Grammar, &'a Table)>,
}

#[derive(serde::Serialize)]
struct StateJson<'a> {
    items: Vec<String>,
    position: Vec<String>,
    actions: Vec<ActionJson<'a>>,
    gotos: Vec<Value>,
}

struct ActionJson<'a>(&'a Grammar, Lookahead, Action);

pub(super) fn lr(grammar: &Grammar, table: &Table, summary: bool) -> String {
    to_text(&LrJson {
        state_count: table.state_count(),
        conflict_cells: table.conflict_cells(),
        position_conflict_states: table.position_conflict_states(),
        states: (!summary).then_some((grammar, table)),
    })
}

fn serialize_states<S: Serializer>(source: &Option<(&Grammar, &Table)>, serializer: S) -> Result<S::Ok, S::Error> {
    let states =
        source.iter().flat_map(|&(grammar, table)| table.states().map(|state| state_json(grammar, table, state)));
    serializer.collect_seq(states)
}

fn state_json<'a>(grammar: &'a Grammar, table: &Table, state: StateId) -> StateJson<'a> {
    let actions_on =
        |lookahead| table.actions(state, lookahead).map(move |action| ActionJson(grammar, lookahead, action));
    StateJson {
        items: table.item_texts(grammar, state),
        position: table.position(state).iter().map(|&link| grammar.link_name(link)).collect(),
        actions: table.expected(state).flat_map(actions_on).collect(),
        gotos: gotos(grammar, table, state)
            .map(|(symbol, target)| json!({"symbol": grammar.symbols[symbol].name, "state": target.index()}))
            .collect(),
    }
}

impl Serialize for ActionJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &ActionJson(grammar, lookahead, action) = self;
        let mut map = serializer.serialize_map(Some(3))?;
        map.serialize_entry("relation", &lookahead.link().map(|link| grammar.link_name(link)))?;
        map.serialize_entry("terminal", &lookahead.terminal().map(|terminal| &grammar.symbols[terminal].name))?;
        match action {
            Action::Shift(target) => map.serialize_entry("shift", &target.index())?,
            Action::Reduce(rule) => map.serialize_entry("reduce", &rule.number())?,
            Action::Accept => map.serialize_entry("accept", &true)?,
        }
        map.end()
    }
}

pub(super) fn joint(grammar: &Grammar, graphs: &JointGraphs) -> String {
    #[derive(serde::Serialize)]
    struct JointJson {
        #[serde(serialize_with = "serialize_map")]
        symbols: Vec<(String, Vec<[u32; 2]>)>,
    }
    fn serialize_map<S: Serializer>(entries: &[(String, Vec<[u32; 2]>)], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(entries.iter().map(|(name, pairs)| (name, pairs)))
    }

    let declared =
        grammar.symbols.iter().filter(|symbol| !matches!(symbol.kind, SymbolKind::Terminal { quoted: true, .. }));
    let declared: HashSet<&str> = declared.map(|symbol| symbol.name.as_str()).collect();
    let symbols =
        grammar.symbols.iter_enumerated().filter(|&(id, _)| !graphs.pairs(id).is_empty()).map(|(id, symbol)| {
            // Keys must differ, so a quoted terminal that is spelled like another symbol keeps its quotes.
            let name = if declared.contains(symbol.name.as_str()) { symbol.written() } else { symbol.name.clone() };
            (name, graphs.pairs(id).iter().map(|(forward, reverse)| [forward.raw(), reverse.raw()]).collect())
        });
    to_text(&JointJson { symbols: symbols.collect() })
}

pub(super) fn prediction(grammar: &Grammar, table: &PredictionTable) -> String {
    let entries = table.entries().map(|(symbol, attribute, variants)| {
        let variants = variants.iter().map(|variant| {
            let order: Vec<usize> = variant.order.iter().map(|index| index + 1).collect();
            json!({"rule": variant.rule.number(), "order": order})
        });
        json!({
            "symbol": grammar.symbols[symbol].name,
            "attribute": attribute.map(|attribute| &grammar.attributes[attribute]),
            "variants": variants.collect::<Value>(),
        })
    });
    json!({"entries": entries.collect::<Value>()}).to_string()
}

fn to_text(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string")
}
