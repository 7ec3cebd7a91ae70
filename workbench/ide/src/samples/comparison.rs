//! Runs every engine that applies on one picture, and requires the same answer of all.

use vgram_analysis::{Budget, Class, Engine};
use vgram_parsers::{Accepted, Outcome, ParseError, Parser, Work};
use vgram_pictures::{ObjectId, Picture};

use crate::pipeline::{ParseRequest, Pipeline};
use vgram_render::outcome::summary;
use vgram_render::text::quote;

/// Up to this many objects, each is tried as the start.
const SMALL_PICTURE: usize = 32;
/// Trying every choice of a greedy grammar can be exponential. Past this, nothing is reported.
const MAX_EXHAUSTIVE_STEPS: usize = 3_000_000;
const COMPARED_TREES: usize = 20;

/// What one engine did on a picture.
#[derive(Clone, Copy, Debug)]
pub struct EngineRun {
    pub engine: Engine,
    /// The work is that from its default start.
    pub work: Work,
    /// The number of start objects that were tried; 1 for an engine that takes none.
    pub starts: usize,
}

pub(super) enum Discord {
    /// Two engines, or two starts, gave different answers. It is a fault of vgram, not of the grammar.
    Differs(String),
    NoAnswer(Engine, ParseError),
}

pub(super) fn compare(pipeline: Pipeline<'_>, picture: &Picture, runs: &mut Vec<EngineRun>) -> Result<(), Discord> {
    let mut reference: Option<Outcome> = None;
    for engine in pipeline.grammar.written().engines() {
        let starts = starts(engine, picture);
        for &from in &starts {
            let request = ParseRequest { engine: Some(engine), max_trees: COMPARED_TREES, ..ParseRequest::default() };
            let parsed = pipeline.parse_again(picture, &request, from);
            let outcome = parsed.map_err(|refusal| Discord::NoAnswer(engine, refusal.error))?;
            if from.is_none() {
                runs.push(EngineRun { engine, work: outcome.work, starts: (starts.len() - 1).max(1) });
            }
            let reference = reference.get_or_insert_with(|| outcome.clone());
            if let Some(what) = difference(reference.verdict.as_ref().ok(), outcome.verdict.as_ref().ok())
                .or((reference.findings != outcome.findings).then_some("the findings"))
            {
                let start = from.map(|from| format!(" from {}", quote(&picture.object(from).id()))).unwrap_or_default();
                let first = reference.engine.name();
                let second = engine.name();
                let answers = format!("{}; {}", summary(reference), summary(&outcome));
                return Err(Discord::Differs(format!("`{first}` and `{second}`{start} differ in {what} ({answers})")));
            }
        }
    }
    Ok(())
}

/// Tells whether a small picture that a greedy grammar rejects would be accepted by a search that tries every choice.
pub(super) fn is_missed_by_greed(pipeline: Pipeline<'_>, picture: &Picture) -> bool {
    let grammar = pipeline.grammar.written();
    if grammar.class() != Class::Greedy || picture.object_count() > SMALL_PICTURE {
        return false;
    }
    let budget: Budget = pipeline.settings.picture_budget().capped_at_steps(MAX_EXHAUSTIVE_STEPS);
    Parser::exhaustive(grammar, pipeline.start).accepts_on_chart(picture, budget) == Ok(true)
}

/// Lists the default start, and then the others to try.
fn starts(engine: Engine, picture: &Picture) -> Vec<Option<ObjectId>> {
    let count = picture.object_count();
    let indices: Vec<usize> = match engine {
        Engine::Earley | Engine::Rendezvous | Engine::Chart if count <= SMALL_PICTURE => (0..count).collect(),
        Engine::Earley | Engine::Rendezvous | Engine::Chart => vec![count / 2, count - 1],
        _ => Vec::new(),
    };
    [None].into_iter().chain(indices.into_iter().map(|index| Some(ObjectId::new(index)))).collect()
}

/// Engines may give different reasons for a rejection, as each reports where its own search ended.
fn difference(one: Option<&Accepted>, other: Option<&Accepted>) -> Option<&'static str> {
    match (one, other) {
        (None, None) => None,
        (None, _) | (_, None) => Some("their verdict"),
        (Some(one), Some(other)) if one.tree_count != other.tree_count => Some("the number of trees"),
        (Some(one), Some(other)) if one.trees != other.trees => Some("the trees or their ranking"),
        // They are compared as text, so that a value that is not a number equals itself.
        (Some(one), Some(other)) => {
            (format!("{:?}", one.attributes) != format!("{:?}", other.attributes)).then_some("the attributes")
        }
    }
}

#[cfg(test)]
mod tests {
    use vgram_parsers::Options;
    use vgram_pictures::{Format, read_str};

    use super::*;

    fn answer(grammar: &str) -> Option<Accepted> {
        let analysis = vgram_analysis::analyse(grammar);
        let pages = read_str("a", Format::Text).unwrap();
        Parser::new(analysis.grammar().unwrap()).parse(&pages[0].picture, &Options::default()).unwrap().verdict.ok()
    }

    #[test]
    fn every_part_of_an_answer_is_compared() {
        let reference = answer(r#"S -> "a" { self.v = 0 / 0; };"#);
        for (grammar, expected) in [
            (r#"S -> "a" { self.v = 0 / 0; };"#, None),
            (r#"S -> "b";"#, Some("their verdict")),
            (r#"S -> "a" | "a" { cost 1; };"#, Some("the number of trees")),
            (r#"S -> "a" { cost 1; };"#, Some("the trees or their ranking")),
            (r#"S -> "a" { self.v = 1; };"#, Some("the attributes")),
        ] {
            assert_eq!(difference(reference.as_ref(), answer(grammar).as_ref()), expected, "{grammar}");
        }
    }
}
