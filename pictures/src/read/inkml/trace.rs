//! The points of a trace, by the grammar in section 3.2.1 of the InkML recommendation.

use crate::error::excerpt;
use crate::read::xml;

pub(super) type Point = [f64; 2];

/// How a channel's values are written, until another prefix changes it.
#[derive(Clone, Copy, Default)]
enum Coding {
    #[default]
    Explicit,
    Difference,
    SecondDifference,
}

#[derive(Default)]
struct Channel {
    coding: Coding,
    value: f64,
    velocity: f64,
    acceleration: f64,
}

impl Channel {
    /// `None` is the wildcard, which repeats the last value or difference.
    fn advance(&mut self, written: Option<f64>) -> f64 {
        let velocity = match self.coding {
            Coding::Explicit => written.unwrap_or(self.value) - self.value,
            Coding::Difference => written.unwrap_or(self.velocity),
            Coding::SecondDifference => self.velocity + written.unwrap_or(self.acceleration),
        };
        self.value = match (self.coding, written) {
            (Coding::Explicit, Some(exact)) => exact,
            _ => self.value + velocity,
        };
        (self.acceleration, self.velocity) = (velocity - self.velocity, velocity);
        self.value
    }
}

/// Reads the values at the places `columns` of each point, however many more it has. An error has its offset in `text`.
pub(super) fn points(text: &str, columns: [usize; 2]) -> Result<Vec<Point>, (usize, String)> {
    let mut channels = [Channel::default(), Channel::default()];
    let (mut points, mut start) = (Vec::new(), 0);
    for written in text.split(',') {
        let offset = start + written.len() - written.trim_start().len();
        start += written.len() + 1;
        if written.trim().is_empty() {
            continue;
        }
        let mut point = [None; 2];
        let fault =
            || (offset, format!("the point {:?} does not have a number for both X and Y", excerpt(written.trim())));
        for (column, (coding, value)) in values(written).take(columns[0].max(columns[1]) + 1).enumerate() {
            let Some(axis) = columns.iter().position(|&wanted| wanted == column) else { continue };
            channels[axis].coding = coding.unwrap_or(channels[axis].coding);
            let value = if value == "*" { None } else { Some(number(value).ok_or_else(fault)?) };
            point[axis] = Some(channels[axis].advance(value));
        }
        points.push([point[0].ok_or_else(fault)?, point[1].ok_or_else(fault)?]);
    }
    Ok(points)
}

/// Values need no space between them where a prefix, a sign or a second decimal point parts them: `'23'43`, `3-5`.
fn values(mut rest: &str) -> impl Iterator<Item = (Option<Coding>, &str)> {
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let coding = match rest.chars().next()? {
            '!' => Some(Coding::Explicit),
            '\'' => Some(Coding::Difference),
            '"' => Some(Coding::SecondDifference),
            _ => None,
        };
        rest = rest[usize::from(coding.is_some())..].trim_start();
        let (value, after) = rest.split_at(value_length(rest));
        rest = after;
        Some((coding, value))
    })
}

fn value_length(text: &str) -> usize {
    let is_hex = text.trim_start_matches('-').starts_with('#');
    let (mut previous, mut has_point) = (' ', false);
    for (offset, character) in text.char_indices() {
        let ends = match character {
            _ if matches!(previous, '*' | '?') => true,
            '-' | '+' => is_hex || !matches!(previous, 'e' | 'E'),
            '.' => std::mem::replace(&mut has_point, true),
            '#' => previous != '-',
            'T' | 'F' => !is_hex,
            '!' | '\'' | '"' | '*' | '?' => true,
            _ => character.is_whitespace(),
        };
        if ends && offset > 0 {
            return offset;
        }
        previous = character;
    }
    text.len()
}

fn number(text: &str) -> Option<f64> {
    match text.split_once('#') {
        Some((sign, digits)) => i64::from_str_radix(&format!("{sign}{digits}"), 16).ok().map(|value| value as f64),
        None => xml::coordinate(text),
    }
}
