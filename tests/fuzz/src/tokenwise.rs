//! Edits a grammar a token at a time. Most edits of bytes break its syntax, and so never reach the later stages.

use std::ops::Range;

use vgram_syntax::lexer::{self, Token, TokenKind};

/// The text after one edit that `seed` chooses, if it has a place for that edit.
pub fn mutate(text: &str, seed: u32) -> Option<String> {
    let tokens: Vec<Token> = lexer::tokens(text).filter(|token| token.kind != TokenKind::Comment).collect();
    let mut random = fastrand::Rng::with_seed(seed.into());
    let (place, replacement) = match random.u8(..4) {
        0 => (clause(&tokens, &mut random)?, ""),
        1 => {
            let end = clause(&tokens, &mut random)?.end;
            (end..end, &text[clause(&tokens, &mut random)?])
        }
        _ => {
            let old = random.choice(tokens.iter().filter(|token| has_variants(token.kind)).collect::<Vec<_>>())?;
            let new = random.choice(tokens.iter().filter(|token| token.kind == old.kind).collect::<Vec<_>>())?;
            (old.span.range(), &text[new.span.range()])
        }
    };
    let mut edited = text.to_owned();
    edited.replace_range(place, replacement);
    Some(edited)
}

fn has_variants(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::Name | TokenKind::Number | TokenKind::String | TokenKind::BlockString)
}

/// What runs up to a semicolon from the one before it, or from a brace: a clause or a statement.
fn clause(tokens: &[Token], random: &mut fastrand::Rng) -> Option<Range<usize>> {
    let runs = tokens.split_inclusive(|token| matches!(token.kind, TokenKind::Semicolon | TokenKind::OpenBrace));
    let run = random.choice(runs.collect::<Vec<_>>())?;
    Some(run.first()?.span.start..run.last()?.span.end)
}
