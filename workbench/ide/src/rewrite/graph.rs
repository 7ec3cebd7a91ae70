//! Makes edits to a graph in DOT or Mermaid.
//!
//! A mention of a node may also declare it, give it its shape, or put it in a subgraph. So each edit has several
//! candidates, the smallest first, and the first is taken whose text reads as just the picture that is wanted.

use vgram_analysis::{Budget, Span};
use vgram_parsers::reading::Reading;
use vgram_pictures::{Format, Picture};
use vgram_render::schema::lint::Edit;

use super::dot::Dot;
use super::draft::{Draft, Splice};
use super::gist::Gist;
use super::mermaid::Mermaid;
use super::statement::{Dialect, Member, Statement};

/// Each candidate costs a reading of the file.
const MAX_CANDIDATES: usize = 40;

type Candidate = Vec<Splice>;

pub struct Rewriter<'a> {
    pub format: Format,
    pub page: usize,
    pub budget: &'a Budget,
}

impl Rewriter<'_> {
    pub fn rewrite(&self, mut draft: Draft, mut edits: &[Edit]) -> Option<Draft> {
        loop {
            (draft, edits) = match edits {
                [] => return Some(draft),
                [old @ Edit::RemoveEdge { .. }, new @ Edit::AddEdge { .. }, rest @ ..] => {
                    // With the new edge there first, the old one need not leave its ends behind as declarations.
                    let in_two_steps = || self.attempt(&self.attempt(&draft, &[new])?, &[old]);
                    (self.attempt(&draft, &[old, new]).or_else(in_two_steps)?, rest)
                }
                [new @ Edit::AddObject { .. }, edge @ Edit::AddEdge { .. }, rest @ ..] => {
                    let joined = with_mermaid_id(new, edge);
                    let in_two_steps = || self.attempt(&self.attempt(&draft, &[new])?, &[edge]);
                    (self.attempt(&draft, &[&joined[0], &joined[1]]).or_else(in_two_steps)?, rest)
                }
                [edit @ Edit::RemoveObject { .. }, rest @ ..] if let Some(done) = self.attempt(&draft, &[edit]) => {
                    (done, rest)
                }
                [edit @ Edit::RemoveObject { object }, rest @ ..] => {
                    let arrows = Gist::of(&self.read(&draft.text)?)
                        .arrows
                        .into_iter()
                        .filter(|arrow| arrow.ends.contains(object));
                    for arrow in arrows {
                        let [from, to] = arrow.ends;
                        draft = self.attempt(&draft, &[&Edit::RemoveEdge { from, to, label: arrow.label }])?;
                    }
                    (self.attempt(&draft, &[edit])?, rest)
                }
                [edit, rest @ ..] => (self.attempt(&draft, &[edit])?, rest),
            };
        }
    }

    fn read(&self, text: &str) -> Option<Picture> {
        self.budget.poll().ok()?;
        let page = Reading::within(self.budget).text(text, self.format).ok()?.into_iter().nth(self.page)?;
        page.error.is_none().then_some(page.picture)
    }

    fn attempt(&self, draft: &Draft, edits: &[&Edit]) -> Option<Draft> {
        let text = &draft.text;
        let picture = self.read(&draft.text)?;
        let dialect: &dyn Dialect = match self.format {
            Format::Dot => &Dot::new(text, self.page)?,
            _ => &Mermaid::new(text, &picture)?,
        };
        let mut wanted = Gist::of(&picture);
        edits.iter().try_for_each(|edit| wanted.change(edit))?;
        let candidates = Graph { text, dialect }.candidates(edits).into_iter().take(MAX_CANDIDATES);
        let comments = |text: &str| ["/*", "//", "%%"].map(|opener| text.matches(opener).count());
        let keeps_comments =
            |new: &Draft| comments(&new.text) == comments(text) || matches!(edits, [Edit::RemoveObject { .. }]);
        let mut drafts = candidates.filter_map(|splices| draft.with(splices)).filter(keeps_comments);
        drafts.find(|draft| self.read(&draft.text).is_some_and(|picture| wanted.is_met_by(&Gist::of(&picture))))
    }
}

/// Mermaid chooses the id of a `[*]` itself.
fn with_mermaid_id(new: &Edit, edge: &Edit) -> [Edit; 2] {
    let mut edits = [new.clone(), edge.clone()];
    if let [Edit::AddObject { object, kind, .. }, Edit::AddEdge { from, to, .. }] = &mut edits
        && let Some((_, id)) = [("initial", "root_start"), ("final", "root_end")].into_iter().find(|it| it.0 == kind)
    {
        *(if from == object { from } else { to }) = id.to_owned();
        *object = id.to_owned();
    }
    edits
}

struct Graph<'a> {
    text: &'a str,
    dialect: &'a dyn Dialect,
}

/// Where an edge may be written: a link of a statement, and the members before and after it.
struct Mention<'a> {
    statement: &'a Statement,
    link: usize,
    members: [usize; 2],
    /// Whether the edge's source is written after the link.
    is_turned: bool,
}

impl<'a> Mention<'a> {
    fn member(&self, side: usize) -> &'a Member {
        &self.statement.groups[self.link + side].members[self.members[side]]
    }
}

impl<'a> Graph<'a> {
    fn candidates(&self, edits: &[&Edit]) -> Vec<Candidate> {
        match edits {
            [Edit::RemoveEdge { from, to, label: old }, Edit::AddEdge { from: source, to: target, label, .. }] => {
                let label = (label != old).then_some(label.as_str());
                self.mentions([from, to]).iter().flat_map(|it| self.replacements(it, [source, target], label)).collect()
            }
            [Edit::RemoveEdge { from, to, .. }] => {
                self.mentions([from, to]).iter().flat_map(|it| self.removals(it)).collect()
            }
            [Edit::AddEdge { from, to, label, undirected }] => self.additions(
                from,
                &self.dialect.new_edges([from, to].map(|end| self.dialect.name(end)), label, *undirected),
            ),
            [Edit::AddObject { object, kind, .. }, Edit::AddEdge { from, to, label, undirected }] => {
                let Some(new) = self.dialect.new_end(object, kind) else { return Vec::new() };
                let ends = [from, to].map(|end| if end == object { new.clone() } else { self.dialect.name(end) });
                self.additions(
                    if from == object { to } else { from },
                    &self.dialect.new_edges(ends, label, *undirected),
                )
            }
            [Edit::AddObject { object, kind, .. }] => self.additions(object, &self.dialect.new_objects(object, kind)),
            [Edit::ChangeKind { object, kind }] => {
                self.dialect.rekinded(object, kind).into_iter().map(|it| vec![it]).collect()
            }
            [Edit::RemoveObject { object }] => vec![self.erasure(object)],
            _ => Vec::new(),
        }
    }

    fn slice(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    fn mentions(&self, ends: [&str; 2]) -> Vec<Mention<'a>> {
        let [from, to] = ends.map(|end| self.dialect.member_id(end));
        let mut mentions = Vec::new();
        for (is_turned, ids) in [(false, [from, to]), (true, [to, from])] {
            for statement in self.dialect.statements().iter().rev() {
                for (link, pair) in statement.groups.windows(2).enumerate() {
                    let [left, right] = [0, 1].map(|side| pair[side].members.iter().position(|it| it.id == ids[side]));
                    mentions.extend(left.zip(right).map(|members| Mention {
                        statement,
                        link,
                        members: members.into(),
                        is_turned,
                    }));
                }
            }
        }
        mentions
    }

    /// A new statement goes after the last that mentions `near`, or else at the end.
    fn additions(&self, near: &str, statements: &[String]) -> Vec<Candidate> {
        let all = self.dialect.statements();
        let near = self.dialect.member_id(near);
        let anchors =
            all.iter().rev().filter(|it| it.members().any(|member| member.id == near)).take(3).chain(all.last());
        anchors.flat_map(|anchor| statements.iter().map(|new| vec![anchor.followed_by(self.text, new)])).collect()
    }

    /// Gives a change by itself, and then with a member that it drops declared anew.
    fn perhaps_declaring(&self, splices: Candidate, statement: &Statement, dropped: &Member) -> [Candidate; 2] {
        let declaration = statement.followed_by(self.text, &self.dialect.declaration(self.slice(dropped.span)));
        [splices.clone(), splices.into_iter().chain([declaration]).collect()]
    }

    /// Moves, reverses or relabels an edge where it stands, so that it keeps its style.
    fn replacements(&self, old: &Mention<'a>, mut ends: [&str; 2], label: Option<&str>) -> Vec<Candidate> {
        if old.is_turned {
            ends.reverse();
        }
        let relabelling = label.and_then(|label| self.dialect.relabelled(old.statement, old.link, label));
        let members = [old.member(0), old.member(1)];
        let mut splices = Vec::from_iter(relabelling);
        let ids = ends.map(|end| self.dialect.member_id(end));
        for side in (0..2).filter(|&side| members[side].id != ids[side]) {
            let is_swapped = members[1 - side].id == ids[side] && members[side].id == ids[1 - side];
            let new =
                if is_swapped { self.slice(members[1 - side].span).to_owned() } else { self.dialect.name(ends[side]) };
            splices.push((members[side].span, new));
        }
        if members[0].id == ids[1] && members[1].id == ids[0] {
            splices.extend(self.dialect.turned(old.statement.link(old.link)));
        }
        match members.into_iter().find(|member| !ids.contains(&member.id.as_str())) {
            Some(dropped) => self.perhaps_declaring(splices, old.statement, dropped).into(),
            None => vec![splices],
        }
    }

    fn removals(&self, old: &Mention<'a>) -> Vec<Candidate> {
        let Mention { statement, link, .. } = *old;
        let groups = &statement.groups[link..=link + 1];
        let tail = self.slice(statement.tail());
        let mut candidates: Vec<Candidate> = Vec::new();
        for side in (0..2).filter(|&side| groups[side].members.len() > 1) {
            candidates.extend(self.perhaps_declaring(
                vec![groups[side].without(old.members[side])],
                statement,
                old.member(side),
            ));
        }

        // Otherwise the statement is cut in two at the link, and the other edges of that are written out.
        let name = |member: &Member| &self.text[member.span.start..member.name_end];
        let pairs = groups[0].members.iter().flat_map(|left| groups[1].members.iter().map(move |right| [left, right]));
        let others = pairs.filter(|pair| pair.map(|it| it.span) != [0, 1].map(|side| old.member(side).span));
        let others = Vec::from_iter(
            others.map(|[left, right]| [name(left), self.slice(statement.link(link)), name(right), tail].concat()),
        );
        let halves = [
            (Span::new(statement.span.start, groups[0].span.end), link > 0),
            (Span::new(groups[1].span.start, statement.tail().start), link + 2 < statement.groups.len()),
        ];
        for kept in [[false, false], [true, false], [false, true], [true, true]] {
            let [left, right] = [0, 1].map(|side| match halves[side] {
                (span, true) => Some([self.slice(span), tail].concat()),
                (span, false) => kept[side].then(|| self.dialect.declaration(self.slice(span))),
            });
            let parts = Vec::from_iter(left.into_iter().chain(others.iter().cloned()).chain(right));
            let rewritten = (statement.span, parts.join(&statement.separator(self.text)));
            candidates.push(vec![if parts.is_empty() { statement.deleted(self.text) } else { rewritten }]);
        }
        candidates.dedup();
        candidates
    }

    /// Takes an object out of each group that has others too, and deletes the statements about it alone.
    fn erasure(&self, object: &str) -> Candidate {
        let id = self.dialect.member_id(object);
        let mut splices = Vec::new();
        for statement in self.dialect.statements() {
            let mentions = statement
                .groups
                .iter()
                .filter_map(|group| Some((group, group.members.iter().position(|it| it.id == id)?)));
            for (group, index) in mentions {
                match (group.members.len(), statement.groups.len()) {
                    (1, 1) => splices.push(statement.deleted(self.text)),
                    (1, _) => {}
                    _ => splices.push(group.without(index)),
                }
            }
            splices.extend(
                (statement.groups.is_empty() && self.dialect.is_about(statement, object))
                    .then(|| statement.deleted(self.text)),
            );
        }
        // In DOT a member of a group in braces is also a statement by itself.
        splices.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
        splices.dedup_by(|later, earlier| later.0.start < earlier.0.end);
        splices
    }
}
