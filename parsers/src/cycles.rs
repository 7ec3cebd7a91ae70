//! Finds a cycle in each `fringe` relation, which is meant to order the objects.

use vgram_analysis::grammar::Link;
use vgram_pictures::ObjectId;

use crate::RelationCycle;
use crate::relations::Objects;
use crate::session::Session;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    OnPath,
    Done,
}

impl Session<'_> {
    pub(crate) fn find_cycles(&mut self) -> Vec<RelationCycle> {
        let grammar = self.grammar;
        let cycles = grammar.fringes.iter().filter_map(|fringe| {
            let objects = self.find_cycle(fringe.link)?;
            Some(RelationCycle { relation: grammar.link_name(fringe.link), declaration: fringe.span, objects })
        });
        cycles.collect()
    }

    fn find_cycle(&mut self, link: Link) -> Option<Vec<ObjectId>> {
        let mut marks: Vec<Mark> = vec![Mark::Unseen; self.eval.scene.picture.object_count()];
        // The first entry stands for the picture, which leads to every object.
        let mut path: Vec<(Option<ObjectId>, Objects)> = vec![(None, self.objects().iter().rev().copied().collect())];
        while let Some((current, successors)) = path.last_mut() {
            self.eval.meter.tick().ok()?;
            match successors.pop().map(|next| (next, marks[next.index()])) {
                None => {
                    current.inspect(|object| marks[object.index()] = Mark::Done);
                    path.pop();
                }
                Some((next, Mark::Unseen)) => {
                    marks[next.index()] = Mark::OnPath;
                    path.push((Some(next), self.eval.related(link, next)));
                }
                Some((next, Mark::OnPath)) => {
                    return Some(
                        path.iter().filter_map(|(object, _)| *object).skip_while(|&object| object != next).collect(),
                    );
                }
                Some((_, Mark::Done)) => {}
            }
        }
        None
    }
}
