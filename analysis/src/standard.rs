//! The grammars that are built in, which a path names as `std:NAME`.

pub const PREFIX: &str = "std:";

/// The name and the text of each.
pub const ALL: &[(&str, &str)] = &[
    ("shapes", include_str!("../std/shapes.vgram")),
    ("flowchart", include_str!("../std/flowchart.vgram")),
    ("structured_flowchart", include_str!("../std/structured_flowchart.vgram")),
    ("process", include_str!("../std/process.vgram")),
    ("state_machine", include_str!("../std/state_machine.vgram")),
    ("er", include_str!("../std/er.vgram")),
    ("class_diagram", include_str!("../std/class_diagram.vgram")),
    ("tree", include_str!("../std/tree.vgram")),
    ("maths", include_str!("../std/maths.vgram")),
];

/// Gives the text that a path names, or the reason that it names none. A path without the prefix gives nothing.
pub fn read(path: &str) -> Option<Result<&'static str, String>> {
    path.strip_prefix(PREFIX).map(named)
}

pub fn named(wanted: &str) -> Result<&'static str, String> {
    let found = ALL.iter().find(|(name, _)| *name == wanted).map(|(_, text)| *text);
    let names = || ALL.iter().map(|(name, _)| format!("{PREFIX}{name}")).collect::<Vec<_>>().join(", ");
    found.ok_or_else(|| format!("there is no such built-in grammar; there are {}", names()))
}
