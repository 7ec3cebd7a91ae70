//! Lowers the written grammar to the core grammar, in which every rule is a fixed list of elements.
//!
//! A written rule with options, repetitions or sets stands for many plain rules, perhaps infinitely many. It is cut into
//! *segments*, each of which becomes one core rule. A segment that does not finish the written rule makes a *helper*: a
//! symbol that no tree shows, named after the rule's symbol and number. The clauses go into the segments that do finish
//! it, and read what lies under a helper through *slots*, which are hidden attributes of that helper.
//!
//! ```text
//! written   Row -> Cell+ { self.last_name = Cell[-1].name; };
//!
//! core      Row#1.1 -> Cell            { self.#1 = [{name: Cell.name}]; }
//!           Row     -> Row#1.1         { self.last_name = Row#1.1.#1[-1].name; }
//!           Row#1.1 -> Row#1.1 Cell    { self.#1 = Row#1.1.#1 + [{name: Cell.name}]; }
//! ```
//!
//! The examples in this folder are written like this one. They leave out what is not their subject, such as the
//! equations for `first` and `last` that every chain has.
//!
//! | files | job |
//! |---|---|
//! | `plain_rule`, `pattern` | lower one written rule, without and with segments |
//! | `segments`, `sets`, `free_sets` | cut a rule into segments |
//! | `chains`, `expanders`, `stages`, `precedence`, `clauses` | give a segment's core rule its constraints |
//! | `rule_lowering`, `paths`, `slots`, `lists`, `folds` | read written elements, wherever in a segment they are |
//! | `leads` | finishes the whole core grammar |
//! | `build` | makes expressions |
//!
//! Each core rule and element names the written one that it comes from, and `crate::origins` follows those names back.

mod build;
mod chains;
mod clauses;
mod expanders;
mod folds;
mod free_sets;
mod leads;
mod lists;
mod paths;
mod pattern;
mod plain_rule;
mod precedence;
mod rule_lowering;
mod segments;
mod sets;
mod slots;
mod stages;

use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use crate::core::{CoreGrammar, CoreRule, CoreRuleId, CoreSymbol, Helper};
use crate::grammar::{Element, Rule, Symbol, SymbolKind, WrittenGrammar};
use crate::ir::{AttributeId, Reads, Relation, RelationId, RelationKind, RuleId, SymbolId};

define_index_type! {
    /// An element of the written rule that is being lowered, by its index there.
    ///
    /// An index into a segment is called a *position*, and is a plain `usize`. The two differ as soon as an option is
    /// left out or a helper stands for several elements.
    struct ElementId = usize;
}

impl ElementId {
    /// Lists the elements of a rule in written order.
    fn all(rule: &Rule) -> impl Iterator<Item = ElementId> + use<> {
        (0..rule.elements.len()).map(ElementId::new)
    }

    /// Looks the element up in its rule.
    fn of(self, rule: &Rule) -> &Element {
        &rule.elements[self.index()]
    }
}

/// Makes the core grammar. The core rules of each written rule are consecutive, and in the order of the written rules.
pub(crate) fn lower(grammar: &WrittenGrammar) -> CoreGrammar {
    let mut lowering = Lowering {
        grammar,
        core: core_without_rules(grammar),
        reads: Reads::new(&grammar.functions, &grammar.relations),
        hidden_attributes: FxHashMap::default(),
    };
    for (id, rule) in grammar.rules.iter_enumerated() {
        if rule.pattern.is_some() || precedence::applies(grammar, rule) {
            pattern::lower(&mut lowering, id);
        } else {
            plain_rule::lower(&mut lowering, id);
        }
    }
    leads::percolate(&mut lowering);
    lowering.core
}

/// The core grammar while it is made.
struct Lowering<'g> {
    grammar: &'g WrittenGrammar,
    core: CoreGrammar,
    /// Tells which attributes an expression reads, also through the `let`s and relations that it calls.
    reads: Reads<'g>,
    /// The attributes that lowering has added, by their names without the `#`.
    hidden_attributes: FxHashMap<String, AttributeId>,
}

impl Lowering<'_> {
    fn add_rule(&mut self, rule: CoreRule) -> CoreRuleId {
        let id: CoreRuleId = self.core.rules.next_idx();
        self.core.symbols[rule.symbol].rules.push(id);
        self.core.rules.push(rule)
    }

    /// Adds a helper for a written rule. The second helper of rule 7, whose symbol is `Row`, is named `Row#7.2`.
    fn add_helper(&mut self, rule: RuleId, helper: Helper) -> SymbolId {
        let symbol: SymbolId = self.grammar.rules[rule].symbol;
        let prefix = format!("{}#{}.", self.grammar.symbols[symbol].name, rule.number());
        // One rule is lowered at a time, so its earlier helpers are the last symbols.
        let newest_first = self.core.symbols.iter().rev();
        let earlier_helpers: usize = newest_first.take_while(|symbol| symbol.name.starts_with(&prefix)).count();
        self.core.symbols.push(CoreSymbol {
            name: format!("{prefix}{}", earlier_helpers + 1),
            is_quoted: false,
            kinds: None,
            rules: Vec::new(),
            attributes: Vec::new(),
            helper: Some(helper),
        })
    }

    /// Gives the attribute `#name`, and adds it on first use. No written name begins with `#`, so none can clash.
    fn hidden_attribute(&mut self, name: &str) -> AttributeId {
        if let Some(&known) = self.hidden_attributes.get(name) {
            return known;
        }
        let attribute: AttributeId = self.core.attributes.push(format!("#{name}"));
        self.hidden_attributes.insert(name.to_owned(), attribute);
        attribute
    }

    /// Whether a symbol's groups can have an attribute.
    fn has_attribute(&self, symbol: SymbolId, attribute: AttributeId) -> bool {
        self.core.symbols[symbol].attributes.binary_search(&attribute).is_ok()
    }

    /// Lets a symbol's groups have an attribute, unless they already can.
    fn declare_attribute(&mut self, symbol: SymbolId, attribute: AttributeId) {
        let attributes: &mut Vec<AttributeId> = &mut self.core.symbols[symbol].attributes;
        if let Err(index) = attributes.binary_search(&attribute) {
            attributes.insert(index, attribute);
        }
    }

    /// Adds a relation that has no declaration. Its name shows only in traces and rejections.
    fn add_relation(&mut self, name: &str, kind: RelationKind) -> RelationId {
        self.core.relations.push(Relation { name: name.to_owned(), span: None, doc: None, kind })
    }
}

/// Copies all that lowering leaves as it is or only adds to, so that written ids stay valid in the core grammar.
fn core_without_rules(grammar: &WrittenGrammar) -> CoreGrammar {
    CoreGrammar {
        symbols: grammar.symbols.iter().map(symbol_without_rules).collect(),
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
        emits: grammar.emits.clone(),
        covers_edges: grammar.cover_edges.is_some(),
        fringes: grammar.fringes.clone(),
        found_symbols: grammar.found_symbols.clone(),
        is_for_part: false,
    }
}

fn symbol_without_rules(symbol: &Symbol) -> CoreSymbol {
    CoreSymbol {
        name: symbol.name.clone(),
        is_quoted: matches!(symbol.kind, SymbolKind::Terminal { quoted: true, .. }),
        kinds: match &symbol.kind {
            SymbolKind::Terminal { kinds, .. } => Some(kinds.clone()),
            SymbolKind::Nonterminal | SymbolKind::Unknown => None,
        },
        rules: Vec::with_capacity(symbol.rules.len()),
        attributes: symbol.attributes.clone(),
        helper: None,
    }
}
