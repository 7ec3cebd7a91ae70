//! LR parsing from any object, after Costagliola, "(Pictorial) LR Parsing from an Arbitrary Starting Point".
//!
//! From a joint node, generalised LR parsers run forward and backward. One that would reduce through the
//! joint node waits; two that wait on the same element of the same rule have a rendezvous, which makes
//! the next joint node.
//!
//! The two sides take turns, an object at a time. A parser whose partners in the joint graph have all failed can have no
//! rendezvous, and so fails too.

mod side;

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::joint::{JointGraph, JointGraphs};
use vgram_analysis::lr::Direction;

use self::side::{Parsers, Side};
use super::EngineTables;
use crate::forest::{NodeId, Part, Partial, Route};
use crate::outcome::ParseError;
use crate::rules::{Applied, Guarantees};
use crate::session::Session;
use crate::trace::{StepNumber, TracedItem};

#[derive(Clone, Copy)]
struct Joint {
    symbol: SymbolId,
    part: Part,
    step: StepNumber,
}

pub(super) fn run(session: &mut Session, tables: &EngineTables) -> Result<(), ParseError> {
    let mut sides =
        [Side::new(session, tables.lr, Direction::Forward)?, Side::new(session, tables.lr, Direction::Reverse)?];
    let graphs = tables.joint_graphs([sides[0].table(), sides[1].table()], &session.options.budget)?;
    let make_joint = |session: &mut Session,
                      operation: &'static str,
                      from: &[StepNumber],
                      symbol: SymbolId,
                      part: Part,
                      rule: Option<CoreRuleId>| {
        session.meter().item();
        Joint {
            symbol,
            part,
            step: session.record(operation, from, |session| describe_joint(session, graphs, symbol, part, rule)),
        }
    };

    let start = session.start_object();
    let terminals = session.scene().terminals(start).to_vec();
    let mut joints: VecDeque<Joint> = terminals
        .into_iter()
        .map(|terminal| make_joint(session, "start", &[], terminal, Part::leaf(start), None))
        .collect();
    let mut joined: FxHashSet<NodeId> = FxHashSet::default();
    while let Some(joint) = joints.pop_front() {
        if let Ok(node) = joint.part.node()
            && session.accept(node)
        {
            session.record("accept", &[joint.step], |session| session.describe_node(node));
        }
        let graph = graphs.of(joint.symbol);
        let [Some(forward), Some(backward)] = sides.each_mut().map(|side| side.parsers(session, graph, joint)) else {
            continue;
        };
        let mut parsers = [forward, backward];
        take_turns(session, graph, &mut parsers)?;
        let [after, before] = parsers.map(|parsers| parsers.finish(session));
        for right in after.iter() {
            // Both initial states hold this occurrence, so they are a pair of the joint graph.
            let (rule, element) = right.occurrence;
            let opposite = &before[before.partition_point(|left| left.occurrence < right.occurrence)..];
            let opposite = &opposite[..opposite.partition_point(|left| left.occurrence == right.occurrence)];
            if opposite.is_empty() {
                continue;
            }
            let middle = session.rules.begin(rule, element, joint.part);
            let Some(rest) = join(session, rule, middle, right.partial)? else { continue };
            for left in opposite {
                session.meter().step()?;
                let Some(whole) = join(session, rule, rest, left.partial)? else { continue };
                // On a cyclic relation a side's parser may have made the node already, so the forest cannot tell if it
                // is new.
                if let Some(Applied { node, .. }) = session.rules.apply(rule, whole, Guarantees::NONE)?
                    && joined.insert(node)
                {
                    let (symbol, from) = (session.grammar.rules[rule].symbol, [left.step, joint.step, right.step]);
                    joints.push_back(make_joint(session, "rendezvous", &from, symbol, Part::group(node), Some(rule)));
                }
            }
        }
    }
    Ok(())
}

/// Adds one side's elements to those around the joint node, unless that gives an item which has been met before.
fn join(
    session: &mut Session,
    rule: CoreRuleId,
    inner: Partial,
    side: Option<Partial>,
) -> Result<Option<Partial>, Stop> {
    let Some(side) = side else { return Ok(Some(inner)) };
    let joined = session.rules.join(rule, Route::FromStart, [inner, side], Guarantees::NONE)?;
    Ok(joined.filter(|joined| joined.is_new).map(|joined| joined.partial))
}

/// Runs the parsers of both sides until all wait or have failed.
fn take_turns(session: &mut Session, graph: &JointGraph, parsers: &mut [Parsers; 2]) -> Result<(), Stop> {
    let mut has_changed = true;
    loop {
        // Partnership is mutual, so those that fail here leave no other parser alone.
        for side in (0..2).filter(|_| has_changed) {
            let mut partnered = FixedBitSet::with_capacity(graph.states[side].len());
            parsers[1 - side].alive().ones().for_each(|other| partnered.union_with(&graph.partners[1 - side][other]));
            parsers[side].keep(session, &partnered);
        }
        if parsers.iter().all(Parsers::are_done) {
            return Ok(());
        }
        has_changed = parsers[0].advance(session)? | parsers[1].advance(session)?;
    }
}

/// The paper's joint node: its joint graph, its symbol, and its first and last objects.
fn describe_joint(
    session: &mut Session,
    graphs: &JointGraphs,
    symbol: SymbolId,
    part: Part,
    rule: Option<CoreRuleId>,
) -> TracedItem {
    let pairs: Vec<String> = graphs
        .pairs(symbol)
        .iter()
        .map(|(forward, reverse)| format!("(I{}, R{})", forward.index(), reverse.index()))
        .collect();
    let ends = [AttributeId::FIRST, AttributeId::LAST].map(|end| session.object_at(part, Some(end)));
    let [first, last] =
        ends.map(|end| end.map(|object| session.scene().picture.object(object).id()).unwrap_or_default());
    let item = format!("({{{}}}, {}, {first}, {last})", pairs.join(", "), session.grammar.symbols[symbol].written());
    TracedItem { item, cover: session.cover_of(part), rule }
}
