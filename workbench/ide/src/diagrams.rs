//! The findings of a diagram file at their places in its text, and its repairs as edits to that.

use std::borrow::Cow;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use ropey::Rope;
use vgram_analysis::grammar::SampleSource;
use vgram_analysis::ir::SymbolId;
use vgram_analysis::{Budget, Span, Stop};
use vgram_parsers::reading::Reading;
use vgram_parsers::{ParseError, Refusal, WantedAttributes};
use vgram_pictures::{Format, Page, Picture, Position, mermaid_fences};
use vgram_render::schema::lint::{Edit, Lint, Repair};
use vgram_render::schema::picture::PictureFinding;

use crate::host::OnlyLane;
use crate::pipeline::{ParseRequest, Pipeline};
use crate::{Preferences, Snapshot, rewrite};

pub(crate) const REPAIR_TIME: Duration = Duration::from_secs(1);
const MAX_MARKS: usize = 1000;
const MAX_RELATED: usize = 8;
const MAX_MARKED_CHARS: usize = 120;

pub struct DiagramFile {
    /// The text is empty if the file is an image.
    pub text: String,
    pub format: Format,
    pub pages: Vec<Page>,
    /// Why the file as a whole cannot be read.
    pub fault: Option<(Option<Position>, String)>,
}

/// A grammar that has no errors, and the symbol to start from if that is not its own.
#[derive(Clone)]
pub struct Linter {
    pub grammar: Arc<Snapshot>,
    pub start: Option<SymbolId>,
}

impl PartialEq for Linter {
    fn eq(&self, other: &Linter) -> bool {
        Arc::ptr_eq(&self.grammar, &other.grammar) && self.start == other.start
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Repairs {
    None,
    /// A rejection that no finding explains is best shown at what its repair touches.
    ToPlaceRejections,
    All,
}

/// What one grammar says of one picture.
#[derive(Default)]
pub struct PageReview {
    pub marks: Vec<Mark>,
    pub repairs: Vec<TextRepair>,
    /// The grammar and the index of the page, unless nothing could be checked.
    pub subject: Option<(Linter, usize)>,
}

impl PageReview {
    pub fn error_count(&self) -> usize {
        self.marks.iter().filter(|mark| mark.is_error).count()
    }

    /// Of several errors, each has only the repairs that touch it.
    pub fn repairs_of<'r>(&'r self, mark: &'r Mark) -> impl Iterator<Item = &'r TextRepair> {
        let is_only: bool = self.error_count() == 1;
        self.repairs.iter().filter(move |repair| is_only || repair.ids.iter().any(|id| mark.ids.contains(id)))
    }
}

pub struct Mark {
    pub span: Span,
    pub is_error: bool,
    pub code: String,
    pub message: String,
    pub related: Vec<(Span, String)>,
    /// The objects that it is about, with the ends of its edges.
    ids: Vec<String>,
}

pub struct TextRepair {
    pub message: String,
    /// There are no edits if the format is not written by hand, or cannot spell the change.
    pub edits: Option<Vec<(Span, String)>>,
    /// The objects that it touches.
    ids: Vec<String>,
}

/// The files that a grammar's `accepts` samples name.
pub fn named_pictures(snapshot: &Arc<Snapshot>, budget: &Budget) -> Vec<(PathBuf, Linter)> {
    let samples = snapshot.analysis().into_iter().flat_map(|analysis| &analysis.resolved().samples);
    let named = samples.filter(|sample| sample.accepts).filter_map(|sample| {
        let SampleSource::Files(pattern) = &sample.source else { return None };
        let paths = snapshot.folder().files_matching(pattern, budget)?.ok()?;
        Some(paths.into_iter().map(|path| (path, Linter { grammar: snapshot.clone(), start: sample.start })))
    });
    named.flatten().filter(|(path, _)| Format::from_path(path).is_some()).collect()
}

/// Gives the same reviews in the same order whatever `repairs` is.
pub fn review<'l>(
    file: &DiagramFile,
    linters: impl Iterator<Item = &'l Linter>,
    repairs: Repairs,
    preferences: &Preferences,
    budget: &Budget,
) -> Result<Vec<PageReview>, Stop> {
    // A reading that was cancelled is no fault of the file.
    budget.poll()?;
    let errors =
        file.pages.iter().filter_map(|page| page.error.as_ref()).map(|error| (error.position, error.cause.clone()));
    let unreadable =
        file.fault.clone().into_iter().chain(errors).map(|(at, cause)| file.remark(at, "unreadable", cause, true));
    let mut reviews = Vec::from_iter(unreadable);
    let lines = Rope::from_str(&file.text);
    for linter in linters {
        let Some(grammar) = linter.grammar.compiled()?.runnable() else { continue };
        let settings = preferences.settings(linter.grammar.host(), grammar.written(), budget);
        let pipeline = Pipeline { grammar, start: linter.start, settings: &settings, lane: &OnlyLane };
        let reviewer = Reviewer { file, pipeline };
        for (index, page) in file.pages.iter().enumerate().filter(|(_, page)| page.error.is_none()) {
            reviews.push(match reviewer.page(index, &lines, repairs) {
                Ok(review) => PageReview { subject: Some((linter.clone(), index)), ..review },
                Err(Refusal { error: ParseError::Stopped(Stop::Cancelled), .. }) => return Err(Stop::Cancelled),
                Err(Refusal { error, .. }) => {
                    let start = page.picture.objects().next().and_then(|object| object.position());
                    file.remark(start, "undecided", format!("this diagram could not be checked: {error}"), false)
                }
            });
        }
    }
    Ok(reviews)
}

/// Gives the changes that mend the error at index `mark` alone, in a picture that has several.
pub fn mend_one_error(
    file: &DiagramFile,
    review: &PageReview,
    mark: usize,
    preferences: &Preferences,
    budget: &Budget,
) -> Result<Vec<TextRepair>, Stop> {
    let Some((linter, index)) = &review.subject else { return Ok(Vec::new()) };
    let Some(grammar) = linter.grammar.compiled()?.runnable() else { return Ok(Vec::new()) };
    let settings = preferences.settings(linter.grammar.host(), grammar.written(), budget);
    let pipeline = Pipeline { grammar, start: linter.start, settings: &settings, lane: &OnlyLane };
    let request = ParseRequest {
        max_trees: 0,
        attributes: WantedAttributes::None,
        repair_time: Some(REPAIR_TIME),
        only_error: Some(mark),
        ..ParseRequest::default()
    };
    // This reading may have been stopped, though the one behind the review was not.
    let Some(page) = file.pages.get(*index) else { return budget.poll().map(|()| Vec::new()) };
    let mut page: Cow<'_, Page> = Cow::Borrowed(page);
    let repairs: Option<Vec<Repair>> = pipeline.parse(&mut page, &request).ok().and_then(|parsed| parsed.repairs);
    budget.poll()?;
    let has_fewer = |lint: &Lint| lint.findings.iter().filter(|it| it.is_error()).count() < review.error_count();
    let reviewer = Reviewer { file, pipeline };
    Ok(repairs.iter().flatten().map(|repair| reviewer.spell_if(*index, &page.picture, repair, has_fewer)).collect())
}

pub(crate) struct Reviewer<'a> {
    pub file: &'a DiagramFile,
    pub pipeline: Pipeline<'a>,
}

impl Reviewer<'_> {
    fn page(&self, index: usize, lines: &Rope, repairs: Repairs) -> Result<PageReview, Refusal> {
        let mut page = Cow::Borrowed(&self.file.pages[index]);
        let time = if repairs == Repairs::All { REPAIR_TIME } else { Duration::ZERO };
        let mut found = self.pipeline.lint(&mut page, time)?;
        if repairs == Repairs::ToPlaceRejections
            && found.iter().flat_map(|it| &it.findings).any(|it| it.code == "rejected")
        {
            found = self.pipeline.lint(&mut page, REPAIR_TIME)?;
        }
        let Some(found) = found else { return Ok(PageReview::default()) };
        let mut marks =
            Vec::from_iter(found.findings.iter().take(MAX_MARKS).map(|it| self.file.mark(&page.picture, lines, it)));
        let wanted = found.repairs.iter().filter(|_| repairs == Repairs::All);
        let repairs = Vec::from_iter(wanted.map(|repair| self.spell(index, &page.picture, repair)));
        // Where there is no quick fix, the first error says what to do by hand.
        if let Some(error) =
            marks.iter_mut().find(|mark| mark.is_error).filter(|_| repairs.iter().all(|it| it.edits.is_none()))
        {
            error.related.extend(repairs.iter().map(|repair| (error.span, format!("repair: {}", repair.message))));
        }
        Ok(PageReview { marks, repairs, subject: None })
    }

    /// Turns a repair into edits, and proves them by reading and parsing the new text.
    pub fn spell(&self, index: usize, picture: &Picture, repair: &Repair) -> TextRepair {
        self.spell_if(index, picture, repair, |lint| lint.accepted)
    }

    fn spell_if(&self, index: usize, picture: &Picture, repair: &Repair, works: impl Fn(&Lint) -> bool) -> TextRepair {
        let budget: Budget = self.pipeline.settings.picture_budget();
        let format: Format = self.file.format;
        let fence: Option<Fence<'_>> = self.file.fence_around(picture.original(), &budget);
        let target: rewrite::Target<'_> = match &fence {
            Some(fence) => {
                rewrite::Target { text: fence.text, format, page: 0, picture: &fence.picture, budget: &budget }
            }
            None => rewrite::Target {
                text: &self.file.text,
                format,
                page: index,
                picture: picture.original(),
                budget: &budget,
            },
        };
        let is_mended = |text: &str| {
            let page = Reading::within(&budget).text(text, format).ok()?.into_iter().nth(target.page)?;
            Some(works(&self.pipeline.lint(&mut Cow::Owned(page), Duration::ZERO).ok()??))
        };
        let start: usize = fence.as_ref().map_or(0, |fence| fence.start);
        let in_file = |(span, text): (Span, String)| (Span::new(start + span.start, start + span.end), text);
        let edits: Option<Vec<(Span, String)>> = rewrite::drafts(target, &repair.edits)
            .into_iter()
            .find(|draft| is_mended(&draft.text) == Some(true))
            .map(|draft| draft.edits(target.text).into_iter().map(in_file).collect());
        TextRepair { message: repair.message.clone(), edits, ids: repair.edits.iter().flat_map(touched_ids).collect() }
    }
}

fn touched_ids(edit: &Edit) -> Vec<String> {
    match edit {
        Edit::AddEdge { from, to, .. } | Edit::RemoveEdge { from, to, .. } => vec![from.clone(), to.clone()],
        Edit::ChangeKind { object, .. } | Edit::AddObject { object, .. } | Edit::RemoveObject { object } => {
            vec![object.clone()]
        }
    }
}

/// One Mermaid fence, read by itself. Each candidate for a repair is read back, which must not cost the whole file.
struct Fence<'a> {
    /// The offset of its text in the file.
    start: usize,
    text: &'a str,
    picture: Picture,
}

impl DiagramFile {
    /// Gives nothing if the picture has the whole text to itself.
    fn fence_around(&self, picture: &Picture, budget: &Budget) -> Option<Fence<'_>> {
        if self.format != Format::Mermaid {
            return None;
        }
        let offset: usize = picture.objects().next()?.position()?.offset;
        let range: Range<usize> = mermaid_fences(&self.text)
            .into_iter()
            .find(|range| range.contains(&offset) && range.len() < self.text.len())?;
        let start: usize = range.start;
        let text: &str = &self.text[range];
        let picture: Picture = Reading::within(budget).text(text, self.format).ok()?.pop()?.picture;
        Some(Fence { start, text, picture })
    }

    fn remark(&self, at: Option<Position>, code: &str, message: String, is_error: bool) -> PageReview {
        let span = self.word_at(at.map_or(0, |at| at.offset));
        PageReview {
            marks: vec![Mark { span, is_error, code: code.to_owned(), message, related: Vec::new(), ids: Vec::new() }],
            ..PageReview::default()
        }
    }

    fn mark(&self, picture: &Picture, lines: &Rope, finding: &PictureFinding) -> Mark {
        let line = lines.try_line_to_char(finding.line.unwrap_or(1) - 1).unwrap_or(0);
        let offset = lines.try_char_to_byte(line + finding.column.unwrap_or(1) - 1).unwrap_or(0);
        // The ids of a layer's finding mean nothing in this picture.
        let ids = finding.objects.iter().filter(|_| !finding.is_of_layer);
        let objects = ids.filter_map(|id| picture.find(id)).map(|object| picture.object(object));
        let others = objects.filter_map(|it| Some((it.position().filter(|at| at.offset != offset)?.offset, it.text())));
        let related = others.take(MAX_RELATED).map(|(at, text)| (self.word_at(at), text.replace('\n', " ")));
        let is_arrow = !finding.edges.is_empty() && self.format == Format::Mermaid;
        Mark {
            span: if is_arrow { self.rest_of_line(offset) } else { self.word_at(offset) },
            is_error: finding.is_error(),
            code: finding.code.clone(),
            message: finding.message.clone(),
            related: related.collect(),
            ids: finding
                .objects
                .iter()
                .chain(finding.edges.iter().flat_map(|it| [&it.from, &it.to]))
                .cloned()
                .collect(),
        }
    }

    fn rest_of_line(&self, offset: usize) -> Span {
        let start = self.text.floor_char_boundary(offset);
        let line = self.text[start..].chars().take_while(|it| !matches!(it, '\n' | '\r')).take(MAX_MARKED_CHARS);
        Span::new(start, start + String::from_iter(line).trim_end().len())
    }

    /// The name, string, arrow, tag or JSON object that begins at a place, as far as it is on that line.
    pub(crate) fn word_at(&self, offset: usize) -> Span {
        let line = self.rest_of_line(offset);
        let rest = &self.text[line.range()];
        let is_in_name = |it: char| it.is_alphanumeric() || it == '_';
        let through = |closer: char| rest[1..].find(closer).map(|at| at + 2);
        let length = match rest.chars().next() {
            _ if self.format == Format::Text => rest.find(char::is_whitespace),
            Some('{') => through('}'),
            Some('<') => through('>'),
            Some('"') => through('"'),
            Some(first) if is_in_name(first) => rest.find(|it: char| !is_in_name(it)),
            _ => rest.find(|it: char| it.is_whitespace() || is_in_name(it)),
        };
        Span::new(line.start, line.start + length.unwrap_or(rest.len()))
    }
}
