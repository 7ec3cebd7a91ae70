//! Pictures as objects and edges, and readers for their file formats.
//!
//! This crate knows no grammar and opens no file. Items hidden from these docs are shared with the other vgram crates
//! only, and may change in any release.
//!
//! ```
//! use vgram_pictures::{Format, read_str};
//!
//! let pages = read_str("digraph { a [shape=box]; a -> b }", Format::Dot)?;
//! let kinds: Vec<&str> = pages[0].picture.objects().map(|object| object.kind()).collect();
//! assert_eq!(kinds, ["box", "ellipse"]);
//! # Ok::<(), vgram_pictures::ReadError>(())
//! ```

#![warn(missing_docs)]

mod change;
mod decode;
mod edge;
mod error;
mod evidence;
mod format;
mod ids;
#[doc(hidden)]
pub mod lineage;
mod marker;
mod object;
mod picture;
mod pieces;
mod places;
#[doc(hidden)]
pub mod presentation;
mod read;
mod rect;

#[doc(hidden)]
pub use change::{Change, Stroke};
#[doc(hidden)]
pub use decode::{Decoded, decode};
pub use edge::{Edge, EdgeDetails, NewEdge};
pub use error::{Position, ReadError, ReadErrorKind};
pub use format::Format;
#[doc(hidden)]
pub use ids::KindId;
pub use ids::{EdgeId, LabelId, ObjectId};
#[doc(hidden)]
pub use marker::Marker;
pub use object::{NewObject, Object};
pub use picture::{Picture, PictureError};
#[doc(hidden)]
pub use read::{DotToken, Interruption, Watch, dot_tokens, mermaid_fences, read_bytes_watched, read_str_watched};
pub use read::{Limits, Page, read_bytes, read_bytes_within, read_str};
pub use rect::Rect;
/// The value of a property.
#[doc(no_inline)]
pub use serde_json::Value;
