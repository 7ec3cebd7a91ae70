//! Brings the prefixes of one rule together with the groups that could come next.
//!
//! A *bucket* holds the groups that are filed under one key, and the prefixes that wait for such a group. Both are sorted,
//! so their pairs can be taken one at a time, the best first. What has been taken or has died is dropped when it is met.

use std::collections::BTreeSet;
use std::ops::Bound;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use vgram_analysis::ir::Link;
use vgram_pictures::ObjectId;
use vgram_queries::values::{Extent, Value};
use vgram_queries::{GroupIndex, JoinKeys, Objects};

use super::hand::{Hand, HeldId};
use super::prefixes::{PrefixId, Prefixes, Thread};
use super::rules::{CoreSearch, Filing, Lookup};
use crate::forest::Part;
use crate::plan::{SearchStep, Tie};
use crate::session::{FilledAnchor, Session};

/// An object with more neighbours than this is a *hub*. It gets a bucket of its own, which all its prefixes share.
const MAX_NEIGHBOURS: usize = 8;
/// What a bucket takes, in the items that the budget counts.
const ITEMS_PER_BUCKET: usize = 5;

index_vec::define_index_type! { pub(super) struct BucketId = u32; }

pub(super) type BucketIds = SmallVec<[BucketId; 2]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Object(ObjectId),
    /// Any of the objects that a link leads to from a hub.
    Around(Link, ObjectId),
    Value(Value),
    /// The side of a join whose keys cannot be listed.
    Unlisted,
    Any,
}

/// A key, under one of the rule's lookups.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Address {
    lookup: usize,
    key: Key,
}

/// A group or a prefix, sorted by the earliest object of its first group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry<Id> {
    pub earliest: ObjectId,
    pub id: Id,
}

#[derive(Default)]
struct Bucket {
    groups: BTreeSet<Entry<HeldId>>,
    waiting: BTreeSet<Entry<PrefixId>>,
    /// The buckets of the hubs that lead to this one's object, in which its groups are filed too.
    hubs: SmallVec<[BucketId; 2]>,
}

/// A set of groups or prefixes by their boxes, which is swept once the dead entries have cost as much as that does.
struct Boxes<Id> {
    index: GroupIndex<Id>,
    dead_hits: usize,
}

/// Both sides of a relation between groups.
#[derive(Default)]
struct BoxBucket {
    groups: Boxes<HeldId>,
    waiting: Boxes<PrefixId>,
}

/// Where a prefix looks for its next group, and waits for one.
#[derive(Default)]
pub(super) struct Sources {
    pub buckets: BucketIds,
    /// The candidates that relations between groups give.
    pub by_box: Vec<HeldId>,
    /// For each such relation, its lookup and the box that it leads from.
    boxes: Vec<(usize, Extent)>,
}

/// Where the prefixes are that wait for a new group.
#[derive(Default)]
pub(super) struct Takers {
    pub buckets: BucketIds,
    pub by_box: Vec<PrefixId>,
}

#[derive(Default)]
pub(super) struct Buckets {
    all: IndexVec<BucketId, Bucket>,
    ids: FxHashMap<Address, BucketId>,
    by_box: FxHashMap<usize, BoxBucket>,
}

impl Buckets {
    /// Files a new group under each of the rule's lookups that it fits.
    pub fn file(
        &mut self,
        session: &mut Session,
        hand: &Hand,
        prefixes: &Prefixes,
        lookups: &[Lookup],
        group: HeldId,
    ) -> Takers {
        let part: Part = hand.part(group);
        let mut takers = Takers::default();
        for (lookup, &Lookup { symbol, filing }) in lookups.iter().enumerate() {
            let keys: SmallVec<[Key; 4]> = match filing {
                _ if !hand.fits(session, group, symbol) => continue,
                Filing::Together => smallvec![Key::Any],
                Filing::ByObject(attribute) => {
                    session.object_at(part, attribute).map(Key::Object).into_iter().collect()
                }
                Filing::ByValue { rule, sought } => {
                    let may_be_unlisted: bool = session.plan.may_have_unlisted_keys(rule, sought);
                    let keys: JoinKeys = session.join_keys(rule, sought, part);
                    keys_of_join(&keys, Key::Unlisted, may_be_unlisted.then_some(Key::Any))
                }
                Filing::ByBox { rule, link, sought } => {
                    let bucket: &mut BoxBucket = self.by_box.entry(lookup).or_default();
                    let anchor = FilledAnchor { rule, anchor: sought, part };
                    let is_alive = |prefix: &PrefixId| prefixes.is_alive(*prefix);
                    let extent = bucket.waiting.search(session, link.inverse(), anchor, is_alive, &mut takers.by_box);
                    bucket.groups.index.push(group, extent);
                    session.meter().hold(1);
                    continue;
                }
            };
            for key in keys {
                let bucket: BucketId = self.bucket(session, Address { lookup, key });
                takers.buckets.push(bucket);
                takers.buckets.extend_from_slice(&self.all[bucket].hubs);
            }
        }
        session.meter().hold(takers.buckets.len());
        for &bucket in &takers.buckets {
            self.all[bucket].groups.insert(Entry { earliest: hand.earliest(group), id: group });
        }
        takers
    }

    /// Adds the places where the next element of a thread can be.
    pub fn add_sources(
        &mut self,
        session: &mut Session,
        hand: &Hand,
        thread: &Thread,
        search: &CoreSearch,
        sources: &mut Sources,
    ) {
        let lookup: usize = search.lookups[thread.dot - 1];
        let step: SearchStep = search.ordering.step(thread.dot);
        let known: Part = thread.parts[step.known.element];
        let keys: SmallVec<[Key; 4]> = match step.tie {
            Tie::Join(end) => {
                let may_be_unlisted: bool = session.plan.may_have_unlisted_keys(thread.rule, end);
                let keys: JoinKeys = session.join_keys(thread.rule, end, known);
                keys_of_join(&keys, Key::Any, may_be_unlisted.then_some(Key::Unlisted))
            }
            Tie::Link(link) if session.grammar.relations[link.relation].always_holds() => smallvec![Key::Any],
            Tie::Link(link) if step.is_atomic => {
                if let Some(trigger) = session.object_at(known, step.known.attribute) {
                    self.add_neighbours(session, lookup, link, trigger, &mut sources.buckets);
                }
                return;
            }
            Tie::Link(link) => {
                let groups: &mut Boxes<HeldId> = &mut self.by_box.entry(lookup).or_default().groups;
                let anchor = FilledAnchor { rule: thread.rule, anchor: step.known, part: known };
                let extent = groups.search(session, link, anchor, |group| hand.holds(*group), &mut sources.by_box);
                sources.boxes.push((lookup, extent));
                return;
            }
        };
        for key in keys {
            sources.buckets.push(self.bucket(session, Address { lookup, key }));
        }
    }

    /// Has a prefix offered each group that arrives at one of its sources.
    pub fn wait(&mut self, session: &mut Session, prefix: Entry<PrefixId>, sources: &Sources) {
        session.meter().hold(sources.buckets.len() + sources.boxes.len());
        for &bucket in &sources.buckets {
            self.all[bucket].waiting.insert(prefix);
        }
        for &(lookup, extent) in &sources.boxes {
            self.by_box.entry(lookup).or_default().waiting.index.push(prefix.id, extent);
        }
    }

    /// Gives the first group of a bucket that is in hand, or the next after another.
    pub fn next_group(&mut self, bucket: BucketId, after: Option<Entry<HeldId>>, hand: &Hand) -> Option<Entry<HeldId>> {
        next_alive(&mut self.all[bucket].groups, after, |group| hand.holds(group))
    }

    /// Does the same for the prefixes that wait there.
    pub fn next_waiting(
        &mut self,
        bucket: BucketId,
        after: Option<Entry<PrefixId>>,
        prefixes: &Prefixes,
    ) -> Option<Entry<PrefixId>> {
        next_alive(&mut self.all[bucket].waiting, after, |prefix| prefixes.is_alive(prefix))
    }

    fn bucket(&mut self, session: &mut Session, address: Address) -> BucketId {
        *self.ids.entry(address).or_insert_with(|| {
            session.meter().hold(ITEMS_PER_BUCKET);
            self.all.push(Bucket::default())
        })
    }

    /// Adds the buckets of the objects that a link leads to. A rule that takes a hub's neighbours one at a time would
    /// otherwise look at them all for each.
    fn add_neighbours(
        &mut self,
        session: &mut Session,
        lookup: usize,
        link: Link,
        from: ObjectId,
        ids: &mut BucketIds,
    ) {
        let around = Address { lookup, key: Key::Around(link, from) };
        if let Some(&hub) = self.ids.get(&around) {
            return ids.push(hub);
        }
        let neighbours: Objects = session.related(link, from);
        let hub: Option<BucketId> = (neighbours.len() > MAX_NEIGHBOURS).then(|| self.bucket(session, around));
        for neighbour in neighbours {
            let bucket: BucketId = self.bucket(session, Address { lookup, key: Key::Object(neighbour) });
            let Some(hub) = hub else {
                ids.push(bucket);
                continue;
            };
            session.meter().hold(1);
            self.all[bucket].hubs.push(hub);
            let groups: SmallVec<[Entry<HeldId>; 2]> = self.all[bucket].groups.iter().copied().collect();
            self.all[hub].groups.extend(groups);
        }
        ids.extend(hub);
    }
}

/// Gives `unlisted` for keys that cannot be listed. Any side that has keys at all also gets `further`.
fn keys_of_join(keys: &JoinKeys, unlisted: Key, further: Option<Key>) -> SmallVec<[Key; 4]> {
    match keys {
        _ if keys.is_empty() => SmallVec::new(),
        JoinKeys::Listed(values) => values.iter().copied().map(Key::Value).chain(further).collect(),
        JoinKeys::Any => [unlisted].into_iter().chain(further).collect(),
    }
}

fn next_alive<Id: Ord + Copy>(
    entries: &mut BTreeSet<Entry<Id>>,
    after: Option<Entry<Id>>,
    is_alive: impl Fn(Id) -> bool,
) -> Option<Entry<Id>> {
    loop {
        let next: Entry<Id> =
            *entries.range((after.map_or(Bound::Unbounded, Bound::Excluded), Bound::Unbounded)).next()?;
        if is_alive(next.id) {
            return Some(next);
        }
        entries.remove(&next);
    }
}

impl<Id> Default for Boxes<Id> {
    fn default() -> Boxes<Id> {
        Boxes { index: GroupIndex::default(), dead_hits: 0 }
    }
}

impl<Id: Copy> Boxes<Id> {
    /// Adds the live entries that a link might lead to from an anchor, and gives the box of that anchor.
    fn search(
        &mut self,
        session: &mut Session,
        link: Link,
        anchor: FilledAnchor,
        is_alive: impl Fn(&Id) -> bool,
        found: &mut Vec<Id>,
    ) -> Extent {
        if self.dead_hits > self.index.len() {
            self.index.retain(&is_alive);
            self.dead_hits = 0;
        }
        let (candidates, extent) = session.related_groups(&mut self.index, link, anchor);
        for candidate in candidates {
            if is_alive(candidate) {
                found.push(*candidate);
            } else {
                self.dead_hits += 1;
            }
        }
        extent
    }
}
