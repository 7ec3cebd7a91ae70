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
pub use rule::{Element, Rule};
pub use sample::{Sample, SampleSource};
pub(crate) use spelling::Dot;

use crate::Class;
use crate::ir::{
    AttributeId, Expr, Finding, Fringe, Function, FunctionId, Link, Method, Pattern, Precedence, RegexId, Relation,
    RelationId, RuleId, Selections, SymbolId, TextId, quote,
};
use crate::lower::Lowered;

/// A grammar with its names resolved.
#[derive(Debug)]
#[non_exhaustive]
pub struct Grammar {
    #[doc(hidden)]
    pub symbols: IndexVec<SymbolId, Symbol>,
    #[doc(hidden)]
    pub rules: IndexVec<RuleId, Rule>,
    /// The built-in `right` and `down` come first, whether or not a declaration hides them.
    #[doc(hidden)]
    pub relations: IndexVec<RelationId, Relation>,
    #[doc(hidden)]
    pub functions: IndexVec<FunctionId, Function>,
    #[doc(hidden)]
    pub attributes: IndexVec<AttributeId, String>,
    /// The string literals of expressions, each once.
    #[doc(hidden)]
    pub texts: IndexVec<TextId, String>,
    /// The regexes of `matches`, which are anchored at both ends, and those of `replace`.
    #[doc(hidden)]
    pub regexes: IndexVec<RegexId, Regex>,
    /// The number in each `tuned`, by its place.
    #[doc(hidden)]
    pub tuned: IndexMap<Span, f64>,
    #[doc(hidden)]
    pub start: SymbolId,
    #[doc(hidden)]
    pub ignored_kinds: Pattern,
    #[doc(hidden)]
    pub ignored_labels: Pattern,
    #[doc(hidden)]
    pub selections: Selections,
    #[doc(hidden)]
    pub precedence: Precedence,
    /// The number of rules in the root file. They come first.
    #[doc(hidden)]
    pub own_rules: usize,
    /// Whether text pictures are cut into tokens.
    #[doc(hidden)]
    pub has_tokens: bool,
    /// The findings that are statements, in written order.
    #[doc(hidden)]
    pub findings: Vec<Finding>,
    /// Where `cover edges;` stands, if it does.
    #[doc(hidden)]
    pub cover_edges: Option<Span>,
    #[doc(hidden)]
    pub fringes: Vec<Fringe>,
    #[doc(hidden)]
    pub method: Method,
    #[doc(hidden)]
    pub samples: Vec<Sample>,
    pub(crate) class: Class,
    /// The grammar is lowered when a table or an engine first needs that.
    pub(crate) lowered: Lowered,
    /// The attributes that every rule of their symbol traces to a terminal.
    pub(crate) object_attributes: FxHashSet<(SymbolId, AttributeId)>,
}

impl Grammar {
    /// The narrowest class that the grammar belongs to.
    pub fn class(&self) -> Class {
        self.class
    }
}

#[doc(hidden)]
impl Grammar {
    /// Whether any link scans by a `nearest unread` relation.
    pub fn uses_unread(&self) -> bool {
        self.rules.iter().flat_map(Rule::links).any(|(link, _)| self.relations[link.relation].is_unread())
    }

    /// Every expression that stands at the top of a definition, a clause or a finding.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        (self.relations.iter().flat_map(Relation::expressions))
            .chain(self.functions.iter().map(|function| &function.body))
            .chain(self.selections.conditions())
            .chain(self.findings.iter().map(|finding| &finding.rounds))
            .chain(self.rules.iter().flat_map(Rule::expressions))
            .chain(self.samples.iter().flat_map(|sample| &sample.checks))
    }

    /// The findings that are statements, and then those that are clauses.
    pub fn all_findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().chain(self.rules.iter().flat_map(|rule| &rule.warnings))
    }

    /// The symbol of this name, if it has rules.
    pub fn nonterminal(&self, name: &str) -> Option<SymbolId> {
        self.symbols.position(|symbol| symbol.name == name && !symbol.rules.is_empty())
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
