//! Joins partial items and applies rules, and files what holds in the forest.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_analysis::Stop;
use vgram_analysis::core::{CoreRuleId, Reason};
use vgram_analysis::lr::Direction;
use vgram_pictures::ObjectId;

use super::checker::{Checker, CostTerms};
use super::edge_use;
use super::pruning::{self, ChainEnds};
use super::residue::{self, Residue};
use crate::clues::{Clues, Fault};
use crate::cover::Cover;
use crate::forest::{DerivationKey, Forest, Identity, Label, NodeId, Pairing, Part, Partial, Parts, Route};
use crate::meter::Payer;
use crate::values::{Cell, Extent, Value};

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
    /// For each contested node, its rivals by their residues, each with the costs that its first derivation settled.
    rivals: FxHashMap<(NodeId, Residue), (NodeId, CostTerms)>,
}

impl<'a> Applier<'a> {
    pub fn new(checker: Checker<'a>, prunes: bool) -> Applier<'a> {
        let (forest, clues, chain_ends, contested, rivals) = Default::default();
        Applier { checker, forest, clues, prunes, chain_ends, contested, rivals }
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
        let verdict = self.checker.admit(&self.forest, rule, children, newest);
        if verdict.map_err(|fault| self.note_blocked(rule, children, fault)).is_err() {
            return false;
        }
        // The nodes of a long rule's binary form would be pruned, so its partial items are too.
        let Applier { checker, forest, chain_ends, .. } = self;
        !(self.prunes && checker.plan.rules[rule].is_binarised)
            || pruning::may_be_viable(checker, chain_ends, forest, rule, (newest, children[newest]))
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
        let packed = if let Partial::Packed(node) = whole { Some([Part::group(node)]) } else { None };
        self.apply_in(rule, &self.parts(rule, whole), packed, known, self.context(known))
    }

    /// `packed` is the intermediate node that holds the parts, if one does.
    #[inline]
    pub(super) fn apply_in(
        &mut self,
        rule: CoreRuleId,
        parts: &[Part],
        packed: Option<[Part; 1]>,
        known: Guarantees,
        context: Cover,
    ) -> Result<Option<Applied>, Stop> {
        self.checker.eval.store.meter.tick()?;
        self.charge(rule);
        let children = packed.as_ref().map_or(parts, |only| only);
        let label = Label::symbol(self.checker.grammar.rules[rule].symbol);
        if let Some(node) = self.forest.find_derivation(DerivationKey { label, rule, children, context }) {
            return Ok(Some(Applied { node, is_new: false }));
        }
        let mut costs = CostTerms::new();
        let Some(cover) = self.cover(children, known) else { return Ok(None) };
        let Some((used_edges, extent)) = self.evaluate(rule, parts, cover, known, &mut costs) else { return Ok(None) };
        let identity = Identity { label, cover, cells: &self.checker.frozen, used_edges, context };
        let found = self.forest.find_node(identity);
        let node = found.unwrap_or_else(|| self.forest.add_node(identity, extent));
        let derivation = self.forest.add_derivation(node, rule, children, &costs);
        self.forest.index_derivation(derivation);
        if found.is_none() {
            self.forest.index_node(node);
        }
        self.checker.eval.store.meter.hold(1 + if found.is_none() { 1 + self.checker.frozen.len() / 3 } else { 0 });
        Ok(Some(Applied { node, is_new: found.is_none() }))
    }

    /// Applies a rule of any length to a chain, for an engine that will find no other way to the same node.
    pub fn apply_unique(
        &mut self,
        rule: CoreRuleId,
        children: &[Part],
        context: Cover,
    ) -> Result<Option<NodeId>, Stop> {
        self.checker.eval.store.meter.tick()?;
        self.charge(rule);
        let (known, mut costs) = (Guarantees { is_chained: true, context }, CostTerms::new());
        let Some(cover) = self.cover(children, known) else { return Ok(None) };
        let Some((used_edges, extent)) = self.evaluate(rule, children, cover, known, &mut costs) else {
            return Ok(None);
        };
        let label = Label::symbol(self.checker.grammar.rules[rule].symbol);
        let identity = Identity { label, cover, cells: &self.checker.frozen, used_edges, context: self.context(known) };
        let node = self.forest.add_node(identity, extent);
        self.forest.add_derivation(node, rule, children, &costs);
        self.checker.eval.store.meter.hold(2 + children.len() / 8 + self.checker.frozen.len() / 3);
        Ok(Some(node))
    }

    /// Does what [`Applier::apply_unique`] would for a rule that only concatenates its children, given their two ends.
    #[inline]
    pub fn concatenate(&mut self, rule: CoreRuleId, children: &[Part], cover: Cover, ends: [ObjectId; 2]) -> NodeId {
        let cells = [Cell::Atom(Value::Object(ends[0])), Cell::Atom(Value::Object(ends[1]))];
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
        let node = self
            .forest
            .add_node(Identity { label, cover, cells, used_edges: Cover::EMPTY, context: Cover::EMPTY }, None);
        self.forest.add_derivation(node, rule, children, &[]);
        self.checker.eval.store.meter.hold(2);
        node
    }

    /// Charges the work from now on to a rule.
    #[inline]
    pub fn charge(&mut self, rule: CoreRuleId) {
        self.checker.eval.store.meter.charge(Payer::Rule(rule));
    }

    /// From now on, nothing that has been made so far is found again.
    pub fn forget(&mut self) {
        self.forest.clear_indexes();
        (self.contested, self.rivals) = Default::default();
    }

    fn note_blocked(&mut self, rule: CoreRuleId, children: &[Part], fault: Fault) {
        let tests = &self.checker.plan.rules[rule].tests;
        if !matches!(fault, Fault::Test(index) if matches!(tests[index].reason, Some(Reason::Unfinished))) {
            self.clues.note_blocked(rule, children, fault);
        }
    }

    /// Applies a rule to each of these lists of children, and gives the nodes. They are shared with no other call, since
    /// another may have other trees for the same objects.
    pub(super) fn apply_apart(&mut self, applications: &[(CoreRuleId, Parts)]) -> Result<Vec<NodeId>, Stop> {
        let (mut nodes, mark) = (Vec::new(), self.forest.node_count() as u32);
        for (rule, children) in applications {
            let applied =
                self.apply_in(*rule, children, None, Guarantees::NONE, Cover::Run { start: mark, end: mark + 1 })?;
            nodes.extend(applied.filter(|applied| applied.is_new).map(|applied| applied.node));
        }
        Ok(nodes)
    }

    fn context(&self, known: Guarantees) -> Cover {
        if self.checker.plan.uses_unread { known.context } else { Cover::EMPTY }
    }

    /// Gives the objects under the parts, unless two of them share one.
    #[inline]
    fn cover(&mut self, parts: &[Part], known: Guarantees) -> Option<Cover> {
        let (mut cover, stored) = (Cover::EMPTY, self.checker.eval.store.covers.parts());
        for &part in parts {
            let added = self.checker.cover_of(&self.forest, part);
            let covers = &mut self.checker.eval.store.covers;
            if !known.is_chained && !covers.are_disjoint(cover, added) {
                return None;
            }
            cover = covers.union(cover, added);
        }
        let store = &mut self.checker.eval.store;
        store.meter.hold(store.covers.parts() - stored);
        Some(cover)
    }

    /// Meets a rule's constraints, and gives the used edges and perhaps the box of its node.
    fn evaluate(
        &mut self,
        rule: CoreRuleId,
        children: &[Part],
        cover: Cover,
        known: Guarantees,
        costs: &mut CostTerms,
    ) -> Option<(Cover, Option<Extent>)> {
        let Applier { checker, forest, .. } = self;
        let extent = checker.plan.reads_group_boxes.then(|| checker.extent_around(forest, children));
        let own = (cover, extent.unwrap_or(Extent::NONE));
        let evaluated = checker.evaluate(forest, rule, children, known.is_chained, own, costs);
        let used_edges = evaluated.and_then(|()| edge_use::of_rule(checker, forest, rule, children));
        let used_edges = used_edges.map_err(|fault| self.note_blocked(rule, children, fault)).ok()?;
        let checker = &mut self.checker;
        let symbol = checker.grammar.rules[rule].symbol;
        let is_kept = !self.prunes || pruning::is_viable(checker, &mut self.chain_ends, symbol, cover, used_edges);
        is_kept.then_some((used_edges, extent))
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
            self.checker.eval.store.meter.hold(2);
            return Ok(Some(Joined { partial: Partial::Packed(node), is_new: true }));
        };
        let is_first = self.forest.first_children(first) == children;
        if let Some(node) = is_first
            .then_some(first)
            .or_else(|| self.forest.find_derivation(DerivationKey { label, rule, children: &children, context }))
        {
            return Ok(Some(Joined { partial: Partial::Packed(node), is_new: false }));
        }
        let (next, mut costs) = (self.forest.node_count(), CostTerms::new());
        let Some(node) = self.find_rival(rule, pieces, first, identity, &mut costs) else { return Ok(None) };
        let derivation = self.forest.add_derivation(node, rule, &children, &costs);
        self.forest.index_derivation(derivation);
        let is_new = node.index() == next;
        self.checker.eval.store.meter.hold(1 + usize::from(is_new));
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
            if let Some((residue, settled)) = residue::of(&mut self.checker, &self.forest, rule, &parts, identity.cover)
            {
                self.checker.eval.store.meter.hold(residue.weight());
                self.rivals.insert((first, residue), (first, settled));
            }
        }
        let mut parts = self.parts(rule, pieces[0]);
        self.forest.fill(pieces[1], &mut parts);
        let (residue, settled) = residue::of(&mut self.checker, &self.forest, rule, &parts, identity.cover)?;
        Some(match self.rivals.entry((first, residue)) {
            Entry::Occupied(known) => {
                let (node, base) = known.get();
                // Equal residues have settled the same clauses, so the terms pair up.
                let changed = settled.iter().zip(base).filter(|(term, base)| term != base);
                costs.extend(changed.flat_map(|(&term, &base)| [term, -base]));
                *node
            }
            Entry::Vacant(unknown) => {
                self.checker.eval.store.meter.hold(unknown.key().1.weight());
                unknown.insert((self.forest.add_node(identity, None), settled)).0
            }
        })
    }
}
