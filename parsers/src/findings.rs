//! The errors and warnings that a grammar gives to the people who draw.

use vgram_analysis::ir::{self, ExprKind, FINDING_FIELDS};
use vgram_analysis::{Severity, Span};
use vgram_pictures::{EdgeId, ObjectId};

use crate::cover::Cover;
use crate::eval::comprehension::{self, WithoutList};
use crate::eval::{Evaluator, Queries};
use crate::values::{Store, Value, spelling};

const ITEMS_PER_FINDING: usize = 4;

/// One round of an `error` or a `warning` of the grammar.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The code that the grammar's author gave it.
    pub code: String,
    /// Its level, after the grammar's `allow`, `warn` and `deny`.
    pub severity: Severity,
    /// Its message, which may quote the picture's text.
    pub message: String,
    /// The objects that it is about.
    pub objects: Vec<ObjectId>,
    /// The edges that it is about.
    pub edges: Vec<EdgeId>,
    /// Where its code stands in the grammar.
    pub declaration: Span,
}

impl Finding {
    /// A finding that no grammar declares.
    pub(crate) fn built_in(code: &str, severity: Severity, message: String, objects: Vec<ObjectId>) -> Finding {
        Finding { code: code.to_owned(), severity, message, objects, edges: Vec::new(), declaration: Span::default() }
    }
}

/// Evaluates a statement, or a clause of the rule in scope. `own` holds the objects of that rule's node.
pub(crate) fn evaluate(
    eval: &mut Evaluator,
    queries: &mut impl Queries,
    declared: &ir::Finding,
    own: Cover,
) -> Vec<Finding> {
    let (Some(severity), ExprKind::Comprehension(rounds)) = (declared.severity, &declared.rounds.kind) else {
        return Vec::new();
    };
    let mut findings: Vec<Finding> = Vec::new();
    for round in comprehension::items(eval, rounds, (eval.locals.len(), WithoutList::Skip), queries).unwrap_or_default()
    {
        let store = &mut eval.store;
        let parts = if let Value::List(parts) = round { store.items(parts) } else { Default::default() };
        let Some((&message, variables)) = parts.split_first() else { continue };
        // A message that is unset must not lose the finding.
        let message = spelling::as_text(store, message).unwrap_or_else(|| declared.code.replace('_', " "));
        let (objects, edges) = places(store, variables, own);
        store.meter.hold(ITEMS_PER_FINDING);
        if store.meter.reserve_bytes(message.len() + size_of_val(&objects[..])).is_err() {
            break;
        }
        findings.push(Finding {
            code: declared.code.clone(),
            severity,
            message,
            objects,
            edges,
            declaration: declared.code_span,
        });
    }
    findings
}

fn places(store: &mut Store, variables: &[Value], own: Cover) -> (Vec<ObjectId>, Vec<EdgeId>) {
    let (mut objects, mut edges) = (indexmap::IndexSet::<ObjectId>::new(), indexmap::IndexSet::<EdgeId>::new());
    for &variable in variables {
        match variable {
            Value::Edge(edge) => _ = edges.insert(edge),
            _ => objects
                .extend(store.footprint_of(variable).map(|(cover, _)| store.objects_in(cover)).unwrap_or_default()),
        }
    }
    if objects.is_empty() && edges.is_empty() {
        (store.objects_in(own), Vec::new())
    } else {
        (Vec::from_iter(objects), Vec::from_iter(edges))
    }
}

/// Gives the value of `findings` in a sample's block.
pub(crate) fn as_value(store: &mut Store, findings: &[Finding]) -> Value {
    let keys = FINDING_FIELDS.map(|key| store.key(key));
    let records = findings.iter().map(|finding| {
        let [code, severity, message] =
            [&finding.code, finding.severity.name(), &finding.message].map(|text| store.new_text(text));
        let values =
            [code, severity, message, store.list_of_objects(&finding.objects), store.list_of_edges(&finding.edges)];
        store.new_record(keys.into_iter().zip(values), None)
    });
    let records: Vec<Value> = records.collect();
    store.new_list(&records)
}
