//! Random processes: sound blocks, and then some slips.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::model::{Guard, Kind, Process};

const GATEWAYS: [Kind; 3] = [Kind::Exclusive, Kind::Parallel, Kind::Inclusive];

pub fn process(random: &mut impl Rng) -> Process {
    let mut process = Process::default();
    let start = process.add(Kind::Start);
    let end = process.add(Kind::End);
    process.connect(start, end, Guard::None);
    for _ in 0..random.random_range(1..7) {
        refine(&mut process, random);
    }
    for _ in 0..random.random_range(0..4) {
        let mut changed = process.clone();
        if slip(&mut changed, random).is_some() && changed.is_well_formed() {
            process = changed;
        }
    }
    process
}

/// Puts a node on a flow. The flow then ends at the node, and a new last flow goes on from it.
fn insert(process: &mut Process, flow: usize, kind: Kind) -> usize {
    let node = process.add(kind);
    let to = std::mem::replace(&mut process.flows[flow].to, node);
    process.connect(node, to, Guard::None);
    node
}

/// Puts two nodes on a flow, one after the other. The last flow but one then joins them.
fn insert_pair(process: &mut Process, flow: usize, [first, second]: [Kind; 2]) -> [usize; 2] {
    let first = insert(process, flow, first);
    [first, insert(process, process.flows.len() - 1, second)]
}

/// Leads a new way through a task.
fn branch(process: &mut Process, from: usize, to: usize, guard: Guard) {
    let task = process.add(Kind::Task);
    process.connect(from, task, guard);
    process.connect(task, to, Guard::None);
}

/// Replaces a flow by a sound block.
fn refine(process: &mut Process, random: &mut impl Rng) {
    let flow = random.random_range(0..process.flows.len());
    match random.random_range(0..10) {
        0 => _ = insert(process, flow, Kind::Task),
        1 => {
            let top = if random.random_bool(0.5) { Kind::Exclusive } else { Kind::Task };
            let [top, test] = insert_pair(process, flow, [top, Kind::Exclusive]);
            branch(process, test, top, Guard::None);
        }
        2 => {
            let interrupts = random.random_bool(0.5);
            let join = if interrupts { Kind::Exclusive } else { Kind::Inclusive };
            let [host, join] = insert_pair(process, flow, [Kind::Task, join]);
            let event = process.add(Kind::Boundary { host, interrupts });
            branch(process, event, join, Guard::None);
        }
        3 => {
            let (guard, join) =
                *[(Guard::Default, Kind::Exclusive), (Guard::Condition, Kind::Inclusive)].choose(random).unwrap();
            let [task, join] = insert_pair(process, flow, [Kind::Task, join]);
            let between = process.flows.len() - 2;
            process.flows[between].guard = Guard::Condition;
            branch(process, task, join, guard);
        }
        choice => {
            let pair = match choice {
                4 => [Kind::EventBased, Kind::Exclusive],
                5 => [Kind::Task, Kind::Parallel],
                _ => [*GATEWAYS.choose(random).unwrap(); 2],
            };
            let [split, join] = insert_pair(process, flow, pair);
            for _ in 0..random.random_range(1..3) {
                branch(process, split, join, Guard::None);
            }
        }
    }
}

/// Makes one change that may or may not do harm. It gives nothing if the process has no place for the change.
fn slip(process: &mut Process, random: &mut impl Rng) -> Option<()> {
    let is_inner = |kind: &Kind| matches!(kind, Kind::Task | Kind::EventBased) || GATEWAYS.contains(kind);
    let inner: Vec<usize> = (0..process.nodes.len()).filter(|&node| is_inner(&process.nodes[node])).collect();
    let one = *inner.choose(random)?;
    let other = *inner.choose(random)?;
    let flow = random.random_range(0..process.flows.len());
    let gateway = *GATEWAYS.choose(random)?;
    match random.random_range(0..10) {
        0 if process.events_on(one).is_empty() => process.nodes[one] = gateway,
        1 => process.connect(one, other, Guard::None),
        2 => process.flows[flow].to = other,
        3 => process.connect(process.flows[flow].from, process.flows[flow].to, Guard::None),
        4 => {
            let split = insert(process, flow, gateway);
            let end = process.add(*[Kind::End, Kind::Terminate].choose(random)?);
            process.connect(split, end, Guard::None);
        }
        5 if process.nodes[one] == Kind::Task => {
            let event = process.add(Kind::Boundary { host: one, interrupts: random.random_bool(0.5) });
            let end = process.add(*[Kind::End, Kind::Terminate].choose(random)?);
            process.connect(event, *[end, other].choose(random)?, Guard::None);
            process.nodes.truncate(end + usize::from(!process.flows_in(end).is_empty()));
        }
        6 => {
            let from = process.flows[flow].from;
            let has_default = process.flows_out(from).iter().any(|&it| process.flows[it].guard == Guard::Default);
            matches!(process.nodes[from], Kind::Task | Kind::Inclusive).then_some(())?;
            process.flows[flow].guard =
                if has_default || random.random_bool(0.5) { Guard::Condition } else { Guard::Default };
        }
        // A bridge between two ways seldom folds into blocks, and is often sound.
        _ => {
            let second = random.random_range(0..process.flows.len());
            let split = insert(process, flow, gateway);
            let join = insert(process, second, if random.random_bool(0.7) { gateway } else { Kind::Inclusive });
            process.connect(split, join, Guard::None);
        }
    }
    Some(())
}
