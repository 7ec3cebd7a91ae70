//! Lists every tree of a picture by brute force: all trees of one object, then of two, and so on. Nothing is packed.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::conditions::is_in_file_order;
use crate::features::{Features, Set, Value};
use crate::greedy::reduce;
use crate::model::{Grammar, Meaning, Rule, Symbol, Tie};
use crate::node::{Node, apply, argument};
use crate::scene::Scene;
use crate::world::{World, members};

/// The enumerator gives up after trying this many children.
const MAX_STEPS: usize = 20_000;
/// Spellings try their common beginning again and again.
const MAX_STEPS_ON_SPELLINGS: usize = 150_000;

/// What a grammar makes of a picture.
pub struct Reading {
    /// The trees of the whole picture, in rank order.
    pub roots: Vec<Rc<Node>>,
    /// What `found` gives, for one symbol after another.
    pub found: Vec<Rc<Node>>,
    /// Whether there were several trees or, in a greedy grammar, several steps to choose from.
    pub has_choice: bool,
}

/// Gives `None` if there are too many trees to list.
pub fn enumerate(grammar: &Grammar, scene: &Scene) -> Option<Reading> {
    let world = World::new(grammar, scene);
    let expanders: Vec<Vec<Tie>> = grammar.rules.iter().map(|rule| grammar.expanders(rule)).collect();
    let mut search = Search { world: &world, expanders: &expanders, trees: BTreeMap::new(), none: Features::new() };
    for (index, terminal) in grammar.terminals.iter().enumerate() {
        let fitting = members(world.objects).filter(|&object| terminal.kinds.contains(&scene.objects[object].kind));
        search.trees.insert((Symbol::Terminal(index), 1), fitting.map(|object| Rc::new(Node::leaf(object))).collect());
    }
    if grammar.is_greedy {
        return reduce(search);
    }
    // Unit rules lead only to later symbols, whose trees of the same size must come first.
    let mut order: Vec<usize> = (0..grammar.rules.len()).collect();
    order.sort_by_key(|&rule| std::cmp::Reverse(grammar.rules[rule].left));
    let (total, mut steps_left) =
        (world.objects.count_ones(), if grammar.written.is_empty() { MAX_STEPS } else { MAX_STEPS_ON_SPELLINGS });
    for size in 1..=total {
        for &rule in &order {
            let mut made = Vec::new();
            search.fill(rule, size, &mut Vec::new(), &mut made, &mut steps_left)?;
            search.trees.entry((Symbol::Nonterminal(grammar.rules[rule].left), size)).or_default().extend(made);
        }
    }
    let found = grammar.symbols().into_iter().flat_map(|symbol| search.found(symbol)).collect();
    let mut roots = search.trees.remove(&(Symbol::Nonterminal(0), total)).unwrap_or_default();
    roots.retain(|root| search.counts(root));
    roots.sort_by(|one, other| one.rank(other, grammar));
    Some(Reading { has_choice: roots.len() > 1, roots, found })
}

/// Puts groups in the order of their objects.
pub fn in_file_order(mut groups: Vec<Rc<Node>>) -> Vec<Rc<Node>> {
    groups.sort_by_key(|group| members(group.objects).collect::<Vec<_>>());
    groups
}

pub struct Search<'a> {
    pub world: &'a World<'a>,
    expanders: &'a [Vec<Tie>],
    /// By symbol and number of objects.
    pub trees: BTreeMap<(Symbol, u32), Vec<Rc<Node>>>,
    none: Features,
}

impl Search<'_> {
    /// The best tree of a symbol for each set of objects that is no proper subset of another.
    fn found(&self, symbol: usize) -> Vec<Rc<Node>> {
        let of_symbol = self.trees.iter().filter(|(key, _)| key.0 == Symbol::Nonterminal(symbol));
        let mut best: BTreeMap<Set, Rc<Node>> = BTreeMap::new();
        for tree in of_symbol.flat_map(|(_, trees)| trees) {
            if best.get(&tree.objects).is_none_or(|other| tree.rank(other, self.world.grammar).is_lt()) {
                best.insert(tree.objects, tree.clone());
            }
        }
        let is_largest = |own: Set| best.keys().all(|&other| other == own || own & !other != 0);
        in_file_order(best.values().filter(|tree| is_largest(tree.objects)).cloned().collect())
    }

    /// Completes `children` in every way that adds exactly `room` objects.
    pub fn fill(
        &self,
        rule: usize,
        room: u32,
        children: &mut Vec<Rc<Node>>,
        made: &mut Vec<Rc<Node>>,
        steps_left: &mut usize,
    ) -> Option<()> {
        let (place, Rule { elements, spelling, .. }) = (children.len(), &self.world.grammar.rules[rule]);
        if place == elements.len() {
            *steps_left = steps_left.checked_sub(10)?;
            made.extend(apply(self.world, rule, &self.expanders[rule], children).map(Rc::new));
            return Some(());
        }
        let taken: Set = children.iter().fold(0, |set, child| set | child.objects);
        let later = (elements.len() - place - 1) as u32;
        for size in if later == 0 { room..=room } else { 1..=room.saturating_sub(later) } {
            for child in self.trees.get(&(elements[place], size)).into_iter().flatten() {
                if child.objects & taken == 0 {
                    *steps_left = steps_left.checked_sub(1)?;
                    children.push(child.clone());
                    if self.expanders[rule].iter().all(|tie| self.allows_newest(tie, children))
                        && spelling.as_ref().is_none_or(|spelling| is_in_file_order(spelling, children))
                    {
                        self.fill(rule, room - size, children, made, steps_left)?;
                    }
                    children.pop();
                }
            }
        }
        Some(())
    }

    /// Tests an expander when the later of its two elements has just been chosen.
    fn allows_newest(&self, Tie { relation, ends: [a, b] }: &Tie, children: &[Rc<Node>]) -> bool {
        a.element.max(b.element) + 1 != children.len()
            || self.world.holds(*relation, &argument(a, children), &argument(b, children), &self.none)
    }

    /// The conditions on a whole tree.
    pub fn counts(&self, root: &Node) -> bool {
        let World { grammar, objects, edges, .. } = *self.world;
        let nothing_before = |name: &&str| {
            let (relation, _) = grammar.relation(name).expect("a fringe relation is declared");
            let least = root.features.get(0, &format!("{name}_lo"));
            !members(objects).any(|object| self.world.holds(relation, &Value::Object(object), &least, &self.none))
        };
        (!grammar.cover_edges || root.used_edges == edges)
            && grammar.fringes.iter().all(nothing_before)
            && self.scans_hold(root, &root.leaves())
    }

    /// Whether each `nearest unread` link leads to a nearest object among the later leaves.
    fn scans_hold(&self, node: &Node, leaves: &[usize]) -> bool {
        let holds = |tie: &Tie| {
            let meaning = &self.world.grammar.relations[tie.relation].meaning;
            match (meaning, tie.ends.each_ref().map(|end| argument(end, &node.children))) {
                (Meaning::Nearest { unread: true, .. }, [Value::Object(a), Value::Object(b)]) => {
                    let later = leaves.iter().rev().take_while(|&&leaf| leaf != a).fold(0, |set, leaf| set | 1 << leaf);
                    self.world.nearest(tie.relation, a, later) >> b & 1 == 1
                }
                _ => true,
            }
        };
        node.children.is_empty()
            || self.expanders[node.index].iter().all(holds)
                && node.children.iter().all(|child| self.scans_hold(child, leaves))
    }
}
