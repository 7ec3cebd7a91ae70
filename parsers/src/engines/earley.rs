//! Predictive parsing from any object: Algorithm 1 of Wittenburg, "Adventures in Multi-dimensional
//! Parsing: Cycles and Disorders".
//!
//! Every rule has a variant for each element that could hold the start object, so the start symbol is
//! predicted there through the table's "any start" entries.

use vgram_analysis::Stop;

use super::predictive::{Goal, Predictions, StateTable};
use crate::session::Session;

pub(super) fn run(session: &mut Session, predictions: &Predictions) -> Result<(), Stop> {
    let start = Goal { symbol: session.grammar.start, attribute: None, object: session.start_object() };
    StateTable::new(predictions).parse(session, &[start])
}
