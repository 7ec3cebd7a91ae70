//! Chooses an allocator for each block. This is the only unsafe code of vgram.
//!
//! Page faults were half the time of large tables and pictures, and huge pages spare most of them. mimalloc asks for
//! those. But it copies a block that grows, so the largest are mapped directly. It also reserves address space by the
//! gigabyte and never gives that back, so under `ulimit -v` the system's allocator serves in its place.
//!
//! A block that the system refuses is asked for again once the `reserve` has been spent, and the `gauge` then stops the work.

#![allow(unsafe_code)]

mod gauge;
#[cfg(target_os = "linux")]
mod huge;
mod reserve;

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use libmimalloc_sys::{mi_free, mi_malloc, mi_malloc_aligned, mi_realloc, mi_realloc_aligned, mi_zalloc_aligned};

pub use self::gauge::{make_room, watch};
pub use self::reserve::keep_reserve;

/// Under a cap of more than this, mimalloc's reservations do not matter.
const ROOMY: u64 = 32 << 30;
/// Only the system's allocator is asked for more alignment than this, which hash tables need.
const MAX_ALIGNMENT: usize = 16;
/// mimalloc aligns every block to this much unasked, and faster than if it is asked.
const PLAIN_ALIGNMENT: usize = size_of::<usize>();

/// A refused block is asked for this many times, with a pause after each in which stopped work can free its memory.
const MAX_RETRIES: usize = 100;
const RETRY_PAUSE: Duration = Duration::from_millis(10);

/// The cap that `ulimit -v` or `ulimit -d` sets, which counts what is merely reserved. Reading it allocates nothing.
pub static ADDRESS_CAP: LazyLock<Option<u64>> = LazyLock::new(|| {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data]
            .into_iter()
            .filter_map(|cap| getrlimit(cap).current)
            .min()
            .filter(|&cap| cap < ROOMY)
    }
    #[cfg(not(target_os = "linux"))]
    None::<u64>.filter(|&cap| cap < ROOMY)
});

pub struct Allocator;

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Mimalloc,
    System,
    #[cfg(target_os = "linux")]
    Huge,
}

impl Source {
    /// A layout has the same source for the whole life of the process.
    #[inline]
    fn of(layout: Layout) -> Source {
        match layout.size() {
            _ if layout.align() > MAX_ALIGNMENT => Source::System,
            #[cfg(target_os = "linux")]
            huge::MIN_SIZE.. => Source::Huge,
            _ if ADDRESS_CAP.is_some() => Source::System,
            _ => Source::Mimalloc,
        }
    }
}

/// Gives the block that `attempt` gets from its source, and counts the `change` in the bytes that are held.
#[inline]
fn granted(change: isize, attempt: impl Fn() -> *mut u8) -> *mut u8 {
    let mut block = attempt();
    if block.is_null() {
        block = retry(attempt);
    }
    gauge::count(change);
    block
}

/// Asks again for a refused block. If it is still not to be had, the process cannot go on: Rust would abort on a null, and an
/// allocator may not unwind. Nothing here allocates.
#[cold]
#[inline(never)]
fn retry(attempt: impl Fn() -> *mut u8) -> *mut u8 {
    for _ in 0..MAX_RETRIES {
        // Another thread may have refilled the reserve during the pause.
        reserve::spend();
        gauge::note_refusal();
        let block = attempt();
        if !block.is_null() {
            return block;
        }
        thread::sleep(RETRY_PAUSE);
    }
    _ = io::stderr().write_all(b"error: the limit on the process's memory was reached; raise it, or split the input\n");
    std::process::exit(2)
}

// SAFETY: Each source gives blocks that are aligned for the layouts that it is chosen for. A block is resized and freed
// with its own layout, so it returns to the source that made it. A resizing that fails leaves the old block as it was,
// so it can be tried again.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(layout.size() as isize, move || match Source::of(layout) {
            Source::Mimalloc if layout.align() <= PLAIN_ALIGNMENT => unsafe { mi_malloc(layout.size()).cast() },
            Source::Mimalloc => unsafe { mi_malloc_aligned(layout.size(), layout.align()).cast() },
            Source::System => unsafe { System.alloc(layout) },
            #[cfg(target_os = "linux")]
            Source::Huge => huge::map(layout.size()),
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(layout.size() as isize, move || match Source::of(layout) {
            Source::Mimalloc => unsafe { mi_zalloc_aligned(layout.size(), layout.align()).cast() },
            Source::System => unsafe { System.alloc_zeroed(layout) },
            #[cfg(target_os = "linux")]
            Source::Huge => huge::map(layout.size()),
        })
    }

    #[inline]
    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // The caller promises that the new size makes a layout.
        let resized = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        let source = Source::of(layout);
        if source != Source::of(resized) {
            unsafe {
                let block = self.alloc(resized);
                block.copy_from_nonoverlapping(old, layout.size().min(size));
                self.dealloc(old, layout);
                return block;
            }
        }
        granted(size as isize - layout.size() as isize, move || match source {
            Source::Mimalloc if layout.align() <= PLAIN_ALIGNMENT => unsafe { mi_realloc(old.cast(), size).cast() },
            Source::Mimalloc => unsafe { mi_realloc_aligned(old.cast(), size, layout.align()).cast() },
            Source::System => unsafe { System.realloc(old, layout, size) },
            #[cfg(target_os = "linux")]
            Source::Huge => unsafe { huge::remap(old, layout.size(), size) },
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match Source::of(layout) {
            Source::Mimalloc => unsafe { mi_free(block.cast()) },
            Source::System => unsafe { System.dealloc(block, layout) },
            #[cfg(target_os = "linux")]
            Source::Huge => unsafe { huge::unmap(block, layout.size()) },
        }
        gauge::count(-(layout.size() as isize));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_block_keeps_its_contents_from_source_to_source() {
        let mut numbers: Vec<u128> = Vec::new();
        (0..1_000_000).for_each(|number| numbers.push(number));
        for len in [600_000, 1000, 1] {
            numbers.truncate(len);
            numbers.shrink_to_fit();
            assert!(numbers.as_ptr().is_aligned() && numbers.iter().copied().eq(0..len as u128));
        }
        assert!([100, 10_000_000].into_iter().all(|len| vec![0_u8; len].iter().all(|&byte| byte == 0)));
    }
}
