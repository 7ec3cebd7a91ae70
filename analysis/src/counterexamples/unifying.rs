//! Searches for one sentence with two trees, shortest first.
//!
//! The idea of simulating two parsers outward from the conflict is from Isradisaikul and Myers, "Finding
//! Counterexamples from Parsing Conflicts". Here the two sides are trees, whose open symbols on the right
//! are derived until they match. Ambiguity is undecidable, so the search may not end.

use smallvec::SmallVec;

use super::frontier::{Ending, Frontier, Move, Quota, Visit};
use super::rules::{Entry, Use, WORD, Weight};
use super::space::{List, Roots, Space};
use crate::Stop;
use crate::lr::Item;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Config {
    roots: Roots,
    /// What each tree has on its right beyond what both have matched.
    open: [List; 2],
}

pub(super) struct Unifier<'s, 'g> {
    pub space: &'s mut Space<'g>,
    frontier: Frontier<Config>,
}

impl<'s, 'g> Unifier<'s, 'g> {
    pub fn new(space: &'s mut Space<'g>, pairs: &[[Item; 2]]) -> Unifier<'s, 'g> {
        space.forget_lists();
        let mut search = Unifier { space, frontier: Frontier::new() };
        for &items in pairs {
            let Some((roots, weight)) = search.space.begin(items, true) else { continue };
            let open = items.map(|item| search.rest_after(search.space.last_read(item)));
            search.push(None, Move::Begin(items), Config { roots, open }, weight);
        }
        search
    }

    /// Goes on to the next sentence.
    pub fn run(&mut self, quota: &mut Quota) -> Result<Ending, Stop> {
        loop {
            let visit = match self.frontier.pop(quota) {
                Ok(visit) => visit,
                Err(ending) => return Ok(ending),
            };
            let Config { roots, open } = visit.config;
            match open.map(|list| self.space.split(list)) {
                [None, None] if roots.have_met() => return Ok(Ending::Found(self.frontier.moves_to(visit.id))),
                [None, None] if roots.are_level() => {
                    (0..2).try_for_each(|side| self.ascend(visit, side, None, quota))?
                }
                [None, None] => self.ascend(visit, roots.behind, None, quota)?,
                [None, Some((wanted, _))] => self.ascend(visit, 0, Some(wanted), quota)?,
                [Some((wanted, _)), None] => self.ascend(visit, 1, Some(wanted), quota)?,
                [Some(one), Some(other)] => self.reconcile(visit, [one, other], quota)?,
            }
        }
    }

    fn push(&mut self, from: Option<u32>, step: Move, config: Config, settled: Weight) {
        let [one, other] = config.open.map(|list| self.space.weight(list));
        let estimate = settled.saturating_add(one.max(other));
        self.frontier.push(
            from,
            step,
            config,
            [settled; 2],
            (estimate, one.abs_diff(other).saturating_add(self.space.weight(config.roots.overhang))),
        );
    }

    fn rest_after(&mut self, (rule, index): Use) -> List {
        let rest: SmallVec<[Entry; 8]> = self.space.rules.productions[rule].entries[index + 1..].into();
        self.space.prepend(&rest, List::EMPTY)
    }

    fn ascend(
        &mut self,
        visit: Visit<Config>,
        side: usize,
        wanted: Option<Entry>,
        quota: &mut Quota,
    ) -> Result<(), Stop> {
        let symbol = visit.config.roots.symbols[side];
        for index in 0..self.space.rules.uses[symbol].len() {
            quota.spend()?;
            let place = self.space.rules.uses[symbol][index];
            if wanted.is_none_or(|wanted| self.space.can_go_on_like(place, wanted))
                && let Some((roots, gained)) = self.space.ascend(visit.config.roots, side, place, true)
            {
                let mut open = visit.config.open;
                open[side] = self.rest_after(place);
                let settled = visit.weights[0]
                    .saturating_add(gained)
                    .saturating_add(self.space.rules.productions[place.0].surcharge);
                self.push(Some(visit.id), Move::Ascend(side, place), Config { roots, open }, settled);
            }
        }
        Ok(())
    }

    /// Both trees have an open symbol, and these must come to begin alike.
    fn reconcile(&mut self, visit: Visit<Config>, heads: [(Entry, List); 2], quota: &mut Quota) -> Result<(), Stop> {
        let (rules, [one, other]) = (&self.space.rules, heads.map(|(entry, _)| entry));
        if !rules.begin_alike(one, other) {
            return Ok(());
        }
        if one != other {
            let is_second_higher =
                rules.of(one.symbol).is_empty() || rules.corners(other.symbol).contains(one.symbol.index());
            return self.expand(visit, usize::from(is_second_higher), heads, 0, quota);
        }
        let settled = visit.weights[0].saturating_add(rules.yields[one.symbol].0);
        self.push(Some(visit.id), Move::Match, Config { open: heads.map(|(_, rest)| rest), ..visit.config }, settled);
        // One symbol can cover more in one tree than in the other, though it seldom needs to.
        (0..2).try_for_each(|side| self.expand(visit, side, heads, 2 * WORD, quota))
    }

    fn expand(
        &mut self,
        visit: Visit<Config>,
        side: usize,
        heads: [(Entry, List); 2],
        penalty: Weight,
        quota: &mut Quota,
    ) -> Result<(), Stop> {
        let ((head, rest), (wanted, _)) = (heads[side], heads[1 - side]);
        for &rule in &self.space.rules.grammar.symbols[head.symbol].rules {
            quota.spend()?;
            let production = &self.space.rules.productions[rule];
            let first = Entry { link: head.link, symbol: production.entries[0].symbol };
            if self.space.rules.begin_alike(first, wanted) {
                let entries: SmallVec<[Entry; 8]> =
                    [first].into_iter().chain(production.entries[1..].iter().copied()).collect();
                let (mut config, settled) =
                    (visit.config, visit.weights[0].saturating_add(penalty + production.surcharge));
                config.open[side] = self.space.prepend(&entries, rest);
                self.push(Some(visit.id), Move::Expand(side, rule), config, settled);
            }
        }
        Ok(())
    }
}
