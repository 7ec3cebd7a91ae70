//! A picture while its boxes are being moved.

use std::collections::HashSet;

use rand::Rng;
use vgram_analysis::Stop;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{AttributeId, BinaryOp, Expr, ExprKind, Field};
use vgram_parsers::symbolic::{Node, Reach, Tape, Trace, Tracer, Unknowns, Variable};
use vgram_pictures::{NewEdge, NewObject, ObjectId, Picture, Rect};

use super::step::SIZE;
use super::{Solver, Subject};
use crate::layout::{Edge, Object};

pub(super) struct Draft<'a> {
    grammar: &'a CoreGrammar,
    subject: Subject<'a>,
    pub objects: Vec<Object>,
    edges: &'a [Edge],
    /// The props that conditions compare, and which are therefore unknown numbers.
    props: Vec<AttributeId>,
    /// Each object that has been given such a number, with the prop's name.
    numbered: HashSet<(usize, AttributeId)>,
}

pub(super) struct Traced {
    pub trace: Trace,
    pub tape: Tape,
}

impl<'a> Draft<'a> {
    /// The boxes begin nearly on top of one another, so that the conditions alone decide where each goes.
    pub fn new<'g: 'a>(
        solver: &mut Solver<'_, 'g>,
        subject: Subject<'a>,
        (mut objects, edges): (Vec<Object>, &'a [Edge]),
        unit: f64,
    ) -> Draft<'a> {
        let grammar = solver.vocabulary.grammar.core();
        let (props, mut numbered, spread) =
            (compared_props(grammar), HashSet::new(), if solver.is_varied { 3 } else { 0 });
        for (index, object) in objects.iter_mut().enumerate() {
            let mut near = |middle: f64, spread: i32| {
                (middle + 2.0 * f64::from(solver.random.random_range(-spread..=spread))) * unit
            };
            object.bounds = Some(Rect {
                x: near(index as f64 * 2.0, spread),
                y: near(0.0, 1),
                w: near(SIZE, spread),
                h: near(SIZE, spread),
            });
            for &name in &props {
                object.props.entry(&grammar.attributes[name]).or_insert_with(|| {
                    numbered.insert((index, name));
                    (numbered.len() + solver.random.random_range(0..=10 * spread as usize)).into()
                });
            }
        }
        Draft { grammar, subject, objects, edges, props, numbered }
    }

    pub fn boxes(&self) -> Vec<Rect> {
        self.objects.iter().filter_map(|object| object.bounds).collect()
    }

    pub fn trace(&self, solver: &Solver, reach: Reach) -> Result<Traced, Stop> {
        let picture = self.picture();
        let mut tracer = Tracer::new(solver.parser, &picture, solver.options);
        tracer.begin_tape(Unknowns::Layout(self.props.clone()));
        let trace = match self.subject {
            Subject::Tree(derivation) => tracer.trace(derivation, Some(reach)),
            Subject::Chain(links) => tracer.trace_links(links, reach),
        };
        Ok(Traced { trace: trace?, tape: tracer.into_tape() })
    }

    /// Gives variables new values, rounded to multiples of `grid` if there is one.
    pub fn apply(&mut self, moves: &[(Variable, f64)], grid: Option<f64>) {
        for &(variable, value) in moves {
            let value = grid.map_or(value, |grid| (value / grid).round() * grid) + 0.0;
            match variable {
                Variable::Box(object, field) => {
                    let Some(bounds) = &mut self.objects[object.index()].bounds else { continue };
                    match field {
                        Field::X => bounds.x = value,
                        Field::Y => bounds.y = value,
                        Field::W => bounds.w = value.max(0.0),
                        _ => bounds.h = value.max(0.0),
                    }
                }
                Variable::Prop(object, name) => {
                    self.objects[object.index()].props.insert(self.grammar.attributes[name].clone(), value.into());
                }
                Variable::Tuned(_) => {}
            }
        }
    }

    /// Gives the objects without the numbers that nothing has read.
    pub fn finished(&self, Traced { tape, .. }: &Traced) -> Vec<Object> {
        let (mut objects, mut unread) = (self.objects.clone(), self.numbered.clone());
        for term in tape.terms() {
            if let Node::Variable(Variable::Prop(object, name)) = tape.node(term) {
                unread.remove(&(object.index(), name));
            }
        }
        for (object, name) in unread {
            objects[object].props.retain(|own, value| *own != self.grammar.attributes[name] || !value.is_number());
        }
        objects
    }

    pub fn move_to_origin(&mut self) {
        let corner = self.boxes().iter().fold([f64::INFINITY; 2], |[x, y], bounds| [x.min(bounds.x), y.min(bounds.y)]);
        for bounds in self.objects.iter_mut().filter_map(|object| object.bounds.as_mut()) {
            (bounds.x, bounds.y) = (bounds.x - corner[0], bounds.y - corner[1]);
        }
    }

    fn picture(&self) -> Picture {
        let mut picture = Picture::default();
        for Object { kind, text, props, bounds, .. } in &self.objects {
            let object = bounds.iter().fold(NewObject::new(kind), |object, &bounds| object.with_bounds(bounds));
            let object = text.iter().fold(object, NewObject::with_text);
            let object = props.iter().fold(object, |object, (name, value)| object.with_prop(name, value.clone()));
            picture.add_object(object).expect("a step keeps every box finite");
        }
        for Edge { ends, label, props, .. } in self.edges {
            let [from, to] = ends.map(|id| ObjectId::new(id - 1));
            let edge = props.iter().fold(NewEdge::new(from, to).with_label(label), |edge, (name, value)| {
                edge.with_prop(name, value.clone())
            });
            picture.add_edge_with(edge).expect("an edge joins two of the objects");
        }
        picture
    }
}

fn compared_props(grammar: &CoreGrammar) -> Vec<AttributeId> {
    let mut props: Vec<AttributeId> = Vec::new();
    let mut note = |operand: &Expr| {
        if let ExprKind::Path(path) = &operand.kind
            && let [.., owner, name] = path.names[..]
            && owner.field() == Some(Field::Props)
        {
            props.push(name);
        }
    };
    let is_literal = |operand: &Expr| matches!(operand.kind, ExprKind::Text(_) | ExprKind::Bool(_));
    for expr in grammar.expressions() {
        expr.walk(&mut |part| {
            let is_logic = matches!(part.kind, ExprKind::Binary(BinaryOp::And | BinaryOp::Or, _));
            let is_arithmetic =
                matches!(part.kind, ExprKind::Binary(..) | ExprKind::Builtin(..) | ExprKind::Function(..));
            if is_arithmetic && !is_logic && !part.operands().iter().any(is_literal) {
                part.operands().iter().for_each(&mut note);
            }
        });
    }
    props.sort_unstable();
    props.dedup();
    props
}
