//! What the tokens before the cursor say of its place. The syntax tree cannot: the text there is seldom whole.

use std::ops::Range;

use vgram_analysis::names::Target;
use vgram_syntax::lexer::{Keyword, TokenKind};

use super::source::{Name, Source, is_word};

pub struct Cursor<'s, 'a> {
    pub source: &'s Source<'a>,
    pub offset: usize,
    /// The tokens of its statement that lie before it, without the word or string that is being typed.
    pub before: Range<usize>,
    /// That word or string.
    pub typed: Option<usize>,
    /// The `{` of the block that it is in.
    pub block: Option<usize>,
}

impl<'s, 'a> Cursor<'s, 'a> {
    pub fn new(source: &'s Source<'a>, offset: usize) -> Cursor<'s, 'a> {
        let next = source.token_from(offset);
        let typed = next.checked_sub(1).filter(|last| {
            let token = source.tokens[*last];
            match token.kind {
                TokenKind::String | TokenKind::BlockString | TokenKind::Regex => offset < token.span.end,
                TokenKind::Unterminated | TokenKind::Number => offset <= token.span.end,
                kind => is_word(kind) && offset <= token.span.end,
            }
        });
        let end = typed.unwrap_or(next);
        let statement = offset.checked_sub(1).and_then(|last| source.statement_from(last));
        let first: usize = match statement.and_then(|statement| statement.inline_layer()) {
            // The cursor is before the layer's first statement, or in what follows its `}`.
            Some(layer) if layer.holds(offset) => source.token_from(layer.span.start) + 1,
            Some(layer) if layer.span.end <= offset => source.token_from(layer.span.end - 1),
            _ => statement.map_or(0, |statement| source.first_token(statement)),
        };
        let first: usize = first.min(end);
        let mut start = first;
        let mut block = None;
        let mut records = 0_usize;
        let has_blocks =
            |start: usize| source.kind_at(start + 1) == Some(TokenKind::Arrow) || source.spelling(start) == "sample";
        for index in first..end {
            match source.tokens[index].kind {
                TokenKind::OpenBrace if block.is_some() || !has_blocks(start) => records += 1,
                TokenKind::CloseBrace if records > 0 => records -= 1,
                TokenKind::OpenBrace => block = Some(index),
                TokenKind::CloseBrace | TokenKind::Bar => block = None,
                TokenKind::Semicolon if block.is_none() => start = index + 1,
                _ => {}
            }
        }
        Cursor { source, offset, before: start..end, typed, block }
    }

    pub fn previous(&self) -> Option<TokenKind> {
        self.before.clone().next_back().map(|index| self.source.tokens[index].kind)
    }

    pub fn last(&self, kinds: &[TokenKind]) -> Option<usize> {
        self.before.clone().rfind(|index| kinds.contains(&self.source.tokens[*index].kind))
    }

    pub fn is_in_rule(&self) -> bool {
        self.before.len() >= 2 && self.source.tokens[self.before.start + 1].kind == TokenKind::Arrow
    }

    /// The tokens so far of its clause, or else of its statement.
    pub fn clause(&self) -> Range<usize> {
        let opener = self.block.map(|block| self.last(&[TokenKind::Semicolon]).map_or(block, |end| end.max(block)));
        opener.map_or(self.before.start, |opener| opener + 1)..self.before.end
    }

    /// The calls that are open here, innermost first: the token of each one's name, and its commas so far.
    pub fn calls(&self) -> Vec<(usize, Vec<usize>)> {
        let mut open: Vec<(usize, Vec<usize>)> = Vec::new();
        for index in self.clause() {
            match self.source.tokens[index].kind {
                TokenKind::OpenParen | TokenKind::OpenBracket | TokenKind::OpenBrace => open.push((index, Vec::new())),
                TokenKind::CloseParen | TokenKind::CloseBracket | TokenKind::CloseBrace => drop(open.pop()),
                TokenKind::Comma => open.last_mut().into_iter().for_each(|(_, commas)| commas.push(index)),
                _ => {}
            }
        }
        let named = open.into_iter().rev().filter(|(paren, _)| {
            self.source.kind_at(*paren) == Some(TokenKind::OpenParen)
                && self.source.kind_before(*paren).is_some_and(is_word)
        });
        named.map(|(paren, commas)| (paren - 1, commas)).collect()
    }

    /// The innermost open call, and the index of the argument that the cursor is in.
    pub fn call(&self) -> Option<(usize, usize)> {
        self.calls().first().map(|(callee, commas)| (*callee, commas.len()))
    }

    /// The name of the innermost open call.
    pub fn called_name(&self) -> Option<&'a str> {
        self.call().map(|(callee, _)| self.source.spelling(callee))
    }

    /// The tokens of the label and the symbol of each element of the rule whose block it is in.
    pub fn elements(&self) -> Vec<(Option<usize>, usize)> {
        let source = self.source;
        let mut depth = 0_isize;
        // A `|` in parentheses parts the alternatives of a group, and begins no rule.
        let opens_rule = |&index: &usize| {
            let kind = source.tokens[index].kind;
            depth += isize::from(kind == TokenKind::CloseParen) - isize::from(kind == TokenKind::OpenParen);
            kind == TokenKind::Arrow || kind == TokenKind::Bar && depth <= 0
        };
        let Some((opener, block)) =
            self.block.and_then(|block| Some(((self.before.start..block).rfind(opens_rule)?, block)))
        else {
            return Vec::new();
        };
        let label = |symbol: usize| {
            let colon = (opener..symbol)
                .rfind(|&index| !matches!(source.tokens[index].kind, TokenKind::OpenParen | TokenKind::OpenBracket))?;
            (source.tokens[colon].kind == TokenKind::Colon).then(|| colon - 1)
        };
        let symbols = (opener + 1..block).filter(|&index| {
            let kind = source.tokens[index].kind;
            (kind.is_name() || kind == TokenKind::String)
                && !matches!(source.kind_before(index), Some(TokenKind::Less | TokenKind::Tilde))
                && source.kind_at(index + 1) != Some(TokenKind::Colon)
        });
        symbols.map(|index| (label(index), index)).collect()
    }

    /// The token at which its statement has the name that it declares.
    pub fn declared_name(&self) -> usize {
        let second: usize = self.before.start + 1;
        let says_rec: bool = self.source.kind_at(second) == Some(TokenKind::Keyword(Keyword::Rec))
            && self.source.kind_at(second + 1).is_some_and(TokenKind::is_name);
        second + usize::from(says_rec)
    }

    /// The parameters of its definition, the aliases of its block, and the variables of its clause or statement.
    pub fn locals(&self) -> Vec<&'a str> {
        let source = self.source;
        let mut locals = if self.block.is_none() { parameters(source, self.declared_name()) } else { Vec::new() };
        let searches = self.calls().into_iter().filter(|(callee, _)| source.spelling(*callee) == "any_outside");
        let end = (self.before.end..source.tokens.len())
            .find(|&index| source.tokens[index].kind == TokenKind::Semicolon)
            .unwrap_or(self.before.end);
        // The item of a comprehension is typed before its loops, so those after the cursor count too.
        let is_variable = |&index: &usize| {
            source.tokens[index].kind.is_name()
                && Some(index) != self.typed
                && (source.kind_before(index) == Some(TokenKind::Keyword(Keyword::For))
                    || source
                        .name_of(index)
                        .is_some_and(|name| name.is_definition && matches!(name.target, Target::Local(_)))
                        && source.kind_at(index + 1) == Some(TokenKind::Keyword(Keyword::If)))
        };
        let is_local_name = |&index: &usize| {
            let is_defined = |name: Name| name.is_definition && matches!(name.target, Target::Local(_));
            let follows_let: bool =
                index > self.before.start + 1 && source.kind_before(index) == Some(TokenKind::Keyword(Keyword::Let));
            source.kind_at(index + 1) == Some(TokenKind::Assign)
                && Some(index) != self.typed
                && (follows_let || source.name_of(index).is_some_and(is_defined))
        };
        locals.extend(
            (self.block.unwrap_or(self.before.start)..end).filter(is_local_name).map(|index| source.spelling(index)),
        );
        locals.extend((self.clause().start..end).filter(is_variable).map(|index| source.spelling(index)));
        locals.extend(searches.filter_map(|(_, commas)| Some(source.spelling(commas.get(1)? - 1))));
        locals
    }
}

/// The parameters that follow the name of a definition.
pub fn parameters<'a>(source: &Source<'a>, name: usize) -> Vec<&'a str> {
    if source.kind_at(name + 1) != Some(TokenKind::OpenParen) {
        return Vec::new();
    }
    let is_listed =
        |index: &usize| source.kind_at(*index).is_some_and(|kind| kind.is_name() || kind == TokenKind::Comma);
    (name + 2..).take_while(is_listed).map(|index| source.spelling(index)).filter(|word| *word != ",").collect()
}
