//! The one path from a grammar's text and a picture to an answer.
//!
//! A [`CompiledGrammar`] holds the analysis and the parsers that are prepared from it. [`Settings`] turn a host's limits
//! into the budget of each picture. A [`Pipeline`] joins the two, and takes a picture through its stages: tokenising, the
//! search, and repairs. The commands, the editor's features and the workbench's public methods all parse through it.

mod bug;
mod compiled;
mod importers;
mod inspect;
mod lint;
mod parse;
mod request;
mod settings;

pub use bug::{Bug, contain_panic};
pub use compiled::{CompiledGrammar, RunnableGrammar};
pub use inspect::{Inquiry, InquiryAnswer, Seen};
pub use parse::{Parsed, Pipeline};
pub use request::{ChosenObjects, ParseRequest, UnknownId};
pub use settings::{DEFAULT_ITEM_BYTES, Settings, is_short_of_room};
