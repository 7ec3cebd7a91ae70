//! Writes a picture in the plainest format that can hold it.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;
use vgram_pictures::Format;

use super::Edge;
use crate::render::text::{is_control, quote};

const BLOCK_QUOTES: &str = "\"\"\"";

pub struct Drawing {
    pub format: Format,
    pub text: String,
}

impl Drawing {
    pub(super) fn new(kinds: &[String], cells: &[[usize; 2]], edges: &[Edge], needs_boxes: bool) -> Drawing {
        let is_plain = |text: &String| !text.contains(|character| is_control(character) || character == '\\');
        let is_word = |kind: &String| kind.width() > 0 && !kind.contains(|c: char| c.is_whitespace() || is_control(c));
        if edges.is_empty() && kinds.iter().all(is_word) {
            Drawing { format: Format::Text, text: to_grid(kinds, cells) }
        } else if !needs_boxes && kinds.iter().chain(edges.iter().map(|edge| &edge.label)).all(is_plain) {
            Drawing { format: Format::Dot, text: to_dot(kinds, edges) }
        } else {
            Drawing { format: Format::Json, text: to_json(kinds, cells, edges) }
        }
    }

    /// The text as a sample holds it: indented, if it has several lines.
    pub fn inline(&self) -> String {
        match self.format {
            _ if !self.is_block() => self.text.clone(),
            Format::Text => format!("\n    {}\n", self.text.replace('\n', "\n    ")),
            _ => self.text.replace("\n  ", "\n    "),
        }
    }

    /// The statement that says that this picture is accepted.
    pub fn to_sample(&self, name: &str) -> String {
        let inline = self.inline();
        let literal = if self.is_block() { format!("{BLOCK_QUOTES}{inline}{BLOCK_QUOTES}") } else { quote(&inline) };
        format!("sample {} accepts {} {literal};", quote(name), self.format.name())
    }

    fn is_block(&self) -> bool {
        (self.text.contains('\n') || self.format == Format::Json)
            && !self.text.contains(BLOCK_QUOTES)
            && !self.text.contains(|character| is_control(character) && character != '\n')
    }
}

fn to_grid(kinds: &[String], cells: &[[usize; 2]]) -> String {
    let mut widths: BTreeMap<usize, usize> = BTreeMap::new();
    let mut rows: BTreeMap<usize, BTreeMap<usize, &str>> = BTreeMap::new();
    for (kind, &[column, row]) in kinds.iter().zip(cells) {
        let width = widths.entry(column).or_default();
        *width = kind.width().max(*width);
        rows.entry(row).or_default().insert(column, kind);
    }
    let lines = rows.values().map(|row| {
        let padded = widths.iter().map(|(column, width)| {
            let kind = row.get(column).copied().unwrap_or_default();
            kind.to_owned() + &" ".repeat(width + 1 - kind.width())
        });
        padded.collect::<String>().trim_end().to_owned()
    });
    lines.collect::<Vec<_>>().join("\n")
}

fn to_dot(kinds: &[String], edges: &[Edge]) -> String {
    let escape = |text: &str| text.replace('"', "\\\"");
    let nodes = kinds.iter().zip(1..).map(|(kind, id): (_, usize)| format!("  {id} [kind=\"{}\"];\n", escape(kind)));
    let edges = edges
        .iter()
        .map(|Edge { ends: [from, to], label }| format!("  {from} -> {to} [label=\"{}\"];\n", escape(label)));
    format!("digraph {{\n{}}}", nodes.chain(edges).collect::<String>())
}

fn to_json(kinds: &[String], cells: &[[usize; 2]], edges: &[Edge]) -> String {
    let objects = kinds.iter().zip(cells).map(|(kind, [x, y])| json!({"kind": kind, "x": 2 * x, "y": 2 * y}));
    let edges = edges.iter().map(
        |Edge { ends: [from, to], label }| json!({"from": from.to_string(), "to": to.to_string(), "label": label}),
    );
    json!({"objects": objects.collect::<Value>(), "edges": edges.collect::<Value>()}).to_string()
}
