//! Faults in a file, and where they are.

use std::fmt;

/// A place in a decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The offset in bytes of UTF-8.
    pub offset: usize,
    /// The line, from 1. LF, CRLF and CR each end a line.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

impl Position {
    /// The place of the character that holds byte `offset` of `text`, or else its end.
    #[doc(hidden)]
    pub fn locate(text: &str, offset: usize) -> Position {
        let offset = text.floor_char_boundary(offset);
        let before = &text[..offset];
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let line_start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        Position { offset, line, column: before[line_start..].chars().count() + 1 }
    }

    /// Like [`Position::locate`] for an offset that is not before this place, at the cost of only the text between them.
    pub(crate) fn advanced_to(self, text: &str, offset: usize) -> Position {
        let further: Position = Position::locate(&text[self.offset..], offset.saturating_sub(self.offset));
        Position {
            offset: self.offset + further.offset,
            line: self.line + further.line - 1,
            column: if further.line == 1 { self.column + further.column - 1 } else { further.column },
        }
    }
}

/// Whether a file is at fault, or only past a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The file breaks the rules of its format, or holds no picture.
    Malformed,
    /// The file expands past [`Limits::expanded_bytes`](crate::Limits::expanded_bytes).
    ExpansionLimit,
    /// The file nests deeper than its reader allows.
    NestingLimit,
    /// The file has more of something, such as attributes on one element, than its reader allows.
    CountLimit,
    /// The file holds only diagrams of kinds that are not read, such as Mermaid's pie charts.
    OtherKinds,
    /// The process has too little memory left for the file.
    MemoryLimit,
    /// The time for the reading has passed.
    #[doc(hidden)]
    TimeLimit,
    /// The reading was cancelled.
    #[doc(hidden)]
    Cancelled,
}

/// Why a file could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The cause, in one line.
    pub cause: String,
    /// The place, unless the fault is in the file as a whole.
    pub position: Option<Position>,
    /// Whether the file is at fault.
    pub kind: ReadErrorKind,
}

impl ReadError {
    /// Whether a limit stopped the reading, so that the file itself may be sound.
    pub fn is_limit(&self) -> bool {
        !matches!(self.kind, ReadErrorKind::Malformed | ReadErrorKind::OtherKinds)
    }

    /// Whether the reading ran out of time or was cancelled.
    #[doc(hidden)]
    pub fn is_interruption(&self) -> bool {
        matches!(self.kind, ReadErrorKind::TimeLimit | ReadErrorKind::Cancelled)
    }

    pub(crate) fn of_kind(self, kind: ReadErrorKind) -> ReadError {
        ReadError { kind, ..self }
    }

    /// Moves an error in an unpacked text to the place of its wrapping, which `outer` describes.
    pub(crate) fn inside(self, outer: ReadError) -> ReadError {
        ReadError { cause: format!("{}: {}", outer.cause, self.cause), kind: self.kind, ..outer }
    }

    pub(crate) fn new(cause: impl Into<String>) -> ReadError {
        // A library's message may quote a line break from the file.
        let cause = cause.into().replace('\n', "\\n").replace('\r', "\\r");
        ReadError { cause, position: None, kind: ReadErrorKind::Malformed }
    }

    pub(crate) fn at(text: &str, offset: usize, cause: impl Into<String>) -> ReadError {
        ReadError { position: Some(Position::locate(text, offset)), ..ReadError::new(cause) }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Position { line, column, .. }) = self.position {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for ReadError {}

/// The start of a user's text, short enough to stand in a message.
pub(crate) fn excerpt(text: &str) -> String {
    let line = text.lines().next().unwrap_or_default();
    let end = line.char_indices().nth(40).map_or(line.len(), |(end, _)| end);
    let ellipsis = if end < text.len() { "..." } else { "" };
    format!("{}{ellipsis}", &line[..end])
}
