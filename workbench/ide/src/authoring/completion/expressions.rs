//! Completion in clauses and in the bodies of definitions.

use std::collections::HashSet;

use vgram_analysis::grammar::Symbol;
use vgram_analysis::ir::{AttributeId, EDGE_FIELDS, Field};
use vgram_analysis::names::Target;
use vgram_syntax::lexer::{Keyword, TokenKind};

use super::super::cursor::Cursor;
use super::super::source::{Name, Source, is_name, is_word};
use super::super::{Kind, glossary, signature};
use super::pictures::Vocabulary;
use super::{Completion, binary_relations, snippets};
use crate::samples::Folder;

pub(super) fn in_block(cursor: &Cursor<'_, '_>) -> Vec<Completion> {
    let Some(first) = cursor.clause().next() else {
        let mut choices: Vec<Completion> = snippets::clauses(cursor.is_in_rule()).collect();
        if cursor.is_in_rule() {
            choices.extend([Completion::keyword("self")].into_iter().chain(elements(cursor)));
        }
        return choices;
    };
    match (cursor.source.tokens[first].kind, cursor.call()) {
        (TokenKind::Keyword(Keyword::Expand), None) => binary_relations(cursor.source, !is_before_paren(cursor)),
        (TokenKind::Keyword(Keyword::Expand), Some(_)) => elements(cursor),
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
            let own = if cursor.is_in_rule() { &["self"][..] } else { &["self", "trees", "findings"] };
            let own = own.iter().map(|word| Completion::keyword(word));
            elements(cursor).into_iter().chain(own).chain(operands(cursor)).collect()
        }
    }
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

pub(super) fn after_dot(cursor: &Cursor<'_, '_>, folder: Folder<'_>) -> Vec<Completion> {
    let source = cursor.source;
    let end = cursor.before.end;
    let path: Vec<&str> = (source.path_start(end)..end).step_by(2).map(|index| source.spelling(index)).collect();
    // The half-typed name would otherwise be offered as an attribute.
    let is_elsewhere = |name: &&Name| Some(name.token) != cursor.typed && !name.is_property;
    let named: HashSet<Target> = source.names.iter().filter(is_elsewhere).map(|name| name.target).collect();
    let is_established = |id: &AttributeId| id.is_chain_end() || named.contains(&Target::Attribute(*id));
    let attribute = |id: AttributeId| Completion::new(source.attribute_name(id), Kind::Attribute);
    let others = || {
        let named = source.names.iter().filter(is_elsewhere);
        named.filter_map(|name| match name.target {
            Target::Attribute(id) if id.field().is_none() && source.owner(*name).is_some() => Some(attribute(id)),
            _ => None,
        })
    };
    match path[..] {
        [] if source.kind_before(end - 1) == Some(TokenKind::CloseBracket) => others().chain(fields(true)).collect(),
        [] => Vec::new(),
        [_, .., "props"] => {
            let props = Vocabulary::of(source, folder).props.into_iter().filter(|prop| is_name(prop));
            props.map(|prop| Completion::new(prop, Kind::Field).with_detail("in the samples")).collect()
        }
        [base] => match symbol_of(cursor, base) {
            Some(symbol) if symbol.is_terminal() => fields(true).collect(),
            Some(symbol) => {
                let own = symbol.attributes.iter().copied().filter(is_established).map(attribute);
                // An equation can give its own group any attribute, but no field.
                if base == "self" && cursor.clause().len() == 2 {
                    own.chain(others()).collect()
                } else {
                    own.chain(fields(false)).collect()
                }
            }
            None => {
                let of_edges = EDGE_FIELDS.map(|name| Completion::new(name, Kind::Field).with_detail("of an edge"));
                fields(true).chain(of_edges).chain(others()).collect()
            }
        },
        [.., last] if Field::ALL.iter().any(|field| field.name() == last) => Vec::new(),
        [.., last] => {
            let is_nested = |name: &&Name| source.path_start(name.token) + 2 < name.token;
            let nested = source.names.iter().filter(is_elsewhere).filter(is_nested);
            let nested = nested.filter(|name| source.spelling(name.token - 2) == last);
            let nested = nested.map(|name| Completion::new(source.spelling(name.token), source.kind_of(name.target)));
            nested.chain(fields(true)).collect()
        }
    }
}

fn symbol_of<'a>(cursor: &Cursor<'_, 'a>, base: &str) -> Option<&'a Symbol> {
    let source = cursor.source;
    if cursor.locals().contains(&base) {
        return None;
    }
    if base == "self" {
        return Some(&source.grammar.symbols[source.own_symbol(cursor.offset - 1)?]);
    }
    let elements = cursor.elements();
    let labelled = elements.iter().find(|(label, _)| label.is_some_and(|label| source.spelling(label) == base));
    let (_, symbol) =
        labelled.or_else(|| elements.iter().find(|(_, symbol)| source.spelling(*symbol).trim_matches('"') == base))?;
    match source.name_of(*symbol)?.target {
        Target::Symbol(id) => Some(&source.grammar.symbols[id]),
        _ => None,
    }
}

/// A group has only the fields of its box.
fn fields(of_object: bool) -> impl Iterator<Item = Completion> {
    let fields = Field::ALL.into_iter().filter(move |field| of_object || field.is_of_box());
    fields.map(|field| Completion {
        doc: Some(glossary::field(field).into()),
        ..Completion::new(field.name(), Kind::Field)
    })
}

/// Gives every attribute that some equation sets.
pub(super) fn all_attributes(source: &Source<'_>) -> impl Iterator<Item = Completion> {
    let set = source.names.iter().filter(|name| name.is_definition && matches!(name.target, Target::Attribute(_)));
    set.map(|name| Completion::new(source.spelling(name.token), Kind::Attribute))
}
