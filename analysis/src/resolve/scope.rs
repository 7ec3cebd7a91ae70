//! What the first name of a path can stand for.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_syntax::Span;
use vgram_syntax::ast::{Name, SymbolName};

use super::aliases::Alias;
use super::{Namespace, Resolver, Value};
use crate::grammar::{Count, Element, SymbolKind, Term, VaryingName};
use crate::ir::{Base, ExprKind, RuleId, SymbolId, builtins};
use crate::names::Target;
use crate::{Code, Diagnostic, Remedy};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Enclosing {
    Definition,
    Rule(RuleId),
    Sample,
    Question,
}

pub(super) struct Scope<'a> {
    pub place: Enclosing,
    /// Where the rule, definition or sample begins.
    pub start: usize,
    pub elements: Vec<ScopedElement<'a>>,
    by_label: FxHashMap<&'a str, SmallVec<[usize; 2]>>,
    /// By the symbol's name, and whether that is quoted.
    by_symbol: FxHashMap<(&'a str, bool), SmallVec<[usize; 2]>>,
    /// In a rule with a pattern, what each set of elements that share a name is called, and whether it is a list.
    varying: FxHashMap<SmallVec<[usize; 2]>, (usize, bool)>,
    /// Whether an `expand` of a set rule is being resolved, where a set stands for each of its members.
    pub names_members: bool,
    /// A [`Base::Local`] is an index into these names.
    pub locals: Vec<&'a Name>,
    /// The `let`s among the clauses so far.
    pub aliases: Vec<Alias<'a>>,
    /// Whether a name is declared twice here, so that one of the two was meant to be another.
    pub is_doubtful: bool,
}

pub(super) struct ScopedElement<'a> {
    /// Its label, or else the name of its symbol.
    name: &'a str,
    pub symbol: SymbolId,
    span: Span,
}

pub(super) enum Meaning {
    Base(Base),
    Value(Value),
    /// An alias, or a built-in value such as `objects`.
    Expression(ExprKind),
}

impl<'a> Scope<'a> {
    pub fn new(place: Enclosing, span: Span) -> Scope<'a> {
        Scope {
            place,
            start: span.start,
            elements: Vec::new(),
            by_label: FxHashMap::default(),
            by_symbol: FxHashMap::default(),
            varying: FxHashMap::default(),
            names_members: false,
            locals: Vec::new(),
            aliases: Vec::new(),
            is_doubtful: false,
        }
    }

    pub fn add_element(
        &mut self,
        (label, symbol): (Option<&'a Name>, &'a SymbolName),
        element: &Element,
        kind: &SymbolKind,
    ) {
        if let Some(label) = label {
            self.by_label.entry(&label.text).or_default().push(self.elements.len());
        }
        let name = match symbol {
            SymbolName::Named(name) => name.text.as_str(),
            SymbolName::Quoted(literal) => literal.value.as_str(),
        };
        // A declared terminal may be written in quotes too.
        let key = (name, matches!(kind, SymbolKind::Terminal { quoted: true, .. }));
        self.by_symbol.entry(key).or_default().push(self.elements.len());
        let name = label.map_or(name, |label| &label.text);
        self.elements.push(ScopedElement { name, symbol: element.symbol, span: element.span });
    }

    /// Numbers the names that do not stand for exactly one element in every spelling of a pattern.
    pub fn find_varying_names(&mut self, terms: &[Term]) -> Vec<VaryingName> {
        let sets: BTreeSet<&SmallVec<[usize; 2]>> = self.by_label.values().chain(self.by_symbol.values()).collect();
        let names = sets
            .into_iter()
            .map(|elements| VaryingName { elements: elements.to_vec(), count: Count::of(terms, elements) });
        let names: Vec<VaryingName> =
            names.filter(|name| name.elements.len() > 1 || name.count != Count::ONCE).collect();
        let numbered =
            names.iter().enumerate().map(|(index, name)| (name.elements[..].into(), (index, name.count.can_be_many)));
        self.varying = numbered.collect();
        names
    }

    pub fn is_list(&self, base: Base) -> bool {
        self.varying.values().any(|&(index, is_list)| is_list && base == Base::Varying(index))
    }

    fn base(&self, elements: &[usize]) -> Base {
        self.varying.get(elements).map_or(Base::Element(elements[0]), |&(index, _)| Base::Varying(index))
    }

    pub fn of_definition(name: Span) -> Scope<'a> {
        Scope::new(Enclosing::Definition, name)
    }

    /// The index and definition of the innermost local of this name.
    pub fn local(&self, name: &str) -> Option<(usize, Span)> {
        self.locals.iter().enumerate().rfind(|(_, local)| local.text == name).map(|(index, local)| (index, local.span))
    }

    /// The latest alias of this name.
    pub fn alias(&self, name: &str) -> Option<&Alias<'a>> {
        self.aliases.iter().rfind(|alias| alias.name.text == name)
    }

    pub fn labelled(&self, name: &str) -> Option<&[usize]> {
        self.by_label.get(name).map(SmallVec::as_slice)
    }

    fn names(&self) -> impl Iterator<Item = &'a str> {
        let elements = self.elements.iter().map(|element| element.name);
        let own = match self.place {
            Enclosing::Definition => &[][..],
            Enclosing::Rule(_) => &["self"],
            Enclosing::Sample => &["self", "trees", "findings", "emitted"],
            Enclosing::Question => &["self", "trees", "findings", "emitted", "objects", "edges"],
        };
        let locals = self.locals.iter().copied().chain(self.aliases.iter().map(|alias| alias.name));
        elements.chain(locals.map(|local| local.text.as_str())).chain(own.iter().copied())
    }
}

impl<'a> Resolver<'a> {
    /// Looks among locals, aliases, labels, declared symbols, `let`s and quoted terminals, in that order.
    pub(super) fn meaning(&mut self, name: &'a Name, scope: &Scope<'a>) -> Option<Meaning> {
        if let Some((index, definition)) = scope.local(&name.text) {
            self.refer(name.span, Target::Local(definition));
            return Some(Meaning::Base(Base::Local(index)));
        }
        if let Some(alias) = scope.alias(&name.text) {
            self.refer(name.span, Target::Local(alias.name.span));
            return Some(Meaning::Expression(alias.written_out(scope.locals.len())));
        }
        if name.text == "self" && scope.place != Enclosing::Definition {
            return Some(Meaning::Base(Base::Own));
        }
        if let (Enclosing::Rule(rule), Some(elements)) = (scope.place, scope.labelled(&name.text)) {
            self.refer(name.span, Target::Label(rule, elements[0]));
            return Some(Meaning::Base(scope.base(elements)));
        }
        let value = self.value(&name.text);
        for quoted in [false, true] {
            if quoted && matches!(value, Some(Value::Function(_))) {
                break;
            }
            match *scope.by_symbol.get(&(name.text.as_str(), quoted)).map_or(&[][..], SmallVec::as_slice) {
                [] => {}
                ref elements if elements.len() == 1 || scope.varying.contains_key(elements) => {
                    self.refer(name.span, Target::Symbol(scope.elements[elements[0]].symbol));
                    return Some(Meaning::Base(scope.base(elements)));
                }
                ref several => {
                    self.report_once(Namespace::Scope(scope.start), name, |_| ambiguous(name, several, scope));
                    return None;
                }
            }
        }
        if let Some(built_in) =
            built_in_value(&name.text, scope.place).filter(|_| !matches!(value, Some(Value::Function(_))))
        {
            return Some(Meaning::Expression(built_in));
        }
        match value {
            Some(value) => self.refer_to_value(name, value),
            None => self.not_in_scope(name, scope),
        }
        value.map(Meaning::Value)
    }

    fn not_in_scope(&mut self, name: &'a Name, scope: &Scope<'a>) {
        let is_undefined =
            |element: &ScopedElement| matches!(self.grammar.symbols[element.symbol].kind, SymbolKind::Unknown);
        let names_misspelt_element = self.find_symbol(&name.text).is_some() && scope.elements.iter().any(is_undefined);
        if scope.is_doubtful || names_misspelt_element {
            return;
        }
        // Where it is not near a name of this scope, it is likely one missing `let`, however many scopes use it.
        let is_local = name.text == "self"
            || self.find_symbol(&name.text).is_some()
            || crate::spelling::nearest(&name.text, scope.names()).is_some()
            || name.text.chars().count() < 3;
        let is_private: bool = self.visibility.privacy(self.module, Namespace::Values, name).is_some();
        let namespace = if is_local && !is_private { Namespace::Scope(scope.start) } else { Namespace::Values };
        self.report_once(namespace, name, |resolver| {
            let message = match scope.place {
                Enclosing::Definition if name.text == "self" => {
                    "there is no `self` outside a rule; pass it to a relation or `let` as an argument".into()
                }
                Enclosing::Definition => format!("no parameter or `let` is named `{}`", name.text),
                Enclosing::Rule(_) => format!("no element of this rule, and no `let`, is named `{}`", name.text),
                Enclosing::Question => match resolver.find_symbol(&name.text) {
                    Some(symbol) if resolver.grammar.symbols[symbol].is_terminal() => {
                        format!("`{0}` is a terminal; `[o for o in objects if o is {0}]` lists its objects", name.text)
                    }
                    Some(_) => format!("`{0}` is a nonterminal; `found({0})` lists its groups", name.text),
                    None => format!(
                        "no `let` is named `{0}`; for the object with this id, write `object(\"{0}\")`",
                        name.text
                    ),
                },
                Enclosing::Sample => {
                    format!(
                        "no `let` is named `{}`; a sample's block knows `self`, `trees`, `findings` and `emitted`",
                        name.text
                    )
                }
            };
            resolver
                .undefined(name, message, |resolver| {
                    scope.names().chain(resolver.nameable(&resolver.values, Namespace::Values)).collect()
                })
                .with_remedy(Remedy::DeclareLet(0))
        });
    }
}

/// A relation cannot stand as a value, so only a `let` hides one of these.
fn built_in_value(name: &str, place: Enclosing) -> Option<ExprKind> {
    match (name, place) {
        ("trees", Enclosing::Sample | Enclosing::Question) => Some(ExprKind::TreeCount),
        ("findings", Enclosing::Sample | Enclosing::Question) => Some(ExprKind::Findings),
        ("emitted", Enclosing::Sample | Enclosing::Question) => Some(ExprKind::Emitted),
        _ => match builtins::find(name)?.meaning {
            builtins::Meaning::Everything(collection) => Some(ExprKind::Everything(collection)),
            builtins::Meaning::Format => Some(ExprKind::Format),
            _ => None,
        },
    }
}

fn ambiguous(name: &Name, elements: &[usize], scope: &Scope<'_>) -> Diagnostic {
    let message = format!("this rule has {} elements named `{}`", elements.len(), name.text);
    let error = Diagnostic::new(Code::AmbiguousName, name.span, message)
        .with_note(format!("label the one that you mean, as in `x:{}`, and use the label", name.text));
    elements.iter().fold(error, |error, &index| error.with_label(scope.elements[index].span, "it could be this one"))
}
