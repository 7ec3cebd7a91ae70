//! The checks that read a chain grammar's LR tables. Each finds its conflicts as data, one for each
//! cause, and only those that are shown are put into words.

mod actions;
mod followers;
mod groups;
mod operators;
mod overlaps;
mod positions;
mod wording;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::lr::{Choice, Direction, StateId, Table, TableError};
use crate::{Budget, Code, Diagnostic, Grammar, Span, Stop, Workers};
use groups::Kind;

/// How many diagnostics of one code are shown. The last of them counts the rest.
const MAX_SHOWN: usize = 100;

/// Gives the diagnostics of both tables of a chain grammar whose backbone is sound. `known` are those found so far.
pub(crate) fn check(
    grammar: &Grammar,
    known: &[Diagnostic],
    budget: &Budget,
    workers: &dyn Workers,
) -> Result<Vec<Diagnostic>, Stop> {
    let duplicates = duplicate_rules(grammar, known);
    let run = |direction: Direction| check_table(grammar, direction, &duplicates, budget);
    let (mut forward, mut reverse) = (Ok(Vec::new()), Ok(Vec::new()));
    workers.join(&mut || forward = run(Direction::Forward), &mut || reverse = run(Direction::Reverse));
    let (mut diagnostics, mut reverse) = (forward?, reverse?);
    if diagnostics.iter().any(|diagnostic| diagnostic.code == Code::TableTooLarge) {
        reverse.retain(|diagnostic| diagnostic.code != Code::TableTooLarge);
    }
    diagnostics.append(&mut reverse);
    Ok(diagnostics)
}

fn duplicate_rules(grammar: &Grammar, known: &[Diagnostic]) -> FixedBitSet {
    let duplicates = known.iter().filter(|diagnostic| diagnostic.code == Code::DuplicateRule);
    let spans: FxHashSet<Span> = duplicates.map(|diagnostic| diagnostic.span).collect();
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
    let subject = &Subject { grammar, table, duplicates, budget };
    let (mut on_actions, on_positions) = (actions::find(subject)?, positions::find(subject)?);
    let followers = followers::Followers::new(subject);
    let show = |conflicts| {
        let describe = |conflict: &groups::Conflict| {
            let diagnostic = match conflict.kind {
                Kind::Actions => actions::describe(subject, conflict),
                Kind::Position => positions::describe(subject, conflict, &followers)?,
            };
            Ok(Diagnostic { conflict: Some(conflict.site(grammar, direction).into()), ..diagnostic })
        };
        show_first(conflicts, |conflict| subject.span_of(conflict.primary(grammar)), describe)
    };
    if direction == Direction::Reverse {
        on_actions.extend(on_positions);
        return show(on_actions);
    }
    let overlaps = overlaps::find(subject)?;
    let overlaps = show_first(overlaps, |found| found.declaration(grammar), |found| Ok(found.describe(subject)))?;
    Ok([show(on_actions)?, show(on_positions)?, overlaps].into_iter().flatten().collect())
}

/// Describes those that come first in the file.
fn show_first<T>(
    mut found: Vec<T>,
    span: impl Fn(&T) -> Span,
    describe: impl Fn(&T) -> Result<Diagnostic, Stop>,
) -> Result<Vec<Diagnostic>, Stop> {
    found.sort_by_cached_key(|one| span(one).start);
    let mut shown = found.iter().take(MAX_SHOWN).map(describe).collect::<Result<Vec<_>, _>>()?;
    if let Some(last) = shown.last_mut().filter(|_| found.len() > MAX_SHOWN) {
        last.message += &format!(" (and {} more of this kind, not shown)", found.len() - MAX_SHOWN);
    }
    Ok(shown)
}
