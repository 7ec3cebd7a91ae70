//! Where lines break, and how far each is indented.

use super::page::Page;
use super::spacing::Word;
use crate::lexer::TokenKind::{self, *};

const INDENT: usize = 4;
/// Alternatives line up under the arrow, unless it stands further right than this.
const MAX_ALIGNMENT: usize = 40;

#[derive(Default)]
struct Layout<'a> {
    page: Page<'a>,
    previous: Option<TokenKind>,
    /// The indent of the line on which the current alternative begins; the margin in other statements.
    base: usize,
    /// The indent of a line that begins with an alternative's `|`.
    bar: usize,
    is_in_block: bool,
    /// Whether the current or last block has a line for each clause.
    is_tall: bool,
    /// The indent of the line on which each open bracket stands.
    brackets: Vec<usize>,
    /// For each layer that is open, whether it has a line for each statement.
    layers: Vec<bool>,
}

pub(super) fn lay_out(words: Vec<Word<'_>>) -> Page<'_> {
    let (mut layout, mut start) = (Layout::default(), 0);
    for (index, word) in words.iter().enumerate().filter(|(_, word)| word.kind != Comment) {
        if word.bounds_layer {
            layout.place_layer_brace(&words[start..index], word, &words[index + 1..]);
            start = index + 1;
            continue;
        }
        layout.place(&words[start..index], word);
        start = index + 1;
        if word.kind == OpenBrace {
            let length = words[start..].iter().position(|word| word.kind == CloseBrace).unwrap_or_default();
            layout.is_tall = length > 0 && words[start..=start + length].iter().any(|word| word.breaks > 0);
        }
    }
    layout.comments(&words[start..], 0);
    layout.page
}

/// Whether the author has put a line break in the layer whose inside these words begin with.
fn is_tall_layer(words: &[Word<'_>]) -> bool {
    let mut depth: usize = 1;
    for (index, word) in words.iter().enumerate() {
        depth += usize::from(word.bounds_layer && word.kind == OpenBrace);
        depth -= usize::from(word.bounds_layer && word.kind == CloseBrace);
        if word.breaks > 0 || depth == 0 {
            return word.breaks > 0 && (depth > 0 || index > 0);
        }
    }
    false
}

impl<'a> Layout<'a> {
    /// The indent of the statements at this point.
    fn margin(&self) -> usize {
        self.layers.len() * INDENT
    }

    fn place_layer_brace(&mut self, comments: &[Word<'a>], brace: &Word<'a>, rest: &[Word<'a>]) {
        self.comments(comments, self.margin());
        let closes_tall_layer: bool = brace.kind == CloseBrace && self.layers.pop() == Some(true);
        if closes_tall_layer || !comments.is_empty() {
            self.page.begin_line(self.margin(), false);
        } else if brace.is_spaced {
            self.page.write(" ");
        }
        self.page.write(brace.text);
        if brace.kind == OpenBrace {
            self.layers.push(is_tall_layer(rest));
        }
        self.base = self.margin();
        self.previous = Some(if brace.kind == OpenBrace { OpenBrace } else { CloseBracket });
    }

    fn place(&mut self, comments: &[Word<'a>], word: &Word<'a>) {
        let indent = self.indent(word);
        self.comments(comments, if word.kind == CloseBrace { indent + INDENT } else { indent });
        if !comments.is_empty() || self.breaks_before(word) {
            let opens_block = self.previous == Some(OpenBrace) && comments.iter().all(|comment| comment.breaks == 0);
            self.page.begin_line(indent, word.breaks > 1 && word.kind != CloseBrace && !opens_block);
        } else if word.is_spaced {
            self.page.write(" ");
        }
        match word.kind {
            Arrow => {
                self.bar =
                    Some(self.page.column() + 1).filter(|&bar| bar <= MAX_ALIGNMENT).unwrap_or(self.margin() + INDENT);
                self.base = self.page.indent();
            }
            Bar if word.is_in_rule && self.brackets.is_empty() && self.page.is_line_empty() => self.base = indent,
            OpenBrace | CloseBrace => self.is_in_block = word.kind == OpenBrace,
            OpenParen | OpenBracket => self.brackets.push(self.page.indent()),
            CloseParen | CloseBracket => _ = self.brackets.pop(),
            Semicolon if !self.is_in_block => self.base = self.margin(),
            _ => {}
        }
        self.page.write(word.text);
        self.previous = Some(word.kind);
    }

    fn comments(&mut self, comments: &[Word<'a>], indent: usize) {
        let mut opens_block = self.previous == Some(OpenBrace);
        for comment in comments {
            if comment.breaks == 0 && !self.page.is_line_empty() {
                self.page.annotate(comment.text);
            } else {
                self.page.begin_line(indent, comment.breaks > 1 && !opens_block);
                self.page.write(comment.text);
                opens_block = false;
            }
        }
    }

    fn breaks_before(&self, word: &Word<'_>) -> bool {
        match self.previous {
            None => true,
            Some(OpenBrace | Semicolon) if self.is_in_block => self.is_tall,
            Some(OpenBrace | Semicolon) => self.layers.last() != Some(&false),
            Some(CloseBrace) if self.is_tall && word.kind == Bar => word.breaks > 1,
            _ => word.breaks > 0 && !word.is_bound,
        }
    }

    /// The word's indent, should it begin a line.
    fn indent(&self, word: &Word<'_>) -> usize {
        let own = if self.is_in_block { self.base + INDENT } else { self.base };
        match (word.kind, self.brackets.last()) {
            (OpenBrace | CloseBrace, _) => self.base,
            _ if matches!(self.previous, None | Some(OpenBrace | Semicolon)) => own,
            (Bar, None) if word.is_in_rule => self.bar,
            (CloseParen | CloseBracket, Some(&opening)) => opening,
            (_, Some(&opening)) => opening + INDENT,
            _ => own + INDENT,
        }
    }
}
