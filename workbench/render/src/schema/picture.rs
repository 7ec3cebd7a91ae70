//! The lines that `picture` and `parse` print, and the pictures that are generated.
//!
//! A line is written in pieces: its [`PictureHead`], what the command has to say, and its [`PictureTail`]. Trees and
//! attributes nest as deep as pictures are large, so they too are written piece by piece, with no recursion.

use std::borrow::Cow;

use serde::Serialize;
use serde_json::{Map, Value};
use vgram_analysis::Severity;

use super::grammar::Place;

#[derive(Serialize)]
pub struct PictureHead<'a> {
    pub file: &'a str,
    pub page: Option<&'a str>,
}

#[derive(Serialize)]
pub struct PictureTail<'a> {
    pub warnings: Vec<&'a String>,
    /// What the reader assumed. This is left out if it assumed nothing.
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    pub notes: &'a [String],
}

/// Why a picture got no verdict.
#[derive(Serialize)]
pub struct NoVerdict<'a> {
    pub error: &'a str,
}

/// A picture, as a list of [`Object`] and one of [`Edge`].
#[derive(Serialize)]
pub struct Contents<Objects, Edges> {
    pub objects: Objects,
    pub edges: Edges,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub places: Option<Places>,
}

#[derive(Serialize)]
pub struct Object<'a> {
    pub id: Cow<'a, str>,
    pub kind: &'a str,
    pub text: &'a str,
    #[serde(flatten)]
    pub bounds: Option<Bounds>,
    pub props: Map<String, Value>,
    /// The terminals that it matches, if a grammar has been named.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub terminals: Option<&'a [String]>,
}

#[derive(Clone, Serialize)]
pub struct Bounds {
    pub x: f64,
    pub y: f64,
    pub w: f64,
    pub h: f64,
}

#[derive(Serialize)]
pub struct Edge<'a> {
    pub from: Cow<'a, str>,
    pub to: Cow<'a, str>,
    pub label: &'a str,
    /// These are left out where an edge is only named.
    #[serde(flatten)]
    pub details: Option<EdgeDetails<'a>>,
}

#[derive(Serialize)]
pub struct EdgeDetails<'a> {
    pub undirected: bool,
    pub props: Map<String, Value>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub points: &'a [[f64; 2]],
}

/// The line and the column of each object and of each edge. They stand apart so that the picture reads back the same.
#[derive(Serialize)]
pub struct Places {
    pub objects: Vec<Option<[usize; 2]>>,
    pub edges: Vec<Option<[usize; 2]>>,
}

/// An object of a generated picture, which leaves out all that has a default.
#[derive(Serialize)]
pub struct SketchedObject<'a> {
    pub kind: &'a str,
    pub x: f64,
    pub y: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub w: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub h: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<&'a str>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub props: &'a Map<String, Value>,
}

/// A node of a tree. Its list of `children` follows these members.
#[derive(Serialize)]
pub struct Branch<'a> {
    pub symbol: &'a str,
    pub rule: Option<usize>,
}

#[derive(Serialize)]
pub struct Leaf<'a> {
    pub symbol: &'a str,
    pub object: Cow<'a, str>,
}

/// The value of an attribute that JSON has no form for.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Reference<'a> {
    Object(Cow<'a, str>),
    /// The structure contains itself, and this is the depth at which it began.
    Cycle(usize),
}

/// What follows the `trees` of a line of `parse`, and the `attributes` if the picture is accepted.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Conclusion<'a> {
    Cost(f64),
    Reason(Box<Reason<'a>>),
}

/// This is left out if the grammar has no `error` and no `warning`.
#[derive(Serialize)]
pub struct Findings {
    pub findings: Vec<PictureFinding>,
}

#[derive(Clone, Debug, Serialize)]
pub struct PictureFinding {
    pub code: String,
    pub severity: &'static str,
    pub message: String,
    pub objects: Vec<String>,
    pub edges: Vec<FoundEdge>,
    /// The place of its first edge or object in the picture's file.
    pub line: Option<usize>,
    pub column: Option<usize>,
    /// Whether its ids are those of a picture that a layer has read, and not of the one that was parsed.
    #[serde(skip)]
    pub is_of_layer: bool,
}

impl PictureFinding {
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error.name()
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct FoundEdge {
    pub from: String,
    pub to: String,
    pub label: String,
}

#[derive(Serialize)]
pub struct LeftGroup<'a> {
    pub symbol: &'a str,
    pub objects: Vec<Cow<'a, str>>,
}

#[derive(Serialize)]
pub struct Reason<'a> {
    pub message: String,
    pub objects: Vec<Cow<'a, str>>,
    pub edges: Vec<Edge<'a>>,
    pub parsed: Vec<Cow<'a, str>>,
    /// The groups that a greedy grammar was left with.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<LeftGroup<'a>>,
    pub notes: &'a [String],
    pub clause: Option<Clause<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub why: Vec<WhyStep>,
}

/// One step of an explanation. Its causes follow it, one level deeper.
#[derive(Serialize)]
pub struct WhyStep {
    pub depth: usize,
    /// An expression as it is written, or a remark.
    pub text: String,
    /// The value in words. A remark has none.
    pub value: Option<String>,
    pub context: Option<String>,
    pub objects: Vec<String>,
    #[serde(flatten)]
    pub place: Option<Place>,
}

/// What `why` has to say of one picture, after the `value` if it is about an expression.
#[derive(Serialize)]
pub struct Explanation {
    /// Whether the rule applies, or the finding is made.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holds: Option<bool>,
    pub why: Vec<WhyStep>,
}

#[derive(Serialize)]
pub struct Clause<'a> {
    pub text: String,
    pub values: Vec<ValueRead<'a>>,
    #[serde(flatten)]
    pub place: Place,
}

#[derive(Serialize)]
pub struct ValueRead<'a> {
    pub text: String,
    pub value: &'a str,
}

/// The `trace` is a list of [`Step`].
#[derive(Serialize)]
pub struct Trace<Steps> {
    pub trace: Steps,
}

#[derive(Serialize)]
pub struct Step<'a> {
    pub step: usize,
    pub operation: &'static str,
    pub item: &'a str,
    pub cover: Vec<Cow<'a, str>>,
    pub from: &'a [usize],
    pub rule: Option<usize>,
}
