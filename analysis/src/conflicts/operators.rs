//! Finds the `precedence` statements that would settle a conflict between operators, or why those declared do not.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Subject;
use crate::core::{CoreGrammar, CoreRule};
use crate::ir::{RuleId, SymbolId};
use crate::lr::{Direction, Item};

/// Gives a statement for each rule whose operators have no level, in the order of the rules. Gives nothing unless the
/// conflict is between a rule that ends with its own symbol and rules that begin with it.
pub(super) fn lines(subject: &Subject, shifting: &[Item], reducing: &[Item]) -> Option<Vec<String>> {
    if subject.table.direction() == Direction::Reverse || shifting.is_empty() {
        return None;
    }
    let core = subject.grammar.core();
    let opening = shifting.iter().map(|item| Some((item.rule.filter(|_| item.dot == 1)?, left_operator as Operator)));
    let closing = reducing.iter().map(|item| Some((item.rule?, right_operator as Operator)));
    let mut rules: Vec<(RuleId, Operator)> = Vec::new();
    for (rule, operator) in opening.chain(closing).collect::<Option<Vec<_>>>()? {
        operator(core, &core.rules[rule])?;
        rules.push((core.rules[rule].origin, operator));
    }
    rules.sort_by_key(|(rule, _)| *rule);
    let mut listed: IndexSet<SymbolId, FxBuildHasher> = IndexSet::default();
    let mut lines: Vec<String> = Vec::new();
    for (rule, operator) in rules.into_iter().filter(|(rule, _)| subject.grammar.rules[*rule].precedence.is_none()) {
        let (known, spellings) = (listed.len(), subject.grammar.core().lowered_from(rule));
        let operators = spellings.filter_map(|spelling| operator(core, &core.rules[spelling]));
        listed.extend(operators.filter(|terminal| !core.precedence.of_terminal.contains_key(terminal)));
        let names: Vec<String> = listed.iter().skip(known).map(|&terminal| core.symbols[terminal].written()).collect();
        if !names.is_empty() {
            lines.push(["precedence left ", &names.join(", "), ";"].concat());
        }
    }
    if lines.is_empty() { None } else { Some(lines) }
}

/// If the operators on both sides of a conflict have levels, tells why those do not settle it.
pub(super) fn why_levels_fail(subject: &Subject, shifting: &[Item], reducing: &[Item]) -> Option<String> {
    let core: &CoreGrammar = subject.grammar.core();
    if subject.table.direction() == Direction::Reverse || core.precedence.levels.is_empty() {
        return None;
    }
    let with_level = |items: &[Item]| {
        items.iter().filter_map(|item| item.rule).map(|id| &core.rules[id]).find(|rule| {
            let has_operator = rule.elements.iter().any(|it| core.precedence.of_terminal.contains_key(&it.symbol));
            has_operator || subject.grammar.rules[rule.origin].precedence.is_some()
        })
    };
    let ending: &CoreRule = with_level(reducing)?;
    let going_on: &CoreRule = with_level(shifting)?;
    let (rule, verb, operand) = match (ending.elements.last()?.symbol, going_on.elements.first()?.symbol) {
        (last, _) if last != ending.symbol => (ending, "ends", last),
        (_, first) if first != going_on.symbol => (going_on, "begins", first),
        _ => return None,
    };
    let operand = Some(&core.symbols[operand]).filter(|it| !it.is_terminal() && it.helper.is_none())?;
    Some(format!(
        "`precedence` has no effect here: it holds only where a rule {verb} with its own symbol, and `{}` {verb} with `{}`; \
         make that a rule of `{}`",
        subject.grammar.rule_text(rule.origin),
        operand.name,
        operand.name
    ))
}

/// Gives the terminal whose level a rule has on one side.
type Operator = fn(&CoreGrammar, &CoreRule) -> Option<SymbolId>;

fn left_operator(grammar: &CoreGrammar, rule: &CoreRule) -> Option<SymbolId> {
    let [first, second, ..] = &rule.elements[..] else { return None };
    (first.symbol == rule.symbol && grammar.symbols[second.symbol].is_terminal()).then_some(second.symbol)
}

fn right_operator(grammar: &CoreGrammar, rule: &CoreRule) -> Option<SymbolId> {
    let mut symbols = rule.elements.iter().rev().map(|element| element.symbol);
    symbols
        .next()
        .filter(|&last| last == rule.symbol)
        .and_then(|_| symbols.find(|&symbol| grammar.symbols[symbol].is_terminal()))
}
