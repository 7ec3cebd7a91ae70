//! What `tables` prints, for each kind of table.

use serde::Serialize;

use super::Entries;

/// The `states` are a list of [`LrState`].
#[derive(Serialize)]
pub struct LrTable<States> {
    pub state_count: usize,
    pub conflict_cells: usize,
    pub position_conflict_states: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub states: Option<States>,
}

#[derive(Serialize)]
pub struct LrState<'a> {
    pub items: Vec<String>,
    pub position: Vec<String>,
    pub actions: Vec<LrAction<'a>>,
    pub gotos: Vec<Goto<'a>>,
}

#[derive(Serialize)]
pub struct LrAction<'a> {
    pub relation: Option<String>,
    pub terminal: Option<&'a str>,
    #[serde(flatten)]
    pub effect: Effect,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Effect {
    Shift(usize),
    Reduce(usize),
    Accept(bool),
}

#[derive(Serialize)]
pub struct Goto<'a> {
    pub symbol: &'a str,
    pub state: usize,
}

#[derive(Serialize)]
pub struct JointGraphs {
    /// For each symbol, the pairs of a forward and a reverse state.
    pub symbols: Entries<Vec<[u32; 2]>>,
}

#[derive(Serialize)]
pub struct PredictionTable<'a> {
    pub entries: Vec<Prediction<'a>>,
}

#[derive(Serialize)]
pub struct Prediction<'a> {
    pub symbol: &'a str,
    pub attribute: Option<&'a str>,
    pub variants: Vec<OrderingVariant>,
}

#[derive(Serialize)]
pub struct OrderingVariant {
    pub rule: usize,
    pub order: Vec<usize>,
}

#[derive(Serialize)]
pub struct HeadTables<'a> {
    pub rules: Vec<HeadRule<'a>>,
    pub head_corners: Entries<Vec<&'a str>>,
    pub left_head_corners: Entries<Vec<&'a str>>,
    pub right_head_corners: Entries<Vec<&'a str>>,
    pub tau_head: Vec<TransformedRule>,
    pub tau_two: Vec<TransformedRule>,
}

#[derive(Serialize)]
pub struct HeadRule<'a> {
    pub rule: usize,
    pub symbol: &'a str,
    pub head: usize,
    pub tree: String,
}

#[derive(Serialize)]
pub struct TransformedRule {
    pub symbol: String,
    pub elements: Vec<String>,
    pub head: usize,
}
