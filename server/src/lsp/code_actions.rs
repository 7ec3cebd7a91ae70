//! Quick fixes for the diagnostics in a range, and the action that generates samples.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{
    CodeAction, CodeActionContext, CodeActionKind, CodeActionOptions, CodeActionOrCommand, CodeActionParams,
    CodeActionProviderCapability, CodeActionResponse, CodeActionTriggerKind, Command, Range, TextEdit, Url,
    WorkspaceEdit,
};
use vgram_workbench::editor::{self as ide, Fault};
use vgram_workbench::host::{Budget, Stop};
use vgram_workbench::language::{Code, Diagnostic, Span};

use super::client::ClientProfile;
use super::command_names::APPLY;
use super::documents::Revision;
use super::locations::Locator;
use super::relatives::Search;
use super::session::Session;
use super::work::CancelOnDrop;
use super::{diagrams, to_proto};

const GENERATE: CodeActionKind = CodeActionKind::new("source.generateSamples");
/// The fixes of one request are tried within this time. Only a wide range in a large grammar comes near it.
const TRIAL_TIME: Duration = Duration::from_secs(5);
const GENERATION_TIME: Duration = Duration::from_secs(5);

/// The text for which an action was offered.
#[derive(Serialize, Deserialize)]
pub struct Offer {
    uri: Url,
    version: i32,
}

pub fn capability(client: &ClientProfile) -> CodeActionProviderCapability {
    if !client.takes_action_literals {
        return true.into();
    }
    let code_action_kinds = Some(vec![CodeActionKind::QUICKFIX, GENERATE]);
    CodeActionOptions { code_action_kinds, resolve_provider: Some(true), ..CodeActionOptions::default() }.into()
}

pub async fn list(session: &Arc<Session>, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
    let uri = params.text_document.uri;
    let range = params.range;
    let context = params.context;
    if session.diagrams.is_open(&uri) {
        if !is_wanted(&context, &CodeActionKind::QUICKFIX) {
            return Ok(None);
        }
        let (version, actions) = diagrams::quick_fixes(session, &uri, range).await?;
        return Ok(Some(
            actions.into_iter().map(|action| wrap(session, Offer { uri: uri.clone(), version }, action)).collect(),
        ));
    }
    if !session.documents().get(&uri).is_ok_and(|open| !open.revision.is_built_in) {
        return Ok(None);
    }
    let request = CancelOnDrop::default();
    let shared = session.clone();
    let budget = request.0.clone();
    let actions = session.query(&uri, move |revision, _| {
        let mut actions = Vec::new();
        if is_wanted(&context, &CodeActionKind::QUICKFIX) {
            actions = quick_fixes(&shared, revision, range, &budget.with_time_limit(TRIAL_TIME));
        }
        if is_wanted(&context, &GENERATE) {
            // Editors ask at every move of the cursor, and nobody should wait for samples to see a quick fix.
            let is_asked_for = context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC) && actions.is_empty();
            actions.extend(generation(&shared, revision, is_asked_for, &budget));
        }
        let offer = || Offer { uri: revision.uri.clone(), version: revision.version };
        Ok(Some(actions.into_iter().map(|action| wrap(&shared, offer(), action)).collect()))
    });
    actions.await
}

fn wrap(session: &Session, offer: Offer, action: CodeAction) -> CodeActionOrCommand {
    if !session.profile().needs_action_commands() {
        return action.into();
    }
    Command::new(action.title, APPLY.into(), Some(vec![json!(offer), json!(action.edit)])).into()
}

/// Has the client apply the edit of an action that was offered as a command.
pub fn apply(session: &Session, (offer, edit): (Offer, WorkspaceEdit)) -> Result<()> {
    let grammar = || session.documents().get(&offer.uri).map(|open| open.revision.version);
    if session.diagrams.text(&offer.uri).map_or_else(grammar, |(version, _)| Ok(version))? != offer.version {
        return Err(to_proto::stop(Stop::Cancelled));
    }
    let client = session.client.clone();
    tokio::spawn(async move { client.apply_edit(edit).await });
    Ok(())
}

/// Generates the samples, now that the user has chosen that action.
pub async fn resolve(session: &Session, action: CodeAction) -> Result<CodeAction> {
    let Some(data) = action.data.clone() else { return Ok(action) };
    let offer: Offer = serde_json::from_value(data).map_err(|error| Error::invalid_params(error.to_string()))?;
    let request = CancelOnDrop::default();
    let budget = request.0.clone();
    let version = offer.version;
    let resolved = session.query(&offer.uri, move |revision, _| {
        if revision.version != version {
            return Err(to_proto::stop(Stop::Cancelled));
        }
        Ok(CodeAction { edit: Some(samples(revision, &budget).unwrap_or_default()), ..action })
    });
    let action = resolved.await?;
    // The edit would land in the wrong place.
    if session.documents().get(&offer.uri)?.revision.version != version {
        return Err(to_proto::stop(Stop::Cancelled));
    }
    Ok(action)
}

fn is_wanted(context: &CodeActionContext, kind: &CodeActionKind) -> bool {
    let includes = |wanted: &CodeActionKind| {
        let rest = kind.as_str().strip_prefix(wanted.as_str());
        wanted.as_str().is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    context.only.as_ref().is_none_or(|only| only.iter().any(includes))
}

fn quick_fixes(session: &Session, revision: &Revision, range: Range, budget: &Budget) -> Vec<CodeAction> {
    let Ok(analysis) = revision.snapshot.analysis() else { return Vec::new() };
    let text = revision.snapshot.text();
    let mut actions: Vec<CodeAction> = Vec::new();
    let of_samples: Vec<Diagnostic> = fixable_results(session, revision);
    let of_analysis = analysis.own_diagnostics().map(|(index, diagnostic)| (Some(index), diagnostic));
    for (index, diagnostic) in of_analysis.chain(of_samples.iter().map(|diagnostic| (None, diagnostic))) {
        let mut places = places(text, diagnostic).map(|span| revision.text.range(span));
        if !places.any(|place| range.start <= place.end && place.start <= range.end) {
            continue;
        }
        let fault = Fault { text, analysis, diagnostic };
        let says_unused = matches!(diagnostic.code, Code::UnusedName | Code::UnreachableSymbol);
        let is_needed = says_unused && is_used_elsewhere(session, revision, diagnostic.span.start, budget);
        let mut fixes = if is_needed { Vec::new() } else { ide::fixes(&fault, budget) };
        if let Some(document) = session.documents().unchanged(&revision.uri, &revision.snapshot) {
            fixes.extend(ide::conflict_fixes(&fault, index.and_then(|index| document.examples.get(&index))));
        }
        let is_conflict: bool = diagnostic.conflict.is_some();
        for fix in fixes {
            let edit = Some(workspace_edit(revision, fix.edits));
            // Conflicts at one place each have an example, and one offer to keep it is enough.
            if actions.iter().all(|known| known.edit != edit && !(is_conflict && known.title == fix.title)) {
                let diagnostics = Some(vec![to_proto::diagnostic(revision, diagnostic, &session.profile())]);
                let kind = Some(CodeActionKind::QUICKFIX);
                actions.push(CodeAction { title: fix.title, kind, diagnostics, edit, ..CodeAction::default() });
            }
        }
    }
    actions.extend(imported_fixes(session, revision, range, budget));
    actions
}

/// Gives the fixes for the faults that importers find in the document. Those for a conflict edit the importer.
fn imported_fixes(session: &Session, revision: &Revision, range: Range, budget: &Budget) -> Vec<CodeAction> {
    let mut actions: Vec<CodeAction> = Vec::new();
    let mut locator = Locator::new(revision);
    for imported in ide::imported_faults(&revision.snapshot) {
        let place: Range = revision.text.range(imported.span);
        if place.end < range.start || range.end < place.start {
            continue;
        }
        let fault = Fault {
            text: imported.importer.snapshot.text(),
            analysis: imported.analysis,
            diagnostic: imported.diagnostic,
        };
        let mut fixes = ide::fixes(&fault, budget);
        if let Some(document) = session.documents().unchanged(&revision.uri, &revision.snapshot) {
            fixes.extend(ide::conflict_fixes(&fault, document.example_of(&imported)));
        }
        for fix in fixes {
            let mut changes: HashMap<Url, Vec<TextEdit>> = HashMap::new();
            for (span, text) in fix.edits {
                let Some(location) = locator.locate(imported.analysis.sources(), span) else { continue };
                changes.entry(location.uri).or_default().push(TextEdit::new(location.range, text));
            }
            let is_here: bool = changes.contains_key(&revision.uri);
            let title: String =
                if is_here { fix.title } else { format!("{} (in {})", fix.title, to_proto::importer_name(&imported)) };
            if actions.iter().all(|known| known.title != title) {
                let diagnostics =
                    Some(vec![to_proto::imported_diagnostic(revision, &imported, None, &session.profile())]);
                let edit = Some(WorkspaceEdit::new(changes));
                actions.push(CodeAction {
                    title,
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics,
                    edit,
                    ..CodeAction::default()
                });
            }
        }
    }
    actions
}

/// Gives what running the samples has found in the open file, and knows a remedy for.
fn fixable_results(session: &Session, revision: &Revision) -> Vec<Diagnostic> {
    let mut documents = session.documents();
    let Some(document) = documents.unchanged(&revision.uri, &revision.snapshot) else { return Vec::new() };
    let is_own = |diagnostic: &Diagnostic| diagnostic.span.end <= revision.snapshot.text().len();
    document.results.diagnostics().filter(|it| !it.remedies.is_empty() && is_own(it)).cloned().collect()
}

/// What a file makes no use of may be there for its importers.
fn is_used_elsewhere(session: &Session, revision: &Revision, offset: usize, budget: &Budget) -> bool {
    let search = Search::new(session, budget).run(&revision.snapshot, offset, None, |sources| {
        Ok(ide::authoring::references(sources, offset).iter().any(|(grammar, _)| *grammar > 0))
    });
    search.unwrap_or(true)
}

/// The diagnostic's own place, and those where the same name is at fault again.
fn places<'a>(text: &'a str, diagnostic: &'a Diagnostic) -> impl Iterator<Item = Span> + 'a {
    let labels = diagnostic.labels.iter().map(|label| label.span);
    let is_about_a_name = matches!(diagnostic.code, Code::UndefinedName | Code::UnknownAttribute);
    let repeats =
        labels.filter(move |span| is_about_a_name && text.get(span.range()) == Some(&text[diagnostic.span.range()]));
    repeats.chain([diagnostic.span])
}

/// A client that cannot ask for the edit later gets it at once, but only if the user asked for actions.
fn generation(session: &Session, revision: &Revision, is_asked_for: bool, budget: &Budget) -> Option<CodeAction> {
    revision.snapshot.analysis().ok()?.grammar()?;
    let title = "Generate samples that use every rule".to_owned();
    let action = CodeAction { title, kind: Some(GENERATE), ..CodeAction::default() };
    if session.profile().resolves_edits {
        let offer = Offer { uri: revision.uri.clone(), version: revision.version };
        return Some(CodeAction { data: serde_json::to_value(offer).ok(), ..action });
    }
    Some(CodeAction { edit: Some(is_asked_for.then(|| samples(revision, budget))??), ..action })
}

fn samples(revision: &Revision, budget: &Budget) -> Option<WorkspaceEdit> {
    let grammar = revision.snapshot.analysis().ok()?.grammar()?;
    let edit = ide::generate_samples(revision.snapshot.text(), grammar, &budget.with_time_limit(GENERATION_TIME))?;
    Some(workspace_edit(revision, vec![edit]))
}

fn workspace_edit(revision: &Revision, edits: Vec<(Span, String)>) -> WorkspaceEdit {
    let edits = edits.into_iter().map(|(span, text)| TextEdit::new(revision.text.range(span), text));
    WorkspaceEdit::new([(revision.uri.clone(), edits.collect())].into())
}
