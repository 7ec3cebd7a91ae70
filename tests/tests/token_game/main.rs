//! Holds `std:process` against BPMN's token game, on random processes. `VGRAM_PROCESSES` sets how many.

mod faults;
mod formats;
mod game;
mod model;
mod random;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use vgram_tests::{json_lines, vgram};

use game::Faults;
use model::Process;

/// A code and a message.
type Finding = (String, String);

fn processes(count: u64) -> Vec<Process> {
    (0..count).map(|seed| random::process(&mut ChaCha8Rng::seed_from_u64(seed))).collect()
}

/// The findings of each picture of a file.
fn lint(extension: &str, text: &str) -> Vec<Vec<Finding>> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(format!("processes.{extension}"));
    std::fs::write(&file, text).unwrap();
    let arguments = ["lint", "--format", "json", "--repair-time", "0", "std:process"];
    let output = vgram().args(arguments).arg(file).output().unwrap();
    let field = |finding: &serde_json::Value, key: &str| finding[key].as_str().unwrap().to_owned();
    let findings = |line: &serde_json::Value| {
        let findings = line["findings"].as_array().unwrap_or_else(|| panic!("{line}"));
        findings.iter().map(|it| (field(it, "code"), field(it, "message"))).collect()
    };
    json_lines(&output).iter().map(findings).collect()
}

fn has(findings: &[Finding], code: &str) -> bool {
    findings.iter().any(|finding| finding.0 == code)
}

/// Says what is wrong with the findings, if anything is.
fn disagreement(faults: Faults, findings: &[Finding]) -> Option<&'static str> {
    let is_real = |code: &str| code == "deadlock" && faults.deadlock || code == "double_run" && faults.double_run;
    // A block or a loop whose gateways do not fit is reported even if another fault keeps every token from it.
    let is_of_a_run = |message: &str| !["out of \"", "its loop", "its own loop"].iter().any(|it| message.contains(it));
    let is_harmless =
        |code: &str| matches!(code, "jump" | "idle_gateway") || code == "wrong_join" && !has(findings, "jump");
    if faults == Faults::default() {
        return findings.iter().any(|(code, _)| !is_harmless(code)).then_some("a sound process is blamed");
    }
    if !findings.iter().any(|(code, _)| is_real(code)) {
        return Some("the fault is not named");
    }
    let is_invented = |(code, message): &Finding| !is_harmless(code) && !is_real(code) && is_of_a_run(message);
    findings.iter().any(is_invented).then_some("a fault is named that no run has")
}

#[test]
fn every_unsound_process_has_its_fault_and_no_sound_one_has_any() {
    let count = std::env::var("VGRAM_PROCESSES").map_or(4000, |count| count.parse().unwrap());
    let processes = processes(count);
    let verdicts: Vec<Vec<Finding>> =
        processes.chunks(1000).flat_map(|some| lint("bpmn", &formats::bpmn(some))).collect();
    assert_eq!(verdicts.len(), processes.len());

    // How many were sound and how many not, of those that fold into blocks and of those that jump.
    let mut tally = [[0; 2]; 2];
    let mut wrong = Vec::new();
    for (process, findings) in processes.iter().zip(&verdicts) {
        let Some(faults) = game::play(process) else { continue };
        tally[usize::from(has(findings, "jump"))][usize::from(faults != Faults::default())] += 1;
        if let Some(what) = disagreement(faults, findings) {
            let file = formats::bpmn(std::slice::from_ref(process));
            wrong.push(format!("{what}: {faults:?}, {findings:?}\n{file}"));
        }
    }
    println!("[sound, unsound] in blocks and with jumps: {tally:?}");
    wrong.sort_by_key(String::len);
    assert!(wrong.is_empty(), "{} are wrong, and the shortest is this.\n{}", wrong.len(), wrong[0]);
    assert!(tally.as_flattened().iter().all(|&cases| cases > count / 20), "{tally:?}");
}

#[test]
fn a_process_means_the_same_in_each_format() {
    let processes = processes(500);
    let [written, drawn @ ..] =
        formats::FORMATS.map(|(extension, write)| (extension, lint(extension, &write(&processes))));
    for (extension, verdicts) in drawn {
        assert_eq!(verdicts.len(), processes.len());
        for (seed, (found, expected)) in verdicts.iter().zip(&written.1).enumerate() {
            assert_eq!(found, expected, "{extension}, seed {seed}");
        }
    }
}
