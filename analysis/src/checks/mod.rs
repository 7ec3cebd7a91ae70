//! The static checks: a file for each diagnostic, with its page for users beside it. Faults of names and
//! arity are found in `resolve`, and those of tables in `conflicts`.

use crate::attributes::{Settable, Slot};
use crate::percolation::Traces;
use crate::resolve::Facts;
use crate::{Diagnostic, Grammar};

pub(crate) struct Context<'a> {
    pub grammar: &'a Grammar,
    pub facts: &'a Facts,
    pub settable: &'a Settable,
    pub traces: &'a Traces,
}

pub(crate) struct Findings {
    pub attributes_read: Vec<Slot>,
}

pub(crate) fn run(_context: &Context<'_>, _diagnostics: &mut Vec<Diagnostic>) -> Findings {
    Findings { attributes_read: Vec::new() }
}
