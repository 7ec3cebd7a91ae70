//! Keeps the pictures that are parsed at once within the memory that one may take.

use std::sync::{PoisonError, RwLock};

use vgram_analysis::Stop;
use vgram_parsers::ParseError;

/// One worker's part of the machine.
#[derive(Clone, Copy)]
pub struct Lane<'a> {
    /// The number of lanes, and a lock that is read to run beside the others and written to run alone.
    shared: Option<(usize, &'a RwLock<()>)>,
}

impl<'a> Lane<'a> {
    pub(super) const ONLY: Lane<'static> = Lane { shared: None };

    pub(super) fn among(lanes: usize, turns: &'a RwLock<()>) -> Lane<'a> {
        Lane { shared: Some((lanes, turns)) }
    }

    /// Calls `parse` with this lane's share of `max_items`. If that is too few it is called again, alone and with all
    /// of them, so that no answer depends on the number of cores.
    pub fn within<T>(self, max_items: usize, parse: impl Fn(usize) -> Result<T, ParseError>) -> Result<T, ParseError> {
        let Some((lanes, turns)) = self.shared else { return parse(max_items) };
        let beside = turns.read().unwrap_or_else(PoisonError::into_inner);
        match parse(max_items / lanes) {
            Err(ParseError::Stopped(Stop::Items(_))) => drop(beside),
            result => return result,
        }
        let _alone = turns.write().unwrap_or_else(PoisonError::into_inner);
        parse(max_items)
    }
}
