//! The user's settings, and what they mean for one grammar.

use std::time::Duration;

use vgram_analysis::{Budget, Engine, Grammar};
use vgram_parsers::reading::Reading;

use crate::host::Host;
use crate::pipeline::Settings;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Preferences {
    /// With no engine chosen, the fastest that applies is used.
    pub engine: Option<Engine>,
    /// Whether samples run unasked: on opening, on saving, and when their pictures change.
    pub run_on_save: bool,
    /// Whether hints and hovers show values on the picture in focus.
    pub live_values: bool,
    /// The limit holds for each picture by itself.
    pub time_limit: Duration,
}

impl Default for Preferences {
    fn default() -> Preferences {
        // Samples run unasked, so a slow one must not keep a core busy for long.
        Preferences { engine: None, run_on_save: true, live_values: true, time_limit: Duration::from_secs(10) }
    }
}

impl Preferences {
    /// How to parse with `grammar`. One setting serves all grammars, so an engine that does not apply gives way.
    pub fn settings(&self, host: &dyn Host, grammar: &Grammar, budget: &Budget) -> Settings {
        let engine = self.engine.filter(|&engine| grammar.obstacle(engine).is_none());
        Settings { engine, time_limit: Some(self.time_limit), budget: budget.clone(), ..Settings::new(host, grammar) }
    }

    /// What may stop the reading of a file.
    pub fn reading(&self, budget: &Budget) -> Reading {
        Reading::within(budget).with_time_per_picture(Some(self.time_limit))
    }

    /// What to tell the user if the chosen engine gives way.
    pub fn fallback_notice(&self, grammar: &Grammar) -> Option<String> {
        let engine = self.engine?;
        let reason = grammar.obstacle(engine)?.message;
        Some(format!("the engine `{}` does not apply, so the default is used: {reason}", engine.name()))
    }
}
