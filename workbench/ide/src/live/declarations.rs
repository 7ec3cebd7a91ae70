//! The declarations that have a value on a picture, and where they stand.

use std::collections::HashSet;

use vgram_analysis::grammar::SymbolKind;
use vgram_analysis::ir::ExprKind;
use vgram_analysis::names::Target;
use vgram_analysis::sources::SourceFile;
use vgram_analysis::{Analysis, Span};
use vgram_parsers::inspector::Declaration;
use vgram_syntax::ast::{self, StatementKind};

/// A declaration of the grammar or of one of its layers.
#[derive(Clone, Copy)]
pub struct Declared {
    pub declaration: Declaration,
    /// The number of its layer.
    pub layer: Option<usize>,
    /// Its name, its code, or the elements of a rule.
    pub name: Span,
    /// All of its text, or its name if its statement declares others too.
    pub extent: Span,
}

/// The analysis of the grammar, and then that of each layer with its number.
fn grammars(analysis: &Analysis) -> impl Iterator<Item = (Option<usize>, &Analysis)> {
    let layers =
        (1..=analysis.resolved().layer_count()).filter_map(|it| Some((Some(it), analysis.numbered_layer(it)?)));
    [(None, analysis)].into_iter().chain(layers)
}

/// Lists those that stand in one file, the cheap ones first. One that several grammars share is listed for the first.
pub fn in_file(analysis: &Analysis, file: &SourceFile) -> Vec<Declared> {
    let mut statements: Vec<&ast::Statement> = ast::with_inline_layers(&analysis.syntax_at(file.span.start).statements);
    statements.sort_by_key(|statement| statement.span.start);
    let mut seen = HashSet::<Span>::new();
    let mut all: Vec<Declared> = Vec::new();
    for (layer, grammar) in grammars(analysis) {
        for (declaration, name) in named_declarations(grammar) {
            if file.span.holds(name) && seen.insert(name) {
                let statement = statements[..statements.partition_point(|it| it.span.start <= name.start)].last();
                let extent: Span = match declaration {
                    Declaration::Rule(rule) => name.to(grammar.resolved().rules[rule].block_span.unwrap_or(name)),
                    _ => statement.map_or(name, |statement| extent_in(statement, name)),
                };
                all.push(Declared { declaration, layer, name, extent });
            }
        }
    }
    all
}

/// Finds the declaration that the name at an offset stands for.
pub fn named_at(analysis: &Analysis, offset: usize) -> Option<Declared> {
    grammars(analysis).find_map(|(layer, grammar)| {
        let occurrence =
            grammar.all_occurrences().iter().find(|it| it.span.start <= offset && offset <= it.span.end)?;
        let declaration: Declaration = match occurrence.target {
            Target::Symbol(symbol) if grammar.resolved().symbols[symbol].is_terminal() => Declaration::Terminal(symbol),
            Target::Symbol(symbol) => Declaration::Nonterminal(symbol),
            Target::Relation(relation) => Declaration::Relation(relation),
            Target::Function(function) => Declaration::Function(function),
            _ => return None,
        };
        Some(Declared { declaration, layer, name: occurrence.span, extent: occurrence.span })
    })
}

/// Finds the declaration that is named at an offset, or else the innermost one around it.
pub fn at(analysis: &Analysis, offset: usize) -> Option<Declared> {
    let has_value = |it: &Declared| match it.declaration {
        Declaration::Function(id) => {
            grammars(analysis).any(|(layer, of)| layer == it.layer && of.resolved().functions[id].arity == 0)
        }
        _ => true,
    };
    named_at(analysis, offset).filter(has_value).or_else(|| {
        let around = in_file(analysis, analysis.sources().file_at(offset)).into_iter();
        around
            .filter(|it| it.extent.start <= offset && offset <= it.extent.end)
            .min_by_key(|it| it.extent.range().len())
    })
}

fn named_declarations(analysis: &Analysis) -> impl Iterator<Item = (Declaration, Span)> {
    let grammar = analysis.resolved();
    let terminals = grammar
        .symbols
        .iter_enumerated()
        .filter(|(_, it)| matches!(it.kind, SymbolKind::Terminal { quoted: false, .. }));
    // A `let` that is a regex is no value.
    let constants = grammar
        .functions
        .iter_enumerated()
        .filter(|(_, it)| it.arity == 0 && !matches!(it.body.kind, ExprKind::Unknown));
    (terminals.map(|(id, symbol)| (Declaration::Terminal(id), symbol.span)))
        .chain(grammar.relations.iter_enumerated().filter_map(|(id, it)| Some((Declaration::Relation(id), it.span?))))
        .chain(constants.map(|(id, function)| (Declaration::Function(id), function.span)))
        .chain(grammar.all_findings().map(|finding| (Declaration::Finding(finding.code_span), finding.code_span)))
        .chain(grammar.rules.iter_enumerated().map(|(id, rule)| (Declaration::Rule(id), rule.span)))
}

fn extent_in(statement: &ast::Statement, name: Span) -> Span {
    match &statement.kind {
        StatementKind::Rules { rules, .. } => {
            let mut clauses = rules.iter().flat_map(|rule| &rule.block).flat_map(|block| &block.clauses);
            clauses.find(|clause| clause.span.holds(name)).map_or(name, |clause| clause.span)
        }
        kind if kind.declared().len() > 1 => name,
        _ => statement.span,
    }
}
