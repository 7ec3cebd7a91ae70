//! DOT's tokens, split as Graphviz splits them.

use std::borrow::Cow;
use std::ops::Range;

use crate::ReadError;
use crate::error::excerpt;

/// A name, number, quoted string or HTML string, without its delimiters.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Atom<'a> {
    pub text: Cow<'a, str>,
    pub html: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Atom(Atom<'a>),
    /// A keyword in lower case, or punctuation.
    Fixed(&'static str),
    End,
}

/// A token with its place, for editing a file.
#[derive(Clone)]
#[allow(missing_docs)]
pub struct DotToken {
    pub range: Range<usize>,
    /// An atom has no quotes here, and a keyword is in lower case.
    pub text: String,
    /// Whether it is a keyword or punctuation.
    pub is_fixed: bool,
}

/// Splits a whole file.
pub fn dot_tokens(text: &str) -> Result<Vec<DotToken>, ReadError> {
    let (mut lexer, mut tokens) = (Lexer::new(text)?, Vec::new());
    loop {
        let (text, is_fixed) = match &lexer.token {
            Token::End => return Ok(tokens),
            Token::Atom(atom) => (atom.text.to_string(), false),
            Token::Fixed(word) => (word.to_string(), true),
        };
        tokens.push(DotToken { range: lexer.start..lexer.end, text, is_fixed });
        lexer.advance()?;
    }
}

const KEYWORDS: [&str; 6] = ["node", "edge", "graph", "digraph", "subgraph", "strict"];
const PUNCTUATION: [&str; 10] = ["->", "--", "{", "}", "[", "]", "=", ";", ",", ":"];

/// A cursor with one token of lookahead.
pub(super) struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
    pub token: Token<'a>,
    /// Where `token` begins.
    pub start: usize,
    /// Where it ends.
    end: usize,
    /// Whether `token` is a number with a letter or dot right after it, as in `2a`.
    pub runs_on: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Result<Self, ReadError> {
        let mut lexer = Lexer { text, rest: text, token: Token::End, start: 0, end: 0, runs_on: false };
        lexer.advance()?;
        Ok(lexer)
    }

    pub fn error(&self, offset: usize, cause: impl Into<String>) -> ReadError {
        ReadError::at(self.text, offset, cause)
    }

    pub fn expected(&self, what: &str) -> ReadError {
        match &self.token {
            Token::End => self.error(self.text.trim_end().len(), format!("expected {what}, but the text ends")),
            Token::Atom(Atom { text, .. }) => {
                self.error(self.start, format!("expected {what}, not `{}`", excerpt(text)))
            }
            Token::Fixed(word) if KEYWORDS.contains(word) => {
                self.error(self.start, format!("expected {what}, not the keyword `{word}`; as a name it needs quotes"))
            }
            Token::Fixed(mark) => self.error(self.start, format!("expected {what}, not `{mark}`")),
        }
    }

    pub fn at(&self, fixed: &str) -> bool {
        matches!(self.token, Token::Fixed(token) if token == fixed)
    }

    /// Passes over the token if it is `fixed`.
    pub fn eat(&mut self, fixed: &str) -> Result<bool, ReadError> {
        Ok(self.at(fixed) && self.advance().map(|()| true)?)
    }

    /// Takes the token if it is an atom.
    pub fn atom(&mut self) -> Result<Option<Atom<'a>>, ReadError> {
        let Token::Atom(atom) = &mut self.token else { return Ok(None) };
        let atom = std::mem::take(atom);
        self.advance().map(|()| Some(atom))
    }

    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.end = self.offset();
        taken
    }

    fn advance(&mut self) -> Result<(), ReadError> {
        self.skip_blanks()?;
        self.start = self.offset();
        self.runs_on = false;
        let bare = |text: &'a str| Token::Atom(Atom { text: text.into(), html: false });
        self.token = match self.rest.chars().next() {
            None => Token::End,
            Some('"' | '<') => Token::Atom(self.joined_strings()?),
            Some(first) if is_letter(first) => {
                let end = self.rest.find(|next: char| !is_letter(next) && !next.is_ascii_digit());
                let name = self.take(end.unwrap_or(self.rest.len()));
                KEYWORDS.into_iter().find(|word| word.eq_ignore_ascii_case(name)).map_or(bare(name), Token::Fixed)
            }
            Some(first) => {
                if let Some(mark) = PUNCTUATION.into_iter().find(|mark| self.rest.starts_with(mark)) {
                    self.take(mark.len());
                    Token::Fixed(mark)
                } else if let Some(length) = number_length(self.rest) {
                    let number = self.take(length);
                    self.runs_on = self.rest.starts_with(|next: char| is_letter(next) || next == '.');
                    bare(number)
                } else {
                    return Err(self.error(self.start, format!("{first:?} can only stand inside quotes")));
                }
            }
        };
        Ok(())
    }

    fn skip_blanks(&mut self) -> Result<(), ReadError> {
        loop {
            self.rest = self.rest.trim_start_matches(|next: char| next.is_ascii_whitespace() || next == '\u{FEFF}');
            if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.rest = &self.rest[self.rest.find(['\n', '\r']).unwrap_or(self.rest.len())..];
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let unclosed = || self.error(self.offset(), "this comment needs a closing `*/`");
                self.rest = comment.split_once("*/").ok_or_else(unclosed)?.1;
            } else {
                return Ok(());
            }
        }
    }

    /// A string, with any that `+` joins to it.
    fn joined_strings(&mut self) -> Result<Atom<'a>, ReadError> {
        let mut atom = self.string()?;
        self.skip_blanks()?;
        while let Some(rest) = self.rest.strip_prefix('+') {
            self.rest = rest;
            self.skip_blanks()?;
            atom.text.to_mut().push_str(&self.string()?.text);
            atom.html = false;
            self.skip_blanks()?;
        }
        Ok(atom)
    }

    fn string(&mut self) -> Result<Atom<'a>, ReadError> {
        let html = self.rest.starts_with('<');
        let end = match self.rest.bytes().next() {
            Some(b'<') => closing_angle(self.rest).ok_or("this HTML string needs a closing `>`"),
            Some(b'"') => closing_quote(self.rest).ok_or("this string needs a closing `\"`"),
            _ => Err("`+` joins only quoted strings"),
        };
        let end = end.map_err(|cause| self.error(self.offset(), cause))?;
        let mut text = Cow::Borrowed(&self.take(end + 1)[1..end]);
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n").into();
        }
        if !html && text.contains('\\') {
            // A pair of backslashes stays as it is, and escapes nothing after it.
            let parts = text.split(r"\\").map(|part| part.replace("\\\n", "").replace("\\\"", "\""));
            text = parts.collect::<Vec<_>>().join(r"\\").into();
        }
        Ok(Atom { text, html })
    }
}

fn is_letter(character: char) -> bool {
    character.is_ascii_alphabetic() || character == '_' || !character.is_ascii()
}

fn number_length(text: &str) -> Option<usize> {
    let is_digit = |character: char| character.is_ascii_digit();
    let rest = text.strip_prefix('-').unwrap_or(text).trim_start_matches(is_digit);
    let rest = rest.strip_prefix('.').map_or(rest, |fraction| fraction.trim_start_matches(is_digit));
    let length = text.len() - rest.len();
    text[..length].contains(is_digit).then_some(length)
}

fn closing_quote(text: &str) -> Option<usize> {
    // Starting as if escaped passes over the opening quote.
    let mut escaped = true;
    text.bytes().position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    })
}

fn closing_angle(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.bytes().position(|byte| {
        depth += isize::from(byte == b'<') - isize::from(byte == b'>');
        depth == 0
    })
}
