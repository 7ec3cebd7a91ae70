//! Turns names into indices. What does not resolve is reported once and becomes an `Unknown`, about which
//! later stages say nothing.

mod aliases;
mod calls;
mod clauses;
mod collections;
mod declarations;
mod directions;
mod expressions;
mod findings;
mod found;
mod joins;
mod layers;
mod patterns;
mod precedence;
mod recursion;
mod relations;
mod rules;
mod samples;
mod scope;
mod selections;
mod start;
mod terms;
mod visibility;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use vgram_syntax::Span;
use vgram_syntax::ast::{self, Modifier, Name, StatementKind};

pub(crate) use self::samples::ParsedQuestion;
use self::visibility::Visibility;
use crate::grammar::{Layer, WrittenGrammar};
use crate::ir::{AttributeId, Base, Field, FunctionId, Link, Method, Path, Pattern, RegexId, RuleId, SymbolId, TextId};
use crate::modules::{ModuleId, Modules};
use crate::names::{Occurrence, Target};
use crate::sources::SourceMap;
use crate::{Class, Code, Diagnostic, spelling};

/// What the checks need to know of the text, beyond the grammar.
#[derive(Default)]
pub(crate) struct Facts {
    /// The occurrences are in file order.
    pub occurrences: Vec<Occurrence>,
    /// Names that text already reported may have been meant to use or set.
    pub doubtful_names: FxHashSet<String>,
    /// Symbols that are undefined, or may have more rules in a broken statement.
    pub open_symbols: FxHashSet<SymbolId>,
    /// The start symbol of each file that has one.
    pub starts: FxHashSet<SymbolId>,
    pub group_equations: Vec<GroupEquation>,
    /// The arguments of each `expand` call, by its span, in the order of the expander's.
    pub expand_arguments: FxHashMap<Span, [Path; 2]>,
    /// Where each fringe declaration names `lo` and `hi`.
    pub fringe_names: Vec<[Span; 2]>,
    /// Whether some link names no relation that could stand there, or some pattern is invalid.
    pub has_bad_chain: bool,
    /// The names that no other file can use: those that are declared `private`, and those of aliases.
    pub private_names: FxHashSet<Span>,
}

/// `self = A`, or `a = b` between groups. It stands for one equation for each attribute.
pub(crate) struct GroupEquation {
    pub rule: RuleId,
    pub sides: [Base; 2],
    pub span: Span,
}

/// What a name in the namespace of relations and `let`s stands for.
#[derive(Clone, Copy)]
enum Value {
    Relation(Link),
    Function(FunctionId),
}

/// Where a name is looked up. A name that is missing there is reported once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Symbols,
    Values,
    /// The rule, definition or sample that begins at this offset.
    Scope(usize),
}

struct Resolver<'a> {
    sources: &'a SourceMap,
    modules: &'a Modules<'a>,
    visibility: Visibility<'a>,
    /// The module whose statement is being resolved.
    module: ModuleId,
    grammar: WrittenGrammar,
    facts: Facts,
    diagnostics: Vec<Diagnostic>,
    /// The symbols and the values, by the file that declares each.
    symbols: FxHashMap<(ModuleId, &'a str), SymbolId>,
    /// The terminal that each quoted element stands for.
    quoted: FxHashMap<&'a str, SymbolId>,
    values: FxHashMap<(ModuleId, &'a str), Value>,
    /// The level of each name in a `precedence` statement that is no terminal, and where it stands.
    level_names: FxHashMap<&'a str, (usize, Span)>,
    /// The built-in `newline` of each file that may name it.
    newlines: FxHashMap<ModuleId, Link>,
    /// The `let`s that are a regex and nothing else; none if it is a bad one.
    regex_constants: FxHashMap<FunctionId, Option<RegexId>>,
    /// The `let`s that say `rec`.
    may_recurse: FxHashSet<FunctionId>,
    attributes: FxHashMap<&'a str, AttributeId>,
    texts: FxHashMap<&'a str, TextId>,
    regexes: FxHashMap<&'a str, RegexId>,
    unanchored_regexes: FxHashMap<RegexId, RegexId>,
    /// The stand-ins for symbols and relations that are not defined.
    undefined_symbols: FxHashMap<&'a str, SymbolId>,
    undefined_relations: FxHashMap<&'a str, Link>,
    /// The index of the diagnostic for each name that did not resolve.
    reported: FxHashMap<(ModuleId, Namespace, &'a str), usize>,
}

/// `layers` are those of the grammar's `through`s, in their order, still without their conditions.
pub(crate) fn resolve(
    sources: &SourceMap,
    modules: &Modules,
    layers: Vec<Layer>,
    question: Option<ParsedQuestion>,
    is_imported: &dyn Fn() -> bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> (WrittenGrammar, Facts) {
    let mut resolver = Resolver::new(sources, modules, Visibility::new(sources, modules, diagnostics));
    resolver.grammar.layers = layers;
    resolver.reserve();
    let definitions = resolver.declare();
    resolver.declare_levels();
    for ((module, statement), definition) in modules.statements().zip(definitions) {
        resolver.module = module;
        resolver.statement(statement, definition);
    }
    question.into_iter().for_each(|question| resolver.question(question));
    resolver.start(is_imported);
    resolver.list_constants();
    recursion::bound(&mut resolver.grammar, &resolver.may_recurse, &mut resolver.diagnostics);
    found::order(&mut resolver.grammar, &mut resolver.diagnostics);
    resolver.facts.occurrences.sort_by_key(|occurrence| occurrence.span);
    resolver.grammar.own_rules = resolver.grammar.rules.raw.partition_point(|rule| sources.is_in_root(rule.span));
    diagnostics.append(&mut resolver.diagnostics);
    (resolver.grammar, resolver.facts)
}

impl<'a> Resolver<'a> {
    /// Makes room in the long lists. Growing them would copy megabytes in a large grammar, and leave as much unused.
    fn reserve(&mut self) {
        let mut symbol_count: usize = 0;
        let mut rule_count: usize = 0;
        let mut element_count: usize = 0;
        for (_, statement) in self.modules.statements() {
            match &statement.kind {
                StatementKind::Terminals(names) => symbol_count += names.len(),
                StatementKind::Rules { rules, .. } => {
                    symbol_count += 1;
                    rule_count += rules.len();
                    element_count += rules.iter().map(|rule| rule.elements.len()).sum::<usize>();
                }
                _ => {}
            }
        }
        self.symbols.reserve(symbol_count);
        self.grammar.symbols.reserve(symbol_count);
        self.grammar.rules.reserve(rule_count);
        self.facts.occurrences.reserve(symbol_count + element_count);
    }

    fn statement(&mut self, statement: &'a ast::Statement, definition: Option<Target>) {
        match (&statement.kind, definition) {
            (StatementKind::Rules { name, rules }, None) if statement.modifier == Some(Modifier::Extend) => {
                self.extended(name)
                    .into_iter()
                    .for_each(|symbol| rules.iter().for_each(|rule| self.rule(symbol, rule)));
            }
            (StatementKind::Rules { rules, .. }, Some(Target::Symbol(symbol))) => {
                rules.iter().for_each(|rule| self.rule(symbol, rule))
            }
            (StatementKind::Relation { name, params, condition, nearest }, Some(Target::Relation(id))) => {
                self.computed_relation(id, name, params, condition, nearest.as_ref())
            }
            (StatementKind::Let { name, params, body, is_recursive }, Some(Target::Function(id))) => {
                self.may_recurse.extend(is_recursive.then_some(id));
                self.function(id, name, params, body)
            }
            (StatementKind::TerminalIf(_, selection) | StatementKind::EdgeRelationIf(_, selection), Some(target)) => {
                self.selected(target, selection)
            }
            (StatementKind::IgnoreIf { edges, selection }, _) => self.ignore_if(*edges, selection),
            (StatementKind::Finding(finding), _) => self.finding_statement(finding),
            (StatementKind::Fringe { relation, lo, hi }, _) => self.fringe(relation, [lo, hi], statement.span),
            (StatementKind::Emit(emit), _) => self.emit(emit, statement.span),
            (StatementKind::Through(through), _) => self.through(through, statement.span),
            (StatementKind::Sample(sample), _) if self.module == ModuleId::ROOT && !self.modules.is_layer => {
                self.sample(sample, statement.span)
            }
            _ => {}
        }
    }

    fn new(sources: &'a SourceMap, modules: &'a Modules<'a>, visibility: Visibility<'a>) -> Resolver<'a> {
        let grammar = WrittenGrammar {
            symbols: IndexVec::new(),
            rules: IndexVec::new(),
            relations: directions::relations(),
            functions: IndexVec::new(),
            constants: Vec::new(),
            attributes: IndexVec::new(),
            texts: IndexVec::new(),
            regexes: IndexVec::new(),
            tuned: Default::default(),
            start: SymbolId::new(0),
            ignored_kinds: Pattern::default(),
            ignored_labels: Pattern::default(),
            selections: Default::default(),
            precedence: Default::default(),
            own_rules: 0,
            has_tokens: false,
            greedy: None,
            emits: Vec::new(),
            layers: Vec::new(),
            layer_levels: FxHashMap::default(),
            found_symbols: Vec::new(),
            findings: Vec::new(),
            cover_edges: None,
            fringes: Vec::new(),
            method: Method::default(),
            samples: Vec::new(),
            question: None,
            class: Class::General,
            object_attributes: FxHashSet::default(),
        };
        let mut resolver = Resolver {
            sources,
            modules,
            visibility,
            module: ModuleId::ROOT,
            grammar,
            facts: Facts::default(),
            diagnostics: Vec::new(),
            symbols: FxHashMap::default(),
            quoted: FxHashMap::default(),
            values: FxHashMap::default(),
            level_names: FxHashMap::default(),
            newlines: FxHashMap::default(),
            regex_constants: FxHashMap::default(),
            may_recurse: FxHashSet::default(),
            attributes: FxHashMap::default(),
            texts: FxHashMap::default(),
            regexes: FxHashMap::default(),
            unanchored_regexes: FxHashMap::default(),
            undefined_symbols: FxHashMap::default(),
            undefined_relations: FxHashMap::default(),
            reported: FxHashMap::default(),
        };
        for name in Field::ALL.map(Field::name).into_iter().chain(["first", "last"]) {
            resolver.attributes.insert(name, resolver.grammar.attributes.push(name.to_owned()));
        }
        resolver
    }

    fn attribute(&mut self, name: &'a Name) -> AttributeId {
        let id = *self.attributes.entry(&name.text).or_insert_with(|| self.grammar.attributes.push(name.text.clone()));
        self.refer(name.span, Target::Attribute(id));
        id
    }

    fn text(&mut self, text: &'a str) -> TextId {
        *self.texts.entry(text).or_insert_with(|| self.grammar.texts.push(text.to_owned()))
    }

    fn define(&mut self, span: Span, target: Target) {
        self.facts.occurrences.push(Occurrence { span, target, is_definition: true });
    }

    fn refer(&mut self, span: Span, target: Target) {
        self.facts.occurrences.push(Occurrence { span, target, is_definition: false });
    }

    fn doubt<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>) {
        self.facts.doubtful_names.extend(names.into_iter().map(|name| name.text.clone()));
    }

    fn mismatch(&mut self, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::new(Code::TypeMismatch, span, message));
    }

    fn duplicate(&mut self, span: Span, first: Span, message: String) {
        self.diagnostics
            .push(Diagnostic::new(Code::DuplicateName, span, message).with_label(first, "the first is here"));
    }

    /// Looks a name up among the declarations that the file sees. Of several, it gives the first.
    fn find<T: Copy>(
        &self,
        declarations: &FxHashMap<(ModuleId, &str), T>,
        namespace: Namespace,
        name: &str,
    ) -> Option<T> {
        let imported = || declarations.get(&(*self.visibility.homes(self.module, namespace, name).first()?, name));
        declarations.get(&(self.module, name)).or_else(|| (self.modules.has_imports()).then(imported)?).copied()
    }

    /// Gives the names among these declarations that are not private to another file.
    fn nameable<T>(&self, declarations: &FxHashMap<(ModuleId, &'a str), T>, namespace: Namespace) -> Vec<&'a str> {
        let is_hidden =
            |&(home, name): &(ModuleId, &str)| home != self.module && self.visibility.is_private(home, namespace, name);
        declarations.keys().filter(|key| !is_hidden(key)).map(|&(_, name)| name).collect()
    }

    /// Reports a name that two imports declare.
    fn check_unique(&mut self, namespace: Namespace, name: &'a Name) {
        let homes = if self.modules.has_imports() {
            self.visibility.homes(self.module, namespace, &name.text)
        } else {
            return;
        };
        if homes.len() > 1 {
            self.report_once(namespace, name, |resolver| resolver.visibility.ambiguity(name, namespace, &homes));
        }
    }

    /// Reports a name at its first use, and adds its other uses to that diagnostic.
    fn report_once(&mut self, namespace: Namespace, name: &'a Name, describe: impl FnOnce(&mut Self) -> Diagnostic) {
        if self.visibility.has_gaps(self.module) {
            self.doubt([name]);
        } else if let Some(&index) = self.reported.get(&(self.module, namespace, name.text.as_str())) {
            self.diagnostics[index].labels.push(crate::Label { span: name.span, message: "also used here".into() });
        } else {
            let diagnostic = self.visibility.privacy(self.module, namespace, name).unwrap_or_else(|| describe(self));
            self.reported.insert((self.module, namespace, &name.text), self.diagnostics.len());
            self.diagnostics.push(diagnostic);
        }
    }

    /// `message` with the nearest spelling, which from then on is not taken for unused.
    fn undefined(
        &mut self,
        name: &Name,
        message: String,
        candidates: impl FnOnce(&Self) -> Vec<&'a str>,
    ) -> Diagnostic {
        let affordable = self.reported.len() < spelling::MAX_SUGGESTIONS;
        let nearest = if affordable { spelling::nearest(&name.text, candidates(self)) } else { None };
        self.facts.doubtful_names.extend(nearest.map(str::to_owned));
        self.doubt([name]);
        Diagnostic::new(Code::UndefinedName, name.span, message).with_suggestion(nearest)
    }
}
