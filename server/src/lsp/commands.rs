//! The commands behind the lenses. They are plain `workspace/executeCommand`, so that any editor can use them.

use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, Url};
use vgram_workbench::editor::views::SampleFocus;
use vgram_workbench::editor::{self as ide, Action, Selection};
use vgram_workbench::output::schema::editor::Report;
use vgram_workbench::output::schema::views::ConflictChoice;

use super::command_names::{
    ALL, APPLY, LIST_SAMPLES, RUN_SAMPLE, RUN_SAMPLES, SHOW_CONFLICT, SHOW_TABLES, TEST_SAMPLES,
};
use super::focus::FocusedSource;
use super::session::Session;
use super::test_explorer::{self, TestOptions};
use super::work::CancelOnDrop;
use super::{code_actions, live_values, sample_runs, to_proto, views};

/// Editors show a message in a pop-up or an echo area, where a large table would be of no use.
const MAX_MESSAGE_LINES: usize = 200;

#[derive(Deserialize)]
struct SampleArguments(Url, String, #[serde(default)] usize);

#[derive(Deserialize)]
struct TestArguments(Url, #[serde(default)] TestOptions);

pub async fn execute(session: &Arc<Session>, params: ExecuteCommandParams) -> Result<Value> {
    let token = params.work_done_progress_params.work_done_token.clone();
    if params.command == APPLY {
        return code_actions::apply(session, arguments(&params, "what a code action gave")?).map(|()| Value::Null);
    }
    if params.command == LIST_SAMPLES {
        let (uri,): (Url,) = arguments(&params, "a grammar's URI")?;
        return test_explorer::list(session, &uri).await.map(|listing| json!(listing));
    }
    if params.command == TEST_SAMPLES {
        let TestArguments(uri, options) = arguments(&params, "a grammar's URI and perhaps options")?;
        return test_explorer::test(session, &uri, options, token).await.map(|outcome| json!(outcome));
    }
    let report = match decode(&params)? {
        (uri, Action::Run(selection)) => {
            if let Selection::One { name, index } = &selection {
                let picked = SampleFocus { name: name.clone(), index: *index, file: None, page: None };
                let revision = session.documents().get(&uri)?.revision.clone();
                live_values::show(session, &revision, FocusedSource::Sample(picked), true);
            }
            sample_runs::run(session, &uri, selection, token).await?
        }
        (uri, Action::ShowConflict(choice)) => views::conflict_facts(session, &uri, &choice).await?.1.report(),
        (uri, Action::ShowTables) => {
            let request = CancelOnDrop::default();
            let budget = request.0.clone();
            let tables =
                session.query(&uri, move |open, _| ide::tables(&open.snapshot, &budget).map_err(to_proto::stop));
            tables.await?
        }
    };
    if !session.profile().shows_results {
        session.show(if report.ok { MessageType::INFO } else { MessageType::ERROR }, message(&report));
    }
    Ok(json!(report))
}

fn decode(params: &ExecuteCommandParams) -> Result<(Url, Action)> {
    let grammar = || arguments(params, "a grammar's URI").map(|(uri,): (Url,)| uri);
    match params.command.as_str() {
        RUN_SAMPLE => {
            let SampleArguments(uri, name, index) = arguments(params, "a grammar's URI and a sample's name")?;
            Ok((uri, Action::Run(Selection::One { name, index })))
        }
        RUN_SAMPLES => Ok((grammar()?, Action::Run(Selection::All))),
        SHOW_TABLES => Ok((grammar()?, Action::ShowTables)),
        SHOW_CONFLICT => {
            let (uri, message, index) = arguments(params, "a grammar's URI, a conflict's message and its index")?;
            Ok((uri, Action::ShowConflict(ConflictChoice { message, index })))
        }
        other => Err(Error::invalid_params(format!("there is no command {other:?}; there are {}", ALL.join(", ")))),
    }
}

fn arguments<T: DeserializeOwned>(params: &ExecuteCommandParams, expected: &str) -> Result<T> {
    serde_json::from_value(json!(params.arguments))
        .map_err(|error| Error::invalid_params(format!("{} takes {expected}: {error}", params.command)))
}

fn message(report: &Report) -> String {
    let mut lines = report.text.lines();
    let shown = lines.by_ref().take(MAX_MESSAGE_LINES).collect::<Vec<_>>().join("\n");
    match lines.count() {
        0 => shown,
        left => format!("{shown}\n… and {left} more lines, which the vgram command line prints"),
    }
}
