//! Algorithm 6, generalised head-inward parsing: the engine `ghi`.
//!
//! Here the elements on each side of a head have a head too, so a right side is a binary tree `(α)X(β)`. An item holds
//! a set `Q` of trees and rules whose common head `X` has been recognised. It then settles its right side and its left,
//! each with an empty subtree (clause 1) or with one that has been recognised there (clauses 4 and 5). The search for a
//! subtree begins at its head, which is an object (clauses 2 and 3) or a finished rule (clauses 6 and 7).

use std::rc::Rc;

use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;

use super::driver::{Automaton, Goal, Moves, StackMove, drive};
use super::grammar::HeadGrammar;
use super::input::InputString;
use super::substring::{Clause, Constituent, FoundNode, Side, Substring};
use super::tree_sets::{SetFunction, TreeOrRule, TreeSetId, TreeSets};
use super::trees::{TreeId, TreeOccurrence};
use crate::forest::{Part, Partial};
use crate::session::Session;
use crate::trace::TracedItem;

pub(crate) fn run<'g>(session: &mut Session<'g>, heads: &'g HeadGrammar) -> Result<(), Stop> {
    let Some(input) = InputString::read(session) else { return Ok(()) };
    let sets = TreeSets::new(session.grammar, heads);
    let request = SubtreeRequest { set: TreeSets::INITIAL, below: OpenSides::Right };
    let goal = Goal { request, bounds: input.bounds() };
    // This is the paper's `Init(n)`. No part fills the imaginary head.
    let initial = GeneralisedItem::Open(OpenItem {
        open: OpenSides::Right,
        set: TreeSets::INITIAL,
        substring: Substring::IMAGINARY,
        elements: FoundElements::Head(Part::MISSING),
    });
    drive(GeneralisedHeadInward { sets, input }, session, goal, initial)
}

struct GeneralisedHeadInward<'g> {
    sets: TreeSets<'g>,
    input: InputString,
}

/// The sides of an item's head that are still to be settled.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum OpenSides {
    /// `[i, k, Q, m, j]`
    Both,
    /// `[i, k, Q, m]`
    Left,
    /// `[k, Q, m, j]`, which only the initial item is, since the others settle their right side first.
    Right,
}

/// The paper's names for the clauses that work on the next side of one kind of item.
struct SideClauses {
    /// Settles the side with no subtree.
    empty_subtree: Clause,
    /// Begins a subtree or a rule at an object on that side.
    terminal_head: Clause,
    /// Settles the side with a subtree that has been recognised.
    found_subtree: Clause,
    /// Begins a subtree or a rule at a nonterminal that has been recognised on that side.
    nonterminal_head: Clause,
}

impl OpenSides {
    /// The side that is settled next.
    fn next_side(self) -> Side {
        match self {
            OpenSides::Both | OpenSides::Right => Side::Right,
            OpenSides::Left => Side::Left,
        }
    }

    fn clauses(self) -> SideClauses {
        match self {
            OpenSides::Both => {
                SideClauses { empty_subtree: "1a", terminal_head: "2a", found_subtree: "4a", nonterminal_head: "6a" }
            }
            OpenSides::Left => {
                SideClauses { empty_subtree: "1d", terminal_head: "3b", found_subtree: "5b", nonterminal_head: "7b" }
            }
            OpenSides::Right => {
                SideClauses { empty_subtree: "1c", terminal_head: "3a", found_subtree: "5a", nonterminal_head: "7a" }
            }
        }
    }
}

/// The search for a subtree on the next side of the item below.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SubtreeRequest {
    /// The paper's `left(Q)` or `right(Q)` of that item.
    set: TreeSetId,
    /// That item's kind, which determines the side and the clauses.
    below: OpenSides,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum GeneralisedItem {
    Open(OpenItem),
    /// The paper's `[k, t, m]` where `t` is a tree.
    Tree(FoundSubtree),
    /// The paper's `[k, t, m]` where `t` is a rule.
    Rule {
        rule: CoreRuleId,
        found: FoundNode,
    },
}

/// An item whose head has been recognised, and that has a side left to settle.
#[derive(Clone, PartialEq, Eq, Hash)]
struct OpenItem {
    open: OpenSides,
    set: TreeSetId,
    substring: Substring,
    elements: FoundElements,
}

/// A proper subtree of some right sides, all of which has been recognised.
#[derive(Clone, PartialEq, Eq, Hash)]
struct FoundSubtree {
    tree: TreeId,
    substring: Substring,
    elements: FoundElements,
}

/// What fills the recognised elements of an item's trees.
#[derive(Clone, PartialEq, Eq, Hash)]
enum FoundElements {
    /// Only the head has been found.
    Head(Part),
    /// Rules share their trees but not their constraints, so there is a partial item for each occurrence of a tree
    /// whose rule can still apply. The list is sorted.
    Joined(Rc<[OccurrencePartial]>),
}

/// An occurrence of a tree, told by its rule and the index of the element that is its head.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct OccurrenceKey {
    rule: CoreRuleId,
    head: usize,
}

impl OccurrenceKey {
    fn of(occurrence: &TreeOccurrence) -> OccurrenceKey {
        OccurrenceKey { rule: occurrence.rule, head: occurrence.head }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct OccurrencePartial {
    key: OccurrenceKey,
    partial: Partial,
}

impl FoundElements {
    fn joined(mut partials: Vec<OccurrencePartial>) -> FoundElements {
        partials.sort_unstable();
        FoundElements::Joined(partials.into())
    }

    /// Gives the partial item for one occurrence, unless its rule cannot apply.
    fn partial_for(&self, heads: &HeadGrammar, session: &Session, key: OccurrenceKey) -> Option<Partial> {
        match self {
            FoundElements::Head(part) => Some(heads.begin(session, key.rule, key.head, *part)),
            FoundElements::Joined(partials) => {
                let index: usize = partials.binary_search_by_key(&key, |entry| entry.key).ok()?;
                Some(partials[index].partial)
            }
        }
    }

    /// Keeps only what concerns these occurrences, so that items which differ in nothing else are equal.
    fn restricted_to(&self, heads: &HeadGrammar, session: &Session, occurrences: &[TreeOccurrence]) -> FoundElements {
        if let FoundElements::Head(_) = self {
            return self.clone();
        }
        let mut kept: Vec<OccurrencePartial> = Vec::new();
        for occurrence in occurrences {
            let key = OccurrenceKey::of(occurrence);
            if let Some(partial) = self.partial_for(heads, session, key) {
                kept.push(OccurrencePartial { key, partial });
            }
        }
        FoundElements::joined(kept)
    }
}

impl GeneralisedHeadInward<'_> {
    /// Clauses 2, 3, 6 and 7: begins the trees and rules of a request that have this head.
    fn begin_trees(&mut self, clause: Clause, request: SubtreeRequest, head: Constituent, moves: &mut Moves<Self>) {
        let Some(set) = self.sets.apply(SetFunction::Goto { head: head.symbol }, request.set) else { return };
        let elements = FoundElements::Head(head.part);
        let item = OpenItem { open: OpenSides::Both, set, substring: head.substring, elements };
        moves.push(StackMove::Top { clause: Some(clause), item: GeneralisedItem::Open(item) });
    }

    /// Clause 1: goes on with the members of an item that have nothing on its next side.
    fn settle_without_subtree(
        &mut self,
        session: &mut Session,
        item: &OpenItem,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let function = SetFunction::GotoSide { side: item.open.next_side(), subtree: None };
        let Some(set) = self.sets.apply(function, item.set) else { return Ok(()) };
        let settled = OpenItem { open: item.open, set, substring: item.substring, elements: item.elements.clone() };
        self.close_next_side(session, item.open.clauses().empty_subtree, settled, moves)
    }

    /// Clauses 4 and 5: goes on with the members of an item that have this subtree on its next side.
    fn settle_with_subtree(
        &mut self,
        session: &mut Session,
        item: &OpenItem,
        subtree: &FoundSubtree,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let side: Side = item.open.next_side();
        let function = SetFunction::GotoSide { side, subtree: Some(subtree.tree) };
        let Some(set) = self.sets.apply(function, item.set) else { return Ok(()) };
        let mut partials: Vec<OccurrencePartial> = Vec::new();
        for &member in self.sets.members(set) {
            for occurrence in self.sets.occurrences(member) {
                if let Some(partial) = self.join_subtree(session, occurrence, item, subtree)? {
                    partials.push(OccurrencePartial { key: OccurrenceKey::of(occurrence), partial });
                }
            }
        }
        if partials.is_empty() {
            return Ok(());
        }
        session.meter().hold(partials.len() / 4);
        let settled = OpenItem {
            open: item.open,
            set,
            substring: item.substring.joined(subtree.substring),
            elements: FoundElements::joined(partials),
        };
        self.close_next_side(session, item.open.clauses().found_subtree, settled, moves)
    }

    /// Joins the elements of an item and of the subtree on its next side for one occurrence, if its rule allows that.
    #[inline]
    fn join_subtree(
        &self,
        session: &mut Session,
        occurrence: &TreeOccurrence,
        item: &OpenItem,
        subtree: &FoundSubtree,
    ) -> Result<Option<Partial>, Stop> {
        let heads: &HeadGrammar = self.sets.heads;
        let Some(subtree_head) = occurrence.subtree_heads.on(item.open.next_side()) else { return Ok(None) };
        let subtree_key = OccurrenceKey { rule: occurrence.rule, head: subtree_head };
        let Some(added) = subtree.elements.partial_for(heads, session, subtree_key) else { return Ok(None) };
        let Some(own) = item.elements.partial_for(heads, session, OccurrenceKey::of(occurrence)) else {
            return Ok(None);
        };
        heads.join(session, occurrence.rule, [own, added])
    }

    /// Makes the items that follow once the next side of `settled` has been filled in. Either its left side is still
    /// open, or each of its members is complete.
    fn close_next_side(
        &self,
        session: &mut Session,
        clause: Clause,
        settled: OpenItem,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        if settled.open == OpenSides::Both {
            let item = GeneralisedItem::Open(OpenItem { open: OpenSides::Left, ..settled });
            moves.push(StackMove::Top { clause: Some(clause), item });
            return Ok(());
        }
        for &member in self.sets.members(settled.set) {
            if let Some(item) = self.complete_member(session, member, &settled)? {
                moves.push(StackMove::Top { clause: Some(clause), item });
            }
        }
        Ok(())
    }

    /// Makes the item `[k, t, m]` for a member of an item whose sides are both settled, unless it is a rule that does
    /// not hold.
    fn complete_member(
        &self,
        session: &mut Session,
        member: TreeOrRule,
        settled: &OpenItem,
    ) -> Result<Option<GeneralisedItem>, Stop> {
        let heads: &HeadGrammar = self.sets.heads;
        let occurrences: &[TreeOccurrence] = self.sets.occurrences(member);
        match member {
            TreeOrRule::Tree(tree) => {
                let elements: FoundElements = settled.elements.restricted_to(heads, session, occurrences);
                Ok(Some(GeneralisedItem::Tree(FoundSubtree { tree, substring: settled.substring, elements })))
            }
            TreeOrRule::Rule(rule) => {
                let key = OccurrenceKey::of(&occurrences[0]);
                let Some(whole) = settled.elements.partial_for(heads, session, key) else { return Ok(None) };
                let found: Option<FoundNode> = heads.finish(session, rule, whole, settled.substring)?;
                Ok(found.map(|found| GeneralisedItem::Rule { rule, found }))
            }
        }
    }

    /// Pushes the search for the subtrees on an item's next side, if it has any and there is room for them.
    fn seek_subtrees(&mut self, session: &mut Session, item: OpenItem, bounds: Substring, moves: &mut Moves<Self>) {
        let side: Side = item.open.next_side();
        self.input.note_wanted(session, item.substring, side, self.sets.adjacent_symbols(item.set, side));
        let Some(room) = item.substring.room(side, bounds) else { return };
        let Some(set) = self.sets.apply(SetFunction::Subtrees { side }, item.set) else { return };
        moves.push(StackMove::Push {
            clause: item.open.clauses().terminal_head,
            goal: Goal { request: SubtreeRequest { set, below: item.open }, bounds: room },
            caller: item,
        });
    }

    fn describe_open(&self, item: &OpenItem, bounds: Substring) -> TracedItem {
        let members: &[TreeOrRule] = self.sets.members(item.set);
        let texts: Vec<String> = members.iter().map(|&member| self.sets.text(member)).collect();
        let middle = format!("{}, {{{}}}, {}", item.substring.start, texts.join(", "), item.substring.end);
        let text: String = match item.open {
            OpenSides::Both => format!("[{}, {middle}, {}]", bounds.start, bounds.end),
            OpenSides::Left => format!("[{}, {middle}]", bounds.start),
            OpenSides::Right => format!("[{middle}, {}]", bounds.end),
        };
        TracedItem { item: text, cover: self.input.cover(item.substring), rule: self.only_rule(members) }
    }

    fn describe_complete(&self, member: TreeOrRule, substring: Substring) -> TracedItem {
        TracedItem {
            item: format!("[{}, {}, {}]", substring.start, self.sets.text(member), substring.end),
            cover: self.input.cover(substring),
            rule: self.only_rule(&[member]),
        }
    }

    /// The core rule that an item stands for, if that is its only member.
    fn only_rule(&self, members: &[TreeOrRule]) -> Option<CoreRuleId> {
        match *members {
            [TreeOrRule::Rule(rule)] => self.sets.heads.core_rule(rule),
            _ => None,
        }
    }
}

impl Automaton for GeneralisedHeadInward<'_> {
    type Request = SubtreeRequest;
    type Item = GeneralisedItem;
    type Caller = OpenItem;
    type Answer = FoundSubtree;

    fn side_of(request: SubtreeRequest) -> Option<Side> {
        Some(request.below.next_side())
    }

    fn substring_of(subtree: &FoundSubtree) -> Substring {
        subtree.substring
    }

    /// Clauses 2 and 3: tries every object within the bounds as a head.
    fn enter(
        &mut self,
        session: &mut Session,
        goal: Goal<SubtreeRequest>,
        clause: Clause,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        for position in goal.bounds.positions() {
            session.meter().tick()?;
            for terminal in self.input.terminals(session, position) {
                let leaf: Constituent = self.input.leaf(position, terminal);
                self.begin_trees(clause, goal.request, leaf, moves);
            }
        }
        Ok(())
    }

    fn step(
        &mut self,
        session: &mut Session,
        goal: Goal<SubtreeRequest>,
        item: GeneralisedItem,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        match item {
            GeneralisedItem::Open(item) => {
                self.settle_without_subtree(session, &item, moves)?;
                self.seek_subtrees(session, item, goal.bounds, moves);
            }
            GeneralisedItem::Tree(subtree) => {
                if subtree.substring.touches_infix(goal.request.below.next_side(), goal.bounds) {
                    moves.push(StackMove::Pop(subtree));
                }
            }
            GeneralisedItem::Rule { rule, found } => {
                // The symbol is taken from the rule, since the extra rule's node is that of its `S`.
                let symbol = self.sets.heads.rules[rule].symbol;
                let head = Constituent { symbol, part: Part::group(found.node), substring: found.substring };
                self.begin_trees(goal.request.below.clauses().nonterminal_head, goal.request, head, moves);
            }
        }
        Ok(())
    }

    fn resume(
        &mut self,
        session: &mut Session,
        _goal: Goal<SubtreeRequest>,
        caller: &OpenItem,
        subtree: &FoundSubtree,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        self.settle_with_subtree(session, caller, subtree, moves)
    }

    fn describe(&self, _session: &mut Session, goal: Goal<SubtreeRequest>, item: &GeneralisedItem) -> TracedItem {
        match item {
            GeneralisedItem::Open(item) => self.describe_open(item, goal.bounds),
            GeneralisedItem::Tree(subtree) => self.describe_complete(TreeOrRule::Tree(subtree.tree), subtree.substring),
            GeneralisedItem::Rule { rule, found } => self.describe_complete(TreeOrRule::Rule(*rule), found.substring),
        }
    }
}
