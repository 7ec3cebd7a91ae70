//! Lowers the written grammar to the core grammar, and maps results back.
//!
//! A rule with a pattern is cut into `segments`, each of which becomes one core rule. A segment that is not the last
//! makes a helper symbol, whose `slots` carry what the clauses read of its elements up to the last segment, where the
//! clauses stand. `origins` is the way back.

mod build;
mod clauses;
mod folds;
mod free_sets;
mod invariants;
mod leads;
mod origins;
mod pattern;
mod plain_rule;
mod precedence;
mod segments;
mod sets;
mod slots;

use std::sync::OnceLock;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::core::{CoreGrammar, CoreRule, CoreRuleId, CoreSymbol, Helper};
use crate::grammar::{Grammar, Symbol, SymbolKind};
use crate::ir::{AttributeId, Reads, Relation, RelationId, RelationKind, RuleId, SymbolId};
use crate::lr::{TableCache, Tables};

#[doc(hidden)]
impl Grammar {
    /// The grammar that tables and engines run on.
    pub fn core(&self) -> &CoreGrammar {
        self.tables().grammar
    }

    /// The LR tables of the core grammar.
    pub fn tables(&self) -> Tables<'_> {
        let (grammar, cache) = self.lowered.main.get_or_init(|| (lower(self), TableCache::default()));
        Tables { grammar, cache }
    }

    /// Like [`Grammar::tables`], with any nonterminal as the start symbol. All ids are the same whatever the start.
    pub fn tables_from(&self, start: SymbolId) -> Tables<'_> {
        if start == self.start {
            return self.tables();
        }
        let slots = self.lowered.by_start.get_or_init(|| self.symbols.iter().map(|_| OnceLock::new()).collect());
        let (grammar, cache) = &**slots[start].get_or_init(|| {
            let mut core = CoreGrammar { start, ..self.core().clone() };
            core.fringes.retain(|fringe| self.object_attributes.contains(&(start, fringe.lo)));
            Box::new((core, TableCache::default()))
        });
        Tables { grammar, cache }
    }
}

type WithTables = (CoreGrammar, TableCache);

/// The core grammars that have been asked for so far.
#[derive(Debug, Default)]
pub(crate) struct Lowered {
    main: OnceLock<WithTables>,
    by_start: OnceLock<IndexVec<SymbolId, OnceLock<Box<WithTables>>>>,
}

/// The core grammar while it is made.
struct Lowering<'g> {
    grammar: &'g Grammar,
    core: CoreGrammar,
    reads: Reads<'g>,
    /// The attributes that lowering has added, by name.
    hidden: FxHashMap<String, AttributeId>,
}

impl Lowering<'_> {
    fn add_rule(&mut self, rule: CoreRule) -> CoreRuleId {
        self.core.symbols[rule.symbol].rules.push(self.core.rules.next_idx());
        self.core.rules.push(rule)
    }

    /// Adds a helper for a written rule. Its name is that of the rule's symbol, with the rule's number and its own.
    fn add_helper(&mut self, id: RuleId, helper: Helper) -> SymbolId {
        let prefix = format!("{}#{}.", self.grammar.symbols[self.grammar.rules[id].symbol].name, id.number());
        let earlier = self.core.symbols.iter().rev().take_while(|symbol| symbol.name.starts_with(&prefix)).count();
        let (rules, attributes) = Default::default();
        self.core.symbols.push(CoreSymbol {
            name: format!("{prefix}{}", earlier + 1),
            is_quoted: false,
            kinds: None,
            rules,
            attributes,
            helper: Some(helper),
        })
    }

    /// Gives the hidden attribute of this name. No name in a grammar can begin as it does.
    fn hidden_attribute(&mut self, name: &str) -> AttributeId {
        *self.hidden.entry(name.to_owned()).or_insert_with(|| self.core.attributes.push(format!("#{name}")))
    }

    /// Lets a symbol's groups have an attribute, and tells whether they did not before.
    fn give(&mut self, symbol: SymbolId, attribute: AttributeId) -> bool {
        let attributes = &mut self.core.symbols[symbol].attributes;
        attributes.binary_search(&attribute).map_err(|place| attributes.insert(place, attribute)).is_err()
    }

    fn add_relation(&mut self, name: &str, kind: RelationKind) -> RelationId {
        self.core.relations.push(Relation { name: name.to_owned(), span: None, doc: None, kind })
    }
}

fn lower(grammar: &Grammar) -> CoreGrammar {
    let core = CoreGrammar {
        symbols: grammar.symbols.iter().map(lower_symbol).collect(),
        rules: IndexVec::with_capacity(grammar.rules.len()),
        start: grammar.start,
        class: grammar.class,
        method: grammar.method,
        relations: grammar.relations.clone(),
        functions: grammar.functions.clone(),
        attributes: grammar.attributes.clone(),
        first_hidden: grammar.attributes.next_idx(),
        lead: None,
        free_rules: Vec::new(),
        precedence: grammar.precedence.clone(),
        texts: grammar.texts.clone(),
        regexes: grammar.regexes.clone(),
        ignored_kinds: grammar.ignored_kinds.clone(),
        ignored_labels: grammar.ignored_labels.clone(),
        selections: grammar.selections.clone(),
        findings: grammar.findings.clone(),
        covers_edges: grammar.cover_edges.is_some(),
        fringes: grammar.fringes.clone(),
    };
    let reads = Reads::new(&grammar.functions, &grammar.relations);
    let mut lowering = Lowering { grammar, core, reads, hidden: FxHashMap::default() };
    for (id, rule) in grammar.rules.iter_enumerated() {
        if rule.pattern.is_some() || precedence::applies(grammar, rule) {
            pattern::lower(&mut lowering, id)
        } else {
            plain_rule::lower(&mut lowering, id, rule)
        }
    }
    leads::percolate(&mut lowering);
    invariants::mark(&mut lowering.core);
    lowering.core
}

fn lower_symbol(symbol: &Symbol) -> CoreSymbol {
    let (kinds, is_quoted) = match &symbol.kind {
        SymbolKind::Terminal { kinds, quoted } => (Some(kinds.clone()), *quoted),
        SymbolKind::Nonterminal | SymbolKind::Unknown => (None, false),
    };
    let rules = Vec::with_capacity(symbol.rules.len());
    CoreSymbol {
        name: symbol.name.clone(),
        is_quoted,
        kinds,
        rules,
        attributes: symbol.attributes.clone(),
        helper: None,
    }
}
