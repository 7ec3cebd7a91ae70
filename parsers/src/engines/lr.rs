//! Positional LR parsing, after Costagliola and Chang, "Parsing 2-D Languages with Positional Grammars".
//!
//! Each state's position tells where to look for the next object. While that leaves one move the
//! parser runs on a plain stack; at a fork it moves to a graph-structured one, and comes back once a
//! single stack top is left.

use smallvec::{SmallVec, smallvec};
use vgram_analysis::Stop;
use vgram_analysis::grammar::RuleId;
use vgram_analysis::lr::{Direction, StateId};

use super::glr::{Footing, Graph, Level, Place, Reader, Rung, Sightings, StackId, possible_firsts};
use crate::ParseError;
use crate::forest::{Part, Parts};
use crate::session::Session;
use crate::trace::StepNumber;

pub(super) fn run(session: &mut Session) -> Result<(), ParseError> {
    let mut reader = Reader::new(session, Direction::Forward)?;
    reader.firsts = match session.options.first {
        Some(first) => vec![first],
        None => {
            let is_possible = possible_firsts(session, Direction::Forward);
            session.objects().iter().copied().filter(|object| is_possible[object.index()]).collect()
        }
    };
    let mut graph = Graph::default();
    let mut levels: Vec<Level> =
        vec![smallvec![graph.add_bottom(Footing { state: StateId::FIRST, place: Place::START }, 0)]];
    while !levels.is_empty() {
        if let [level] = &mut levels[..]
            && let [top] = &mut level[..]
        {
            match (PlainStack { base: *top, entries: Vec::new() }).run(session, &reader, &mut graph)? {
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
    part: Part,
    step: StepNumber,
}

/// The only live stack, on top of a node of the graph.
struct PlainStack {
    base: StackId,
    entries: Vec<Entry>,
}

impl PlainStack {
    /// Runs while there is exactly one move. Gives the top in the graph, unless a rule was blocked.
    fn run(mut self, session: &mut Session, reader: &Reader, graph: &mut Graph) -> Result<Option<StackId>, Stop> {
        // The nodes made here are in no lookup, so those of dead stacks must not be found beside them.
        session.forest.forget_lookups();
        let mut sightings = Sightings::new();
        let mut top = graph.footing(self.base);
        loop {
            let moves = reader.moves(session, top, &mut sightings);
            let entry = match (&moves.shifts[..], &moves.reductions[..], moves.accepts) {
                (&[(object, state)], [], false) => {
                    sightings.clear();
                    let (footing, part) =
                        (Footing { state, place: top.place.after(session, object) }, Part::leaf(object));
                    let below = self.entries.last().map_or_else(|| graph.step(self.base), |entry| entry.step);
                    Entry {
                        footing,
                        part,
                        step: session
                            .record("shift", &[below], |session| reader.describe(session, footing, part, None)),
                    }
                }
                ([], &[rule], false) if self.reach(graph, session.grammar.rules[rule].elements.len()) => {
                    match self.reduce(session, reader, graph, rule, top.place)? {
                        Some(entry) => entry,
                        None => return Ok(None),
                    }
                }
                _ => break,
            };
            session.eval.meter.step()?;
            session.eval.meter.work.items += 1;
            top = entry.footing;
            self.entries.push(entry);
        }
        let onto_graph =
            |below: StackId, Entry { footing, part, step }: Entry| graph.add_node(footing, Rung { part, below, step });
        Ok(Some(self.entries.into_iter().fold(self.base, onto_graph)))
    }

    /// Takes entries out of the graph until there are `len`, if only one path leads down that far.
    #[inline]
    fn reach(&mut self, graph: &Graph, len: usize) -> bool {
        while self.entries.len() < len {
            let &[Rung { part, below, step }] = graph.rungs(self.base) else { return false };
            self.entries.insert(0, Entry { footing: graph.footing(self.base), part, step });
            self.base = below;
        }
        true
    }

    #[inline]
    fn reduce(
        &mut self,
        session: &mut Session,
        reader: &Reader,
        graph: &Graph,
        rule: RuleId,
        place: Place,
    ) -> Result<Option<Entry>, Stop> {
        let start = self.entries.len() - session.grammar.rules[rule].elements.len();
        let handle = &self.entries[start..];
        if !(1..handle.len())
            .all(|index| reader.is_linked(session, rule, index, handle[index - 1].footing, handle[index].part))
        {
            return Ok(None);
        }
        let below = start.checked_sub(1).map_or_else(|| graph.footing(self.base), |index| self.entries[index].footing);
        let mut parts: Parts = handle.iter().map(|entry| entry.part).collect();
        let Some((applied, state)) = reader.reduce(session, rule, &mut parts, below, true)? else { return Ok(None) };
        let (footing, part) = (Footing { state, place }, Part::group(applied.node));
        let from: SmallVec<[StepNumber; 4]> = handle.iter().map(|entry| entry.step).filter(|&step| step > 0).collect();
        let step = session.record("reduce", &from, |session| reader.describe(session, footing, part, Some(rule)));
        self.entries.truncate(start);
        Ok(Some(Entry { footing, part, step }))
    }
}
