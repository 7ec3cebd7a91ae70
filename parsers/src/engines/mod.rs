//! The searches. Each follows its own paper, sees only the core grammar, and leaves the meaning of rules to the
//! session's applier, which is why they all return the same trees.
//!
//! There are five families:
//!
//! - `lr` and `rendezvous` are LR parsers. They share the graph-structured stack in `glr`.
//! - `earley` and `fringe` are two ways to start the Earley-style parser in `predictive`.
//! - `chart` works bottom-up. It shares `states` and `state_index` with `predictive`.
//! - `head` has the seven head-driven parsers for strings.
//! - `reduce` runs greedy grammars, and nothing else does.

mod chart;
mod earley;
mod fringe;
mod glr;
mod head;
mod lr;
mod predictive;
mod reduce;
mod rendezvous;
mod state_index;
mod states;

use std::sync::OnceLock;

use vgram_analysis::ir::SymbolId;
use vgram_analysis::joint::JointGraphs;
use vgram_analysis::lr::{Table, Tables};
use vgram_analysis::{Budget, Engine, Stop};

pub(crate) use self::chart::Chart;
pub(crate) use self::chart::HeadFirstRules;
use self::head::{HeadGrammar, InfixSharing};
use self::predictive::Predictions;
use self::reduce::GreedyRules;
use crate::outcome::ParseError;
use crate::rules::found_groups;
use crate::session::Session;
use crate::trace::StepNumber;

/// The step of an item that no step of the trace made. Steps are numbered from 1, and the trace leaves this one out.
const NO_STEP: StepNumber = 0;

/// What only some engines need of the grammar. Each table is built when it is first needed.
pub(crate) struct EngineTables<'g> {
    pub lr: Tables<'g>,
    predictions: OnceLock<Predictions>,
    head_first_rules: OnceLock<HeadFirstRules>,
    head_grammar: OnceLock<HeadGrammar>,
    joint_graphs: OnceLock<JointGraphs>,
    greedy_rules: OnceLock<GreedyRules>,
    /// For each of the grammar's found symbols, the table of `chart` that has only the rules under it.
    found_rules: Vec<OnceLock<HeadFirstRules>>,
}

impl<'g> EngineTables<'g> {
    pub fn new(lr: Tables<'g>) -> EngineTables<'g> {
        EngineTables {
            lr,
            predictions: OnceLock::new(),
            head_first_rules: OnceLock::new(),
            head_grammar: OnceLock::new(),
            joint_graphs: OnceLock::new(),
            greedy_rules: OnceLock::new(),
            found_rules: lr.grammar.found_symbols.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    /// The table of `chart`.
    pub fn head_first_rules(&self) -> &HeadFirstRules {
        self.head_first_rules.get_or_init(|| HeadFirstRules::new(self.lr.grammar))
    }

    /// The table of `earley` and `fringe`.
    fn predictions(&self) -> &Predictions {
        self.predictions.get_or_init(|| Predictions::new(self.lr.grammar))
    }

    /// The table of `reduce`.
    fn greedy_rules(&self) -> &GreedyRules {
        self.greedy_rules.get_or_init(|| GreedyRules::new(self.lr.grammar))
    }

    /// The table of the head-driven engines.
    fn head_grammar(&self) -> &HeadGrammar {
        self.head_grammar.get_or_init(|| HeadGrammar::new(self.lr.grammar))
    }

    /// The table of `rendezvous`. If the budget ends while it is built, nothing is kept, and the next parse tries
    /// again.
    fn joint_graphs(&self, forward: &Table, reverse: &Table, budget: &Budget) -> Result<&JointGraphs, Stop> {
        if let Some(graphs) = self.joint_graphs.get() {
            return Ok(graphs);
        }
        let graphs = JointGraphs::new(self.lr.grammar, forward, reverse, budget)?;
        Ok(self.joint_graphs.get_or_init(|| graphs))
    }
}

/// Runs an engine, which fills the session's forest and roots. The picture has at least one object.
pub(crate) fn run<'a>(engine: Engine, session: &mut Session<'a>, tables: &'a EngineTables) -> Result<(), ParseError> {
    match engine {
        Engine::Lr => lr::run(session, tables.lr)?,
        Engine::Rendezvous => rendezvous::run(session, tables)?,
        Engine::Earley => earley::run(session, tables.predictions())?,
        Engine::Fringe => fringe::run(session, tables.predictions())?,
        Engine::Chart => chart::run(session, tables.head_first_rules())?,
        Engine::Td => head::top_down::run(session, tables.head_grammar())?,
        Engine::Hc => head::corner::run(session, tables.head_grammar(), InfixSharing::None)?,
        Engine::Phi => head::corner::run(session, tables.head_grammar(), InfixSharing::SameSymbol)?,
        Engine::Ehi => head::corner::run(session, tables.head_grammar(), InfixSharing::Predicted)?,
        Engine::Ci => head::corner::run(session, tables.head_grammar(), InfixSharing::All)?,
        Engine::Hi => head::inward::run(session, tables.head_grammar())?,
        Engine::Ghi => head::generalised::run(session, tables.head_grammar())?,
        // It takes the rules with free sets as steps too.
        Engine::Reduce => return Ok(reduce::run(session, tables.greedy_rules())?),
        _ => {
            let cause = format!("this version of vgram-parsers has no engine `{}`", engine.name());
            return Err(ParseError::NotApplicable(cause));
        }
    }
    // No engine searches for the rules with free sets. They are put together from the groups that it has found.
    session.assemble()?;
    Ok(())
}

/// Builds every group of a symbol, wherever in the picture it is, and keeps those that `found` lists.
pub(crate) fn find_groups<'a>(
    session: &mut Session<'a>,
    tables: &'a EngineTables,
    symbol: SymbolId,
) -> Result<(), Stop> {
    let place: Option<usize> = session.grammar.found_symbols.iter().position(|found| found.symbol == symbol);
    let Some(place) = place.filter(|_| !session.objects().is_empty()) else { return Ok(()) };
    // The picture need not have a tree, so an edge that is left over is no fault.
    session.rules.checker.may_strand_edges = true;
    chart::run(session, tables.found_rules[place].get_or_init(|| HeadFirstRules::under(tables.lr.grammar, symbol)))?;
    found_groups::keep_maximal(&mut session.rules, symbol)
}
