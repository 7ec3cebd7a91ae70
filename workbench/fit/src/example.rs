//! A picture with its right value, and whether a tree gives that.

use serde_json::Value;
use vgram_parsers::Attributes;
use vgram_pictures::{Page, Picture};
use vgram_render::outcome_json;
use vgram_render::text::quote;

/// Two numbers count as one if they differ by no more than this share, since a label may have been summed in another
/// order.
const TOLERANCE: f64 = 1e-9;

pub struct Example {
    /// The file, with the page if it has several.
    pub title: String,
    pub picture: Picture,
    pub label: Value,
}

impl Example {
    /// Takes the picture out of a page. The title is left empty.
    pub fn new(page: &mut Page, attribute: &str) -> Result<Example, String> {
        let under = |key: &str| {
            page.labels.iter().find(|(own, _)| own == key).map(|(_, json)| serde_json::from_str::<Value>(json))
        };
        let (top, rest) = attribute.split_once('.').unwrap_or((attribute, ""));
        let nested = || {
            under(top)?
                .map(|whole| rest.split('.').try_fold(whole, |mut owner, name| Some(owner.get_mut(name)?.take())))
                .transpose()
        };
        let label = under(attribute)
            .or_else(nested)
            .ok_or_else(|| format!("it has no right value: a json picture needs the key {}", quote(attribute)))?;
        let label = label.map_err(|error| format!("its {} cannot be read: {error}", quote(attribute)))?;
        Ok(Example { title: String::new(), picture: std::mem::take(&mut page.picture), label })
    }
}

/// The attribute that must equal each example's label.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    /// A name, or a path such as `sem.text`.
    pub attribute: &'a str,
    pub ignores_spaces: bool,
}

impl Target<'_> {
    /// Gives the attribute as `vgram parse` prints it. An unset one is null.
    pub(crate) fn value(self, picture: &Picture, attributes: &Attributes) -> Value {
        let mut text: Vec<u8> = Vec::new();
        let written = outcome_json::find(attributes.entries(), self.attribute)
            .and_then(|entries| outcome_json::write_value(&mut text, picture, entries).ok());
        written.and_then(|()| serde_json::from_slice(&text).ok()).unwrap_or_default()
    }

    pub fn agrees(self, one: &Value, other: &Value) -> bool {
        match (one, other) {
            (Value::String(a), Value::String(b)) if self.ignores_spaces => {
                a.chars().filter(|it| !it.is_whitespace()).eq(b.chars().filter(|it| !it.is_whitespace()))
            }
            (Value::Number(a), Value::Number(b)) => {
                a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= TOLERANCE * a.abs().max(b.abs()))
            }
            (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.agrees(a, b)),
            (Value::Object(a), Value::Object(b)) => {
                a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| self.agrees(a, b)))
            }
            _ => one == other,
        }
    }
}

/// What the best tree makes of an example.
#[derive(Clone, PartialEq)]
pub enum Verdict {
    Right,
    Wrong {
        found: Value,
        /// The place of the best right tree, if one was found.
        rank: Option<usize>,
    },
    Rejected,
    /// The parse reached a limit, which this names.
    Unanswered(String),
}

impl Verdict {
    pub(crate) fn count_right(verdicts: &[Verdict]) -> usize {
        verdicts.iter().filter(|&verdict| *verdict == Verdict::Right).count()
    }
}
