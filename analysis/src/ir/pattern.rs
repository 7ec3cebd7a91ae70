//! Patterns for kinds and labels, and the spelling of their literals.

use regex::Regex;

/// Spells text as a string literal of the language.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' => quoted.extend(character.escape_default()),
            _ if character.is_control() => quoted.extend(character.escape_unicode()),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// The kinds or labels that fit a declaration.
#[derive(Clone, Debug, Default)]
pub struct Pattern {
    pub literals: Vec<String>,
    /// Anchored at both ends.
    pub regexes: Vec<Regex>,
}

impl Pattern {
    pub fn fits(&self, text: &str) -> bool {
        self.literals.iter().any(|literal| literal == text) || self.regexes.iter().any(|regex| regex.is_match(text))
    }
}
