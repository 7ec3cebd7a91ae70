//! The editor's features, a file for each. They work on a [`Snapshot`] in byte offsets, and know nothing of the
//! protocol, of threads or of other versions of the text.

pub mod authoring;
mod fixes;
mod formatting;
mod generate_samples;
mod lenses;
mod preferences;
mod report;
mod results;
mod run_samples;
mod snapshot;
mod tables;
pub mod views;

pub use fixes::{Fault, conflict_fixes, fixes};
pub use formatting::formatting;
pub use generate_samples::generate_samples;
pub use lenses::{Action, Lens, lenses};
pub use preferences::Preferences;
pub use report::Report;
pub use results::{SampleResult, SampleResults};
pub use run_samples::{RunPlan, RunProgress, Selection, run_samples};
pub use snapshot::Snapshot;
pub use tables::tables;
