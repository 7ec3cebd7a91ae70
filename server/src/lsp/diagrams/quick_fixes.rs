//! The quick fixes on an error in a diagram: what mends it alone, and then the picture's repairs that touch it.

use std::ops::RangeInclusive;
use std::sync::{Arc, PoisonError};

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeAction, CodeActionKind, Diagnostic, Range, TextEdit, Url, WorkspaceEdit};
use vgram_workbench::editor::diagrams::{DiagramFile, PageReview, Repairs, TextRepair, mend_one_error};
use vgram_workbench::output::text::escape;

use super::typing::reviews;
use super::{marks, reading};
use crate::lsp::diagram_state::{Check, MarkPlace};
use crate::lsp::open_files::marked_bytes;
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
    let session: Arc<Session> = session.clone();
    work::compute_long(move || Ok((check.version, actions(&session, &check, range.start.line..=range.end.line)?))).await
}

fn actions(session: &Session, check: &Check, lines: RangeInclusive<u32>) -> Result<Vec<CodeAction>> {
    let errors_here = |review: &PageReview| -> Vec<(usize, Diagnostic)> {
        let errors = review.marks.iter().enumerate().filter(|(_, mark)| mark.is_error);
        let errors = errors.map(|(index, mark)| (index, marks::diagnostic(&check.uri, &check.text, mark)));
        errors.filter(|(_, it)| it.range.start.line <= *lines.end() && *lines.start() <= it.range.end.line).collect()
    };
    // Editors ask at every move of the cursor, and a search for repairs takes a while.
    let plain: &[PageReview] = reviews(session, check, Repairs::None)?;
    let is_asked: bool = check.with_repairs.get().is_some() || plain.iter().any(|it| !errors_here(it).is_empty());
    let repaired: &[PageReview] = if is_asked { reviews(session, check, Repairs::All)? } else { &[] };
    let mut actions: Vec<CodeAction> = Vec::new();
    let mut searches_left: usize = MAX_ERRORS_MENDED_ALONE;
    for (index, (review, before)) in repaired.iter().zip(plain).enumerate() {
        // A rejection moves to what its best repair touches, and the client may have it at either place.
        let errors = [review, before].into_iter().map(errors_here).find(|errors| !errors.is_empty());
        for (mark, error) in errors.unwrap_or_default() {
            let mut own: Arc<[TextRepair]> = Arc::default();
            if review.error_count() > 1 && searches_left > 0 {
                searches_left -= 1;
                own = own_fixes(session, check, review, MarkPlace { review: index, mark })?;
            }
            let repairs = review.marks.get(mark).into_iter().flat_map(|mark| review.repairs_of(mark));
            let fixes = own.iter().chain(repairs).filter_map(|repair| action(check, repair, &error));
            for (rank, fix) in fixes.enumerate() {
                match actions.iter_mut().find(|known| known.edit == fix.edit) {
                    Some(known) => add_error(known, &error),
                    None => actions.push(CodeAction { is_preferred: Some(rank == 0), ..fix }),
                }
            }
        }
    }
    Ok(actions)
}

fn own_fixes(session: &Session, check: &Check, review: &PageReview, place: MarkPlace) -> Result<Arc<[TextRepair]>> {
    let mut known = check.own_fixes.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(fixes) = known.get(&place) {
        return Ok(fixes.clone());
    }
    let file: DiagramFile = reading::read(
        &check.assignment.path,
        &marked_bytes(&check.text.rope),
        &session.preferences().reading(&check.budget),
    );
    let found = mend_one_error(&file, review, place.mark, &session.preferences(), &check.budget);
    Ok(known.entry(place).or_insert(found.map_err(to_proto::stop)?.into()).clone())
}

fn action(check: &Check, repair: &TextRepair, error: &Diagnostic) -> Option<CodeAction> {
    let edits = repair.edits.as_ref()?.iter().map(|(span, text)| TextEdit::new(check.text.range(*span), text.clone()));
    Some(CodeAction {
        title: capitalised(&escape(&repair.message)),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![error.clone()]),
        edit: Some(WorkspaceEdit::new([(check.uri.clone(), edits.collect())].into())),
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
