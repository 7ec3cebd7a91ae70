//! Positional LR parsing, after Costagliola and Chang, "Parsing 2-D Languages with Positional Grammars".
//!
//! Each state's position tells where to look for the next object. While that leaves one move the
//! parser runs on a plain stack; at a fork it moves to a graph-structured one, and comes back once a
//! single stack top is left.

mod quick;

use smallvec::smallvec;
use vgram_analysis::Stop;
use vgram_analysis::grammar::{AttributeId, RuleId};
use vgram_analysis::lr::{Action, Direction, StateId};
use vgram_pictures::ObjectId;

use self::quick::QuickTable;
use super::glr::{Footing, Graph, Level, Place, Reader, Rung, Sightings, StackId};
use crate::ParseError;
use crate::cover::Cover;
use crate::forest::{Assurance, Part};
use crate::session::Session;
use crate::trace::StepNumber;

pub(super) fn run(session: &mut Session) -> Result<(), ParseError> {
    let mut reader = Reader::new(session, Direction::Forward)?;
    reader.firsts = match session.options.first {
        Some(first) => vec![first],
        None => {
            let marks = session.possible_firsts(Direction::Forward).iter().enumerate();
            marks.filter(|(_, is_possible)| **is_possible).map(|(index, _)| ObjectId::new(index)).collect()
        }
    };
    let (mut graph, mut quick) = (Graph::default(), QuickTable::new(session, reader.table));
    let mut levels: Vec<Level> =
        vec![smallvec![graph.add_bottom(Footing { state: StateId::FIRST, place: Place::START }, 0)]];
    while !levels.is_empty() {
        if let [level] = &mut levels[..]
            && let [top] = &mut level[..]
        {
            match PlainStack::new(&graph, *top).run(session, &reader, &mut quick, &mut graph)? {
                Some(fork) => *top = fork,
                None => break,
            }
        }
        levels = graph.advance(session, &reader, levels)?;
    }
    for Rung { part, step, .. } in graph.accepted {
        if let Ok(node) = part.node()
            && session.accept(node)
        {
            session.record("accept", &[step], |session| session.describe_node(node));
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Entry {
    footing: Footing,
    /// The objects of its symbol, and the first of them.
    cover: Cover,
    first: Option<ObjectId>,
    step: StepNumber,
}

/// The only live stack, on top of a node of the graph.
struct PlainStack {
    base: StackId,
    /// The first stands for the base.
    entries: Vec<Entry>,
    /// One for each entry after that.
    parts: Vec<Part>,
}

impl PlainStack {
    fn new(graph: &Graph, base: StackId) -> PlainStack {
        PlainStack { base, entries: vec![PlainStack::entry_for(graph, base)], parts: Vec::new() }
    }

    fn entry_for(graph: &Graph, base: StackId) -> Entry {
        Entry { footing: graph.footing(base), cover: Cover::EMPTY, first: None, step: graph.step(base) }
    }

    /// Runs while there is exactly one move. Gives the top in the graph, unless a rule was blocked.
    fn run(
        mut self,
        session: &mut Session,
        reader: &Reader,
        quick: &mut QuickTable,
        graph: &mut Graph,
    ) -> Result<Option<StackId>, Stop> {
        // The nodes made here are in no lookup, so those of dead stacks must not be found beside them.
        session.forest.forget_lookups();
        quick.forget_sighting();
        loop {
            let top = &self.entries[self.parts.len()].footing;
            let (action, object) = match quick.only_move(session, top) {
                Some((action, object)) => (action, Some(object)),
                None => {
                    let moves = reader.moves(session, *top, &mut Sightings::new());
                    match (&moves.shifts[..], &moves.reductions[..], moves.accepts) {
                        (&[(object, state)], [], false) => (Action::Shift(state), Some(object)),
                        ([], &[rule], false) => (Action::Reduce(rule), None),
                        _ => break,
                    }
                }
            };
            match (action, object) {
                (Action::Shift(state), Some(object)) => self.shift(session, reader, state, object),
                (Action::Reduce(rule), _) if self.reach(session, graph, rule) => {
                    if self.reduce(session, reader, quick, rule)?.is_none() {
                        return Ok(None);
                    }
                }
                _ => break,
            }
            session.eval.meter.step()?;
            session.eval.meter.work.items += 1;
        }
        let onto_graph = |below: StackId, (entry, part): (&Entry, Part)| {
            graph.add_node(entry.footing, Rung { part, below, step: entry.step })
        };
        Ok(Some(self.entries[1..].iter().zip(self.parts).fold(self.base, onto_graph)))
    }

    #[inline]
    fn shift(&mut self, session: &mut Session, reader: &Reader, state: StateId, object: ObjectId) {
        let (below, part) = (&self.entries[self.parts.len()], Part::leaf(object));
        let cover = session.cover_of(part);
        let footing = Footing {
            state,
            place: Place { read: session.eval.covers.union(below.footing.place.read, cover), last: Some(object) },
        };
        let step = session.record("shift", &[below.step], |session| reader.describe(session, footing, part, None));
        self.entries.push(Entry { footing, cover, first: Some(object), step });
        self.parts.push(part);
    }

    /// Takes entries out of the graph until the rule's are all here, if only one path leads down that far.
    #[inline]
    fn reach(&mut self, session: &mut Session, graph: &Graph, rule: RuleId) -> bool {
        while self.parts.len() < session.grammar.rules[rule].elements.len() {
            let &[Rung { part, below, .. }] = graph.rungs(self.base) else { return false };
            (self.entries[0].cover, self.entries[0].first) =
                (session.cover_of(part), session.object_at(part, Some(AttributeId::FIRST)));
            self.entries.insert(0, PlainStack::entry_for(graph, below));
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
        id: RuleId,
    ) -> Result<Option<()>, Stop> {
        let rule = &session.grammar.rules[id];
        let start = self.parts.len() - rule.elements.len();
        let (below, handle, parts) = (&self.entries[start], &self.entries[start + 1..], &self.parts[start..]);
        let (first, place, mut cover) = (handle[0].first, handle[handle.len() - 1].footing.place, handle[0].cover);
        for index in 1..handle.len() {
            if !reader.is_linked(session, id, index, handle[index - 1].footing, parts[index]) {
                return Ok(None);
            }
            cover = session.eval.covers.union(cover, handle[index].cover);
        }
        let node = match (first, place.last) {
            (Some(first), Some(last)) if session.plan.rules[id].only_joins => {
                Some(session.join(id, parts, cover, [first, last]))
            }
            _ => {
                let assurance = Assurance { is_chained: true, is_unique: true, context: below.footing.place.read };
                session.apply(id, parts, assurance)?.map(|applied| applied.node)
            }
        };
        let (Some(node), Some(state)) = (node, quick.goto(below.footing.state, rule.symbol)) else { return Ok(None) };
        let (footing, part) = (Footing { state, place }, Part::group(node));
        let mut step: StepNumber = 0;
        if session.trace.is_some() {
            let from: Vec<StepNumber> = handle.iter().map(|entry| entry.step).collect();
            step = session.record("reduce", &from, |session| reader.describe(session, footing, part, Some(id)));
        }
        self.entries.truncate(start + 1);
        self.parts.truncate(start);
        self.entries.push(Entry { footing, cover, first, step });
        self.parts.push(part);
        Ok(Some(()))
    }
}
