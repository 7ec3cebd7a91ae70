//! The syntax of vgram grammars: text in, a tree with spans and a list of errors out.
//!
//! This crate knows no meaning: it resolves no name and reads no file.

mod actions;
#[doc(hidden)]
pub mod ast;
mod error;
mod escapes;
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod lexer;
mod parser;
mod span;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar
);

pub use error::SyntaxError;
pub use parser::parse;
pub use span::Span;

/// How deeply an expression may nest. Later stages recurse over expressions and rely on this bound.
pub const MAX_NESTING: usize = 256;
