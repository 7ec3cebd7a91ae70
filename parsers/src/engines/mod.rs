//! The searches. Each follows its own paper, and leaves the meaning of rules to the session.

mod active;
mod chart;
mod earley;
mod fringe;
mod glr;
mod head;
mod lr;
mod predictive;
mod rendezvous;

use std::sync::OnceLock;

use vgram_analysis::{Engine, Grammar};

pub(crate) use self::chart::Chart;
use self::chart::HeadFirstRules;
use self::head::{HeadGrammar, Sharing};
use self::predictive::Predictions;
use crate::ParseError;
use crate::session::Session;

/// What only some engines need of the grammar, built when one first does.
#[derive(Default)]
pub(crate) struct Tables {
    predictions: OnceLock<Predictions>,
    head_first_rules: OnceLock<HeadFirstRules>,
    head_grammar: OnceLock<HeadGrammar>,
}

impl Tables {
    pub fn head_first_rules(&self, grammar: &Grammar) -> &HeadFirstRules {
        self.head_first_rules.get_or_init(|| HeadFirstRules::new(grammar))
    }
}

/// Fills the session's forest and roots. The picture has at least one object.
pub(crate) fn run<'a>(engine: Engine, session: &mut Session<'a>, tables: &'a Tables) -> Result<(), ParseError> {
    let grammar = session.grammar;
    let predictions = || tables.predictions.get_or_init(|| Predictions::new(grammar));
    let heads = || tables.head_grammar.get_or_init(|| HeadGrammar::new(grammar));
    match engine {
        Engine::Lr => lr::run(session)?,
        Engine::Rendezvous => rendezvous::run(session)?,
        Engine::Earley => earley::run(session, predictions())?,
        Engine::Fringe => fringe::run(session, predictions())?,
        Engine::Chart => chart::run(session, tables.head_first_rules(grammar))?,
        Engine::Td => head::top_down::run(session, heads())?,
        Engine::Hc => head::corner::run(session, heads(), Sharing::None)?,
        Engine::Phi => head::corner::run(session, heads(), Sharing::SameSymbol)?,
        Engine::Ehi => head::corner::run(session, heads(), Sharing::Predicted)?,
        Engine::Ci => head::corner::run(session, heads(), Sharing::All)?,
        Engine::Hi => head::inward::run(session, heads())?,
        Engine::Ghi => head::generalised::run(session, heads())?,
        _ => {
            return Err(ParseError::NotApplicable(format!(
                "this version of vgram-parsers has no engine `{}`",
                engine.name()
            )));
        }
    }
    Ok(())
}
