//! Which attributes an expression can read, also through the functions and relations that it calls.

use std::collections::BTreeSet;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{
    AttributeId, Base, Builtin, Callee, Expander, Expr, ExprKind, Field, Function, FunctionId, Path, Relation,
    RelationId,
};

/// What an expression looks at in an element, in `self` or in a local.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Aspect {
    Whole,
    /// Which objects it holds, as `any_outside` and `members` ask.
    Cover,
    /// An attribute or a field.
    Name(AttributeId),
}

impl Aspect {
    pub fn field(self) -> Option<Field> {
        if let Aspect::Name(name) = self { name.field() } else { None }
    }
}

pub type Read = (Base, Aspect);

pub struct Reads<'g> {
    functions: &'g IndexVec<FunctionId, Function>,
    relations: &'g IndexVec<RelationId, Relation>,
    /// What each callee reads of each parameter.
    summaries: FxHashMap<(Callee, usize), BTreeSet<Aspect>>,
}

impl<'g> Reads<'g> {
    pub fn new(
        functions: &'g IndexVec<FunctionId, Function>,
        relations: &'g IndexVec<RelationId, Relation>,
    ) -> Reads<'g> {
        Reads { functions, relations, summaries: FxHashMap::default() }
    }

    pub fn of_path(path: &Path) -> Read {
        (path.base, path.names.first().map_or(Aspect::Whole, |&name| Aspect::Name(name)))
    }

    pub fn of_expr(&mut self, expr: &Expr, reads: &mut Vec<Read>) {
        reads.extend(expr.path().map(Reads::of_path));
        for (index, operand) in expr.operands().iter().enumerate() {
            let whole = match &operand.kind {
                ExprKind::Path(path) if path.names.is_empty() => Some(path.base),
                _ => None,
            };
            match (&expr.kind, whole) {
                (
                    ExprKind::AnyOutside(_)
                    | ExprKind::Builtin(Builtin::Members | Builtin::Contains | Builtin::TextOf, _),
                    Some(base),
                ) if index == 0 => reads.push((base, Aspect::Cover)),
                (ExprKind::Builtin(Builtin::Footprint | Builtin::Earliest, _), Some(base)) => {
                    reads.push((base, Aspect::Cover))
                }
                // A recursive function is handed the whole record of a group, as the key to its result.
                (ExprKind::Function(function, _), Some(base)) if self.functions[*function].recursion.is_none() => {
                    self.of_argument(Callee::Function(*function), index, base, reads)
                }
                (ExprKind::Relation(link, _), Some(base)) => {
                    self.of_argument(Callee::Relation(link.relation), index ^ usize::from(link.inverted), base, reads);
                }
                _ => self.of_expr(operand, reads),
            }
        }
    }

    pub fn of_expander(&mut self, expander: &Expander, reads: &mut Vec<Read>) {
        for (index, anchor) in expander.arguments.iter().enumerate() {
            let base = Base::Element(anchor.element);
            match anchor.attribute {
                Some(name) => reads.push((base, Aspect::Name(name))),
                None => self.of_argument(Callee::Relation(expander.relation), index, base, reads),
            }
        }
    }

    /// Whether a relation looks at the box of either argument.
    pub fn reads_boxes(&mut self, relation: RelationId) -> bool {
        let mut reads: Vec<Read> = Vec::new();
        (0..2).for_each(|index| self.of_argument(Callee::Relation(relation), index, Base::Own, &mut reads));
        reads.into_iter().any(|(_, aspect)| aspect.field().is_some_and(Field::is_of_box))
    }

    fn of_argument(&mut self, callee: Callee, parameter: usize, base: Base, reads: &mut Vec<Read>) {
        if !self.summaries.contains_key(&(callee, parameter)) {
            let mut inner: Vec<Read> = Vec::new();
            match callee {
                Callee::Function(function) => self.of_expr(&self.functions[function].body, &mut inner),
                Callee::Relation(relation) => {
                    self.relations[relation].expressions().for_each(|expr| self.of_expr(expr, &mut inner));
                }
                Callee::Terminal(_) => {}
            }
            let aspects =
                inner.into_iter().filter(|(base, _)| *base == Base::Local(parameter)).map(|(_, aspect)| aspect);
            self.summaries.insert((callee, parameter), aspects.collect());
        }
        reads.extend(self.summaries[&(callee, parameter)].iter().map(|aspect| (base, *aspect)));
    }
}
