//! The terms in which vgram's own hosts speak of a grammar: its places, its diagnostics, and what is built in.

pub use vgram_analysis::sources::{OuterLayer, SourceFile, SourceMap};
pub use vgram_analysis::{Analysis, Code, Diagnostic, Severity, Span, spelling, standard};
use vgram_syntax::ast;

/// The paths in a grammar's `import`s and `through`s. This is far cheaper than to compile it.
pub fn imported_paths(text: &str) -> Vec<String> {
    if !text.contains("import") && !text.contains("through") {
        return Vec::new();
    }
    let file: ast::File = vgram_syntax::parse(text).0;
    let statements = ast::with_inline_layers(&file.statements).into_iter();
    statements.filter_map(ast::Statement::path).map(|path| path.value.clone()).collect()
}
