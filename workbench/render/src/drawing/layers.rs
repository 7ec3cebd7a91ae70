//! A layered layout in one pass, for what has no place of its own: arrows point down wherever a cycle allows.

use super::geometry::{Area, Point, minus};

const GAP: Point = [56.0, 44.0];

/// The centre of each box, measured from the centre of them all, and the size of the whole.
pub fn arrange(sizes: &[Point], edges: impl Iterator<Item = [usize; 2]>) -> (Vec<Point>, Point) {
    let mut targets: Vec<Vec<usize>> = vec![Vec::new(); sizes.len()];
    let mut sources = targets.clone();
    for [from, to] in edges.filter(|[from, to]| from != to) {
        targets[from].push(to);
        sources[to].push(from);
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
            free = x + sizes[node][0] / 2.0 + GAP[0];
            x
        };
        let xs: Vec<f64> = row.iter().map(&mut stand).collect();
        let given = mean(xs.iter().zip(&row).map(|(x, (_, wish))| x - wish));
        let height = row.iter().map(|&(node, _)| sizes[node][1]).fold(0.0, f64::max);
        for (x, (node, _)) in xs.into_iter().zip(row) {
            placed[node] = Some([x - given, top + height / 2.0]);
        }
        top += height + GAP[1];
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
