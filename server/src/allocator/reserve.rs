//! A block that is set aside under a cap on the address space, and given back when the system refuses another.
//!
//! An allocator may not unwind, so a refused allocation cannot itself end a request. The reserve lets that allocation
//! succeed after all, and carries the work to its next poll of the gauge, which stops it. Nothing is ever written to
//! the block, so it takes address space but no memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

/// This is unset in a process that keeps no reserve.
static LAYOUT: OnceLock<Layout> = OnceLock::new();
/// This is null while the reserve is spent. Whoever swaps a block out of it owns that block.
static BLOCK: AtomicPtr<u8> = AtomicPtr::new(null_mut());

/// Keeps a reserve of this size from now on, unless there is no room for it.
pub fn keep_reserve(bytes: usize) {
    let Ok(layout) = Layout::from_size_align(bytes.max(1), 1) else { return };
    if let Some(block) = allocate_with_room_to_spare(layout) {
        // A process begins only once, before it has other threads.
        LAYOUT.get_or_init(|| layout);
        BLOCK.store(block, Ordering::Release);
    }
}

pub(super) fn is_spent() -> bool {
    LAYOUT.get().is_some() && BLOCK.load(Ordering::Relaxed).is_null()
}

/// Gives the reserve back to the system, if there is one.
pub(super) fn spend() {
    let Some(&layout) = LAYOUT.get() else { return };
    let block = BLOCK.swap(null_mut(), Ordering::AcqRel);
    if !block.is_null() {
        // SAFETY: The block came from `System` with this layout, and the swap has made it this thread's alone.
        unsafe { System.dealloc(block, layout) };
    }
}

/// Sets the reserve aside again, and tells whether there was room for that.
pub(super) fn refill() -> bool {
    let Some(&layout) = LAYOUT.get() else { return false };
    let Some(block) = allocate_with_room_to_spare(layout) else { return false };
    if BLOCK.compare_exchange(null_mut(), block, Ordering::AcqRel, Ordering::Relaxed).is_err() {
        // SAFETY: Another thread has refilled the reserve first, so nothing else knows this block.
        unsafe { System.dealloc(block, layout) };
    }
    true
}

/// Takes a block only if the system would give a second too. A reserve that took the last room would cause the next refusal.
fn allocate_with_room_to_spare(layout: Layout) -> Option<*mut u8> {
    let doubled = Layout::from_size_align(layout.size().checked_mul(2)?, layout.align()).ok()?;
    // SAFETY: Neither layout is empty, and the block is shrunk with the layout that it was made with.
    unsafe {
        // The compiler may assume that an allocation succeeds unless its block is seen to be used.
        let large = black_box(System.alloc(doubled));
        if large.is_null() {
            return None;
        }
        let block = System.realloc(large, doubled, layout.size());
        if block.is_null() {
            System.dealloc(large, doubled);
            return None;
        }
        Some(block)
    }
}
