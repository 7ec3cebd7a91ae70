//! Automata and joint graphs as DOT, no larger than can be laid out at once and read.

use std::collections::BTreeSet;

use vgram_analysis::lr::{Direction, StateId, Table, TableError};
use vgram_analysis::{Budget, Grammar};
use vgram_render::schema::views::Graph;

use super::tables::has_conflict;
use vgram_render::drawing::dot::{graph, label, line};
use vgram_render::tables::{self, Request};
use vgram_render::text::count;

const MAX_STATES: usize = 40;
const MAX_TRANSITIONS: usize = 120;
/// A state is shown with this many neighbours on each side.
const MAX_NEIGHBOURS: usize = 12;
const MAX_KERNEL_ITEMS: usize = 6;
const MAX_PAIRS: usize = 150;

/// The whole automaton if it is small, or else one state's neighbourhood. State n is the node `sn`.
pub fn automaton(
    grammar: &Grammar,
    table: &Table,
    state: StateId,
    request: Request,
    budget: &Budget,
) -> Result<Graph, TableError> {
    let transitions: usize = table.states().map(|state| table.transitions(state).len()).sum();
    if table.state_count() <= MAX_STATES && transitions <= MAX_TRANSITIONS {
        // States are wide, and a view beside the editor is not.
        let dot = tables::dot(grammar, request, budget)?.replacen("rankdir=LR", "rankdir=TB", 1);
        return Ok(Graph { dot, note: None });
    }
    let leads_here =
        |&source: &StateId| source != state && table.transitions(source).iter().any(|&(_, target)| target == state);
    let incoming: Vec<[StateId; 2]> = table.states().filter(leads_here).map(|source| [source, state]).collect();
    let outgoing: Vec<[StateId; 2]> = table.transitions(state).iter().map(|&(_, target)| [state, target]).collect();
    let shown: Vec<[StateId; 2]> =
        [&incoming, &outgoing].into_iter().flat_map(|side| side.iter().take(MAX_NEIGHBOURS)).copied().collect();

    let mut text = "  rankdir=LR\n  node [shape=box, style=rounded]\n".to_owned();
    for each in shown.iter().flatten().copied().chain([state]).collect::<BTreeSet<StateId>>() {
        text += &node(grammar, table, each);
    }
    for &[source, target] in &shown {
        let Some(symbol) = table.accessing_symbol(target).map(|symbol| &grammar.core().symbols[symbol]) else {
            continue;
        };
        let name = line(&symbol.written());
        let style = if symbol.is_terminal() { "solid" } else { "dashed" };
        text += &format!("  s{} -> s{} [label={name}, style={style}]\n", source.index(), target.index());
    }
    let all = count(incoming.len() + outgoing.len(), "transition");
    let note = format!("The automaton is large, so this is state {} with {} of its {all}.", state.index(), shown.len());
    Ok(Graph { dot: graph(&[], &text), note: Some(Some(note)) })
}

fn node(grammar: &Grammar, table: &Table, state: StateId) -> String {
    let letter = if table.direction() == Direction::Reverse { 'R' } else { 'I' };
    let mut lines = vec![format!("{letter}{}", state.index())];
    lines.extend(table.kernel(state).take(MAX_KERNEL_ITEMS).map(|item| grammar.item_text(item, table.direction())));
    lines.extend(table.kernel(state).nth(MAX_KERNEL_ITEMS).map(|_| "…".to_owned()));
    let class = if has_conflict(table, state) { ", class=conflict" } else { "" };
    format!("  s{} [label={}{class}]\n", state.index(), label(&lines, "\\l"))
}

/// One symbol's graph, with its forward states above its reverse states.
pub fn joint(pairs: &[(StateId, StateId)]) -> Graph {
    let edges = pairs.iter().take(MAX_PAIRS).map(|(forward, reverse)| {
        format!("  R{1} [shape=box]\n  I{0} -> R{1} [dir=none]\n", forward.index(), reverse.index())
    });
    let note = (pairs.len() > MAX_PAIRS).then(|| format!("These are the first {MAX_PAIRS} of {} pairs.", pairs.len()));
    Graph { dot: graph(&[], &edges.collect::<String>()), note: Some(note) }
}
