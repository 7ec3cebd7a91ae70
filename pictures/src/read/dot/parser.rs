//! DOT's statements, applied to a graph as they are read.

use std::rc::Rc;

use super::graph::{Attributes, Graph, ROOT};
use super::lexer::{Atom, Lexer, Token};
use crate::read::allowance::{Allowance, ITEM_BYTES};
use crate::{Page, ReadError, ReadErrorKind};

/// Subgraphs are the only recursion here, and this keeps it within any thread's stack.
const MAX_NESTING: usize = 200;

pub(super) struct Parser<'a> {
    lexer: Lexer<'a>,
    graph: Graph<'a>,
    /// Gathers the warnings of the graph being read.
    page: Page,
    depth: usize,
    pub allowance: Allowance,
}

/// A node, with the port that is written after it.
type Mention<'a> = (usize, Option<Rc<Atom<'a>>>);

/// What an edge operator can join.
enum End<'a> {
    Nodes(Vec<Mention<'a>>),
    Subgraph(usize),
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, allowance: Allowance) -> Result<Self, ReadError> {
        let lexer = Lexer::new(text)?;
        Ok(Parser { lexer, graph: Graph::default(), page: Page::default(), depth: 0, allowance })
    }

    pub fn at_end(&self) -> bool {
        self.lexer.token == Token::End
    }

    /// Reads a graph up to, but not over, its opening brace.
    pub fn header(&mut self) -> Result<(), ReadError> {
        let strict = self.lexer.eat("strict")?;
        let directed = self.lexer.eat("digraph")?;
        if !directed && !self.lexer.eat("graph")? {
            return Err(self.lexer.expected("`graph` or `digraph`"));
        }
        self.graph = Graph::new(self.atom()?.map(|name| name.text), directed, strict);
        if self.lexer.at("{") { Ok(()) } else { Err(self.lexer.expected("`{`")) }
    }

    /// The next graph, and a page that has only its warnings so far.
    pub fn graph(&mut self) -> Result<(Graph<'a>, Page), ReadError> {
        self.header()?;
        self.spend(size_of::<Page>())?;
        self.body(ROOT)?;
        self.lexer.eat(";")?;
        Ok((std::mem::take(&mut self.graph), std::mem::take(&mut self.page)))
    }

    fn body(&mut self, scope: usize) -> Result<(), ReadError> {
        let opening = self.lexer.start;
        if !self.lexer.eat("{")? {
            return Err(self.lexer.expected("`{`"));
        }
        if self.depth > MAX_NESTING {
            let cause = format!("subgraphs nest past the limit of {MAX_NESTING} levels; flatten some");
            return Err(self.lexer.error(opening, cause).of_kind(ReadErrorKind::NestingLimit));
        }
        self.depth += 1;
        while !self.lexer.eat("}")? {
            self.allowance.step()?;
            if self.at_end() {
                return Err(self.lexer.error(opening, "this `{` needs a closing `}`"));
            }
            if !self.lexer.eat(";")? && !self.defaults(scope)? {
                self.statement(scope)?;
            }
        }
        self.depth -= 1;
        Ok(())
    }

    /// Reads `graph [...]`, `node [...]` or `edge [...]`, if one comes next.
    fn defaults(&mut self, scope: usize) -> Result<bool, ReadError> {
        let Token::Fixed(keyword @ ("graph" | "node" | "edge")) = self.lexer.token else { return Ok(false) };
        let start = self.lexer.start;
        self.lexer.eat(keyword)?;
        if !self.lexer.at("[") {
            return Err(self.lexer.error(start, format!("the keyword `{keyword}` needs `[` after it, or quotes")));
        }
        let attributes = self.attributes()?;
        match keyword {
            "node" => self.graph.set_node_defaults(scope, attributes),
            "edge" => self.graph.set_edge_defaults(scope, attributes),
            _ => attributes.into_iter().for_each(|(name, value)| self.graph.set_attribute(scope, &name, value)),
        }
        Ok(true)
    }

    /// Reads `name = value`, some nodes, a subgraph, or a row of edges.
    fn statement(&mut self, scope: usize) -> Result<(), ReadError> {
        let start = self.lexer.start;
        let first = self.atom()?;
        if let Some(name) = &first
            && self.lexer.eat("=")?
        {
            let value = self.required_atom("a value")?;
            self.graph.set_attribute(scope, &name.text, Rc::new(value));
            return Ok(());
        }
        let (mut ends, mut operators) = (vec![self.end(scope, first, start)?], vec![self.lexer.start]);
        while self.edge_operator()? {
            let start = self.lexer.start;
            let first = self.atom()?;
            ends.push(self.end(scope, first, start)?);
            operators.push(self.lexer.start);
        }
        let attributes = self.attributes()?;
        if let [End::Nodes(nodes)] = &ends[..] {
            self.spend(nodes.len().saturating_mul(size_of_attributes(&attributes)))?;
            nodes.iter().for_each(|&(node, _)| self.graph.nodes[node].extend(attributes.clone()));
        }
        ends.windows(2)
            .zip(operators)
            .try_for_each(|(pair, offset)| self.join(scope, [&pair[0], &pair[1]], &attributes, offset))
    }

    fn join(
        &mut self,
        scope: usize,
        ends: [&End<'a>; 2],
        attributes: &Attributes<'a>,
        offset: usize,
    ) -> Result<(), ReadError> {
        let [tails, heads] = ends.map(|end| match end {
            End::Nodes(nodes) => nodes.clone(),
            End::Subgraph(subgraph) => self.graph.members(*subgraph).into_iter().map(|node| (node, None)).collect(),
        });
        let count = tails.len().saturating_mul(heads.len()).max(tails.len()).max(heads.len());
        self.spend(count.saturating_mul(ITEM_BYTES + size_of_attributes(attributes)))?;
        for ((tail, tail_port), (head, head_port)) in
            tails.iter().flat_map(|tail| heads.iter().map(move |head| (tail, head)))
        {
            let edge = self.graph.mention_edge(scope, [*tail, *head], attributes, offset);
            let keys = if edge.tail == *tail { ["tailport", "headport"] } else { ["headport", "tailport"] };
            let ports = keys
                .into_iter()
                .zip([tail_port, head_port])
                .filter_map(|(key, port)| Some((key.into(), port.clone()?)));
            edge.attributes.extend(ports);
            let size = size_of_attributes(&edge.attributes);
            edge.attributes.extend(attributes.clone());
            self.spend(size)?;
        }
        Ok(())
    }

    fn edge_operator(&mut self) -> Result<bool, ReadError> {
        let (kind, right, wrong) = if self.graph.directed { ("digraph", "->", "--") } else { ("graph", "--", "->") };
        if self.lexer.at(wrong) {
            return Err(self
                .lexer
                .error(self.lexer.start, format!("a `{kind}` joins nodes with `{right}`, not `{wrong}`")));
        }
        self.lexer.eat(right)
    }

    /// Reads a list of nodes that begins with `first`, or without it a subgraph.
    fn end(&mut self, scope: usize, first: Option<Atom<'a>>, start: usize) -> Result<End<'a>, ReadError> {
        if let Some(first) = first {
            let mut nodes = vec![self.node(scope, first, start)?];
            while self.lexer.eat(",")? {
                let start = self.lexer.start;
                let name = self.required_atom("a node")?;
                nodes.push(self.node(scope, name, start)?);
            }
            return Ok(End::Nodes(nodes));
        }
        if !self.lexer.at("{") && !self.lexer.at("subgraph") {
            return Err(self.lexer.expected("a node or a subgraph"));
        }
        let name = if self.lexer.eat("subgraph")? { self.atom()? } else { None };
        self.spend(ITEM_BYTES)?;
        let subgraph = self.graph.open_subgraph(scope, name.map(|name| name.text));
        self.body(subgraph)?;
        Ok(End::Subgraph(subgraph))
    }

    fn node(&mut self, scope: usize, name: Atom<'a>, start: usize) -> Result<Mention<'a>, ReadError> {
        let mut parts = Vec::new();
        for part in ["a port", "a compass point"] {
            if self.lexer.eat(":")? {
                parts.push(self.required_atom(part)?.text);
            }
        }
        // Each enclosing subgraph lists the node.
        self.spend(self.depth * 2 * size_of::<usize>())?;
        let fresh = self.graph.nodes.len();
        let node = self.graph.mention_node(scope, name.text, start);
        if node == fresh {
            self.spend(ITEM_BYTES + size_of_attributes(&self.graph.nodes[node]))?;
        }
        Ok((node, (!parts.is_empty()).then(|| Rc::new(Atom { text: parts.join(":").into(), html: false }))))
    }

    fn attributes(&mut self) -> Result<Attributes<'a>, ReadError> {
        let mut attributes = Attributes::default();
        while self.lexer.eat("[")? {
            while !self.lexer.eat("]")? {
                self.allowance.step()?;
                let name = self.required_atom("an attribute or `]`")?;
                if !self.lexer.eat("=")? {
                    return Err(self.lexer.expected("`=` after an attribute's name"));
                }
                attributes.insert(name.text, Rc::new(self.required_atom("a value")?));
                if !self.lexer.eat(",")? {
                    self.lexer.eat(";")?;
                }
            }
        }
        Ok(attributes)
    }

    fn atom(&mut self) -> Result<Option<Atom<'a>>, ReadError> {
        if self.lexer.runs_on {
            let cause = "a name cannot start with a digit, so this is read as a number and a name; quote it";
            self.page.warn(|| self.lexer.error(self.lexer.start, cause).to_string());
        }
        self.lexer.atom()
    }

    fn required_atom(&mut self, what: &str) -> Result<Atom<'a>, ReadError> {
        self.atom()?.ok_or_else(|| self.lexer.expected(what))
    }

    fn spend(&mut self, bytes: usize) -> Result<(), ReadError> {
        let spent = self.allowance.spend(bytes, "edges and defaults");
        spent.map_err(|error| self.lexer.error(self.lexer.start, error.cause).of_kind(error.kind))
    }
}

fn size_of_attributes(attributes: &Attributes<'_>) -> usize {
    attributes.iter().map(|(name, value)| ITEM_BYTES + name.len() + value.text.len()).sum()
}
