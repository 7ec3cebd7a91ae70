//! Finds a cycle in each `fringe` relation, which is meant to order the objects.

use vgram_analysis::ir::Link;
use vgram_pictures::ObjectId;

use crate::outcome::RelationCycle;
use crate::relations::Objects;
use crate::rules::Checker;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    OnPath,
    Done,
}

pub(crate) fn find(checker: &mut Checker) -> Vec<RelationCycle> {
    let grammar = checker.grammar;
    let cycles = grammar.fringes.iter().filter_map(|fringe| {
        let objects = find_cycle(checker, fringe.link)?;
        Some(RelationCycle { relation: grammar.link_name(fringe.link), declaration: fringe.span, objects })
    });
    cycles.collect()
}

fn find_cycle(checker: &mut Checker, link: Link) -> Option<Vec<ObjectId>> {
    let mut marks: Vec<Mark> = vec![Mark::Unseen; checker.eval.store.scene.picture.object_count()];
    // The first entry stands for the picture, which leads to every object.
    let mut path: Vec<(Option<ObjectId>, Objects)> =
        vec![(None, checker.eval.store.scene.objects.iter().rev().copied().collect())];
    while let Some((current, successors)) = path.last_mut() {
        checker.eval.store.meter.tick().ok()?;
        match successors.pop().map(|next| (next, marks[next.index()])) {
            None => {
                current.inspect(|object| marks[object.index()] = Mark::Done);
                path.pop();
            }
            Some((next, Mark::Unseen)) => {
                marks[next.index()] = Mark::OnPath;
                path.push((Some(next), checker.related(link, next)));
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
