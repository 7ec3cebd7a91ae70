//! A rule's diagram as SVG.

use vgram_analysis::Grammar;
use vgram_analysis::ir::RuleId;

use super::markup::{Escaped, points, rect, text};
use super::{MARGIN, Svg};
use crate::drawing::figure::{FONT_SIZE, SMALL_FONT_SIZE};
use crate::drawing::geometry::{Area, Point, between, distance, minus, plus, step};
use crate::drawing::rule::{Arrow, Frame, Layout, NOTE_HEIGHT, PADDING, PILE_STEP, TITLE_HEIGHT};
use crate::drawing::wrap::width;
use crate::drawing::{GREY, INK, LINK, OUTLINES};

/// An arrow that must go round something is bent by a multiple of this.
const BEND: f64 = 36.0;
const MAX_BENDS: usize = 12;
/// A curve is drawn, and tested for what it hits, as this many straight pieces.
const PIECES: usize = 48;

pub fn rule_svg(grammar: &Grammar, id: RuleId) -> Svg {
    let layout = Layout { grammar, rule: &grammar.rules[id] };
    let block = layout.block();
    let (mut whole, mut body) = (block.area(), String::from_iter(block.frames.iter().map(frame)));
    body.extend(block.elements.iter().map(|&(index, area)| element(layout, index, area)));
    let mut obstacles = Vec::from_iter(block.elements.iter().map(|(_, area)| *area));
    for each in &block.arrows {
        let (markup, label, extent) = arrow(each, &obstacles);
        obstacles.push(label);
        (body, whole) = (body + &markup, whole.union(extent));
    }

    let (name, number) = (&grammar.symbols[layout.rule.symbol].name, format!("rule {}", id.number()));
    let mut outline = whole.grown(MARGIN);
    outline.low[1] -= MARGIN;
    outline.high[0] = outline.high[0]
        .max(outline.low[0] + 1.1 * width(name, FONT_SIZE) + width(&number, SMALL_FONT_SIZE) + 3.0 * PADDING);
    let (colour, [x, y]) = (OUTLINES[0], minus([PADDING, PADDING / 2.0], outline.low));
    let title = text(
        "label",
        plus(outline.low, [8.0, 16.0]),
        &format!(r#"text-anchor="start" font-weight="bold" fill="{colour}""#),
        name,
    );
    let number = text("kind", [outline.high[0] - 8.0, outline.low[1] + 16.0], &small("end", GREY), &number);
    let body = format!(
        "<g class=\"rule\" data-rule=\"{}\" transform=\"translate({x:.1} {y:.1})\" text-anchor=\"middle\">\n<g class=\"outline\">\
         <title>{}</title><rect class=\"shape\" {} rx=\"6\" fill=\"{colour}\" fill-opacity=\"0.025\" stroke=\"{colour}\"/>{title}{number}</g>\n{body}</g>\n",
        id.number(),
        Escaped(&grammar.rule_text(id)),
        rect(outline),
    );
    Svg { size: plus(outline.size(), [2.0 * PADDING, PADDING]), body }
}

fn small(anchor: &str, colour: &str) -> String {
    format!(r#"text-anchor="{anchor}" font-size="{SMALL_FONT_SIZE}" fill="{colour}""#)
}

fn dashes(is_dashed: bool) -> &'static str {
    if is_dashed { r#" stroke-dasharray="5 3""# } else { "" }
}

fn frame(Frame { area, caption, is_optional }: &Frame) -> String {
    let (colour, dashes) = (OUTLINES[1], dashes(*is_optional));
    format!(
        "<g class=\"outline level-1\"><rect class=\"shape\" {} rx=\"6\" fill=\"{colour}\" fill-opacity=\"0.025\" stroke=\"{colour}\"{dashes}/>{}</g>\n",
        rect(*area),
        text("label", plus(area.low, [PADDING, 15.0]), &small("start", colour), caption),
    )
}

/// A terminal has round corners, a set is a pile, and what may be absent is dashed.
fn element(layout: Layout<'_>, index: usize, area: Area) -> String {
    let (element, sheets) = (&layout.rule.elements[index], if layout.rule.is_set(index) { 2_u8 } else { 0 });
    let symbol = &layout.grammar.symbols[element.symbol];
    let front = Area { low: area.low, high: minus(area.high, [PILE_STEP * f64::from(sheets); 2]) };
    let (radius, dashes) =
        (if symbol.is_terminal() { 14 } else { 2 }, dashes(!layout.rule.is_chain && element.count.can_be_absent));
    let mut markup = String::from_iter((0..=sheets).rev().map(|sheet| {
        let shift = [PILE_STEP * f64::from(sheet); 2];
        let place = rect(Area { low: plus(front.low, shift), high: plus(front.high, shift) });
        format!(
            r##"<rect class="shape" {place} rx="{radius}" fill="#ffffff" stroke="{INK}" stroke-width="1.2"{dashes}/>"##
        )
    }));
    let (x, top) = (front.centre()[0], front.low[1]);
    markup += &text(
        "label",
        [x, top + (TITLE_HEIGHT + FONT_SIZE) / 2.0 - 2.0],
        &format!(r#"fill="{INK}""#),
        &layout.title(index),
    );
    for (note, line) in layout.notes(index).iter().zip(0_u8..) {
        markup +=
            &text("kind", [x, top + TITLE_HEIGHT + 3.0 + NOTE_HEIGHT * f64::from(line)], &small("middle", GREY), note);
    }
    let tip = symbol.doc.as_ref().map(|doc| format!("<title>{}</title>", Escaped(doc))).unwrap_or_default();
    let name =
        if symbol.is_terminal() { String::new() } else { format!(r#" data-symbol="{}""#, Escaped(&symbol.name)) };
    format!("<g class=\"object\"{name}>{tip}{markup}</g>\n")
}

/// Gives the markup, the area of its label, and all the area that it takes.
fn arrow(Arrow { ends, lines, is_check }: &Arrow, obstacles: &[Area]) -> (String, Area, Area) {
    let size =
        [lines.iter().map(|line| width(line, SMALL_FONT_SIZE)).fold(0.0, f64::max), NOTE_HEIGHT * lines.len() as f64];
    let is_apart = |other: &&Area| ends.iter().all(|end| !end.contains(other.centre()));
    let attempts = (0..=MAX_BENDS).map(|turn| {
        let course = course(*ends, BEND * turn.div_ceil(2) as f64 * if turn % 2 == 0 { 1.0 } else { -1.0 });
        let (middle, [across, down]) = (course[course.len() / 2], minus(course[course.len() - 1], course[0]));
        // The label stands above a level line, beside an upright one, and both for one that slants.
        let side = if across * down < -1.0 { -1.0 } else { 1.0 };
        let [is_level, is_upright] = [down.abs() < across.abs() / 4.0, across.abs() < down.abs() / 4.0];
        let shift = [
            if is_level { 0.0 } else { side * (size[0] / 2.0 + 5.0) },
            if is_upright { 0.0 } else { -size[1] / 2.0 - 2.0 },
        ];
        (Area::around(plus(middle, shift), size), course)
    });
    let hits = |(label, course): &(Area, Vec<Point>)| {
        obstacles
            .iter()
            .filter(is_apart)
            .filter(|it| it.overlaps(*label) || course.iter().any(|point| it.grown(3.0).contains(*point)))
            .count()
    };
    let Some((label, course)) = attempts.min_by_key(hits) else { return Default::default() };
    let (tip, before) = (course[course.len() - 1], course[course.len().saturating_sub(4)]);
    let (head, dots) = (
        [tip, step(tip, before, 8.0, 3.5), step(tip, before, 8.0, -3.5)],
        if *is_check { r#" stroke-dasharray="2 3""# } else { "" },
    );
    let words = lines.iter().zip(0_u8..).map(|(line, index)| {
        let paint = format!(r##"{} stroke="#ffffff" stroke-width="3" paint-order="stroke""##, small("middle", LINK));
        text("label", [label.centre()[0], label.low[1] + 9.0 + NOTE_HEIGHT * f64::from(index)], &paint, line)
    });
    let markup = format!(
        "<g class=\"link\"><polyline class=\"line\" fill=\"none\" stroke=\"{LINK}\" stroke-width=\"1.3\"{dots} points=\"{}\"/>\
         <polygon class=\"head\" fill=\"{LINK}\" points=\"{}\"/>{}</g>\n",
        points(&course),
        points(&head),
        String::from_iter(words),
    );
    (markup, label, course.iter().map(|&point| Area::around(point, [0.0; 2])).fold(label, Area::union))
}

/// Runs from the border of one area to that of the other, by a parabola whose middle is `bend` off the straight line.
fn course([from, to]: [Area; 2], bend: f64) -> Vec<Point> {
    let [mut start, mut end] = [from.centre(), to.centre()];
    let mut bend = bend;
    // An arrow from an element to itself is a bow on top of it.
    if distance(start, end) < 1.0 {
        (start, end, bend) = (plus(start, [-PADDING, 0.0]), plus(end, [PADDING, 0.0]), -from.size()[1] - bend.abs());
    }
    let control = step(between(start, end, 0.5), end, 0.0, 2.0 * bend);
    let at = |share: f64| between(between(start, control, share), between(control, end, share), share);
    let border = |area: Area, mut inside: f64, mut outside: f64| {
        for _ in 0..PIECES {
            let middle = (inside + outside) / 2.0;
            *(if area.contains(at(middle)) { &mut inside } else { &mut outside }) = middle;
        }
        outside
    };
    let far = if from.contains(end) { 0.5 } else { 1.0 };
    let [first, last] = [border(from, 0.0, far), border(to, 1.0, 1.0 - far)];
    let pieces = if bend == 0.0 { PIECES / 4 } else { PIECES };
    (0..=pieces).map(|piece| at(first + (last - first) * piece as f64 / pieces as f64)).collect()
}
