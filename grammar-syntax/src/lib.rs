//! The syntax of vgram grammars: text in, a tree with spans and a list of errors out.
//!
//! This crate knows no meaning: it resolves no name and reads no file.

#[doc(hidden)]
pub mod ast;
mod span;

pub use span::Span;

/// How deeply an expression may nest. Later stages recurse over expressions and rely on this bound.
pub const MAX_NESTING: usize = 256;
