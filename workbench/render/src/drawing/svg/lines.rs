//! An arrow as SVG: its line, its markers and its labels.

use vgram_pictures::Marker;

use super::markup::{Escaped, points, text};
use crate::drawing::Standing;
use crate::drawing::arrows::Arrow;
use crate::drawing::figure::SMALL_FONT_SIZE;
use crate::drawing::geometry::{Area, Point, between, distance, minus, plus, step};
use crate::drawing::routes::{Course, Curve};
use crate::drawing::wrap::{clip, width};

/// Gives the markup, and the area that it takes.
pub fn arrow(arrow: &Arrow<'_>, course: &Course, label: &str) -> (String, Area) {
    let colour = arrow.colour();
    let mut markup = format!(r#"<g class="{}""#, arrow.class());
    markup.extend(arrow.edge.map(|edge| format!(r#" data-edge="{edge}""#)));
    markup.extend(arrow.link.map(|(node, _)| format!(r#" data-node="{node}""#)));
    markup += &format!("><title>{}</title>", Escaped(arrow.link.map_or(arrow.label, |(_, relation)| relation)));
    let weight = if arrow.standing == Standing::Faulty || arrow.line == "thick" { 2.4 } else { 1.3 };
    let dashes = match arrow.line {
        _ if arrow.edge.is_none() => r#" stroke-dasharray="4 2""#,
        "dashed" => r#" stroke-dasharray="7 4""#,
        "dotted" => r#" stroke-dasharray="1.5 3""#,
        _ => "",
    };
    let Layout { path, tips, middle, stretch, passes } = Layout::of(course);
    markup +=
        &format!(r#"<path class="line" d="{path}" fill="none" stroke="{colour}" stroke-width="{weight}"{dashes}/>"#);
    markup.extend(arrow.markers.into_iter().zip(tips).map(|(kind, tip)| marker(kind, tip, colour, weight)));

    // The label stands above a level arrow and beside an upright one, so that it does not hide a short one.
    let beside = |point: Point, [across, down]: Point, label: &str| {
        plus(
            point,
            if across.abs() > down.abs() { [0.0, -9.0] } else { [width(label, SMALL_FONT_SIZE) / 2.0 + 4.0, 0.0] },
        )
    };
    let at_ends = arrow.end_labels.into_iter().zip(tips).map(|(label, [tip, next])| {
        let label = clip(label, 24);
        (beside(step(tip, next, 18.0, 0.0), minus(next, tip), &label), label)
    });
    let mut extent =
        passes.into_iter().map(|point| Area::around(point, [0.0; 2])).fold(Area::around(middle, [0.0; 2]), Area::union);
    for (centre, label) in
        at_ends.chain([(beside(middle, stretch, label), label.to_owned())]).filter(|it| !it.1.is_empty())
    {
        let halo = r##"stroke="#ffffff" stroke-width="2.5" stroke-linejoin="round" paint-order="stroke""##;
        markup += &text(
            "label",
            plus(centre, [0.0, 3.0]),
            &format!(r#"font-size="{SMALL_FONT_SIZE}" fill="{colour}" {halo}"#),
            &label,
        );
        extent = extent.union(Area::around(centre, [width(&label, SMALL_FONT_SIZE), 12.0]));
    }
    (markup + "</g>\n", extent)
}

struct Layout {
    path: String,
    /// The tail and the head, each with the point that the line leaves it for.
    tips: [[Point; 2]; 2],
    /// The place of the label, and the way that the line runs there.
    middle: Point,
    stretch: Point,
    passes: Vec<Point>,
}

impl Layout {
    fn of(course: &Course) -> Layout {
        match course {
            &Course::Curve(curve @ Curve([start, control, end])) => Layout {
                path: format!("M{} Q{}", points(&[start]), points(&[control, end])),
                tips: [[start, control], [end, control]],
                middle: curve.at(0.5),
                stretch: minus(end, start),
                passes: [0.25, 0.75].map(|time| curve.at(time)).into(),
            },
            Course::Route(route) => {
                let length = |pair: &[Point]| distance(pair[0], pair[1]);
                let mut left = route.windows(2).map(length).sum::<f64>() / 2.0;
                let mut stretches = route.windows(2).skip_while(|pair| {
                    left -= length(pair);
                    left > 0.0
                });
                let (halfway, last) = (stretches.next().unwrap_or(&route[..2]), route.len() - 1);
                Layout {
                    path: format!("M{} L{}", points(&route[..1]), points(&route[1..])),
                    tips: [[route[0], route[1]], [route[last], route[last - 1]]],
                    middle: between(halfway[0], halfway[1], 0.5),
                    stretch: minus(halfway[1], halfway[0]),
                    passes: route.clone(),
                }
            }
        }
    }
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
