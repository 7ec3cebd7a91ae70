//! Results as text, JSON, SVG and DOT. The command line and the language server show the same words.
//!
//! It writes to whatever it is handed, and opens nothing. It runs no parse, and knows no protocol.
//!
//! This crate is a part of `vgram-workbench`. All of it may change in any release.

#![doc(hidden)]

pub mod diagnostics;
pub mod drawing;
pub mod findings;
pub mod json;
pub mod lint;
pub mod manual;
pub mod outcome;
pub mod outcome_json;
pub mod picture;
pub mod profile;
pub mod schema;
mod snippet;
pub mod tables;
pub mod text;
pub mod trace;
pub mod why;
