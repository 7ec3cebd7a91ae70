//! What the language server's commands return.

use serde::Serialize;

/// A part of the grammar, as the editor counts lines and columns.
#[derive(Clone, Copy, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

#[derive(Clone, Copy, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

/// A place in another file than the one that was asked about.
#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Location {
    pub uri: String,
    pub range: Range,
}

/// What a command shows to the user.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Report {
    /// False if a sample failed, or the command was refused.
    pub ok: bool,
    /// The outcome in one line.
    pub summary: String,
    /// The whole outcome, as plain text for a fixed-width font.
    pub text: String,
}

/// The result of `vgram.listSamples`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Listing {
    /// The class is null if the grammar has errors.
    pub class: Option<&'static str>,
    pub notice: Option<String>,
    pub samples: Vec<Sample>,
    /// For each sample, a word that changes whenever the grammar, an import or one of its pictures does.
    pub stamps: Vec<String>,
}

/// The result of `vgram.testSamples`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Outcome {
    #[serde(flatten)]
    pub report: Report,
    pub samples: Vec<Sample>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub rules: Option<Vec<RuleCoverage>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Sample {
    pub name: String,
    pub range: Range,
    #[cfg_attr(test, ts(type = r#""not_run" | "passed" | "failed" | "unreadable" | "undecided""#))]
    pub status: &'static str,
    pub summary: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub errors: Option<Vec<SampleError>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SampleError {
    pub range: Range,
    pub message: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct RuleCoverage {
    pub range: Range,
    /// The number of pictures that have the rule in a tree.
    pub pictures: usize,
}
