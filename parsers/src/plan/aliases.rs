//! An alias analysis on the names of attributes.
//!
//! After `self.a = x.b`, the two attributes may hold one structure, so that setting `a.c` shows as `b.c`. This sorts the
//! names into classes, such that setting one can only show through names of its own class. It ignores which symbol a name
//! belongs to, so it may join more names than need be, but never fewer.

use rustc_hash::FxHashSet;
use vgram_analysis::core::{CoreGrammar, CoreRule};
use vgram_analysis::ir::{AttributeId, Base, Expr, ExprKind, FunctionId, Path, SymbolId};

use super::union_find::{ClassId, UnionFind};

/// Two names are in one class if an equation can put one inside the other, or make them share a value.
pub(super) struct Aliases {
    /// Each attribute is the member with its own index.
    classes: UnionFind,
}

impl Aliases {
    pub fn new(grammar: &CoreGrammar) -> Aliases {
        let mut classes = UnionFind::new();
        for _ in &grammar.attributes {
            classes.new_key(());
        }
        for rule in &grammar.rules {
            for equation in &rule.equations {
                let mut joined = JoinedNames { grammar, rule, names: Vec::new(), visited: FxHashSet::default() };
                joined.add_path(&equation.left);
                joined.add_result(&equation.right);
                for pair in joined.names.windows(2) {
                    classes.union(ClassId(pair[0].raw()), ClassId(pair[1].raw()));
                }
            }
        }
        Aliases { classes }
    }

    pub fn class_of(&mut self, name: AttributeId) -> ClassId {
        self.classes.find(ClassId(name.raw()))
    }
}

/// Collects the names that one equation can bring together.
struct JoinedNames<'g> {
    grammar: &'g CoreGrammar,
    rule: &'g CoreRule,
    names: Vec<AttributeId>,
    /// The functions whose bodies have been looked at, so that each is looked at once.
    visited: FxHashSet<FunctionId>,
}

impl JoinedNames<'_> {
    /// Adds the names along a path. A bare element, or `self`, stands for all its attributes.
    fn add_path(&mut self, path: &Path) {
        if !path.names.is_empty() {
            self.names.extend(&path.names);
            return;
        }
        let symbol: SymbolId = match path.base {
            Base::Own => self.rule.symbol,
            Base::Element(index) => self.rule.elements[index].symbol,
            Base::Local(_) | Base::Varying(_) => return,
        };
        self.names.extend(&self.grammar.symbols[symbol].attributes);
    }

    /// Adds the paths whose structure can be the value of an expression. Any other operator gives a plain value.
    fn add_result(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Path(path) => self.add_path(path),
            ExprKind::Member(owner, name) => {
                self.names.push(*name);
                self.add_result(owner);
            }
            ExprKind::Conditional(operands) => {
                // The first operand is the condition, which is never the result.
                for branch in &operands[1..] {
                    self.add_result(branch);
                }
            }
            ExprKind::Function(function, arguments) => self.add_call(*function, arguments),
            _ => {}
        }
    }

    /// A function that can give a structure may give any of its arguments, or a part of one.
    fn add_call(&mut self, function: FunctionId, arguments: &[Expr]) {
        let body: &Expr = &self.grammar.functions[function].body;
        if !may_give_structure(body) {
            return;
        }
        for argument in arguments {
            self.add_result(argument);
        }
        if self.visited.insert(function) {
            self.add_result(body);
        }
    }
}

fn may_give_structure(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Conditional(operands) => operands[1..].iter().any(may_give_structure),
        ExprKind::Path(_) | ExprKind::Function(..) | ExprKind::Member(..) => true,
        _ => false,
    }
}
