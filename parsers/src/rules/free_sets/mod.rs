//! Puts a rule with free sets together: it finds every *exact cover* of the picture by the groups that an engine has found.
//!
//! The groups that could be members are the *candidates*. One that alone holds some object is *forced*, and is taken
//! first. The objects that are left fall into independent *components*, and each of those is solved once, by trying every
//! candidate for one of its objects, as in Knuth's Algorithm X.
//!
//! The forest holds the chosen members as *multisets*: nodes of a helper symbol, each with one member or two multisets.

mod candidates;
mod incidence;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use vgram_analysis::Stop;
use vgram_analysis::core::FreeRule;
use vgram_queries::cover::Cover;

use self::candidates::{CandidateId, Candidates};
use self::incidence::{Branch, Incidence, Remainder};
use super::applier::Application;
use super::{Applier, Guarantees};
use crate::forest::{Context, NodeId, Part, Parts};

/// The multisets that hold the same objects. They differ in their deciding attributes.
type Multisets = SmallVec<[NodeId; 1]>;
type Applications = SmallVec<[Application; 1]>;

struct Assembly<'s, 'a> {
    applier: &'s mut Applier<'a>,
    free: &'a FreeRule,
    candidates: Candidates,
    /// For each candidate, the multisets of just that one member, once they have been made.
    singletons: Vec<Option<Multisets>>,
    /// The multisets of each component that has been solved.
    solved: FxHashMap<Cover, Multisets>,
}

/// A task of the search through components, which nest as deep as pictures are large.
enum Task {
    Branch(Cover),
    /// The components that these branches leave have been solved.
    Pack(Cover, Vec<Branch>),
}

/// Gives the nodes of the rule over the whole picture.
pub(crate) fn assemble<'a>(applier: &mut Applier<'a>, free: &'a FreeRule) -> Result<Vec<NodeId>, Stop> {
    applier.checker.eval.look_outside();
    let candidates = Candidates::find(applier, free)?;
    // A frame is a group of the rule's other elements.
    let frames: Vec<NodeId> =
        applier.forest.nodes().filter(|&node| Some(applier.forest.symbol(node)) == free.frame).collect();
    applier.clues.unheld = candidates.unheld(applier, &frames);
    let singletons = vec![None; candidates.len()];
    let mut assembly = Assembly { applier, free, candidates, singletons, solved: FxHashMap::default() };

    let mut roots: Vec<NodeId> = assembly.wholes_around(None)?;
    for frame in frames {
        roots.extend(assembly.wholes_around(Some(frame))?);
    }
    Ok(roots)
}

impl Assembly<'_, '_> {
    /// Gives the nodes of the rule that have this frame, and all other objects as members.
    fn wholes_around(&mut self, frame: Option<NodeId>) -> Result<Vec<NodeId>, Stop> {
        let taken: Cover = frame.map_or(Cover::EMPTY, |frame| self.applier.forest.cover(frame));
        let has_members = !self.applier.checker.eval.store.is_whole(taken);
        let Some(rule) = self.free.whole(self.applier.checker.grammar, frame.is_some(), has_members) else {
            return Ok(Vec::new());
        };
        let multisets: Vec<Option<NodeId>> =
            if has_members { self.cover_rest(taken)?.into_iter().map(Some).collect() } else { vec![None] };
        let mut wholes: Vec<NodeId> = Vec::new();
        for multiset in multisets {
            let children: Parts = frame.into_iter().chain(multiset).map(Part::group).collect();
            let applied = self.applier.apply_in(rule, &children, None, Guarantees::NONE, Context::Any)?;
            wholes.extend(applied.map(|applied| applied.node));
        }
        Ok(wholes)
    }

    /// Gives the multisets of all objects but those that are `taken`, of which there is at least one.
    fn cover_rest(&mut self, taken: Cover) -> Result<Multisets, Stop> {
        let Some(rest) = self.candidates.settle(self.applier, taken)? else { return Ok(Multisets::new()) };
        let store = &mut self.applier.checker.eval.store;
        let incidence = Incidence::new(store, &self.candidates, &rest.open)?;
        let Some(mut whole) = incidence.reduce(store, &rest.objects, None)? else { return Ok(Multisets::new()) };
        whole.forced.extend(rest.forced);
        // Joined in this order, the members mostly make one run of ranks, which takes no memory.
        whole.forced.sort_by_cached_key(|&candidate| store.covers.least_rank(self.candidates.cover(candidate)));
        for &component in &whole.components {
            if !self.solve(&incidence, component)? {
                return Ok(Multisets::new());
            }
        }
        Ok(self.join_all(&whole)?.unwrap_or_default())
    }

    /// Finds the multisets of a component, and tells whether it has any.
    fn solve(&mut self, incidence: &Incidence, whole: Cover) -> Result<bool, Stop> {
        let mut tasks: Vec<Task> = vec![Task::Branch(whole)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Branch(component) if self.solved.contains_key(&component) => {}
                Task::Branch(component) => {
                    let branches: Vec<Branch> = incidence.branches(&mut self.applier.checker.eval.store, component)?;
                    let inner: Vec<Cover> =
                        branches.iter().flat_map(|branch| &branch.rest.components).copied().collect();
                    tasks.push(Task::Pack(component, branches));
                    tasks.extend(inner.into_iter().map(Task::Branch));
                }
                Task::Pack(component, branches) => {
                    let multisets: Multisets = self.pack(&branches)?;
                    self.solved.insert(component, multisets);
                }
            }
        }
        Ok(!self.solved[&whole].is_empty())
    }

    /// Gives the multisets of a component, which have the trees of all its branches.
    fn pack(&mut self, branches: &[Branch]) -> Result<Multisets, Stop> {
        let mut applications = Applications::new();
        for Branch { chosen, rest } in branches {
            match self.join_all(rest)? {
                Some(others) => {
                    let own: Multisets = self.singleton(*chosen)?;
                    applications.extend(self.unions(&others, &own));
                }
                None => applications.extend(self.candidates.applications(*chosen)),
            }
        }
        self.applier.apply_apart(&applications)
    }

    /// Joins the solved components and the forced candidates. Gives nothing if there is none of either.
    fn join_all(&mut self, rest: &Remainder) -> Result<Option<Multisets>, Stop> {
        let mut joined: Option<Multisets> = None;
        for component in &rest.components {
            joined = Some(self.join(joined, self.solved[component].clone())?);
        }
        for &forced in &rest.forced {
            let added: Multisets = self.singleton(forced)?;
            joined = Some(self.join(joined, added)?);
        }
        Ok(joined)
    }

    fn join(&mut self, earlier: Option<Multisets>, added: Multisets) -> Result<Multisets, Stop> {
        let Some(earlier) = earlier else { return Ok(added) };
        self.applier.apply_apart(&self.unions(&earlier, &added))
    }

    /// Lists each way to join one of the left multisets with one of the right.
    fn unions(&self, left: &[NodeId], right: &[NodeId]) -> Applications {
        let mut applications = Applications::new();
        for &one in left {
            for &other in right {
                let children: Parts = smallvec![Part::group(one), Part::group(other)];
                applications.push(Application { rule: self.free.join, children });
            }
        }
        applications
    }

    fn singleton(&mut self, candidate: CandidateId) -> Result<Multisets, Stop> {
        if let Some(known) = &self.singletons[candidate.index()] {
            return Ok(known.clone());
        }
        let applications: Applications = self.candidates.applications(candidate).collect();
        let multisets: Multisets = self.applier.apply_apart(&applications)?;
        self.singletons[candidate.index()] = Some(multisets.clone());
        Ok(multisets)
    }
}
