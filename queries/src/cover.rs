//! Sets of objects or edges that are cheap to copy, compare and hash.
//!
//! A member's rank is its place in the order in which a parse first touches the members. Groups grow by their
//! neighbours, so most sets are one run of ranks and take no memory. Any other set is a binary trie whose equal parts are
//! shared. Each set has exactly one form, so equal sets are equal values.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

const UNRANKED: u32 = u32::MAX;
const WORD_SHIFT: u32 = u64::BITS.ilog2();

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cover {
    /// The ranks from `start` up to `end`.
    Run { start: u32, end: u32 },
    /// Ranks with gaps, inside one aligned block of 64. The bits come in two halves, which keeps the type at 16 bytes.
    Word { block: u32, bits: [u32; 2] },
    /// Any other set, by the index of its trie node. It is parted at the highest bit in which its ranks differ.
    Split(u32),
}

impl Cover {
    pub const EMPTY: Cover = Cover::Run { start: 0, end: 0 };
}

/// The least and the greatest rank of a set, and its size.
#[derive(Clone, Copy)]
struct Summary {
    least: u32,
    greatest: u32,
    len: u32,
}

/// The ranks of a set below some middle rank, and the rest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Halves {
    low: Cover,
    high: Cover,
}

/// The ranks and the trie nodes behind the covers of one parse.
#[derive(Default)]
pub struct Covers {
    rank_by_member: Vec<u32>,
    member_by_rank: Vec<u32>,
    splits: IndexMap<Halves, Summary, FxBuildHasher>,
}

impl Covers {
    #[inline(always)]
    pub fn single(&mut self, member: usize) -> Cover {
        let rank = self.rank(member);
        Cover::Run { start: rank, end: rank + 1 }
    }

    /// Gives a member's rank, which is the next one if it is touched for the first time.
    #[inline(always)]
    pub fn rank(&mut self, member: usize) -> u32 {
        if member >= self.rank_by_member.len() {
            self.rank_by_member.resize((member + 1).next_power_of_two(), UNRANKED);
        }
        if self.rank_by_member[member] == UNRANKED {
            self.rank_by_member[member] = self.member_by_rank.len() as u32;
            self.member_by_rank.push(member as u32);
        }
        self.rank_by_member[member]
    }

    #[inline]
    pub fn len(&self, cover: Cover) -> usize {
        match cover {
            Cover::Run { start, end } => (end - start) as usize,
            _ => self.summary(cover).len as usize,
        }
    }

    /// The members of a run that were touched first and last.
    #[inline]
    pub fn ends(&self, cover: Cover) -> Option<[usize; 2]> {
        let Cover::Run { start, end } = cover else { return None };
        let first = *self.member_by_rank.get(start as usize)?;
        let last = *self.member_by_rank.get(end.checked_sub(1)? as usize)?;
        Some([first as usize, last as usize])
    }

    /// The rank of the member that was touched first. The set must not be empty.
    pub fn least_rank(&self, cover: Cover) -> u32 {
        self.summary(cover).least
    }

    /// Some member of a set, which must not be empty.
    pub fn any_member(&self, cover: Cover) -> usize {
        self.member_by_rank[self.least_rank(cover) as usize] as usize
    }

    /// How many trie nodes are stored.
    #[inline]
    pub fn parts(&self) -> usize {
        self.splits.len()
    }

    #[inline]
    pub fn contains(&self, mut cover: Cover, member: usize) -> bool {
        let Some(&rank) = self.rank_by_member.get(member) else { return false };
        loop {
            match cover {
                Cover::Run { start, end } => return (start..end).contains(&rank),
                Cover::Word { block, .. } => return rank >> WORD_SHIFT == block && word(cover) >> (rank % 64) & 1 == 1,
                Cover::Split(_) => {
                    let summary = self.summary(cover);
                    let middle = middle(summary.least, summary.greatest);
                    let halves = self.cut(cover, middle);
                    cover = if rank < middle { halves.low } else { halves.high };
                }
            }
        }
    }

    pub fn are_disjoint(&self, one: Cover, other: Cover) -> bool {
        if one == Cover::EMPTY || other == Cover::EMPTY {
            return true;
        }
        let of_one = self.summary(one);
        let of_other = self.summary(other);
        if of_one.greatest < of_other.least || of_other.greatest < of_one.least {
            return true;
        }
        if of_one.least == of_other.least || matches!((one, other), (Cover::Run { .. }, Cover::Run { .. })) {
            return false;
        }
        let least = of_one.least.min(of_other.least);
        let greatest = of_one.greatest.max(of_other.greatest);
        if least >> WORD_SHIFT == greatest >> WORD_SHIFT {
            return word(one) & word(other) == 0;
        }
        let middle = middle(least, greatest);
        let one = self.cut(one, middle);
        let other = self.cut(other, middle);
        self.are_disjoint(one.low, other.low) && self.are_disjoint(one.high, other.high)
    }

    /// Whether every member of `part` is one of `whole`.
    pub fn is_subset(&self, part: Cover, whole: Cover) -> bool {
        if part == Cover::EMPTY || part == whole || whole == Cover::EMPTY {
            return part == Cover::EMPTY || part == whole;
        }
        let of_part = self.summary(part);
        let of_whole = self.summary(whole);
        if of_part.least < of_whole.least || of_part.greatest > of_whole.greatest || of_part.len >= of_whole.len {
            return false;
        }
        match whole {
            Cover::Run { .. } => true,
            Cover::Word { .. } => word(part) & !word(whole) == 0,
            Cover::Split(index) => {
                let part = self.cut(part, middle(of_whole.least, of_whole.greatest));
                let whole = self.halves(index);
                self.is_subset(part.low, whole.low) && self.is_subset(part.high, whole.high)
            }
        }
    }

    #[inline(always)]
    pub fn union(&mut self, one: Cover, other: Cover) -> Cover {
        match (one, other) {
            (Cover::EMPTY, only) | (only, Cover::EMPTY) => only,
            (Cover::Run { start, end }, Cover::Run { start: other_start, end: other_end })
                if start <= other_end && other_start <= end =>
            {
                Cover::Run { start: start.min(other_start), end: end.max(other_end) }
            }
            _ if one == other => one,
            _ => self.union_with_gaps(one, other),
        }
    }

    #[inline(never)]
    fn union_with_gaps(&mut self, one: Cover, other: Cover) -> Cover {
        let of_one = self.summary(one);
        let of_other = self.summary(other);
        let least = of_one.least.min(of_other.least);
        let greatest = of_one.greatest.max(of_other.greatest);
        let whole_run = Cover::Run { start: least, end: greatest + 1 };
        if least >> WORD_SHIFT == greatest >> WORD_SHIFT {
            let bits = word(one) | word(other);
            if bits == word(whole_run) {
                return whole_run;
            }
            return Cover::Word { block: least >> WORD_SHIFT, bits: [bits as u32, (bits >> 32) as u32] };
        }
        let middle = middle(least, greatest);
        let one = self.cut(one, middle);
        let other = self.cut(other, middle);
        let halves = Halves { low: self.union(one.low, other.low), high: self.union(one.high, other.high) };
        let len = (self.len(halves.low) + self.len(halves.high)) as u32;
        if len == greatest + 1 - least {
            return whole_run;
        }
        Cover::Split(self.splits.insert_full(halves, Summary { least, greatest, len }).0 as u32)
    }

    /// The members in ascending order.
    pub fn members(&self, cover: Cover) -> Vec<usize> {
        let mut members: Vec<usize> = Vec::with_capacity(self.len(cover));
        self.visit_members(cover, |member| members.push(member));
        members.sort_unstable();
        members
    }

    pub fn least_member(&self, cover: Cover) -> Option<usize> {
        let mut least: Option<usize> = None;
        self.visit_members(cover, |member| least = Some(least.map_or(member, |least| least.min(member))));
        least
    }

    /// Visits the members in no particular order.
    pub fn visit_members(&self, cover: Cover, mut visit: impl FnMut(usize)) {
        let mut pending: SmallVec<[Cover; 4]> = smallvec![cover];
        while let Some(part) = pending.pop() {
            match part {
                Cover::Run { start, end } => {
                    for &member in &self.member_by_rank[start as usize..end as usize] {
                        visit(member as usize);
                    }
                }
                Cover::Word { block, .. } => {
                    for offset in (0..u64::BITS).filter(|offset| word(part) >> offset & 1 == 1) {
                        visit(self.member_by_rank[((block << WORD_SHIFT) + offset) as usize] as usize);
                    }
                }
                Cover::Split(index) => {
                    let halves = self.halves(index);
                    pending.push(halves.low);
                    pending.push(halves.high);
                }
            }
        }
    }

    fn halves(&self, index: u32) -> Halves {
        *self.splits.get_index(index as usize).expect("a split is made by its own arena").0
    }

    /// Summarises a set, which must not be empty.
    #[inline]
    fn summary(&self, cover: Cover) -> Summary {
        match cover {
            Cover::Run { start, end } => Summary { least: start, greatest: end - 1, len: end - start },
            Cover::Word { block, .. } => {
                let base = block << WORD_SHIFT;
                let bits = word(cover);
                Summary { least: base + bits.trailing_zeros(), greatest: base + bits.ilog2(), len: bits.count_ones() }
            }
            Cover::Split(index) => self.splits[index as usize],
        }
    }

    /// Parts a set at `middle`, which is the middle of this set or of one that holds it.
    fn cut(&self, cover: Cover, middle: u32) -> Halves {
        let summary = self.summary(cover);
        match cover {
            _ if summary.greatest < middle => Halves { low: cover, high: Cover::EMPTY },
            _ if summary.least >= middle => Halves { low: Cover::EMPTY, high: cover },
            Cover::Split(index) => self.halves(index),
            _ => Halves {
                low: Cover::Run { start: summary.least, end: middle },
                high: Cover::Run { start: middle, end: summary.greatest + 1 },
            },
        }
    }
}

/// The first rank that has the highest bit in which the two differ.
fn middle(least: u32, greatest: u32) -> u32 {
    let bit = (least ^ greatest).ilog2();
    greatest >> bit << bit
}

/// The bits of a set that lies inside one block.
#[inline]
fn word(cover: Cover) -> u64 {
    match cover {
        Cover::Run { start, end } => u64::MAX >> (u64::BITS - (end - start)) << (start % u64::BITS),
        Cover::Word { bits: [low, high], .. } => u64::from(high) << 32 | u64::from(low),
        Cover::Split(_) => unreachable!("a split spans several blocks"),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn covers_behave_as_sets_and_equal_sets_are_equal_values() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for size in [5, 64, 70, 300] {
            let mut covers = Covers::default();
            let mut sets: Vec<_> = (0..size).map(|member| (covers.single(member), BTreeSet::from([member]))).collect();
            for _ in 0..3000 {
                let (one, a) = sets[random.random_range(0..sets.len())].clone();
                let (other, b) = sets[random.random_range(0..sets.len())].clone();
                assert_eq!(covers.are_disjoint(one, other), a.is_disjoint(&b));
                assert_eq!(covers.is_subset(one, other), a.is_subset(&b));
                let union = covers.union(one, other);
                assert!(covers.is_subset(one, union));
                let expected = &a | &b;
                assert_eq!(covers.least_member(union), expected.first().copied());
                assert_eq!(covers.members(union), Vec::from_iter(expected.clone()));
                assert_eq!(covers.len(union), expected.len());
                let probe = random.random_range(0..size + 900);
                assert_eq!(covers.contains(union, probe), expected.contains(&probe));
                let rebuilt = expected.iter().rev().fold(Cover::EMPTY, |cover, &member| {
                    let single = covers.single(member);
                    covers.union(cover, single)
                });
                assert_eq!(rebuilt, union);
                sets.push((union, expected));
            }
        }
    }

    #[test]
    fn a_set_grown_in_the_order_of_first_touch_takes_no_memory() {
        let mut covers = Covers::default();
        let mut cover = Cover::EMPTY;
        for step in 0..1000 {
            let single = covers.single(step * 7 % 1000);
            cover = covers.union(cover, single);
        }
        assert_eq!((covers.len(cover), covers.parts()), (1000, 0));
    }
}
