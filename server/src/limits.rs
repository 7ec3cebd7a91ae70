//! Fits the default limits to a cap on the process's memory, so that a refusal comes before the system's. Only Linux
//! is asked for its caps.

use std::fs;
use std::sync::LazyLock;

use vgram_analysis::Engine;

/// Every thread that analyses or parses gets this stack. Expressions are evaluated recursively, and can nest deeper
/// than a default stack allows.
pub const STACK_SIZE: usize = 64 << 20;
/// What the items may take where memory is not capped.
const DEFAULT_BYTES: usize = 1_500_000_000;
/// A thread reserves its stack, and an arena of the allocator that is as large.
const BYTES_PER_THREAD: usize = 2 * STACK_SIZE;

/// The cap that `ulimit -v` or `ulimit -d` sets. It counts what is merely reserved.
static ADDRESS_CAP: LazyLock<usize> = LazyLock::new(|| {
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let soft = |name: &str| limits.split_once(name)?.1.split_whitespace().next()?.parse().ok();
    ["Max address space", "Max data size"].into_iter().filter_map(soft).min().unwrap_or(usize::MAX)
});

/// The cap that a container's control group sets.
static RESIDENT_CAP: LazyLock<usize> = LazyLock::new(|| {
    let files = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    files.into_iter().find_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).unwrap_or(usize::MAX)
});

/// The workers may reserve a seventh of the address space.
pub fn max_threads() -> usize {
    (*ADDRESS_CAP / 7 / BYTES_PER_THREAD).max(1)
}

/// The number of the engine's items that fit.
pub fn default_max_items(engine: Engine) -> usize {
    // The most that was measured on exponential and highly ambiguous grammars, with room for tables to grow.
    let bytes_per_item = match engine {
        Engine::Earley | Engine::Fringe | Engine::Chart => 50,
        Engine::Lr | Engine::Rendezvous => 100,
        _ => 150,
    };
    DEFAULT_BYTES.min(available()) / bytes_per_item
}

/// The bytes that the caps leave for work.
pub fn available() -> usize {
    let workers = if max_threads() > 1 { max_threads() } else { 0 };
    let unreserved = ADDRESS_CAP.saturating_sub((1 + workers) * BYTES_PER_THREAD).max(*ADDRESS_CAP / 4);
    unreserved.min(*RESIDENT_CAP) / 8 * 7
}
