//! The `vgram` section of the client's configuration. A client may send it, answer when asked for it, or pass it as
//! initialization options.

use std::sync::Arc;
use std::time::Duration;

use globset::GlobBuilder;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{ConfigurationItem, MessageType, Registration};
use vgram_workbench::Engine;
use vgram_workbench::editor::Preferences;

use super::diagram_state::Mapping;
use super::sample_runs;
use super::session::Session;

const SECTION: &str = "vgram";

/// Takes the initialization options, which hold wherever the configuration is silent.
pub fn initialize(session: &Session, options: Option<&Value>) {
    let options = options.map_or(&Value::Null, |options| options.get(SECTION).unwrap_or(options));
    let preferences = read(session, Preferences::default(), options);
    session.set_preferences(*session.initial_preferences.get_or_init(|| preferences));
    session.diagrams.state().mappings =
        session.initial_mappings.get_or_init(|| mappings(session, options).unwrap_or_default()).clone();
}

/// Asks the client for its configuration, and to be told of changes.
pub fn subscribe(session: &Arc<Session>) {
    if session.profile().registers_configuration {
        let client = session.client.clone();
        let method = "workspace/didChangeConfiguration".to_owned();
        let options = Some(json!({"section": SECTION}));
        let registration = Registration { id: method.clone(), method, register_options: options };
        tokio::spawn(async move { client.register_capability(vec![registration]).await });
    }
    ask(session);
}

pub fn changed(session: &Arc<Session>, settings: &Value) {
    match settings.get(SECTION) {
        Some(section) => apply(session, section),
        None => ask(session),
    }
}

fn ask(session: &Arc<Session>) {
    if session.profile().gives_configuration {
        let session = session.clone();
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) };
            // A client that has the settings in another form answers null, though it may just have sent them.
            if let Ok([section @ Value::Object(_)]) = session.client.configuration(vec![item]).await.as_deref() {
                apply(&session, section);
            }
        });
    }
}

fn apply(session: &Arc<Session>, section: &Value) {
    let preferences = read(session, session.initial_preferences.get().copied().unwrap_or_default(), section);
    let mappings = mappings(session, section).or_else(|| session.initial_mappings.get().cloned());
    session.diagrams.state().mappings = mappings.unwrap_or_default();
    session.diagrams.list_soon();
    let earlier: Preferences = session.set_preferences(preferences);
    if earlier != preferences {
        session.refresh_hints();
    }
    if (Preferences { live_values: preferences.live_values, ..earlier }) != preferences {
        session.documents().iter_mut().for_each(|document| sample_runs::start_afresh(session, document));
    }
}

/// A wrong value is reported and passed over; the other settings still hold.
fn read(session: &Session, base: Preferences, section: &Value) -> Preferences {
    let engines: Vec<&str> = Engine::ALL.iter().map(|engine| engine.name()).collect();
    let engines = format!("auto or one of {}", engines.join(", "));
    let engine = |value: &Value| match value.as_str()? {
        "auto" => Some(None),
        name => Engine::from_name(name).map(Some),
    };
    let seconds = |value: &Value| {
        let seconds = value.as_f64().filter(|&seconds| seconds > 0.0)?;
        Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    };
    let section = Section { session, values: section };
    Preferences {
        engine: section.get("engine", &engines, engine).unwrap_or(base.engine),
        run_on_save: section.get("runOnSave", "true or false", Value::as_bool).unwrap_or(base.run_on_save),
        live_values: section.get("liveValues", "true or false", Value::as_bool).unwrap_or(base.live_values),
        time_limit: section.get("timeLimit", "a number of seconds above 0", seconds).unwrap_or(base.time_limit),
    }
}

/// Reads `vgram.lint`, in which each glob has a grammar or a list of them.
fn mappings(session: &Session, section: &Value) -> Option<Vec<Mapping>> {
    let entry = |(pattern, grammars): (&String, &Value)| -> Option<Vec<Mapping>> {
        let glob = match GlobBuilder::new(pattern.trim_start_matches("./")).literal_separator(true).build() {
            Ok(glob) => glob.compile_matcher(),
            Err(error) => {
                session.show(
                    MessageType::WARNING,
                    format!("in the setting {SECTION}.lint, {pattern:?} is ignored: {}", error.kind()),
                );
                return Some(Vec::new());
            }
        };
        let grammars = grammars.as_array().map_or(std::slice::from_ref(grammars), Vec::as_slice);
        grammars
            .iter()
            .map(|grammar| Some(Mapping { glob: glob.clone(), grammar: grammar.as_str()?.to_owned() }))
            .collect()
    };
    let expected = r#"a map from globs to grammars, such as {"docs/**/*.md": "std:flowchart"}"#;
    Section { session, values: section }.get("lint", expected, |value| match value {
        // Lua and Lisp cannot tell an empty map from an empty list.
        Value::Array(items) if items.is_empty() => Some(Vec::new()),
        _ => Some(value.as_object()?.iter().map(entry).collect::<Option<Vec<_>>>()?.concat()),
    })
}

struct Section<'a> {
    session: &'a Session,
    values: &'a Value,
}

impl Section<'_> {
    fn get<T>(&self, name: &str, expected: &str, parse: impl Fn(&Value) -> Option<T>) -> Option<T> {
        let value = self.values.get(name).filter(|value| !value.is_null())?;
        parse(value).or_else(|| {
            let message = format!("the setting {SECTION}.{name} is ignored: it must be {expected}, not {value}");
            self.session.show(MessageType::WARNING, message);
            None
        })
    }
}
