//! The union-find structure with which the plan sorts paths and attributes into equivalence classes.

use ena::unify::{InPlaceUnificationTable, UnifyKey};

pub(super) type UnionFind = InPlaceUnificationTable<ClassId>;

/// A member of a [`UnionFind`], numbered from 0 as it was added. The one that `find` gives stands for its whole class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ClassId(pub u32);

impl UnifyKey for ClassId {
    type Value = ();

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> ClassId {
        ClassId(index)
    }

    fn tag() -> &'static str {
        "ClassId"
    }
}
