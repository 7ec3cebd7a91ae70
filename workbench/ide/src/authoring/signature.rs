//! The parameters of the call that the cursor is in.

use vgram_analysis::ir::builtins;
use vgram_syntax::lexer::{Keyword, TokenKind};

use super::cursor::{self, Cursor};
use super::source::Source;
use super::{Kind, glossary};

pub struct Signature<'a> {
    pub name: &'a str,
    pub kind: Kind,
    /// A constant has no parameters.
    pub parameters: Vec<&'a str>,
    pub doc: Option<&'a str>,
}

impl Signature<'_> {
    pub fn label(&self) -> String {
        if self.parameters.is_empty() {
            self.name.into()
        } else {
            format!("{}({})", self.name, self.parameters.join(", "))
        }
    }
}

/// Gives the signature of the call at the cursor, and the index of the parameter that is being given.
pub fn signature<'a>(source: &Source<'a>, offset: usize) -> Option<(Signature<'a>, usize)> {
    let cursor = Cursor::new(source, offset);
    let (callee, argument) = cursor.call()?;
    let name = source.spelling(callee);
    let special = |parameters: &[&'a str], keyword: &str| Signature {
        name,
        kind: Kind::Keyword,
        parameters: parameters.to_vec(),
        doc: glossary::keyword(keyword),
    };
    let signature = match source.tokens[cursor.before.start].kind {
        TokenKind::Keyword(Keyword::Fringe) if !cursor.is_in_rule() => special(&["lo", "hi"], "fringe"),
        // The name that is being declared.
        _ if callee == cursor.declared_name() => return None,
        _ => match values(source).into_iter().find(|value| value.name == name) {
            Some(value) => Some(value).filter(|value| !value.parameters.is_empty())?,
            None if matches!(name, "nearest" | "unread") => special(&["key", "..."], "nearest"),
            None => return None,
        },
    };
    let last = signature.parameters.len() - 1;
    let active = if signature.parameters[last] == "..." { argument.min(last) } else { argument };
    Some((signature, active))
}

/// Whether no relation or `let` hides the built-in name.
pub(super) fn is_built_in(source: &Source<'_>, name: &str) -> bool {
    let declared = source.names.iter().filter(|it| it.is_definition && source.is_visible(it));
    let mut namesakes = declared.filter(|it| source.spelling(it.token) == name);
    !namesakes.any(|it| matches!(source.kind_of(it.target), Kind::Relation | Kind::Function | Kind::Constant))
}

/// The relations and `let`s, then the built-in names that they do not hide.
pub(super) fn values<'a>(source: &Source<'a>) -> Vec<Signature<'a>> {
    let mut values = Vec::new();
    for name in source.names.iter().filter(|name| name.is_definition && source.is_visible(name)) {
        let kind = source.kind_of(name.target);
        if matches!(kind, Kind::Relation | Kind::Function | Kind::Constant) {
            let mut parameters = cursor::parameters(source, name.token);
            if parameters.is_empty() && kind == Kind::Relation {
                parameters = vec!["from", "to"];
            }
            let doc = source.statement_from(name.span.start).and_then(|statement| statement.doc.as_deref());
            values.push(Signature { name: source.spelling(name.token), kind, parameters, doc });
        }
    }
    for builtin @ builtins::BuiltinName { name, parameters, doc, .. } in builtins::ALL {
        if values.iter().all(|value| value.name != *name) {
            let kind = if builtin.is_relation() { Kind::Relation } else { Kind::Function };
            values.push(Signature { name, kind, parameters: parameters.to_vec(), doc: Some(doc) });
        }
    }
    values
}
