//! Pictures as objects and edges, and readers for their file formats.
//!
//! This crate knows no grammar and opens no file.

mod ids;
mod object;
mod picture;
mod rect;

pub use ids::{EdgeId, KindId, LabelId, ObjectId};
pub use object::{NewObject, Object};
pub use picture::{Edge, Picture, PictureError};
pub use rect::Rect;
