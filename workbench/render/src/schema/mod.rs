//! Every JSON value that vgram gives out, as a type. A released field is never renamed, retyped or dropped.
//!
//! The extension's `schema.ts` is generated from the types of `editor` and `views`, and a test fails if it drifts.

pub mod editor;
pub mod fit;
pub mod grammar;
pub mod lint;
pub mod picture;
pub mod profile;
pub mod sarif;
pub mod tables;
#[cfg(test)]
mod typescript;
pub mod views;

use serde::{Serialize, Serializer};

/// A list that is too long to hold in memory. Its items are made while it is written.
pub struct Streamed<F>(pub F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Streamed<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// A JSON object whose keys are the user's own names, in the given order.
pub struct Entries<T>(pub Vec<(String, T)>);

impl<T: Serialize> Serialize for Entries<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}
