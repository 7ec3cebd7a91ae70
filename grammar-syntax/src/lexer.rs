//! Text to tokens. Every character but blank space lands in a token, however wrong the text is.

use logos::{Lexer, Logos};
use unicode_ident::{is_xid_continue, is_xid_start};

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// Long tokens are finished by callbacks, so that their length costs no stack.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[logos(skip r"[ \t\r\n\f]+")]
pub enum TokenKind {
    #[regex(r"[a-zA-Z_]|[^\x00-\x7f]", word)]
    Name,
    /// A name that is a keyword in some places.
    Keyword(Keyword),
    SelfValue,
    True,
    False,
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[token("\"", string)]
    String,
    BlockString,
    Regex,
    #[token("//", rest_of_line)]
    Comment,
    #[token("->")]
    Arrow,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token(":")]
    Colon,
    #[token("?")]
    Question,
    #[token("??")]
    Coalesce,
    #[token("^")]
    Caret,
    #[token("~")]
    Tilde,
    #[token("|")]
    Bar,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("=")]
    Assign,
    #[token("||")]
    Or,
    #[token("&&")]
    And,
    #[token("==")]
    Equal,
    #[token("!=")]
    NotEqual,
    #[token("<")]
    Less,
    #[token("<=")]
    LessOrEqual,
    #[token(">")]
    Greater,
    #[token(">=")]
    GreaterOrEqual,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("!")]
    Not,
    /// A comment as other languages write it.
    #[token("#", rest_of_line)]
    #[token("/*", block_comment)]
    ForeignComment,
    /// A string or regex with no closing quote.
    Unterminated,
    /// A character that the language has no use for.
    Stray,
    /// A whole `{ ... }`, as the statement parser sees it. The lexer never makes one.
    Block,
    /// The `let` of a local name, as the parser sees it. The lexer never makes one.
    LocalLet,
}

macro_rules! keywords {
    ($($variant:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Keyword {
            $($variant,)*
        }

        impl Keyword {
            fn from_text(text: &str) -> Option<Keyword> {
                match text {
                    $($text => Some(Keyword::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

keywords! {
    Start "start" Terminal "terminal" Relation "relation" Edge "edge" Let "let" Ignore "ignore" Cover "cover"
    Edges "edges" Fringe "fringe" Table "table" Allow "allow" Warn "warn" Deny "deny" Sample "sample"
    Accepts "accepts" Rejects "rejects" Nearest "nearest" Unread "unread" Expand "expand" Check "check" Cost "cost"
    For "for" In "in" If "if" By "by" Is "is" Else "else" As "as" Tokens "tokens" Error "error" Warning "warning"
    Precedence "precedence" Import "import" Override "override" Extend "extend" Private "private" Rec "rec"
    Greedy "greedy" Emit "emit" Through "through"
}

/// The words that begin a statement.
pub const STATEMENT_KEYWORDS: &[&str] = &[
    "start",
    "terminal",
    "relation",
    "let",
    "ignore",
    "cover",
    "fringe",
    "table",
    "allow",
    "warn",
    "deny",
    "sample",
    "tokens",
    "greedy",
    "emit",
    "through",
    "error",
    "warning",
    "precedence",
    "import",
    "override",
    "extend",
    "private",
];

impl Keyword {
    /// Whether it is a keyword where it follows an operand.
    pub fn is_infix(self) -> bool {
        matches!(self, Keyword::For | Keyword::In | Keyword::If | Keyword::By | Keyword::Is | Keyword::Else)
    }
}

impl TokenKind {
    /// Whether it is a word that can stand before a declaration.
    pub fn is_modifier(self) -> bool {
        matches!(self, TokenKind::Keyword(Keyword::Override | Keyword::Extend | Keyword::Private))
    }

    pub fn is_name(self) -> bool {
        matches!(self, TokenKind::Name | TokenKind::Keyword(_))
    }
}

/// The tokens of a text, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut lexer = TokenKind::lexer(text);
    if text.starts_with('\u{feff}') {
        lexer.bump('\u{feff}'.len_utf8());
    }
    lexer
        .spanned()
        .map(|(kind, range)| Token { kind: kind.unwrap_or(TokenKind::Stray), span: Span::new(range.start, range.end) })
}

fn word(lexer: &mut Lexer<TokenKind>) -> TokenKind {
    if !lexer.slice().starts_with(|first| first == '_' || is_xid_start(first)) {
        return TokenKind::Stray;
    }
    let rest = lexer.remainder();
    lexer.bump(rest.find(|character| !is_xid_continue(character)).unwrap_or(rest.len()));
    match lexer.slice() {
        "self" => TokenKind::SelfValue,
        "true" => TokenKind::True,
        "false" => TokenKind::False,
        "re" if lexer.remainder().starts_with('"') => {
            lexer.bump(1);
            quoted(lexer, TokenKind::Regex)
        }
        text => Keyword::from_text(text).map_or(TokenKind::Name, TokenKind::Keyword),
    }
}

fn string(lexer: &mut Lexer<TokenKind>) -> TokenKind {
    let Some(rest) = lexer.remainder().strip_prefix("\"\"") else {
        return quoted(lexer, TokenKind::String);
    };
    if let Some(close) = rest.find("\"\"\"") {
        // The last three quotes close it, so that a picture can end in a quote.
        let quotes = rest[close..].bytes().take_while(|&byte| byte == b'"').count();
        lexer.bump(2 + close + quotes);
        return TokenKind::BlockString;
    }
    let picture =
        rest.split_inclusive('\n').enumerate().take_while(|(row, line)| *row == 0 || !looks_like_statement(line));
    let length: usize = picture.map(|(_, line)| line.len()).sum();
    lexer.bump(2 + rest[..length].trim_end().len());
    TokenKind::Unterminated
}

fn looks_like_statement(line: &str) -> bool {
    let mut words = line.split(' ');
    let first = words.next().unwrap_or_default();
    STATEMENT_KEYWORDS.contains(&first) || (!first.is_empty() && words.next() == Some("->"))
}

fn quoted(lexer: &mut Lexer<TokenKind>, kind: TokenKind) -> TokenKind {
    let mut escaped = false;
    for (offset, byte) in lexer.remainder().bytes().enumerate() {
        match byte {
            b'\n' | b'\r' => break,
            b'"' if !escaped => {
                lexer.bump(offset + 1);
                return kind;
            }
            _ => escaped = byte == b'\\' && !escaped && kind == TokenKind::String,
        }
    }
    rest_of_line(lexer);
    TokenKind::Unterminated
}

fn rest_of_line(lexer: &mut Lexer<TokenKind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\n', '\r']).unwrap_or(rest.len()));
}

fn block_comment(lexer: &mut Lexer<TokenKind>) {
    let rest = lexer.remainder();
    // Stopping at the next opener keeps many unclosed ones linear.
    let until_next = &rest[..rest.find("/*").map_or(rest.len(), |next| next + 1)];
    match until_next.find("*/") {
        Some(close) => lexer.bump(close + 2),
        None => rest_of_line(lexer),
    }
}
