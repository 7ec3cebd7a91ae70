//! What the written grammar and the core grammar are both made of: ids, expressions, relations and constraints.
//!
//! These types serve on both sides of lowering. An expression that it rewrites keeps its span, by which a rejection
//! quotes it.

pub mod builtins;
mod constraint;
mod emit;
mod expr;
mod finding;
mod pattern;
mod reads;
mod relation;
mod witness;

use index_vec::define_index_type;

pub use builtins::{Builtin, Collection, Query, STRUCTURE_FIELDS};
pub use constraint::{Anchor, Equation, Expander, Join, JoinKind, JoinSide, Origin};
pub use emit::{Emit, EmitKind};
pub use expr::{Base, BinaryOp, Comprehension, EDGE_FIELDS, Expr, ExprKind, Field, Names, Path, Step, UnaryOp};
pub use finding::{FINDING_FIELDS, Finding};
pub use pattern::{Pattern, quote};
pub use reads::{Aspect, Read, Reads};
pub use relation::{
    Callee, FoundSymbol, Fringe, Function, Link, Nearest, Precedence, Relation, RelationKind, Selections,
};
pub use witness::{examples, witness};

define_index_type! {
    /// A written symbol has the same id in the core grammar.
    pub struct SymbolId = u32;
}
define_index_type! {
    /// A written rule. The index is one less than the number that users see.
    pub struct RuleId = u32;
}
define_index_type! { pub struct RelationId = u32; }
define_index_type! { pub struct FunctionId = u32; }
define_index_type! {
    /// A name after a dot. The first ids are those of [`Field::ALL`], then `first` and `last`.
    pub struct AttributeId = u32;
}
define_index_type! {
    /// A set of functions that all reach one another by their calls.
    pub struct RecursionId = u32;
}
define_index_type! { pub struct TextId = u32; }
define_index_type! { pub struct RegexId = u32; }

impl RuleId {
    pub fn number(self) -> usize {
        self.index() + 1
    }
}

impl AttributeId {
    pub const FIRST: AttributeId = AttributeId::from_raw_unchecked(Field::ALL.len() as u32);
    pub const LAST: AttributeId = AttributeId::from_raw_unchecked(Field::ALL.len() as u32 + 1);

    /// Whether this is `first` or `last`.
    pub fn is_chain_end(self) -> bool {
        self == AttributeId::FIRST || self == AttributeId::LAST
    }

    /// The field of objects that has this name.
    pub fn field(self) -> Option<Field> {
        Field::ALL.get(self.index()).copied()
    }
}

/// How LR tables are built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Method {
    Slr,
    #[default]
    Lalr,
    Lr1,
}
