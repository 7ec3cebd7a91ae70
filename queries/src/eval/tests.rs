//! The indexes of relations against testing every pair, on pictures large enough for them to be used.

use std::borrow::Cow;

use rand::{Rng, SeedableRng};
use vgram_analysis::ir::{Link, RelationId};
use vgram_analysis::{Budget, analyse};
use vgram_pictures::{NewObject, ObjectId, Picture, Rect};

use super::Evaluator;
use crate::meter::Meter;
use crate::program::Program;
use crate::values::{Value, operators};

const GRAMMAR: &str = r#"
    let square(v) = v * v;
    let distance(p, q) = sqrt(square(p.cx - q.cx) + square(p.cy - q.cy));
    relation near(a, b) = distance(a, b) < 2.5;
    relation closest(a, b) = true nearest (distance(a, b));
    relation level(a, b) = abs(a.cy - b.cy) <= 0.5 && !(b.right <= a.left) nearest (b.x, -b.w);
    relation either(a, b) = b.x == a.x + 1 || min(b.w, b.h) > max(a.w, 2) || b.y / (a.h - 1) > 9;
    relation same(a, b) = a.props.k == b.props.k && b.y == a.y;
    relation named(a, b) = a.props.k == b.props.j nearest (b.id);
    relation through(a, b) = !near(b, a) && (a.x > 3 ? b.h : b.top) >= 2 && b.x != a.x nearest (b.props.k, b.bottom);
    relation clear(a, b) = near(a, b) && !any_outside(a, o, o.cx > a.cx && o.cx < b.cx && abs(o.cy - a.cy) < 1);
    let beside(p, q) = right(p, q) || up(q, p) && q.w > 0;
    relation step(a, b) = b.h > 0 && beside(b, a);
    relation listed(a, b) = contains([o for o in targets(right, a) + targets(down, a) if o.w >= a.w], b);
    relation touching(a, b) = listed(a, b) || listed(b, a);
    relation row_below(a, b) = b.y > a.y nearest (b.y, b.x);
    relation leftmost(a, b) = b.cy >= a.cy && b.bottom <= a.bottom + 1 nearest (b.x);
    relation apart(a, b) = !(b.x > a.x ? b.left - a.right < 2 : floor(a.x) - round(b.right) < 2) && !closest(a, b);
    let within(v, low, high) = low <= v && -v >= -high;
    let neither(p, q) = !p && !q;
    relation banded(a, b) = within(b.cy - a.cy, -1, a.props.k) && neither(b.x == a.x, b.props.k > 4 && b.x < 6);
    relation unless(a, b) = !(b.x < a.props.k) && (a.props.k > 5 || b.y % 2 == 0 || !(a.props.k < b.w));
    S -> "a" | S <newline> "a";
"#;

/// Whole-numbered boxes give many ties; those in rows and columns take the sweep.
fn random_picture(seed: u64) -> Picture {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let mut picture = Picture::default();
    for _ in 0..if seed < 6 { 70 } else { 45 } {
        let [x, y, w, h] = [12, 12, 4, 4].map(|limit| f64::from(random.random_range(0..limit)));
        let mut object = NewObject::new("a").with_prop("j", random.random_range(0..9));
        if random.random_bool(0.9) {
            object = object.with_prop("k", random.random_range(0..9));
        }
        if random.random_bool(0.95) {
            object = object.with_bounds(match seed % 3 {
                0 => Rect { x, y, w: 1.0, h: 1.0 },
                1 => Rect { x, y, w, h },
                _ => Rect { x: x * 1.1 - 5.0, y: y * 0.7, w: w / 3.0, h: h * 0.9 },
            });
        }
        picture.add_object(object).unwrap();
    }
    picture
}

fn evaluator<'a>(program: &'a Program<'a>, picture: &'a Picture) -> Evaluator<'a> {
    let meter = Meter::new(program.definitions.grammar, 0, Budget::default());
    Evaluator::new(program, Cow::Borrowed(picture), meter, None)
}

/// Evaluates the relation's form, which has no search in it, on every object.
fn by_definition(eval: &mut Evaluator, relation: RelationId, from: ObjectId) -> Vec<ObjectId> {
    let form = eval.program.definitions.relations[relation].as_ref().unwrap();
    let mut keyed = Vec::new();
    for to in eval.store.scene.objects.clone().into_iter().filter(|&to| form.keys.is_empty() || to != from) {
        eval.in_frame(form.condition.frame_size, &[Value::object(from), Value::object(to)], |eval| {
            let keys = eval.operands(&form.keys);
            if eval.is_true(&form.condition.node) && !keys.contains(&Value::UNSET) {
                keyed.push((keys, to));
            }
        });
    }
    let mut is_less = |one: &[Value], other: &[Value]| {
        let mut orders = one.iter().zip(other).map(|(&a, &b)| operators::order(&mut eval.store, a, b));
        orders.find(|order| order.is_ne()).is_some_and(|order| order.is_lt())
    };
    keyed.iter().filter(|(keys, _)| !keyed.iter().any(|(other, _)| is_less(other, keys))).map(|(_, to)| *to).collect()
}

#[test]
fn every_index_finds_what_the_definition_does_in_both_directions() {
    let analysis = analyse(GRAMMAR);
    let grammar = analysis.grammar().unwrap().core();
    let program = Program::new(grammar);
    for seed in 0..8 {
        let picture = random_picture(seed);
        let mut eval = evaluator(&program, &picture);
        let objects = eval.store.scene.objects.clone();
        for relation in grammar.relations.indices() {
            let name = &grammar.relations[relation].name;
            let expected: Vec<_> = objects.iter().map(|&from| by_definition(&mut eval, relation, from)).collect();
            assert!(expected.iter().any(|objects| !objects.is_empty()), "{name} never holds with seed {seed}");
            for &object in &objects {
                let forward = Link { relation, inverted: false };
                assert_eq!(eval.related(forward, object)[..], expected[object.index()], "{name}, seed {seed}");
                let sources: Vec<_> =
                    objects.iter().copied().filter(|from| expected[from.index()].contains(&object)).collect();
                assert_eq!(eval.related(forward.inverse(), object)[..], sources, "~{name}, seed {seed}");
            }
        }
    }
}

#[test]
fn any_outside_finds_what_a_loop_does() {
    let analysis = analyse(GRAMMAR);
    let grammar = analysis.grammar().unwrap().core();
    let program = Program::new(grammar);
    let picture = random_picture(2);
    let mut eval = evaluator(&program, &picture);
    let [near, clear] =
        ["near", "clear"].map(|name| grammar.relations.position(|relation| relation.name == name).unwrap());
    let boxed: Vec<_> =
        picture.objects().filter_map(|object| Some((Value::object(object.index()), object.bounds()?))).collect();
    for &(a, from) in &boxed {
        for &(b, to) in &boxed {
            let is_between =
                |(_, o): &(Value, Rect)| o.cx() > from.cx() && o.cx() < to.cx() && (o.cy() - from.cy()).abs() < 1.0;
            let mut holds = |relation| eval.relate(relation, &[a, b]) == Value::TRUE;
            assert_eq!(holds(clear), holds(near) && !boxed.iter().any(is_between));
        }
    }
}
