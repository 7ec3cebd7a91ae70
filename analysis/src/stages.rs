//! Takes a grammar through the stages of its analysis, and before it each of its layers.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use vgram_syntax::Span;
use vgram_syntax::ast::{self, Statement, StatementKind};

use crate::grammar::Layer;
use crate::ir::RelationKind;
use crate::levels::{Levels, Wanted};
use crate::modules::{Modules, Root};
use crate::names::Occurrence;
use crate::resolve::ParsedQuestion;
use crate::sources::{FileId, Loader, SourceMap};
use crate::types::InferredTypes;
use crate::{
    Budget, Class, Code, Diagnostic, Grammar, Stop, Workers, applicability, attributes, checks, conflicts, imports,
    percolation, resolve,
};

/// A picture passes through at most this many layers. Files that each name the next twice would make exponentially many.
const MAX_LAYERS: usize = 64;

/// The parsed files of a grammar, and the means to analyse them.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub sources: &'a SourceMap,
    pub files: &'a [ast::File],
    pub question: Option<ParsedQuestion<'a>>,
    pub loader: &'a dyn Loader,
    pub wanted: Wanted,
    pub budget: &'a Budget,
    pub workers: &'a dyn Workers,
}

/// One grammar that has been through every stage.
pub(crate) struct Checked {
    pub grammar: Arc<Grammar>,
    pub diagnostics: Vec<Diagnostic>,
    pub occurrences: Vec<Occurrence>,
    pub levels: Levels,
    pub types: InferredTypes,
    /// The text of its root module.
    pub extent: Span,
}

struct Stages<'a> {
    input: Input<'a>,
    /// The layers that are done. A file that several `through`s name is among them once.
    layers: Vec<Checked>,
    /// The extents of the grammars that wait for their layers, the outermost first.
    waiting: Vec<Span>,
}

/// Gives the root file's grammar, which has the diagnostics of all, and then its layers.
pub(crate) fn run(input: Input, syntax_errors: Vec<Diagnostic>) -> Result<(Checked, Vec<Checked>), Stop> {
    let mut stages = Stages { input, layers: Vec::new(), waiting: Vec::new() };
    let mut main: Checked = stages.grammar(Root::of_file(input.sources, input.files, FileId::ROOT), syntax_errors)?;
    // The site of a conflict has the ids of its own grammar.
    let of_layers = stages.layers.iter().flat_map(|layer| &layer.diagnostics);
    let mut of_layers: Vec<Diagnostic> =
        of_layers.map(|fault| Diagnostic { conflict: None, ..fault.clone() }).collect();
    main.levels.apply_to_layers(&mut of_layers);
    // A file that several of the grammars import has been checked for each.
    let key = |fault: &Diagnostic| (fault.span, fault.code, fault.message.clone());
    let mut seen: FxHashSet<(Span, Code, String)> = FxHashSet::default();
    if !of_layers.is_empty() {
        seen.extend(main.diagnostics.iter().map(key));
    }
    main.diagnostics.extend(of_layers.into_iter().filter(|fault| seen.insert(key(fault))));
    imports::echo_faults(input.sources, &mut main.diagnostics);
    Ok((main, stages.layers))
}

impl<'a> Stages<'a> {
    fn grammar(&mut self, root: Root<'a>, mut diagnostics: Vec<Diagnostic>) -> Result<Checked, Stop> {
        let Input { sources, files, question, loader, wanted, budget, workers } = self.input;
        let is_layer: bool = !self.waiting.is_empty();
        let modules = Modules::new(sources, files, root, is_layer);
        self.waiting.push(root.span);
        let layers: Vec<Layer> = self.layers_of(&modules, &mut diagnostics)?;
        self.waiting.pop();

        let is_imported = || loader.is_library(&sources.files()[0].name);
        let question = question.filter(|question| question.asked.layer == is_layer.then_some(root.span));
        let (mut grammar, facts) =
            resolve::resolve(sources, &modules, layers, question, &is_imported, &mut diagnostics);
        let levels = Levels::read(&modules, &mut grammar, &facts.doubtful_names, &mut diagnostics);
        budget.poll()?;
        let settable = attributes::infer(&mut grammar, &facts, budget)?;
        let traces = percolation::trace(&mut grammar, &settable);
        grammar.class = applicability::class_of(&grammar);
        budget.poll()?;

        let context = checks::Context {
            sources,
            grammar: &grammar,
            facts: &facts,
            settable: &settable,
            traces: &traces,
            levels: &levels,
            wanted,
            is_layer,
        };
        let summary = checks::run(&context, &mut diagnostics);
        for (symbol, attribute) in summary.attributes_read {
            if let Err(place) = grammar.symbols[symbol].attributes.binary_search(&attribute) {
                grammar.symbols[symbol].attributes.insert(place, attribute);
            }
        }
        grammar.object_attributes = traces.objects;
        let grammar = Arc::new(Grammar::new(grammar));
        budget.poll()?;
        if summary.has_sound_backbone && grammar.class >= Class::Chain && wants_tables(&levels, wanted) {
            diagnostics.extend(table_diagnostics(&grammar, &diagnostics, &levels, budget, workers)?);
        }
        levels.apply(&mut diagnostics);
        let occurrences: Vec<Occurrence> = facts.occurrences;
        Ok(Checked { grammar, diagnostics, occurrences, levels, types: summary.types, extent: root.span })
    }

    /// Analyses the layers of a grammar's `through`s, and leaves out those that cannot serve.
    fn layers_of(&mut self, modules: &Modules<'a>, diagnostics: &mut Vec<Diagnostic>) -> Result<Vec<Layer>, Stop> {
        let mut layers: Vec<Layer> = Vec::new();
        let mut count: usize = 0;
        for Request { root, statement, place } in self.requests(modules) {
            let is_too_many = |count: usize| count > MAX_LAYERS;
            if self.waiting.contains(&root.span) {
                let error = Diagnostic::new(Code::CyclicRule, place, "this layer comes to read through itself");
                diagnostics
                    .push(error.with_note("a `through` comes with an import, so keep it out of what a layer imports"));
                continue;
            }
            let grammar: Option<Arc<Grammar>> =
                if is_too_many(self.waiting.len()) { None } else { Some(self.layer(root)?) };
            count += grammar.as_ref().map_or(MAX_LAYERS + 1, |grammar| 1 + grammar.layer_count());
            let Some(grammar) = grammar.filter(|_| !is_too_many(count)) else {
                let message = format!("with this one, a picture would pass through more than {MAX_LAYERS} layers");
                diagnostics.push(Diagnostic::new(Code::Syntax, place, message));
                break;
            };
            if !self.may_emit(root) {
                let error =
                    Diagnostic::new(Code::TypeMismatch, place, "this layer has no `emit`, so it gives no picture");
                diagnostics
                    .push(error.with_note("`emit object o for o in objects;` passes the objects on as they are"));
            }
            layers.push(Layer { grammar, condition: None, span: statement });
        }
        Ok(layers)
    }

    /// Lists the layers that a grammar names, in the order in which they run.
    fn requests(&self, modules: &Modules<'a>) -> Vec<Request<'a>> {
        let Input { sources, files, .. } = self.input;
        let mut requests: Vec<Request> = Vec::new();
        for file in sources.outer_layers().iter().filter_map(|layer| layer.file).filter(|_| !modules.is_layer) {
            let root = Root::of_file(sources, files, file);
            requests.push(Request {
                root,
                statement: Span::default(),
                place: Span::new(root.span.start, root.span.start),
            });
        }
        let is_through = |statement: &Statement| matches!(statement.kind, StatementKind::Through(_));
        if !modules.statements().any(|(_, statement)| is_through(statement)) {
            return requests;
        }
        for (_, statement) in modules.statements_in_place().into_iter().filter(|(_, it)| is_through(it)) {
            if let Some(layer) = statement.inline_layer() {
                let root = Root { span: layer.span, statements: &layer.statements };
                let place = Span::new(statement.span.start, layer.span.start + 1);
                requests.push(Request { root, statement: statement.span, place });
            } else if let Some(path) = statement.path()
                && let Some(file) = sources.file_named_at(path.span)
            {
                let root = Root::of_file(sources, files, file);
                requests.push(Request { root, statement: statement.span, place: path.span });
            }
        }
        requests
    }

    fn layer(&mut self, root: Root<'a>) -> Result<Arc<Grammar>, Stop> {
        if let Some(known) = self.layers.iter().find(|layer| layer.extent == root.span) {
            return Ok(Arc::clone(&known.grammar));
        }
        let is_inline: bool = self.input.sources.file_at(root.span.start).span != root.span;
        let samples = root.statements.iter().filter(|it| is_inline && matches!(it.kind, StatementKind::Sample(_)));
        let message = "a layer that is written in place has no samples; a sample after it can read `emitted`";
        let errors: Vec<Diagnostic> =
            samples.map(|sample| Diagnostic::new(Code::Syntax, sample.span, message)).collect();
        let checked: Checked = self.grammar(root, errors)?;
        let grammar: Arc<Grammar> = Arc::clone(&checked.grammar);
        self.layers.push(checked);
        Ok(grammar)
    }

    /// Whether a layer emits a picture, or could in text that has an error.
    fn may_emit(&self, root: Root<'a>) -> bool {
        let modules = Modules::new(self.input.sources, self.input.files, root, true);
        let has_gap = modules.iter().any(|(_, module)| module.imports.iter().any(|(_, imported)| imported.is_none()));
        let may_give_picture = |(_, statement): (_, &Statement)| {
            matches!(statement.kind, StatementKind::Emit(_) | StatementKind::Through(_) | StatementKind::Broken { .. })
        };
        has_gap || modules.statements().any(may_give_picture)
    }
}

/// A layer that a grammar names.
struct Request<'a> {
    root: Root<'a>,
    statement: Span,
    /// Where to report that it cannot serve.
    place: Span,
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
