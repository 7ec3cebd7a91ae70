//! Turns a grammar's syntax tree into a resolved grammar, diagnostics and parsing tables.
//!
//! This crate opens no file, starts no thread and sees no picture. Items hidden from these docs are shared with the
//! other vgram crates only, and may change in any release. To parse pictures, use `vgram-parsers`, which includes this
//! crate.
//!
//! ```
//! use vgram_analysis::{Code, analyse};
//!
//! let text = r#"Sum -> Sum "+" Sum | "1";"#;
//! let analysis = analyse(text);
//! assert!(analysis.diagnostics().iter().any(|diagnostic| diagnostic.code == Code::LrConflict));
//!
//! // A conflict is only a warning, so the grammar can still run.
//! let grammar = analysis.grammar().expect("it has no errors");
//! assert_eq!(grammar.engines()[0].name(), "lr");
//! ```

#![warn(missing_docs)]

mod analysis;
mod applicability;
mod attributes;
mod budget;
mod checks;
mod class;
mod compiled;
mod conflicts;
#[doc(hidden)]
pub mod core;
#[doc(hidden)]
pub mod counterexamples;
mod diagnostic;
#[doc(hidden)]
pub mod grammar;
mod graph;
#[doc(hidden)]
pub mod heads;
mod imports;
#[doc(hidden)]
pub mod ir;
#[doc(hidden)]
pub mod joint;
mod levels;
mod lower;
#[doc(hidden)]
pub mod lr;
mod modules;
#[doc(hidden)]
pub mod names;
mod origins;
mod percolation;
#[doc(hidden)]
pub mod prediction;
mod remedy;
mod resolve;
mod severity;
#[doc(hidden)]
pub mod sources;
#[doc(hidden)]
pub mod spelling;
mod stages;
#[doc(hidden)]
pub mod standard;
#[doc(hidden)]
pub mod tokens;
#[doc(hidden)]
pub mod types;
mod workers;

pub use analysis::{Analysis, analyse, analyse_within};
#[doc(hidden)]
pub use analysis::{analyse_for_errors, analyse_sources, analyse_unbounded};
pub use applicability::Obstacle;
pub use budget::{Budget, Stop};
pub use class::{Class, Engine};
pub use compiled::Grammar;
pub use diagnostic::{Code, Diagnostic, Label};
#[doc(hidden)]
pub use levels::Wanted;
#[doc(hidden)]
pub use remedy::Remedy;
pub use severity::Severity;
pub use vgram_syntax::Span;
#[doc(hidden)]
pub use workers::{Sequential, Workers};
