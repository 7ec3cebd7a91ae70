//! Runs random structured programs twice, by the arrows of their charts and by the `pseudocode` of those, and compares
//! the steps. It also holds the finding `jump` to a folder of graphs that tries every order.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use vgram_tests::diagrams::{Diagram, Edge};
use vgram_tests::{json_lines, vgram};

const START: usize = 0;
const END: usize = 1;
const MAX_STEPS: usize = 150;

/// The arrows that still need a head: each has its source and its label.
type Loose = Vec<(usize, &'static str)>;

struct Artist {
    chart: Diagram,
    random: ChaCha8Rng,
    widest: usize,
}

impl Artist {
    fn draw(seed: u64, widest: usize) -> Diagram {
        let chart = Diagram { kinds: vec!["oval", "oval"], edges: Vec::new() };
        let mut artist = Artist { chart, random: ChaCha8Rng::seed_from_u64(seed), widest };
        let first = artist.shape("box", vec![(START, "")]);
        let last = artist.block(vec![(first, "")], seed as usize % 4 + 1);
        artist.lead(last, END);
        artist.chart
    }

    fn shape(&mut self, kind: &'static str, entering: Loose) -> usize {
        self.chart.kinds.push(kind);
        self.lead(entering, self.chart.kinds.len() - 1);
        self.chart.kinds.len() - 1
    }

    fn lead(&mut self, arrows: Loose, to: usize) {
        self.chart.edges.extend(arrows.into_iter().map(|(from, label)| Edge { from, to, label }));
    }

    fn answers(&mut self, width: usize) -> Vec<&'static str> {
        let mut answers = if width == 2 && self.random.random_bool(0.8) {
            vec!["yes", "no"]
        } else {
            ["a", "b", "c", "d"][..width].to_vec()
        };
        answers.shuffle(&mut self.random);
        answers
    }

    fn block(&mut self, mut loose: Loose, depth: usize) -> Loose {
        for _ in 0..self.random.random_range(1..=3) {
            if !loose.is_empty() {
                loose = self.statement(loose, depth);
            }
        }
        loose
    }

    fn statement(&mut self, loose: Loose, depth: usize) -> Loose {
        let (sort, depth) = (if depth == 0 { 0 } else { self.random.random_range(0..20) }, depth.saturating_sub(1));
        match sort {
            0..6 => vec![(self.shape("box", loose), "")],
            6..13 => {
                let (fork, width) = (self.shape("diamond", loose), self.random.random_range(2..=self.widest));
                let mut onward = Loose::new();
                for (index, answer) in self.answers(width).into_iter().enumerate() {
                    let is_bare = index == 1 && self.random.random();
                    let way = if is_bare { vec![(fork, answer)] } else { self.block(vec![(fork, answer)], depth) };
                    if index > 0 && self.random.random_bool(0.25) { self.lead(way, END) } else { onward.extend(way) }
                }
                onward
            }
            13..19 => {
                let top = self.chart.kinds.len();
                let lead = if sort < 15 { loose } else { self.block(loose, depth) };
                if lead.is_empty() {
                    return lead;
                }
                let (test, answers) = (self.shape("diamond", lead), self.answers(2));
                let back =
                    if sort < 17 { self.block(vec![(test, answers[0])], depth) } else { vec![(test, answers[0])] };
                self.lead(back, top);
                vec![(test, answers[1])]
            }
            _ => {
                let top = self.shape("box", loose);
                let body = self.block(vec![(top, "")], depth);
                self.lead(body, top);
                Loose::new()
            }
        }
    }
}

/// Gives the answers of one run, and notes its steps.
struct Run<'a> {
    chart: &'a Diagram,
    seed: u64,
    steps: Vec<String>,
}

impl Run<'_> {
    /// Takes a step. If it is a decision, this gives the label of the way that is taken.
    fn take(&mut self, name: &str) -> Option<&'static str> {
        let mut hasher = DefaultHasher::new();
        (self.seed, self.steps.len()).hash(&mut hasher);
        let ways: Vec<&Edge> = self.chart.edges.iter().filter(|edge| Diagram::name(edge.from) == name).collect();
        self.steps.push(name.to_owned());
        (self.steps.len() < MAX_STEPS).then(|| ways[hasher.finish() as usize % ways.len()].label)
    }

    fn by_arrows(&mut self) -> Option<()> {
        let (mut at, mut label) = (START, "");
        loop {
            at = self.chart.edges.iter().find(|edge| (edge.from, edge.label) == (at, label))?.to;
            label = self.take(&Diagram::name(Some(at).filter(|&at| at != END)?))?;
        }
    }

    fn holds(&mut self, condition: &str) -> Option<bool> {
        match (condition.strip_prefix("not ("), condition.split_once(" is ")) {
            (Some(inner), _) => Some(self.take(inner.trim_end_matches(')'))? == "no"),
            (_, Some((name, answer))) => Some(self.take(name)? == answer),
            _ => Some(self.take(condition)? == "yes"),
        }
    }

    /// Tells whether the lines ran to their end, or met an `exit`. It gives nothing if the program stops.
    fn by_code(&mut self, lines: &[Line]) -> Option<bool> {
        let mut lines = lines.iter().peekable();
        while let Some(Line { text, body }) = lines.next() {
            let goes_on = match text.split_once(' ').unwrap_or((text, "")) {
                ("end" | "else" | "when", _) => true,
                ("stop", _) => return None,
                ("exit", "") => false,
                ("exit", rest) => !self.holds(&rest["if ".len()..])?,
                ("if", rest) if self.holds(rest.trim_end_matches(" then"))? => self.by_code(body)?,
                ("if", _) => {
                    lines.next_if(|line| line.text == "else").map_or(Some(true), |line| self.by_code(&line.body))?
                }
                ("case", name) => {
                    let wanted = self.take(name)?;
                    let is_taken = |line: &&Line| line.text["when ".len()..].split(", ").any(|answer| answer == wanted);
                    self.by_code(&lines.find(is_taken).expect("a way has that answer").body)?
                }
                ("while", rest) => {
                    while self.holds(rest.trim_end_matches(" do"))? && self.by_code(body)? {}
                    true
                }
                ("do", _) => {
                    let condition = &lines.next().expect("a test follows").text["while ".len()..];
                    while self.by_code(body)? && self.holds(condition)? {}
                    true
                }
                ("loop", _) => {
                    while self.by_code(body)? {}
                    true
                }
                _ => self.take(text).map(|_| true)?,
            };
            if !goes_on {
                return Some(false);
            }
        }
        Some(true)
    }
}

struct Line {
    text: String,
    body: Vec<Line>,
}

fn nest(code: &str) -> Vec<Line> {
    let mut top: Vec<Line> = Vec::new();
    for line in code.lines() {
        let depth = (line.len() - line.trim_start().len()) / 4;
        let holder = (0..depth).fold(&mut top, |lines, _| &mut lines.last_mut().unwrap().body);
        holder.push(Line { text: line.trim_start().to_owned(), body: Vec::new() });
    }
    top
}

fn parse(charts: &[Diagram]) -> Vec<Value> {
    let (file, mut random) =
        (tempfile::Builder::new().suffix(".jsonl").tempfile().unwrap(), ChaCha8Rng::seed_from_u64(1));
    std::fs::write(&file, charts.iter().map(|chart| chart.to_json(&mut random)).collect::<String>()).unwrap();
    let arguments = ["parse", "--format", "json", "--max-trees", "0", "std:structured_flowchart"];
    let answers = json_lines(&vgram().args(arguments).arg(file.path()).output().unwrap());
    assert_eq!(answers.len(), charts.len());
    answers
}

fn seeds() -> u64 {
    std::env::var("VGRAM_PROPERTY_SEEDS").map_or(600, |count| count.parse().unwrap())
}

#[test]
fn a_chart_and_its_pseudocode_take_the_same_steps() {
    let charts: Vec<Diagram> = (0..seeds()).map(|seed| Artist::draw(seed, 4)).collect();
    let mut keywords: HashSet<String> = HashSet::new();
    for (chart, answer) in charts.iter().zip(parse(&charts)) {
        assert_eq!(answer["tree_count"], "1", "{chart:?}\n{}", answer["findings"]);
        let code = answer["attributes"]["pseudocode"].as_str().unwrap();
        for step in 2..chart.kinds.len() {
            assert_eq!(code.matches(&Diagram::name(step)).count(), 1, "{step} in {chart:?}\n{code}");
        }
        for seed in 0..8 {
            let [mut drawn, mut written] = [(); 2].map(|()| Run { chart, seed, steps: Vec::new() });
            drawn.by_arrows();
            written.by_code(&nest(code)[0].body);
            assert_eq!(drawn.steps, written.steps, "{chart:?}\n{code}");
        }
        keywords.extend(code.split_whitespace().map(str::to_owned));
    }
    for keyword in ["if", "else", "case", "while", "do", "loop", "exit", "stop", "not"] {
        assert!(keywords.contains(keyword), "{keyword}");
    }
}

type Graph = BTreeMap<usize, BTreeSet<usize>>;

/// Whether some order of folding leaves one node. Arrows into the end have been taken out.
fn folds(graph: Graph, known: &mut HashMap<Graph, bool>) -> bool {
    if let Some(answer) = known.get(&graph).copied().or((graph.len() == 1).then_some(true)) {
        return answer;
    }
    let answer = graph.iter().any(|(&node, targets)| {
        let (mut folded, sources) =
            (graph.clone(), Vec::from_iter(graph.keys().filter(|&from| graph[from].contains(&node))));
        match sources[..] {
            _ if targets.contains(&node) => _ = folded.get_mut(&node).unwrap().remove(&node),
            [&before] if node != START && (targets.len() <= 1 || graph[&before].len() == 1) => {
                folded.remove(&node);
                let merged = folded.get_mut(&before).unwrap();
                merged.remove(&node);
                merged.extend(targets);
            }
            _ => return false,
        }
        folds(folded, known)
    });
    known.insert(graph, answer);
    answer
}

fn is_all_reached(chart: &Diagram) -> bool {
    let mut reached = BTreeSet::from([START]);
    for _ in 0..chart.kinds.len() {
        reached
            .extend(Vec::from_iter(chart.edges.iter().filter(|edge| reached.contains(&edge.from)).map(|edge| edge.to)));
    }
    reached.len() == chart.kinds.len()
}

#[test]
fn a_moved_arrow_is_a_jump_just_if_the_chart_no_longer_folds() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut charts: Vec<Diagram> =
        (0..8 * seeds()).map(|seed| Artist::draw(seed, 2)).filter(|it| it.kinds.len() <= 13).collect();
    for chart in &mut charts {
        let moved = random.random_range(1..chart.edges.len());
        chart.edges[moved].to = random.random_range(1..chart.kinds.len());
    }
    charts.retain(is_all_reached);
    let mut with_jumps = 0;
    for (chart, answer) in charts.iter().zip(parse(&charts)) {
        let targets =
            |node| chart.edges.iter().filter(move |edge| edge.from == node && edge.to != END).map(|edge| edge.to);
        let graph =
            (0..chart.kinds.len()).filter(|&node| node != END).map(|node| (node, targets(node).collect())).collect();
        let jumps = answer["findings"].as_array().unwrap().iter().filter(|finding| finding["code"] == "jump").count();
        assert_eq!(jumps == 0, folds(graph, &mut HashMap::new()), "{chart:?}\n{}", answer["findings"]);
        assert!(jumps <= 1, "{chart:?}\n{}", answer["findings"]);
        with_jumps += jumps;
    }
    assert!(with_jumps > 20 && with_jumps < charts.len() / 2, "{with_jumps} of {}", charts.len());
}
