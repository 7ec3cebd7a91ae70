//! Asks for the table that keeps merged states apart.

use vgram_syntax::ast::StatementKind;

use super::{Fault, Fix};
use crate::counterexamples::Example;

pub fn offer(fault: &Fault, example: &Example) -> Option<Fix> {
    let statement = example.stronger_table()?;
    let title = format!("Switch to `{statement}`");
    match fault.analysis.syntax().statements.iter().find(|each| matches!(each.kind, StatementKind::Table(_))) {
        Some(old) => Some(Fix { title, edits: vec![(old.span, statement.to_owned())] }),
        None => fault.append(title, statement),
    }
}
