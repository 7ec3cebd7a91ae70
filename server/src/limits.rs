//! Fits the default limits to a cap on the process's memory, so that a refusal comes before the system's. Only Linux
//! is asked for its caps.

use std::sync::{LazyLock, OnceLock};

pub use vgram_workbench::STACK_SIZE;
use vgram_workbench::host::{Budget, DEFAULT_ITEM_BYTES};

use crate::{allocator, cgroup, lookout};

pub const HOW_TO_GET_MEMORY: &str = "raise the cap that `ulimit` or the container sets, or split the input";

/// A thread reserves its stack, and an arena of the allocator that is as large.
const BYTES_PER_THREAD: usize = 2 * STACK_SIZE;

/// The language server's threads for its input, its output and its client's process have small stacks,
/// and reserve as much as this many others.
const SERVER_THREADS: usize = 2;

/// Counting memory takes a little time, so a command does it only if it has less than this. The language server may have
/// any number of runs under way, and never uses more.
const WATCHED_BYTES: u64 = 4 << 30;

static ADDRESS_CAP: LazyLock<usize> =
    LazyLock::new(|| allocator::ADDRESS_CAP.and_then(|cap| cap.try_into().ok()).unwrap_or(usize::MAX));

/// The cap that the process's control groups set.
static RESIDENT_CAP: LazyLock<usize> =
    LazyLock::new(|| cgroup::memory_cap().and_then(|cap| cap.try_into().ok()).unwrap_or(usize::MAX));

static PROCESS: OnceLock<Process> = OnceLock::new();

/// What the command line has said of this process.
#[derive(Clone, Copy)]
pub struct Process {
    pub is_server: bool,
    pub max_states: usize,
}

/// Gives the main thread a stack of [`STACK_SIZE`] if that can be done, which is quicker than starting another. Linux leaves
/// twice as much room for it to grow into, though under a cap the heap could take that.
pub fn raise_main_stack() -> bool {
    #[cfg(target_os = "linux")]
    if allocator::ADDRESS_CAP.is_none() {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        return setrlimit(Resource::Stack, Rlimit { current: Some(STACK_SIZE as u64), ..getrlimit(Resource::Stack) })
            .is_ok();
    }
    false
}

/// Begins to watch the memory, if this process needs that.
pub fn begin(process: Process) {
    PROCESS.get_or_init(|| process);
    if process.is_server || (for_work() as u64) < WATCHED_BYTES || *ADDRESS_CAP != usize::MAX {
        allocator::watch(if process.is_server { (for_work() as u64).min(WATCHED_BYTES) as usize } else { for_work() });
    }
    // Only a cap on the address space makes the system refuse a block. A container's cap ends the process instead.
    if *ADDRESS_CAP != usize::MAX {
        allocator::keep_reserve(unreserved_address_space() / 8);
    }
}

/// A budget with no time limit, which ends when memory is short.
pub fn budget() -> Budget {
    let max_states = PROCESS.get().map_or(Budget::DEFAULT_MAX_STATES, |process| process.max_states);
    Budget::default().with_max_states(max_states).with_gauge(allocator::make_room).with_lookout(lookout::keep)
}

/// The threads that may parse at once. They may reserve a seventh of the address space.
pub fn max_threads() -> usize {
    (*ADDRESS_CAP / 7 / BYTES_PER_THREAD).max(1)
}

/// The threads that one piece of work may spread over. Under a cap, the language server needs them all for its runs.
pub fn max_workers() -> usize {
    if is_server() && *ADDRESS_CAP != usize::MAX { 1 } else { max_threads() }
}

/// The memory that the engines' items may take.
pub fn item_bytes() -> usize {
    DEFAULT_ITEM_BYTES.min(for_work())
}

/// The bytes that the caps leave. The last eighth is for the program itself, and for the allocator's reserve.
pub fn available() -> usize {
    unreserved_address_space().min(*RESIDENT_CAP) / 8 * 7
}

/// The address space beside the threads' stacks and arenas.
fn unreserved_address_space() -> usize {
    let workers = match max_threads() {
        threads if is_server() => threads + 1 + SERVER_THREADS,
        1 => 0,
        threads => threads,
    };
    ADDRESS_CAP.saturating_sub((1 + workers) * BYTES_PER_THREAD).max(*ADDRESS_CAP / 4)
}

/// The bytes at which work is stopped. Lists and tables double as they grow, and the rest is left for that.
fn for_work() -> usize {
    available() / 5 * 3
}

fn is_server() -> bool {
    PROCESS.get().is_some_and(|process| process.is_server)
}
