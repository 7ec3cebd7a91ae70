//! Algorithm 6, generalised head-inward parsing, in which the parts beside a head have heads too.

use std::rc::Rc;

use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::SymbolId;

use super::driver::{Automaton, Clause, Move, Moves, drive};
use super::grammar::Found;
use super::input::Input;
use super::tree_sets::{Derived, Member, SetId, TreeSets};
use super::trees::{Occurrence, TreeId};
use super::{HeadGrammar, Side, Stretch};
use crate::forest::{Part, Partial};
use crate::session::Session;
use crate::trace::TracedItem;

pub(crate) fn run<'g>(session: &mut Session<'g>, heads: &'g HeadGrammar) -> Result<(), Stop> {
    let Some(input) = Input::read(session) else { return Ok(()) };
    let (sets, set) = (TreeSets::new(session.grammar, heads), TreeSets::INITIAL);
    let goal = Goal { set, below: Open::Right, bounds: input.bounds() };
    let initial = Item::Open(Growing {
        open: Open::Right,
        set,
        stretch: Stretch::IMAGINARY,
        content: Content::Head(Part::MISSING),
    });
    drive(Generalised { sets, input }, session, goal, initial)
}

struct Generalised<'g> {
    sets: TreeSets<'g>,
    input: Input,
}

/// The sides of an item that are still to be found.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Open {
    /// `[i, k, Q, m, j]`
    Both,
    /// `[i, k, Q, m]`
    Left,
    /// `[k, Q, m, j]`
    Right,
}

impl Open {
    fn side(self) -> Side {
        if self == Open::Left { Side::Left } else { Side::Right }
    }

    /// The clauses for an empty subtree, a terminal head, a found subtree and a nonterminal head.
    fn clauses(self) -> [Clause; 4] {
        match self {
            Open::Both => ["1a", "2a", "4a", "6a"],
            Open::Left => ["1d", "3b", "5b", "7b"],
            Open::Right => ["1c", "3a", "5a", "7a"],
        }
    }
}

/// The paper's `left(Q)` or `right(Q)` of the item below, and that item's kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal {
    set: SetId,
    below: Open,
    bounds: Stretch,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Growing {
    open: Open,
    set: SetId,
    stretch: Stretch,
    content: Content,
}

type Subtree = (TreeId, Stretch, Content);

/// What has been found of an item's trees.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Content {
    Head(Part),
    /// Rules share their trees but not their constraints, so there is a partial item for each rule and head at which
    /// one of the trees occurs. The list is sorted.
    Joined(Rc<[((CoreRuleId, usize), Partial)]>),
}

impl Content {
    /// Gives the partial item for the tree that has this head in this rule, unless the rule cannot apply.
    fn at(&self, heads: &HeadGrammar, session: &Session, (rule, head): (CoreRuleId, usize)) -> Option<Partial> {
        match self {
            Content::Head(part) => Some(heads.begin(session, rule, head, *part)),
            Content::Joined(all) => {
                all.binary_search_by_key(&(rule, head), |(at, _)| *at).ok().map(|index| all[index].1)
            }
        }
    }

    /// Keeps only what concerns these occurrences, so that items which differ in nothing else are equal.
    fn restricted(&self, heads: &HeadGrammar, session: &Session, occurrences: &[Occurrence]) -> Content {
        if let Content::Head(_) = self {
            return self.clone();
        }
        let places = occurrences.iter().map(|occurrence| (occurrence.rule, occurrence.head));
        Content::sorted(places.filter_map(|place| Some((place, self.at(heads, session, place)?))).collect())
    }

    fn sorted(mut partials: Vec<((CoreRuleId, usize), Partial)>) -> Content {
        partials.sort_unstable();
        Content::Joined(partials.into())
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Item {
    Open(Growing),
    /// This and `Rule` are the paper's `[k, t, m]`.
    Tree(Subtree),
    Rule(CoreRuleId, Found),
}

impl Generalised<'_> {
    /// Clauses 2, 3, 6 and 7.
    fn begin(
        &mut self,
        clause: Clause,
        goal: Goal,
        (head, part, stretch): (SymbolId, Part, Stretch),
        moves: &mut Moves<Self>,
    ) {
        let begun = self.sets.derive(goal.set, Derived::Headed(head));
        moves.extend(begun.map(|set| {
            Move::Top(
                Some(clause),
                Item::Open(Growing { open: Open::Both, set, stretch, content: Content::Head(part) }),
            )
        }));
    }

    /// Clauses 1, 4 and 5: settles the item's next side, with a subtree or with none.
    fn settle(
        &mut self,
        session: &mut Session,
        item: &Growing,
        subtree: Option<&Subtree>,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let side = item.open.side();
        let Some(set) = self.sets.derive(item.set, Derived::With(side, subtree.map(|(tree, ..)| *tree))) else {
            return Ok(());
        };
        let clause = Some(item.open.clauses()[if subtree.is_some() { 2 } else { 0 }]);
        let (heads, mut stretch, mut content) = (self.sets.heads, item.stretch, item.content.clone());
        if let Some((_, beside, below)) = subtree {
            let mut partials = Vec::new();
            for place in self.sets.members(set).iter().flat_map(|&member| self.sets.occurrences(member)) {
                let added = place.sides[side as usize].and_then(|head| below.at(heads, session, (place.rule, head)));
                let Some((own, added)) = content.at(heads, session, (place.rule, place.head)).zip(added) else {
                    continue;
                };
                partials.extend(
                    heads.join(session, place.rule, [own, added])?.map(|joined| ((place.rule, place.head), joined)),
                );
            }
            if partials.is_empty() {
                return Ok(());
            }
            session.meter().hold(partials.len() / 4);
            (stretch, content) = (stretch.joined(*beside), Content::sorted(partials));
        }
        if item.open == Open::Both {
            moves.push(Move::Top(clause, Item::Open(Growing { open: Open::Left, set, stretch, content })));
            return Ok(());
        }
        for &member in self.sets.members(set) {
            let occurrences = self.sets.occurrences(member);
            let finished = match member {
                Member::Tree(tree) => {
                    Some(Item::Tree((tree, stretch, content.restricted(heads, session, occurrences))))
                }
                Member::Rule(rule) => match content.at(heads, session, (rule, occurrences[0].head)) {
                    Some(whole) => heads.finish(session, rule, whole, stretch)?.map(|found| Item::Rule(rule, found)),
                    None => None,
                },
            };
            moves.extend(finished.map(|finished| Move::Top(clause, finished)));
        }
        Ok(())
    }
}

impl Automaton for Generalised<'_> {
    type Goal = Goal;
    type Item = Item;
    type Caller = Growing;
    type Answer = Subtree;

    fn unfenced(goal: Goal) -> (Goal, Stretch) {
        (Goal { bounds: goal.bounds.unfenced(Some(goal.below.side())), ..goal }, goal.bounds)
    }

    fn stretch(&(_, stretch, _): &Subtree) -> Stretch {
        stretch
    }

    fn enter(
        &mut self,
        session: &mut Session,
        goal: Goal,
        clause: Clause,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        for position in goal.bounds.positions() {
            session.meter().tick()?;
            for terminal in self.input.terminals(session, position) {
                self.begin(clause, goal, (terminal, self.input.leaf(position), Stretch::at(position)), moves);
            }
        }
        Ok(())
    }

    fn step(&mut self, session: &mut Session, goal: Goal, item: Item, moves: &mut Moves<Self>) -> Result<(), Stop> {
        match item {
            Item::Open(item) => {
                self.settle(session, &item, None, moves)?;
                let (below, side) = (item.open, item.open.side());
                self.input.note_wanted(session, item.stretch, side, self.sets.nearest_symbols(item.set, side));
                if let Some(bounds) = item.stretch.beside(side, goal.bounds)
                    && let Some(set) = self.sets.derive(item.set, Derived::Subtrees(side))
                {
                    moves.push(Move::Push(below.clauses()[1], Goal { set, below, bounds }, item));
                }
            }
            Item::Tree(subtree) if subtree.1.adjoins(goal.below.side(), goal.bounds) => moves.push(Move::Pop(subtree)),
            Item::Tree(_) => {}
            Item::Rule(rule, found) => {
                let head = (self.sets.heads.rules[rule].symbol, Part::group(found.node), found.stretch);
                self.begin(goal.below.clauses()[3], goal, head, moves);
            }
        }
        Ok(())
    }

    fn resume(
        &mut self,
        session: &mut Session,
        _: Goal,
        item: &Growing,
        subtree: &Subtree,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        self.settle(session, item, Some(subtree), moves)
    }

    fn describe(&self, _: &mut Session, Goal { bounds, .. }: Goal, item: &Item) -> TracedItem {
        let (members, stretch, open) = match *item {
            Item::Open(Growing { open, set, stretch, .. }) => (self.sets.members(set).to_vec(), stretch, Some(open)),
            Item::Tree((tree, stretch, _)) => (vec![Member::Tree(tree)], stretch, None),
            Item::Rule(rule, found) => (vec![Member::Rule(rule)], found.stretch, None),
        };
        let label = members.iter().map(|&member| self.sets.text(member)).collect::<Vec<_>>().join(", ");
        let (i, k, m, j) = (bounds.start, stretch.start, stretch.end, bounds.end);
        let item = match open {
            Some(Open::Both) => format!("[{i}, {k}, {{{label}}}, {m}, {j}]"),
            Some(Open::Left) => format!("[{i}, {k}, {{{label}}}, {m}]"),
            Some(Open::Right) => format!("[{k}, {{{label}}}, {m}, {j}]"),
            None => format!("[{k}, {label}, {m}]"),
        };
        let rule = if let [Member::Rule(rule)] = members[..] { self.sets.heads.own(rule) } else { None };
        TracedItem { item, cover: self.input.cover(stretch), rule }
    }
}
