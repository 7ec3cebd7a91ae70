//! An LR table as text: its rules, then a grid if that fits a wide terminal, or else state after state.

use vgram_analysis::Grammar;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::lr::{Action, Direction, Item, Lookahead, StateId, Table};

use super::layout::omission;
use super::{grid, listing};
use crate::text::count;

pub(super) fn heading(table: &Table) -> String {
    let of = if table.direction() == Direction::Reverse { " of the reverse grammar" } else { "" };
    let conflicts = match (table.conflict_cells(), table.position_conflict_states()) {
        (0, 0) => "no conflicts".to_owned(),
        (cells, states) => {
            format!("{}, {} with a position conflict", count(cells, "conflict cell"), count(states, "state"))
        }
    };
    format!("Positional {} table{of}: {}, {conflicts}", table.method().title(), count(table.state_count(), "state"))
}

pub(super) fn body(grammar: &Grammar, table: &Table, max_states: usize) -> String {
    let mut text = String::new();
    let rules: Vec<CoreRuleId> = grammar.core().rules.indices().collect();
    for parts in rules.chunk_by(|&one, &next| grammar.origin(one) == grammar.origin(next)) {
        let (origin, plain) =
            (grammar.origin(parts[0]), |&rule: &CoreRuleId| plain_text(grammar, rule, table.direction()));
        let is_as_written = table.direction() == Direction::Forward || parts.len() > 1;
        text += &format!(
            "({}) {}\n",
            origin.number(),
            if is_as_written { grammar.rule_text(origin) } else { plain(&parts[0]) }
        );
        text.extend(parts.iter().filter(|_| parts.len() > 1).map(|part| format!("      {}\n", plain(part))));
    }
    let states: Vec<StateId> = table.states().take(max_states).collect();
    text.push('\n');
    text += &grid::text(grammar, table, &states).unwrap_or_else(|| listing::text(grammar, table, &states));
    text + &omission(table.state_count(), states.len(), "state")
}

fn plain_text(grammar: &Grammar, rule: CoreRuleId, direction: Direction) -> String {
    grammar.item_text(Item { rule: Some(rule), dot: 0 }, direction).replacen(" •", "", 1)
}

/// Spells a cell as `s4`, `r2` or `acc`, with a slash between those in conflict.
pub fn cell_text(grammar: &Grammar, table: &Table, state: StateId, lookahead: Lookahead) -> String {
    let texts = table.actions(state, lookahead).map(|action| match action {
        Action::Shift(target) => format!("s{}", target.index()),
        Action::Reduce(rule) => format!("r{}", grammar.core().number(rule)),
        Action::Accept => "acc".to_owned(),
    });
    texts.collect::<Vec<_>>().join("/")
}

/// Names a state's links and the papers' two operators: SP finds the starting object, and ANY that nothing is left.
pub fn position_names(grammar: &Grammar, table: &Table, state: StateId) -> Vec<String> {
    let start = (state == StateId::FIRST).then(|| "SP".to_owned());
    let end = table.actions(state, Lookahead::End).next().map(|_| "ANY".to_owned());
    start.into_iter().chain(table.position(state).iter().map(|&link| grammar.link_name(link))).chain(end).collect()
}
