//! The groups that can be members of a free set, and a first round of settling that never lists their objects.
//!
//! Where groups nest, the lists of their objects together are quadratic in the picture. The forest shares them, so who
//! holds an object is worked out along its edges.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};
use vgram_analysis::Stop;
use vgram_analysis::core::{CoreRuleId, FreeRule};
use vgram_pictures::ObjectId;

use crate::cover::Cover;
use crate::forest::{Forest, NodeId, Part, Parts};
use crate::rules::{Applier, edge_use};

index_vec::define_index_type! { pub(super) struct CandidateId = u32; }

/// Once the open candidates hold an object no more than this many times on average, their lists are cheap.
const CHEAP_OVERLAP: usize = 4;

/// A candidate is a set of objects, with each way to make one member of it.
pub(super) struct Candidates {
    all: IndexMap<Cover, SmallVec<[(CoreRuleId, Part); 1]>, FxBuildHasher>,
    /// The number of nodes that the search made.
    searched: usize,
}

/// What is left after some rounds of settling.
pub(super) struct Rest {
    pub forced: Vec<CandidateId>,
    pub objects: Vec<usize>,
    /// The candidates that hold none but those objects.
    pub open: Vec<CandidateId>,
}

#[derive(Clone, Copy, PartialEq)]
enum Holders {
    None,
    One(CandidateId),
    Several,
}

/// A value for each node of the search, and for each object.
struct ByPart<T> {
    nodes: Vec<T>,
    objects: Vec<T>,
}

impl<T: Copy> ByPart<T> {
    fn at(&mut self, part: Part) -> &mut T {
        match part.node() {
            Ok(node) => &mut self.nodes[node.index()],
            Err(object) => &mut self.objects[object.index()],
        }
    }
}

impl Candidates {
    pub fn find(applier: &mut Applier, free: &FreeRule) -> Result<Candidates, Stop> {
        let Applier { checker, forest, .. } = applier;
        let mut all: IndexMap<Cover, SmallVec<_>, FxBuildHasher> = IndexMap::default();
        for &rule in &free.members {
            let (symbol, scene) = (checker.grammar.rules[rule].elements[0].symbol, &checker.eval.store.scene);
            let leaves =
                scene.objects.iter().filter(|&&object| scene.fits(object, symbol)).map(|&object| Part::leaf(object));
            let parts: Vec<Part> =
                forest.nodes().filter(|&node| forest.symbol(node) == symbol).map(Part::group).chain(leaves).collect();
            for part in parts {
                checker.eval.store.meter.tick()?;
                all.entry(checker.cover_of(forest, part)).or_default().push((rule, part));
            }
        }
        // No rule above can use an edge of a member, so a group that leaves one unused is no candidate.
        if checker.grammar.covers_edges && checker.plan.hides_edges() {
            let used = |part: Part| part.node().map_or(Cover::EMPTY, |node| forest.used_edges(node));
            all.retain(|_, ways| {
                ways.retain(|&mut (_, part)| {
                    edge_use::find_stranded(checker, forest, &[part], used(part), &[]).is_none()
                });
                !ways.is_empty()
            });
        }
        checker.eval.store.meter.hold(all.len());
        Ok(Candidates { all, searched: forest.node_count() })
    }

    pub fn cover(&self, candidate: CandidateId) -> Cover {
        *self.all.get_index(candidate.index()).expect("an id is an index").0
    }

    /// Gives the rules and children that make a heap of this one candidate.
    pub fn applications(&self, candidate: CandidateId) -> impl Iterator<Item = (CoreRuleId, Parts)> {
        self.all[candidate.index()].iter().map(|&(rule, part)| (rule, smallvec![part]))
    }

    /// Gives the objects that no candidate and no frame holds.
    pub fn unheld(&self, applier: &Applier, frames: &[NodeId]) -> Vec<ObjectId> {
        let frames = frames.iter().map(|&frame| (Part::group(frame), Holders::Several));
        let holders = self.holders(applier, self.ids().map(|id| (self.part(id), Holders::Several)).chain(frames));
        let objects = applier.checker.eval.store.scene.objects.iter().copied();
        objects.filter(|object| holders[object.index()] == Holders::None).collect()
    }

    /// Takes the candidates that alone hold some object, until what is left is cheap to list. Gives nothing if the
    /// objects that are not `taken` cannot be covered.
    pub fn settle(&self, applier: &mut Applier, taken: Cover) -> Result<Option<Rest>, Stop> {
        let store = &applier.checker.eval.store;
        let mut is_taken = self.by_part(applier, false);
        store.covers.members(taken).into_iter().for_each(|object| is_taken.objects[object] = true);
        let objects = store.scene.objects.iter().map(|object| object.index()).collect();
        let mut rest = Rest { forced: Vec::new(), objects, open: self.ids().collect() };
        loop {
            applier.checker.eval.store.meter.poll()?;
            self.drop_taken(&applier.forest, &mut is_taken, &mut rest);
            let (covers, known) = (&applier.checker.eval.store.covers, rest.forced.len());
            if rest.open.iter().map(|&id| covers.len(self.cover(id))).sum::<usize>()
                <= CHEAP_OVERLAP * rest.objects.len()
            {
                return Ok(Some(rest));
            }
            let holders = self.holders(applier, rest.open.iter().map(|&id| (self.part(id), Holders::One(id))));
            for &object in &rest.objects {
                match holders[object] {
                    Holders::None => return Ok(None),
                    Holders::One(only) if !is_taken.objects[object] => {
                        let mut members = covers.members(self.cover(only)).into_iter();
                        if members.any(|member| std::mem::replace(&mut is_taken.objects[member], true)) {
                            return Ok(None);
                        }
                        rest.forced.push(only);
                    }
                    _ => {}
                }
            }
            if rest.forced.len() == known {
                return Ok(Some(rest));
            }
        }
    }

    /// A node is younger than the children that it was first made of, so one pass upward finds all that touch a taken object.
    fn drop_taken(&self, forest: &Forest, is_taken: &mut ByPart<bool>, rest: &mut Rest) {
        for node in (0..self.searched).map(NodeId::new) {
            is_taken.nodes[node.index()] = forest.first_children(node).iter().any(|&child| *is_taken.at(child));
        }
        rest.objects.retain(|&object| !is_taken.objects[object]);
        rest.open.retain(|&id| !*is_taken.at(self.part(id)));
    }

    /// Hands the holders of some parts down to their objects.
    fn holders(&self, applier: &Applier, parts: impl Iterator<Item = (Part, Holders)>) -> Vec<Holders> {
        let mut holders = self.by_part(applier, Holders::None);
        let add = |own: &mut Holders, more: Holders| match (*own, more) {
            (Holders::None, _) => *own = more,
            (_, Holders::None) => {}
            _ => *own = if *own == more { more } else { Holders::Several },
        };
        parts.for_each(|(part, holder)| add(holders.at(part), holder));
        for node in (0..self.searched).rev().map(NodeId::new) {
            let above = holders.nodes[node.index()];
            applier.forest.first_children(node).iter().for_each(|&child| add(holders.at(child), above));
        }
        holders.objects
    }

    fn by_part<T: Copy>(&self, applier: &Applier, value: T) -> ByPart<T> {
        ByPart {
            nodes: vec![value; self.searched],
            objects: vec![value; applier.checker.eval.store.scene.picture.object_count()],
        }
    }

    fn ids(&self) -> impl Iterator<Item = CandidateId> {
        (0..self.all.len()).map(CandidateId::new)
    }

    fn part(&self, candidate: CandidateId) -> Part {
        self.all[candidate.index()][0].1
    }
}
