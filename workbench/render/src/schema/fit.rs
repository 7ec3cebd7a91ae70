//! The result of `vgram fit`.

use serde::Serialize;
use serde_json::Value;

use super::grammar::Place;

#[derive(Serialize)]
pub struct FitLine<'a> {
    pub file: &'a str,
    /// How many numbers could be changed.
    pub tuned: usize,
    pub numbers: Vec<ChangedNumber>,
    pub written: bool,
    pub fitted: PartScores<'a>,
    pub held_out: PartScores<'a>,
}

#[derive(Serialize)]
pub struct ChangedNumber {
    #[serde(flatten)]
    pub place: Place,
    pub before: f64,
    pub after: f64,
}

#[derive(Serialize)]
pub struct PartScores<'a> {
    pub pictures: usize,
    pub before: Score,
    pub after: Score,
    pub misses: Vec<Miss<'a>>,
}

#[derive(Serialize)]
pub struct Score {
    pub right: usize,
    pub rejected: usize,
}

/// A picture that the new numbers do not get right.
#[derive(Serialize)]
pub struct Miss<'a> {
    pub picture: &'a str,
    pub expected: &'a Value,
    /// A picture with no tree has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub found: Option<&'a Value>,
    /// The place of the best right tree, if one was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rank: Option<usize>,
}
