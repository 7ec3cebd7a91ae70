//! The causes of a path: the name that its owner lacks, the value of a local name, or the equation of an attribute.

use std::rc::Rc;

use vgram_analysis::grammar::Rule;
use vgram_analysis::ir::{AttributeId, Base, Equation, Expr, ExprKind, Field, Origin, Path};
use vgram_analysis::spelling::nearest;

use super::{
    Examined, Explainer, Frame, FrameId, Lead, OpenQuestion, RuleInstance, RuleNames, Showing, Site, Topic, Visited,
    WhyStep,
};
use crate::values::{Value, View, spelling};

/// A record may have any number of keys, and only so many are listed.
const MAX_LISTED_KEYS: usize = 10;

/// The side of an equation that begins at `self`, given that it has one.
fn own_side(equation: &Equation) -> &Path {
    equation.right.path().filter(|_| equation.left.base != Base::Own).unwrap_or(&equation.left)
}

impl<'e, 'a: 'e> Explainer<'e, 'a> {
    pub(super) fn examine_path(&mut self, path: &'e Path, frame: FrameId, reach: u8) -> Examined<'e> {
        let locals: Vec<Value> = self.enter(frame);
        let start = Path { names: Default::default(), ..path.clone() };
        let start = Expr { kind: ExprKind::Path(start), span: path.span };
        let base: Value = self.eval().trace(&start, &locals).value.unwrap_or_default();
        let value: Value = self.eval().follow(base, &path.names);
        let origin = if let Base::Local(index) = path.base { self.frames[frame].origins[index] } else { None };
        let causes: Vec<Lead> = match (origin, path.base) {
            _ if base.is_set() && !path.names.is_empty() => self.causes_of_names(base, &path.names, frame, reach),
            (Some(origin), _) if self.is_deciding(base) => vec![Lead::to(origin.expr, origin.frame, 0)],
            (Some(origin), _) if reach > 0 && origin.expr.path().is_none() && !origin.expr.operands().is_empty() => {
                vec![Lead::to(origin.expr, origin.frame, reach - 1)]
            }
            (_, Base::Own) if !base.is_set() => {
                let step = WhyStep::remark("the picture has no tree".to_owned());
                vec![Lead::remark(WhyStep { open_question: Some(OpenQuestion::NoTree), ..step }, Vec::new())]
            }
            (_, Base::Element(_) | Base::Varying(_)) if !base.is_set() => {
                Lead::saying("this element is absent here".to_owned())
            }
            _ => Vec::new(),
        };
        Examined { span: path.span, value, causes }
    }

    /// Explains what some names after dots give, beginning at a value that is set.
    pub(super) fn causes_of_names(
        &mut self,
        base: Value,
        names: &[AttributeId],
        frame: FrameId,
        reach: u8,
    ) -> Vec<Lead<'e>> {
        let mut owner: Value = base;
        // The last group on the way, and the index of the name of its attribute.
        let mut last_attribute: Option<(Value, usize)> = None;
        for (index, &name) in names.iter().enumerate() {
            if self.is_group(owner) && name.field().is_none() {
                last_attribute = Some((owner, index));
            } else if !owner.is_transient() && owner.as_record().is_none() {
                last_attribute = None;
            }
            let value: Value = self.eval().follow(owner, &[name]);
            if !value.is_set() && last_attribute.is_none() {
                return Lead::saying(self.describe_lack(owner, name));
            }
            owner = value;
            if !owner.is_set() {
                break;
            }
        }
        match (last_attribute, self.reach_beyond(owner, reach)) {
            (Some((group, index)), Some(reach)) => self.causes_of_attribute(group, &names[index..], frame, reach),
            _ => Vec::new(),
        }
    }

    fn is_group(&mut self, value: Value) -> bool {
        value.as_object().is_none() && self.eval().cover_of(value).is_some()
    }

    /// Says that an owner has nothing of this name.
    fn describe_lack(&mut self, owner: Value, name: AttributeId) -> String {
        let word: &str = &self.eval().store.grammar.attributes[name];
        let is_props: bool = matches!(owner.view(), View::Props(_) | View::EdgeProps(_));
        let subject: Value = match owner.view() {
            View::Props(object) => Value::object(object),
            View::EdgeProps(edge) => Value::edge(edge),
            _ => owner,
        };
        let subject: String = self.name_of(subject);
        if name.field().is_some_and(Field::is_of_box) && !is_props && (!owner.is_record() || self.is_group(owner)) {
            return format!("{subject} has no box");
        }
        if !is_props {
            return format!("{subject} has no `{word}`");
        }
        let store = &mut self.eval().store;
        let keys = spelling::components(store, owner).into_iter().filter_map(|component| component.key);
        let keys: Vec<String> = keys.map(|key| store.text(key).to_owned()).collect();
        let others: String = match nearest(word, keys.iter().map(String::as_str)) {
            Some(meant) => format!("; did you mean `{meant}`?"),
            None if keys.is_empty() => ", nor any other".to_owned(),
            None if keys.len() > MAX_LISTED_KEYS => format!("; it has {} others", keys.len()),
            None => format!("; it has `{}`", keys.join("`, `")),
        };
        format!("{subject} has no prop `{word}`{others}")
    }

    /// Leads to the equations that set an attribute, or a feature in it, in the rule that made a group.
    fn causes_of_attribute(&mut self, group: Value, names: &[AttributeId], frame: FrameId, reach: u8) -> Vec<Lead<'e>> {
        let reader: Option<usize> = self.frames[frame].rule.node;
        let Some(instance) = self.trees.node_of(group, names[0], reader) else { return Vec::new() };
        if self.revisit(Visited::Attribute { node: instance.node, names: names.to_vec() }).is_some() {
            return Vec::new();
        }
        let number: usize = instance.rule.number();
        let rule: &Rule = &self.written.rules[instance.rule];
        let own: Value = instance.own;
        let inner: FrameId = self.frame_of(instance);
        let sets_it = |equation: &&Equation| {
            equation.assigns().is_some() && own_side(equation).names.iter().zip(names).all(|(one, other)| one == other)
        };
        let is_set: bool = self.eval().follow(own, names).is_set();
        let mut causes: Vec<Lead> = Vec::new();
        for equation in rule.equations.iter().filter(sets_it) {
            if is_set
                && !self.examine(Site { expr: &equation.right, frame: inner }, 0, Showing::ValueOnly).value.is_set()
            {
                causes.push(self.lead_to_unifications(rule, number, inner));
                continue;
            }
            let mut lead: Lead = match equation.left.base {
                Base::Own => Lead::to(&equation.right, inner, reach),
                _ => Lead::new(Topic::Path(&equation.left, inner), reach),
            };
            if let Some(source) = equation.right.path().filter(|_| equation.origin != Origin::Written) {
                lead.words = Some(self.spell_implied(rule, source));
            }
            lead.context = self.context_of(&format!("in rule {number}, for"), &[own]);
            causes.push(lead);
        }
        if causes.is_empty() && !is_set {
            let path: Vec<&str> = names.iter().map(|&name| self.written.attributes[name].as_str()).collect();
            let words = format!("rule {number}, which made {}, does not set `{}`", self.name_of(own), path.join("."));
            causes.push(Lead::remark(WhyStep::remark(words).at(rule.span).about(self.objects_in(own)), Vec::new()));
        }
        causes
    }

    /// An element's attribute may have no value in its own group, and get one from an equation of the rule above.
    fn lead_to_unifications(&mut self, rule: &'e Rule, number: usize, frame: FrameId) -> Lead<'e> {
        let mut causes: Vec<Lead> = Vec::new();
        for equation in rule.equations.iter().filter(|it| it.left.base != Base::Own && it.origin == Origin::Written) {
            let mut sides: Vec<Lead> = Vec::new();
            if self.examine_path(&equation.left, frame, 0).value.is_set() {
                sides.push(Lead::new(Topic::Path(&equation.left, frame), 1));
            }
            if self.examine(Site { expr: &equation.right, frame }, 0, Showing::ValueOnly).value.is_set() {
                sides.push(Lead::to(&equation.right, frame, 1));
            }
            causes.push(Lead::remark(WhyStep::default().at(equation.span), sides));
        }
        Lead::remark(
            WhyStep::remark(format!("it gets its value by unification, in rule {number}")).at(rule.span),
            causes,
        )
    }

    /// Spells the right side of an equation that the language implies, and that therefore has no text.
    fn spell_implied(&self, rule: &Rule, source: &Path) -> String {
        let element: usize = match source.base {
            Base::Varying(index) => rule.varying(index).elements[0],
            Base::Element(index) => index,
            Base::Own | Base::Local(_) => 0,
        };
        let element = &rule.elements[element];
        let name: String = element.label.clone().unwrap_or_else(|| self.written.symbols[element.symbol].written());
        source.names.iter().fold(name, |path, &next| format!("{path}.{}", self.written.attributes[next]))
    }

    pub(super) fn frame_of(&mut self, RuleInstance { node, rule, own, names }: RuleInstance) -> FrameId {
        let first_varying: usize = self.written.rules[rule].elements.len();
        let rule = RuleNames { node: Some(node), own, elements: names, first_varying };
        self.frames.push(Frame { rule: Rc::new(rule), ..Frame::default() })
    }
}
