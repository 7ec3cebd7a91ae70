//! Sets of double-dotted rules, each stored once, and the transitions between them.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::heads::{Corner, head_corners};
use vgram_analysis::ir::SymbolId;

use super::{HeadGrammar, Side};

/// A rule whose elements from `start` up to `end` have been found. They include its head.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Dotted {
    pub rule: CoreRuleId,
    pub start: u32,
    pub end: u32,
}

impl Dotted {
    /// The index of the element that comes next on one side.
    pub fn next_element(self, side: Side) -> usize {
        (if side == Side::Right { self.end } else { self.start - 1 }) as usize
    }
}

pub(super) type SetId = u32;

/// A set of nonterminals that some item needs next.
pub(super) type WantedId = u32;

pub(super) struct DottedSets<'g> {
    pub heads: &'g HeadGrammar,
    grammar: &'g CoreGrammar,
    sets: IndexSet<Box<[Dotted]>, FxBuildHasher>,
    wanted_sets: IndexSet<Vec<SymbolId>, FxBuildHasher>,
    wanted: FxHashMap<(SetId, Side), Option<WantedId>>,
    corners: FxHashMap<(WantedId, Corner), FixedBitSet>,
    extensions: FxHashMap<(SetId, Side, SymbolId), Option<SetId>>,
}

impl<'g> DottedSets<'g> {
    pub fn new(grammar: &'g CoreGrammar, heads: &'g HeadGrammar) -> DottedSets<'g> {
        let (sets, wanted_sets, wanted, corners, extensions) = Default::default();
        DottedSets { heads, grammar, sets, wanted_sets, wanted, corners, extensions }
    }

    /// Gives nothing for the empty set.
    pub fn intern(&mut self, mut members: Vec<Dotted>) -> Option<SetId> {
        members.sort_unstable();
        members.dedup();
        (!members.is_empty()).then(|| self.sets.insert_full(members.into()).0 as SetId)
    }

    pub fn members(&self, set: SetId) -> &[Dotted] {
        &self.sets[set as usize]
    }

    /// The rule with only its head found.
    pub fn at_head(&self, rule: CoreRuleId) -> Dotted {
        let head = self.heads.rules[rule].head as u32;
        Dotted { rule, start: head, end: head + 1 }
    }

    pub fn singleton(&mut self, rule: CoreRuleId) -> SetId {
        self.sets.insert_full([self.at_head(rule)].into()).0 as SetId
    }

    pub fn is_complete(&self, dotted: Dotted) -> bool {
        (dotted.end - dotted.start) as usize == self.heads.rules[dotted.rule].elements.len()
    }

    /// The element that a rule needs next on one side. The left waits until the right is done.
    pub fn next(&self, dotted: Dotted, side: Side) -> Option<SymbolId> {
        let elements = &self.heads.rules[dotted.rule].elements;
        match (side, elements.get(dotted.end as usize)) {
            (Side::Right, next) => next.copied(),
            (Side::Left, None) => Some(elements[(dotted.start as usize).checked_sub(1)?]),
            (Side::Left, Some(_)) => None,
        }
    }

    pub fn next_symbols(&self, set: SetId, side: Side) -> impl Iterator<Item = SymbolId> {
        self.members(set).iter().filter_map(move |&dotted| self.next(dotted, side))
    }

    /// The nonterminals that the set needs next on one side, if any.
    pub fn wanted(&mut self, set: SetId, side: Side) -> Option<WantedId> {
        if let Some(&known) = self.wanted.get(&(set, side)) {
            return known;
        }
        let mut symbols: Vec<SymbolId> =
            self.next_symbols(set, side).filter(|&symbol| !self.grammar.symbols[symbol].is_terminal()).collect();
        symbols.sort_unstable();
        symbols.dedup();
        let wanted = (!symbols.is_empty()).then(|| self.wanted_sets.insert_full(symbols).0 as WantedId);
        *self.wanted.entry((set, side)).or_insert(wanted)
    }

    pub fn wanted_symbols(&self, wanted: WantedId) -> &[SymbolId] {
        &self.wanted_sets[wanted as usize]
    }

    /// The rules with this head whose symbol is a head corner of a wanted one, with only the head found.
    pub fn predicted(&mut self, wanted: WantedId, corner: Corner, head: SymbolId) -> Vec<Dotted> {
        let goals = self.wanted_sets[wanted as usize].iter().copied();
        let corners = self.corners.entry((wanted, corner)).or_insert_with(|| head_corners(self.grammar, corner, goals));
        let fits = |rule: &CoreRuleId| {
            let rule = &self.heads.rules[*rule];
            let is_outermost =
                if corner == Corner::Left { rule.head == 0 } else { rule.head + 1 == rule.elements.len() };
            corners.contains(rule.symbol.index()) && (corner == Corner::Any || is_outermost)
        };
        let rules: Vec<CoreRuleId> = self.heads.headed_by[head].iter().copied().filter(fits).collect();
        rules.into_iter().map(|rule| self.at_head(rule)).collect()
    }

    /// The members that need `symbol` next on one side, with the dot moved over it.
    pub fn extend(&mut self, set: SetId, side: Side, symbol: SymbolId) -> Option<SetId> {
        if let Some(&known) = self.extensions.get(&(set, side, symbol)) {
            return known;
        }
        let moved = self.members(set).iter().filter(|&&dotted| self.next(dotted, side) == Some(symbol)).map(
            |&dotted| match side {
                Side::Left => Dotted { start: dotted.start - 1, ..dotted },
                Side::Right => Dotted { end: dotted.end + 1, ..dotted },
            },
        );
        let extended = self.intern(moved.collect());
        *self.extensions.entry((set, side, symbol)).or_insert(extended)
    }

    pub fn infix(&self, dotted: Dotted) -> &[SymbolId] {
        &self.heads.rules[dotted.rule].elements[dotted.start as usize..dotted.end as usize]
    }

    /// Spells a dotted rule as in `A -> a • B • c`.
    pub fn text(&self, dotted: Dotted) -> String {
        let rule = &self.heads.rules[dotted.rule];
        let mut words: Vec<&str> = rule.elements.iter().map(|&symbol| self.heads.name(symbol)).collect();
        words.insert(dotted.end as usize, "•");
        words.insert(dotted.start as usize, "•");
        format!("{} -> {}", self.heads.name(rule.symbol), words.join(" "))
    }

    /// The one rule of the grammar that the set is about, if there is only one.
    pub fn only_rule(&self, set: SetId) -> Option<CoreRuleId> {
        match self.members(set) {
            [only] => self.heads.own(only.rule),
            _ => None,
        }
    }
}
