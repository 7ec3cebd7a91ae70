//! Runs a family's cases through the enumerator and every engine.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::{Rng, SeedableRng};
use vgram_analysis::{Budget, Engine, Severity, analyse};
use vgram_parsers::{Attachment, Options, Outcome, ParseError, Parser};
use vgram_pictures::lineage::Selection;
use vgram_pictures::{NewObject, ObjectId, Picture, Rect};

use crate::answer::Answer;
use crate::drawing::draw;
use crate::enumerate::enumerate;
use crate::layers::{Layer, Traced};
use crate::model::{Grammar, Meaning};
use crate::scene::Scene;
use crate::shapes::{Random, pick};

const DEFAULT_SEEDS: u64 = 75;
const PICTURES_PER_SEED: usize = 6;

/// What the cases of a family came to.
#[derive(Debug, Default)]
struct Tally {
    accepted: usize,
    ambiguous: usize,
    rejected: usize,
    too_large: usize,
    runs: BTreeMap<Engine, usize>,
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}

/// Compares on the family's grammars, and requires that `engines` each ran on more than a third of the cases.
pub fn check_family(family: fn(&mut Random) -> Grammar, engines: &[Engine]) {
    check_behind_layers(family, |_| Vec::new(), engines);
}

/// Like [`check_family`], with layers before each grammar.
pub fn check_behind_layers(
    family: fn(&mut Random) -> Grammar,
    layers: fn(&mut Random) -> Vec<Layer>,
    engines: &[Engine],
) {
    let mut tally = Tally::default();
    if let Some(seed) = setting("VGRAM_PROPERTY_SEED") {
        return check_seed(family, layers, seed, &mut tally);
    }
    for seed in 0..setting("VGRAM_PROPERTY_SEEDS").unwrap_or(0).max(DEFAULT_SEEDS) {
        check_seed(family, layers, seed, &mut tally);
    }
    println!("{tally:?}");
    let cases = tally.accepted + tally.rejected;
    assert!(tally.accepted * 4 >= cases, "too few accepted: {tally:?}");
    assert!(tally.rejected * 10 >= cases, "too few rejected: {tally:?}");
    assert!(tally.ambiguous * 20 >= cases, "too few ambiguous: {tally:?}");
    assert!(tally.too_large * 8 <= cases, "too many were too large to enumerate: {tally:?}");
    for engine in engines {
        let runs = tally.runs.get(engine).copied().unwrap_or(0);
        assert!(runs * 3 > cases, "{} ran too seldom: {tally:?}", engine.name());
    }
}

fn check_seed(family: fn(&mut Random) -> Grammar, layers: fn(&mut Random) -> Vec<Layer>, seed: u64, tally: &mut Tally) {
    let random = &mut Random { numbers: SeedableRng::seed_from_u64(seed), has_long_rules: seed % 3 == 2 };
    let model = family(random);
    let layers = layers(random);
    let text = layers.iter().map(|layer| layer.text()).collect::<String>() + &model.to_string();
    let heading = format!("VGRAM_PROPERTY_SEED={seed}\n{text}");
    let analysis = or_report(|| analyse(&text), || heading.clone());
    let grammar = analysis.grammar().unwrap_or_else(|| {
        let errors = analysis.diagnostics().iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
        panic!("{heading}is refused: {:?}", errors.collect::<Vec<_>>())
    });
    let parser = or_report(|| Parser::new(grammar), || heading.clone());
    for _ in 0..PICTURES_PER_SEED {
        let uneven = random.random_bool(0.5);
        let drawn = draw(random, &model, uneven);
        let file = layers.iter().rev().fold(drawn, |scene, layer| layer.undone(random, scene));
        let mut picture = build_picture(&file);
        parser.tokenise(&mut picture, &Budget::default()).expect("there is no limit");
        let scene = check_emitted(&layers, file, &picture, &heading);
        let ids: Vec<ObjectId> = picture.objects().map(|object| object.index()).collect();
        let Some(mut reading) = enumerate(&model, &scene) else {
            tally.too_large += 1;
            continue;
        };
        let roots = &mut reading.roots;
        let mut options = Options::default();
        options.max_trees = pick(random, &[1, 3, 40, 40, 40, 40]);
        if model.is_chain() && !model.is_greedy && random.random_bool(0.2) {
            let likely: Vec<usize> = roots.iter().map(|root| root.leaves()[0]).collect();
            let any = random.random_range(0..ids.len());
            let first = pick(random, &[likely, vec![any]].concat());
            roots.retain(|root| root.leaves()[0] == first);
            options.first = Some(ids[first]);
        }
        tally.accepted += usize::from(!roots.is_empty());
        tally.rejected += usize::from(roots.is_empty());
        tally.ambiguous += usize::from(roots.len() > 1 || model.is_greedy && reading.has_choice);
        let expected = Answer::of_enumerator(&model, &reading, options.max_trees);
        // Drawn before the loop, so that a seed means the same cases whichever engines exist.
        let starts = [None, Some(pick(random, &ids)), Some(pick(random, &ids))];
        for engine in grammar.engines() {
            let takes_from = matches!(engine, Engine::Earley | Engine::Rendezvous | Engine::Chart);
            for &from in if takes_from { &starts[..] } else { &starts[2..] } {
                (options.engine, options.from) = (Some(engine), from);
                let case = || {
                    let [from, first] = [from, options.first].map(|id| id.map(|id| id.index() + 1));
                    let (json, name, expected) = (scene.to_json(), engine.name(), expected.report());
                    format!("{heading}{json}\nengine {name}, from {from:?}, first {first:?}\nenumerator: {expected}")
                };
                let outcome = or_report(|| parser.parse(&picture, &options), case);
                let outcome = outcome.unwrap_or_else(|error| panic!("{}\nengine: {error}", case()));
                assert_eq!(outcome.engine, engine, "{}", case());
                let actual = Answer::of_engine(grammar, &outcome);
                assert!(actual == expected, "{}\nengine: {}", case(), actual.report());
            }
            *tally.runs.entry(engine).or_default() += 1;
        }
        if !model.written.is_empty() && options.first.is_none() && !model.is_greedy && layers.is_empty() {
            (options.engine, options.from) = (None, None);
            let outcome = or_report(|| add_one_by_one(&parser, &options, &picture), || heading.clone());
            let (actual, json) = (Answer::of_engine(grammar, &outcome), scene.to_json());
            assert!(actual == expected, "{heading}{json}\n{}\nincremental: {}", expected.report(), actual.report());
        }
        for engine in excluded_engines(&model) {
            options.engine = Some(engine);
            let is_refused = matches!(parser.parse(&picture, &options), Err(ParseError::NotApplicable(_)));
            assert!(is_refused, "{heading}{} must refuse this grammar", engine.name());
        }
    }
}

/// Gives what the layers should emit from a file, once the picture has proved to be that, with the right sources.
fn check_emitted(layers: &[Layer], file: Scene, picture: &Picture, heading: &str) -> Scene {
    let case = format!("{heading}{}", file.to_json());
    let sources = (0..file.objects.len()).map(|object| vec![object]).collect();
    let expected = layers.iter().fold(Traced { scene: file, sources }, |traced, layer| layer.emitted(traced));
    let contents = |picture: &Picture| {
        let objects = picture.objects().map(|it| (it.kind().to_owned(), it.bounds(), format!("{:?}", it.prop("n"))));
        let edges =
            picture.edges().iter().map(|it| (it.from, it.to, picture.label(it.label).to_owned(), it.undirected));
        (objects.collect::<Vec<_>>(), edges.collect::<Vec<_>>())
    };
    assert_eq!(contents(picture), contents(&build_picture(&expected.scene)), "{case}");
    for (object, sources) in picture.objects().zip(&expected.sources) {
        let traced = picture.trace_back(Selection { objects: vec![object.index()], edges: Vec::new() }).objects;
        let traced: BTreeSet<usize> = traced.iter().map(|source| source.index()).collect();
        assert_eq!(traced, sources.iter().copied().collect(), "{case}");
    }
    expected.scene
}

fn add_one_by_one(parser: &Parser, options: &Options, picture: &Picture) -> Outcome {
    let mut chart = parser.incremental(options).unwrap();
    for object in picture.objects() {
        let edges = picture.edges().iter().filter(|edge| edge.from.max(edge.to) == object.index());
        let attachments = edges.map(|edge| match (picture.label(edge.label), edge.from.min(edge.to)) {
            (label, _) if edge.from == edge.to => Attachment::Loop(label),
            (label, other) if edge.undirected => Attachment::Undirected(other, label),
            (label, other) if other == edge.to => Attachment::To(other, label),
            (label, other) => Attachment::From(other, label),
        });
        let new = NewObject::new(object.kind()).with_bounds(object.bounds().unwrap());
        chart.add(new, &attachments.collect::<Vec<_>>()).unwrap();
        chart.outcome().unwrap();
    }
    chart.outcome().unwrap()
}

/// The engines that the grammar's class rules out, of `lr`, `earley`, `chart` and `reduce`.
fn excluded_engines(model: &Grammar) -> impl Iterator<Item = Engine> {
    let (mut takes_group, mut scans) = (false, false);
    for rule in &model.rules {
        for tie in model.expanders(rule) {
            takes_group |= tie.ends.iter().any(|end| end.attribute.is_none() && !rule.is_terminal(end.element));
            scans |= matches!(model.relations[tie.relation].meaning, Meaning::Nearest { unread: true, .. });
        }
    }
    let lr = (!model.is_chain() || model.is_greedy).then_some(Engine::Lr);
    let earley = (takes_group || scans || model.has_joins() || model.is_greedy).then_some(Engine::Earley);
    let other_meaning = if model.is_greedy { Engine::Chart } else { Engine::Reduce };
    lr.into_iter().chain(earley).chain([other_meaning])
}

/// Adds the case to a panic in the product.
fn or_report<T>(work: impl FnOnce() -> T, case: impl Fn() -> String) -> T {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| panic!("{}\nvgram panicked", case()))
}

fn build_picture(scene: &Scene) -> Picture {
    let mut picture = Picture::default();
    let mut ids = Vec::new();
    for object in &scene.objects {
        let ([x, y], [w, h]) = (object.corner.map(f64::from), object.size.map(f64::from));
        let boxed = NewObject::new(object.kind).with_bounds(Rect { x, y, w, h });
        let whole = object.props.iter().fold(boxed, |new, (&name, value)| new.with_prop(name, value.clone()));
        ids.push(picture.add_object(whole).expect("the object is valid"));
    }
    for edge in &scene.edges {
        picture.add_edge(ids[edge.from], ids[edge.to], edge.label, edge.undirected).expect("the edge is valid");
    }
    picture
}
