//! A parse's tree, attributes and steps as flat lists. An object is its index in the picture.

use vgram_analysis::Grammar;
use vgram_parsers::{Attribute, AttributeValue, Attributes, Step, Tree};
use vgram_pictures::lineage::Selection;
use vgram_pictures::{EdgeId, ObjectId, Picture};
use vgram_render::json;
use vgram_render::schema::views as schema;

use vgram_render::text::{number, quote, shortened};

const STEPS_PER_PAGE: usize = 2000;
const MAX_TEXT_CHARS: usize = 2000;

pub fn objects(picture: &Picture) -> schema::Objects {
    let (ids, texts) = picture.objects().map(|object| (object.id().into_owned(), clipped(object.text()))).unzip();
    schema::Objects { ids, texts }
}

pub fn tree(grammar: &Grammar, tree: &Tree) -> schema::FlatTree {
    let nodes = || tree.nodes().iter();
    schema::FlatTree {
        cost: number(tree.cost()),
        symbols: nodes().map(|node| node.symbol(grammar).to_owned()).collect(),
        depths: nodes().map(|node| node.depth()).collect(),
        rules: nodes().map(|node| node.rule()).collect(),
        objects: nodes().map(|node| node.object().map(|object| object.index())).collect(),
    }
}

pub fn attributes(attributes: &Attributes) -> Vec<schema::Attribute> {
    let entry = |Attribute { depth, name, value, .. }: &Attribute| {
        let entry = schema::Attribute { depth: *depth, name: name.clone(), ..Default::default() };
        let value = match value {
            AttributeValue::Object(object) => return schema::Attribute { object: Some(object.index()), ..entry },
            AttributeValue::Number(value) => number(*value),
            AttributeValue::Text(text) => {
                let text = clipped(text);
                return schema::Attribute { value: Some(quote(&text)), text: Some(text), ..entry };
            }
            AttributeValue::Bool(value) => value.to_string(),
            AttributeValue::Json(value) => clipped(&json::to_text(value).unwrap_or_default()),
            AttributeValue::JsonText(text) => clipped(text),
            AttributeValue::Cycle(depth) => format!("the enclosing structure at depth {depth}"),
            _ => return entry,
        };
        schema::Attribute { value: Some(value), ..entry }
    };
    attributes.entries().iter().map(entry).collect()
}

/// Names the attributes that the symbol of a node can have, and that are not among those that it has.
pub fn unset(grammar: &Grammar, tree: &Tree, node: usize, set: &Attributes) -> Vec<String> {
    let symbol = tree.nodes().get(node).and_then(|node| Some(grammar.rules.raw[node.rule()? - 1].symbol));
    let names =
        symbol.into_iter().flat_map(|symbol| &grammar.symbols[symbol].attributes).map(|&it| &grammar.attributes[it]);
    let mut unset: Vec<String> = names.filter(|name| set.get(name).is_none()).cloned().collect();
    unset.sort();
    unset
}

pub fn marks(Selection { objects, edges }: Selection) -> schema::Marks {
    schema::Marks {
        objects: objects.iter().map(|it| it.index()).collect(),
        edges: edges.iter().map(|it| it.index()).collect(),
    }
}

/// The indices come from a client, so one that no picture could have is dropped.
pub fn selection(marks: &schema::Marks) -> Selection {
    let is_possible = |index: &&usize| i32::try_from(**index).is_ok();
    Selection {
        objects: marks.objects.iter().filter(is_possible).map(|&index| ObjectId::new(index)).collect(),
        edges: marks.edges.iter().filter(is_possible).map(|&index| EdgeId::new(index)).collect(),
    }
}

/// Gives the page that holds the step `wanted`, counted from 0.
pub fn trace(steps: &[Step], wanted: usize) -> schema::TracePage {
    let first = wanted.min(steps.len().saturating_sub(1)) / STEPS_PER_PAGE * STEPS_PER_PAGE;
    let page = steps[first..].iter().take(STEPS_PER_PAGE).map(|step| schema::Step {
        operation: step.operation,
        item: clipped(&step.item),
        cover: runs(&step.cover),
        from: step.from.clone(),
        rule: step.rule,
    });
    schema::TracePage { count: steps.len(), first, steps: page.collect() }
}

/// Gives each run of neighbours in the file, as its first and its last.
fn runs(cover: &[ObjectId]) -> Vec<(usize, usize)> {
    let runs = cover.chunk_by(|one, next| one.index() + 1 == next.index());
    runs.map(|run| (run[0].index(), run[run.len() - 1].index())).collect()
}

pub fn clipped(text: &str) -> String {
    shortened(text, MAX_TEXT_CHARS)
}
