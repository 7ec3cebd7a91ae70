//! The parsers that read away from a joint node in one direction.
//!
//! There is a parser for each state on this side of the joint graph, and they all run on one graph-structured stack.
//!
//! What a parser finds depends only on its initial state and on the joint node's outermost object on this side. So one
//! that has run to its end is not run again for another joint node with the same symbol and object. One that was given
//! up for lack of partners may be.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::joint::JointGraph;
use vgram_analysis::lr::{Direction, StateId, Table, Tables};
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;

use crate::engines::glr::{Configuration, Cursor, EndOfInput, Gss, GssNodeId, Level, TableReader, WaitingReduction};
use crate::forest::{Part, Partial, Parts};
use crate::outcome::ParseError;
use crate::session::Session;
use crate::trace::{StepNumber, TracedItem};

/// About this many bits of a [`ParserSet`] take the memory that the budget counts as one item.
const PARSERS_PER_ITEM: usize = 400;

/// A set of the parsers of one side. Each is known by the index of its initial state on that side of the joint graph.
type ParserSet = FixedBitSet;

/// A symbol that holds the start object, and from which parsers read in both directions.
#[derive(Clone, Copy)]
pub(super) struct JointNode {
    pub symbol: SymbolId,
    pub part: Part,
    /// The step of the trace that made it.
    pub step: StepNumber,
}

/// The paper's *occurrence* of a symbol: one element of one rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SymbolOccurrence {
    pub rule: CoreRuleId,
    pub element: usize,
}

/// A parser that has read its side of a rule, and waits for an opposite one to supply the other side.
pub(super) struct WaitingParser {
    /// The element that the joint node would be.
    pub occurrence: SymbolOccurrence,
    /// The elements on this side of it, if there are any.
    pub partial: Option<Partial>,
    /// The step of the trace at which it began to wait.
    pub step: StepNumber,
}

/// All that the parsers of one side depend on.
#[derive(PartialEq, Eq, Hash)]
struct ParserOrigin {
    /// The joint node's symbol, which determines the initial states.
    symbol: SymbolId,
    /// The joint node's last object for the forward side, and its first for the backward side.
    outermost_object: ObjectId,
}

/// What is known so far of the parsers with one origin.
struct ParserResults {
    /// These are sorted by occurrence.
    waiting: Vec<WaitingParser>,
    /// The parsers that have run to their end.
    finished: ParserSet,
    /// The parsers that wait on at least one reduction.
    with_waiting_reduction: ParserSet,
}

/// One direction of reading, with the results of all its parsers so far.
pub(super) struct ReadingSide<'t> {
    reader: TableReader<'t>,
    results: FxHashMap<ParserOrigin, ParserResults>,
}

impl<'t> ReadingSide<'t> {
    pub fn new(session: &mut Session, tables: Tables<'t>, direction: Direction) -> Result<ReadingSide<'t>, ParseError> {
        let mut reader = TableReader::new(session, tables, direction)?;
        let opposite: Direction = match direction {
            Direction::Forward => Direction::Reverse,
            Direction::Reverse => Direction::Forward,
        };
        // An object can be the last in this direction if it can be the first in the opposite one.
        let could_be_last: Vec<bool> = session.rules.possible_firsts(opposite).to_vec();
        reader.end_of_input = EndOfInput::AfterAnyOf { could_be_last };
        Ok(ReadingSide { reader, results: FxHashMap::default() })
    }

    pub fn table(&self) -> &'t Table {
        self.reader.table
    }

    /// Prepares this side's parsers at a joint node, unless that has no object to read on from.
    pub fn parsers_at<'s>(
        &'s mut self,
        session: &mut Session,
        graph: &'s JointGraph,
        joint: JointNode,
    ) -> Option<SideParsers<'s>> {
        let direction: Direction = self.reader.table.direction();
        let outer_end: AttributeId = match direction {
            Direction::Forward => AttributeId::LAST,
            Direction::Reverse => AttributeId::FIRST,
        };
        let outermost_object: ObjectId = session.object_at(joint.part, Some(outer_end))?;
        let initial_states: &[StateId] = &graph.states[direction as usize];
        let origin = ParserOrigin { symbol: joint.symbol, outermost_object };
        let results: &mut ParserResults = self.results.entry(origin).or_insert_with(|| {
            session.meter().hold(4);
            ParserResults {
                waiting: Vec::new(),
                finished: ParserSet::with_capacity(initial_states.len()),
                with_waiting_reduction: ParserSet::with_capacity(initial_states.len()),
            }
        });
        let mut unfinished: ParserSet = results.finished.clone();
        unfinished.toggle_range(..);
        Some(SideParsers {
            reader: &self.reader,
            results,
            initial_states,
            partners: &graph.partners[direction as usize],
            joint,
            outermost_object,
            gss: Gss::default(),
            levels: Vec::new(),
            owners: IndexVec::new(),
            running: unfinished,
        })
    }
}

/// The parsers of one side at one joint node.
pub(super) struct SideParsers<'s> {
    reader: &'s TableReader<'s>,
    results: &'s mut ParserResults,
    /// The state in which each parser begins.
    initial_states: &'s [StateId],
    /// For each parser, those of the opposite side that the joint graph pairs it with.
    partners: &'s [ParserSet],
    joint: JointNode,
    outermost_object: ObjectId,
    gss: Gss,
    /// The stack tops, once the parsers have started.
    levels: Vec<Level>,
    /// For each node of the graph, the parsers whose stacks run through it.
    owners: IndexVec<GssNodeId, ParserSet>,
    /// The parsers that have neither run to their end nor been given up.
    running: ParserSet,
}

impl<'s> SideParsers<'s> {
    /// Whether no parser is still running.
    pub fn are_done(&self) -> bool {
        self.running.is_clear()
    }

    /// The parsers of the opposite side that have a partner on this one which waits, or still may.
    pub fn partners_of_live_parsers(&self, opposite: &SideParsers) -> ParserSet {
        let live: ParserSet = &self.running | &self.results.with_waiting_reduction;
        let mut partnered = ParserSet::with_capacity(opposite.initial_states.len());
        for parser in live.ones() {
            partnered.union_with(&self.partners[parser]);
        }
        partnered
    }

    /// Gives up the running parsers that are not in `partnered`.
    pub fn fail_all_but(&mut self, session: &mut Session, partnered: &ParserSet) {
        if self.running.is_subset(partnered) {
            return;
        }
        for parser in self.running.difference(partnered) {
            session.record("fail", &[self.joint.step], |_| {
                let side: &str = side_name(self.reader);
                let state: String = self.reader.state_name(self.initial_states[parser]);
                TracedItem { item: format!("{side}: {state} has no partner left"), cover: Cover::EMPTY, rule: None }
            });
        }
        self.running.intersect_with(partnered);
        for (node, owners) in self.owners.iter_enumerated() {
            if owners.is_disjoint(&self.running) {
                self.gss.failed.grow_and_insert(node.index());
            }
        }
        for level in &mut self.levels {
            level.retain(|top| !self.gss.failed.contains(top.index()));
        }
        self.levels.retain(|level| !level.is_empty());
    }

    /// Takes every running parser one object further, and tells whether any has come to its end.
    pub fn advance(&mut self, session: &mut Session) -> Result<bool, Stop> {
        if self.are_done() {
            return Ok(false);
        }
        if self.gss.node_count() == 0 {
            self.start(session);
        }
        let waiting_before: usize = self.gss.waiting.len();
        self.levels = self.gss.advance(session, self.reader, &self.levels)?;
        self.find_owners_of_new_nodes(session);
        for reduction in &self.gss.waiting[waiting_before..] {
            self.results.with_waiting_reduction.union_with(&self.owners[reduction.bottom]);
        }
        // A parser has come to its end if no stack top is left that it owns.
        let mut ended: ParserSet = self.running.clone();
        for &top in self.levels.iter().flatten() {
            ended.difference_with(&self.owners[top]);
        }
        self.running.difference_with(&ended);
        self.results.finished.union_with(&ended);
        Ok(!ended.is_clear())
    }

    /// Gives each running parser the bottom of a stack. Of the joint node, only the outermost object counts as read.
    fn start(&mut self, session: &mut Session) {
        let cursor: Cursor = Cursor::START.after(session, self.outermost_object);
        let mut bottoms = Level::new();
        for parser in self.running.ones() {
            let configuration = Configuration { state: self.initial_states[parser], cursor };
            bottoms.push(self.gss.add_bottom(configuration, self.joint.step));
            self.owners.push(ParserSet::from_iter([parser]));
        }
        self.levels = vec![bottoms];
    }

    /// Gives each node that the last iteration made the owners of the nodes below it.
    fn find_owners_of_new_nodes(&mut self, session: &mut Session) {
        let new_nodes = self.owners.len()..self.gss.node_count();
        session.meter().hold(new_nodes.len() * (1 + self.initial_states.len() / PARSERS_PER_ITEM));
        self.owners.resize(new_nodes.end, ParserSet::new());
        // A top can have an edge to a node that was made after it, so the tops are visited again at the end.
        let tops = self.levels.iter().flatten().copied();
        for node in new_nodes.map(GssNodeId::new).chain(tops) {
            let mut owners: ParserSet = std::mem::take(&mut self.owners[node]);
            for edge in self.gss.edges(node) {
                owners.union_with(&self.owners[edge.below]);
            }
            self.owners[node] = owners;
        }
    }

    /// Gives all the parsers that wait on this side, sorted by occurrence, with those from earlier joint nodes of the
    /// same origin.
    pub fn into_waiting(self, session: &mut Session) -> &'s [WaitingParser] {
        let waiting: &mut Vec<WaitingParser> = &mut self.results.waiting;
        let mut reductions: Vec<WaitingReduction> = self.gss.waiting;
        if reductions.is_empty() {
            return waiting;
        }
        // Several initial states can hold one item, so their parsers wait on the same reduction.
        reductions.sort_by_key(|reduction| (reduction.rule, reduction.partial));
        reductions.dedup_by(|one, other| one.rule == other.rule && one.partial == other.partial);
        session.meter().hold(reductions.len());
        waiting.reserve(reductions.len());
        for reduction in reductions {
            waiting.push(record_wait(session, self.reader, reduction));
        }
        waiting.sort_by_key(|parser| (parser.occurrence, parser.partial));
        waiting.dedup_by(|one, other| one.occurrence == other.occurrence && one.partial == other.partial);
        waiting
    }
}

/// Works out which element the joint node is in a waiting reduction, and traces the wait.
fn record_wait(session: &mut Session, reader: &TableReader, reduction: WaitingReduction) -> WaitingParser {
    let WaitingReduction { rule, found_count, partial, .. } = reduction;
    let element_count: usize = session.grammar.rules[rule].elements.len();
    // The joint node is the element that this side's table reads just before those that were found.
    let element: usize = reader.element_index(element_count - 1 - found_count, element_count);
    let step = session.record("wait", &[reduction.step], |session| {
        let side: &str = side_name(reader);
        let rule_text = session.grammar.rule_text(rule);
        let parts: Parts = match partial {
            Some(partial) => session.rules.parts(rule, partial),
            None => Parts::new(),
        };
        TracedItem {
            item: format!("{side}: reduce {rule_text}, with the joint node as element {}", element + 1),
            cover: session.rules.checker.cover_around(&session.rules.forest, &parts),
            rule: Some(rule),
        }
    });
    WaitingParser { occurrence: SymbolOccurrence { rule, element }, partial, step }
}

/// The paper's word for the parsers that use this table.
fn side_name(reader: &TableReader) -> &'static str {
    match reader.table.direction() {
        Direction::Forward => "forward",
        Direction::Reverse => "backward",
    }
}
