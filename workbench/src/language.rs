//! The terms in which vgram's own hosts speak of a grammar: its places, its diagnostics, and what is built in.

pub use vgram_analysis::sources::{SourceFile, SourceMap};
pub use vgram_analysis::{Analysis, Code, Diagnostic, Severity, Span, spelling, standard};
use vgram_syntax::ast::StatementKind;

/// The paths in a grammar's `import` statements. This is far cheaper than to compile it.
pub fn imported_paths(text: &str) -> Vec<String> {
    let mut paths: Vec<String> = Vec::new();
    if !text.contains("import") {
        return paths;
    }
    for statement in &vgram_syntax::parse(text).0.statements {
        if let StatementKind::Import(path) = &statement.kind {
            paths.push(path.value.clone());
        }
    }
    paths
}
