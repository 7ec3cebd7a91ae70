//! A drawing as SVG. It has no styles, scripts or ids, so a page can embed any number and restyle them.

mod lines;
mod markup;
mod objects;
mod rule;

use std::fmt::{self, Display};

use vgram_analysis::{Budget, Stop};

use super::arrows::{Arrow, End, arrows};
use super::crowding::Crowding;
use super::derivation::{Derivation, Outline};
use super::figure::{FONT_SIZE, Figure, SMALL_FONT_SIZE};
use super::geometry::{Area, Point, minus, plus};
use super::labels::{self, Words};
use super::placement::{PADDING, node_areas, place};
use super::routes::{Course, routes};
use super::wrap::{CHARACTER_WIDTH, width, wrap};
use super::{Finding, GREY, INK, OUTLINES, RED, Standing, View};
use crate::text::count;
pub use markup::Escaped;
use markup::{rect, text};
pub use rule::rule_svg;

const MARGIN: f64 = 16.0;

/// One or more drawings. It displays as a whole SVG document.
#[derive(Default)]
pub struct Svg {
    size: Point,
    body: String,
}

impl Svg {
    /// Adds another drawing below.
    pub fn append(&mut self, other: &Svg) {
        self.body += &format!("<g transform=\"translate(0 {:.0})\">\n{}</g>\n", self.size[1], other.body);
        self.size = [self.size[0].max(other.size[0]), self.size[1] + other.size[1]];
    }
}

impl Display for Svg {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [width, height] = self.size.map(f64::ceil);
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" class="vgram" width="{width}" height="{height}" "#)?;
        writeln!(out, r#"viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="{FONT_SIZE}">"#)?;
        writeln!(out, r##"<rect class="background" width="{width}" height="{height}" fill="#ffffff"/>"##)?;
        writeln!(out, "{}</svg>", self.body)
    }
}

pub fn svg(view: &View<'_>, budget: &Budget) -> Result<Svg, Stop> {
    budget.poll()?;
    let (derivation, standings) = (view.derivation(), view.standings());
    // A view selects the nodes of a tree by their numbers, and the outlines on a rejection are no such nodes.
    let is_tree: bool = matches!(view.finding, Finding::Tree(..));
    let arrows: Vec<Arrow<'_>> = arrows(view, &derivation, &standings);
    let usual_label: Option<&str> = labels::usual_label(&arrows);
    let words: Vec<Words> = labels::middle_words(view.picture, &arrows, usual_label, budget)?;
    let label_sizes: Vec<Point> = words.iter().map(Words::size).collect();
    let (mut figures, warp) = place(view.picture, &derivation, &label_sizes, !is_tree, budget)?;
    let areas: Vec<Area> = node_areas(&figures, &derivation);
    let mut crowding: Crowding = crowding(&mut figures, &derivation, &areas, budget)?;
    let mut remarks: Vec<String> = view.remarks(&derivation);
    remarks.extend(usual_label.map(|label| format!("Edges that show no label have the label \"{label}\".")));
    let mut body: String = figures[view.picture.object_count()..].iter().map(objects::cluster).collect();

    let mut leaves: Vec<Option<usize>> = vec![None; figures.len()];
    for (index, node) in derivation.nodes.iter().enumerate() {
        budget.poll()?;
        node.object.into_iter().for_each(|object| leaves[object] = is_tree.then_some(index));
        body.extend(node.outline.as_ref().map(|own| outline(&derivation, own, areas[index], is_tree)));
    }
    for (index, object) in view.picture.objects().enumerate() {
        budget.poll()?;
        body += &objects::object(object, &figures[index], standings[index], leaves[index]);
    }
    let is_seen = |index: &usize| standings.get(*index).is_none_or(|&standing| !figures[*index].is_unseen(standing));
    let mut extents: Vec<Area> = (0..figures.len()).filter(is_seen).map(|index| figures[index].footprint()).collect();
    let unseen_count: usize = figures.len() - extents.len();
    remarks.extend((unseen_count > 0).then(|| format!("Not drawn: {}.", count(unseen_count, "hidden shape"))));
    extents.extend(areas.first());
    let given = |arrow: &Arrow<'_>| Course::from_file(arrow, view.picture, &figures, warp.as_ref()?);
    let courses: Vec<Course> = routes(&arrows, &figures, &areas, view.picture.presentation().flow, given, budget)?;
    labels::note_lines(&courses, &mut crowding);
    for ((arrow, course), words) in arrows.iter().zip(courses).zip(words) {
        budget.poll()?;
        if is_told_by_nesting(arrow, &figures, &areas) {
            continue;
        }
        let (markup, extent) = lines::arrow(arrow, &course, &labels::place(arrow, &course, words, &mut crowding));
        body += &markup;
        extents.extend((!arrow.is_unseen()).then_some(extent));
    }

    let whole = extents.into_iter().reduce(Area::union).unwrap_or_default().grown(MARGIN);
    let (caption, [caption_width, top]) = caption(view, &remarks, &standings, whole.size()[0]);
    let [x, y] = minus([0.0, top], whole.low);
    let canvas = format!(r#"<g class="canvas" transform="translate({x:.1} {y:.1})" text-anchor="middle">"#);
    Ok(Svg {
        size: [whole.size()[0].max(caption_width), top + whole.size()[1]],
        body: format!("<g class=\"picture\">\n{caption}{canvas}\n{body}</g>\n</g>\n"),
    })
}

/// A link between a container and what lies in it would say again what the picture shows.
fn is_told_by_nesting(arrow: &Arrow<'_>, figures: &[Figure], areas: &[Area]) -> bool {
    let holds = |outer: End, inner: End| {
        let End::Object(outer) = outer else { return false };
        let inner: Area = inner.area(figures, areas);
        figures[outer].is_container && [inner.low, inner.high].iter().all(|&it| figures[outer].area.contains(it))
    };
    let [from, to] = arrow.ends;
    arrow.edge.is_none() && from != to && (holds(from, to) || holds(to, from))
}

/// Gives what labels must keep off. A kind that would be written over something else is left to the tooltip.
fn crowding(
    figures: &mut [Figure],
    derivation: &Derivation<'_>,
    areas: &[Area],
    budget: &Budget,
) -> Result<Crowding, Stop> {
    let mut crowding = Crowding::default();
    for (node, area) in derivation.nodes.iter().zip(areas).filter(|(node, _)| node.outline.is_some()) {
        crowding.take(Area { low: area.low, high: plus(area.low, [width(node.symbol, SMALL_FONT_SIZE) + 4.0, 12.0]) });
    }
    for figure in figures.iter() {
        budget.poll()?;
        crowding.take(if figure.is_solid() { figure.area } else { figure.heading() });
        if figure.is_container && !figure.is_hidden {
            let Area { low: [left, _], high: [_, bottom] } = figure.area;
            crowding.take(Area { low: [left, bottom - 1.0], ..figure.area });
        }
    }
    for figure in figures {
        budget.poll()?;
        if crowding.overlap(figure.caption().grown(-1.0)) > 0.0 {
            figure.kind = None;
        }
        crowding.take(figure.caption());
    }
    Ok(crowding)
}

fn outline(derivation: &Derivation<'_>, outline: &Outline, area: Area, is_in_tree: bool) -> String {
    let (top, innermost) = (*outline.chain.start(), *outline.chain.end());
    let names = derivation.names(outline);
    // An arrow often enters a lone object from above, through the middle of its outline.
    let share = if derivation.nodes[innermost].children.len() == 1 { 0.5 } else { 1.0 };
    let fits = width(&names, SMALL_FONT_SIZE) + PADDING <= share * area.size()[0];
    let name = if fits { &names } else { derivation.nodes[innermost].symbol };
    let colour = OUTLINES[outline.level % OUTLINES.len()];
    let font = format!(r#"text-anchor="start" font-size="{SMALL_FONT_SIZE}" fill="{colour}""#);
    let paint = format!(r#"fill="{colour}" fill-opacity="0.025" stroke="{colour}" stroke-opacity="0.7""#);
    let nodes: String =
        if is_in_tree { format!(r#" data-node="{top}" data-inner-node="{innermost}""#) } else { String::new() };
    format!(
        "<g class=\"outline level-{}\"{nodes}><title>{}</title>\
         <rect class=\"shape\" {} rx=\"5\" {paint}/>{}</g>\n",
        outline.level % OUTLINES.len(),
        Escaped(&names),
        rect(area),
        text("label", plus(area.low, [4.0, 10.0]), &font, name),
    )
}

/// The title, the remarks and a key to the colours; and their size.
fn caption(view: &View<'_>, remarks: &[String], standings: &[Standing], page_width: f64) -> (String, Point) {
    const SIZE: f64 = 12.0;

    let is_rejected = matches!(view.finding, Finding::Rejection(..));
    let mut paragraphs: Vec<(&str, &str, &str)> = vec![("title", INK, view.title)];
    for (index, remark) in remarks.iter().enumerate() {
        let (class, colour) = if is_rejected && index == 0 { ("message", RED) } else { ("remark", GREY) };
        paragraphs.push((class, colour, remark));
    }
    let keys = [
        (Standing::Faulty, "key faulty", "■ at fault"),
        (Standing::Parsed, "key parsed", "■ the largest part that parsed"),
    ];
    let keys = keys.into_iter().filter(|(standing, ..)| standings.contains(standing));
    paragraphs.extend(keys.map(|(standing, class, key)| (class, standing.colours().0, key)));

    let columns = ((page_width / (SIZE * CHARACTER_WIDTH)) as usize).clamp(100, 140);
    let (mut markup, mut size) = (String::new(), [0.0, 8.0]);
    for (class, colour, paragraph) in paragraphs {
        let (weight, widening) = if class == "title" { ("bold", 1.15) } else { ("normal", 1.0) };
        let font = format!(r#"font-size="{SIZE}" font-weight="{weight}" fill="{colour}""#);
        for (index, line) in wrap(paragraph, columns, 12).into_iter().enumerate() {
            let left = if index == 0 { MARGIN } else { 2.0 * MARGIN };
            size = [f64::max(size[0], widening * width(&line, SIZE) + left + MARGIN), size[1] + 17.0];
            markup += &(text(class, [left, size[1]], &font, &line) + "\n");
        }
    }
    (markup, size)
}
