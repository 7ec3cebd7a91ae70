//! What `parse --profile` adds to a picture's line.

use serde::Serialize;

use super::grammar::Place;

#[derive(Serialize)]
pub struct Profiled<'a> {
    pub profile: Profile<'a>,
}

#[derive(Serialize)]
pub struct Profile<'a> {
    pub costs: Vec<Cost<'a>>,
    pub attributes: Vec<Split<'a>>,
}

/// At most one of its first five fields is set. With none, it is the cost of what belongs to no part of the grammar.
#[derive(Serialize)]
pub struct Cost<'a> {
    pub rule: Option<usize>,
    pub finding: Option<&'a str>,
    #[serde(rename = "let")]
    pub function: Option<&'a str>,
    pub terminal: Option<&'a str>,
    pub relation: Option<&'a str>,
    #[serde(flatten)]
    pub place: Option<Place>,
    pub items: usize,
    pub steps: usize,
    pub groups: usize,
}

/// An attribute that keeps groups of the same objects apart.
#[derive(Serialize)]
pub struct Split<'a> {
    pub symbol: &'a str,
    pub attribute: Option<&'a str>,
    pub values: f64,
}
