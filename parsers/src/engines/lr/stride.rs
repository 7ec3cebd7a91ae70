//! The innermost loop of the LR parser, for rules that only concatenate.
//!
//! Objects are numbered as they are read, so each symbol on the stack is one run of numbers. Its start then tells its
//! cover, its ends and the parser's place, and a stack entry needs nothing else.

use vgram_analysis::Stop;
use vgram_analysis::lr::{Action, StateId};
use vgram_pictures::ObjectId;

use super::quick::QuickTable;
use crate::cover::Cover;
use crate::engines::glr::{Configuration, Place};
use crate::forest::Part;
use crate::session::Session;
use crate::trace::StepNumber;

/// An entry of the plain stack.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub configuration: Configuration,
    /// The objects of its symbol, and the first of them.
    pub cover: Cover,
    pub first: Option<ObjectId>,
    pub step: StepNumber,
}

/// The top of the plain stack while the loop runs: each state, with the number of its symbol's first object.
#[derive(Default)]
pub(super) struct Stride(Vec<(StateId, u32)>);

impl Stride {
    /// Makes as many moves as it can, and leaves the stack as the plain parser would have.
    #[inline(never)]
    pub fn run(
        &mut self,
        session: &mut Session,
        quick: &mut QuickTable,
        entries: &mut Vec<Entry>,
        parts: &mut Vec<Part>,
    ) -> Result<(), Stop> {
        let Configuration { mut state, place } = entries[parts.len()].configuration;
        let Place { read: Cover::Run { start: 0, mut end }, last: Some(mut last) } = place else { return Ok(()) };
        let (grammar, plan) = (session.grammar, session.plan);
        'reading: while let Some(link) = quick.only_link(state) {
            let Some(object) = session.only_unread(link, last, Cover::Run { start: 0, end }) else { break };
            let &[terminal] = session.scene().terminals(object) else { break };
            loop {
                match quick.action(state, link, terminal) {
                    Some(Action::Shift(next)) if session.covers().rank(object.index()) == end => {
                        self.0.push((next, end));
                        parts.push(Part::leaf(object));
                        (state, end, last) = (next, end + 1, object);
                        count_move(session)?;
                        continue 'reading;
                    }
                    Some(Action::Reduce(id)) if plan.rules[id].only_concatenates => {
                        let rule = &grammar.rules[id];
                        while self.0.len() < rule.elements.len() {
                            if self.take_over(session, quick, entries, end).is_none() {
                                break 'reading;
                            }
                        }
                        let (handle, children) =
                            (self.0.len() - rule.elements.len(), parts.len() - rule.elements.len());
                        let below = handle
                            .checked_sub(1)
                            .map_or_else(|| entries[entries.len() - 1].configuration.state, |it| self.0[it].0);
                        let Some(next) = quick.goto(below, rule.symbol) else { break 'reading };
                        let node = session.rules.concatenate_run(id, &parts[children..], self.0[handle].1..end);
                        (state, self.0[handle].0, parts[children]) = (next, next, Part::group(node));
                        self.0.truncate(handle + 1);
                        parts.truncate(children + 1);
                        count_move(session)?;
                        if plan.links.len() > 1 && quick.only_link(state) != Some(link) {
                            continue 'reading;
                        }
                    }
                    _ => break 'reading,
                }
            }
        }
        self.hand_back(session, entries, end);
        Ok(())
    }

    /// Takes the top entry from under this loop's own, if it is such a run too. The first entry stands for the graph.
    fn take_over(
        &mut self,
        session: &mut Session,
        quick: &QuickTable,
        entries: &mut Vec<Entry>,
        read: u32,
    ) -> Option<()> {
        let [_, .., Entry { configuration, cover: cover @ Cover::Run { start, end }, first, .. }] = entries[..] else {
            return None;
        };
        let is_in_order = end == self.0.first().map_or(read, |&(_, next)| next)
            && entries[entries.len() - 2].configuration.place.read == Cover::Run { start: 0, end: start }
            && session.covers().ends(cover)? == [first?.index(), configuration.place.last?.index()];
        // After a state with several links, a rule's own link would have to be verified.
        quick.only_link(configuration.state).filter(|_| is_in_order)?;
        self.0.insert(0, (configuration.state, start));
        entries.pop().map(drop)
    }

    fn hand_back(&mut self, session: &mut Session, entries: &mut Vec<Entry>, read: u32) {
        for (index, &(state, start)) in self.0.iter().enumerate() {
            let end = self.0.get(index + 1).map_or(read, |&(_, next)| next);
            let (cover, read) = (Cover::Run { start, end }, Cover::Run { start: 0, end });
            let (first, last) =
                session.covers().ends(cover).map(|[first, last]| (ObjectId::new(first), ObjectId::new(last))).unzip();
            entries.push(Entry {
                configuration: Configuration { state, place: Place { read, last } },
                cover,
                first,
                step: 0,
            });
        }
        self.0.clear();
    }
}

#[inline]
fn count_move(session: &mut Session) -> Result<(), Stop> {
    session.meter().work.items += 1;
    session.meter().step()
}
