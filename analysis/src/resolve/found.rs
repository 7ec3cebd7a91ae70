//! Works out in which order the lists of `found` can be made, and reports those that cannot.
//!
//! A list is made by a parse of its own. So all that its rules use must be known before it, and all that asks for it after.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use vgram_syntax::Span;

use crate::grammar::{Rule, WrittenGrammar};
use crate::graph::{self, Components};
use crate::ir::{Callee, Expr, ExprKind, FoundSymbol, SymbolId};
use crate::{Code, Diagnostic};

/// Something that can ask for found groups, by itself or through what it uses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Definition {
    Callee(Callee),
    Nonterminal(SymbolId),
}

/// One `found(X)` in a definition.
struct Request {
    asker: usize,
    symbol: SymbolId,
    span: Span,
}

/// The definitions, each known by its index, and which uses which.
#[derive(Default)]
struct Dependencies {
    definitions: IndexSet<Definition>,
    uses: Vec<Vec<usize>>,
    requests: Vec<Request>,
}

/// Fills in the grammar's `found_symbols` and its late selections.
pub(super) fn order(grammar: &mut WrittenGrammar, diagnostics: &mut Vec<Diagnostic>) {
    let mut asked_for: Vec<(SymbolId, Span)> = Vec::new();
    for expr in grammar.expressions() {
        expr.walk(&mut |part| {
            if let ExprKind::Found(symbol) = part.kind {
                asked_for.push((symbol, part.span));
            }
        });
    }
    if asked_for.is_empty() {
        return;
    }
    let dependencies = Dependencies::new(grammar);
    let pairs = dependencies.uses.iter().enumerate().flat_map(|(user, used)| used.iter().map(move |&it| (user, it)));
    let components: Components = graph::components(dependencies.definitions.len(), pairs);
    dependencies.report_cycles(grammar, &components, diagnostics);
    if grammar.greedy.is_none() {
        dependencies.report_unfit_rules(grammar, &asked_for, diagnostics);
    }

    let symbols: FxHashSet<SymbolId> = asked_for.iter().map(|&(symbol, _)| symbol).collect();
    let is_under_found: Vec<bool> = dependencies.used_by(symbols.iter().map(|&symbol| dependencies.index_of(symbol)));
    let requests = dependencies.requests.iter();
    let serving: FxHashSet<SymbolId> = requests.filter(|it| is_under_found[it.asker]).map(|it| it.symbol).collect();
    let mut asks: Vec<bool> = vec![false; dependencies.definitions.len()];
    dependencies.requests.iter().for_each(|request| asks[request.asker] = true);
    for members in &components.members {
        let any_asks = members.iter().any(|&it| asks[it] || dependencies.uses[it].iter().any(|&used| asks[used]));
        for &member in members {
            asks[member] = any_asks;
            match dependencies.definitions[member] {
                Definition::Nonterminal(symbol) if symbols.contains(&symbol) => {
                    grammar.found_symbols.push(FoundSymbol { symbol, serves_another: serving.contains(&symbol) });
                }
                Definition::Callee(callee) if any_asks && is_selection(grammar, callee) => {
                    grammar.selections.late.push(callee);
                }
                _ => {}
            }
        }
    }
}

fn is_selection(grammar: &WrittenGrammar, callee: Callee) -> bool {
    match callee {
        Callee::Terminal(_) => true,
        Callee::Relation(relation) => grammar.selections.relations.contains_key(&relation),
        Callee::Function(_) => false,
    }
}

impl Dependencies {
    fn new(grammar: &WrittenGrammar) -> Dependencies {
        let functions = grammar.functions.indices().map(Callee::Function);
        let relations = grammar.relations.indices().map(Callee::Relation);
        let terminals = grammar.selections.terminals.keys().map(|&terminal| Callee::Terminal(terminal));
        let callees = functions.chain(relations).chain(terminals).map(Definition::Callee);
        let nonterminals = grammar.symbols.indices().filter(|&symbol| !grammar.symbols[symbol].is_terminal());
        let definitions: IndexSet<Definition> = callees.chain(nonterminals.map(Definition::Nonterminal)).collect();
        let uses: Vec<Vec<usize>> = vec![Vec::new(); definitions.len()];
        let mut dependencies = Dependencies { definitions, uses, requests: Vec::new() };
        for user in 0..dependencies.definitions.len() {
            let bodies: Vec<&Expr> = match dependencies.definitions[user] {
                Definition::Callee(Callee::Function(id)) => vec![&grammar.functions[id].body],
                Definition::Callee(Callee::Relation(id)) => {
                    grammar.relations[id].expressions().chain(grammar.selections.relations.get(&id)).collect()
                }
                Definition::Callee(Callee::Terminal(id)) => vec![&grammar.selections.terminals[&id]],
                Definition::Nonterminal(symbol) => {
                    let rules = || grammar.symbols[symbol].rules.iter().map(|&rule| &grammar.rules[rule]);
                    rules().for_each(|rule| dependencies.add_elements(user, rule));
                    rules().flat_map(Rule::expressions).collect()
                }
            };
            bodies.into_iter().for_each(|body| dependencies.add_expression(user, body));
        }
        dependencies
    }

    fn add_use(&mut self, user: usize, used: Definition) {
        self.uses[user].extend(self.definitions.get_index_of(&used));
    }

    fn add_elements(&mut self, user: usize, rule: &Rule) {
        for element in &rule.elements {
            self.add_use(user, Definition::Nonterminal(element.symbol));
            self.add_use(user, Definition::Callee(Callee::Terminal(element.symbol)));
        }
        for expander in &rule.expanders {
            self.add_use(user, Definition::Callee(Callee::Relation(expander.relation)));
        }
    }

    fn add_expression(&mut self, user: usize, expr: &Expr) {
        expr.walk(&mut |part| {
            if let ExprKind::Found(symbol) = part.kind {
                self.requests.push(Request { asker: user, symbol, span: part.span });
                self.add_use(user, Definition::Nonterminal(symbol));
            } else if let Some(callee) = part.callee() {
                self.add_use(user, Definition::Callee(callee));
            }
        });
    }

    fn index_of(&self, symbol: SymbolId) -> usize {
        self.definitions.get_index_of(&Definition::Nonterminal(symbol)).expect("`found` takes only nonterminals")
    }

    /// Marks these definitions, and all that they use.
    fn used_by(&self, users: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut is_used: Vec<bool> = vec![false; self.definitions.len()];
        let mut pending: Vec<usize> = users.collect();
        while let Some(user) = pending.pop() {
            if !std::mem::replace(&mut is_used[user], true) {
                pending.extend(&self.uses[user]);
            }
        }
        is_used
    }

    /// In a greedy grammar every list comes from the one parse, so there no rule can ask for any.
    fn report_cycles(&self, grammar: &WrittenGrammar, components: &Components, diagnostics: &mut Vec<Diagnostic>) {
        let is_nonterminal = |&index: &usize| matches!(self.definitions[index], Definition::Nonterminal(_));
        let is_used_by_rules: Vec<bool> = self.used_by((0..self.definitions.len()).filter(is_nonterminal));
        for &Request { asker, symbol, span } in &self.requests {
            let name: &str = &grammar.symbols[symbol].name;
            if let Some(statement) = grammar.greedy.filter(|_| is_used_by_rules[asker]) {
                let message = format!("a rule depends on `found({name})`, which lists what the rules have made");
                let error = Diagnostic::new(Code::CyclicRule, span, message).with_label(statement, "it is greedy");
                diagnostics.push(error.with_note("in a greedy grammar it serves only outside the rules: in `error` and `warning` statements, `emit`s and samples"));
            } else if components.of[asker] == components.of[self.index_of(symbol)] {
                let message = format!("the rules of `{name}` depend on `found({name})`");
                let error = Diagnostic::new(Code::CyclicRule, span, message);
                diagnostics.push(error.with_label(grammar.symbols[symbol].span, "its groups must be found first"));
            }
        }
    }

    /// Reports each symbol whose groups mean something only in a tree of the whole picture.
    fn report_unfit_rules(
        &self,
        grammar: &WrittenGrammar,
        asked_for: &[(SymbolId, Span)],
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let mut seen: FxHashSet<SymbolId> = FxHashSet::default();
        for &(symbol, span) in asked_for.iter().filter(|(symbol, _)| seen.insert(*symbol)) {
            let name: &str = &grammar.symbols[symbol].name;
            let mut own_rules = grammar.symbols[symbol].rules.iter().map(|&rule| &grammar.rules[rule]);
            if let Some(rule) = own_rules.find(|rule| rule.free_sets().next().is_some()) {
                let message = format!("`{name}` has a free set, so `found` cannot list it; ask for its members");
                let error = Diagnostic::new(Code::InvalidRepetition, span, message);
                diagnostics.push(error.with_label(rule.span, "this rule takes whatever the picture holds"));
            }
            if !grammar.uses_unread() {
                continue;
            }
            let is_used: Vec<bool> = self.used_by([self.index_of(symbol)].into_iter());
            let used_rules = grammar.rules.iter().filter(|rule| {
                self.definitions.get_index_of(&Definition::Nonterminal(rule.symbol)).is_some_and(|it| is_used[it])
            });
            let mut links = used_rules.flat_map(Rule::links);
            if let Some((_, place)) = links.find(|(link, _)| grammar.relations[link.relation].is_unread()) {
                let message = format!("`found` cannot list `{name}`, whose rules use a `nearest unread` relation");
                let error = Diagnostic::new(Code::InvalidUnread, span, message);
                diagnostics.push(error.with_label(place, "this depends on what was read before the group"));
            }
        }
    }
}
