//! Random layers: the text of each, what it emits by the language's definition, and a picture that it turns into a given one.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::enumerate::enumerate;
use crate::model::{Grammar, Relation, Rule, Symbol, Terminal};
use crate::scene::{Edge, Object, Scene};
use crate::shapes::{Random, pick};
use crate::world::members;

#[derive(Clone, Copy, Debug)]
pub enum Layer {
    /// Passes objects and edges on: first the objects of one kind, and then all others but the dust.
    Sift { first_kind: &'static str },
    /// Gives each object another kind in a record, and turns each edge round.
    Swap,
    /// Makes an object of each found row of pieces, in a grammar that may be greedy.
    Glue { is_greedy: bool },
    /// Its condition does not hold.
    Skipped,
}

/// A picture, with the objects of the file that each of its own comes from.
pub struct Traced {
    pub scene: Scene,
    pub sources: Vec<Vec<usize>>,
}

fn swapped(kind: &'static str) -> &'static str {
    match kind {
        "a" => "b",
        "b" => "a",
        other => other,
    }
}

/// A row begins with an object of any usual kind, and goes on with pieces.
fn rows(is_greedy: bool) -> Grammar {
    let head =
        Terminal { name: "head", declaration: "terminal head = re\"[abc]|dust\";", kinds: &["a", "b", "c", "dust"] };
    let piece = Terminal { name: "piece", declaration: "terminal piece;", kinds: &["piece"] };
    let rule = |elements: Vec<Symbol>, links: Vec<&'static str>| Rule {
        left: 0,
        heads: vec![0; elements.len()],
        elements,
        links: Some(links),
        clauses: Vec::new(),
        spelling: None,
    };
    Grammar {
        terminals: vec![head, piece],
        relations: vec![Relation::edge("glue", &["glue"])],
        rules: vec![
            rule(vec![Symbol::Terminal(0)], vec![]),
            rule(vec![Symbol::Nonterminal(0), Symbol::Terminal(1)], vec!["glue"]),
        ],
        is_greedy,
        ..Grammar::default()
    }
}

/// Up to three layers. Pieces are glued by the first alone, or a later one would meet pieces that an earlier one drops.
pub fn some_layers(random: &mut Random) -> Vec<Layer> {
    let mut layers =
        Vec::from_iter(random.random_bool(0.6).then(|| Layer::Glue { is_greedy: random.random_bool(0.5) }));
    for _ in 0..random.random_range(1..=2) {
        let sift = Layer::Sift { first_kind: pick(random, &["a", "b", "c"]) };
        layers.push(pick(random, &[sift, sift, Layer::Swap, Layer::Swap, Layer::Skipped]));
    }
    layers
}

impl Layer {
    pub fn text(self) -> String {
        let body = match self {
            Layer::Sift { first_kind } => format!(
                "emit object o for o in objects if o.kind == \"{first_kind}\";
                 emit edge e for e in edges;
                 emit object o for o in objects if o.kind != \"{first_kind}\" && o.kind != \"dust\";"
            ),
            Layer::Swap => r#"
                emit object {id: o.id, kind: kind, props: o.props} for o in objects
                    let kind = {"a": "b", "b": "a"}[o.kind] ?? o.kind;
                emit edge {from: e.to, to: e.from.id, label: e.label, undirected: e.undirected} for e in edges;"#
                .to_owned(),
            Layer::Glue { is_greedy } => format!(
                "{}emit object {{id: g.first.id, kind: g.first.kind, props: g.first.props}} for g in found(N0);
                 emit edge {{from: e.from.id, to: e.to.id, label: e.label, undirected: e.undirected}} for e in edges;",
                rows(is_greedy).to_string().replace("start N0;", "")
            ),
            Layer::Skipped => return "through { emit edge e for e in edges; } if format == \"text\";\n".to_owned(),
        };
        format!("through {{ {body} }} if format != \"text\";\n")
    }

    /// Gives a picture from which the layer emits about this one.
    pub fn undone(self, random: &mut Random, mut scene: Scene) -> Scene {
        let count = scene.objects.len();
        match self {
            Layer::Sift { .. } if random.random_bool(0.5) => {
                scene.objects.push(Object { kind: "dust", ..scene.objects[0].clone() });
                scene.edges.push(Edge { from: 0, to: count, label: "p", undirected: false });
            }
            Layer::Sift { .. } | Layer::Skipped => {}
            Layer::Swap => scene = self.emitted(Traced { scene, sources: vec![Vec::new(); count] }).scene,
            Layer::Glue { .. } => {
                for head in 0..count {
                    let mut last = head;
                    for _ in 0..pick(random, &[0, 0, 1, 2]) {
                        let mut piece = Object { kind: "piece", ..scene.objects[head].clone() };
                        piece.size[0] += pick(random, &[0, 0, 0, 0, 1]);
                        scene.objects.push(piece);
                        scene.edges.push(Edge {
                            from: last,
                            to: scene.objects.len() - 1,
                            label: "glue",
                            undirected: false,
                        });
                        last = scene.objects.len() - 1;
                    }
                }
            }
        }
        let mut order: Vec<usize> = (0..scene.objects.len()).collect();
        order.shuffle(random);
        scene.select(&order)
    }

    pub fn emitted(self, Traced { mut scene, sources }: Traced) -> Traced {
        match self {
            Layer::Skipped => Traced { scene, sources },
            Layer::Sift { first_kind } => {
                let mut order: Vec<usize> = (0..sources.len()).filter(|&it| scene.objects[it].kind != "dust").collect();
                order.sort_by_key(|&it| scene.objects[it].kind != first_kind);
                Traced { scene: scene.select(&order), sources: order.iter().map(|&it| sources[it].clone()).collect() }
            }
            Layer::Swap => {
                scene.objects.iter_mut().for_each(|object| object.kind = swapped(object.kind));
                scene.edges.iter_mut().for_each(|edge| (edge.from, edge.to) = (edge.to, edge.from));
                Traced { scene, sources }
            }
            Layer::Glue { is_greedy } => {
                let found = enumerate(&rows(is_greedy), &scene).expect("rows are few").found;
                let mut emitted = scene.select(&found.iter().map(|row| row.leaves()[0]).collect::<Vec<_>>());
                for (object, row) in emitted.objects.iter_mut().zip(&found) {
                    // All pieces share the corner of their head.
                    object.size[0] = members(row.objects).map(|it| scene.objects[it].size[0]).max().unwrap();
                }
                let of_row = |objects| members(objects).flat_map(|it| sources[it].clone()).collect();
                Traced { scene: emitted, sources: found.iter().map(|row| of_row(row.objects)).collect() }
            }
        }
    }
}
