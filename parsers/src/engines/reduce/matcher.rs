//! Finds the best step of one written rule.
//!
//! Its *jobs* are done in the order of their first children. Each tries one group, as the beginning of the rule or after a
//! prefix that waits, and searches on from there depth first, the earliest group first. So the first whole match that
//! it finds is mostly its best, and the search can stop there: a step with that first child is about to be taken, and all
//! prefixes that begin with it will die. A prefix that leads to no step waits for the groups that are still to come.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::SymbolId;
use vgram_pictures::ObjectId;

use super::buckets::{BucketId, Buckets, Entry, Sources, Takers};
use super::hand::{Child, Hand, HeldId, Step};
use super::prefixes::{PlacementId, PrefixId, Prefixes, Thread};
use super::prospects::Prospects;
use super::rules::{GreedyRule, GreedyRules};
use crate::forest::{NodeId, Part};
use crate::rules::Guarantees;
use crate::session::Session;

/// What a thread takes, in the items that the budget counts.
const ITEMS_PER_THREAD: usize = 2;

/// What the matchers of all rules share.
pub(super) struct Workspace<'w, 'a> {
    pub session: &'w mut Session<'a>,
    pub table: &'w GreedyRules,
    pub hand: Hand,
    pub prefixes: Prefixes,
}

/// A group to be tried. The fields compare in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Job {
    /// The earliest object of the first child of any step that it can find.
    first: ObjectId,
    group: HeldId,
    /// The prefix that the group would follow, unless it would begin the rule.
    prefix: Option<PrefixId>,
    /// Where the next prefix for the same group is to be found.
    offer: Option<Offer>,
}

/// A group's way through the prefixes that wait in one bucket.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    bucket: BucketId,
    /// The prefixes from this one on are younger than the group, and have looked it up themselves.
    first_younger: PrefixId,
}

/// A prefix whose next group is being chosen.
struct Frame {
    prefix: PrefixId,
    sources: Sources,
    /// The next group from each bucket, and those that were found by their boxes.
    candidates: BinaryHeap<Reverse<(Entry<HeldId>, Option<BucketId>)>>,
    latest_tried: Option<HeldId>,
    /// Whether the next group is also the next child in the tree, so that an earlier one always gives a better step.
    is_in_tree_order: bool,
    has_step: bool,
}

pub(super) struct Matcher<'t> {
    rule: &'t GreedyRule,
    /// The groups that have not been filed yet. Most are taken by an earlier rule before this one has its turn.
    arrivals: Vec<HeldId>,
    buckets: Buckets,
    prospects: Prospects,
    jobs: BinaryHeap<Reverse<Job>>,
    /// The jobs that have been done, since a pair may meet in several buckets.
    done: FxHashSet<(Option<PrefixId>, HeldId)>,
    steps: BinaryHeap<Reverse<Step>>,
}

impl Workspace<'_, '_> {
    /// Takes a step, and gives its group.
    pub fn take(&mut self, step: &Step) -> HeldId {
        step.children.iter().for_each(|child| self.prefixes.forget(child.group));
        self.hand.replace(self.session, step)
    }
}

impl<'t> Matcher<'t> {
    pub fn new(rule: &'t GreedyRule) -> Matcher<'t> {
        Matcher {
            rule,
            arrivals: Vec::new(),
            buckets: Buckets::default(),
            prospects: Prospects::default(),
            jobs: BinaryHeap::new(),
            done: FxHashSet::default(),
            steps: BinaryHeap::new(),
        }
    }

    pub fn receive(&mut self, group: HeldId) {
        // An object comes once for each of its terminals.
        if self.arrivals.last() != Some(&group) {
            self.arrivals.push(group);
        }
    }

    /// Gives the rule's best step. If the rule begins at its first child, the caller must take that step.
    pub fn best_step(&mut self, workspace: &mut Workspace) -> Result<Option<Step>, Stop> {
        for group in std::mem::take(&mut self.arrivals) {
            if workspace.hand.holds(group) {
                self.take_in(workspace, group)?;
            }
        }
        while self.steps.peek().is_some_and(|Reverse(step)| !workspace.hand.can_take(step)) {
            self.steps.pop();
        }
        while let Some(job) = self.next_job() {
            workspace.session.meter().tick()?;
            self.do_job(workspace, job)?;
        }
        Ok(self.steps.pop().map(|Reverse(step)| step))
    }

    /// Gives the next job, unless no job can find a better step than is known.
    fn next_job(&mut self) -> Option<Job> {
        let Reverse(next) = self.jobs.peek()?;
        let is_beaten: bool = self.rule.begins_at_first_child
            && self.steps.peek().is_some_and(|Reverse(best)| best.children[0].earliest < next.first);
        if is_beaten { None } else { self.jobs.pop().map(|Reverse(job)| job) }
    }

    fn take_in(&mut self, workspace: &mut Workspace, group: HeldId) -> Result<(), Stop> {
        let Workspace { session, hand, prefixes, .. } = workspace;
        session.rules.charge(self.rule.openings[0]);
        session.meter().tick()?;
        let takers: Takers = self.buckets.file(session, hand, prefixes, &self.rule.lookups, group);
        for bucket in takers.buckets {
            self.offer_further(prefixes, group, Offer { bucket, first_younger: prefixes.next_id() }, None);
        }
        session.meter().hold(takers.by_box.len());
        for prefix in takers.by_box {
            self.jobs.push(Reverse(Job { first: prefixes.first(prefix), group, prefix: Some(prefix), offer: None }));
        }

        let begins =
            |&opening: &CoreRuleId| hand.fits(session, group, session.grammar.rules[opening].elements[0].symbol);
        let starts: SmallVec<[HeldId; 1]> = match &self.rule.pattern {
            Some(pattern) => self.prospects.take_in(session, hand, pattern, group)?.into(),
            None => self.rule.openings.iter().any(begins).then_some(group).into_iter().collect(),
        };
        for start in starts {
            session.meter().hold(1);
            self.jobs.push(Reverse(Job { first: hand.earliest(start), group: start, prefix: None, offer: None }));
        }
        Ok(())
    }

    /// Adds the job for the first prefix that waits in a bucket, or for the next after another.
    fn offer_further(&mut self, prefixes: &Prefixes, group: HeldId, offer: Offer, after: Option<Entry<PrefixId>>) {
        if let Some(next) = self.buckets.next_waiting(offer.bucket, after, prefixes) {
            self.jobs.push(Reverse(Job { first: next.earliest, group, prefix: Some(next.id), offer: Some(offer) }));
        }
    }

    fn do_job(&mut self, workspace: &mut Workspace, Job { first, group, prefix, offer }: Job) -> Result<(), Stop> {
        if !workspace.hand.holds(group) {
            return Ok(());
        }
        if let Some((id, offer)) = prefix.zip(offer) {
            self.offer_further(&workspace.prefixes, group, offer, Some(Entry { earliest: first, id }));
            if id >= offer.first_younger {
                return Ok(());
            }
        }
        if prefix.is_some_and(|prefix| !workspace.prefixes.is_alive(prefix)) || !self.done.insert((prefix, group)) {
            return Ok(());
        }
        workspace.session.meter().hold_bytes(size_of::<(Option<PrefixId>, HeldId)>());

        // A repetition can be as long as the picture, so the search keeps its own stack.
        let mut frames: Vec<Frame> = Vec::new();
        self.descend(workspace, prefix, group, first, &mut frames)?;
        while let Some(frame) = frames.last_mut() {
            let parent: PrefixId = frame.prefix;
            let has_step: bool = match self.next_candidate(&workspace.hand, frame) {
                Some(candidate) => self.descend(workspace, Some(parent), candidate, first, &mut frames)?,
                None => {
                    let Some(finished) = frames.pop() else { break };
                    self.leave(workspace, finished)?
                }
            };
            if let Some(frame) = frames.last_mut() {
                frame.has_step |= has_step;
            }
        }
        Ok(())
    }

    /// Tries a group after a prefix. If more can follow, it pushes a frame. If not, it tells whether there is a step.
    fn descend(
        &mut self,
        workspace: &mut Workspace,
        parent: Option<PrefixId>,
        group: HeldId,
        first: ObjectId,
        frames: &mut Vec<Frame>,
    ) -> Result<bool, Stop> {
        let first_placement: PlacementId = workspace.prefixes.next_placement();
        let threads: Vec<Thread> = self.advance(workspace, parent, group)?;
        if threads.iter().all(Thread::is_finished) {
            let has_step: bool = self.finish(workspace, &threads)?;
            workspace.prefixes.unplace(first_placement);
            return Ok(has_step);
        }

        let Workspace { session, table, hand, prefixes } = workspace;
        session.meter().item();
        session.meter().hold(threads.len() * ITEMS_PER_THREAD);
        let mut sources = Sources::default();
        let mut is_in_tree_order: bool = self.rule.begins_at_first_child;
        for thread in threads.iter().filter(|thread| !thread.is_finished()) {
            self.buckets.add_sources(session, hand, thread, table.search(thread.rule), &mut sources);
            is_in_tree_order &= thread.dot < table.search(thread.rule).in_tree_order;
        }
        sources.buckets.sort_unstable();
        sources.buckets.dedup();
        let mut candidates = BinaryHeap::new();
        for &bucket in &sources.buckets {
            candidates.extend(self.buckets.next_group(bucket, None, hand).map(|entry| Reverse((entry, Some(bucket)))));
        }
        for id in std::mem::take(&mut sources.by_box) {
            candidates.push(Reverse((Entry { earliest: hand.earliest(id), id }, None)));
        }
        let prefix: PrefixId = prefixes.add(parent, group, first, threads);
        frames.push(Frame { prefix, sources, candidates, latest_tried: None, is_in_tree_order, has_step: false });
        Ok(false)
    }

    fn next_candidate(&mut self, hand: &Hand, frame: &mut Frame) -> Option<HeldId> {
        if frame.has_step && frame.is_in_tree_order {
            return None;
        }
        loop {
            let Reverse((entry, source)) = frame.candidates.pop()?;
            if let Some(next) = source.and_then(|bucket| self.buckets.next_group(bucket, Some(entry), hand)) {
                frame.candidates.push(Reverse((next, source)));
            }
            if frame.latest_tried.replace(entry.id) != Some(entry.id) {
                return Some(entry.id);
            }
        }
    }

    /// Tries the prefix itself as a whole match, now that all longer ones have been, and tells whether there is a step.
    fn leave(&mut self, workspace: &mut Workspace, frame: Frame) -> Result<bool, Stop> {
        if frame.has_step && self.rule.is_chain {
            return Ok(true);
        }
        let threads = workspace.prefixes.threads(frame.prefix).iter();
        let finished: Vec<Thread> = threads.filter(|thread| thread.is_finished()).cloned().collect();
        let has_step: bool = self.finish(workspace, &finished)? || frame.has_step;
        if !(has_step && self.rule.begins_at_first_child) {
            let prefix = Entry { earliest: workspace.prefixes.first(frame.prefix), id: frame.prefix };
            self.buckets.wait(workspace.session, prefix, &frame.sources);
        }
        Ok(has_step)
    }

    /// Applies the rules of finished threads, keeps the steps that hold, and tells whether there is one.
    fn finish(&mut self, workspace: &mut Workspace, threads: &[Thread]) -> Result<bool, Stop> {
        let mut has_step: bool = false;
        for thread in threads {
            let applied = workspace.session.rules.apply_once(thread.rule, &thread.parts, Guarantees::NONE)?;
            let Some(node) = applied else { continue };
            let mut children: SmallVec<[Child; 4]> = workspace.prefixes.children(thread);
            if !self.rule.is_chain {
                children.sort_by_key(|child| child.element);
            }
            workspace.session.meter().reserve_bytes(size_of::<Step>() + size_of_val(&children[..]))?;
            self.steps.push(Reverse(Step { children, node }));
            has_step = true;
        }
        Ok(has_step)
    }

    /// Gives the threads of the prefix that has `group` after `parent`. Those that are finished would make the goal.
    fn advance(&self, workspace: &mut Workspace, parent: Option<PrefixId>, group: HeldId) -> Result<Vec<Thread>, Stop> {
        let threads: SmallVec<[Thread; 2]> = match parent {
            Some(parent) => workspace.prefixes.threads(parent).iter().filter(|it| !it.is_finished()).cloned().collect(),
            None => self.rule.openings.iter().map(|&rule| unstarted(workspace.session, rule)).collect(),
        };
        let mut advanced: SmallVec<[(u32, Thread); 2]> = SmallVec::new();
        for mut thread in threads {
            if let Some(element) = place(workspace, &mut thread, group)? {
                advanced.push((element, thread));
            }
        }
        advanced.sort_by_key(|(element, thread)| (thread.rank, *element));

        let mut closed: Vec<Thread> = Vec::with_capacity(advanced.len());
        let mut helpers: SmallVec<[NodeId; 2]> = SmallVec::new();
        let mut previous: Option<(u32, u32)> = None;
        let mut rank: u32 = 0;
        for (element, thread) in advanced {
            rank += u32::from(previous.replace((thread.rank, element)) != Some((thread.rank, element)));
            self.close_helpers(workspace, Thread { rank, ..thread }, &mut helpers, &mut closed)?;
        }
        Ok(closed)
    }

    /// Adds a thread to `closed` or, if it has finished a helper, adds the threads that go on from that.
    fn close_helpers(
        &self,
        workspace: &mut Workspace,
        thread: Thread,
        helpers: &mut SmallVec<[NodeId; 2]>,
        closed: &mut Vec<Thread>,
    ) -> Result<(), Stop> {
        let Workspace { session, table, .. } = workspace;
        let mut pending: SmallVec<[Thread; 2]> = smallvec![thread];
        while let Some(thread) = pending.pop() {
            let symbol: SymbolId = session.grammar.rules[thread.rule].symbol;
            if !thread.is_finished() || symbol == self.rule.goal {
                closed.push(thread);
                continue;
            }
            let Some(node) = session.rules.apply_once(thread.rule, &thread.parts, Guarantees::NONE)? else { continue };
            // Readings of one row that no later clause can tell apart would multiply. The first has the earlier elements.
            if self.rule.is_chain && helpers.iter().any(|&other| are_alike(session, other, node)) {
                continue;
            }
            helpers.push(node);
            for &rule in &table.continuations[symbol] {
                let mut next = Thread { dot: 1, latest: thread.latest, rank: thread.rank, ..unstarted(session, rule) };
                next.parts[0] = Part::group(node);
                if next.is_finished() || session.rules.admits(rule, &next.parts, 0) {
                    pending.push(next);
                }
            }
        }
        Ok(())
    }
}

fn unstarted(session: &Session, rule: CoreRuleId) -> Thread {
    let parts = smallvec![Part::MISSING; session.grammar.rules[rule].elements.len()];
    Thread { rule, dot: 0, parts, latest: None, rank: 0 }
}

/// Moves the dot of a thread over a group, if that fits. Gives the written element that it fills.
fn place(workspace: &mut Workspace, thread: &mut Thread, group: HeldId) -> Result<Option<u32>, Stop> {
    let Workspace { session, table, hand, prefixes } = workspace;
    let position: usize = table.search(thread.rule).ordering.order[thread.dot];
    let element = &session.grammar.rules[thread.rule].elements[position];
    if !hand.fits(session, group, element.symbol) {
        return Ok(None);
    }
    session.rules.charge(thread.rule);
    session.meter().step()?;
    let earliest: ObjectId = hand.earliest(group);
    for &part in thread.parts.iter().filter(|&&part| part != Part::MISSING) {
        let cover = session.cover_of(part);
        if session.covers().contains(cover, earliest.index()) {
            return Ok(None);
        }
    }
    thread.parts[position] = hand.part(group);
    thread.dot += 1;
    // A rule that has all its elements is tested when it is applied.
    if !thread.is_finished() && !session.rules.admits(thread.rule, &thread.parts, position) {
        return Ok(None);
    }
    let child = Child { group, earliest, element: element.origin as u32 };
    thread.latest = Some(prefixes.place(child, thread.latest));
    Ok(Some(child.element))
}

/// Whether two nodes over the same objects are the same to every rule.
fn are_alike(session: &Session, one: NodeId, other: NodeId) -> bool {
    let forest = session.forest();
    forest.symbol(one) == forest.symbol(other) && forest.cells(one) == forest.cells(other)
}
