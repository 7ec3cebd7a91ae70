//! Which equations might clash. Most only give a fresh attribute of `self` its value, and cannot.
//!
//! The sides of a rule's equations are sorted into the classes that unification would make of them. An attribute of `self`
//! begins unset, and any other side is a *source*, which may bring a value of its own. So unification can fail only in a
//! class with two sources, or where a path runs through something that is no structure.

use rustc_hash::FxHashMap;
use vgram_analysis::core::CoreRule;
use vgram_analysis::ir::{AttributeId, Base, Equation, Path};

use super::shapes::{Shapes, right_path};
use super::union_find::{ClassId, UnionFind};

/// A path without its span, so that two mentions of it are equal.
#[derive(PartialEq, Eq, Hash)]
struct PathKey<'r> {
    base: Base,
    names: &'r [AttributeId],
}

/// The sides of one rule's equations, in the classes that those equations make.
#[derive(Default)]
struct Sides<'r> {
    classes: UnionFind,
    paths: FxHashMap<PathKey<'r>, ClassId>,
    /// The sides that may bring a value, each once.
    sources: Vec<ClassId>,
}

/// For each equation of a rule, whether it might clash.
pub(super) fn find(rule: &CoreRule, shapes: &mut Shapes) -> Vec<bool> {
    let mut sides = Sides::default();
    let left_sides: Vec<ClassId> = rule.equations.iter().map(|equation| sides.add_equation(equation)).collect();
    let source_counts: FxHashMap<ClassId, usize> = sides.count_sources();

    let mut clashes: Vec<bool> = Vec::new();
    for (equation, left) in rule.equations.iter().zip(left_sides) {
        let has_two_sources = source_counts.get(&sides.classes.find(left)).is_some_and(|&count| count > 1);
        let mut is_risky = |path: &Path| sides.extends_another_path(path) || shapes.may_block(rule, path);
        clashes.push(has_two_sources || is_risky(&equation.left) || right_path(equation).is_some_and(is_risky));
    }
    clashes
}

impl<'r> Sides<'r> {
    /// Joins the two sides of an equation, and gives the left one.
    fn add_equation(&mut self, equation: &'r Equation) -> ClassId {
        let left: ClassId = self.add_path(&equation.left);
        let right: ClassId = match right_path(equation) {
            Some(path) => self.add_path(path),
            None => self.add_source(),
        };
        self.classes.union(left, right);
        left
    }

    fn add_path(&mut self, path: &'r Path) -> ClassId {
        let key = PathKey { base: path.base, names: &path.names };
        if let Some(&side) = self.paths.get(&key) {
            return side;
        }
        let side: ClassId = if is_own_attribute(path) { self.classes.new_key(()) } else { self.add_source() };
        self.paths.insert(key, side);
        side
    }

    fn add_source(&mut self) -> ClassId {
        let source: ClassId = self.classes.new_key(());
        self.sources.push(source);
        source
    }

    /// The number of sources in each class that has any, by the member that stands for the class.
    fn count_sources(&mut self) -> FxHashMap<ClassId, usize> {
        let mut counts: FxHashMap<ClassId, usize> = FxHashMap::default();
        for &source in &self.sources {
            *counts.entry(self.classes.find(source)).or_default() += 1;
        }
        counts
    }

    /// Whether this is a path like `self.a.b` in a rule that also has `self.a`. The two are in different classes, but the
    /// value of one is part of the other's.
    fn extends_another_path(&self, path: &Path) -> bool {
        let is_side =
            |length: usize| self.paths.contains_key(&PathKey { base: Base::Own, names: &path.names[..length] });
        path.base == Base::Own && (0..path.names.len()).any(is_side)
    }
}

/// Whether a path begins with an attribute of `self`, and not with a field such as `self.x`, which has a value already.
fn is_own_attribute(path: &Path) -> bool {
    path.base == Base::Own && path.names.first().is_some_and(|name| name.field().is_none())
}
