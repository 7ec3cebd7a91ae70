//! Random pictures for a grammar: drawn from a derivation, perhaps spoiled, or made from nothing.

use std::collections::BTreeMap;

use rand::Rng;
use rand::seq::SliceRandom;

use crate::model::{Clause, End, Grammar, Layout, Rule, Symbol};
use crate::scene::{Edge, Object, Scene};
use crate::shapes::{Random, pick};

const MAX_OBJECTS: usize = 7;

/// A picture whose objects and edges stand in random order. `uneven` varies the sizes and alignment of boxes.
pub fn draw(random: &mut Random, grammar: &Grammar, uneven: bool) -> Scene {
    let values = random.random_range(2..=9);
    let mut pen = Pen { random, grammar, uneven, values, scene: Scene::default(), facts: Vec::new() };
    if pen.random.random_bool(0.1) {
        pen.scatter();
    } else {
        pen.derive_picture();
        for _ in 0..pick(pen.random, &[0, 0, 0, 0, 1, 1, 2]) {
            pen.mutate();
        }
    }
    pen.add_ignored();
    let mut order: Vec<usize> = (0..pen.scene.objects.len()).collect();
    order.shuffle(pen.random);
    pen.scene.edges.shuffle(pen.random);
    pen.scene.select(&order)
}

/// The objects that a derived element's attributes stand for.
type Ports = BTreeMap<String, usize>;

struct Pen<'a> {
    random: &'a mut Random,
    grammar: &'a Grammar,
    uneven: bool,
    /// How many values the props that relations compare can take.
    values: i32,
    scene: Scene,
    /// The relations that the derivation wants between objects.
    facts: Vec<(Layout, usize, usize)>,
}

impl Pen<'_> {
    fn add_object(&mut self, kind: &'static str) -> usize {
        let sizes: &[i32] = if self.uneven { &[1, 1, 1, 2, 2, 3] } else { &[1] };
        let size = [(); 2].map(|()| pick(self.random, sizes));
        let corner = [(); 2].map(|()| self.random.random_range(0..3));
        let mut props = BTreeMap::new();
        if self.random.random_bool(0.9) {
            props.insert("n", self.random.random_range(0..3).into());
        }
        if self.random.random_bool(0.6) {
            props.insert("colour", pick(self.random, &["red", "red", "blue"]).into());
        }
        for relation in &self.grammar.relations {
            if let Layout::Equal(one, other) = relation.layout {
                props.extend([one, other].map(|name| (name, self.random.random_range(0..self.values).into())));
            }
        }
        self.scene.objects.push(Object { kind, corner, size, props });
        self.scene.objects.len() - 1
    }

    fn any_kind(&mut self) -> &'static str {
        let kinds = pick(self.random, &self.grammar.terminals).kinds;
        pick(self.random, kinds)
    }

    fn any_object(&mut self) -> usize {
        self.random.random_range(0..self.scene.objects.len())
    }

    fn relate_any(&mut self, from: usize) {
        let layout = self.grammar.relations[self.random.random_range(0..self.grammar.relations.len())].layout;
        let (to, forward) = (self.any_object(), self.random.random_bool(0.5));
        let (from, to) = if forward { (to, from) } else { (from, to) };
        self.relate(layout, from, to, forward);
    }

    fn scatter(&mut self) {
        for _ in 0..self.random.random_range(1..=5) {
            let kind = self.any_kind();
            self.add_object(kind);
        }
        for _ in 0..self.random.random_range(0..10) {
            let object = self.any_object();
            self.relate_any(object);
        }
    }

    fn derive_picture(&mut self) {
        let least = self.random.random_range(1..=5);
        for attempt in 0.. {
            (self.scene, self.facts) = (Scene::default(), Vec::new());
            let derived = self.derive(Symbol::Nonterminal(0), 0).is_some();
            if derived && (self.scene.objects.len() >= least || attempt > 20) {
                break;
            }
            // Every picture of this grammar may be too large.
            if attempt == 2000 {
                (self.scene, self.facts) = (Scene::default(), Vec::new());
                return self.scatter();
            }
        }
        // Each fact is drawn from an object that already has its place, so that it undoes no earlier one.
        let mut placed: Vec<usize> = vec![0];
        while !self.facts.is_empty() {
            let is_near = |(_, from, to): &(Layout, usize, usize)| placed.contains(from) || placed.contains(to);
            let next = self.facts.iter().position(is_near).unwrap_or(0);
            let (layout, from, to) = self.facts.remove(next);
            if matches!(layout, Layout::Edge(_)) || !placed.contains(&from) || !placed.contains(&to) {
                self.relate(layout, from, to, placed.contains(&from));
            }
            placed.extend([from, to]);
        }
    }

    fn derive(&mut self, symbol: Symbol, depth: usize) -> Option<Ports> {
        if self.scene.objects.len() == MAX_OBJECTS || depth > 2 * MAX_OBJECTS {
            return None;
        }
        let grammar = self.grammar;
        let left = match symbol {
            Symbol::Nonterminal(left) => left,
            Symbol::Terminal(terminal) => {
                let kind = pick(self.random, grammar.terminals[terminal].kinds);
                let object = self.add_object(kind);
                return Some(Ports::from([("first".into(), object), ("last".into(), object)]));
            }
        };
        let rules: Vec<&Rule> = grammar.rules.iter().filter(|rule| rule.left == left).collect();
        let mut rule = pick(self.random, &rules);
        if rule.spelling.is_some() {
            rule = self.short_spelling(&rules);
        }
        let children: Vec<Ports> =
            rule.elements.iter().map(|&element| self.derive(element, depth + 1)).collect::<Option<_>>()?;
        let object = |end: &End| children[end.element].get(end.attribute.as_deref().unwrap_or("first")).copied();
        let mut ports = children[0].clone();
        ports.insert("last".into(), children[children.len() - 1]["last"]);
        let mut ties = grammar.expanders(rule);
        for (_, clause) in &rule.clauses {
            match clause {
                Clause::Check(check) => {
                    ties.extend(check.conjuncts().into_iter().filter_map(|call| grammar.call(call)))
                }
                Clause::Equation(path, value) if path[0] == "self" => {
                    ports.extend(End::of(value).and_then(|end| object(&end)).map(|object| (path[1].clone(), object)));
                }
                _ => {}
            }
        }
        for tie in ties {
            if let [Some(from), Some(to)] = tie.ends.each_ref().map(object) {
                self.facts.push((grammar.relations[tie.relation].layout, from, to));
            }
        }
        Some(ports)
    }

    /// Most spellings are long, so a written rule and a length are chosen first.
    fn short_spelling<'r>(&mut self, rules: &[&'r Rule]) -> &'r Rule {
        let number = |rule: &Rule| rule.spelling.as_ref().map(|spelling| spelling.number);
        let spellings = pick(self.random, &rules.chunk_by(|one, next| number(one) == number(next)).collect::<Vec<_>>());
        let shortest = spellings.iter().map(|rule| rule.elements.len()).min().unwrap();
        let longest = shortest + pick(self.random, &[0, 1, 2, 3, 4]);
        pick(self.random, &spellings.iter().copied().filter(|rule| rule.elements.len() <= longest).collect::<Vec<_>>())
    }

    /// Makes a relation likely to hold, by changing `to` if `forward`, else `from`.
    fn relate(&mut self, layout: Layout, from: usize, to: usize, forward: bool) {
        let (fixed, moved) = if forward { (from, to) } else { (to, from) };
        let anchor = self.scene.objects[fixed].clone();
        let object = &mut self.scene.objects[moved];
        match layout {
            Layout::Edge(labels) => {
                let undirected = self.random.random_bool(0.15);
                let (from, to) = if undirected && self.random.random_bool(0.5) { (to, from) } else { (from, to) };
                self.scene.edges.push(Edge { from, to, label: pick(self.random, labels), undirected });
            }
            Layout::Equal(one, other) => {
                let (source, target) = if forward { (one, other) } else { (other, one) };
                object.props.extend(anchor.props.get(source).map(|value| (target, value.clone())));
            }
            Layout::Right | Layout::Down => {
                let (along, across) = if matches!(layout, Layout::Right) { (0, 1) } else { (1, 0) };
                let gap = pick(self.random, &[0, 0, 1]);
                let step = if forward { anchor.size[along] + gap } else { -object.size[along] - gap };
                let shift = self.random.random_range(1 - object.size[across].max(1)..anchor.size[across].max(1));
                object.corner[along] = anchor.corner[along] + step;
                object.corner[across] = anchor.corner[across] + shift;
            }
        }
    }

    fn mutate(&mut self) {
        let (object, count) = (self.any_object(), self.scene.objects.len());
        let edge = (!self.scene.edges.is_empty()).then(|| self.random.random_range(0..self.scene.edges.len()));
        match (self.random.random_range(0..11), edge) {
            (0, _) => self.scene.objects[object].kind = pick(self.random, &["a", "b", "c"]),
            (1, _) if count > 1 => {
                let others: Vec<usize> = (0..count).filter(|&index| index != object).collect();
                self.scene = self.scene.select(&others);
            }
            (2, _) if count < MAX_OBJECTS => {
                let kind = self.any_kind();
                let added = self.add_object(kind);
                self.relate_any(added);
            }
            // A twin ties with its original in every `nearest` relation.
            (3, _) if count < MAX_OBJECTS => self.scene.objects.push(self.scene.objects[object].clone()),
            (4, Some(edge)) => _ = self.scene.edges.remove(edge),
            (5, Some(edge)) => self.scene.edges.push(self.scene.edges[edge]),
            (6, Some(edge)) => self.scene.edges[edge].undirected ^= true,
            (7, Some(edge)) => self.scene.edges.push(Edge { label: "stray", ..self.scene.edges[edge] }),
            (4 | 5, None) => self.scene.objects[object].corner[self.random.random_range(0..2)] += 1,
            (6, None) => {
                self.scene.objects[object].size[self.random.random_range(0..2)] = pick(self.random, &[0, 2, 4])
            }
            (7, None) => {
                let props = &mut self.scene.objects[object].props;
                props.retain(|_, _| self.random.random_bool(0.5));
            }
            _ => self.relate_any(object),
        }
    }

    fn add_ignored(&mut self) {
        for _ in 0..self.random.random_range(0..3) {
            if let Some(kind) = self.grammar.ignored_kind {
                let added = self.add_object(kind);
                self.relate_any(added);
            }
            if let Some(label) = self.grammar.ignored_label {
                let edge = Edge { from: self.any_object(), to: self.any_object(), label, undirected: false };
                self.scene.edges.push(edge);
            }
        }
    }
}
