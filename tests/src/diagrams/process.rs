//! Block-structured processes, drawn from the top down while their outline is written.

use rand::Rng;

use super::{Diagram, Layout, one_of};

pub const FLOW: &str = "sequenceFlow";
const CHOICE: &str = "exclusiveGateway";
const STEPS: [&str; 12] = [
    "task",
    "userTask",
    "manualTask",
    "serviceTask",
    "scriptTask",
    "sendTask",
    "receiveTask",
    "businessRuleTask",
    "subProcess",
    "callActivity",
    "intermediateCatchEvent",
    "intermediateThrowEvent",
];
/// The name in an outline, the split and the join.
const SPLITS: [(&str, &str, &str); 4] = [
    ("xor", CHOICE, CHOICE),
    ("and", "parallelGateway", "parallelGateway"),
    ("or", "inclusiveGateway", "inclusiveGateway"),
    ("race", "eventBasedGateway", CHOICE),
];

/// Node 0 is the start and node 1 the end.
pub struct Process {
    pub diagram: Diagram,
    pub outline: String,
}

/// A sequence that is still to be drawn.
#[derive(Clone, Copy)]
struct Sequence {
    entry: usize,
    next: usize,
    size: usize,
    is_outermost: bool,
}

enum Task {
    Draw(Sequence),
    Write(String),
}

fn write(text: &str) -> Task {
    Task::Write(text.to_owned())
}

impl Process {
    /// A process of `size` steps and pairs of gateways, at least 1.
    pub fn generate(layout: Layout, size: usize, random: &mut impl Rng) -> Process {
        let mut process = Process { diagram: Diagram::default(), outline: String::new() };
        let [start, end] = ["startEvent", "endEvent"].map(|kind| process.diagram.add(kind));
        let entry = process.diagram.reserve();
        process.diagram.connect(start, entry, FLOW);
        let mut tasks = vec![Task::Draw(Sequence { entry, next: end, size, is_outermost: true })];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Write(text) => process.outline += &text,
                Task::Draw(whole) => {
                    let mut first =
                        Sequence { size: layout.first_share(whole.size, whole.is_outermost, random), ..whole };
                    if first.size < whole.size {
                        first.next = process.diagram.reserve();
                        let rest = Sequence { entry: first.next, size: whole.size - first.size, ..whole };
                        tasks.extend([Task::Draw(rest), write("; ")]);
                    }
                    tasks.extend(process.block(first, layout, random).into_iter().rev());
                }
            }
        }
        process
    }

    /// Draws the step or the gateways of one block, and returns what is left to do, in order.
    fn block(&mut self, block: Sequence, layout: Layout, random: &mut impl Rng) -> Vec<Task> {
        let (entry, size) = (block.entry, block.size - 1);
        if size == 0 {
            self.diagram.kinds[entry] = one_of(&STEPS, random);
            self.diagram.connect(entry, block.next, FLOW);
            return vec![Task::Write(Diagram::name(entry))];
        }
        let mut shares = vec![size];
        while let Some(rest) = shares.pop_if(|rest| *rest > 1 && random.random_bool(0.7)) {
            let share = layout.divide(rest, random);
            shares.extend([share, rest - share]);
        }
        if shares.len() == 1 || random.random_bool(0.3) {
            shares.push(0);
        }

        let is_loop = random.random_bool(0.3);
        let (name, split, join) = if is_loop { ("loop", CHOICE, CHOICE) } else { one_of(&SPLITS, random) };
        let exit = self.diagram.add(join);
        self.diagram.kinds[entry] = split;
        self.diagram.connect(exit, block.next, FLOW);
        if is_loop && random.random_bool(0.3) {
            shares.rotate_right(1);
        }
        let mut tasks = vec![write(name), write("(")];
        // The flows that return may merge at a step.
        let merges_at_step = is_loop && shares[0] > 0 && random.random_bool(0.3);
        if merges_at_step {
            self.diagram.kinds[entry] = one_of(&STEPS, random);
            tasks.extend([Task::Write(Diagram::name(entry)), write("; ")]);
        }
        for (index, size) in shares.into_iter().enumerate() {
            let (from, to) = if is_loop && index > 0 { (exit, entry) } else { (entry, exit) };
            let first = if size == 0 { to } else { self.diagram.reserve() };
            self.diagram.connect(from, first, FLOW);
            tasks.push(write(match index {
                0 => "",
                1 if is_loop => ", ",
                _ => " | ",
            }));
            let path = Sequence { entry: first, next: to, size, is_outermost: false };
            tasks.push(if size == 0 { write("skip") } else { Task::Draw(path) });
        }
        tasks.push(write(")"));
        tasks
    }
}
