//! Texts that fit a pattern.

use super::Pattern;
use regex_syntax::hir::{Class, Hir, HirKind};

const MAX_CANDIDATES: usize = 24;
const MAX_LENGTH: usize = 256;
const READABLE: &str = "xy12XY_+-*.";

/// A text that fits all the patterns and is not `ignored`: if possible, one that fits no rival and has no blank.
pub fn witness(patterns: &[&Pattern], ignored: &Pattern, rivals: &[&Pattern]) -> Option<String> {
    let texts = patterns.iter().flat_map(|pattern| examples(pattern));
    texts.filter(|text| patterns.iter().all(|pattern| pattern.fits(text)) && !ignored.fits(text)).min_by_key(|text| {
        (rivals.iter().filter(|rival| rival.fits(text)).count(), text.is_empty() || text.contains(char::is_whitespace))
    })
}

/// The literals of a pattern, and a few texts for each of its regexes.
pub fn examples(pattern: &Pattern) -> impl Iterator<Item = String> {
    let parsed = pattern.regexes.iter().filter_map(|regex| regex_syntax::parse(regex.as_str()).ok());
    pattern.literals.iter().cloned().chain(parsed.flat_map(|hir| candidates(&hir)).filter(|text| pattern.fits(text)))
}

/// Assertions are skipped, so a candidate may not fit. The regex parser bounds the depth.
fn candidates(hir: &Hir) -> Vec<String> {
    let mut texts: Vec<String> = match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => vec![String::new()],
        HirKind::Literal(literal) => vec![String::from_utf8_lossy(&literal.0).into_owned()],
        HirKind::Class(Class::Unicode(class)) => {
            let holds = |wanted: &char| class.iter().any(|range| (range.start()..=range.end()).contains(wanted));
            let others = class.iter().flat_map(|range| range.start()..=range.end());
            let mut chosen: Vec<char> = READABLE.chars().filter(holds).chain(others).take(4).collect();
            chosen.sort_by_key(|character| character.is_uppercase());
            chosen.into_iter().map(String::from).collect()
        }
        HirKind::Class(Class::Bytes(class)) => class.iter().map(|range| char::from(range.start()).into()).collect(),
        HirKind::Capture(capture) => candidates(&capture.sub),
        HirKind::Alternation(choices) => choices.iter().flat_map(candidates).collect(),
        HirKind::Repetition(repetition) => {
            let parts = candidates(&repetition.sub);
            let counts = repetition.min..=repetition.max.unwrap_or(u32::MAX);
            let counts = counts.take(3).map(|count| count as usize).filter(|&count| count <= MAX_LENGTH);
            counts.flat_map(|count| parts.iter().map(move |part| part.repeat(count))).collect()
        }
        HirKind::Concat(parts) => parts.iter().fold(vec![String::new()], |heads, part| {
            let tails = candidates(part);
            let joined = tails.iter().flat_map(|tail| heads.iter().map(move |head| format!("{head}{tail}")));
            joined.take(MAX_CANDIDATES).collect()
        }),
    };
    texts.retain(|text| text.len() <= MAX_LENGTH);
    texts.dedup();
    texts.truncate(MAX_CANDIDATES);
    texts
}
