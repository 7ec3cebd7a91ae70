//! Chooses the limits of each picture, from what the user has asked for and the memory that the host has.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

use vgram_analysis::{Budget, Engine, Grammar, Stop};
use vgram_parsers::reading::Reading;
use vgram_parsers::{Options, ParseError};

use super::{ChosenObjects, ParseRequest};
use crate::host::{Host, Lane};

/// The memory that the engines' items may take, unless the host has less.
pub const DEFAULT_ITEM_BYTES: usize = 1_500_000_000;

/// How to parse the pictures of one run.
#[derive(Clone)]
pub struct Settings {
    /// The engine that the user has chosen, if any.
    pub engine: Option<Engine>,
    /// The fastest engine that applies.
    pub default_engine: Engine,
    /// Whether every engine that applies must give the same answer too.
    pub all_engines: bool,
    /// The limit holds for each picture by itself.
    pub time_limit: Option<Duration>,
    /// Cancelling this budget ends the run.
    pub budget: Budget,
    /// The pictures that are parsed at once share this limit. By default it is as many items as fit in `item_bytes`.
    pub max_items: Option<usize>,
    /// The memory that the host has for items.
    pub item_bytes: usize,
    /// Whether to note the rules that each picture of an `accepts` sample uses.
    pub coverage: bool,
    /// Whether lines and columns in an inline picture count from its opening quotes, and not in the grammar's file.
    pub counts_within_inline_pictures: bool,
    /// The number of pictures that have been parsed, for another thread to show.
    pub pictures_done: Arc<AtomicUsize>,
}

impl Settings {
    pub fn new(host: &dyn Host, grammar: &Grammar) -> Settings {
        Settings {
            engine: None,
            default_engine: grammar.engines()[0],
            all_engines: false,
            time_limit: None,
            budget: host.budget(),
            max_items: None,
            item_bytes: host.item_bytes(),
            coverage: false,
            counts_within_inline_pictures: false,
            pictures_done: Arc::default(),
        }
    }

    /// The budget for one stage of one picture, whose time starts now.
    pub fn picture_budget(&self) -> Budget {
        let budget: Budget = self.budget.with_max_items(self.max_items_of(self.engine));
        match self.time_limit {
            Some(limit) => budget.with_time_limit(limit),
            None => budget,
        }
    }

    /// What may stop the reading of a file.
    pub fn reading(&self) -> Reading {
        Reading::within(&self.budget).with_time_per_picture(self.time_limit)
    }

    /// Runs a `search` beside other pictures, with its lane's share of the items. If `needs_more` finds that share too
    /// small, the lane may run it again, with all of them and with its time started anew.
    pub fn in_lane<T>(
        &self,
        lane: &dyn Lane,
        request: &ParseRequest<'_>,
        chosen: ChosenObjects,
        search: impl Fn(&Options) -> T,
        needs_more: impl Fn(&T) -> bool,
    ) -> T {
        let mut latest: Option<T> = None;
        lane.within(self.max_items_of(request.engine.or(self.engine)), &mut |max_items| {
            // The first attempt's memory is freed before the second begins.
            latest = None;
            let budget: Budget = self.picture_budget().with_max_items(max_items);
            let options: Options = request.to_options(self.engine, chosen, &budget);
            needs_more(latest.insert(search(&options)))
        });
        latest.expect("a lane runs its work")
    }

    fn max_items_of(&self, engine: Option<Engine>) -> usize {
        match self.max_items {
            Some(chosen) => chosen,
            None => self.item_bytes / bytes_per_item(engine.unwrap_or(self.default_engine)),
        }
    }
}

/// The most that was measured on exponential and highly ambiguous grammars, with room for tables to grow.
fn bytes_per_item(engine: Engine) -> usize {
    match engine {
        Engine::Earley | Engine::Fringe | Engine::Chart | Engine::Reduce => 50,
        Engine::Lr | Engine::Rendezvous => 100,
        _ => 150,
    }
}

/// Whether the parse might succeed if no other picture took memory beside it.
pub fn is_short_of_room(error: &ParseError) -> bool {
    matches!(error, ParseError::Stopped(Stop::Items(_) | Stop::Memory(_)))
}
