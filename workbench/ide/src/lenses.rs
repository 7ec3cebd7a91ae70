//! The lenses: one on each sample and each conflict, and those for the whole grammar at the top.

use std::collections::HashMap;
use std::path::PathBuf;

use vgram_analysis::{Code, Span, Stop};

use super::report::mark;
use super::run_samples::tally;
use super::views::conflicts;
use super::{SampleResults, Selection, Snapshot, imported_faults};
use vgram_render::schema::views::ConflictChoice;
use vgram_render::text::shortened;

const MAX_TITLE_CHARS: usize = 100;

pub struct Lens {
    /// Within one line, as editors want it.
    pub span: Span,
    pub title: String,
    pub action: Action,
    /// The file of the grammar that the action is for, if that is an importer.
    pub importer: Option<PathBuf>,
}

pub enum Action {
    Run(Selection),
    ShowTables,
    ShowConflict(ConflictChoice),
}

pub fn lenses(snapshot: &Snapshot, results: &SampleResults) -> Result<Vec<Lens>, Stop> {
    let grammar = snapshot.analysis()?.resolved();
    let mut lenses = Vec::new();
    if !grammar.samples.is_empty() {
        let title = match results.reports().count() {
            known if known < grammar.samples.len() => "Run all samples".into(),
            _ => format!("Run all samples ({})", tally(results.reports())),
        };
        lenses.push(Lens { span: Span::default(), title, action: Action::Run(Selection::All), importer: None });
    }
    if !grammar.rules.is_empty() {
        lenses.push(Lens {
            span: Span::default(),
            title: "Show tables".into(),
            action: Action::ShowTables,
            importer: None,
        });
    }
    for (index, sample) in grammar.samples.iter().enumerate() {
        let title = match results.get(index) {
            Some(report) => format!("{} {}", mark(report.passed), shortened(&report.summary, MAX_TITLE_CHARS)),
            None => "Run sample".into(),
        };
        let action = Action::Run(Selection::One { name: sample.name.clone(), index });
        lenses.push(Lens {
            span: Span::new(sample.span.start, sample.span.start + "sample".len()),
            title,
            action,
            importer: None,
        });
    }
    let mut on_line: HashMap<(usize, &str), usize> = HashMap::new();
    let analysis = snapshot.analysis()?;
    let own = conflicts(analysis).enumerate().filter(|(_, (_, conflict))| analysis.sources().is_in_root(conflict.span));
    let imported = imported_faults(snapshot).into_iter().filter_map(|fault| {
        let index: usize = conflicts(fault.analysis).position(|(index, _)| index == fault.index)?;
        Some((index, fault.diagnostic, fault.span.start, Some(fault.importer.path.clone())))
    });
    for (index, conflict, start, importer) in
        own.map(|(index, (_, it))| (index, it, it.span.start, None)).chain(imported)
    {
        let title = match conflict.code {
            Code::PositionConflict => "Show position conflict",
            Code::ReverseConflict => "Show reverse conflict",
            _ => "Show conflict",
        };
        let count = on_line.entry((snapshot.line_number(start), title)).or_default();
        *count += 1;
        let title = if *count > 1 { format!("{title} {count}") } else { title.to_owned() };
        let action = Action::ShowConflict(ConflictChoice { message: Some(conflict.message.clone()), index });
        lenses.push(Lens { span: Span::new(start, start), title, action, importer });
    }
    Ok(lenses)
}
