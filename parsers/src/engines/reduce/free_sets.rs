//! Takes the steps of the rules that have a free set.
//!
//! They make the start symbol, which no rule uses. So once they have their turn, no other rule gets a step again.
//!
//! The best step mostly takes every group that could be a member. If a check refuses that, the other choices of members
//! are tried in their order. There are exponentially many, so only so many are tried for each frame.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use vgram_analysis::Stop;
use vgram_analysis::core::{CoreRuleId, FreeRule};
use vgram_pictures::ObjectId;

use super::hand::{Child, HeldId, Step};
use super::matcher::{Matcher, Workspace};
use super::rules::GreedyRule;
use crate::forest::{NodeId, Part, Parts};
use crate::rules::Guarantees;

const MAX_CHOICES: usize = 4096;

/// One or more children of the rule, in written order.
enum Slot {
    /// A child of the frame.
    Fixed(Child),
    /// A free set, with the rule that makes a member of a group, and the groups that could be one, in file order.
    Set { rule: CoreRuleId, candidates: Vec<Child> },
}

/// A child that could come next, by its place among the candidates of its slot. The fields compare in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cursor {
    earliest: ObjectId,
    slot: usize,
    index: usize,
}

/// The children so far, while the next is chosen.
struct Choice {
    /// The next candidate of each slot that can supply the next child.
    cursors: Vec<Cursor>,
    /// The members so far.
    multiset: Option<NodeId>,
    /// Whether every child of the frame has been placed.
    can_end: bool,
    /// The next child by which a step was found. Only the same group in another set can still lead to a better one.
    fruitful: Option<ObjectId>,
}

/// The search for the best step around one frame.
struct MemberSearch<'s, 'w, 'a> {
    workspace: &'s mut Workspace<'w, 'a>,
    free: &'a FreeRule,
    frame: Option<NodeId>,
    slots: Vec<Slot>,
    children: Vec<Child>,
    /// The groups among the children, and those of the frame.
    used: FxHashSet<HeldId>,
    best: Option<Step>,
}

pub(super) fn take_steps(workspace: &mut Workspace) -> Result<(), Stop> {
    let grammar = workspace.session.grammar;
    let rules = grammar.free_rules.iter().zip(&workspace.table.frames);
    for (free, frame_rule) in rules.filter(|(free, _)| grammar.rules[free.wholes[0]].symbol == grammar.start) {
        let mut frames: Vec<Step> = all_frames(workspace, frame_rule.as_ref())?;
        while let Some(step) = best_step(workspace, free, &frames)? {
            workspace.take(&step);
            frames.retain(|frame| workspace.hand.can_take(frame));
        }
    }
    Ok(())
}

/// Gives every match of a rule's other elements, the best first.
fn all_frames(workspace: &mut Workspace, rule: Option<&GreedyRule>) -> Result<Vec<Step>, Stop> {
    let mut frames: Vec<Step> = Vec::new();
    let Some(mut matcher) = rule.map(Matcher::new) else { return Ok(frames) };
    workspace.hand.all().into_iter().for_each(|group| matcher.receive(group));
    while let Some(frame) = matcher.best_step(workspace)? {
        frames.push(frame);
    }
    Ok(frames)
}

fn best_step<'a>(workspace: &mut Workspace<'_, 'a>, free: &'a FreeRule, frames: &[Step]) -> Result<Option<Step>, Stop> {
    let mut best: Option<Step> = MemberSearch::new(workspace, free, None).run()?;
    for frame in frames {
        let first: Child = frame.children[0];
        let is_beaten = first.element == 0 && best.as_ref().is_some_and(|it| it.children[0].earliest < first.earliest);
        if !is_beaten {
            let found: Option<Step> = MemberSearch::new(workspace, free, Some(frame)).run()?;
            best = best.into_iter().chain(found).min();
        }
    }
    Ok(best)
}

impl Slot {
    fn candidates(&self) -> &[Child] {
        match self {
            Slot::Fixed(child) => std::slice::from_ref(child),
            Slot::Set { candidates, .. } => candidates,
        }
    }
}

impl<'s, 'w, 'a> MemberSearch<'s, 'w, 'a> {
    fn new(workspace: &'s mut Workspace<'w, 'a>, free: &'a FreeRule, frame: Option<&Step>) -> Self {
        let Workspace { session, hand, .. } = &*workspace;
        let fixed: &[Child] = frame.map_or(&[], |frame| &frame.children);
        let mut slots: Vec<Slot> = fixed.iter().copied().map(Slot::Fixed).collect();
        for &rule in &free.members {
            let set = &session.grammar.rules[rule].elements[0];
            let fitting = hand.all().into_iter().filter(|&group| hand.fits(session, group, set.symbol));
            let child = |group: HeldId| Child { group, earliest: hand.earliest(group), element: set.origin as u32 };
            let mut candidates: Vec<Child> = fitting.map(child).collect();
            candidates.sort_unstable_by_key(|child| child.earliest);
            slots.extend((!candidates.is_empty()).then_some(Slot::Set { rule, candidates }));
        }
        slots.sort_by_key(|slot| slot.candidates()[0].element);
        let used = fixed.iter().map(|child| child.group).collect();
        MemberSearch { workspace, free, frame: frame.map(|it| it.node), slots, children: Vec::new(), used, best: None }
    }

    fn run(mut self) -> Result<Option<Step>, Stop> {
        if self.rule_for_whole(true).is_none() && self.rule_for_whole(false).is_none() {
            return Ok(None);
        }
        let mut choices: Vec<Choice> = vec![self.choice_from(0, 0, None)];
        let mut tried_count: usize = 0;
        while let Some(choice) = choices.last_mut().filter(|_| tried_count < MAX_CHOICES) {
            self.workspace.session.meter().step()?;
            if let Some(cursor) = self.next_child(choice) {
                let members: Option<NodeId> = choice.multiset;
                choices.extend(self.place(cursor, members)?);
                continue;
            }
            let mut has_step: bool = choice.fruitful.is_some();
            if !has_step && choice.can_end {
                tried_count += 1;
                has_step = self.try_whole(choice.multiset)?;
            }
            choices.pop();
            let Some(child) = self.children.pop() else { break };
            let Some(parent) = choices.last_mut() else { break };
            parent.fruitful = parent.fruitful.or(has_step.then_some(child.earliest));
            if !self.slots.iter().any(|slot| matches!(slot, Slot::Fixed(fixed) if *fixed == child)) {
                self.used.remove(&child.group);
            }
        }
        Ok(self.best)
    }

    /// Gives the choice among a slot's candidates from an index on, and those of later slots as far as the frame allows.
    fn choice_from(&self, first_slot: usize, first_index: usize, multiset: Option<NodeId>) -> Choice {
        let mut choice = Choice { cursors: Vec::new(), multiset, can_end: true, fruitful: None };
        for slot in first_slot..self.slots.len() {
            choice.cursors.extend(self.cursor(slot, if slot == first_slot { first_index } else { 0 }));
            if matches!(self.slots[slot], Slot::Fixed(_)) {
                choice.can_end = false;
                break;
            }
        }
        choice
    }

    /// Finds the first candidate of a slot from an index on that is free to be placed.
    fn cursor(&self, slot: usize, from: usize) -> Option<Cursor> {
        let is_free = |child: &Child| matches!(self.slots[slot], Slot::Fixed(_)) || !self.used.contains(&child.group);
        let (index, child) = self.slots[slot].candidates().iter().enumerate().skip(from).find(|(_, it)| is_free(it))?;
        Some(Cursor { earliest: child.earliest, slot, index })
    }

    fn next_child(&self, choice: &mut Choice) -> Option<Cursor> {
        let next: Cursor = *choice.cursors.iter().min()?;
        if choice.fruitful.is_some_and(|fruitful| fruitful < next.earliest) {
            return None;
        }
        choice.cursors.retain(|&cursor| cursor != next);
        choice.cursors.extend(self.cursor(next.slot, next.index + 1));
        Some(next)
    }

    /// Adds a child, and gives the choice of the one after it.
    fn place(&mut self, cursor: Cursor, members: Option<NodeId>) -> Result<Option<Choice>, Stop> {
        let child: Child = self.slots[cursor.slot].candidates()[cursor.index];
        let Slot::Set { rule, .. } = self.slots[cursor.slot] else {
            self.children.push(child);
            return Ok(Some(self.choice_from(cursor.slot + 1, 0, members)));
        };
        let mut multiset: Option<NodeId> = self.apply(rule, &[self.workspace.hand.part(child.group)])?;
        if let Some((earlier, added)) = members.zip(multiset) {
            multiset = self.apply(self.free.join, &[Part::group(earlier), Part::group(added)])?;
        }
        if multiset.is_none() {
            return Ok(None);
        }
        self.children.push(child);
        self.used.insert(child.group);
        Ok(Some(self.choice_from(cursor.slot, cursor.index + 1, multiset)))
    }

    /// Applies the rule to the children so far, and tells whether it holds.
    fn try_whole(&mut self, multiset: Option<NodeId>) -> Result<bool, Stop> {
        let Some(rule) = self.rule_for_whole(multiset.is_some()) else { return Ok(false) };
        let parts: Parts = self.frame.into_iter().chain(multiset).map(Part::group).collect();
        let Some(node) = self.apply(rule, &parts)? else { return Ok(false) };
        let step = Step { children: SmallVec::from_slice(&self.children), node };
        self.best = self.best.take().into_iter().chain([step]).min();
        Ok(true)
    }

    fn rule_for_whole(&self, has_members: bool) -> Option<CoreRuleId> {
        self.free.whole(self.workspace.session.grammar, self.frame.is_some(), has_members)
    }

    fn apply(&mut self, rule: CoreRuleId, children: &[Part]) -> Result<Option<NodeId>, Stop> {
        self.workspace.session.rules.apply_once(rule, children, Guarantees::NONE)
    }
}
