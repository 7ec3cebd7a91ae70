//! Joins partial items and applies rules, and files what holds in the forest.
//!
//! A rule with many elements is *binarised*: its partial items are intermediate nodes of the forest, each made of two smaller
//! ones. That keeps the forest cubic in the picture, as in the shared packed parse forests of Scott and Johnstone.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use vgram_analysis::Stop;
use vgram_analysis::core::{CoreRuleId, Reason};
use vgram_analysis::lr::Direction;
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;
use vgram_queries::features::Cell;
use vgram_queries::values::{Extent, Footprint, Value};

use super::checker::{Checker, CostTerms, Links};
use super::edge_use;
use super::pruning::{self, ChainEnds};
use super::residue::{self, Residue};
use crate::clues::{Clues, Fault};
use crate::forest::{Context, DerivationKey, Forest, Identity, Label, NodeId, Pairing, Part, Partial, Parts, Route};
use crate::payers;

// These tell what the forest takes, in the items that the budget counts.
const ITEMS_PER_NODE: usize = 1;
const ITEMS_PER_DERIVATION: usize = 1;
const CELLS_PER_ITEM: usize = 3;
const CHILDREN_PER_ITEM: usize = 8;

/// What an engine already knows of the children that it proposes, and need not be tested again.
#[derive(Clone, Copy)]
pub(crate) struct Guarantees {
    /// Whether the links hold, and no two children share an object.
    pub is_chained: bool,
    /// The objects that were read before the first child.
    pub context: Cover,
}

impl Guarantees {
    pub const NONE: Guarantees = Guarantees { is_chained: false, context: Cover::EMPTY };
    pub const CHAINED: Guarantees = Guarantees { is_chained: true, ..Guarantees::NONE };
}

#[derive(Clone, Copy)]
pub(crate) struct Applied {
    pub node: NodeId,
    pub is_new: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Joined {
    pub partial: Partial,
    /// This is false if the forest already had the partial item. An item of a short rule is not in the forest, so it is
    /// new.
    pub is_new: bool,
}

/// What a rule gives its node, once it is known to hold.
struct Evaluation {
    used_edges: Cover,
    /// There is none unless the grammar reads the boxes of groups.
    extent: Option<Extent>,
    costs: CostTerms,
}

/// One of the intermediate nodes that share a shape and a cover.
struct Rival {
    node: NodeId,
    /// The costs that its first derivation settled.
    settled_costs: CostTerms,
}

/// A rule, with children for all its elements.
pub(super) struct Application {
    pub rule: CoreRuleId,
    pub children: Parts,
}

pub(crate) struct Applier<'a> {
    pub checker: Checker<'a>,
    pub forest: Forest,
    pub clues: Clues,
    /// Whether to drop groups that nothing around them can take.
    prunes: bool,
    chain_ends: ChainEnds,
    /// The intermediate nodes that a second item of the same shape and cover has met. Until then no residue is needed,
    /// so an unambiguous parse computes none.
    contested: FxHashSet<NodeId>,
    /// For each contested node, its rivals by their residues.
    rivals: FxHashMap<(NodeId, Residue), Rival>,
}

impl<'a> Applier<'a> {
    pub fn new(checker: Checker<'a>, prunes: bool) -> Applier<'a> {
        Applier {
            checker,
            forest: Forest::default(),
            clues: Clues::default(),
            prunes,
            chain_ends: ChainEnds::default(),
            contested: FxHashSet::default(),
            rivals: FxHashMap::default(),
        }
    }

    /// Marks the objects with which a chain that is read in this direction can begin.
    pub fn possible_firsts(&mut self, direction: Direction) -> &[bool] {
        self.chain_ends.possible_firsts(&mut self.checker, direction)
    }

    /// Makes the partial item that holds one element of a rule.
    #[inline]
    pub fn begin(&self, rule: CoreRuleId, element: usize, part: Part) -> Partial {
        if self.checker.plan.rules[rule].is_binarised {
            return Partial::Single { element: element as u32, part };
        }
        Partial::flat(element, part)
    }

    /// Gives the parts of a partial item, or of the first way to fill it if it packs several.
    #[inline]
    pub fn parts(&self, rule: CoreRuleId, partial: Partial) -> Parts {
        self.forest.parts(partial, self.checker.grammar.rules[rule].elements.len())
    }

    /// Tells whether a partly filled rule can still apply, judged by the constraints that the element `newest`
    /// completes.
    pub fn admits(&mut self, rule: CoreRuleId, children: &[Part], newest: usize) -> bool {
        if let Err(fault) = self.checker.admit(&self.forest, rule, children, newest) {
            self.note_blocked(rule, children, fault);
            return false;
        }
        // The nodes of a long rule's binary form would be pruned, so its partial items are too.
        let Applier { checker, forest, chain_ends, .. } = self;
        !(self.prunes && checker.plan.rules[rule].is_binarised)
            || pruning::may_be_viable(checker, chain_ends, forest, rule, newest, children[newest])
    }

    /// Joins two partial items of a rule, which hold different elements. The engine must have seen to it that the
    /// expanders between their objects hold. Gives nothing if it turns out that the rule cannot apply to them.
    #[inline]
    pub fn join(
        &mut self,
        rule: CoreRuleId,
        route: Route,
        pieces: [Partial; 2],
        known: Guarantees,
    ) -> Result<Option<Joined>, Stop> {
        let [Partial::Flat(one), Partial::Flat(other)] = pieces else { return self.pack(rule, route, pieces, known) };
        // No part is greater than the missing one.
        let parts = std::array::from_fn(|element| one[element].min(other[element]));
        Ok(Some(Joined { partial: Partial::Flat(parts), is_new: true }))
    }

    /// Applies a rule to a partial item that holds all its elements.
    pub fn apply(&mut self, rule: CoreRuleId, whole: Partial, known: Guarantees) -> Result<Option<Applied>, Stop> {
        let packed: Option<NodeId> = if let Partial::Packed(node) = whole { Some(node) } else { None };
        self.apply_in(rule, &self.parts(rule, whole), packed, known, self.context(known))
    }

    /// `packed` is the intermediate node that holds the parts, if one does.
    #[inline]
    pub(super) fn apply_in(
        &mut self,
        rule: CoreRuleId,
        parts: &[Part],
        packed: Option<NodeId>,
        known: Guarantees,
        context: Context,
    ) -> Result<Option<Applied>, Stop> {
        self.checker.eval.store.meter.tick()?;
        self.charge(rule);
        let packed: Option<Part> = packed.map(Part::group);
        let children: &[Part] = if packed.is_some() { packed.as_slice() } else { parts };
        let label = Label::symbol(self.checker.grammar.rules[rule].symbol);
        if let Some(node) = self.forest.find_derivation(DerivationKey { label, rule, children, context }) {
            return Ok(Some(Applied { node, is_new: false }));
        }
        let Some(cover) = self.cover(children, known) else { return Ok(None) };
        let Some(Evaluation { used_edges, extent, costs }) = self.evaluate(rule, parts, cover, known) else {
            return Ok(None);
        };

        let identity = Identity { label, cover, cells: &self.checker.frozen, used_edges, context };
        let existing: Option<NodeId> = self.forest.find_node(identity);
        let node: NodeId = existing.unwrap_or_else(|| self.forest.add_node(identity, extent));
        let derivation = self.forest.add_derivation(node, rule, children, &costs);
        self.forest.index_derivation(derivation);
        let meter = &mut self.checker.eval.store.meter;
        meter.hold(ITEMS_PER_DERIVATION);
        if existing.is_none() {
            self.forest.index_node(node);
            meter.hold(ITEMS_PER_NODE + self.checker.frozen.len() / CELLS_PER_ITEM);
        }
        Ok(Some(Applied { node, is_new: existing.is_none() }))
    }

    /// Applies a rule of any length to a chain, for an engine that will find no other way to the same node. `read` holds the
    /// objects that were read before the first child.
    pub fn apply_unique(&mut self, rule: CoreRuleId, children: &[Part], read: Cover) -> Result<Option<NodeId>, Stop> {
        self.apply_once(rule, children, Guarantees { is_chained: true, context: read })
    }

    /// Applies a rule of any length, and makes a node that no other application shares.
    #[inline]
    pub fn apply_once(
        &mut self,
        rule: CoreRuleId,
        children: &[Part],
        known: Guarantees,
    ) -> Result<Option<NodeId>, Stop> {
        self.checker.eval.store.meter.tick()?;
        self.charge(rule);
        let Some(cover) = self.cover(children, known) else { return Ok(None) };
        let Some(Evaluation { used_edges, extent, costs }) = self.evaluate(rule, children, cover, known) else {
            return Ok(None);
        };
        let label = Label::symbol(self.checker.grammar.rules[rule].symbol);
        let identity = Identity { label, cover, cells: &self.checker.frozen, used_edges, context: self.context(known) };
        let node = self.forest.add_node(identity, extent);
        self.forest.add_derivation(node, rule, children, &costs);
        let extra_items = children.len() / CHILDREN_PER_ITEM + self.checker.frozen.len() / CELLS_PER_ITEM;
        self.checker.eval.store.meter.hold(ITEMS_PER_NODE + ITEMS_PER_DERIVATION + extra_items);
        Ok(Some(node))
    }

    /// Does what [`Applier::apply_unique`] would for a rule that only concatenates its children, given their two ends.
    #[inline]
    pub fn concatenate(&mut self, rule: CoreRuleId, children: &[Part], cover: Cover, ends: [ObjectId; 2]) -> NodeId {
        let cells = [Cell::Atom(Value::object(ends[0])), Cell::Atom(Value::object(ends[1]))];
        self.add_concatenation(rule, children, cover, &cells)
    }

    /// The same for children whose objects are numbered in their order. The ends would be a third of the node's memory,
    /// so they are left to its cover.
    #[inline(always)]
    pub fn concatenate_run(&mut self, rule: CoreRuleId, children: &[Part], Range { start, end }: Range<u32>) -> NodeId {
        self.add_concatenation(rule, children, Cover::Run { start, end }, &[])
    }

    #[inline(always)]
    fn add_concatenation(&mut self, rule: CoreRuleId, children: &[Part], cover: Cover, cells: &[Cell]) -> NodeId {
        self.charge(rule);
        let label = Label::symbol(self.checker.grammar.rules[rule].symbol);
        let identity = Identity { label, cover, cells, used_edges: Cover::EMPTY, context: Context::Any };
        let node = self.forest.add_node(identity, None);
        self.forest.add_derivation(node, rule, children, &[]);
        self.checker.eval.store.meter.hold(ITEMS_PER_NODE + ITEMS_PER_DERIVATION);
        node
    }

    /// Charges the work from now on to a rule.
    #[inline]
    pub fn charge(&mut self, rule: CoreRuleId) {
        self.checker.eval.store.meter.charge(payers::of_rule(self.checker.grammar, rule));
    }

    /// From now on, nothing that has been made so far is found again.
    pub fn forget(&mut self) {
        self.forest.clear_indexes();
        self.contested = FxHashSet::default();
        self.rivals = FxHashMap::default();
    }

    /// Hands over the forest, and begins a new one in which no group is pruned.
    pub fn restart(&mut self) -> Forest {
        self.forget();
        self.prunes = false;
        self.checker.succession = None;
        self.clues = Clues::default();
        std::mem::take(&mut self.forest)
    }

    fn note_blocked(&mut self, rule: CoreRuleId, children: &[Part], fault: Fault) {
        let tests = &self.checker.plan.rules[rule].tests;
        if !matches!(fault, Fault::Test(index) if matches!(tests[index].reason, Some(Reason::Unfinished))) {
            self.clues.note_blocked(rule, children, fault);
        }
    }

    /// Makes these applications, and gives their nodes. Those are shared with no other call, since another may have other
    /// trees for the same objects.
    pub(super) fn apply_apart(&mut self, applications: &[Application]) -> Result<SmallVec<[NodeId; 1]>, Stop> {
        let batch = Context::Batch { first_node: NodeId::new(self.forest.node_count()) };
        let mut nodes: SmallVec<[NodeId; 1]> = SmallVec::new();
        for Application { rule, children } in applications {
            if let Some(Applied { node, is_new: true }) =
                self.apply_in(*rule, children, None, Guarantees::NONE, batch)?
            {
                nodes.push(node);
            }
        }
        Ok(nodes)
    }

    fn context(&self, known: Guarantees) -> Context {
        if self.checker.plan.uses_unread { Context::After(known.context) } else { Context::Any }
    }

    /// Gives the objects under the parts, unless two of them share one.
    #[inline]
    fn cover(&mut self, parts: &[Part], known: Guarantees) -> Option<Cover> {
        let stored_before = self.checker.eval.store.covers.parts();
        let mut cover = Cover::EMPTY;
        for &part in parts {
            let added = self.checker.cover_of(&self.forest, part);
            let covers = &mut self.checker.eval.store.covers;
            if !known.is_chained && !covers.are_disjoint(cover, added) {
                return None;
            }
            cover = covers.union(cover, added);
        }
        let store = &mut self.checker.eval.store;
        store.meter.hold(store.covers.parts() - stored_before);
        Some(cover)
    }

    /// Gives nothing if the rule does not hold, or if nothing could take its group.
    #[inline]
    fn evaluate(&mut self, rule: CoreRuleId, children: &[Part], cover: Cover, known: Guarantees) -> Option<Evaluation> {
        let evaluation = match self.meet_constraints(rule, children, cover, known) {
            Ok(evaluation) => evaluation,
            Err(fault) => {
                self.note_blocked(rule, children, fault);
                return None;
            }
        };
        let symbol = self.checker.grammar.rules[rule].symbol;
        let is_kept = !self.prunes
            || pruning::is_viable(&mut self.checker, &mut self.chain_ends, symbol, cover, evaluation.used_edges);
        is_kept.then_some(evaluation)
    }

    #[inline]
    fn meet_constraints(
        &mut self,
        rule: CoreRuleId,
        children: &[Part],
        cover: Cover,
        known: Guarantees,
    ) -> Result<Evaluation, Fault> {
        let Applier { checker, forest, .. } = self;
        let extent: Option<Extent> = checker.plan.reads_group_boxes.then(|| checker.extent_around(forest, children));
        let own = Footprint { cover, extent: extent.unwrap_or(Extent::NONE) };
        let links = if known.is_chained { Links::KnownToHold } else { Links::Untested };
        let costs: CostTerms = checker.evaluate(forest, rule, children, links, own)?;
        let used_edges: Cover = edge_use::of_rule(checker, forest, rule, children)?;
        Ok(Evaluation { used_edges, extent, costs })
    }

    /// Joins two partial items of a binarised rule in an intermediate node.
    fn pack(
        &mut self,
        rule: CoreRuleId,
        route: Route,
        pieces: [Partial; 2],
        known: Guarantees,
    ) -> Result<Option<Joined>, Stop> {
        self.checker.eval.store.meter.tick()?;
        self.charge(rule);
        let Pairing { label, children } = self.forest.pair(rule, route, pieces);
        let context = self.context(known);
        let Some(cover) = self.cover(&children, known) else { return Ok(None) };
        let identity = Identity { label, cover, cells: &[], used_edges: Cover::EMPTY, context };
        // Most intermediate nodes have one derivation, which is found through its node and needs no index.
        let Some(first) = self.forest.find_node(identity) else {
            let node = self.forest.add_node(identity, None);
            self.forest.index_node(node);
            self.forest.add_derivation(node, rule, &children, &[]);
            self.checker.eval.store.meter.hold(ITEMS_PER_NODE + ITEMS_PER_DERIVATION);
            return Ok(Some(Joined { partial: Partial::Packed(node), is_new: true }));
        };
        let made_before: Option<NodeId> = if self.forest.first_children(first) == children {
            Some(first)
        } else {
            self.forest.find_derivation(DerivationKey { label, rule, children: &children, context })
        };
        if let Some(node) = made_before {
            return Ok(Some(Joined { partial: Partial::Packed(node), is_new: false }));
        }

        let node_count_before = self.forest.node_count();
        let mut costs = CostTerms::new();
        let Some(node) = self.find_rival(rule, pieces, first, identity, &mut costs) else { return Ok(None) };
        let derivation = self.forest.add_derivation(node, rule, &children, &costs);
        self.forest.index_derivation(derivation);
        let is_new = node.index() == node_count_before;
        self.checker.eval.store.meter.hold(ITEMS_PER_DERIVATION + if is_new { ITEMS_PER_NODE } else { 0 });
        Ok(Some(Joined { partial: Partial::Packed(node), is_new }))
    }

    /// Finds or adds the node for two pieces whose shape and cover `first` already has, unless they break a constraint.
    ///
    /// The whole rule is evaluated on a node's first derivation alone. So another derivation gets as its `costs` the
    /// difference between what it settles and what the first did.
    fn find_rival(
        &mut self,
        rule: CoreRuleId,
        pieces: [Partial; 2],
        first: NodeId,
        identity: Identity,
        costs: &mut CostTerms,
    ) -> Option<NodeId> {
        if self.contested.insert(first) {
            let parts = self.parts(rule, Partial::Packed(first));
            if let Some(settled) = residue::settle(&mut self.checker, &self.forest, rule, &parts, identity.cover) {
                self.checker.eval.store.meter.hold(settled.residue.weight());
                self.rivals.insert((first, settled.residue), Rival { node: first, settled_costs: settled.costs });
            }
        }
        let mut parts = self.parts(rule, pieces[0]);
        self.forest.fill(pieces[1], &mut parts);
        let settled = residue::settle(&mut self.checker, &self.forest, rule, &parts, identity.cover)?;
        let weight: usize = settled.residue.weight();
        match self.rivals.entry((first, settled.residue)) {
            Entry::Occupied(rival) => {
                // Equal residues have settled the same clauses, so the terms pair up.
                for (&term, &first_term) in settled.costs.iter().zip(&rival.get().settled_costs) {
                    if term != first_term {
                        costs.extend([term, -first_term]);
                    }
                }
                Some(rival.get().node)
            }
            Entry::Vacant(vacancy) => {
                self.checker.eval.store.meter.hold(weight);
                let node: NodeId = self.forest.add_node(identity, None);
                vacancy.insert(Rival { node, settled_costs: settled.costs });
                Some(node)
            }
        }
    }
}
