//! `allow`, `warn` and `deny`.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_syntax::ast::{ClauseKind, Level, Statement, StatementKind};

use crate::grammar::WrittenGrammar;
use crate::modules::Modules;
use crate::{Code, Diagnostic, Severity, spelling};

/// Which diagnostics are worth looking for.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    All,
    /// The costly warnings are looked for only if the grammar denies them.
    Errors,
    /// The same, and types are inferred all the same.
    Types,
}

impl Wanted {
    pub(crate) fn includes(self, levels: &Levels, code: Code) -> bool {
        levels.of(code).is_some_and(|level| self == Wanted::All || level == Severity::Error)
    }
}

/// The last statement about a code holds for the whole grammar, and that of an importer outranks those of its imports.
#[derive(Debug, Default)]
pub(crate) struct Levels(FxHashMap<Code, Level>);

impl Levels {
    /// Reads the levels of diagnostics, and gives the grammar's findings theirs. The code of a finding hides that of a
    /// diagnostic.
    pub fn read(
        modules: &Modules,
        grammar: &mut WrittenGrammar,
        doubtful_names: &FxHashSet<String>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Levels {
        let mut layer_codes: BTreeSet<String> = BTreeSet::new();
        add_codes_of_layers(grammar, &mut layer_codes);
        let own_codes = modules.statements().flat_map(|(_, statement)| finding_codes(statement));
        let own_codes: BTreeSet<&str> = own_codes.chain(layer_codes.iter().map(String::as_str)).collect();
        let (mut levels, mut of_findings) = (Levels::default(), FxHashMap::<&str, Level>::default());
        // A file comes before those that it imports, and the last statement to be read holds.
        for statement in modules.iter().rev().flat_map(|(_, module)| module.statements) {
            let StatementKind::Level(level, names) = &statement.kind else { continue };
            for name in names {
                match Code::from_name(&name.text) {
                    _ if own_codes.contains(name.text.as_str()) => _ = of_findings.insert(&name.text, *level),
                    Some(code) if code.default_severity() == Severity::Error && *level != Level::Deny => {
                        let message = format!("`{}` is an error, and its level cannot be lowered", name.text);
                        diagnostics.push(Diagnostic::new(Code::TypeMismatch, name.span, message));
                    }
                    Some(code) => _ = levels.0.insert(code, *level),
                    None if doubtful_names.contains(&name.text) => {}
                    None => {
                        let codes = Code::ALL.iter().map(|code| code.name()).chain(own_codes.iter().copied());
                        let nearest = spelling::nearest(&name.text, codes);
                        let message = format!("no diagnostic is named `{}`", name.text);
                        diagnostics
                            .push(Diagnostic::new(Code::UndefinedName, name.span, message).with_suggestion(nearest));
                    }
                }
            }
        }
        for finding in grammar.findings.iter_mut().chain(grammar.rules.iter_mut().flat_map(|rule| &mut rule.warnings)) {
            finding.severity =
                of_findings.get(finding.code.as_str()).map_or(finding.severity, |&level| severity(level));
        }
        for code in &layer_codes {
            grammar.layer_levels.extend(of_findings.get(code.as_str()).map(|&level| (code.clone(), severity(level))));
        }
        levels
    }

    pub fn of(&self, code: Code) -> Option<Severity> {
        self.0.get(&code).map_or(Some(code.default_severity()), |&level| severity(level))
    }

    pub fn apply(&self, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics
            .retain_mut(|diagnostic| self.of(diagnostic.code).map(|severity| diagnostic.severity = severity).is_some());
    }

    /// Does the same to the diagnostics of its layers, which keep their own levels where this grammar sets none.
    pub fn apply_to_layers(&self, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.retain_mut(|diagnostic| match self.0.get(&diagnostic.code) {
            Some(&level) => severity(level).map(|severity| diagnostic.severity = severity).is_some(),
            None => true,
        });
    }

    /// Whether any statement sets the level of a code.
    pub fn sets(&self, code: Code) -> bool {
        self.0.contains_key(&code)
    }

    /// Whether the grammar has silenced a code with `allow`.
    pub fn is_allowed(&self, code: Code) -> bool {
        self.of(code).is_none()
    }
}

fn add_codes_of_layers(grammar: &WrittenGrammar, codes: &mut BTreeSet<String>) {
    for layer in &grammar.layers {
        codes.extend(layer.grammar.all_findings().map(|finding| finding.code.clone()));
        codes.extend(layer.grammar.has_start().then(|| "rejected".to_owned()));
        add_codes_of_layers(&layer.grammar, codes);
    }
}

/// A rule that is overridden still declares its codes, so that its file can set their levels.
fn finding_codes(statement: &Statement) -> Vec<&str> {
    match &statement.kind {
        StatementKind::Finding(finding) => vec![&finding.code.text],
        StatementKind::Rules { rules, .. } => {
            let clauses = rules.iter().flat_map(|rule| &rule.block).flat_map(|block| &block.clauses);
            clauses
                .filter_map(|clause| {
                    if let ClauseKind::Finding(finding) = &clause.kind {
                        Some(finding.code.text.as_str())
                    } else {
                        None
                    }
                })
                .collect()
        }
        _ => Vec::new(),
    }
}

fn severity(level: Level) -> Option<Severity> {
    match level {
        Level::Allow => None,
        Level::Warn => Some(Severity::Warning),
        Level::Deny => Some(Severity::Error),
    }
}
