//! Finds a cycle in each `fringe` relation, which is meant to order the objects.
//!
//! This is a depth-first search for a back edge. It keeps its own stack, since a path can be as long as the picture.

use vgram_analysis::ir::Link;
use vgram_pictures::ObjectId;
use vgram_queries::Objects;

use crate::outcome::RelationCycle;
use crate::rules::Checker;

/// How far the search has come with an object.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    OnPath,
    /// No cycle can be reached from it.
    Done,
}

/// An object on the current path.
struct Visit {
    object: ObjectId,
    /// The successors that are still to be tried.
    successors: Objects,
}

/// Gives one cycle for each `fringe` relation that has any.
pub(crate) fn find(checker: &mut Checker) -> Vec<RelationCycle> {
    let grammar = checker.grammar;
    let mut cycles: Vec<RelationCycle> = Vec::new();
    for fringe in &grammar.fringes {
        if let Some(objects) = find_cycle(checker, fringe.link) {
            cycles.push(RelationCycle { relation: grammar.link_name(fringe.link), declaration: fringe.span, objects });
        }
    }
    cycles
}

/// Gives nothing if there is no cycle, or if the budget ends.
fn find_cycle(checker: &mut Checker, link: Link) -> Option<Vec<ObjectId>> {
    let mut marks: Vec<Mark> = vec![Mark::Unseen; checker.eval.store.scene.picture.object_count()];
    let mut roots = checker.eval.store.scene.objects.clone().into_iter();
    let mut path: Vec<Visit> = Vec::new();
    loop {
        checker.eval.store.meter.tick().ok()?;
        let next: ObjectId = match path.last_mut() {
            None => roots.next()?,
            Some(visit) => match visit.successors.pop() {
                Some(successor) => successor,
                None => {
                    marks[visit.object.index()] = Mark::Done;
                    path.pop();
                    continue;
                }
            },
        };
        match marks[next.index()] {
            Mark::Unseen => {
                marks[next.index()] = Mark::OnPath;
                path.push(Visit { object: next, successors: checker.eval.related(link, next) });
            }
            Mark::OnPath => {
                return Some(path.iter().map(|visit| visit.object).skip_while(|&object| object != next).collect());
            }
            Mark::Done => {}
        }
    }
}
