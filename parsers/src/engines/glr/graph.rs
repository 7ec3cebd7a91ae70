//! Tomita's graph-structured stack, for pictures: stacks merge only if they have read the same objects
//! and stand at the same one.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::{SmallVec, smallvec};
use vgram_analysis::Stop;
use vgram_analysis::grammar::RuleId;

use super::{Footing, Moves, Place, Reader, Sightings};
use crate::forest::{Part, Parts};
use crate::session::Session;
use crate::trace::StepNumber;

index_vec::define_index_type! { pub(crate) struct StackId = u32; }

/// A symbol on a stack, and what lies under it.
#[derive(Clone, Copy)]
pub(crate) struct Rung {
    pub part: Part,
    pub below: StackId,
    pub step: StepNumber,
}

struct StackNode {
    footing: Footing,
    /// None at the bottom of a stack.
    rungs: SmallVec<[Rung; 1]>,
    /// For a bottom, the step that started its parser.
    step: StepNumber,
}

/// The stack tops at one place.
pub(crate) type Level = SmallVec<[StackId; 2]>;

/// A reduction that reaches through the bottom of its stack, and so waits for the opposite parser.
pub(crate) struct Blocked {
    pub rule: RuleId,
    /// Those above the bottom, in reading order.
    pub parts: Parts,
    pub step: StepNumber,
}

#[derive(Default)]
pub(crate) struct Graph {
    nodes: index_vec::IndexVec<StackId, StackNode>,
    pub blocked: Vec<Blocked>,
    /// The rungs onto the accepting state at the end of the input.
    pub accepted: Vec<Rung>,
}

/// A level while its reductions are made.
struct Reducing {
    place: Place,
    tops: SmallVec<[(StackId, Moves); 2]>,
    sightings: Sightings,
    /// The rungs that have not been reduced through yet, each with its top's index.
    pending: Vec<(usize, Option<Rung>)>,
    known: FxHashSet<(Part, StackId)>,
}

impl Graph {
    pub fn add_bottom(&mut self, footing: Footing, step: StepNumber) -> StackId {
        self.nodes.push(StackNode { footing, rungs: SmallVec::new(), step })
    }

    pub fn add_node(&mut self, footing: Footing, rung: Rung) -> StackId {
        self.nodes.push(StackNode { footing, rungs: smallvec![rung], step: 0 })
    }

    pub fn footing(&self, node: StackId) -> Footing {
        self.nodes[node].footing
    }

    pub fn rungs(&self, node: StackId) -> &[Rung] {
        &self.nodes[node].rungs
    }

    /// The step that first made a node.
    pub fn step(&self, node: StackId) -> StepNumber {
        self.nodes[node].rungs.first().map_or(self.nodes[node].step, |rung| rung.step)
    }

    /// Makes every reduction at each level, then every shift. Gives the levels one object further on.
    pub fn advance(&mut self, session: &mut Session, reader: &Reader, levels: Vec<Level>) -> Result<Vec<Level>, Stop> {
        let mut next: IndexMap<Place, Level, FxBuildHasher> = IndexMap::default();
        for level in levels {
            let Reducing { place, tops, .. } = self.reduce_level(session, reader, &level)?;
            for (below, moves) in tops {
                if moves.accepts {
                    self.accepted.extend(&self.nodes[below].rungs);
                }
                for (object, state) in moves.shifts {
                    session.eval.meter.step()?;
                    let (footing, part) = (Footing { state, place: place.after(session, object) }, Part::leaf(object));
                    let step = session
                        .record("shift", &[self.step(below)], |session| reader.describe(session, footing, part, None));
                    let (level, rung) = (next.entry(footing.place).or_default(), Rung { part, below, step });
                    match level.iter().find(|&&top| self.nodes[top].footing.state == state) {
                        Some(&top) => self.nodes[top].rungs.push(rung),
                        None => {
                            session.eval.meter.item();
                            level.push(self.add_node(footing, rung));
                        }
                    }
                }
            }
        }
        Ok(next.into_values().collect())
    }

    fn reduce_level(&mut self, session: &mut Session, reader: &Reader, level: &Level) -> Result<Reducing, Stop> {
        let place = self.footing(level[0]).place;
        let mut work = Reducing {
            place,
            tops: SmallVec::new(),
            sightings: Sightings::new(),
            pending: Vec::new(),
            known: FxHashSet::default(),
        };
        level.iter().for_each(|&top| self.open(session, reader, &mut work, top));
        while let Some((top, rung)) = work.pending.pop() {
            for index in 0..work.tops[top].1.reductions.len() {
                let rule = work.tops[top].1.reductions[index];
                match rung {
                    Some(rung) => self.reduce_through(session, reader, &mut work, rule, rung)?,
                    None => self.blocked.push(Blocked { rule, parts: Parts::new(), step: self.step(work.tops[top].0) }),
                }
            }
        }
        Ok(work)
    }

    fn open(&self, session: &mut Session, reader: &Reader, work: &mut Reducing, top: StackId) {
        let moves = reader.moves(session, self.footing(top), &mut work.sightings);
        if moves.shifts.is_empty() && moves.reductions.is_empty() {
            reader.note_dead_end(session, self.footing(top));
        }
        match self.rungs(top) {
            [] => work.pending.push((work.tops.len(), None)),
            rungs => work.pending.extend(rungs.iter().map(|&rung| (work.tops.len(), Some(rung)))),
        }
        work.tops.push((top, moves));
    }

    /// Reduces along every path that begins with `first`. No rule is empty, so the rest of a path lies
    /// in finished levels.
    fn reduce_through(
        &mut self,
        session: &mut Session,
        reader: &Reader,
        work: &mut Reducing,
        rule: RuleId,
        first: Rung,
    ) -> Result<(), Stop> {
        let len = session.grammar.rules[rule].elements.len();
        let mut path: SmallVec<[Rung; 4]> = smallvec![first; len];
        let mut branches: SmallVec<[(usize, Rung); 8]> = smallvec![(len - 1, first)];
        while let Some((index, rung)) = branches.pop() {
            session.eval.meter.tick()?;
            path[index] = rung;
            if !reader.is_linked(session, rule, index, self.footing(rung.below), rung.part) {
                continue;
            }
            if index == 0 {
                self.reduce_path(session, reader, work, rule, &path)?;
            } else if self.rungs(rung.below).is_empty() {
                session.eval.meter.hold(1);
                self.blocked.push(Blocked {
                    rule,
                    parts: path[index..].iter().map(|rung| rung.part).collect(),
                    step: first.step,
                });
            } else {
                branches.extend(self.rungs(rung.below).iter().map(|&next| (index - 1, next)));
            }
        }
        Ok(())
    }

    fn reduce_path(
        &mut self,
        session: &mut Session,
        reader: &Reader,
        work: &mut Reducing,
        rule: RuleId,
        path: &[Rung],
    ) -> Result<(), Stop> {
        session.eval.meter.step()?;
        let (below, mut parts): (StackId, Parts) = (path[0].below, path.iter().map(|rung| rung.part).collect());
        let Some((applied, state)) = reader.reduce(session, rule, &mut parts, self.footing(below))? else {
            return Ok(());
        };
        let (footing, part) = (Footing { state, place: work.place }, Part::group(applied.node));
        if !work.known.insert((part, below)) {
            return Ok(());
        }
        let from: SmallVec<[StepNumber; 4]> = path.iter().map(|rung| rung.step).collect();
        let rung = Rung {
            part,
            below,
            step: session.record("reduce", &from, |session| reader.describe(session, footing, part, Some(rule))),
        };
        match work.tops.iter().position(|(top, _)| self.footing(*top).state == state) {
            Some(top) => {
                session.eval.meter.hold(1);
                self.nodes[work.tops[top].0].rungs.push(rung);
                work.pending.push((top, Some(rung)));
            }
            None => {
                session.eval.meter.item();
                let top = self.add_node(footing, rung);
                self.open(session, reader, work, top);
            }
        }
        Ok(())
    }
}
