//! The LR parser on an ordinary stack, for as long as there is exactly one move.
//!
//! The stack stands on a node of the graph-structured stack, its *base*. A reduction that reaches below the base first
//! takes further entries out of the graph. When the parser cannot go on here, it turns its entries into nodes of the
//! graph.

use vgram_analysis::Stop;
use vgram_analysis::core::{CoreRule, CoreRuleId};
use vgram_analysis::ir::AttributeId;
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;

use super::dense_table::{DenseTable, OnlyMove};
use super::run_stack::{RunStack, StackEntry};
use crate::engines::NO_STEP;
use crate::engines::glr::{Configuration, Cursor, Gss, GssEdge, GssNodeId, LookaheadCache, Shift, TableReader};
use crate::forest::{NodeId, Part};
use crate::session::Session;
use crate::trace::StepNumber;

/// The only live stack.
pub(super) struct PlainStack {
    base: GssNodeId,
    /// The first entry stands for the base, and has no symbol.
    entries: Vec<StackEntry>,
    /// The symbol of each entry but the first. They are kept apart so that a rule's children are one slice.
    parts: Vec<Part>,
}

/// Why the plain stack stopped.
pub(super) enum PlainStackEnd {
    /// The next move needs the graph, in which the stack now has this top.
    HandedBack { top: GssNodeId },
    /// The only move was to reduce a rule that does not hold, so the parse has failed.
    Blocked,
}

impl PlainStack {
    pub fn new(gss: &Gss, base: GssNodeId) -> PlainStack {
        PlainStack { base, entries: vec![entry_for_base(gss, base)], parts: Vec::new() }
    }

    /// Parses for as long as there is exactly one move.
    pub fn run(
        mut self,
        session: &mut Session,
        reader: &TableReader,
        table: &mut DenseTable,
        gss: &mut Gss,
    ) -> Result<PlainStackEnd, Stop> {
        // The nodes that are made here are not indexed. If those of dead stacks still were, a later reduction could
        // find one of them in place of its equal on this stack.
        session.rules.forget();
        table.forget_lookahead();
        // The run stack records no steps.
        let uses_run_stack: bool = session.trace.is_none() && session.plan.concatenates;
        let mut run_stack = RunStack::default();
        loop {
            if uses_run_stack {
                run_stack.run(session, table, &mut self.entries, &mut self.parts)?;
            }
            match self.only_move(session, reader, table) {
                Some(OnlyMove::Shift(shift)) => self.shift(session, reader, shift),
                Some(OnlyMove::Reduce(rule)) => {
                    if !self.take_handle_from_graph(session, gss, rule) {
                        break;
                    }
                    if !self.reduce(session, reader, table, rule)? {
                        return Ok(PlainStackEnd::Blocked);
                    }
                }
                None => break,
            }
            session.meter().step()?;
            session.meter().work.items += 1;
        }
        Ok(PlainStackEnd::HandedBack { top: self.into_graph(gss) })
    }

    #[inline]
    fn top(&self) -> &StackEntry {
        &self.entries[self.parts.len()]
    }

    /// Gives the next move, if there is exactly one and it is not to accept.
    #[inline]
    fn only_move(&self, session: &mut Session, reader: &TableReader, table: &mut DenseTable) -> Option<OnlyMove> {
        let configuration: &Configuration = &self.top().configuration;
        if let Some(only_move) = table.only_move(session, configuration) {
            return Some(only_move);
        }
        let moves = reader.moves(session, *configuration, &mut LookaheadCache::default());
        if moves.accepts {
            return None;
        }
        match (&moves.shifts[..], &moves.reductions[..]) {
            (&[shift], []) => Some(OnlyMove::Shift(shift)),
            ([], &[rule]) => Some(OnlyMove::Reduce(rule)),
            _ => None,
        }
    }

    #[inline]
    fn shift(&mut self, session: &mut Session, reader: &TableReader, shift: Shift) {
        let below: &StackEntry = self.top();
        let part = Part::leaf(shift.object);
        let cover: Cover = session.cover_of(part);
        let read: Cover = session.covers().union(below.configuration.cursor.read, cover);
        let configuration = Configuration { state: shift.state, cursor: Cursor { read, last: Some(shift.object) } };
        let step =
            session.record("shift", &[below.step], |session| reader.describe(session, configuration, part, None));
        self.entries.push(StackEntry { configuration, cover, first_object: Some(shift.object), step });
        self.parts.push(part);
    }

    /// Takes entries out of the graph until the whole handle of a rule is on this stack. It fails if stacks have merged
    /// within the handle, since the rule must then be reduced along several paths.
    #[inline]
    fn take_handle_from_graph(&mut self, session: &mut Session, gss: &Gss, rule: CoreRuleId) -> bool {
        while self.parts.len() < session.grammar.rules[rule].elements.len() {
            let &[GssEdge { part, below, .. }] = gss.edges(self.base) else { return false };
            // The old base becomes an ordinary entry, so it needs what is known of its symbol.
            self.entries[0].cover = session.cover_of(part);
            self.entries[0].first_object = session.object_at(part, Some(AttributeId::FIRST));
            self.entries.insert(0, entry_for_base(gss, below));
            self.parts.insert(0, part);
            self.base = below;
        }
        true
    }

    /// Replaces the handle of a rule by its nonterminal, and tells whether the rule held.
    #[inline]
    fn reduce(
        &mut self,
        session: &mut Session,
        reader: &TableReader,
        table: &mut DenseTable,
        id: CoreRuleId,
    ) -> Result<bool, Stop> {
        let rule: &CoreRule = &session.grammar.rules[id];
        let kept_parts: usize = self.parts.len() - rule.elements.len();
        let below: &Configuration = &self.entries[kept_parts].configuration;
        let handle: &[StackEntry] = &self.entries[kept_parts + 1..];
        let children: &[Part] = &self.parts[kept_parts..];

        let mut cover: Cover = handle[0].cover;
        for index in 1..handle.len() {
            if !reader.is_linked(session, id, index, handle[index - 1].configuration, children[index]) {
                return Ok(false);
            }
            cover = session.covers().union(cover, handle[index].cover);
        }

        let first_object: Option<ObjectId> = handle[0].first_object;
        let cursor: Cursor = handle[handle.len() - 1].configuration.cursor;
        let node: Option<NodeId> = if session.plan.rules[id].only_concatenates
            && let Some(first) = first_object
            && let Some(last) = cursor.last
        {
            Some(session.rules.concatenate(id, children, cover, [first, last]))
        } else {
            session.rules.apply_unique(id, children, below.cursor.read)?
        };
        let Some(node) = node else { return Ok(false) };
        let Some(state) = table.goto(below.state, rule.symbol) else { return Ok(false) };

        let configuration = Configuration { state, cursor };
        let part = Part::group(node);
        let step: StepNumber = if session.trace.is_some() {
            let premises: Vec<StepNumber> = handle.iter().map(|entry| entry.step).collect();
            session.record("reduce", &premises, |session| reader.describe(session, configuration, part, Some(id)))
        } else {
            NO_STEP
        };
        self.entries.truncate(kept_parts + 1);
        self.parts.truncate(kept_parts);
        self.entries.push(StackEntry { configuration, cover, first_object, step });
        self.parts.push(part);
        Ok(true)
    }

    /// Turns the entries into nodes of the graph, and gives the topmost.
    fn into_graph(self, gss: &mut Gss) -> GssNodeId {
        let mut top: GssNodeId = self.base;
        for (entry, part) in self.entries[1..].iter().zip(self.parts) {
            top = gss.add_node(entry.configuration, GssEdge { part, below: top, step: entry.step });
        }
        top
    }
}

fn entry_for_base(gss: &Gss, base: GssNodeId) -> StackEntry {
    StackEntry { configuration: gss.configuration(base), cover: Cover::EMPTY, first_object: None, step: gss.step(base) }
}
