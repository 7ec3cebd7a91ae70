//! A grammar's analysis, together with the parsers that borrow from it.
//!
//! Preparing a parser plans every rule, so each is made on first use and then kept for later pictures and requests.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use self_cell::self_cell;
use vgram_analysis::ir::SymbolId;
use vgram_analysis::sources::{Loader, Question, SourceMap};
use vgram_analysis::{Analysis, Budget, Code, Diagnostic, Grammar, Stop, Wanted, Workers, analyse_sources};
use vgram_parsers::Parser;
use vgram_pictures::Page;
use vgram_queries::slow_query;

use super::importers::spare_what_importers_use;

/// A parser is as large as its grammar, and every sample may name another start symbol, so only so many are kept.
const MAX_PART_PARSERS: usize = 8;

/// The parsers of one grammar that have been needed so far.
#[derive(Default)]
struct PreparedParsers<'g> {
    /// The parser of whole pictures.
    whole: OnceLock<Parser<'g>>,
    /// The parsers with another start symbol, the oldest first.
    parts: Mutex<VecDeque<PartParser<'g>>>,
}

struct PartParser<'g> {
    start: SymbolId,
    parser: Arc<Parser<'g>>,
}

impl<'g> PreparedParsers<'g> {
    fn for_part(&self, grammar: &'g Grammar, start: SymbolId) -> Arc<Parser<'g>> {
        let mut parts = self.parts.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = parts.iter().find(|part| part.start == start) {
            return known.parser.clone();
        }
        if parts.len() == MAX_PART_PARSERS {
            parts.pop_front();
        }
        let parser = Arc::new(Parser::from_symbol(grammar, start));
        parts.push_back(PartParser { start, parser: parser.clone() });
        parser
    }
}

self_cell!(
    struct AnalysisAndParsers {
        owner: Analysis,
        #[not_covariant]
        dependent: PreparedParsers,
    }
);

/// A grammar with its imports, analysed. It may have errors.
pub struct CompiledGrammar(AnalysisAndParsers);

impl CompiledGrammar {
    /// Analyses the root file of `sources`, and all that it names, which `loader` reads.
    pub fn compile(
        sources: SourceMap,
        wanted: Wanted,
        budget: &Budget,
        loader: &dyn Loader,
        workers: &dyn Workers,
    ) -> Result<CompiledGrammar, Stop> {
        let mut analysis = analyse_sources(sources, loader, wanted, budget, workers)?;
        spare_what_importers_use(&mut analysis, loader, budget)?;
        // Only the planner can tell what is slow, and it comes after the analysis.
        if analysis.grammar().is_some() && analysis.wants(wanted, Code::SlowQuery) {
            let grammars = analysis.with_inline_layers().into_iter().map(Analysis::resolved);
            let mut warnings: Vec<Diagnostic> = grammars.flat_map(slow_query::check).collect();
            warnings.retain(|warning| analysis.sources().is_in_root(warning.span));
            analysis.add_diagnostics(warnings);
        }
        Ok(CompiledGrammar(AnalysisAndParsers::new(analysis, |_| PreparedParsers::default())))
    }

    pub fn analysis(&self) -> &Analysis {
        self.0.borrow_owner()
    }

    /// The grammar, if it can parse. A denied warning does not prevent that.
    pub fn runnable(&self) -> Option<RunnableGrammar<'_>> {
        self.analysis().grammar()?;
        Some(RunnableGrammar(self))
    }

    /// Compiles the grammar again with an expression in its scope. That gives even a grammar with no rules something to do.
    pub fn asking(&self, question: Question, budget: &Budget) -> Result<CompiledGrammar, Stop> {
        let analysis: Analysis = self.analysis().asking(question, &budget.with_max_items(usize::MAX))?;
        Ok(CompiledGrammar(AnalysisAndParsers::new(analysis, |_| PreparedParsers::default())))
    }

    /// The root file in the standard layout, unless it has syntax errors.
    pub fn formatted(&self) -> Option<String> {
        // The formatter does not see a faulty regex, since those are parsed only when names are resolved.
        if self.analysis().own_syntax_errors().next().is_some() {
            return None;
        }
        vgram_syntax::format::format(self.analysis().sources().root_text()).ok()
    }
}

/// A compiled grammar that is known to have something to do, and no error that prevents a parse.
#[derive(Clone, Copy)]
pub struct RunnableGrammar<'a>(&'a CompiledGrammar);

impl<'a> RunnableGrammar<'a> {
    pub fn analysis(self) -> &'a Analysis {
        self.0.analysis()
    }

    /// The grammar as its author wrote it.
    pub fn written(self) -> &'a Grammar {
        self.analysis().resolved()
    }

    /// Whether the grammar follows a picture's edges.
    pub fn reads_edges(self) -> bool {
        self.with_parser(None, |parser| parser.reads_edges())
    }

    /// Takes a page through the grammar's layers, and cuts a text picture into tokens for a grammar that says `tokens;`.
    /// Only for one of those is a borrowed page copied.
    pub fn tokenise(self, page: &mut Cow<'_, Page>, budget: &Budget) -> Result<(), Stop> {
        self.with_parser(None, |parser| self.tokenise_with(parser, page, budget))
    }

    pub(super) fn tokenise_with(self, parser: &Parser, page: &mut Cow<'_, Page>, budget: &Budget) -> Result<(), Stop> {
        let has_passed_layers: bool = page.picture.passage().is_some();
        if has_passed_layers || !self.written().has_tokens && self.written().layers.is_empty() {
            return Ok(());
        }
        let page: &mut Page = page.to_mut();
        parser.tokenise(&mut page.picture, budget)?;
        page.notes.extend(page.picture.passage().into_iter().flat_map(|passage| &passage.notes).cloned());
        Ok(())
    }

    /// Lends the parser for whole pictures or, with `start`, the one for a part that begins with that symbol.
    pub(crate) fn with_parser<T>(self, start: Option<SymbolId>, work: impl FnOnce(&Parser<'_>) -> T) -> T {
        let CompiledGrammar(cell) = self.0;
        cell.with_dependent(|analysis, parsers| match start {
            None => work(parsers.whole.get_or_init(|| Parser::new(analysis.resolved()))),
            Some(start) => work(&parsers.for_part(analysis.resolved(), start)),
        })
    }
}

#[cfg(test)]
mod tests {
    use vgram_analysis::Sequential;
    use vgram_analysis::sources::NoFiles;

    use super::*;

    #[test]
    fn a_parser_is_prepared_once_and_only_a_few_are_kept() {
        let text: String = (0..20).map(|number| format!("S{number} -> \"a\";\n")).collect();
        let budget = Budget::default();
        let compiled =
            CompiledGrammar::compile(SourceMap::new("", text), Wanted::Errors, &budget, &NoFiles, &Sequential);
        let CompiledGrammar(cell) = compiled.unwrap();
        cell.with_dependent(|analysis, parsers| {
            let grammar = analysis.resolved();
            for number in 0..20 {
                let start = grammar.nonterminal(&format!("S{number}")).unwrap();
                assert!(Arc::ptr_eq(&parsers.for_part(grammar, start), &parsers.for_part(grammar, start)));
            }
            assert_eq!(parsers.parts.lock().unwrap().len(), MAX_PART_PARSERS);
        });
    }
}
