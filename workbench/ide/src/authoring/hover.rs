//! What a name, a rule or a keyword means.

use std::collections::HashSet;
use std::path::Path;

use vgram_analysis::core::CoreRuleId;
use vgram_analysis::grammar::{Count, SymbolKind};
use vgram_analysis::ir::{Anchor, AttributeId, RuleId, SymbolId, builtins};
use vgram_analysis::names::Target;
use vgram_analysis::{Code, Span, prediction};
use vgram_syntax::ast::StatementKind;
use vgram_syntax::lexer::{Keyword, TokenKind};

use super::source::{Name, Source};
use super::{glossary, percolation};
use crate::comments::opening_comment;

/// Longer lists and excerpts are cut short.
const MAX_ITEMS: usize = 16;
const MAX_EXCERPT_CHARS: usize = 800;

/// A paragraph. All its text is plain.
pub enum Paragraph {
    Code(String),
    Prose(String),
    /// A caption, pieces of code, and how many more there are.
    List(&'static str, Vec<String>, usize),
}

pub fn hover(source: &Source<'_>, offset: usize) -> Option<(Span, Vec<Paragraph>)> {
    if let Some((path, file)) = source.import_at(offset) {
        let summary = opening_comment(&source.sources().text()[file.span.range()]);
        return Some((
            path,
            [Paragraph::Code(file.name.clone())].into_iter().chain(summary.map(Paragraph::Prose)).collect(),
        ));
    }
    let token = source.token_at(offset)?;
    let parts = match (source.name_of(token), source.tokens[token].kind) {
        (Some(name), _) => of_name(source, name).into_iter().chain(origin(source, name)).collect(),
        (None, TokenKind::Arrow | TokenKind::Bar) => {
            of_rule(source, source.rule_at(source.tokens.get(token + 1)?.span.start)?)
        }
        (None, TokenKind::OpenBrace | TokenKind::Caret) => {
            of_rule(source, source.rule_at(source.tokens[token].span.start)?)
        }
        (None, _) => of_word(source, token)?,
    };
    Some((source.tokens[token].span, parts))
}

/// Names the file that declares an imported name.
fn origin(source: &Source<'_>, name: Name) -> Option<Paragraph> {
    let declared = source.names.iter().find(|other| other.is_definition && other.identity() == name.identity())?;
    let is_imported = !matches!(name.target, Target::Attribute(_)) && !source.sources().is_in_root(declared.span);
    let file = Path::new(&source.sources().file_at(declared.span.start).name).file_name()?;
    is_imported.then(|| Paragraph::Prose(format!("From {}.", file.to_string_lossy())))
}

fn of_name(source: &Source<'_>, name: Name) -> Vec<Paragraph> {
    let grammar = source.grammar;
    let word = source.spelling(name.token);
    match name.target {
        Target::Symbol(symbol) => of_symbol(source, symbol),
        Target::Relation(_) if source.is_built_in(name) => of_builtin(word).unwrap_or_default(),
        Target::Relation(id) => declaration(source, grammar.relations[id].span.unwrap_or(name.span)),
        Target::Function(id) => {
            let mut parts: Vec<Paragraph> = declaration(source, grammar.functions[id].span);
            parts.extend(list("Type", source.typed_signature(id).into_iter()));
            parts
        }
        Target::Label(rule, element) => {
            let symbol = grammar.rules[rule].elements[element].symbol;
            let mut names = grammar.rules[rule].pattern.iter().flat_map(|pattern| &pattern.names);
            let labelled = |other: &usize| grammar.rules[rule].elements[*other].label.as_deref() == Some(word);
            let role = match names.rfind(|name| name.elements.iter().all(labelled)).map(|name| name.count) {
                Some(Count { can_be_many: true, .. }) => "A list of elements".to_owned(),
                Some(Count { can_be_absent: true, .. }) => "An optional element".to_owned(),
                Some(_) => "One of several elements".to_owned(),
                None => format!("Element {}", element + 1),
            };
            let mut parts = vec![
                Paragraph::Code(format!("{word}:{}", grammar.symbols[symbol].written())),
                Paragraph::Prose(format!("{role} of rule {}.", rule.number())),
            ];
            parts.extend(of_symbol(source, symbol).into_iter().skip(1));
            parts
        }
        Target::Local(definition) => {
            let is_outside = source.kind_at(source.token_from(definition.start) + 1) == Some(TokenKind::Comma)
                && super::cursor::Cursor::new(source, definition.start)
                    .call()
                    .is_some_and(|(callee, _)| source.spelling(callee) == "any_outside");
            let role = match source.kind_before(source.token_from(definition.start)) {
                _ if is_outside => "An object outside the group.",
                _ if source.kind_at(source.token_from(definition.start) + 1) == Some(TokenKind::Assign) => {
                    "A local name."
                }
                Some(TokenKind::Keyword(Keyword::For)) => "Each item of the list in turn.",
                Some(TokenKind::OpenParen | TokenKind::Comma) => "A parameter.",
                _ => "The object or edge that is tested.",
            };
            let mut parts = vec![Paragraph::Code(word.into()), Paragraph::Prose(role.into())];
            parts.extend(list("Type", source.type_of(name).into_iter()));
            parts
        }
        Target::Level(definition) => declaration(source, definition),
        Target::Attribute(_) if name.is_property => {
            vec![
                Paragraph::Code(format!("props.{word}")),
                Paragraph::Prose("A property from the picture's file.".into()),
            ]
        }
        Target::Attribute(attribute) => {
            let mut parts: Vec<Paragraph> = of_attribute(source, source.owner(name), attribute);
            parts.extend(list("Type", source.type_of(name).into_iter()));
            parts
        }
    }
}

fn of_symbol(source: &Source<'_>, id: SymbolId) -> Vec<Paragraph> {
    let grammar = source.grammar;
    let symbol = &source.grammar.symbols[id];
    match symbol.kind {
        SymbolKind::Terminal { quoted: true, .. } => {
            vec![
                Paragraph::Code(symbol.written()),
                Paragraph::Prose("A terminal that matches objects of this kind.".into()),
            ]
        }
        SymbolKind::Nonterminal => {
            let rules =
                symbol.rules.iter().map(|rule| format!("{}  // rule {}", grammar.rule_text(*rule), rule.number()));
            let mut lines: Vec<String> = rules.take(MAX_ITEMS).collect();
            lines.extend((symbol.rules.len() > MAX_ITEMS).then(|| format!("// {} rules in all", symbol.rules.len())));
            let typed_attribute = |&attribute: &AttributeId| {
                let spelled: String = source.spell_type(*source.analysis.types().attributes.get(&(id, attribute))?)?;
                Some(format!("{}: {spelled}", source.attribute_name(attribute)))
            };
            let mut parts = vec![Paragraph::Code(lines.join("\n"))];
            parts.extend(symbol.doc.clone().map(Paragraph::Prose));
            parts.extend(list("Attributes", symbol.attributes.iter().map(|&it| source.attribute_name(it).to_owned())));
            parts.extend(list("Types", symbol.attributes.iter().filter_map(typed_attribute)));
            parts.extend(list("First terminals", first_terminals(source, id).map(|id| grammar.symbols[id].written())));
            parts
        }
        _ => declaration(source, symbol.span),
    }
}

/// The terminals that can be the first leaf of a tree of this symbol.
fn first_terminals(source: &Source<'_>, symbol: SymbolId) -> impl Iterator<Item = SymbolId> {
    let grammar = source.grammar;
    let mut reached = HashSet::from([symbol]);
    let mut pending = vec![symbol];
    while let Some(symbol) = pending.pop() {
        let rules = grammar.symbols[symbol].rules.iter().map(|&rule| &grammar.rules[rule]);
        let firsts = rules.flat_map(|rule| {
            rule.ends(AttributeId::FIRST).into_iter().chain([0]).filter_map(|first| rule.elements.get(first))
        });
        pending.extend(firsts.map(|element| element.symbol).filter(|first| reached.insert(*first)));
    }
    grammar.symbols.indices().filter(move |id| reached.contains(id) && grammar.symbols[*id].is_terminal())
}

/// The statement that declares a name, and its doc comment.
fn declaration(source: &Source<'_>, name: Span) -> Vec<Paragraph> {
    let Some(statement) = source.statement_from(name.start) else { return Vec::new() };
    let text = source.analysis.sources().text();
    let word = &text[name.range()];
    let (code, meaning) = match statement.kind {
        StatementKind::Terminals(_) => (format!("terminal {word};"), Some("Matches objects of kind")),
        StatementKind::EdgeRelations(_) => (format!("relation {word};"), Some("Holds along edges labelled")),
        _ => {
            let text = &text[statement.span.range()];
            let cut = text.char_indices().nth(MAX_EXCERPT_CHARS);
            (cut.map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end])), None)
        }
    };
    let prose = statement.doc.clone().into_iter().chain(meaning.map(|meaning| format!("{meaning} \"{word}\".")));
    [Paragraph::Code(code)].into_iter().chain(prose.map(Paragraph::Prose)).collect()
}

fn of_attribute(source: &Source<'_>, owner: Option<SymbolId>, attribute: AttributeId) -> Vec<Paragraph> {
    let grammar = source.grammar;
    let word = source.attribute_name(attribute);
    let path = owner.map_or_else(|| word.into(), |owner| format!("{}.{word}", grammar.symbols[owner].written()));
    if let Some(field) = attribute.field() {
        return vec![Paragraph::Code(path), Paragraph::Prose(glossary::field(field).into())];
    }
    let needers = percolation::needers(grammar, owner, attribute);
    let role = match needers.is_empty() {
        _ if attribute.is_chain_end() => format!("The {word} object of the group, where links attach."),
        true => "An attribute.".into(),
        false => "An expander attribute: every rule must trace it to an object.".into(),
    };
    let mut parts = vec![Paragraph::Code(path), Paragraph::Prose(role)];
    parts.extend(list("Comes from", percolation::origins(grammar, owner, attribute).into_iter()));
    parts.extend(list("Needed by", needers.into_iter()));
    parts
}

fn of_rule(source: &Source<'_>, id: RuleId) -> Vec<Paragraph> {
    let grammar = source.grammar;
    let rule = &source.grammar.rules[id];
    let core = grammar.core();
    let variant_text = |lowered: CoreRuleId, first: usize| {
        let order = prediction::variant(core, lowered, first).order.into_iter();
        let elements = order.map(|element| core.rules[lowered].elements[element].origin);
        let name = |element: usize| percolation::anchor_text(grammar, rule, Anchor { element, attribute: None });
        elements.map(|element| format!("{}:{}", element + 1, name(element))).collect::<Vec<_>>().join(" ")
    };
    let starts: Vec<(CoreRuleId, usize)> = (grammar.core().lowered_from(id).filter(|_| rule.pattern.is_none()))
        .flat_map(|lowered| (0..core.rules[lowered].elements.len()).map(move |first| (lowered, first)))
        .collect();
    let shown = starts.len().min(MAX_ITEMS);
    let variants = starts[..shown].iter().map(|&(lowered, first)| variant_text(lowered, first));
    let shape = if rule.is_chain { "chain" } else { "set" };
    let mut parts = vec![
        Paragraph::Code(grammar.rule_text(id)),
        Paragraph::Prose(format!("Rule {}, a {shape} rule.", id.number())),
    ];
    parts.extend((shown > 0).then(|| Paragraph::List("Ordering variants", variants.collect(), starts.len() - shown)));
    parts
}

/// A word that no declaration gives its meaning.
fn of_word(source: &Source<'_>, token: usize) -> Option<Vec<Paragraph>> {
    let (word, Span { start, .. }) = (source.spelling(token), source.tokens[token].span);
    let statement = source.statement_from(start)?;
    if let (StatementKind::Level(..), Some(code)) = (&statement.kind, Code::from_name(word)) {
        let summary = code.page().split("\n\n").find(|paragraph| !paragraph.starts_with('#'))?;
        return Some(vec![Paragraph::Code(word.into()), Paragraph::Prose(summary.replace('\n', " ").replace('`', ""))]);
    }
    if source.is_built_in_word(token)
        && let Some(parts) = of_builtin(word)
    {
        return Some(parts);
    }
    let mut parts = vec![Paragraph::Code(word.into()), Paragraph::Prose(glossary::keyword(word)?.into())];
    if let (TokenKind::SelfValue, Some(symbol)) = (source.tokens[token].kind, source.own_symbol(start)) {
        parts[0] = Paragraph::Code(format!("self:{}", source.grammar.symbols[symbol].name));
        parts.extend(of_symbol(source, symbol).into_iter().skip(1));
    }
    parts.extend(statement.doc.clone().filter(|_| start == statement.span.start).map(Paragraph::Prose));
    Some(parts)
}

fn of_builtin(word: &str) -> Option<Vec<Paragraph>> {
    let builtin = builtins::find(word)?;
    Some(vec![
        Paragraph::Code(if builtin.parameters.is_empty() {
            word.into()
        } else {
            format!("{word}({})", builtin.parameters.join(", "))
        }),
        Paragraph::Prose(builtin.doc.into()),
    ])
}

fn list(caption: &'static str, mut items: impl Iterator<Item = String>) -> Option<Paragraph> {
    let shown: Vec<String> = items.by_ref().take(MAX_ITEMS).collect();
    (!shown.is_empty()).then(|| Paragraph::List(caption, shown, items.count()))
}
