//! The attributes that a flow node has by default, by the XML schema of the OMG's "Business Process Model and Notation".

/// Gives each attribute of a kind of flow node that has a default, with that default.
pub(super) fn of(kind: &str) -> Vec<(&'static str, &'static str)> {
    let is_choreography = kind.to_ascii_lowercase().contains("choreography");
    let is_subprocess = super::SUBPROCESSES.contains(&kind);
    let is_activity =
        !is_choreography && (is_subprocess || ["task", "callActivity"].contains(&kind) || kind.ends_with("Task"));
    let is = |kinds: &[&str]| kinds.contains(&kind);
    let all = [
        (is(&["startEvent"]), "isInterrupting", "true"),
        (is(&["boundaryEvent"]), "cancelActivity", "true"),
        (is(&["startEvent", "boundaryEvent", "intermediateCatchEvent"]), "parallelMultiple", "false"),
        (kind.ends_with("Gateway"), "gatewayDirection", "Unspecified"),
        (is(&["eventBasedGateway"]), "eventGatewayType", "Exclusive"),
        (is(&["eventBasedGateway", "receiveTask"]), "instantiate", "false"),
        (is_activity, "isForCompensation", "false"),
        (is_activity, "startQuantity", "1"),
        (is_activity, "completionQuantity", "1"),
        (is_subprocess, "triggeredByEvent", "false"),
        (is(&["adHocSubProcess"]), "cancelRemainingInstances", "true"),
        (is(&["transaction"]), "method", "##Compensate"),
        (is(&["serviceTask", "sendTask", "receiveTask"]), "implementation", "##WebService"),
        (is(&["userTask", "businessRuleTask"]), "implementation", "##unspecified"),
        (is_choreography, "loopType", "None"),
    ];
    all.into_iter().filter(|(applies, ..)| *applies).map(|(_, name, default)| (name, default)).collect()
}

/// The schema's truth values may be written as digits.
pub(super) fn truth(written: &str) -> &str {
    match written.trim() {
        "1" => "true",
        "0" => "false",
        trimmed => trimmed,
    }
}
