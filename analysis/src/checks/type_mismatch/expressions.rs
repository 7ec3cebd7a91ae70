//! The types of operators, built-in functions and paths.

use vgram_syntax::Span;

use super::{Checker, Frame, Read, Type};
use crate::grammar::SymbolKind;
use crate::ir::{AttributeId, Base, BinaryOp, Callee, Collection, Expr, ExprKind, Field, Path, SymbolId, UnaryOp};

pub(super) const ORDERED: &[Type] = &[Type::Number, Type::Text];

impl<'a> Checker<'a> {
    pub(super) fn expr(&mut self, expr: &'a Expr, frame: &mut Frame) -> Type {
        self.depth += 1;
        let found = match &expr.kind {
            ExprKind::Number(_) | ExprKind::Tuned(..) | ExprKind::TreeCount => Type::Number,
            ExprKind::Text(_) | ExprKind::Format => Type::Text,
            ExprKind::Bool(_) => Type::Bool,
            ExprKind::Unknown | ExprKind::Unset | ExprKind::NextMember(..) => Type::Any,
            ExprKind::Path(path) => self.path(path, frame),
            ExprKind::Has(path) => {
                let known = self.reads.len();
                self.path(path, frame);
                self.reads[known..].iter_mut().for_each(|read| read.is_asked = true);
                Type::Bool
            }
            ExprKind::Unary(UnaryOp::Not, _) => self.operator(expr, Type::Bool, Type::Bool, "`!`", frame),
            ExprKind::Unary(UnaryOp::Negate, _) => self.operator(expr, Type::Number, Type::Number, "`-`", frame),
            ExprKind::Binary(op, operands) => self.binary(expr, *op, operands, frame),
            ExprKind::Conditional(operands) => self.conditional(operands, frame),
            ExprKind::Coalesce(operands) => {
                let value: Type = self.doubted(&operands[0], frame);
                if value == self.expr(&operands[1], frame) { value } else { Type::Any }
            }
            ExprKind::Let(operands) => {
                let value: Type = self.expr(&operands[0], frame);
                frame.locals.push(value);
                let body: Type = self.expr(&operands[1], frame);
                frame.locals.pop();
                body
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(expr, *builtin, arguments, frame),
            ExprKind::List(items) => self.list(items, frame),
            ExprKind::Record(_, values) => {
                values.iter().for_each(|value| _ = self.expr(value, frame));
                Type::Record
            }
            ExprKind::Comprehension(comprehension) => self.comprehension(comprehension, frame, Self::expr),
            ExprKind::Member(owner, name) => {
                let owner = self.expr(owner, frame);
                self.follow(owner, &[*name], (expr.span, None), frame)
            }
            ExprKind::Is(..) => self.operator(expr, Type::Object, Type::Bool, "`is`", frame),
            ExprKind::Everything(Collection::Objects) => self.list_of(Type::Object),
            ExprKind::Everything(Collection::Edges) => self.list_of(Type::Edge),
            ExprKind::Findings => self.list_of(Type::Record),
            ExprKind::Query(query, _, origin) => self.query(*query, origin, frame),
            ExprKind::Matches(..) => self.operator(expr, Type::Text, Type::Bool, "`matches`", frame),
            ExprKind::Substitute(..) => self.operator(expr, Type::Text, Type::Text, "`replace`", frame),
            ExprKind::AnyOutside(operands) => self.any_outside(operands, frame),
            ExprKind::Function(id, _) => self.call(Callee::Function(*id), expr, false, frame),
            ExprKind::Relation(link, _) => self.call(Callee::Relation(link.relation), expr, link.inverted, frame),
        };
        self.depth -= 1;
        found
    }

    /// An expression that is expected to be unset at times.
    pub(super) fn doubted(&mut self, expr: &'a Expr, frame: &mut Frame) -> Type {
        let known: usize = self.reads.len();
        let found: Type = self.expr(expr, frame);
        self.reads[known..].iter_mut().for_each(|read| read.is_asked = true);
        found
    }

    /// An expression whose operands are all of one type.
    pub(super) fn operator(&mut self, expr: &'a Expr, takes: Type, gives: Type, name: &str, frame: &mut Frame) -> Type {
        let errors = self.diagnostics.len();
        for operand in expr.operands() {
            self.expect(operand, &[takes], name, frame);
        }
        if self.diagnostics.len() == errors { gives } else { Type::Any }
    }

    fn binary(&mut self, expr: &'a Expr, op: BinaryOp, [left, right]: &'a [Expr; 2], frame: &mut Frame) -> Type {
        let (allowed, user) = match op {
            BinaryOp::Or => return self.operator(expr, Type::Bool, Type::Bool, "`||`", frame),
            BinaryOp::And => return self.operator(expr, Type::Bool, Type::Bool, "`&&`", frame),
            BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Remainder => {
                return self.operator(expr, Type::Number, Type::Number, "arithmetic", frame);
            }
            BinaryOp::Add => (&[Type::Number, Type::Text, Type::LIST][..], "`+`"),
            BinaryOp::Equal | BinaryOp::NotEqual => (&[Type::Any][..], "a comparison"),
            _ => (ORDERED, "a comparison"),
        };
        let (left, right) = (self.expect(left, allowed, user, frame), self.expect(right, allowed, user, frame));
        if !left.fits(right) {
            self.report(expr.span, unlike(user, left, right), frame);
            return Type::Any;
        }
        match (op, left) {
            (BinaryOp::Add, Type::List(_) | Type::Any)
                if left != right && matches!((left, right), (Type::List(_), _) | (_, Type::List(_))) =>
            {
                Type::LIST
            }
            (BinaryOp::Add, Type::Any) => right,
            (BinaryOp::Add, _) => left,
            _ => Type::Bool,
        }
    }

    fn conditional(&mut self, [test, yes, no]: &'a [Expr; 3], frame: &mut Frame) -> Type {
        self.expect(test, &[Type::Bool], "`?`", frame);
        let was_branch = std::mem::replace(&mut frame.is_branch, frame.call.is_some());
        let (yes, no) = (self.expr(yes, frame), self.expr(no, frame));
        frame.is_branch = was_branch;
        if yes == no { yes } else { Type::Any }
    }

    fn any_outside(&mut self, [group, condition]: &'a [Expr; 2], frame: &mut Frame) -> Type {
        self.expect(group, &[Type::Group(self.context.grammar.start), Type::Object], "`any_outside`", frame);
        frame.locals.push(Type::Object);
        self.expect(condition, &[Type::Bool], "`any_outside`", frame);
        frame.locals.pop();
        Type::Bool
    }

    pub(super) fn path(&mut self, path: &Path, frame: &Frame) -> Type {
        let found = self.base(path.base, frame);
        self.follow(
            found,
            &path.names,
            (path.span, Some(path.base).filter(|base| !matches!(base, Base::Local(_)))),
            frame,
        )
    }

    pub(super) fn base(&mut self, base: Base, frame: &Frame) -> Type {
        let grammar = self.context.grammar;
        match (base, frame.rule) {
            (Base::Local(index), _) => frame.locals[index],
            (Base::Varying(index), Some(rule)) => {
                let (name, elements) = (grammar.rules[rule].varying(index), &grammar.rules[rule].elements);
                let types = name.elements.iter().map(|&element| self.symbol(elements[element].symbol));
                let one = types
                    .reduce(|one, other| if one == other { one } else { Type::OneOf(rule, index) })
                    .unwrap_or(Type::Any);
                if name.count.can_be_many { self.list_of(one) } else { one }
            }
            (_, rule) => self.symbol(
                rule.and_then(|rule| grammar.rules[rule].symbol_at(base)).or(frame.start).unwrap_or(grammar.start),
            ),
        }
    }

    /// Gives the type of what names read of a value. They stand at `span`, and `base` is as in a [`Read`].
    pub(super) fn follow(
        &mut self,
        mut found: Type,
        names: &[AttributeId],
        (span, base): (Span, Option<Base>),
        frame: &Frame,
    ) -> Type {
        for &attribute in names {
            let name = &self.context.grammar.attributes[attribute];
            let owner = match found {
                Type::Any | Type::Record => return Type::Any,
                Type::OneOf(rule, name) => {
                    // It is enough that one of the symbols has what is read.
                    let (rule, frame) =
                        (&self.context.grammar.rules[rule], Frame { is_adaptive: true, locals: Vec::new(), ..*frame });
                    for &element in &rule.varying(name).elements {
                        self.follow(self.symbol(rule.elements[element].symbol), &[attribute], (span, base), &frame);
                    }
                    return Type::Any;
                }
                Type::Edge => {
                    found = self.edge_field(attribute, span, frame);
                    continue;
                }
                Type::List(_) => {
                    self.report(
                        span,
                        format!("a list has no `{name}`; write `[x.{name} for x in ...]` for each item's, or index it"),
                        frame,
                    );
                    return Type::Any;
                }
                Type::Object => None,
                Type::Group(symbol) => Some(symbol),
                _ => {
                    self.report(span, format!("{} has no `{name}`", found.words()), frame);
                    return Type::Any;
                }
            };
            self.reads.push(Read {
                owner,
                attribute,
                path: span,
                call: frame.call,
                is_optional: frame.is_adaptive,
                rule: frame.rule,
                base,
                is_asked: false,
            });
            found = self.member(owner, attribute);
        }
        found
    }

    fn symbol(&self, symbol: SymbolId) -> Type {
        match self.context.grammar.symbols[symbol].kind {
            SymbolKind::Terminal { .. } => Type::Object,
            SymbolKind::Nonterminal => Type::Group(symbol),
            SymbolKind::Unknown => Type::Any,
        }
    }

    fn member(&self, owner: Option<SymbolId>, attribute: AttributeId) -> Type {
        match (owner, attribute.field()) {
            (_, Some(field)) if field.is_of_box() => Type::Number,
            (None, Some(Field::Id | Field::Kind | Field::Text)) => Type::Text,
            (None, None) if attribute.is_chain_end() => Type::Object,
            (Some(symbol), None) if self.context.traces.objects.contains(&(symbol, attribute)) => Type::Object,
            _ => Type::Any,
        }
    }
}

fn unlike(user: &str, left: Type, right: Type) -> String {
    let converts = ORDERED.contains(&left) && ORDERED.contains(&right);
    let appends = user == "`+`" && [left, right].iter().any(|side| matches!(side, Type::List(_)));
    let hint = if converts {
        "; convert one with `num(...)` or `str(...)`"
    } else if appends {
        "; put the item in `[...]`"
    } else {
        ""
    };
    format!("{user} needs two of a kind, but these are {} and {}{hint}", left.words(), right.words())
}
