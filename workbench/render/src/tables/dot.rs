//! LR automata and joint graphs as DOT.

use std::collections::BTreeSet;

use vgram_analysis::Grammar;
use vgram_analysis::ir::Link;
use vgram_analysis::joint::JointGraphs;
use vgram_analysis::lr::{Action, Direction, Lookahead, StateId, Table};

use super::lr::{cell_text, position_names};
use crate::drawing::dot::{graph, label, line};
use crate::drawing::{PALE_RED, RED};
use crate::text::count;

/// How many predicted items, or conflicts, a state lists before it counts the rest.
const MAX_LISTED: usize = 12;

pub(super) fn automaton(grammar: &Grammar, table: &Table, heading: String) -> String {
    let mut text = "  rankdir=LR\n  node [shape=box, style=\"rounded,filled\", fillcolor=white]\n".to_owned();
    for state in table.states() {
        text += &node(grammar, table, state);
        for &(symbol, target) in table.transitions(state) {
            let is_terminal = grammar.core().symbols[symbol].is_terminal();
            let shifts = |link: &&Link| {
                is_terminal
                    && table
                        .actions(state, Lookahead::Next(**link, symbol))
                        .any(|action| action == Action::Shift(target))
            };
            let links = table.position(state).iter().filter(shifts);
            let links: String = links.map(|&link| format!("<{}> ", grammar.link_name(link))).collect();
            let name = line(&(links + &grammar.core().symbols[symbol].written()));
            let style = if is_terminal { "solid" } else { "dashed" };
            text += &format!("  s{} -> s{} [label={name}, style={style}]\n", state.index(), target.index());
        }
    }
    graph(&[heading], &text)
}

fn node(grammar: &Grammar, table: &Table, state: StateId) -> String {
    let letter = if table.direction() == Direction::Reverse { 'R' } else { 'I' };
    let mut lines =
        vec![format!("{letter}{}   position {}", state.index(), position_names(grammar, table, state).join(", "))];
    let items = table.items(state);
    let shown = items.len().min(table.kernel(state).count() + MAX_LISTED);
    lines.extend(items[..shown].iter().map(|&item| grammar.item_text(item, table.direction())));
    lines.extend((shown < items.len()).then(|| format!("… {}", count(items.len() - shown, "more item"))));

    let sound_lines = lines.len();
    lines.extend((table.position(state).len() > 1).then(|| "position conflict".to_owned()));
    let contested: Vec<Lookahead> =
        table.expected(state).filter(|&lookahead| table.actions(state, lookahead).nth(1).is_some()).collect();
    for &lookahead in contested.iter().take(MAX_LISTED) {
        let link = lookahead.link().map(|link| format!("<{}> ", grammar.link_name(link))).unwrap_or_default();
        let terminal =
            lookahead.terminal().map_or("$".to_owned(), |terminal| grammar.core().symbols[terminal].written());
        lines.push(format!("conflict on {link}{terminal}: {}", cell_text(grammar, table, state, lookahead)));
    }
    let unlisted = contested.len().saturating_sub(MAX_LISTED);
    lines.extend((unlisted > 0).then(|| format!("… {}", count(unlisted, "more conflict"))));

    let mut text = format!("  s{} [label={}", state.index(), label(&lines, "\\l"));
    if lines.len() > sound_lines {
        text += &format!(", class=conflict, color=\"{RED}\", fillcolor=\"{PALE_RED}\", penwidth=2");
    }
    if table.actions(state, Lookahead::End).any(|action| action == Action::Accept) {
        text += ", peripheries=2";
    }
    text + "]\n"
}

/// A cluster for each symbol, with its forward states on the left and its reverse states on the right.
pub(super) fn joint(grammar: &Grammar, graphs: &JointGraphs, heading: String) -> String {
    let mut text = "  rankdir=LR\n  edge [dir=none]\n".to_owned();
    for id in graphs.symbols() {
        let (symbol, pairs, id) = (&grammar.core().symbols[id], graphs.pairs(id), id.index());
        text += &format!("  subgraph cluster_{id} {{\n    graph [label={}, style=rounded]\n", line(&symbol.written()));
        let states = pairs.iter().flat_map(|(forward, reverse)| [('I', forward.index()), ('R', reverse.index())]);
        for (letter, state) in states.collect::<BTreeSet<(char, usize)>>() {
            let shape = if letter == 'I' { "ellipse" } else { "box" };
            text += &format!("    {letter}{state}_{id} [label={letter}{state}, shape={shape}, height=0.3]\n");
        }
        for (forward, reverse) in pairs {
            text += &format!("    I{}_{id} -> R{}_{id}\n", forward.index(), reverse.index());
        }
        text += "  }\n";
    }
    graph(&[heading], &text)
}
