//! Sorts the names of attributes into classes, such that setting one can only show through names of its own class.

use ena::unify::{InPlaceUnificationTable, UnifyKey};
use rustc_hash::FxHashSet;
use vgram_analysis::core::{CoreGrammar, CoreRule};
use vgram_analysis::ir::{AttributeId, Base, Expr, ExprKind, FunctionId, Path};

use super::clashes::Class;

/// Two names are in one class if an equation can put one inside the other, or make them share a value.
pub(super) struct Aliases(InPlaceUnificationTable<Class>);

impl Aliases {
    pub fn new(grammar: &CoreGrammar) -> Aliases {
        let mut classes = InPlaceUnificationTable::new();
        grammar.attributes.iter().for_each(|_| _ = classes.new_key(()));
        for rule in &grammar.rules {
            for equation in &rule.equations {
                let mut shared = Shared { grammar, rule, names: Vec::new(), entered: FxHashSet::default() };
                shared.add_path(&equation.left);
                shared.add_result(&equation.right);
                for pair in shared.names.windows(2) {
                    classes.union(Class::from_index(pair[0].raw()), Class::from_index(pair[1].raw()));
                }
            }
        }
        Aliases(classes)
    }

    pub fn class_of(&mut self, name: AttributeId) -> u32 {
        self.0.find(Class::from_index(name.raw())).index()
    }
}

/// The names that one equation can bring together.
struct Shared<'g> {
    grammar: &'g CoreGrammar,
    rule: &'g CoreRule,
    names: Vec<AttributeId>,
    entered: FxHashSet<FunctionId>,
}

impl Shared<'_> {
    fn add_path(&mut self, path: &Path) {
        let whole = match path.base {
            Base::Own => Some(self.rule.symbol),
            Base::Element(index) => Some(self.rule.elements[index].symbol),
            Base::Local(_) | Base::Varying(_) => None,
        };
        match whole.filter(|_| path.names.is_empty()) {
            Some(symbol) => self.names.extend(&self.grammar.symbols[symbol].attributes),
            None => self.names.extend(&path.names),
        }
    }

    /// Adds the paths whose structure can be the value of an expression. Any other operator gives a plain value.
    fn add_result(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Path(path) => self.add_path(path),
            ExprKind::Member(owner, name) => {
                self.names.push(*name);
                self.add_result(owner);
            }
            ExprKind::Conditional(operands) => operands[1..].iter().for_each(|branch| self.add_result(branch)),
            ExprKind::Function(function, arguments) if may_give_structure(&self.grammar.functions[*function].body) => {
                arguments.iter().for_each(|argument| self.add_result(argument));
                if self.entered.insert(*function) {
                    self.add_result(&self.grammar.functions[*function].body);
                }
            }
            _ => {}
        }
    }
}

fn may_give_structure(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Conditional(operands) => operands[1..].iter().any(may_give_structure),
        kind => matches!(kind, ExprKind::Path(_) | ExprKind::Function(..) | ExprKind::Member(..)),
    }
}
