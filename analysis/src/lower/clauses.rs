//! Puts the clauses of a written rule into each segment that finishes it.
//!
//! Every path to a written element is rewritten for the segment at hand. An element that the segment lacks is unset, and
//! whether it is there is then known in advance. Rewritten expressions keep their spans, so a rejection can quote them.
//!
//! ```text
//! written   Number -> sign? digit { check !has(sign) || digit.text != "0"; self.mark = sign.text; };
//!
//! core      Number -> sign digit  { check !true || digit.text != "0"; self.mark = sign.text; }
//!           Number -> digit       { check !false || digit.text != "0"; self.mark = self.#1; }
//! ```

use std::collections::BTreeSet;

use super::build::Builder;
use super::folds;
use super::lists::Projection;
use super::rule_lowering::{Referent, RuleLowering};
use super::segments::Segment;
use super::slots::Slot;
use crate::Span;
use crate::core::{CoreRule, Reason};
use crate::grammar::{Count, Rule};
use crate::ir::{
    Aspect, AttributeId, Base, BinaryOp, Builtin, Comprehension, Equation, Expr, ExprKind, Field, Finding, Origin,
    Path, Read, Step,
};

pub(super) fn add(context: &mut RuleLowering, segment: &Segment, core_rule: &mut CoreRule) {
    let rule: &Rule = context.rule;
    let mut rewriter = Rewriter { context, segment };
    rewriter.add_equations(core_rule);
    rewriter.add_checks(core_rule);
    for cost in &rule.costs {
        core_rule.costs.push(rewriter.with_folds(cost));
    }
    for warning in &rule.warnings {
        let mut warning: Finding = warning.clone();
        warning.iterations = rewriter.with_lists(&warning.iterations);
        core_rule.warnings.push(warning);
    }
}

/// Repeats in a helper's segment each check that its own pieces decide.
///
/// `found` and `reduce` try a repetition from every object, so a check on its beginning must not wait for its end. Other
/// searches have one start, and would only test it twice.
pub(super) fn add_early_checks(context: &mut RuleLowering, segment: &Segment, core_rule: &mut CoreRule) {
    let rule: &Rule = context.rule;
    if context.lowering.grammar.greedy.is_none() && context.lowering.grammar.found_symbols.is_empty() {
        return;
    }
    let is_worded = |index: usize| rule.messages.iter().any(|(worded, _)| *worded == index);
    let unworded = rule.checks.iter().enumerate().filter(|(index, _)| !is_worded(*index));
    for conjunct in unworded.flat_map(|(_, check)| check.conjuncts()) {
        let paths: Vec<&Path> = conjunct.rule_paths();
        if !paths.is_empty() && paths.iter().all(|path| is_settled_in(context, segment, path.base)) {
            core_rule.checks.push(Rewriter { context, segment }.with_lists(conjunct));
        }
    }
}

/// Whether a name stands for one piece of the segment, to which no equation can add a value.
fn is_settled_in(context: &RuleLowering, segment: &Segment, base: Base) -> bool {
    let Some(Referent { elements, is_list: false }) = context.referent(base) else { return false };
    let is_constant = |path: &Path| match path.names.first() {
        Some(name) => name.field().is_some_and(|field| field != Field::Props),
        None => context.are_terminals(&elements),
    };
    let written = context.rule.equations.iter().filter(|equation| equation.origin != Origin::ChainEnd);
    let mut unified = written.flat_map(|equation| [Some(&equation.left), equation.right.path()]).flatten();
    matches!(elements[..], [only] if segment.has_directly(only) && only.of(context.rule).count == Count::ONCE)
        && unified.all(|path| path.base != base || is_constant(path))
}

/// Rewrites the clauses of a rule for one of its segments.
struct Rewriter<'a, 'l, 'g> {
    context: &'a mut RuleLowering<'l, 'g>,
    segment: &'a Segment,
}

impl Rewriter<'_, '_, '_> {
    fn add_equations(&mut self, core_rule: &mut CoreRule) {
        // The implied `first` and `last` depend on the spelling, and the segment already has its own.
        let mut equations: Vec<&Equation> =
            self.context.rule.equations.iter().filter(|equation| equation.origin != Origin::ChainEnd).collect();
        // Plain equations hold before computed ones. One with a list on its right is about to become computed, and only
        // its place in this order keeps it ahead.
        equations.sort_by_key(|equation| !equation.is_plain());
        for equation in equations {
            let right: Expr = match &equation.right.kind {
                ExprKind::Path(path) if !self.is_list(path) => {
                    Builder::at(equation.right.span).read(self.equation_side(path))
                }
                _ => self.with_folds(&equation.right),
            };
            let left: Path = self.equation_side(&equation.left);
            core_rule.equations.push(Equation { left, right, origin: equation.origin, span: equation.span });
        }
    }

    fn add_checks(&mut self, core_rule: &mut CoreRule) {
        let rule: &Rule = self.context.rule;
        // The checks that lowering has added come first, which shifts the index of each written one.
        let first_written: usize = core_rule.checks.len();
        for (check_index, message) in &rule.messages {
            let reason = Reason::Worded(self.with_lists(message));
            core_rule.reasons.push((first_written + check_index, reason));
        }
        for check in &rule.checks {
            // A rejection shows the values that a check read, and a running result would mean nothing to the user.
            if folds::occurs_in(self.context, self.segment, check) {
                let quotation: Expr = self.with_lists(check);
                core_rule.quotations.push((core_rule.checks.len(), quotation));
            }
            core_rule.checks.push(self.with_folds(check));
        }
    }

    fn is_list(&self, path: &Path) -> bool {
        self.context.referent(path.base).is_some_and(|referent| referent.is_list)
    }

    /// Rewrites a path that is one side of an equation.
    fn equation_side(&mut self, written: &Path) -> Path {
        let Some(referent) = self.context.referent(written.base) else { return written.clone() };
        let mut path: Path = match self.context.locate(self.segment, &referent.elements, &written.names) {
            Some(located) => located,
            None => self.stand_in(referent, &written.names),
        };
        path.span = written.span;
        path
    }

    /// Gives a hidden attribute of `self` that stands for what an absent element would have.
    ///
    /// A plain unset value would not do, since two equations can share a value through an absent element, just as they
    /// can through a slot that is unset.
    fn stand_in(&mut self, absent: Referent, names: &[AttributeId]) -> Path {
        let slot = Slot::Latest { elements: absent.elements, attribute: names.first().copied() };
        let attribute: AttributeId = self.context.slot_attribute(&slot);
        self.context.lowering.declare_attribute(self.context.rule.symbol, attribute);
        let mut path: Path = self.context.build.own_attribute(attribute);
        path.names.extend(names.iter().skip(1).copied());
        path
    }

    /// Rewrites an expression, with a running result in place of each fold that can have one.
    fn with_folds(&mut self, written: &Expr) -> Expr {
        let mut expr: Expr = written.clone();
        self.rewrite_folds(&mut expr);
        expr
    }

    /// Rewrites an expression so that it reads whole lists, as the written one does.
    fn with_lists(&mut self, written: &Expr) -> Expr {
        let mut expr: Expr = written.clone();
        self.rewrite(&mut expr, 0, Projection::Whole);
        expr
    }

    fn rewrite_folds(&mut self, expr: &mut Expr) {
        if let Some(call) = folds::recognise(self.context, self.segment, expr) {
            let projection: Projection = self.read_by_loop(call.comprehension, 0, Base::Local(0));
            expr.kind = folds::lower(self.context, self.segment, &call, projection).kind;
            return;
        }
        // Folds are looked for only under operators. Those bind no variable, which a helper would not have in scope.
        let is_operator = matches!(
            expr.kind,
            ExprKind::Unary(..) | ExprKind::Binary(..) | ExprKind::Conditional(_) | ExprKind::Coalesce(_)
        );
        if is_operator && folds::occurs_in(self.context, self.segment, expr) {
            for operand in expr.operands_mut() {
                self.rewrite_folds(operand);
            }
        } else {
            self.rewrite(expr, 0, Projection::Whole);
        }
    }

    /// Rewrites every path to a written element in an expression, around which `local_count` variables are in scope.
    ///
    /// If the expression is a list, `projection` is what is read of its items.
    fn rewrite(&mut self, expr: &mut Expr, local_count: usize, projection: Projection) {
        if let Some(path) = expr.path()
            && let Some(referent) = self.context.referent(path.base)
        {
            // What replaces the path takes its span, so that a rejection quotes the name that the author wrote.
            let quoted: Span = if matches!(expr.kind, ExprKind::Has(_)) { expr.span } else { path.span };
            let outer_builder: Builder = std::mem::replace(&mut self.context.build, Builder::at(quoted));
            expr.kind = match expr.kind {
                ExprKind::Has(_) => self.has_element(&referent, &path.names),
                _ => self.read_element(&referent, &path.names, projection),
            };
            self.context.build = outer_builder;
            return;
        }
        for index in 0..expr.operands().len() {
            let operand_locals: usize = local_count + expr.locals_around(index);
            let operand_projection: Projection = self.read_of_operand(expr, index, operand_locals, &projection);
            self.rewrite(&mut expr.operands_mut()[index], operand_locals, operand_projection);
        }
    }

    /// Gives what replaces `has(element.names)`.
    fn has_element(&mut self, referent: &Referent, names: &[AttributeId]) -> ExprKind {
        if referent.is_list {
            // A list is set even when it is empty.
            return ExprKind::Bool(true);
        }
        if names.is_empty() {
            return self.context.presence(self.segment, &referent.elements).kind;
        }
        match self.context.locate(self.segment, &referent.elements, names) {
            Some(path) => ExprKind::Has(path),
            None => ExprKind::Bool(false),
        }
    }

    /// Gives what replaces `element.names`.
    fn read_element(&mut self, referent: &Referent, names: &[AttributeId], projection: Projection) -> ExprKind {
        if referent.is_list {
            return self.context.list(self.segment, &referent.elements, projection).kind;
        }
        match self.context.locate(self.segment, &referent.elements, names) {
            Some(path) => ExprKind::Path(path),
            None => ExprKind::Unset,
        }
    }

    /// Finds what an expression reads of the items of its operand with this index, should that be a list of elements.
    ///
    /// `local_count` variables are in scope around the operand. `read_of_expr` is the expression's own projection.
    fn read_of_operand(
        &mut self,
        expr: &Expr,
        index: usize,
        local_count: usize,
        read_of_expr: &Projection,
    ) -> Projection {
        match &expr.kind {
            // `len(list)`
            ExprKind::Builtin(Builtin::Len, _) => Projection::Nothing,
            // `list == []`
            ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, sides) if is_empty_list(&sides[1 - index]) => {
                Projection::Nothing
            }
            // `list[0].name` hands the name to `list[0]`, and the next arm hands it on to `list`.
            ExprKind::Member(owner, name) if matches!(owner.kind, ExprKind::Builtin(Builtin::Index, _)) => {
                Projection::Names(BTreeSet::from([*name]))
            }
            ExprKind::Builtin(Builtin::Index, _) if index == 0 && *read_of_expr != Projection::Nothing => {
                read_of_expr.clone()
            }
            // `[item.name for item in list]`
            ExprKind::Comprehension(comprehension)
                if comprehension.steps.get(index) == Some(&Step::For)
                    && comprehension.operands[index].path().is_some() =>
            {
                self.read_by_loop(comprehension, index, Base::Local(local_count))
            }
            _ => Projection::Whole,
        }
    }

    /// Finds what a comprehension reads of `variable`, which the `for` with this index binds.
    fn read_by_loop(&mut self, comprehension: &Comprehension, step_index: usize, variable: Base) -> Projection {
        let mut reads: Vec<Read> = Vec::new();
        for operand in &comprehension.operands[step_index + 1..] {
            self.context.lowering.reads.of_expr(operand, &mut reads);
        }
        let mut names: BTreeSet<AttributeId> = BTreeSet::new();
        for (base, aspect) in reads {
            if base != variable {
                continue;
            }
            let Aspect::Name(name) = aspect else { return Projection::Whole };
            names.insert(name);
        }
        if names.is_empty() { Projection::Nothing } else { Projection::Names(names) }
    }
}

fn is_empty_list(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::List(items) if items.is_empty())
}
