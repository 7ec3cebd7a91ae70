//! The grammars that are built in, which a path names as `std:NAME`.

pub const PREFIX: &str = "std:";

/// The name and the text of each.
pub const ALL: &[(&str, &str)] = &[("tree", include_str!("../std/tree.vgram"))];

/// Gives the text that a path names, or the reason that it names none. A path without the prefix gives nothing.
pub fn read(path: &str) -> Option<Result<&'static str, String>> {
    let wanted = path.strip_prefix(PREFIX)?;
    let found = ALL.iter().find(|(name, _)| *name == wanted).map(|(_, text)| *text);
    let names = || ALL.iter().map(|(name, _)| format!("{PREFIX}{name}")).collect::<Vec<_>>().join(", ");
    Some(found.ok_or_else(|| format!("there is no such built-in grammar; there are {}", names())))
}
