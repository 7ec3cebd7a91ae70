//! Which equations might clash. Most only give a fresh attribute of `self` its value, and cannot.

use ena::unify::{InPlaceUnificationTable, UnifyKey};
use rustc_hash::FxHashMap;
use vgram_analysis::core::{CoreGrammar, CoreRule};
use vgram_analysis::ir::{AttributeId, Base, Equation, ExprKind, Field, Path};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Class(u32);

impl UnifyKey for Class {
    type Value = ();

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Class {
        Class(index)
    }

    fn tag() -> &'static str {
        "Class"
    }
}

/// For each equation of a rule, whether it might clash.
pub(super) fn find(rule: &CoreRule, shapes: &mut Shapes) -> Vec<bool> {
    let mut table: InPlaceUnificationTable<Class> = InPlaceUnificationTable::new();
    let mut paths: FxHashMap<(Base, &[AttributeId]), Class> = FxHashMap::default();
    let mut sources: Vec<Class> = Vec::new();
    let mut classes: Vec<Class> = Vec::new();
    for equation in &rule.equations {
        let [left, right] = [Some(&equation.left), right_path(equation)].map(|path| {
            let fresh = table.new_key(());
            let class = path.map_or(fresh, |path| *paths.entry((path.base, &path.names)).or_insert(fresh));
            if class == fresh && !path.is_some_and(is_own_attribute) {
                sources.push(class);
            }
            class
        });
        table.union(left, right);
        classes.push(left);
    }
    let mut source_counts: FxHashMap<Class, usize> = FxHashMap::default();
    for source in sources {
        *source_counts.entry(table.find(source)).or_default() += 1;
    }
    // `self.a` and `self.a.b` in one rule meet in a way that the classes do not show.
    let lies_in_another = |path: &Path| {
        path.base == Base::Own && (0..path.names.len()).any(|len| paths.contains_key(&(Base::Own, &path.names[..len])))
    };
    let might_clash = |(equation, class): (&Equation, Class)| {
        source_counts.get(&table.find(class)).is_some_and(|&count| count > 1)
            || [Some(&equation.left), right_path(equation)]
                .into_iter()
                .flatten()
                .any(|path| lies_in_another(path) || shapes.may_block(rule, path))
    };
    rule.equations.iter().zip(classes).map(might_clash).collect()
}

fn right_path(equation: &Equation) -> Option<&Path> {
    match &equation.right.kind {
        ExprKind::Path(path) => Some(path),
        _ => None,
    }
}

fn is_own_attribute(path: &Path) -> bool {
    path.base == Base::Own && path.names.first().is_some_and(|name| name.field().is_none())
}

#[derive(Default)]
struct Shape {
    may_be_plain: bool,
    may_be_object: bool,
    features: FxHashMap<AttributeId, Class>,
}

/// What each path can hold, over the whole grammar. Paths that any equation joins share one shape.
pub(super) struct Shapes<'g> {
    grammar: &'g CoreGrammar,
    table: InPlaceUnificationTable<Class>,
    /// The list begins with the shape of each symbol.
    shapes: Vec<Shape>,
}

impl<'g> Shapes<'g> {
    pub fn new(grammar: &'g CoreGrammar) -> Shapes<'g> {
        let mut shapes = Shapes { grammar, table: InPlaceUnificationTable::new(), shapes: Vec::new() };
        for symbol in &grammar.symbols {
            let class = shapes.add();
            shapes.shape(class).may_be_object = symbol.is_terminal();
        }
        for rule in &grammar.rules {
            for equation in &rule.equations {
                let left = shapes.class_of(rule, equation.left.base, &equation.left.names);
                match right_path(equation) {
                    Some(path) => {
                        let right = shapes.class_of(rule, path.base, &path.names);
                        shapes.merge(left, right);
                    }
                    None => shapes.shape(left).may_be_plain = true,
                }
            }
        }
        shapes
    }

    /// Whether an element's path might run through a value that has no such feature.
    fn may_block(&mut self, rule: &CoreRule, path: &Path) -> bool {
        let Base::Element(index) = path.base else { return false };
        let is_object = self.grammar.symbols[rule.elements[index].symbol].is_terminal();
        for len in usize::from(!is_object)..path.names.len() {
            let class = self.class_of(rule, path.base, &path.names[..len]);
            let Shape { may_be_plain, may_be_object, .. } = *self.shape(class);
            if may_be_plain {
                return true;
            }
            if may_be_object {
                let longest = path.names[len].field().map_or(0, |field| if field == Field::Props { 2 } else { 1 });
                return path.names.len() - len > longest;
            }
        }
        false
    }

    fn add(&mut self) -> Class {
        self.shapes.push(Shape::default());
        self.table.new_key(())
    }

    fn shape(&mut self, class: Class) -> &mut Shape {
        &mut self.shapes[self.table.find(class).0 as usize]
    }

    fn class_of(&mut self, rule: &CoreRule, base: Base, names: &[AttributeId]) -> Class {
        let symbol = if let Base::Element(index) = base { rule.elements[index].symbol } else { rule.symbol };
        let mut class = Class(symbol.raw());
        let mut is_in_field = false;
        for &name in names {
            is_in_field |= name.field().is_some();
            class = self.shape(class).features.get(&name).copied().unwrap_or_else(|| {
                let feature = self.add();
                self.shape(class).features.insert(name, feature);
                feature
            });
            self.shape(class).may_be_plain |= is_in_field;
        }
        class
    }

    fn merge(&mut self, one: Class, other: Class) {
        let mut pending: Vec<(Class, Class)> = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            if self.table.unioned(one, other) {
                continue;
            }
            let (mut merged, lost) = (std::mem::take(self.shape(one)), std::mem::take(self.shape(other)));
            merged.may_be_plain |= lost.may_be_plain;
            merged.may_be_object |= lost.may_be_object;
            for (name, feature) in lost.features {
                pending.push((*merged.features.entry(name).or_insert(feature), feature));
            }
            self.table.union(one, other);
            *self.shape(one) = merged;
        }
    }
}
