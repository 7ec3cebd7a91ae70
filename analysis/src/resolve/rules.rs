//! Resolves the elements and links of a rule.

use rustc_hash::FxHashMap;
use vgram_syntax::Span;
use vgram_syntax::ast::{self, Literal, Name, SymbolName};

use super::scope::{Place, Scope};
use super::{Namespace, Resolver};
use crate::Remedy;
use crate::grammar::{Element, Rule, SymbolKind};
use crate::ir::{Anchor, AttributeId, Expander, Link, Pattern, RuleId, SymbolId};
use crate::names::Target;

impl<'a> Resolver<'a> {
    pub(super) fn rule(&mut self, symbol: SymbolId, written: &'a ast::Rule) {
        let id = self.grammar.rules.next_idx();
        let elements = written
            .elements
            .iter()
            .enumerate()
            .map(|(index, element)| self.element(element, index > 0 && !written.is_set));
        let elements: Vec<Element> = elements.collect();
        let mut rule = Rule {
            symbol,
            is_chain: !written.is_set,
            head: elements.iter().position(|element| element.carets == 1).unwrap_or(0),
            expanders: (1..elements.len()).filter_map(|index| self.link_expander(&elements, index)).collect(),
            equations: Vec::new(),
            checks: Vec::new(),
            messages: Vec::new(),
            costs: Vec::new(),
            warnings: Vec::new(),
            percolation: Vec::new(),
            span: elements.first().zip(elements.last()).map_or(written.span, |(first, last)| first.span.to(last.span)),
            block_span: written.block.as_ref().map(|block| block.span),
            is_incomplete: false,
            elements,
        };
        let labels_clash = self.labels(id, written);
        if let Some(block) = &written.block {
            let mut scope = Scope::new(Place::Rule(id), written.span);
            for (written, element) in written.elements.iter().zip(&rule.elements) {
                scope.add_element(written, element.symbol, &self.grammar.symbols[element.symbol].kind);
            }
            scope.is_doubtful = labels_clash || rule.elements.is_empty();
            rule.is_incomplete = scope.is_doubtful;
            block.clauses.iter().for_each(|clause| self.clause(clause, &mut rule, &mut scope));
        }
        self.grammar.rules.push(rule);
        self.grammar.symbols[symbol].rules.push(id);
    }

    /// Defines a rule's labels, and tells whether two are the same.
    fn labels(&mut self, id: RuleId, rule: &ast::Rule) -> bool {
        let mut seen = FxHashMap::default();
        let mut clash = false;
        for (index, label) in
            rule.elements.iter().enumerate().filter_map(|(index, element)| Some((index, element.label.as_ref()?)))
        {
            self.define(label.span, Target::Label(id, index));
            let first = *seen.entry(&label.text).or_insert(label.span);
            if first != label.span {
                self.duplicate(label.span, first, format!("two elements are labelled `{}`", label.text));
                clash = true;
            }
        }
        clash
    }

    fn element(&mut self, element: &'a ast::Element, is_linked: bool) -> Element {
        let link = match &element.link {
            Some(link) => Some(self.link(link)),
            None => is_linked.then(|| self.implied_link()),
        };
        let symbol = self.symbol_named(&element.symbol).0;
        let (label, link_span) =
            (element.label.as_ref().map(|label| label.text.clone()), element.link.as_ref().map(|link| link.span));
        Element { symbol, label, link, link_span, carets: element.carets, span: element.span }
    }

    fn link(&mut self, written: &'a ast::Link) -> Link {
        let link = self.binary_relation(&written.relation, "a link").unwrap_or_else(|stand_in| {
            self.facts.has_bad_link = true;
            stand_in
        });
        if written.inverted { link.inverse() } else { link }
    }

    /// What the link before an element stands for.
    fn link_expander(&self, elements: &[Element], index: usize) -> Option<Expander> {
        let link = elements[index].link?;
        let anchor = |element: usize, end: AttributeId| Anchor {
            element,
            attribute: (!self.grammar.symbols[elements[element].symbol].is_terminal()).then_some(end),
        };
        let (before, after) = (anchor(index - 1, AttributeId::LAST), anchor(index, AttributeId::FIRST));
        Some(Expander {
            relation: link.relation,
            arguments: if link.inverted { [after, before] } else { [before, after] },
            is_link: true,
            span: elements[index].link_span.unwrap_or(elements[index - 1].span.to(elements[index].span)),
        })
    }

    /// Gives the symbol, and where it is named.
    pub(super) fn symbol_named(&mut self, name: &'a SymbolName) -> (SymbolId, Span) {
        match name {
            SymbolName::Named(name) => (self.named_symbol(name), name.span),
            SymbolName::Quoted(literal) => (self.quoted_symbol(literal), literal.span),
        }
    }

    pub(super) fn named_symbol(&mut self, name: &'a Name) -> SymbolId {
        if let Some(&id) = self.symbols.get(name.text.as_str()) {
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
                .undefined(name, message, |resolver| resolver.symbols.keys().copied().collect())
                .with_note(note)
                .with_remedy(Remedy::DeclareSymbol)
        });
        let known = self.undefined_symbols.get(name.text.as_str()).copied();
        let stand_in = known.unwrap_or_else(|| self.add_symbol(&name.text, name.span, SymbolKind::Unknown));
        self.undefined_symbols.insert(&name.text, stand_in);
        stand_in
    }

    fn quoted_symbol(&mut self, literal: &'a Literal) -> SymbolId {
        if let Some(&id) = self.quoted.get(literal.value.as_str()) {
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
