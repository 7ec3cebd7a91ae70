//! Cuts a file into statements and clauses, and has lalrpop parse each alone. A piece that does not parse
//! is repaired if the mistake is plain, and otherwise kept as a broken one: either way it gets one error.

mod block;
mod boundaries;
mod expression;
mod foreign;
mod layers;
mod local_lets;
mod messages;
mod plain;
mod salvage;
mod statement;

pub use self::expression::parse_expression;
use self::layers::LayerTokens;
use crate::actions::ParseError;
use crate::ast::{File, Layer, Statement, StatementKind};
use crate::lexer::{self, Keyword, Token, TokenKind};
use crate::{Span, SyntaxError, escapes};

/// With more tokens than this, a second thread saves more time than it takes to start.
const MANY_TOKENS: usize = 5000;

/// Layers that are written in place nest no deeper than this, so that whatever walks them may recurse.
const MAX_LAYER_DEPTH: usize = 8;

/// What the lexer skips within a line. The formatter makes spaces of them all, so all must mean the same.
const BLANKS: [char; 3] = [' ', '\t', '\u{c}'];

type Job<'j> = &'j mut (dyn FnMut() + Send);
/// Runs two jobs, perhaps at the same time.
type Join<'j> = dyn Fn(Job, Job) + 'j;

fn in_turn(one: Job, other: Job) {
    one();
    other();
}

/// Parses a grammar. There is always a tree: what did not parse is in it as broken statements and clauses.
pub fn parse(text: &str) -> (File, Vec<SyntaxError>) {
    parse_part(text, Span::new(0, text.len()), &in_turn)
}

/// Parses one file among several that lie end to end in `text`, each from the start of a line. Spans count from the
/// start of `text`.
pub fn parse_part(text: &str, part: Span, join: &Join) -> (File, Vec<SyntaxError>) {
    parse_with(text, part, true, join)
}

/// Parses a grammar whose blanks are all about to be replaced.
pub(crate) fn parse_tokens(text: &str) -> (File, Vec<SyntaxError>) {
    parse_with(text, Span::new(0, text.len()), false, &in_turn)
}

fn parse_with(text: &str, part: Span, minds_blanks: bool, join: &Join) -> (File, Vec<SyntaxError>) {
    let text = &text[..part.end];
    let mut parser = Parser { text, minds_blanks, errors: Vec::new() };
    let mut file = File::default();
    let mut tokens = Vec::new();
    for Token { kind, span } in lexer::tokens(&text[part.start..]) {
        let token = Token { kind, span: Span::new(part.start + span.start, part.start + span.end) };
        match token.kind {
            TokenKind::Comment => file.comments.push(token.span),
            TokenKind::ForeignComment => parser.errors.push(SyntaxError::new(token.span, "a comment starts with `//`")),
            _ => tokens.push(token),
        }
        if token.kind == TokenKind::String && text[token.span.range()].contains('\\') {
            escapes::unescape(text, token.span, &mut |error| parser.errors.push(error));
        }
    }
    file.statements = parser.statements(&tokens, &file.comments, join, 0);
    parser.errors.sort_by_key(|error| error.span);
    (file, parser.errors)
}

struct Parser<'a> {
    text: &'a str,
    minds_blanks: bool,
    errors: Vec<SyntaxError>,
}

impl Parser<'_> {
    /// Parses the statements of a file, or of a layer that lies `depth` layers deep in one.
    fn statements(&mut self, tokens: &[Token], comments: &[Span], join: &Join, depth: usize) -> Vec<Statement> {
        let Some((outline, layers)) = layers::collapse(self.text, tokens) else {
            return self.flat_statements(tokens, comments, join);
        };
        let known_errors: usize = self.errors.len();
        let mut statements: Vec<Statement> = self.flat_statements(&outline, comments, join);
        for &LayerTokens { start, inside, .. } in layers.iter().filter(|layer| !layer.is_closed) {
            // That it has no `;` either goes without saying.
            let end: usize = inside.last().map_or(start + 1, |last| last.span.end);
            let later_errors: Vec<SyntaxError> = self.errors.split_off(known_errors);
            self.errors.extend(later_errors.into_iter().filter(|error| !(start..=end).contains(&error.span.start)));
            self.errors.push(SyntaxError::new(Span::new(start, start + 1), "this layer needs a closing `}`"));
        }
        for statement in &mut statements {
            let StatementKind::Through(through) = &mut statement.kind else { continue };
            let Layer::Inline(layer) = &mut through.layer else { continue };
            let Ok(index) = layers.binary_search_by_key(&layer.span.start, |tokens| tokens.start) else { continue };
            if depth < MAX_LAYER_DEPTH {
                layer.statements = self.statements(layers[index].inside, comments, &in_turn, depth + 1);
            } else {
                let brace = Span::new(layer.span.start, layer.span.start + 1);
                self.errors.push(SyntaxError::new(brace, format!("layers nest more than {MAX_LAYER_DEPTH} deep here")));
            }
        }
        statements
    }

    /// Parses statements among which each layer is one token.
    fn flat_statements(&mut self, tokens: &[Token], comments: &[Span], join: &Join) -> Vec<Statement> {
        let text: &str = self.text;
        let pieces: Vec<&[Token]> = boundaries::statements(text, tokens);
        let parse_all = |parser: &mut Parser, pieces: &[&[Token]]| -> Vec<Statement> {
            let documented = |statement: Statement| Statement {
                doc: documentation(text, comments, statement.span.start),
                ..statement
            };
            pieces.iter().map(|piece| documented(parser.statement(piece))).collect()
        };
        let middle: usize = tokens.get(tokens.len() / 2).map_or(0, |token| token.span.start);
        let (front, back) = pieces.split_at(pieces.partition_point(|piece| piece[0].span.start < middle));
        let mut second = Parser { text, minds_blanks: self.minds_blanks, errors: Vec::new() };
        let mut statements: Vec<Statement> = Vec::new();
        let mut rest: Vec<Statement> = Vec::new();
        let run: &Join = if tokens.len() > MANY_TOKENS { join } else { &in_turn };
        run(&mut || statements = parse_all(self, front), &mut || rest = parse_all(&mut second, back));
        statements.append(&mut rest);
        self.errors.append(&mut second.errors);
        statements
    }
}

/// Why a piece did not parse.
enum Failure {
    /// The token at this index, or the end, is none of those that lalrpop names.
    Unexpected {
        index: usize,
        expected: Vec<String>,
    },
    Refused(SyntaxError),
}

impl Failure {
    fn new(error: ParseError, tokens: &[Token]) -> Failure {
        let index_of = |end: usize| tokens.partition_point(|token| token.span.end < end);
        match error {
            ParseError::User { error } => Failure::Refused(error),
            ParseError::UnrecognizedEof { expected, .. } => Failure::Unexpected { index: tokens.len(), expected },
            ParseError::UnrecognizedToken { token, expected } => {
                Failure::Unexpected { index: index_of(token.2), expected }
            }
            ParseError::ExtraToken { token: (.., end) } | ParseError::InvalidToken { location: end } => {
                Failure::Unexpected { index: index_of(end), expected: Vec::new() }
            }
        }
    }
}

/// Hands a statement or a clause to lalrpop. `let` can be a name too, and one token of lookahead cannot tell which it is
/// inside an expression, so that is settled here.
fn stream(tokens: &[Token]) -> impl Iterator<Item = (usize, TokenKind, usize)> {
    let keyword_index: usize = tokens.len() - without_modifier(tokens).len();
    tokens.iter().enumerate().map(move |(index, token)| {
        let is_local_let: bool = index > keyword_index && begins_binding(&tokens[index..]);
        (token.span.start, if is_local_let { TokenKind::LocalLet } else { token.kind }, token.span.end)
    })
}

/// Whether these tokens begin with `let NAME =`.
fn begins_binding(tokens: &[Token]) -> bool {
    matches!(tokens, [word, name, sign, ..]
        if word.kind == TokenKind::Keyword(Keyword::Let) && name.kind.is_name() && sign.kind == TokenKind::Assign)
}

/// The span of a piece, which is never empty.
fn span_of(tokens: &[Token]) -> Span {
    tokens[0].span.to(tokens[tokens.len() - 1].span)
}

/// A statement's tokens from its keyword, or from the symbol of its rules, on.
fn without_modifier(tokens: &[Token]) -> &[Token] {
    match tokens {
        [first, second, ..] if first.kind.is_modifier() && second.kind.is_name() => &tokens[1..],
        _ => tokens,
    }
}

fn starts_line(text: &str, offset: usize) -> bool {
    let before = text[..offset].trim_end_matches(BLANKS).trim_end_matches('\u{feff}');
    before.is_empty() || before.ends_with(['\n', '\r'])
}

/// The number of blanks before what stands at an offset, if that begins its line.
fn indentation(text: &str, offset: usize) -> Option<usize> {
    starts_line(text, offset).then(|| offset - text[..offset].trim_end_matches(BLANKS).len())
}

/// The `///` lines directly above `start`.
fn documentation(text: &str, comments: &[Span], mut start: usize) -> Option<String> {
    let mut lines = Vec::new();
    for comment in comments[..comments.partition_point(|comment| comment.start < start)].iter().rev() {
        let gap = text[comment.end..start].trim_end_matches(BLANKS);
        let Some(line) = text[comment.range()].strip_prefix("///") else { break };
        if !matches!(gap, "\n" | "\r\n" | "\r") || line.starts_with('/') || !starts_line(text, comment.start) {
            break;
        }
        lines.push(line.strip_prefix(' ').unwrap_or(line));
        start = comment.start;
    }
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
