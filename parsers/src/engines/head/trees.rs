//! The binary trees of a generalised head grammar. Rules share their equal subtrees.

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use vgram_analysis::Grammar;
use vgram_analysis::grammar::{RuleId, SymbolId};
use vgram_analysis::heads::HeadTree;

use super::Side;

pub(super) type TreeId = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Tree {
    pub head: SymbolId,
    sides: [Option<TreeId>; 2],
}

impl Tree {
    pub fn side(&self, side: Side) -> Option<TreeId> {
        self.sides[side as usize]
    }
}

pub(super) struct Trees {
    /// Each with a rule and an element at which it occurs, unless only the extra rule has it.
    trees: IndexMap<Tree, Option<(RuleId, usize)>, FxBuildHasher>,
    /// Each rule's right side, the extra rule's last.
    pub of_rule: IndexVec<RuleId, TreeId>,
}

impl Trees {
    pub fn new(grammar: &Grammar, imaginary: SymbolId) -> Trees {
        let mut all = Trees { trees: IndexMap::default(), of_rule: IndexVec::new() };
        for (id, rule) in grammar.rules.iter_enumerated() {
            let shape = HeadTree::new(rule);
            let mut ids: Vec<TreeId> = vec![0; rule.elements.len()];
            for &element in shape.top_down.iter().rev() {
                let sides = shape.nodes[element].sides.map(|side| side.map(|side| ids[side]));
                ids[element] = all.intern(Tree { head: rule.elements[element].symbol, sides }, Some((id, element)));
            }
            all.of_rule.push(ids[rule.head]);
        }
        let start = all.intern(Tree { head: grammar.start, sides: [None, None] }, None);
        let extra = all.intern(Tree { head: imaginary, sides: [None, Some(start)] }, None);
        all.of_rule.push(extra);
        all
    }

    fn intern(&mut self, tree: Tree, occurrence: Option<(RuleId, usize)>) -> TreeId {
        self.trees.insert_full(tree, occurrence).0 as TreeId
    }

    pub fn get(&self, id: TreeId) -> Tree {
        *self.trees.get_index(id as usize).expect("a tree id comes from this table").0
    }

    pub fn text(&self, grammar: &Grammar, id: TreeId) -> String {
        let start = &grammar.symbols[grammar.start].name;
        match self.trees[id as usize] {
            Some((rule, element)) => HeadTree::new(&grammar.rules[rule]).text(grammar, element),
            None if self.get(id).head == grammar.start => start.clone(),
            None => format!("⊥({start})"),
        }
    }
}
