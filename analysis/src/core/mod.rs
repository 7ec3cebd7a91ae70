//! The core grammar: plain rules alone, which is all that tables and engines see.
//!
//! It has no labels, samples or places of rules. Each rule and element instead names the written one that it was
//! lowered from, and every tree, rule number, conflict and rejection goes back through those origins before a user
//! sees it. [`CoreRuleId`] is a type of its own so that the compiler finds any result that does not.

mod rule;

use index_vec::{IndexVec, define_index_type};
use regex::Regex;

pub use rule::{Arrangement, CoreElement, CoreRule, Operand, Reason};

use crate::Class;
use crate::ir::{
    Anchor, AttributeId, Emit, Expr, Finding, FoundSymbol, Fringe, Function, FunctionId, Link, Method, Pattern,
    Precedence, RegexId, Relation, RelationId, RuleId, Selections, SymbolId, TextId,
};

define_index_type! {
    /// Core rules are in the order of the written rules that they come from.
    pub struct CoreRuleId = u32;
}

#[derive(Clone, Debug)]
pub struct CoreGrammar {
    pub symbols: IndexVec<SymbolId, CoreSymbol>,
    pub rules: IndexVec<CoreRuleId, CoreRule>,
    pub start: SymbolId,
    pub class: Class,
    pub method: Method,
    pub relations: IndexVec<RelationId, Relation>,
    pub functions: IndexVec<FunctionId, Function>,
    pub attributes: IndexVec<AttributeId, String>,
    /// The attributes from this one on were added by lowering, and no user sees them.
    pub first_hidden: AttributeId,
    /// An attribute that holds one object of a group, by which a search can find the groups that nothing leads to.
    pub lead: Option<AttributeId>,
    pub free_rules: Vec<FreeRule>,
    pub precedence: Precedence,
    pub texts: IndexVec<TextId, String>,
    pub regexes: IndexVec<RegexId, Regex>,
    pub ignored_kinds: Pattern,
    pub ignored_labels: Pattern,
    pub selections: Selections,
    /// The findings that are statements, in written order.
    pub findings: Vec<Finding>,
    pub emits: Vec<Emit>,
    /// Whether a tree must use every edge.
    pub covers_edges: bool,
    pub fringes: Vec<Fringe>,
    /// The nonterminals that `found` is asked for. Each comes after those that its rules ask for.
    pub found_symbols: Vec<FoundSymbol>,
    /// Whether the start symbol is another than the written grammar's.
    pub is_for_part: bool,
}

#[derive(Clone, Debug)]
pub struct CoreSymbol {
    /// The name in JSON. For a quoted terminal it is the bare text.
    pub name: String,
    pub is_quoted: bool,
    /// The kinds that a terminal matches. A nonterminal has none.
    pub kinds: Option<Pattern>,
    pub rules: Vec<CoreRuleId>,
    /// Every attribute that a group of this symbol can have, in ascending order.
    pub attributes: Vec<AttributeId>,
    pub helper: Option<Helper>,
}

/// What is known of a symbol that holds some elements of one written rule. No tree shows its nodes.
#[derive(Clone, Debug)]
pub struct Helper {
    /// The written element that it stands for in a core rule.
    pub element: usize,
    /// The written symbols to name in its place.
    pub stands_for: Vec<SymbolId>,
    /// Whether it takes the members of a set, one at a time.
    pub collects_set: bool,
}

/// The core rules of a written rule with free sets.
#[derive(Clone, Debug)]
pub struct FreeRule {
    /// The helper that holds all its other elements, if it has any.
    pub frame: Option<SymbolId>,
    /// For each free set, the rule that makes a multiset of one member.
    pub members: Vec<CoreRuleId>,
    /// The rule that makes the union of two multisets.
    pub join: CoreRuleId,
    /// The rules that make the written symbol of the frame, of a multiset, or of both.
    pub wholes: Vec<CoreRuleId>,
}

impl FreeRule {
    /// Finds the core rule that has just these elements, if the written rule allows for that.
    pub fn whole(&self, grammar: &CoreGrammar, has_frame: bool, has_members: bool) -> Option<CoreRuleId> {
        let frame: Option<SymbolId> = self.frame.filter(|_| has_frame);
        let multiset: Option<SymbolId> = has_members.then_some(grammar.rules[self.join].symbol);
        self.wholes.iter().copied().find(|&rule| {
            grammar.rules[rule].elements.iter().map(|element| element.symbol).eq(frame.into_iter().chain(multiset))
        })
    }

    /// The symbols whose groups it is put together from, wherever in the picture they are.
    pub fn symbols(&self, grammar: &CoreGrammar) -> impl Iterator<Item = SymbolId> {
        self.members.iter().map(|&rule| grammar.rules[rule].elements[0].symbol).chain(self.frame)
    }
}

impl CoreSymbol {
    pub fn is_terminal(&self) -> bool {
        self.kinds.is_some()
    }

    /// Spells the symbol as a rule would, for tables and traces.
    pub fn written(&self) -> String {
        if self.is_quoted { crate::ir::quote(&self.name) } else { self.name.clone() }
    }
}

impl CoreGrammar {
    /// Whether it has a start symbol. If not, `start` is a stand-in with no rules.
    pub fn has_start(&self) -> bool {
        !self.symbols[self.start].rules.is_empty()
    }

    /// The free rules of the start symbol.
    pub fn free_rules(&self) -> impl Iterator<Item = &FreeRule> {
        self.free_rules.iter().filter(|free| self.rules[free.wholes[0]].symbol == self.start)
    }

    /// Marks a symbol, and every one that can lie under it.
    pub fn symbols_under(&self, top: SymbolId) -> IndexVec<SymbolId, bool> {
        let mut is_under: IndexVec<SymbolId, bool> = index_vec::index_vec![false; self.symbols.len()];
        let mut pending: Vec<SymbolId> = vec![top];
        while let Some(symbol) = pending.pop() {
            if !std::mem::replace(&mut is_under[symbol], true) {
                let elements = self.symbols[symbol].rules.iter().flat_map(|&rule| &self.rules[rule].elements);
                pending.extend(elements.map(|element| element.symbol));
            }
        }
        is_under
    }

    /// Gives a written symbol, or those that a helper stands for.
    pub fn shown_symbols(&self, symbol: SymbolId) -> impl Iterator<Item = &CoreSymbol> {
        let own = &self.symbols[symbol];
        own.helper
            .iter()
            .flat_map(|helper| &helper.stands_for)
            .map(|&shown| &self.symbols[shown])
            .chain(own.helper.is_none().then_some(own))
    }

    /// Every link of every rule, repeats included.
    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.rules.iter().flat_map(|rule| &rule.elements).filter_map(|element| element.link)
    }

    /// Whether any link scans by a `nearest unread` relation.
    pub fn uses_unread(&self) -> bool {
        self.links().any(|link| self.relations[link.relation].is_unread())
    }

    /// Whether an anchor of a rule is one object, and not a whole group.
    pub fn is_object(&self, rule: &CoreRule, anchor: Anchor) -> bool {
        anchor.attribute.is_some() || self.symbols[rule.elements[anchor.element].symbol].is_terminal()
    }

    /// Every expression that a parse can evaluate before it has a tree.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        (self.relations.iter().flat_map(Relation::expressions))
            .chain(self.functions.iter().map(|function| &function.body))
            .chain(self.selections.conditions())
            .chain(self.rules.iter().flat_map(CoreRule::expressions))
    }

    pub fn link_name(&self, link: Link) -> String {
        link.name(&self.relations)
    }

    /// Spells a chain rule for a trace, with each link but `right`.
    pub fn rule_text(&self, rule: CoreRuleId) -> String {
        let mut text = format!("{} ->", self.symbols[self.rules[rule].symbol].name);
        for element in &self.rules[rule].elements {
            let link = element.link.map(|link| self.link_name(link)).filter(|name| name != "right");
            text.extend(link.map(|name| format!(" <{name}>")));
            text += &format!(" {}", self.symbols[element.symbol].written());
        }
        text
    }

    /// The core rules that a written rule was lowered to.
    pub fn lowered_from(&self, rule: RuleId) -> impl Iterator<Item = CoreRuleId> {
        let [first, end] = [rule, rule + 1].map(|bound| self.rules.raw.partition_point(|core| core.origin < bound));
        (first..end).map(CoreRuleId::new)
    }

    /// The number by which users know a rule, which is that of its origin.
    pub fn number(&self, rule: CoreRuleId) -> usize {
        self.rules[rule].origin.number()
    }
}
