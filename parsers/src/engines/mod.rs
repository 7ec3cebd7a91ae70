//! The searches. Each follows its own paper, sees only the core grammar, and leaves the meaning of rules to the
//! session's applier.

mod active;
mod chart;
mod earley;
mod fringe;
mod glr;
mod head;
mod lr;
mod predictive;
mod rendezvous;
mod shelves;

use std::sync::OnceLock;

use vgram_analysis::joint::JointGraphs;
use vgram_analysis::lr::{Table, Tables};
use vgram_analysis::{Budget, Engine, Stop};

pub(crate) use self::chart::Chart;
use self::chart::HeadFirstRules;
use self::head::{HeadGrammar, Sharing};
use self::predictive::Predictions;
use crate::outcome::ParseError;
use crate::session::Session;

/// What only some engines need of the grammar, built when one first does.
pub(crate) struct EngineTables<'g> {
    pub lr: Tables<'g>,
    predictions: OnceLock<Predictions>,
    head_first_rules: OnceLock<HeadFirstRules>,
    head_grammar: OnceLock<HeadGrammar>,
    joint_graphs: OnceLock<JointGraphs>,
}

impl<'g> EngineTables<'g> {
    pub fn new(lr: Tables<'g>) -> EngineTables<'g> {
        let (predictions, head_first_rules, head_grammar, joint_graphs) = Default::default();
        EngineTables { lr, predictions, head_first_rules, head_grammar, joint_graphs }
    }

    fn joint_graphs(&self, [forward, reverse]: [&Table; 2], budget: &Budget) -> Result<&JointGraphs, Stop> {
        if let Some(known) = self.joint_graphs.get() {
            return Ok(known);
        }
        let graphs = JointGraphs::new(self.lr.grammar, forward, reverse, budget)?;
        Ok(self.joint_graphs.get_or_init(|| graphs))
    }

    pub fn head_first_rules(&self) -> &HeadFirstRules {
        self.head_first_rules.get_or_init(|| HeadFirstRules::new(self.lr.grammar))
    }
}

/// Fills the session's forest and roots. The picture has at least one object.
pub(crate) fn run<'a>(engine: Engine, session: &mut Session<'a>, tables: &'a EngineTables) -> Result<(), ParseError> {
    let grammar = session.grammar;
    let predictions = || tables.predictions.get_or_init(|| Predictions::new(grammar));
    let heads = || tables.head_grammar.get_or_init(|| HeadGrammar::new(grammar));
    match engine {
        Engine::Lr => lr::run(session, tables.lr)?,
        Engine::Rendezvous => rendezvous::run(session, tables)?,
        Engine::Earley => earley::run(session, predictions())?,
        Engine::Fringe => fringe::run(session, predictions())?,
        Engine::Chart => chart::run(session, tables.head_first_rules())?,
        Engine::Td => head::top_down::run(session, heads())?,
        Engine::Hc => head::corner::run(session, heads(), Sharing::None)?,
        Engine::Phi => head::corner::run(session, heads(), Sharing::SameSymbol)?,
        Engine::Ehi => head::corner::run(session, heads(), Sharing::Predicted)?,
        Engine::Ci => head::corner::run(session, heads(), Sharing::All)?,
        Engine::Hi => head::inward::run(session, heads())?,
        Engine::Ghi => head::generalised::run(session, heads())?,
        _ => {
            let cause = format!("this version of vgram-parsers has no engine `{}`", engine.name());
            return Err(ParseError::NotApplicable(cause));
        }
    }
    Ok(session.assemble()?)
}
