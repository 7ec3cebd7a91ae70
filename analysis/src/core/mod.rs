//! The core grammar: plain rules alone, which is all that tables and engines see.
//!
//! It has no labels, samples or places of rules. Each rule and element instead names the written one that it was
//! lowered from, and every tree, rule number, conflict and rejection goes back through those origins before a user
//! sees it. [`CoreRuleId`] is a type of its own so that the compiler finds any result that does not.

mod rule;

use index_vec::{IndexVec, define_index_type};
use regex::Regex;

pub use rule::{CoreElement, CoreRule, Reason};

use crate::Class;
use crate::ir::{
    Anchor, AttributeId, Expr, Finding, Fringe, Function, FunctionId, Link, Method, Pattern, RegexId, Relation,
    RelationId, Selections, SymbolId, TextId,
};

define_index_type! {
    /// Core rules are in the order of the written rules that they come from, so ties between trees can go by this id.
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
    pub texts: IndexVec<TextId, String>,
    pub regexes: IndexVec<RegexId, Regex>,
    pub ignored_kinds: Pattern,
    pub ignored_labels: Pattern,
    pub selections: Selections,
    /// The findings that are statements, in written order.
    pub findings: Vec<Finding>,
    /// Whether a tree must use every edge.
    pub covers_edges: bool,
    pub fringes: Vec<Fringe>,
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

    /// The number by which users know a rule, which is that of its origin.
    pub fn number(&self, rule: CoreRuleId) -> usize {
        self.rules[rule].origin.number()
    }
}
