//! Values, the store that they refer to, and the operators on them. Nothing here knows of rules or relations.

mod by_object;
mod canonical;
pub(crate) mod functions;
mod lists;
pub(crate) mod operators;
mod records;
pub(crate) mod spelling;
mod store;
#[doc(hidden)]
pub(crate) mod tape;
mod texts;
mod traced;
mod value;

pub(crate) use self::by_object::ByObject;
pub(crate) use self::lists::{Items, ListId};
pub(crate) use self::records::RecordId;
pub(crate) use self::store::Store;
pub(crate) use self::texts::Text;
pub(crate) use self::value::{Bits, Cell, CellId, Extent, Value};
