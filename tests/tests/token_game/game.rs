//! BPMN's token game, played in every order and with no short cut. It shares nothing with the grammar.

use std::collections::HashSet;

use crate::model::{Guard, Kind, Process};

/// A bit for each flow that holds a token.
type Marking = u128;

const MAX_MARKINGS: usize = 20_000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Faults {
    /// Some run leaves tokens of which none can move.
    pub deadlock: bool,
    /// Some run puts a second token on a flow.
    pub double_run: bool,
}

struct Step {
    kind: Kind,
    inputs: Vec<usize>,
    outcomes: Vec<Marking>,
    /// For an inclusive gateway: the inputs that a token on each flow can come to without passing the gateway.
    inputs_ahead: Vec<Marking>,
}

/// Gives nothing if the process has too many markings.
pub fn play(process: &Process) -> Option<Faults> {
    assert!(process.flows.len() <= Marking::BITS as usize);
    let steps: Vec<Step> = (0..process.nodes.len()).map(|node| Step::of(process, node)).collect();
    let mut pending = steps[0].outcomes.clone();
    let mut seen: HashSet<Marking> = pending.iter().copied().collect();
    let mut faults = Faults::default();
    while let Some(marking) = pending.pop() {
        let mut is_dead = marking != 0;
        for step in &steps {
            for consumed in step.intakes(marking) {
                is_dead = false;
                let rest = if step.kind == Kind::Terminate { 0 } else { marking & !consumed };
                for &produced in &step.outcomes {
                    if rest & produced != 0 {
                        faults.double_run = true;
                    } else if seen.insert(rest | produced) {
                        pending.push(rest | produced);
                    }
                }
            }
        }
        faults.deadlock |= is_dead;
        if seen.len() > MAX_MARKINGS {
            return None;
        }
    }
    Some(faults)
}

impl Step {
    fn of(process: &Process, node: usize) -> Step {
        let kind = process.nodes[node];
        let inputs = process.flows_in(node);
        let mut inputs_ahead = Vec::new();
        if kind == Kind::Inclusive {
            for flow in &process.flows {
                let region = if flow.to == node { Vec::new() } else { process.reachable(flow.to, Some(node)) };
                let ahead = inputs.iter().copied().filter(|&input| region.contains(&process.flows[input].from));
                inputs_ahead.push(marking(ahead));
            }
        }
        Step { kind, inputs, outcomes: outcomes(process, node), inputs_ahead }
    }

    /// Each set of tokens that the step can take from a marking.
    fn intakes(&self, tokens: Marking) -> Vec<Marking> {
        let all = marking(self.inputs.iter().copied());
        let held = all & tokens;
        let is_awaited =
            |(flow, &ahead): (usize, &Marking)| tokens >> flow & 1 == 1 && ahead & !held != 0 && ahead & held == 0;
        match self.kind {
            _ if held == 0 => Vec::new(),
            Kind::Parallel if held != all => Vec::new(),
            Kind::Inclusive if self.inputs_ahead.iter().enumerate().any(is_awaited) => Vec::new(),
            Kind::Parallel | Kind::Inclusive => vec![held],
            _ => self.inputs.iter().map(|&input| 1 << input).filter(|token| held & token != 0).collect(),
        }
    }
}

fn marking(flows: impl Iterator<Item = usize>) -> Marking {
    flows.fold(0, |marking, flow| marking | 1 << flow)
}

/// Each set of flows on which a node can put tokens.
fn outcomes(process: &Process, node: usize) -> Vec<Marking> {
    let flows = process.flows_out(node);
    let mut endings: Vec<Marking> = match process.nodes[node] {
        Kind::End | Kind::Terminate => vec![0],
        Kind::Exclusive | Kind::EventBased => flows.iter().map(|&flow| 1 << flow).collect(),
        Kind::Parallel => vec![marking(flows.into_iter())],
        kind => by_conditions(process, &flows, kind == Kind::Inclusive),
    };
    let events = process.events_on(node);
    for &(event, _) in events.iter().filter(|(_, interrupts)| *interrupts) {
        endings.extend(outcomes(process, event));
    }
    for &(event, _) in events.iter().filter(|(_, interrupts)| !interrupts) {
        let without = endings.clone();
        for more in outcomes(process, event) {
            endings.extend(without.iter().map(|ending| ending | more));
        }
    }
    endings
}

/// Tries each truth of each condition. Every flow out of an inclusive gateway has one, whether or not it is written.
fn by_conditions(process: &Process, flows: &[usize], is_gateway: bool) -> Vec<Marking> {
    let with =
        |wanted: &dyn Fn(Guard) -> bool| marking(flows.iter().copied().filter(|&it| wanted(process.flows[it].guard)));
    let default = with(&|guard| guard == Guard::Default);
    let always = with(&|guard| guard == Guard::None && !is_gateway);
    let conditional = with(&|_| true) & !default & !always;
    let mut endings = vec![always | default];
    let mut holding = conditional;
    while holding != 0 {
        endings.push(always | holding);
        holding = (holding - 1) & conditional;
    }
    endings.retain(|&ending| ending != 0);
    endings
}
