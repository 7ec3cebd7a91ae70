//! What the head-driven engines derive from a string grammar, in the notation of Nederhof and Satta.

use vgram_analysis::core::CoreGrammar;
use vgram_analysis::heads::{Corner, HeadTree, TransformedRule, head_corners, tau_head, tau_two};
use vgram_analysis::ir::SymbolId;

use super::layout::{Columns, omission};
use crate::text::count;

const CORNERS: [(Corner, &str); 3] =
    [(Corner::Any, "head corners ◇*"), (Corner::Left, "left head corners"), (Corner::Right, "right head corners")];

pub(super) fn heading(grammar: &CoreGrammar) -> String {
    let [head, two] = [tau_head(grammar).len(), tau_two(grammar).len()];
    format!("Head grammar: {}; {head} after tau-head, {two} after tau-two", count(grammar.rules.len(), "rule"))
}

pub(super) fn body(grammar: &CoreGrammar, max_rows: usize) -> String {
    let header = ["nonterminal"].into_iter().chain(CORNERS.map(|(_, title)| title)).map(str::to_owned).collect();
    let corners = nonterminals(grammar).take(max_rows).map(|symbol| {
        let written = |corner: Corner| {
            corners_of(grammar, symbol, corner).map(|symbol| grammar.symbols[symbol].written()).collect::<Vec<_>>()
        };
        [grammar.symbols[symbol].name.clone()]
            .into_iter()
            .chain(CORNERS.map(|(corner, _)| written(corner).join(" ")))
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

pub(super) fn nonterminals(grammar: &CoreGrammar) -> impl Iterator<Item = SymbolId> {
    grammar.symbols.indices().filter(|&symbol| !grammar.symbols[symbol].is_terminal())
}

pub(super) fn corners_of(grammar: &CoreGrammar, symbol: SymbolId, corner: Corner) -> impl Iterator<Item = SymbolId> {
    head_corners(grammar, corner, [symbol]).into_ones().map(SymbolId::new)
}

pub(super) fn trees(grammar: &CoreGrammar) -> impl Iterator<Item = String> {
    grammar.rules.iter().map(|rule| HeadTree::new(rule).text(grammar, rule.head))
}

fn rule_text(rule: &TransformedRule, head_mark: &str) -> String {
    let mut elements = rule.elements.clone();
    elements[rule.head].insert_str(0, head_mark);
    format!("{} -> {}", rule.symbol, elements.join(" "))
}
