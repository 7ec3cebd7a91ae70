//! What lies in what, where boxes do not tell: subgraphs, nested states and DOT's clusters.

use std::collections::HashMap;
use std::iter::successors;

use vgram_pictures::{Object, Picture, Value};

/// What lies deeper than this, or in a circle of parents, is drawn in nothing.
const MAX_DEPTH: usize = 32;

/// Figures are numbered as the objects are, and those of the clusters follow.
pub struct Nesting<'a> {
    /// The name of each cluster.
    pub clusters: Vec<&'a str>,
    /// For each figure, the one that is drawn around it.
    pub holders: Vec<Option<usize>>,
    /// For each figure, those that lie directly in it.
    pub contents: Vec<Vec<usize>>,
    /// For each figure, how many are drawn around it.
    pub depths: Vec<usize>,
}

impl<'a> Nesting<'a> {
    pub fn of(picture: &'a Picture) -> Nesting<'a> {
        let mut holders: Vec<Option<usize>> = picture.objects().map(|object| parent(picture, object)).collect();
        let mut clusters: Vec<&str> = Vec::new();
        let mut known: HashMap<(Option<usize>, &str), usize> = HashMap::new();
        for (index, object) in picture.objects().enumerate() {
            let names = object.prop("clusters").and_then(Value::as_array).into_iter().flatten();
            let mut outer: Option<usize> = None;
            for name in names.filter_map(Value::as_str).take(MAX_DEPTH) {
                let cluster: usize = *known.entry((outer, name)).or_insert_with(|| {
                    clusters.push(name);
                    holders.push(outer);
                    holders.len() - 1
                });
                outer = Some(cluster);
            }
            holders[index] = holders[index].or(outer);
        }
        let depth = |figure: usize| successors(holders[figure], |&holder| holders[holder]).take(MAX_DEPTH + 1).count();
        let mut depths: Vec<usize> = (0..holders.len()).map(depth).collect();
        let mut contents: Vec<Vec<usize>> = vec![Vec::new(); holders.len()];
        for (figure, depth) in depths.iter_mut().enumerate() {
            if *depth > MAX_DEPTH {
                holders[figure] = None;
                *depth = 0;
            }
            holders[figure].into_iter().for_each(|holder| contents[holder].push(figure));
        }
        Nesting { clusters, holders, contents, depths }
    }

    /// The figures that hold others, the innermost first.
    pub fn containers(&self) -> Vec<usize> {
        let mut containers: Vec<usize> = (0..self.holders.len()).filter(|&it| !self.contents[it].is_empty()).collect();
        containers.sort_by_key(|&container| std::cmp::Reverse(self.depths[container]));
        containers
    }

    /// Goes outward from two figures until they lie side by side. If one holds the other, it is given twice.
    pub fn siblings(&self, [mut first, mut second]: [usize; 2]) -> [usize; 2] {
        while self.holders[first] != self.holders[second] {
            let deeper: &mut usize = if self.depths[first] >= self.depths[second] { &mut first } else { &mut second };
            *deeper = self.holders[*deeper].unwrap_or(*deeper);
        }
        [first, second]
    }
}

/// Where either has a box, the file has already said where it stands.
fn parent(picture: &Picture, object: Object<'_>) -> Option<usize> {
    let parent: Object<'_> = picture.object(picture.find(object.prop("parent")?.as_str()?)?);
    (object.bounds().is_none() && parent.bounds().is_none()).then_some(parent.index().index())
}
