//! Parsers for visual languages: a grammar and a picture in, ranked trees out.
//!
//! All engines share one relation evaluator, one way to apply a rule and one packed forest, so they all
//! return the same trees. This crate reads no file and knows no grammar text.

mod attributes;
mod cover;
mod cycles;
mod engines;
mod eval;
mod forest;
mod incremental;
mod meter;
mod options;
mod outcome;
mod outlook;
mod parser;
mod plan;
mod rejection;
mod relations;
mod scene;
mod session;
mod trace;
mod tree;

pub use attributes::{Attribute, AttributeValue, Attributes};
pub use incremental::{AddError, Attachment, IncrementalChart, Recognised};
pub use options::Options;
pub use outcome::{Accepted, FailedClause, Outcome, ParseError, Rejection, RelationCycle, Work};
pub use parser::Parser;
pub use trace::Step;
pub use tree::{Tree, TreeNode};
