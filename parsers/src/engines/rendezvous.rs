//! LR parsing from any object, after Costagliola, "(Pictorial) LR Parsing from an Arbitrary Starting Point".
//!
//! From a joint node, generalised LR parsers run forward and backward. One that would reduce through the
//! joint node waits; two that wait on the same element of the same rule have a rendezvous, which makes
//! the next joint node.
//!
//! What the parsers on one side find depends only on the joint's symbol and its object on that side, so
//! joint nodes that agree in those share them.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::joint::JointGraphs;
use vgram_analysis::lr::{Direction, StateId, Tables};
use vgram_pictures::ObjectId;

use super::glr::{Configuration, Ending, Gss, Level, Place, Reader, WaitingReduction};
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

/// A parser that waits with its side of a rule.
struct Waiting {
    /// The rule, and the element that the joint node is in it.
    occurrence: (CoreRuleId, usize),
    /// The elements on its side, if there are any.
    partial: Option<Partial>,
    step: StepNumber,
}

/// The parsers that read in one direction.
struct Side<'t> {
    reader: Reader<'t>,
    /// For each symbol, this direction's states in its joint graph.
    initial_states: FxHashMap<SymbolId, Vec<StateId>>,
    /// For each symbol and end object, the parsers that wait there, sorted by occurrence.
    waiting: FxHashMap<(SymbolId, ObjectId), Rc<[Waiting]>>,
}

pub(super) fn run(session: &mut Session, tables: Tables) -> Result<(), ParseError> {
    let (mut forward, mut backward) =
        (Side::new(session, tables, Direction::Forward)?, Side::new(session, tables, Direction::Reverse)?);

    let graphs = session
        .trace
        .is_some()
        .then(|| {
            JointGraphs::new(session.grammar, forward.reader.table, backward.reader.table, &session.options.budget)
        })
        .transpose()?;
    let make_joint = |session: &mut Session,
                      operation: &'static str,
                      from: &[StepNumber],
                      symbol: SymbolId,
                      part: Part,
                      rule: Option<CoreRuleId>| {
        session.meter().item();
        let pairs = graphs.as_ref().map(|graphs| graphs.pairs(symbol)).unwrap_or_default();
        Joint {
            symbol,
            part,
            step: session.record(operation, from, |session| describe_joint(session, pairs, symbol, part, rule)),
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
        let (after, before) = (forward.waiting_at(session, joint)?, backward.waiting_at(session, joint)?);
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

impl<'t> Side<'t> {
    fn new(session: &mut Session, tables: Tables<'t>, direction: Direction) -> Result<Side<'t>, ParseError> {
        let mut reader = Reader::new(session, tables, direction)?;
        let opposite = if direction == Direction::Forward { Direction::Reverse } else { Direction::Forward };
        reader.ending = Ending::At(session.rules.possible_firsts(opposite).to_vec());
        let mut initial_states: FxHashMap<SymbolId, Vec<StateId>> = FxHashMap::default();
        for (state, symbol) in
            reader.table.states().filter_map(|state| Some((state, reader.table.accessing_symbol(state)?)))
        {
            initial_states.entry(symbol).or_default().push(state);
        }
        Ok(Side { reader, initial_states, waiting: FxHashMap::default() })
    }

    /// Runs this side's parsers from a joint node until all wait or have failed.
    fn waiting_at(&mut self, session: &mut Session, joint: Joint) -> Result<Rc<[Waiting]>, Stop> {
        let is_forward = self.reader.table.direction() == Direction::Forward;
        let end = session.object_at(joint.part, Some(if is_forward { AttributeId::LAST } else { AttributeId::FIRST }));
        let (Some(end), Some(states)) = (end, self.initial_states.get(&joint.symbol)) else { return Ok(Rc::default()) };
        if let Some(known) = self.waiting.get(&(joint.symbol, end)) {
            return Ok(Rc::clone(known));
        }
        let (mut gss, place) = (Gss::default(), Place::START.after(session, end));
        let mut levels: Vec<Level> =
            vec![states.iter().map(|&state| gss.add_bottom(Configuration { state, place }, joint.step)).collect()];
        while !levels.is_empty() {
            levels = gss.advance(session, &self.reader, &levels)?;
        }
        // Several initial states can hold one item.
        gss.waiting.sort_by_key(|reduction| (reduction.rule, reduction.partial));
        gss.waiting.dedup_by_key(|reduction| (reduction.rule, reduction.partial));
        let mut waiting: Vec<Waiting> =
            gss.waiting.into_iter().map(|reduction| wait(session, reduction, is_forward)).collect();
        waiting.sort_by_key(|waiting| waiting.occurrence);
        session.meter().hold(2 + waiting.len());
        Ok(Rc::clone(self.waiting.entry((joint.symbol, end)).or_insert(waiting.into())))
    }
}

fn wait(
    session: &mut Session,
    WaitingReduction { rule, found, partial, step }: WaitingReduction,
    is_forward: bool,
) -> Waiting {
    let element = if is_forward { session.grammar.rules[rule].elements.len() - 1 - found } else { found };
    let step = session.record("wait", &[step], |session| {
        let side = if is_forward { "forward" } else { "backward" };
        let item = format!(
            "{side}: reduce {}, with the joint node as element {}",
            session.grammar.rule_text(rule),
            element + 1
        );
        let parts = partial.map(|partial| session.rules.parts(rule, partial)).unwrap_or_default();
        TracedItem { item, cover: session.rules.checker.cover_around(&session.rules.forest, &parts), rule: Some(rule) }
    });
    Waiting { occurrence: (rule, element), partial, step }
}

/// The paper's joint node: its joint graph, its symbol, and its first and last objects.
fn describe_joint(
    session: &mut Session,
    pairs: &[(StateId, StateId)],
    symbol: SymbolId,
    part: Part,
    rule: Option<CoreRuleId>,
) -> TracedItem {
    let pairs: Vec<String> =
        pairs.iter().map(|(forward, reverse)| format!("(I{}, R{})", forward.index(), reverse.index())).collect();
    let ends = [AttributeId::FIRST, AttributeId::LAST].map(|end| session.object_at(part, Some(end)));
    let [first, last] =
        ends.map(|end| end.map(|object| session.scene().picture.object(object).id()).unwrap_or_default());
    let item = format!("({{{}}}, {}, {first}, {last})", pairs.join(", "), session.grammar.symbols[symbol].written());
    TracedItem { item, cover: session.cover_of(part), rule }
}
