//! The state that the segments of one written rule share, and which written elements each of their pieces holds.
//!
//! A piece *holds* an element if it is that element, or a helper under which the element can lie.
//!
//! ```text
//! written   Block -> open Line+ close;
//!
//! core      Block#1.1 -> open Line
//!           Block#1.1 -> Block#1.1 Line
//!           Block     -> Block#1.1 close      the first piece holds `open` and `Line`; the second holds `close`
//! ```
//!
//! `paths`, `slots` and `lists` add the methods that read those elements.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::build::Builder;
use super::segments::{RulePiece, Segment};
use super::slots::SlotTable;
use super::{ElementId, Lowering};
use crate::grammar::{Rule, VaryingName};
use crate::ir::{Base, RuleId, SymbolId};

/// One written rule while its segments become core rules.
pub(super) struct RuleLowering<'l, 'g> {
    pub lowering: &'l mut Lowering<'g>,
    pub id: RuleId,
    pub rule: &'g Rule,
    /// Its span is that of the rule or, while a written path is rewritten, that of the path.
    pub build: Builder,
    pub slots: SlotTable,
    /// The written elements that can lie under each helper.
    elements_under: FxHashMap<SymbolId, BTreeSet<ElementId>>,
}

/// What a name in a clause stands for.
pub(super) struct Referent {
    /// There are several if the name occurs more than once in the pattern.
    pub elements: Vec<ElementId>,
    /// Whether a spelling can have more than one of them, so that the name is a list.
    pub is_list: bool,
}

impl<'l, 'g> RuleLowering<'l, 'g> {
    pub fn new(lowering: &'l mut Lowering<'g>, id: RuleId, segments: &[Segment]) -> RuleLowering<'l, 'g> {
        let rule: &Rule = &lowering.grammar.rules[id];
        RuleLowering {
            lowering,
            id,
            rule,
            build: Builder::at(rule.span),
            slots: SlotTable::default(),
            elements_under: elements_under_helpers(rule, segments),
        }
    }

    /// Whether a segment makes the written rule's own symbol, and not a helper.
    pub fn finishes_rule(&self, segment: &Segment) -> bool {
        segment.symbol == self.rule.symbol
    }

    pub fn symbol_of(&self, piece: RulePiece) -> SymbolId {
        match piece {
            RulePiece::Element { element, .. } => element.of(self.rule).symbol,
            RulePiece::Helper(helper) => helper,
        }
    }

    pub fn is_terminal(&self, piece: RulePiece) -> bool {
        self.lowering.core.symbols[self.symbol_of(piece)].is_terminal()
    }

    pub fn are_terminals(&self, elements: &[ElementId]) -> bool {
        elements.iter().all(|element| self.lowering.core.symbols[element.of(self.rule).symbol].is_terminal())
    }

    /// Whether a piece is one of these elements, or can have one under it.
    pub fn holds(&self, piece: RulePiece, elements: &[ElementId]) -> bool {
        match piece {
            RulePiece::Element { element, .. } => elements.contains(&element),
            RulePiece::Helper(helper) => {
                let Some(under_helper) = self.elements_under.get(&helper) else { return false };
                elements.iter().any(|element| under_helper.contains(element))
            }
        }
    }

    /// Gives the position of the last piece of a segment that holds one of these elements.
    pub fn last_holder(&self, segment: &Segment, elements: &[ElementId]) -> Option<usize> {
        segment.pieces.iter().rposition(|&piece| self.holds(piece, elements))
    }

    /// Gives the elements that a written path begins at. `self` and local variables are no elements.
    pub fn referent(&self, base: Base) -> Option<Referent> {
        match base {
            Base::Element(index) => Some(Referent { elements: vec![ElementId::new(index)], is_list: false }),
            Base::Varying(index) => {
                let name: &VaryingName = self.rule.varying(index);
                let elements: Vec<ElementId> = name.elements.iter().copied().map(ElementId::new).collect();
                Some(Referent { elements, is_list: name.count.can_be_many })
            }
            Base::Own | Base::Local(_) => None,
        }
    }
}

/// Finds the elements under each helper. Helpers can contain one another in a cycle, so this iterates to a fixed point.
fn elements_under_helpers(rule: &Rule, segments: &[Segment]) -> FxHashMap<SymbolId, BTreeSet<ElementId>> {
    let mut elements_under: FxHashMap<SymbolId, BTreeSet<ElementId>> = FxHashMap::default();
    loop {
        let mut has_grown = false;
        for segment in segments.iter().filter(|segment| segment.symbol != rule.symbol) {
            // The set is taken out of the map so that those of other helpers can be read while it grows.
            let mut elements: BTreeSet<ElementId> = elements_under.remove(&segment.symbol).unwrap_or_default();
            let count_before: usize = elements.len();
            for piece in &segment.pieces {
                match piece {
                    RulePiece::Element { element, .. } => {
                        elements.insert(*element);
                    }
                    RulePiece::Helper(inner_helper) => {
                        if let Some(inner_elements) = elements_under.get(inner_helper) {
                            elements.extend(inner_elements);
                        }
                    }
                }
            }
            has_grown |= elements.len() > count_before;
            elements_under.insert(segment.symbol, elements);
        }
        if !has_grown {
            return elements_under;
        }
    }
}
