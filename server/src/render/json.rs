//! How the command line spells JSON.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use super::text::{is_control, number};

/// Writes a value compactly. It must be shallow: serde recurses.
pub fn write(out: &mut impl Write, value: &(impl Serialize + ?Sized)) -> io::Result<()> {
    Ok(value.serialize(&mut Serializer::with_formatter(out, Spelling))?)
}

/// Writes a value on a line of its own.
pub fn write_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    write(out, value)?;
    writeln!(out)
}

/// Writes `,"key":value`, a member after the first of an object that is still open.
pub fn write_member(out: &mut impl Write, key: &str, value: &(impl Serialize + ?Sized)) -> io::Result<()> {
    write!(out, ",\"{key}\":")?;
    write(out, value)
}

/// Like [`write_member`], for a list too long to hold as one value.
pub fn write_list(out: &mut impl Write, key: &str, items: impl Iterator<Item: Serialize>) -> io::Result<()> {
    write!(out, ",\"{key}\":")?;
    Ok(serde::Serializer::collect_seq(&mut Serializer::with_formatter(out, Spelling), items)?)
}

/// A shallow value as one line of text.
pub fn to_text(value: &impl Serialize) -> io::Result<String> {
    let mut bytes = Vec::new();
    write(&mut bytes, value)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Whole numbers have no `.0`, and no control character is left bare.
struct Spelling;

impl Formatter for Spelling {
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
