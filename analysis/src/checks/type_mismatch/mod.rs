//! Finds the type errors that are certain. A definition is checked once on its own, and again for each list of
//! argument types that it is called with. What is not known, such as most attributes, fits everywhere.

mod builtins;
mod calls;
mod collections;
mod expressions;
mod ignored;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use vgram_syntax::Span;

use super::Context;
use super::needs::is_in_text;
use super::reads::Read;
use crate::grammar::Rule;
use crate::ir::{Base, Callee, Expr, ExprKind, FunctionId, Path, RuleId, SymbolId};
use crate::{Code, Diagnostic};
use calls::Instance;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Type {
    Any,
    Number,
    Text,
    Bool,
    Object,
    Group(SymbolId),
    Edge,
    Record,
    /// An element of one of several symbols, by its varying name in a rule.
    OneOf(RuleId, usize),
    /// A list, by the index of its items' type among [`Checker::item_types`].
    List(usize),
}

impl Type {
    /// A list of anything.
    const LIST: Type = Type::List(0);

    fn words(self) -> &'static str {
        match self {
            Type::Any | Type::OneOf(..) => "a value",
            Type::Number => "a number",
            Type::Text => "a string",
            Type::Bool => "a condition",
            Type::Object => "an object",
            Type::Group(_) => "a group",
            Type::Edge => "an edge",
            Type::Record => "a record",
            Type::List(_) => "a list",
        }
    }

    fn fits(self, other: Type) -> bool {
        let is_loose = matches!(
            (self, other),
            (Type::Any | Type::OneOf(..), _)
                | (_, Type::Any | Type::OneOf(..))
                | (Type::Record, Type::Group(_))
                | (Type::Group(_), Type::Record)
        );
        is_loose || std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}

/// Where an expression stands.
#[derive(Default)]
struct Frame {
    /// The rule that it stands in, or that calls the definition in which it stands.
    rule: Option<RuleId>,
    /// The symbol of `self` in a sample that names one.
    start: Option<SymbolId>,
    locals: Vec<Type>,
    /// The outermost call, while a definition is checked against the types of its arguments.
    call: Option<Span>,
    /// Whether those arguments may never come this way, because it is a branch of a `?`.
    is_branch: bool,
    /// Whether the definition asks what it was given, and so may read what some arguments lack.
    is_adaptive: bool,
}

struct Checker<'a> {
    context: &'a Context<'a>,
    diagnostics: &'a mut Vec<Diagnostic>,
    reads: Vec<Read>,
    /// The result of each definition for the argument types seen so far.
    instances: FxHashMap<Instance, Type>,
    /// The first is [`Type::Any`].
    item_types: IndexSet<Type>,
    /// The functions whose bodies are being checked, the outermost first.
    entered: Vec<FunctionId>,
    faulty: FxHashSet<Span>,
    /// How many expressions enclose the current one, through calls.
    depth: usize,
}

/// Returns what is read of objects and groups.
pub(super) fn check(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Read> {
    let grammar = context.grammar;
    let mut checker = Checker {
        context,
        diagnostics,
        reads: Vec::new(),
        instances: FxHashMap::default(),
        item_types: IndexSet::from([Type::Any]),
        entered: Vec::new(),
        faulty: FxHashSet::default(),
        depth: 0,
    };
    for callee in
        grammar.functions.indices().map(Callee::Function).chain(grammar.relations.indices().map(Callee::Relation))
    {
        checker.definition(callee);
    }
    grammar.rules.iter_enumerated().for_each(|(id, rule)| checker.rule(id, rule));
    let selections = &grammar.selections;
    let of_objects = selections.terminals.values().chain(&selections.ignored_objects).map(|it| (it, Type::Object));
    let of_edges = selections.relations.values().chain(&selections.ignored_edges).map(|it| (it, Type::Edge));
    for (condition, tested) in of_objects.chain(of_edges) {
        checker.expect(condition, &[Type::Bool], "`if`", &mut Frame { locals: vec![tested], ..Frame::default() });
    }
    ignored::check(grammar, checker.diagnostics);
    grammar.findings.iter().for_each(|finding| checker.finding(finding, &mut Frame::default()));
    for sample in &grammar.samples {
        for condition in &sample.checks {
            checker.expect(condition, &[Type::Bool], "`check`", &mut Frame { start: sample.start, ..Frame::default() });
        }
    }
    checker.reads
}

impl<'a> Checker<'a> {
    fn rule(&mut self, id: RuleId, rule: &'a Rule) {
        let frame = &mut Frame { rule: Some(id), ..Frame::default() };
        for equation in rule.equations.iter().filter(|equation| is_in_text(equation)) {
            let (left, right) = (self.path(&equation.left, frame), self.expr(&equation.right, frame));
            if !left.fits(right) {
                self.report(equation.span, format!("{} can never equal {}", left.words(), right.words()), frame);
            }
        }
        for condition in &rule.checks {
            self.expect(condition, &[Type::Bool], "`check`", frame);
        }
        for cost in &rule.costs {
            self.expect(cost, &[Type::Number], "`cost`", frame);
        }
        for (_, message) in &rule.messages {
            self.expect(message, &[Type::Text], "a message", frame);
        }
        rule.warnings.iter().for_each(|warning| self.finding(warning, frame));
        for expander in &rule.expanders {
            let written = self.context.facts.expand_arguments.get(&expander.span);
            let arguments = match written.filter(|_| !expander.is_link) {
                Some(paths) => paths.each_ref().map(|path| (self.anchor(path, frame), path.span)),
                None => [(Type::Object, expander.span); 2],
            };
            self.apply(Callee::Relation(expander.relation), &arguments, expander.span, frame);
        }
    }

    /// An attribute here is an object, or else a percolation check says so.
    fn anchor(&mut self, path: &Path, frame: &Frame) -> Type {
        let mut found = self.base(path.base, frame);
        // A set stands for each of its members here.
        if matches!(found, Type::List(_)) {
            found = self.item_of(found);
        }
        let found = self.follow(found, &path.names, (path.span, Some(path.base)), frame);
        if path.names.is_empty() { found } else { Type::Object }
    }

    /// The type of `expr`, or `Any` if it is none of those that `user` takes.
    fn expect(&mut self, expr: &'a Expr, allowed: &[Type], user: &str, frame: &mut Frame) -> Type {
        let found = self.expr(expr, frame);
        if allowed.iter().any(|wanted| wanted.fits(found)) {
            return found;
        }
        self.refuse(expr, found, allowed, user, frame);
        Type::Any
    }

    fn refuse(&mut self, expr: &Expr, found: Type, allowed: &[Type], user: &str, frame: &Frame) {
        let wanted: Vec<&str> = allowed.iter().map(|wanted| wanted.words()).collect();
        let hint = match (found, allowed) {
            (Type::Text, [Type::Number]) => "; `num(...)` reads a number from it",
            (Type::List(_), [Type::Bool]) => "; ask with `all(...)`, `any(...)` or `len(...) > 0`",
            (Type::List(_), [Type::Text]) => "; `join(..., \", \")` makes one of it",
            (Type::Object | Type::Edge, [Type::Text]) => {
                if found == Type::Edge {
                    "; write `.label` after it"
                } else {
                    "; write `.text` after it"
                }
            }
            (Type::Group(_), [Type::List(_)]) => "; `members(...)` lists its objects",
            (Type::Number, [Type::Text]) => "; `str(...)` spells it",
            _ => "",
        };
        let wanted = wanted.join(" or ").replacen(" or ", ", ", wanted.len().saturating_sub(2));
        let message = format!("{user} needs {wanted}, but this is {}{hint}", found.words());
        match &expr.kind {
            ExprKind::Path(Path { base: Base::Local(_), names, .. }) if names.is_empty() => {
                self.report_argument(expr.span, message, frame)
            }
            _ => self.report(expr.span, message, frame),
        }
    }

    fn report(&mut self, span: Span, message: String, frame: &Frame) {
        if !frame.is_branch && self.faulty.insert(span) {
            let error = Diagnostic::new(Code::TypeMismatch, span, message);
            self.diagnostics
                .push(super::with_labels(error, frame.call.map(|call| (call, "with the arguments given here".into()))));
        }
    }

    /// Like `report`, for a value that a definition was handed: the caller is at fault.
    fn report_argument(&mut self, span: Span, message: String, frame: &Frame) {
        match frame.call {
            None => self.report(span, message, frame),
            Some(call) if !frame.is_branch && !self.faulty.contains(&span) && self.faulty.insert(call) => {
                let error = Diagnostic::new(
                    Code::TypeMismatch,
                    call,
                    format!("an argument does not fit: {}", message.replacen("but this is", "but gets", 1)),
                );
                self.diagnostics.push(error.with_label(span, "it is used here"));
            }
            Some(_) => {}
        }
    }
}
