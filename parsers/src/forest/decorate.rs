//! Evaluates all attributes on one tree, after the parse.

use smallvec::SmallVec;
use vgram_analysis::Stop;

use super::ranking::{Choice, Ranking};
use super::{DerivationId, NodeId};
use crate::eval::{Cell, CellId, Extent, Group, Value};
use crate::session::Session;

/// A node whose children are being evaluated.
struct Visit {
    choice: Choice,
    next_element: u32,
    /// Where the cells of its subtree begin.
    first_cell: CellId,
}

impl<'a> Session<'a> {
    /// Makes a tree's root `self`, with every attribute evaluated. A ranking is not needed if there is
    /// `only` one root, and its node holds them all.
    pub fn decorate(&mut self, only: NodeId, ranking: Option<(&Ranking, Choice)>) -> Result<Group<'a>, Stop> {
        self.eval.clear();
        match ranking.filter(|_| !self.plan.decides_all_of(self.grammar, self.grammar.start)) {
            Some((ranking, root)) => self.evaluate_tree(ranking, root)?,
            None => {
                self.load_node(ranking.map_or(only, |(_, root)| self.node_of(root.derivation)));
                // Only a sample's checks can read the root's box.
                let objects = if self.options.sample.is_some() { &self.eval.scene.objects[..] } else { &[] };
                self.eval.groups[0].extent =
                    objects.iter().map(|&object| self.eval.extent_of(object)).fold(Extent::NONE, Extent::union);
            }
        }
        self.eval.own = Value::Group(0);
        Ok(self.eval.groups[0])
    }

    fn node_of(&self, derivation: DerivationId) -> NodeId {
        self.forest.derivations[derivation.index()].node
    }

    /// The evaluator's groups serve as a stack of finished subtrees.
    fn evaluate_tree(&mut self, ranking: &Ranking, root: Choice) -> Result<(), Stop> {
        let mut visits: Vec<Visit> = vec![Visit { choice: root, next_element: 0, first_cell: 0 }];
        while let Some(visit) = visits.last_mut() {
            let Visit { choice, next_element, first_cell } = *visit;
            if next_element as usize == self.forest.children(choice.derivation).len() {
                self.eval.meter.tick()?;
                self.evaluate_node(choice.derivation, first_cell);
                visits.pop();
                continue;
            }
            visit.next_element += 1;
            if let Ok((_, choice)) = ranking.child(&self.forest, choice, next_element as usize) {
                visits.push(Visit { choice, next_element: 0, first_cell: self.eval.cells.len() as CellId });
            }
        }
        Ok(())
    }

    /// Replaces the children's groups with that of their parent.
    fn evaluate_node(&mut self, derivation: DerivationId, first_cell: CellId) {
        let (rule, children) = (self.forest.rule(derivation), self.forest.children(derivation));
        let first_group = self.eval.groups.len() - children.iter().filter(|child| child.node().is_ok()).count();
        let (mut next_group, mut extent) = (first_group, Extent::NONE);
        self.eval.elements.clear();
        self.eval.missing.clear();
        for child in children {
            let (value, child_extent) = match child.node() {
                Ok(_) => (Value::Group(next_group as u32), self.eval.groups[next_group].extent),
                Err(object) => (Value::Object(object), self.eval.extent_of(object)),
            };
            next_group += usize::from(child.node().is_ok());
            extent = extent.union(child_extent);
            self.eval.elements.push(value);
        }
        let attributes = &self.grammar.symbols[self.grammar.rules[rule].symbol].attributes;
        self.eval.own = self.eval.add_group(attributes, &[], self.forest.cover(self.node_of(derivation)), extent);
        for equation in &self.plan.rules[rule].equations {
            // Those that can clash were solved during the parse.
            self.eval.solve(equation);
        }
        let mut own = self.eval.groups[next_group];
        self.discard_subtree_cells(&mut own, first_cell);
        self.eval.groups.truncate(first_group);
        self.eval.groups.push(own);
    }

    /// Frees the subtree's cells if its root shares none, so that memory follows depth and not size.
    fn discard_subtree_cells(&mut self, own: &mut Group, first_cell: CellId) {
        let mut kept: SmallVec<[(CellId, Cell); 8]> = SmallVec::new();
        for slot in 0..own.attributes.len() as CellId {
            let cell = self.eval.resolve(own.first_cell + slot);
            match self.eval.cells[cell as usize] {
                atom @ Cell::Atom(_) => kept.push((cell, atom)),
                Cell::Unset if !kept.contains(&(cell, Cell::Unset)) => kept.push((cell, Cell::Unset)),
                _ => return,
            }
        }
        self.eval.cells.truncate(first_cell as usize);
        self.eval.cells.extend(kept.into_iter().map(|(_, cell)| cell));
        own.first_cell = first_cell;
    }
}
