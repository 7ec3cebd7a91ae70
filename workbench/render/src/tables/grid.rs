//! An LR table as the papers draw it, with action, goto and position columns.

use std::collections::BTreeSet;

use unicode_width::UnicodeWidthStr;
use vgram_analysis::Grammar;
use vgram_analysis::ir::{Link, SymbolId};
use vgram_analysis::lr::{Lookahead, StateId, Table};

use super::layout::Columns;
use super::lr::{cell_text, position_names};

const MAX_WIDTH: usize = 200;
/// The width of a short cell and its gap.
const MIN_COLUMN_WIDTH: usize = 4;

/// The grid and the states' kernel items, unless the grid is too wide to read.
pub(super) fn text(grammar: &Grammar, table: &Table, states: &[StateId]) -> Option<String> {
    let symbols: BTreeSet<SymbolId> = table.states().filter_map(|state| table.accessing_symbol(state)).collect();
    if symbols.len() * MIN_COLUMN_WIDTH > MAX_WIDTH {
        return None;
    }
    let (terminals, nonterminals): (Vec<SymbolId>, Vec<SymbolId>) =
        symbols.into_iter().partition(|&symbol| grammar.core().symbols[symbol].is_terminal());
    let name = |&symbol: &SymbolId| grammar.core().symbols[symbol].written();
    let mut header = vec!["state".to_owned()];
    header.extend(terminals.iter().map(name).chain(["$".to_owned()]));
    header.extend(nonterminals.iter().map(name).chain(["position".to_owned()]));

    let grid = Grid { grammar, table, terminals: &terminals, nonterminals: &nonterminals };
    let rows = [header].into_iter().chain(states.iter().flat_map(|&state| grid.rows(state))).collect();
    let groups = vec![("", 1), ("action", terminals.len() + 1), ("goto", nonterminals.len()), ("", 1)];
    let mut text = Columns { groups, rows }.text();
    if text.lines().any(|line| line.width() > MAX_WIDTH) {
        return None;
    }

    text.push('\n');
    let width = states.last().map_or(0, |state| state.index().to_string().len()) + 1;
    for &state in states {
        for (index, item) in table.kernel(state).enumerate() {
            let lead = if index == 0 { format!("{}:", state.index()) } else { String::new() };
            text += &format!("{lead:width$} {}\n", grammar.item_text(item, table.direction()));
        }
    }
    Some(text)
}

struct Grid<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    terminals: &'a [SymbolId],
    nonterminals: &'a [SymbolId],
}

impl Grid<'_> {
    /// One row for each link of the position. The gotos go in the first, and the end in the last.
    fn rows(&self, state: StateId) -> Vec<Vec<String>> {
        let table = self.table;
        let links: Vec<Option<Link>> = match table.position(state) {
            [] => vec![None],
            links => links.iter().copied().map(Some).collect(),
        };
        let names = position_names(self.grammar, table, state);
        let rows = links.iter().enumerate().map(|(index, &link)| {
            let (is_first, is_last) = (index == 0, index + 1 == links.len());
            let mut row = vec![if is_first { state.index().to_string() } else { String::new() }];
            let lookahead = |terminal| link.map_or(Lookahead::Start(terminal), |link| Lookahead::Next(link, terminal));
            row.extend(
                self.terminals.iter().map(|&terminal| cell_text(self.grammar, table, state, lookahead(terminal))),
            );
            row.push(if is_last { cell_text(self.grammar, table, state, Lookahead::End) } else { String::new() });
            let is_contested = row.iter().any(|cell| cell.contains('/'));
            let gotos = self.nonterminals.iter().map(|&symbol| table.goto(state, symbol).filter(|_| is_first));
            row.extend(gotos.map(|target| target.map(|target| target.index().to_string()).unwrap_or_default()));
            let position = if is_last { names[index..].join(", ") } else { names[index].clone() };
            row.push(match (is_contested, links.len() > 1) {
                (false, false) => position,
                (true, false) => position + "  <- conflict",
                (false, true) => position + "  <- position conflict",
                (true, true) => position + "  <- conflict, position conflict",
            });
            row
        });
        rows.collect()
    }
}
