//! An arrow as SVG: its line, its markers and its labels.

use vgram_pictures::Marker;

use super::markup::{Escaped, UNSEEN, points, text};
use crate::drawing::Standing;
use crate::drawing::arrows::Arrow;
use crate::drawing::figure::SMALL_FONT_SIZE;
use crate::drawing::geometry::{Area, Point, step};
use crate::drawing::labels::{LINE_HEIGHT, Label};
use crate::drawing::routes::{Course, Curve};

/// Gives the markup, and the area that it takes.
pub fn arrow(arrow: &Arrow<'_>, course: &Course, labels: &[Label]) -> (String, Area) {
    let colour = arrow.colour();
    let mut markup = format!(r#"<g class="{}""#, arrow.class());
    markup.extend(arrow.edge.map(|edge| format!(r#" data-edge="{edge}""#)));
    markup.extend(arrow.link.map(|(node, _)| format!(r#" data-node="{node}""#)));
    markup.extend(arrow.is_unseen().then_some(UNSEEN));
    markup += &format!("><title>{}</title>", Escaped(arrow.link.map_or(arrow.label, |(_, relation)| relation)));
    let weight = if arrow.standing == Standing::Faulty || arrow.line == "thick" { 2.4 } else { 1.3 };
    let dashes = match arrow.line {
        _ if arrow.edge.is_none() => r#" stroke-dasharray="4 2""#,
        "dashed" => r#" stroke-dasharray="7 4""#,
        "dotted" => r#" stroke-dasharray="1.5 3""#,
        _ => "",
    };
    let (path, passes): (String, Vec<Point>) = match course {
        &Course::Curve(curve @ Curve([start, control, end])) => {
            let passes: Vec<Point> = [0.25, 0.5, 0.75].map(|time| curve.at(time)).into();
            (format!("M{} Q{}", points(&[start]), points(&[control, end])), passes)
        }
        Course::Route(route) => (format!("M{} L{}", points(&route[..1]), points(&route[1..])), route.clone()),
    };
    markup +=
        &format!(r#"<path class="line" d="{path}" fill="none" stroke="{colour}" stroke-width="{weight}"{dashes}/>"#);
    markup.extend(arrow.markers.into_iter().zip(course.tips()).map(|(kind, tip)| marker(kind, tip, colour, weight)));

    let halo: &str = r##"stroke="#ffffff" stroke-width="2.5" stroke-linejoin="round" paint-order="stroke""##;
    let font: String = format!(r#"font-size="{SMALL_FONT_SIZE}" fill="{colour}" {halo}"#);
    for label in labels {
        for (index, line) in label.words.0.iter().enumerate() {
            let baseline: f64 = label.area.low[1] + LINE_HEIGHT * (index + 1) as f64 - 2.0;
            markup += &text("label", [label.area.centre()[0], baseline], &font, line);
        }
    }
    let parts = passes.into_iter().map(|point| Area::around(point, [0.0; 2])).chain(labels.iter().map(|it| it.area));
    (markup + "</g>\n", parts.reduce(Area::union).unwrap_or_default())
}

fn marker(kind: Marker, [tip, next]: [Point; 2], colour: &str, weight: f64) -> String {
    let spell = |corners: &[Point]| {
        points(&corners.iter().map(|&[along, across]| step(tip, next, along, across)).collect::<Vec<_>>())
    };
    let outline = format!(r##"fill="#ffffff" stroke="{colour}""##);
    let filled = |corners: &[Point]| format!(r#"<polygon class="head" points="{}" fill="{colour}"/>"#, spell(corners));
    let hollow = |corners: &[Point]| format!(r#"<polygon class="mark" points="{}" {outline}/>"#, spell(corners));
    let stroke = |corners: &[Point]| {
        format!(r#"<polyline class="line" points="{}" fill="none" stroke="{colour}"/>"#, spell(corners))
    };
    let circle = |along: f64| {
        let [x, y] = step(tip, next, along, 0.0);
        format!(r#"<circle class="mark" cx="{x:.1}" cy="{y:.1}" r="3.5" {outline}/>"#)
    };
    let bar = |along: f64| stroke(&[[along, 5.0], [along, -5.0]]);
    let crow = || stroke(&[[0.0, 5.0], [9.0, 0.0], [0.0, -5.0]]);
    let diamond = [[0.0, 0.0], [7.0, 4.0], [14.0, 0.0], [7.0, -4.0]];
    match kind {
        Marker::None => String::new(),
        Marker::Arrow => filled(&[[0.0, 0.0], [6.0 + 1.5 * weight, 2.2 + weight], [6.0 + 1.5 * weight, -2.2 - weight]]),
        Marker::Triangle => hollow(&[[0.0, 0.0], [11.0, 6.0], [11.0, -6.0]]),
        Marker::Diamond => filled(&diamond),
        Marker::HollowDiamond => hollow(&diamond),
        Marker::Circle => circle(4.0),
        Marker::Cross => stroke(&[[3.0, 4.0], [11.0, -4.0]]) + &stroke(&[[3.0, -4.0], [11.0, 4.0]]),
        Marker::One => bar(7.0),
        Marker::ZeroOrOne => bar(6.0) + &circle(13.0),
        Marker::Many => crow(),
        Marker::OneOrMany => crow() + &bar(11.0),
        Marker::ZeroOrMany => crow() + &circle(13.0),
        Marker::Other => hollow(&[[1.0, 3.0], [7.0, 3.0], [7.0, -3.0], [1.0, -3.0]]),
    }
}
