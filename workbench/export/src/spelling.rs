//! Names and strings as C and bison read them. Nothing of a user's text can end a string or a comment there.

use std::collections::HashSet;

/// Hands out identifiers, each once.
#[derive(Default)]
pub(crate) struct Names(HashSet<String>);

impl Names {
    /// The prefix keeps the name clear of keywords and of the C library.
    pub fn fresh(&mut self, prefix: &str, wanted: &str) -> String {
        let letter = |character: char| match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => character.to_string(),
            _ => format!("x{:X}", u32::from(character)),
        };
        let plain = prefix.to_owned() + &wanted.chars().take(40).map(letter).collect::<String>();
        // Bison takes `m4_` and `b4_` for its own macros.
        let mut names = [plain.clone()]
            .into_iter()
            .chain((2..).map(|number: usize| format!("{plain}_{number}")))
            .map(|name| name.replace("m4_", "m4x").replace("b4_", "b4x"));
        names.find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}

/// Only characters that mean nothing to bison, to m4 or in a trigraph stand for themselves.
pub(crate) fn string(text: &str) -> String {
    let byte = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b" !&'()+,-.:;<=>^_|~".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(byte).collect::<String>().replace("4_", "4\\137"))
}

pub(crate) fn number(value: f64) -> String {
    match value {
        f64::INFINITY => "HUGE_VAL".to_owned(),
        f64::NEG_INFINITY => "-HUGE_VAL".to_owned(),
        _ => format!("{value:?}"),
    }
}
