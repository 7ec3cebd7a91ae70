//! Cuts words into tokens, for a grammar that says `tokens;`.

use regex::Regex;
use regex_automata::{MatchKind, meta};

use crate::core::CoreGrammar;
use crate::{Budget, Stop};

/// The patterns of a grammar's terminals and of its `ignore` statements.
pub struct Tokeniser {
    literals: Vec<String>,
    /// Each regex comes with a form of it that finds the longest prefix that fits, if it has one.
    regexes: Vec<(Regex, Option<meta::Regex>)>,
}

impl Tokeniser {
    pub fn new(grammar: &CoreGrammar) -> Tokeniser {
        let patterns =
            grammar.symbols.iter().filter_map(|symbol| symbol.kinds.as_ref()).chain([&grammar.ignored_kinds]);
        Tokeniser {
            literals: patterns.clone().flat_map(|pattern| &pattern.literals).cloned().collect(),
            regexes: patterns
                .flat_map(|pattern| &pattern.regexes)
                .map(|regex| (regex.clone(), for_prefixes(regex)))
                .collect(),
        }
    }

    /// Cuts a word from the left into the longest pieces that fit. A character that begins none is a piece.
    pub fn cut<'w>(&self, mut word: &'w str, budget: &Budget) -> Result<Vec<&'w str>, Stop> {
        let mut pieces: Vec<&str> = Vec::new();
        while let Some(first) = word.chars().next() {
            budget.poll()?;
            let literals = self.literals.iter().filter(|literal| word.starts_with(*literal));
            let mut longest = literals.map(|literal| literal.len()).fold(first.len_utf8(), usize::max);
            for (whole, prefixes) in &self.regexes {
                let found = match prefixes {
                    Some(prefixes) => prefixes.find(word).map_or(0, |found| found.end()),
                    None => try_each_prefix(whole, word, budget)?,
                };
                longest = longest.max(found);
            }
            pieces.push(&word[..longest]);
            word = &word[longest..];
        }
        Ok(pieces)
    }
}

/// A regex with an assertion of its own has no such form, since the assertion would see what follows the prefix.
fn for_prefixes(whole: &Regex) -> Option<meta::Regex> {
    let open_ended = whole.as_str().strip_suffix('$')?;
    let has_assertions = !regex_syntax::parse(open_ended.strip_prefix('^')?).ok()?.properties().look_set().is_empty();
    let longest = meta::Config::new().match_kind(MatchKind::All);
    meta::Regex::builder().configure(longest).build(open_ended).ok().filter(|_| !has_assertions)
}

fn try_each_prefix(whole: &Regex, word: &str, budget: &Budget) -> Result<usize, Stop> {
    for end in (1..=word.len()).rev().filter(|&end| word.is_char_boundary(end)) {
        budget.poll()?;
        if whole.is_match(&word[..end]) {
            return Ok(end);
        }
    }
    Ok(0)
}
