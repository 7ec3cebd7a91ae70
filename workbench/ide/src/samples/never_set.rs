//! Parses all the samples once more, with probes on the grammar's expressions, for the warning `never_set`.

use std::collections::BTreeMap;
use std::sync::Arc;

use vgram_analysis::grammar::{Sample, SampleSource, WrittenGrammar};
use vgram_analysis::ir::SymbolId;
use vgram_analysis::{Budget, Code, Diagnostic};
use vgram_parsers::reading::Reading;
use vgram_parsers::{Options, Parser};
use vgram_pictures::{Format, Page};
use vgram_queries::trace::Probes;
use vgram_queries::trace::never_set::Subject;

use super::Suite;
use crate::pipeline::{ChosenObjects, ParseRequest};

// Probes keep most indexes from being used, so only so much is parsed with them. Past that, nothing is reported: a
// picture that has not been seen may have what the others lack.
const MAX_PICTURES: usize = 200;
const MAX_OBJECTS: usize = 10_000;
const MAX_STEPS_PER_PICTURE: usize = 5_000_000;

impl Suite<'_> {
    /// Gives nothing unless every sample could be parsed.
    pub(super) fn never_set_warnings(&self) -> Option<Vec<Diagnostic>> {
        let analysis = self.grammar.analysis();
        analysis.level(Code::NeverSet)?;
        let grammar = self.grammar.written();
        let grammars: Vec<&WrittenGrammar> =
            analysis.with_inline_layers().into_iter().map(|it| &**it.resolved()).collect();
        let subject = Subject { sources: analysis.sources(), grammars: &grammars };
        let probes: Arc<Probes> = Arc::new(subject.probes());

        let mut parsers: BTreeMap<Option<SymbolId>, Parser> = BTreeMap::new();
        let budget: Budget = self.settings.picture_budget().capped_at_steps(MAX_STEPS_PER_PICTURE);
        for (index, mut page) in self.all_pages(&budget)? {
            let start: Option<SymbolId> = grammar.samples[index].start;
            let parser = parsers.entry(start).or_insert_with(|| Parser::prepare(grammar, start, Some(probes.clone())));
            let request = ParseRequest { sample: Some(index), max_trees: 0, ..ParseRequest::default() };
            let options: Options = request.to_options(None, ChosenObjects::default(), &budget);
            parser.tokenise(&mut page.picture, &options.budget).ok()?;
            parser.parse(&page.picture, &options).ok()?;
        }
        let mut warnings: Vec<Diagnostic> = subject.warnings(&probes);
        warnings.retain_mut(|it| analysis.level_at(it.code, it.span).map(|severity| it.severity = severity).is_some());
        Some(warnings)
    }

    /// Gives each picture with the index of its sample, unless they are too many or one cannot be read.
    fn all_pages(&self, budget: &Budget) -> Option<Vec<(usize, Page)>> {
        let mut pages: Vec<(usize, Page)> = Vec::new();
        let mut object_count: usize = 0;
        for (index, sample) in self.grammar.written().samples.iter().enumerate() {
            for file_pages in self.files_of(sample, budget)? {
                for page in file_pages? {
                    object_count += page.picture.object_count();
                    if page.error.is_some() || object_count > MAX_OBJECTS || pages.len() == MAX_PICTURES {
                        return None;
                    }
                    pages.push((index, page));
                }
            }
        }
        Some(pages)
    }

    /// Reads the files of a sample one at a time. An inline picture counts as one.
    fn files_of(&self, sample: &Sample, budget: &Budget) -> Option<Box<dyn Iterator<Item = Option<Vec<Page>>> + '_>> {
        let reading: Reading = Reading::within(budget);
        Some(match &sample.source {
            SampleSource::Inline { format, text, .. } => {
                Box::new(std::iter::once(reading.text(text, Format::from_name(format)?).ok()))
            }
            SampleSource::Files(pattern) => {
                let paths = self.folder.files_matching(pattern, budget)?.ok()?;
                Box::new(paths.into_iter().map(move |path| self.folder.host.read_pictures(&path, &reading).ok()))
            }
        })
    }
}
