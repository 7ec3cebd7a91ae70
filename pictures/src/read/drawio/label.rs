//! A cell's label as plain text.

use std::borrow::Cow;

use serde_json::Value;

use super::cells::{Cell, Cells};
use crate::ReadError;
use crate::read::allowance::Allowance;
use crate::read::{html, xml};

/// What placeholders can name besides the properties of cells.
#[derive(Clone, Copy)]
pub(super) struct Variables<'a> {
    pub of_file: Option<&'a Value>,
    pub page_name: Option<&'a str>,
    pub page_number: usize,
    pub page_count: usize,
}

impl Default for Variables<'_> {
    fn default() -> Self {
        Variables { of_file: None, page_name: None, page_number: 1, page_count: 1 }
    }
}

impl<'a> Variables<'a> {
    fn get(self, name: &str) -> Option<Cow<'a, str>> {
        let own = self.of_file.and_then(|variables| variables.get(name));
        match name {
            "page" if self.page_name.is_some() => self.page_name.map(Cow::from),
            "pagenumber" => Some(self.page_number.to_string().into()),
            "pagecount" => Some(self.page_count.to_string().into()),
            _ => own.map(|value| value.as_str().map_or_else(|| value.to_string().into(), Cow::from)),
        }
    }
}

/// What the label shows: lines with single spaces, and no blank ones.
pub(super) fn text(
    cells: &Cells<'_>,
    index: usize,
    variables: Variables<'_>,
    allowance: &mut Allowance,
) -> Result<String, ReadError> {
    let cell = &cells[index];
    let mut text = Cow::Borrowed(written(cell));
    allowance.step_over(text.len())?;
    if let Some(wrapper) = cell.wrapper.filter(|wrapper| xml::attribute(*wrapper, "placeholders") == Some("1")) {
        let lookup = |name: &str| {
            let mut wrappers = [index].into_iter().chain(cells.ancestors(index)).filter_map(|cell| cells[cell].wrapper);
            let property = wrappers.find_map(|wrapper| wrapper.attribute(name)).filter(|_| name != "label");
            property.map(Cow::from).or_else(|| variables.get(name))
        };
        let template = xml::attribute(wrapper, "placeholder").map_or(text, |name| format!("%{name}%").into());
        text = fill_placeholders(&template, lookup, allowance)?.into();
    }
    if cell.style.get("html") == Some("1") {
        text = html::strip(&text).into();
    }
    Ok(html::tidy(&text))
}

fn written<'a>(cell: &Cell<'a>) -> &'a str {
    let label = cell.wrapper.and_then(|wrapper| xml::attribute(wrapper, "label"));
    label.or(xml::attribute(cell.node, "value")).unwrap_or_default()
}

pub(super) fn is_underlined(cell: &Cell<'_>) -> bool {
    const UNDERLINE_BIT: u32 = 4;
    // The palette draws the dotted line under a weak entity's key as a border.
    const MARKS: [&str; 5] =
        ["<u>", "<u ", "text-decoration: underline", "text-decoration-line: underline", "border-bottom: 1px dotted"];

    let is_marked_up: bool = MARKS.iter().any(|mark| written(cell).contains(mark));
    is_marked_up && cell.style.get("html") == Some("1")
        || cell.style.number("fontStyle").is_some_and(|bits| bits as u32 & UNDERLINE_BIT != 0)
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && !text.contains([' ', '{', '}', '"', '\'', '=', ';'])
}

/// Replaces each `%name%` that has a value. `%%name%` stands for `%name%` itself.
fn fill_placeholders<'a>(
    template: &str,
    lookup: impl Fn(&str) -> Option<Cow<'a, str>>,
    allowance: &mut Allowance,
) -> Result<String, ReadError> {
    let (mut text, mut rest) = (String::new(), template);
    while let Some((before, after)) = rest.split_once('%') {
        text.push_str(before);
        let escaped = after.strip_prefix('%').and_then(|rest| rest.split_once('%')).filter(|(name, _)| is_name(name));
        let escaped = escaped.map(|(name, after)| (format!("%{name}%").into(), after));
        let found = escaped.or_else(|| after.split_once('%').and_then(|(name, after)| Some((lookup(name)?, after))));
        let (value, after) = found.unwrap_or(("%".into(), after));
        allowance.spend(value.len(), "placeholders")?;
        text.push_str(&value);
        rest = after;
    }
    Ok(text + rest)
}
