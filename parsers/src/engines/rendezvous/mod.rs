//! LR parsing from any object, after Costagliola, "(Pictorial) LR Parsing from an Arbitrary Starting Point".
//!
//! A *joint node* is a symbol that holds the start object. Its *joint graph* pairs the states that a forward and a
//! backward LR parser could be in just after reading that symbol. From each of those states a generalised LR parser
//! reads away from the joint node, until it would reduce a rule that has the joint node in it. There it *waits*. A
//! forward and a backward parser that wait on the same element of the same rule have a *rendezvous*: together they hold
//! the whole rule, whose nonterminal becomes the next joint node.
//!
//! The two sides take turns, an object at a time. A parser whose partners in the joint graph have all failed can have
//! no rendezvous, and so fails too.

mod side;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::joint::{JointGraph, JointGraphs};
use vgram_analysis::lr::Direction;
use vgram_pictures::ObjectId;

use self::side::{JointNode, ReadingSide, SideParsers, SymbolOccurrence, WaitingParser};
use super::EngineTables;
use crate::forest::{NodeId, Part, Partial, Route};
use crate::outcome::ParseError;
use crate::rules::{Applied, Guarantees};
use crate::session::Session;
use crate::trace::{StepNumber, TracedItem};

/// The paper's algorithm of section 4.2.
pub(super) fn run(session: &mut Session, tables: &EngineTables) -> Result<(), ParseError> {
    let mut forward_side = ReadingSide::new(session, tables.lr, Direction::Forward)?;
    let mut backward_side = ReadingSide::new(session, tables.lr, Direction::Reverse)?;
    let graphs = tables.joint_graphs(forward_side.table(), backward_side.table(), &session.options.budget)?;
    let mut joints = JointNodes { graphs, active: VecDeque::new(), made: FxHashSet::default() };

    let start: ObjectId = session.start_object();
    let terminals: Vec<SymbolId> = session.scene().terminals(start).to_vec();
    for terminal in terminals {
        joints.add(session, "start", &[], terminal, Part::leaf(start), None);
    }

    while let Some(joint) = joints.active.pop_front() {
        if let Ok(node) = joint.part.node()
            && session.accept(node)
        {
            session.record("accept", &[joint.step], |session| session.describe_node(node));
        }
        let graph: &JointGraph = graphs.of(joint.symbol);
        let forward: Option<SideParsers> = forward_side.parsers_at(session, graph, joint);
        let backward: Option<SideParsers> = backward_side.parsers_at(session, graph, joint);
        let Some(mut forward) = forward else { continue };
        let Some(mut backward) = backward else { continue };
        take_turns(session, &mut forward, &mut backward)?;

        let waiting_forward: &[WaitingParser] = forward.into_waiting(session);
        let waiting_backward: &[WaitingParser] = backward.into_waiting(session);
        for parser in waiting_forward {
            // Parsers that wait on one occurrence both began in states that hold it, so the joint graph pairs them.
            let partners: &[WaitingParser] = waiting_on(waiting_backward, parser.occurrence);
            if !partners.is_empty() {
                joints.rendezvous(session, joint, parser, partners)?;
            }
        }
    }
    Ok(())
}

/// Runs the parsers of both sides until all wait or have failed.
fn take_turns(session: &mut Session, forward: &mut SideParsers, backward: &mut SideParsers) -> Result<(), Stop> {
    let mut may_have_lost_partners = true;
    loop {
        // A parser that fails here was the partner of no live parser, so one pass over each side is enough.
        if may_have_lost_partners {
            forward.fail_all_but(session, &backward.partners_of_live_parsers(forward));
            backward.fail_all_but(session, &forward.partners_of_live_parsers(backward));
        }
        if forward.are_done() && backward.are_done() {
            return Ok(());
        }
        let has_forward_parser_ended: bool = forward.advance(session)?;
        let has_backward_parser_ended: bool = backward.advance(session)?;
        may_have_lost_partners = has_forward_parser_ended || has_backward_parser_ended;
    }
}

/// Selects the parsers that wait on one occurrence, from a list that is sorted by occurrence.
fn waiting_on(parsers: &[WaitingParser], occurrence: SymbolOccurrence) -> &[WaitingParser] {
    let start: usize = parsers.partition_point(|parser| parser.occurrence < occurrence);
    let end: usize = parsers.partition_point(|parser| parser.occurrence <= occurrence);
    &parsers[start..end]
}

/// The joint nodes of one parse.
struct JointNodes<'t> {
    graphs: &'t JointGraphs,
    /// Those from which no parser has been started yet.
    active: VecDeque<JointNode>,
    /// The nodes of the forest that a rendezvous has made. The forest cannot tell whether a joint node is new, because
    /// on a cyclic relation a parser of one side may have made the same node before.
    made: FxHashSet<NodeId>,
}

impl JointNodes<'_> {
    /// The paper's rendezvous operation, for one forward parser and each backward parser that waits on its occurrence.
    fn rendezvous(
        &mut self,
        session: &mut Session,
        joint: JointNode,
        forward: &WaitingParser,
        partners: &[WaitingParser],
    ) -> Result<(), Stop> {
        let SymbolOccurrence { rule, element } = forward.occurrence;
        let middle: Partial = session.rules.begin(rule, element, joint.part);
        let Some(suffix) = join_side(session, rule, middle, forward)? else { return Ok(()) };
        for backward in partners {
            session.meter().step()?;
            let Some(whole) = join_side(session, rule, suffix, backward)? else { continue };
            // Neither side knows what the other has read, so nothing guarantees that their objects are disjoint.
            let Some(Applied { node, .. }) = session.rules.apply(rule, whole, Guarantees::NONE)? else { continue };
            let is_new: bool = self.made.insert(node);
            if is_new {
                let symbol: SymbolId = session.grammar.rules[rule].symbol;
                let premises: [StepNumber; 3] = [backward.step, joint.step, forward.step];
                self.add(session, "rendezvous", &premises, symbol, Part::group(node), Some(rule));
            }
        }
        Ok(())
    }

    /// Makes an active joint node, and traces it.
    fn add(
        &mut self,
        session: &mut Session,
        operation: &'static str,
        premises: &[StepNumber],
        symbol: SymbolId,
        part: Part,
        rule: Option<CoreRuleId>,
    ) {
        session.meter().item();
        let step = session.record(operation, premises, |session| TracedItem {
            item: self.describe(session, symbol, part),
            cover: session.cover_of(part),
            rule,
        });
        self.active.push_back(JointNode { symbol, part, step });
    }

    /// Spells a joint node as the paper does: its joint graph, its symbol, and its first and last objects.
    fn describe(&self, session: &Session, symbol: SymbolId, part: Part) -> String {
        let mut pairs: Vec<String> = Vec::new();
        for (forward, reverse) in self.graphs.pairs(symbol) {
            pairs.push(format!("(I{}, R{})", forward.index(), reverse.index()));
        }
        let id_at = |end: AttributeId| match session.object_at(part, Some(end)) {
            Some(object) => session.scene().picture.object(object).id().into_owned(),
            None => String::new(),
        };
        let graph: String = pairs.join(", ");
        let name: String = session.grammar.symbols[symbol].written();
        let first: String = id_at(AttributeId::FIRST);
        let last: String = id_at(AttributeId::LAST);
        format!("({{{graph}}}, {name}, {first}, {last})")
    }
}

/// Adds the elements of a waiting parser to `inner`, which holds the joint node. Gives nothing if the rule cannot apply
/// to them, or if the resulting item has been met before.
fn join_side(
    session: &mut Session,
    rule: CoreRuleId,
    inner: Partial,
    parser: &WaitingParser,
) -> Result<Option<Partial>, Stop> {
    let Some(outer) = parser.partial else { return Ok(Some(inner)) };
    match session.rules.join(rule, Route::FromStart, [inner, outer], Guarantees::NONE)? {
        Some(joined) if joined.is_new => Ok(Some(joined.partial)),
        _ => Ok(None),
    }
}
