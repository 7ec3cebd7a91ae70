//! The errors and warnings that a grammar gives to the people who draw.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use vgram_analysis::ir::FINDING_FIELDS;
use vgram_analysis::{Severity, Span};
use vgram_pictures::lineage::{EarlierPlaces, LayerFinding};
use vgram_pictures::{EdgeId, ObjectId, Picture};
use vgram_queries::Evaluator;
use vgram_queries::cover::Cover;
use vgram_queries::meter::Payer;
use vgram_queries::values::{RecordField, Store, Value, spelling};

use crate::plan::{Plan, PlannedFinding};
use crate::{emission, payers};

/// What a finding weighs besides its message, in the items that the budget counts.
const ITEMS_PER_FINDING: usize = 4;

/// One fault that an `error` or a `warning` of the grammar has found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The code that the grammar's author gave it.
    pub code: String,
    /// Its level, after the grammar's `allow`, `warn` and `deny`.
    pub severity: Severity,
    /// Its message, which may quote the picture's text.
    pub message: String,
    /// The objects that it is about. A layer's finding is about another picture, and has none here.
    pub objects: Vec<ObjectId>,
    /// The edges that it is about.
    pub edges: Vec<EdgeId>,
    /// Where its code stands in the grammar.
    pub declaration: Span,
    /// What a layer's finding is about, in the picture that the layer read.
    #[doc(hidden)]
    pub earlier_places: Option<EarlierPlaces>,
}

impl Finding {
    /// A finding that no grammar declares.
    pub(crate) fn built_in(code: &str, severity: Severity, message: String, objects: Vec<ObjectId>) -> Finding {
        Finding {
            code: code.to_owned(),
            severity,
            message,
            objects,
            edges: Vec::new(),
            declaration: Span::default(),
            earlier_places: None,
        }
    }

    /// Gives its objects and edges, with their picture. `parsed` is the one that was parsed.
    #[doc(hidden)]
    pub fn places<'a>(&'a self, parsed: &'a Picture) -> (&'a Picture, &'a [ObjectId], &'a [EdgeId]) {
        match &self.earlier_places {
            Some(EarlierPlaces { picture, selection }) => (picture, &selection.objects, &selection.edges),
            None => (parsed, &self.objects, &self.edges),
        }
    }

    /// Makes it about the objects, groups and edges among the values of its loop variables, each once.
    fn mark(&mut self, store: &mut Store, variables: &[Value]) {
        let mut objects: IndexSet<ObjectId, FxBuildHasher> = IndexSet::default();
        let mut edges: IndexSet<EdgeId, FxBuildHasher> = IndexSet::default();
        for &variable in variables {
            if let Some(edge) = variable.as_edge() {
                edges.insert(edge);
            } else if let Some(footprint) = store.footprint_of(variable) {
                objects.extend(store.objects_in(footprint.cover));
            }
        }
        self.objects = objects.into_iter().collect();
        self.edges = edges.into_iter().collect();
    }
}

/// Gives what the layers have found on the way to a picture.
pub(crate) fn of_layers(picture: &Picture) -> Vec<Finding> {
    let finding = |found: &LayerFinding| {
        let severity: Severity = if found.is_error { Severity::Error } else { Severity::Warning };
        Finding {
            declaration: Span::new(found.declaration.start, found.declaration.end),
            earlier_places: Some(found.places.clone()),
            ..Finding::built_in(&found.code, severity, found.message.clone(), Vec::new())
        }
    };
    picture.passage().into_iter().flat_map(|passage| &passage.findings).map(finding).collect()
}

/// Evaluates the findings that are statements, and whose severity is wanted.
pub(crate) fn of_statements(eval: &mut Evaluator, plan: &Plan, is_wanted: impl Fn(Severity) -> bool) -> Vec<Finding> {
    eval.scope.clear();
    let mut findings: Vec<Finding> = Vec::new();
    for (index, statement) in plan.statements.iter().enumerate() {
        if statement.written.severity.is_some_and(&is_wanted) {
            eval.store.meter.charge(payers::of_statement(plan.grammar, index));
            findings.extend(evaluate(eval, statement, Cover::EMPTY));
        }
    }
    eval.store.meter.charge(Payer::GENERAL);
    findings
}

/// Evaluates a statement, or a clause of the rule in scope. `own` holds the objects of that rule's node, which a finding
/// is about unless its variables name others. One that is then still about nothing is about the items of its lists.
pub(crate) fn evaluate(eval: &mut Evaluator, planned: &PlannedFinding, own: Cover) -> Vec<Finding> {
    let declared = planned.written;
    let Some(severity) = declared.severity else { return Vec::new() };
    let mut findings: Vec<Finding> = Vec::new();
    for iteration in eval.iterations(&planned.query) {
        let store = &mut eval.store;
        let values: Vec<Value> = iteration.as_list().map(|list| store.copy_of_items(list)).unwrap_or_default();
        let Some((&message, variables)) = values.split_first() else { continue };
        let mut finding = Finding {
            code: declared.code.clone(),
            severity,
            // A message that is unset must not lose the finding.
            message: spelling::as_text(store, message).unwrap_or_else(|| unset_message(&declared.code)),
            objects: Vec::new(),
            edges: Vec::new(),
            declaration: declared.code_span,
            earlier_places: None,
        };
        finding.mark(store, variables);
        if finding.objects.is_empty() && finding.edges.is_empty() {
            finding.objects = store.objects_in(own);
        }
        if finding.objects.is_empty() && finding.edges.is_empty() {
            let lists = variables.iter().filter_map(|variable| variable.as_list());
            let items: Vec<Value> = lists.flat_map(|list| store.copy_of_items(list)).collect();
            finding.mark(store, &items);
        }
        store.meter.hold(ITEMS_PER_FINDING);
        if store.meter.reserve_bytes(finding.message.len() + size_of_val(&finding.objects[..])).is_err() {
            break;
        }
        findings.push(finding);
    }
    findings
}

fn unset_message(code: &str) -> String {
    format!("{} (the grammar's message for this is unset)", code.replace('_', " "))
}

/// Gives the value of `findings` in a sample's block.
pub(crate) fn as_value(store: &mut Store, findings: &[Finding]) -> Value {
    let keys = FINDING_FIELDS.map(|key| store.texts.intern(key));
    let mut records: Vec<Value> = Vec::with_capacity(findings.len());
    for finding in findings {
        let [objects, edges] = match &finding.earlier_places {
            Some(EarlierPlaces { picture, selection }) => [
                emission::values::of_objects(store, picture, &selection.objects),
                emission::values::of_edges(store, picture, &selection.edges),
            ],
            None => [store.list_of_objects(&finding.objects), store.list_of_edges(&finding.edges)],
        };
        let values: [Value; FINDING_FIELDS.len()] = [
            store.new_text(&finding.code),
            store.new_text(finding.severity.name()),
            store.new_text(&finding.message),
            objects,
            edges,
        ];
        let fields: Vec<RecordField> =
            keys.into_iter().zip(values).map(|(key, value)| RecordField { key, value }).collect();
        records.push(store.new_record(&fields, None));
    }
    store.new_list(&records)
}
