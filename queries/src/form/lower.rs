//! Turns an expression of the grammar into its form.

use vgram_analysis::ir::{
    self, Base, BinaryOp, Builtin, Collection, Expr, ExprKind, FunctionId, Query, RecursionId, UnaryOp,
};

use super::{
    AnyOutside, Body, Comprehension, Definitions, Listness, Loop, MissingList, Node, Quantifier, Question, Slot, Step,
};
use crate::values::{Shapes, Text, Value};

/// Lowers the expressions that share one frame.
pub(crate) struct Lowering<'l, 'g> {
    definitions: &'l Definitions<'g>,
    shapes: &'l mut Shapes,
    /// The slot of each local that is in scope. The grammar numbers its locals by depth, and so uses a number again.
    locals: Vec<Slot>,
    frame_size: usize,
    /// While values are to be recorded, the next entry of the trace.
    next_entry: Option<usize>,
    /// The recursion that the function whose body this is belongs to.
    recursion: Option<RecursionId>,
    /// Where the varying names of a written rule begin among the elements in scope. The core grammar has none.
    first_varying: usize,
}

/// The operands of an expression whose values a trace records. It does not enter loops, where an operand has many.
pub(crate) fn recorded_operands(expr: &Expr) -> &[Expr] {
    match &expr.kind {
        ExprKind::Comprehension(_) | ExprKind::AnyOutside(_) | ExprKind::Query(..) => &[],
        ExprKind::Builtin(Builtin::All | Builtin::Any, arguments) if as_comprehension(arguments).is_some() => &[],
        _ => expr.operands(),
    }
}

fn as_comprehension(arguments: &[Expr]) -> Option<&ir::Comprehension> {
    match arguments {
        [Expr { kind: ExprKind::Comprehension(comprehension), .. }] => Some(comprehension),
        _ => None,
    }
}

impl<'l, 'g> Lowering<'l, 'g> {
    pub fn new(definitions: &'l Definitions<'g>, shapes: &'l mut Shapes, parameter_count: usize) -> Lowering<'l, 'g> {
        let locals = (0..parameter_count).map(Slot::new).collect();
        Lowering {
            definitions,
            shapes,
            locals,
            frame_size: parameter_count,
            next_entry: None,
            recursion: None,
            first_varying: 0,
        }
    }

    pub fn with_first_varying(self, first_varying: usize) -> Lowering<'l, 'g> {
        Lowering { first_varying, ..self }
    }

    pub fn function_body(mut self, function: &ir::Function) -> Body {
        self.recursion = function.recursion;
        self.body(&function.body)
    }

    pub fn body(mut self, expr: &Expr) -> Body {
        let node = self.node(expr);
        self.finish(node)
    }

    /// Like [`Lowering::body`], with an entry of the trace for the expression and its recorded operands, in pre-order.
    pub fn recorded_body(mut self, expr: &Expr) -> Body {
        self.next_entry = Some(0);
        self.body(expr)
    }

    /// Lowers the comprehension of a finding.
    pub fn finding_body(mut self, expr: &Expr) -> Body {
        let node = match &expr.kind {
            ExprKind::Comprehension(written) => Node::Comprehension(self.comprehension(written, MissingList::Skip)),
            _ => Node::UNSET,
        };
        self.finish(node)
    }

    /// Makes a body of the last node of this frame.
    pub fn finish(self, node: Node) -> Body {
        Body { node, frame_size: self.frame_size }
    }

    pub fn node(&mut self, expr: &Expr) -> Node {
        let Some(entry) = self.next_entry else {
            let node: Node = self.unrecorded(expr);
            return match self.definitions.probe_at(expr) {
                Some(probe) => Node::Probed { probe, body: Box::new(node) },
                None => node,
            };
        };
        let records_operands = !recorded_operands(expr).is_empty();
        self.next_entry = Some(entry + 1).filter(|_| records_operands);
        let body = Box::new(self.unrecorded(expr));
        if !records_operands {
            self.next_entry = Some(entry + 1);
        }
        Node::Recorded { entry, body }
    }

    fn boxed(&mut self, expr: &Expr) -> Box<Node> {
        Box::new(self.node(expr))
    }

    fn nodes(&mut self, exprs: &[Expr]) -> Vec<Node> {
        exprs.iter().map(|expr| self.node(expr)).collect()
    }

    fn three_nodes(&mut self, exprs: &[Expr]) -> Box<[Node; 3]> {
        Box::new(std::array::from_fn(|place| exprs.get(place).map_or(Node::UNSET, |expr| self.node(expr))))
    }

    fn unrecorded(&mut self, expr: &Expr) -> Node {
        let definitions = self.definitions;
        match &expr.kind {
            ExprKind::Number(number) => Node::Constant(Value::number(*number)),
            ExprKind::Tuned(number, index) => Node::Tuned { number: *number, index: *index },
            ExprKind::Text(text) => Node::Constant(Value::text(definitions.constants.literals[*text])),
            ExprKind::Bool(truth) => Node::Constant(Value::truth(*truth)),
            ExprKind::Unset | ExprKind::Unknown => Node::UNSET,
            ExprKind::TreeCount => Node::TreeCount,
            ExprKind::Findings => Node::Findings,
            ExprKind::Found(symbol) => Node::Found(*symbol),
            ExprKind::Emitted => Node::Emitted,
            ExprKind::Format => Node::Format,
            ExprKind::Everything(collection) => Node::Everything(*collection),
            ExprKind::Path(path) => self.path(path),
            ExprKind::Has(path) => Node::IsSet(Box::new(self.path(path))),
            ExprKind::Member(owner, name) => Node::path(self.node(owner), &[definitions.constants.names[*name]]),
            ExprKind::Unary(UnaryOp::Not, operand) => Node::not(self.node(operand)),
            ExprKind::Unary(UnaryOp::Negate, operand) => Node::Negate(self.boxed(operand)),
            ExprKind::Binary(operator, operands) => self.binary(*operator, &operands[0], &operands[1]),
            ExprKind::Conditional(operands) => {
                Node::conditional(self.node(&operands[0]), self.node(&operands[1]), self.node(&operands[2]))
            }
            ExprKind::Coalesce(operands) => {
                Node::Coalesce { value: self.boxed(&operands[0]), fallback: self.boxed(&operands[1]) }
            }
            ExprKind::Let(operands) => self.let_in(&operands[0], &operands[1]),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            ExprKind::Matches(text, regex) => Node::Matches { regex: *regex, text: self.boxed(text) },
            ExprKind::Substitute(operands, regex) => Node::Substitute {
                regex: *regex,
                text: self.boxed(&operands[0]),
                replacement: self.boxed(&operands[1]),
            },
            ExprKind::List(items) if items.is_empty() => Node::Constant(Value::EMPTY_LIST),
            ExprKind::List(items) => {
                let list = Node::List(self.nodes(items));
                self.whole_if_recursing(list)
            }
            ExprKind::Record(keys, values) => {
                let keys: Vec<Text> = keys.iter().map(|&key| definitions.constants.literals[key]).collect();
                Node::Record { shape: self.shapes.intern(&keys), values: self.nodes(values) }
            }
            ExprKind::Comprehension(written) => {
                let list = Node::Comprehension(self.comprehension(written, MissingList::Fail));
                self.whole_if_recursing(list)
            }
            ExprKind::AnyOutside(operands) => self.any_outside(&operands[0], &operands[1]),
            ExprKind::Function(function, arguments) => self.call(*function, arguments),
            ExprKind::Relation(link, arguments) => {
                let mut arguments = self.nodes(arguments);
                if link.inverted {
                    arguments.reverse();
                }
                Node::Relate { relation: link.relation, arguments }
            }
            ExprKind::Is(object, terminal) => Node::Is { terminal: *terminal, object: self.boxed(object) },
            ExprKind::Query(query, link, origin) => {
                let question = match query {
                    Query::Edges => Question::Edges,
                    Query::Neighbours => Question::Neighbours,
                    Query::Reachable => Question::Reachable,
                    Query::Path => Question::Path,
                    Query::Components => Question::Components,
                    Query::Cycles => Question::Cycles,
                    Query::Structure => {
                        return Node::Structure { link: *link, arguments: self.three_nodes(origin.operands()) };
                    }
                };
                Node::Ask { question, link: *link, origin: self.boxed(origin) }
            }
            ExprKind::NextMember(terminals, operands) => {
                Node::NextMember { terminals: terminals.clone(), arguments: self.three_nodes(&operands[..]) }
            }
        }
    }

    fn path(&self, path: &ir::Path) -> Node {
        let base = match path.base {
            Base::Own => Node::Own,
            Base::Element(index) => Node::Element(index),
            Base::Local(index) => Node::Variable(self.locals[index]),
            Base::Varying(index) => Node::Element(self.first_varying + index),
        };
        let names: Vec<_> = path.names.iter().map(|&name| self.definitions.constants.names[name]).collect();
        Node::path(base, &names)
    }

    fn binary(&mut self, operator: BinaryOp, left: &Expr, right: &Expr) -> Node {
        let left = self.node(left);
        let right = self.node(right);
        // Joining lists would skip the right side if the left is none.
        if operator == BinaryOp::Add && self.recurses(&right) {
            return Node::Binary { operator, left: Box::new(left), right: Box::new(right) };
        }
        self.definitions.binary(operator, left, right)
    }

    fn let_in(&mut self, value: &Expr, body: &Expr) -> Node {
        let value: Box<Node> = self.boxed(value);
        let variable: Slot = self.declare();
        let body: Box<Node> = self.boxed(body);
        self.locals.pop();
        Node::Let { variable, value, body }
    }

    fn call(&mut self, function: FunctionId, arguments: &[Expr]) -> Node {
        let arguments: Vec<Node> = self.nodes(arguments);
        match self.definitions.grammar.functions[function].recursion {
            // Inlining could drop an argument, or change their order.
            None if arguments.iter().any(|argument| self.recurses(argument)) => Node::Call { function, arguments },
            None => self.definitions.call(function, arguments),
            recursion if recursion == self.recursion => Node::Recurse { function, arguments },
            Some(_) => Node::EnterRecursion { function, arguments },
        }
    }

    fn recurses(&self, node: &Node) -> bool {
        self.recursion.is_some() && node.recurses()
    }

    /// Hides a list with recursive calls from the shortcuts that compute only a part of one, such as its length.
    fn whole_if_recursing(&self, list: Node) -> Node {
        if self.recurses(&list) { Node::UnlessAbandoned(Box::new(list)) } else { list }
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Node {
        match (builtin, as_comprehension(arguments)) {
            (Builtin::All | Builtin::Any, Some(written)) => Node::Quantified {
                quantifier: if builtin == Builtin::All { Quantifier::All } else { Quantifier::Any },
                comprehension: self.comprehension(written, MissingList::Fail),
            },
            (Builtin::IsSet, _) => Node::IsSet(self.boxed(&arguments[0])),
            _ => Node::Builtin { builtin, arguments: self.nodes(arguments) },
        }
    }

    fn comprehension(&mut self, written: &ir::Comprehension, missing_list: MissingList) -> Box<Comprehension> {
        let outer_locals = self.locals.len();
        let mut steps: Vec<Step> = Vec::with_capacity(written.steps.len());
        for (step, operand) in written.steps.iter().zip(&written.operands) {
            steps.push(match (step, self.node(operand)) {
                (ir::Step::If, condition) => Step::If(condition),
                (ir::Step::Let, value) => Step::Let { variable: self.declare(), value },
                (ir::Step::For, Node::List(mut items)) if items.len() == 1 => {
                    Step::Let { variable: self.declare(), value: Node::Plain(Box::new(items.remove(0))) }
                }
                (ir::Step::For, source) => Step::For(Loop::new(self.declare(), source, operand.span)),
            });
        }
        let item = self.node(written.item());
        let key = written.key().map(|key| self.node(key));
        self.locals.truncate(outer_locals);

        let mut inner_sources = steps.iter().filter_map(Step::as_loop).skip(1).map(|inner| &inner.source);
        let can_stop_early = missing_list == MissingList::Skip
            || inner_sources.all(|source| self.definitions.listness(source) == Listness::Always);
        let recurses: bool = steps.iter().map(Step::operand).chain([&item]).chain(&key).any(|it| self.recurses(it));
        Box::new(Comprehension { steps, item, key, missing_list, can_stop_early, resumption: None, recurses })
    }

    fn any_outside(&mut self, group: &Expr, condition: &Expr) -> Node {
        let group = self.node(group);
        let over = Loop::new(self.declare(), Node::Everything(Collection::Objects), condition.span);
        let condition = self.node(condition);
        self.locals.pop();
        Node::AnyOutside(Box::new(AnyOutside { group, over, condition, site: None }))
    }

    /// Brings the next local into scope.
    fn declare(&mut self) -> Slot {
        let slot = Slot::new(self.frame_size);
        self.frame_size += 1;
        self.locals.push(slot);
        slot
    }
}
