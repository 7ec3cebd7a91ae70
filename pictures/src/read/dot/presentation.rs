//! How Graphviz would draw a graph: its direction, its clusters' headings, and its labels without their markup.

use super::graph::{Graph, is_record};
use super::label::{self, Owner};
use crate::presentation::{Flow, Presentation};
use crate::read::allowance::Allowance;
use crate::read::html;
use crate::{Picture, ReadError};

/// The picture has the graph's nodes and edges, in the same order.
pub(super) fn of(graph: &Graph<'_>, picture: &Picture, allowance: &mut Allowance) -> Result<Presentation, ReadError> {
    let flow: Option<Flow> = graph.rank_direction.as_ref().and_then(|name| Flow::from_name(&name.text));
    let mut presentation = Presentation { flow: flow.unwrap_or_default(), ..Presentation::default() };
    for (name, title) in graph.subgraph_labels() {
        let text: String = label::expand(title, &Owner::Node { name, is_record: false }, name, allowance)?;
        presentation.cluster_titles.insert(name.to_owned(), if title.html { without_html(&text) } else { text });
    }
    let mut add = |text: &str, read: fn(&str) -> Vec<String>| -> Result<(), ReadError> {
        if !presentation.compartments.contains_key(text) {
            allowance.spend(2 * text.len(), "labels")?;
            presentation.compartments.insert(text.to_owned(), read(text));
        }
        Ok(())
    };
    for (attributes, object) in graph.nodes.values().zip(picture.objects()) {
        match attributes.get("label") {
            Some(label) if label.html => add(object.text(), html_compartments)?,
            Some(_) if is_record(attributes) => add(object.text(), record_fields)?,
            _ => {}
        }
    }
    for (edge, read) in graph.edges.iter().zip(picture.edges()) {
        if edge.attributes.get("label").is_some_and(|label| label.html) {
            add(picture.label(read.label), html_compartments)?;
        }
    }
    Ok(presentation)
}

fn without_html(text: &str) -> String {
    html::tidy(&html::strip(text))
}

/// The first row of a table is its heading.
fn html_compartments(text: &str) -> Vec<String> {
    let first_row_end: Option<usize> = text.to_ascii_lowercase().find("</tr");
    let (heading, rest) = text.split_at(first_row_end.unwrap_or(text.len()));
    [heading, rest].into_iter().map(without_html).filter(|part| !part.is_empty()).collect()
}

/// The fields that have text, however they nest, without their ports.
fn record_fields(text: &str) -> Vec<String> {
    let mut fields: Vec<String> = Vec::new();
    let mut field = String::new();
    let mut is_in_port: bool = false;
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '<' => is_in_port = true,
            '>' => is_in_port = false,
            '{' | '}' | '|' => fields.push(std::mem::take(&mut field)),
            _ if is_in_port => {}
            '\\' => field.extend(characters.next()),
            _ => field.push(character),
        }
    }
    fields.push(field);
    fields.iter().map(|field| html::tidy(&htmlize::unescape(field))).filter(|field| !field.is_empty()).collect()
}
