//! Takes a picture through a grammar's layers. Each is a parse by itself, which ends with the picture that it emits.

use std::sync::Arc;

use vgram_analysis::{Budget, Severity, Span, Stop};
use vgram_pictures::Picture;
use vgram_pictures::lineage::{EarlierPlaces, LayerFinding, Lineage, Passage, Selection};
use vgram_queries::values::Value;
use vgram_queries::{Evaluator, Query};

use super::Parser;
use crate::options::Options;
use crate::outcome::{Emission, EmitFault, Outcome, ParseError, Refusal};
use crate::{Finding, payers};

/// One `through`, ready to be run.
pub(crate) struct PreparedLayer<'g> {
    pub parser: Parser<'g>,
    /// It is planned in the grammar that has the `through`.
    pub condition: Option<Query>,
}

/// A picture on its way through the layers.
struct Journey {
    picture: Arc<Picture>,
    passage: Passage,
    options: Options,
}

/// The error for a question to a layer whose condition the picture does not meet.
pub(crate) fn passed_over() -> ParseError {
    ParseError::NotApplicable("that layer does not run on this picture".to_owned())
}

impl<'g> Parser<'g> {
    /// Gives the picture that the grammar's own rules read. It carries what the layers have found, or what stopped them.
    pub(crate) fn through_layers(&self, picture: &Picture, budget: &Budget) -> Result<Picture, Stop> {
        let mut original: Picture = picture.original().clone();
        original.set_passage(None);
        let original = Arc::new(original);
        let options = Options::without_trees(budget.clone());
        let mut journey = Journey { picture: Arc::clone(&original), passage: Passage::default(), options };
        match self.run_layers(&mut journey) {
            Ok(()) => {}
            Err(ParseError::Stopped(stop)) => return Err(stop),
            Err(ParseError::Emit(EmitFault { span, message })) => journey.passage.fault = Some((span.range(), message)),
            Err(ParseError::NotApplicable(cause)) => journey.passage.fault = Some((0..0, cause)),
        }
        journey.passage.original = (!Arc::ptr_eq(&original, &journey.picture)).then_some(original);
        let mut last: Picture =
            self.tokenised(&journey.picture, budget)?.unwrap_or_else(|| Arc::unwrap_or_clone(journey.picture));
        last.set_passage(Some(journey.passage));
        Ok(last)
    }

    /// The parsers of its layers, and of theirs, in the order in which they run.
    pub(crate) fn layers_in_order(&self) -> Vec<&Parser<'g>> {
        let each = self.layers.iter().map(|layer| [layer.parser.layers_in_order(), vec![&layer.parser]]);
        each.flatten().flatten().collect()
    }

    /// Parses what the layer with this number has read of a picture, as that layer did.
    #[doc(hidden)]
    pub fn parse_layer(&self, picture: &Picture, number: usize, options: &Options) -> Result<Outcome, Refusal> {
        let read: &Picture = picture.read_by(Some(number)).ok_or_else(passed_over)?;
        self.layers_in_order()[number - 1].parse_as_it_is(read, &Options { engine: None, ..options.clone() })
    }

    /// The parser that is the first to read a picture: that of some layer, or else this one.
    pub(crate) fn first_reader(&self, picture: &Picture, budget: &Budget) -> &Parser<'g> {
        let applies = |layer: &&PreparedLayer| self.meets(layer.condition.as_ref(), picture, budget) == Ok(true);
        let mut readers = self.layers.iter().filter(applies).map(|layer| layer.parser.first_reader(picture, budget));
        readers.find(|reader| !reader.grammar.emits.is_empty()).unwrap_or(self)
    }

    /// Whether the layers have something to say of a picture: a finding, a fault, or that nothing of what they read is left.
    #[doc(hidden)]
    pub fn have_layers_objected(&self, picture: &Picture, budget: &Budget) -> bool {
        let Some(passage) = picture.passage() else { return false };
        let original: &Picture = picture.original();
        !passage.findings.is_empty()
            || passage.fault.is_some()
            || picture.object_count() == 0
                && !self.first_reader(original, budget).visible_objects(original, budget).is_empty()
    }

    fn run_layers(&self, journey: &mut Journey) -> Result<(), ParseError> {
        let first_finding: usize = journey.passage.findings.len();
        for PreparedLayer { parser, condition } in &self.layers {
            if self.meets(condition.as_ref(), &journey.picture, &journey.options.budget)? {
                parser.run_layers(journey)?;
                parser.run_as_layer(journey)?;
            } else {
                journey.passage.readings.extend(vec![None; 1 + parser.grammar.layer_count()]);
            }
        }
        let mut findings: Vec<LayerFinding> = journey.passage.findings.split_off(first_finding);
        findings.retain_mut(|finding| match self.grammar.layer_levels.get(&finding.code) {
            Some(level) => level.map(|severity| finding.is_error = severity == Severity::Error).is_some(),
            None => true,
        });
        journey.passage.findings.append(&mut findings);
        Ok(())
    }

    fn meets(&self, condition: Option<&Query>, picture: &Picture, budget: &Budget) -> Result<bool, Stop> {
        let Some(condition) = condition else { return Ok(true) };
        let plan = &self.searcher.plan;
        let meter = payers::new_meter(plan.grammar, budget.clone());
        let mut eval = Evaluator::ignoring_nothing(&plan.program, picture, meter, &self.searcher, condition);
        let is_met: bool = eval.value(condition) == Value::TRUE;
        eval.store.meter.poll()?;
        Ok(is_met)
    }

    fn run_as_layer(&self, journey: &mut Journey) -> Result<(), ParseError> {
        let tokenised: Option<Picture> = self.tokenised(&journey.picture, &journey.options.budget)?;
        let read: Arc<Picture> = tokenised.map_or_else(|| Arc::clone(&journey.picture), Arc::new);
        journey.passage.readings.push(Some(Arc::clone(&read)));
        let Outcome { mut findings, verdict, emission, has_fatal_finding, .. } =
            self.parse_as_it_is(&read, &journey.options).map_err(|refusal| refusal.error)?;
        if let Some(rejection) = verdict.err().filter(|_| !has_fatal_finding) {
            let rejected = Finding::built_in("rejected", Severity::Error, rejection.message, rejection.objects);
            let declaration: Span = self.grammar.symbols[self.grammar.start].span;
            findings.push(Finding { edges: rejection.edges, declaration, ..rejected });
        }
        for Finding { code, severity, message, objects, edges, declaration, .. } in findings {
            let places = EarlierPlaces { picture: Arc::clone(&read), selection: Selection { objects, edges } };
            let is_error: bool = severity == Severity::Error;
            journey.passage.findings.push(LayerFinding {
                code,
                is_error,
                message,
                declaration: declaration.range(),
                places,
            });
        }

        // A layer that only has layers of its own gives what the last of those does.
        let Some(emission) = emission else { return Ok(()) };
        let Emission { mut picture, object_sources, edge_sources, object_places, edge_places, notes } =
            emission.map_err(ParseError::Emit)?;
        picture.set_lineage(Lineage { read, object_sources, edge_sources }, &object_places, &edge_places);
        journey.picture = Arc::new(picture);
        journey.passage.notes.extend(notes);
        Ok(())
    }
}
