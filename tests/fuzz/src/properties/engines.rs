//! A grammar without errors runs, and every engine that applies gives the same answer.

use std::time::Duration;

use vgram_analysis::grammar::SampleSource;
use vgram_analysis::{Budget, Engine, Grammar, analyse_for_errors};
use vgram_parsers::{Accepted, Options, Outcome, Parser};
use vgram_pictures::{Format, NewObject, ObjectId, Picture, Rect, read_str};

use super::grammar::check_span;

const MAX_OBJECTS: usize = 16;
const MAX_ITEMS: usize = 20_000;
const TIME_LIMIT: Duration = Duration::from_millis(200);
const COMPARED_TREES: usize = 4;

pub fn check(text: &str) {
    let analysis = analyse_for_errors(text);
    let (Some(grammar), text) = (analysis.grammar(), analysis.sources().text()) else { return };
    compare(text, grammar, &Parser::new(grammar), &row_of_terminals(grammar), None);
    for (index, sample) in grammar.samples.iter().enumerate() {
        let SampleSource::Inline { format, text: source, .. } = &sample.source else { continue };
        let parser = sample.start.map_or_else(|| Parser::new(grammar), |start| Parser::from_symbol(grammar, start));
        let pages = Format::from_name(format).and_then(|format| read_str(source, format).ok()).unwrap_or_default();
        for page in pages.iter().filter(|page| page.picture.object_count() <= MAX_OBJECTS) {
            let mut picture = page.picture.clone();
            if parser.tokenise(&mut picture, &Budget::default().with_time_limit(TIME_LIMIT)).is_ok() {
                compare(text, grammar, &parser, &picture, Some(index));
            }
        }
    }
}

/// A picture for the grammars that have no sample.
fn row_of_terminals(grammar: &Grammar) -> Picture {
    let mut picture = Picture::default();
    for (column, symbol) in grammar.symbols.iter().filter(|symbol| symbol.is_terminal()).take(3).enumerate() {
        let bounds = Rect { x: 2.0 * column as f64, y: 0.0, w: 1.0, h: 1.0 };
        picture.add_object(NewObject::new(symbol.name.as_str()).with_bounds(bounds)).expect("the box is finite");
    }
    picture
}

fn compare(text: &str, grammar: &Grammar, parser: &Parser, picture: &Picture, sample: Option<usize>) {
    let last_object = picture.object_count().checked_sub(1).map(ObjectId::new);
    let mut reference: Option<(Engine, Option<String>)> = None;
    for engine in grammar.engines() {
        let takes_a_start = matches!(engine, Engine::Earley | Engine::Rendezvous | Engine::Chart);
        for from in [None].into_iter().chain(last_object.filter(|_| takes_a_start).map(Some)) {
            let mut options = Options::default();
            (options.engine, options.from, options.sample) = (Some(engine), from, sample);
            options.max_trees = COMPARED_TREES;
            options.budget = Budget::default().with_max_items(MAX_ITEMS).with_time_limit(TIME_LIMIT);
            // The other engines would only spend their budgets too.
            let Ok(outcome) = parser.parse(picture, &options) else { return };
            if let Some(clause) = outcome.verdict.as_ref().err().and_then(|rejection| rejection.clause.as_ref()) {
                check_span(text, clause.span);
                clause.values.iter().for_each(|(span, _)| check_span(text, *span));
            }
            let answer = outcome.verdict.as_ref().ok().map(|accepted| describe(&outcome, accepted));
            let (first, expected) = reference.get_or_insert_with(|| (engine, answer.clone()));
            assert_eq!(&answer, expected, "{engine:?} from {from:?} differs from {first:?} on sample {sample:?}");
        }
    }
}

/// As text, so that a value that is not a number equals itself.
fn describe(outcome: &Outcome, accepted: &Accepted) -> String {
    format!(
        "{:?}",
        (&accepted.tree_count, &accepted.trees, &accepted.attributes, &outcome.failed_checks, &outcome.findings)
    )
}
