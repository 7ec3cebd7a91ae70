//! Analyses the renamed text, to show that every name in it still stands for what it did.

use std::collections::HashMap;

use vgram_analysis::names::Target;
use vgram_analysis::{Analysis, Code, Diagnostic, Severity};

use super::super::source::{Name, Source};
use super::{Edit, line_of};

/// The error says what the edits would change.
pub(super) fn same_meaning(before: &Source<'_>, edits: &[Edit]) -> Result<(), String> {
    if edits.is_empty() {
        return Ok(());
    }
    let analysis = before.analysis.rewritten(edits);
    let after = Source::with_imports(&analysis);

    let count = |analysis: &Analysis, code: Code| errors(analysis).filter(|error| error.code == code).count();
    let is_new = |code: &&Code| count(&analysis, **code) > count(before.analysis, **code);
    if let Some(error) = Code::ALL.iter().find(is_new).and_then(|code| errors(&analysis).find(|it| it.code == *code)) {
        return Err(format!("that would be an error ({})", error.message));
    }
    let old = bindings(before);
    let new = bindings(&after);
    if let Some(((name, _), _)) = old.iter().zip(&new).find(|((_, old), (_, new))| old != new) {
        let word = before.spelling(name.token);
        let line = line_of(before, name.span);
        return Err(format!("`{word}` on line {line} would stand for something else"));
    }
    if old.len() != new.len() {
        return Err("it would hide a built-in name that is in use".into());
    }
    for (old, new) in before.grammar.rules.iter().zip(&after.grammar.rules) {
        if !old.links().map(|(link, _)| link).eq(new.links().map(|(link, _)| link)) {
            return Err(format!("the rule on line {} is linked by the implied `right`", line_of(before, old.span)));
        }
    }
    Ok(())
}

fn errors(analysis: &Analysis) -> impl Iterator<Item = &Diagnostic> {
    analysis.diagnostics().iter().filter(|diagnostic| diagnostic.code.default_severity() == Severity::Error)
}

/// What a name stands for, told in a way that no spelling or offset enters.
#[derive(PartialEq)]
enum Binding {
    Declared(Target),
    /// The same as the name with this number, which is its first mention.
    SameAs(usize),
}

fn bindings(source: &Source<'_>) -> Vec<(Name, Binding)> {
    let mut first_mentions = HashMap::new();
    let resolved = source.names.iter().filter(|name| !name.is_guess).enumerate();
    let bound = resolved.map(|(index, name)| match name.target {
        Target::Local(_) | Target::Level(_) | Target::Attribute(_) => {
            (*name, Binding::SameAs(*first_mentions.entry(name.identity()).or_insert(index)))
        }
        target => (*name, Binding::Declared(target)),
    });
    bound.collect()
}
