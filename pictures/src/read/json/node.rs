//! A JSON value that knows where it stands in its file, so that every fault can be placed.

use std::borrow::Cow;
use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::error::excerpt;
use crate::read::allowance::Allowance;
use crate::{ReadError, ReadErrorKind};

/// What a value takes as an item of a list that is not yet interpreted, and once it is.
pub(in crate::read) const LISTED_BYTES: usize = 40;
pub(in crate::read) const PARSED_BYTES: usize = 200;

/// Well-formed JSON that is not yet interpreted: a slice of `file`.
#[derive(Clone, Copy)]
pub(in crate::read) struct Node<'a> {
    file: &'a str,
    json: &'a str,
}

/// The values at the top of a file.
pub(in crate::read) fn roots(file: &str) -> impl Iterator<Item = Result<Node<'_>, ReadError>> {
    roots_within(file, file)
}

/// The values in `json`, which is a slice of the file.
pub(in crate::read) fn roots_within<'a>(
    file: &'a str,
    json: &'a str,
) -> impl Iterator<Item = Result<Node<'a>, ReadError>> {
    let whole = Node { file, json };
    let values = serde_json::Deserializer::from_str(json).into_iter::<&RawValue>();
    values.map(move |value| value.map(|value| whole.child(value)).map_err(|error| whole.syntax_error(&error)))
}

impl<'a> Node<'a> {
    pub fn error(self, cause: impl Into<String>) -> ReadError {
        ReadError::at(self.file, self.offset(), cause)
    }

    /// Asks whether memory has room for all the values in this one, at so many bytes each.
    pub fn make_room(self, allowance: &Allowance, bytes_each: usize) -> Result<(), ReadError> {
        let values = || self.json.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count();
        let at_most = allowance.make_room(self.json.len().saturating_mul(bytes_each));
        at_most.or_else(|_| allowance.make_room(self.json.len() + values() * bytes_each))
    }

    pub fn is_null(self) -> bool {
        self.json == "null"
    }

    pub fn parse<T: Deserialize<'a>>(self) -> Result<T, ReadError> {
        serde_json::from_str(self.json).map_err(|error| self.syntax_error(&error))
    }

    /// Like [`Node::parse`], but spares the pass over the file that finds an error's line.
    pub fn try_parse<T: Deserialize<'a>>(self) -> Option<T> {
        serde_json::from_str(self.json).ok()
    }

    pub fn source(self) -> &'a str {
        self.json
    }

    pub fn is_map(self) -> bool {
        self.json.starts_with('{')
    }

    /// The members of a map, in order. `what` names the map in an error.
    pub fn members(self, what: &str) -> Result<impl Iterator<Item = (Cow<'a, str>, Node<'a>)> + use<'a>, ReadError> {
        if !self.is_map() {
            return Err(self.mismatch(what, "a map in `{ }`"));
        }
        Ok(self.parse::<Members>()?.0.into_iter().map(move |(Key(key), value)| (key, self.child(value))))
    }

    pub fn items(self, what: &str) -> Result<impl Iterator<Item = Node<'a>> + use<'a>, ReadError> {
        if !self.json.starts_with('[') {
            return Err(self.mismatch(what, "a list in `[ ]`"));
        }
        Ok(self.parse::<Vec<&RawValue>>()?.into_iter().map(move |value| self.child(value)))
    }

    /// A string, or a number as text: `7`, `7.0` and `"7"` are the same id.
    pub fn text(self, what: &str) -> Result<Cow<'a, str>, ReadError> {
        match self.json.as_bytes() {
            [b'"', inner @ .., b'"'] if !inner.contains(&b'\\') => Ok(self.json[1..=inner.len()].into()),
            [b'"', ..] => self.parse::<String>().map(Cow::Owned),
            [b'-' | b'0'..=b'9', rest @ ..] if rest.iter().all(u8::is_ascii_digit) => Ok(self.json.into()),
            [b'-' | b'0'..=b'9', ..] => Ok(self.number(what)?.to_string().into()),
            _ => Err(self.mismatch(what, "a string or a number")),
        }
    }

    pub fn number(self, what: &str) -> Result<f64, ReadError> {
        let number = self.json.parse::<f64>().map_err(|_| self.mismatch(what, "a number"))?;
        if number.is_finite() { Ok(number) } else { Err(self.error(format!("{what} is too large a number"))) }
    }

    pub fn boolean(self, what: &str) -> Result<bool, ReadError> {
        self.json.parse().map_err(|_| self.mismatch(what, "true or false"))
    }

    fn child(self, value: &'a RawValue) -> Node<'a> {
        Node { file: self.file, json: value.get() }
    }

    pub fn offset(self) -> usize {
        self.json.as_ptr().addr() - self.file.as_ptr().addr()
    }

    fn mismatch(self, what: &str, expected: &str) -> ReadError {
        self.error(format!("{what} must be {expected}, not `{}`", excerpt(self.json)))
    }

    /// Moves serde_json's place, in lines and bytes of this value, to the file.
    fn syntax_error(self, error: &serde_json::Error) -> ReadError {
        if error.is_eof() {
            let cause = "invalid JSON: the text ends too soon; a closing bracket or quote is missing";
            return ReadError::at(self.file, self.offset() + self.json.trim_end().len(), cause);
        }
        let lines_before = self.json.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = self.offset() + (lines_before.map(str::len).sum::<usize>() + error.column()).saturating_sub(1);
        let message = error.to_string();
        let cause = match message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause) {
            "recursion limit exceeded" => {
                let cause = "a property is nested past the limit of 127 levels; flatten it, or store it as a string";
                return ReadError::at(self.file, offset, cause).of_kind(ReadErrorKind::NestingLimit);
            }
            cause => self.file.split_at_checked(offset).and_then(common_slip).unwrap_or(cause),
        };
        ReadError::at(self.file, offset, format!("invalid JSON: {cause}"))
    }
}

/// Names what other notations allow and JSON does not, from the text on each side of an error.
fn common_slip((before, after): (&str, &str)) -> Option<&'static str> {
    if after.starts_with([']', '}']) && before.trim_end().ends_with(',') {
        return Some("a comma cannot come before a closing bracket");
    }
    let slips: [(&[&str], &str); 4] = [
        (&["//", "/*", "#"], "comments are not allowed"),
        (&["'", "“"], "strings need straight double quotes"),
        (&["NaN", "Infinity"], "numbers must be finite"),
        (&["```"], "remove the Markdown fence around it"),
    ];
    slips
        .into_iter()
        .find(|(openings, _)| openings.iter().any(|opening| after.starts_with(opening)))
        .map(|(_, cause)| cause)
}

#[derive(Deserialize)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

/// Unlike a map, this keeps a repeated key and allocates for none.
struct Members<'a>(Vec<(Key<'a>, &'a RawValue)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::with_capacity(8)))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
