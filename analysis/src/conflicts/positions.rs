//! `position_conflict`: two links in one state.
//!
//! A state that only ends one rule looks wherever the states after that reduction do. So a conflict
//! spreads to every rule that can end just before it, and is reported once, where it arises.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};

use super::Subject;
use super::followers::Followers;
use super::groups::{Conflict, Groups, Kind};
use super::wording::{MAX_LABELS, list};
use crate::ir::{Link, SymbolId};
use crate::lr::{Item, StateId};
use crate::{Code, Diagnostic, Grammar, Stop};

pub(super) fn find(subject: &Subject) -> Result<Vec<Conflict>, Stop> {
    let (grammar, table) = (subject.grammar, subject.table);
    let mut groups = Groups::new(Kind::Position);
    let mut heirs = Heirs { subject, by_symbol: index_vec![Vec::new(); grammar.core().symbols.len()] };
    let mut after_symbol: IndexVec<SymbolId, Vec<StateId>> = index_vec![Vec::new(); grammar.core().symbols.len()];
    for state in table.states().filter(|&state| has_rival_links(grammar, table.position(state))) {
        subject.budget.poll()?;
        if let Some(symbol) = table.accessing_symbol(state) {
            after_symbol[symbol].push(state);
        }
        let looking = subject.choices(state).filter(|choice| !choice.links.is_empty());
        let items: Vec<Item> = looking.map(|choice| choice.item).collect();
        let shifting: Vec<Item> = items.iter().copied().filter(|item| !item.is_complete(grammar.core())).collect();
        match items[..] {
            // The helpers of a duplicate rule have states of their own.
            [] => {}

            [item @ Item { rule: Some(rule), .. }] => {
                heirs.by_symbol[grammar.core().rules[rule].symbol].push((state, item))
            }
            _ => _ = groups.add(if shifting.is_empty() { items.clone() } else { shifting }, &items, state),
        }
    }
    let mut conflicts = groups.finish(subject.budget)?;
    for conflict in &mut conflicts {
        heirs.add_to(conflict)?;
    }

    // What is left arises in a reduction itself, where the table has merged the places that a rule is used in.
    // The outermost go first, and the second round takes those that only inherit from one another.
    for is_first_round in [true, false] {
        for symbol in grammar.core().symbols.indices() {
            subject.budget.poll()?;
            let inherits = |state| after_symbol[symbol].iter().any(|&after| share_links(subject, state, after));
            let arisen = heirs.by_symbol[symbol].extract_if(.., |&mut (state, _)| !is_first_round || !inherits(state));
            let (states, mut items): (Vec<StateId>, Vec<Item>) = arisen.unzip();
            if !states.is_empty() {
                items.sort_unstable();
                items.dedup();
                let mut conflict = Conflict { kind: Kind::Position, items, states, lookaheads: Default::default() };
                heirs.add_to(&mut conflict)?;
                conflicts.push(conflict);
            }
        }
    }
    Ok(conflicts)
}

/// `newline` holds only where `right` leads nowhere, so the parser never has to choose between those two.
fn has_rival_links(grammar: &Grammar, position: &[Link]) -> bool {
    match *position {
        [right, newline] if !newline.inverted => grammar.relations[newline.relation].follows_end_of() != Some(right),
        _ => position.len() > 1,
    }
}

/// The states in conflict that only end one rule and are not yet accounted for, by that rule's symbol.
struct Heirs<'a> {
    subject: &'a Subject<'a>,
    by_symbol: IndexVec<SymbolId, Vec<(StateId, Item)>>,
}

impl Heirs<'_> {
    /// Moves into a conflict the states that inherit it.
    fn add_to(&mut self, conflict: &mut Conflict) -> Result<(), Stop> {
        let mut done = 0;
        while let Some(&state) = conflict.states.get(done) {
            done += 1;
            self.subject.budget.poll()?;
            let Some(symbol) = self.subject.table.accessing_symbol(state) else { continue };
            let heirs = self.by_symbol[symbol].extract_if(.., |&mut (heir, _)| share_links(self.subject, heir, state));
            conflict.states.extend(heirs.map(|(heir, _)| heir));
        }
        Ok(())
    }
}

fn share_links(subject: &Subject, one: StateId, other: StateId) -> bool {
    let other = subject.table.position(other);
    subject.table.position(one).iter().filter(|link| other.binary_search(link).is_ok()).nth(1).is_some()
}

pub(super) fn describe(subject: &Subject, conflict: &Conflict, followers: &Followers) -> Result<Diagnostic, Stop> {
    let (grammar, first_state) = (subject.grammar, conflict.states[0]);
    let name_all = |links: &mut dyn ExactSizeIterator<Item = &Link>| {
        let count = links.len();
        list(links.map(|&link| format!("`<{}>`", grammar.link_name(link))), count, "or")
    };
    let position = subject.table.position(first_state);
    let after = subject
        .table
        .accessing_symbol(first_state)
        .and_then(|symbol| Some(grammar.core().shown_symbols(symbol).next()?.written()));
    let message = format!(
        "position conflict: after `{}`, the parser cannot tell whether to look along {}",
        after.unwrap_or_default(),
        name_all(&mut position.iter())
    );
    let primary = conflict.primary(grammar);
    let span = subject.link_span_of(primary);
    let mut diagnostic = subject.diagnostic(Code::PositionConflict, span, &message);

    let mut links_of: BTreeMap<Item, BTreeSet<Link>> = BTreeMap::new();
    for choice in conflict.states.iter().flat_map(|&state| subject.choices(state)) {
        if conflict.items.binary_search(&choice.item).is_ok() {
            links_of.entry(choice.item).or_default().extend(choice.links);
        }
    }
    // An item for each link comes before the others, so that the cap on labels hides no side.
    let mut shown = vec![primary];
    let wanting = |link| links_of.iter().find(|(_, links)| links.contains(link)).map(|(&item, _)| item);
    for item in position.iter().filter_map(wanting).chain(conflict.items.iter().copied()) {
        if shown.len() < MAX_LABELS && !shown.contains(&item) {
            shown.push(item);
        }
    }
    for &item in &shown {
        let verb = if item.is_complete(grammar.core()) { "can end here, and what follows it lies" } else { "looks" };
        let text = if item.is_complete(grammar.core()) { subject.ended_text(item) } else { subject.item_text(item) };
        let label = format!("{text} {verb} along {}", name_all(&mut links_of[&item].iter()));
        diagnostic = diagnostic.with_label(subject.link_span_of(item), label);
    }

    let is_shifted =
        |link: &Link| subject.choices(first_state).any(|choice| !choice.reduces && choice.links == [*link]);
    for &link in position.iter().filter(|link| !is_shifted(link)).take(MAX_LABELS / 2) {
        if let Some(item) = followers.find(first_state, link)? {
            let label = format!("`<{}>` then comes from {}", grammar.link_name(link), subject.item_text(item));
            diagnostic = diagnostic.with_label(subject.link_span_of(item), label);
        }
    }
    Ok(subject.with_closing_notes(diagnostic, conflict, conflict.items.len() - shown.len()))
}
