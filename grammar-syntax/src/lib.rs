//! The syntax of vgram grammars: text in, a tree with spans and a list of errors out.
//!
//! This crate knows no meaning: it resolves no name and reads no file. To check or run a grammar, use
//! `vgram-analysis` or `vgram-parsers`. Items hidden from these docs, the tree among them, are shared with the other
//! vgram crates only, and may change in any release.
//!
//! ```
//! assert_eq!(vgram_syntax::format("S->a   b ;").unwrap(), "S -> a b;\n");
//!
//! let text = "# a comment\nS -> a b;";
//! let errors = vgram_syntax::format(text).unwrap_err();
//! assert_eq!(errors[0].message, "a comment starts with `//`");
//! assert_eq!(&text[errors[0].span.range()], "# a comment");
//! ```

#![warn(missing_docs)]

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
pub use format::format;
#[doc(hidden)]
pub use parser::{parse, parse_expression, parse_part};
pub use span::Span;

/// How deeply an expression may nest. Later stages recurse over expressions and rely on this bound.
#[doc(hidden)]
pub const MAX_NESTING: usize = 256;
