//! From our types to the protocol's.

use std::fmt::Write;

use serde_json::json;
use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types as lsp;
use vgram_workbench::editor::counterexamples::Example;
use vgram_workbench::editor::{Action, ImportedFault, Lens, Selection};
use vgram_workbench::host::Stop;
use vgram_workbench::language::{Analysis, Diagnostic, Severity, Span};
use vgram_workbench::output::schema::editor;
use vgram_workbench::output::text::escape;

use super::client::ClientProfile;
use super::command_names::{RUN_SAMPLE, RUN_SAMPLES, SHOW_CONFLICT, SHOW_TABLES};
use super::documents::Revision;
use super::locations::Locator;
use super::positions::Text;

pub const SOURCE: &str = "vgram";
pub const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

pub fn diagnostic(revision: &Revision, diagnostic: &Diagnostic, client: &ClientProfile) -> lsp::Diagnostic {
    placed_diagnostic(
        revision,
        diagnostic,
        in_document(revision, diagnostic.span),
        &mut |span| location(revision, span),
        client,
    )
}

/// Gives a fault that an importer has found in the document, and says which importer that is.
pub fn imported_diagnostic(
    revision: &Revision,
    fault: &ImportedFault,
    example: Option<&Example>,
    client: &ClientProfile,
) -> lsp::Diagnostic {
    let mut diagnostic: Diagnostic = fault.diagnostic.clone();
    example.into_iter().for_each(|example| example.annotate(fault.analysis, &mut diagnostic));
    diagnostic.notes.push(format!("this is so where {} imports this file", importer_name(fault)));
    let mut locator = Locator::new(revision);
    let own_place = || lsp::Location::new(revision.uri.clone(), revision.text.range(fault.span));
    let mut locate = |span: Span| locator.locate(fault.analysis.sources(), span).unwrap_or_else(own_place);
    placed_diagnostic(revision, &diagnostic, fault.span, &mut locate, client)
}

pub fn importer_name(fault: &ImportedFault) -> String {
    escape(&fault.importer.path.file_name().unwrap_or_default().to_string_lossy()).into_owned()
}

/// `span` is the place of the diagnostic in the document, and `locate` gives those of its labels.
fn placed_diagnostic(
    revision: &Revision,
    diagnostic: &Diagnostic,
    span: Span,
    locate: &mut dyn FnMut(Span) -> lsp::Location,
    client: &ClientProfile,
) -> lsp::Diagnostic {
    let parts = diagnostic.labels.iter().map(|label| &label.message).chain(&diagnostic.notes);
    let mut message =
        String::with_capacity(diagnostic.message.len() + parts.map(|part| part.len() + 12).sum::<usize>());
    message += &escape(&diagnostic.message);
    let mut related = Vec::with_capacity(diagnostic.labels.len());
    for label in diagnostic.labels.iter().filter(|label| !label.message.is_empty()) {
        let caption = escape(&label.message);
        if label.span == diagnostic.span {
            message.extend(["\n", &caption]);
            continue;
        }
        let location = locate(label.span);
        if !client.shows_related_information && location.uri == revision.uri {
            write!(message, "\nline {}: {caption}", location.range.start.line + 1).ok();
        }
        related.push(lsp::DiagnosticRelatedInformation { location, message: caption.into_owned() });
    }
    for line in diagnostic.notes.iter().flat_map(|note| note.lines()) {
        message.extend(["\n", &escape(line)]);
    }
    lsp::Diagnostic {
        range: revision.text.range(span),
        severity: Some(match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Note => lsp::DiagnosticSeverity::INFORMATION,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.name().into())),
        code_description: client.shows_code_links.then(|| super::cache::page(diagnostic.code)).flatten(),
        source: Some(SOURCE.into()),
        message,
        related_information: (!related.is_empty()).then_some(related),
        ..lsp::Diagnostic::default()
    }
}

/// Gives a place in the document as it is, and for one in an imported file the `import` that leads there.
fn in_document(revision: &Revision, span: Span) -> Span {
    revision.snapshot.analysis().map_or(span, |analysis| analysis.sources().in_root(span))
}

fn location(revision: &Revision, span: Span) -> lsp::Location {
    let sources = revision.snapshot.analysis().ok().map(Analysis::sources).filter(|sources| !sources.is_in_root(span));
    let imported = sources.and_then(|sources| Locator::new(revision).locate(sources, span));
    imported
        .unwrap_or_else(|| lsp::Location::new(revision.uri.clone(), revision.text.range(in_document(revision, span))))
}

/// Takes the place of a grammar's diagnostics when its analysis fails, so that it does not pass for faultless.
pub fn unchecked(error: &Error) -> lsp::Diagnostic {
    lsp::Diagnostic {
        severity: Some(lsp::DiagnosticSeverity::ERROR),
        source: Some(SOURCE.into()),
        message: format!("this grammar could not be checked: {}", error.message),
        ..lsp::Diagnostic::default()
    }
}

pub fn lens(revision: &Revision, lens: Lens) -> lsp::CodeLens {
    let importer: Option<lsp::Url> = lens.importer.and_then(|path| revision.files.uri_at(&path));
    let command = command(lens.title, importer.as_ref().unwrap_or(&revision.uri), &lens.action);
    lsp::CodeLens { range: revision.text.range(lens.span), command: Some(command), data: None }
}

fn command(title: String, uri: &lsp::Url, action: &Action) -> lsp::Command {
    let (command, arguments) = match action {
        Action::Run(Selection::One { name, index }) => (RUN_SAMPLE, vec![json!(uri), json!(name), json!(index)]),
        Action::Run(_) => (RUN_SAMPLES, vec![json!(uri)]),
        Action::ShowTables => (SHOW_TABLES, vec![json!(uri)]),
        Action::ShowConflict(choice) => (SHOW_CONFLICT, vec![json!(uri), json!(choice.message), json!(choice.index)]),
    };
    lsp::Command::new(title, command.into(), Some(arguments))
}

/// Gives a span as the commands and views spell it.
pub fn range(revision: &Revision, span: Span) -> editor::Range {
    range_in(&revision.text, in_document(revision, span))
}

pub fn range_in(text: &Text, span: Span) -> editor::Range {
    view_range(text.range(span))
}

pub fn view_range(lsp::Range { start, end }: lsp::Range) -> editor::Range {
    let [start, end] = [start, end].map(|lsp::Position { line, character }| editor::Position { line, character });
    editor::Range { start, end }
}

/// A request that the client cancels never gets this far, so cancelled work means that the document has changed.
pub fn stop(stop: Stop) -> Error {
    match stop {
        Stop::Cancelled => {
            Error { code: ErrorCode::ContentModified, message: "the grammar has changed meanwhile".into(), data: None }
        }
        limit => Error { code: REQUEST_FAILED, message: limit.to_string().into(), data: None },
    }
}
