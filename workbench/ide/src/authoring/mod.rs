//! Finding, explaining, completing and renaming the names of a grammar, however broken its text.

mod completion;
mod cursor;
mod folding;
mod glossary;
mod guesses;
mod highlighting;
mod hover;
mod inlay_hints;
mod kind;
mod links;
mod moved_files;
mod navigation;
mod outline;
mod percolation;
mod relatives;
mod rename;
mod signature;
mod source;
mod types;

pub use completion::{Completion, complete, complete_expression};
pub use folding::folds;
pub use highlighting::{Colour, colours};
pub use hover::{Paragraph, hover};
pub use inlay_hints::inlay_hints;
pub use kind::Kind;
pub use links::links;
pub use moved_files::{Move, paths_after_moves};
pub use navigation::{definitions, highlights, references};
pub use outline::{Entry, outline, search};
pub use relatives::relatives;
pub use rename::{prepare_rename, rename};
pub use signature::signature;
pub use source::Source;
