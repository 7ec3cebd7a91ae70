use std::collections::hash_map::Entry;
use std::mem::{Discriminant, discriminant};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::grammar::WrittenGrammar;
use crate::ir::{
    Anchor, AttributeId, Base, BinaryOp, Builtin, Collection, Expr, ExprKind, Link, Origin, Query, RelationId, RuleId,
    Step, SymbolId, TextId, UnaryOp,
};
use crate::{Code, Diagnostic};

pub(super) fn check(grammar: &WrittenGrammar, diagnostics: &mut Vec<Diagnostic>) {
    let mut seen: FxHashMap<Vec<Piece<'_>>, RuleId> =
        FxHashMap::with_capacity_and_hasher(grammar.rules.len(), FxBuildHasher);
    for (id, rule) in
        grammar.rules.iter_enumerated().filter(|(_, rule)| !rule.is_incomplete && !rule.elements.is_empty())
    {
        let pieces = pieces(grammar, id);
        if pieces.contains(&Piece::Node(discriminant(&ExprKind::Unknown), 0)) {
            continue;
        }
        match seen.entry(pieces) {
            Entry::Vacant(entry) => _ = entry.insert(id),
            Entry::Occupied(first) => {
                let message = format!("rule {} repeats rule {}", id.number(), first.get().number());
                let warning = Diagnostic::new(Code::DuplicateRule, rule.span, message);
                diagnostics.push(warning.with_label(grammar.rules[*first.get()].span, "the same rule"));
            }
        }
    }
}

/// A rule is compared as a list of these, which leave out places, labels and heads.
#[derive(PartialEq, Eq, Hash)]
enum Piece<'a> {
    Symbol(SymbolId),
    Link(Link),
    Pattern(String),
    Name(&'a [usize]),
    Expander(RelationId, [Anchor; 2]),
    Equation,
    Check,
    Cost,
    /// An expression, with the number of its operands.
    Node(Discriminant<ExprKind>, usize),
    Path(Base, &'a [AttributeId]),
    Bits(u64),
    Index(usize),
    Unary(UnaryOp),
    Binary(BinaryOp),
    Builtin(Builtin),
    Query(Query, Link),
    Collection(Collection),
    Keys(&'a [TextId]),
    Steps(&'a [Step]),
}

fn pieces(grammar: &WrittenGrammar, id: RuleId) -> Vec<Piece<'_>> {
    let rule = &grammar.rules[id];
    let mut pieces = Vec::with_capacity(2 * rule.elements.len() + 1);
    pieces.push(Piece::Symbol(rule.symbol));
    for element in &rule.elements {
        pieces.extend(element.link.map(Piece::Link));
        pieces.push(Piece::Symbol(element.symbol));
    }
    if let Some(pattern) = &rule.pattern {
        pieces.push(Piece::Pattern(grammar.rule_text(id)));
        pieces.extend(pattern.names.iter().map(|name| Piece::Name(&name.elements)));
    }
    pieces.extend(rule.precedence.map(Piece::Index));
    let expanders = rule.expanders.iter().filter(|expander| !expander.is_link);
    pieces.extend(expanders.map(|expander| Piece::Expander(expander.relation, expander.arguments)));
    for equation in rule.equations.iter().filter(|equation| equation.origin == Origin::Written) {
        pieces.push(Piece::Path(equation.left.base, &equation.left.names));
        add_clause(Piece::Equation, &equation.right, &mut pieces);
    }
    rule.checks.iter().for_each(|check| add_clause(Piece::Check, check, &mut pieces));
    rule.costs.iter().for_each(|cost| add_clause(Piece::Cost, cost, &mut pieces));
    pieces
}

fn add_clause<'a>(kind: Piece<'a>, expr: &'a Expr, pieces: &mut Vec<Piece<'a>>) {
    pieces.push(kind);
    expr.walk(&mut |expr| {
        pieces.push(Piece::Node(discriminant(&expr.kind), expr.operands().len()));
        pieces.push(match &expr.kind {
            ExprKind::Number(number) | ExprKind::Tuned(number, _) => Piece::Bits(number.to_bits()),
            ExprKind::Bool(truth) => Piece::Bits(u64::from(*truth)),
            ExprKind::Text(id) => Piece::Index(id.index()),
            ExprKind::Matches(_, id) | ExprKind::Substitute(_, id) => Piece::Index(id.index()),
            ExprKind::Function(id, _) => Piece::Index(id.index()),
            ExprKind::Path(path) | ExprKind::Has(path) => Piece::Path(path.base, &path.names),
            ExprKind::Unary(op, _) => Piece::Unary(*op),
            ExprKind::Binary(op, _) => Piece::Binary(*op),
            ExprKind::Builtin(builtin, _) => Piece::Builtin(*builtin),
            ExprKind::Relation(link, _) => Piece::Link(*link),
            ExprKind::Record(keys, _) => Piece::Keys(keys),
            ExprKind::Comprehension(comprehension) => Piece::Steps(&comprehension.steps),
            ExprKind::Member(_, name) => Piece::Index(name.index()),
            ExprKind::Is(_, symbol) | ExprKind::Found(symbol) => Piece::Symbol(*symbol),
            ExprKind::Everything(collection) => Piece::Collection(*collection),
            ExprKind::Query(query, link, _) => Piece::Query(*query, *link),
            _ => return,
        });
    });
}
