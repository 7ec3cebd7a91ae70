//! Findings as a SARIF log, which code scanning services take.

use std::collections::BTreeSet;
use std::path::{MAIN_SEPARATOR, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::{Failure, Linted};
use crate::schema::sarif::{
    Artifact, Driver, Finding, Invocation, Location, Log, Message, PhysicalLocation, Properties, Region, Report, Rule,
    Run, Tool,
};

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const UNSAFE_IN_A_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub fn results(linted: Linted<'_>) -> impl Iterator<Item = Finding> {
    linted.findings().map(move |(finding, repairs)| {
        let place = finding.line.zip(finding.column);
        Finding {
            rule_id: finding.code.clone(),
            report: report(finding.severity, &format!("{}{}", finding.message, linted.on_page()), linted.file, place),
            properties: Properties {
                page: linted.page.map(str::to_owned),
                objects: finding.objects.clone(),
                repairs: repairs.iter().map(|repair| repair.message.clone()).collect(),
            },
        }
    })
}

pub fn log(results: Vec<Finding>, failures: &[Failure]) -> Log {
    let codes: BTreeSet<&String> = results.iter().map(|result| &result.rule_id).collect();
    let rules =
        codes.into_iter().map(|id| Rule { id: id.clone(), short_description: Message { text: id.replace('_', " ") } });
    let driver = Driver { name: "vgram", version: env!("CARGO_PKG_VERSION"), rules: rules.collect() };
    let invocation = Invocation {
        execution_successful: failures.is_empty(),
        tool_execution_notifications: failures
            .iter()
            .map(|it| report("error", &it.cause, &it.file, it.place))
            .collect(),
    };
    let run = Run { tool: Tool { driver }, column_kind: "unicodeCodePoints", invocations: [invocation], results };
    Log { schema: SCHEMA, version: "2.1.0", runs: [run] }
}

fn report(level: &'static str, text: &str, file: &str, place: Option<(usize, usize)>) -> Report {
    // In a message, braces mark placeholders and `[text](target)` is a link.
    let mut text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    }
    let region = place.map(|(start_line, start_column)| Region { start_line, start_column });
    let physical_location = PhysicalLocation { artifact_location: Artifact { uri: uri(file) }, region };
    Report { level, message: Message { text }, locations: [Location { physical_location }] }
}

fn uri(file: &str) -> String {
    let path = file.replace(MAIN_SEPARATOR, "/");
    let encoded = utf8_percent_encode(path.strip_prefix("./").unwrap_or(&path), UNSAFE_IN_A_PATH).to_string();
    if Path::new(file).is_absolute() { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded }
}
