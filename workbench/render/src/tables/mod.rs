//! A grammar's tables, as text in the manner of the papers' figures, as JSON and as DOT.

mod dot;
mod grid;
mod head;
mod joint;
mod json;
mod layout;
mod listing;
mod lr;
mod prediction;

use std::ops::Deref;

use vgram_analysis::ir::Method;
use vgram_analysis::joint::JointGraphs;
use vgram_analysis::lr::{Direction, Table, TableError};
use vgram_analysis::prediction::PredictionTable;
use vgram_analysis::{Budget, Class, Engine, Grammar, Stop};

pub use self::lr::{cell_text, position_names};
pub use self::prediction::variant_elements;
use super::text::escape_lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Lr,
    Reverse,
    Joint,
    Prediction,
    Head,
}

/// Which table to show, and how much of it.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub kind: Kind,
    pub method: Method,
    pub summary: bool,
}

pub fn text(grammar: &Grammar, request: Request, budget: &Budget) -> Result<String, TableError> {
    limited_text(grammar, request, usize::MAX, budget)
}

/// One line, with its line break.
pub fn json(grammar: &Grammar, request: Request, budget: &Budget) -> Result<String, TableError> {
    let object = match build(grammar, request, budget)? {
        Built::Lr(table) => json::lr(grammar, &table, request.summary),
        Built::Joint(graphs) => json::joint(grammar.core(), &graphs),
        Built::Prediction(table) => json::prediction(grammar.core(), &table),
        Built::Head => json::heads(grammar.core()),
    };
    Ok(object + "\n")
}

/// An automaton or the joint graphs, for Graphviz.
pub fn dot(grammar: &Grammar, request: Request, budget: &Budget) -> Result<String, TableError> {
    match build(grammar, request, budget)? {
        Built::Lr(table) => Ok(dot::automaton(grammar, &table, lr::heading(&table))),
        Built::Joint(graphs) => {
            Ok(dot::joint(grammar, &graphs, joint::heading(grammar.core(), &graphs, request.method)))
        }
        Built::Prediction(_) | Built::Head => {
            Err(TableError::NotApplicable("--format dot draws only --kind lr, reverse and joint".to_owned()))
        }
    }
}

/// Every table that applies, for an editor. Huge ones are cut short, and one that is too large to build says so.
pub fn all_text(grammar: &Grammar, budget: &Budget) -> Result<String, Stop> {
    const MAX_ROWS: usize = 500;

    let mut sections: Vec<String> =
        why_none(grammar).map(|reason| format!("No tables: {reason}\n")).into_iter().collect();
    for kind in [Kind::Lr, Kind::Reverse, Kind::Joint, Kind::Prediction, Kind::Head] {
        match limited_text(grammar, Request { kind, method: grammar.method, summary: false }, MAX_ROWS, budget) {
            Ok(text) => sections.push(text),
            Err(TableError::Stopped(stop)) => return Err(stop),
            Err(TableError::NotApplicable(_)) => {}
            Err(error) => sections.push(format!("No {}: {error}\n", kind.title())),
        }
    }
    Ok(sections.join("\n\n"))
}

/// Tells why a grammar has no table of any kind, if it has none.
pub fn why_none(grammar: &Grammar) -> Option<&'static str> {
    if grammar.class() == Class::Greedy {
        return Some("the grammar is greedy, and `reduce` runs without tables");
    }
    (!grammar.has_start()).then_some("the grammar has no start symbol")
}

impl Kind {
    /// The table that the grammar's fastest engine runs on.
    pub fn default_for(grammar: &Grammar) -> Kind {
        if grammar.class() >= Class::Chain { Kind::Lr } else { Kind::Prediction }
    }

    pub fn title(self) -> &'static str {
        match self {
            Kind::Lr => "LR table",
            Kind::Reverse => "reverse table",
            Kind::Joint => "joint graphs",
            Kind::Prediction => "prediction table",
            Kind::Head => "head tables",
        }
    }
}

fn limited_text(grammar: &Grammar, request: Request, max_rows: usize, budget: &Budget) -> Result<String, TableError> {
    let built = build(grammar, request, budget)?;
    let heading = match &built {
        Built::Lr(table) => lr::heading(table),
        Built::Joint(graphs) => joint::heading(grammar.core(), graphs, request.method),
        Built::Prediction(table) => prediction::heading(table),
        Built::Head => head::heading(grammar.core()),
    };
    let body = match &built {
        _ if request.summary => return Ok(heading + "\n"),
        Built::Lr(table) => lr::body(grammar, table, max_rows),
        Built::Joint(graphs) => joint::body(grammar.core(), graphs, max_rows),
        Built::Prediction(table) => prediction::body(grammar, table, max_rows),
        Built::Head => head::body(grammar.core(), max_rows),
    };
    Ok(format!("{heading}\n\n{}\n", escape_lines(&body)))
}

enum Built<'a> {
    Lr(Held<'a>),
    Joint(JointGraphs),
    Prediction(PredictionTable),
    Head,
}

fn build<'a>(grammar: &'a Grammar, request: Request, budget: &Budget) -> Result<Built<'a>, TableError> {
    if let Some(reason) = why_none(grammar) {
        return Err(TableError::NotApplicable(reason.to_owned()));
    }
    let table = |direction: Direction| {
        if request.method == grammar.method {
            grammar.tables().get(direction, budget).map(Held::Cached)
        } else {
            Table::build(grammar.core(), direction, request.method, budget).map(|table| Held::Own(Box::new(table)))
        }
    };
    Ok(match request.kind {
        Kind::Lr => Built::Lr(table(Direction::Forward)?),
        Kind::Reverse => Built::Lr(table(Direction::Reverse)?),
        Kind::Joint => {
            let (reverse, forward) = (table(Direction::Reverse)?, table(Direction::Forward)?);
            Built::Joint(JointGraphs::new(grammar.core(), &forward, &reverse, budget)?)
        }
        Kind::Prediction => Built::Prediction(PredictionTable::new(grammar.core())),
        Kind::Head => match grammar.obstacle(Engine::Hc) {
            Some(obstacle) => return Err(TableError::NotApplicable(obstacle.message)),
            None => Built::Head,
        },
    })
}

/// A table that the grammar keeps, or one built by another method.
enum Held<'a> {
    Cached(&'a Table),
    Own(Box<Table>),
}

impl Deref for Held<'_> {
    type Target = Table;

    fn deref(&self) -> &Table {
        match self {
            Held::Cached(table) => table,
            Held::Own(table) => table,
        }
    }
}
