//! The types of a grammar's values, which are inferred with no annotations. `checks/typing/` infers them.
//!
//! Any value may also be unset, so a type says only what a value is if it is set.

mod inferred;
mod spelling;
mod table;

pub use self::inferred::{FunctionType, InferredTypes, NameType};
pub use self::table::{ListType, RecordField, RecordShape, RecordType, TypeTable};
use crate::ir::{RuleId, SymbolId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// It may be anything, as what `props` holds may.
    Unknown,
    /// No value has been seen to get here, as for the items of `[]`.
    Nothing,
    Number,
    Text,
    Truth,
    Object,
    Edge,
    Group(SymbolId),
    /// An element of one of several symbols, by its varying name in a rule.
    OneOf(RuleId, usize),
    List(ListType),
    Record(RecordType),
}

impl Type {
    /// A list of anything.
    pub const LIST: Type = Type::List(ListType::from_raw_unchecked(0));
    /// A record with any fields.
    pub const RECORD: Type = Type::Record(RecordType::from_raw_unchecked(0));

    /// What a message calls a value of this type.
    pub fn words(self) -> &'static str {
        match self {
            Type::Unknown | Type::Nothing | Type::OneOf(..) => "a value",
            Type::Number => "a number",
            Type::Text => "a string",
            Type::Truth => "a condition",
            Type::Object => "an object",
            Type::Group(_) => "a group",
            Type::Edge => "an edge",
            Type::Record(_) => "a record",
            Type::List(_) => "a list",
        }
    }

    /// Whether nothing can be told of a value from this type.
    pub fn is_vague(self) -> bool {
        matches!(self, Type::Unknown | Type::Nothing | Type::OneOf(..))
    }

    /// Whether one value could have both types, whatever its items or fields.
    pub fn fits(self, other: Type) -> bool {
        // A group that is stored becomes the record of its attributes.
        let is_stored_group =
            matches!((self, other), (Type::Record(_), Type::Group(_)) | (Type::Group(_), Type::Record(_)));
        let is_same_kind: bool = std::mem::discriminant(&self) == std::mem::discriminant(&other);
        self.is_vague() || other.is_vague() || is_stored_group || is_same_kind
    }
}
