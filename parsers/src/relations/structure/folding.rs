//! Folds a directed graph to points by sequence, choice and loop, after Sharir, "Structural Analysis: A New Approach to
//! Flow Analysis in Optimizing Compilers". Unlike that, it lets any way stop.
//!
//! A *region* is what has been folded into one node so far. Its *ways* lead to the heads of other regions. Each
//! statement is known by one node, so the result is a [`Place`] for each.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

pub(super) type Node = usize;

/// Where a node stands in the folded graph.
#[derive(Clone, Default)]
pub(super) struct Place {
    /// The next statement of its block.
    pub next: Option<Node>,
    /// If it begins a block that is a part of a statement, how that is.
    pub part: Option<Part>,
    /// Where the ways of a choice or a loop lead that hold no statement, and go on.
    pub skips: Vec<Node>,
    /// The same for those that stop while others go on.
    pub halts: Vec<Node>,
    /// Where the ways of a choice come together, and how many of them do.
    pub meet: Option<(Node, usize)>,
    /// If it is the test of a loop, the node at which that is entered, and that to which its exit leads.
    pub lap: Option<(Node, Option<Node>)>,
    /// The node at which an endless loop is entered, if this is a statement of its body.
    pub endless: Option<Node>,
    /// The choice of which it joins some ways, and not all.
    pub gathers: Option<Node>,
    pub jumps: Vec<Node>,
}

#[derive(Clone, Copy)]
pub(super) struct Part {
    pub of: Node,
    /// The node to which the way leads first. What comes before a loop's test is no way.
    pub entry: Option<Node>,
    pub stops: bool,
}

#[derive(Clone, Copy, Default)]
struct Block {
    ends: Option<(Node, Node)>,
    size: usize,
}

#[derive(Clone)]
pub(super) struct Way {
    region: usize,
    /// A way that stops leads nowhere.
    pub to: Option<Node>,
    entry: Option<Node>,
    block: Block,
    /// The nodes from which it steps to `to`.
    pub tails: Vec<Node>,
    is_live: bool,
}

#[derive(Default)]
struct Region {
    head: Node,
    /// The statements before `fork`, or all of them if there is none.
    prefix: Block,
    /// The node at which its ways part, while they lead to different places.
    fork: Option<Node>,
    ways: Vec<usize>,
    live_ways: usize,
    /// How many different places the ways lead to.
    targets: usize,
    /// The number of nodes in the ways that stop.
    stopping: usize,
}

/// The lower it is, the sooner a region's stops are taken for what they are, and not for the exit of a loop.
type Rank = (usize, bool, usize);

pub(super) struct Folding {
    pub places: Vec<Place>,
    pub ways: Vec<Way>,
    pub gatherings: usize,
    regions: Vec<Region>,
    region_of: Vec<usize>,
    is_root: Vec<bool>,
    is_fork: Vec<bool>,
    /// For each node: the number of ways into it, and the sums of their indices and of their regions'.
    entering: Vec<[usize; 3]>,
    between: FxHashMap<(usize, Option<Node>), usize>,
    pending: Vec<usize>,
    looping: Vec<usize>,
    stopping: BinaryHeap<Reverse<Rank>>,
    gathering: Vec<Node>,
}

impl Folding {
    /// Each step leads from a node to another, or to an end. `is_end` tells which, and ends are no statements.
    pub fn new(steps: &[Vec<Node>], is_end: &[bool], is_root: Vec<bool>) -> Folding {
        let count = steps.len();
        let mut folding = Folding {
            places: vec![Place::default(); count],
            ways: Vec::new(),
            gatherings: 0,
            regions: (0..count).map(|head| Region { head, fork: Some(head), ..Region::default() }).collect(),
            region_of: (0..count).collect(),
            is_root,
            is_fork: steps.iter().map(|targets| targets.len() > 1).collect(),
            entering: vec![[0; 3]; count],
            between: FxHashMap::default(),
            pending: (0..count).filter(|&node| !is_end[node]).collect(),
            looping: Vec::new(),
            stopping: BinaryHeap::new(),
            gathering: Vec::new(),
        };
        for from in (0..count).filter(|&node| !is_end[node]) {
            for entry in steps[from].iter().copied().map(Some).chain(steps[from].is_empty().then_some(None)) {
                let to = entry.filter(|&to| !is_end[to]);
                folding.add(Way {
                    region: from,
                    to,
                    entry,
                    block: Block::default(),
                    tails: vec![from],
                    is_live: false,
                });
            }
        }
        folding
    }

    /// Folds for as long as it can. Ways that stop are first treated as if they met at one end.
    pub fn fold(&mut self) {
        loop {
            if let Some(region) = self.pending.pop() {
                self.examine(region);
            } else if let Some(region) = self.looping.pop() {
                // This waits, since the way that looks like the exit may yet turn out to return.
                if self.is_loop(region) {
                    self.close(region);
                }
            } else if let Some(Reverse(rank)) = self.stopping.pop() {
                if self.rank_of_stops(rank.2) == Some(rank) {
                    self.close(rank.2);
                }
            } else if let Some(node) = self.gathering.pop() {
                self.gather(node);
            } else {
                return;
            }
        }
    }

    /// The ways that folding has not got rid of.
    pub fn open_ways(&self) -> impl Iterator<Item = usize> {
        (0..self.ways.len()).filter(|&way| self.is_open(way))
    }

    pub fn is_open(&self, way: usize) -> bool {
        self.ways[way].is_live && self.ways[way].to.is_some()
    }

    /// The head of the region that a way leaves, and whether one of that region's ways stops.
    pub fn source(&self, way: usize) -> (Node, bool) {
        let region = self.ways[way].region;
        (self.regions[region].head, self.count(region, None) > 0)
    }

    pub fn is_root(&self, node: Node) -> bool {
        self.is_root[node]
    }

    /// Whether nothing else would lead to a way's target.
    pub fn is_only_way_in(&self, way: usize) -> bool {
        self.ways[way].to.is_some_and(|to| {
            self.entering[to][0] - self.count(self.region_of[to], Some(to)) <= 1
                && self.source(way).0 != to
                && !self.is_root[to]
        })
    }

    /// Takes a way for a jump, which is as good as a stop.
    pub fn cut(&mut self, way: usize) {
        self.unlink(way);
        let Some(to) = self.ways[way].to.take() else { return };
        self.ways[way].tails.clone().into_iter().for_each(|tail| self.places[tail].jumps.push(to));
        self.link(way);
    }

    fn examine(&mut self, index: usize) {
        let Region { head, fork, live_ways, targets, .. } = self.regions[index];
        let returning = self.count(index, Some(head));
        match fork {
            _ if live_ways == 0 => return,
            Some(_) if targets == 1 => return self.close(index),
            Some(_) if self.is_loop(index) => return self.looping.push(index),
            None if returning > 0 => return self.repeat_for_ever(index),
            _ => self.stopping.extend(self.rank_of_stops(index).map(Reverse)),
        }
        match self.entering[head] {
            _ if self.is_root[head] || returning > 0 => {}
            [1, way, _] if fork.is_none() => self.lengthen(way, index),
            [1, way, before] if self.regions[before].fork.is_none() => self.prepend(way, index),
            [(2..), ..] if fork.is_none() => self.gathering.push(head),
            _ => {}
        }
    }

    fn is_loop(&self, index: usize) -> bool {
        let Region { head, fork, live_ways, .. } = self.regions[index];
        fork.is_some() && live_ways > 1 && self.count(index, Some(head)) == live_ways - 1
    }

    fn rank_of_stops(&self, index: usize) -> Option<Rank> {
        let Region { head, fork, live_ways, targets, stopping, .. } = self.regions[index];
        let (stops, returning) = (self.count(index, None), self.count(index, Some(head)));
        let can_close = if returning > 0 { live_ways <= stops + returning + 1 } else { targets == 2 };
        (fork.is_some() && stops > 0 && can_close).then_some((stopping, self.entering[head][0] > 1, index))
    }

    /// Makes a statement of a region's fork: a loop if some ways return and others do not, and else a choice.
    fn close(&mut self, index: usize) {
        let (head, prefix) = (self.regions[index].head, self.regions[index].prefix);
        let Some(fork) = self.regions[index].fork.take() else { return };
        let mut ways = self.take_ways(index, |_| true);
        let is_loop = ways.iter().any(|way| way.to == Some(head)) && ways.iter().any(|way| way.to != Some(head));
        let mut onward =
            Way { region: index, to: None, entry: None, block: Block::default(), tails: Vec::new(), is_live: false };
        let mut statement = Block { ends: Some((fork, fork)), size: 1 };
        if is_loop {
            let leaving = (0..ways.len()).filter(|&way| ways[way].to != Some(head));
            let exit =
                ways.remove(leaving.max_by_key(|&way| (ways[way].to.is_some(), ways[way].block.size)).unwrap_or(0));
            self.places[fork].lap = Some((head, exit.entry));
            statement.size += self.adopt(fork, prefix, None, false) + self.adopt_ways(fork, &ways);
            self.regions[index].prefix = self.join(statement, exit.block);
            (onward.to, onward.tails) = (exit.to, exit.tails);
        } else {
            onward.to = ways.iter().find_map(|way| way.to);
            if ways.len() > 1 {
                statement.size += self.adopt_ways(fork, &ways);
                self.places[fork].meet = onward.to.map(|to| (to, ways.iter().filter(|way| way.to.is_some()).count()));
            } else {
                statement = self.join(statement, ways[0].block);
            }
            self.regions[index].prefix = self.join(prefix, statement);
            onward.tails = merged_tails(ways);
        }
        self.add(onward);
    }

    fn repeat_for_ever(&mut self, index: usize) {
        let Region { head, prefix, .. } = self.regions[index];
        let mut statement = prefix.ends.map(|(first, _)| first);
        while let Some(node) = statement {
            (self.places[node].endless, statement) = (Some(head), self.places[node].next);
        }
        let way = self.take_ways(index, |_| true).remove(0);
        self.add(Way { to: None, ..way });
    }

    /// Adds a region that has one way in and one out to the way that enters it.
    fn lengthen(&mut self, way: usize, index: usize) {
        self.unlink(way);
        let onward = self.take_ways(index, |_| true).remove(0);
        let (before, added) = (self.ways[way].region, self.regions[index].prefix);
        match self.regions[before].fork {
            Some(_) => self.ways[way].block = self.join(self.ways[way].block, added),
            None => self.regions[before].prefix = self.join(self.regions[before].prefix, added),
        }
        (self.ways[way].to, self.ways[way].tails) = (onward.to, onward.tails);
        self.link(way);
    }

    /// Puts a region that has no fork before the only one that it leads to. The ways of that stay as they are.
    fn prepend(&mut self, way: usize, index: usize) {
        let before = self.ways[way].region;
        self.take_ways(before, |_| true);
        let Region { head, prefix, .. } = self.regions[before];
        (self.regions[index].head, self.region_of[head]) = (head, index);
        self.regions[index].prefix = self.join(prefix, self.regions[index].prefix);
        self.pending.push(index);
    }

    /// Makes one way of those that lead from one fork to a join, if nothing else leads there.
    fn gather(&mut self, head: Node) {
        let ([count, _, regions], index) = (self.entering[head], self.region_of[head]);
        let before =
            regions.checked_div(count).filter(|&before| before != index && self.count(before, Some(head)) == count);
        let Some((before, fork)) = before.and_then(|before| Some((before, self.regions[before].fork?))) else { return };
        let Region { prefix: Block { ends: Some((join, _)), .. }, fork: None, live_ways: 1, .. } = self.regions[index]
        else {
            return;
        };
        if count < 2 || join != head || self.is_fork[join] {
            return;
        }
        let ways = self.take_ways(before, |way| way.to == Some(head));
        self.regions[index].prefix.size += self.adopt_ways(join, &ways);
        self.places[join].gathers = Some(fork);
        self.gatherings += 1;
        self.add(Way {
            region: before,
            to: Some(head),
            entry: ways[0].entry,
            block: Block::default(),
            tails: merged_tails(ways),
            is_live: false,
        });
    }

    /// Makes ways the parts of a statement, and gives the number of their nodes.
    fn adopt_ways(&mut self, owner: Node, ways: &[Way]) -> usize {
        let goes_on = ways.iter().any(|way| way.to.is_some());
        for way in ways.iter().filter(|way| way.block.ends.is_none()) {
            let Place { skips, halts, .. } = &mut self.places[owner];
            (if goes_on && way.to.is_none() { halts } else { skips }).extend(way.entry);
        }
        ways.iter().map(|way| self.adopt(owner, way.block, way.entry, goes_on && way.to.is_none())).sum()
    }

    fn adopt(&mut self, of: Node, block: Block, entry: Option<Node>, stops: bool) -> usize {
        block.ends.inspect(|&(first, _)| self.places[first].part = Some(Part { of, entry, stops }));
        block.size
    }

    fn join(&mut self, before: Block, after: Block) -> Block {
        let (Some((first, middle)), Some((next, last))) = (before.ends, after.ends) else {
            return if before.ends.is_some() { before } else { after };
        };
        self.places[middle].next = Some(next);
        Block { ends: Some((first, last)), size: before.size + after.size }
    }

    fn count(&self, region: usize, to: Option<Node>) -> usize {
        self.between.get(&(region, to)).copied().unwrap_or(0)
    }

    fn add(&mut self, way: Way) {
        self.regions[way.region].ways.push(self.ways.len());
        self.ways.push(way);
        self.link(self.ways.len() - 1);
    }

    fn take_ways(&mut self, region: usize, is_wanted: impl Fn(&Way) -> bool) -> Vec<Way> {
        let (taken, kept): (Vec<usize>, _) =
            std::mem::take(&mut self.regions[region].ways).into_iter().partition(|&way| is_wanted(&self.ways[way]));
        self.regions[region].ways = kept;
        let take = |way: usize| {
            self.unlink(way);
            Way { tails: std::mem::take(&mut self.ways[way].tails), ..self.ways[way] }
        };
        taken.into_iter().map(take).collect()
    }

    fn link(&mut self, way: usize) {
        self.tally(way, true);
    }

    fn unlink(&mut self, way: usize) {
        self.tally(way, false);
    }

    /// Counts a way in or out, and marks the regions at its ends to be looked at again.
    fn tally(&mut self, index: usize, is_live: bool) {
        let change = |count: &mut usize, by: usize| *count = if is_live { *count + by } else { *count - by };
        let Way { region: from, to, block, .. } = self.ways[index];
        self.ways[index].is_live = is_live;
        let (region, parallel) = (&mut self.regions[from], self.between.entry((from, to)).or_default());
        change(parallel, 1);
        change(&mut region.live_ways, 1);
        change(&mut region.targets, usize::from(*parallel == usize::from(is_live)));
        change(&mut region.stopping, if to.is_none() { block.size } else { 0 });
        if let Some(to) = to {
            self.entering[to].iter_mut().zip([1, index, from]).for_each(|(sum, by)| change(sum, by));
            self.pending.push(self.region_of[to]);
        }
        self.pending.push(from);
    }
}

/// The longest list takes in the others, so that deep nests are not quadratic.
fn merged_tails(ways: Vec<Way>) -> Vec<Node> {
    let lists = ways.into_iter().filter(|way| way.to.is_some()).map(|way| way.tails);
    lists.fold(Vec::new(), |one, other| {
        let (mut longer, shorter) = if one.len() >= other.len() { (one, other) } else { (other, one) };
        longer.extend(shorter);
        longer
    })
}
