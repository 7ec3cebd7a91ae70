//! Memory that the system refuses although the gauge has not reached its ceiling. One request ends, and the next is answered.
//!
//! The tests bring that about by lowering the cap of a process that has already fitted its limits to a higher one.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use rustix::process::{Pid, Resource, Rlimit, prlimit};
use serde_json::json;
use vgram_tests::lsp_client::{Client, document};

use crate::{ANY_ROW, Capped, EVERY_SUBSET};

/// Lets a process that a test has started take only 16 MiB more of address space.
fn tighten_cap(process_id: u32) {
    let status = fs::read_to_string(format!("/proc/{process_id}/status")).unwrap();
    let size = status.lines().find_map(|line| line.strip_prefix("VmSize:")).unwrap();
    let kibibytes: u64 = size.trim().trim_end_matches(" kB").parse().unwrap();
    let cap = Some((kibibytes << 10) + (16 << 20));
    prlimit(Pid::from_raw(process_id as i32), Resource::As, Rlimit { current: cap, maximum: cap }).unwrap();
}

/// The MiB that a message names as the limit on memory.
#[track_caller]
fn named_limit(message: &str) -> usize {
    let (before, _) = message.split_once(" MiB of memory was reached").unwrap_or_else(|| panic!("{message}"));
    before.rsplit(' ').next().unwrap().parse().unwrap()
}

#[test]
fn a_refused_block_ends_one_picture_each_time() {
    let capped = Capped::new(1500, &[("g.vgram", EVERY_SUBSET), ("small.txt", "a"), ("long.txt", &"a ".repeat(40))]);
    let mut command = capped.command("parse g.vgram small.txt - small.txt long.txt small.txt --max-items 999999999");
    let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(process.stdout.take().unwrap()).lines().map(Result::unwrap);
    // After its first answer the command waits for standard input.
    assert!(lines.next().unwrap().starts_with("small.txt: accepted"));
    tighten_cap(process.id());
    process.stdin.take().unwrap().write_all("a ".repeat(40).as_bytes()).unwrap();

    let later_answers = lines.filter(|line| line.starts_with("small.txt: accepted")).count();
    let output = process.wait_with_output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!((later_answers, errors.lines().count(), output.status.code()), (2, 2, Some(2)), "{errors}");
    // The gauge's own ceiling is 720 MiB.
    assert!(errors.lines().all(|error| named_limit(error) < 360), "{errors}");
}

#[test]
fn a_refused_block_ends_one_run_of_the_server() {
    let capped = Capped::new(1700, &[]);
    let mut client = Client::of(&mut capped.command("lsp"));
    client.request("initialize", json!({"capabilities": {}, "initializationOptions": {"timeLimit": 600}}));
    client.notify("initialized", json!({}));
    let uri = "untitled:small.vgram";
    let run_small = json!({"command": "vgram.runSamples", "arguments": [uri]});
    client.open(uri, &format!("{ANY_ROW}sample \"row\" accepts text \"{}\";\n", "a ".repeat(50_000)));
    assert_eq!(client.request("workspace/executeCommand", run_small.clone())["ok"], true);
    tighten_cap(client.process_id());

    let endless = "untitled:endless.vgram";
    client.open(endless, &format!("{EVERY_SUBSET}sample \"all\" accepts text \"{}\";\n", "a ".repeat(40)));
    let refusal = client.diagnostic(endless, 1, "sample_unreadable");
    // The gauge's own ceiling is 556 MiB.
    assert!(named_limit(refusal["message"].as_str().unwrap()) < 300, "{refusal}");
    assert_eq!(client.request("workspace/executeCommand", run_small)["ok"], true);
    client.finish();
}

#[test]
fn a_pipe_that_holds_too_much_ends_one_picture() {
    let capped = Capped::new(300, &[("g.vgram", ANY_ROW), ("small.txt", "a")]);
    capped.says(
        "parse g.vgram /dev/zero small.txt --input-format text",
        2,
        &["error: /dev/zero: the limit of", "MiB of memory", "small.txt: accepted"],
    );
}

#[test]
fn a_message_that_cannot_fit_is_refused_alone() {
    let capped = Capped::new(1024, &[]);
    let mut client = Client::of(&mut capped.command("lsp"));
    client.request("initialize", json!({"capabilities": {}}));
    client.send_raw(format!("Content-Length: {}\r\n\r\n", 200 << 20).as_bytes());
    let refusal = client.wait_for(|message| message["error"].is_object());
    assert!(refusal["error"]["message"].as_str().unwrap().contains("memory"), "{refusal}");
    client.open("untitled:g.vgram", ANY_ROW);
    assert!(
        !client.request("textDocument/documentSymbol", document("untitled:g.vgram")).as_array().unwrap().is_empty()
    );
    client.finish();
}
