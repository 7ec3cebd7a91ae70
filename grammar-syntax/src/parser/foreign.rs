//! Tells whoever writes a directive of yacc or bison what to write here.

use crate::SyntaxError;
use crate::lexer::{Token, TokenKind};

/// `rest` begins with the token that was not expected.
pub(super) fn directive(text: &str, rest: &[Token]) -> Option<SyntaxError> {
    let [sign, word, ..] = rest else { return None };
    if sign.kind != TokenKind::Percent || sign.span.end != word.span.start {
        return None;
    }
    let remedy = match &text[word.span.range()] {
        side @ ("left" | "right" | "nonassoc") => format!("write `precedence {side} \"+\", \"-\";`"),
        "precedence" => "write `precedence nonassoc NAME;`".to_owned(),
        "prec" => "write `{ precedence NAME; }` after the rule's elements".to_owned(),
        "token" => "write `terminal a, b;`, or quote the terminal where it is used".to_owned(),
        "start" => "write `start Symbol;`".to_owned(),
        "empty" => "no rule is empty, so write `X?` where the symbol is used".to_owned(),
        "%" => "a grammar has no sections, so leave it out".to_owned(),
        _ => return None,
    };
    let span = sign.span.to(word.span);
    Some(SyntaxError::new(span, format!("`{}` belongs to yacc; {remedy}", &text[span.range()])))
}
