//! The lines that `check`, `test`, `fmt`, `generate` and `explain` print, and the line for an input that got no answer.

use std::borrow::Cow;

use serde::Serialize;

use super::picture::PictureFinding;

/// The two ends of a span. Lines and columns count from 1, and a column counts characters.
#[derive(Clone, Serialize)]
pub struct Place {
    /// The name of an imported file. A place in the grammar's own has none.
    #[serde(rename = "file", skip_serializing_if = "Option::is_none")]
    pub imported: Option<String>,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
}

#[derive(Serialize)]
pub struct ErrorLine<'a> {
    pub file: &'a str,
    pub error: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub diagnostics: Option<Vec<Diagnostic<'a>>>,
}

#[derive(Serialize)]
pub struct CheckLine<'a> {
    pub file: &'a str,
    pub class: &'static str,
    pub engines: Vec<&'static str>,
    pub obstacles: Vec<Obstacle>,
    pub diagnostics: Vec<Diagnostic<'a>>,
}

/// Why an engine does not apply.
#[derive(Serialize)]
pub struct Obstacle {
    pub engine: &'static str,
    pub message: String,
    #[serde(flatten)]
    pub place: Place,
}

#[derive(Serialize)]
pub struct Diagnostic<'a> {
    pub code: &'static str,
    pub severity: &'static str,
    pub message: &'a str,
    #[serde(flatten)]
    pub place: Place,
    pub labels: Vec<Label<'a>>,
    pub notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub example: Option<Counterexample<'a>>,
}

#[derive(Serialize)]
pub struct Label<'a> {
    pub message: &'a str,
    #[serde(flatten)]
    pub place: Place,
}

#[derive(Serialize)]
pub struct Counterexample<'a> {
    pub ambiguous: bool,
    pub sentences: Vec<Vec<&'a str>>,
    pub cause: &'static str,
    /// There is an entry for each sentence, which is null if the sentence cannot be drawn.
    pub pictures: Vec<Option<CounterexamplePicture<'a>>>,
    pub derivations: Vec<CounterexampleDerivation<'a>>,
}

#[derive(Serialize)]
pub struct CounterexamplePicture<'a> {
    pub format: &'static str,
    pub text: &'a str,
    pub accepted: Option<bool>,
}

#[derive(Serialize)]
pub struct CounterexampleDerivation<'a> {
    pub dot: usize,
    pub nodes: Vec<CounterexampleNode<'a>>,
}

#[derive(Serialize)]
pub struct CounterexampleNode<'a> {
    pub symbol: &'a str,
    pub depth: usize,
    pub rule: Option<usize>,
    pub link: Option<String>,
}

#[derive(Serialize)]
pub struct TestLine<'a> {
    #[serde(flatten)]
    pub check: CheckLine<'a>,
    pub passed: bool,
    pub samples: Vec<TestedSample<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unused_rules: Option<Vec<usize>>,
}

#[derive(Serialize)]
pub struct TestedSample<'a> {
    pub name: &'a str,
    #[serde(flatten)]
    pub place: Place,
    pub passed: bool,
    pub status: &'static str,
    pub summary: &'a str,
    pub files: Vec<Cow<'a, str>>,
    pub pictures: Vec<TestedPicture<'a>>,
}

#[derive(Serialize)]
pub struct TestedPicture<'a> {
    pub file: Option<&'a str>,
    pub page: Option<&'a str>,
    pub status: &'static str,
    pub summary: &'a str,
    pub warnings: &'a [String],
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    pub notes: &'a [String],
    #[serde(flatten)]
    pub verdict: Option<Verdict<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub findings: &'a [PictureFinding],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub engines: Option<Vec<EngineWork>>,
}

#[derive(Serialize)]
pub struct EngineWork {
    pub engine: &'static str,
    pub items: usize,
    pub steps: usize,
    pub starts: usize,
}

#[derive(Serialize)]
pub struct FormatLine<'a> {
    pub file: &'a str,
    pub changed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<&'a str>,
}

#[derive(Serialize)]
pub struct GenerateLine<'a> {
    pub file: &'a str,
    pub samples: Vec<GeneratedSample<'a>>,
    pub uncovered: Vec<UncoveredRule<'a>>,
}

#[derive(Serialize)]
pub struct GeneratedSample<'a> {
    pub name: &'a str,
    pub format: &'static str,
    pub picture: String,
    pub rules: Vec<usize>,
    pub statement: String,
}

#[derive(Serialize)]
pub struct UncoveredRule<'a> {
    pub rule: usize,
    pub reason: &'a str,
    #[serde(flatten)]
    pub place: Place,
}

#[derive(Serialize)]
pub struct ExplainLine {
    pub code: &'static str,
    pub severity: &'static str,
    pub page: &'static str,
}

/// What an engine answered for a picture.
#[derive(Serialize)]
pub struct Verdict<'a> {
    pub engine: &'static str,
    pub accepted: bool,
    /// The count is in decimal, since it can pass any number that JSON readers keep exactly.
    pub tree_count: &'a str,
}
