//! Lays out figures that have no place, each container around its contents.

use std::collections::{HashMap, HashSet};

use vgram_analysis::{Budget, Stop};
use vgram_pictures::presentation::Flow;
use vgram_pictures::{ObjectId, Picture};

use super::derivation::Derivation;
use super::figure::Figure;
use super::geometry::{Area, Point, minus, plus};
use super::layers::{self, Tie};
use super::nesting::Nesting;
use super::placement::node_areas;

/// Lays out by their edges the figures that have no place yet, below what is taken.
pub fn arrange(
    figures: &mut [Figure],
    picture: &Picture,
    nesting: &Nesting<'_>,
    label_sizes: &[Point],
    is_placed: &[bool],
    taken: Area,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut ties: HashMap<Option<usize>, Vec<Tie>> = HashMap::new();
    for (edge, &label) in picture.edges().iter().zip(label_sizes) {
        let ends: [usize; 2] = nesting.siblings([edge.from.index(), edge.to.index()]);
        ties.entry(nesting.holders[ends[0]]).or_default().push(Tie { ends, label });
    }
    ties.values_mut().for_each(|ties| loosen_mutual(ties, nesting));
    // Each figure's centre, first from that of its container, then on the page.
    let mut centres: Vec<Point> = vec![[0.0; 2]; figures.len()];
    let outermost: Vec<usize> = (0..figures.len()).filter(|&it| nesting.holders[it].is_none()).collect();
    let containers: Vec<usize> = nesting.containers().into_iter().filter(|&it| !is_placed[it]).collect();
    for holder in containers.iter().copied().map(Some).chain([None]) {
        budget.poll()?;
        let all: &[usize] = holder.map_or(&outermost, |holder| &nesting.contents[holder]);
        let mut members: Vec<usize> = all.iter().copied().filter(|&it| !is_placed[it]).collect();
        if holder.is_none() {
            members.extend((0..figures.len()).filter(|&it| !is_placed[it] && is_in_placed(nesting, is_placed, it)));
            members.sort_unstable();
        }
        let sizes: Vec<Point> = members.iter().map(|&member| figures[member].footprint().size()).collect();
        let among_members = ties.get(&holder).into_iter().flatten().filter_map(|tie| {
            let [from, to] = tie.ends.map(|end| members.binary_search(&end).ok());
            Some(Tie { ends: [from?, to?], ..*tie })
        });
        let (places, size) = layers::arrange(&sizes, among_members, flow_in(picture, nesting, holder));
        let origin: Point = match holder {
            Some(holder) => {
                figures[holder].enclose(Area::around([0.0; 2], size));
                figures[holder].footprint().centre()
            }
            None => [-taken.centre()[0], -(taken.high[1] + 40.0 + size[1] / 2.0)],
        };
        members.iter().zip(places).for_each(|(&member, place)| centres[member] = minus(place, origin));
    }
    for &container in containers.iter().rev() {
        nesting.contents[container].iter().for_each(|&it| centres[it] = plus(centres[it], centres[container]));
    }
    for index in (0..figures.len()).filter(|&index| !is_placed[index]) {
        figures[index].move_to(centres[index]);
    }
    Ok(())
}

/// Two containers with arrows both ways stand side by side, as neither comes before the other.
fn loosen_mutual(ties: &mut Vec<Tie>, nesting: &Nesting<'_>) {
    let joins_containers = |ends: &[usize; 2]| ends.iter().all(|&end| !nesting.contents[end].is_empty());
    let pairs: HashSet<[usize; 2]> = ties.iter().map(|tie| tie.ends).filter(joins_containers).collect();
    ties.retain(|&Tie { ends: [from, to], .. }| !pairs.contains(&[to, from]));
}

/// A cluster stands where its nodes with boxes do, and its other nodes are laid out with the loose ones.
fn is_in_placed(nesting: &Nesting<'_>, is_placed: &[bool], figure: usize) -> bool {
    nesting.holders[figure].is_some_and(|holder| is_placed[holder])
}

/// A subgraph may have a direction of its own, which those in it take over.
fn flow_in(picture: &Picture, nesting: &Nesting<'_>, holder: Option<usize>) -> Flow {
    let objects = std::iter::successors(holder, |&it| nesting.holders[it]).filter(|&it| it < picture.object_count());
    let mut names = objects.filter_map(|it| picture.object(ObjectId::new(it)).prop("direction")?.as_str());
    names.find_map(Flow::from_name).unwrap_or(picture.presentation().flow)
}

/// Draws each container close around its contents, and around the outlines of the groups that lie wholly in it.
pub fn fit(
    figures: &mut [Figure],
    nesting: &Nesting<'_>,
    derivation: &Derivation<'_>,
    budget: &Budget,
) -> Result<(), Stop> {
    let containers: Vec<usize> = nesting.containers();
    if containers.is_empty() {
        return Ok(());
    }
    let groups: HashMap<usize, Vec<usize>> = groups_by_container(nesting, derivation);
    for level in containers.chunk_by(|&first, &second| nesting.depths[first] == nesting.depths[second]) {
        budget.poll()?;
        // An outline may run around a container of the level before.
        let areas: Vec<Area> = node_areas(figures, derivation);
        for &container in level {
            let contents = nesting.contents[container].iter().map(|&it| figures[it].footprint());
            let outlines = groups.get(&container).into_iter().flatten().map(|&node| areas[node]);
            let held: Area = contents.chain(outlines).reduce(Area::union).unwrap_or_default();
            figures[container].enclose(held);
        }
    }
    Ok(())
}

/// The nodes of the tree, by the innermost container that holds all their objects.
fn groups_by_container(nesting: &Nesting<'_>, derivation: &Derivation<'_>) -> HashMap<usize, Vec<usize>> {
    let mut groups: HashMap<usize, Vec<usize>> = HashMap::new();
    // For each node, a figure that lies directly in that container.
    let mut witnesses: Vec<Option<usize>> = vec![None; derivation.nodes.len()];
    for (index, node) in derivation.nodes.iter().enumerate().rev() {
        let parts = node.children.iter().filter_map(|&child| witnesses[child]).chain(node.object);
        witnesses[index] = parts.reduce(|first, second| nesting.siblings([first, second])[0]);
        if let Some(container) = witnesses[index].and_then(|witness| nesting.holders[witness]) {
            groups.entry(container).or_default().push(index);
        }
    }
    groups
}
