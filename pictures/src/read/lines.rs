//! The lines of a text, for readers that must say where each stands.

/// Gives each line with its offset. LF, CRLF and CR each end one.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut offset: usize = 0;
    std::iter::from_fn(move || {
        let start: usize = offset;
        let rest: &str = text.get(start..).filter(|rest| !rest.is_empty())?;
        let length: usize = rest.find(['\n', '\r']).unwrap_or(rest.len());
        offset += length + if rest[length..].starts_with("\r\n") { 2 } else { 1 };
        Some((start, &rest[..length]))
    })
}
