//! Solves the equations of the rule in scope.
//!
//! Most equations give a plain value to an attribute that has none. Whether two plain values are shared cannot be noticed,
//! so such an equation is a mere copy, and only the others go to the unifier.

use vgram_analysis::ir::Path;

use super::Evaluator;
use crate::features::{Cell, Clash, Unifier};
use crate::probes::ProbeId;
use crate::program::{RightSide, Unification};
use crate::values::{Value, View};

impl<'a> Evaluator<'a> {
    /// Makes an equation hold, unless its sides clash.
    #[inline]
    pub fn solve(&mut self, equation: &Unification) -> Result<(), Clash> {
        let value = match &equation.right {
            RightSide::Computed(body) => self.run(body, &[]),
            RightSide::Path(right) => match self.plain_value_at(right) {
                Some(value) => value,
                None => return self.unify_paths(equation.left, right),
            },
            RightSide::ProbedPath(right, probe) => return self.unify_and_probe(equation.left, right, *probe),
        };
        self.assign(equation.left, value)
    }

    /// The probe looks after the two sides have been unified, since either may get its value from the other.
    #[cold]
    fn unify_and_probe(&mut self, left: &Path, right: &Path, probe: ProbeId) -> Result<(), Clash> {
        let result: Result<(), Clash> = self.unify_paths(left, right);
        let value: Value = self.read(right);
        self.tell_probe(probe, value);
        result
    }

    /// Evaluates the right side of an equation.
    pub fn right_side(&mut self, equation: &Unification) -> Value {
        match &equation.right {
            RightSide::Computed(body) => self.run(body, &[]),
            RightSide::Path(path) | RightSide::ProbedPath(path, _) => self.read(path),
        }
    }

    /// Reads a path that begins at `self` or at an element.
    pub fn read(&mut self, path: &Path) -> Value {
        self.follow(self.scope.value_of(path.base), &path.names)
    }

    /// Unifies a path with a value.
    #[inline]
    pub fn assign(&mut self, path: &Path, value: Value) -> Result<(), Clash> {
        let base = self.scope.value_of(path.base);
        if let [name] = path.names[..]
            && value.is_set()
            && !value.is_transient()
            && let Some(cell) = self.scope.graph.attribute_cell(base, name)
            && let unset @ Cell::Unset = &mut self.scope.graph.cells[cell as usize]
        {
            *unset = Cell::Atom(value);
            return Ok(());
        }
        self.unify_with_value(base, path, value)
    }

    /// Gives the value at a short path, if that is set and no structure.
    #[inline]
    fn plain_value_at(&mut self, path: &Path) -> Option<Value> {
        let base = self.scope.value_of(path.base);
        let value = match (base.view(), &path.names[..]) {
            (View::Object(_), []) => base,
            (View::Object(_), &[name]) => self.store.member(base, self.store.name(name)),
            (View::Group(_), &[name]) => {
                let cell = self.scope.graph.attribute_cell(base, name)?;
                self.scope.graph.content(cell)
            }
            _ => return None,
        };
        (value.is_set() && !value.is_transient()).then_some(value)
    }

    #[inline(never)]
    fn unify_with_value(&mut self, base: Value, path: &Path, value: Value) -> Result<(), Clash> {
        let mut unifier = self.unifier();
        let right = unifier.cell_for(value);
        let left = unifier.cell_at(base, &path.names)?;
        unifier.unify(left, right)
    }

    #[inline(never)]
    fn unify_paths(&mut self, left: &Path, right: &Path) -> Result<(), Clash> {
        let left_base = self.scope.value_of(left.base);
        let right_base = self.scope.value_of(right.base);
        let mut unifier = self.unifier();
        let right = unifier.cell_at(right_base, &right.names)?;
        let left = unifier.cell_at(left_base, &left.names)?;
        unifier.unify(left, right)
    }

    fn unifier(&mut self) -> Unifier<'_, 'a> {
        Unifier { graph: &mut self.scope.graph, store: &mut self.store }
    }
}
