//! A cell's label as plain text.

use std::borrow::Cow;

use super::cells::Cells;
use crate::ReadError;
use crate::read::allowance::Allowance;
use crate::read::xml;

/// The HTML elements that stand on lines of their own.
const BLOCKS: [&str; 17] =
    ["br", "div", "p", "li", "ul", "ol", "tr", "table", "hr", "pre", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6"];

/// What the label shows: lines with single spaces, and no blank ones.
pub(super) fn text(
    cells: &Cells<'_>,
    index: usize,
    page: Option<&str>,
    allowance: &mut Allowance,
) -> Result<String, ReadError> {
    let cell = &cells[index];
    let label =
        cell.wrapper.and_then(|wrapper| xml::attribute(wrapper, "label")).or(xml::attribute(cell.node, "value"));
    let mut text = Cow::Borrowed(label.unwrap_or_default());
    if let Some(wrapper) = cell.wrapper.filter(|wrapper| xml::attribute(*wrapper, "placeholders") == Some("1")) {
        let lookup = |name: &str| {
            let mut wrappers = [index].into_iter().chain(cells.ancestors(index)).filter_map(|cell| cells[cell].wrapper);
            let property = wrappers.find_map(|wrapper| wrapper.attribute(name)).filter(|_| name != "label");
            property.or(page.filter(|_| name == "page"))
        };
        let template = xml::attribute(wrapper, "placeholder").map_or(text, |name| format!("%{name}%").into());
        text = fill_placeholders(&template, lookup, allowance)?.into();
    }
    if cell.style.get("html") == Some("1") {
        text = strip_html(&text).into();
    }
    let lines = text.split(['\n', '\r']).map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    Ok(lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n"))
}

/// Replaces each `%name%` that has a value.
fn fill_placeholders<'a>(
    template: &str,
    lookup: impl Fn(&str) -> Option<&'a str>,
    allowance: &mut Allowance,
) -> Result<String, ReadError> {
    let (mut text, mut rest) = (String::new(), template);
    while let Some((before, after)) = rest.split_once('%') {
        text.push_str(before);
        let found = after.split_once('%').and_then(|(name, after)| Some((lookup(name)?, after)));
        let (value, after) = found.unwrap_or(("%", after));
        allowance.spend(value.len(), "placeholders")?;
        text.push_str(value);
        rest = after;
    }
    Ok(text + rest)
}

fn strip_html(html: &str) -> String {
    let (mut text, mut rest) = (String::new(), html);
    // As in a browser, the `<` of `a < b` opens no tag.
    let opens_tag = |after: &str| after.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c));
    while let Some((start, _)) = rest.match_indices('<').find(|(start, _)| opens_tag(&rest[start + 1..])) {
        text.push_str(&htmlize::unescape(&rest[..start]));
        let tag = &rest[start + 1..];
        let name = tag.trim_start_matches('/').split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        let name = name.to_ascii_lowercase();
        let skip_past = |end: &str| tag.split_once(end).map_or("", |(_, after)| after);
        rest = match name.as_str() {
            _ if tag.starts_with("!--") => skip_past("-->"),
            "style" | "script" if !tag.starts_with('/') => tag.find("</").map_or("", |end| &tag[end..]),
            _ => after_tag(tag),
        };
        match name.as_str() {
            "td" | "th" => text.push(' '),
            name if BLOCKS.contains(&name) => text.push('\n'),
            _ => {}
        }
    }
    text + &htmlize::unescape(rest)
}

/// What follows the first `>` that is not in a quoted value.
fn after_tag(tag: &str) -> &str {
    let (mut quote, mut previous) = (None, ' ');
    for (offset, character) in tag.char_indices() {
        match (quote, character) {
            (None, '>') => return &tag[offset + 1..],
            (None, '"' | '\'') if previous == '=' => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            _ => {}
        }
        previous = character;
    }
    ""
}
