//! The groups that can be members of a free set, and a first pass that takes the forced ones without listing the objects
//! of the others.
//!
//! Where groups nest, the lists of their objects together are quadratic in the picture. The forest shares them, so who
//! holds an object is worked out along its edges.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};
use vgram_analysis::Stop;
use vgram_analysis::core::{CoreRuleId, FreeRule};
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;

use crate::forest::{Forest, NodeId, Part};
use crate::rules::applier::Application;
use crate::rules::{Applier, Checker, edge_use};

index_vec::define_index_type! { pub(super) struct CandidateId = u32; }

/// Once the open candidates hold an object no more than this many times on average, their lists are cheap.
const CHEAP_OVERLAP: usize = 4;

/// A group or an object, with the rule that makes it a member.
#[derive(Clone, Copy)]
struct Member {
    rule: CoreRuleId,
    part: Part,
}

/// A candidate is a set of objects, with each way to make one member of it.
pub(super) struct Candidates {
    members_by_cover: IndexMap<Cover, SmallVec<[Member; 1]>, FxBuildHasher>,
    /// The number of nodes that the search made.
    searched_count: usize,
}

/// What is left after the first pass.
pub(super) struct Rest {
    pub forced: Vec<CandidateId>,
    /// The indices of the objects that are still to be covered.
    pub objects: Vec<usize>,
    /// The candidates that hold none but those objects.
    pub open: Vec<CandidateId>,
}

/// The candidates that hold a node or an object.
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

impl Holders {
    fn add(&mut self, more: Holders) {
        if *self == Holders::None {
            *self = more;
        } else if more != Holders::None && more != *self {
            *self = Holders::Several;
        }
    }
}

impl<T> ByPart<T> {
    fn at(&mut self, part: Part) -> &mut T {
        match part.node() {
            Ok(node) => &mut self.nodes[node.index()],
            Err(object) => &mut self.objects[object.index()],
        }
    }
}

impl Candidates {
    pub fn find(Applier { checker, forest, .. }: &mut Applier, free: &FreeRule) -> Result<Candidates, Stop> {
        let mut members_by_cover: IndexMap<Cover, SmallVec<[Member; 1]>, FxBuildHasher> = IndexMap::default();
        for &rule in &free.members {
            let symbol = checker.grammar.rules[rule].elements[0].symbol;
            let scene = &checker.eval.store.scene;
            let groups = forest.nodes().filter(|&node| forest.symbol(node) == symbol).map(Part::group);
            let leaves = scene.objects.iter().copied().filter(|&object| scene.fits(object, symbol)).map(Part::leaf);
            let parts: Vec<Part> = groups.chain(leaves).collect();
            members_by_cover.reserve(parts.len());
            for part in parts {
                checker.eval.store.meter.tick()?;
                if !strands_an_edge(checker, forest, part) {
                    members_by_cover.entry(checker.cover_of(forest, part)).or_default().push(Member { rule, part });
                }
            }
        }
        checker.eval.store.meter.hold(members_by_cover.len());
        Ok(Candidates { members_by_cover, searched_count: forest.node_count() })
    }

    pub fn len(&self) -> usize {
        self.members_by_cover.len()
    }

    pub fn cover(&self, candidate: CandidateId) -> Cover {
        *self.members_by_cover.get_index(candidate.index()).expect("an id is an index").0
    }

    /// Gives each way to make a multiset of this one candidate.
    pub fn applications(&self, candidate: CandidateId) -> impl Iterator<Item = Application> {
        let members = self.members_by_cover[candidate.index()].iter();
        members.map(|member| Application { rule: member.rule, children: smallvec![member.part] })
    }

    /// Gives the objects that no candidate and no frame holds.
    pub fn unheld(&self, applier: &Applier, frames: &[NodeId]) -> Vec<ObjectId> {
        let mut holders: ByPart<Holders> = self.by_part(applier, Holders::None);
        for part in self.ids().map(|id| self.part(id)).chain(frames.iter().copied().map(Part::group)) {
            *holders.at(part) = Holders::Several;
        }
        self.hand_down(&applier.forest, &mut holders);
        let objects = applier.checker.eval.store.scene.objects.iter().copied();
        objects.filter(|object| holders.objects[object.index()] == Holders::None).collect()
    }

    /// Takes the candidates that alone hold some object, until what is left is cheap to list. Gives nothing if the
    /// objects that are not `taken` cannot be covered.
    pub fn settle(&self, applier: &mut Applier, taken: Cover) -> Result<Option<Rest>, Stop> {
        let store = &applier.checker.eval.store;
        let mut is_taken: ByPart<bool> = self.by_part(applier, false);
        store.covers.visit_members(taken, |object| is_taken.objects[object] = true);
        let objects: Vec<usize> = store.scene.objects.iter().map(|object| object.index()).collect();
        let mut rest = Rest { forced: Vec::new(), objects, open: self.ids().collect() };
        self.drop_taken(&applier.forest, &mut is_taken, &mut rest);
        // The first pass always pays, since most candidates of most pictures overlap no other.
        loop {
            applier.checker.eval.store.meter.poll()?;
            let forced_before = rest.forced.len();
            if !self.take_forced(applier, &mut is_taken, &mut rest) {
                return Ok(None);
            }
            self.drop_taken(&applier.forest, &mut is_taken, &mut rest);
            let covers = &applier.checker.eval.store.covers;
            let held_count: usize = rest.open.iter().map(|&id| covers.len(self.cover(id))).sum();
            if rest.forced.len() == forced_before || held_count <= CHEAP_OVERLAP * rest.objects.len() {
                return Ok(Some(rest));
            }
        }
    }

    /// Takes each candidate that alone holds some object. Tells whether an exact cover is still possible.
    fn take_forced(&self, applier: &Applier, is_taken: &mut ByPart<bool>, rest: &mut Rest) -> bool {
        let mut holders: ByPart<Holders> = self.by_part(applier, Holders::None);
        for &candidate in &rest.open {
            holders.at(self.part(candidate)).add(Holders::One(candidate));
        }
        self.hand_down(&applier.forest, &mut holders);
        let mut is_possible = true;
        for &object in &rest.objects {
            match holders.objects[object] {
                Holders::None => return false,
                Holders::One(only) if !is_taken.objects[object] => {
                    applier.checker.eval.store.covers.visit_members(self.cover(only), |member| {
                        is_possible &= !std::mem::replace(&mut is_taken.objects[member], true);
                    });
                    rest.forced.push(only);
                }
                _ => {}
            }
            if !is_possible {
                return false;
            }
        }
        true
    }

    /// A node is younger than the children that it was first made of, so one pass upward finds all that touch a taken object.
    fn drop_taken(&self, forest: &Forest, is_taken: &mut ByPart<bool>, rest: &mut Rest) {
        for node in (0..self.searched_count).map(NodeId::new) {
            is_taken.nodes[node.index()] = forest.first_children(node).iter().any(|&child| *is_taken.at(child));
        }
        rest.objects.retain(|&object| !is_taken.objects[object]);
        rest.open.retain(|&id| !*is_taken.at(self.part(id)));
    }

    /// Adds the holders of each node to those of all that is under it.
    fn hand_down(&self, forest: &Forest, holders: &mut ByPart<Holders>) {
        for node in (0..self.searched_count).rev().map(NodeId::new) {
            let above: Holders = holders.nodes[node.index()];
            for &child in forest.first_children(node) {
                holders.at(child).add(above);
            }
        }
    }

    fn by_part<T: Copy>(&self, applier: &Applier, value: T) -> ByPart<T> {
        ByPart {
            nodes: vec![value; self.searched_count],
            objects: vec![value; applier.checker.eval.store.scene.picture.object_count()],
        }
    }

    fn ids(&self) -> impl Iterator<Item = CandidateId> {
        (0..self.len()).map(CandidateId::new)
    }

    /// One of the groups or objects that a candidate stands for.
    fn part(&self, candidate: CandidateId) -> Part {
        self.members_by_cover[candidate.index()][0].part
    }
}

/// No rule above can use an edge of a member. So under `cover edges`, a group that leaves one unused is no candidate.
fn strands_an_edge(checker: &Checker, forest: &Forest, part: Part) -> bool {
    if !checker.grammar.covers_edges || !checker.plan.hides_edges() {
        return false;
    }
    let used: Cover = part.node().map_or(Cover::EMPTY, |node| forest.used_edges(node));
    edge_use::find_stranded(checker, forest, &[part], used, &[]).is_some()
}
