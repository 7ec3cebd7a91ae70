//! Compiles grammars of visual languages, and checks, parses, lints, tests, generates and draws with them.
//!
//! This is the crate that the `vgram` command and its language server call, so it gives their answers. Each result
//! serialises to the JSON that the command of the same name prints.
//!
//! ```
//! use vgram_workbench::{Format, Grammar, Limits, MemoryFiles, Picture};
//!
//! let mut files = MemoryFiles::default();
//! files.insert("numbers.vgram", r#"terminal number = re"[0-9]+";"#);
//! let text = r#"import "numbers.vgram";
//!               Sum -> Sum <down> number { self.value = Sum.value + num(number.text); }
//!                    | number { self.value = num(number.text); };"#;
//! let grammar = Grammar::compile("sum.vgram", text, &files)?;
//!
//! for picture in Picture::read_all(b"12\n30", Format::Text)? {
//!     let parse = grammar.parse(&picture, &Limits::default())?;
//!     assert_eq!(parse.attribute::<u32>("value")?, 42);
//! }
//! # Ok::<(), vgram_workbench::Error>(())
//! ```
//!
//! The crate opens no file, starts no thread and prints nothing. What it needs comes in through [`Files`], [`Threads`]
//! and [`Clock`], and it reads the system's clock only if [`Limits`] set a time and bring no other. Its types own what
//! they hold, and are `Send` and `Sync`: compile a grammar once, and share it between pictures and threads.
//!
//! Items hidden from these docs are shared with vgram's own hosts only, and may change in any release.

#![warn(missing_docs)]

#[doc(hidden)]
pub mod commands;
#[doc(hidden)]
pub mod editor;
mod embedder;
mod error;
mod files;
mod grammar;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod language;
mod limits;
mod options;
#[doc(hidden)]
pub mod output;
mod picture;
mod request;
mod results;
mod threads;

pub use error::{Error, ErrorKind};
pub use files::{Files, MemoryFiles, NoFiles};
pub use grammar::Grammar;
pub use limits::{Clock, Limits};
pub use options::{DrawingFormat, ParseOptions, RandomOptions};
pub use picture::Picture;
pub use request::STACK_SIZE;
pub use results::{Check, Diagnostic, Finding, Generated, GeneratedSample, Lint, Parse, Repair, Test, TestedSample};
pub use threads::{OneThread, Threads};
pub use vgram_analysis::Engine;
pub use vgram_pictures::Format;
