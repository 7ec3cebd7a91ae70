//! A grammar's tokens, and what each name among them stands for.

use vgram_analysis::grammar::SymbolKind;
use vgram_analysis::ir::builtins::{self, BuiltinName};
use vgram_analysis::ir::{AttributeId, RuleId, SymbolId};
use vgram_analysis::names::{Occurrence, Target};
use vgram_analysis::sources::{SourceFile, SourceMap};
use vgram_analysis::{Analysis, Grammar, Span};
use vgram_syntax::ast::{self, Declared, Modifier, Statement, StatementKind};
use vgram_syntax::lexer::{self, Keyword, Token, TokenKind};

use super::Kind;

pub struct Source<'a> {
    pub(super) text: &'a str,
    pub(super) files: &'a [SourceFile],
    pub(super) analysis: &'a Analysis,
    pub(super) grammar: &'a Grammar,
    /// The tokens leave out comments.
    pub(super) tokens: Vec<Token>,
    /// The names are in file order.
    pub(super) names: Vec<Name>,
    /// There is a step for each token, and one for the end.
    steps: Vec<PathStep>,
}

/// How a token stands in a path.
#[derive(Clone, Copy)]
struct PathStep {
    start: usize,
    is_after_props: bool,
}

/// An equation counts as setting this many names of its left side.
const MAX_NESTED_FEATURES: usize = 32;

#[derive(Clone, Copy)]
pub struct Name {
    pub span: Span,
    /// For an attribute, whether an equation sets it here.
    pub is_definition: bool,
    pub(super) target: Target,
    /// The index of its token.
    pub(super) token: usize,
    /// Whether it follows `props`, and so is the picture's name and not the grammar's.
    pub(super) is_property: bool,
    /// Whether it stands in text that did not parse, so that only its spelling tells its target.
    pub(super) is_guess: bool,
}

impl Name {
    /// Equal for names of one thing.
    pub(super) fn identity(&self) -> (Target, bool) {
        (self.target, self.is_property)
    }
}

impl<'a> Source<'a> {
    /// Covers the root file alone.
    pub fn new(analysis: &'a Analysis) -> Source<'a> {
        Source::of_files(analysis, &analysis.sources().files()[..1], analysis.occurrences())
    }

    /// Covers the imported files too, each at its offsets in the source map.
    pub fn with_imports(analysis: &'a Analysis) -> Source<'a> {
        Source::of_files(analysis, analysis.sources().files(), analysis.all_occurrences())
    }

    /// Like [`Source::with_imports`], for the grammar whose names hold at an offset, which may be a layer's.
    pub fn at(analysis: &'a Analysis, offset: usize) -> Source<'a> {
        Source::with_imports(analysis.innermost_at(offset))
    }

    /// Gives one for a grammar, and one for each layer that is written in its root file.
    pub fn with_inline_layers(analysis: &'a Analysis) -> impl Iterator<Item = Source<'a>> {
        analysis.with_inline_layers().into_iter().map(Source::with_imports)
    }

    fn of_files(analysis: &'a Analysis, files: &'a [SourceFile], resolved: &[Occurrence]) -> Source<'a> {
        let text = &analysis.sources().text()[..files.last().map_or(0, |file| file.span.end)];
        let mut tokens: Vec<Token> = Vec::new();
        for SourceFile { span: file, .. } in files {
            // An empty `;` keeps a half-typed statement from running on into the next file.
            let border = Token { kind: TokenKind::Semicolon, span: Span::new(file.start, file.start) };
            tokens.extend((file.start > 0).then_some(border));
            let code = lexer::tokens(&text[file.range()])
                .filter(|token| !matches!(token.kind, TokenKind::Comment | TokenKind::ForeignComment));
            tokens.extend(code.map(|Token { kind, span }| Token {
                kind,
                span: Span::new(file.start + span.start, file.start + span.end),
            }));
        }
        let mut source = Source {
            text,
            files,
            analysis,
            grammar: analysis.resolved(),
            tokens,
            names: Vec::new(),
            steps: Vec::new(),
        };
        source.trace_paths();
        source.names = (resolved.iter())
            .map(|each| source.name(source.token_from(each.span.start), each.target, each.is_definition))
            .collect();
        source.guess_names();
        source
    }

    pub fn sources(&self) -> &'a SourceMap {
        self.analysis.sources()
    }

    /// Tells a place in a way that holds for every grammar that has its file.
    pub(super) fn place(&self, span: Span) -> (&'a str, usize) {
        let file = self.sources().file_at(span.start);
        (&file.identity, span.start - file.span.start)
    }

    /// The `import` or `through` whose path holds `offset`, and the file that it names.
    pub(super) fn import_at(&self, offset: usize) -> Option<(Span, &'a SourceFile)> {
        let files = self.sources().files();
        let import = files[0].imports.iter().find(|import| import.span.range().contains(&offset))?;
        Some((import.span, &files[import.file?.index()]))
    }

    fn trace_paths(&mut self) {
        for token in 0..=self.tokens.len() {
            let follows_dot = self.kind_before(token) == Some(TokenKind::Dot);
            let step = match token.checked_sub(2).filter(|owner| follows_dot && is_word(self.tokens[*owner].kind)) {
                Some(owner) => {
                    let PathStep { start, is_after_props } = self.steps[owner];
                    PathStep {
                        start,
                        is_after_props: is_after_props || owner > start && self.spelling(owner) == "props",
                    }
                }
                None => PathStep { start: token, is_after_props: false },
            };
            self.steps.push(step);
        }
    }

    pub(super) fn name(&self, token: usize, target: Target, is_declared: bool) -> Name {
        let mut name = Name {
            span: self.tokens[token].span,
            is_definition: is_declared,
            target,
            token,
            is_property: false,
            is_guess: false,
        };
        if let Target::Attribute(attribute) = target {
            name.is_property = self.steps[token].is_after_props;
            name.is_definition = !name.is_property && attribute.field().is_none() && self.is_set_at(token);
        }
        name
    }

    fn is_set_at(&self, token: usize) -> bool {
        let is_own = self.kind_at(self.path_start(token)) == Some(TokenKind::SelfValue);
        let mut after = (token + 1..).step_by(2).take(MAX_NESTED_FEATURES).map(|index| self.kind_at(index));
        after.find(|kind| !is_own || *kind != Some(TokenKind::Dot)) == Some(Some(TokenKind::Assign))
    }

    pub(super) fn statements(&self) -> impl Iterator<Item = &'a Statement> + use<'a> {
        let analysis = self.analysis;
        self.files.iter().flat_map(move |file| ast::with_inline_layers(&analysis.syntax_at(file.span.start).statements))
    }

    /// The last statement that begins at or before `offset`, in the file that holds that.
    pub(super) fn statement_from(&self, offset: usize) -> Option<&'a Statement> {
        crate::comments::statement_at(self.analysis, Span::new(offset, offset))
    }

    /// Whether the root file can use a declared name, which it cannot if another file keeps it `private`.
    pub(super) fn is_visible(&self, declared: &Name) -> bool {
        let is_private = |statement: &Statement| statement.modifier == Some(Modifier::Private);
        self.sources().is_in_root(declared.span) || !self.statement_from(declared.span.start).is_some_and(is_private)
    }

    /// The index of a statement's first token after any `private`, `override` or `extend`.
    pub(super) fn first_token(&self, statement: &Statement) -> usize {
        self.token_from(statement.span.start) + usize::from(statement.modifier.is_some())
    }

    /// The rule whose elements or block hold `offset`.
    pub(super) fn rule_at(&self, offset: usize) -> Option<RuleId> {
        let index = self.grammar.rules.raw.partition_point(|rule| rule.span.start <= offset).checked_sub(1)?;
        let rule = &self.grammar.rules.raw[index];
        (offset <= rule.block_span.unwrap_or(rule.span).end).then(|| RuleId::new(index))
    }

    /// The index of the first token that begins at or after `offset`.
    pub(super) fn token_from(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| {
            token.span.start < offset || token.span.start == offset && token.span.start == token.span.end
        })
    }

    /// The token under the cursor. A word that ends there goes before a sign that begins there.
    pub(super) fn token_at(&self, offset: usize) -> Option<usize> {
        let next = self.token_from(offset + 1);
        let touching = (next.saturating_sub(2)..next).filter(|index| offset <= self.tokens[*index].span.end);
        touching.max_by_key(|index| is_word(self.tokens[*index].kind) || self.name_of(*index).is_some())
    }

    pub(super) fn kind_at(&self, token: usize) -> Option<TokenKind> {
        self.tokens.get(token).map(|token| token.kind)
    }

    pub(super) fn kind_before(&self, token: usize) -> Option<TokenKind> {
        self.kind_at(token.checked_sub(1)?)
    }

    pub(super) fn spelling(&self, token: usize) -> &'a str {
        &self.text[self.tokens[token].span.range()]
    }

    pub(super) fn name_of(&self, token: usize) -> Option<Name> {
        self.names.binary_search_by_key(&token, |name| name.token).ok().map(|index| self.names[index])
    }

    pub(super) fn name_at(&self, offset: usize) -> Option<Name> {
        self.name_of(self.token_at(offset)?)
    }

    /// The token that begins the path in which `token` stands, or would stand.
    pub(super) fn path_start(&self, token: usize) -> usize {
        self.steps[token].start
    }

    /// The symbol that an attribute is read of or set on, if it stands directly after `self` or an element.
    pub(super) fn owner(&self, attribute: Name) -> Option<SymbolId> {
        let base = Some(self.path_start(attribute.token)).filter(|base| base + 2 == attribute.token)?;
        if self.tokens[base].kind == TokenKind::SelfValue {
            return self.own_symbol(attribute.span.start);
        }
        match self.name_of(base)?.target {
            Target::Symbol(symbol) => Some(symbol),
            Target::Label(rule, element) => Some(self.grammar.rules[rule].elements[element].symbol),
            _ => None,
        }
    }

    /// What `self` is a group of.
    pub(super) fn own_symbol(&self, offset: usize) -> Option<SymbolId> {
        let statement = self.statement_from(offset)?;
        let first = self.first_token(statement);
        match (self.name_of(first).map(|name| name.target), self.spelling(first)) {
            (Some(Target::Symbol(symbol)), _) => Some(symbol),
            (_, "sample") => self
                .grammar
                .samples
                .iter()
                .find(|sample| sample.span == statement.span)
                .and_then(|sample| sample.start)
                .or(Some(self.grammar.start)),
            _ => None,
        }
    }

    pub(super) fn attribute_name(&self, attribute: AttributeId) -> &'a str {
        &self.grammar.attributes[attribute]
    }

    pub(super) fn kind_of(&self, target: Target) -> Kind {
        match target {
            Target::Symbol(id) if self.is_terminal(id) => Kind::Terminal,
            Target::Symbol(_) => Kind::Nonterminal,
            Target::Relation(_) => Kind::Relation,
            Target::Function(id) if self.grammar.functions[id].arity == 0 => Kind::Constant,
            Target::Function(_) => Kind::Function,
            Target::Label(..) => Kind::Label,
            Target::Local(_) => Kind::Parameter,
            Target::Level(_) => Kind::Constant,
            Target::Attribute(id) if id.field().is_some() => Kind::Field,
            Target::Attribute(_) => Kind::Attribute,
        }
    }

    /// Whether a symbol is a terminal, even if its declaration is broken.
    fn is_terminal(&self, id: SymbolId) -> bool {
        let symbol = &self.grammar.symbols[id];
        match self.statement_from(symbol.span.start).map(|statement| &statement.kind) {
            Some(StatementKind::Broken { declares, .. }) if matches!(symbol.kind, SymbolKind::Unknown) => {
                matches!(declares.first(), Some((Declared::Terminal, _)))
            }
            _ => symbol.is_terminal(),
        }
    }

    /// Whether a word that names nothing in the grammar is a built-in function that is called, or a built-in list.
    pub(super) fn is_built_in_word(&self, token: usize) -> bool {
        let is_used = |builtin: &BuiltinName| match builtin.parameters {
            [] => self.kind_before(token) != Some(TokenKind::Keyword(Keyword::Cover)),
            _ => self.kind_at(token + 1) == Some(TokenKind::OpenParen),
        };
        let follows_emit: bool = self.kind_before(token) == Some(TokenKind::Keyword(Keyword::Emit));
        self.tokens[token].kind.is_name() && !follows_emit && builtins::find(self.spelling(token)).is_some_and(is_used)
    }

    /// Whether the language itself gives this name its meaning.
    pub(super) fn is_built_in(&self, name: Name) -> bool {
        match name.target {
            Target::Relation(id) => {
                let relation = &self.grammar.relations[id];
                relation.span.is_none() || relation.name != self.spelling(name.token)
            }
            Target::Attribute(id) => !name.is_property && (id.field().is_some() || id.is_chain_end()),
            _ => false,
        }
    }
}

pub(super) fn is_word(kind: TokenKind) -> bool {
    kind.is_name() || matches!(kind, TokenKind::SelfValue | TokenKind::True | TokenKind::False)
}

/// Whether the text can be written as a name.
pub(super) fn is_name(text: &str) -> bool {
    lexer::tokens(text).next().is_some_and(|token| token.kind.is_name() && token.span == Span::new(0, text.len()))
}
