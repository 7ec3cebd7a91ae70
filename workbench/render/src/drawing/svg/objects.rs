//! An object as SVG.

use vgram_pictures::Object;

use super::markup::{Escaped, UNSEEN, points, rect, text};
use crate::drawing::figure::{COMPARTMENT_PADDING, FONT_SIZE, Figure, LINE_HEIGHT, SMALL_FONT_SIZE};
use crate::drawing::geometry::{Area, Point};
use crate::drawing::shape::Shape;
use crate::drawing::wrap::{clip, width};
use crate::drawing::{GREY, INK, Standing};

/// `leaf` is its node in the tree.
pub fn object(object: Object<'_>, figure: &Figure, standing: Standing, leaf: Option<usize>) -> String {
    let id = object.id();
    let node = leaf.map(|leaf| format!(r#" data-node="{leaf}""#)).unwrap_or_default();
    let tip = format!("{}\nkind {}, id {id}", clip(object.text(), 400), clip(object.kind(), 100));
    let ink = if standing == Standing::Ignored { GREY } else { INK };
    let container: &str = if figure.is_container { " container" } else { "" };
    let classes: String = format!("{container}{}", if figure.is_hidden { " hidden" } else { "" });
    let opacity: &str = if figure.is_unseen(standing) { UNSEEN } else { "" };
    format!(
        "<g class=\"object{}{classes}\" data-object=\"{}\"{node}{opacity}><title>{}</title>{}{}</g>\n",
        standing.class(),
        Escaped(&id),
        Escaped(&tip),
        border(figure, standing),
        if figure.shape.is_writing() { writing(figure, ink) } else { labels(figure, ink) },
    )
}

/// The frame of a DOT cluster.
pub fn cluster(figure: &Figure) -> String {
    let frame: String = format!(r#"<rect class="shape" {} fill="none" stroke="{GREY}"/>"#, rect(figure.area));
    format!("<g class=\"cluster\">{frame}{}</g>\n", labels(figure, GREY))
}

fn border(figure: &Figure, standing: Standing) -> String {
    let (mut stroke, mut fill) = standing.colours();
    if standing == Standing::Plain && (figure.shape.is_writing() || figure.shape == Shape::Text) {
        stroke = if matches!(figure.shape, Shape::Bar | Shape::Radical) { "none" } else { "#d0d7de" };
    }
    let is_free_text = figure.shape == Shape::Text && standing == Standing::Plain;
    if !figure.is_solid() || is_free_text || figure.shape == Shape::Radical || stroke == "none" {
        fill = "none";
    }
    let weight = match figure.shape {
        Shape::EndEvent => 3.5,
        _ if standing == Standing::Faulty => 2.2,
        _ => 1.2,
    };
    let dashes: &str = if figure.is_hidden { r#" stroke-dasharray="3 3""# } else { "" };
    let paint = format!(r#"class="shape" fill="{fill}" stroke="{stroke}" stroke-width="{weight}"{dashes}"#);
    let area = figure.area;
    // Corners are given as shares of the width and height.
    let at = |shares: &[Point]| {
        let place = |share: &Point| [0, 1].map(|axis| area.low[axis] + share[axis] * area.size()[axis]);
        points(&shares.iter().map(place).collect::<Vec<_>>())
    };
    let polygon = |shares: &[Point]| format!(r#"<polygon {paint} points="{}"/>"#, at(shares));
    let ellipse = |area: Area| {
        let ([x, y], [rx, ry]) = (area.centre(), area.size().map(|side| side.max(0.0) / 2.0));
        format!(r#"<ellipse {paint} cx="{x:.1}" cy="{y:.1}" rx="{rx:.1}" ry="{ry:.1}"/>"#)
    };
    match figure.shape {
        Shape::Ellipse | Shape::StartEvent | Shape::EndEvent => ellipse(area),
        Shape::IntermediateEvent => ellipse(area) + &ellipse(area.grown(-3.5)),
        Shape::Rhombus | Shape::Gateway(_) => polygon(&[[0.5, 0.0], [1.0, 0.5], [0.5, 1.0], [0.0, 0.5]]),
        Shape::Parallelogram => polygon(&[[0.15, 0.0], [1.0, 0.0], [0.85, 1.0], [0.0, 1.0]]),
        Shape::Hexagon => polygon(&[[0.15, 0.0], [0.85, 0.0], [1.0, 0.5], [0.85, 1.0], [0.15, 1.0], [0.0, 0.5]]),
        Shape::Triangle => polygon(&[[0.5, 0.0], [1.0, 1.0], [0.0, 1.0]]),
        Shape::Document => {
            let wave = at(&[[0.6, 0.6], [0.4, 1.2], [0.0, 0.9]]);
            format!(r#"<path {paint} d="M{} C{wave}Z"/>"#, at(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.9]]))
        }
        Shape::Cylinder => {
            let arc = |from: f64, y: f64, bulge: f64| {
                format!("{} C{}", at(&[[from, y]]), at(&[[from, y + bulge], [1.0 - from, y + bulge], [1.0 - from, y]]))
            };
            let [top, bottom, rim] = [arc(0.0, 0.12, -0.16), arc(1.0, 0.88, 0.16), arc(1.0, 0.12, 0.16)];
            format!(r#"<path {paint} d="M{top} L{bottom}Z M{rim}"/>"#)
        }
        Shape::Rounded => format!(r#"<rect {paint} {} rx="10"/>"#, rect(area)),
        _ => format!("<rect {paint} {}/>", rect(area)),
    }
}

/// A symbol that fills its box.
fn writing(figure: &Figure, ink: &str) -> String {
    let Area { low: [left, top], high: [right, bottom] } = figure.area;
    let ([x, y], [box_width, height]) = (figure.area.centre(), figure.area.size());
    let stroke = |course: &[Point]| {
        format!(r#"<polyline class="stroke" fill="none" stroke="{ink}" stroke-width="2" points="{}"/>"#, points(course))
    };
    let word = figure.inside.concat();
    match figure.shape {
        Shape::Bar => stroke(&[[left, y], [right, y]]),
        Shape::Radical => {
            let hook = figure.hook();
            let foot = [left + 0.5 * hook, bottom];
            stroke(&[[left, bottom - 0.35 * height], foot, [left + hook, top], [right, top]])
        }
        _ => {
            let size = match word.chars().count() {
                1 if height > 1.6 * box_width => (0.9 * height).min(3.0 * box_width.max(14.0)),
                1 => 0.9 * height.max(box_width.min(32.0)),
                _ => (0.7 * height).min(0.9 * box_width / width(&word, 1.0)),
            };
            let size = size.clamp(8.0, 96.0);
            let is_low = word.chars().all(|letter| "acegmnopqrsuvwxyzαγεημνπρστω()[]{}|∫∑".contains(letter));
            let baseline = y + size * if is_low { 0.24 } else { 0.35 };
            text("label", [x, baseline], &format!(r#"font-size="{size:.1}" fill="{ink}""#), &word)
        }
    }
}

fn labels(figure: &Figure, ink: &str) -> String {
    let [x, y] = figure.area.centre();
    let lines = |lines: &[String], [x, top]: Point| -> String {
        let baseline = |index: usize| top + FONT_SIZE - 0.5 + LINE_HEIGHT * index as f64;
        let paint = format!(r#"fill="{ink}""#);
        lines.iter().enumerate().map(|(index, line)| text("label", [x, baseline(index)], &paint, line)).collect()
    };
    let height = |lines: &[String]| LINE_HEIGHT * lines.len() as f64;
    let heading: Area = figure.heading();
    let mut labels: String = lines(&figure.inside, [heading.centre()[0], heading.low[1]]);
    labels += &lines(&figure.below, [x, figure.area.high[1] + 1.0]);
    labels += &compartments(figure, ink);
    if let Shape::Gateway(sign) = figure.shape {
        let size = 0.6 * figure.area.size()[1];
        labels += &text("label", [x, y + 0.32 * size], &format!(r#"font-size="{size:.1}" fill="{ink}""#), sign);
    }
    if let Some(kind) = &figure.kind {
        let baseline = figure.area.high[1] + height(&figure.below) + FONT_SIZE;
        labels += &text("kind", [x, baseline], &format!(r#"font-size="{SMALL_FONT_SIZE}" fill="{GREY}""#), kind);
    }
    labels
}

/// Each compartment is set left, under a rule.
fn compartments(figure: &Figure, ink: &str) -> String {
    let Area { low: [left, _], high: [right, _] } = figure.area;
    let font: String = format!(r#"text-anchor="start" fill="{ink}""#);
    let mut markup = String::new();
    let mut top: f64 = figure.heading().high[1] + COMPARTMENT_PADDING;
    for lines in &figure.compartments {
        let rule: String = points(&[[left, top], [right, top]]);
        markup += &format!(r#"<polyline class="stroke" stroke="{ink}" stroke-width="0.6" points="{rule}"/>"#);
        top += COMPARTMENT_PADDING;
        for line in lines {
            markup += &text("label", [left + COMPARTMENT_PADDING, top + FONT_SIZE - 0.5], &font, line);
            top += LINE_HEIGHT;
        }
        top += COMPARTMENT_PADDING;
    }
    markup
}
