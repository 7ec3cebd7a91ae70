//! `parse`: the answer for one picture as JSON, as text, as drawings, or as one attribute alone.

use std::collections::BTreeSet;
use std::io::{self, Write};

use vgram_analysis::ir::{Equation, Origin};
use vgram_analysis::{Budget, Code, Stop};
use vgram_ide::pipeline::{ParseRequest, Parsed};
use vgram_parsers::{Attribute, AttributeValue};
use vgram_render::drawing::{Finding, View, dot};
use vgram_render::lint::write_repairs;
use vgram_render::outcome::{Subject, summary};
use vgram_render::schema::lint::Repairs;
use vgram_render::text::quote;
use vgram_render::{findings, json, outcome_json, profile, trace};

use super::{PictureSource, Sheet, SoundGrammar, Tone, paint};

/// A parse, with all that it refers to.
#[derive(Clone, Copy)]
pub struct ParseAnswer<'a> {
    pub grammar: SoundGrammar<'a>,
    pub source: PictureSource<'a>,
    pub request: &'a ParseRequest<'a>,
    pub parsed: &'a Parsed,
}

/// What a drawing shows of an accepted picture.
#[derive(Clone, Copy, PartialEq)]
pub enum Drawn {
    /// The picture, with its derivation.
    Picture,
    /// The tree alone, which is always DOT.
    Tree,
}

/// The value of one attribute, for another program to read.
pub enum PrintedAttribute<'a> {
    /// A string, as it is.
    Text(&'a str),
    /// Any other value.
    Json(Vec<u8>),
    /// The tree has no such attribute. This says which it has.
    Missing(String),
}

impl<'a> ParseAnswer<'a> {
    pub fn is_accepted(self) -> bool {
        self.parsed.outcome.verdict.is_ok()
    }

    /// A line for each cycle in a relation that is declared to be an order, unless the grammar allows those.
    pub fn warnings(self) -> Vec<String> {
        if self.grammar.file.analysis().level(Code::RelationCycle).is_none() {
            return Vec::new();
        }
        self.parsed.outcome.cycles.iter().map(|cycle| self.subject().cycle(cycle)).collect()
    }

    /// A line for each attribute that the root's rule sets, and that has come out unset.
    pub fn unset_notes(self) -> Vec<String> {
        let grammar = self.grammar.written();
        let Ok(accepted) = &self.parsed.outcome.verdict else { return Vec::new() };
        let Some(number) = accepted.trees.first().and_then(|tree| tree.nodes()[0].rule()) else { return Vec::new() };
        let assigned = grammar.rules.raw[number - 1].equations.iter().filter(|it| it.origin == Origin::Written);
        let names: BTreeSet<&String> =
            assigned.filter_map(Equation::assigns).map(|it| &grammar.attributes[it]).collect();
        let note = |name: &String| format!("`{name}` has come out unset; `vgram why` with `self.{name}` tells why");
        names.into_iter().filter(|name| accepted.attributes.get(name).is_none()).map(note).collect()
    }

    /// A line for each of the grammar's findings.
    pub fn finding_lines(self) -> Vec<String> {
        self.parsed
            .outcome
            .findings
            .iter()
            .map(|finding| findings::to_text(&self.source.page.picture, finding))
            .collect()
    }

    /// Writes the picture's line of JSON, with the warnings.
    pub fn write_json(self, out: &mut impl Write) -> io::Result<()> {
        let Parsed { outcome, repairs } = self.parsed;
        let listing = &self.grammar.file.listing;
        self.source.write_json(out, &self.warnings(), |out| {
            outcome_json::write_members(out, self.subject(), listing, outcome)?;
            if let Some(repairs) = repairs {
                json::write_members(out, &Repairs { repairs })?;
            }
            if let Some(costs) = &outcome.profile {
                json::write_members(out, &profile::to_json(costs, listing))?;
            }
            if self.request.trace {
                trace::write_json_member(out, &self.source.page.picture, &outcome.trace)?;
            }
            Ok(())
        })
    }

    /// Writes the verdict, and then all that was asked for. The warnings are left to the caller.
    pub fn write_text(self, out: &mut impl Write, colour: bool) -> io::Result<()> {
        let outcome = &self.parsed.outcome;
        let tone = if self.is_accepted() { Tone::Good } else { Tone::Bad };
        let verdict: String = paint(&summary(outcome), tone, colour);
        writeln!(out, "{}: {verdict} ({})", self.source.title, outcome.engine.name())?;
        if self.request.trace {
            trace::write_text(out, &self.source.page.picture, &outcome.trace)?;
        }
        self.write_details(out)?;
        if let Some(costs) = &outcome.profile {
            profile::write_text(out, costs)?;
        }
        Ok(())
    }

    /// Writes the trees and attributes, or else the rejection and its repairs.
    pub fn write_details(self, out: &mut impl Write) -> io::Result<()> {
        self.subject().write_details(out, &self.parsed.outcome, usize::MAX)?;
        write_repairs(out, self.parsed.repairs.as_deref().unwrap_or_default())
    }

    /// Makes a drawing for each tree, or else one of the picture.
    pub fn draw(self, sheet: &mut Sheet, drawn: Drawn, budget: &Budget) -> Result<(), Stop> {
        let subject = self.subject();
        let Subject { grammar, picture, .. } = subject;
        let title: String = format!("{}: {}", self.source.title, summary(&self.parsed.outcome));
        let accepted = match &self.parsed.outcome.verdict {
            Ok(accepted) => accepted,
            Err(rejection) => {
                return sheet
                    .draw(&View { title: &title, picture, finding: Finding::Rejection(subject, rejection) }, budget);
            }
        };
        if accepted.trees.is_empty() {
            return sheet.draw_plain(&title, self.source.page, budget);
        }
        for (index, tree) in accepted.trees.iter().enumerate() {
            budget.poll()?;
            let title: &str = if accepted.tree_count == "1" { &title } else { &format!("{title}; tree {}", index + 1) };
            match drawn {
                Drawn::Tree => sheet.add_graph(&dot::tree(title, grammar, picture, tree)),
                Drawn::Picture => {
                    sheet.draw(&View { title, picture, finding: Finding::Tree(grammar, tree) }, budget)?
                }
            }
        }
        Ok(())
    }

    /// Gives the attribute of the root that a path such as `sem.text` names. A rejected picture has none.
    pub fn attribute(self, path: &str) -> io::Result<PrintedAttribute<'a>> {
        let all: &[Attribute] = match &self.parsed.outcome.verdict {
            Ok(accepted) => accepted.attributes.entries(),
            Err(_) => &[],
        };
        match outcome_json::find(all, path) {
            Some([Attribute { value: AttributeValue::Text(text), .. }]) => Ok(PrintedAttribute::Text(text)),
            Some(entries) => {
                let mut json: Vec<u8> = Vec::new();
                outcome_json::write_value(&mut json, &self.source.page.picture, entries)?;
                Ok(PrintedAttribute::Json(json))
            }
            None if self.grammar.written().constant(path).is_some() => {
                Ok(PrintedAttribute::Missing(format!("the constant {} is unset for this picture", quote(path))))
            }
            None if !self.grammar.written().has_start() => Ok(PrintedAttribute::Missing(format!(
                "the grammar has no `let` named {} that takes no parameters, and no start symbol to have attributes",
                quote(path)
            ))),
            None => {
                let outermost = all.iter().filter(|attribute| attribute.depth == 0);
                let names: Vec<&str> = outermost.map(|attribute| attribute.name.as_str()).collect();
                let others: String = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
                let grammar = self.grammar.written();
                let could_have_it =
                    grammar.symbols[grammar.start].attributes.iter().any(|&it| grammar.attributes[it] == path);
                let hint: String =
                    if could_have_it { format!("; `vgram why` with `self.{path}` tells why") } else { String::new() };
                Ok(PrintedAttribute::Missing(format!(
                    "the tree has no attribute {}; it has {others}{hint}",
                    quote(path)
                )))
            }
        }
    }

    fn subject(self) -> Subject<'a> {
        Subject {
            grammar: self.grammar.written(),
            sources: self.grammar.file.analysis().sources(),
            picture: &self.source.page.picture,
        }
    }
}
