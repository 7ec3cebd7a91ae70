//! What the head-driven engines derive from a string grammar, in the notation of Nederhof and Satta.

use serde_json::{Value, json};
use vgram_analysis::Grammar;
use vgram_analysis::grammar::SymbolId;
use vgram_analysis::heads::{Corner, HeadTree, TransformedRule, head_corners, tau_head, tau_two};

use super::layout::{Columns, omission};
use crate::render::text::count;

const CORNERS: [(Corner, &str, &str); 3] = [
    (Corner::Any, "head corners ◇*", "head_corners"),
    (Corner::Left, "left head corners", "left_head_corners"),
    (Corner::Right, "right head corners", "right_head_corners"),
];

pub(super) fn heading(grammar: &Grammar) -> String {
    let [head, two] = [tau_head(grammar).len(), tau_two(grammar).len()];
    format!("Head grammar: {}; {head} after tau-head, {two} after tau-two", count(grammar.rules.len(), "rule"))
}

pub(super) fn body(grammar: &Grammar, max_rows: usize) -> String {
    let header = ["nonterminal"].into_iter().chain(CORNERS.map(|(_, title, _)| title)).map(str::to_owned).collect();
    let corners = nonterminals(grammar).take(max_rows).map(|symbol| {
        let written = |corner: Corner| {
            corners_of(grammar, symbol, corner).map(|symbol| grammar.symbols[symbol].written()).collect::<Vec<_>>()
        };
        [grammar.symbols[symbol].name.clone()]
            .into_iter()
            .chain(CORNERS.map(|(corner, ..)| written(corner).join(" ")))
            .collect()
    });
    let table = Columns { groups: vec![("", 1); 4], rows: [header].into_iter().chain(corners).collect() };
    let section = |title: &str, lines: Vec<String>| {
        let shown: String = lines.iter().take(max_rows).map(|line| format!("  {line}\n")).collect();
        format!("{title}\n{shown}{}", omission(lines.len(), max_rows, "rule"))
    };
    let rules = grammar
        .rules
        .iter()
        .zip(trees(grammar))
        .map(|(rule, tree)| format!("{} -> {tree}", grammar.symbols[rule.symbol].name));
    [
        section("Rules as trees", rules.collect()),
        table.text() + &omission(nonterminals(grammar).count(), max_rows, "row"),
        section("Transformed by tau-head", tau_head(grammar).iter().map(|rule| rule_text(rule, "^")).collect()),
        section("Transformed by tau-two", tau_two(grammar).iter().map(|rule| rule_text(rule, "")).collect()),
    ]
    .join("\n")
}

pub(super) fn json(grammar: &Grammar) -> String {
    let name = |symbol: SymbolId| grammar.symbols[symbol].name.clone();
    let rules = grammar.rules.iter_enumerated().zip(trees(grammar));
    let rules = rules.map(|((id, rule), tree)| json!({"rule": id.number(), "symbol": name(rule.symbol), "head": rule.head + 1, "tree": tree}));
    let mut object = json!({"rules": rules.collect::<Value>()});
    for (corner, _, key) in CORNERS {
        let entries = nonterminals(grammar)
            .map(|symbol| (name(symbol), corners_of(grammar, symbol, corner).map(name).collect::<Value>()));
        object[key] = entries.collect();
    }
    for (key, rules) in [("tau_head", tau_head(grammar)), ("tau_two", tau_two(grammar))] {
        object[key] = rules
            .iter()
            .map(|rule| json!({"symbol": rule.symbol, "elements": rule.elements, "head": rule.head + 1}))
            .collect();
    }
    object.to_string()
}

fn nonterminals(grammar: &Grammar) -> impl Iterator<Item = SymbolId> {
    grammar.symbols.indices().filter(|&symbol| !grammar.symbols[symbol].is_terminal())
}

fn corners_of(grammar: &Grammar, symbol: SymbolId, corner: Corner) -> impl Iterator<Item = SymbolId> {
    head_corners(grammar, corner, [symbol]).into_ones().map(SymbolId::new)
}

fn trees(grammar: &Grammar) -> impl Iterator<Item = String> {
    grammar.rules.iter().map(|rule| HeadTree::new(rule).text(grammar, rule.head))
}

fn rule_text(rule: &TransformedRule, head_mark: &str) -> String {
    let mut elements = rule.elements.clone();
    elements[rule.head].insert_str(0, head_mark);
    format!("{} -> {}", rule.symbol, elements.join(" "))
}
