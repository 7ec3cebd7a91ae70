//! A layered layout in one pass, for what has no place of its own: arrows run one way wherever a cycle allows.

use vgram_pictures::presentation::Flow;

use super::geometry::{Area, Point, minus};

/// The least room between two boxes of a row, and between two rows, where arrows run down and where they run across.
const GAP: Point = [56.0, 44.0];
const LEVEL_GAP: Point = [30.0, 52.0];
/// The length of an arrow beyond that of its label.
const LABEL_MARGIN: f64 = 26.0;
/// The most room that the labels around one box get.
const MAX_STACK: f64 = 120.0;

/// An arrow between two boxes, with the size of its label.
#[derive(Clone, Copy)]
pub struct Tie {
    pub ends: [usize; 2],
    pub label: Point,
}

/// The centre of each box, measured from the centre of them all, and the size of the whole.
pub fn arrange(sizes: &[Point], ties: impl Iterator<Item = Tie>, flow: Flow) -> (Vec<Point>, Point) {
    let is_level: bool = matches!(flow, Flow::Right | Flow::Left);
    let turned = |[x, y]: Point| if is_level { [y, x] } else { [x, y] };
    let sense: f64 = if matches!(flow, Flow::Up | Flow::Left) { -1.0 } else { 1.0 };
    let sizes: Vec<Point> = sizes.iter().copied().map(turned).collect();
    let ties = ties.map(|tie| Tie { label: turned(tie.label), ..tie });
    let (centres, size) = arrange_downward(&sizes, ties, if is_level { LEVEL_GAP } else { GAP });
    (centres.into_iter().map(|[x, y]| turned([x, sense * y])).collect(), turned(size))
}

/// How far a place lies in the direction of the arrows.
pub fn progress([x, y]: Point, flow: Flow) -> f64 {
    match flow {
        Flow::Down => y,
        Flow::Up => -y,
        Flow::Right => x,
        Flow::Left => -x,
    }
}

fn arrange_downward(sizes: &[Point], ties: impl Iterator<Item = Tie>, gap: Point) -> (Vec<Point>, Point) {
    let mut targets: Vec<Vec<usize>> = vec![Vec::new(); sizes.len()];
    let mut sources: Vec<Vec<usize>> = targets.clone();
    // The room that each box needs beside it and below it, for the labels of its arrows.
    let mut gaps: Vec<Point> = vec![gap; sizes.len()];
    // The room that the labels of the arrows out of each box, and into it, take if each has its own.
    let mut leaving: Vec<f64> = vec![0.0; sizes.len()];
    let mut entering: Vec<f64> = leaving.clone();
    for Tie { ends: [from, to], label } in ties.filter(|tie| tie.ends[0] != tie.ends[1]) {
        targets[from].push(to);
        sources[to].push(from);
        // Labels are stacked along their short side, two abreast.
        let is_wide: bool = label[0] > label[1];
        leaving[from] += if is_wide { 0.7 * label[1] } else { 0.0 };
        entering[to] += if is_wide { 0.0 } else { label[0] };
        let length: f64 = label[1].max(leaving[from].min(MAX_STACK));
        let breadth: f64 = label[0].max(entering[to].min(MAX_STACK));
        gaps[from][1] = gaps[from][1].max(length + LABEL_MARGIN);
        gaps[to][0] = gaps[to][0].max(breadth + LABEL_MARGIN - sizes[to][0]);
    }
    let mut placed: Vec<Option<Point>> = vec![None; sizes.len()];
    let mut top = 0.0;
    for row in rows(&targets, &sources) {
        // Each box wants to stand under those that point at it. It gives way to the right, and the row then
        // moves back by as much as its boxes gave on average.
        let wish = |node: usize| mean(sources[node].iter().filter_map(|&source| Some(placed[source]?[0])));
        let mut row: Vec<(usize, f64)> = row.into_iter().map(|node| (node, wish(node))).collect();
        row.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut free = f64::NEG_INFINITY;
        let mut stand = |&(node, wish): &(usize, f64)| {
            let x = wish.max(free + sizes[node][0] / 2.0);
            free = x + sizes[node][0] / 2.0 + gaps[node][0];
            x
        };
        let xs: Vec<f64> = row.iter().map(&mut stand).collect();
        let given = mean(xs.iter().zip(&row).map(|(x, (_, wish))| x - wish));
        let height = row.iter().map(|&(node, _)| sizes[node][1]).fold(0.0, f64::max);
        let gap_below: f64 = row.iter().map(|&(node, _)| gaps[node][1]).fold(0.0, f64::max);
        for (x, (node, _)) in xs.into_iter().zip(row) {
            placed[node] = Some([x - given, top + height / 2.0]);
        }
        top += height + gap_below;
    }
    let centres: Vec<Point> = placed.into_iter().flatten().collect();
    let areas = centres.iter().zip(sizes).map(|(&centre, &size)| Area::around(centre, size));
    let whole = areas.reduce(Area::union).unwrap_or_default();
    (centres.into_iter().map(|centre| minus(centre, whole.centre())).collect(), whole.size())
}

/// Each node stands below all that reach it without closing a cycle. Those with no edge form a grid at the end.
fn rows(targets: &[Vec<usize>], sources: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let (loners, mut starts): (Vec<usize>, Vec<usize>) =
        (0..targets.len()).partition(|&node| targets[node].is_empty() && sources[node].is_empty());
    starts.sort_by_key(|&node| !sources[node].is_empty());
    let mut is_seen = vec![false; targets.len()];
    let mut finished: Vec<usize> = Vec::new();
    let mut found: Vec<usize> = Vec::new();
    let mut stack = vec![(None, starts.iter())];
    while let Some((node, rest)) = stack.last_mut() {
        if let Some(&next) = rest.find(|&&next| !is_seen[next]) {
            is_seen[next] = true;
            found.push(next);
            stack.push((Some(next), targets[next].iter()));
        } else {
            finished.extend(*node);
            stack.pop();
        }
    }
    let mut ranks: Vec<Option<usize>> = vec![None; targets.len()];
    for &node in finished.iter().rev() {
        ranks[node] = sources[node].iter().filter_map(|&source| ranks[source]).map(|rank| rank + 1).max().or(Some(0));
    }
    let mut rows: Vec<Vec<usize>> = vec![Vec::new(); ranks.iter().flatten().max().map_or(0, |last| last + 1)];
    found.into_iter().for_each(|node| rows[ranks[node].unwrap_or_default()].push(node));
    rows.extend(loners.chunks(loners.len().isqrt().max(6)).map(<[usize]>::to_vec));
    rows
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}
