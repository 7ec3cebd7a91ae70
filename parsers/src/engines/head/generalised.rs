//! Algorithm 6, generalised head-inward parsing, in which the parts beside a head have heads too.

use smallvec::smallvec;
use vgram_analysis::Stop;
use vgram_analysis::grammar::{RuleId, SymbolId};

use super::driver::{Automaton, Clause, Move, Moves, drive};
use super::grammar::Found;
use super::input::Input;
use super::tree_sets::{Derived, Member, SetId, TreeSets};
use super::trees::TreeId;
use super::{HeadGrammar, Side, Stretch};
use crate::forest::{Part, Parts};
use crate::session::Session;
use crate::trace::Made;

pub(crate) fn run<'g>(session: &mut Session<'g>, heads: &'g HeadGrammar) -> Result<(), Stop> {
    let Some(input) = Input::read(session) else { return Ok(()) };
    let (sets, set) = (TreeSets::new(session.grammar, heads), TreeSets::INITIAL);
    let goal = Goal { set, below: Open::Right, bounds: input.bounds() };
    let initial =
        Item::Open(Growing { open: Open::Right, set, stretch: Stretch::IMAGINARY, parts: smallvec![Part::MISSING] });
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
    parts: Parts,
}

type Subtree = (TreeId, Stretch, Parts);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Item {
    Open(Growing),
    /// `[k, t, m]`, like `Rule`.
    Tree(Subtree),
    Rule(RuleId, Found),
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
            Move::Top(Some(clause), Item::Open(Growing { open: Open::Both, set, stretch, parts: smallvec![part] }))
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
        let (stretch, parts) = match subtree {
            Some((_, stretch, parts)) => (item.stretch.joined(*stretch), side.attach(&item.parts, parts)),
            None => (item.stretch, item.parts.clone()),
        };
        if item.open == Open::Both {
            moves.push(Move::Top(clause, Item::Open(Growing { open: Open::Left, set, stretch, parts })));
            return Ok(());
        }
        for &member in self.sets.members(set) {
            let finished = match member {
                Member::Tree(tree) => Some(Item::Tree((tree, stretch, parts.clone()))),
                Member::Rule(rule) => {
                    self.sets.heads.finish(session, rule, &parts, stretch)?.map(|found| Item::Rule(rule, found))
                }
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

    fn enter(
        &mut self,
        session: &mut Session,
        goal: Goal,
        clause: Clause,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        for position in goal.bounds.positions() {
            session.eval.meter.tick()?;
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

    fn describe(&self, _: &mut Session, Goal { bounds, .. }: Goal, item: &Item) -> Made {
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
        let rule = if let [Member::Rule(rule)] = members[..] { self.sets.heads.written(rule) } else { None };
        Made { item, cover: self.input.cover(stretch), rule }
    }
}
