//! The answers to `vgram/sample`, `vgram/preview`, `vgram/rules`, `vgram/table` and `vgram/conflict`.
//!
//! Trees go as flat arrays, and whatever can be long goes a page at a time. An object is its index in the picture.

use serde::{Deserialize, Serialize};

use super::editor::{Location, Range};

/// What every answer has.
#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Answer {
    /// The version of the grammar's text. It is missing if the request failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub version: Option<i32>,
    /// Why the rest of the answer is missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub problem: Option<String>,
    /// Rule n is at index n - 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub rules: Option<Vec<Rule>>,
    /// The URIs of the other files of the grammar, apart from those that are built in.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub imports: Option<Vec<String>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Rule {
    pub text: String,
    /// For an imported rule, this is the `import` that leads to it.
    pub range: Range,
    /// Where an imported or built-in rule is written.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub location: Option<Location>,
}

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SampleAnswer {
    #[serde(flatten)]
    pub common: Answer,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub engines: Option<Vec<EngineChoice>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub files: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub path: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub pages: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub page: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub objects: Option<Objects>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub verdict: Option<Verdict>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub trees: Option<TreeCount>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub tree: Option<FlatTree>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub attributes: Option<Vec<Attribute>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub faulty: Option<Vec<usize>>,
    /// The drawing is null if the picture is too large to draw.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub svg: Option<Option<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub trace: Option<TracePage>,
    /// Where each object stands: in the picture's file, or in the grammar for an inline sample.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub places: Option<Vec<Option<Range>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub repairs: Option<Vec<Repair>>,
    /// Only a preview has its grammar and its start symbol, and the others that could be chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub grammar: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub grammars: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub start: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub starts: Option<Vec<String>>,
    /// The sample that is shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub sample: Option<SampleName>,
    /// The layers that have read the picture, in their order.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub layers: Option<Vec<LayerTab>>,
    /// The number of the layer whose picture is shown. With none, it is the one that the grammar itself reads.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub layer: Option<usize>,
    /// The attributes that the symbol of the described node can have, and that are unset there.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub unset: Option<Vec<String>>,
    /// What has been followed from another layer, or what the declaration at the cursor matches.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub marked: Option<Marks>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub inspection: Option<Inspection>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SampleName {
    pub name: String,
    pub index: usize,
    /// How many samples the grammar has.
    pub count: usize,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct LayerTab {
    pub number: usize,
    pub name: String,
}

/// Some objects and edges of the picture that is shown.
#[derive(Clone, Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Marks {
    pub objects: Vec<usize>,
    pub edges: Vec<usize>,
}

/// The value of an expression, or of the declaration at the cursor, with its causes.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Inspection {
    /// What has the value, unless it is the expression that was asked about.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub subject: Option<String>,
    pub value: String,
    pub steps: Vec<WhyStep>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct WhyStep {
    pub depth: usize,
    pub text: String,
    pub value: Option<String>,
    pub context: Option<String>,
    pub objects: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub range: Option<Range>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub location: Option<Location>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Repair {
    pub message: String,
    /// The edits are to the text that has the `places`, if the repair can be written there.
    pub edits: Option<Vec<TextEdit>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TextEdit {
    pub range: Range,
    pub text: String,
}

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct RulesAnswer {
    #[serde(flatten)]
    pub common: Answer,
    pub symbols: Vec<String>,
    pub symbol: Option<String>,
    pub doc: Option<String>,
    pub svg: Option<String>,
    /// The numbers of the rules in the drawing, and of the one at the cursor.
    pub drawn: Vec<usize>,
    pub current: Option<usize>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct EngineChoice {
    pub name: &'static str,
    /// Whether the engine can begin at a chosen object.
    pub starts: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Objects {
    pub ids: Vec<String>,
    pub texts: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Verdict {
    pub passed: bool,
    pub summary: String,
    pub engine: &'static str,
    pub findings: Vec<Finding>,
}

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Finding {
    pub text: String,
    /// Its place in the picture's text. `range` is that of what declares it in the grammar.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub place: Option<Range>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub range: Option<Range>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub location: Option<Location>,
    /// Only a finding that the grammar declares has this, and what it is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub severity: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub marks: Option<Marks>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub why: Option<Vec<WhyStep>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TreeCount {
    pub count: String,
    /// How many of the trees can be shown.
    pub reachable: usize,
    pub shown: usize,
}

/// The nodes of a tree in pre-order. A node has a rule, and a leaf an object.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct FlatTree {
    pub cost: String,
    pub symbols: Vec<String>,
    pub depths: Vec<usize>,
    pub rules: Vec<Option<usize>>,
    pub objects: Vec<Option<usize>>,
}

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Attribute {
    pub depth: usize,
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub value: Option<String>,
    /// A string's own text, where `value` quotes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub object: Option<usize>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TracePage {
    pub count: usize,
    pub first: usize,
    pub steps: Vec<Step>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Step {
    pub operation: &'static str,
    pub item: String,
    /// Each run of objects, as its first and its last.
    pub cover: Vec<(usize, usize)>,
    pub from: Vec<usize>,
    pub rule: Option<usize>,
}

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct TableAnswer {
    #[serde(flatten)]
    pub common: Answer,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub kinds: Option<Vec<&'static str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub kind: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub conflict_count: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub heading: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub grid: Option<GridPage>,
    /// The states that have a conflict. It is null on every page but the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub contested: Option<Option<Vec<usize>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub detail: Option<StateDetail>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub graph: Option<Option<Graph>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct GridPage {
    pub columns: Vec<String>,
    pub count: usize,
    pub page_size: usize,
    pub first: usize,
    pub rows: Vec<Row>,
}

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Row {
    /// The cells that are filled, each with its column.
    pub cells: Vec<(usize, String)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub conflicts: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub rule: Option<usize>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct StateDetail {
    pub state: usize,
    pub items: Vec<Item>,
    pub item_count: usize,
    pub moves: Vec<Move>,
    pub conflicts: Vec<ConflictChoice>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Item {
    pub text: String,
    pub rule: Option<usize>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Move {
    pub symbol: String,
    pub state: usize,
}

/// A lens can be older than the text, so the message decides. The index only picks among equal messages.
#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ConflictChoice {
    pub index: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub message: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Graph {
    pub dot: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub note: Option<Option<String>>,
}

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ConflictAnswer {
    #[serde(flatten)]
    pub common: Answer,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub messages: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub index: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub range: Option<Range>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub location: Option<Location>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub notes: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub derivations: Option<Vec<Derivation>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Derivation {
    pub title: String,
    /// The competing rule, or null for accepting.
    pub rule: Option<usize>,
    /// How many leaves stand before the conflict.
    pub dot: usize,
    pub nodes: Vec<DerivationNode>,
    pub svg: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct DerivationNode {
    pub symbol: String,
    pub depth: usize,
    pub rule: Option<usize>,
    pub link: Option<String>,
    pub filler: bool,
}

impl AsMut<Answer> for SampleAnswer {
    fn as_mut(&mut self) -> &mut Answer {
        &mut self.common
    }
}

impl AsMut<Answer> for RulesAnswer {
    fn as_mut(&mut self) -> &mut Answer {
        &mut self.common
    }
}

impl AsMut<Answer> for TableAnswer {
    fn as_mut(&mut self) -> &mut Answer {
        &mut self.common
    }
}

impl AsMut<Answer> for ConflictAnswer {
    fn as_mut(&mut self) -> &mut Answer {
        &mut self.common
    }
}
