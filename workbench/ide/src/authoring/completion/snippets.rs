//! Completions with tab stops.

use super::super::Kind;
use super::super::signature::Signature;
use super::Completion;

/// A label of one word is a keyword, which is all that an editor without snippets gets.
const STATEMENTS: &[(&str, &str)] = &[
    ("start", "start ${1:Symbol};"),
    ("terminal", "terminal ${1:name};"),
    ("relation", "relation ${1:name};"),
    ("let", "let ${1:name} = ${2:0};"),
    ("ignore", "ignore \"${1:kind}\";"),
    ("cover", "cover edges;"),
    ("fringe", "fringe ${1:relation}(${2:lo}, ${3:hi});"),
    ("table", "table ${1|lalr,slr,lr1|};"),
    ("allow", "allow ${1:unused_name};"),
    ("warn", "warn ${1:reverse_conflict};"),
    ("deny", "deny ${1:lr_conflict};"),
    ("sample", "sample \"${1:name}\" ${2|accepts,rejects|} text \"\"\"\n\t$0\n\"\"\";"),
    ("import", "import \"${1:shapes.vgram}\";"),
    ("tokens", "tokens;"),
    ("greedy", "greedy;"),
    ("emit", "emit ${1|object,edge|} ${2:o} for ${3:o} in ${4:objects};"),
    ("through", "through \"${1:layer.vgram}\";"),
    ("layer in place", "through {\n\temit object {kind: \"${1:kind}\", text: o.text} for o in objects;$0\n};"),
    ("precedence", "precedence ${1|left,right,nonassoc|} \"${2:+}\";"),
    ("error", "error ${1:code}: \"${2:message}\" for o in objects if $0;"),
    ("warning", "warning ${1:code}: \"${2:message}\" for o in objects if $0;"),
    ("override", "override $0"),
    ("private", "private $0"),
    ("let rec", "let rec ${1:name}(${2:o}) = $0;"),
    ("extend", "extend ${1:Symbol} -> $0;"),
    ("terminal by a condition", "terminal ${1:name} = o if ${2:has(o.props.key)};"),
    ("sample from files", "sample \"${1:name}\" ${2|accepts,rejects|} \"${3:path}\";"),
    ("terminal with a regex", "terminal ${1:name} = re\"${2:[0-9]+}\";"),
    ("relation along edges", "relation ${1:name} = edge \"${2:label}\";"),
    ("relation by a condition", "relation ${1:name}(a, b) = ${2:b.left >= a.right};"),
    ("chain rule", "${1:Symbol} -> ${2:A} <${3:right}> ${4:B};"),
    ("set rule", "${1:Symbol} -> ${2:a}:${3:A}, ${4:b}:${5:B} {\n\texpand ${6:right}($2, $4);$0\n};"),
];

const CLAUSES: &[(&str, &str)] = &[
    ("check", "check $0;"),
    ("expand", "expand $0;"),
    ("cost", "cost $0;"),
    ("warning", "warning ${1:code}: \"${2:message}\" if $0;"),
    ("precedence", "precedence $0;"),
    ("let", "let ${1:name} = $0;"),
];

fn snippet(&(label, body): &(&str, &str)) -> Completion {
    let plain = if label.contains(' ') { Completion::new(label, Kind::Snippet) } else { Completion::keyword(label) };
    Completion { snippet: Some(body.into()), ..plain }
}

pub(super) fn statements() -> impl Iterator<Item = Completion> {
    STATEMENTS.iter().map(snippet)
}

/// A sample's block holds only `check` and `let`.
pub(super) fn clauses(of_rule: bool) -> impl Iterator<Item = Completion> {
    CLAUSES.iter().filter(move |(word, _)| of_rule || matches!(*word, "check" | "let")).map(snippet)
}

pub(super) fn nearest() -> Completion {
    snippet(&("nearest", "nearest (${1:key})"))
}

pub(super) fn picture(format: &str) -> Completion {
    snippet(&(format, &format!("{format} \"\"\"\n\t$0\n\"\"\""))).with_detail("an inline picture")
}

pub(super) fn value(value: &Signature<'_>, as_call: bool) -> Completion {
    let named = value.parameters.iter().filter(|parameter| **parameter != "...");
    let stops: Vec<String> = named.zip(1..).map(|(parameter, stop)| format!("${{{stop}:{parameter}}}")).collect();
    Completion {
        doc: value.doc.map(Into::into),
        snippet: (as_call && !stops.is_empty()).then(|| format!("{}({})", value.name, stops.join(", "))),
        ..Completion::new(value.name, value.kind).with_detail(value.label())
    }
}
