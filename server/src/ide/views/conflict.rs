//! A conflict's example: both derivations, each on its picture where there is one.

use serde::Deserialize;
use serde_json::{Value, json};
use vgram_analysis::examples::{Derivation, Explanation};
use vgram_analysis::lr::Direction;
use vgram_analysis::{Analysis, Budget, Diagnostic, Grammar, Stop};
use vgram_parsers::{Options, Parser, Tree};
use vgram_pictures::Page;

use super::{Context, with_problem};
use crate::conflicts::{self, Examples};
use crate::ide::Report;
use crate::render::drawing::{Finding, View, svg};
use crate::render::text::{escape, escape_lines};

const GONE: &str = "the grammar no longer has this conflict";
const NO_EXAMPLE: &str = "no example has been found so far; `vgram check --explain-time SECONDS` can search longer";
/// Among which the one that a derivation stands for is sought.
const MAX_TREES: usize = 32;
const MAX_ITEMS: usize = 200_000;

/// A lens can be older than the text, so the message decides. The index only picks among equal messages.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ConflictChoice {
    pub message: Option<String>,
    pub index: usize,
}

/// The conflicts in file order, each with the index of its diagnostic.
pub fn conflicts(analysis: &Analysis) -> impl Iterator<Item = (usize, &Diagnostic)> {
    analysis.diagnostics().iter().enumerate().filter(|(_, diagnostic)| diagnostic.conflict.is_some())
}

/// What the search for examples has found of the chosen conflict, copied so that the search can go on.
#[derive(Default)]
pub struct ConflictFacts {
    chosen: Option<(usize, Diagnostic)>,
    explanation: Option<Explanation>,
    pictures: Vec<Option<Page>>,
}

impl ConflictFacts {
    pub fn gather(analysis: &Analysis, examples: &Examples, choice: &ConflictChoice) -> ConflictFacts {
        let is_meant = |diagnostic: &Diagnostic| choice.message.as_ref().is_none_or(|text| *text == diagnostic.message);
        let candidates = conflicts(analysis).enumerate().filter(|(_, (_, diagnostic))| is_meant(diagnostic));
        let Some((index, (place, _))) = candidates.min_by_key(|(index, _)| index.abs_diff(choice.index)) else {
            return ConflictFacts::default();
        };
        let example = examples.get(&place);
        let pictures = example.iter().flat_map(|example| &example.pictures).map(|picture| {
            let drawing = &picture.as_ref()?.drawing;
            vgram_pictures::read_str(&drawing.text, drawing.format).ok()?.pop()
        });
        ConflictFacts {
            chosen: conflicts::explained(analysis, examples).nth(place).map(|diagnostic| (index, diagnostic)),
            explanation: example.map(|example| example.explanation.clone()),
            pictures: pictures.collect(),
        }
    }

    /// For an editor that has no view.
    pub fn report(&self) -> Report {
        let Some((_, diagnostic)) = &self.chosen else { return Report::brief(false, GONE.into()) };
        let summary = escape(&diagnostic.message).into_owned();
        let missing = self.explanation.is_none().then_some(NO_EXAMPLE);
        let notes = diagnostic.notes.iter().map(String::as_str).chain(missing);
        let text = notes.fold(format!("{summary}\n"), |text, note| text + &escape_lines(note) + "\n");
        Report { ok: true, summary, text }
    }

    pub fn view(&self, context: &Context) -> Result<Value, Stop> {
        let analysis = context.snapshot.analysis()?;
        let messages: Value = conflicts(analysis).map(|(_, diagnostic)| diagnostic.message.as_str()).collect();
        let mut view = json!({"messages": messages, "rules": context.rules(analysis.resolved())});
        let Some((index, diagnostic)) = &self.chosen else { return Ok(with_problem(view, GONE)) };
        view["index"] = json!(index);
        view["range"] = (context.place)(diagnostic.span);
        // The derivations show what these notes spell out.
        let notes = diagnostic.notes.iter().filter(|note| !note.starts_with("example:") && !note.starts_with(' '));
        view["notes"] = notes.flat_map(|note| note.lines()).collect();
        let Some(explanation) = &self.explanation else { return Ok(with_problem(view, NO_EXAMPLE)) };
        let parser = analysis.grammar().map(Parser::new);
        let direction = diagnostic.conflict.as_ref().map_or(Direction::Forward, |site| site.direction);
        let sides = explanation.derivations.iter().enumerate().map(|(side, derivation)| {
            let page = self.pictures.get(side).or(self.pictures.first()).and_then(Option::as_ref);
            let drawing = page.map(|page| {
                let tree = parser.as_ref().and_then(|parser| tree_of(parser, page, derivation, context.budget));
                let finding = tree.as_ref().map_or(Finding::None, |tree| Finding::Tree(analysis.resolved(), tree));
                svg(&View { title: "", picture: &page.picture, finding }).to_string()
            });
            side_json(analysis.resolved(), direction, derivation, drawing)
        });
        view["derivations"] = sides.collect();
        Ok(view)
    }
}

fn tree_of(parser: &Parser, page: &Page, derivation: &Derivation, budget: &Budget) -> Option<Tree> {
    let mut options = Options::default();
    (options.max_trees, options.budget) = (MAX_TREES, budget.with_max_items(MAX_ITEMS));
    let rules = || derivation.nodes.iter().map(|node| node.rule.map(|rule| rule.number()));
    let trees = parser.parse(&page.picture, &options).ok()?.verdict.ok()?.trees;
    trees.into_iter().find(|tree| tree.nodes().iter().map(|node| node.rule()).eq(rules()))
}

fn side_json(grammar: &Grammar, direction: Direction, derivation: &Derivation, drawing: Option<String>) -> Value {
    let nodes = derivation.nodes.iter().map(|node| {
        json!({
            "symbol": grammar.symbols[node.symbol].written(),
            "depth": node.depth,
            "rule": node.rule.map(|rule| rule.number()),
            "link": node.link.map(|link| grammar.link_name(link)),
            "filler": node.is_filler,
        })
    });
    let rule = derivation.item.rule.map(|rule| rule.number());
    let action = if derivation.item.is_complete(grammar) { "End" } else { "Go on with" };
    let title = format!("{action} `{}`", derivation.item.text(grammar, direction));
    json!({"title": title, "rule": rule, "dot": derivation.dot, "nodes": nodes.collect::<Value>(), "svg": drawing})
}
