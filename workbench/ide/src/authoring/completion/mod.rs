//! What can be written at the cursor.

mod expressions;
mod members;
mod pictures;
mod snippets;

use std::collections::HashSet;
use std::path::Path;

use vgram_analysis::grammar::SymbolKind;
use vgram_analysis::names::Target;
use vgram_analysis::{Analysis, Wanted};
use vgram_analysis::{Code, Severity, Span, standard};
use vgram_pictures::Format;
use vgram_syntax::lexer::{Keyword, TokenKind};

use super::cursor::Cursor;
use super::source::{Source, is_name, is_word};
use super::{Kind, glossary, signature};
use crate::comments::opening_comment;
use crate::samples::Folder;
use pictures::Vocabulary;
use vgram_render::text::quote;

pub struct Completion {
    /// Also what is inserted, unless there is a snippet and the editor takes it.
    pub label: String,
    pub kind: Kind,
    pub detail: Option<String>,
    pub doc: Option<String>,
    /// The text to insert, with tab stops as in TextMate.
    pub snippet: Option<String>,
}

impl Completion {
    fn new(label: impl Into<String>, kind: Kind) -> Completion {
        Completion { label: label.into(), kind, detail: None, doc: None, snippet: None }
    }

    fn keyword(word: &str) -> Completion {
        Completion { doc: glossary::keyword(word).map(Into::into), ..Completion::new(word, Kind::Keyword) }
    }

    fn with_detail(self, detail: impl Into<String>) -> Completion {
        Completion { detail: Some(detail.into()), ..self }
    }
}

/// The text to replace, and the choices, likeliest first. `by_sign` says that typing a sign asked for them, and the
/// user did not: a `<` or `/` in an expression must open no list.
pub fn complete(source: &Source<'_>, folder: Folder<'_>, offset: usize, by_sign: bool) -> (Span, Vec<Completion>) {
    let cursor = Cursor::new(source, offset);
    let here = Span::new(offset, offset);
    let comments = &source.analysis.syntax().comments;
    let is_in_comment = comments.iter().any(|comment| comment.start < offset && offset <= comment.end);
    let opens_link = cursor.block.is_none() && cursor.is_in_rule() && is_link(cursor.previous());
    let (span, mut choices) = match cursor.typed.map(|index| source.tokens[index]) {
        _ if is_in_comment => (here, Vec::new()),
        Some(token) if is_word(token.kind) => (token.span, in_code(&cursor, folder)),
        Some(token) if token.kind == TokenKind::String => {
            in_string(&cursor, folder, Span::new(token.span.start + 1, token.span.end - 1))
        }
        Some(token) if is_open_string(&source.text[token.span.range()]) => {
            in_string(&cursor, folder, Span::new(token.span.start + 1, offset))
        }
        None if !by_sign || opens_link || cursor.previous() == Some(TokenKind::Dot) => (here, in_code(&cursor, folder)),
        _ => (here, Vec::new()),
    };
    let mut seen = HashSet::new();
    choices.retain(|choice| seen.insert(choice.label.clone()));
    (span, choices)
}

/// Completes an expression that is typed outside the grammar, as far as `cursor`. Gives where the text to replace begins.
pub fn complete_expression(
    analysis: &Analysis,
    folder: Folder<'_>,
    expression: &str,
    cursor: usize,
) -> (usize, Vec<String>) {
    // It is completed as the check of one more sample, which has the same names in scope.
    let before: String = format!("{}\nsample \"\" accepts text \"\" {{ check ", analysis.sources().root_text());
    let edited: Analysis =
        analysis.rewritten_for(&[(analysis.extent(), format!("{before}{expression}; }};"))], Wanted::All);
    let offset: usize = before.len() + cursor;
    let (span, choices) = complete(&Source::at(&edited, offset), folder, offset, false);
    let start: usize = span.start.saturating_sub(before.len()).min(cursor);
    let fits =
        |choice: &Completion| choice.kind != Kind::Snippet && choice.label.starts_with(&expression[start..cursor]);
    (start, choices.into_iter().filter(fits).map(|choice| choice.label).collect())
}

fn is_open_string(token: &str) -> bool {
    token.starts_with('"') && !token.starts_with("\"\"\"")
}

fn is_link(previous: Option<TokenKind>) -> bool {
    matches!(previous, Some(TokenKind::Less | TokenKind::Tilde))
}

fn in_code(cursor: &Cursor<'_, '_>, folder: Folder<'_>) -> Vec<Completion> {
    let source = cursor.source;
    if cursor.previous().is_none()
        && source.kind_before(cursor.before.start) == Some(TokenKind::Keyword(Keyword::Extend))
    {
        return symbols(cursor, false).collect();
    }
    let Some(previous) = cursor.previous() else {
        return snippets::statements().chain(symbols(cursor, false)).collect();
    };
    if previous == TokenKind::Dot {
        return members::after_dot(cursor, folder);
    }
    if previous == TokenKind::Keyword(Keyword::Is) && (cursor.block.is_some() || !cursor.is_in_rule()) {
        return symbols(cursor, true).filter(|symbol| symbol.kind == Kind::Terminal).collect();
    }
    if cursor.called_name() == Some("found") && signature::is_built_in(source, "found") {
        return symbols(cursor, false).collect();
    }
    if cursor.block.is_some() {
        return expressions::in_block(cursor);
    }
    if cursor.is_in_rule() {
        return match previous {
            TokenKind::Less | TokenKind::Tilde => binary_relations(source, false),
            TokenKind::CloseBrace => Vec::new(),
            _ => symbols(cursor, true).collect(),
        };
    }
    let keyword: Keyword = match source.tokens[cursor.before.start].kind {
        TokenKind::Keyword(keyword) => keyword,
        // This is the end of a layer that is written in place.
        TokenKind::CloseBrace => Keyword::Through,
        _ => return Vec::new(),
    };
    let keywords = |words: &[&str]| words.iter().map(|word| Completion::keyword(word)).collect();
    let formats = || Format::ALL.iter().map(|format| snippets::picture(format.name())).collect();
    let has = |kind: TokenKind| cursor.last(&[kind]).is_some();
    let is_listing = cursor.before.len() == 1 || previous == TokenKind::Comma && !has(TokenKind::OpenParen);
    match (keyword, cursor.before.len()) {
        (Keyword::Let | Keyword::Terminal | Keyword::Relation, 1) if is_override(cursor) => imported(source, keyword),
        (Keyword::Precedence, 1) => keywords(&["left", "right", "nonassoc"]),
        (Keyword::Sample, 3) if previous == TokenKind::Keyword(Keyword::As) => symbols(cursor, false).collect(),
        (Keyword::Error | Keyword::Warning, _) if has(TokenKind::Colon) => expressions::in_definition(cursor, false),
        (Keyword::Terminal | Keyword::Relation | Keyword::Ignore, _)
            if is_pattern(cursor) && has(TokenKind::Keyword(Keyword::If)) =>
        {
            expressions::in_definition(cursor, false)
        }
        (Keyword::Emit, 1) => keywords(&["object", "edge"]),
        (Keyword::Emit, _) => expressions::in_emit(cursor),
        (Keyword::Through, _) if has(TokenKind::Keyword(Keyword::If)) => expressions::in_definition(cursor, false),
        (Keyword::Through, _) if matches!(previous, TokenKind::String | TokenKind::CloseBrace) => keywords(&["if"]),
        (Keyword::Start, 1) => symbols(cursor, false).collect(),
        (Keyword::Table, 1) => keywords(&["lalr", "slr", "lr1"]),
        (Keyword::Cover, 1) => keywords(&["edges"]),
        (Keyword::Allow | Keyword::Warn | Keyword::Deny, _) if is_listing => {
            let codes = Code::ALL.iter().filter(|code| code.default_severity() != Severity::Error);
            let findings = source
                .grammar
                .all_findings()
                .map(|it| Completion::new(&it.code, Kind::Constant).with_detail("a finding"));
            findings.chain(codes.map(|code| Completion::new(code.name(), Kind::Constant))).collect()
        }
        (Keyword::Fringe, 1) => binary_relations(source, false),
        (Keyword::Fringe, _) if cursor.call().is_some() => expressions::all_attributes(source).collect(),
        (Keyword::Sample, 2) => keywords(&["accepts", "rejects", "as"]),
        (Keyword::Sample, 4) if has(TokenKind::Keyword(Keyword::As)) => keywords(&["accepts", "rejects"]),
        (Keyword::Sample, 5) if has(TokenKind::Keyword(Keyword::As)) => formats(),
        (Keyword::Sample, 3) => formats(),
        (Keyword::Terminal | Keyword::Relation, _) if is_listing => {
            let declared = source.names.iter().filter(|name| name.is_definition && Some(name.token) != cursor.typed);
            let kind = if keyword == Keyword::Terminal { Kind::Terminal } else { Kind::Relation };
            let declared: HashSet<&str> = declared
                .filter(|name| source.kind_of(name.target) == kind)
                .map(|name| source.spelling(name.token))
                .collect();
            let words = pattern_words(cursor, folder).filter(|word| is_name(word) && !declared.contains(word.as_str()));
            words.map(|word| Completion::new(word, kind).with_detail("in the samples")).collect()
        }
        (Keyword::Relation | Keyword::Let, _) if has(TokenKind::Assign) && !is_pattern(cursor) => {
            expressions::in_definition(cursor, keyword == Keyword::Relation)
        }
        (Keyword::Relation, 3) if previous == TokenKind::Assign => keywords(&["edge"]),
        _ if is_pattern(cursor) && previous != TokenKind::String && previous != TokenKind::Regex => {
            let edge = (keyword == Keyword::Ignore && is_listing).then(|| Completion::keyword("edge"));
            let words = pattern_words(cursor, folder).map(|word| quote(&word));
            edge.into_iter().chain(words.map(|word| Completion::new(word, Kind::Text))).collect()
        }
        _ => Vec::new(),
    }
}

/// `content` is the string without its quotes.
fn in_string(cursor: &Cursor<'_, '_>, folder: Folder<'_>, content: Span) -> (Span, Vec<Completion>) {
    let source = cursor.source;
    let before: Vec<&str> = cursor.clause().map(|index| source.spelling(index)).collect();
    let words: Vec<String> = match before[..] {
        ["sample", _, "accepts" | "rejects"] | ["sample", _, "as", _, "accepts" | "rejects"] => {
            return pictures::paths(source.text, folder, content, cursor.offset, picture_names);
        }
        ["import" | "through"] => return imports(cursor, folder, content),
        [.., ".", "kind", "==" | "!="] => Vocabulary::of(source, folder).kinds.into_iter().collect(),
        _ if cursor.block.is_none() && (cursor.is_in_rule() || is_pattern(cursor)) => {
            let quoted = source.grammar.symbols.iter().filter(|symbol| {
                matches!(symbol.kind, SymbolKind::Terminal { quoted: true, .. })
                    && cursor.is_in_rule()
                    && symbol.span.start + 1 != content.start
            });
            pattern_words(cursor, folder).chain(quoted.map(|symbol| symbol.name.clone())).collect()
        }
        _ => Vec::new(),
    };
    (content, words.iter().map(|word| Completion::new(escaped(word), Kind::Text)).collect())
}

fn picture_names(path: &Path, name: &str) -> Vec<String> {
    let glob = path.extension().map(|extension| format!("*.{}", extension.to_string_lossy()));
    [name.to_owned()].into_iter().chain(glob).filter(|_| Format::from_path(path).is_some()).collect()
}

fn imports(cursor: &Cursor<'_, '_>, folder: Folder<'_>, content: Span) -> (Span, Vec<Completion>) {
    let own = Path::new(&cursor.source.files[0].name);
    let grammars =
        |path: &Path, name: &str| Vec::from_iter((name.ends_with(".vgram") && path != own).then(|| name.to_owned()));
    let (span, mut choices) = pictures::paths(cursor.source.text, folder, content, cursor.offset, grammars);
    choices.extend(standard::ALL.iter().filter(|_| span.start == content.start).map(|(name, text)| Completion {
        doc: opening_comment(text),
        ..Completion::new(format!("{}{name}", standard::PREFIX), Kind::File)
    }));
    (span, choices)
}

/// Spells a text as it is written between quotes.
fn escaped(text: &str) -> String {
    let quoted = quote(text);
    quoted[1..quoted.len() - 1].to_owned()
}

fn is_override(cursor: &Cursor<'_, '_>) -> bool {
    cursor.source.kind_before(cursor.before.start) == Some(TokenKind::Keyword(Keyword::Override))
}

/// The imported names that a statement with this keyword can override.
fn imported(source: &Source<'_>, keyword: Keyword) -> Vec<Completion> {
    let names = source.names.iter().filter(|name| {
        let is_imported: bool = !source.sources().is_in_root(name.span) && source.is_visible(name);
        name.is_definition && !matches!(name.target, Target::Level(_)) && is_imported
    });
    let fits = |kind: Kind| match keyword {
        Keyword::Let => matches!(kind, Kind::Function | Kind::Constant),
        Keyword::Terminal => kind == Kind::Terminal,
        _ => kind == Kind::Relation,
    };
    let choices = names.map(|name| Completion::new(source.spelling(name.token), source.kind_of(name.target)));
    choices.filter(|choice| fits(choice.kind)).collect()
}

fn is_pattern(cursor: &Cursor<'_, '_>) -> bool {
    let words: Vec<&str> = cursor.before.clone().take(3).map(|index| cursor.source.spelling(index)).collect();
    matches!(words[..], ["ignore", ..] | ["terminal" | "relation", _, "="])
}

/// The edge labels of the samples, in a statement about edges, and otherwise their kinds.
fn pattern_words(cursor: &Cursor<'_, '_>, folder: Folder<'_>) -> impl Iterator<Item = String> {
    let words: Vec<&str> = cursor.before.clone().take(2).map(|index| cursor.source.spelling(index)).collect();
    let is_about_edges = !cursor.is_in_rule() && matches!(words[..], ["relation", ..] | ["ignore", "edge"]);
    let found = Vocabulary::of(cursor.source, folder);
    if is_about_edges { found.labels } else { found.kinds }.into_iter()
}

/// A half-typed word at the start of a statement counts as a definition, but is no choice.
fn symbols(cursor: &Cursor<'_, '_>, with_terminals: bool) -> impl Iterator<Item = Completion> {
    let source = cursor.source;
    let typed = cursor.typed;
    let defined = source
        .names
        .iter()
        .filter(move |name| name.is_definition && Some(name.token) != typed && source.is_visible(name));
    defined.filter_map(move |name| {
        let kind = source.kind_of(name.target);
        let doc = source.statement_from(name.span.start).and_then(|statement| statement.doc.clone());
        let is_offered = kind == Kind::Nonterminal || kind == Kind::Terminal && with_terminals;
        let detail = if kind == Kind::Terminal { "terminal" } else { "nonterminal" };
        is_offered.then(|| Completion { doc, ..Completion::new(source.spelling(name.token), kind).with_detail(detail) })
    })
}

fn binary_relations(source: &Source<'_>, as_calls: bool) -> Vec<Completion> {
    let values = signature::values(source).into_iter();
    let relations = values.filter(|value| value.kind == Kind::Relation && value.parameters.len() == 2);
    relations.map(|relation| snippets::value(&relation, as_calls)).collect()
}
