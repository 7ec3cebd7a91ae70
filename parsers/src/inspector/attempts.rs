//! Tries one written rule at one object, and finds a match or else the attempts that get furthest.
//!
//! An attempt begins with the object, or with a group that holds it, as one element of a core rule. It then finds the other
//! elements in the order that a parser would, among the groups that the forest has. The applier judges it, as in a parse.

use std::cmp::{Ordering as Order, Reverse};

use smallvec::smallvec;
use vgram_analysis::core::{Arrangement, CoreRule, CoreRuleId, Reason};
use vgram_analysis::ir::{RelationKind, RuleId, SymbolId};
use vgram_analysis::prediction::variant;
use vgram_analysis::{Grammar, Stop};
use vgram_pictures::ObjectId;
use vgram_queries::Objects;
use vgram_queries::cover::Cover;

use super::groups::Groups;
use crate::clues::{Blocked, Fault};
use crate::forest::{Part, Parts};
use crate::plan::{Ordering, SearchStep, Tie};
use crate::rules::Guarantees;
use crate::session::Session;

/// The search looks at no more candidates than this, so that its answer does not depend on the machine.
const MAX_CANDIDATES: usize = 1_000_000;
/// The spellings of a pattern can end at one place, and this many of them are kept.
const MAX_RIVALS: usize = 8;

/// An element of a core rule, by its index.
type Place = (CoreRuleId, usize);

/// A core rule, with the children that were found for it.
#[derive(Clone)]
pub(super) struct Attempt {
    pub rule: CoreRuleId,
    pub children: Parts,
    pub ending: Ending,
}

#[derive(Clone)]
pub(super) enum Ending {
    Matched,
    Blocked(Fault),
    /// Nothing can fill the element that this step seeks.
    Lacking(SearchStep),
}

/// How far an attempt got. The fields compare in this order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Progress {
    pub is_matched: bool,
    /// Whether it has all the elements of the written rule, so that only a clause is in its way.
    is_complete: bool,
    /// The number of its children that are where the rule wants them. A helper counts as its objects.
    placed: usize,
    /// Whether what stopped it is more than the lack of an element that may be absent.
    is_held_up: bool,
    fault: Option<Fault>,
    /// Of the groups that an expander turns down, the nearest is the likeliest to have been meant.
    nearness: Reverse<u64>,
    size: usize,
}

/// The attempts that got furthest. There are none if the object can be under no element of the rule.
#[derive(Default)]
pub(super) struct Furthest {
    pub progress: Progress,
    pub attempts: Vec<Attempt>,
    /// Whether the search ended at its limit.
    pub is_cut_short: bool,
}

struct Attempter<'s, 'a> {
    session: &'s mut Session<'a>,
    written: &'s Grammar,
    groups: &'s Groups,
    /// What the rules further out have taken.
    read: Cover,
    candidates_left: usize,
    furthest: Furthest,
}

pub(super) fn furthest(
    session: &mut Session,
    written: &Grammar,
    groups: &Groups,
    (rule, object): (RuleId, ObjectId),
    read: Cover,
) -> Result<Furthest, Stop> {
    let grammar = session.grammar;
    let searched = grammar.lowered_from(rule).filter(|&it| grammar.rules[it].arrangement != Arrangement::Assembled);
    let elements = searched.flat_map(|it| (0..grammar.rules[it].elements.len()).map(move |element| (it, element)));
    let elements: Vec<Place> = elements.collect();
    let symbol_at = |&(rule, element): &Place| grammar.rules[rule].elements[element].symbol;
    // An object that the rule could take by itself is meant to be taken so, and not inside a group.
    let is_taken_directly: bool = elements.iter().any(|place| session.scene().fits(object, symbol_at(place)));

    let furthest = Furthest::default();
    let mut attempter = Attempter { session, written, groups, read, candidates_left: MAX_CANDIDATES, furthest };
    let (direct, in_groups): (Vec<Place>, Vec<Place>) = elements.iter().partition(|place| {
        let symbol = &grammar.symbols[symbol_at(place)];
        symbol.is_terminal() || symbol.helper.is_some() || !is_taken_directly
    });
    let first: Furthest = attempter.begin_at(&direct, object)?;
    if first.progress.is_complete {
        return Ok(first);
    }
    // Yet where it stands in a group and only a clause stops the rule, that clause is what the author is after.
    let second: Furthest = attempter.begin_at(&in_groups, object)?;
    Ok(if second.progress.is_complete && !second.progress.is_matched { second } else { first })
}

/// The objects that a step leads to from the children so far, if it leads from one object to others.
pub(super) fn targets(
    session: &mut Session,
    children: &[Part],
    step: SearchStep,
    read_before: Cover,
) -> Option<(ObjectId, Objects)> {
    let Tie::Link(link) = step.tie else { return None };
    let origin: ObjectId =
        session.object_at(children[step.known.element], step.known.attribute).filter(|_| step.is_atomic)?;
    if session.grammar.relations[link.relation].is_unread() && !link.inverted {
        let own: Cover = session.rules.checker.cover_around(&session.rules.forest, children);
        let read: Cover = session.rules.checker.eval.store.covers.union(own, read_before);
        return Some((origin, session.related_unread(link, origin, read)));
    }
    Some((origin, session.related(link, origin)))
}

impl Attempter<'_, '_> {
    /// Makes the attempts that begin with the object under one of these elements of core rules.
    fn begin_at(&mut self, elements: &[Place], object: ObjectId) -> Result<Furthest, Stop> {
        let grammar = self.session.grammar;
        let mut beginnings: Vec<(CoreRuleId, usize, Part)> = Vec::new();
        for &(rule, element) in elements {
            let holders: Vec<Part> = self.parts_that_hold(grammar.rules[rule].elements[element].symbol, object);
            beginnings.extend(holders.into_iter().map(|part| (rule, element, part)));
        }
        beginnings.sort_by_cached_key(|&(.., part)| Reverse(self.size_of(part)));
        for (rule, first, part) in beginnings {
            let ordering = Ordering::new(grammar, &variant(grammar, rule, first));
            self.place(&ordering, &mut smallvec![Part::MISSING; grammar.rules[rule].elements.len()], 0, part)?;
        }
        Ok(std::mem::take(&mut self.furthest))
    }

    fn size_of(&mut self, part: Part) -> usize {
        let cover: Cover = self.session.cover_of(part);
        self.session.covers().len(cover)
    }

    fn parts_of(&self, symbol: SymbolId) -> Vec<Part> {
        let leaves = self.session.objects().iter().filter(|&&object| self.session.scene().fits(object, symbol));
        match self.groups.by_symbol.get(&symbol) {
            Some(nodes) => nodes.iter().copied().map(Part::group).collect(),
            None => leaves.copied().map(Part::leaf).collect(),
        }
    }

    fn parts_that_hold(&mut self, symbol: SymbolId, object: ObjectId) -> Vec<Part> {
        let mut parts: Vec<Part> = self.parts_of(symbol);
        parts.retain(|&part| {
            let cover: Cover = self.session.cover_of(part);
            self.session.covers().contains(cover, object.index())
        });
        parts
    }

    fn is_done(&self) -> bool {
        self.furthest.progress.is_matched || self.furthest.is_cut_short
    }

    /// Makes a part the child that is found after `placed` others, and goes on from there.
    fn place(&mut self, ordering: &Ordering, children: &mut Parts, placed: usize, part: Part) -> Result<(), Stop> {
        self.session.meter().tick()?;
        if self.is_done() {
            return Ok(());
        }
        let element: usize = ordering.order[placed];
        children[element] = part;
        self.session.rules.clues.blocked.clear();
        // The links of `nearest unread` hold only in the parse that followed them.
        let trusts_links: bool = self.session.plan.uses_unread;
        let is_admitted: bool = trusts_links || self.session.rules.admits(ordering.rule, children, element);
        if !is_admitted && !self.is_blocked_by_precedence() {
            self.note_blocked(ordering, children, placed);
        } else if placed + 1 < ordering.order.len() {
            self.seek_next(ordering, children, placed + 1)?;
        } else {
            let known: Guarantees = if trusts_links { Guarantees::CHAINED } else { Guarantees::NONE };
            match self.session.rules.apply_once(ordering.rule, children, known)? {
                Some(_) if self.is_written(ordering.rule) => self.note(ordering.rule, children, Ending::Matched, None),
                // The forest has this helper already, and another attempt begins with it.
                Some(_) => {}
                None => self.note_blocked(ordering, children, placed),
            }
        }
        children[element] = Part::MISSING;
        Ok(())
    }

    fn seek_next(&mut self, ordering: &Ordering, children: &mut Parts, placed: usize) -> Result<(), Stop> {
        let step: SearchStep = ordering.step(placed);
        let symbol: SymbolId = self.session.grammar.rules[ordering.rule].elements[step.sought.element].symbol;
        let is_terminal: bool = self.session.grammar.symbols[symbol].is_terminal();
        let related: Option<Objects> = targets(self.session, children, step, self.read).map(|(_, objects)| objects);
        let mut candidates: Vec<Part> = match &related {
            Some(objects) if is_terminal => {
                objects.iter().filter(|&&it| self.session.scene().fits(it, symbol)).copied().map(Part::leaf).collect()
            }
            // A set that has all its members seeks no further one.
            None if step.is_atomic => return Ok(()),
            _ => self.parts_of(symbol),
        };
        self.candidates_left = self.candidates_left.saturating_sub(1 + candidates.len());
        self.furthest.is_cut_short = self.candidates_left == 0;
        let taken: Cover = self.session.rules.checker.cover_around(&self.session.rules.forest, children);
        candidates.retain(|&part| {
            let anchor: Option<ObjectId> = self.session.object_at(part, step.sought.attribute);
            let is_related =
                related.as_ref().is_none_or(|objects| anchor.is_some_and(|it| objects.binary_search(&it).is_ok()));
            let cover: Cover = self.session.cover_of(part);
            is_related && self.session.covers().are_disjoint(taken, cover)
        });
        let leads_back_to_set = |tie: Tie| matches!(tie, Tie::Link(link) if link.inverted && matches!(self.session.grammar.relations[link.relation].kind, RelationKind::Same));
        if candidates.is_empty() && !(leads_back_to_set(step.tie) && self.furthest.progress.placed > 0) {
            self.note(ordering.rule, children, Ending::Lacking(step), None);
        }
        candidates.sort_by_cached_key(|&part| Reverse(self.size_of(part)));
        candidates.into_iter().try_for_each(|part| self.place(ordering, children, placed, part))
    }

    fn is_written(&self, rule: CoreRuleId) -> bool {
        self.session.grammar.symbols[self.session.grammar.rules[rule].symbol].helper.is_none()
    }

    fn may_be_absent(&self, rule: CoreRuleId, element: usize) -> bool {
        let core: &CoreRule = &self.session.grammar.rules[rule];
        self.written.rules[core.origin].elements[core.elements[element].origin].count.can_be_absent
    }

    /// Whether only precedence has just turned a child down. That is no cause unless the operator is there too.
    fn is_blocked_by_precedence(&self) -> bool {
        let Some(&Blocked { rule, fault: Fault::Test(index), .. }) = self.session.rules.clues.blocked.back() else {
            return false;
        };
        matches!(self.session.plan.rules[rule].tests[index].reason, Some(Reason::Precedence))
    }

    /// Notes the fault that the applier has just left as a clue. It leaves none for a set that is merely unfinished.
    fn note_blocked(&mut self, ordering: &Ordering, children: &[Part], placed: usize) {
        let Some(Blocked { fault, .. }) = self.session.rules.clues.blocked.pop_back() else { return };
        let rule: &CoreRule = &self.session.grammar.rules[ordering.rule];
        let is_out_of_place: bool = match fault {
            Fault::Expander(_) => true,
            Fault::Test(index) => {
                let span = self.session.plan.rules[ordering.rule].tests[index].condition.span;
                rule.has_join_at(span)
            }
            _ => false,
        };
        // A child that the step to it turns down was only a candidate.
        let was_sought: bool = placed > 0 && !ordering.step(placed).is_atomic;
        let candidate: Option<SearchStep> = (is_out_of_place && was_sought).then(|| ordering.step(placed));
        self.note(ordering.rule, children, Ending::Blocked(fault), candidate);
    }

    fn note(&mut self, rule: CoreRuleId, children: &[Part], ending: Ending, turned_down: Option<SearchStep>) {
        let mut progress = Progress { is_matched: matches!(ending, Ending::Matched), ..Progress::default() };
        let is_placed = |element: usize| {
            children[element] != Part::MISSING && turned_down.is_none_or(|it| it.sought.element != element)
        };
        for element in (0..children.len()).filter(|&element| is_placed(element)) {
            let symbol: SymbolId = self.session.grammar.rules[rule].elements[element].symbol;
            let size: usize = self.size_of(children[element]);
            progress.placed += if self.session.grammar.symbols[symbol].helper.is_some() { size } else { 1 };
            progress.size += size;
        }
        progress.is_complete = self.is_written(rule) && (0..children.len()).all(is_placed);
        progress.is_held_up = match ending {
            Ending::Lacking(step) => !self.may_be_absent(rule, step.sought.element),
            _ => true,
        };
        progress.fault = if let Ending::Blocked(fault) = ending { Some(fault) } else { None };
        if let Some(step) = turned_down {
            let rules = &self.session.rules;
            let [known, sought] =
                [step.known, step.sought].map(|it| rules.checker.extent_around(&rules.forest, &[children[it.element]]));
            progress.nearness = Reverse(known.distance_rank(sought));
        }
        let furthest: &mut Furthest = &mut self.furthest;
        match progress.cmp(&furthest.progress) {
            Order::Less => return,
            Order::Equal if furthest.attempts.len() == MAX_RIVALS => return,
            Order::Equal => {}
            Order::Greater => furthest.attempts.clear(),
        }
        furthest.progress = progress;
        furthest.attempts.push(Attempt { rule, children: Parts::from_slice(children), ending });
    }
}
