//! A page of a table's rows, or what there is to say of one row. Rows list only the cells that are filled.

use std::collections::BTreeMap;

use serde::Deserialize;
use vgram_analysis::ir::SymbolId;
use vgram_analysis::joint::JointGraphs;
use vgram_analysis::lr::{Direction, Lookahead, StateId, Table, TableError};
use vgram_analysis::prediction::PredictionTable;
use vgram_analysis::{Analysis, Class, Grammar, Stop};
use vgram_render::schema::views::{self as schema, GridPage, Row, TableAnswer};

use super::{Context, conflicts, graphs, with_problem};
use crate::report;

use vgram_render::tables::{self as rendered, Kind, Request};

const ROWS_PER_PAGE: usize = 100;
const MAX_LISTED_PAIRS: usize = 40;
const MAX_LISTED_ITEMS: usize = 500;
const KINDS: [(&str, Kind, Class); 5] = [
    ("lr", Kind::Lr, Class::Chain),
    ("reverse", Kind::Reverse, Class::Chain),
    ("joint", Kind::Joint, Class::Chain),
    ("prediction", Kind::Prediction, Class::General),
    ("head", Kind::Head, Class::String),
];

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct TableChoice {
    kind: Option<String>,
    /// Asks for the page that holds this row.
    row: usize,
    /// Asks for the details and the graph of that row, in place of its page.
    detail: bool,
}

pub fn table(context: &Context, choice: &TableChoice) -> Result<TableAnswer, Stop> {
    let analysis = context.snapshot.analysis()?;
    let Some(grammar) = analysis.grammar() else {
        return Ok(with_problem(TableAnswer::default(), report::refusal("no tables", context.snapshot, analysis).text));
    };
    if let Some(reason) = rendered::why_none(grammar) {
        return Ok(with_problem(TableAnswer::default(), format!("no tables: {reason}")));
    }
    let needs_reverse = |kind: Kind| matches!(kind, Kind::Reverse | Kind::Joint);
    let kinds = KINDS
        .into_iter()
        .filter(|&(_, kind, class)| grammar.class() >= class && !(needs_reverse(kind) && grammar.uses_unread()));
    let kinds: Vec<(&str, Kind)> = kinds.map(|(name, kind, _)| (name, kind)).collect();
    let (name, kind) = *kinds.iter().find(|(name, _)| Some(*name) == choice.kind.as_deref()).unwrap_or(&kinds[0]);
    let mut view = TableAnswer {
        kinds: Some(kinds.iter().map(|(name, _)| *name).collect()),
        kind: Some(name),
        conflict_count: Some(conflicts(analysis).count()),
        ..TableAnswer::default()
    };
    match fill(context, analysis, kind, choice, &mut view) {
        Ok(()) => Ok(view),
        Err(TableError::Stopped(Stop::Cancelled)) => Err(Stop::Cancelled),
        Err(error) => Ok(with_problem(view, format!("no {}: {error}", kind.title()))),
    }
}

fn fill(
    context: &Context,
    analysis: &Analysis,
    kind: Kind,
    choice: &TableChoice,
    view: &mut TableAnswer,
) -> Result<(), TableError> {
    let grammar = analysis.resolved();
    let budget = context.budget;
    let request = Request { kind, method: grammar.method, summary: true };
    let first = choice.row / ROWS_PER_PAGE * ROWS_PER_PAGE;
    if first == 0 && !choice.detail {
        view.heading = Some(rendered::text(grammar, request, budget)?.trim_end().to_owned());
        view.common.rules = Some(context.rules(grammar));
    }
    match kind {
        Kind::Lr | Kind::Reverse => {
            let table =
                grammar.tables().get(if kind == Kind::Lr { Direction::Forward } else { Direction::Reverse }, budget)?;
            if choice.detail {
                let state = StateId::new(choice.row.min(table.state_count() - 1));
                view.detail = Some(state_detail(analysis, table, state));
                view.graph = Some(Some(graphs::automaton(grammar, table, state, request, budget)?));
            } else {
                let columns = Columns::new(grammar);
                view.grid =
                    Some(grid(&columns.titles, first, table.states(), |state| columns.row(grammar, table, state)));
                let contested = table.states().filter(|&state| has_conflict(table, state));
                view.contested = Some((first == 0).then(|| contested.map(StateId::index).collect()));
            }
        }
        Kind::Joint => {
            let reverse = grammar.tables().get(Direction::Reverse, budget)?;
            let forward = grammar.tables().get(Direction::Forward, budget)?;
            let joint = JointGraphs::new(grammar.core(), forward, reverse, budget)?;
            let mut symbols = joint.symbols();
            if choice.detail {
                view.graph = Some(symbols.nth(choice.row).map(|symbol| graphs::joint(&joint.pairs(symbol))));
            } else {
                let row = |symbol: SymbolId| joint_row(grammar.core().symbols[symbol].written(), &joint.pairs(symbol));
                view.grid = Some(grid(&["symbol", "pairs", "forward and reverse states"], first, symbols, row));
            }
        }
        Kind::Prediction => view.grid = Some(prediction(grammar, first)),
        Kind::Head => {
            let text = rendered::text(grammar, Request { summary: false, ..request }, budget)?;
            view.grid = Some(grid(&[""], first, text.lines().skip(2), |line| plain_row([line.to_owned()])));
        }
    }
    Ok(())
}

fn grid<T>(titles: &[impl AsRef<str>], first: usize, all: impl Iterator<Item = T>, row: impl Fn(T) -> Row) -> GridPage {
    let all: Vec<T> = all.collect();
    let count = all.len();
    let columns = titles.iter().map(|title| title.as_ref().to_owned()).collect();
    let rows = all.into_iter().skip(first).take(ROWS_PER_PAGE).map(row).collect();
    GridPage { columns, count, page_size: ROWS_PER_PAGE, first, rows }
}

fn plain_row(cells: impl IntoIterator<Item = String>) -> Row {
    Row { cells: cells.into_iter().enumerate().collect(), ..Row::default() }
}

/// The columns are the state and its position, the terminals, the end, and the nonterminals.
struct Columns {
    titles: Vec<String>,
    of_symbol: Vec<usize>,
    end: usize,
}

impl Columns {
    fn new(grammar: &Grammar) -> Columns {
        let (terminals, nonterminals): (Vec<SymbolId>, Vec<SymbolId>) =
            grammar.core().symbols.indices().partition(|&symbol| grammar.core().symbols[symbol].is_terminal());
        let mut titles = vec!["state".to_owned(), "position".to_owned()];
        let mut of_symbol = vec![0; grammar.core().symbols.len()];
        let end = titles.len() + terminals.len();
        for symbol in terminals.into_iter().map(Some).chain([None]).chain(nonterminals.into_iter().map(Some)) {
            symbol.into_iter().for_each(|symbol| of_symbol[symbol.index()] = titles.len());
            titles.push(symbol.map_or("$".to_owned(), |symbol| grammar.core().symbols[symbol].written()));
        }
        Columns { titles, of_symbol, end }
    }

    fn row(&self, grammar: &Grammar, table: &Table, state: StateId) -> Row {
        let links = table.position(state);
        let mut cells: BTreeMap<usize, Vec<String>> = BTreeMap::from([(0, vec![state.index().to_string()])]);
        cells.insert(1, rendered::position_names(grammar, table, state));
        let mut conflicts: Vec<usize> = if links.len() > 1 { vec![1] } else { Vec::new() };
        for lookahead in table.expected(state) {
            let column = lookahead.terminal().map_or(self.end, |terminal| self.of_symbol[terminal.index()]);
            conflicts.extend(table.actions(state, lookahead).nth(1).map(|_| column));
            let link = lookahead.link().filter(|_| links.len() > 1).map(|link| grammar.link_name(link) + " ");
            cells
                .entry(column)
                .or_default()
                .push(link.unwrap_or_default() + &rendered::cell_text(grammar, table, state, lookahead));
        }
        for &(symbol, target) in
            table.transitions(state).iter().filter(|(id, _)| !grammar.core().symbols[*id].is_terminal())
        {
            cells.insert(self.of_symbol[symbol.index()], vec![target.index().to_string()]);
        }
        let cells = cells.into_iter().map(|(column, parts)| (column, parts.join(", "))).collect();
        Row { cells, conflicts: Some(conflicts), rule: None }
    }
}

pub(super) fn has_conflict(table: &Table, state: StateId) -> bool {
    let is_contested = |lookahead: Lookahead| table.actions(state, lookahead).nth(1).is_some();
    table.position(state).len() > 1 || table.conflict_cells() > 0 && table.expected(state).any(is_contested)
}

fn state_detail(analysis: &Analysis, table: &Table, state: StateId) -> schema::StateDetail {
    let grammar = analysis.resolved();
    let items = table.items(state);
    let listed = items.iter().take(MAX_LISTED_ITEMS).map(|&item| schema::Item {
        text: grammar.item_text(item, table.direction()),
        rule: item.rule.map(|rule| grammar.core().number(rule)),
    });
    let moves = table.transitions(state).iter().map(|&(symbol, target)| schema::Move {
        symbol: grammar.core().symbols[symbol].written(),
        state: target.index(),
    });
    let here = conflicts(analysis).enumerate().filter(|(_, (_, diagnostic))| {
        let site = diagnostic.conflict.as_deref();
        site.is_some_and(|site| site.direction == table.direction() && site.states.contains(&state))
    });
    let here = here
        .map(|(index, (_, diagnostic))| schema::ConflictChoice { index, message: Some(diagnostic.message.clone()) });
    schema::StateDetail {
        state: state.index(),
        items: listed.collect(),
        item_count: items.len(),
        moves: moves.collect(),
        conflicts: here.collect(),
    }
}

fn joint_row(symbol: String, pairs: &[(StateId, StateId)]) -> Row {
    let listed = pairs.iter().take(MAX_LISTED_PAIRS);
    let mut listed: Vec<String> =
        listed.map(|(forward, reverse)| format!("(I{}, R{})", forward.index(), reverse.index())).collect();
    listed.extend((pairs.len() > MAX_LISTED_PAIRS).then(|| "…".to_owned()));
    plain_row([symbol, pairs.len().to_string(), listed.join(" ")])
}

fn prediction(grammar: &Grammar, first: usize) -> GridPage {
    let table = PredictionTable::new(grammar.core());
    let rows = table
        .entries()
        .flat_map(|(symbol, attribute, variants)| variants.iter().map(move |variant| (symbol, attribute, variant)));
    grid(
        &["nonterminal", "attribute", "rule", "order", "ordering variant"],
        first,
        rows,
        |(symbol, attribute, variant)| {
            let rule = grammar.core().number(variant.rule);
            let cells = [
                grammar.core().symbols[symbol].name.clone(),
                attribute.map_or("any start".to_owned(), |attribute| grammar.core().attributes[attribute].clone()),
                rule.to_string(),
                variant.order.iter().map(|index| (index + 1).to_string()).collect::<Vec<_>>().join(", "),
                rendered::variant_elements(grammar, variant),
            ];
            Row { rule: Some(rule), ..plain_row(cells) }
        },
    )
}
