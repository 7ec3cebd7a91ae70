//! The answer for a picture as plain text: its trees and attributes, or why it has none.

use std::io::{self, Write};

use vgram_analysis::Grammar;
use vgram_analysis::sources::SourceMap;
use vgram_parsers::{AttributeValue, Attributes, FailedClause, Outcome, Rejection, RelationCycle, Tree};
use vgram_pictures::{ObjectId, Picture};

use super::json;
use super::text::{count, escape, escape_lines, line_of, number, quote, source_text};
use crate::{findings, why};

/// Deeper lines give their depth as a number, or the text would grow with its square.
const MAX_INDENT: usize = 32;
/// How many objects or edges a list names before it counts the rest.
const MAX_NAMED: usize = 12;

/// What an outcome refers to.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub grammar: &'a Grammar,
    pub sources: &'a SourceMap,
    pub picture: &'a Picture,
}

/// `accepted, 1 tree` or `rejected`. For a grammar with no start symbol, the first is just `accepted`.
pub fn summary(outcome: &Outcome) -> String {
    match &outcome.verdict {
        Ok(accepted) if accepted.tree_count == "0" => "accepted".to_owned(),
        Ok(accepted) => format!("accepted, {}", count(&accepted.tree_count, "tree")),
        Err(_) => "rejected".to_owned(),
    }
}

/// `self.value is 3`, for each value that the clause read.
pub fn values_read(text: &str, clause: &FailedClause) -> Vec<String> {
    let mut lines: Vec<String> =
        clause.values.iter().map(|(span, value)| format!("{} is {value}", source_text(text, *span))).collect();
    lines.dedup();
    lines
}

impl Subject<'_> {
    /// Writes what follows the summary, with at most `max_lines` for the findings, each tree and the attributes.
    pub fn write_details(self, out: &mut impl Write, outcome: &Outcome, max_lines: usize) -> io::Result<()> {
        for finding in outcome.findings.iter().take(max_lines) {
            writeln!(out, "  {}", escape(&findings::to_text(self.picture, finding)))?;
        }
        write_omitted(out, outcome.findings.len().saturating_sub(max_lines))?;
        let accepted = match &outcome.verdict {
            Ok(accepted) => accepted,
            // The reason is an error, which has just been shown.
            Err(Rejection { is_worded: true, clause: None, .. }) => return Ok(()),
            Err(rejection) => {
                let lines = self.reasons(rejection);
                return lines
                    .into_iter()
                    .try_for_each(|line| writeln!(out, "  {}", escape_lines(&line).replace('\n', "\n  ")));
            }
        };
        for (index, tree) in accepted.trees.iter().enumerate() {
            let cost = if tree.cost() == 0.0 { String::new() } else { format!(", cost {}", number(tree.cost())) };
            writeln!(out, "tree {}{cost}:", index + 1)?;
            self.write_tree(out, tree, max_lines)?;
        }
        if accepted.trees.is_empty() && accepted.cost != 0.0 {
            writeln!(out, "cost: {}", number(accepted.cost))?;
        }
        if !accepted.attributes.entries().is_empty() {
            writeln!(out, "attributes:")?;
            self.write_attributes(out, &accepted.attributes, max_lines)?;
        }
        Ok(())
    }

    /// The main reason for a rejection in one line, with the clause that failed and its place. Not yet escaped.
    pub fn headline(self, rejection: &Rejection) -> String {
        let Some(clause) = rejection.clause.as_ref().filter(|_| !rejection.is_worded) else {
            return rejection.message.clone();
        };
        let line: usize = line_of(self.sources, clause.span);
        let file = self.sources.file_at(clause.span.start);
        let name = if self.sources.is_in_root(clause.span) { "the grammar" } else { &file.name };
        format!("{}: `{}` on line {line} of {name}", rejection.message, source_text(self.sources.text(), clause.span))
    }

    /// Everything known of why a picture is rejected, the headline first. Not yet escaped.
    pub fn reasons(self, rejection: &Rejection) -> Vec<String> {
        let values: Vec<String> = match &rejection.clause {
            Some(clause) if why::goes_beyond(&clause.why, clause.span) => why::lines(self.sources, &clause.why),
            Some(clause) => values_read(self.sources.text(), clause),
            None => Vec::new(),
        };
        let indented = |lines: Vec<String>| lines.into_iter().map(|line| format!("  {line}"));
        let (earlier_notes, later_notes) =
            rejection.notes.split_at(rejection.notes_before_why.min(rejection.notes.len()));
        let mut reasons: Vec<String> = vec![self.headline(rejection)];
        reasons.extend(indented(values));
        reasons.extend_from_slice(earlier_notes);
        reasons.extend(indented(why::lines(self.sources, &rejection.why)));
        reasons.extend_from_slice(later_notes);
        reasons
    }

    pub fn cycle(self, cycle: &RelationCycle) -> String {
        let ring = list(&cycle.objects, " -> ", |&object| self.object(object));
        format!("`{}` should order the objects, but it runs in a cycle: {ring}, and back", cycle.relation)
    }

    fn write_tree(self, out: &mut impl Write, tree: &Tree, max_lines: usize) -> io::Result<()> {
        for node in tree.nodes().iter().take(max_lines) {
            write_indent(out, node.depth())?;
            let symbol = node.symbol(self.grammar);
            match (node.rule(), node.object()) {
                (_, Some(object)) if self.picture.object(object).text() == symbol => {
                    writeln!(out, "{}", self.object(object))?
                }
                (_, Some(object)) => writeln!(out, "{} {}", escape(symbol), self.object(object))?,
                (rule, None) => writeln!(out, "{} (rule {})", escape(symbol), rule.unwrap_or_default())?,
            }
        }
        write_omitted(out, tree.nodes().len().saturating_sub(max_lines))
    }

    fn write_attributes(self, out: &mut impl Write, attributes: &Attributes, max_lines: usize) -> io::Result<()> {
        for attribute in attributes.entries().iter().take(max_lines) {
            let value = match &attribute.value {
                AttributeValue::Text(text) if text.contains('\n') => {
                    let margin = format!("\n{:1$}| ", "", 4 + 2 * attribute.depth.min(MAX_INDENT));
                    format!(" ={margin}{}", escape_lines(text).replace('\n', &margin))
                }
                AttributeValue::Number(value) => format!(" = {}", number(*value)),
                AttributeValue::Text(text) => format!(" = {}", quote(text)),
                AttributeValue::Bool(value) => format!(" = {value}"),
                AttributeValue::Object(object) => format!(" = {}", self.object(*object)),
                AttributeValue::Json(value) => format!(" = {}", json::to_text(value)?),
                AttributeValue::JsonText(text) => format!(" = {text}"),
                AttributeValue::Cycle(depth) => format!(" = the enclosing structure at depth {depth}"),
                _ => ":".to_owned(),
            };
            write_indent(out, attribute.depth)?;
            writeln!(
                out,
                "{}{value}",
                if attribute.name.is_empty() { "item".into() } else { escape(&attribute.name) }
            )?;
        }
        write_omitted(out, attributes.entries().len().saturating_sub(max_lines))
    }

    /// `"99" (id 2)`: an object's text and id.
    fn object(self, object: ObjectId) -> String {
        let object = self.picture.object(object);
        format!("{} (id {})", quote(object.text()), escape(&object.id()))
    }
}

fn list<T>(items: &[T], separator: &str, name: impl Fn(&T) -> String) -> String {
    let mut names: Vec<String> = items.iter().take(MAX_NAMED).map(name).collect();
    if items.len() > MAX_NAMED {
        names.push(format!("{} more", items.len() - MAX_NAMED));
    }
    names.join(separator)
}

fn write_indent(out: &mut impl Write, depth: usize) -> io::Result<()> {
    write!(out, "{:1$}", "", 2 + 2 * depth.min(MAX_INDENT))?;
    if depth > MAX_INDENT { write!(out, "[{depth}] ") } else { Ok(()) }
}

fn write_omitted(out: &mut impl Write, lines: usize) -> io::Result<()> {
    if lines == 0 { Ok(()) } else { writeln!(out, "  ... and {}", count(lines, "more line")) }
}
