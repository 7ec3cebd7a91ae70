//! Labels as the plain text that they show.

/// The HTML elements that stand on lines of their own.
const BLOCKS: [&str; 17] =
    ["br", "div", "p", "li", "ul", "ol", "tr", "table", "hr", "pre", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6"];

/// Gives the lines of a text with single spaces, and no blank ones.
pub(super) fn tidy(text: &str) -> String {
    let lines = text.split(['\n', '\r']).map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

pub(super) fn strip(html: &str) -> String {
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
