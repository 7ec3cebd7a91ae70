//! Predictive parsing from any object: Algorithm 1 of Wittenburg, "Adventures in Multi-dimensional Parsing: Cycles and
//! Disorders".
//!
//! The start object could be any leaf of the tree, so every rule has an ordering variant that begins with each of its
//! elements. The prediction table lists them under the paper's special attribute *start*, which here is no attribute.
//! Predicting the start symbol in that way is all that this engine adds to [`ParseTable`].

use vgram_analysis::Stop;

use super::predictive::{ParseTable, Prediction, Predictions};
use crate::session::Session;

pub(super) fn run(session: &mut Session, predictions: &Predictions) -> Result<(), Stop> {
    let initial = Prediction { symbol: session.grammar.start, attribute: None, object: session.start_object() };
    ParseTable::new(predictions).parse(session, &[initial])
}
