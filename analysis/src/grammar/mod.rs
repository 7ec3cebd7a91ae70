//! The resolved grammar: every name is an index, and what the language implies is spelled out.

mod expr;
mod relation;
mod rule;
mod sample;

use index_vec::{IndexVec, define_index_type};
use regex::Regex;
use vgram_syntax::Span;

pub use expr::{Base, BinaryOp, Builtin, Expr, ExprKind, Field, Path, UnaryOp};
pub use relation::{Fringe, Function, Link, Nearest, Relation, RelationKind};
pub use rule::{Anchor, Element, Equation, Expander, Origin, Rule};
pub use sample::{Sample, SampleSource};

use crate::Class;

define_index_type! { pub struct SymbolId = u32; }
define_index_type! {
    /// One less than the number that users see.
    pub struct RuleId = u32;
}
define_index_type! { pub struct RelationId = u32; }
define_index_type! { pub struct FunctionId = u32; }
define_index_type! {
    /// A name after a dot. The first ids are those of [`Field::ALL`], then `first` and `last`.
    pub struct AttributeId = u32;
}
define_index_type! { pub struct TextId = u32; }
define_index_type! { pub struct RegexId = u32; }

impl RuleId {
    pub fn number(self) -> usize {
        self.index() + 1
    }
}

impl AttributeId {
    pub const FIRST: AttributeId = AttributeId::from_raw_unchecked(Field::ALL.len() as u32);
    pub const LAST: AttributeId = AttributeId::from_raw_unchecked(Field::ALL.len() as u32 + 1);

    /// Whether this is `first` or `last`.
    pub fn is_chain_end(self) -> bool {
        self == AttributeId::FIRST || self == AttributeId::LAST
    }

    /// The field of objects that has this name.
    pub fn field(self) -> Option<Field> {
        Field::ALL.get(self.index()).copied()
    }
}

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
    /// The regexes of `matches`, anchored at both ends.
    #[doc(hidden)]
    pub regexes: IndexVec<RegexId, Regex>,
    #[doc(hidden)]
    pub start: SymbolId,
    #[doc(hidden)]
    pub ignored_kinds: Pattern,
    #[doc(hidden)]
    pub ignored_labels: Pattern,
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
    pub(crate) tables: crate::lr::TableCache,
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
        let links = self.rules.iter().flat_map(|rule| &rule.elements).filter_map(|element| element.link);
        links.into_iter().any(|link| self.relations[link.relation].is_unread())
    }

    /// A link as JSON spells it: `hor`, `~right`.
    pub fn link_name(&self, link: Link) -> String {
        let tilde = if link.inverted { "~" } else { "" };
        format!("{tilde}{}", self.relations[link.relation].name)
    }

    /// A rule as text, with its links unless they are all implied: `E -> E <hor> "+" <hor> T`.
    pub fn rule_text(&self, id: RuleId) -> String {
        let rule = &self.rules[id];
        let mut text = format!("{} ->", self.symbols[rule.symbol].name);
        for (index, element) in rule.elements.iter().enumerate() {
            match (element.link, element.link_span) {
                (Some(link), Some(_)) => text += &format!(" <{}>", self.link_name(link)),
                (None, _) if index > 0 => text.push(','),
                _ => {}
            }
            text += &format!(" {}", self.symbols[element.symbol].written());
        }
        text
    }
}

/// How LR tables are built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Method {
    Slr,
    #[default]
    Lalr,
    Lr1,
}

#[derive(Debug)]
pub struct Symbol {
    /// For a quoted terminal, its bare text.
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

/// Spells text as a string literal of the language.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' => quoted.extend(character.escape_default()),
            _ if character.is_control() => quoted.extend(character.escape_unicode()),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// The kinds or labels that fit a declaration.
#[derive(Debug, Default)]
pub struct Pattern {
    pub literals: Vec<String>,
    /// Anchored at both ends.
    pub regexes: Vec<Regex>,
}

impl Pattern {
    pub fn fits(&self, text: &str) -> bool {
        self.literals.iter().any(|literal| literal == text) || self.regexes.iter().any(|regex| regex.is_match(text))
    }
}
