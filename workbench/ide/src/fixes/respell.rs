//! Corrects a spelling, wherever the same slip was made.

use std::collections::BTreeSet;

use vgram_analysis::Span;
use vgram_analysis::grammar::SymbolKind;
use vgram_analysis::names::Target;

use super::{Drafts, Fault, Fix};

pub fn offer(fault: &Fault, slip: Span, name: &str) -> Drafts {
    let written = &fault.text[slip.range()];
    let symbols = &fault.analysis.resolved().symbols;
    // A clause that repeats an element's slip names that element, and so has no fault of its own.
    let in_clauses = fault.analysis.occurrences().iter().filter(
        |occurrence| matches!(occurrence.target, Target::Symbol(id) if matches!(symbols[id].kind, SymbolKind::Unknown)),
    );
    let reported = fault.diagnostic.labels.iter().map(|label| label.span).chain([slip]);
    let fix = |places: Vec<Span>| {
        let places: BTreeSet<Span> =
            places.into_iter().filter(|span| fault.text.get(span.range()) == Some(written)).collect();
        let edits = places.into_iter().map(|span| (span, name.to_owned())).collect();
        Fix { title: format!("Change `{written}` to `{name}`"), edits }
    };
    let is_symbol = symbols.iter().any(|symbol| symbol.span == slip);
    let in_clauses = in_clauses.filter(|_| is_symbol).map(|occurrence| occurrence.span);
    vec![fix(reported.chain(in_clauses).collect())]
}
