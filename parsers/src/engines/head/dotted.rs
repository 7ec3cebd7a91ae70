//! Sets of the paper's double-dotted rules `A -> α • γ • β`, and the transitions between them.
//!
//! The items of Algorithms 1 to 5 each stand for such a set. The sets are built only as the input needs them. Each is
//! stored once, and each transition is remembered.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::heads::{Corner, head_corners};
use vgram_analysis::ir::SymbolId;

use super::grammar::{HeadGrammar, HeadRule};
use super::substring::Side;

/// A rule with two dots. The elements between them are its *infix*, which has been found and includes the head.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct DottedRule {
    pub rule: CoreRuleId,
    /// The number of elements before the left dot.
    pub left_dot: u32,
    /// The number of elements before the right dot.
    pub right_dot: u32,
}

impl DottedRule {
    /// The index of the element just outside the dot on one side. There must be one.
    pub fn next_element(self, side: Side) -> usize {
        match side {
            Side::Left => self.left_dot as usize - 1,
            Side::Right => self.right_dot as usize,
        }
    }

    /// Moves the dot on one side outward, over one element.
    fn grown(self, side: Side) -> DottedRule {
        match side {
            Side::Left => DottedRule { left_dot: self.left_dot - 1, ..self },
            Side::Right => DottedRule { right_dot: self.right_dot + 1, ..self },
        }
    }

    /// Moves the dot on one side inward, over one element.
    pub fn shrunk(self, side: Side) -> DottedRule {
        match side {
            Side::Left => DottedRule { left_dot: self.left_dot + 1, ..self },
            Side::Right => DottedRule { right_dot: self.right_dot - 1, ..self },
        }
    }

    /// The number of elements between the dots.
    pub fn infix_len(self) -> usize {
        (self.right_dot - self.left_dot) as usize
    }
}

index_vec::define_index_type! {
    /// A set of dotted rules that [`DottedSets`] has interned. It is never empty.
    pub(super) struct DottedSetId = u32;
}

index_vec::define_index_type! {
    /// The nonterminals that some set of dotted rules needs next on one side. There is at least one.
    pub(super) struct WantedSetId = u32;
}

/// One side of a set of dotted rules.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SetSide {
    set: DottedSetId,
    side: Side,
}

/// A symbol that has been found beside the infixes of a set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SetTransition {
    pub set: DottedSetId,
    pub side: Side,
    pub symbol: SymbolId,
}

/// A symbol that has been found where some nonterminals are wanted, and so may be the head of a rule for one of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CandidateHead {
    pub wanted: WantedSetId,
    pub head: SymbolId,
}

/// Asks for the symbols that are related to any wanted nonterminal by one of the head-corner relations.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CornerQuery {
    wanted: WantedSetId,
    corner: Corner,
}

/// The sets that one parse has needed.
pub(super) struct DottedSets<'g> {
    pub heads: &'g HeadGrammar,
    grammar: &'g CoreGrammar,
    /// The members of each set, sorted.
    sets: IndexSet<Box<[DottedRule]>, FxBuildHasher>,
    /// The nonterminals of each wanted set, sorted.
    wanted_sets: IndexSet<Vec<SymbolId>, FxBuildHasher>,
    /// The results of [`DottedSets::wanted`].
    wanted_beside: FxHashMap<SetSide, Option<WantedSetId>>,
    /// A bit for each symbol that answers a query.
    head_corners: FxHashMap<CornerQuery, FixedBitSet>,
    /// The results of [`DottedSets::move_dots`].
    transitions: FxHashMap<SetTransition, Option<DottedSetId>>,
}

impl<'g> DottedSets<'g> {
    pub fn new(grammar: &'g CoreGrammar, heads: &'g HeadGrammar) -> DottedSets<'g> {
        DottedSets {
            heads,
            grammar,
            sets: IndexSet::default(),
            wanted_sets: IndexSet::default(),
            wanted_beside: FxHashMap::default(),
            head_corners: FxHashMap::default(),
            transitions: FxHashMap::default(),
        }
    }

    /// Gives the set of these dotted rules, unless there are none.
    pub fn intern(&mut self, mut members: Vec<DottedRule>) -> Option<DottedSetId> {
        if members.is_empty() {
            return None;
        }
        members.sort_unstable();
        members.dedup();
        let (index, _) = self.sets.insert_full(members.into());
        Some(DottedSetId::new(index))
    }

    /// Gives the set of one rule, with only its head found.
    pub fn singleton(&mut self, rule: CoreRuleId) -> DottedSetId {
        let (index, _) = self.sets.insert_full(Box::new([self.dotted_at_head(rule)]));
        DottedSetId::new(index)
    }

    pub fn members(&self, set: DottedSetId) -> &[DottedRule] {
        &self.sets[set.index()]
    }

    /// A rule with only its head found.
    pub fn dotted_at_head(&self, rule: CoreRuleId) -> DottedRule {
        let head = self.heads.rules[rule].head as u32;
        DottedRule { rule, left_dot: head, right_dot: head + 1 }
    }

    /// A rule with all its elements found.
    pub fn dotted_at_ends(&self, rule: CoreRuleId) -> DottedRule {
        DottedRule { rule, left_dot: 0, right_dot: self.heads.rules[rule].elements.len() as u32 }
    }

    pub fn is_complete(&self, dotted: DottedRule) -> bool {
        dotted.infix_len() == self.heads.rules[dotted.rule].elements.len()
    }

    /// The symbol that a rule needs next on one side. It needs none on the left until the right is done.
    pub fn next_symbol(&self, dotted: DottedRule, side: Side) -> Option<SymbolId> {
        let elements: &[SymbolId] = &self.heads.rules[dotted.rule].elements;
        let is_right_done: bool = dotted.right_dot as usize == elements.len();
        let can_grow: bool = match side {
            Side::Left => is_right_done && dotted.left_dot > 0,
            Side::Right => !is_right_done,
        };
        if can_grow { Some(elements[dotted.next_element(side)]) } else { None }
    }

    /// The symbols that the members of a set need next on one side.
    pub fn next_symbols(&self, set: DottedSetId, side: Side) -> impl Iterator<Item = SymbolId> {
        self.members(set).iter().filter_map(move |&dotted| self.next_symbol(dotted, side))
    }

    /// The nonterminals that the members of a set need next on one side, if there are any.
    pub fn wanted(&mut self, set: DottedSetId, side: Side) -> Option<WantedSetId> {
        let key = SetSide { set, side };
        if let Some(&wanted) = self.wanted_beside.get(&key) {
            return wanted;
        }
        let nonterminals: Vec<SymbolId> =
            self.next_symbols(set, side).filter(|&symbol| !self.grammar.symbols[symbol].is_terminal()).collect();
        let wanted: Option<WantedSetId> = self.intern_wanted(nonterminals);
        self.wanted_beside.insert(key, wanted);
        wanted
    }

    fn intern_wanted(&mut self, mut nonterminals: Vec<SymbolId>) -> Option<WantedSetId> {
        if nonterminals.is_empty() {
            return None;
        }
        nonterminals.sort_unstable();
        nonterminals.dedup();
        let (index, _) = self.wanted_sets.insert_full(nonterminals);
        Some(WantedSetId::new(index))
    }

    pub fn wanted_symbols(&self, wanted: WantedSetId) -> &[SymbolId] {
        &self.wanted_sets[wanted.index()]
    }

    /// The paper's `C -> η • X • θ` such that `C ◇* B`, for the head `X` and any wanted `B`.
    ///
    /// With the left or the right head-corner relation in place of `◇`, the head must also be at that end of the rule.
    pub fn predicted(&mut self, candidate: CandidateHead, corner: Corner) -> Vec<DottedRule> {
        let query = CornerQuery { wanted: candidate.wanted, corner };
        if !self.head_corners.contains_key(&query) {
            let wanted_symbols = self.wanted_symbols(candidate.wanted).iter().copied();
            let corners: FixedBitSet = head_corners(self.grammar, corner, wanted_symbols);
            self.head_corners.insert(query, corners);
        }
        let corners: &FixedBitSet = &self.head_corners[&query];
        let mut predicted: Vec<DottedRule> = Vec::new();
        for &id in &self.heads.headed_by[candidate.head] {
            let rule: &HeadRule = &self.heads.rules[id];
            let is_head_in_corner: bool = match corner {
                Corner::Any => true,
                Corner::Left => rule.head == 0,
                Corner::Right => rule.head + 1 == rule.elements.len(),
            };
            if is_head_in_corner && corners.contains(rule.symbol.index()) {
                predicted.push(self.dotted_at_head(id));
            }
        }
        predicted
    }

    /// The members of a set that need a symbol next on one side, each with its dot moved over that symbol.
    pub fn move_dots(&mut self, transition: SetTransition) -> Option<DottedSetId> {
        if let Some(&target) = self.transitions.get(&transition) {
            return target;
        }
        let mut moved: Vec<DottedRule> = Vec::new();
        for &dotted in self.members(transition.set) {
            if self.next_symbol(dotted, transition.side) == Some(transition.symbol) {
                moved.push(dotted.grown(transition.side));
            }
        }
        let target: Option<DottedSetId> = self.intern(moved);
        self.transitions.insert(transition, target);
        target
    }

    /// The symbols between the dots.
    pub fn infix(&self, dotted: DottedRule) -> &[SymbolId] {
        &self.heads.rules[dotted.rule].elements[dotted.left_dot as usize..dotted.right_dot as usize]
    }

    /// Spells a dotted rule as in `A -> a • B • c`.
    pub fn text(&self, dotted: DottedRule) -> String {
        let rule: &HeadRule = &self.heads.rules[dotted.rule];
        let mut words: Vec<&str> = rule.elements.iter().map(|&symbol| self.heads.name(symbol)).collect();
        words.insert(dotted.right_dot as usize, "•");
        words.insert(dotted.left_dot as usize, "•");
        format!("{} -> {}", self.heads.name(rule.symbol), words.join(" "))
    }

    /// The core rule that a set stands for, if it has only one member.
    pub fn only_rule(&self, set: DottedSetId) -> Option<CoreRuleId> {
        match self.members(set) {
            [only] => self.heads.core_rule(only.rule),
            _ => None,
        }
    }
}
