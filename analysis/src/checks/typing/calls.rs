//! Follows the types of arguments into `let`s and relations.

use vgram_syntax::Span;

use super::{Checker, Frame, Pass};
use crate::ir::{BinaryOp, Callee, Expr, ExprKind, FunctionId, RelationId, RelationKind, UnaryOp};
use crate::types::{FunctionType, Type};

/// Past these bounds a call's type is simply not known, which keeps the stack small and the time linear.
const MAX_DEPTH: usize = 256;
const MAX_INSTANCES: usize = 50_000;

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Instance {
    callee: Callee,
    /// The types of the arguments are absent while the definition is checked on its own.
    arguments: Option<Vec<Type>>,
    is_branch: bool,
    is_generic: bool,
}

impl<'a> Checker<'a> {
    pub(super) fn call(&mut self, callee: Callee, call: &'a Expr, inverted: bool, frame: &mut Frame) -> Type {
        let mut arguments = Vec::with_capacity(call.operands().len());
        for argument in call.operands() {
            arguments.push((self.expr(argument, frame), argument.span));
        }
        if inverted {
            arguments.reverse();
        }
        self.apply(callee, &arguments, call.span, frame)
    }

    pub(super) fn apply(&mut self, callee: Callee, arguments: &[(Type, Span)], call: Span, frame: &Frame) -> Type {
        if let Callee::Relation(id) = callee
            && self.takes_objects(id, arguments, frame)
        {
            return Type::Truth;
        }
        if self.depth > MAX_DEPTH || self.is_in_recursion_of(callee) {
            return Type::Unknown;
        }
        // First on its own, so that its own faults are not laid at this call.
        let general = self.definition(callee);
        let types: Vec<Type> = arguments.iter().map(|(found, _)| *found).collect();
        // For warnings it matters that the definition gets what is unknown, as that may have any field.
        let adds_nothing: bool = types.is_empty()
            || (self.pass != Pass::Warnings || frame.is_generic) && types.iter().all(|found| *found == Type::Unknown);
        if adds_nothing || types.len() != self.arity(callee) || self.instances.len() > MAX_INSTANCES {
            return general;
        }
        let instance = Instance {
            callee,
            arguments: Some(types.clone()),
            is_branch: frame.is_branch,
            is_generic: frame.is_generic && self.pass == Pass::Warnings,
        };
        let call = frame.call.or(Some(call));
        self.body(instance, Frame { locals: types, call, ..*frame })
    }

    /// Whether the body of this function is being checked already. For warnings one inner call is followed too, since that
    /// may get other arguments than the first, and its result may be read.
    fn is_in_recursion_of(&self, callee: Callee) -> bool {
        let depth: usize = self.entered.iter().filter(|&&id| callee == Callee::Function(id)).count();
        depth > usize::from(self.pass == Pass::Warnings)
    }

    /// Whether the relation is one of objects only. If so, this checks the arguments.
    fn takes_objects(&mut self, id: RelationId, arguments: &[(Type, Span)], frame: &Frame) -> bool {
        let relation = &self.context.grammar.relations[id];
        let kind = match relation.kind {
            RelationKind::Edge(_) => "edge",
            RelationKind::Computed { nearest: Some(_), .. } => "`nearest`",
            _ => return false,
        };
        for &(found, span) in arguments.iter().filter(|(found, _)| !found.fits(Type::Object)) {
            let hint =
                if matches!(found, Type::Group(_)) { "; pass one of its objects, through an attribute" } else { "" };
            let message =
                format!("the {kind} relation `{}` needs an object, but this is {}{hint}", relation.name, found.words());
            self.report_argument(span, message, frame);
        }
        true
    }

    fn arity(&self, callee: Callee) -> usize {
        match callee {
            Callee::Function(id) => self.context.grammar.functions[id].arity,
            Callee::Relation(id) => match self.context.grammar.relations[id].kind {
                RelationKind::Computed { arity, .. } => arity,
                _ => 2,
            },
            Callee::Terminal(_) => 1,
        }
    }

    /// Checks a definition with what is known of its parameters whoever calls it.
    pub(super) fn definition(&mut self, callee: Callee) -> Type {
        let is_nearest =
            matches!(callee, Callee::Relation(id) if self.context.grammar.relations[id].nearest().is_some());
        let locals = vec![if is_nearest { Type::Object } else { Type::Unknown }; self.arity(callee)];
        let is_generic: bool = !is_nearest && !locals.is_empty();
        let instance = Instance { callee, arguments: None, is_branch: false, is_generic };
        self.body(instance, Frame { locals, is_generic, ..Frame::default() })
    }

    fn body(&mut self, instance: Instance, mut frame: Frame) -> Type {
        if let Some(&result) = self.instances.get(&instance) {
            return result;
        }
        let grammar = self.context.grammar;
        let result = match instance.callee {
            Callee::Function(id) => {
                frame.is_adaptive |= is_adaptive(&grammar.functions[id].body);
                self.entered.push(id);
                let result: Type = self.expr(&grammar.functions[id].body, &mut frame);
                self.entered.pop();
                self.note_call(id, result, &frame);
                result
            }
            Callee::Relation(id) => {
                let RelationKind::Computed { condition, nearest, .. } = &grammar.relations[id].kind else {
                    return Type::Truth;
                };
                frame.is_adaptive |= is_adaptive(condition);
                self.expect(condition, &[Type::Truth], "a relation", &mut frame);
                for key in nearest.iter().flat_map(|nearest| &nearest.keys) {
                    self.prefer(key, &[Type::Number, Type::Text], "`nearest`", &mut frame);
                }
                Type::Truth
            }
            Callee::Terminal(_) => Type::Truth,
        };
        self.instances.insert(instance, result);
        result
    }

    /// Joins the types of one call, whose arguments are the locals of the frame, to those of the others.
    fn note_call(&mut self, function: FunctionId, result: Type, frame: &Frame) {
        if self.pass != Pass::Warnings {
            return;
        }
        let first = || FunctionType { parameters: frame.locals.clone(), result };
        let known: &mut FunctionType = self.functions.of(frame).entry(function).or_insert_with(first);
        known.result = self.types.join(known.result, result);
        for (parameter, &argument) in known.parameters.iter_mut().zip(&frame.locals) {
            *parameter = self.types.join(*parameter, argument);
        }
    }
}

/// Whether a body can give an answer though something that it reads is unset.
fn is_adaptive(body: &Expr) -> bool {
    let mut adaptive = false;
    body.walk(&mut |expr| {
        adaptive |= matches!(
            expr.kind,
            ExprKind::Has(_)
                | ExprKind::Coalesce(_)
                | ExprKind::Conditional(_)
                | ExprKind::Binary(BinaryOp::Or, _)
                | ExprKind::Unary(UnaryOp::Not, _)
        );
    });
    adaptive
}
