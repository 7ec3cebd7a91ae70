//! Parameters that tower-lsp cannot read. It would refuse a whole `initialize` over one capability, and drop a
//! notification without a word.

use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Request;
use tower_lsp::lsp_types::notification::{self as note, Notification};
use tower_lsp::lsp_types::{ClientCapabilities, TraceValue};

/// Why one of the notifications that we handle is unreadable, if it is.
pub fn fault(notification: &Request) -> Option<String> {
    fn of<N: Notification>(call: &Request) -> Option<serde_json::Error> {
        (call.method() == N::METHOD).then(|| misfit::<N::Params>(call.params().unwrap_or(&Value::Null)))?
    }

    let readers = [
        of::<note::Cancel>,
        of::<note::DidChangeConfiguration>,
        of::<note::DidChangeTextDocument>,
        of::<note::DidChangeWatchedFiles>,
        of::<note::DidChangeWorkspaceFolders>,
        of::<note::DidCloseTextDocument>,
        of::<note::DidOpenTextDocument>,
        of::<note::DidSaveTextDocument>,
        of::<note::WorkDoneProgressCancel>,
    ];
    let error = readers.iter().find_map(|read| read(notification))?;
    Some(format!("{} was ignored, because its parameters are unreadable: {error}", notification.method()))
}

/// The protocol has a server ignore a value of an enumeration that it does not know. Here the capability that holds
/// one counts as absent.
pub fn drop_unknown_values(initialize: &mut Value) {
    let Some(params) = initialize.as_object_mut() else { return };
    params.retain(|name, value| name != "trace" || misfit::<TraceValue>(value).is_none());
    let Some(Value::Object(areas)) = params.get_mut("capabilities") else { return };
    areas.retain(|area, features| {
        let fits = |features: &Value| misfit::<ClientCapabilities>(&json!({area: features})).is_none();
        if let Value::Object(features) = features {
            features.retain(|name, feature| fits(&json!({name: feature})));
        }
        fits(features)
    });
}

fn misfit<T: DeserializeOwned>(value: &Value) -> Option<serde_json::Error> {
    T::deserialize(value).err()
}
