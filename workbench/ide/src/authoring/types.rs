//! The inferred types of the names in a grammar, also where the text at the cursor is not whole yet.

use vgram_analysis::ir::FunctionId;
use vgram_analysis::names::Target;
use vgram_analysis::types::{InferredTypes, NameType, Type};
use vgram_analysis::{Analysis, Span, Wanted};
use vgram_syntax::lexer::{Token, TokenKind};

use super::cursor::{self, Cursor};
use super::source::{Name, Source};

impl<'a> Source<'a> {
    fn types(&self) -> &'a InferredTypes {
        self.analysis.types()
    }

    /// Spells the type of what a name stands for, if anything is known of it.
    pub(super) fn type_of(&self, name: Name) -> Option<String> {
        // Only the uses of a variable are expressions.
        let is_same_variable = |other: &&Name| matches!(name.target, Target::Local(_)) && other.target == name.target;
        let mut places = [&name].into_iter().chain(self.names.iter().filter(is_same_variable));
        let known: &NameType = places.find_map(|place| self.types().names.get(&place.span.end))?;
        self.spell_type(known.value)
    }

    pub(super) fn spell_type(&self, known: Type) -> Option<String> {
        (!known.is_vague()).then(|| self.types().table.spell(self.grammar, known))
    }

    /// Spells a `let` with its types, as in `depth(o: object): number`.
    pub(super) fn typed_signature(&self, id: FunctionId) -> Option<String> {
        let function = &self.grammar.functions[id];
        let known = self.types().functions.get(&id)?;
        let typed = |name: &str, of: Type| match self.spell_type(of) {
            Some(spelled) => format!("{name}: {spelled}"),
            None => name.to_owned(),
        };
        let names: Vec<&str> = cursor::parameters(self, self.token_from(function.span.start));
        let parameters: Vec<String> = names.iter().zip(&known.parameters).map(|(name, &of)| typed(name, of)).collect();
        let head: String = match function.arity {
            0 => function.name.clone(),
            _ => format!("{}({})", function.name, parameters.join(", ")),
        };
        let is_anything_known: bool = known.parameters.iter().chain([&known.result]).any(|of| !of.is_vague());
        is_anything_known.then(|| typed(&head, known.result))
    }
}

/// Lends the type of what stands before the dot at the cursor, with the analysis that knows it. If the text does not
/// parse there, it is analysed once more with a name after the dot, and then with its brackets closed too.
pub(super) fn with_owner_at_dot<T>(cursor: &Cursor<'_, '_>, read: impl Fn(&Analysis, Type) -> T) -> Option<T> {
    const STAND_IN: &str = "x";

    let source: &Source = cursor.source;
    let owner_in = |analysis: &Analysis, name_end: usize| {
        // The patch may have made a layer whole, so that the name is in that one.
        let innermost: &Analysis = analysis.innermost_at(name_end);
        Some(read(innermost, innermost.types().names.get(&name_end).filter(|known| !known.owner.is_vague())?.owner))
    };
    let is_next = |token: &&Token| token.span.start == cursor.offset && token.kind.is_name();
    let next: Option<&Token> = source.tokens.get(source.token_from(cursor.offset)).filter(is_next);
    let name: Option<&Token> = cursor.typed.map(|token| &source.tokens[token]).or(next);
    let typed: Span = name.map_or(Span::new(cursor.offset, cursor.offset), |token| token.span);
    if name.is_some() && source.types().names.contains_key(&typed.end) {
        return owner_in(source.analysis, typed.end);
    }
    let is_equation: bool = cursor.block.is_some() && source.path_start(cursor.before.end) == cursor.clause().start;
    // An empty list has no item, so this equation gives the stand-in no value.
    let rest: String = if is_equation { " = [][0]".to_owned() } else { closing_brackets(cursor) };
    [" ".to_owned(), format!("{rest} "), format!("{rest};")].into_iter().find_map(|ending| {
        let patched: Analysis = source.analysis.rewritten_for(&[(typed, format!("{STAND_IN}{ending}"))], Wanted::Types);
        owner_in(&patched, typed.start + STAND_IN.len())
    })
}

/// Gives what would close the brackets that are open at the cursor.
fn closing_brackets(cursor: &Cursor<'_, '_>) -> String {
    let mut closers: Vec<char> = Vec::new();
    for index in cursor.clause() {
        match cursor.source.tokens[index].kind {
            TokenKind::OpenParen => closers.push(')'),
            TokenKind::OpenBracket => closers.push(']'),
            TokenKind::OpenBrace => closers.push('}'),
            TokenKind::CloseParen | TokenKind::CloseBracket | TokenKind::CloseBrace => _ = closers.pop(),
            _ => {}
        }
    }
    closers.into_iter().rev().collect()
}
