//! Renaming that never changes what a grammar accepts or means. A refusal is its reason.

mod proof;

use std::collections::BTreeMap;
use std::path::Path;

use vgram_analysis::Span;
use vgram_analysis::grammar::SymbolKind;
use vgram_analysis::ir::{EDGE_FIELDS, FINDING_FIELDS, Field, STRUCTURE_FIELDS, builtins};
use vgram_analysis::names::Target;
use vgram_syntax::ast::{Modifier, StatementKind};
use vgram_syntax::lexer::TokenKind;

use super::relatives;
use super::source::{Name, Source, is_name};
use vgram_render::text::quote;

type Edit = (Span, String);

/// The name at `offset` and its spelling, if there is one.
pub fn prepare_rename<'a>(source: &Source<'a>, offset: usize) -> Result<Option<(Span, &'a str)>, String> {
    let Some(token) = source.token_at(offset) else { return Ok(None) };
    let word = source.spelling(token);
    let Some(name) = source.name_of(token) else {
        return match source.tokens[token].kind {
            TokenKind::Name if builtins::find(word).is_some() => Err(format!("`{word}` is built in")),
            TokenKind::Name | TokenKind::SelfValue => Err(format!("`{word}` is not a name that this grammar declares")),
            _ => Ok(None),
        };
    };
    if source.is_built_in(name) {
        return Err(format!("`{word}` is built in"));
    }
    let namesakes = relatives::namesakes(std::slice::from_ref(source), name).concat();
    refuse_if_built_in(source, &namesakes, word)?;
    if name.is_property {
        return Err(format!("`{word}` is a property, so the pictures give it its name"));
    }
    let old = match name.target {
        Target::Symbol(id) => match source.grammar.symbols[id].kind {
            SymbolKind::Terminal { quoted: true, .. } => {
                return Err("a quoted terminal is the kind that it matches; declare a terminal to name it".into());
            }
            _ => &source.grammar.symbols[id].name,
        },
        _ => word,
    };
    refuse_if_not_ours(source, name, old)?;
    refuse_if_unresolved(source, old)?;
    Ok(Some((name.span, old)))
}

/// Renames the name at `offset` of the first grammar in them all. Each edit comes with the index of a grammar that has its file.
pub fn rename(sources: &[Source<'_>], offset: usize, new: &str) -> Result<Vec<(usize, Edit)>, String> {
    let (Some((_, old)), Some(name)) = (prepare_rename(&sources[0], offset)?, sources[0].name_at(offset)) else {
        return Err("there is no name here to rename".into());
    };
    if new == old {
        return Ok(Vec::new());
    }
    let mut edits: BTreeMap<(&str, usize), (usize, Edit)> = BTreeMap::new();
    for (index, (source, names)) in sources.iter().zip(relatives::namesakes(sources, name)).enumerate() {
        let Some(first) = names.first() else { continue };
        refuse_if_built_in(source, &names, old)?;
        refuse_if_not_ours(source, *first, old)?;
        refuse_if_taken(source, first.target, new)?;
        [old, new].into_iter().try_for_each(|word| refuse_if_unresolved(source, word))?;
        for edit in
            names.iter().filter(|each| !source.is_built_in(**each)).flat_map(|each| respell(source, *each, old, new))
        {
            edits.entry(source.place(edit.0)).or_insert((index, edit));
        }
    }
    for source in sources {
        let own = source.files.iter().flat_map(|file| {
            let in_file = edits.range((file.identity.as_str(), 0)..=(file.identity.as_str(), usize::MAX));
            in_file.map(|((_, at), (_, (span, text)))| {
                (Span::new(file.span.start + at, file.span.start + at + span.range().len()), text.clone())
            })
        });
        proof::same_meaning(source, &Vec::from_iter(own))
            .map_err(|change| format!("`{old}` cannot become `{new}`: {change}"))?;
    }
    Ok(edits.into_values().collect())
}

fn refuse_if_built_in(source: &Source<'_>, names: &[Name], word: &str) -> Result<(), String> {
    let overrides =
        relatives::overrides(source).into_iter().filter(|[own, _]| names.iter().any(|name| name.span == *own));
    let places = names.iter().map(|name| name.span).chain(overrides.map(|[_, replaced]| replaced));
    match places.map(|span| source.sources().file_at(span.start)).find(|file| file.is_built_in()) {
        Some(file) => Err(format!("`{word}` is a name in {}, which is built in", file.name)),
        None => Ok(()),
    }
}

/// An attribute's name may also be read where no rename can follow it.
fn refuse_if_not_ours(source: &Source<'_>, name: Name, old: &str) -> Result<(), String> {
    if matches!(name.target, Target::Attribute(_)) && may_be_property(source, name) {
        return Err(format!("`props` is passed on whole, so `{old}` may also be the name of a property"));
    }
    if matches!(name.target, Target::Attribute(_)) && may_be_emitted(source, name) {
        return Err(format!("`{old}` is the key of a record that may be emitted, and another grammar may read it"));
    }
    let is_given = [&EDGE_FIELDS[..], &FINDING_FIELDS, &STRUCTURE_FIELDS].concat().contains(&old);
    if matches!(name.target, Target::Attribute(_)) && is_given && is_read_of_value(source, name) {
        return Err(format!(
            "`{old}` is built in as a field of edges, findings or `structure`, and may be read of one here"
        ));
    }
    let is_key = |&token: &usize| {
        let is_indexed = source
            .kind_before(token - 1)
            .is_some_and(|kind| kind.is_name() || matches!(kind, TokenKind::CloseBracket | TokenKind::CloseParen));
        source.spelling(token) == quote(old)
            && source.kind_before(token) == Some(TokenKind::OpenBracket)
            && is_indexed
            && !matches!(source.spelling(token - 2), "props" | "in")
    };
    match (2..source.tokens.len()).find(is_key).filter(|_| matches!(name.target, Target::Attribute(_))) {
        Some(key) => {
            Err(format!("`{old}` may be read by a string, on line {}", line_of(source, source.tokens[key].span)))
        }
        None => Ok(()),
    }
}

/// Whether the attribute is read of a value, in a grammar where a value can be an object's `props`.
fn may_be_property(source: &Source<'_>, attribute: Name) -> bool {
    let is_whole_props = |name: &Name| {
        matches!(name.target, Target::Attribute(id) if id.field() == Some(Field::Props))
            && source.kind_before(name.token) == Some(TokenKind::Dot)
            && source.kind_at(name.token + 1) != Some(TokenKind::Dot)
    };
    source.names.iter().any(is_whole_props) && is_read_of_value(source, attribute)
}

fn may_be_emitted(source: &Source<'_>, attribute: Name) -> bool {
    let is_key =
        |name: &Name| name.identity() == attribute.identity() && source.kind_before(name.token) != Some(TokenKind::Dot);
    !source.grammar.emits.is_empty() && source.names.iter().any(is_key)
}

/// Whether the attribute is somewhere read of what is no element of a rule.
fn is_read_of_value(source: &Source<'_>, attribute: Name) -> bool {
    source.names.iter().any(|name| {
        name.identity() == attribute.identity()
            && source.kind_before(name.token) == Some(TokenKind::Dot)
            && source.owner(*name).is_none()
    })
}

/// What a word means in text with errors cannot be known, so neither changing nor keeping it is safe.
fn refuse_if_unresolved(source: &Source<'_>, word: &str) -> Result<(), String> {
    if source.analysis.grammar().is_some() {
        return Ok(());
    }
    let broken = source.broken_spans();
    let is_doubtful = |index: &usize| {
        let token = source.tokens[*index];
        let is_broken = || broken.iter().any(|span| span.range().contains(&token.span.start));
        match (token.kind, source.spelling(*index)) {
            (TokenKind::Name, text) => text == word && (source.name_of(*index).is_none() || is_broken()),
            (TokenKind::Keyword(_), text) => text == word && is_broken(),
            (TokenKind::String, text) => text[1..text.len() - 1] == *word && is_broken(),
            (TokenKind::Unterminated, text) => {
                text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|w| w == word)
            }
            _ => false,
        }
    };
    match (0..source.tokens.len()).find(is_doubtful) {
        Some(index) => {
            let line = line_of(source, source.tokens[index].span);
            Err(format!("`{word}` stands in text with an error, on line {line}; mend that first"))
        }
        None => Ok(()),
    }
}

fn refuse_if_taken(source: &Source<'_>, target: Target, new: &str) -> Result<(), String> {
    if matches!(new, "self" | "true" | "false") {
        return Err(format!("`{new}` is reserved"));
    }
    if !is_name(new) {
        return Err(format!("{} is not a name: use letters, digits and `_`, and no digit first", quote(new)));
    }
    let is_built_in = match target {
        Target::Relation(_) | Target::Function(_) => builtins::find(new).is_some(),
        Target::Attribute(_) => matches!(new, "first" | "last") || Field::ALL.iter().any(|field| field.name() == new),
        _ => false,
    };
    if is_built_in {
        return Err(format!("`{new}` is built in"));
    }
    let is_rival = |other: &&Name| match (target, other.target) {
        (Target::Symbol(_), Target::Symbol(_))
        | (Target::Relation(_) | Target::Function(_), Target::Relation(_) | Target::Function(_)) => {
            other.is_definition && source.is_visible(other)
        }
        (Target::Label(rule, _), Target::Label(other_rule, _)) => rule == other_rule,
        (Target::Attribute(_), Target::Attribute(_)) => !other.is_property,
        _ => false,
    };
    match source.names.iter().filter(is_rival).find(|other| source.spelling(other.token) == new) {
        Some(rival) => Err(format!("`{new}` is already in use, on line {}", line_of(source, rival.span))),
        None => Ok(()),
    }
}

/// A name that is declared without a pattern matches its own spelling, so it gets the old one as its pattern, and a
/// statement to itself.
fn respell(source: &Source<'_>, place: Name, old: &str, new: &str) -> Vec<Edit> {
    let statement = source.statement_from(place.span.start);
    let (keyword, pattern) = match statement.map(|statement| &statement.kind) {
        Some(StatementKind::Terminals(_)) => ("terminal", quote(old)),
        Some(StatementKind::EdgeRelations(_)) => ("relation", format!("edge {}", quote(old))),
        _ => return vec![(place.span, spaced(source, place.span, new))],
    };
    let file = source.sources().file_at(place.span.start);
    let line_break = if source.text[file.span.range()].contains("\r\n") { "\r\n" } else { "\n" };
    let doc = statement.and_then(|statement| statement.doc.as_deref()).unwrap_or_default();
    let doc: String = doc.lines().map(|line| format!("{}{line_break}", format!("/// {line}").trim_end())).collect();
    let modifier: &str = match statement.and_then(|statement| statement.modifier) {
        Some(Modifier::Private) => "private ",
        Some(Modifier::Override) => "override ",
        _ => "",
    };
    let split = |index: usize| {
        let comma = source.tokens.get(index).filter(|token| token.kind == TokenKind::Comma)?.span;
        let gap = if source.text[comma.end..].starts_with(char::is_whitespace) { "" } else { " " };
        Some((comma, format!(";{line_break}{doc}{modifier}{keyword}{gap}")))
    };
    let declaration = Some((place.span, format!("{new} = {pattern}")));
    [split(place.token - 1), declaration, split(place.token + 1)].into_iter().flatten().collect()
}

/// A quoted terminal may touch its neighbours; a name may not.
fn spaced(source: &Source<'_>, span: Span, new: &str) -> String {
    let gap = |neighbour: Option<char>| match neighbour {
        Some(character) if character == '"' || is_name(&format!("a{character}")) => " ",
        _ => "",
    };
    let before = source.text[..span.start].chars().next_back();
    let after = source.text[span.end..].chars().next();
    format!("{}{new}{}", gap(before), gap(after))
}

/// Gives a line's number, with its file unless that is the only one.
fn line_of(source: &Source<'_>, span: Span) -> String {
    let file = source.sources().file_at(span.start);
    let line = ropey::str_utils::byte_to_line_idx(&source.text[file.span.range()], span.start - file.span.start) + 1;
    match Path::new(&file.name).file_name().filter(|_| source.files.len() > 1) {
        Some(name) => format!("{line} of {}", name.to_string_lossy()),
        None => line.to_string(),
    }
}
