//! The parser on a plain stack, for as long as there is one move.

use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::AttributeId;
use vgram_analysis::lr::{Action, StateId};
use vgram_pictures::ObjectId;

use super::quick::QuickTable;
use super::stride::{Entry, Stride};
use crate::cover::Cover;
use crate::engines::glr::{Configuration, Gss, GssEdge, GssNodeId, LookaheadCache, Place, Reader};
use crate::forest::Part;
use crate::session::Session;
use crate::trace::StepNumber;

/// The only live stack, on top of a node of the graph.
pub(super) struct PlainStack {
    base: GssNodeId,
    /// The first entry stands for the base.
    entries: Vec<Entry>,
    /// There is a part for each entry but the first.
    parts: Vec<Part>,
}

impl PlainStack {
    pub fn new(gss: &Gss, base: GssNodeId) -> PlainStack {
        PlainStack { base, entries: vec![PlainStack::entry_for(gss, base)], parts: Vec::new() }
    }

    fn entry_for(gss: &Gss, base: GssNodeId) -> Entry {
        Entry { configuration: gss.configuration(base), cover: Cover::EMPTY, first: None, step: gss.step(base) }
    }

    /// Runs while there is exactly one move. Gives the top in the graph, unless a rule was blocked.
    pub fn run(
        mut self,
        session: &mut Session,
        reader: &Reader,
        quick: &mut QuickTable,
        gss: &mut Gss,
    ) -> Result<Option<GssNodeId>, Stop> {
        // The nodes made here are in no lookup, so those of dead stacks must not be found beside them.
        session.rules.forget();
        quick.forget_lookahead();
        let mut stride = (session.trace.is_none() && session.plan.concatenates).then(Stride::default);
        loop {
            if let Some(stride) = &mut stride {
                stride.run(session, quick, &mut self.entries, &mut self.parts)?;
            }
            let top = &self.entries[self.parts.len()].configuration;
            let (action, object) = match quick.only_move(session, top) {
                Some((action, object)) => (action, Some(object)),
                None => {
                    let moves = reader.moves(session, *top, &mut LookaheadCache::new());
                    match (&moves.shifts[..], &moves.reductions[..], moves.accepts) {
                        (&[(object, state)], [], false) => (Action::Shift(state), Some(object)),
                        ([], &[rule], false) => (Action::Reduce(rule), None),
                        _ => break,
                    }
                }
            };
            match (action, object) {
                (Action::Shift(state), Some(object)) => self.shift(session, reader, state, object),
                (Action::Reduce(rule), _) if self.reach(session, gss, rule) => {
                    if self.reduce(session, reader, quick, rule)?.is_none() {
                        return Ok(None);
                    }
                }
                _ => break,
            }
            session.meter().step()?;
            session.meter().work.items += 1;
        }
        let onto_gss = |below: GssNodeId, (entry, part): (&Entry, Part)| {
            gss.add_node(entry.configuration, GssEdge { part, below, step: entry.step })
        };
        Ok(Some(self.entries[1..].iter().zip(self.parts).fold(self.base, onto_gss)))
    }

    #[inline]
    fn shift(&mut self, session: &mut Session, reader: &Reader, state: StateId, object: ObjectId) {
        let (below, part) = (&self.entries[self.parts.len()], Part::leaf(object));
        let cover = session.cover_of(part);
        let configuration = Configuration {
            state,
            place: Place { read: session.covers().union(below.configuration.place.read, cover), last: Some(object) },
        };
        let step =
            session.record("shift", &[below.step], |session| reader.describe(session, configuration, part, None));
        self.entries.push(Entry { configuration, cover, first: Some(object), step });
        self.parts.push(part);
    }

    /// Takes entries out of the graph until the rule's are all here, if only one path leads down that far.
    #[inline]
    fn reach(&mut self, session: &mut Session, gss: &Gss, rule: CoreRuleId) -> bool {
        while self.parts.len() < session.grammar.rules[rule].elements.len() {
            let &[GssEdge { part, below, .. }] = gss.edges(self.base) else { return false };
            (self.entries[0].cover, self.entries[0].first) =
                (session.cover_of(part), session.object_at(part, Some(AttributeId::FIRST)));
            self.entries.insert(0, PlainStack::entry_for(gss, below));
            self.parts.insert(0, part);
            self.base = below;
        }
        true
    }

    /// Gives nothing if the rule is blocked.
    #[inline]
    fn reduce(
        &mut self,
        session: &mut Session,
        reader: &Reader,
        quick: &mut QuickTable,
        id: CoreRuleId,
    ) -> Result<Option<()>, Stop> {
        let rule = &session.grammar.rules[id];
        let start = self.parts.len() - rule.elements.len();
        let (below, handle, parts) = (&self.entries[start], &self.entries[start + 1..], &self.parts[start..]);
        let (first, place, mut cover) =
            (handle[0].first, handle[handle.len() - 1].configuration.place, handle[0].cover);
        for index in 1..handle.len() {
            if !reader.is_linked(session, id, index, handle[index - 1].configuration, parts[index]) {
                return Ok(None);
            }
            cover = session.covers().union(cover, handle[index].cover);
        }
        let node = match (first, place.last) {
            (Some(first), Some(last)) if session.plan.rules[id].only_concatenates => {
                Some(session.rules.concatenate(id, parts, cover, [first, last]))
            }
            _ => session.rules.apply_unique(id, parts, below.configuration.place.read)?,
        };
        let (Some(node), Some(state)) = (node, quick.goto(below.configuration.state, rule.symbol)) else {
            return Ok(None);
        };
        let (configuration, part) = (Configuration { state, place }, Part::group(node));
        let mut step: StepNumber = 0;
        if session.trace.is_some() {
            let from: Vec<StepNumber> = handle.iter().map(|entry| entry.step).collect();
            step = session.record("reduce", &from, |session| reader.describe(session, configuration, part, Some(id)));
        }
        self.entries.truncate(start + 1);
        self.parts.truncate(start);
        self.entries.push(Entry { configuration, cover, first, step });
        self.parts.push(part);
        Ok(Some(()))
    }
}
