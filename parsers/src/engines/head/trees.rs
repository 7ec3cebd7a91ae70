//! The binary trees of a generalised head grammar. Rules share their equal subtrees.

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::heads::HeadTree;
use vgram_analysis::ir::SymbolId;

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

/// A place where a tree stands in a rule.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub rule: CoreRuleId,
    /// The elements that are the heads of the tree and of its two subtrees.
    pub head: usize,
    pub sides: [Option<usize>; 2],
}

pub(super) struct Trees {
    /// Each tree, with the places where it is a proper subtree.
    trees: IndexMap<Tree, Vec<Occurrence>, FxBuildHasher>,
    /// Each rule's right side, the extra rule's last.
    pub of_rule: IndexVec<CoreRuleId, (TreeId, Occurrence)>,
}

impl Trees {
    pub fn new(grammar: &CoreGrammar, imaginary: SymbolId) -> Trees {
        let mut all = Trees { trees: IndexMap::default(), of_rule: IndexVec::new() };
        for (id, rule) in grammar.rules.iter_enumerated() {
            let shape = HeadTree::new(rule);
            let mut ids: Vec<TreeId> = vec![0; rule.elements.len()];
            let place = |head: usize| Occurrence { rule: id, head, sides: shape.nodes[head].sides };
            for &element in shape.top_down.iter().rev() {
                let sides = shape.nodes[element].sides.map(|side| side.map(|side| ids[side]));
                let tree = Tree { head: rule.elements[element].symbol, sides };
                ids[element] = all.intern(tree, (element != rule.head).then(|| place(element)));
            }
            all.of_rule.push((ids[rule.head], place(rule.head)));
        }
        let rule = all.of_rule.next_idx();
        let start = all.intern(
            Tree { head: grammar.start, sides: [None; 2] },
            Some(Occurrence { rule, head: 1, sides: [None; 2] }),
        );
        let extra = all.intern(Tree { head: imaginary, sides: [None, Some(start)] }, None);
        all.of_rule.push((extra, Occurrence { rule, head: 0, sides: [None, Some(1)] }));
        all
    }

    fn intern(&mut self, tree: Tree, as_subtree: Option<Occurrence>) -> TreeId {
        let entry = self.trees.entry(tree);
        let id = entry.index() as TreeId;
        entry.or_default().extend(as_subtree);
        id
    }

    pub fn as_subtree(&self, id: TreeId) -> &[Occurrence] {
        &self.trees[id as usize]
    }

    pub fn get(&self, id: TreeId) -> Tree {
        *self.trees.get_index(id as usize).expect("a tree id comes from this table").0
    }

    pub fn text(&self, grammar: &CoreGrammar, Occurrence { rule, head, .. }: Occurrence) -> String {
        let start = &grammar.symbols[grammar.start].name;
        match grammar.rules.get(rule) {
            Some(rule) => HeadTree::new(rule).text(grammar, head),
            None if head == 1 => start.clone(),
            None => format!("⊥({start})"),
        }
    }
}
