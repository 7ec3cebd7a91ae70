//! Values, the store that they refer to, and the operators on them. Nothing here knows of rules or relations.

pub(crate) mod operators;
mod store;
mod texts;
mod value;

pub(crate) use self::store::Store;
pub(crate) use self::value::{Bits, Cell, CellId, Extent, Value};
