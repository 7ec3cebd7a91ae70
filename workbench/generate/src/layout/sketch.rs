//! Writes a picture in the plainest format that can hold it.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;
use vgram_pictures::Format;
use vgram_render::json;
use vgram_render::schema::picture as schema;

use super::{Edge, Object};
use vgram_render::text::{is_control, quote};

const BLOCK_QUOTES: &str = "\"\"\"";
/// A text must spell out the blanks before each word, which on a diagonal grow with the square of the words. With more than
/// this many for each word, JSON is the shorter by far.
const MAX_BLANKS_PER_WORD: usize = 200;

/// A generated picture, as the text of a file.
#[derive(Clone)]
pub struct Sketch {
    pub format: Format,
    pub text: String,
}

impl Sketch {
    pub(super) fn new(objects: &[Object], edges: &[Edge], needs_boxes: bool) -> Sketch {
        let is_plain = |text: &String| !text.contains(|character| is_control(character) || character == '\\');
        let is_word = |kind: &String| kind.width() > 0 && !kind.contains(|c: char| c.is_whitespace() || is_control(c));
        let texts = objects.iter().flat_map(|object| object.text.iter().chain([&object.kind]));
        let has_props =
            objects.iter().any(|object| !object.props.is_empty()) || edges.iter().any(|edge| !edge.props.is_empty());
        if has_props || objects.iter().any(|object| object.bounds.is_some()) {
            Sketch { format: Format::Json, text: to_json(objects, edges) }
        } else if edges.is_empty()
            && objects.iter().all(|object| is_word(&object.kind) && object.text.is_none())
            && let Some(text) = to_grid(objects)
        {
            Sketch { format: Format::Text, text }
        } else if !needs_boxes && !edges.is_empty() && texts.chain(edges.iter().map(|edge| &edge.label)).all(is_plain) {
            Sketch { format: Format::Dot, text: to_dot(objects, edges) }
        } else {
            Sketch { format: Format::Json, text: to_json(objects, edges) }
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

/// Gives nothing if the text would be nearly all blanks.
fn to_grid(objects: &[Object]) -> Option<String> {
    let mut widths: BTreeMap<usize, usize> = BTreeMap::new();
    let mut rows: BTreeMap<usize, BTreeMap<usize, &str>> = BTreeMap::new();
    for &Object { ref kind, cell: [column, row], .. } in objects {
        let width = widths.entry(column).or_default();
        *width = kind.width().max(*width);
        rows.entry(row).or_default().insert(column, kind);
    }
    let mut starts: BTreeMap<usize, usize> = BTreeMap::new();
    let mut next_start: usize = 0;
    for (column, width) in widths {
        starts.insert(column, next_start);
        next_start += width + 1;
    }
    let mut blanks_left: usize = MAX_BLANKS_PER_WORD * objects.len();
    let mut lines: Vec<String> = Vec::new();
    for row in rows.values() {
        let mut line: String = String::new();
        let mut line_width: usize = 0;
        for (column, kind) in row {
            let blanks: usize = starts[column] - line_width;
            blanks_left = blanks_left.checked_sub(blanks)?;
            line += &" ".repeat(blanks);
            line += kind;
            line_width += blanks + kind.width();
        }
        lines.push(line);
    }
    Some(lines.join("\n"))
}

fn to_dot(objects: &[Object], edges: &[Edge]) -> String {
    let attribute = |name: &str, value: &str| format!("{name}=\"{}\"", value.replace('"', "\\\""));
    let nodes = objects.iter().zip(1..).map(|(object, id): (_, usize)| {
        let label = object.text.as_ref().map(|text| format!(", {}", attribute("label", text)));
        format!("  {id} [{}{}];\n", attribute("kind", &object.kind), label.unwrap_or_default())
    });
    let edges = edges
        .iter()
        .map(|Edge { ends: [from, to], label, .. }| format!("  {from} -> {to} [{}];\n", attribute("label", label)));
    format!("digraph {{\n{}}}", nodes.chain(edges).collect::<String>())
}

fn to_json(objects: &[Object], edges: &[Edge]) -> String {
    let objects =
        objects.iter().map(|Object { kind, text, props, cell: [column, row], bounds }| schema::SketchedObject {
            kind,
            x: bounds.map_or(2.0 * *column as f64, |it| it.x),
            y: bounds.map_or(2.0 * *row as f64, |it| it.y),
            w: bounds.map(|it| it.w),
            h: bounds.map(|it| it.h),
            text: text.as_deref(),
            props,
        });
    let edges = edges.iter().map(|Edge { ends, label, props, .. }| {
        let [from, to] = ends.map(|id| id.to_string().into());
        schema::Edge {
            from,
            to,
            label,
            details: (!props.is_empty()).then(|| schema::EdgeDetails {
                undirected: false,
                props: props.clone(),
                points: &[],
            }),
        }
    });
    let contents = schema::Contents { objects: Vec::from_iter(objects), edges: Vec::from_iter(edges), places: None };
    json::to_text(&contents).expect("every key is a string")
}
