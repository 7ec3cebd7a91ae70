//! Searches for two sentences that agree up to the conflict and take one action each.
//!
//! Only the first symbol to the right of each tree matters here, so there are finitely many
//! configurations, and failing proves that canonical LR(1) has no such conflict.

use super::frontier::{Ending, Frontier, Move, Quota};
use super::rules::{Entry, Use, Weight};
use super::space::{Roots, Space};
use crate::Stop;
use crate::ir::Link;
use crate::lr::Item;

/// What the two sentences must have right after the conflict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    OneLookahead,
    TwoLinks,
    Link(Link),
    Anything,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Follower {
    Unknown,
    Entry(Entry),
    End,
    /// Both are known, and meet the demand.
    Settled,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Config {
    roots: Roots,
    followers: [Follower; 2],
}

/// With `heeds_links`, the sentences must agree in their links too, and not only in their terminals.
pub(super) fn search(
    space: &mut Space,
    demand: Demand,
    heeds_links: bool,
    pairs: &[[Item; 2]],
    quota: &mut Quota,
) -> Result<Ending, Stop> {
    Diverger { space, demand, heeds_links }.run(pairs, quota)
}

struct Diverger<'s, 'g> {
    space: &'s mut Space<'g>,
    demand: Demand,
    heeds_links: bool,
}

impl Diverger<'_, '_> {
    fn run(mut self, pairs: &[[Item; 2]], quota: &mut Quota) -> Result<Ending, Stop> {
        self.space.forget_lists();
        let mut frontier: Frontier<Config> = Frontier::new();
        for &items in pairs {
            quota.spend()?;
            let places = items.map(|item| self.space.last_read(item));
            let unknown = if self.demand == Demand::Anything { Follower::Settled } else { Follower::Unknown };
            let followers = (0..2).try_fold([unknown; 2], |followers, side| self.follow(followers, side, places[side]));
            if let Some((followers, (roots, _))) = followers.zip(self.space.begin(items, self.heeds_links)) {
                let weights = places.map(|(rule, _)| self.space.rules.productions[rule].weight);
                frontier.push(
                    None,
                    Move::Begin(items),
                    Config { roots, followers },
                    weights,
                    self.rank(roots, weights),
                );
            }
        }
        loop {
            let visit = match frontier.pop(quota) {
                Ok(visit) => visit,
                Err(ending) => return Ok(ending),
            };
            let Config { roots, followers } = visit.config;
            if roots.have_met() && followers[0] == Follower::Settled {
                return Ok(Ending::Found(frontier.moves_to(visit.id)));
            }
            let side = match followers.iter().position(|&follower| follower == Follower::Unknown) {
                _ if !roots.are_level() => roots.behind,
                Some(side) => side,
                None => usize::from(roots.symbols[0] == self.space.rules.top),
            };
            for index in 0..self.space.rules.uses[roots.symbols[side]].len() {
                quota.spend()?;
                let place = self.space.rules.uses[roots.symbols[side]][index];
                let Some(followers) = self.follow(followers, side, place) else { continue };
                let Some((roots, _)) = self.space.ascend(roots, side, place, self.heeds_links) else { continue };
                let mut weights = visit.weights;
                weights[side] = weights[side].saturating_add(self.space.rules.weight_around(place));
                frontier.push(
                    Some(visit.id),
                    Move::Ascend(side, place),
                    Config { roots, followers },
                    weights,
                    self.rank(roots, weights),
                );
            }
        }
    }

    /// The longer sentence at its shortest; among equals, the trees that are nearer to being whole.
    fn rank(&self, roots: Roots, weights: [Weight; 2]) -> (Weight, Weight) {
        let [one, other] = roots.symbols.map(|symbol| self.space.rules.contexts[symbol].0);
        (weights[0].saturating_add(one).max(weights[1].saturating_add(other)), one.saturating_add(other))
    }

    /// What follows the trees once one of them stands at `place`, if the demand can still be met.
    fn follow(
        &mut self,
        mut followers: [Follower; 2],
        side: usize,
        place @ (rule, index): Use,
    ) -> Option<[Follower; 2]> {
        if followers[side] != Follower::Unknown {
            return Some(followers);
        }
        if let (Demand::OneLookahead, Follower::Entry(wanted)) = (self.demand, followers[1 - side]) {
            self.space.can_go_on_like(place, wanted).then_some(())?;
        }
        let (rules, production) = (&self.space.rules, &self.space.rules.productions[rule]);
        followers[side] = match production.entries.get(index + 1) {
            Some(&entry) => Follower::Entry(entry),
            None if production.symbol == rules.top => Follower::End,
            None => return Some(followers),
        };
        let is_met = match (self.demand, followers[side], followers[1 - side]) {
            (Demand::Link(link), Follower::Entry(own), _) if own.link != Some(link) => false,
            (Demand::Link(_) | Demand::TwoLinks, Follower::End, _) => false,
            (_, _, Follower::Unknown) => return Some(followers),
            (Demand::OneLookahead, Follower::Entry(one), Follower::Entry(other)) => rules.begin_alike(one, other),
            (Demand::OneLookahead, one, other) => one == other,
            (Demand::TwoLinks, Follower::Entry(one), Follower::Entry(other)) => one.link != other.link,
            _ => true,
        };
        is_met.then_some([Follower::Settled; 2])
    }
}
