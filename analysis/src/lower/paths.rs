//! Turns a path that begins at a written element into one that begins at a piece of a segment.
//!
//! If the element is a piece, only its index changes. If it lies under a helper, the path goes through a slot of that
//! helper, which holds just the attribute that the path reads first.
//!
//! ```text
//! written   Block -> Title Line+ Footer { check Title.font.size == Footer.font.size; };
//!
//! core      Block#1.1 -> Title Line          { self.#1 = Title.font; }
//!           Block#1.1 -> Block#1.1 Line      { self.#1 = Block#1.1.#1; }
//!           Block     -> Block#1.1 Footer    { check Block#1.1.#1.size == Footer.font.size; }
//! ```

use super::ElementId;
use super::rule_lowering::RuleLowering;
use super::segments::{RulePiece, Segment};
use super::slots::Slot;
use crate::ir::{Anchor, AttributeId, Base, Path};

impl RuleLowering<'_, '_> {
    /// Gives the path to what `names` read of whichever of these elements is there, unless none can be.
    pub fn locate(&mut self, segment: &Segment, elements: &[ElementId], names: &[AttributeId]) -> Option<Path> {
        let position: usize = self.last_holder(segment, elements)?;
        let piece: RulePiece = segment.pieces[position];
        let is_object: bool = if piece.is_helper() { self.are_terminals(elements) } else { self.is_terminal(piece) };
        // An object is its own `first` and `last`.
        let mut names = names.iter().copied().skip_while(|name| is_object && name.is_chain_end());
        if !piece.is_helper() {
            return Some(self.build.path(Base::Element(position), names));
        }

        // An object is stored whole. Of a group only one attribute is, lest the others tell the helper's nodes apart.
        let attribute: Option<AttributeId> = if is_object { None } else { names.next() };
        let slot: AttributeId = self.slot_attribute(&Slot::Latest { elements: elements.to_vec(), attribute });
        let mut path: Path = self.build.element_attribute(position, slot);
        path.names.extend(names);
        Some(path)
    }

    /// Does the same for an anchor of the written rule.
    pub fn locate_anchor(&mut self, segment: &Segment, anchor: Anchor) -> Option<Path> {
        self.locate(segment, &[ElementId::new(anchor.element)], anchor.attribute.as_slice())
    }

    /// Gives the path to an attribute of the spelling's first or last element, if that can have the rule's own symbol.
    pub fn locate_operand(&mut self, segment: &Segment, end: AttributeId, attribute: AttributeId) -> Option<Path> {
        let position: usize = segment.position_of_end(end);
        let piece: RulePiece = segment.pieces[position];
        if piece.is_helper() {
            let slot: AttributeId = self.slot_attribute(&Slot::Operand { end, attribute });
            Some(self.build.element_attribute(position, slot))
        } else if self.symbol_of(piece) == self.rule.symbol {
            Some(self.build.element_attribute(position, attribute))
        } else {
            None
        }
    }

    /// Gives a path of a segment as an anchor, if it is a terminal or one attribute of a group.
    pub fn as_anchor(&self, segment: &Segment, path: &Path) -> Option<Anchor> {
        let Base::Element(position) = path.base else { return None };
        let is_terminal: bool = self.is_terminal(segment.pieces[position]);
        match path.names[..] {
            [] if is_terminal => Some(Anchor { element: position, attribute: None }),
            [attribute] if !is_terminal && attribute.field().is_none() => {
                Some(Anchor { element: position, attribute: Some(attribute) })
            }
            _ => None,
        }
    }
}
