//! Finds the places of a diagram's objects and edges. The parser gives only the places of the names in it.

use merman_core::{EditorSemanticRole, EditorSemanticSymbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::markdown::Source;

/// An edge is sought among this many of the mentions that follow the edge before it.
const MAX_TRIED: usize = 64;

pub(super) struct Mentions<'a> {
    pub source: &'a Source,
    /// The offsets at which each name stands, in ascending order.
    by_name: FxHashMap<&'a str, Vec<usize>>,
    /// The offset at which each statement begins.
    statements: Vec<usize>,
    /// The start of the statement that made the last edge, and the pairs of mentions that have made one.
    current: usize,
    used: FxHashSet<[usize; 2]>,
}

impl<'a> Mentions<'a> {
    pub fn new(source: &'a Source, symbols: &'a [EditorSemanticSymbol]) -> Mentions<'a> {
        let mut by_name: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        let mut payloads: Vec<(usize, usize)> = Vec::new();
        for symbol in symbols {
            match symbol.role {
                EditorSemanticRole::Payload => payloads.push((symbol.span.start, symbol.span.end)),
                _ => by_name.entry(&symbol.name).or_default().push(symbol.span.start),
            }
        }
        by_name.values_mut().for_each(|offsets| offsets.sort_unstable());
        payloads.sort_unstable();
        // A label may run over several lines.
        let is_in_label =
            |at: usize| payloads[..payloads.partition_point(|it| it.0 <= at)].last().is_some_and(|it| at < it.1);
        let ends = source.text.match_indices(['\n', ';']).map(|(at, _)| at).filter(|&at| !is_in_label(at));
        Mentions {
            source,
            by_name,
            statements: [0].into_iter().chain(ends.map(|at| at + 1)).collect(),
            current: 0,
            used: FxHashSet::default(),
        }
    }

    /// Gives the offset in the file at which a name first stands.
    pub fn first(&self, name: &str) -> Option<usize> {
        Some(self.source.in_file(*self.by_name.get(name)?.first()?))
    }

    /// Gives the offset in the file of the next edge between two names: where its first name stands in its statement.
    pub fn next_edge(&mut self, [from, to]: [&str; 2]) -> usize {
        let after = |name: &str, start: usize| {
            self.by_name.get(name).map_or(&[][..], |all| &all[all.partition_point(|&it| it < start)..])
        };
        let mut pairs = after(to, self.current).iter().take(MAX_TRIED).filter_map(|&second| {
            let firsts = after(from, self.statement_at(second));
            Some([*firsts[..firsts.partition_point(|&it| it < second)].last()?, second])
        });
        let Some(pair) = pairs.find(|pair| !self.used.contains(pair)) else {
            let either = after(from, self.current).first().or(after(to, self.current).first());
            return self.source.in_file(either.copied().unwrap_or(self.current));
        };
        self.used.insert(pair);
        self.current = self.statement_at(pair[1]);
        self.source.in_file(pair[0])
    }

    fn statement_at(&self, offset: usize) -> usize {
        self.statements[self.statements.partition_point(|&start| start <= offset) - 1]
    }
}
