//! The way in: text to a grammar and its diagnostics.

use vgram_syntax::ast;

use crate::ir::RelationKind;
use crate::levels::Levels;
use crate::names::Occurrence;
use crate::sources::SourceMap;
use crate::{
    Budget, Class, Code, Diagnostic, Grammar, Sequential, Severity, Stop, Workers, applicability, attributes, checks,
    conflicts, percolation, resolve,
};

/// All that is known of one grammar text.
#[derive(Debug)]
pub struct Analysis {
    sources: SourceMap,
    syntax: ast::File,
    grammar: Grammar,
    diagnostics: Vec<Diagnostic>,
    occurrences: Vec<Occurrence>,
    levels: Levels,
}

/// Parses, resolves and checks a grammar. Any text gives an analysis.
///
/// ```
/// let analysis = vgram_analysis::analyse(r#"S -> "a" S "b" | "a" "b";"#);
/// assert!(analysis.diagnostics().is_empty());
/// assert_eq!(analysis.grammar().unwrap().class().name(), "string");
/// ```
pub fn analyse(text: &str) -> Analysis {
    analyse_unbounded(SourceMap::new("", text.to_owned()), Wanted::All, &Sequential)
}

/// Like [`analyse`], but gives up when the budget ends.
pub fn analyse_within(text: &str, budget: &Budget) -> Result<Analysis, Stop> {
    analyse_sources(SourceMap::new("", text.to_owned()), Wanted::All, budget, &Sequential)
}

/// Like [`analyse`], for a caller that shows only errors.
#[doc(hidden)]
pub fn analyse_for_errors(text: &str) -> Analysis {
    analyse_unbounded(SourceMap::new("", text.to_owned()), Wanted::Errors, &Sequential)
}

/// Like [`analyse_sources`], with no limit.
#[doc(hidden)]
pub fn analyse_unbounded(sources: SourceMap, wanted: Wanted, workers: &dyn Workers) -> Analysis {
    let budget = Budget::default().with_max_items(usize::MAX);
    analyse_sources(sources, wanted, &budget, workers).expect("a budget with no limit stops nothing")
}

/// Which diagnostics are worth building tables for.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    All,
    /// Tables are checked only if the grammar denies their faults.
    Errors,
}

/// Analyses the statements of all the files as one grammar, whose rules are numbered from the root file's on.
#[doc(hidden)]
pub fn analyse_sources(
    sources: SourceMap,
    wanted: Wanted,
    budget: &Budget,
    workers: &dyn Workers,
) -> Result<Analysis, Stop> {
    let (mut syntax, mut errors) = (ast::File::default(), Vec::new());
    for file in sources.files() {
        let (mut part, faults) = vgram_syntax::parse_part(sources.text(), file.span);
        syntax.statements.append(&mut part.statements);
        syntax.comments.append(&mut part.comments);
        errors.extend(faults);
        budget.poll()?;
    }
    let (mut grammar, facts, mut diagnostics) = resolve::resolve(sources.text(), &syntax);
    diagnostics.extend(errors.into_iter().map(|error| Diagnostic {
        notes: error.note.into_iter().collect(),
        ..Diagnostic::new(Code::Syntax, error.span, error.message)
    }));
    let levels = Levels::read(&syntax, &mut grammar, &facts.doubtful_names, &mut diagnostics);
    budget.poll()?;
    let settable = attributes::infer(&mut grammar, &facts, budget)?;
    let traces = percolation::trace(&mut grammar, &settable);
    grammar.class = applicability::class_of(&grammar);
    budget.poll()?;

    let context = checks::Context {
        text: sources.text(),
        grammar: &grammar,
        facts: &facts,
        settable: &settable,
        traces: &traces,
        levels: &levels,
    };
    let summary = checks::run(&context, &mut diagnostics);
    for (symbol, attribute) in summary.attributes_read {
        if let Err(place) = grammar.symbols[symbol].attributes.binary_search(&attribute) {
            grammar.symbols[symbol].attributes.insert(place, attribute);
        }
    }
    grammar.object_attributes = traces.objects;
    budget.poll()?;
    if summary.has_sound_backbone && grammar.class >= Class::Chain && wants_tables(&levels, wanted) {
        diagnostics.extend(table_diagnostics(&grammar, &diagnostics, budget, workers)?);
    }
    levels.apply(&mut diagnostics);
    diagnostics.sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    Ok(Analysis { sources, syntax, grammar, diagnostics, occurrences: facts.occurrences, levels })
}

fn wants_tables(levels: &Levels, wanted: Wanted) -> bool {
    let codes = [
        Code::LrConflict,
        Code::PositionConflict,
        Code::OverlappingTerminals,
        Code::ReverseConflict,
        Code::TableTooLarge,
    ];
    codes.into_iter().filter_map(|code| levels.of(code)).any(|level| wanted == Wanted::All || level == Severity::Error)
}

fn table_diagnostics(
    grammar: &Grammar,
    known: &[Diagnostic],
    budget: &Budget,
    workers: &dyn Workers,
) -> Result<Vec<Diagnostic>, Stop> {
    let mut diagnostics = conflicts::check(grammar, known, budget, workers)?;
    // A relation whose declaration is broken may be `unread`, and then there is no reverse table.
    if grammar
        .rules
        .iter()
        .flat_map(|rule| rule.links())
        .any(|(link, _)| matches!(grammar.relations[link.relation].kind, RelationKind::Unknown))
    {
        diagnostics.retain(|diagnostic| diagnostic.code != Code::ReverseConflict);
    }
    Ok(diagnostics)
}

impl Analysis {
    /// The faults in file order, at the levels that the grammar sets.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether any diagnostic is an error, a denied warning included.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The grammar, if it can be run. A denied warning does not prevent that.
    pub fn grammar(&self) -> Option<&Grammar> {
        let is_fatal = |diagnostic: &Diagnostic| diagnostic.code.default_severity() == Severity::Error;
        (!self.diagnostics.iter().any(is_fatal)).then_some(&self.grammar)
    }
}

#[doc(hidden)]
impl Analysis {
    /// The written grammar, however broken. A rule may then have no elements, and the start symbol no rules.
    pub fn resolved(&self) -> &Grammar {
        &self.grammar
    }

    pub fn sources(&self) -> &SourceMap {
        &self.sources
    }

    /// The statements of all the files.
    pub fn syntax(&self) -> &ast::File {
        &self.syntax
    }

    /// The severity that the grammar gives a code; none if it allows it.
    pub fn level(&self, code: Code) -> Option<Severity> {
        self.levels.of(code)
    }

    /// Every name that resolved, in file order.
    pub fn occurrences(&self) -> &[Occurrence] {
        &self.occurrences
    }
}
