//! XML text, in which users' text stays text.

use std::fmt::{self, Display, Write};

use crate::drawing::geometry::{Area, Point};
use crate::text::is_control;

/// The attribute of what a file hides. It stays in the drawing, for a view to show when it is selected.
pub const UNSEEN: &str = r#" opacity="0""#;

/// Text fit for an element or an attribute. A character that XML forbids is spelled as an escape.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\t' | '\n' | '\r' => write!(out, "&#{};", u32::from(character)),
            '\u{FFFE}' | '\u{FFFF}' => write!(out, "{}", character.escape_default()),
            _ if is_control(character) => write!(out, "{}", character.escape_default()),
            _ => out.write_char(character),
        })
    }
}

/// The attributes that place a `rect`.
pub fn rect(area: Area) -> String {
    let ([x, y], [width, height]) = (area.low, area.size());
    format!(r#"x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}""#)
}

pub fn points(points: &[Point]) -> String {
    points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

/// A `text` element whose baseline is at `y`.
pub fn text(class: &str, [x, y]: Point, attributes: &str, text: &str) -> String {
    format!(r#"<text class="{class}" x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, Escaped(text))
}
