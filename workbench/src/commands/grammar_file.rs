//! A compiled grammar with the name and folder of its file, which is what every command begins with.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use vgram_analysis::grammar::{Sample, SampleSource};
use vgram_analysis::ir::SymbolId;
use vgram_analysis::sources::{Located, OuterLayer, Question, SourceMap};
use vgram_analysis::{Analysis, Budget, Class, Diagnostic, Engine, Grammar, Severity, Span, Stop, Wanted, spelling};
use vgram_ide::authoring::complete_expression;
use vgram_ide::host::{Host, Lane, SearchError};
use vgram_ide::pipeline::{CompiledGrammar, Pipeline, RunnableGrammar, Settings};
use vgram_ide::samples::{Folder, Suite};
use vgram_pictures::Page;
use vgram_render::diagnostics::Listing;
use vgram_render::manual::Manual;
use vgram_render::text::{count, quote};

/// A grammar, read and compiled. It may have errors.
pub struct GrammarFile {
    /// The path of the file, as the user gave it.
    pub name: String,
    /// The same path, which need not be UTF-8.
    pub path: PathBuf,
    /// Its text and that of its imports, ready to be quoted.
    pub listing: Listing,
    /// What its samples' paths are relative to.
    folder: PathBuf,
    compiled: CompiledGrammar,
}

impl GrammarFile {
    /// Compiles the `text` of the file at `path`. Every path to that file has the same `identity`. The `outer_layers` come
    /// before the grammar's own.
    pub fn compile(
        path: &Path,
        identity: String,
        text: String,
        outer_layers: Vec<OuterLayer>,
        wanted: Wanted,
        budget: &Budget,
        host: &dyn Host,
    ) -> Result<GrammarFile, Stop> {
        let name: String = path.to_string_lossy().into_owned();
        let sources =
            SourceMap::of_file(Located { name: name.clone(), identity }, text).with_outer_layers(outer_layers);
        // The limit on items is meant for pictures. Tables have a limit of their own.
        let budget = budget.with_max_items(usize::MAX);
        let compiled = CompiledGrammar::compile(sources, wanted, &budget, host, host)?;
        Ok(GrammarFile {
            name,
            path: path.to_owned(),
            listing: Listing::new(compiled.analysis().sources()),
            folder: path.parent().unwrap_or(path).to_owned(),
            compiled,
        })
    }

    /// The grammar itself, or its layer with this number.
    pub fn layer(&self, number: Option<usize>) -> Result<&Analysis, String> {
        let Some(number) = number else { return Ok(self.analysis()) };
        let layers: String = count(self.analysis().resolved().layer_count(), "layer");
        let missing = || format!("there is no layer {number}; the grammar has {layers}, numbered from 1");
        self.analysis().numbered_layer(number).ok_or_else(missing)
    }

    /// Compiles the grammar again with an expression in its scope, or in that of one of its layers. `start` names the symbol
    /// of `self`, if that is not the start symbol.
    pub fn asking(
        &self,
        text: &str,
        layer: Option<usize>,
        start: Option<&str>,
        budget: &Budget,
    ) -> Result<GrammarFile, String> {
        let extent: Span = self.layer(layer)?.extent();
        let question = Question { text, layer: layer.map(|_| extent), start };
        let compiled: CompiledGrammar = self.compiled.asking(question, budget).map_err(|stop| stop.to_string())?;
        let listing = Listing::new(compiled.analysis().sources());
        Ok(GrammarFile {
            name: self.name.clone(),
            path: self.path.clone(),
            listing,
            folder: self.folder.clone(),
            compiled,
        })
    }

    /// Gives where the word at the cursor of an expression begins, and what it could become.
    pub fn complete(&self, host: &dyn Host, expression: &str, cursor: usize) -> (usize, Vec<String>) {
        complete_expression(self.analysis(), Folder { host, path: Some(&self.folder) }, expression, cursor)
    }

    pub fn analysis(&self) -> &Analysis {
        self.compiled.analysis()
    }

    /// The text of its own file.
    pub fn text(&self) -> &str {
        self.analysis().sources().root_text()
    }

    /// That text in the standard layout, unless it has syntax errors.
    pub fn formatted(&self) -> Option<String> {
        self.compiled.formatted()
    }

    pub fn samples(&self) -> &[Sample] {
        &self.analysis().resolved().samples
    }

    /// The diagnostics that are errors, denied warnings included.
    pub fn errors(&self) -> Vec<&Diagnostic> {
        self.analysis().diagnostics().iter().filter(|diagnostic| diagnostic.severity == Severity::Error).collect()
    }

    /// The grammar, unless it has errors or no rules.
    pub fn sound(&self) -> Option<SoundGrammar<'_>> {
        if self.analysis().has_errors() {
            return None;
        }
        Some(SoundGrammar { file: self, runnable: self.compiled.runnable()? })
    }

    /// Says why [`GrammarFile::sound`] gives nothing.
    pub fn unsound_cause(&self) -> String {
        match self.errors().len() {
            0 => "this grammar has no rules, so it can only be imported".to_owned(),
            errors => format!("the grammar has {}", count(errors, "error")),
        }
    }
}

/// A grammar that has something to do, and no errors.
#[derive(Clone, Copy)]
pub struct SoundGrammar<'a> {
    pub file: &'a GrammarFile,
    pub(super) runnable: RunnableGrammar<'a>,
}

impl<'a> SoundGrammar<'a> {
    pub(super) fn written(self) -> &'a Grammar {
        self.runnable.written()
    }

    /// The host's default limits for this grammar.
    pub fn settings(self, host: &dyn Host) -> Settings {
        Settings::new(host, self.written())
    }

    /// What parses and lints its pictures on one lane.
    pub fn pipeline(self, settings: &'a Settings, lane: &'a dyn Lane) -> Pipeline<'a> {
        Pipeline { grammar: self.runnable, start: None, settings, lane }
    }

    /// What runs its samples.
    pub fn suite(self, host: &'a dyn Host, settings: &'a Settings) -> Suite<'a> {
        Suite { grammar: self.runnable, folder: self.folder(host), settings }
    }

    /// The page about the notation, for the people who draw in it.
    pub fn manual(self, title: &str, host: &'a dyn Host, settings: &Settings) -> Manual {
        vgram_ide::manual::manual(title, self.runnable, self.folder(host), settings)
    }

    /// Lists the picture files that its samples name. A glob that is not valid names none.
    pub fn sample_files(self, host: &'a dyn Host, budget: &Budget) -> Result<Vec<PathBuf>, Stop> {
        let mut paths: Vec<PathBuf> = Vec::new();
        for sample in self.file.samples() {
            let SampleSource::Files(pattern) = &sample.source else { continue };
            match self.folder(host).files_matching(pattern, budget) {
                Some(Ok(found)) => paths.extend(found),
                Some(Err(SearchError::Stopped(stop))) => return Err(stop),
                Some(Err(_)) | None => {}
            }
        }
        Ok(paths)
    }

    /// Puts in place of a page's picture the one that the grammar's layers emit, or tells why they give none.
    pub fn pass_through_layers(self, page: &mut Cow<'_, Page>, budget: &Budget) -> Result<(), String> {
        self.runnable.tokenise(page, budget).map_err(|stop| stop.to_string())?;
        match page.picture.passage().and_then(|passage| passage.fault.as_ref()) {
            Some((_, cause)) => Err(cause.clone()),
            None => Ok(()),
        }
    }

    /// Whether the grammar follows a picture's edges.
    pub fn reads_edges(self) -> bool {
        self.runnable.reads_edges()
    }

    /// Fails with the reason if an engine has been chosen and cannot run the grammar.
    pub fn check_engine(self, chosen: Option<Engine>) -> Result<(), String> {
        let Some(engine) = chosen else { return Ok(()) };
        let Some(obstacle) = self.written().obstacle(engine) else { return Ok(()) };
        let line: usize = self.file.listing.place(obstacle.span).line;
        let place: String = if obstacle.span == Span::default() { String::new() } else { format!(" (line {line})") };
        let others: Vec<&str> = self.written().engines().into_iter().map(Engine::name).collect();
        Err(format!(
            "the engine `{}` does not apply: {}{place}; engines that do: {}",
            engine.name(),
            obstacle.message,
            others.join(", ")
        ))
    }

    /// Fails with the reason unless a parse can be told its first leaf.
    pub fn check_first_leaf(self) -> Result<(), String> {
        let class: Class = self.written().class();
        if class < Class::Chain {
            return Err(format!("--first needs a chain grammar, and this one is {}", class.name()));
        }
        Ok(())
    }

    /// Finds the nonterminal that is to be parsed in place of the start symbol.
    pub fn start_symbol(self, name: &str) -> Result<SymbolId, String> {
        if let Some(symbol) = self.written().nonterminal(name) {
            return Ok(symbol);
        }
        let nonterminals = self.written().symbols.iter().filter(|symbol| !symbol.rules.is_empty());
        let hint: String = match spelling::nearest(name, nonterminals.map(|symbol| symbol.name.as_str())) {
            Some(nearest) => format!("; did you mean `{nearest}`?"),
            None => String::new(),
        };
        Err(format!("no nonterminal is named {}{hint}", quote(name)))
    }

    fn folder(self, host: &'a dyn Host) -> Folder<'a> {
        Folder { host, path: Some(&self.file.folder) }
    }
}
