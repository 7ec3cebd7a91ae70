//! The innermost loop of the LR parser, for rules that only concatenate their children.
//!
//! Objects are numbered as they are first read, so each symbol on the stack covers one *run* of consecutive numbers,
//! which ends where the next symbol's begins. The number of a symbol's first object then tells its cover, its first and
//! last objects and the parser's cursor. So an entry needs only that number and a state, much as in a parser of
//! strings.
//!
//! This stack lies on top of the plain one. It takes entries from there when a reduction needs them, and hands all its
//! own back when it meets a move that it cannot make.

use vgram_analysis::Stop;
use vgram_analysis::core::{CoreRule, CoreRuleId};
use vgram_analysis::lr::StateId;
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;

use super::dense_table::{DenseTable, OnlyLookahead, TableCell};
use crate::engines::NO_STEP;
use crate::engines::glr::{Configuration, Cursor};
use crate::forest::{NodeId, Part};
use crate::session::Session;
use crate::trace::StepNumber;

/// An entry of the plain stack.
#[derive(Clone, Copy)]
pub(super) struct StackEntry {
    pub configuration: Configuration,
    /// The objects of its symbol.
    pub cover: Cover,
    /// The one of them that was read first.
    pub first_object: Option<ObjectId>,
    /// The step of the trace that pushed it.
    pub step: StepNumber,
}

/// An entry of the run stack.
#[derive(Clone, Copy)]
struct RunEntry {
    state: StateId,
    /// The number of its symbol's first object.
    start: u32,
}

/// The top of the plain stack while the innermost loop runs. It is empty at other times.
#[derive(Default)]
pub(super) struct RunStack {
    entries: Vec<RunEntry>,
}

impl RunStack {
    /// Makes as many moves as it can, and leaves the plain stack as if that had made them.
    ///
    /// The two stacks share `parts`, which has the symbols of both.
    #[inline(never)]
    pub fn run(
        &mut self,
        session: &mut Session,
        table: &mut DenseTable,
        plain_entries: &mut Vec<StackEntry>,
        parts: &mut Vec<Part>,
    ) -> Result<(), Stop> {
        let Configuration { mut state, cursor } = plain_entries[parts.len()].configuration;
        let Cover::Run { start: 0, end: mut read_count } = cursor.read else { return Ok(()) };
        let Some(mut last) = cursor.last else { return Ok(()) };
        let grammar = session.grammar;
        let plan = session.plan;

        'lookaheads: while let Some(link) = table.only_link(state) {
            let read = Cover::Run { start: 0, end: read_count };
            let Some(OnlyLookahead { object, terminal }) = OnlyLookahead::find(session, link, last, read) else {
                break;
            };
            // Reduce for as long as this lookahead says so, and then shift it.
            loop {
                match table.action(state, link, terminal) {
                    // An object that another stack has touched has its number already, which may not continue the run.
                    TableCell::Shift(target) if session.covers().rank(object.index()) == read_count => {
                        self.entries.push(RunEntry { state: target, start: read_count });
                        parts.push(Part::leaf(object));
                        state = target;
                        read_count += 1;
                        last = object;
                        count_move(session)?;
                        continue 'lookaheads;
                    }
                    TableCell::Reduce(id) if plan.rules[id].only_concatenates => {
                        let rule: &CoreRule = &grammar.rules[id];
                        while self.entries.len() < rule.elements.len() {
                            if !self.take_plain_entry(session, table, plain_entries, read_count) {
                                break 'lookaheads;
                            }
                        }
                        let below: StateId = self.state_below_handle(rule, plain_entries);
                        let Some(target) = table.goto(below, rule.symbol) else { break 'lookaheads };
                        self.reduce(session, parts, id, rule, target, read_count);
                        state = target;
                        count_move(session)?;
                        // The new state may look along another link, and so have another lookahead.
                        if plan.links.len() > 1 && table.only_link(state) != Some(link) {
                            continue 'lookaheads;
                        }
                    }
                    _ => break 'lookaheads,
                }
            }
        }
        self.hand_back(session, plain_entries, read_count);
        Ok(())
    }

    /// The state that is uncovered when a rule's handle is popped. All of the handle must be on this stack.
    #[inline(always)]
    fn state_below_handle(&self, rule: &CoreRule, plain_entries: &[StackEntry]) -> StateId {
        let handle_start: usize = self.entries.len() - rule.elements.len();
        if handle_start == 0 {
            plain_entries[plain_entries.len() - 1].configuration.state
        } else {
            self.entries[handle_start - 1].state
        }
    }

    /// Replaces a rule's handle by its nonterminal, in the state `target`.
    #[inline(always)]
    fn reduce(
        &mut self,
        session: &mut Session,
        parts: &mut Vec<Part>,
        id: CoreRuleId,
        rule: &CoreRule,
        target: StateId,
        read_count: u32,
    ) {
        let first_entry: usize = self.entries.len() - rule.elements.len();
        let first_part: usize = parts.len() - rule.elements.len();
        let start: u32 = self.entries[first_entry].start;
        let node: NodeId = session.rules.concatenate_run(id, &parts[first_part..], start..read_count);
        // The nonterminal begins where its first child does, so it can take over that child's entry.
        self.entries[first_entry].state = target;
        parts[first_part] = Part::group(node);
        self.entries.truncate(first_entry + 1);
        parts.truncate(first_part + 1);
    }

    /// Moves the top entry of the plain stack to the bottom of this one, if its start tells all about it. Tells whether
    /// it did.
    fn take_plain_entry(
        &mut self,
        session: &mut Session,
        table: &DenseTable,
        plain_entries: &mut Vec<StackEntry>,
        read_count: u32,
    ) -> bool {
        // The first plain entry stands for a node of the graph, so it is never taken.
        let [.., below, entry] = plain_entries[..] else { return false };
        let Cover::Run { start, end } = entry.cover else { return false };
        let next_start: u32 = self.entries.first().map_or(read_count, |next| next.start);
        let is_between_its_neighbours: bool =
            end == next_start && below.configuration.cursor.read == Cover::Run { start: 0, end: start };
        if !is_between_its_neighbours || !was_read_in_number_order(session, &entry) {
            return false;
        }
        // After a state with several links, a reduction must verify the rule's own link, which this loop does not do.
        if table.only_link(entry.configuration.state).is_none() {
            return false;
        }
        self.entries.insert(0, RunEntry { state: entry.configuration.state, start });
        plain_entries.pop();
        true
    }

    /// Moves all entries onto the plain stack, and works out the fields that they lack.
    fn hand_back(&mut self, session: &mut Session, plain_entries: &mut Vec<StackEntry>, read_count: u32) {
        for (index, entry) in self.entries.iter().enumerate() {
            let end: u32 = self.entries.get(index + 1).map_or(read_count, |next| next.start);
            let cover = Cover::Run { start: entry.start, end };
            let ends: Option<RunEnds> = RunEnds::of(session, cover);
            let cursor = Cursor { read: Cover::Run { start: 0, end }, last: ends.map(|ends| ends.last) };
            plain_entries.push(StackEntry {
                configuration: Configuration { state: entry.state, cursor },
                cover,
                first_object: ends.map(|ends| ends.first),
                step: NO_STEP,
            });
        }
        self.entries.clear();
    }
}

/// The objects of a run that have its lowest and its highest number.
#[derive(Clone, Copy)]
struct RunEnds {
    first: ObjectId,
    last: ObjectId,
}

impl RunEnds {
    #[inline]
    fn of(session: &mut Session, cover: Cover) -> Option<RunEnds> {
        let [first, last] = session.covers().ends(cover)?;
        Some(RunEnds { first: ObjectId::new(first), last: ObjectId::new(last) })
    }
}

/// Whether the first and last objects of an entry's symbol are those that its cover implies.
fn was_read_in_number_order(session: &mut Session, entry: &StackEntry) -> bool {
    RunEnds::of(session, entry.cover).is_some_and(|ends| {
        entry.first_object == Some(ends.first) && entry.configuration.cursor.last == Some(ends.last)
    })
}

/// Counts a shift or a reduction as one item and one step, as the plain stack does.
#[inline]
fn count_move(session: &mut Session) -> Result<(), Stop> {
    session.meter().work.items += 1;
    session.meter().step()
}
