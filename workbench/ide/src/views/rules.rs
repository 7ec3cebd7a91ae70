//! The rules of one nonterminal, as diagrams.

use vgram_analysis::ir::SymbolId;
use vgram_analysis::{Analysis, Grammar, Stop};
use vgram_render::drawing::{Svg, rule_svg};
use vgram_render::schema::views::RulesAnswer;

use super::{Context, with_problem};

/// Of a symbol with more rules, those round the cursor are drawn.
const MAX_DRAWN: usize = 60;

/// In the order of their first rules.
pub(crate) fn nonterminals(grammar: &Grammar) -> impl Iterator<Item = SymbolId> {
    let firsts =
        grammar.rules.iter_enumerated().filter(|(id, rule)| grammar.symbols[rule.symbol].rules.first() == Some(id));
    firsts.map(|(_, rule)| rule.symbol)
}

/// Without a `symbol`, it is that of the rule at or before `offset`, or else the start symbol. The grammar may have errors.
pub fn rules(context: &Context, symbol: Option<&str>, offset: Option<usize>) -> Result<RulesAnswer, Stop> {
    let analysis = context.snapshot.analysis()?;
    // A layer that is written in place has rules of its own, which are shown while the cursor is among them.
    let at_cursor: &Analysis = offset.map_or(analysis, |offset| analysis.innermost_at(offset));
    let analysis: &Analysis = if at_cursor.resolved().rules.is_empty() { analysis } else { at_cursor };
    let grammar = analysis.resolved();
    let statements = analysis.statements();
    let at_cursor = offset.and_then(|offset| {
        let own = || grammar.rules.iter_enumerated().take(grammar.own_rules);
        // On a statement's left side, the cursor is at its first rule.
        let statement = statements.iter().find(|it| (it.span.start..=it.span.end).contains(&offset));
        let first = own().find(|(_, rule)| statement.is_some_and(|it| it.span.range().contains(&rule.span.start)));
        own().rfind(|(_, rule)| rule.span.start <= offset).map(|(id, _)| id).max(first.map(|(id, _)| id))
    });
    let named = symbol.and_then(|name| grammar.nonterminal(name));
    let default: SymbolId = nonterminals(grammar).next().filter(|_| !grammar.has_start()).unwrap_or(grammar.start);
    let symbol = &grammar.symbols[named.or(at_cursor.map(|rule| grammar.rules[rule].symbol)).unwrap_or(default)];
    let mut view = RulesAnswer {
        symbols: nonterminals(grammar).map(|it| grammar.symbols[it].name.clone()).collect(),
        ..RulesAnswer::default()
    };
    if symbol.rules.is_empty() {
        return Ok(with_problem(view, "the grammar has no rules"));
    }
    let current = symbol.rules.iter().position(|&rule| Some(rule) == at_cursor);
    let first = current.unwrap_or(0).saturating_sub(MAX_DRAWN / 2).min(symbol.rules.len().saturating_sub(MAX_DRAWN));
    let mut drawing = Svg::default();
    let drawn = symbol.rules.iter().skip(first).take(MAX_DRAWN);
    drawn.clone().for_each(|&rule| drawing.append(&rule_svg(grammar, rule)));
    view.symbol = Some(symbol.name.clone());
    view.doc = symbol.doc.clone();
    view.svg = Some(drawing.to_string());
    view.drawn = drawn.map(|rule| rule.number()).collect();
    view.current = current.map(|index| symbol.rules[index].number());
    view.common.rules = Some(context.rules(grammar));
    Ok(view)
}
