//! The faults that a file has only as a part of another grammar, such as a conflict, or an attribute that its importer needs.

use std::collections::HashSet;

use vgram_analysis::{Analysis, Code, Diagnostic, Span};

use crate::{Importer, Snapshot};

/// A diagnostic of an importer that lies in the imported file.
pub struct ImportedFault<'a> {
    pub importer: &'a Importer,
    /// The index of that importer among all.
    pub importer_index: usize,
    pub analysis: &'a Analysis,
    /// Its index among the importer's diagnostics. Its spans are the importer's too.
    pub index: usize,
    pub diagnostic: &'a Diagnostic,
    /// Its place in the imported file.
    pub span: Span,
}

/// Leaves out what the file's own analysis has, and what an earlier importer has.
pub fn imported_faults(snapshot: &Snapshot) -> Vec<ImportedFault<'_>> {
    let Ok(own) = snapshot.analysis() else { return Vec::new() };
    let mut known: HashSet<(Span, Code)> = own.own_diagnostics().map(|(_, it)| (it.span, it.code)).collect();
    let mut faults: Vec<ImportedFault> = Vec::new();
    for (importer_index, importer) in snapshot.importing_grammars().iter().enumerate() {
        let Ok(analysis) = importer.snapshot.analysis() else { continue };
        // An importer that has read another text of the file is about to be replaced.
        let is_this_text = |span: Span| analysis.sources().text()[span.range()] == *snapshot.text();
        let Some(file) = analysis.sources().file_with(snapshot.identity()).filter(|it| is_this_text(it.span)) else {
            continue;
        };
        let earlier_count: usize = faults.len();
        for (index, diagnostic) in analysis.diagnostics().iter().enumerate() {
            if file.span.holds(diagnostic.span) {
                let span = Span::new(diagnostic.span.start - file.span.start, diagnostic.span.end - file.span.start);
                let fault = ImportedFault { importer, importer_index, analysis, index, diagnostic, span };
                faults.extend((!known.contains(&(span, diagnostic.code))).then_some(fault));
            }
        }
        known.extend(faults[earlier_count..].iter().map(|fault| (fault.span, fault.diagnostic.code)));
    }
    faults
}
