//! Completion after a dot.

use std::collections::HashSet;

use vgram_analysis::Analysis;
use vgram_analysis::grammar::Symbol;
use vgram_analysis::ir::{AttributeId, EDGE_FIELDS, Field};
use vgram_analysis::names::Target;
use vgram_analysis::types::{InferredTypes, Type};
use vgram_syntax::lexer::TokenKind;

use super::super::cursor::Cursor;
use super::super::source::{Name, is_name};
use super::super::types::with_owner_at_dot;
use super::super::{Kind, glossary};
use super::Completion;
use super::pictures::Vocabulary;
use crate::samples::Folder;

pub(super) fn after_dot(cursor: &Cursor<'_, '_>, folder: Folder<'_>) -> Vec<Completion> {
    // An equation may give its own group a new attribute, which no type has yet.
    let sets_own: bool =
        cursor.clause().len() == 2 && cursor.source.kind_at(cursor.clause().start) == Some(TokenKind::SelfValue);
    let by_type = || with_owner_at_dot(cursor, of_type);
    (!sets_own).then(by_type).flatten().unwrap_or_else(|| by_spelling(cursor, folder))
}

/// Lists what a value of this type has.
fn of_type(analysis: &Analysis, owner: Type) -> Vec<Completion> {
    let grammar = analysis.resolved();
    let types: &InferredTypes = analysis.types();
    let member = |name: &str, kind: Kind, of: Option<Type>| Completion {
        detail: of.filter(|of| !of.is_vague()).map(|of| types.table.spell(grammar, of)),
        ..Completion::new(name, kind)
    };
    match owner {
        Type::Object => fields(true).collect(),
        Type::Edge => {
            let own = EDGE_FIELDS.into_iter().chain(["props"]).map(|name| Completion::new(name, Kind::Field));
            own.chain(fields(false)).collect()
        }
        Type::Group(symbol) => {
            let mut attributes: Vec<AttributeId> = grammar.symbols[symbol].attributes.clone();
            let type_of = |attribute: AttributeId| types.attributes.get(&(symbol, attribute)).copied();
            // The half-typed name is among them, but has no value.
            attributes.retain(|&id| id.is_chain_end() || type_of(id).is_some_and(|of| of != Type::Nothing));
            // The author's own come before `first` and `last`.
            attributes.sort_by_key(|attribute| attribute.is_chain_end());
            let own = attributes.into_iter().map(|id| member(&grammar.attributes[id], Kind::Attribute, type_of(id)));
            own.chain(fields(false)).collect()
        }
        Type::Record(record) => {
            let named = types.table.shape(record).fields.iter().filter(|field| is_name(&field.key));
            named.map(|field| member(&field.key, Kind::Field, Some(field.value))).collect()
        }
        _ => Vec::new(),
    }
}

/// Lists what the words before the cursor make likely, where no type is known.
fn by_spelling(cursor: &Cursor<'_, '_>, folder: Folder<'_>) -> Vec<Completion> {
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
