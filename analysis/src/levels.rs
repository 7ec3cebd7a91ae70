//! `allow`, `warn` and `deny`.

use rustc_hash::FxHashMap;
use vgram_syntax::ast::{File, Level, StatementKind};

use crate::{Code, Diagnostic, Severity, spelling};

/// The last statement about a code holds for the whole file.
#[derive(Debug, Default)]
pub(crate) struct Levels(FxHashMap<Code, Level>);

impl Levels {
    pub fn read(file: &File, diagnostics: &mut Vec<Diagnostic>) -> Levels {
        let mut levels = Levels::default();
        for statement in &file.statements {
            let StatementKind::Level(level, names) = &statement.kind else { continue };
            for name in names {
                match Code::from_name(&name.text) {
                    Some(code) if code.default_severity() == Severity::Error && *level != Level::Deny => {
                        let message = format!("`{}` is an error, and its level cannot be lowered", name.text);
                        diagnostics.push(Diagnostic::new(Code::TypeMismatch, name.span, message));
                    }
                    Some(code) => _ = levels.0.insert(code, *level),
                    None => {
                        let nearest = spelling::nearest(&name.text, Code::ALL.iter().map(|code| code.name()));
                        let message = format!("no diagnostic is named `{}`", name.text);
                        diagnostics
                            .push(Diagnostic::new(Code::UndefinedName, name.span, message).with_suggestion(nearest));
                    }
                }
            }
        }
        levels
    }

    pub fn of(&self, code: Code) -> Option<Severity> {
        match self.0.get(&code) {
            None => Some(code.default_severity()),
            Some(Level::Allow) => None,
            Some(Level::Warn) => Some(Severity::Warning),
            Some(Level::Deny) => Some(Severity::Error),
        }
    }

    pub fn apply(&self, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics
            .retain_mut(|diagnostic| self.of(diagnostic.code).map(|severity| diagnostic.severity = severity).is_some());
    }
}
