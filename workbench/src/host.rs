//! What one of vgram's own hosts implements to lend its files, memory and threads, and the types in those traits.

pub use vgram_analysis::sources::{Loader, Located};
pub use vgram_analysis::{Budget, Sequential, Stop, Workers};
pub use vgram_ide::host::{Event, Host, Jobs, Lane, Metadata, OnlyLane, ReadFailure, SearchError, Step};
pub use vgram_ide::pipeline::{Bug, DEFAULT_ITEM_BYTES, contain_panic};
pub use vgram_ide::samples::SampleGlob;
pub use vgram_parsers::reading::Reading;
pub use vgram_pictures::{Limits as ReadLimits, Page, ReadError, ReadErrorKind, decode, mermaid_fences};
