//! The parsers that read away from a joint node in one direction.
//!
//! What one finds depends only on its initial state and on the joint node's object on its side. So a parser that has run
//! to its end is not run again for another joint node, while one that lost its partners may be.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{AttributeId, SymbolId};
use vgram_analysis::joint::JointGraph;
use vgram_analysis::lr::{Direction, StateId, Table, Tables};
use vgram_pictures::ObjectId;

use super::Joint;
use crate::cover::Cover;
use crate::engines::glr::{Configuration, Ending, Gss, GssNodeId, Level, Place, Reader, WaitingReduction};
use crate::forest::Partial;
use crate::outcome::ParseError;
use crate::session::Session;
use crate::trace::{StepNumber, TracedItem};

/// A parser that waits with its side of a rule.
pub(super) struct Waiting {
    /// The rule, and the element that the joint node is in it.
    pub occurrence: (CoreRuleId, usize),
    /// The elements on its side, if there are any.
    pub partial: Option<Partial>,
    pub step: StepNumber,
}

pub(super) struct Side<'t> {
    reader: Reader<'t>,
    results: FxHashMap<(SymbolId, ObjectId), Results>,
}

/// What is known of the parsers for one symbol and end object. A set of parsers holds the places of their initial states
/// in the joint graph.
struct Results {
    /// These are sorted by occurrence.
    waiting: Vec<Waiting>,
    finished: FixedBitSet,
    waits: FixedBitSet,
}

/// One side's parsers at one joint node.
pub(super) struct Parsers<'s> {
    reader: &'s Reader<'s>,
    results: &'s mut Results,
    states: &'s [StateId],
    joint: Joint,
    end: ObjectId,
    gss: Gss,
    levels: Vec<Level>,
    /// The parsers whose stacks run through each node of the graph.
    owners: IndexVec<GssNodeId, FixedBitSet>,
    running: FixedBitSet,
}

impl<'t> Side<'t> {
    pub fn new(session: &mut Session, tables: Tables<'t>, direction: Direction) -> Result<Side<'t>, ParseError> {
        let mut reader = Reader::new(session, tables, direction)?;
        let opposite = if direction == Direction::Forward { Direction::Reverse } else { Direction::Forward };
        reader.ending = Ending::At(session.rules.possible_firsts(opposite).to_vec());
        Ok(Side { reader, results: FxHashMap::default() })
    }

    pub fn table(&self) -> &'t Table {
        self.reader.table
    }

    pub fn parsers<'s>(
        &'s mut self,
        session: &mut Session,
        graph: &'s JointGraph,
        joint: Joint,
    ) -> Option<Parsers<'s>> {
        let direction = self.reader.table.direction();
        let end = if direction == Direction::Forward { AttributeId::LAST } else { AttributeId::FIRST };
        let (end, states) = (session.object_at(joint.part, Some(end))?, &graph.states[direction as usize]);
        let results = self.results.entry((joint.symbol, end)).or_insert_with(|| {
            session.meter().hold(4);
            let none = FixedBitSet::with_capacity(states.len());
            Results { waiting: Vec::new(), finished: none.clone(), waits: none }
        });
        let (mut running, (gss, levels, owners)) = (results.finished.clone(), Default::default());
        running.toggle_range(..);
        Some(Parsers { reader: &self.reader, results, states, joint, end, gss, levels, owners, running })
    }
}

impl<'s> Parsers<'s> {
    /// The parsers that wait, or still may.
    pub fn alive(&self) -> FixedBitSet {
        &self.running | &self.results.waits
    }

    pub fn are_done(&self) -> bool {
        self.running.is_clear()
    }

    /// Ends all parsers but these.
    pub fn keep(&mut self, session: &mut Session, partnered: &FixedBitSet) {
        for parser in self.running.difference(partnered) {
            session.record("fail", &[self.joint.step], |_| {
                let item = format!(
                    "{}: {} has no partner left",
                    name(self.reader),
                    self.reader.state_name(self.states[parser])
                );
                TracedItem { item, cover: Cover::EMPTY, rule: None }
            });
        }
        if self.running.is_subset(partnered) {
            return;
        }
        self.running.intersect_with(partnered);
        let failed = self.owners.iter_enumerated().filter(|(_, owners)| owners.is_disjoint(&self.running));
        self.gss.failed.extend(failed.map(|(node, _)| node.index()));
        self.levels.iter_mut().for_each(|level| level.retain(|top| !self.gss.failed.contains(top.index())));
        self.levels.retain(|level| !level.is_empty());
    }

    /// Takes every parser one object further, and tells whether any has come to its end.
    pub fn advance(&mut self, session: &mut Session) -> Result<bool, Stop> {
        if self.are_done() {
            return Ok(false);
        } else if self.owners.is_empty() {
            self.start(session);
        }
        let known = self.gss.waiting.len();
        self.levels = self.gss.advance(session, self.reader, &self.levels)?;
        self.find_owners(session);
        self.gss.waiting[known..]
            .iter()
            .for_each(|waiting| self.results.waits.union_with(&self.owners[waiting.bottom]));
        let mut ended = self.running.clone();
        self.levels.iter().flatten().for_each(|&top| ended.difference_with(&self.owners[top]));
        self.running.difference_with(&ended);
        self.results.finished.union_with(&ended);
        Ok(!ended.is_clear())
    }

    fn start(&mut self, session: &mut Session) {
        let (place, mut bottoms) = (Place::START.after(session, self.end), Level::new());
        for parser in self.running.ones() {
            bottoms.push(self.gss.add_bottom(Configuration { state: self.states[parser], place }, self.joint.step));
            self.owners.push(FixedBitSet::from_iter([parser]));
        }
        self.levels = vec![bottoms];
    }

    /// The nodes of the next levels come last, since they may lie on any other new node.
    fn find_owners(&mut self, session: &mut Session) {
        let new = self.owners.len()..self.gss.node_count();
        session.meter().hold(new.len() * (1 + self.states.len() / 400));
        self.owners.resize(new.end, FixedBitSet::new());
        for node in new.map(GssNodeId::new).chain(self.levels.iter().flatten().copied()) {
            let mut owners = std::mem::take(&mut self.owners[node]);
            self.gss.edges(node).iter().for_each(|edge| owners.union_with(&self.owners[edge.below]));
            self.owners[node] = owners;
        }
    }

    /// Gives all the parsers that wait on this side.
    pub fn finish(self, session: &mut Session) -> &'s [Waiting] {
        let (mut reductions, waiting) = (self.gss.waiting, &mut self.results.waiting);
        // Several initial states can hold one item.
        reductions.sort_by_key(|reduction| (reduction.rule, reduction.partial));
        reductions.dedup_by_key(|reduction| (reduction.rule, reduction.partial));
        if !reductions.is_empty() {
            session.meter().hold(reductions.len());
            waiting.extend(reductions.into_iter().map(|reduction| wait(session, self.reader, reduction)));
            waiting.sort_by_key(|waiting| (waiting.occurrence, waiting.partial));
            waiting.dedup_by_key(|waiting| (waiting.occurrence, waiting.partial));
        }
        waiting
    }
}

fn name(reader: &Reader) -> &'static str {
    if reader.table.direction() == Direction::Forward { "forward" } else { "backward" }
}

fn wait(
    session: &mut Session,
    reader: &Reader,
    WaitingReduction { rule, found, partial, step, .. }: WaitingReduction,
) -> Waiting {
    let len = session.grammar.rules[rule].elements.len();
    let element = reader.element(len - 1 - found, len);
    let step = session.record("wait", &[step], |session| {
        let side = name(reader);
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
