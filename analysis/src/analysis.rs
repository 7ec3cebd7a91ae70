//! The way in: text to a grammar and its diagnostics.

use std::sync::Arc;

use vgram_syntax::{Span, ast};

use crate::levels::{Levels, Wanted};
use crate::names::Occurrence;
use crate::resolve::ParsedQuestion;
use crate::sources::{Loader, NoFiles, Question, Rewritten, SourceMap};
use crate::stages::{self, Checked};
use crate::types::InferredTypes;
use crate::{Budget, Code, Diagnostic, Grammar, Sequential, Severity, Stop, Workers, imports};

/// All that is known of one grammar text.
#[derive(Debug)]
pub struct Analysis {
    sources: Arc<SourceMap>,
    files: Arc<[ast::File]>,
    grammar: Arc<Grammar>,
    diagnostics: Vec<Diagnostic>,
    occurrences: Vec<Occurrence>,
    levels: Levels,
    types: InferredTypes,
    /// The text of its own statements: the root file, a layer's file, or the braces of a layer that is written in place.
    extent: Span,
    /// The analysis of each layer, however deep. A layer's own analysis has none.
    layers: Vec<Analysis>,
    /// Its index among those, if it is a layer.
    layer_index: Option<usize>,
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
    sources: SourceMap,
    loader: &dyn Loader,
    wanted: Wanted,
    budget: &Budget,
    workers: &dyn Workers,
) -> Result<Analysis, Stop> {
    analyse_with_question(sources, None, loader, wanted, budget, workers)
}

fn analyse_with_question(
    mut sources: SourceMap,
    question: Option<Question>,
    loader: &dyn Loader,
    wanted: Wanted,
    budget: &Budget,
    workers: &dyn Workers,
) -> Result<Analysis, Stop> {
    let mut diagnostics: Vec<Diagnostic> = Vec::new();
    let mut files = imports::parse_all(&mut sources, loader, budget, workers, &mut diagnostics)?;
    let mut expression: Option<ast::Expr> = None;
    if let Some(question) = &question {
        expression = imports::parse_question(&mut sources, question, &mut diagnostics);
        files.push(ast::File::default());
    }
    let question: Option<ParsedQuestion> =
        question.zip(expression.as_ref()).map(|(asked, expression)| ParsedQuestion { asked, expression });
    let sources: Arc<SourceMap> = Arc::new(sources);
    let files: Arc<[ast::File]> = files.into();
    let input = stages::Input { sources: &sources, files: &files, question, loader, wanted, budget, workers };
    let (main, layers) = stages::run(input, diagnostics)?;

    let analysis_of = |Checked { grammar, mut diagnostics, occurrences, levels, types, extent }, layer_index| {
        diagnostics.sort_by_key(|diagnostic: &Diagnostic| (diagnostic.span, diagnostic.code));
        let sources = Arc::clone(&sources);
        let files = Arc::clone(&files);
        Analysis {
            sources,
            files,
            grammar,
            diagnostics,
            occurrences,
            levels,
            types,
            extent,
            layers: Vec::new(),
            layer_index,
        }
    };
    let layers = layers.into_iter().enumerate().map(|(index, layer)| analysis_of(layer, Some(index))).collect();
    Ok(Analysis { layers, ..analysis_of(main, None) })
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
        (!self.diagnostics.iter().any(is_fatal) && !self.is_library()).then_some(&*self.grammar)
    }
}

#[doc(hidden)]
impl Analysis {
    /// The written grammar, however broken. A rule may then have no elements, and the start symbol no rules.
    pub fn resolved(&self) -> &Grammar {
        &self.grammar
    }

    /// Whether the file has no start symbol, and nothing else to do. If that is no error, it is only meant to be imported.
    pub fn is_library(&self) -> bool {
        !self.grammar.has_start() && !self.grammar.has_work_without_tree()
    }

    /// The analysis of each of its layers, and of theirs. They share its files, but have their own names and ids.
    pub fn layers(&self) -> &[Analysis] {
        &self.layers
    }

    /// This analysis, and those of the layers that are written in its root file, each after the one that holds it.
    pub fn with_inline_layers(&self) -> Vec<&Analysis> {
        let mut inline: Vec<&Analysis> = self.layers.iter().filter(|it| self.sources.is_in_root(it.extent)).collect();
        inline.sort_by_key(|layer| layer.extent);
        inline.insert(0, self);
        inline
    }

    /// The one of those whose names hold at an offset of the root file.
    pub fn innermost_at(&self, offset: usize) -> &Analysis {
        let holds = |layer: &&Analysis| layer.extent.start < offset && offset < layer.extent.end;
        self.with_inline_layers().into_iter().rfind(holds).unwrap_or(self)
    }

    /// The text of its own statements, with the braces if it is a layer that is written in place.
    pub fn extent(&self) -> Span {
        self.extent
    }

    /// Its own statements, without those of its imports and its layers.
    pub fn statements(&self) -> &[ast::Statement] {
        let in_file: &[ast::Statement] = &self.syntax_at(self.extent.start).statements;
        let mut inline = ast::with_inline_layers(in_file).into_iter().filter_map(ast::Statement::inline_layer);
        inline.find(|layer| layer.span == self.extent).map_or(in_file, |layer| &layer.statements)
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
        let mut whole: Analysis = analyse_unbounded(root, &files, wanted, &Sequential);
        match self.layer_index.filter(|&index| index < whole.layers.len()) {
            Some(index) => whole.layers.swap_remove(index),
            None => whole,
        }
    }

    /// Analyses the grammar again with a question, which brings strings, names and `found` symbols of its own.
    pub fn asking(&self, question: Question, budget: &Budget) -> Result<Analysis, Stop> {
        let files = Rewritten { sources: &self.sources, edits: &[], is_library: true };
        let root: SourceMap = self.sources.edited(self.sources.root_text().to_owned());
        analyse_with_question(root, Some(question), &files, Wanted::Errors, budget, &Sequential)
    }

    /// The analysis of the layer with this number, counted from 1 in the order in which they run.
    pub fn numbered_layer(&self, number: usize) -> Option<&Analysis> {
        let grammar: &Grammar = self.grammar.layers_in_order().get(number.checked_sub(1)?)?;
        self.layers.iter().find(|layer| std::ptr::eq(layer.resolved(), grammar))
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
        found.retain_mut(|fault| self.level_at(fault.code, fault.span).map(|level| fault.severity = level).is_some());
        self.diagnostics.append(&mut found);
        self.diagnostics.sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    }

    /// Drops the diagnostics that a later stage has found to be wrong.
    pub fn retain_diagnostics(&mut self, is_kept: impl FnMut(&Diagnostic) -> bool) {
        self.diagnostics.retain(is_kept);
    }

    /// The severity that the grammar gives a code; none if it allows it.
    pub fn level(&self, code: Code) -> Option<Severity> {
        self.levels.of(code)
    }

    /// The same at a place in the root file, where a layer may set a level that the file does not.
    pub fn level_at(&self, code: Code, place: Span) -> Option<Severity> {
        if self.levels.sets(code) { self.level(code) } else { self.innermost_at(place.start).level(code) }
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
