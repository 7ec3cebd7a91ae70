//! Structured flowcharts, drawn from the top down while their pseudocode is written.

use rand::Rng;

use super::{Diagram, Edge, Layout, one_of};

pub const ACTIONS: [&str; 5] = ["box", "rect", "rectangle", "parallelogram", "mxgraph.flowchart.process"];
pub const DECISIONS: [&str; 3] = ["diamond", "rhombus", "mxgraph.flowchart.decision"];
const TERMINATORS: [&str; 3] = ["oval", "ellipse", "mxgraph.flowchart.terminator"];
const ANSWERS: [[&str; 2]; 4] = [["yes", "no"], ["Yes", "NO"], ["true", "False"], ["Y", "n"]];

/// Node 0 is the start and node 1 the end.
pub struct Flowchart {
    pub diagram: Diagram,
    /// The pseudocode, as levels of indentation and text.
    pub lines: Vec<(usize, String)>,
}

/// A block that is still to be drawn.
#[derive(Clone, Copy)]
struct Block {
    entry: usize,
    next: usize,
    size: usize,
    level: usize,
}

enum Task {
    Draw(Block),
    Write(usize, String),
}

/// Branches inside branches, for `flowchart.vgram`. Node 0 is the innermost box.
pub fn nested(size: usize) -> Diagram {
    let mut diagram = Diagram { kinds: vec!["rectangle"], edges: Vec::new() };
    let (mut entry, mut exit) = (0, 0);
    for level in (0..size / 2).rev() {
        let (before, after) = (diagram.kinds.len(), diagram.kinds.len() + 1);
        diagram.kinds.extend(if level == 0 { ["oval", "oval"] } else { ["diamond", "circle"] });
        diagram.edges.push(Edge { from: before, to: entry, label: if level == 0 { "next" } else { "yes" } });
        diagram.edges.push(Edge { from: exit, to: after, label: "next" });
        diagram.edges.extend((level > 0).then_some(Edge { from: before, to: after, label: "no" }));
        (entry, exit) = (before, after);
    }
    diagram
}

impl Flowchart {
    /// A chart of `size` actions and decisions, at least 1. A construct has a connector with that chance.
    pub fn generate(layout: Layout, size: usize, connector_chance: f64, random: &mut impl Rng) -> Flowchart {
        let mut diagram = Diagram::default();
        let [start, end] = [(); 2].map(|()| diagram.add(one_of(&TERMINATORS, random)));
        let entry = diagram.reserve();
        diagram.connect(start, entry, "");
        let mut chart = Flowchart { diagram, lines: vec![(0, "begin".to_owned())] };
        let mut tasks = vec![Task::Write(0, "end".to_owned()), Task::Draw(Block { entry, next: end, size, level: 1 })];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Write(level, text) => chart.lines.push((level, text)),
                Task::Draw(block) => {
                    let mut first = Block { size: layout.first_share(block.size, block.level == 1, random), ..block };
                    if first.size < block.size {
                        first.next = chart.diagram.reserve();
                        tasks.push(Task::Draw(Block { entry: first.next, size: block.size - first.size, ..block }));
                    }
                    let has_connector = random.random_bool(connector_chance);
                    tasks.extend(chart.statement(first, layout, has_connector, random).into_iter().rev());
                }
            }
        }
        chart
    }

    /// The lines with their full indentation, which is quadratic in the depth.
    pub fn pseudocode(&self) -> String {
        let lines: Vec<String> = self.lines.iter().map(|(level, text)| "    ".repeat(*level) + text).collect();
        lines.join("\n")
    }

    /// Draws the shapes of one statement, and returns what is left to do, in order.
    fn statement(&mut self, block: Block, layout: Layout, has_connector: bool, random: &mut impl Rng) -> Vec<Task> {
        let (Block { entry, mut next, size, level }, diagram) = (block, &mut self.diagram);
        let write = |text: &str| Task::Write(level, text.to_owned());
        if size == 1 {
            diagram.kinds[entry] = one_of(&ACTIONS, random);
            diagram.connect(entry, next, "");
            return vec![write(&Diagram::name(entry))];
        }
        let construct = one_of(&["if", "while", "do", "if-else"][..size.min(3) + 1], random);
        let mut top = entry;
        if has_connector && matches!(construct, "while" | "do") {
            diagram.kinds[entry] = "circle";
            top = diagram.reserve();
            diagram.connect(entry, top, "");
        } else if has_connector {
            next = diagram.add("circle");
            diagram.connect(next, block.next, "");
        }
        let other = diagram.reserve();
        let (decision, body) = if construct == "do" { (other, top) } else { (top, other) };
        diagram.kinds[decision] = one_of(&DECISIONS, random);

        let ([mut taken, mut passed], mut test) = (one_of(&ANSWERS, random), Diagram::name(decision));
        if construct != "if-else" && random.random() {
            (taken, passed, test) = (passed, taken, format!("not ({test})"));
        }
        let alternative = if construct == "if-else" { diagram.reserve() } else { next };
        diagram.connect(decision, if construct == "do" { entry } else { body }, taken);
        diagram.connect(decision, alternative, passed);

        let draw = |entry: usize, next: usize, size: usize| Task::Draw(Block { entry, next, size, level: level + 1 });
        match construct {
            "if" => vec![write(&format!("if {test} then")), draw(body, next, size - 1), write("end if")],
            "while" => vec![write(&format!("while {test} do")), draw(body, entry, size - 1), write("end while")],
            "do" => vec![write("do"), draw(body, decision, size - 1), write(&format!("while {test}"))],
            _ => {
                let share = layout.divide(size - 1, random);
                let (then, otherwise) = (draw(body, next, share), draw(alternative, next, size - 1 - share));
                vec![write(&format!("if {test} then")), then, write("else"), otherwise, write("end if")]
            }
        }
    }
}
