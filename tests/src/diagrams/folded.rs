//! Large pictures for the examples that fold a graph by greedy rules or by recursion. Their edges are shuffled.

use rand_chacha::ChaCha8Rng;

use super::Diagram;

/// A grammar in `examples`, a picture for it, and how to draw that with about so many objects.
pub struct Case {
    pub grammar: &'static str,
    pub picture: &'static str,
    pub draw: fn(usize) -> Diagram,
    /// An attribute or a `let` that takes the whole picture to compute.
    pub result: &'static str,
}

pub const CASES: [Case; 9] = [
    Case { grammar: "resistors", picture: "a long series", draw: series, result: "ohms" },
    Case { grammar: "resistors", picture: "a wide parallel", draw: parallel, result: "ohms" },
    Case { grammar: "resistors", picture: "a ladder", draw: ladder, result: "ohms" },
    Case { grammar: "resistors", picture: "a deep nest", draw: nested_network, result: "ohms" },
    Case { grammar: "program", picture: "a long sequence", draw: sequence, result: "code" },
    Case { grammar: "program", picture: "a run of loops", draw: run_of_loops, result: "code" },
    Case { grammar: "program", picture: "a ladder of `else if`", draw: else_if_ladder, result: "code" },
    Case { grammar: "program", picture: "a deep nest", draw: nested_program, result: "code" },
    Case { grammar: "program", picture: "nested `if`s that end together", draw: nested_ifs, result: "code" },
];

const PLUS: usize = 0;
const MINUS: usize = 1;
const JUNCTION: &str = "junction";

impl Case {
    pub fn to_json(&self, size: usize, random: &mut ChaCha8Rng) -> String {
        let diagram: Diagram = (self.draw)(size);
        let json: String = diagram.to_json(random);
        if diagram.kinds[PLUS] != JUNCTION {
            return json;
        }
        json.replace(&Diagram::name(PLUS), "plus").replace(&Diagram::name(MINUS), "minus")
    }
}

/// A network of resistors of one ohm, each between two junctions.
fn network(resistors: impl Iterator<Item = [usize; 2]>) -> Diagram {
    let mut diagram = Diagram::default();
    for [from, to] in resistors {
        diagram.kinds.resize(diagram.kinds.len().max(from.max(to) + 1), JUNCTION);
        diagram.connect(from, to, "1");
    }
    diagram
}

fn series(size: usize) -> Diagram {
    network((2..size).map(|junction| [junction, junction + 1]).chain([[PLUS, 2], [size, MINUS]]))
}

fn parallel(size: usize) -> Diagram {
    network((0..size).map(|_| [PLUS, MINUS]))
}

fn ladder(size: usize) -> Diagram {
    let rungs = (2..size / 2).flat_map(|junction| [[junction, junction + 1], [junction + 1, MINUS]]);
    network(rungs.chain([[PLUS, 2], [2, MINUS]]))
}

/// Each level is a resistor in parallel with the next level, which has another at each of its ends.
fn nested_network(size: usize) -> Diagram {
    let depth: usize = size / 3;
    let levels = (0..2 * depth).step_by(2).flat_map(|top| [[top, top + 1], [top, top + 2], [top + 1, top + 3]]);
    network(levels.chain([[2 * depth, 2 * depth + 1]]))
}

/// A chart in which `grow` is called for each `step` objects. It gets the object that leads on, and the last step.
fn chart(size: usize, step: usize, mut grow: impl FnMut(&mut Diagram, &mut usize, &mut usize)) -> Diagram {
    let mut diagram = Diagram::default();
    let mut open: usize = diagram.add("oval");
    let mut last: usize = diagram.add("box");
    let end: usize = diagram.add("oval");
    diagram.connect(last, end, "");
    (0..size / step).for_each(|_| grow(&mut diagram, &mut open, &mut last));
    follow(&mut diagram, &mut open, "box");
    diagram.connect(open, last, "");
    diagram
}

fn follow(diagram: &mut Diagram, open: &mut usize, kind: &'static str) {
    let next: usize = diagram.add(kind);
    diagram.connect(std::mem::replace(open, next), next, "");
}

fn sequence(size: usize) -> Diagram {
    chart(size, 1, |diagram, open, _| follow(diagram, open, "box"))
}

/// Adds a test, and gives the step to which one of its ways leads.
fn test_with_step(diagram: &mut Diagram, open: &mut usize) -> usize {
    follow(diagram, open, "diamond");
    let step: usize = diagram.add("box");
    diagram.connect(*open, step, "yes");
    step
}

fn run_of_loops(size: usize) -> Diagram {
    chart(size, 2, |diagram, open, _| {
        let body: usize = test_with_step(diagram, open);
        diagram.connect(body, *open, "");
    })
}

fn else_if_ladder(size: usize) -> Diagram {
    chart(size, 2, |diagram, open, last| {
        let arm: usize = test_with_step(diagram, open);
        diagram.connect(arm, *last, "");
    })
}

fn nested_ifs(size: usize) -> Diagram {
    chart(size, 2, |diagram, open, last| {
        follow(diagram, open, "diamond");
        diagram.connect(*open, *last, "no");
        follow(diagram, open, "box");
    })
}

/// Each `if` holds the next, and then a step of its own.
fn nested_program(size: usize) -> Diagram {
    chart(size, 2, |diagram, open, last| {
        follow(diagram, open, "diamond");
        diagram.connect(*open, *last, "no");
        let inner_last: usize = diagram.add("box");
        diagram.connect(inner_last, std::mem::replace(last, inner_last), "");
    })
}

/// A grammar whose `longest` recurses down the whole of a [`path`].
pub const DESCENT: &str = r#"relation arrow = edge "";
let rec depth(o) = 1 + max([0] + [depth(next) for next in targets(arrow, o)]);
let longest = max(depth(o) for o in objects);
error cycle: "there is a cycle" if !has(longest);
"#;

pub fn path(size: usize, random: &mut ChaCha8Rng) -> String {
    let mut diagram = Diagram { kinds: vec!["node"; size], edges: Vec::new() };
    (1..size).for_each(|node| diagram.connect(node - 1, node, ""));
    diagram.to_json(random)
}
