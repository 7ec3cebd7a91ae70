//! Quick fixes for the diagnostics in a range.

use tower_lsp::lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, Range, TextEdit, WorkspaceEdit};

use super::documents::Revision;
use super::session::Session;
use super::to_proto;
use crate::ide::{self, Fault};

pub fn in_range(session: &Session, revision: &Revision, range: Range) -> Vec<CodeActionOrCommand> {
    let Ok(analysis) = revision.snapshot.analysis() else { return Vec::new() };
    let mut documents = session.documents();
    let Some(document) = documents.unchanged(&revision.uri, &revision.snapshot) else { return Vec::new() };
    let mut actions: Vec<CodeAction> = Vec::new();
    for (index, diagnostic) in analysis.diagnostics().iter().enumerate() {
        let place = revision.text.range(diagnostic.span);
        if place.end < range.start || range.end < place.start {
            continue;
        }
        let fault =
            Fault { text: revision.snapshot.text(), analysis, diagnostic, example: document.examples.get(&index) };
        for fix in ide::fixes(&fault) {
            let edits = fix.edits.into_iter().map(|(span, text)| TextEdit::new(revision.text.range(span), text));
            let edit = Some(WorkspaceEdit::new([(revision.uri.clone(), edits.collect())].into()));
            if actions.iter().all(|known| known.edit != edit) {
                let diagnostics = Some(vec![to_proto::diagnostic(revision, diagnostic, &session.profile())]);
                let kind = Some(CodeActionKind::QUICKFIX);
                actions.push(CodeAction { title: fix.title, kind, diagnostics, edit, ..CodeAction::default() });
            }
        }
    }
    actions.into_iter().map(CodeActionOrCommand::from).collect()
}
