//! Tomita's graph-structured stack, for pictures: stacks merge only if they have read the same objects
//! and stand at the same one.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::{SmallVec, smallvec};
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;

use super::reader::{Configuration, LookaheadCache, Moves, Place, Reader};
use crate::forest::{NodeId, Part, Partial, Route};
use crate::rules::Guarantees;
use crate::session::Session;
use crate::trace::StepNumber;

index_vec::define_index_type! { pub(crate) struct GssNodeId = u32; }

/// An edge of the graph: a symbol on a stack, and the node that lies under it.
#[derive(Clone, Copy)]
pub(crate) struct GssEdge {
    pub part: Part,
    pub below: GssNodeId,
    pub step: StepNumber,
}

struct GssNode {
    configuration: Configuration,
    /// The bottom of a stack has no edges.
    edges: SmallVec<[GssEdge; 1]>,
    /// For a bottom, the step that started its parser.
    step: StepNumber,
}

/// The stack tops at one place.
pub(crate) type Level = SmallVec<[GssNodeId; 2]>;

/// A reduction that reaches through the bottom of its stack, and so waits for the opposite parser.
pub(crate) struct WaitingReduction {
    pub rule: CoreRuleId,
    /// The number of elements above the bottom, and the partial item that holds them.
    pub found: usize,
    pub partial: Option<Partial>,
    pub bottom: GssNodeId,
    pub step: StepNumber,
}

#[derive(Default)]
pub(crate) struct Gss {
    nodes: index_vec::IndexVec<GssNodeId, GssNode>,
    pub waiting: Vec<WaitingReduction>,
    /// The edges onto the accepting state at the end of the input.
    pub accepted: Vec<GssEdge>,
    /// The nodes of stacks that have been given up. One may have merged with a stack that goes on, but nothing is reduced onto it.
    pub failed: FixedBitSet,
}

/// A level while its reductions are made.
struct Reducing {
    place: Place,
    tops: SmallVec<[(GssNodeId, Moves); 2]>,
    lookaheads: LookaheadCache,
    /// The edges that have not been reduced through yet, each with its top's index.
    pending: Vec<(usize, Option<GssEdge>)>,
    known: FxHashSet<(Part, GssNodeId)>,
    /// The intermediate nodes that have been popped down to a stack node. Paths that meet there go on as one.
    popped: FxHashSet<(NodeId, GssNodeId)>,
}

impl Gss {
    pub fn add_bottom(&mut self, configuration: Configuration, step: StepNumber) -> GssNodeId {
        self.nodes.push(GssNode { configuration, edges: SmallVec::new(), step })
    }

    pub fn add_node(&mut self, configuration: Configuration, edge: GssEdge) -> GssNodeId {
        self.nodes.push(GssNode { configuration, edges: smallvec![edge], step: 0 })
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn configuration(&self, node: GssNodeId) -> Configuration {
        self.nodes[node].configuration
    }

    pub fn edges(&self, node: GssNodeId) -> &[GssEdge] {
        &self.nodes[node].edges
    }

    /// The step that first made a node.
    pub fn step(&self, node: GssNodeId) -> StepNumber {
        self.nodes[node].edges.first().map_or(self.nodes[node].step, |edge| edge.step)
    }

    /// Makes every reduction at each level, then every shift. Gives the levels one object further on.
    pub fn advance(&mut self, session: &mut Session, reader: &Reader, levels: &[Level]) -> Result<Vec<Level>, Stop> {
        let mut next: IndexMap<Place, Level, FxBuildHasher> = IndexMap::default();
        for level in levels {
            let Reducing { place, tops, .. } = self.reduce_level(session, reader, level)?;
            for (below, moves) in tops {
                if moves.accepts {
                    self.accepted.extend(&self.nodes[below].edges);
                }
                for (object, state) in moves.shifts {
                    session.meter().step()?;
                    let (configuration, part) =
                        (Configuration { state, place: place.after(session, object) }, Part::leaf(object));
                    let step = session.record("shift", &[self.step(below)], |session| {
                        reader.describe(session, configuration, part, None)
                    });
                    let (level, edge) = (next.entry(configuration.place).or_default(), GssEdge { part, below, step });
                    match level.iter().find(|&&top| self.nodes[top].configuration.state == state) {
                        Some(&top) => self.nodes[top].edges.push(edge),
                        None => {
                            session.meter().item();
                            level.push(self.add_node(configuration, edge));
                        }
                    }
                }
            }
        }
        Ok(next.into_values().collect())
    }

    fn reduce_level(&mut self, session: &mut Session, reader: &Reader, level: &Level) -> Result<Reducing, Stop> {
        let place = self.configuration(level[0]).place;
        let mut work = Reducing {
            place,
            tops: SmallVec::new(),
            lookaheads: LookaheadCache::new(),
            pending: Vec::new(),
            known: FxHashSet::default(),
            popped: FxHashSet::default(),
        };
        level.iter().for_each(|&top| self.open(session, reader, &mut work, top));
        while let Some((top, edge)) = work.pending.pop() {
            for index in 0..work.tops[top].1.reductions.len() {
                let rule = work.tops[top].1.reductions[index];
                match edge {
                    Some(edge) => self.reduce_through(session, reader, &mut work, rule, edge)?,
                    None => self.waiting.push(WaitingReduction {
                        rule,
                        found: 0,
                        partial: None,
                        bottom: work.tops[top].0,
                        step: self.step(work.tops[top].0),
                    }),
                }
            }
        }
        Ok(work)
    }

    fn open(&self, session: &mut Session, reader: &Reader, work: &mut Reducing, top: GssNodeId) {
        let mut moves = reader.moves(session, self.configuration(top), &mut work.lookaheads);
        if moves.shifts.is_empty() && moves.reductions.is_empty() {
            reader.note_dead_end(session, self.configuration(top));
            moves.reductions.extend(reader.default_reductions(session, self.configuration(top).state));
        }
        match self.edges(top) {
            [] => work.pending.push((work.tops.len(), None)),
            edges => work.pending.extend(edges.iter().map(|&edge| (work.tops.len(), Some(edge)))),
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
        rule: CoreRuleId,
        first: GssEdge,
    ) -> Result<(), Stop> {
        let len = session.grammar.rules[rule].elements.len();
        let route = Route::FromElement(reader.element(len - 1, len) as u32);
        let mut steps: SmallVec<[StepNumber; 4]> = smallvec![0; len];
        // Each branch is an edge, its index in reading order, and the elements above it.
        let mut branches: SmallVec<[(usize, GssEdge, Option<Partial>); 8]> = smallvec![(len - 1, first, None)];
        while let Some((index, edge, above)) = branches.pop() {
            session.meter().tick()?;
            steps[index] = edge.step;
            let below = self.configuration(edge.below);
            if self.failed.contains(edge.below.index()) || !reader.is_linked(session, rule, index, below, edge.part) {
                continue;
            }
            let known = Guarantees { context: below.place.read, ..Guarantees::CHAINED };
            let mut partial = session.rules.begin(rule, reader.element(index, len), edge.part);
            if let Some(above) = above {
                let Some(joined) = session.rules.join(rule, route, [partial, above], known)? else { continue };
                partial = joined.partial;
            }
            if matches!(partial, Partial::Packed(node) if !work.popped.insert((node, edge.below))) {
                continue;
            }
            if index == 0 {
                session.meter().step()?;
                if let Some(applied) = session.rules.apply(rule, partial, known)? {
                    self.push_reduced(session, reader, work, (rule, applied.node, edge.below), &steps);
                }
            } else if self.edges(edge.below).is_empty() {
                session.meter().hold(1);
                self.waiting.push(WaitingReduction {
                    rule,
                    found: len - index,
                    partial: Some(partial),
                    bottom: edge.below,
                    step: first.step,
                });
            } else {
                branches.extend(self.edges(edge.below).iter().map(|&next| (index - 1, next, Some(partial))));
            }
        }
        Ok(())
    }

    /// Pushes the node that a rule has made onto the stack node under its handle.
    fn push_reduced(
        &mut self,
        session: &mut Session,
        reader: &Reader,
        work: &mut Reducing,
        (rule, node, below): (CoreRuleId, NodeId, GssNodeId),
        from: &[StepNumber],
    ) {
        let (part, goto) =
            (Part::group(node), reader.table.goto(self.configuration(below).state, session.grammar.rules[rule].symbol));
        let Some(state) = goto.filter(|_| work.known.insert((part, below))) else { return };
        let configuration = Configuration { state, place: work.place };
        let step = session.record("reduce", from, |session| reader.describe(session, configuration, part, Some(rule)));
        let edge = GssEdge { part, below, step };
        match work.tops.iter().position(|(top, _)| self.configuration(*top).state == state) {
            Some(top) => {
                session.meter().hold(1);
                self.nodes[work.tops[top].0].edges.push(edge);
                work.pending.push((top, Some(edge)));
            }
            None => {
                session.meter().item();
                let top = self.add_node(configuration, edge);
                self.open(session, reader, work, top);
            }
        }
    }
}
