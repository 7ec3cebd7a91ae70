//! Tries a fix on a copy of the grammar.

use std::collections::HashMap;

use vgram_analysis::{Code, Severity, Span};

use super::{Fault, Fix};

/// Whether the fix removes its diagnostic and adds no error. A diagnostic is told by its code and where it begins.
pub fn mends(fault: &Fault, fix: &Fix) -> bool {
    let mut edits: Vec<(Span, String)> = fix.edits.clone();
    edits.sort_by_key(|(span, _)| *span);
    // Where each edit's text begins in the copy.
    let mut starts: Vec<usize> = Vec::new();
    let mut length: usize = 0;
    let mut end: usize = 0;
    for (span, replacement) in &edits {
        let Some(kept) = fault.analysis.sources().text().get(end..span.start) else { return false };
        starts.push(length + kept.len());
        length += kept.len() + replacement.len();
        end = span.end;
    }
    let moved = |offset: usize| {
        let Some(last) = edits.partition_point(|(span, _)| span.start <= offset).checked_sub(1) else { return offset };
        let (span, replacement) = &edits[last];
        if offset < span.end { starts[last] } else { starts[last] + replacement.len() + offset - span.end }
    };

    let mut left: HashMap<(Code, usize), usize> = HashMap::new();
    for other in fault.analysis.diagnostics().iter().filter(|other| *other != fault.diagnostic) {
        *left.entry((other.code, moved(other.span.start))).or_default() += 1;
    }
    let mended = (fault.diagnostic.code, moved(fault.diagnostic.span.start));
    fault.analysis.rewritten(&edits).diagnostics().iter().all(|found| {
        let key = (found.code, found.span.start);
        match left.get_mut(&key) {
            Some(count @ 1..) => {
                *count -= 1;
                true
            }
            _ => found.severity != Severity::Error && key != mended,
        }
    })
}
