//! Pictures as objects and edges, and readers for their file formats.
//!
//! This crate knows no grammar and opens no file.
//!
//! ```
//! use vgram_pictures::{Format, read_str};
//!
//! let pages = read_str("digraph { a [shape=box]; a -> b }", Format::Dot)?;
//! let kinds: Vec<&str> = pages[0].picture.objects().map(|object| object.kind()).collect();
//! assert_eq!(kinds, ["box", "ellipse"]);
//! # Ok::<(), vgram_pictures::ReadError>(())
//! ```

mod decode;
mod error;
mod format;
mod ids;
mod object;
mod picture;
mod read;
mod rect;

pub use decode::{Decoded, decode};
pub use error::{Position, ReadError, ReadErrorKind};
pub use format::Format;
pub use ids::{EdgeId, KindId, LabelId, ObjectId};
pub use object::{NewObject, Object};
pub use picture::{Edge, Picture, PictureError};
pub use read::{Limits, Page, read_bytes, read_bytes_within, read_str};
pub use rect::Rect;
