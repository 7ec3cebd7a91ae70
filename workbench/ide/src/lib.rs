//! The editor's features, a file for each, and what they share with the commands: the [`pipeline`] that parses and lints,
//! the running of [`samples`], and the search for [`counterexamples`].
//!
//! The features work on a [`Snapshot`] in byte offsets, and know nothing of the protocol or of other versions of the text.
//! Files, threads and the clock are reached only through the traits in [`host`].
//!
//! This crate is a part of `vgram-workbench`. All of it may change in any release.

#![doc(hidden)]

pub mod authoring;
mod comments;
pub mod counterexamples;
pub mod diagrams;
mod fixes;
mod formatting;
mod generate_samples;
pub mod host;
mod imported;
mod lenses;
pub mod live;
pub mod manual;
pub mod pipeline;
mod preferences;
mod report;
mod results;
mod rewrite;
mod run_samples;
pub mod samples;
mod snapshot;
mod tables;
pub mod views;

pub use fixes::{Fault, conflict_fixes, fixes};
pub use formatting::formatting;
pub use generate_samples::generate_samples;
pub use imported::{ImportedFault, imported_faults};
pub use lenses::{Action, Lens, lenses};
pub use preferences::Preferences;

pub use results::{SampleResult, SampleResults};
pub use run_samples::{RunPlan, RunProgress, Selection, run_samples};
pub use snapshot::{Importer, Snapshot};
pub use tables::tables;
