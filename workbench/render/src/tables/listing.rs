//! An LR table state after state, for a grammar with too many symbols for a grid.

use std::collections::BTreeMap;

use vgram_analysis::ir::SymbolId;
use vgram_analysis::lr::{Action, Lookahead, StateId, Table};
use vgram_analysis::{Class, Grammar};

use super::layout::push_wrapped;
use super::lr::{cell_text, position_names};

pub(super) fn text(grammar: &Grammar, table: &Table, states: &[StateId]) -> String {
    let names: Vec<String> = grammar.core().symbols.iter().map(|symbol| symbol.written()).collect();
    let sections: Vec<String> = states.iter().map(|&state| state_text(grammar, table, state, &names)).collect();
    sections.join("\n")
}

fn state_text(grammar: &Grammar, table: &Table, state: StateId, names: &[String]) -> String {
    let name = |lookahead: Lookahead| match lookahead {
        Lookahead::Next(link, terminal) if grammar.class() != Class::String => {
            format!("<{}> {}", grammar.link_name(link), names[terminal.index()])
        }
        Lookahead::Start(terminal) | Lookahead::Next(_, terminal) => names[terminal.index()].clone(),
        Lookahead::End => "$".to_owned(),
    };
    let mark = if table.position(state).len() > 1 { "  <- position conflict" } else { "" };
    let mut text =
        format!("state {}, position {}{mark}\n", state.index(), position_names(grammar, table, state).join(", "));
    for item in table.kernel(state) {
        text += &format!("  {}\n", grammar.item_text(item, table.direction()));
    }

    // One list for all the shifts, one for all the conflicts, and one for each other action.
    let (mut shifts, mut conflicts) = (Vec::new(), Vec::new());
    let mut others: BTreeMap<Action, Vec<Lookahead>> = BTreeMap::new();
    for lookahead in table.expected(state) {
        let mut actions = table.actions(state, lookahead);
        match (actions.next(), actions.next()) {
            (Some(Action::Shift(_)), None) => shifts.push(lookahead),
            (Some(action), None) => others.entry(action).or_default().push(lookahead),
            _ => conflicts.push(lookahead),
        }
    }
    for (lead, lookaheads) in [("    conflict: ", conflicts), ("    shift: ", shifts)] {
        if !lookaheads.is_empty() {
            let entries =
                lookaheads.into_iter().map(|seen| format!("{} {}", name(seen), cell_text(grammar, table, state, seen)));
            push_wrapped(&mut text, lead, entries);
        }
    }
    for lookaheads in others.into_values() {
        let lead = format!("    {} on: ", cell_text(grammar, table, state, lookaheads[0]));
        push_wrapped(&mut text, &lead, lookaheads.into_iter().map(name));
    }
    let gotos: Vec<String> = gotos(grammar, table, state)
        .map(|(symbol, target)| format!("{} {}", names[symbol.index()], target.index()))
        .collect();
    if !gotos.is_empty() {
        push_wrapped(&mut text, "    goto: ", gotos);
    }
    text
}

/// The transitions on nonterminals.
pub(super) fn gotos(grammar: &Grammar, table: &Table, state: StateId) -> impl Iterator<Item = (SymbolId, StateId)> {
    table.transitions(state).iter().copied().filter(|&(symbol, _)| !grammar.core().symbols[symbol].is_terminal())
}
