//! The lines of a text, for readers that must say where each stands.

/// Gives each line with its offset. LF, CRLF and CR each end one.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (offset, text.get(offset..).filter(|rest| !rest.is_empty())?);
        let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
        offset += length + if rest[length..].starts_with("\r\n") { 2 } else { 1 };
        Some((start, &rest[..length]))
    })
}
