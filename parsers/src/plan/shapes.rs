//! Infers what each path can hold, over the whole grammar: a plain value, an object, or a structure with some features.
//!
//! It unifies shapes just as the equations unify values, so paths that any equation joins share one shape. This tells
//! whether a path such as `x.a.b` can fail because `x.a` is a number.

use rustc_hash::FxHashMap;
use vgram_analysis::core::{CoreGrammar, CoreRule};
use vgram_analysis::ir::{AttributeId, Base, Equation, ExprKind, Field, Path, SymbolId};

use super::union_find::{ClassId, UnionFind};

/// All that one path can hold in any tree.
#[derive(Default)]
struct Shape {
    /// Whether it can be a value with no features, such as a number.
    may_be_plain: bool,
    may_be_object: bool,
    features: FxHashMap<AttributeId, ClassId>,
}

/// The shapes of all the paths in a grammar's equations.
pub(super) struct Shapes<'g> {
    grammar: &'g CoreGrammar,
    /// Each symbol is the member with its own index, and features follow.
    classes: UnionFind,
    /// The shape of a class is at the index of the member that stands for it.
    shapes: Vec<Shape>,
}

/// Two shapes that have to be made one.
struct Merger {
    one: ClassId,
    other: ClassId,
}

impl<'g> Shapes<'g> {
    pub fn new(grammar: &'g CoreGrammar) -> Shapes<'g> {
        let mut shapes = Shapes { grammar, classes: UnionFind::new(), shapes: Vec::new() };
        for symbol in &grammar.symbols {
            let class: ClassId = shapes.add_class();
            shapes.shape(class).may_be_object = symbol.is_terminal();
        }
        for rule in &grammar.rules {
            for equation in &rule.equations {
                shapes.add_equation(rule, equation);
            }
        }
        shapes
    }

    /// Whether an element's path might run through a value that has no such feature.
    pub fn may_block(&mut self, rule: &CoreRule, path: &Path) -> bool {
        let Base::Element(index) = path.base else { return false };
        // A group itself can have any attribute, so only what lies in its attributes is in doubt.
        let is_terminal = self.grammar.symbols[rule.elements[index].symbol].is_terminal();
        let shortest_prefix: usize = if is_terminal { 0 } else { 1 };
        for length in shortest_prefix..path.names.len() {
            let (prefix, rest) = path.names.split_at(length);
            let class: ClassId = self.class_of(rule, path.base, prefix);
            let shape: &Shape = self.shape(class);
            if shape.may_be_plain {
                return true;
            }
            if shape.may_be_object {
                return !exists_in_every_object(rest);
            }
        }
        false
    }

    fn add_equation(&mut self, rule: &CoreRule, equation: &Equation) {
        let left: ClassId = self.class_of(rule, equation.left.base, &equation.left.names);
        match right_path(equation) {
            Some(path) => {
                let right: ClassId = self.class_of(rule, path.base, &path.names);
                self.merge(left, right);
            }
            None => self.shape(left).may_be_plain = true,
        }
    }

    fn add_class(&mut self) -> ClassId {
        self.shapes.push(Shape::default());
        self.classes.new_key(())
    }

    fn shape(&mut self, class: ClassId) -> &mut Shape {
        let ClassId(index) = self.classes.find(class);
        &mut self.shapes[index as usize]
    }

    /// The class of a path in a rule. Features that have not been seen yet are added on the way.
    fn class_of(&mut self, rule: &CoreRule, base: Base, names: &[AttributeId]) -> ClassId {
        let symbol: SymbolId = match base {
            Base::Element(index) => rule.elements[index].symbol,
            _ => rule.symbol,
        };
        let mut class = ClassId(symbol.raw());
        // A field such as `text` holds a plain value, and so does anything inside `props`.
        let mut is_in_field = false;
        for &name in names {
            is_in_field |= name.field().is_some();
            class = self.feature(class, name);
            self.shape(class).may_be_plain |= is_in_field;
        }
        class
    }

    fn feature(&mut self, owner: ClassId, name: AttributeId) -> ClassId {
        if let Some(&feature) = self.shape(owner).features.get(&name) {
            return feature;
        }
        let feature: ClassId = self.add_class();
        self.shape(owner).features.insert(name, feature);
        feature
    }

    /// Unifies two shapes, and with them the features that both have.
    fn merge(&mut self, one: ClassId, other: ClassId) {
        let mut worklist: Vec<Merger> = vec![Merger { one, other }];
        while let Some(Merger { one, other }) = worklist.pop() {
            if self.classes.unioned(one, other) {
                continue;
            }
            let mut merged: Shape = std::mem::take(self.shape(one));
            let absorbed: Shape = std::mem::take(self.shape(other));
            merged.may_be_plain |= absorbed.may_be_plain;
            merged.may_be_object |= absorbed.may_be_object;
            for (name, feature) in absorbed.features {
                let own_feature: ClassId = *merged.features.entry(name).or_insert(feature);
                worklist.push(Merger { one: own_feature, other: feature });
            }
            self.classes.union(one, other);
            *self.shape(one) = merged;
        }
    }
}

/// Whether these names can be followed from any object: they are one field, or `props` and the name of a prop.
fn exists_in_every_object(names: &[AttributeId]) -> bool {
    match names {
        [name] => name.field().is_some(),
        [name, _] => name.field() == Some(Field::Props),
        _ => false,
    }
}

/// The right side of an equation, if that is a path and not a computed value.
pub(super) fn right_path(equation: &Equation) -> Option<&Path> {
    match &equation.right.kind {
        ExprKind::Path(path) => Some(path),
        _ => None,
    }
}
