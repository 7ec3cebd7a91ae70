//! Finds the kinds that a grammar names and no sample has, but that are close to one which it may have meant.

use std::collections::BTreeSet;

use vgram_analysis::grammar::{SymbolKind, WrittenGrammar};
use vgram_analysis::ir::{BinaryOp, Builtin, Expr, ExprKind, Field, quote};
use vgram_analysis::sources::SourceMap;
use vgram_analysis::{Code, Diagnostic, Remedy, Span, spelling};

use super::own_expressions;
use crate::probes::Vocabulary;

/// Shorter kinds, such as `<=` and `>=` or `if` and `in`, are close to one another with no slip.
const MIN_LENGTH: usize = 4;

/// Shapes of DOT, Mermaid and draw.io, whose names are long enough that a word one letter away is no word of its own.
const COMMON_SHAPES: [&str; 18] = [
    "circle",
    "component",
    "cylinder",
    "diamond",
    "document",
    "doublecircle",
    "ellipse",
    "hexagon",
    "octagon",
    "parallelogram",
    "pentagon",
    "plaintext",
    "rectangle",
    "rhombus",
    "stadium",
    "swimlane",
    "trapezium",
    "triangle",
];

/// A kind as the grammar writes it.
struct NamedKind<'g> {
    kind: &'g str,
    /// The string, or else the name of its terminal.
    span: Span,
}

pub(super) fn check(
    sources: &SourceMap,
    grammar: &WrittenGrammar,
    vocabulary: &Vocabulary,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let named: Vec<NamedKind> = named_kinds(sources, grammar);
    // A kind that the grammar names too is not what it meant by another.
    let taken: BTreeSet<&str> = named.iter().map(|named| named.kind).collect();
    let unclaimed: Vec<&str> =
        vocabulary.kinds.iter().map(String::as_str).filter(|kind| !taken.contains(kind)).collect();
    for &NamedKind { kind, span } in named.iter().filter(|named| sources.is_in_root(named.span)) {
        if kind.chars().count() < MIN_LENGTH || vocabulary.kinds.contains(kind) {
            continue;
        }
        let nearest_shape = || {
            let is_meant = |shape: &&str| !taken.contains(shape) && spelling::is_one_slip(kind, shape);
            COMMON_SHAPES.into_iter().find(is_meant).filter(|_| vocabulary.has_shapes)
        };
        let Some(meant) = spelling::nearest(kind, unclaimed.iter().copied()).or_else(nearest_shape) else { continue };
        let message = format!("no sample has the kind {}; did you mean {}?", quote(kind), quote(meant));
        let mut warning = Diagnostic::new(Code::NeverSet, span, message);
        if sources.text()[span.range()] == quote(kind) {
            warning.remedies.push(Remedy::Respell(span, quote(meant)));
        }
        diagnostics.push(warning);
    }
}

/// Lists the strings of terminals, and those that the root file compares with a `kind`.
fn named_kinds<'g>(sources: &'g SourceMap, grammar: &'g WrittenGrammar) -> Vec<NamedKind<'g>> {
    let mut named: Vec<NamedKind> = Vec::new();
    for symbol in &grammar.symbols {
        let SymbolKind::Terminal { kinds, .. } = &symbol.kind else { continue };
        let rest_of_line: &str = sources.text()[symbol.span.start..].lines().next().unwrap_or_default();
        for kind in &kinds.literals {
            let start: Option<usize> = rest_of_line.find(&quote(kind)).map(|offset| symbol.span.start + offset);
            named.push(NamedKind {
                kind,
                span: start.map_or(symbol.span, |start| Span::new(start, start + quote(kind).len())),
            });
        }
    }
    let reads_kind = |expr: &Expr| match &expr.kind {
        ExprKind::Member(_, name) => name.field() == Some(Field::Kind),
        _ => expr.prop().is_none() && expr.path().and_then(|path| path.names.last()?.field()) == Some(Field::Kind),
    };
    for whole in own_expressions(sources, grammar) {
        whole.walk(&mut |expr| {
            let compared: &[Expr] = match &expr.kind {
                ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, sides) if sides.iter().any(reads_kind) => {
                    &sides[..]
                }
                ExprKind::Builtin(Builtin::Contains, arguments)
                    if let [Expr { kind: ExprKind::List(items), .. }, item] = &arguments[..]
                        && reads_kind(item) =>
                {
                    items
                }
                _ => &[],
            };
            for other in compared {
                if let ExprKind::Text(text) = other.kind {
                    named.push(NamedKind { kind: &grammar.texts[text], span: other.span });
                }
            }
        });
    }
    named
}
