//! Joins lines that meet end to end into chains, and turns each chain to run the way that it is read.

use rustc_hash::FxHashMap;

use super::ends::EndId;
use super::{End, Line};
use crate::read::allowance::Allowance;
use crate::{Marker, ReadError};

pub(super) struct Chains {
    /// Each chain is one line, whose last end is its head if it has one.
    pub lines: Vec<Line>,
    /// The ids of each chain's pieces, in its order.
    pub pieces: Vec<Vec<String>>,
    /// For each line as it was drawn, the chain that holds it.
    pub chain_of: Vec<usize>,
}

pub(super) fn join(drawn: Vec<Line>, joints: &[Vec<EndId>], allowance: &Allowance) -> Result<Chains, ReadError> {
    let mut partners: FxHashMap<EndId, EndId> = FxHashMap::default();
    for joint in joints {
        let is_head = |(line, side): EndId| drawn[line].connector.markers()[side].is_arrowhead();
        // Two arrows that meet head on are not one line.
        if let &[a, b] = &joint[..]
            && !(is_head(a) && is_head(b))
        {
            partners.extend([(a, b), (b, a)]);
        }
    }
    let mut chains = Chains { lines: Vec::new(), pieces: Vec::new(), chain_of: vec![0; drawn.len()] };
    let mut outer_ends: Vec<[EndId; 2]> = Vec::new();
    let mut drawn: Vec<Option<Line>> = drawn.into_iter().map(Some).collect();
    for first in 0..drawn.len() {
        allowance.step()?;
        if drawn[first].is_none() {
            continue;
        }
        // Each entry is a piece with the end at which the chain enters it. A ring is opened at its first piece.
        let onward = |&(line, side): &EndId| partners.get(&(line, 1 - side)).copied();
        let back = |entry: &EndId| partners.get(entry).map(|&(line, side)| (line, 1 - side)).filter(|it| it.0 != first);
        let start = std::iter::successors(Some((first, 0)), back).last().unwrap_or((first, 0));
        let entries: Vec<EndId> =
            std::iter::successors(Some(start), |entry| onward(entry).filter(|next| next.0 != start.0)).collect();
        let mut pieces: Vec<Line> = Vec::new();
        for &(line, side) in &entries {
            chains.chain_of[line] = chains.lines.len();
            pieces.extend(drawn[line].take().map(|piece| if side == 0 { piece } else { reversed(piece) }));
        }
        let last = entries[entries.len() - 1];
        outer_ends.push([start, (last.0, 1 - last.1)]);
        chains.pieces.push(pieces.iter().map(|piece| piece.id().to_owned()).collect());
        chains.lines.push(merged(pieces, entries.iter().position(|entry| entry.0 == first).unwrap_or(0)));
    }
    for end in chains.lines.iter_mut().flat_map(|line| &mut line.ends) {
        if let End::Lines(lines) = end {
            lines.iter_mut().for_each(|line| *line = chains.chain_of[*line]);
        }
    }
    let forks: Vec<&Vec<EndId>> = joints.iter().filter(|joint| !partners.contains_key(&joint[0])).collect();
    chains.orient(&forks, &mut outer_ends);
    for fork in forks {
        allowance.step()?;
        chains.connect(fork, &outer_ends);
    }
    Ok(chains)
}

fn reversed(mut line: Line) -> Line {
    line.connector.reverse();
    line.ends.reverse();
    line
}

/// Makes one line of pieces that all run one way. It has the id, place and style of the piece at `main`.
fn merged(mut pieces: Vec<Line>, main: usize) -> Line {
    if pieces.len() == 1 {
        return pieces.swap_remove(0);
    }
    let (mut line, outer) = (pieces[main].clone(), [&pieces[0], &pieces[pieces.len() - 1]]);
    line.ends = [0, 1].map(|side| outer[side].ends[side].clone());
    line.connector.tips = [0, 1].map(|side| outer[side].connector.tips[side].clone());
    line.connector.route = pieces.iter().flat_map(|piece| piece.connector.route.iter().copied()).collect();
    let labels = pieces.iter().map(|piece| piece.connector.label.as_str()).filter(|label| !label.is_empty());
    line.connector.label = labels.collect::<Vec<_>>().join("\n");
    // An arrowhead on the way gives the direction where the outer ends have none.
    let points = |side: usize| pieces.iter().any(|piece| piece.connector.markers()[side].is_arrowhead());
    if line.connector.markers() == [Marker::None; 2] && points(0) != points(1) {
        line.connector.tips[usize::from(points(1))].marker = Some(Marker::Arrow);
    }
    line
}

impl Chains {
    pub fn is_directed(&self, chain: usize) -> bool {
        Marker::pointing_end(self.lines[chain].connector.markers()).is_some()
    }

    /// A plain line between a shape and an arrow feeds that arrow, whichever end it was drawn from.
    fn orient(&mut self, forks: &[&Vec<EndId>], outer_ends: &mut [[EndId; 2]]) {
        let mut meets_arrow: Vec<bool> = (self.lines.iter())
            .map(|line| matches!(&line.ends[0], End::Lines(hosts) if hosts.iter().any(|&it| self.is_directed(it))))
            .collect();
        for fork in forks.iter().filter(|fork| fork.iter().any(|&(line, _)| self.is_directed(self.chain_of[line]))) {
            fork.iter().for_each(|&(line, _)| meets_arrow[self.chain_of[line]] = true);
        }
        for (chain, line) in self.lines.iter_mut().enumerate() {
            let markers = line.connector.markers();
            let is_feeder =
                markers == [Marker::None; 2] && meets_arrow[chain] && matches!(line.ends[1], End::Figure(..));
            if is_feeder || Marker::pointing_end(markers) == Some(0) {
                line.connector.reverse();
                line.ends.reverse();
                outer_ends[chain].reverse();
                self.pieces[chain].reverse();
            }
        }
    }

    /// Where several chains meet, those that merge rest on the one that leaves, and those that part on the one that
    /// arrives.
    fn connect(&mut self, fork: &[EndId], outer_ends: &[[EndId; 2]]) {
        let [leaving, arriving] = [0, 1].map(|side| {
            let chains = fork.iter().map(|&end| (end, self.chain_of[end.0]));
            chains.filter(|&(end, chain)| outer_ends[chain][side] == end).map(|(_, chain)| chain).collect::<Vec<_>>()
        });
        let (riders, side, hosts) = match (arriving.len(), leaving.len()) {
            (0, _) | (_, 0) => return,
            (1, _) => (leaving, 0, arriving),
            _ => (arriving, 1, leaving),
        };
        for &host in &hosts {
            self.lines[host].ends[1 - side] = End::Lost("is where several arrows meet");
        }
        for rider in riders {
            self.lines[rider].ends[side] = End::Lines(hosts.clone());
        }
    }
}
