//! Parses one statement, with each of its blocks standing as one token.

use super::{Failure, Parser, block, messages, plain, salvage, span_of, stream, without_modifier};
use crate::ast::{Block, Modifier, Statement, StatementKind};
use crate::grammar::StatementParser;
use crate::lexer::{Keyword, Token, TokenKind};
use crate::{Span, SyntaxError};

/// Each repair parses the statement again.
const MAX_REPAIRS: usize = 8;

impl Parser<'_> {
    pub(super) fn statement(&mut self, tokens: &[Token]) -> Statement {
        if let Some(kind) = plain::statement(self.text, tokens) {
            return Statement { kind, modifier: None, span: span_of(tokens), doc: None };
        }
        let unmodified = without_modifier(tokens);
        let (mut outline, blocks) =
            if has_no_blocks(unmodified) { (tokens.to_vec(), Vec::new()) } else { block::collapse(tokens) };
        let (modifier, kind) =
            match self.parse_with_repairs(&mut outline, blocks.last().is_some_and(|last| !block::is_closed(last))) {
                Some((modifier, mut kind)) => {
                    for (block, tokens) in blocks_of(&mut kind).into_iter().zip(blocks) {
                        block.clauses = self.clauses(tokens);
                    }
                    (modifier, kind)
                }
                None => (
                    salvage::modifier(&tokens[..tokens.len() - unmodified.len()]),
                    salvage::statement(self.text, unmodified),
                ),
            };
        Statement { kind, modifier, span: span_of(tokens), doc: None }
    }

    fn parse_with_repairs(
        &mut self,
        tokens: &mut Vec<Token>,
        last_block_is_open: bool,
    ) -> Option<(Option<Modifier>, StatementKind)> {
        // A repair may be a wrong guess, so its error and those after it count only if the statement then parses.
        let mut errors: Vec<SyntaxError> = Vec::new();
        for _ in 0..=MAX_REPAIRS {
            let failure = match StatementParser::new().parse(self.text, stream(tokens)) {
                Ok(parsed) => {
                    if self.minds_blanks
                        && matches!(parsed.1, StatementKind::Rules { .. })
                        && let Some(error) = messages::detached_mark(self.text, tokens)
                    {
                        errors.push(error);
                        break;
                    }
                    self.errors.append(&mut errors);
                    return Some(parsed);
                }
                Err(error) => Failure::new(error, tokens),
            };
            let error = messages::explain(self.text, tokens, &failure, "statement");
            let Some(repair) = repair(tokens, &failure) else {
                errors.push(error);
                break;
            };
            if !(last_block_is_open && repair == Repair::AddedSemicolon) {
                errors.push(error);
            }
        }
        self.errors.extend(errors.into_iter().next());
        None
    }
}

/// Whether the statement ends in expressions, where a brace begins a record.
fn has_no_blocks(tokens: &[Token]) -> bool {
    use Keyword::{Emit, Error, Ignore, Let, Relation, Terminal, Through, Warning};
    let [Token { kind: TokenKind::Keyword(keyword), .. }, second, ..] = tokens else { return false };
    match keyword {
        Let | Relation | Terminal | Ignore | Error | Warning => second.kind.is_name(),
        Emit | Through => second.kind != TokenKind::Arrow,
        _ => false,
    }
}

#[derive(PartialEq)]
enum Repair {
    AddedSemicolon,
    ClosedLink,
    DroppedSemicolon,
}

fn repair(tokens: &mut Vec<Token>, failure: &Failure) -> Option<Repair> {
    let &Failure::Unexpected { index, .. } = failure else { return None };
    let previous = tokens[index.checked_sub(1)?];
    let supplied = |kind: TokenKind| Token { kind, span: Span::new(previous.span.end, previous.span.end) };
    if index == tokens.len() && failure.expects(";") {
        // After `->` or `|` more is missing than the `;`.
        if matches!(previous.kind, TokenKind::Arrow | TokenKind::Bar) {
            return None;
        }
        tokens.push(supplied(TokenKind::Semicolon));
        Some(Repair::AddedSemicolon)
    } else if failure.is_in_open_link() {
        tokens.insert(index, supplied(TokenKind::Greater));
        Some(Repair::ClosedLink)
    } else if previous.kind == TokenKind::Semicolon && index < tokens.len() {
        tokens.remove(index - 1);
        Some(Repair::DroppedSemicolon)
    } else {
        None
    }
}

fn blocks_of(kind: &mut StatementKind) -> Vec<&mut Block> {
    match kind {
        StatementKind::Rules { rules, .. } => rules.iter_mut().filter_map(|rule| rule.block.as_mut()).collect(),
        StatementKind::Sample(sample) => sample.block.iter_mut().collect(),
        _ => Vec::new(),
    }
}
