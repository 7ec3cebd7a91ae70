//! What inference has found, as an editor asks for it.

use rustc_hash::FxHashMap;

use super::{Type, TypeTable};
use crate::ir::{AttributeId, FunctionId, SymbolId};

#[derive(Debug, Default)]
pub struct InferredTypes {
    pub table: TypeTable,
    /// The type of each attribute that an equation gives a value.
    pub attributes: FxHashMap<(SymbolId, AttributeId), Type>,
    /// The types of each `let` in all the ways in which it is called.
    pub functions: FxHashMap<FunctionId, FunctionType>,
    /// The types of the names in expressions, by the offset at which each ends.
    pub names: FxHashMap<usize, NameType>,
}

#[derive(Clone, Debug)]
pub struct FunctionType {
    pub parameters: Vec<Type>,
    pub result: Type,
}

#[derive(Clone, Copy, Debug)]
pub struct NameType {
    /// What stands before its dot. It is unknown for a name that has none.
    pub owner: Type,
    pub value: Type,
}
