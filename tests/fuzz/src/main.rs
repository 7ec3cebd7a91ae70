//! The entry point for libFuzzer. One binary holds every target, and `VGRAM_FUZZ_TARGET` chooses.

#![no_main]

mod properties;
mod tokenwise;

use std::sync::LazyLock;

use properties::{Property, TARGETS};

static TARGET: LazyLock<(&str, Property)> = LazyLock::new(|| {
    let wanted = std::env::var("VGRAM_FUZZ_TARGET").unwrap_or_default();
    let target = TARGETS.into_iter().find(|(name, _)| *name == wanted);
    target.expect("VGRAM_FUZZ_TARGET names a target; `tests/fuzz/run` sets it")
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| TARGET.1(input));

libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let is_tokenwise = match TARGET.0 {
        "engines" => !seed.is_multiple_of(5),
        "grammar" => seed.is_multiple_of(2),
        _ => false,
    };
    let edited = is_tokenwise.then(|| tokenwise::mutate(str::from_utf8(&buffer[..size]).ok()?, seed)).flatten();
    match edited.filter(|edited| edited.len() <= max_size) {
        Some(edited) => {
            buffer[..edited.len()].copy_from_slice(edited.as_bytes());
            edited.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(buffer, size, max_size),
    }
});
