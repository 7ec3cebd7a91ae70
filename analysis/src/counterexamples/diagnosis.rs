//! The questions that tell one conflict's cause, cheapest first.

use indexmap::IndexSet;

use super::diverging::{self, Demand};
use super::frontier::{Ending, Quota};
use super::replay::replay;
use super::space::Space;
use super::unifying::Unifier;
use super::{Cause, Derivation, Explanation, Site};
use crate::ir::Method;
use crate::lr::{Action, Choice, Item, Table};
use crate::{Budget, Stop};

/// More pairs than this are not needed to find an example, only to prove that there is none.
const MAX_PAIRS: usize = 2000;

/// How many candidates the caller may refuse before the first is reported unconfirmed.
const MAX_CANDIDATES: usize = 4;

pub(super) struct Diagnosis<'a> {
    pub site: &'a Site,
    table: &'a Table,
    /// The items that compete in some state, those with the diagnostic's own first.
    pairs: Vec<[Item; 2]>,
    has_all_pairs: bool,
    pub best: Option<Explanation>,
    pub is_closed: bool,
}

/// What one search for diverging sentences came to.
enum Answer {
    Yes(Box<[Derivation; 2]>),
    No,
    Unknown,
}

impl<'a> Diagnosis<'a> {
    pub fn new(site: &'a Site, table: &'a Table, budget: &Budget) -> Result<Diagnosis<'a>, Stop> {
        let compete = |one: &Choice, other: &Choice| match site.is_position {
            true => one.links.iter().any(|link| other.links.iter().any(|rival| rival != link)),
            false => {
                one.item != other.item
                    && (one.reduces || other.reduces)
                    && !one.lookaheads.is_disjoint(other.lookaheads)
            }
        };
        let mut pairs: IndexSet<[Item; 2]> = IndexSet::new();
        for &state in &site.states {
            budget.poll()?;
            let mut choices: Vec<Choice> =
                table.choices(state).filter(|choice| site.items.contains(&choice.item)).collect();
            choices.sort_by_key(|choice| !choice.reduces);
            let all = choices
                .iter()
                .enumerate()
                .flat_map(|(index, one)| choices[index..].iter().map(move |other| (one, other)));
            pairs.extend(
                all.filter(|(one, other)| compete(one, other))
                    .map(|(one, other)| [one.item, other.item])
                    .take(MAX_PAIRS),
            );
            if pairs.len() >= MAX_PAIRS {
                break;
            }
        }
        let mut pairs: Vec<[Item; 2]> = pairs.into_iter().collect();
        pairs.sort_by_key(|pair| (pair[0] == pair[1], !pair.contains(&site.primary)));
        Ok(Diagnosis { site, table, has_all_pairs: pairs.len() < MAX_PAIRS, pairs, best: None, is_closed: false })
    }

    /// Finds sentences that take different actions, and the cause as far as they show it.
    /// `lalr` gives the LALR table of a grammar that asks for SLR.
    pub fn diverge<'t>(
        &mut self,
        space: &mut Space,
        quota: &mut Quota,
        is_last_try: bool,
        lalr: impl FnOnce() -> Option<&'t Table>,
    ) -> Result<(), Stop> {
        let (demand, cause) = match self.site.is_position {
            true => (Demand::TwoLinks, Cause::Directions),
            false => (Demand::OneLookahead, Cause::Lookahead { was_complete: false }),
        };
        let mut is_disproved = self.has_all_pairs;
        for (heeds_links, cause) in [(true, cause), (false, Cause::ForgottenLinks)] {
            match ask(space, demand, heeds_links, self.leading_pairs(), quota)?
                .or_else(|| ask(space, demand, heeds_links, &self.pairs, quota))?
            {
                Answer::Yes(derivations) => {
                    self.is_closed = !matches!(cause, Cause::Lookahead { .. });
                    self.best = Some(Explanation { cause, derivations: *derivations });
                    return Ok(());
                }
                Answer::No => {}
                Answer::Unknown if !is_last_try => return Ok(()),
                Answer::Unknown => {
                    is_disproved = false;
                    break;
                }
            }
        }
        quota.moves = quota.moves.max(MAX_PAIRS * 100);
        let cause = if is_disproved { Cause::MergedStates(self.method_that_would_do(lalr())) } else { cause };
        self.best = self.any_sentences(space, quota)?.map(|derivations| Explanation { cause, derivations });
        self.is_closed = is_disproved || self.site.is_position || self.best.is_none();
        Ok(())
    }

    /// Looks for an ambiguity. Tells whether the explanation has changed. `confirm` gives nothing for derivations that
    /// precedence removes.
    pub fn unify(
        &mut self,
        space: &mut Space,
        quota: &mut Quota,
        confirm: &mut impl FnMut(&[Derivation; 2]) -> Option<bool>,
    ) -> Result<bool, Stop> {
        // The diagnostic's own items make the clearest example, so the others join in only when those fail.
        for pairs in [self.leading_pairs().to_vec(), self.pairs.clone()] {
            let share = quota.moves / 2;
            let (candidates, is_exhausted) =
                find_candidates(space, &pairs, &mut Quota { moves: share, budget: quota.budget }, confirm)?;
            if let Some(explanation) = candidates {
                (self.best, self.is_closed) = (Some(explanation), true);
                return Ok(true);
            }
            if pairs.len() == self.pairs.len() {
                let Some(best) = self.best.as_mut().filter(|_| is_exhausted) else { break };
                (best.cause, self.is_closed) = (Cause::Lookahead { was_complete: self.has_all_pairs }, true);
                return Ok(self.has_all_pairs);
            }
        }
        Ok(false)
    }

    fn leading_pairs(&self) -> &[[Item; 2]] {
        &self.pairs[..self.pairs.len().min(1)]
    }

    fn any_sentences(&self, space: &mut Space, quota: &mut Quota) -> Result<Option<[Derivation; 2]>, Stop> {
        let mut find = |demand: Demand, pairs: &[[Item; 2]]| -> Result<Option<[Derivation; 2]>, Stop> {
            let answer = ask(space, demand, true, pairs, quota)?;
            let answer = answer.or_else(|| ask(space, demand, false, pairs, quota))?;
            Ok(if let Answer::Yes(derivations) = answer { Some(*derivations) } else { None })
        };
        let (true, &[one, other, ..]) = (self.site.is_position, self.table.position(self.site.states[0])) else {
            return find(Demand::Anything, self.leading_pairs());
        };
        let alone: Vec<[Item; 2]> = self.site.items.iter().map(|&item| [item; 2]).collect();
        let found = find(Demand::Link(one), &alone)?.zip(find(Demand::Link(other), &alone)?);
        Ok(found.map(|([one, _], [other, _])| [one, other]))
    }

    /// SLR and LALR tables have the same states.
    fn method_that_would_do(&self, lalr: Option<&Table>) -> Method {
        let Some(lalr) = lalr else { return Method::Lr1 };
        let is_ours = |action: Action| matches!(action, Action::Reduce(rule) if self.site.items.iter().any(|item| item.rule == Some(rule)));
        let remains = self.site.states.iter().any(|&state| match self.site.is_position {
            true => lalr.position(state).len() > 1,
            false => lalr
                .expected(state)
                .any(|seen| lalr.actions(state, seen).count() > 1 && lalr.actions(state, seen).any(is_ours)),
        });
        if remains { Method::Lr1 } else { Method::Lalr }
    }
}

impl Answer {
    fn or_else(self, otherwise: impl FnOnce() -> Result<Answer, Stop>) -> Result<Answer, Stop> {
        if matches!(self, Answer::No) { otherwise() } else { Ok(self) }
    }
}

fn ask(
    space: &mut Space,
    demand: Demand,
    heeds_links: bool,
    pairs: &[[Item; 2]],
    quota: &mut Quota,
) -> Result<Answer, Stop> {
    Ok(match diverging::search(space, demand, heeds_links, pairs, quota)? {
        Ending::Found(moves) => replay(space, &moves, demand == Demand::OneLookahead)
            .map_or(Answer::Unknown, |found| Answer::Yes(found.into())),
        Ending::Exhausted => Answer::No,
        Ending::GaveUp => Answer::Unknown,
    })
}

/// The first confirmed ambiguity, else the first found; and whether there can be no other.
fn find_candidates(
    space: &mut Space,
    pairs: &[[Item; 2]],
    quota: &mut Quota,
    confirm: &mut impl FnMut(&[Derivation; 2]) -> Option<bool>,
) -> Result<(Option<Explanation>, bool), Stop> {
    let mut search = Unifier::new(space, pairs);
    let mut first: Option<Explanation> = None;
    for _ in 0..MAX_CANDIDATES {
        let moves = match search.run(quota)? {
            Ending::Found(moves) => moves,
            ending => return Ok((first, matches!(ending, Ending::Exhausted))),
        };
        let Some(derivations) = replay(search.space, &moves, false) else { break };
        let Some(is_confirmed) = confirm(&derivations) else { continue };
        if is_confirmed {
            return Ok((Some(Explanation { cause: Cause::Ambiguity { confirmed: true }, derivations }), false));
        }
        first.get_or_insert(Explanation { cause: Cause::Ambiguity { confirmed: false }, derivations });
    }
    Ok((first, false))
}
