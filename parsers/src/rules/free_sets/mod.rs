//! Puts a rule with free sets together: it covers the picture exactly with the groups that an engine has found.
//!
//! Objects that only one group holds are settled first. What is left falls into independent parts, each of which is
//! solved once, by trying each group that can hold one of its objects.

mod candidates;
mod incidence;

use rustc_hash::FxHashMap;
use smallvec::smallvec;
use vgram_analysis::Stop;
use vgram_analysis::core::{CoreRuleId, FreeRule};
use vgram_analysis::ir::SymbolId;

use self::candidates::{CandidateId, Candidates};
use self::incidence::{Branch, Incidence, Remainder};
use super::{Applier, Guarantees};
use crate::cover::Cover;
use crate::forest::{NodeId, Part, Parts};

/// The nodes that hold the same objects as members of free sets. They differ in their deciding attributes.
type Heaps = Vec<NodeId>;

struct Assembly<'s, 'a> {
    applier: &'s mut Applier<'a>,
    free: &'a FreeRule,
    candidates: Candidates,
    /// The heaps of each candidate by itself, and those of each independent part.
    singles: FxHashMap<CandidateId, Heaps>,
    solved: FxHashMap<Cover, Heaps>,
}

/// Gives the nodes of the rule over the whole picture.
pub(crate) fn assemble<'a>(applier: &mut Applier<'a>, free: &'a FreeRule) -> Result<Vec<NodeId>, Stop> {
    applier.checker.relations.look_outside();
    let (grammar, candidates) = (applier.checker.grammar, Candidates::find(applier, free)?);
    let frames: Vec<NodeId> =
        applier.forest.nodes().filter(|&node| Some(applier.forest.symbol(node)) == free.frame).collect();
    let mut assembly =
        Assembly { applier, free, candidates, singles: FxHashMap::default(), solved: FxHashMap::default() };
    let whole_of = |symbols: &[SymbolId]| {
        free.wholes
            .iter()
            .copied()
            .find(|&rule| grammar.rules[rule].elements.iter().map(|element| &element.symbol).eq(symbols))
    };
    let (heap, mut roots) = (grammar.rules[free.join].symbol, Vec::new());
    assembly.applier.clues.unheld = assembly.candidates.unheld(assembly.applier, &frames);
    for frame in [None].into_iter().chain(frames.into_iter().map(Some)) {
        let taken = frame.map_or(Cover::EMPTY, |frame| assembly.applier.forest.cover(frame));
        let has_heap = !assembly.applier.checker.eval.store.is_whole(taken);
        let Some(rule) = whole_of(&Vec::from_iter(frame.and(free.frame).into_iter().chain(has_heap.then_some(heap))))
        else {
            continue;
        };
        let heaps: Vec<Option<NodeId>> =
            if has_heap { assembly.cover_rest(taken)?.into_iter().map(Some).collect() } else { vec![None] };
        for heap in heaps {
            let children: Parts = frame.into_iter().chain(heap).map(Part::group).collect();
            roots.extend(
                assembly
                    .applier
                    .apply_in(rule, &children, None, Guarantees::NONE, Cover::EMPTY)?
                    .map(|applied| applied.node),
            );
        }
    }
    Ok(roots)
}

impl Assembly<'_, '_> {
    /// Gives the heaps of all objects but those that are `taken`, of which there is at least one.
    fn cover_rest(&mut self, taken: Cover) -> Result<Heaps, Stop> {
        let Some(rest) = self.candidates.settle(self.applier, taken)? else { return Ok(Vec::new()) };
        let store = &mut self.applier.checker.eval.store;
        let incidence = Incidence::new(store, &self.candidates, &rest.open)?;
        let Some(mut whole) = incidence.reduce(store, &rest.objects, None)? else { return Ok(Vec::new()) };
        whole.forced.extend(rest.forced);
        for &part in &whole.parts {
            if !self.solve(&incidence, part)? {
                return Ok(Vec::new());
            }
        }
        Ok(self.join_all(&whole)?.unwrap_or_default())
    }

    /// Finds the heaps of an independent part, and tells whether it has any. Parts nest as deep as pictures are large.
    fn solve(&mut self, incidence: &Incidence, whole: Cover) -> Result<bool, Stop> {
        let mut pending: Vec<(Cover, Option<Vec<Branch>>)> = vec![(whole, None)];
        while let Some((part, branches)) = pending.pop() {
            match branches {
                None if self.solved.contains_key(&part) => {}
                None => {
                    let branches = incidence.branches(&mut self.applier.checker.eval.store, part)?;
                    let inner: Vec<Cover> = branches.iter().flat_map(|(_, rest)| rest.parts.iter().copied()).collect();
                    pending.push((part, Some(branches)));
                    pending.extend(inner.into_iter().map(|inner| (inner, None)));
                }
                Some(branches) => {
                    let heaps = self.pack(&branches)?;
                    self.solved.insert(part, heaps);
                }
            }
        }
        Ok(!self.solved[&whole].is_empty())
    }

    /// Gives the heaps of a part, which have the trees of all its branches.
    fn pack(&mut self, branches: &[Branch]) -> Result<Heaps, Stop> {
        let mut applications: Vec<(CoreRuleId, Parts)> = Vec::new();
        for (chosen, rest) in branches {
            match self.join_all(rest)? {
                Some(others) => {
                    let own = self.single(*chosen)?;
                    applications.extend(self.pairs(&others, &own));
                }
                None => applications.extend(self.candidates.applications(*chosen)),
            }
        }
        self.applier.apply_apart(&applications)
    }

    /// Joins the forced candidates and the solved parts. Gives nothing if there is none of either.
    fn join_all(&mut self, rest: &Remainder) -> Result<Option<Heaps>, Stop> {
        let mut factors: Vec<Heaps> = rest.parts.iter().map(|part| self.solved[part].clone()).collect();
        for &forced in &rest.forced {
            factors.push(self.single(forced)?);
        }
        let mut factors = factors.into_iter();
        let Some(first) = factors.next() else { return Ok(None) };
        factors.try_fold(first, |joined, next| self.applier.apply_apart(&self.pairs(&joined, &next))).map(Some)
    }

    fn pairs(&self, left: &[NodeId], right: &[NodeId]) -> Vec<(CoreRuleId, Parts)> {
        let pair = |one: NodeId, other: NodeId| (self.free.join, smallvec![Part::group(one), Part::group(other)]);
        left.iter().flat_map(|&one| right.iter().map(move |&other| pair(one, other))).collect()
    }

    fn single(&mut self, candidate: CandidateId) -> Result<Heaps, Stop> {
        if !self.singles.contains_key(&candidate) {
            let heaps = self.applier.apply_apart(&Vec::from_iter(self.candidates.applications(candidate)))?;
            self.singles.insert(candidate, heaps);
        }
        Ok(self.singles[&candidate].clone())
    }
}
