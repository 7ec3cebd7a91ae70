//! Sets of objects or edges that are cheap to copy, compare and hash.
//!
//! Members are numbered in the order in which a parse first touches them, so most sets are one run of
//! numbers and take no memory. Any other set is a binary trie whose equal parts are shared. Each set has
//! exactly one form, so equal sets are equal values.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

const UNRANKED: u32 = u32::MAX;
const WORD_SHIFT: u32 = u64::BITS.ilog2();

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cover {
    /// The ranks from `start` up to `end`.
    Run { start: u32, end: u32 },
    /// Ranks with gaps, inside one aligned block of 64. Two halves keep the type at 16 bytes.
    Word { block: u32, bits: [u32; 2] },
    /// Any other set, parted at the highest bit in which its ranks differ.
    Split(u32),
}

impl Cover {
    pub const EMPTY: Cover = Cover::Run { start: 0, end: 0 };
}

#[derive(Clone, Copy)]
struct Summary {
    least: u32,
    greatest: u32,
    len: u32,
}

/// The numbering and the shared parts behind the covers of one parse.
#[derive(Default)]
pub(crate) struct Covers {
    ranks: Vec<u32>,
    members: Vec<u32>,
    splits: IndexMap<[Cover; 2], Summary, FxBuildHasher>,
}

impl Covers {
    #[inline(always)]
    pub fn single(&mut self, member: usize) -> Cover {
        let rank = self.rank(member);
        Cover::Run { start: rank, end: rank + 1 }
    }

    /// Gives a member's number, which is the next one if it is touched for the first time.
    #[inline(always)]
    pub fn rank(&mut self, member: usize) -> u32 {
        if member >= self.ranks.len() {
            self.ranks.resize((member + 1).next_power_of_two(), UNRANKED);
        }
        if self.ranks[member] == UNRANKED {
            self.ranks[member] = self.members.len() as u32;
            self.members.push(member as u32);
        }
        self.ranks[member]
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
        Some([*self.members.get(start as usize)? as usize, *self.members.get(end.checked_sub(1)? as usize)? as usize])
    }

    /// How many shared parts are stored.
    pub fn parts(&self) -> usize {
        self.splits.len()
    }

    #[inline]
    pub fn contains(&self, mut cover: Cover, member: usize) -> bool {
        let Some(&rank) = self.ranks.get(member) else { return false };
        loop {
            match cover {
                Cover::Run { start, end } => return (start..end).contains(&rank),
                Cover::Word { block, .. } => return rank >> WORD_SHIFT == block && word(cover) >> (rank % 64) & 1 == 1,
                Cover::Split(_) => {
                    let summary = self.summary(cover);
                    let middle = middle(summary.least, summary.greatest);
                    cover = self.cut(cover, middle)[usize::from(rank >= middle)];
                }
            }
        }
    }

    pub fn are_disjoint(&self, one: Cover, other: Cover) -> bool {
        if one == Cover::EMPTY || other == Cover::EMPTY {
            return true;
        }
        let (a, b) = (self.summary(one), self.summary(other));
        if a.greatest < b.least || b.greatest < a.least {
            return true;
        }
        if a.least == b.least || matches!((one, other), (Cover::Run { .. }, Cover::Run { .. })) {
            return false;
        }
        let (least, greatest) = (a.least.min(b.least), a.greatest.max(b.greatest));
        if least >> WORD_SHIFT == greatest >> WORD_SHIFT {
            return word(one) & word(other) == 0;
        }
        let middle = middle(least, greatest);
        let (a, b) = (self.cut(one, middle), self.cut(other, middle));
        self.are_disjoint(a[0], b[0]) && self.are_disjoint(a[1], b[1])
    }

    #[inline(always)]
    pub fn union(&mut self, one: Cover, other: Cover) -> Cover {
        match (one, other) {
            (Cover::EMPTY, only) | (only, Cover::EMPTY) => only,
            (Cover::Run { start: a, end: b }, Cover::Run { start: c, end: d }) if a <= d && c <= b => {
                Cover::Run { start: a.min(c), end: b.max(d) }
            }
            _ if one == other => one,
            _ => self.union_with_gaps(one, other),
        }
    }

    #[inline(never)]
    fn union_with_gaps(&mut self, one: Cover, other: Cover) -> Cover {
        let (a, b) = (self.summary(one), self.summary(other));
        let (least, greatest) = (a.least.min(b.least), a.greatest.max(b.greatest));
        let whole = Cover::Run { start: least, end: greatest + 1 };
        if least >> WORD_SHIFT == greatest >> WORD_SHIFT {
            let bits = word(one) | word(other);
            let gapped = Cover::Word { block: least >> WORD_SHIFT, bits: [bits as u32, (bits >> 32) as u32] };
            return if bits == word(whole) { whole } else { gapped };
        }
        let middle = middle(least, greatest);
        let (a, b) = (self.cut(one, middle), self.cut(other, middle));
        let halves = [self.union(a[0], b[0]), self.union(a[1], b[1])];
        let len = (self.len(halves[0]) + self.len(halves[1])) as u32;
        if len == greatest + 1 - least {
            return whole;
        }
        Cover::Split(self.splits.insert_full(halves, Summary { least, greatest, len }).0 as u32)
    }

    /// The members in ascending order.
    pub fn members(&self, cover: Cover) -> Vec<usize> {
        let mut members: Vec<usize> = Vec::with_capacity(self.len(cover));
        let mut pending = vec![cover];
        while let Some(part) = pending.pop() {
            let member = |rank: u32| self.members[rank as usize] as usize;
            match part {
                Cover::Run { start, end } => members.extend((start..end).map(member)),
                Cover::Word { block, .. } => {
                    let offsets = (0..u64::BITS).filter(|offset| word(part) >> offset & 1 == 1);
                    members.extend(offsets.map(|offset| member((block << WORD_SHIFT) + offset)));
                }
                Cover::Split(index) => pending.extend(self.halves(index)),
            }
        }
        members.sort_unstable();
        members
    }

    fn halves(&self, index: u32) -> [Cover; 2] {
        *self.splits.get_index(index as usize).expect("a split is made by its own arena").0
    }

    /// Summarises a set, which must not be empty.
    #[inline]
    fn summary(&self, cover: Cover) -> Summary {
        match cover {
            Cover::Run { start, end } => Summary { least: start, greatest: end - 1, len: end - start },
            Cover::Word { block, .. } => {
                let (base, bits) = (block << WORD_SHIFT, word(cover));
                Summary { least: base + bits.trailing_zeros(), greatest: base + bits.ilog2(), len: bits.count_ones() }
            }
            Cover::Split(index) => self.splits[index as usize],
        }
    }

    /// The ranks below `middle` and the rest, where `middle` parts this set or one that holds it.
    fn cut(&self, cover: Cover, middle: u32) -> [Cover; 2] {
        let summary = self.summary(cover);
        match cover {
            _ if summary.greatest < middle => [cover, Cover::EMPTY],
            _ if summary.least >= middle => [Cover::EMPTY, cover],
            Cover::Split(index) => self.halves(index),
            _ => [
                Cover::Run { start: summary.least, end: middle },
                Cover::Run { start: middle, end: summary.greatest + 1 },
            ],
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
                let (union, expected) = (covers.union(one, other), &a | &b);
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
