//! The answer for a picture as JSON. Trees and attributes are as deep as pictures are large, so they are written
//! from their flat form, with no recursion and no nested value.

use std::io::{self, Write};

use serde_json::{Value, json};
use vgram_parsers::{AttributeValue, Attributes, Outcome, Rejection, Tree};
use vgram_pictures::Picture;

use super::diagnostics::Listing;
use super::json::{write, write_member};
use super::outcome::{Subject, source_text};

/// Adds the outcome's members to a JSON object that is still open.
pub fn write_members(
    out: &mut impl Write,
    subject: Subject<'_>,
    listing: &Listing,
    outcome: &Outcome,
) -> io::Result<()> {
    write_member(out, "engine", outcome.engine.name())?;
    write_member(out, "accepted", &outcome.verdict.is_ok())?;
    write_member(out, "tree_count", outcome.verdict.as_ref().map_or("0", |accepted| &accepted.tree_count))?;
    out.write_all(br#","trees":["#)?;
    for (index, tree) in outcome.verdict.iter().flat_map(|accepted| &accepted.trees).enumerate() {
        out.write_all(if index == 0 { b"" } else { b"," })?;
        write_tree(out, subject, tree)?;
    }
    out.write_all(b"]")?;
    match &outcome.verdict {
        Ok(accepted) => {
            out.write_all(br#","attributes":"#)?;
            write_attributes(out, subject.picture, &accepted.attributes)?;
            write_member(out, "cost", &accepted.cost)
        }
        Err(rejection) => write_member(out, "reason", &reason(subject, listing, rejection)),
    }
}

fn write_tree(out: &mut impl Write, subject: Subject<'_>, tree: &Tree) -> io::Result<()> {
    let mut nesting = Nesting::new(b"]}");
    for node in tree.nodes() {
        nesting.move_to(out, node.depth())?;
        out.write_all(br#"{"symbol":"#)?;
        write(out, node.symbol(subject.grammar))?;
        if let Some(object) = node.object() {
            write_member(out, "object", &subject.picture.object(object).id())?;
            out.write_all(b"}")?;
        } else {
            write_member(out, "rule", &node.rule())?;
            nesting.open(out, br#","children":["#)?;
        }
    }
    nesting.close_to(out, 0)
}

fn write_attributes(out: &mut impl Write, picture: &Picture, attributes: &Attributes) -> io::Result<()> {
    let mut nesting = Nesting::new(b"}");
    nesting.open(out, b"{")?;
    for attribute in attributes.entries() {
        nesting.move_to(out, attribute.depth + 1)?;
        write(out, &attribute.name)?;
        out.write_all(b":")?;
        match &attribute.value {
            AttributeValue::Number(value) => write(out, value)?,
            AttributeValue::Text(text) => write(out, text)?,
            AttributeValue::Bool(value) => write(out, value)?,
            AttributeValue::Json(value) => write(out, value)?,
            AttributeValue::Object(object) => write(out, &json!({"object": picture.object(*object).id()}))?,
            AttributeValue::Cycle(depth) => write(out, &json!({"cycle": depth}))?,
            _ => nesting.open(out, b"{")?,
        }
    }
    nesting.close_to(out, 0)
}

fn reason(subject: Subject<'_>, listing: &Listing, rejection: &Rejection) -> Value {
    let Subject { picture, text, .. } = subject;
    let objects: Vec<_> = rejection.objects.iter().map(|&object| picture.object(object).id()).collect();
    let edges = rejection.edges.iter().map(|edge| {
        let edge = picture.edges()[edge.index()];
        let [from, to] = [edge.from, edge.to].map(|end| picture.object(end).id());
        json!({"from": from, "to": to, "label": picture.label(edge.label)})
    });
    let clause = rejection.clause.as_ref().map(|clause| {
        let values =
            clause.values.iter().map(|(span, value)| json!({"text": source_text(text, *span), "value": value}));
        let head = json!({"text": source_text(text, clause.span), "values": values.collect::<Value>()});
        listing.placed(head, clause.span)
    });
    json!({
        "message": subject.headline(rejection),
        "objects": objects,
        "edges": edges.collect::<Value>(),
        "parsed": rejection.parsed.iter().map(|&object| picture.object(object).id()).collect::<Value>(),
        "notes": rejection.notes,
        "clause": clause,
    })
}

/// Supplies the commas and closing brackets between items that come in pre-order with their depths.
struct Nesting {
    closer: &'static [u8],
    depth: usize,
    is_first: bool,
}

impl Nesting {
    fn new(closer: &'static [u8]) -> Nesting {
        Nesting { closer, depth: 0, is_first: true }
    }

    fn open(&mut self, out: &mut impl Write, opener: &[u8]) -> io::Result<()> {
        (self.depth, self.is_first) = (self.depth + 1, true);
        out.write_all(opener)
    }

    fn close_to(&mut self, out: &mut impl Write, depth: usize) -> io::Result<()> {
        while self.depth > depth {
            (self.depth, self.is_first) = (self.depth - 1, false);
            out.write_all(self.closer)?;
        }
        Ok(())
    }

    fn move_to(&mut self, out: &mut impl Write, depth: usize) -> io::Result<()> {
        self.close_to(out, depth)?;
        if std::mem::take(&mut self.is_first) { Ok(()) } else { out.write_all(b",") }
    }
}
