//! Predictive parsing of partially ordered pictures: section 3 of Wittenburg, "Adventures in Multi-dimensional Parsing:
//! Cycles and Disorders".
//!
//! A `fringe` declaration names a relation that is a partial order, and the attribute `lo` that holds a group's minimal
//! object in it. A root's `lo` must then be a minimal object of the whole picture, so the start symbol is predicted at
//! each of those. Where the searches from several meet, the inverse completer lets them share their work.

use vgram_analysis::Stop;
use vgram_analysis::ir::Fringe;

use super::predictive::{ParseTable, Prediction, Predictions};
use crate::session::Session;

pub(super) fn run(session: &mut Session, predictions: &Predictions) -> Result<(), Stop> {
    let grammar = session.grammar;
    // The minimal objects of any one relation reach every tree, so the relation with the fewest will do.
    let fewest: Option<Vec<Prediction>> =
        grammar.fringes.iter().map(|fringe| predictions_at_minimal_objects(session, fringe)).min_by_key(Vec::len);
    let initial: Vec<Prediction> = match fewest {
        Some(initial) => initial,
        // A grammar with no declaration has no expander either, so each of its trees has a single leaf.
        None => vec![Prediction { symbol: grammar.start, attribute: None, object: session.objects()[0] }],
    };
    ParseTable::new(predictions).parse(session, &initial)
}

/// Predicts a root whose `lo` is an object to which the fringe's relation does not lead, for each such object.
fn predictions_at_minimal_objects(session: &mut Session, fringe: &Fringe) -> Vec<Prediction> {
    let mut initial: Vec<Prediction> = Vec::new();
    for index in 0..session.objects().len() {
        let object = session.objects()[index];
        if session.related(fringe.link.inverse(), object).is_empty() {
            initial.push(Prediction { symbol: session.grammar.start, attribute: Some(fringe.lo), object });
        }
    }
    initial
}
