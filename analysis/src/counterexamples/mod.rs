//! Finds a counterexample and a cause for each LR conflict: sentences that need each of the competing actions.
//!
//! The work goes in rounds, in which every open conflict gets the same number of moves, ten times as
//! many as in the round before. So the cheap ones are all answered before a hard one can use up the time.

mod diagnosis;
mod diverging;
mod explanation;
mod frontier;
mod precedence;
mod replay;
mod rules;
mod space;
mod unifying;

use std::cell::OnceCell;

use diagnosis::Diagnosis;
pub use explanation::{Cause, Derivation, Explanation, Node, Word};
use frontier::Quota;
use rules::Rules;
use space::Space;

use crate::ir::Method;
pub use crate::lr::Site;
use crate::lr::{Table, TableError};
use crate::{Budget, Diagnostic, Grammar, Stop};

const MOVES_PER_ROUND: [usize; 4] = [600, 6_000, 60_000, 600_000];

/// Explains the conflicts among `diagnostics`, until all are done or the budget ends.
///
/// `confirm` says whether two derivations of one sentence are really two trees. `found` gets a
/// diagnostic's index with its explanation, and again if a better one turns up.
pub fn explain(
    grammar: &Grammar,
    diagnostics: &[Diagnostic],
    budget: &Budget,
    mut confirm: impl FnMut(&[Derivation; 2]) -> bool,
    mut found: impl FnMut(usize, Explanation),
) -> Result<(), Stop> {
    let mut confirm =
        |both: &[Derivation; 2]| both.iter().all(|one| precedence::is_obeyed(grammar, one)).then(|| confirm(both));
    let mut diagnoses: Vec<(usize, Diagnosis)> = Vec::new();
    for (index, site) in
        diagnostics.iter().enumerate().filter_map(|(index, diagnostic)| Some((index, diagnostic.conflict.as_deref()?)))
    {
        match grammar.tables().get(site.direction, budget) {
            Ok(table) => diagnoses.push((index, Diagnosis::new(site, table, budget)?)),
            Err(TableError::Stopped(stop)) => return Err(stop),
            Err(_) => {}
        }
    }
    diagnoses.sort_by_key(|(_, diagnosis)| diagnosis.site.direction as usize);
    let mut spaces: [Option<Space>; 2] = [None, None];
    let lalr_tables: [OnceCell<Option<Table>>; 2] = Default::default();
    for (round, moves) in MOVES_PER_ROUND.into_iter().enumerate() {
        for (index, diagnosis) in &mut diagnoses {
            budget.poll()?;
            let direction = diagnosis.site.direction;
            let space =
                spaces[direction as usize].get_or_insert_with(|| Space::new(Rules::new(grammar.core(), direction)));
            let lalr = || {
                let build = || {
                    (grammar.method == Method::Slr)
                        .then(|| Table::build(grammar.core(), direction, Method::Lalr, budget).ok())?
                };
                lalr_tables[direction as usize].get_or_init(build).as_ref()
            };
            if diagnosis.best.is_none() {
                diagnosis.diverge(space, &mut Quota { moves, budget }, round + 1 == MOVES_PER_ROUND.len(), lalr)?;
                budget.poll()?;
                diagnosis.best.iter().for_each(|best| found(*index, best.clone()));
            }
            if !diagnosis.is_closed
                && !diagnosis.site.is_position
                && diagnosis.unify(space, &mut Quota { moves, budget }, &mut confirm)?
            {
                diagnosis.best.iter().for_each(|best| found(*index, best.clone()));
            }
        }
        diagnoses.retain(|(_, diagnosis)| !diagnosis.is_closed);
    }
    Ok(())
}
