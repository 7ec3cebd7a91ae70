//! The grammars that are built in, which a path names as `std:NAME`.

pub const PREFIX: &str = "std:";

/// The build script has joined each with the files of its topics.
macro_rules! built_in {
    ($name:literal) => {
        ($name, include_str!(concat!(env!("OUT_DIR"), "/", $name, ".vgram")))
    };
}

/// The name and the text of each.
pub const ALL: &[(&str, &str)] = &[
    built_in!("shapes"),
    built_in!("flowchart"),
    built_in!("structured_flowchart"),
    built_in!("process"),
    built_in!("state_machine"),
    built_in!("er"),
    built_in!("class_diagram"),
    built_in!("tree"),
    built_in!("maths"),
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
