//! Which candidates hold which objects, as lists, for the search through what could not be settled at once.

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_analysis::Stop;

use super::candidates::{CandidateId, Candidates};
use crate::cover::Cover;
use crate::values::Store;

pub(super) struct Incidence {
    members: FxHashMap<CandidateId, Vec<usize>>,
    holders: FxHashMap<usize, Vec<CandidateId>>,
}

/// How some objects are covered: by these candidates, and by any cover of each of these parts.
#[derive(Default)]
pub(super) struct Remainder {
    pub forced: Vec<CandidateId>,
    /// No candidate holds objects of two of them.
    pub parts: Vec<Cover>,
}

/// A candidate that has been chosen, and what that leaves.
pub(super) type Branch = (CandidateId, Remainder);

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
            members.iter().for_each(|&member| incidence.holders.entry(member).or_default().push(candidate));
            incidence.members.insert(candidate, members);
        }
        Ok(incidence)
    }

    /// Tries each candidate for the object of a part that the fewest hold.
    pub fn branches(&self, store: &mut Store, part: Cover) -> Result<Vec<Branch>, Stop> {
        let objects = store.covers.members(part);
        let problem = self.problem(store, &objects)?;
        let pivot = objects.iter().copied().min_by_key(|object| problem.counts[object]);
        let mut branches: Vec<Branch> = Vec::new();
        for chosen in pivot.into_iter().flat_map(|pivot| self.open_holders(&problem, pivot)) {
            branches.extend(self.reduce(store, &objects, Some(chosen))?.map(|rest| (chosen, rest)));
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
        let (mut problem, mut rest) = (self.problem(store, objects)?, Remainder::default());
        let mut suspects: Vec<usize> = objects.iter().rev().copied().collect();
        chosen.inspect(|&chosen| self.take(&mut problem, chosen, &mut suspects));
        while let Some(object) = suspects.pop() {
            store.meter.tick()?;
            if problem.counts.get(&object).is_some_and(|&count| count <= 1) {
                let Some(only) = self.open_holders(&problem, object).next() else { return Ok(None) };
                self.take(&mut problem, only, &mut suspects);
                rest.forced.push(only);
            }
        }
        for &object in objects {
            let (mut part, mut pending) = (Cover::EMPTY, vec![object]);
            while let Some(member) = pending.pop() {
                if problem.counts.remove(&member).is_some() {
                    let (single, stored) = (store.covers.single(member), store.covers.parts());
                    part = store.covers.union(part, single);
                    store.meter.hold(store.covers.parts() - stored);
                    let joining = self.holders_of(member).filter(|holder| problem.open.remove(holder));
                    pending.extend(joining.flat_map(|holder| &self.members[&holder]));
                }
            }
            rest.parts.extend((part != Cover::EMPTY).then_some(part));
        }
        store.meter.hold(1 + rest.forced.len() / 8);
        Ok(Some(rest))
    }

    fn problem(&self, store: &mut Store, objects: &[usize]) -> Result<Problem, Stop> {
        let mut inside: FxHashMap<CandidateId, usize> = FxHashMap::default();
        for &object in objects {
            store.meter.tick()?;
            self.holders_of(object).for_each(|holder| *inside.entry(holder).or_default() += 1);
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
                    suspects.extend((*count <= 1).then_some(other));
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
