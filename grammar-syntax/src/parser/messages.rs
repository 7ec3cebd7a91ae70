//! Words a parse failure for people.

use super::{Failure, begins_binding, foreign};
use crate::lexer::{Keyword, Token, TokenKind};
use crate::{Span, SyntaxError};

impl Failure {
    /// Whether the parser would have taken this token, as `grammar.lalrpop` spells it.
    pub(super) fn expects(&self, token: &str) -> bool {
        matches!(self, Failure::Unexpected { expected, .. } if expected.iter().any(|name| name.trim_matches('"') == token))
    }

    pub(super) fn is_in_open_link(&self) -> bool {
        self.expects(">") && !self.expects(">=")
    }
}

/// `piece` is "statement" or "clause".
pub(super) fn missing_semicolon(tokens: &[Token], piece: &str) -> SyntaxError {
    let last = tokens[tokens.len() - 1];
    let span = match last.kind {
        TokenKind::Block => Span::new(last.span.end - 1, last.span.end),
        _ => last.span,
    };
    SyntaxError::new(span, format!("this {piece} needs a closing `;`"))
}

pub(super) fn explain(text: &str, tokens: &[Token], failure: &Failure, piece: &str) -> SyntaxError {
    let index = match failure {
        Failure::Refused(error) => return error.clone(),
        Failure::Unexpected { index, .. } => *index,
    };
    // A lost quote shifts every string on its line, so the parser may stumble before it gets there.
    if let Some(token) = tokens[index..].iter().find(|token| token.kind == TokenKind::Unterminated) {
        return unterminated(text, token.span);
    }
    let (before, found) = (&tokens[..index], tokens.get(index).copied());
    if let Some(token) = found.filter(|token| token.kind == TokenKind::Stray) {
        return stray(text, token.span);
    }
    if let Some(error) = foreign::directive(text, &tokens[index..]) {
        return error;
    }
    let Some(previous) = before.last() else {
        return no_beginning(text, tokens[0], piece);
    };
    let at_end =
        found.is_none_or(|token| matches!(token.kind, TokenKind::Semicolon | TokenKind::Keyword(Keyword::Nearest)));
    if failure.is_in_open_link()
        && let Some(open) = before.iter().rfind(|token| token.kind == TokenKind::Less)
    {
        return SyntaxError::new(open.span.to(previous.span), "this link needs a closing `>`");
    }
    if at_end && let Some((open, closer)) = unclosed_bracket(before).filter(|(_, closer)| failure.expects(closer)) {
        return SyntaxError::new(open, format!("this `{}` needs a closing `{closer}`", &text[open.range()]));
    }
    let after_opener = matches!(previous.kind, TokenKind::Arrow | TokenKind::Bar);
    match found {
        None if failure.expects(";") && !after_opener => missing_semicolon(before, piece),
        None => SyntaxError::new(
            previous.span,
            format!("expected {} after {}", wanted(failure, before), shown(text, *previous)),
        ),
        Some(found) if previous.kind == TokenKind::Semicolon && found.kind != TokenKind::CloseBrace => {
            SyntaxError::new(previous.span, "this `;` ends the statement too early")
        }
        Some(found) => known_slip(text, tokens, index, failure).unwrap_or_else(|| {
            SyntaxError::new(
                opening(found),
                format!("expected {}, found {}", wanted(failure, before), shown(text, found)),
            )
        }),
    }
}

/// Whoever writes `E + T` in a rule has more likely forgotten the quotes than meant `E+ T`.
pub(super) fn detached_mark(text: &str, tokens: &[Token]) -> Option<SyntaxError> {
    let is_detached = |pair: &&[Token]| {
        pair[0].kind.is_name()
            && matches!(pair[1].kind, TokenKind::Plus | TokenKind::Star)
            && pair[0].span.end < pair[1].span.start
    };
    let pair = tokens.windows(2).find(is_detached)?;
    let [name, sign] = [pair[0], pair[1]].map(|token| &text[token.span.range()]);
    let message = format!("write `{name}{sign}` with no blank to repeat `{name}`, or `\"{sign}\"` for a terminal");
    Some(SyntaxError::new(pair[1].span, message))
}

fn unterminated(text: &str, span: Span) -> SyntaxError {
    match &text[span.range()] {
        token if token.starts_with("\"\"\"") => {
            SyntaxError::new(Span::new(span.start, span.start + 3), "this picture needs a closing `\"\"\"`")
        }
        token if token.starts_with("re") => SyntaxError::new(span, "this regex needs a closing `\"`")
            .with_note(r"a regex has no escape for a quote; write \x22 to match one"),
        _ => SyntaxError::new(span, "this string needs a closing `\"`"),
    }
}

fn stray(text: &str, span: Span) -> SyntaxError {
    let character = text[span.start..].chars().next().unwrap_or_default();
    let error = SyntaxError::new(
        span,
        match character {
            _ if character.is_ascii_graphic() || character.escape_debug().len() == 1 => {
                format!("unexpected character `{character}`")
            }
            _ => format!("unexpected character U+{:04X}", u32::from(character)),
        },
    );
    match character {
        '\'' | '‘' | '’' | '“' | '”' | '`' => error.with_note("a string stands between straight double quotes"),
        '&' => error.with_note("write `&&` for \"and\""),
        '→' => error.with_note("write `->`"),
        _ if character.is_whitespace() => error.with_note("it looks like a space; replace it with one"),
        _ => error,
    }
}

fn no_beginning(text: &str, found: Token, piece: &str) -> SyntaxError {
    let wanted = if piece == "clause" { "`expand`, `check`, `cost` or an equation" } else { "a rule or a declaration" };
    SyntaxError::new(opening(found), format!("expected {wanted}, found {}", shown(text, found)))
}

/// Mistakes that are common enough to have words of their own.
fn known_slip(text: &str, tokens: &[Token], index: usize, failure: &Failure) -> Option<SyntaxError> {
    let (first, previous, found) = (tokens[0], tokens[index - 1].kind, tokens[index]);
    let arrow = 1 + tokens.len() - super::without_modifier(tokens).len();
    let in_rule = tokens.get(arrow).is_some_and(|arrow| arrow.kind == TokenKind::Arrow) && index > arrow;
    let after_element = in_rule && failure.expects("BLOCK");
    let ends_operand = failure.expects("&&") || first.kind == TokenKind::Keyword(Keyword::Check) && index > 1;
    let error = |message: &str| Some(SyntaxError::new(found.span, message));
    match found.kind {
        kind if index == 1 && first.kind == TokenKind::Name && kind.is_name() => {
            let rest =
                if failure.expects("->") { "a keyword, and no `->` follows it" } else { "`expand`, `check` or `cost`" };
            Some(SyntaxError::new(first.span, format!("{} is not {rest}", shown(text, first))))
        }
        _ if index == 1 && first.kind == TokenKind::Keyword(Keyword::Import) => {
            error("write the path in quotes, as in `import \"shapes.vgram\";`")
        }
        _ if index == 2 && first.kind == TokenKind::Keyword(Keyword::Extend) => {
            error("only rules can be extended, as in `extend A -> b;`; `override` replaces anything else")
        }
        _ if index == 2 && first.kind.is_modifier() && previous.is_modifier() => {
            error("a declaration takes only one of `private`, `override` and `extend`")
        }
        _ if index == 2
            && first.kind == TokenKind::Keyword(Keyword::Private)
            && !matches!(previous, TokenKind::Name) =>
        {
            error("only a `let`, a `terminal`, a `relation` or rules can be `private`")
        }
        TokenKind::Keyword(Keyword::Let) if begins_binding(&tokens[index..]) && failure.expects("NUMBER") => {
            error("`let ... in` binds loosest, so put it in parentheses here")
        }
        TokenKind::Semicolon if failure.expects("in") && failure.expects("&&") => {
            error("a local name needs `in` and a body, as in `let a = 1 in a + a`")
        }
        _ if begins_local_function(&tokens[index - 1..]) || index == 2 && begins_local_function(tokens) => {
            error("a local name takes no parameters; declare a function with a `let` statement")
        }
        TokenKind::Assign if failure.expects(":") && !failure.expects("==") => error("write `:` here"),
        TokenKind::OpenBracket if failure.expects("=") => {
            error("an equation cannot set an item of a list; compare it with `check`, or set the whole list")
        }
        TokenKind::Keyword(Keyword::For) if ends_operand => {
            error("a comprehension stands in `[...]` or in a call, as in `all(x > 0 for x in xs)`")
        }
        TokenKind::Keyword(Keyword::In) if ends_operand => {
            error("write `contains(list, item)` to ask whether a list holds an item")
        }
        TokenKind::Keyword(Keyword::If) if ends_operand && !failure.expects("for") => {
            error("write `condition ? a : b` to choose between two values")
        }
        TokenKind::Assign if failure.expects("==") => error("write `==` to compare"),
        TokenKind::Equal if failure.expects("=") => error("write `=` here; `==` compares, as in `check a == b`"),
        TokenKind::Bar if failure.expects("||") => error("write `||` for \"or\""),
        TokenKind::Comma if after_element && !matches!(previous, TokenKind::Arrow | TokenKind::Bar) => {
            error("a rule is a chain or a set: put commas between all of its elements, or none")
        }
        kind if after_element
            && !failure.expects("NAME")
            && (kind.is_name()
                || matches!(
                    kind,
                    TokenKind::String | TokenKind::Less | TokenKind::OpenBracket | TokenKind::OpenParen
                )) =>
        {
            error("a rule is a chain or a set: this one has commas, so it needs one here")
        }
        TokenKind::Less if in_rule && matches!(previous, TokenKind::Arrow | TokenKind::Bar) => {
            error("a rule's first element has no link; for one between its rounds, write `(<link> X)+`")
        }
        TokenKind::Regex if in_rule => error("a regex cannot be an element; name it with `terminal NAME = re\"...\";`"),
        TokenKind::Star | TokenKind::Plus | TokenKind::Question if in_rule => {
            error("this sign follows the element that it repeats; quote it if it is a terminal")
        }
        TokenKind::Number | TokenKind::Minus if in_rule && previous == TokenKind::OpenBracket => error(
            "an element takes no index; label it, as in `a:X b:X`, or repeat it, as in `xs:X+`, and write `xs[0]` in a clause",
        ),
        TokenKind::Colon if in_rule && failure.expects("]") => {
            error("the label of a set stands before it, as in `xs:[X]`")
        }
        _ if in_rule && failure.expects("]") => {
            error("a set holds one symbol, as in `[X]`; give the rest a rule of its own")
        }
        TokenKind::Comma if in_rule && failure.expects(")") => {
            error("a group is a chain, so it has no commas; quote this if it is a terminal")
        }
        TokenKind::Bar | TokenKind::CloseParen
            if in_rule && unclosed_bracket(&tokens[..index]).is_some() && failure.expects("^") =>
        {
            error("an alternative needs an element; write `( ... )?` for a group that may be absent")
        }
        TokenKind::String if index == 1 && first.kind == TokenKind::Keyword(Keyword::Precedence) => {
            error("write `left`, `right` or `nonassoc` before this")
        }
        TokenKind::String | TokenKind::Name
            if first.kind == TokenKind::Keyword(Keyword::Precedence) && failure.expects(",") =>
        {
            error("put a comma before this")
        }
        TokenKind::SelfValue if after_element => error("clauses stand in a block; is a `{` missing before this?"),
        TokenKind::CloseBrace if !failure.expects("NUMBER") => error("this `}` closes no block"),
        TokenKind::BlockString if failure.expects("NAME") && first.kind == TokenKind::Keyword(Keyword::Sample) => {
            let quotes = Span::new(found.span.start, found.span.start + 3);
            Some(SyntaxError::new(quotes, "a picture needs its format before it, such as `text`"))
        }
        _ => None,
    }
}

/// Whether these tokens begin with `let NAME(`.
fn begins_local_function(tokens: &[Token]) -> bool {
    matches!(tokens, [word, name, open, ..]
        if word.kind == TokenKind::Keyword(Keyword::Let) && name.kind.is_name() && open.kind == TokenKind::OpenParen)
}

/// The innermost bracket that is still open, and what would close it.
fn unclosed_bracket(tokens: &[Token]) -> Option<(Span, &'static str)> {
    let mut open = Vec::new();
    for token in tokens {
        match token.kind {
            TokenKind::OpenParen => open.push((token.span, ")")),
            TokenKind::OpenBracket => open.push((token.span, "]")),
            TokenKind::OpenBrace => open.push((token.span, "}")),
            TokenKind::CloseParen | TokenKind::CloseBracket | TokenKind::CloseBrace => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}

/// What could have come next, in a few words.
fn wanted(failure: &Failure, before: &[Token]) -> String {
    if failure.expects("NUMBER") {
        return "an expression".into();
    }
    if failure.expects("^") {
        let complete = failure.expects(";")
            && !before.last().is_some_and(|last| matches!(last.kind, TokenKind::Arrow | TokenKind::Bar));
        return if complete {
            "another element, a block, `|` or `;`"
        } else if failure.expects(")") {
            "another element, `|` or `)`"
        } else {
            "an element"
        }
        .into();
    }
    // A keyword could also begin a rule or an equation, but seldom does.
    if let [Token { kind: TokenKind::Keyword(_), .. }] = before {
        for (token, words) in
            [("NAME", "a name"), ("REGEX", "a string or a regex"), ("STRING", "a string"), ("edges", "`edges`")]
        {
            if failure.expects(token) {
                return words.into();
            }
        }
    }
    let takes_operator = failure.expects("&&");
    let mut options: Vec<String> = Vec::new();
    for (token, words) in
        [("&&", "an operator"), ("NAME", "a name"), ("STRING", "a string"), ("REGEX", "a regex"), ("BLOCK", "a block")]
    {
        options.extend(failure.expects(token).then(|| words.into()));
    }
    let keywords: &[&str] = if failure.expects("NAME") || takes_operator {
        &[]
    } else {
        &["edge", "edges", "accepts", "rejects", "unread", "in", "if"]
    };
    let marks: &[&str] =
        if takes_operator { &[":", ",", ")", "]", "}"] } else { &["->", "=", "(", ":", ",", ")", "|", ";"] };
    options
        .extend(keywords.iter().chain(marks).filter(|token| failure.expects(token)).map(|token| format!("`{token}`")));
    if options.is_empty() || (takes_operator && options.len() == 1) {
        options.push("`;`".into());
    }
    let last = options.pop().unwrap_or_default();
    if options.is_empty() { last } else { format!("{} or {last}", options.join(", ")) }
}

fn opening(token: Token) -> Span {
    if token.kind == TokenKind::Block { Span::new(token.span.start, token.span.start + 1) } else { token.span }
}

fn shown(text: &str, token: Token) -> String {
    match token.kind {
        TokenKind::String => "a string".into(),
        TokenKind::BlockString => "a picture".into(),
        TokenKind::Regex => "a regex".into(),
        TokenKind::Block => "a block".into(),
        _ => format!("`{}`", &text[token.span.range()]),
    }
}
