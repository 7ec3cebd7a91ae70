//! What a derivation asks of a picture: its expanders, and those parts of its checks that can be met by drawing.

use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{BinaryOp, Expr, ExprKind, Field};
use vgram_analysis::{Budget, Stop};

use super::tree::{Child, Tree};
use crate::layout::{self, Leaf, Tie, Vocabulary};

/// This many conditions are followed for each node. A `let` can call another twice, so following all calls could take
/// for ever.
const MAX_CONDITIONS: usize = 256;

pub struct Demands {
    pub leaves: Vec<Leaf>,
    pub ties: Vec<Tie>,
}

/// Where an expression stands: in a node's rule, with what the parameters and variables around it stand for.
#[derive(Clone)]
struct Scope {
    node: usize,
    locals: Vec<Option<Child>>,
}

struct Reader<'a, 'g> {
    grammar: &'g CoreGrammar,
    vocabulary: &'a mut Vocabulary<'g>,
    tree: &'a Tree<'g>,
    demands: Demands,
    budget: &'a Budget,
}

pub fn of<'g>(
    grammar: &'g CoreGrammar,
    vocabulary: &mut Vocabulary<'g>,
    derivation: &[CoreRuleId],
    budget: &Budget,
) -> Result<Demands, Stop> {
    let tree = &Tree::new(grammar, derivation);
    let leaves = tree.leaves.iter().map(|&terminal| Leaf { terminal, word: None }).collect();
    let mut ties: Vec<Tie> = Vec::new();
    for (index, node) in tree.nodes.iter().enumerate() {
        // An anchor may be followed down the whole depth of the tree.
        budget.poll()?;
        for expander in node.rule.expanders.iter().filter(|it| !grammar.relations[it.relation].always_holds()) {
            let ends = expander.arguments.map(|anchor| Some(tree.leaves_of(tree.follow(index, anchor)?).start));
            if let [Some(first), Some(second)] = ends {
                ties.push(Tie { relation: expander.relation, ends: [first, second] });
            }
        }
    }
    let mut reader = Reader { grammar, vocabulary, tree, demands: Demands { leaves, ties }, budget };
    for node in 0..tree.nodes.len() {
        reader.read_checks(node);
        budget.poll()?;
    }
    Ok(reader.demands)
}

impl<'g> Reader<'_, 'g> {
    fn read_checks(&mut self, node: usize) {
        let checks = self.tree.nodes[node].rule.checks.iter().rev();
        let mut pending: Vec<(&Expr, Scope)> =
            checks.map(|check| (check, Scope { node, locals: Vec::new() })).collect();
        for _ in 0..MAX_CONDITIONS {
            let Some((condition, scope)) = pending.pop() else { break };
            for conjunct in condition.conjuncts() {
                pending.extend(self.meet(conjunct, &scope));
            }
        }
    }

    /// Notes what a condition demands, or returns the one that it comes down to.
    fn meet(&mut self, condition: &'g Expr, scope: &Scope) -> Option<(&'g Expr, Scope)> {
        match (&condition.kind, condition.operands()) {
            (ExprKind::Function(id, _), arguments) => {
                let locals = arguments.iter().map(|argument| self.part(argument, scope)).collect();
                return Some((&self.grammar.functions[*id].body, Scope { locals, ..*scope }));
            }
            (ExprKind::AnyOutside(_), [group, inner]) => {
                return Some((inner, self.bind_outsider(group, inner, scope)?));
            }
            (ExprKind::Relation(..), _) => self.demands.ties.extend(self.tie(condition, scope)),
            (ExprKind::Matches(_, regex), [subject]) => {
                let leaf = self.worded_leaf(subject, scope)?;
                self.demands.leaves[leaf].word = self.vocabulary.word(self.tree.leaves[leaf], *regex);
            }
            (ExprKind::Binary(BinaryOp::Equal, _), [a, b]) => {
                let (leaf, text) = [(a, b), (b, a)].into_iter().find_map(|(subject, value)| match value.kind {
                    ExprKind::Text(text) => Some((self.worded_leaf(subject, scope)?, text)),
                    _ => None,
                })?;
                self.demands.leaves[leaf].word = Some(self.grammar.texts[text].clone());
            }
            _ => {}
        }
        None
    }

    /// Gives the variable of an `any_outside` a leaf for which an edge that is already there can serve one of the
    /// condition's relations too.
    fn bind_outsider(&mut self, group: &Expr, condition: &Expr, scope: &Scope) -> Option<Scope> {
        let (inside, conjuncts) = (self.tree.leaves_of(self.part(group, scope)?), condition.conjuncts());
        // Each leaf costs a pass over the ties. If the budget cuts the search short, the caller's next poll reports that.
        let budget: &Budget = self.budget;
        let outsiders = (0..self.tree.leaves.len()).filter(|leaf| !inside.contains(leaf));
        outsiders.take_while(|_| budget.poll().is_ok()).find_map(|leaf| {
            let scope = Scope { locals: [&scope.locals[..], &[Some(Child::Leaf(leaf))]].concat(), ..*scope };
            let wanted: Vec<Tie> = conjuncts.iter().filter_map(|conjunct| self.tie(conjunct, &scope)).collect();
            let is_served = wanted.iter().filter(|tie| tie.ends.contains(&leaf)).any(|tie| {
                let there = self.demands.ties.iter().filter(|other| other.ends == tie.ends);
                let relations: Vec<_> = there.map(|other| other.relation).chain([tie.relation]).collect();
                relations.len() > 1 && self.vocabulary.label(&relations).is_some()
            });
            is_served.then_some(scope)
        })
    }

    fn tie(&self, call: &Expr, scope: &Scope) -> Option<Tie> {
        let (ExprKind::Relation(link, _), [a, b]) = (&call.kind, call.operands()) else { return None };
        let (Child::Leaf(a), Child::Leaf(b)) = (self.part(a, scope)?, self.part(b, scope)?) else { return None };
        layout::is_drawable(&self.grammar.relations[link.relation]).then(|| Tie::new(*link, [a, b]))
    }

    fn part(&self, expr: &Expr, scope: &Scope) -> Option<Child> {
        let ExprKind::Path(path) = &expr.kind else { return None };
        self.tree.resolve(scope.node, path.base, &path.names, &scope.locals)
    }

    /// The leaf whose `kind` or `text` this is.
    fn worded_leaf(&self, expr: &Expr, scope: &Scope) -> Option<usize> {
        let ExprKind::Path(path) = &expr.kind else { return None };
        let (field, names) = path.names.split_last()?;
        let Child::Leaf(leaf) = self.tree.resolve(scope.node, path.base, names, &scope.locals)? else { return None };
        matches!(field.field()?, Field::Kind | Field::Text).then_some(leaf)
    }
}
