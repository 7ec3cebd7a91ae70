//! `never_set`: reads off the probes what the samples have evaluated and never found a value for.
//!
//! Whatever is computed from an unset value is unset too, so only the innermost such expression is reported.

mod kinds;
mod spared;

use rustc_hash::FxHashSet;
use vgram_analysis::grammar::{Rule, WrittenGrammar};
use vgram_analysis::ir::{AttributeId, Base, BinaryOp, Builtin, Expr, ExprKind, Field, Origin};
use vgram_analysis::sources::SourceMap;
use vgram_analysis::{Code, Diagnostic, Remedy, Span, spelling};

use super::Probes;
use crate::probes::TypeSet;

/// The grammars of one file, which are its own and those of the layers written in it.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub sources: &'a SourceMap,
    pub grammars: &'a [&'a WrittenGrammar],
}

struct Reader<'a> {
    sources: &'a SourceMap,
    grammar: &'a WrittenGrammar,
    probes: &'a Probes,
    /// The attributes for which some equation has never had a value.
    starved_attributes: FxHashSet<AttributeId>,
    /// The places of the values that the grammar asks about under a name.
    doubted_values: &'a FxHashSet<Span>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Subject<'_> {
    /// Gives a probe to each expression of the root file, the samples' checks aside.
    pub fn probes(self) -> Probes {
        let mut probes = Probes::default();
        for grammar in self.grammars {
            own_expressions(self.sources, grammar).for_each(|expr| probes.add(expr));
        }
        probes
    }

    /// Gives the warnings in file order, once every sample has been parsed with these probes.
    pub fn warnings(self, probes: &Probes) -> Vec<Diagnostic> {
        let mut diagnostics: Vec<Diagnostic> = Vec::new();
        for grammar in self.grammars {
            let equations = grammar.rules.iter().flat_map(|rule| &rule.equations);
            let starved = equations.filter(|equation| probes.seen(&equation.right) == TypeSet::UNSET);
            let doubted_values: FxHashSet<Span> = grammar.doubted_values();
            let mut reader = Reader {
                doubted_values: &doubted_values,
                sources: self.sources,
                grammar,
                probes,
                starved_attributes: starved.filter_map(|equation| equation.assigns()).collect(),
                diagnostics: &mut diagnostics,
            };
            let spared: FxHashSet<Span> = spared::bodies(grammar, &doubted_values);
            for expr in own_expressions(self.sources, grammar).filter(|expr| !spared.contains(&expr.span)) {
                reader.visit(expr);
            }
            kinds::check(self.sources, grammar, &probes.vocabulary(), &mut diagnostics);
        }
        // An alias is written out wherever it is used.
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        diagnostics.dedup_by_key(|diagnostic| diagnostic.span);
        diagnostics
    }
}

fn own_expressions<'g>(sources: &'g SourceMap, grammar: &'g WrittenGrammar) -> impl Iterator<Item = &'g Expr> {
    let clauses = grammar.rules.iter().filter(|rule| rule.block_span.is_some()).flat_map(evaluated_clauses);
    let all = grammar.expressions_outside_blocks().chain(clauses);
    all.filter(|expr| expr.span != Span::default() && sources.is_in_root(expr.span))
}

/// Leaves out the equations that are implied, and those that unify an attribute, which may be unset by design.
fn evaluated_clauses(rule: &Rule) -> impl Iterator<Item = &Expr> {
    let is_unified =
        |right: &Expr| right.path().is_some_and(|path| path.names.iter().all(|name| name.field().is_none()));
    let equations = rule.equations.iter().filter(|it| it.origin == Origin::Written && it.left.base == Base::Own);
    equations.map(|equation| &equation.right).filter(move |right| !is_unified(right)).chain(rule.other_clauses())
}

impl Reader<'_> {
    /// Tells whether the expression, or one inside it, has never been set.
    fn visit(&mut self, expr: &Expr) -> bool {
        if self.doubted_values.contains(&expr.span) {
            return self.probes.seen(expr) == TypeSet::UNSET;
        }
        let doubted_count = usize::from(expr.doubted_operand().is_some());
        let mut has_cause_inside = false;
        for operand in &expr.operands()[doubted_count..] {
            has_cause_inside |= self.visit(operand);
        }
        let is_never_set: bool = self.probes.seen(expr) == TypeSet::UNSET;
        if is_never_set && !has_cause_inside && !self.has_cause_elsewhere(expr) {
            self.diagnostics.push(self.describe(expr));
        } else if let ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, operands) = &expr.kind {
            self.diagnostics.extend(self.unlike_sides(expr, operands));
        }
        is_never_set || has_cause_inside
    }

    fn has_cause_elsewhere(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Path(path) => path.names.first().is_none_or(|name| self.starved_attributes.contains(name)),
            ExprKind::Member(_, name) => self.starved_attributes.contains(name),
            ExprKind::Function(function, _) => {
                self.probes.seen(&self.grammar.functions[*function].body) == TypeSet::UNSET
            }
            _ => false,
        }
    }

    fn describe(&self, expr: &Expr) -> Diagnostic {
        if let Some(prop) = expr.prop() {
            return self.describe_prop(expr, &self.grammar.attributes[prop]);
        }
        let last_name: Option<AttributeId> = match &expr.kind {
            ExprKind::Member(_, name) => Some(*name),
            _ => expr.path().and_then(|path| path.names.last().copied()),
        };
        let never =
            |cause: &str| Diagnostic::new(Code::NeverSet, expr.span, format!("no sample gives this a value{cause}"));
        match &expr.kind {
            ExprKind::Binary(_, operands) if let Some(unlike) = self.unlike_sides(expr, operands) => unlike,
            ExprKind::Builtin(Builtin::Num, _) => never(": the text never spells a number"),
            _ if last_name.and_then(AttributeId::field).is_some_and(Field::is_of_box)
                && !self.probes.vocabulary().has_boxes =>
            {
                never(": nothing in the samples has a box").with_note("Mermaid has none, and DOT only with `pos`")
            }
            _ => never("").with_note("if it may be missing, ask with `has` or give a default with `??`"),
        }
    }

    fn describe_prop(&self, expr: &Expr, prop: &str) -> Diagnostic {
        let props = &self.probes.vocabulary().props;
        if props.contains(prop) {
            let message = format!("in the samples, only other things than those read here have the prop `{prop}`");
            return Diagnostic::new(Code::NeverSet, expr.span, message);
        }
        let text: &str = &self.sources.text()[expr.span.range()];
        let start: Option<usize> = text.rfind(prop).map(|offset| expr.span.start + offset);
        let place: Span = start.map_or(expr.span, |start| Span::new(start, start + prop.len()));
        let meant: Option<&str> = spelling::nearest(prop, props.iter().map(String::as_str)).filter(|_| start.is_some());
        Diagnostic::new(Code::NeverSet, place, format!("no sample has the prop `{prop}`")).with_suggestion(meant)
    }

    /// Describes an operator whose two sides have both had values, but never of one type.
    fn unlike_sides(&self, expr: &Expr, operands: &[Expr; 2]) -> Option<Diagnostic> {
        let [left, right] = operands.each_ref().map(|operand| self.probes.seen(operand).when_set());
        if left.overlaps(right) {
            return None;
        }
        let message = format!("in every sample, the sides of this are {} and {}", left.words()?, right.words()?);
        let warning = Diagnostic::new(Code::NeverSet, expr.span, message);
        let text_side: &Expr = match (left, right) {
            (TypeSet::TEXT, TypeSet::NUMBER) => &operands[0],
            (TypeSet::NUMBER, TypeSet::TEXT) => &operands[1],
            _ => return Some(warning),
        };
        if let ExprKind::Text(_) = text_side.kind {
            return Some(warning.with_note("`str(...)` spells a number"));
        }
        let note = "most formats give every prop as a string; `num(...)` reads a number from one";
        Some(warning.with_note(note).with_remedy(Remedy::wrap_in_call("num", text_side.span)))
    }
}
