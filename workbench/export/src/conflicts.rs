//! Makes sure that bison will have one thing to do in each state, and the same as `lr`.

use vgram_analysis::Grammar;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::Link;
use vgram_analysis::lr::{Action, Lookahead, StateId, Table};
use vgram_syntax::ast::Associativity;

use crate::Refusal;

pub(crate) fn check(grammar: &Grammar, table: &Table) -> Result<(), Refusal> {
    let core = grammar.core();
    for state in table.states() {
        let Some((rule, cause)) = conflict(grammar, table, state).or_else(|| unlike_bison(grammar, table, state))
        else {
            continue;
        };
        return Err(Refusal::anywhere(cause).in_rule(grammar, core.rules[rule].origin));
    }
    Ok(())
}

fn conflict(grammar: &Grammar, table: &Table, state: StateId) -> Option<(CoreRuleId, String)> {
    let links = table.position(state);
    let ends_line = |one: Link, other: Link| {
        grammar.core().relations[one.relation].follows_end_of() == Some(other) && !one.inverted
    };
    if let [one, other, ..] = *links
        && (links.len() > 2 || !ends_line(one, other) && !ends_line(other, one))
    {
        let [one, other] = [one, other].map(|link| grammar.link_name(link));
        let cause = format!("it has a position conflict between `{one}` and `{other}`, which `vgram check` explains");
        return Some((table.kernel(state).find_map(|item| item.rule)?, cause));
    }
    let contested = table.expected(state).find(|&lookahead| table.actions(state, lookahead).nth(1).is_some())?;
    let rule = table
        .actions(state, contested)
        .find_map(|action| if let Action::Reduce(rule) = action { Some(rule) } else { None })?;
    let next = contested
        .terminal()
        .map_or("the end".to_owned(), |terminal| format!("`{}`", grammar.symbols[terminal].written()));
    Some((rule, format!("it has an LR conflict before {next}, which `vgram check` explains")))
}

/// Bison settles a conflict by the levels of the rule and of the next token alone.
fn unlike_bison(grammar: &Grammar, table: &Table, state: StateId) -> Option<(CoreRuleId, String)> {
    let core = grammar.core();
    let completed =
        Vec::from_iter(table.kernel(state).filter(|item| item.is_complete(core)).filter_map(|item| item.rule));
    let (rule, level) = completed.iter().find_map(|&rule| Some((rule, core.rules[rule].operands[1]?.level?)))?;
    if completed.len() > 1 {
        return Some((rule, "bison cannot choose between two finished rules by their precedence".to_owned()));
    }

    let mut terminals =
        table.transitions(state).iter().map(|&(symbol, _)| symbol).filter(|&it| core.symbols[it].is_terminal());
    let unsettled = terminals.find(|terminal| {
        let Some(&own) = core.precedence.of_terminal.get(terminal) else { return true };
        let mut actions =
            table.position(state).iter().flat_map(|&link| table.actions(state, Lookahead::Next(link, *terminal)));
        actions.any(|action| match action {
            Action::Shift(_) => !core.precedence.admits(level, Associativity::Right, own),
            _ => !core.precedence.admits(own, Associativity::Left, level),
        })
    })?;
    let name = core.symbols[unsettled].written();
    Some((
        rule,
        format!("bison would need a level of precedence for `{name}` that is that of the rule which it continues"),
    ))
}
