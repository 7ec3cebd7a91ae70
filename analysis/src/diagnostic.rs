//! What a check reports.

use std::sync::Arc;

use vgram_syntax::Span;

use crate::lr::Site;
use crate::remedy::Remedy;
use crate::severity::Severity;

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        /// The kind of a diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Code {
            /// Every code, in the order of the manual.
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            /// The name that users see and write.
            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }

            /// The code's page, in Markdown: what it means, why it matters, and a bad and a good example.
            pub fn page(self) -> &'static str {
                match self {
                    $(Code::$variant => include_str!(concat!("checks/", $name, ".md")),)*
                }
            }

            /// The severity before any `allow`, `warn` or `deny`.
            pub fn default_severity(self) -> Severity {
                match self {
                    $(Code::$variant => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error,
    UndefinedName "undefined_name" Error,
    DuplicateName "duplicate_name" Error,
    AmbiguousName "ambiguous_name" Error,
    UnknownAttribute "unknown_attribute" Error,
    TypeMismatch "type_mismatch" Error,
    EmptyRule "empty_rule" Error,
    CyclicRule "cyclic_rule" Error,
    UnproductiveSymbol "unproductive_symbol" Error,
    DisconnectedRule "disconnected_rule" Error,
    MissingPercolation "missing_percolation" Error,
    NonAtomicPercolation "non_atomic_percolation" Error,
    FringeOrder "fringe_order" Error,
    InvalidHead "invalid_head" Error,
    InvalidUnread "invalid_unread" Error,
    IncompletePercolation "incomplete_percolation" Note,
    LrConflict "lr_conflict" Warning,
    PositionConflict "position_conflict" Warning,
    OverlappingTerminals "overlapping_terminals" Warning,
    ReverseConflict "reverse_conflict" Note,
    TableTooLarge "table_too_large" Warning,
    UnreachableSymbol "unreachable_symbol" Warning,
    UnusedName "unused_name" Warning,
    DuplicateRule "duplicate_rule" Warning,
    SampleFailed "sample_failed" Error,
    SampleUnreadable "sample_unreadable" Error,
    RelationCycle "relation_cycle" Warning,
    UnsetAttribute "unset_attribute" Warning,
    WrappedEdge "wrapped_edge" Warning,
    InvalidRepetition "invalid_repetition" Error,
    UnknownField "unknown_field" Warning,
    AlwaysUnset "always_unset" Warning,
    UnsetNegation "unset_negation" Warning,
    SlowQuery "slow_query" Warning,
    NeverSet "never_set" Warning,
    GreedyMisses "greedy_misses" Warning,
}

impl Code {
    /// The code with this name.
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}

/// Another place that a diagnostic concerns.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The place.
    pub span: Span,
    /// What it has to do with the fault.
    pub message: String,
}

/// One fault in a grammar.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The kind of fault.
    pub code: Code,
    /// Its level, after the grammar's `allow`, `warn` and `deny`.
    pub severity: Severity,
    /// One line that names the fault.
    pub message: String,
    /// The smallest span that shows it.
    pub span: Span,
    /// The other places involved. One with the diagnostic's own span captions that span.
    pub labels: Vec<Label>,
    /// Causes and remedies, as plain text.
    pub notes: Vec<String>,
    /// For a conflict, what the search for an example starts from.
    #[doc(hidden)]
    pub conflict: Option<Arc<Site>>,
    /// What quick fixes start from, the likeliest first.
    #[doc(hidden)]
    pub remedies: Vec<Remedy>,
}

#[doc(hidden)]
impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code,
            severity: code.default_severity(),
            message: message.into(),
            span,
            labels: Vec::new(),
            notes: Vec::new(),
            conflict: None,
            remedies: Vec::new(),
        }
    }

    #[must_use]
    pub fn with_label(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    #[must_use]
    pub fn with_remedy(mut self, remedy: Remedy) -> Diagnostic {
        self.remedies.push(remedy);
        self
    }

    /// Suggests another spelling of the diagnostic's own name, if there is one.
    #[must_use]
    pub fn with_suggestion(mut self, suggestion: Option<&str>) -> Diagnostic {
        if let Some(name) = suggestion {
            self.message += &format!("; did you mean `{name}`?");
            self.remedies.push(Remedy::Respell(self.span, name.to_owned()));
        }
        self
    }
}
