//! Which candidates hold which objects, as lists, for the search through what the first pass has left. Objects are
//! given by their indices.

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_analysis::Stop;
use vgram_queries::cover::Cover;
use vgram_queries::values::Store;

use super::candidates::{CandidateId, Candidates};

pub(super) struct Incidence {
    /// The objects of each candidate.
    members: FxHashMap<CandidateId, Vec<usize>>,
    /// The candidates that hold each object.
    holders: FxHashMap<usize, Vec<CandidateId>>,
}

/// How some objects are covered: by these candidates, and by any cover of each of these components.
#[derive(Default)]
pub(super) struct Remainder {
    pub forced: Vec<CandidateId>,
    /// No candidate holds objects of two of them.
    pub components: Vec<Cover>,
}

/// A candidate that has been chosen, and what that leaves.
pub(super) struct Branch {
    pub chosen: CandidateId,
    pub rest: Remainder,
}

/// Some objects, with the candidates that hold no others.
struct Problem {
    /// For each object that is still to be covered, the number of open candidates that hold it.
    counts: FxHashMap<usize, usize>,
    open: FxHashSet<CandidateId>,
}

impl Incidence {
    pub fn new(store: &mut Store, candidates: &Candidates, open: &[CandidateId]) -> Result<Incidence, Stop> {
        let mut incidence = Incidence { members: FxHashMap::default(), holders: FxHashMap::default() };
        for &candidate in open {
            let members = store.covers.members(candidates.cover(candidate));
            store.meter.reserve_bytes(2 * size_of_val(&members[..]))?;
            for &member in &members {
                incidence.holders.entry(member).or_default().push(candidate);
            }
            incidence.members.insert(candidate, members);
        }
        Ok(incidence)
    }

    /// Tries each candidate for the object of a component that the fewest hold.
    pub fn branches(&self, store: &mut Store, component: Cover) -> Result<Vec<Branch>, Stop> {
        let objects = store.covers.members(component);
        let problem = self.problem(store, &objects)?;
        let pivot = objects.iter().copied().min_by_key(|object| problem.counts[object]);
        let mut branches: Vec<Branch> = Vec::new();
        for chosen in pivot.into_iter().flat_map(|pivot| self.open_holders(&problem, pivot)) {
            branches.extend(self.reduce(store, &objects, Some(chosen))?.map(|rest| Branch { chosen, rest }));
        }
        Ok(branches)
    }

    /// Takes the `chosen` candidate and all that are then forced, and splits the objects that are left. Gives nothing if
    /// some object cannot be covered.
    pub fn reduce(
        &self,
        store: &mut Store,
        objects: &[usize],
        chosen: Option<CandidateId>,
    ) -> Result<Option<Remainder>, Stop> {
        let mut problem = self.problem(store, objects)?;
        let mut rest = Remainder::default();
        // These objects may have no more than one holder left.
        let mut suspects: Vec<usize> = objects.iter().rev().copied().collect();
        if let Some(chosen) = chosen {
            self.take(&mut problem, chosen, &mut suspects);
        }
        while let Some(object) = suspects.pop() {
            store.meter.tick()?;
            if problem.counts.get(&object).is_some_and(|&count| count <= 1) {
                let Some(only) = self.open_holders(&problem, object).next() else { return Ok(None) };
                self.take(&mut problem, only, &mut suspects);
                rest.forced.push(only);
            }
        }
        for &object in objects {
            if problem.counts.contains_key(&object) {
                rest.components.push(self.take_component(store, &mut problem, object));
            }
        }
        store.meter.hold_bytes(size_of::<Remainder>() + size_of_val(&rest.forced[..]));
        Ok(Some(rest))
    }

    /// Takes out of a problem all the objects that open candidates connect with one.
    fn take_component(&self, store: &mut Store, problem: &mut Problem, first: usize) -> Cover {
        let stored_before = store.covers.parts();
        let mut component = Cover::EMPTY;
        let mut pending: Vec<usize> = vec![first];
        while let Some(object) = pending.pop() {
            if problem.counts.remove(&object).is_some() {
                let single = store.covers.single(object);
                component = store.covers.union(component, single);
                let connecting = self.holders_of(object).filter(|holder| problem.open.remove(holder));
                pending.extend(connecting.flat_map(|holder| &self.members[&holder]));
            }
        }
        store.meter.hold(store.covers.parts() - stored_before);
        component
    }

    fn problem(&self, store: &mut Store, objects: &[usize]) -> Result<Problem, Stop> {
        // This counts how many of the objects each candidate holds.
        let mut inside: FxHashMap<CandidateId, usize> = FxHashMap::default();
        for &object in objects {
            store.meter.tick()?;
            for holder in self.holders_of(object) {
                *inside.entry(holder).or_default() += 1;
            }
        }
        let open =
            inside.into_iter().filter(|(holder, count)| *count == self.members[holder].len()).map(|(holder, _)| holder);
        let mut problem = Problem { counts: FxHashMap::default(), open: open.collect() };
        problem.counts = objects.iter().map(|&object| (object, self.open_holders(&problem, object).count())).collect();
        Ok(problem)
    }

    /// Covers a candidate's objects, and closes all that overlap it. Adds the objects that lose a holder to `suspects`.
    fn take(&self, problem: &mut Problem, candidate: CandidateId, suspects: &mut Vec<usize>) {
        for member in &self.members[&candidate] {
            problem.counts.remove(member);
            for rival in self.holders_of(*member).filter(|rival| problem.open.remove(rival)) {
                for other in &self.members[&rival] {
                    let Some(count) = problem.counts.get_mut(other) else { continue };
                    *count -= 1;
                    if *count <= 1 {
                        suspects.push(*other);
                    }
                }
            }
        }
    }

    fn holders_of(&self, object: usize) -> impl Iterator<Item = CandidateId> {
        self.holders.get(&object).into_iter().flatten().copied()
    }

    fn open_holders(&self, problem: &Problem, object: usize) -> impl Iterator<Item = CandidateId> {
        self.holders_of(object).filter(|holder| problem.open.contains(holder))
    }
}
