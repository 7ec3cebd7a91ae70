//! The results of the public methods.
//!
//! Each is read back from the line of JSON that the command prints, so the two cannot drift apart. The members that most
//! applications need are fields. The others are kept in `other`, and come out again when the result is serialised.

use std::collections::HashMap;
use std::io;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use vgram_render::json;
use vgram_render::text::quote;

use crate::Error;

/// What `vgram check` says of a grammar.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    /// The grammar's class, such as `chain`.
    pub class: String,
    /// The names of the engines that apply, the fastest first.
    pub engines: Vec<String>,
    /// The errors, warnings and notes, in file order.
    pub diagnostics: Vec<Diagnostic>,
    #[serde(flatten)]
    other: Map<String, Value>,
}

/// A fault in a grammar.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Diagnostic {
    /// The name that `vgram explain` takes, such as `undefined_name`.
    pub code: String,
    /// `error`, `warning` or `note`.
    pub severity: String,
    /// The fault, in one line.
    pub message: String,
    /// The imported file that has the fault, unless it is in the grammar's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The line on which it begins, from 1.
    pub line: usize,
    /// The column at which it begins, in characters from 1.
    pub column: usize,
    /// The line on which it ends.
    pub end_line: usize,
    /// The column after its last character.
    pub end_column: usize,
    /// Further lines of explanation and advice.
    pub notes: Vec<String>,
    #[serde(flatten)]
    other: Map<String, Value>,
}

/// What `vgram lint` says of a picture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lint {
    /// Whether the grammar accepts the picture. It may still have warnings.
    pub accepted: bool,
    /// The errors and warnings. A rejected picture has at least one error.
    pub findings: Vec<Finding>,
    /// The smallest changes that make a rejected picture accepted, the best first.
    pub repairs: Vec<Repair>,
    #[serde(flatten)]
    other: Map<String, Value>,
}

/// A fault in a picture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    /// The name that the grammar gives it, such as `dead_end`.
    pub code: String,
    /// `error` or `warning`.
    pub severity: String,
    /// The fault in words. It may quote the picture, so escape it before you show it.
    pub message: String,
    /// The ids of the objects at fault.
    pub objects: Vec<String>,
    /// The line of its first edge or object in the picture's file, from 1.
    pub line: Option<usize>,
    /// The column there, in characters from 1.
    pub column: Option<usize>,
    #[serde(flatten)]
    other: Map<String, Value>,
}

/// A change that makes a rejected picture accepted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Repair {
    /// The change in words.
    pub message: String,
    #[serde(flatten)]
    other: Map<String, Value>,
}

/// What `vgram test` says of a grammar.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Test {
    /// Whether every sample passed.
    pub passed: bool,
    /// The samples, in file order.
    pub samples: Vec<TestedSample>,
    /// The grammar's own diagnostics, and then those of its samples.
    pub diagnostics: Vec<Diagnostic>,
    #[serde(flatten)]
    other: Map<String, Value>,
}

/// How one sample came out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TestedSample {
    /// Its name in the grammar.
    pub name: String,
    /// Whether all its pictures passed.
    pub passed: bool,
    /// `passed`, `failed`, `unreadable`, or `undecided` if it reached a limit.
    pub status: String,
    /// The outcome in one line, such as `accepted, 1 tree`.
    pub summary: String,
    #[serde(flatten)]
    other: Map<String, Value>,
}

/// The pictures of `vgram generate`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Generated {
    /// The pictures. The grammar accepts each.
    pub samples: Vec<GeneratedSample>,
    #[serde(flatten)]
    other: Map<String, Value>,
}

/// One generated picture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GeneratedSample {
    /// A name that no other sample of the grammar has.
    pub name: String,
    /// The picture's format, as [`Format::from_name`](crate::Format::from_name) takes it.
    pub format: String,
    /// The picture's text.
    pub picture: String,
    /// The `sample` statement to paste into the grammar.
    pub statement: String,
    #[serde(flatten)]
    other: Map<String, Value>,
}

/// What `vgram parse` says of a picture.
///
/// A tree can be as deep as its picture is large, and a nested value that deep would overflow the stack. So a parse holds
/// its JSON as text, which is what it serialises to with `serde_json`.
#[derive(Clone, Debug)]
pub struct Parse {
    line: Box<RawValue>,
    members: ParseMembers,
}

/// The members of a parse's line that its methods give out.
#[derive(Clone, Debug, Deserialize)]
struct ParseMembers {
    accepted: bool,
    tree_count: String,
    attributes: Option<Box<RawValue>>,
    reason: Option<RejectionMembers>,
    #[serde(default)]
    findings: Vec<Finding>,
    #[serde(default)]
    repairs: Vec<Repair>,
}

#[derive(Clone, Debug, Deserialize)]
struct RejectionMembers {
    message: String,
}

impl Parse {
    pub(crate) fn from_line(line: String) -> Result<Parse, Error> {
        Ok(Parse {
            members: serde_json::from_str(&line).map_err(Error::unwritten)?,
            line: RawValue::from_string(line).map_err(Error::unwritten)?,
        })
    }

    /// Whether the grammar accepts the picture.
    pub fn is_accepted(&self) -> bool {
        self.members.accepted
    }

    /// The number of the picture's trees, in decimal, since it can pass any integer type.
    pub fn tree_count(&self) -> &str {
        &self.members.tree_count
    }

    /// Why the picture is rejected, if it is. This may quote the picture, so escape it before you show it.
    pub fn rejection(&self) -> Option<&str> {
        self.members.reason.as_ref().map(|reason| reason.message.as_str())
    }

    /// The grammar's errors and warnings on the picture.
    pub fn findings(&self) -> &[Finding] {
        &self.members.findings
    }

    /// The repairs of a rejected picture, the best first, if [`ParseOptions::repair`](crate::ParseOptions::repair) was set.
    pub fn repairs(&self) -> &[Repair] {
        &self.members.repairs
    }

    /// Reads an attribute of the best tree's root, by its name or by a path such as `sem.text`.
    ///
    /// It fails if the picture is rejected, if there is no such attribute, or if its value is no `T`.
    pub fn attribute<T: DeserializeOwned>(&self, path: &str) -> Result<T, Error> {
        let Some(mut value) = self.members.attributes.as_deref() else {
            return Err(Error::not_applicable("a rejected picture has no attributes".to_owned()));
        };
        let missing = || Error::not_applicable(format!("the tree has no attribute {}", quote(path)));
        for name in path.split('.') {
            let members: HashMap<String, &RawValue> = serde_json::from_str(value.get()).map_err(|_| missing())?;
            value = members.get(name).copied().ok_or_else(missing)?;
        }
        serde_json::from_str(value.get())
            .map_err(|error| Error::not_applicable(format!("the attribute {} cannot be read: {error}", quote(path))))
    }

    /// The whole line of JSON, with the trees.
    pub fn json(&self) -> &str {
        self.line.get()
    }
}

impl Serialize for Parse {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.line.serialize(serializer)
    }
}

/// Spells a command's line as the command does, and reads it as the public result.
pub(crate) fn read_back<Public: DeserializeOwned>(line: &impl Serialize) -> Result<Public, Error> {
    let text: String = json::to_text(line).map_err(Error::unwritten)?;
    serde_json::from_str(&text).map_err(Error::unwritten)
}

/// Collects what a command would print.
pub(crate) fn written_text(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<String, Error> {
    let mut bytes: Vec<u8> = Vec::new();
    write(&mut bytes).map_err(Error::unwritten)?;
    String::from_utf8(bytes).map_err(|error| Error::unwritten(io::Error::other(error)))
}
