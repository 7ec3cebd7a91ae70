//! The way in: text to a grammar and its diagnostics.

use vgram_syntax::ast;

use crate::grammar::RelationKind;
use crate::levels::Levels;
use crate::names::Occurrence;
use crate::{
    Budget, Class, Code, Diagnostic, Grammar, Severity, Stop, applicability, attributes, checks, conflicts,
    percolation, resolve,
};

/// All that is known of one grammar text.
#[derive(Debug)]
pub struct Analysis {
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
    analyse_within(text, &Budget::default().with_max_items(usize::MAX)).expect("a budget with no limit stops nothing")
}

/// Like [`analyse`], but gives up when the budget ends.
pub fn analyse_within(text: &str, budget: &Budget) -> Result<Analysis, Stop> {
    let (syntax, errors) = vgram_syntax::parse(text);
    budget.poll()?;
    let (mut grammar, facts, mut diagnostics) = resolve::resolve(text, &syntax);
    diagnostics.extend(errors.into_iter().map(|error| Diagnostic {
        notes: error.note.into_iter().collect(),
        ..Diagnostic::new(Code::Syntax, error.span, error.message)
    }));
    let levels = Levels::read(&syntax, &mut diagnostics);
    budget.poll()?;
    let settable = attributes::infer(&mut grammar, &facts, budget)?;
    let traces = percolation::trace(&mut grammar, &settable);
    grammar.class = applicability::class_of(&grammar);
    budget.poll()?;

    let context = checks::Context { grammar: &grammar, facts: &facts, settable: &settable, traces: &traces };
    let findings = checks::run(&context, &mut diagnostics);
    for (symbol, attribute) in findings.attributes_read {
        if let Err(place) = grammar.symbols[symbol].attributes.binary_search(&attribute) {
            grammar.symbols[symbol].attributes.insert(place, attribute);
        }
    }
    budget.poll()?;
    if findings.has_sound_backbone && grammar.class >= Class::Chain {
        diagnostics.extend(table_diagnostics(&grammar, &levels, budget)?);
    }
    levels.apply(&mut diagnostics);
    diagnostics.sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    Ok(Analysis { syntax, grammar, diagnostics, occurrences: facts.occurrences, levels })
}

fn table_diagnostics(grammar: &Grammar, levels: &Levels, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let codes = [
        Code::LrConflict,
        Code::PositionConflict,
        Code::OverlappingTerminals,
        Code::ReverseConflict,
        Code::TableTooLarge,
    ];
    if codes.into_iter().all(|code| levels.of(code).is_none()) {
        return Ok(Vec::new());
    }
    let mut diagnostics = conflicts::check(grammar, budget)?;
    // A relation whose declaration is broken may be `unread`, and then there is no reverse table.
    let mut links = grammar.rules.iter().flat_map(|rule| &rule.elements).filter_map(|element| element.link);
    if links.any(|link| matches!(grammar.relations[link.relation].kind, RelationKind::Unknown)) {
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
    /// The grammar, however broken. A rule may then have no elements, and the start symbol no rules.
    pub fn resolved(&self) -> &Grammar {
        &self.grammar
    }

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
