//! Runs a grammar's samples, for `vgram test` and for the language server alike.

mod comparison;
mod coverage;
mod folder;
pub(crate) mod inline;
mod judge;
mod report;
mod runner;
mod stamp;
mod suite;

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

use vgram_analysis::{Budget, Engine, Grammar, Stop};
use vgram_parsers::profile::Profiling;
use vgram_parsers::{Options, Outcome, ParseError, Parser, Refusal};
use vgram_pictures::Picture;

use crate::host::{Host, Lane};

pub use coverage::coverage;
pub use folder::Folder;
pub use report::{SampleReport, Status};
pub use stamp::Stamp;
pub use suite::{Gathering, SampleJob, SamplePiece, Suite};

/// How to parse the pictures.
#[derive(Clone)]
pub struct Settings {
    pub host: &'static dyn Host,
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
    /// The pictures that are parsed at once share this limit. By default it is as many items as fit in memory.
    pub max_items: Option<usize>,
    /// Whether to note the rules that each picture of an `accepts` sample uses.
    pub coverage: bool,
    /// The number of pictures that have been parsed, for another thread to show.
    pub pictures_done: Arc<AtomicUsize>,
}

impl Settings {
    pub fn new(host: &'static dyn Host, grammar: &Grammar) -> Settings {
        Settings {
            host,
            engine: None,
            default_engine: grammar.engines()[0],
            all_engines: false,
            time_limit: None,
            budget: host.budget(),
            max_items: None,
            coverage: false,
            pictures_done: Arc::default(),
        }
    }

    /// The options for one picture, whose time starts now.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.engine = self.engine;
        let budget = self.budget.with_max_items(self.max_items(self.engine));
        options.budget = self.time_limit.map_or_else(|| budget.clone(), |limit| budget.with_time_limit(limit));
        options
    }

    /// Parses one picture beside others, with the options that `adjust` leaves.
    pub fn parse(
        &self,
        parser: &Parser,
        picture: &Picture,
        lane: &dyn Lane,
        adjust: impl Fn(&mut Options),
    ) -> Result<Outcome, Refusal> {
        let adjusted = || {
            let mut options = self.options();
            options.profiling = Profiling::OnRefusal;
            adjust(&mut options);
            options
        };
        let parse = |options: &Options| {
            let result = parser.parse_or_refuse(picture, options);
            let needs_more = result
                .as_ref()
                .map_or_else(|refusal| is_short_of_room(&refusal.error), |outcome| outcome.needs_more_items);
            (result, needs_more)
        };
        self.in_lane(lane, adjusted, parse)
    }

    /// Runs `work` beside others. It tells whether it needed more items, and then runs again with fresh options.
    pub fn in_lane<T>(
        &self,
        lane: &dyn Lane,
        options: impl Fn() -> Options,
        work: impl Fn(&Options) -> (T, bool),
    ) -> T {
        let mut last: Option<T> = None;
        lane.within(self.max_items(options().engine), &mut |max_items| {
            let mut options = options();
            (last, options.budget) = (None, options.budget.with_max_items(max_items));
            let (result, needs_more) = work(&options);
            last = Some(result);
            needs_more
        });
        last.expect("a lane runs its work")
    }

    fn max_items(&self, engine: Option<Engine>) -> usize {
        self.max_items.unwrap_or_else(|| self.host.max_items(engine.unwrap_or(self.default_engine)))
    }
}

pub fn is_short_of_room(error: &ParseError) -> bool {
    matches!(error, ParseError::Stopped(Stop::Items(_) | Stop::Memory(_)))
}
