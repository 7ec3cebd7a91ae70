//! What a file declares. The syntax tree is enough, so a file that is not open needs no analysis.

use vgram_analysis::Span;
use vgram_syntax::ast::{Declared, EmitKind, File, Name, Statement, StatementKind};

use super::Kind;
use vgram_render::text::{escape, quote, shortened};

const MAX_RULE_CHARS: usize = 80;

pub struct Entry {
    /// The name is never blank.
    pub name: String,
    pub detail: Option<String>,
    pub kind: Kind,
    pub span: Span,
    /// The place of the name, which lies inside `span`.
    pub name_span: Span,
    pub children: Vec<Entry>,
}

pub fn outline(text: &str, file: &File) -> Vec<Entry> {
    entries_of(text, &file.statements)
}

fn entries_of(text: &str, statements: &[Statement]) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut rule_count = 0;
    for statement in statements {
        let entry = |name: String, name_span: Span, kind: Kind, detail: Option<String>| Entry {
            name,
            detail,
            kind,
            span: statement.span,
            name_span,
            children: Vec::new(),
        };
        let named = |name: &Name, kind: Kind| entry(name.text.clone(), name.span, kind, None);
        let listed = |name: &Name, kind: Kind| Entry { span: name.span, ..named(name, kind) };
        let callable = |name: &Name, params: &[Name], kind: Kind| {
            let params: Vec<&str> = params.iter().map(|param| param.text.as_str()).collect();
            Entry { detail: Some(format!("({})", params.join(", "))), ..named(name, kind) }
        };
        match &statement.kind {
            StatementKind::Terminals(names) => entries.extend(names.iter().map(|name| listed(name, Kind::Terminal))),
            StatementKind::Terminal(name, _) | StatementKind::TerminalIf(name, _) => {
                entries.push(named(name, Kind::Terminal))
            }
            StatementKind::EdgeRelations(names) => {
                entries.extend(names.iter().map(|name| listed(name, Kind::Relation)))
            }
            StatementKind::Finding(finding) => {
                let severity = if finding.is_error { "error" } else { "warning" };
                entries.push(Entry { detail: Some(severity.into()), ..named(&finding.code, Kind::Constant) });
            }
            StatementKind::EdgeRelation(name, _) | StatementKind::EdgeRelationIf(name, _) => {
                entries.push(named(name, Kind::Relation))
            }
            StatementKind::Relation { name, params, .. } => entries.push(callable(name, params, Kind::Relation)),
            StatementKind::Let { name, params, .. } if params.is_empty() => entries.push(named(name, Kind::Constant)),
            StatementKind::Let { name, params, .. } => entries.push(callable(name, params, Kind::Function)),
            StatementKind::Rules { name, rules } => {
                let children = rules.iter().zip(rule_count + 1..).filter_map(|(rule, number): (_, usize)| {
                    let elements = rule.elements.first()?.span.to(rule.elements.last()?.span);
                    let name = one_line(&text[elements.range()]);
                    let span = rule.block.as_ref().map_or(elements, |block| elements.to(block.span));
                    Some(Entry { span, ..entry(name, elements, Kind::Rule, Some(format!("rule {number}"))) })
                });
                entries.push(Entry { children: children.collect(), ..named(name, Kind::Nonterminal) });
                rule_count += rules.len();
            }
            StatementKind::Sample(sample) => {
                let title = &sample.name.value;
                let name = if title.trim_matches(is_blank).is_empty() { quote(title) } else { escape(title).into() };
                let verdict = if sample.accepts { "accepts" } else { "rejects" };
                entries.push(entry(name, sample.name.span, Kind::Sample, Some(verdict.into())));
            }
            StatementKind::Emit(emit) => {
                let name: &str = if emit.kind == EmitKind::Object { "emit object" } else { "emit edge" };
                let detail: String = one_line(&text[emit.item.span.range()]);
                entries.push(entry(name.into(), emit.item.span, Kind::Constant, Some(detail)));
            }
            StatementKind::Through(_) if let Some(layer) = statement.inline_layer() => {
                let opening = Span::new(statement.span.start, layer.span.start + 1);
                let children: Vec<Entry> = entries_of(text, &layer.statements);
                entries
                    .push(Entry { children, ..entry("through".into(), opening, Kind::File, Some("a layer".into())) });
            }
            StatementKind::Broken { declares, .. } => entries.extend(declares.first().map(|(declared, name)| {
                let kind = match declared {
                    Declared::Terminal => Kind::Terminal,
                    Declared::Nonterminal => Kind::Nonterminal,
                    Declared::Relation => Kind::Relation,
                    Declared::Let => Kind::Function,
                };
                named(name, kind)
            })),
            _ => {}
        }
    }
    entries
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

fn one_line(text: &str) -> String {
    let line = escape(&text.split_whitespace().collect::<Vec<_>>().join(" ")).into_owned();
    shortened(&line, MAX_RULE_CHARS)
}

/// The declarations whose names hold the query's characters in order, in either case. Editors rank them.
pub fn search(text: &str, query: &str) -> Vec<Entry> {
    let query = query.to_lowercase();
    let mut entries = outline(text, &vgram_syntax::parse(text).0);
    entries.retain(|entry| {
        let mut name = entry.name.chars().flat_map(char::to_lowercase);
        query.chars().filter(|wanted| !wanted.is_whitespace()).all(|wanted| name.any(|found| found == wanted))
    });
    entries
}
