//! Values, the store that they refer to, and the operators on them. Nothing here knows of expressions or relations.

mod canonical;
mod column;
mod extent;
mod fields;
pub mod full_text;
pub(crate) mod functions;
mod json_text;
mod layout;
mod lists;
mod membership;
pub(crate) mod operators;
mod records;
mod sequences;
pub mod spelling;
mod store;
pub(crate) mod strings;
pub mod tape;
mod taped;
mod texts;
mod value;

pub(crate) use self::column::{Column, RowKind};
pub use self::extent::{Extent, Footprint};
pub(crate) use self::fields::{Meaning, Name};
pub use self::json_text::JsonSpelling;
pub use self::lists::{Items, ListId};
pub(crate) use self::records::Shapes;
pub use self::records::{RecordField, RecordId, ShapeId};
pub(crate) use self::store::Constants;
pub use self::store::Store;
pub use self::texts::Text;
pub use self::value::{CellId, FootprintId, GroupId, Value, View};
