//! Completion in clauses and in the bodies of definitions.

use vgram_analysis::ir::{EDGE_FIELDS, JoinKind};
use vgram_analysis::names::Target;
use vgram_syntax::lexer::{Keyword, TokenKind};

use super::super::cursor::Cursor;
use super::super::source::{Name, Source, is_name, is_word};
use super::super::{Kind, signature};
use super::{Completion, binary_relations, snippets};

pub(super) fn in_block(cursor: &Cursor<'_, '_>) -> Vec<Completion> {
    let Some(first) = cursor.clause().next() else {
        let mut choices: Vec<Completion> = snippets::clauses(cursor.is_in_rule()).collect();
        if cursor.is_in_rule() {
            choices.extend([Completion::keyword("self")].into_iter().chain(elements(cursor)));
        }
        return choices;
    };
    match (cursor.source.tokens[first].kind, cursor.call()) {
        (TokenKind::Keyword(Keyword::Expand), None) if begins_tie(cursor) => ties(cursor),
        (TokenKind::Keyword(Keyword::Expand), Some(_)) if is_in_call_of_relation(cursor) => elements(cursor),
        (TokenKind::Keyword(Keyword::Expand), _) => elements(cursor).into_iter().chain(operands(cursor)).collect(),
        (TokenKind::Keyword(Keyword::Precedence), _) => {
            let is_level = |name: &&Name| {
                cursor
                    .source
                    .statement_from(name.span.start)
                    .is_some_and(|it| cursor.source.spelling(cursor.source.first_token(it)) == "precedence")
            };
            let levels = cursor.source.names.iter().filter(is_level);
            levels.map(|name| Completion::new(cursor.source.spelling(name.token), Kind::Constant)).collect()
        }
        _ => {
            let own = if cursor.is_in_rule() { &["self"][..] } else { &["self", "trees", "findings", "emitted"] };
            let own = own.iter().map(|word| Completion::keyword(word));
            elements(cursor).into_iter().chain(own).chain(operands(cursor)).collect()
        }
    }
}

fn begins_tie(cursor: &Cursor<'_, '_>) -> bool {
    matches!(cursor.previous(), Some(TokenKind::Keyword(Keyword::Expand) | TokenKind::Comma))
}

/// Gives what an expander or a join can begin with.
fn ties(cursor: &Cursor<'_, '_>) -> Vec<Completion> {
    let as_calls: bool = !is_before_paren(cursor);
    let values = signature::values(cursor.source);
    let is_join = |name: &str| name == JoinKind::Contains.name() || name == JoinKind::Overlaps.name();
    let joins = values.iter().filter(|value| is_join(value.name)).map(|value| snippets::value(value, as_calls));
    binary_relations(cursor.source, as_calls).into_iter().chain(joins).chain(elements(cursor)).collect()
}

fn is_in_call_of_relation(cursor: &Cursor<'_, '_>) -> bool {
    let is_relation = |name: &str| binary_relations(cursor.source, false).iter().any(|known| known.label == name);
    cursor.called_name().is_some_and(is_relation)
}

pub(super) fn in_definition(cursor: &Cursor<'_, '_>, is_relation: bool) -> Vec<Completion> {
    let ends_operand = |kind: TokenKind| {
        is_word(kind)
            || matches!(kind, TokenKind::CloseParen | TokenKind::CloseBracket | TokenKind::Number | TokenKind::String)
    };
    match cursor.previous() {
        Some(TokenKind::Keyword(Keyword::Nearest)) => vec![Completion::keyword("unread")],
        Some(TokenKind::Keyword(keyword)) if keyword.is_infix() => operands(cursor),
        Some(kind) if ends_operand(kind) => is_relation.then(snippets::nearest).into_iter().collect(),
        _ => operands(cursor),
    }
}

/// Gives the keys of the json format where the emitted record takes one, and otherwise what any expression does.
pub(super) fn in_emit(cursor: &Cursor<'_, '_>) -> Vec<Completion> {
    let source = cursor.source;
    let item: usize = cursor.before.start + 2;
    let mut depth: isize = 0;
    let is_still_open = |index: usize| {
        depth += match source.tokens[index].kind {
            TokenKind::OpenBrace | TokenKind::OpenBracket | TokenKind::OpenParen => 1,
            TokenKind::CloseBrace | TokenKind::CloseBracket | TokenKind::CloseParen => -1,
            _ => 0,
        };
        depth > 0
    };
    let is_in_record: bool =
        source.kind_at(item) == Some(TokenKind::OpenBrace) && (item..cursor.before.end).all(is_still_open);
    if is_in_record && depth == 1 && matches!(cursor.previous(), Some(TokenKind::OpenBrace | TokenKind::Comma)) {
        let of_edges: bool = source.spelling(item - 1) == "edge";
        let keys: &[&str] = if of_edges { &EDGE_FIELDS } else { &["kind", "id", "text", "x", "y", "w", "h"] };
        return keys.iter().chain(&["props"]).map(|&key| Completion::new(key, Kind::Field)).collect();
    }
    if cursor.before.len() == 2 { operands(cursor) } else { in_definition(cursor, false) }
}

fn is_before_paren(cursor: &Cursor<'_, '_>) -> bool {
    cursor.source.kind_at(cursor.source.token_from(cursor.offset)) == Some(TokenKind::OpenParen)
}

fn operands(cursor: &Cursor<'_, '_>) -> Vec<Completion> {
    let locals = cursor.locals().into_iter().map(|local| Completion::new(local, Kind::Parameter));
    let values = signature::values(cursor.source);
    let values = values.iter().map(|value| snippets::value(value, !is_before_paren(cursor)));
    locals.chain(values).chain(["true", "false"].map(Completion::keyword)).collect()
}

/// Each element by its label, or by its symbol where that is unique.
fn elements(cursor: &Cursor<'_, '_>) -> Vec<Completion> {
    let source = cursor.source;
    let elements = cursor.elements();
    let named = elements.iter().filter_map(|&(label, symbol)| {
        let written = source.spelling(symbol);
        let is_unique = || elements.iter().filter(|(_, other)| source.spelling(*other) == written).count() == 1;
        let name = source.spelling(label.unwrap_or(symbol)).trim_matches('"');
        (is_name(name) && (label.is_some() || is_unique()))
            .then(|| Completion::new(name, Kind::Label).with_detail(written))
    });
    named.collect()
}

/// Gives every attribute that some equation sets.
pub(super) fn all_attributes(source: &Source<'_>) -> impl Iterator<Item = Completion> {
    let set = source.names.iter().filter(|name| name.is_definition && matches!(name.target, Target::Attribute(_)));
    set.map(|name| Completion::new(source.spelling(name.token), Kind::Attribute))
}
