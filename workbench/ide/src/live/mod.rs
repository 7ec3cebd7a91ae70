//! Live values: what a grammar's declarations come to on the picture in focus, as hints after them and on hover.

pub(crate) mod declarations;

use std::borrow::Cow;
use std::time::Duration;

use vgram_analysis::ir::SymbolId;
use vgram_analysis::sources::Question;
use vgram_analysis::{Analysis, Budget, Span, Stop};
use vgram_parsers::ParseError;
use vgram_parsers::inspector::{Inspector, LiveValue};
use vgram_pictures::Page;

use self::declarations::Declared;
use crate::authoring::Paragraph;
use crate::host::OnlyLane;
use crate::pipeline::{CompiledGrammar, Pipeline, Settings};
use crate::{Preferences, Snapshot};

/// One inspection gets this long, or the user's limit if that is lower. The editor shows no hint until all have come.
const TIME_LIMIT: Duration = Duration::from_secs(1);
/// After this many declarations have reached the limit, the rest get no value.
const MAX_STOPS: usize = 2;

/// The picture on which values are shown.
pub struct FocusedPicture {
    /// What to call it, as in `sample "series"`.
    pub title: String,
    pub page: Page,
    pub start: Option<SymbolId>,
}

/// The object that is selected in a view.
#[derive(Clone, PartialEq)]
pub struct SelectedObject {
    pub id: String,
    /// The number of the layer whose picture has it.
    pub layer: Option<usize>,
}

/// A grammar with its picture in focus.
pub struct Live<'a> {
    pub snapshot: &'a Snapshot,
    pub picture: &'a FocusedPicture,
    /// The identity of the file that is asked about: the grammar's own, or one that it imports. Offsets count in that file.
    pub file: &'a str,
    pub preferences: &'a Preferences,
    pub budget: &'a Budget,
}

pub struct LiveHint {
    pub offset: usize,
    pub label: String,
    pub tooltip: String,
}

impl Live<'_> {
    /// Gives the hints that lie in a span. A grammar with errors has none.
    pub fn hints(&self, span: Span) -> Result<Vec<LiveHint>, Stop> {
        let analysis: &Analysis = self.snapshot.analysis()?;
        let Some(file) = analysis.sources().file_with(self.file) else { return Ok(Vec::new()) };
        let mut wanted: Vec<Declared> = declarations::in_file(analysis, file);
        wanted.retain(|it| (span.start..=span.end).contains(&(it.extent.end - file.span.start)));
        let hint = |declared: &Declared, LiveValue { summary, detail, .. }: LiveValue| {
            let title: &str = &self.picture.title;
            let tooltip: String =
                detail.map_or_else(|| format!("On {title}"), |detail| format!("On {title}: {detail}"));
            LiveHint { offset: declared.extent.end - file.span.start, label: summary, tooltip }
        };
        let mut hints: Vec<LiveHint> = Vec::new();
        let mut stops: usize = 0;
        for mut pending in wanted.chunk_by(|one, next| one.layer == next.layer) {
            while let Some(first) = pending.first().filter(|_| stops < MAX_STOPS) {
                let ended = self.inspect(first.layer, |inspector| {
                    while let Some((declared, rest)) = pending.split_first() {
                        hints.extend(inspector.live_value(declared.declaration)?.map(|value| hint(declared, value)));
                        pending = rest;
                    }
                    Ok(())
                });
                match ended {
                    Err(ParseError::Stopped(Stop::Cancelled)) => return Err(Stop::Cancelled),
                    // What comes after a slow declaration is tried afresh without it.
                    Err(ParseError::Stopped(stop)) if let Some((slow, rest)) = pending.split_first() => {
                        let value = LiveValue {
                            summary: "too slow".to_owned(),
                            detail: Some(stop.to_string()),
                            ..LiveValue::default()
                        };
                        hints.push(hint(slow, value));
                        pending = rest;
                        stops += 1;
                    }
                    _ => break,
                }
            }
        }
        Ok(hints)
    }

    /// Gives the value of the name at an offset: on the selected object if it takes one, and otherwise on the picture.
    pub fn hover(&self, offset: usize, selected: Option<&SelectedObject>) -> Option<Vec<Paragraph>> {
        let analysis: &Analysis = self.snapshot.analysis().ok()?;
        let declared: Declared =
            declarations::named_at(analysis, analysis.sources().file_with(self.file)?.span.start + offset)?;
        let selected = selected.filter(|it| it.layer == declared.layer);
        let found = self.inspect(declared.layer, |inspector| {
            if let Some(object) = selected.and_then(|selected| inspector.picture().find(&selected.id))
                && let Some(value) = inspector.value_on(declared.declaration, object)?
            {
                return Ok(Some((inspector.describe(object), value)));
            }
            let whole: Option<LiveValue> = inspector.live_value(declared.declaration)?;
            Ok(whole.map(|value| (self.picture.title.clone(), value.detail.unwrap_or(value.summary))))
        });
        let (subject, value) = found.ok()??;
        Some(vec![Paragraph::Prose(format!("On {subject}:")), Paragraph::Code(value)])
    }

    fn inspect<T>(
        &self,
        layer: Option<usize>,
        work: impl FnOnce(&mut Inspector) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        let mut compiled: &CompiledGrammar = self.snapshot.compiled()?;
        // With a question, a grammar that has declarations and no rules yet can run too.
        let with_question: CompiledGrammar;
        if compiled.analysis().is_library() {
            with_question = compiled.asking(Question { text: "true", layer: None, start: None }, self.budget)?;
            compiled = &with_question;
        }
        let grammar =
            compiled.runnable().ok_or_else(|| ParseError::NotApplicable("the grammar has errors".to_owned()))?;
        let settings = Settings {
            time_limit: Some(self.preferences.time_limit.min(TIME_LIMIT)),
            ..self.preferences.settings(self.snapshot.host(), grammar.written(), self.budget)
        };
        let pipeline = Pipeline { grammar, start: self.picture.start, settings: &settings, lane: &OnlyLane };
        pipeline.inspect(&mut Cow::Borrowed(&self.picture.page), layer, work)
    }
}
