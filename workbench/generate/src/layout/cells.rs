//! Puts objects on a grid so that `right`, `down` and `newline` hold where they should. Only objects that `right` ties
//! together share a row, and likewise for `down` and columns, so nothing comes between neighbours.

use std::collections::{BTreeSet, HashSet};

use vgram_analysis::ir::RelationId;

use super::Tie;

/// Each object's column and row; none if the ties contradict each other.
pub fn place(count: usize, ties: &[Tie]) -> Option<Vec<[usize; 2]>> {
    let steps = |relation: RelationId| -> Vec<[usize; 2]> {
        ties.iter().filter(|tie| tie.relation == relation).map(|tie| tie.ends).collect()
    };
    let (right, down) = (steps(RelationId::RIGHT), steps(RelationId::DOWN));
    let downward: Vec<[usize; 2]> =
        ties.iter().filter(|tie| tie.relation != RelationId::RIGHT).map(|tie| tie.ends).collect();
    let (mut columns, rows) = (ranks(&lines(count, &down)?, &right)?, ranks(&lines(count, &right)?, &downward)?);
    // Where no column matters, each line begins at the margin.
    if down.is_empty() && !downward.is_empty() {
        let (mut order, mut widths) = (Vec::from_iter(0..count), vec![0; count]);
        order.sort_by_key(|&object| columns[object]);
        for object in order {
            columns[object] = widths[rows[object]];
            widths[rows[object]] += 1;
        }
    }
    let cells: Vec<[usize; 2]> = columns.into_iter().zip(rows).map(<[usize; 2]>::from).collect();
    (cells.iter().collect::<HashSet<_>>().len() == count).then_some(cells)
}

/// For each object, the first of the line that the steps lead along. None if they fork, merge or run in a ring.
fn lines(count: usize, steps: &[[usize; 2]]) -> Option<Vec<usize>> {
    let (mut next, mut is_entered) = (vec![None; count], vec![false; count]);
    for &[from, to] in steps {
        if next[from].replace(to).is_some() || std::mem::replace(&mut is_entered[to], true) {
            return None;
        }
    }
    let mut firsts = vec![None; count];
    for first in (0..count).filter(|&object| !is_entered[object]) {
        std::iter::successors(Some(first), |&object| next[object]).for_each(|object| firsts[object] = Some(first));
    }
    firsts.into_iter().collect()
}

/// For each object, the place of its line in an order in which every step across lines leads forward.
fn ranks(lines: &[usize], steps: &[[usize; 2]]) -> Option<Vec<usize>> {
    let (mut later, mut waits) = (vec![Vec::new(); lines.len()], vec![0_usize; lines.len()]);
    for &[from, to] in steps {
        later[lines[from]].push(lines[to]);
        waits[lines[to]] += 1;
    }
    let mut ready: BTreeSet<usize> = lines.iter().copied().filter(|&line| waits[line] == 0).collect();
    let (mut ranks, mut rank) = (vec![None; lines.len()], 0);
    while let Some(line) = ready.pop_first() {
        ranks[line] = Some(rank);
        rank += 1;
        for &next in &later[line] {
            waits[next] -= 1;
            ready.extend((waits[next] == 0).then_some(next));
        }
    }
    lines.iter().map(|&line| ranks[line]).collect()
}
