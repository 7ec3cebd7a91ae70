//! Narrows a search to an object's neighbours, when its condition requires an edge or a `nearest` pair.

use smallvec::SmallVec;
use vgram_analysis::grammar::{Base, BinaryOp, Expr, ExprKind, Link, RelationKind};

use super::Objects;
use crate::eval::{Evaluator, Value};

impl Evaluator<'_> {
    /// Objects among which are all the values of local `sought` that make `condition` true, if it names such.
    pub(super) fn narrow(&mut self, condition: &Expr, frame: usize, sought: usize) -> Option<Objects> {
        match &condition.kind {
            ExprKind::Binary(BinaryOp::And, operands) => {
                operands.iter().find_map(|operand| self.narrow(operand, frame, sought))
            }
            ExprKind::Binary(BinaryOp::Or, operands) => {
                let mut objects = self.narrow(&operands[0], frame, sought)?;
                objects.extend(self.narrow(&operands[1], frame, sought)?);
                objects.sort_unstable();
                objects.dedup();
                Some(objects)
            }
            ExprKind::Function(function, arguments) if self.plan.calls_sparse_relations => {
                let (values, sought) = self.known_arguments(arguments, frame, sought)?;
                self.with_locals(&values, |this, frame| {
                    this.narrow(&this.grammar.functions[*function].body, frame, sought)
                })
            }
            ExprKind::Relation(link, arguments) if self.plan.calls_sparse_relations => {
                let (mut values, mut sought) = self.known_arguments(arguments, frame, sought)?;
                if link.inverted {
                    values.swap(0, 1);
                    sought = 1 - sought;
                }
                match &self.grammar.relations[link.relation].kind {
                    RelationKind::Computed { condition, nearest: None, .. } => {
                        self.with_locals(&values, |this, frame| this.narrow(condition, frame, sought))
                    }
                    _ => Some(match values[1 - sought] {
                        Value::Object(known) => {
                            self.related(Link { relation: link.relation, inverted: sought == 0 }, known)
                        }
                        _ => Objects::new(),
                    }),
                }
            }
            _ => None,
        }
    }

    /// The values of a call's arguments, and which one is the sought local, if no other reads that.
    fn known_arguments(
        &mut self,
        arguments: &[Expr],
        frame: usize,
        sought: usize,
    ) -> Option<(SmallVec<[Value; 4]>, usize)> {
        self.meter.tick().ok()?;
        let reads_sought = |argument: &Expr| {
            let mut reads = false;
            argument.walk(&mut |part| reads |= part.path().is_some_and(|path| path.base == Base::Local(sought)));
            reads
        };
        let place = arguments.iter().position(reads_sought)?;
        let is_bare = matches!(&arguments[place].kind, ExprKind::Path(path) if path.names.is_empty());
        if !is_bare || arguments[place + 1..].iter().any(reads_sought) {
            return None;
        }
        Some((arguments.iter().map(|argument| self.value_in(argument, frame)).collect(), place))
    }
}
