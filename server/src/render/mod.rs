//! Results as text and as JSON. The command line and the language server show the same words.

pub mod diagnostics;
pub mod drawing;
pub mod json;
pub mod outcome;
pub mod outcome_json;
pub mod picture;
pub mod tables;
pub mod text;
pub mod trace;
