//! What the four kinds of diagram share while they become a picture.

use serde_json::Value;

use super::mentions::Mentions;
use crate::error::excerpt;
use crate::read::allowance::{Allowance, ITEM_BYTES};
use crate::read::connector::Connector;
use crate::read::html;
use crate::{NewObject, Page, ReadError};

pub(super) struct Builder<'a> {
    pub page: Page,
    /// The kind of diagram, as the prop `diagram` gives it.
    pub diagram: &'static str,
    pub mentions: Mentions<'a>,
    pub allowance: &'a mut Allowance,
}

impl Builder<'_> {
    /// Adds an object at the first mention of its id, unless it has a place. A later one with the same id is the same.
    pub fn object(&mut self, mut object: NewObject<'_>, parent: Option<&str>) -> Result<(), ReadError> {
        let id = object.id.as_deref().unwrap_or_default();
        if self.page.picture.find(id).is_some() {
            return Ok(());
        }
        self.allowance.spend(2 * ITEM_BYTES + parent.map_or(0, str::len), "diagrams")?;
        let start = || self.mentions.source.in_file(0);
        object.offset = Some(object.offset.or_else(|| self.mentions.first(id)).unwrap_or_else(start));
        object.text = object.text.filter(|text| !text.is_empty());
        parent.into_iter().for_each(|parent| object.derive("parent", parent));
        object.derive("diagram", self.diagram);
        self.page.picture.add_object(object).map(drop).map_err(|error| ReadError::new(error.to_string()))
    }

    pub fn edge(&mut self, ends: [&str; 2], connector: Connector) -> Result<(), ReadError> {
        match ends.map(|id| self.page.picture.find(id)) {
            [Some(from), Some(to)] => return connector.add_as_marked(&mut self.page, [from, to], self.allowance),
            _ => self.page.warn(|| {
                format!(
                    "the edge from {:?} to {:?} is left out: an end is not drawn",
                    excerpt(ends[0]),
                    excerpt(ends[1])
                )
            }),
        }
        Ok(())
    }
}

/// Sets a prop to a list, unless that is empty.
pub(super) fn with_list<'a, T: Into<Value>>(
    object: NewObject<'a>,
    name: &str,
    items: impl IntoIterator<Item = T>,
) -> NewObject<'a> {
    let items: Vec<Value> = items.into_iter().map(Into::into).collect();
    if items.is_empty() { object } else { object.with_prop(name, items) }
}

/// Gives the text that a label shows: without HTML, and without the emphasis of a Markdown string.
pub(super) fn shown(label: &str, kind: Option<&str>) -> String {
    let quoted = label.strip_prefix('`').and_then(|inner| inner.strip_suffix('`'));
    let mut text = html::strip(&quoted.unwrap_or(label).replace("\\n", "\n"));
    if quoted.is_some() || kind == Some("markdown") {
        text = ["**", "__", "*", "_"].into_iter().fold(text, |text, mark| without_emphasis(&text, mark));
    }
    html::tidy(&text)
}

/// Removes each pair of marks that begins a word and ends one.
fn without_emphasis(text: &str, mark: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once(mark) {
        plain += before;
        let opens = !plain.ends_with(char::is_alphanumeric) && !after.starts_with(char::is_whitespace);
        let pair = after
            .split_once(mark)
            .filter(|(inner, _)| opens && !inner.is_empty() && !inner.ends_with(char::is_whitespace));
        let (kept, further) = pair.unwrap_or((mark, after));
        plain += kept;
        rest = further;
    }
    plain + rest
}
