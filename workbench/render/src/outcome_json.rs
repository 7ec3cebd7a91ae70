//! The answer for a picture as JSON. Trees and attributes are as deep as pictures are large, so they are written
//! from their flat form, with no recursion and no nested value.

use std::io::{self, Write};

use vgram_parsers::{Attribute, AttributeValue, Outcome, Rejection, Tree};
use vgram_pictures::{ObjectId, Picture};

use super::diagnostics::Listing;
use super::json::{self, write};
use super::outcome::Subject;
use super::picture::named_edge;
use super::schema::grammar::Verdict;
use super::schema::picture::{Branch, Clause, Conclusion, Leaf, LeftGroup, Reason, Reference, ValueRead};
use crate::schema::picture::Findings;
use crate::text::source_text;
use crate::{findings, why};

/// Adds the outcome's members to a JSON object that is still open.
pub fn write_members(
    out: &mut impl Write,
    subject: Subject<'_>,
    listing: &Listing,
    outcome: &Outcome,
) -> io::Result<()> {
    let tree_count = outcome.verdict.as_ref().map_or("0", |accepted| &accepted.tree_count);
    json::write_members(
        out,
        &Verdict { engine: outcome.engine.name(), accepted: outcome.verdict.is_ok(), tree_count },
    )?;
    out.write_all(br#","trees":["#)?;
    for (index, tree) in outcome.verdict.iter().flat_map(|accepted| &accepted.trees).enumerate() {
        out.write_all(if index == 0 { b"" } else { b"," })?;
        write_tree(out, subject, tree)?;
    }
    out.write_all(b"]")?;
    match &outcome.verdict {
        Ok(accepted) => {
            out.write_all(br#","attributes":"#)?;
            write_attributes(out, subject.picture, accepted.attributes.entries())?;
            json::write_members(out, &Conclusion::Cost(accepted.cost))?;
        }
        Err(rejection) => json::write_members(out, &Conclusion::Reason(reason(subject, listing, rejection).into()))?,
    }
    if subject.grammar.all_findings().next().is_none() && subject.grammar.layers.is_empty() {
        return Ok(());
    }
    let findings = outcome.findings.iter().map(|finding| findings::to_json(subject.picture, finding)).collect();
    json::write_members(out, &Findings { findings })
}

fn write_tree(out: &mut impl Write, subject: Subject<'_>, tree: &Tree) -> io::Result<()> {
    let mut nesting = Nesting::default();
    for node in tree.nodes() {
        nesting.move_to(out, node.depth())?;
        let symbol = node.symbol(subject.grammar);
        if let Some(object) = node.object() {
            write(out, &Leaf { symbol, object: subject.picture.object(object).id() })?;
        } else {
            json::write_open(out, &Branch { symbol, rule: node.rule() })?;
            nesting.open(out, br#","children":["#, b"]}")?;
        }
    }
    nesting.close_to(out, 0)
}

fn write_attributes(out: &mut impl Write, picture: &Picture, entries: &[Attribute]) -> io::Result<()> {
    let mut nesting = Nesting::default();
    nesting.open(out, b"{", b"}")?;
    write_entries(out, picture, entries, nesting)
}

/// Gives the entry that a path such as `sem.text` names, and those that are nested in it.
pub fn find<'a>(mut entries: &'a [Attribute], path: &str) -> Option<&'a [Attribute]> {
    for (depth, name) in path.split('.').enumerate() {
        let start = entries.iter().position(|entry| entry.depth == depth && entry.name == name)?;
        let nested = entries[start + 1..].iter().take_while(|entry| entry.depth > depth).count();
        entries = &entries[start..=start + nested];
    }
    Some(entries)
}

/// Writes the value of the first entry, which the others are nested in.
pub fn write_value(out: &mut impl Write, picture: &Picture, entries: &[Attribute]) -> io::Result<()> {
    write_entries(out, picture, entries, Nesting::default())
}

fn write_entries(
    out: &mut impl Write,
    picture: &Picture,
    entries: &[Attribute],
    mut nesting: Nesting,
) -> io::Result<()> {
    let (open, top) = (nesting.closers.len(), entries.first().map_or(0, |first| first.depth));
    for attribute in entries {
        nesting.move_to(out, attribute.depth - top + open)?;
        if nesting.closers.last() == Some(&&b"}"[..]) {
            write(out, &attribute.name)?;
            out.write_all(b":")?;
        }
        match &attribute.value {
            AttributeValue::Number(value) => write(out, value)?,
            AttributeValue::Text(text) => write(out, text)?,
            AttributeValue::Bool(value) => write(out, value)?,
            AttributeValue::Json(value) => write(out, value)?,
            AttributeValue::JsonText(text) => out.write_all(text.as_bytes())?,
            AttributeValue::Object(object) => write(out, &Reference::Object(picture.object(*object).id()))?,
            AttributeValue::List => nesting.open(out, b"[", b"]")?,
            AttributeValue::Cycle(depth) => write(out, &Reference::Cycle(*depth))?,
            _ => nesting.open(out, b"{", b"}")?,
        }
    }
    nesting.close_to(out, 0)
}

fn reason<'a>(subject: Subject<'a>, listing: &Listing, rejection: &'a Rejection) -> Reason<'a> {
    let (picture, text) = (subject.picture, subject.sources.text());
    let ids = |objects: &[ObjectId]| objects.iter().map(|&object| picture.object(object).id()).collect();
    let clause = rejection.clause.as_ref().map(|clause| Clause {
        text: source_text(text, clause.span),
        values: clause.values.iter().map(|(span, value)| ValueRead { text: source_text(text, *span), value }).collect(),
        place: listing.place(clause.span),
    });
    Reason {
        message: subject.headline(rejection),
        objects: ids(&rejection.objects),
        edges: rejection.edges.iter().map(|edge| named_edge(picture, &picture.edges()[edge.index()])).collect(),
        parsed: ids(&rejection.parsed),
        groups: rejection.groups.iter().map(|it| LeftGroup { symbol: &it.symbol, objects: ids(&it.objects) }).collect(),
        notes: &rejection.notes,
        why: why::to_json(
            subject.sources,
            listing,
            picture,
            rejection.clause.as_ref().map_or(&rejection.why, |it| &it.why),
        ),
        clause,
    }
}

/// Supplies the commas and closing brackets between items that come in pre-order with their depths.
#[derive(Default)]
struct Nesting {
    closers: Vec<&'static [u8]>,
    has_sibling: bool,
}

impl Nesting {
    fn open(&mut self, out: &mut impl Write, opener: &[u8], closer: &'static [u8]) -> io::Result<()> {
        self.closers.push(closer);
        self.has_sibling = false;
        out.write_all(opener)
    }

    fn close_to(&mut self, out: &mut impl Write, depth: usize) -> io::Result<()> {
        self.has_sibling |= self.closers.len() > depth;
        self.closers.drain(depth.min(self.closers.len())..).rev().try_for_each(|closer| out.write_all(closer))
    }

    fn move_to(&mut self, out: &mut impl Write, depth: usize) -> io::Result<()> {
        self.close_to(out, depth)?;
        if std::mem::replace(&mut self.has_sibling, true) { out.write_all(b",") } else { Ok(()) }
    }
}
