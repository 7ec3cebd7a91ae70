//! Infers types, and finds `type_mismatch`, `unknown_field` and `always_unset`.
//!
//! A definition is checked once on its own, and again for each list of argument types that it is called with. What is
//! unknown fits everywhere. One walk over the grammar is made in two ways:
//!
//! 1. For errors, it knows nothing of attributes or of a record's fields. Grammars rely on what is an error staying so.
//! 2. For warnings, `attributes` first infers the type of each attribute. What only this walk finds is a warning.

mod attributes;
mod builtins;
mod calls;
mod collections;
mod emits;
mod expressions;
mod faults;
mod fields;
mod ignored;

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_syntax::Span;

use self::calls::Instance;
use self::fields::FieldReads;
use super::Context;
use super::needs::is_in_text;
use super::reads::Read;
use crate::Diagnostic;
use crate::attributes::Slot;
use crate::grammar::Rule;
use crate::ir::{Callee, FunctionId, Path, RuleId, SymbolId};
use crate::types::{FunctionType, InferredTypes, NameType, Type, TypeTable};

/// What a walk is for.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Errors,
    /// The types of attributes are still growing, so nothing is reported.
    Attributes,
    Warnings,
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
    /// Whether a definition with parameters is being checked on its own.
    is_generic: bool,
}

/// What has been seen of something in calls, and in the check of its definition on its own. The second is far vaguer, and
/// serves only for what is never called.
struct Sightings<Key, Value> {
    in_calls: FxHashMap<Key, Value>,
    generic: FxHashMap<Key, Value>,
}

struct Checker<'a> {
    context: &'a Context<'a>,
    pass: Pass,
    diagnostics: &'a mut Vec<Diagnostic>,
    types: TypeTable,
    attributes: FxHashMap<Slot, Type>,
    reads: Vec<Read>,
    field_reads: FieldReads,
    names: Sightings<usize, NameType>,
    functions: Sightings<FunctionId, FunctionType>,
    /// The result of each definition for the argument types seen so far.
    instances: FxHashMap<Instance, Type>,
    /// The functions whose bodies are being checked, the outermost first.
    entered: Vec<FunctionId>,
    faulty: FxHashSet<Span>,
    /// How many expressions enclose the current one, through calls.
    depth: usize,
}

/// Reports the errors, and returns what is read of objects and groups.
pub(super) fn check(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) -> Vec<Read> {
    let mut checker = Checker::new(context, Pass::Errors, diagnostics);
    checker.grammar();
    ignored::check(context.grammar, checker.diagnostics);
    checker.reads
}

/// Infers all that can be, and reports the warnings.
pub(super) fn infer(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) -> InferredTypes {
    let mut checker = Checker::new(context, Pass::Attributes, diagnostics);
    checker.infer_attributes();
    checker.pass = Pass::Warnings;
    checker.instances.clear();
    checker.grammar();
    checker.report_unknown_fields();
    InferredTypes {
        table: checker.types,
        attributes: checker.attributes,
        functions: checker.functions.finish(),
        names: checker.names.finish(),
    }
}

impl<'a> Checker<'a> {
    fn new(context: &'a Context<'a>, pass: Pass, diagnostics: &'a mut Vec<Diagnostic>) -> Checker<'a> {
        Checker {
            context,
            pass,
            diagnostics,
            types: TypeTable::default(),
            attributes: FxHashMap::default(),
            reads: Vec::new(),
            field_reads: FieldReads::default(),
            names: Sightings::new(),
            functions: Sightings::new(),
            instances: FxHashMap::default(),
            entered: Vec::new(),
            faulty: FxHashSet::default(),
            depth: 0,
        }
    }

    fn grammar(&mut self) {
        let grammar = self.context.grammar;
        let functions = grammar.functions.indices().map(Callee::Function);
        for callee in functions.chain(grammar.relations.indices().map(Callee::Relation)) {
            self.definition(callee);
        }
        grammar.rules.iter_enumerated().for_each(|(id, rule)| self.rule(id, rule));
        let selections = &grammar.selections;
        let of_objects = selections.terminals.values().chain(&selections.ignored_objects).map(|it| (it, Type::Object));
        let of_edges = selections.relations.values().chain(&selections.ignored_edges).map(|it| (it, Type::Edge));
        for (condition, tested) in of_objects.chain(of_edges) {
            self.expect(condition, &[Type::Truth], "`if`", &mut Frame { locals: vec![tested], ..Frame::default() });
        }
        grammar.findings.iter().for_each(|finding| self.finding(finding, &mut Frame::default()));
        grammar.emits.iter().for_each(|emit| self.emit(emit));
        for condition in grammar.layers.iter().filter_map(|layer| layer.condition.as_ref()) {
            self.expect(condition, &[Type::Truth], "`if`", &mut Frame::default());
        }
        for sample in &grammar.samples {
            for condition in &sample.checks {
                let frame = &mut Frame { start: sample.start, ..Frame::default() };
                self.expect(condition, &[Type::Truth], "`check`", frame);
            }
        }
        if let Some(question) = &grammar.question {
            self.expr(&question.expr, &mut Frame { start: question.start, ..Frame::default() });
        }
    }

    fn rule(&mut self, id: RuleId, rule: &'a Rule) {
        let frame = &mut Frame { rule: Some(id), ..Frame::default() };
        for equation in rule.equations.iter().filter(|equation| is_in_text(equation)) {
            let left: Type = self.path(&equation.left, frame);
            let right: Type = self.expr(&equation.right, frame);
            if !left.fits(right) && self.pass == Pass::Errors {
                self.report(equation.span, format!("{} can never equal {}", left.words(), right.words()), frame);
            }
        }
        for condition in &rule.checks {
            self.expect(condition, &[Type::Truth], "`check`", frame);
        }
        for cost in &rule.costs {
            self.expect(cost, &[Type::Number], "`cost`", frame);
        }
        for (_, message) in &rule.messages {
            self.prefer(message, &[Type::Text], "a message", frame);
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
            found = self.types.item_of(found);
        }
        let found = self.follow(found, &path.names, (path.span, Some(path.base)), frame);
        if path.names.is_empty() { found } else { Type::Object }
    }

    /// Gives the type of a value that may come from either of two places.
    fn either(&mut self, one: Type, other: Type) -> Type {
        match self.pass {
            Pass::Errors if one != other => Type::Unknown,
            _ => self.types.join(one, other),
        }
    }
}

impl<Key: Eq + std::hash::Hash, Value> Sightings<Key, Value> {
    fn new() -> Self {
        Sightings { in_calls: FxHashMap::default(), generic: FxHashMap::default() }
    }

    fn of(&mut self, frame: &Frame) -> &mut FxHashMap<Key, Value> {
        if frame.is_generic { &mut self.generic } else { &mut self.in_calls }
    }

    fn finish(mut self) -> FxHashMap<Key, Value> {
        self.generic.extend(self.in_calls);
        self.generic
    }
}
