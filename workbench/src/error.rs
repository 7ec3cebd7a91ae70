//! Why a call gave no answer.

use std::io;

use vgram_analysis::Stop;
use vgram_ide::pipeline::Bug;
use vgram_parsers::{ParseError, Refusal};
use vgram_pictures::{ReadError, ReadErrorKind};
use vgram_render::profile;

use crate::Check;

/// Why there is no answer. A rejected picture or a failed sample is an answer, and so is no error.
///
/// The message is one line, and may be reworded in any release. It may quote a file, so escape it before you show it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    check: Option<Box<Check>>,
}

/// What an [`Error`] is due to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The grammar has errors, or no rules. [`Error::check`] has its diagnostics.
    Grammar,
    /// The bytes hold no picture that can be read.
    Picture,
    /// What was asked for does not suit the grammar or the picture.
    NotApplicable,
    /// A limit on time, memory or size was reached. The input may be sound.
    Limit,
    /// [`Limits::cancel`](crate::Limits::cancel) was called.
    Cancelled,
    /// Something panicked: vgram, or a trait that it was handed. Other calls are not affected.
    Bug,
}

impl Error {
    /// What the error is due to.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The diagnostics of a grammar that could not be compiled.
    pub fn check(&self) -> Option<&Check> {
        self.check.as_deref()
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, message: message.into(), check: None }
    }

    pub(crate) fn not_applicable(message: String) -> Error {
        Error::new(ErrorKind::NotApplicable, message)
    }

    pub(crate) fn in_grammar(message: String, check: Check) -> Error {
        Error { kind: ErrorKind::Grammar, message, check: Some(Box::new(check)) }
    }

    pub(crate) fn stopped(stop: Stop) -> Error {
        Error::new(kind_of_stop(stop), stop.to_string())
    }

    pub(crate) fn refused(refusal: Refusal) -> Error {
        let kind = match refusal.error {
            ParseError::Stopped(stop) => kind_of_stop(stop),
            _ => ErrorKind::NotApplicable,
        };
        Error::new(kind, profile::explain(&refusal, ""))
    }

    pub(crate) fn unreadable(error: &ReadError) -> Error {
        let kind: ErrorKind = match error.kind {
            ReadErrorKind::Cancelled => ErrorKind::Cancelled,
            _ if error.is_limit() => ErrorKind::Limit,
            _ => ErrorKind::Picture,
        };
        Error::new(kind, error.to_string())
    }

    pub(crate) fn panicked(bug: Bug) -> Error {
        Error::new(ErrorKind::Bug, bug.to_string())
    }

    /// Results are written to memory and read back by their own schema, so that cannot fail but for a bug.
    pub(crate) fn unwritten(error: impl Into<io::Error>) -> Error {
        Error::new(ErrorKind::Bug, format!("vgram has a bug: a result cannot be written: {}", error.into()))
    }
}

fn kind_of_stop(stop: Stop) -> ErrorKind {
    if stop == Stop::Cancelled { ErrorKind::Cancelled } else { ErrorKind::Limit }
}
