//! Runs a grammar's samples, for `vgram test`, the language server and the workbench's `test` alike.

mod comparison;
mod coverage;
mod folder;
mod glob;
pub(crate) mod inline;
mod judge;
mod never_set;
mod report;
mod runner;
mod stamp;
mod suite;

pub use coverage::coverage;
pub use folder::Folder;
pub use glob::SampleGlob;
pub use report::{PictureReport, SampleReport, Status};
pub use stamp::Stamp;
pub use suite::{Gathering, SampleJob, SamplePiece, Suite};
