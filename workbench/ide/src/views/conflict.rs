//! A conflict's example: both derivations, each on its picture where there is one.

use vgram_analysis::counterexamples::{Derivation, Explanation};
use vgram_analysis::lr::Direction;
use vgram_analysis::{Analysis, Budget, Diagnostic, Grammar, Stop};
use vgram_parsers::{Parser, Tree};
use vgram_pictures::Page;
use vgram_render::schema::views::{self as schema, ConflictAnswer, ConflictChoice};

use super::{Context, with_problem};
use crate::counterexamples::{self, Examples};
use crate::pipeline::{ChosenObjects, ParseRequest};
use crate::report;
use vgram_render::drawing::{Finding, View, svg};
use vgram_render::schema::editor::Report;
use vgram_render::text::{escape, escape_lines};

const GONE: &str = "the grammar no longer has this conflict";
const NO_EXAMPLE: &str = "no example has been found so far; `vgram check --explain-time SECONDS` can search longer";
/// The tree that a derivation stands for is sought among this many.
const MAX_TREES: usize = 32;
const MAX_ITEMS: usize = 200_000;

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
            let sketch = &picture.as_ref()?.sketch;
            vgram_pictures::read_str(&sketch.text, sketch.format).ok()?.pop()
        });
        ConflictFacts {
            chosen: counterexamples::explained(analysis, examples).nth(place).map(|diagnostic| (index, diagnostic)),
            explanation: example.map(|example| example.explanation.clone()),
            pictures: pictures.collect(),
        }
    }

    /// Gives the facts as text, for an editor that has no view.
    pub fn report(&self) -> Report {
        let Some((_, diagnostic)) = &self.chosen else { return report::brief(false, GONE.into()) };
        let summary = escape(&diagnostic.message).into_owned();
        let missing = self.explanation.is_none().then_some(NO_EXAMPLE);
        let notes = diagnostic.notes.iter().map(String::as_str).chain(missing);
        let text = notes.fold(format!("{summary}\n"), |text, note| text + &escape_lines(note) + "\n");
        Report { ok: true, summary, text }
    }

    pub fn view(&self, context: &Context) -> Result<ConflictAnswer, Stop> {
        let analysis = context.snapshot.analysis()?;
        let messages = Some(conflicts(analysis).map(|(_, diagnostic)| diagnostic.message.clone()).collect());
        let mut view = ConflictAnswer { messages, ..ConflictAnswer::default() };
        view.common.rules = Some(context.rules(analysis.resolved()));
        let Some((index, diagnostic)) = &self.chosen else { return Ok(with_problem(view, GONE)) };
        view.index = Some(*index);
        view.range = Some((context.place)(diagnostic.span));
        view.location = (context.locate)(diagnostic.span);
        // The derivations show what these notes spell out.
        let notes = diagnostic.notes.iter().filter(|note| !note.starts_with("example:") && !note.starts_with(' '));
        view.notes = Some(notes.flat_map(|note| note.lines()).map(str::to_owned).collect());
        let Some(explanation) = &self.explanation else { return Ok(with_problem(view, NO_EXAMPLE)) };
        let runnable = context.snapshot.compiled()?.runnable();
        let direction = diagnostic.conflict.as_ref().map_or(Direction::Forward, |site| site.direction);
        let sides = explanation.derivations.iter().enumerate().map(|(side, derivation)| {
            let page = self.pictures.get(side).or(self.pictures.first()).and_then(Option::as_ref);
            let drawing = page.map(|page| {
                let tree = runnable.and_then(|grammar| {
                    grammar.with_parser(None, |parser| tree_of(parser, page, derivation, context.budget))
                });
                let finding = tree.as_ref().map_or(Finding::None, |tree| Finding::Tree(analysis.resolved(), tree));
                svg(&View { title: "", picture: &page.picture, finding }, context.budget).map(|it| it.to_string())
            });
            Ok(side_view(analysis.resolved(), direction, derivation, drawing.transpose()?))
        });
        view.derivations = Some(sides.collect::<Result<_, Stop>>()?);
        Ok(view)
    }
}

fn tree_of(parser: &Parser, page: &Page, derivation: &Derivation, budget: &Budget) -> Option<Tree> {
    let request = ParseRequest { max_trees: MAX_TREES, max_items: Some(MAX_ITEMS), ..ParseRequest::default() };
    let options = request.to_options(None, ChosenObjects::default(), budget);
    let rules = || derivation.nodes.iter().map(|node| node.rule.map(|rule| rule.number()));
    let trees = parser.parse(&page.picture, &options).ok()?.verdict.ok()?.trees;
    trees.into_iter().find(|tree| tree.nodes().iter().map(|node| node.rule()).eq(rules()))
}

fn side_view(
    grammar: &Grammar,
    direction: Direction,
    derivation: &Derivation,
    svg: Option<String>,
) -> schema::Derivation {
    let nodes = derivation.nodes.iter().map(|node| schema::DerivationNode {
        symbol: grammar.symbols[node.symbol].written(),
        depth: node.depth,
        rule: node.rule.map(|rule| rule.number()),
        link: node.link.map(|link| grammar.link_name(link)),
        filler: node.is_filler,
    });
    let rule = derivation.item.rule.map(|rule| grammar.core().number(rule));
    let action = if derivation.item.is_complete(grammar.core()) { "End" } else { "Go on with" };
    let title = format!("{action} `{}`", grammar.item_text(derivation.item, direction));
    schema::Derivation { title, rule, dot: derivation.dot, nodes: nodes.collect(), svg }
}
