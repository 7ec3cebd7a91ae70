//! A process, apart from any format. A node is known by its place in the list.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Start,
    End,
    Terminate,
    Task,
    Exclusive,
    Parallel,
    Inclusive,
    EventBased,
    Boundary { host: usize, interrupts: bool },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guard {
    None,
    Condition,
    Default,
}

#[derive(Clone, Copy, Debug)]
pub struct Flow {
    pub from: usize,
    pub to: usize,
    pub guard: Guard,
}

/// Node 0 is its start.
#[derive(Clone, Debug, Default)]
pub struct Process {
    pub nodes: Vec<Kind>,
    pub flows: Vec<Flow>,
}

impl Process {
    pub fn add(&mut self, kind: Kind) -> usize {
        self.nodes.push(kind);
        self.nodes.len() - 1
    }

    pub fn connect(&mut self, from: usize, to: usize, guard: Guard) {
        self.flows.push(Flow { from, to, guard });
    }

    pub fn flows_out(&self, node: usize) -> Vec<usize> {
        (0..self.flows.len()).filter(|&flow| self.flows[flow].from == node).collect()
    }

    pub fn flows_in(&self, node: usize) -> Vec<usize> {
        (0..self.flows.len()).filter(|&flow| self.flows[flow].to == node).collect()
    }

    /// The events on the boundary of a node, each with whether it interrupts.
    pub fn events_on(&self, node: usize) -> Vec<(usize, bool)> {
        let event = |(event, kind): (usize, &Kind)| match *kind {
            Kind::Boundary { host, interrupts } if host == node => Some((event, interrupts)),
            _ => None,
        };
        self.nodes.iter().enumerate().filter_map(event).collect()
    }

    pub fn is_end(&self, node: usize) -> bool {
        matches!(self.nodes[node], Kind::End | Kind::Terminate)
    }

    /// The nodes that a token can come to from this one, itself too, if it never goes on from `barrier`.
    pub fn reachable(&self, from: usize, barrier: Option<usize>) -> Vec<usize> {
        let mut found = vec![from];
        let mut pending = vec![from];
        while let Some(node) = pending.pop() {
            let by_flow = self.flows.iter().filter(|flow| flow.from == node).map(|flow| flow.to);
            for next in by_flow.chain(self.events_on(node).into_iter().map(|(event, _)| event)) {
                if !found.contains(&next) && Some(next) != barrier {
                    found.push(next);
                    pending.push(next);
                }
            }
        }
        found
    }

    /// Whether every node lies on a way from the start to an end.
    pub fn is_well_formed(&self) -> bool {
        let leads_on = |node: usize| self.is_end(node) || !self.flows_out(node).is_empty();
        let can_end = |node: usize| self.reachable(node, None).into_iter().any(|it| self.is_end(it));
        self.reachable(0, None).len() == self.nodes.len()
            && (0..self.nodes.len()).all(|node| leads_on(node) && can_end(node))
    }
}
