//! A parse's tree, attributes and steps as flat lists. An object is its index in the picture.

use serde_json::{Value, json};
use vgram_analysis::Grammar;
use vgram_parsers::{Attribute, AttributeValue, Attributes, Step, Tree};
use vgram_pictures::{ObjectId, Picture};

use crate::render::text::{number, quote};

const STEPS_PER_PAGE: usize = 2000;
const MAX_TEXT_CHARS: usize = 2000;

pub fn objects(picture: &Picture) -> Value {
    let ids: Value = picture.objects().map(|object| json!(object.id())).collect();
    json!({"ids": ids, "texts": picture.objects().map(|object| clipped(object.text())).collect::<Value>()})
}

/// In pre-order. A node has a rule, and a leaf an object.
pub fn tree(grammar: &Grammar, tree: &Tree) -> Value {
    let nodes = || tree.nodes().iter();
    json!({
        "cost": number(tree.cost()),
        "symbols": nodes().map(|node| node.symbol(grammar)).collect::<Value>(),
        "depths": nodes().map(|node| node.depth()).collect::<Value>(),
        "rules": nodes().map(|node| node.rule()).collect::<Value>(),
        "objects": nodes().map(|node| node.object().map(|object| object.index())).collect::<Value>(),
    })
}

pub fn attributes(attributes: &Attributes) -> Value {
    let entry = |Attribute { depth, name, value, .. }: &Attribute| {
        let text = match value {
            AttributeValue::Object(object) => return json!({"depth": depth, "name": name, "object": object.index()}),
            AttributeValue::Number(value) => number(*value),
            AttributeValue::Text(text) => {
                let text = clipped(text);
                return json!({"depth": depth, "name": name, "value": quote(&text), "text": text});
            }
            AttributeValue::Bool(value) => value.to_string(),
            AttributeValue::Json(value) => clipped(&value.to_string()),
            AttributeValue::Cycle(depth) => format!("the enclosing structure at depth {depth}"),
            _ => return json!({"depth": depth, "name": name}),
        };
        json!({"depth": depth, "name": name, "value": text})
    };
    attributes.entries().iter().map(entry).collect()
}

/// The page that holds step `wanted`, counted from 0.
pub fn trace(steps: &[Step], wanted: usize) -> Value {
    let first = wanted.min(steps.len().saturating_sub(1)) / STEPS_PER_PAGE * STEPS_PER_PAGE;
    let page = steps[first..].iter().take(STEPS_PER_PAGE).map(|step| {
        let (item, cover) = (clipped(&step.item), runs(&step.cover));
        json!({"operation": step.operation, "item": item, "cover": cover, "from": step.from, "rule": step.rule})
    });
    json!({"count": steps.len(), "first": first, "steps": page.collect::<Value>()})
}

/// Each run of neighbours in the file, as its first and its last.
fn runs(cover: &[ObjectId]) -> Vec<[usize; 2]> {
    let runs = cover.chunk_by(|one, next| one.index() + 1 == next.index());
    runs.map(|run| [run[0].index(), run[run.len() - 1].index()]).collect()
}

fn clipped(text: &str) -> String {
    text.char_indices().nth(MAX_TEXT_CHARS).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
