//! Algorithms 2 to 4 and common infix parsing. They have the same clauses, and differ in how many rules
//! with one infix an item stands for.

use rustc_hash::FxHashMap;

use vgram_analysis::Stop;
use vgram_analysis::heads::Corner;
use vgram_analysis::ir::SymbolId;

use super::dotted::{Dotted, DottedSets, SetId, WantedId};
use super::driver::{Automaton, Clause, Move, Moves, drive};
use super::grammar::Found;
use super::infix::{Infix, InfixItem, Infixes};
use super::{HeadGrammar, Side, Stretch};
use crate::forest::Part;
use crate::session::Session;
use crate::trace::TracedItem;

/// Which rules with a common infix share an item.
#[derive(Clone, Copy)]
pub(crate) enum Sharing {
    /// Head-corner: `[i, k, A -> α • γ • β, m, j]`.
    None,
    /// Predictive HI: `[i, k, A -> γ, m, j]`.
    SameSymbol,
    /// Extended HI: `[i, k, Δ -> γ, m, j]`.
    Predicted,
    /// Common infix: `[i, k, γ, m, j]`, which forgets what was predicted.
    All,
}

impl Sharing {
    /// The items for a head, given the rules that are predicted with it.
    fn items(self, sets: &DottedSets, head: SymbolId, mut predicted: Vec<Dotted>) -> Vec<Vec<Dotted>> {
        let symbol = |dotted: &Dotted| sets.heads.rules[dotted.rule].symbol;
        predicted.sort_by_key(symbol);
        match self {
            _ if predicted.is_empty() => Vec::new(),
            Sharing::None => predicted.into_iter().map(|dotted| vec![dotted]).collect(),
            Sharing::SameSymbol => {
                predicted.chunk_by(|one, other| symbol(one) == symbol(other)).map(<[Dotted]>::to_vec).collect()
            }
            Sharing::Predicted => vec![predicted],
            Sharing::All => vec![sets.heads.headed_by[head].iter().map(|&rule| sets.at_head(rule)).collect()],
        }
    }

    fn label(self, sets: &DottedSets, rules: &[Dotted]) -> String {
        let symbols: indexmap::IndexSet<&str> =
            rules.iter().map(|dotted| sets.heads.name(sets.heads.rules[dotted.rule].symbol)).collect();
        let (symbols, infix) = (Vec::from_iter(symbols).join(", "), sets.heads.spell(sets.infix(rules[0])));
        match self {
            Sharing::None => sets.text(rules[0]),
            Sharing::SameSymbol => format!("{symbols} -> {infix}"),
            Sharing::Predicted => format!("{{{symbols}}} -> {infix}"),
            Sharing::All => infix,
        }
    }
}

pub(crate) fn run<'g>(session: &mut Session<'g>, heads: &'g HeadGrammar, sharing: Sharing) -> Result<(), Stop> {
    let Some(mut infixes) = Infixes::new(session, heads) else { return Ok(()) };
    let goal = Goal { beside: None, bounds: infixes.input.bounds() };
    let initial = infixes.initial(session).into();
    drive(HeadCorner { infixes, sharing, beginnings: FxHashMap::default() }, session, goal, initial)
}

struct HeadCorner<'g> {
    infixes: Infixes<'g>,
    sharing: Sharing,
    beginnings: FxHashMap<(WantedId, SymbolId), Vec<SetId>>,
}

/// All that clauses 1 and 3 read of the item below: what it needs, and on which side. The bottom has none.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal {
    beside: Option<(WantedId, Side)>,
    bounds: Stretch,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Item {
    Infix(InfixItem),
    Finished(Found),
}

impl From<InfixItem> for Item {
    fn from(item: InfixItem) -> Item {
        Item::Infix(item)
    }
}

impl HeadCorner<'_> {
    /// Clauses 1 and 3: begins the predicted rules that have this head.
    fn begin_rules(
        &mut self,
        session: &mut Session,
        clause: Clause,
        wanted: WantedId,
        (head, part, stretch): (SymbolId, Part, Stretch),
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let sets = &mut self.infixes.sets;
        let beginnings = self.beginnings.entry((wanted, head)).or_insert_with(|| {
            let predicted = sets.predicted(wanted, Corner::Any, head);
            self.sharing.items(sets, head, predicted).into_iter().filter_map(|rules| sets.intern(rules)).collect()
        });
        beginnings.iter().try_for_each(|&set| {
            let infix = self.infixes.at_head(session, set, part, stretch);
            self.infixes.put(session, clause, infix, moves)
        })
    }
}

impl Automaton for HeadCorner<'_> {
    type Goal = Goal;
    type Item = Item;
    type Caller = (Infix, Side);
    type Answer = Found;

    fn unfenced(goal: Goal) -> (Goal, Stretch) {
        (Goal { bounds: goal.bounds.unfenced(goal.beside.map(|(_, side)| side)), ..goal }, goal.bounds)
    }

    fn stretch(found: &Found) -> Stretch {
        found.stretch
    }

    fn enter(
        &mut self,
        session: &mut Session,
        goal: Goal,
        clause: Clause,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let Some((wanted, _)) = goal.beside else { return Ok(()) };
        for position in goal.bounds.positions() {
            session.meter().tick()?;
            for terminal in self.infixes.input.terminals(session, position) {
                self.begin_rules(
                    session,
                    clause,
                    wanted,
                    (terminal, self.infixes.input.leaf(position), Stretch::at(position)),
                    moves,
                )?;
            }
        }
        Ok(())
    }

    fn step(&mut self, session: &mut Session, goal: Goal, item: Item, moves: &mut Moves<Self>) -> Result<(), Stop> {
        match (item, goal.beside) {
            (Item::Infix(InfixItem::Open(infix)), _) => {
                for (side, bounds) in self.infixes.rooms(session, &infix, goal.bounds) {
                    self.infixes.scan(session, &infix, side, bounds, moves)?;
                    if let Some(wanted) = self.infixes.sets.wanted(infix.set, side) {
                        moves.push(Move::Push(
                            side.clause("1a", "1b"),
                            Goal { beside: Some((wanted, side)), bounds },
                            (infix.clone(), side),
                        ));
                    }
                }
            }
            (Item::Infix(InfixItem::Complete(_, found)), _) => moves.push(Move::Top(None, Item::Finished(found))),
            (Item::Finished(found), Some((wanted, side))) => {
                let symbol = session.forest().symbol(found.node);
                if found.stretch.adjoins(side, goal.bounds)
                    && self.infixes.sets.wanted_symbols(wanted).contains(&symbol)
                {
                    moves.push(Move::Pop(found));
                }
                self.begin_rules(
                    session,
                    side.clause("3a", "3b"),
                    wanted,
                    (symbol, Part::group(found.node), found.stretch),
                    moves,
                )?;
            }
            (Item::Finished(_), None) => {}
        }
        Ok(())
    }

    fn resume(
        &mut self,
        session: &mut Session,
        _: Goal,
        (infix, side): &(Infix, Side),
        found: &Found,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        self.infixes.attach(session, infix, *side, *found, moves)
    }

    fn describe(&self, session: &mut Session, goal: Goal, item: &Item) -> TracedItem {
        match item {
            Item::Infix(item) => {
                self.infixes.describe(goal.bounds, item, |rules| self.sharing.label(&self.infixes.sets, rules))
            }
            Item::Finished(found) => session.describe_node(found.node),
        }
    }
}
