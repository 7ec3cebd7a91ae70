//! The written grammar: the author's symbols, rules, samples and spans, with every name turned into an index.
//!
//! Checks and editor features work on it, and every result is told in its terms. Tables and engines never see it: they
//! run on the [`crate::core`] grammar that it is lowered to. It exists for any text, however broken, so a name that did
//! not resolve has a stand-in of kind `Unknown`.

mod automaton;
mod pattern;
mod rule;
mod sample;
mod spelling;

use index_vec::IndexVec;
use indexmap::IndexMap;
use regex::Regex;
use rustc_hash::FxHashSet;
use vgram_syntax::Span;

pub use automaton::{Automaton, Transition};
pub(crate) use pattern::spellings;
pub use pattern::{Count, Repeat, RulePattern, Term, TermKind, VaryingName};
pub use rule::{Element, Rule, SetFixer};
pub use sample::{Sample, SampleSource};
pub(crate) use spelling::Dot;

use crate::Class;
use crate::ir::{
    AttributeId, Expr, Finding, FoundSymbol, Fringe, Function, FunctionId, Link, Method, Pattern, Precedence, RegexId,
    Relation, RelationId, RuleId, Selections, SymbolId, TextId, quote,
};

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
    /// The nonterminals that `found` is asked for. Each comes after those that its rules ask for.
    pub found_symbols: Vec<FoundSymbol>,
    /// The findings that are statements, in written order.
    pub findings: Vec<Finding>,
    /// Where `cover edges;` stands, if it does.
    pub cover_edges: Option<Span>,
    pub fringes: Vec<Fringe>,
    pub method: Method,
    pub samples: Vec<Sample>,
    pub(crate) class: Class,
    /// The attributes that every rule of their symbol traces to a terminal.
    pub(crate) object_attributes: FxHashSet<(SymbolId, AttributeId)>,
}

impl WrittenGrammar {
    /// Whether any link scans by a `nearest unread` relation.
    pub fn uses_unread(&self) -> bool {
        self.rules.iter().flat_map(Rule::links).any(|(link, _)| self.relations[link.relation].is_unread())
    }

    /// Every expression that stands at the top of a definition, a clause or a finding.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        (self.expressions_outside_blocks())
            .chain(self.rules.iter().flat_map(Rule::expressions))
            .chain(self.samples.iter().flat_map(|sample| &sample.checks))
    }

    /// Those of them that belong to no rule or sample.
    pub fn expressions_outside_blocks(&self) -> impl Iterator<Item = &Expr> {
        (self.relations.iter().flat_map(Relation::expressions))
            .chain(self.functions.iter().map(|function| &function.body))
            .chain(self.selections.conditions())
            .chain(self.findings.iter().map(|finding| &finding.iterations))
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
