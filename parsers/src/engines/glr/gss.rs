//! Tomita's graph-structured stack (GSS), for pictures.
//!
//! All the stacks of a nondeterministic LR parser are kept as one graph. A node is a configuration, and an edge is the
//! symbol between it and a node below. The parser works in iterations: it makes every reduction that it can, and then
//! shifts one more object on every stack.
//!
//! In a string, all stacks have then read the same prefix. In a picture they may have read different objects, so there
//! is a *level* of stack tops for each cursor, and only tops of the same level can merge.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::{SmallVec, smallvec};
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::SymbolId;

use super::reader::{Configuration, Cursor, LookaheadCache, PossibleMoves, Shift, TableReader};
use crate::engines::NO_STEP;
use crate::forest::{NodeId, Part, Partial, Route};
use crate::rules::Guarantees;
use crate::session::Session;
use crate::trace::StepNumber;

index_vec::define_index_type! {
    /// A node of the graph-structured stack. Nodes are numbered in the order in which they were made.
    pub(crate) struct GssNodeId = u32;
}

/// A symbol on a stack, and the node that lies under it.
#[derive(Clone, Copy)]
pub(crate) struct GssEdge {
    pub part: Part,
    pub below: GssNodeId,
    /// The step of the trace that pushed the symbol.
    pub step: StepNumber,
}

struct GssNode {
    configuration: Configuration,
    /// There is one for each stack that has merged here. The bottom of a stack has none.
    edges: SmallVec<[GssEdge; 1]>,
    /// For a bottom, the step of the trace that started its parser.
    start_step: StepNumber,
}

/// The stack tops that have the same cursor. Each has a different state.
pub(crate) type Level = SmallVec<[GssNodeId; 2]>;

/// The levels of the next iteration, in the order in which they were reached.
type LevelsByCursor = IndexMap<Cursor, Level, FxBuildHasher>;

/// A reduction that would pop the bottom of its stack. Only `rendezvous` has these, since its parsers start in the
/// middle of a rule, and must wait for the opposite parser to find the rest.
pub(crate) struct WaitingReduction {
    pub rule: CoreRuleId,
    /// The number of the rule's elements that lie above the bottom.
    pub found_count: usize,
    /// The partial item that holds those elements, if there are any.
    pub partial: Option<Partial>,
    pub bottom: GssNodeId,
    /// The step of the trace that made the top of the stack.
    pub step: StepNumber,
}

/// The graph of all the stacks.
#[derive(Default)]
pub(crate) struct Gss {
    nodes: IndexVec<GssNodeId, GssNode>,
    pub waiting: Vec<WaitingReduction>,
    /// The edges out of the accepting state at the end of the input. Their parts are the candidates for roots.
    pub accepted: Vec<GssEdge>,
    /// The nodes of parsers that have been given up. A stack that goes on may have merged with one of theirs, so they
    /// stay in the graph, but no reduction pops down to them.
    pub failed: FixedBitSet,
}

impl Gss {
    /// Starts a stack.
    pub fn add_bottom(&mut self, configuration: Configuration, start_step: StepNumber) -> GssNodeId {
        self.nodes.push(GssNode { configuration, edges: SmallVec::new(), start_step })
    }

    /// Pushes a new top onto the node below `edge`.
    pub fn add_node(&mut self, configuration: Configuration, edge: GssEdge) -> GssNodeId {
        self.nodes.push(GssNode { configuration, edges: smallvec![edge], start_step: NO_STEP })
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn configuration(&self, node: GssNodeId) -> Configuration {
        self.nodes[node].configuration
    }

    /// The edges that lead down from a node.
    pub fn edges(&self, node: GssNodeId) -> &[GssEdge] {
        &self.nodes[node].edges
    }

    /// The step of the trace that first made a node.
    pub fn step(&self, node: GssNodeId) -> StepNumber {
        match self.nodes[node].edges.first() {
            Some(edge) => edge.step,
            None => self.nodes[node].start_step,
        }
    }

    /// Runs one iteration: at each level every reduction, and then every shift. Gives the levels one object further on.
    pub fn advance(
        &mut self,
        session: &mut Session,
        reader: &TableReader,
        levels: &[Level],
    ) -> Result<Vec<Level>, Stop> {
        let mut next_levels = LevelsByCursor::default();
        for level in levels {
            for top in LevelReducer::reduce_all(self, session, reader, level)? {
                if top.moves.accepts {
                    self.accepted.extend(&self.nodes[top.node].edges);
                }
                for shift in top.moves.shifts {
                    self.shift(session, reader, top.node, shift, &mut next_levels)?;
                }
            }
        }
        Ok(next_levels.into_values().collect())
    }

    /// Pushes an object onto `below`. The stack merges with any other that has reached the same configuration.
    #[inline]
    fn shift(
        &mut self,
        session: &mut Session,
        reader: &TableReader,
        below: GssNodeId,
        shift: Shift,
        next_levels: &mut LevelsByCursor,
    ) -> Result<(), Stop> {
        session.meter().step()?;
        let cursor: Cursor = self.configuration(below).cursor.after(session, shift.object);
        let configuration = Configuration { state: shift.state, cursor };
        let part = Part::leaf(shift.object);
        let step =
            session.record("shift", &[self.step(below)], |session| reader.describe(session, configuration, part, None));
        let edge = GssEdge { part, below, step };
        let level: &mut Level = next_levels.entry(cursor).or_default();
        match level.iter().find(|&&top| self.configuration(top).state == shift.state) {
            Some(&top) => self.nodes[top].edges.push(edge),
            None => {
                session.meter().item();
                level.push(self.add_node(configuration, edge));
            }
        }
        Ok(())
    }
}

/// A top of a level, with all that it can do.
struct StackTop {
    node: GssNodeId,
    moves: PossibleMoves,
}

type StackTops = SmallVec<[StackTop; 2]>;

/// An edge out of a top, along which the top's reductions have still to be made.
struct PendingEdge {
    /// The index of the top in [`LevelReducer::tops`].
    top_index: usize,
    /// A top that is also a bottom has no edge, but its reductions must still be made to wait.
    edge: Option<GssEdge>,
}

/// A node of the forest, with the node of the stack that lies under it.
#[derive(PartialEq, Eq, Hash)]
struct NodeOnStack {
    node: NodeId,
    below: GssNodeId,
}

/// A path down the graph along which a rule is being reduced.
struct ReductionPath {
    /// The edge to pop next.
    edge: GssEdge,
    /// The number of the rule's elements that lie under that edge.
    read_before: usize,
    /// The partial item that holds the elements above that edge, if there are any.
    popped: Option<Partial>,
}

/// Makes all the reductions of one level. Each can add a top or an edge, which can allow more.
struct LevelReducer<'r> {
    gss: &'r mut Gss,
    reader: &'r TableReader<'r>,
    cursor: Cursor,
    tops: StackTops,
    lookaheads: LookaheadCache,
    pending: Vec<PendingEdge>,
    /// The edges that reductions have added. Another derivation of the same node is packed, and adds no second edge.
    pushed: FxHashSet<NodeOnStack>,
    /// The intermediate nodes that have been popped. Paths that meet in one go on as one, which keeps the reductions of
    /// a long rule from being exponential.
    popped: FxHashSet<NodeOnStack>,
}

impl LevelReducer<'_> {
    /// Reduces until nothing changes, and gives the level's tops, both old and new.
    fn reduce_all(
        gss: &mut Gss,
        session: &mut Session,
        reader: &TableReader,
        level: &Level,
    ) -> Result<StackTops, Stop> {
        let cursor: Cursor = gss.configuration(level[0]).cursor;
        let mut reducer = LevelReducer {
            gss,
            reader,
            cursor,
            tops: SmallVec::new(),
            lookaheads: LookaheadCache::default(),
            pending: Vec::new(),
            pushed: FxHashSet::default(),
            popped: FxHashSet::default(),
        };
        for &node in level {
            reducer.add_top(session, node);
        }
        while let Some(PendingEdge { top_index, edge }) = reducer.pending.pop() {
            for index in 0..reducer.tops[top_index].moves.reductions.len() {
                let rule: CoreRuleId = reducer.tops[top_index].moves.reductions[index];
                match edge {
                    Some(edge) => reducer.reduce_along(session, rule, edge)?,
                    None => reducer.wait_at_bottom(rule, reducer.tops[top_index].node),
                }
            }
        }
        Ok(reducer.tops)
    }

    /// Looks up the moves of a top, and schedules its reductions along each of its edges.
    fn add_top(&mut self, session: &mut Session, node: GssNodeId) {
        let configuration: Configuration = self.gss.configuration(node);
        let mut moves: PossibleMoves = self.reader.moves(session, configuration, &mut self.lookaheads);
        if moves.shifts.is_empty() && moves.reductions.is_empty() {
            self.reader.note_dead_end(session, configuration);
            if self.reader.reduces_by_default {
                moves.reductions.extend(self.reader.complete_rules(session, configuration.state));
            }
        }
        let top_index: usize = self.tops.len();
        let edges: &[GssEdge] = self.gss.edges(node);
        if edges.is_empty() {
            self.pending.push(PendingEdge { top_index, edge: None });
        }
        for &edge in edges {
            self.pending.push(PendingEdge { top_index, edge: Some(edge) });
        }
        self.tops.push(StackTop { node, moves });
    }

    /// Lets a reduction wait that has none of its elements on this stack.
    fn wait_at_bottom(&mut self, rule: CoreRuleId, bottom: GssNodeId) {
        let step: StepNumber = self.gss.step(bottom);
        self.gss.waiting.push(WaitingReduction { rule, found_count: 0, partial: None, bottom, step });
    }

    /// Reduces a rule along every path that begins with `top_edge`, depth first.
    ///
    /// No rule is empty, so the rest of each path lies in earlier levels, which get no further edges.
    fn reduce_along(&mut self, session: &mut Session, rule: CoreRuleId, top_edge: GssEdge) -> Result<(), Stop> {
        let element_count: usize = session.grammar.rules[rule].elements.len();
        // The steps that pushed the symbols on the current path, in reading order.
        let mut premises: SmallVec<[StepNumber; 4]> = smallvec![NO_STEP; element_count];
        let mut paths: SmallVec<[ReductionPath; 8]> =
            smallvec![ReductionPath { edge: top_edge, read_before: element_count - 1, popped: None }];
        while let Some(path) = paths.pop() {
            session.meter().tick()?;
            premises[path.read_before] = path.edge.step;
            let Some(partial) = self.pop_element(session, rule, element_count, &path)? else { continue };
            let below: GssNodeId = path.edge.below;
            if path.read_before == 0 {
                session.meter().step()?;
                if let Some(applied) = session.rules.apply(rule, partial, self.guarantees_above(below))? {
                    self.push_nonterminal(session, rule, applied.node, below, &premises);
                }
            } else if self.gss.edges(below).is_empty() {
                session.meter().hold(1);
                self.gss.waiting.push(WaitingReduction {
                    rule,
                    found_count: element_count - path.read_before,
                    partial: Some(partial),
                    bottom: below,
                    step: top_edge.step,
                });
            } else {
                for &edge in self.gss.edges(below) {
                    paths.push(ReductionPath { edge, read_before: path.read_before - 1, popped: Some(partial) });
                }
            }
        }
        Ok(())
    }

    /// Joins the next element of a path to those already popped. Gives nothing if the path ends here, because the
    /// element does not fit or because another path has come the same way.
    #[inline]
    fn pop_element(
        &mut self,
        session: &mut Session,
        rule: CoreRuleId,
        element_count: usize,
        path: &ReductionPath,
    ) -> Result<Option<Partial>, Stop> {
        let GssEdge { part, below, .. } = path.edge;
        if self.gss.failed.contains(below.index())
            || !self.reader.is_linked(session, rule, path.read_before, self.gss.configuration(below), part)
        {
            return Ok(None);
        }
        let element: usize = self.reader.element_index(path.read_before, element_count);
        let mut partial: Partial = session.rules.begin(rule, element, part);
        if let Some(popped) = path.popped {
            let top_element: usize = self.reader.element_index(element_count - 1, element_count);
            let route = Route::FromElement(top_element as u32);
            match session.rules.join(rule, route, [partial, popped], self.guarantees_above(below))? {
                Some(joined) => partial = joined.partial,
                None => return Ok(None),
            }
        }
        if let Partial::Packed(node) = partial {
            let is_new: bool = self.popped.insert(NodeOnStack { node, below });
            if !is_new {
                return Ok(None);
            }
        }
        Ok(Some(partial))
    }

    /// What is known of the symbols on a path down to `below`: they are a chain, read after the objects of that node.
    #[inline]
    fn guarantees_above(&self, below: GssNodeId) -> Guarantees {
        Guarantees { context: self.gss.configuration(below).cursor.read, ..Guarantees::CHAINED }
    }

    /// Pushes the node that a rule has made onto the stack node under its handle, with the state that *goto* gives.
    fn push_nonterminal(
        &mut self,
        session: &mut Session,
        rule: CoreRuleId,
        node: NodeId,
        below: GssNodeId,
        premises: &[StepNumber],
    ) {
        let symbol: SymbolId = session.grammar.rules[rule].symbol;
        let Some(state) = self.reader.table.goto(self.gss.configuration(below).state, symbol) else { return };
        let is_new: bool = self.pushed.insert(NodeOnStack { node, below });
        if !is_new {
            return;
        }
        let configuration = Configuration { state, cursor: self.cursor };
        let part = Part::group(node);
        let step = session
            .record("reduce", premises, |session| self.reader.describe(session, configuration, part, Some(rule)));
        let edge = GssEdge { part, below, step };
        match self.tops.iter().position(|top| self.gss.configuration(top.node).state == state) {
            Some(top_index) => {
                session.meter().hold(1);
                self.gss.nodes[self.tops[top_index].node].edges.push(edge);
                self.pending.push(PendingEdge { top_index, edge: Some(edge) });
            }
            None => {
                session.meter().item();
                let top: GssNodeId = self.gss.add_node(configuration, edge);
                self.add_top(session, top);
            }
        }
    }
}
