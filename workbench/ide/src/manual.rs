//! Gathers what a notation's users need to know of its grammar, for `vgram doc`.

use std::borrow::Cow;
use std::collections::HashSet;
use std::time::Duration;

use vgram_analysis::grammar::{Sample, SampleSource};
use vgram_analysis::ir::{BinaryOp, Expr, ExprKind};
use vgram_analysis::{Grammar, Span};
use vgram_pictures::{Format, Page};
use vgram_render::drawing::{Finding, Svg, View, rule_svg, svg};
use vgram_render::manual::{self, Drawn, Entry, Manual, Symbol};
use vgram_render::text::count;

use crate::comments::{doc_at, opening_comment, statement_at};
use crate::host::OnlyLane;
use crate::pipeline::{Pipeline, RunnableGrammar, Settings};
use crate::samples::Folder;
use crate::views::rules::nonterminals;

const MAX_PICTURES_OF_A_SAMPLE: usize = 3;
const MAX_DRAWN_OBJECTS: usize = 500;
const MAX_FINDINGS_OF_A_PICTURE: usize = 10;
/// The `let`s that a message calls are followed this deep.
const MAX_MESSAGE_DEPTH: usize = 2;

pub fn manual(title: &str, runnable: RunnableGrammar<'_>, folder: Folder<'_>, settings: &Settings) -> Manual {
    let analysis = runnable.analysis();
    let grammar = runnable.written();
    let sources = analysis.sources();
    let doc = |place: Span| doc_at(analysis, place).map(str::to_owned);
    let entry = |name: &str, place: Span| Entry {
        name: name.to_owned(),
        doc: doc(place),
        source: statement_at(analysis, place).map_or_else(String::new, |it| sources.text()[it.span.range()].to_owned()),
    };
    // An import may have much that this notation makes no use of.
    let symbols = reachable(grammar);
    let rules = || grammar.rules.iter().filter(|rule| symbols.contains(&rule.symbol));
    let used: HashSet<_> = rules()
        .flat_map(|rule| rule.expanders.iter().map(|it| it.relation).chain(rule.links().map(|it| it.0.relation)))
        .collect();
    let terminals = grammar
        .symbols
        .iter_enumerated()
        .filter(|(id, it)| it.is_terminal() && it.written() == it.name && symbols.contains(id));
    let relations = grammar.relations.iter_enumerated().filter_map(|(id, it)| {
        let place = it.span.filter(|place| used.contains(&id) || sources.is_in_root(*place) && it.doc.is_some())?;
        Some(entry(&it.name, place))
    });
    let definitions = grammar.functions.iter().filter(|it| it.doc.is_some() && sources.is_in_root(it.span));
    let mut findings: Vec<manual::Finding> = Vec::new();
    for finding in grammar.all_findings() {
        let (Some(severity), ExprKind::Comprehension(rounds)) = (finding.severity, &finding.iterations.kind) else {
            continue;
        };
        let message = rounds.item().operands().first().map(|message| wording(grammar, message, 0)).unwrap_or_default();
        let is_statement = grammar.findings.iter().any(|it| it.code_span == finding.code_span);
        let found = manual::Finding {
            code: finding.code.clone(),
            severity: severity.name(),
            message,
            doc: doc(finding.code_span).filter(|_| is_statement),
        };
        findings.extend((!findings.contains(&found)).then_some(found));
    }
    findings.sort_by(|one, other| one.code.cmp(&other.code));
    let drawn =
        nonterminals(grammar).filter(|id| symbols.contains(id)).map(|id| &grammar.symbols[id]).map(|symbol| Symbol {
            name: symbol.name.clone(),
            doc: symbol.doc.clone(),
            rules: symbol.rules.iter().map(|&rule| (grammar.rule_text(rule), rule_svg(grammar, rule))).collect(),
        });
    let samples = grammar.samples.iter().map(|sample| {
        let mut shown = manual::Sample {
            name: sample.name.clone(),
            doc: doc(sample.span),
            pictures: Vec::new(),
            remarks: Vec::new(),
            failure: None,
        };
        shown.failure = draw(runnable, sample, folder, settings, &mut shown).err();
        shown
    });
    Manual {
        title: title.to_owned(),
        introduction: opening_comment(sources.root_text()),
        findings,
        terminals: terminals.map(|(_, it)| entry(&it.name, it.span)).collect(),
        relations: relations.collect(),
        definitions: definitions.map(|it| entry(&it.name, it.span)).collect(),
        symbols: drawn.collect(),
        samples: samples.collect(),
    }
}

/// The symbols of the root file, the start symbol, and all that their rules lead to.
fn reachable(grammar: &Grammar) -> HashSet<vgram_analysis::ir::SymbolId> {
    let mut pending =
        Vec::from_iter(grammar.rules.iter().take(grammar.own_rules).map(|rule| rule.symbol).chain([grammar.start]));
    let mut reached = HashSet::from_iter(pending.iter().copied());
    while let Some(symbol) = pending.pop() {
        let elements = grammar.symbols[symbol].rules.iter().flat_map(|&rule| &grammar.rules[rule].elements);
        pending.extend(elements.map(|element| element.symbol).filter(|&next| reached.insert(next)));
    }
    reached
}

/// Gives the fixed words of a message, with `…` for the rest.
fn wording(grammar: &Grammar, message: &Expr, depth: usize) -> String {
    match &message.kind {
        ExprKind::Text(text) => grammar.texts[*text].clone(),
        ExprKind::Binary(BinaryOp::Add, parts) => {
            String::from_iter(parts.iter().map(|it| wording(grammar, it, depth))).replace("……", "…")
        }
        ExprKind::Conditional(parts) => {
            match [&parts[1], &parts[2]].map(|it| wording(grammar, it, MAX_MESSAGE_DEPTH)) {
                [one, other] if depth == 0 && [&one, &other].iter().all(|it| !it.is_empty() && !it.contains('…')) => {
                    format!("{}({} / {})", &one[..one.len() - one.trim_start().len()], one.trim(), other.trim())
                }
                _ => "…".to_owned(),
            }
        }
        ExprKind::Function(id, _) if depth < MAX_MESSAGE_DEPTH => {
            wording(grammar, &grammar.functions[*id].body, depth + 1)
        }
        _ => "…".to_owned(),
    }
}

fn draw(
    grammar: RunnableGrammar<'_>,
    sample: &Sample,
    folder: Folder<'_>,
    settings: &Settings,
    shown: &mut manual::Sample,
) -> Result<(), String> {
    let (mut pages, mut further_files): (Vec<Page>, usize) = (Vec::new(), 0);
    match &sample.source {
        SampleSource::Inline { format, text, .. } => {
            pages = settings
                .reading()
                .text(text, Format::from_name(format).ok_or("its format is unknown")?)
                .map_err(|it| it.to_string())?;
        }
        SampleSource::Files(pattern) => {
            let paths = folder
                .files_matching(pattern, &settings.picture_budget())
                .ok_or("the grammar is no file")?
                .map_err(|it| it.to_string())?;
            further_files = paths.len().saturating_sub(MAX_PICTURES_OF_A_SAMPLE);
            paths.first().ok_or("no file matches")?;
            for path in paths.iter().take(MAX_PICTURES_OF_A_SAMPLE) {
                pages.extend(
                    folder
                        .host
                        .read_pictures(path, &settings.reading())
                        .map_err(|error| format!("{}: {error}", folder.relative(path)))?,
                );
            }
        }
    }
    let more = further_files + pages.len().saturating_sub(MAX_PICTURES_OF_A_SAMPLE);
    let pipeline = Pipeline { grammar, start: sample.start, settings, lane: &OnlyLane };
    for page in pages.into_iter().take(MAX_PICTURES_OF_A_SAMPLE) {
        let mut page: Cow<'_, Page> = Cow::Owned(page);
        page.error.as_ref().map_or(Ok(()), |error| Err(error.to_string()))?;
        if page.picture.object_count() > MAX_DRAWN_OBJECTS {
            shown
                .remarks
                .push(format!("A picture of {} is too large to show.", count(page.picture.object_count(), "object")));
            continue;
        }
        let Some(mut found) = pipeline.lint(&mut page, Duration::ZERO).map_err(|refusal| refusal.error.to_string())?
        else {
            continue;
        };
        let at_fault = found
            .findings
            .iter()
            .filter(|it| it.is_error() && !it.is_of_layer)
            .flat_map(|it| it.objects.iter().chain(it.edges.iter().flat_map(|edge| [&edge.from, &edge.to])));
        let at_fault = Vec::from_iter(at_fault.filter_map(|id| page.picture.find(id)));
        let view: View<'_> = View { title: "", picture: &page.picture, finding: Finding::Faults(&at_fault) };
        let svg: Svg = svg(&view, &settings.picture_budget()).map_err(|stop| stop.to_string())?;
        found.findings.truncate(MAX_FINDINGS_OF_A_PICTURE);
        shown.pictures.push(Drawn { is_accepted: found.accepted, svg, findings: found.findings });
    }
    shown.remarks.extend((more > 0).then(|| format!("And at least {} more.", count(more, "picture"))));
    Ok(())
}
