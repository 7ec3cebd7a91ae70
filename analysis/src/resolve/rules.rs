//! Resolves the elements and links of a rule.

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_syntax::Span;
use vgram_syntax::ast::{self, Literal, Name, SymbolName};

use super::scope::{Enclosing, Scope};
use super::terms::Elements;
use super::{Namespace, Resolver};
use crate::grammar::{Automaton, Rule, RulePattern, SymbolKind, Term, Transition};
use crate::ir::{Anchor, AttributeId, Expander, Link, Pattern, RuleId, SymbolId};
use crate::names::Target;
use crate::{Code, Remedy};

impl<'a> Resolver<'a> {
    pub(super) fn rule(&mut self, symbol: SymbolId, written: &'a ast::Rule) {
        let id = self.grammar.rules.next_idx();
        let known = self.diagnostics.len();
        let (Elements { resolved: elements, names, .. }, terms) = self.terms(written);
        let is_invalid = self.diagnostics[known..].iter().any(|fault| fault.code == Code::InvalidRepetition);
        let labels_clash = self.labels(id, &names, terms.is_some() || is_invalid);
        let mut rule = Rule {
            symbol,
            pattern: terms.map(|terms| self.rule_pattern(terms, elements.len(), written.is_set)),
            is_chain: !written.is_set,
            head: elements.iter().position(|element| element.carets == 1).unwrap_or(0),
            expanders: Vec::new(),
            joins: Vec::new(),
            equations: Vec::new(),
            checks: Vec::new(),
            messages: Vec::new(),
            costs: Vec::new(),
            warnings: Vec::new(),
            precedence: None,
            percolation: Vec::new(),
            span: written
                .elements
                .first()
                .zip(written.elements.last())
                .map_or(written.span, |(first, last)| first.span.to(last.span)),
            block_span: written.block.as_ref().map(|block| block.span),
            is_incomplete: is_invalid,
            elements,
        };
        rule.expanders = self.link_expanders(&rule);
        if let Some(block) = &written.block {
            let mut scope = Scope::new(Enclosing::Rule(id), written.span);
            for (&name, element) in names.iter().zip(&rule.elements) {
                scope.add_element(name, element, &self.grammar.symbols[element.symbol].kind);
            }
            scope.is_doubtful = labels_clash || rule.elements.is_empty();
            rule.is_incomplete |= scope.is_doubtful;
            if let Some(pattern) = &mut rule.pattern {
                pattern.names = scope.find_varying_names(&pattern.terms);
            }
            block.clauses.iter().for_each(|clause| self.clause(clause, &mut rule, &mut scope));
        }
        self.grammar.rules.push(rule);
        self.grammar.symbols[symbol].rules.push(id);
    }

    fn rule_pattern(&mut self, terms: Vec<Term>, elements: usize, is_set: bool) -> Box<RulePattern> {
        let automaton =
            if is_set { Automaton::default() } else { Automaton::new(&terms, elements, Some(self.implied_link())) };
        Box::new(RulePattern { terms, automaton, names: Vec::new(), varying_sources: Vec::new() })
    }

    /// Defines a rule's labels, and tells whether two are the same that may not be.
    fn labels(&mut self, id: RuleId, names: &[(Option<&Name>, &SymbolName)], may_repeat: bool) -> bool {
        let mut seen: FxHashMap<&str, (usize, Span, Span)> = FxHashMap::default();
        let mut clash = false;
        for (index, label) in names.iter().enumerate().filter_map(|(index, (label, _))| Some((index, (*label)?))) {
            let (first, place, latest) = seen.entry(&label.text).or_insert((index, label.span, Span::default()));
            // The label of a group comes once for each alternative.
            if std::mem::replace(latest, label.span) != label.span {
                self.define(label.span, Target::Label(id, *first));
            }
            if *first != index && !may_repeat {
                self.duplicate(label.span, *place, format!("two elements are labelled `{}`", label.text));
                clash = true;
            }
        }
        clash
    }

    pub(super) fn link(&mut self, written: &'a ast::Link) -> Link {
        let link = self.binary_relation(&written.relation, "a link").unwrap_or_else(|stand_in| {
            self.facts.has_bad_chain = true;
            stand_in
        });
        if written.inverted { link.inverse() } else { link }
    }

    /// Gives what a rule's links stand for.
    fn link_expanders(&self, rule: &Rule) -> Vec<Expander> {
        let expander = |from: usize, Transition { to, link, link_span }: Transition| {
            let anchor = |element: usize, end: AttributeId| Anchor {
                element,
                attribute: (!self.grammar.symbols[rule.elements[element].symbol].is_terminal()).then_some(end),
            };
            let span = link_span.unwrap_or(rule.elements[from].span.to(rule.elements[to].span));
            Some(Expander::of_link(link?, [anchor(from, AttributeId::LAST), anchor(to, AttributeId::FIRST)], span))
        };
        let Some(pattern) = &rule.pattern else {
            let link_count: usize = if rule.is_chain { rule.elements.len().saturating_sub(1) } else { 0 };
            let mut expanders: Vec<Expander> = Vec::with_capacity(link_count);
            for (to, element) in rule.elements.iter().enumerate().skip(1) {
                let transition = Transition { to, link: element.link, link_span: element.link_span };
                if let Some(link_expander) = expander(to - 1, transition) {
                    expanders.push(link_expander);
                }
            }
            return expanders;
        };
        let (mut left, mut entered) = (FxHashSet::default(), FxHashSet::default());
        let steps = pattern
            .automaton
            .follow
            .iter()
            .enumerate()
            .flat_map(|(from, next)| next.iter().map(move |&step| (from, step)));
        steps
            .filter(|(from, step)| left.insert((*from, step.link)) | entered.insert(*step))
            .filter_map(|(from, step)| expander(from, step))
            .collect()
    }

    pub(super) fn find_symbol(&self, name: &str) -> Option<SymbolId> {
        self.find(&self.symbols, Namespace::Symbols, name)
    }

    /// Gives the symbol, and where it is named.
    pub(super) fn symbol_named(&mut self, name: &'a SymbolName) -> (SymbolId, Span) {
        match name {
            SymbolName::Named(name) => (self.named_symbol(name), name.span),
            SymbolName::Quoted(literal) => (self.quoted_symbol(literal), literal.span),
        }
    }

    pub(super) fn named_symbol(&mut self, name: &'a Name) -> SymbolId {
        if let Some(id) = self.find_symbol(&name.text) {
            self.check_unique(Namespace::Symbols, name);
            self.refer(name.span, Target::Symbol(id));
            return id;
        }
        self.report_once(Namespace::Symbols, name, |resolver| {
            let message = format!("no terminal or nonterminal is named `{}`", name.text);
            let note = if resolver.value(&name.text).is_some() {
                format!("to link two elements by a relation, write `<{}>`", name.text)
            } else {
                format!("give it a rule, or declare it with `terminal {};`", name.text)
            };
            resolver
                .undefined(name, message, |resolver| resolver.nameable(&resolver.symbols, Namespace::Symbols))
                .with_note(note)
                .with_remedy(Remedy::DeclareSymbol)
        });
        let known = self.undefined_symbols.get(name.text.as_str()).copied();
        let stand_in = known.unwrap_or_else(|| self.add_symbol(&name.text, name.span, SymbolKind::Unknown));
        self.undefined_symbols.insert(&name.text, stand_in);
        stand_in
    }

    fn quoted_symbol(&mut self, literal: &'a Literal) -> SymbolId {
        // Two files may each have a terminal that is named after this kind.
        let is_just_this = |id: &SymbolId| matches!(&self.grammar.symbols[*id].kind, SymbolKind::Terminal { kinds, .. } if kinds.regexes.is_empty() && kinds.literals == [literal.value.as_str()]);
        let named =
            (self.modules.has_imports()).then(|| self.find_symbol(&literal.value)).flatten().filter(is_just_this);
        if let Some(id) = named.or_else(|| self.quoted.get(literal.value.as_str()).copied()) {
            self.refer(literal.span, Target::Symbol(id));
            return id;
        }
        let kinds = Pattern { literals: vec![literal.value.clone()], regexes: Vec::new() };
        let id = self.add_symbol(&literal.value, literal.span, SymbolKind::Terminal { kinds, quoted: true });
        self.quoted.insert(&literal.value, id);
        self.define(literal.span, Target::Symbol(id));
        id
    }
}
