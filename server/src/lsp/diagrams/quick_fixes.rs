//! The quick fixes on an error in a diagram: what mends it alone, and then the picture's repairs that touch it.

use std::sync::Arc;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, Diagnostic, Position, Range, TextEdit, Url, WorkspaceEdit};
use vgram_workbench::editor::diagrams::{PageReview, Repairs, TextRepair};
use vgram_workbench::host::Stop;
use vgram_workbench::output::text::escape;

use super::marks::{self, Excerpt};
use super::reviewing::{own_fixes, reviews, sections};
use crate::lsp::diagram_sections::{MarkPlace, PlacedSection, Section};
use crate::lsp::diagram_state::Check;
use crate::lsp::session::Session;
use crate::lsp::to_proto;
use crate::lsp::work;
use crate::lsp::workspace::identity;

/// A selection can span any number of errors, and each costs a search.
const MAX_ERRORS_MENDED_ALONE: usize = 3;

/// Gives the version of the text, and the fixes of the errors on the lines of `range`.
pub async fn quick_fixes(session: &Arc<Session>, uri: &Url, range: Range) -> Result<(i32, Vec<CodeAction>)> {
    let check = session.diagrams.state().open.get(&identity(uri)).and_then(|open| Some(open.check.as_ref()?.0.clone()));
    let Some(check) = check else { return Ok((0, Vec::new())) };
    work::compute_long(move || Ok((check.version, actions(&check, range).map_err(to_proto::stop)?))).await
}

/// Looks only at the sections on those lines, so the rest of the file costs nothing.
fn actions(check: &Check, range: Range) -> std::result::Result<Vec<CodeAction>, Stop> {
    let from: usize = check.text.offset(Position::new(range.start.line, 0));
    let to: usize = check.text.offset(Position::new(range.end.line, u32::MAX));
    let mut offer: Offer<'_> = Offer { check, range, actions: Vec::new(), searches_left: MAX_ERRORS_MENDED_ALONE };
    for placed in sections(check)?.iter().filter(|placed| placed.span.start <= to && from <= placed.span.end) {
        offer.add_fixes_in(placed)?;
    }
    Ok(offer.actions)
}

/// Gathers the answer to one request.
struct Offer<'a> {
    check: &'a Check,
    range: Range,
    actions: Vec<CodeAction>,
    searches_left: usize,
}

/// An error on the lines that were asked about.
struct AskedError {
    /// Its index among the marks of its review.
    mark: usize,
    diagnostic: Diagnostic,
}

impl Offer<'_> {
    fn add_fixes_in(&mut self, placed: &PlacedSection) -> std::result::Result<(), Stop> {
        let check: &Check = self.check;
        let section: &Section = &placed.section;
        let excerpt: Excerpt<'_> = Excerpt { uri: &check.uri, document: &check.text, start: placed.span.start };
        let plain: &[PageReview] = reviews(check, section, Repairs::None)?;
        // Editors ask at every move of the cursor, and a search for repairs takes a while.
        if section.with_repairs.get().is_none() && plain.iter().all(|it| self.errors_of(excerpt, it).is_empty()) {
            return Ok(());
        }
        for (index, (review, before)) in reviews(check, section, Repairs::All)?.iter().zip(plain).enumerate() {
            // A rejection moves to what its best repair touches, and the client may have it at either place.
            let errors: Option<Vec<AskedError>> =
                [review, before].into_iter().map(|it| self.errors_of(excerpt, it)).find(|errors| !errors.is_empty());
            for AskedError { mark, diagnostic } in errors.unwrap_or_default() {
                let mut own: Arc<[TextRepair]> = Arc::default();
                if review.error_count() > 1 && self.searches_left > 0 {
                    self.searches_left -= 1;
                    own = own_fixes(check, section, review, MarkPlace { review: index, mark })?;
                }
                let repairs = review.marks.get(mark).into_iter().flat_map(|mark| review.repairs_of(mark));
                let fixes = own.iter().chain(repairs).filter_map(|repair| action(excerpt, repair, &diagnostic));
                for (rank, fix) in fixes.enumerate() {
                    match self.actions.iter_mut().find(|known| known.edit == fix.edit) {
                        Some(known) => add_error(known, &diagnostic),
                        None => self.actions.push(CodeAction { is_preferred: Some(rank == 0), ..fix }),
                    }
                }
            }
        }
        Ok(())
    }

    fn errors_of(&self, excerpt: Excerpt<'_>, review: &PageReview) -> Vec<AskedError> {
        let is_asked =
            |range: Range| range.start.line <= self.range.end.line && self.range.start.line <= range.end.line;
        let marks = review.marks.iter().enumerate();
        marks
            .filter(|(_, mark)| mark.is_error && is_asked(excerpt.range(mark.span)))
            .map(|(index, mark)| AskedError { mark: index, diagnostic: marks::diagnostic(excerpt, mark) })
            .collect()
    }
}

fn action(excerpt: Excerpt<'_>, repair: &TextRepair, error: &Diagnostic) -> Option<CodeAction> {
    let edits = repair.edits.as_ref()?.iter().map(|(span, text)| TextEdit::new(excerpt.range(*span), text.clone()));
    Some(CodeAction {
        title: capitalised(&escape(&repair.message)),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![error.clone()]),
        edit: Some(WorkspaceEdit::new([(excerpt.uri.clone(), edits.collect())].into())),
        ..CodeAction::default()
    })
}

fn add_error(action: &mut CodeAction, error: &Diagnostic) {
    let errors: &mut Vec<Diagnostic> = action.diagnostics.get_or_insert_default();
    if !errors.contains(error) {
        errors.push(error.clone());
    }
}

fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}
