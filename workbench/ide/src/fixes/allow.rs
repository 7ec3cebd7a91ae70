//! Hides a conflict that is intended.

use vgram_syntax::ast::StatementKind;

use super::{Fault, Fix};

pub fn offer(fault: &Fault) -> Option<Fix> {
    fault.diagnostic.conflict.as_ref()?;
    let code = fault.diagnostic.code.name();
    // A level that the author has set is theirs to change.
    let mut statements = fault.analysis.syntax().statements.iter();
    if statements.any(|each| matches!(&each.kind, StatementKind::Level(_, names) if names.iter().any(|name| &fault.text[name.span.range()] == code))) {
        return None;
    }
    fault.append(format!("Allow `{code}` in this grammar"), &format!("allow {code};"))
}
