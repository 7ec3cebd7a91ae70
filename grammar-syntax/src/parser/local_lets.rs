//! Tells the `let` of a local name from the `let` that begins a statement, in a text that may lack a `;` or a `}`.

use super::begins_binding;
use crate::lexer::{Keyword, Token, TokenKind};

/// Gives the indices of the `let`s that stand inside a statement, in ascending order.
pub(super) fn find(tokens: &[Token]) -> Vec<usize> {
    let mut local_lets: Vec<usize> = Vec::new();
    // These may be the `let` of a `let … in`, which a later `in` would show.
    let mut awaiting_in: Vec<usize> = Vec::new();
    // These may be clauses, which a later `}` would show.
    let mut awaiting_close: Vec<usize> = Vec::new();
    let mut nesting = Nesting::default();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Keyword(Keyword::Let) if begins_binding(&tokens[index..]) => {
                let follows_semicolon: bool = index > 0 && tokens[index - 1].kind == TokenKind::Semicolon;
                if nesting.takes_steps() {
                    local_lets.push(index);
                } else if !follows_semicolon {
                    awaiting_in.push(index);
                }
                if nesting.open_braces > 0 {
                    awaiting_close.push(index);
                }
            }
            TokenKind::Keyword(Keyword::In) if index >= 2 => {
                let is_of_loop: bool =
                    tokens[index - 2].kind == TokenKind::Keyword(Keyword::For) && tokens[index - 1].kind.is_name();
                if is_of_loop {
                    nesting.begin_steps();
                } else if tokens[index - 1].kind != TokenKind::Dot {
                    local_lets.append(&mut awaiting_in);
                }
            }
            // The first step of a finding may be a `let`.
            TokenKind::Colon
                if index >= 2
                    && matches!(tokens[index - 2].kind, TokenKind::Keyword(Keyword::Error | Keyword::Warning)) =>
            {
                nesting.begin_steps();
            }
            // So may that of an `emit`.
            TokenKind::Keyword(Keyword::Emit) if index == 0 || tokens[index - 1].kind == TokenKind::Semicolon => {
                nesting.begin_steps();
            }
            TokenKind::Semicolon => awaiting_in.clear(),
            TokenKind::CloseBrace if nesting.open_braces == 1 => local_lets.append(&mut awaiting_close),
            // No block holds these, so one that is still open has lost its `}`.
            TokenKind::Arrow | TokenKind::BlockString => {
                awaiting_close.clear();
                nesting = Nesting::default();
            }
            _ => {}
        }
        nesting.take(token.kind);
    }
    local_lets.sort_unstable();
    local_lets
}

/// What is open around a token.
#[derive(Default)]
struct Nesting {
    open_braces: usize,
    /// How many brackets of any kind have been opened since the last `;`, and not closed.
    depth: usize,
    /// The depths at which steps have begun. Each is dropped when its bracket closes.
    step_depths: Vec<usize>,
}

impl Nesting {
    fn begin_steps(&mut self) {
        self.step_depths.push(self.depth);
    }

    /// Whether a step of a comprehension, a finding or an `emit` can stand here.
    fn takes_steps(&self) -> bool {
        self.step_depths.last() == Some(&self.depth)
    }

    fn take(&mut self, kind: TokenKind) {
        match kind {
            TokenKind::OpenBrace | TokenKind::OpenBracket | TokenKind::OpenParen => self.depth += 1,
            TokenKind::CloseBrace | TokenKind::CloseBracket | TokenKind::CloseParen => {
                self.depth = self.depth.saturating_sub(1);
                self.step_depths.truncate(self.step_depths.partition_point(|&depth| depth <= self.depth));
            }
            TokenKind::Semicolon => {
                self.depth = 0;
                self.step_depths.clear();
            }
            _ => {}
        }
        self.open_braces = super::boundaries::open_braces_after(self.open_braces, kind);
    }
}
