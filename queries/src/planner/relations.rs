//! Plans how the neighbours of an object in a relation are found.

use vgram_analysis::ir::{Field, Link, RelationId, RelationKind};

use super::access::{Problem, SourceKind};
use super::conjuncts::Relations;
use super::{Binding, Planner};
use crate::form::{Node, RelationForm, Search, Sieve, Slot};
use crate::values::Meaning;

const HORIZONTAL_FIELDS: [Field; 5] = [Field::X, Field::W, Field::Left, Field::Right, Field::Cx];
const VERTICAL_FIELDS: [Field; 5] = [Field::Y, Field::H, Field::Top, Field::Bottom, Field::Cy];

pub(crate) enum RelationPlan {
    /// It is answered from each object's adjacency list.
    Edges,
    /// It leads from an object to that object.
    Same,
    Computed(Box<ComputedRelation>),
}

pub(crate) struct ComputedRelation {
    /// All the nodes here share one frame, which begins with the relation's arguments.
    pub frame_size: usize,
    pub condition: Node,
    /// The keys after `nearest`.
    pub keys: Vec<Node>,
    pub strategy: Strategy,
    /// The search for the second argument, and that for the first. A relation that is not binary has none.
    searches: Vec<Search>,
    /// What the box of a group must meet to be the second argument, and to be the first.
    group_sieves: Vec<Option<Sieve>>,
}

/// How the second argument of a computed relation is found.
pub(crate) enum Strategy {
    /// Every object that meets the condition is wanted.
    All,
    /// The nearest objects are searched for.
    Nearest,
    /// It is a `nearest` relation that reads only these fields of its first argument, all along one axis. As for a line
    /// break, a whole row or column then has one answer.
    NearestByLevel(Vec<Field>),
    /// It is the built-in `right` or `down`, which one sweep answers if the picture is laid out in rows or columns.
    Sweep,
    /// It is the built-in `newline`, which holds where this `right` leads nowhere.
    NextLine { right: Link },
}

impl ComputedRelation {
    pub fn search(&self, inverted: bool) -> Option<&Search> {
        self.searches.get(usize::from(inverted))
    }

    pub fn group_sieve(&self, inverted: bool) -> Option<&Sieve> {
        self.group_sieves.get(usize::from(inverted))?.as_ref()
    }

    /// The slot of the argument that a link leads from.
    pub fn known_slot(inverted: bool) -> Slot {
        Slot::new(usize::from(inverted))
    }

    /// The slot of the argument that a link leads to.
    pub fn sought_slot(inverted: bool) -> Slot {
        ComputedRelation::known_slot(!inverted)
    }
}

impl Planner<'_, '_> {
    pub fn relation(mut self, id: RelationId, form: &RelationForm) -> ComputedRelation {
        let relation = &self.definitions.grammar.relations[id];
        let arity = match relation.kind {
            RelationKind::Computed { arity, .. } => arity,
            _ => 2,
        };
        self.begin_frame(form.condition.frame_size, arity);
        let condition = self.planned(form.condition.node.clone());
        let keys: Vec<Node> = form.keys.iter().map(|key| self.planned(key.clone())).collect();

        let mut searches: Vec<Search> = Vec::new();
        let mut group_sieves: Vec<Option<Sieve>> = Vec::new();
        let directions: &[bool] = if arity == 2 { &[false, true] } else { &[] };
        for &inverted in directions {
            self.scope = vec![Binding { slot: ComputedRelation::known_slot(inverted), invariants: None }];
            self.copies_left = super::MAX_COPIED_NODES;
            let mut problem = Problem::new(ComputedRelation::sought_slot(inverted), SourceKind::RelatedObjects);
            problem.conditions.push(form.condition.node.clone());
            if relation.nearest().is_none() {
                let conjuncts = self.conjuncts(&problem, Relations::Unfold);
                group_sieves.push(self.plan_box_sieve(&problem, &conjuncts));
            } else if !inverted {
                problem.keys.clone_from(&form.keys);
            }
            searches.push(self.plan_search(&problem));
        }

        let strategy = match relation.follows_end_of() {
            _ if relation.nearest().is_none() => Strategy::All,
            _ if id == RelationId::RIGHT || id == RelationId::DOWN => Strategy::Sweep,
            Some(right) => Strategy::NextLine { right },
            None => level_fields(form).map_or(Strategy::Nearest, Strategy::NearestByLevel),
        };
        ComputedRelation { frame_size: self.frame_size, condition, keys, strategy, searches, group_sieves }
    }
}

/// Gives the fields that a relation reads of its first argument, if it reads nothing else of it and all lie on one axis.
fn level_fields(form: &RelationForm) -> Option<Vec<Field>> {
    let origin = Node::Variable(ComputedRelation::known_slot(false));
    let mut uses: usize = 0;
    let mut fields: Vec<Field> = Vec::new();
    for node in [&form.condition.node].into_iter().chain(&form.keys) {
        node.walk(&mut |part| match part {
            Node::Path { base, names } if **base == origin => {
                if let Meaning::Field(field) = names[0].meaning {
                    fields.push(field);
                }
            }
            _ => uses += usize::from(*part == origin),
        });
    }
    let lie_on = |axis: [Field; 5]| fields.iter().all(|field| axis.contains(field));
    let is_level = uses == fields.len() && (lie_on(HORIZONTAL_FIELDS) || lie_on(VERTICAL_FIELDS));
    is_level.then_some(fields)
}
