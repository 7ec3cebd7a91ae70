//! Where a parse spent its work: which rules made the items, and which attributes kept their groups apart.
//!
//! These types are shared with the other vgram crates only.

use vgram_analysis::{Engine, Span};

/// When a parse makes a profile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Profiling {
    /// It makes none.
    Never,
    /// It makes one if it reaches a limit.
    OnRefusal,
    /// It makes one in any case.
    Always,
}

/// The costs of one search.
#[derive(Clone, Debug)]
pub struct Profile {
    /// The engine that ran.
    pub engine: Engine,
    /// The number of objects that are not ignored.
    pub objects: usize,
    /// What has cost anything, with the most items first.
    pub costs: Vec<Cost>,
    /// The attributes that keep groups of the same objects apart, the worst first.
    pub splits: Vec<Split>,
}

/// What one part of the grammar has cost.
#[derive(Clone, Debug)]
pub struct Cost {
    /// The part.
    pub source: Source,
    /// The items that it holds, as the limit counts them.
    pub items: usize,
    /// The steps that it took, which stand for time.
    pub steps: usize,
    /// The groups that it made.
    pub groups: usize,
}

/// A part of the grammar.
#[derive(Clone, Debug)]
pub enum Source {
    /// A written rule.
    Rule {
        /// Its number.
        number: usize,
        /// Its symbol and its elements.
        text: String,
        /// Its place.
        span: Span,
    },
    /// A finding that is a statement.
    Finding {
        /// Its code.
        code: String,
        /// The place of that code.
        span: Span,
    },
    /// A `let`, a terminal or a relation, without the definitions that it uses.
    Definition {
        /// Which of these it is.
        kind: DefinitionKind,
        /// Its name.
        name: String,
        /// The place of that name. A built-in relation has none.
        span: Option<Span>,
    },
    /// What belongs to no part of the grammar: testing `ignore`s, ranking trees and copying the answer.
    Picture,
}

/// What a [`Source::Definition`] is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DefinitionKind {
    /// It is a `let`.
    Let,
    /// It is a terminal that a condition defines.
    Terminal,
    /// It is a relation.
    Relation,
}

impl DefinitionKind {
    /// The keyword that declares it.
    pub fn keyword(self) -> &'static str {
        match self {
            DefinitionKind::Let => "let",
            DefinitionKind::Terminal => "terminal",
            DefinitionKind::Relation => "relation",
        }
    }
}

/// An attribute in which groups of the same objects differ.
#[derive(Clone, Debug)]
pub struct Split {
    /// The groups' symbol or, for a part of a rule, the symbol of the element that they gather.
    pub symbol: String,
    /// There is none for what a rule's clauses read of a repetition or a set.
    pub attribute: Option<String>,
    /// How many values it has for one set of objects, on average.
    pub values: f64,
    /// How many of the compared groups it adds.
    pub groups: usize,
}
