//! Where objects and outlines stand on the page.

use std::collections::HashMap;
use std::iter::successors;

use vgram_analysis::{Budget, Stop};
use vgram_pictures::Picture;
use vgram_pictures::presentation::Flow;

use super::content::is_hidden;
use super::derivation::{Derivation, Link, Node};
use super::figure::{Figure, SMALL_FONT_SIZE};
use super::geometry::{Area, Point, minus, plus};
use super::layers::{self, Tie};
use super::nesting::Nesting;
use super::shape::Shape;
use super::warp::Warp;
use super::wrap::width;
use super::{containers, spread};

/// The room between an outline and what it holds.
pub const PADDING: f64 = 5.0;
/// The further room at the top, for its name.
const NAME_HEIGHT: f64 = 9.0;
/// The tree is followed upward no further than this, as it may be as deep as the picture is large.
const MAX_CLIMB: usize = 64;

/// Gives a figure for each object, and then one for each cluster. If the objects with boxes are laid out by them, it also
/// gives the way to move routes along. `label_sizes` begins with those of the edges.
pub fn place(
    picture: &Picture,
    derivation: &Derivation<'_>,
    label_sizes: &[Point],
    shows_kinds: bool,
    budget: &Budget,
) -> Result<(Vec<Figure>, Option<Warp>), Stop> {
    let nesting: Nesting<'_> = Nesting::of(picture);
    let (areas, mut warp) = scaled_boxes(picture);
    let mut figures: Vec<Figure> = Vec::new();
    for (object, &area) in picture.objects().zip(&areas) {
        budget.poll()?;
        figures.push(Figure::new(picture, object, area, shows_kinds));
    }
    let title = |name: &str| picture.presentation().cluster_titles.get(name).map_or("", String::as_str);
    figures.extend(nesting.clusters.iter().map(|name| Figure::cluster(title(name))));
    let mut is_placed: Vec<bool> = areas.iter().map(Option::is_some).collect();
    is_placed.resize(figures.len(), false);
    let leaves = || derivation.nodes.iter().filter_map(|node| node.object);
    let keeps_boxes: bool = leaves().all(|object| is_placed[object]);
    if keeps_boxes {
        mark_containers(&mut figures, &is_placed);
        warp.shifts = spread::make_room(&mut figures, derivation);
        for (node, area) in derivation.nodes.iter().zip(node_areas(&figures, derivation)) {
            if let Some(radical) = node.object.filter(|&object| figures[object].shape == Shape::Radical) {
                figures[radical].area = area;
            }
        }
        for container in nesting.containers() {
            is_placed[container] = nesting.contents[container].iter().any(|&figure| is_placed[figure]);
        }
    } else {
        is_placed.fill(false);
        // A group can run through several containers, so only one of the two can decide the layout.
        if nesting.containers().is_empty() {
            arrange_groups(&mut figures, derivation, picture, label_sizes, budget)?;
            leaves().for_each(|object| is_placed[object] = true);
        }
    }
    let has_placed_tree: bool = leaves().all(|object| is_placed[object]);
    let root: Option<Area> = node_areas(&figures, derivation).first().copied().filter(|_| has_placed_tree);
    let placed = figures.iter().zip(&is_placed).take(picture.object_count()).filter(|(_, is_placed)| **is_placed);
    let taken: Option<Area> = placed.map(|(figure, _)| figure.footprint()).chain(root).reduce(Area::union);
    containers::arrange(&mut figures, picture, &nesting, label_sizes, &is_placed, taken.unwrap_or_default(), budget)?;
    containers::fit(&mut figures, &nesting, derivation, budget)?;
    if !has_placed_tree {
        spread::make_room(&mut figures, derivation);
        containers::fit(&mut figures, &nesting, derivation, budget)?;
    }
    Ok((figures, keeps_boxes.then_some(warp)))
}

/// The area of each node of the tree: a leaf's footprint, or the outline of a group.
pub fn node_areas(figures: &[Figure], derivation: &Derivation<'_>) -> Vec<Area> {
    let mut areas = vec![Area::default(); derivation.nodes.len()];
    for (index, node) in derivation.nodes.iter().enumerate().rev() {
        for &child in &node.children {
            let figure = derivation.nodes[child].object.map(|object| &figures[object]);
            if figure.is_some_and(|figure| figure.shape == Shape::Radical) {
                let others = node.children.iter().filter(|&&other| other != child).map(|&other| areas[other]);
                areas[child] = roof(areas[child], others);
            }
        }
        let parts = node.children.iter().map(|&child| areas[child]);
        let parts = parts.chain(node.object.map(|object| figures[object].footprint()));
        areas[index] = enclose(node, parts.reduce(Area::union).unwrap_or_default());
    }
    areas
}

/// A radical, grown to cover the outline of the widest element under it.
fn roof(radical: Area, others: impl Iterator<Item = Area>) -> Area {
    let under = others.filter(|other| radical.grown(NAME_HEIGHT).contains(other.centre()));
    under.max_by(|a, b| a.size()[0].total_cmp(&b.size()[0])).map_or(radical, |radicand| {
        radical.union(Area { low: minus(radicand.low, [44.0, PADDING]), high: radicand.high })
    })
}

fn enclose(node: &Node<'_>, content: Area) -> Area {
    if node.outline.is_none() {
        return content;
    }
    let name = Area::around(content.centre(), [width(node.symbol, SMALL_FONT_SIZE), 0.0]);
    let mut area = content.union(name).grown(PADDING);
    area.low[1] -= NAME_HEIGHT;
    area
}

/// The objects' boxes, at the scale at which a typical one is easy to read.
fn scaled_boxes(picture: &Picture) -> (Vec<Option<Area>>, Warp) {
    const MIN_SIZE: f64 = 10.0;

    let boxes: Vec<Option<Area>> = picture.objects().map(|object| object.bounds().map(Warp::shrunk)).collect();
    let Some(whole) = boxes.iter().flatten().copied().reduce(Area::union) else { return (boxes, Warp::default()) };
    // The length that each object would like one pixel to be.
    let wishes =
        picture.objects().zip(&boxes).filter(|&(object, _)| !is_hidden(object)).filter_map(|(object, area)| {
            let [width, height] = (*area)?.size();
            Some(match Shape::of(object) {
                Shape::Bar => 0.0,
                shape if shape.is_sign() => height / 40.0,
                shape if shape.is_writing() => height / 40.0,
                _ => (width / 120.0).midpoint(height / 60.0),
            })
        });
    let mut wishes: Vec<f64> = wishes.filter(|&wish| wish > 0.0).collect();
    wishes.sort_by(f64::total_cmp);
    let extent = whole.size()[0].max(whole.size()[1]);
    let max_pixels = (1600.0 + 200.0 * boxes.len() as f64).min(1e7);
    let pixel = wishes.get(wishes.len() / 2).map_or(extent / 800.0, |wish| wish.max(extent / max_pixels));
    let warp = Warp { origin: whole.low, pixel, ..Warp::default() };
    let scaled = |area: Area| {
        let area = Area { low: warp.scaled(area.low), high: warp.scaled(area.high) };
        let is_speck = area.size().iter().all(|&side| side < MIN_SIZE);
        Area::around(area.centre(), area.size().map(|side| side.max(if is_speck { MIN_SIZE } else { 2.0 })))
    };
    (boxes.into_iter().map(|area| area.map(scaled)).collect(), warp)
}

fn mark_containers(figures: &mut [Figure], is_placed: &[bool]) {
    const MAX_OBJECTS: usize = 2000;

    if figures.len() <= MAX_OBJECTS {
        let placed = figures.iter().zip(is_placed).filter(|(figure, is_placed)| **is_placed && !figure.is_hidden);
        let areas: Vec<Area> = placed.map(|(figure, _)| figure.area).collect();
        let placed = figures.iter_mut().zip(is_placed).filter(|(_, is_placed)| **is_placed);
        for (figure, _) in placed.filter(|(figure, _)| !figure.shape.is_writing()) {
            let (outer, own) = (figure.area.grown(0.5), figure.area.size());
            let is_smaller = |area: &Area| area.size()[0] * area.size()[1] < 0.9 * own[0] * own[1];
            figure.is_container =
                areas.iter().any(|area| outer.contains(area.low) && outer.contains(area.high) && is_smaller(area));
        }
    }
}

/// Gives for each node the picture's edges that lead from one of its children to another.
fn edges_between_children(picture: &Picture, derivation: &Derivation<'_>, label_sizes: &[Point]) -> Vec<Vec<Tie>> {
    let (mut leaves, mut parents) = (vec![None; picture.object_count()], vec![(0, 0); derivation.nodes.len()]);
    for (index, node) in derivation.nodes.iter().enumerate() {
        node.object.into_iter().for_each(|object| leaves[object] = Some(index));
        node.children.iter().enumerate().for_each(|(place, &child)| parents[child] = (index, place));
    }
    let mut between = vec![Vec::new(); parents.len()];
    for (edge, &label) in picture.edges().iter().zip(label_sizes).filter(|(edge, _)| edge.from != edge.to) {
        let [Some(from), Some(to)] = [edge.from, edge.to].map(|end| leaves[end.index()]) else { continue };
        // The nodes are in pre-order, so the later of two parents is no ancestor of the other.
        let climb = |&[from, to]: &[(usize, usize); 2]| {
            Some(if from.0 > to.0 { [parents[from.0], to] } else { [from, parents[to.0]] })
        };
        let mut steps = successors(Some([parents[from], parents[to]]), climb).take(2 * MAX_CLIMB);
        if let Some([(node, from), (_, to)]) = steps.find(|[from, to]| from.0 == to.0) {
            between[node].push(Tie { ends: [from, to], label });
        }
    }
    between
}

/// Lays each rule's elements out by its links, so that no outline crosses another. Where links are too few to tie them
/// together, as in a set, the edges between them count too.
fn arrange_groups(
    figures: &mut [Figure],
    derivation: &Derivation<'_>,
    picture: &Picture,
    label_sizes: &[Point],
    budget: &Budget,
) -> Result<(), Stop> {
    let edges: Vec<Vec<Tie>> = edges_between_children(picture, derivation, label_sizes);
    let flow: Flow = picture.presentation().flow;
    let mut sizes: Vec<Point> = vec![[0.0; 2]; derivation.nodes.len()];
    // First from the parent's centre, then on the page.
    let mut centres: Vec<Point> = sizes.clone();
    // Each node's parent, if the node stands in its bottom row.
    let mut floors: Vec<Option<usize>> = vec![None; sizes.len()];
    for (index, node) in derivation.nodes.iter().enumerate().rev() {
        budget.poll()?;
        if let Some(object) = node.object {
            sizes[index] = figures[object].footprint().size();
            continue;
        }
        let parts: Vec<Point> = node.children.iter().map(|&child| sizes[child]).collect();
        // Of two elements, one goes beside the other if their link starts too high to lead straight down.
        let leads_down = |link: &&Link<'_>| {
            let top = successors(Some(link.ends[0]), |&node| floors[node]).take(MAX_CLIMB).last();
            parts.len() > 2 || top.is_none_or(|top| top == node.children[link.elements[0]] || floors[top].is_some())
        };
        let loose = edges[index].iter().copied().filter(|_| node.links.len() + 1 < parts.len());
        let labels: HashMap<[usize; 2], Point> = edges[index].iter().map(|tie| (tie.ends, tie.label)).collect();
        let tie = |link: &Link<'_>| {
            let own: Point = [width(link.name, SMALL_FONT_SIZE), 0.0];
            Tie { ends: link.elements, label: labels.get(&link.elements).copied().unwrap_or(own) }
        };
        let (places, size) = layers::arrange(&parts, node.links.iter().filter(leads_down).map(tie).chain(loose), flow);
        let lowest: f64 = places.iter().map(|&place| layers::progress(place, flow)).fold(f64::MIN, f64::max);
        for (&child, &place) in node.children.iter().zip(&places) {
            floors[child] = (layers::progress(place, flow) == lowest).then_some(index);
        }
        let area = enclose(node, Area::around([0.0; 2], size));
        sizes[index] = area.size();
        node.children.iter().zip(places).for_each(|(&child, place)| centres[child] = minus(place, area.centre()));
    }
    for (index, node) in derivation.nodes.iter().enumerate() {
        node.children.iter().for_each(|&child| centres[child] = plus(centres[child], centres[index]));
        if let Some(object) = node.object {
            figures[object].move_to(centres[index]);
        }
    }
    Ok(())
}
