//! The checks that read a chain grammar's LR tables. Each finds its conflicts as data, one for each
//! cause, and only those that are shown are put into words.

mod actions;
mod followers;
mod groups;
mod operators;
mod overlaps;
mod positions;
mod wording;

use std::cell::RefCell;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::levels::Levels;
use crate::lr::{Choice, Direction, Item, StateId, Table, TableError};
use crate::{Budget, Code, Diagnostic, Grammar, Sequential, Span, Stop, Workers};
use followers::Followers;
use groups::{Conflict, Kind};

/// How many diagnostics of one code are shown. The last of them counts the rest.
const MAX_SHOWN: usize = 100;
/// The table of a smaller grammar is built in less time than it takes to start a thread and give it memory.
const MIN_RULES_FOR_A_THREAD: usize = 600;

/// Gives the diagnostics of both tables of a chain grammar whose backbone is sound. `known` are those found so far.
///
/// No work is spent on a code that the grammar allows, since its diagnostics would only be dropped.
pub(crate) fn check(
    grammar: &Grammar,
    known: &[Diagnostic],
    levels: &Levels,
    budget: &Budget,
    workers: &dyn Workers,
) -> Result<Vec<Diagnostic>, Stop> {
    // Both threads need the core grammar, and one would only wait for the other to make it.
    let rule_count: usize = grammar.core().rules.len();
    let workers: &dyn Workers = if rule_count >= MIN_RULES_FOR_A_THREAD { workers } else { &Sequential };
    let duplicates: FixedBitSet = duplicate_rules(grammar, known);
    let run = |direction: Direction| check_table(grammar, direction, &duplicates, levels, budget);
    if levels.is_allowed(Code::ReverseConflict) && levels.is_allowed(Code::TableTooLarge) {
        return run(Direction::Forward);
    }
    let mut forward: Result<Vec<Diagnostic>, Stop> = Ok(Vec::new());
    let mut reverse: Result<Vec<Diagnostic>, Stop> = Ok(Vec::new());
    workers.join(&mut || forward = run(Direction::Forward), &mut || reverse = run(Direction::Reverse));

    let mut diagnostics: Vec<Diagnostic> = forward?;
    let mut reverse: Vec<Diagnostic> = reverse?;
    // One such warning is enough, as the remedy is the same for both tables.
    if diagnostics.iter().any(|diagnostic| diagnostic.code == Code::TableTooLarge) {
        reverse.retain(|diagnostic| diagnostic.code != Code::TableTooLarge);
    }
    diagnostics.append(&mut reverse);
    Ok(diagnostics)
}

fn duplicate_rules(grammar: &Grammar, known: &[Diagnostic]) -> FixedBitSet {
    let duplicates = known.iter().filter(|diagnostic| diagnostic.code == Code::DuplicateRule);
    let spans: FxHashSet<Span> = duplicates.map(|diagnostic| diagnostic.span).collect();
    if spans.is_empty() {
        return FixedBitSet::new();
    }
    let rules = grammar.core().rules.indices();
    rules.filter(|&rule| spans.contains(&grammar.written_rule(rule).span)).map(|rule| rule.index()).collect()
}

/// One table under inspection.
struct Subject<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    /// The rules that repeat an earlier one, and have their own diagnostic for that.
    duplicates: &'a FixedBitSet,
    budget: &'a Budget,
    /// The items that have been spelled so far. A few items take part in most conflicts.
    item_texts: RefCell<FxHashMap<Item, Rc<str>>>,
}

impl<'a> Subject<'a> {
    fn choices(&self, state: StateId) -> impl Iterator<Item = Choice<'a>> {
        let is_original =
            |choice: &Choice| !choice.item.rule.is_some_and(|rule| self.duplicates.contains(rule.index()));
        self.table.choices(state).filter(is_original)
    }
}

fn check_table(
    grammar: &Grammar,
    direction: Direction,
    duplicates: &FixedBitSet,
    levels: &Levels,
    budget: &Budget,
) -> Result<Vec<Diagnostic>, Stop> {
    let table = match grammar.tables().get(direction, budget) {
        Ok(table) => table,
        Err(TableError::Stopped(stop)) => return Err(stop),
        Err(TableError::NotApplicable(_)) => return Ok(Vec::new()),
        Err(TableError::TooLarge { limit, rules }) => {
            return Ok(vec![wording::too_large(grammar, direction, limit, &rules)]);
        }
    };
    let subject = Subject { grammar, table, duplicates, budget, item_texts: RefCell::default() };
    match direction {
        Direction::Forward => forward_diagnostics(&subject, levels),
        Direction::Reverse if levels.is_allowed(Code::ReverseConflict) => Ok(Vec::new()),
        Direction::Reverse => {
            // Both kinds have one code here, and so share the limit on how many are shown.
            let mut conflicts: Vec<Conflict> = actions::find(&subject)?;
            conflicts.extend(positions::find(&subject)?);
            show_conflicts(&subject, conflicts)
        }
    }
}

fn forward_diagnostics(subject: &Subject, levels: &Levels) -> Result<Vec<Diagnostic>, Stop> {
    let mut diagnostics: Vec<Diagnostic> = Vec::new();
    if !levels.is_allowed(Code::LrConflict) {
        diagnostics.extend(show_conflicts(subject, actions::find(subject)?)?);
    }
    if !levels.is_allowed(Code::PositionConflict) {
        diagnostics.extend(show_conflicts(subject, positions::find(subject)?)?);
    }
    if !levels.is_allowed(Code::OverlappingTerminals) {
        diagnostics.extend(show_first(
            overlaps::find(subject)?,
            |overlap| overlap.declaration(subject.grammar),
            |overlap| Ok(overlap.describe(subject)),
        )?);
    }
    Ok(diagnostics)
}

fn show_conflicts(subject: &Subject, conflicts: Vec<Conflict>) -> Result<Vec<Diagnostic>, Stop> {
    let followers = Followers::new(subject);
    let describe = |conflict: &Conflict| {
        let mut diagnostic: Diagnostic = match conflict.kind {
            Kind::Actions => actions::describe(subject, conflict),
            Kind::Position => positions::describe(subject, conflict, &followers)?,
        };
        diagnostic.conflict = Some(conflict.site(subject.grammar, subject.table.direction()).into());
        Ok(diagnostic)
    };
    show_first(conflicts, |conflict| subject.span_of(conflict.primary(subject.grammar)), describe)
}

/// Describes those that come first in the file.
fn show_first<T>(
    mut found: Vec<T>,
    span: impl Fn(&T) -> Span,
    describe: impl Fn(&T) -> Result<Diagnostic, Stop>,
) -> Result<Vec<Diagnostic>, Stop> {
    found.sort_by_cached_key(|one| span(one).start);
    let mut shown: Vec<Diagnostic> = Vec::with_capacity(found.len().min(MAX_SHOWN));
    for one in found.iter().take(MAX_SHOWN) {
        shown.push(describe(one)?);
    }
    if let Some(last) = shown.last_mut().filter(|_| found.len() > MAX_SHOWN) {
        last.message += &format!(" (and {} more of this kind, not shown)", found.len() - MAX_SHOWN);
    }
    Ok(shown)
}
