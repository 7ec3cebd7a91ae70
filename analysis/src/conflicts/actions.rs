//! `lr_conflict`: two actions on one lookahead.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::groups::{Conflict, Groups, Kind};
use super::wording::{MAX_LABELS, list};
use super::{Subject, operators};
use crate::lr::{Choice, Item, Lookahead};
use crate::{Code, Diagnostic, Remedy, Stop};

pub(super) fn find(subject: &Subject) -> Result<Vec<Conflict>, Stop> {
    let mut groups = Groups::new(Kind::Actions);
    let mut classes = Classes::default();
    for state in subject.table.states_with_choice() {
        let contested = subject.table.cells(state).contested;
        if contested.is_clear() {
            continue;
        }
        subject.budget.poll()?;
        classes.reset(contested.len(), contested.ones());
        let mut shared = contested.clone();
        for choice in subject.choices(state) {
            shared.clone_from(&contested);
            shared.intersect_with(choice.lookaheads);
            classes.split(&choice, shared.ones());
        }
        for (class, bits) in classes.members(&contested) {
            let Some(items) = classes.competing_items(class) else { continue };
            groups.add(items.clone(), &items, state).lookaheads.union_with(&bits);
        }
    }
    groups.finish(subject.budget)
}

/// Sorts a state's lookaheads by the items that act on them, without listing the items of each.
#[derive(Default)]
struct Classes {
    of_bit: Vec<usize>,
    /// Class 0 has no items. Each other one is an earlier class and one more item.
    classes: Vec<Class>,
}

#[derive(Default)]
struct Class {
    parent: usize,
    /// The added item, and whether it reduces.
    added: Option<(Item, bool)>,
    latest_child: usize,
}

impl Classes {
    fn reset(&mut self, width: usize, bits: impl Iterator<Item = usize>) {
        self.of_bit.resize(width, 0);
        bits.for_each(|bit| self.of_bit[bit] = 0);
        self.classes.clear();
        self.classes.push(Class::default());
    }

    fn split(&mut self, choice: &Choice, bits: impl Iterator<Item = usize>) {
        let first_new = self.classes.len();
        for bit in bits {
            let parent = self.of_bit[bit];
            if self.classes[parent].latest_child < first_new {
                self.classes[parent].latest_child = self.classes.len();
                self.classes.push(Class { parent, added: Some((choice.item, choice.reduces)), latest_child: 0 });
            }
            self.of_bit[bit] = self.classes[parent].latest_child;
        }
    }

    /// The classes that have any of these lookaheads, in ascending order, each with those that it has.
    fn members(&self, bits: &FixedBitSet) -> impl Iterator<Item = (usize, FixedBitSet)> + use<> {
        let mut members: Vec<Option<FixedBitSet>> = vec![None; self.classes.len()];
        for bit in bits.ones() {
            members[self.of_bit[bit]].get_or_insert_with(|| FixedBitSet::with_capacity(bits.len())).insert(bit);
        }
        members.into_iter().enumerate().filter_map(|(class, bits)| Some((class, bits?)))
    }

    /// The items of a class in ascending order, if they call for more than one action.
    fn competing_items(&self, mut class: usize) -> Option<Vec<Item>> {
        let (mut items, mut reductions) = (Vec::new(), 0);
        while let Some((item, reduces)) = self.classes[class].added {
            items.push(item);
            reductions += usize::from(reduces);
            class = self.classes[class].parent;
        }
        items.reverse();
        (reductions > 0 && items.len() > 1).then_some(items)
    }
}

pub(super) fn describe(subject: &Subject, conflict: &Conflict) -> Diagnostic {
    let (shifting, reducing) = conflict.sides(subject.grammar);
    let primary = conflict.primary(subject.grammar);
    let seen: String = subject.lookahead_text(witness(subject, conflict, primary, reducing[0]));
    let reduced: Rc<str> = subject.ended_text(reducing[0]);
    // A large grammar has hundreds of these, and `concat` allocates once where `format!` would grow its string.
    let message: String = if shifting.is_empty() {
        let rival: Rc<str> = subject.ended_text(primary);
        ["reduce/reduce conflict: ", &seen, ", the parser can end either ", &reduced, " or ", &rival].concat()
    } else {
        let rival: Rc<str> = subject.item_text(primary);
        ["shift/reduce conflict: ", &seen, ", the parser can end ", &reduced, " or go on with ", &rival].concat()
    };
    let mut diagnostic = subject.diagnostic(Code::LrConflict, subject.span_of(primary), &message);

    // From the back, so that the primary item is among those shown.
    let shown_shifting = shifting.len().min(MAX_LABELS / 2);
    for &item in &shifting[shifting.len() - shown_shifting..] {
        diagnostic =
            diagnostic.with_label(subject.span_of(item), [&*subject.item_text(item), " goes on here"].concat());
    }
    let others = reducing.iter().copied().filter(|&item| item != primary).take(MAX_LABELS / 2);
    for item in others.chain(shifting.is_empty().then_some(primary)) {
        diagnostic =
            diagnostic.with_label(subject.span_of(item), [&*subject.ended_text(item), " can end here"].concat());
    }
    if conflict.lookaheads.count_ones(..) > 1 {
        let names = conflict.lookaheads.ones().map(|bit| subject.lookahead_name(subject.table.lookahead(bit)));
        let count = conflict.lookaheads.count_ones(..);
        diagnostic = diagnostic.with_note(["they compete on ", &list(names, count, "and")].concat());
    }
    if let Some(lines) = operators::lines(subject, &shifting, &reducing) {
        diagnostic = diagnostic
            .with_note(["between operators, `", &lines.join(" "), "` settles this"].concat())
            .with_remedy(Remedy::Precedence(lines));
    }
    diagnostic.notes.extend(operators::why_levels_fail(subject, &shifting, &reducing));
    let unmarked = conflict.items.len() - diagnostic.labels.len();
    subject.with_closing_notes(diagnostic, conflict, unmarked)
}

/// A lookahead on which both items act.
fn witness(subject: &Subject, conflict: &Conflict, one: Item, other: Item) -> Lookahead {
    let state = conflict.states[0];
    let mut shared = conflict.lookaheads.clone();
    for choice in subject.choices(state).filter(|choice| choice.item == one || choice.item == other) {
        shared.intersect_with(choice.lookaheads);
    }
    subject.table.lookahead(shared.minimum().expect("the first state shows the whole cause"))
}
