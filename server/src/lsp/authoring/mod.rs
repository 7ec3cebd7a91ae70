//! The requests that [`vgram_workbench::editor::authoring`] answers.

mod answer;
pub mod decorations;
pub mod explanations;
mod markup;
pub mod navigation;
mod providers;
pub mod symbols;

pub use providers::capabilities;
