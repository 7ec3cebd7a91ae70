//! The searches. Each follows its own paper, and leaves the meaning of rules to the session.

mod active;
mod earley;
mod glr;
mod lr;
mod predictive;

use std::sync::OnceLock;

use vgram_analysis::{Engine, Grammar};

use self::predictive::Predictions;
use crate::ParseError;
use crate::session::Session;

/// What only some engines need of the grammar, built when one first does.
#[derive(Default)]
pub(crate) struct Tables {
    predictions: OnceLock<Predictions>,
}

impl Tables {
    fn predictions(&self, grammar: &Grammar) -> &Predictions {
        self.predictions.get_or_init(|| Predictions::new(grammar))
    }
}

/// Fills the session's forest and roots. The picture has at least one object.
pub(crate) fn run(engine: Engine, session: &mut Session, tables: &Tables) -> Result<(), ParseError> {
    let grammar = session.grammar;
    match engine {
        Engine::Lr => lr::run(session)?,
        Engine::Earley => earley::run(session, tables.predictions(grammar))?,
        _ => return Err(ParseError::NotApplicable(format!("this build has no engine `{}`", engine.name()))),
    }
    Ok(())
}
