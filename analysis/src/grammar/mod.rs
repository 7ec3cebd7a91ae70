//! The written grammar: the author's symbols, rules, samples and spans, with every name turned into an index.
//!
//! Checks and editor features work on it, and every result is told in its terms. Tables and engines never see it: they
//! run on the [`crate::core`] grammar that it is lowered to. It exists for any text, however broken, so a name that did
//! not resolve has a stand-in of kind `Unknown`.

mod automaton;
mod local_names;
mod pattern;
mod rule;
mod sample;
mod spelling;

use std::sync::Arc;

use index_vec::IndexVec;
use indexmap::IndexMap;
use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};
use vgram_syntax::Span;

pub use automaton::{Automaton, Transition};
pub(crate) use pattern::spellings;
pub use pattern::{Count, Repeat, RulePattern, Term, TermKind, VaryingName};
pub use rule::{Element, Rule, SetFixer};
pub use sample::{ResolvedQuestion, Sample, SampleSource};
pub(crate) use spelling::Dot;

use crate::ir::{
    AttributeId, Emit, Expr, Finding, FoundSymbol, Fringe, Function, FunctionId, Link, Method, Pattern, Precedence,
    RegexId, Relation, RelationId, RuleId, Selections, SymbolId, TextId, quote,
};
use crate::{Class, Grammar, Severity};

/// A grammar as its author wrote it, with its names resolved.
#[derive(Debug)]
#[non_exhaustive]
pub struct WrittenGrammar {
    pub symbols: IndexVec<SymbolId, Symbol>,
    pub rules: IndexVec<RuleId, Rule>,
    /// The built-in `right` and `down` come first, whether or not a declaration hides them.
    pub relations: IndexVec<RelationId, Relation>,
    pub functions: IndexVec<FunctionId, Function>,
    /// The `let`s with no parameters that the root file can name.
    pub constants: Vec<FunctionId>,
    pub attributes: IndexVec<AttributeId, String>,
    /// The string literals of expressions, each once.
    pub texts: IndexVec<TextId, String>,
    /// The regexes of `matches`, which are anchored at both ends, and those of `replace`.
    pub regexes: IndexVec<RegexId, Regex>,
    /// The number in each `tuned`, by its place.
    pub tuned: IndexMap<Span, f64>,
    pub start: SymbolId,
    pub ignored_kinds: Pattern,
    pub ignored_labels: Pattern,
    pub selections: Selections,
    pub precedence: Precedence,
    /// The number of rules in the root file. They come first.
    pub own_rules: usize,
    /// Whether text pictures are cut into tokens.
    pub has_tokens: bool,
    /// Where `greedy;` stands, if it does.
    pub greedy: Option<Span>,
    /// The `emit`s, a file's own first.
    pub emits: Vec<Emit>,
    /// The layers that it reads through, in their order.
    pub layers: Vec<Layer>,
    /// The levels that it sets for the findings of those layers, by their codes. An allowed one has none.
    pub layer_levels: FxHashMap<String, Option<Severity>>,
    /// The nonterminals that `found` is asked for. Each comes after those that its rules ask for.
    pub found_symbols: Vec<FoundSymbol>,
    /// The findings that are statements, in written order.
    pub findings: Vec<Finding>,
    /// Where `cover edges;` stands, if it does.
    pub cover_edges: Option<Span>,
    pub fringes: Vec<Fringe>,
    pub method: Method,
    pub samples: Vec<Sample>,
    pub question: Option<ResolvedQuestion>,
    pub(crate) class: Class,
    /// The attributes that every rule of their symbol traces to a terminal.
    pub(crate) object_attributes: FxHashSet<(SymbolId, AttributeId)>,
}

/// One `through`.
#[derive(Clone, Debug)]
pub struct Layer {
    pub grammar: Arc<Grammar>,
    /// It is an expression of the grammar that has the `through`, on the picture that the layer would read.
    pub condition: Option<Expr>,
    /// The whole statement. A layer that is put first from outside has none, and an empty span.
    pub span: Span,
}

impl WrittenGrammar {
    /// Whether it has a start symbol. If not, `start` is a stand-in with no rules.
    pub fn has_start(&self) -> bool {
        !self.symbols[self.start].rules.is_empty()
    }

    /// Whether there is a point in running it even if it has no start symbol.
    pub fn has_work_without_tree(&self) -> bool {
        !(self.findings.is_empty() && self.emits.is_empty() && self.layers.is_empty() && self.question.is_none())
    }

    /// How many layers a picture can pass through on its way here, those of its layers included.
    pub fn layer_count(&self) -> usize {
        self.layers.iter().map(|layer| 1 + layer.grammar.layer_count()).sum()
    }

    /// Those layers, in the order in which they run. Users number them from 1.
    pub fn layers_in_order(&self) -> Vec<&Grammar> {
        let mut ordered: Vec<&Grammar> = Vec::new();
        for layer in &self.layers {
            ordered.extend(layer.grammar.layers_in_order());
            ordered.push(&layer.grammar);
        }
        ordered
    }

    /// Whether any link scans by a `nearest unread` relation.
    pub fn uses_unread(&self) -> bool {
        self.rules.iter().flat_map(Rule::links).any(|(link, _)| self.relations[link.relation].is_unread())
    }

    /// Every expression that stands at the top of a definition, a clause or a finding.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        (self.expressions_outside_blocks())
            .chain(self.rules.iter().flat_map(Rule::expressions))
            .chain(self.samples.iter().flat_map(|sample| &sample.checks))
            .chain(self.question.iter().map(|question| &question.expr))
    }

    /// Those of them that belong to no rule or sample.
    pub fn expressions_outside_blocks(&self) -> impl Iterator<Item = &Expr> {
        (self.relations.iter().flat_map(Relation::expressions))
            .chain(self.functions.iter().map(|function| &function.body))
            .chain(self.selections.conditions())
            .chain(self.findings.iter().map(|finding| &finding.iterations))
            .chain(self.emits.iter().map(|emit| &emit.iterations))
            .chain(self.layers.iter().filter_map(|layer| layer.condition.as_ref()))
    }

    /// The findings that are statements, and then those that are clauses.
    pub fn all_findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().chain(self.rules.iter().flat_map(|rule| &rule.warnings))
    }

    /// The symbol of this name, if it has rules.
    pub fn nonterminal(&self, name: &str) -> Option<SymbolId> {
        self.symbols.position(|symbol| symbol.name == name && !symbol.rules.is_empty())
    }

    /// The `let` with no parameters that has this name in the root file.
    pub fn constant(&self, name: &str) -> Option<FunctionId> {
        self.constants.iter().copied().find(|&id| self.functions[id].name == name)
    }

    pub fn link_name(&self, link: Link) -> String {
        link.name(&self.relations)
    }
}

#[derive(Debug)]
pub struct Symbol {
    /// The name of a quoted terminal is its bare text.
    pub name: String,
    /// The name where it is declared, or first quoted.
    pub span: Span,
    pub doc: Option<String>,
    pub kind: SymbolKind,
    /// A nonterminal's rules in file order.
    pub rules: Vec<RuleId>,
    /// Every attribute that a group of this symbol can have, in ascending order.
    pub attributes: Vec<AttributeId>,
}

#[derive(Debug)]
pub enum SymbolKind {
    Terminal {
        kinds: Pattern,
        quoted: bool,
    },
    Nonterminal,
    /// Undefined, or declared by a broken statement. Only in a grammar with errors.
    Unknown,
}

impl Symbol {
    pub fn is_terminal(&self) -> bool {
        matches!(self.kind, SymbolKind::Terminal { .. })
    }

    /// The symbol as a rule would spell it.
    pub fn written(&self) -> String {
        match self.kind {
            SymbolKind::Terminal { quoted: true, .. } => quote(&self.name),
            _ => self.name.clone(),
        }
    }
}
