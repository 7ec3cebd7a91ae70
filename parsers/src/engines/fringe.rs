//! Predictive parsing of partially ordered pictures: section 3 of Wittenburg, "Adventures in
//! Multi-dimensional Parsing: Cycles and Disorders".
//!
//! A root's `lo` is a minimal object of its relation, so the start symbol is predicted at each of those
//! through the variants that bind `lo` first. The inverse completer lets searches from several meet.

use vgram_analysis::Stop;
use vgram_analysis::ir::Fringe;

use super::predictive::{Goal, Predictions, StateTable};
use crate::session::Session;

pub(super) fn run(session: &mut Session, predictions: &Predictions) -> Result<(), Stop> {
    let grammar = session.grammar;
    // Any one relation's minimal objects reach every tree, so the fewest will do.
    let fewest = grammar.fringes.iter().map(|fringe| goals_at_minimal_objects(session, fringe)).min_by_key(Vec::len);
    // With no declaration there is no expander either, and a tree has a single leaf.
    let starts =
        fewest.unwrap_or_else(|| vec![Goal { symbol: grammar.start, attribute: None, object: session.objects()[0] }]);
    StateTable::new(predictions).parse(session, &starts)
}

fn goals_at_minimal_objects(session: &mut Session, fringe: &Fringe) -> Vec<Goal> {
    let symbol = session.grammar.start;
    let minimal = session
        .objects()
        .to_vec()
        .into_iter()
        .filter(|&object| session.related(fringe.link.inverse(), object).is_empty());
    minimal.map(|object| Goal { symbol, attribute: Some(fringe.lo), object }).collect()
}
