//! The way in: text to a grammar and its diagnostics.

use vgram_syntax::{Span, ast};

use crate::ir::RelationKind;
use crate::levels::{Levels, Wanted};
use crate::names::Occurrence;
use crate::sources::{Loader, NoFiles, Rewritten, SourceMap};
use crate::types::InferredTypes;
use crate::{
    Budget, Class, Code, Diagnostic, Grammar, Sequential, Severity, Stop, Workers, applicability, attributes, checks,
    conflicts, imports, percolation, resolve,
};

/// All that is known of one grammar text.
#[derive(Debug)]
pub struct Analysis {
    sources: SourceMap,
    files: Vec<ast::File>,
    grammar: Grammar,
    diagnostics: Vec<Diagnostic>,
    occurrences: Vec<Occurrence>,
    levels: Levels,
    types: InferredTypes,
}

/// Parses, resolves and checks a grammar. Any text gives an analysis. It can import the built-in grammars, but no file.
///
/// ```
/// let analysis = vgram_analysis::analyse(r#"S -> "a" S "b" | "a" "b";"#);
/// assert!(analysis.diagnostics().is_empty());
/// assert_eq!(analysis.grammar().unwrap().class().name(), "string");
/// ```
pub fn analyse(text: &str) -> Analysis {
    analyse_unbounded(SourceMap::new("", text.to_owned()), &NoFiles, Wanted::All, &Sequential)
}

/// Like [`analyse`], but gives up when the budget ends.
pub fn analyse_within(text: &str, budget: &Budget) -> Result<Analysis, Stop> {
    analyse_sources(SourceMap::new("", text.to_owned()), &NoFiles, Wanted::All, budget, &Sequential)
}

/// Like [`analyse`], for a caller that shows only errors.
#[doc(hidden)]
pub fn analyse_for_errors(text: &str) -> Analysis {
    analyse_unbounded(SourceMap::new("", text.to_owned()), &NoFiles, Wanted::Errors, &Sequential)
}

/// Like [`analyse_sources`], with no limit.
#[doc(hidden)]
pub fn analyse_unbounded(sources: SourceMap, loader: &dyn Loader, wanted: Wanted, workers: &dyn Workers) -> Analysis {
    let budget = Budget::default().with_max_items(usize::MAX);
    analyse_sources(sources, loader, wanted, &budget, workers).expect("a budget with no limit stops nothing")
}

/// Analyses a root file together with all that it imports.
#[doc(hidden)]
pub fn analyse_sources(
    mut sources: SourceMap,
    loader: &dyn Loader,
    wanted: Wanted,
    budget: &Budget,
    workers: &dyn Workers,
) -> Result<Analysis, Stop> {
    let mut diagnostics: Vec<Diagnostic> = Vec::new();
    let files = imports::parse_all(&mut sources, loader, budget, workers, &mut diagnostics)?;
    let (mut grammar, facts) = resolve::resolve(&sources, &files, loader, &mut diagnostics);
    let levels = Levels::read(&files, &mut grammar, &facts.doubtful_names, &mut diagnostics);
    budget.poll()?;
    let settable = attributes::infer(&mut grammar, &facts, budget)?;
    let traces = percolation::trace(&mut grammar, &settable);
    grammar.class = applicability::class_of(&grammar);
    budget.poll()?;

    let context = checks::Context {
        sources: &sources,
        grammar: &grammar,
        facts: &facts,
        settable: &settable,
        traces: &traces,
        levels: &levels,
        wanted,
    };
    let summary = checks::run(&context, &mut diagnostics);
    for (symbol, attribute) in summary.attributes_read {
        if let Err(place) = grammar.symbols[symbol].attributes.binary_search(&attribute) {
            grammar.symbols[symbol].attributes.insert(place, attribute);
        }
    }
    grammar.object_attributes = traces.objects;
    let grammar = Grammar::new(grammar);
    budget.poll()?;
    if summary.has_sound_backbone && grammar.class >= Class::Chain && wants_tables(&levels, wanted) {
        diagnostics.extend(table_diagnostics(&grammar, &diagnostics, &levels, budget, workers)?);
    }
    levels.apply(&mut diagnostics);
    imports::echo_faults(&sources, &mut diagnostics);

    diagnostics.sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    Ok(Analysis { sources, files, grammar, diagnostics, occurrences: facts.occurrences, levels, types: summary.types })
}

fn wants_tables(levels: &Levels, wanted: Wanted) -> bool {
    let codes = [
        Code::LrConflict,
        Code::PositionConflict,
        Code::OverlappingTerminals,
        Code::ReverseConflict,
        Code::TableTooLarge,
    ];
    codes.into_iter().any(|code| wanted.includes(levels, code))
}

fn table_diagnostics(
    grammar: &Grammar,
    known: &[Diagnostic],
    levels: &Levels,
    budget: &Budget,
    workers: &dyn Workers,
) -> Result<Vec<Diagnostic>, Stop> {
    let mut diagnostics = conflicts::check(grammar, known, levels, budget, workers)?;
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
        (!self.diagnostics.iter().any(is_fatal) && !self.is_library()).then_some(&self.grammar)
    }
}

#[doc(hidden)]
impl Analysis {
    /// The written grammar, however broken. A rule may then have no elements, and the start symbol no rules.
    pub fn resolved(&self) -> &Grammar {
        &self.grammar
    }

    /// Whether the file has no start symbol. If that is no error, it is only meant to be imported.
    pub fn is_library(&self) -> bool {
        self.grammar.symbols[self.grammar.start].rules.is_empty()
    }

    pub fn sources(&self) -> &SourceMap {
        &self.sources
    }

    /// The diagnostics that are placed in the root file, each with its index among all.
    pub fn own_diagnostics(&self) -> impl Iterator<Item = (usize, &Diagnostic)> {
        self.diagnostics.iter().enumerate().filter(|(_, diagnostic)| self.sources.is_in_root(diagnostic.span))
    }

    /// The faults in the root file's own syntax. That of an `import` which leads to one elsewhere is not among them.
    pub fn own_syntax_errors(&self) -> impl Iterator<Item = &Diagnostic> {
        let is_echo = |fault: &Diagnostic| fault.labels.iter().any(|label| !self.sources.is_in_root(label.span));
        self.own_diagnostics()
            .map(|(_, fault)| fault)
            .filter(move |fault| fault.code == Code::Syntax && !is_echo(fault))
    }

    /// The statements of the root file.
    pub fn syntax(&self) -> &ast::File {
        &self.files[0]
    }

    /// The statements of the file that holds an offset.
    pub fn syntax_at(&self, offset: usize) -> &ast::File {
        &self.files[self.sources.locate(offset).0.index()]
    }

    /// Analyses another text of the root file, with the imports that this analysis has read, for its errors alone.
    #[must_use]
    pub fn edited(&self, text: String) -> Analysis {
        self.rewritten(&[(self.sources.files()[0].span, text)])
    }

    /// Does the same after edits to any of its files, which must be in order and not overlap.
    #[must_use]
    pub fn rewritten(&self, edits: &[(Span, String)]) -> Analysis {
        self.rewritten_for(edits, Wanted::Errors)
    }

    /// Like [`Analysis::rewritten`], for more than the errors.
    #[must_use]
    pub fn rewritten_for(&self, edits: &[(Span, String)], wanted: Wanted) -> Analysis {
        let files = Rewritten { sources: &self.sources, edits, is_library: self.is_library() };
        let root = self.sources.edited(self.sources.text_with(&self.sources.files()[0], edits));
        analyse_unbounded(root, &files, wanted, &Sequential)
    }

    /// What has been inferred. It is empty if only errors were wanted.
    pub fn types(&self) -> &InferredTypes {
        &self.types
    }

    /// Whether a diagnostic is worth looking for.
    pub fn wants(&self, wanted: Wanted, code: Code) -> bool {
        wanted.includes(&self.levels, code)
    }

    /// Adds what a later stage has found, at the levels that the grammar sets.
    pub fn add_diagnostics(&mut self, mut found: Vec<Diagnostic>) {
        self.levels.apply(&mut found);
        self.diagnostics.append(&mut found);
        self.diagnostics.sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    }

    /// The severity that the grammar gives a code; none if it allows it.
    pub fn level(&self, code: Code) -> Option<Severity> {
        self.levels.of(code)
    }

    /// Every name in the root file that resolved, in file order.
    pub fn occurrences(&self) -> &[Occurrence] {
        &self.occurrences[..self.occurrences.partition_point(|occurrence| self.sources.is_in_root(occurrence.span))]
    }

    /// The same for all its files.
    pub fn all_occurrences(&self) -> &[Occurrence] {
        &self.occurrences
    }
}
