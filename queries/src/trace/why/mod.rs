//! Explains a value as a small tree of its causes.
//!
//! A truth, an unset value and an empty list are followed down to their first cause, through every definition on the way.
//! Any other value is only shown, or followed a little way if it is what was asked about.
//!
//! A [`Lead`] is something that is still to be explained. Looking into one gives a step and further leads. A chain of causes
//! can be as long as the picture is large, so the leads wait on a stack. Each file here finds the leads of some expressions.

mod built_in;
mod expressions;
mod findings;
mod loops;
mod misuse;
mod paths;
mod relations;
mod step;
mod terminals;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use vgram_analysis::Span;
use vgram_analysis::grammar::WrittenGrammar;
use vgram_analysis::ir::{AttributeId, Expr, FunctionId, Path, RuleId};
use vgram_pictures::ObjectId;

pub use self::step::{OpenQuestion, WhyStep};
use crate::eval::Evaluator;
use crate::values::{Value, View};

/// How many definitions deep an ordinary value is followed, if it is the one that was asked about.
const FULL_REACH: u8 = 3;
/// After this many causes beside first ones, only first causes are followed.
const MAX_SIDE_CAUSES: usize = 40;
/// A chain of causes is cut off after this many steps.
const MAX_STEPS: usize = 1_000_000;
/// A list that takes more to spell is summed up.
const MAX_LIST_BYTES: usize = 100;
const MAX_MARKED_OBJECTS: usize = 200;

/// What knows the trees of a picture, and so where the attributes of a group come from.
pub trait Trees<'a> {
    fn evaluator(&mut self) -> &mut Evaluator<'a>;

    /// Finds the node that gave a group an attribute. `reader` is the node whose rule has read that attribute.
    fn node_of(&mut self, group: Value, attribute: AttributeId, reader: Option<usize>) -> Option<RuleInstance>;
}

/// A written rule, with the values of its names at one node.
pub struct RuleInstance {
    /// The number by which [`Trees`] knows the node.
    pub node: usize,
    pub rule: RuleId,
    pub own: Value,
    /// The value of each element, and then that of each varying name.
    pub names: Vec<Value>,
}

/// What `self` and the elements stand for.
#[derive(Default)]
struct RuleNames {
    node: Option<usize>,
    own: Value,
    elements: Vec<Value>,
    first_varying: usize,
}

index_vec::define_index_type! {
    struct FrameId = u32;
}

/// The values of the names that an expression sees.
#[derive(Clone, Default)]
struct Frame<'e> {
    rule: Rc<RuleNames>,
    locals: Vec<Value>,
    /// The expression that gave each local its value. A loop variable has none.
    origins: Vec<Option<Site<'e>>>,
}

/// An expression in a frame.
#[derive(Clone, Copy)]
struct Site<'e> {
    expr: &'e Expr,
    frame: FrameId,
}

enum Topic<'e> {
    Expression(Site<'e>),
    /// A path that is no expression by itself: a side of an equation, or the inside of `has`.
    Path(&'e Path, FrameId),
    /// A step that is already worded, with its causes.
    Remark(WhyStep, Vec<Lead<'e>>),
}

/// Something that is still to be explained.
struct Lead<'e> {
    topic: Topic<'e>,
    /// How many more definitions an ordinary value may be followed into.
    reach: u8,
    showing: Showing,
    /// What its step says in place of its text.
    words: Option<String>,
    context: Option<Context>,
}

#[derive(Clone, Copy, PartialEq)]
enum Showing {
    /// It gets a step, unless it only joins or chooses between its operands.
    Usual,
    /// It gets a step in any case.
    Always,
    /// It gets a step, and its causes are left out.
    ValueOnly,
    /// Its causes stand in its place.
    CausesOnly,
}

/// What looking into an expression has given.
struct Examined<'e> {
    span: Span,
    value: Value,
    causes: Vec<Lead<'e>>,
}

/// What a step holds for.
struct Context {
    words: String,
    objects: Vec<ObjectId>,
}

/// What has been explained once, and need not be again.
#[derive(PartialEq, Eq, Hash)]
enum Visited {
    Call(FunctionId, Vec<Value>),
    Attribute { node: usize, names: Vec<AttributeId> },
}

/// Gives explanations on one picture, in the terms of the written grammar.
pub struct Explainer<'e, 'a> {
    trees: &'e mut dyn Trees<'a>,
    written: &'e WrittenGrammar,
    frames: index_vec::IndexVec<FrameId, Frame<'e>>,
    steps: Vec<WhyStep>,
    /// The index of the step at which each was explained.
    visited: FxHashMap<Visited, usize>,
    /// The depth of the step whose causes are being sought.
    depth: usize,
}

impl<'e> Lead<'e> {
    fn new(topic: Topic<'e>, reach: u8) -> Lead<'e> {
        Lead { topic, reach, showing: Showing::Usual, words: None, context: None }
    }

    fn to(expr: &'e Expr, frame: FrameId, reach: u8) -> Lead<'e> {
        Lead::new(Topic::Expression(Site { expr, frame }), reach)
    }

    fn remark(step: WhyStep, causes: Vec<Lead<'e>>) -> Lead<'e> {
        Lead::new(Topic::Remark(step, causes), 0)
    }

    /// A remark that ends a chain of causes.
    fn saying(words: String) -> Vec<Lead<'e>> {
        vec![Lead::remark(WhyStep::remark(words), Vec::new())]
    }
}

impl<'e, 'a: 'e> Explainer<'e, 'a> {
    /// Begins in the rule that the evaluator has in scope, which is back in scope after each explanation.
    pub fn new(trees: &'e mut dyn Trees<'a>, written: &'e WrittenGrammar) -> Explainer<'e, 'a> {
        let scope = &trees.evaluator().scope;
        let rule = RuleNames { node: None, own: scope.own, elements: scope.elements.clone(), first_varying: 0 };
        let frames = index_vec::index_vec![Frame { rule: Rc::new(rule), ..Frame::default() }];
        Explainer { trees, written, frames, steps: Vec::new(), visited: FxHashMap::default(), depth: 0 }
    }

    /// Explains an expression that the user has asked about, whatever its value.
    pub fn question(self, expr: &'e Expr) -> Vec<WhyStep> {
        self.follow(vec![Lead { showing: Showing::Always, ..Lead::to(expr, FrameId::new(0), FULL_REACH) }])
    }

    /// Explains a clause that has failed.
    pub fn clause(self, expr: &'e Expr) -> Vec<WhyStep> {
        self.follow(vec![Lead { showing: Showing::Always, ..Lead::to(expr, FrameId::new(0), 0) }])
    }

    fn follow(mut self, leads: Vec<Lead<'e>>) -> Vec<WhyStep> {
        let mut pending: Vec<(Lead, usize)> = leads.into_iter().rev().map(|lead| (lead, 0)).collect();
        let mut side_causes: usize = 0;
        while let Some((lead, depth)) = pending.pop() {
            if self.eval().store.meter.tick().is_err() {
                break;
            }
            if self.steps.len() >= MAX_STEPS {
                self.steps.push(WhyStep { depth, ..WhyStep::remark("… and so on".to_owned()) });
                break;
            }
            self.depth = depth;
            let step_count: usize = self.steps.len();
            let mut causes: Vec<Lead> = self.look_into(lead);
            if side_causes >= MAX_SIDE_CAUSES && causes.iter().any(|cause| cause.showing != Showing::ValueOnly) {
                causes.retain(|cause| cause.showing != Showing::ValueOnly);
            }
            if causes.len() > 1 + MAX_SIDE_CAUSES.saturating_sub(side_causes) {
                causes.truncate(1 + MAX_SIDE_CAUSES.saturating_sub(side_causes));
                causes.extend(Lead::saying("…".to_owned()));
            }
            side_causes += causes.len().saturating_sub(1);
            let depth: usize = depth + self.steps.len() - step_count;
            pending.extend(causes.into_iter().rev().map(|cause| (cause, depth)));
        }
        self.enter(FrameId::new(0));
        step::abridge(self.steps)
    }

    /// Adds a lead's own step, if it gets one, and gives its causes.
    fn look_into(&mut self, Lead { topic, reach, showing, words, context }: Lead<'e>) -> Vec<Lead<'e>> {
        let topic_expr: Option<&Expr> = if let Topic::Expression(site) = &topic { Some(site.expr) } else { None };
        let Examined { span, value, mut causes } = match topic {
            Topic::Remark(step, causes) => {
                self.steps.push(WhyStep { depth: self.depth, ..step });
                return causes;
            }
            Topic::Path(path, frame) => self.examine_path(path, frame, reach),
            Topic::Expression(site) => self.examine(site, reach, showing),
        };
        let is_passed_over: bool = match (showing, topic_expr) {
            (Showing::CausesOnly, _) => true,
            (Showing::Usual, Some(expr)) => expressions::only_chooses(expr) && !causes.is_empty(),
            _ => false,
        };
        if is_passed_over {
            if let Some(first) = causes.first_mut().filter(|first| first.context.is_none()) {
                first.context = context;
            }
            return causes;
        }
        let mut step = WhyStep { depth: self.depth, span: Some(span), words, ..WhyStep::default() };
        if let Some(expr) = topic_expr.filter(|_| span == Span::default()) {
            step.span = None;
            step.words = Some(built_in::spell(expr));
        }
        step.value = Some(self.brief(value));
        step.objects = self.objects_in(value);
        if let Some(Context { words, objects }) = context {
            // A loop's variable is the very thing that its step would be said to hold for.
            step.context =
                Some(words).filter(|words| step.value.as_ref().is_none_or(|it| *words != format!("for {it}")));
            step.objects.extend(objects);
        }
        self.steps.push(step);
        causes
    }

    fn eval(&mut self) -> &mut Evaluator<'a> {
        self.trees.evaluator()
    }

    /// Puts a frame's rule in scope, and gives its locals.
    fn enter(&mut self, frame: FrameId) -> Vec<Value> {
        let Frame { rule, locals, .. } = &self.frames[frame];
        let scope = &mut self.trees.evaluator().scope;
        scope.own = rule.own;
        scope.elements.clone_from(&rule.elements);
        scope.first_varying = rule.first_varying;
        locals.clone()
    }

    /// Makes the frame of a definition. `origins` has the expressions of its arguments, if they are known.
    fn definition_frame(&mut self, caller: FrameId, locals: Vec<Value>, mut origins: Vec<Option<Site<'e>>>) -> FrameId {
        origins.resize(locals.len(), None);
        self.frames.push(Frame { rule: Rc::clone(&self.frames[caller].rule), locals, origins })
    }

    /// Notes that something is being explained. If it has been before, tells whether that was on the way to this step.
    fn revisit(&mut self, subject: Visited) -> Option<bool> {
        let here: usize = self.steps.len();
        let first: usize = *self.visited.entry(subject).or_insert(here);
        let first_depth: usize = self.steps.get(first)?.depth;
        Some(self.depth > first_depth && self.steps[first + 1..].iter().all(|step| step.depth > first_depth))
    }

    /// Whether a value is followed to its cause wherever it stands.
    fn is_deciding(&mut self, value: Value) -> bool {
        match value.view() {
            View::Unset | View::Bool(_) => true,
            View::List(_) => value == Value::EMPTY_LIST || self.has_unset_item(value),
            _ => false,
        }
    }

    fn has_unset_item(&mut self, value: Value) -> bool {
        value.as_list().is_some_and(|list| self.eval().store.copy_of_items(list).contains(&Value::UNSET))
    }

    /// Gives the reach beyond one more definition, unless the value is not worth following there.
    fn reach_beyond(&mut self, value: Value, reach: u8) -> Option<u8> {
        if self.is_deciding(value) { Some(0) } else { reach.checked_sub(1) }
    }

    /// The objects that a value is or holds, as far as they are worth marking in a picture.
    fn objects_in(&mut self, value: Value) -> Vec<ObjectId> {
        let eval: &mut Evaluator = self.eval();
        let items: Vec<Value> = value.as_list().map_or_else(|| vec![value], |list| eval.store.copy_of_items(list));
        let mut objects: Vec<ObjectId> = Vec::new();
        for item in items.into_iter().take(MAX_MARKED_OBJECTS) {
            if let Some(edge) = item.as_edge() {
                let edge = eval.store.scene.picture.edges()[edge.index()];
                objects.extend([edge.from, edge.to]);
            } else if let Some(cover) = eval.cover_of(item)
                && objects.len() + eval.store.covers.len(cover) <= MAX_MARKED_OBJECTS
            {
                objects.extend(eval.store.objects_in(cover));
            }
        }
        objects
    }

    /// Describes a value, and a long list by its length and its first item.
    fn brief(&mut self, value: Value) -> String {
        let words: String = self.eval().describe(value);
        let Some(list) = value.as_list().filter(|_| words.len() > MAX_LIST_BYTES) else { return words };
        match self.eval().store.copy_of_items(list)[..] {
            [first, ref others @ ..] if !others.is_empty() => {
                format!("[{}, and {} more]", self.eval().describe(first), others.len())
            }
            _ => words,
        }
    }

    /// Names a value, and a group by its objects rather than by its attributes.
    fn name_of(&mut self, value: Value) -> String {
        let eval: &mut Evaluator = self.eval();
        match eval.cover_of(value) {
            Some(cover) if eval.store.covers.len(cover) == 1 => {
                eval.store.scene.describe(ObjectId::new(eval.store.covers.any_member(cover)))
            }
            Some(cover) if eval.store.covers.len(cover) == 2 => {
                let objects: Vec<ObjectId> = eval.store.objects_in(cover);
                format!(
                    "the group of {} and {}",
                    eval.store.scene.describe(objects[0]),
                    eval.store.scene.describe(objects[1])
                )
            }
            Some(cover) => format!("a group of {} objects", eval.store.covers.len(cover)),
            None => eval.describe(value),
        }
    }

    /// Says which values a step holds for, after some words.
    fn context_of(&mut self, preface: &str, values: &[Value]) -> Option<Context> {
        let names: Vec<String> = values.iter().map(|&value| self.name_of(value)).collect();
        let objects: Vec<ObjectId> = values.iter().flat_map(|&value| self.objects_in(value)).collect();
        (!names.is_empty()).then(|| Context { words: format!("{preface} {}", names.join(" and ")), objects })
    }
}
