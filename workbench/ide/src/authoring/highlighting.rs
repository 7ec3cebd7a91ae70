//! Colours by meaning: no pattern can tell a terminal from a nonterminal, or a keyword from a name spelt like one.

use vgram_analysis::Span;
use vgram_syntax::lexer::{self, Keyword, TokenKind};

use super::Kind;
use super::source::Source;

pub struct Colour {
    /// The span lies on one line.
    pub span: Span,
    pub kind: Kind,
    pub is_definition: bool,
    pub is_built_in: bool,
}

/// Gives the coloured spans in file order. Strings, numbers and comments are left out unless `with_literals`.
pub fn colours(source: &Source<'_>, with_literals: bool) -> Vec<Colour> {
    let mut colours = Vec::new();
    // A layer that is written in place has its own names.
    let layers = source.analysis.with_inline_layers().into_iter().skip(1).map(Source::new);
    let layers: Vec<Source> = layers.collect();
    for token in lexer::tokens(source.text) {
        let index = source.token_from(token.span.start);
        let word = &source.text[token.span.range()];
        let plain = |kind: Kind| Colour { span: token.span, kind, is_definition: false, is_built_in: false };
        let holder: Option<&Source> =
            layers.iter().rfind(|layer| layer.analysis.extent().range().contains(&token.span.start));
        let source: &Source = holder.unwrap_or(source);
        if let Some(name) = source.name_of(index).filter(|_| token.kind.is_name()) {
            let is_definition = name.is_definition;
            let is_built_in = source.is_built_in(name);
            colours.push(Colour { is_definition, is_built_in, ..plain(source.kind_of(name.target)) });
            continue;
        }
        if token.kind.is_name() && source.is_built_in_word(index) {
            let is_called = source.kind_at(index + 1) == Some(TokenKind::OpenParen);
            colours
                .push(Colour { is_built_in: true, ..plain(if is_called { Kind::Function } else { Kind::Constant }) });
            continue;
        }
        let literal = match token.kind {
            TokenKind::Keyword(_) | TokenKind::SelfValue | TokenKind::True | TokenKind::False => {
                colours.push(plain(Kind::Keyword));
                continue;
            }
            // The associativity after `precedence`, and `object` after `emit`, are keywords nowhere else.
            TokenKind::Name
                if matches!(
                    source.kind_before(index),
                    Some(TokenKind::Keyword(Keyword::Precedence | Keyword::Emit))
                ) =>
            {
                colours.push(plain(Kind::Keyword));
                continue;
            }
            _ if !with_literals => continue,
            TokenKind::String | TokenKind::BlockString | TokenKind::Unterminated => Kind::Text,
            TokenKind::Regex => Kind::Regex,
            TokenKind::Number => Kind::Number,
            TokenKind::Comment => Kind::Comment,
            _ => continue,
        };
        let mut start = token.span.start;
        for line in word.split(['\n', '\r']) {
            colours.extend(
                (!line.is_empty()).then(|| Colour { span: Span::new(start, start + line.len()), ..plain(literal) }),
            );
            start += line.len() + 1;
        }
    }
    colours
}
