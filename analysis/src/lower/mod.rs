//! Lowers the written grammar to the core grammar, and maps results back.
//!
//! Each kind of written rule has a file here that turns it into plain rules. `origins` is the way back.

mod invariants;
mod origins;
mod plain_rule;

use std::sync::OnceLock;

use index_vec::IndexVec;

use crate::core::{CoreGrammar, CoreRule, CoreRuleId, CoreSymbol};
use crate::grammar::{Grammar, Symbol, SymbolKind};
use crate::ir::SymbolId;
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

/// The core grammar's symbols and rules, while they are made.
struct Lowering {
    symbols: IndexVec<SymbolId, CoreSymbol>,
    rules: IndexVec<CoreRuleId, CoreRule>,
}

impl Lowering {
    fn add_rule(&mut self, rule: CoreRule) {
        self.symbols[rule.symbol].rules.push(self.rules.next_idx());
        self.rules.push(rule);
    }
}

fn lower(grammar: &Grammar) -> CoreGrammar {
    let symbols = grammar.symbols.iter().map(lower_symbol).collect();
    let mut lowering = Lowering { symbols, rules: IndexVec::with_capacity(grammar.rules.len()) };
    for (id, rule) in grammar.rules.iter_enumerated() {
        plain_rule::lower(&mut lowering, id, rule);
    }
    let mut core = CoreGrammar {
        symbols: lowering.symbols,
        rules: lowering.rules,
        start: grammar.start,
        class: grammar.class,
        method: grammar.method,
        relations: grammar.relations.clone(),
        functions: grammar.functions.clone(),
        attributes: grammar.attributes.clone(),
        texts: grammar.texts.clone(),
        regexes: grammar.regexes.clone(),
        ignored_kinds: grammar.ignored_kinds.clone(),
        ignored_labels: grammar.ignored_labels.clone(),
        selections: grammar.selections.clone(),
        findings: grammar.findings.clone(),
        covers_edges: grammar.cover_edges.is_some(),
        fringes: grammar.fringes.clone(),
    };
    invariants::mark(&mut core);
    core
}

fn lower_symbol(symbol: &Symbol) -> CoreSymbol {
    let (kinds, is_quoted) = match &symbol.kind {
        SymbolKind::Terminal { kinds, quoted } => (Some(kinds.clone()), *quoted),
        SymbolKind::Nonterminal | SymbolKind::Unknown => (None, false),
    };
    let rules = Vec::with_capacity(symbol.rules.len());
    CoreSymbol { name: symbol.name.clone(), is_quoted, kinds, rules, attributes: symbol.attributes.clone() }
}
