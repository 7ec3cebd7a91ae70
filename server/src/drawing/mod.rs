//! Lays a sentence out as a picture. Only a parse can tell whether the grammar accepts that picture.

mod witness;

use std::collections::BTreeMap;

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;
use vgram_analysis::Grammar;
use vgram_analysis::examples::Word;
use vgram_analysis::grammar::{Link, Pattern, RelationId, RelationKind, SymbolId, SymbolKind};
use vgram_pictures::Format;
use witness::witness;

use crate::render::text::is_control;

pub struct Drawing {
    pub format: Format,
    pub text: String,
}

struct Edge {
    ends: [usize; 2],
    label: String,
}

/// Whether every link is built in or an edge.
pub fn has_drawable_links(grammar: &Grammar, sentence: &[Word]) -> bool {
    let mut links = sentence.iter().filter_map(|word| word.link);
    links.all(|link| is_built_in(link) || labels(grammar, link.relation).is_some())
}

/// None if a link cannot be drawn or turns straight back, or if no text is found for a pattern.
pub fn draw(grammar: &Grammar, sentence: &[Word]) -> Option<Drawing> {
    let kinds: Vec<String> = sentence.iter().map(|word| kind(grammar, word.terminal)).collect::<Option<_>>()?;
    let (cells, edges) = (cells(sentence)?, edges(grammar, sentence)?);
    let is_plain = |text: &String| !text.contains(|character| is_control(character) || character == '\\');
    let is_word = |kind: &String| kind.width() > 0 && !kind.contains(|c: char| c.is_whitespace() || is_control(c));
    Some(if edges.is_empty() && kinds.iter().all(is_word) {
        Drawing { format: Format::Text, text: to_grid(&kinds, &cells) }
    } else if edges.len() + 1 == kinds.len() && kinds.iter().chain(edges.iter().map(|edge| &edge.label)).all(is_plain) {
        Drawing { format: Format::Dot, text: to_dot(&kinds, &edges) }
    } else {
        Drawing { format: Format::Json, text: to_json(&kinds, &cells, &edges) }
    })
}

fn is_built_in(link: Link) -> bool {
    [RelationId::RIGHT, RelationId::DOWN].contains(&link.relation)
}

fn labels(grammar: &Grammar, relation: RelationId) -> Option<&Pattern> {
    if let RelationKind::Edge(pattern) = &grammar.relations[relation].kind { Some(pattern) } else { None }
}

fn kind(grammar: &Grammar, terminal: SymbolId) -> Option<String> {
    let pattern = |id: SymbolId| match &grammar.symbols[id].kind {
        SymbolKind::Terminal { kinds, .. } => Some(kinds),
        _ => None,
    };
    let rivals: Vec<&Pattern> = grammar.symbols.indices().filter(|&id| id != terminal).filter_map(pattern).collect();
    witness(pattern(terminal)?, &grammar.ignored_kinds, &rivals)
}

fn edges(grammar: &Grammar, sentence: &[Word]) -> Option<Vec<Edge>> {
    let links = sentence.iter().enumerate().filter_map(|(index, word)| Some((index, word.link?)));
    let edges = links.filter(|&(_, link)| !is_built_in(link)).map(|(index, link)| {
        let others = grammar.relations.indices().filter(|&id| id != link.relation);
        let rivals: Vec<&Pattern> = others.filter_map(|id| labels(grammar, id)).collect();
        let label = witness(labels(grammar, link.relation)?, &grammar.ignored_labels, &rivals)?;
        Some(Edge { ends: if link.inverted { [index + 1, index] } else { [index, index + 1] }, label })
    });
    edges.collect()
}

/// Each word's column and row. A step opens a new one beyond all others, so nothing comes between neighbours.
fn cells(sentence: &[Word]) -> Option<Vec<[isize; 2]>> {
    let (mut cell, mut least, mut greatest) = ([0; 2], [0; 2], [0; 2]);
    let mut cells = vec![cell];
    for pair in sentence.windows(2) {
        let link = pair[1].link?;
        if is_built_in(link) && pair[0].link == Some(link.inverse()) {
            return None;
        }
        for (axis, across) in [RelationId::DOWN, RelationId::RIGHT].into_iter().enumerate() {
            if link.relation != across {
                let (bound, step) = if link.inverted { (&mut least[axis], -1) } else { (&mut greatest[axis], 1) };
                *bound += step;
                cell[axis] = *bound;
            }
        }
        cells.push(cell);
    }
    Some(cells)
}

fn to_grid(kinds: &[String], cells: &[[isize; 2]]) -> String {
    let mut widths: BTreeMap<isize, usize> = BTreeMap::new();
    let mut rows: BTreeMap<isize, BTreeMap<isize, &str>> = BTreeMap::new();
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

fn to_json(kinds: &[String], cells: &[[isize; 2]], edges: &[Edge]) -> String {
    let objects = kinds.iter().zip(cells).map(|(kind, [x, y])| json!({"kind": kind, "x": 2 * x, "y": 2 * y}));
    let edges = edges.iter().map(
        |Edge { ends: [from, to], label }| json!({"from": from.to_string(), "to": to.to_string(), "label": label}),
    );
    json!({"objects": objects.collect::<Value>(), "edges": edges.collect::<Value>()}).to_string()
}
