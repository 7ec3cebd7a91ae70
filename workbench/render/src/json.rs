//! How the command line spells JSON.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};
use vgram_parsers::JsonSpelling;

use super::text::{is_control, number};

/// Lets the parsers write the text of a value just as [`write()`] would.
pub const SPELLING: JsonSpelling =
    JsonSpelling { number: |text, value| text.push_str(&number(value)), string: push_string };

fn push_string(text: &mut String, string: &str) {
    let needs_no_escape = |byte: u8| matches!(byte, b' '..=b'~') && byte != b'"' && byte != b'\\';
    if string.bytes().all(needs_no_escape) {
        text.extend(["\"", string, "\""]);
    } else {
        text.push_str(&to_text(&string).expect("a string can be written to memory"));
    }
}

/// Writes a value compactly. It must be shallow, since serde recurses.
pub fn write(out: &mut impl Write, value: &(impl Serialize + ?Sized)) -> io::Result<()> {
    write_piece(out, value, Piece::Whole)
}

/// Writes a value on a line of its own.
pub fn write_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    write(out, value)?;
    writeln!(out)
}

/// Writes an object that has at least one member, and leaves it open.
pub fn write_open(out: &mut impl Write, object: &impl Serialize) -> io::Result<()> {
    write_piece(out, object, Piece::Opening)
}

/// Adds the members of `object` to the object that is open.
pub fn write_members(out: &mut impl Write, object: &impl Serialize) -> io::Result<()> {
    write_piece(out, object, Piece::Members)
}

fn write_piece(out: &mut impl Write, value: &(impl Serialize + ?Sized), piece: Piece) -> io::Result<()> {
    Ok(value.serialize(&mut Serializer::with_formatter(out, Spelling { piece, depth: 0 }))?)
}

/// Spells a shallow value as one line of text.
pub fn to_text(value: &impl Serialize) -> io::Result<String> {
    let mut bytes = Vec::new();
    write(&mut bytes, value)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Whole numbers have no `.0`, and no control character is left bare.
struct Spelling {
    piece: Piece,
    /// The number of objects that are open.
    depth: usize,
}

/// How much of the outermost object is written.
#[derive(PartialEq)]
enum Piece {
    Whole,
    Opening,
    Members,
}

impl Formatter for Spelling {
    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        if self.depth == 1 && self.piece == Piece::Members { Ok(()) } else { out.write_all(b"{") }
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        if is_first && !(self.depth == 1 && self.piece == Piece::Members) { Ok(()) } else { out.write_all(b",") }
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        if self.depth == 0 && self.piece != Piece::Whole { Ok(()) } else { out.write_all(b"}") }
    }

    fn write_f64<W: Write + ?Sized>(&mut self, out: &mut W, value: f64) -> io::Result<()> {
        out.write_all(number(value).as_bytes())
    }

    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        let mut written = 0;
        for (start, control) in fragment.char_indices().filter(|&(_, character)| is_control(character)) {
            write!(out, "{}\\u{:04x}", &fragment[written..start], u32::from(control))?;
            written = start + control.len_utf8();
        }
        out.write_all(&fragment.as_bytes()[written..])
    }
}
