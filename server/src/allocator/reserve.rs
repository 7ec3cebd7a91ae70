//! A block that is set aside under a cap on the address space, and given back when the system refuses another.
//!
//! An allocator may not unwind, so a refused allocation cannot itself end a request. The reserve lets that allocation
//! succeed after all, and carries the work to its next poll of the gauge, which stops it. Only one word is written to
//! the block, so it takes address space but hardly any memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};

/// A smaller reserve would not carry any work to its next poll.
const MIN_BYTES: usize = 1 << 20;

/// The size that the reserve should have. It is 0 in a process that keeps none.
static WANTED_BYTES: AtomicUsize = AtomicUsize::new(0);
/// The block, whose first word holds its size. This is null while the reserve is spent. Whoever swaps a block out of it
/// owns that block.
static BLOCK: AtomicPtr<usize> = AtomicPtr::new(null_mut());

/// Keeps a reserve of up to this size from now on, unless there is no room for one.
pub fn keep_reserve(bytes: usize) {
    WANTED_BYTES.store(bytes, Ordering::Relaxed);
    if !refill_part() {
        WANTED_BYTES.store(0, Ordering::Relaxed);
    }
}

pub(super) fn is_spent() -> bool {
    WANTED_BYTES.load(Ordering::Relaxed) > 0 && BLOCK.load(Ordering::Relaxed).is_null()
}

/// Gives the reserve back to the system, if there is one.
pub(super) fn spend() {
    let block = BLOCK.swap(null_mut(), Ordering::AcqRel);
    if !block.is_null() {
        // SAFETY: The block was made by `allocate`, and the swap has made it this thread's alone.
        unsafe { release(block) };
    }
}

/// Sets the whole reserve aside again, and tells whether there was room for that.
pub(super) fn refill_whole() -> bool {
    refill(WANTED_BYTES.load(Ordering::Relaxed))
}

/// Sets as much of the reserve aside as there is room for, and tells whether that is any.
pub(super) fn refill_part() -> bool {
    let halves = std::iter::successors(Some(WANTED_BYTES.load(Ordering::Relaxed)), |bytes| Some(bytes / 2));
    halves.take_while(|&bytes| bytes >= MIN_BYTES).any(refill)
}

fn refill(bytes: usize) -> bool {
    let Some(block) = allocate(bytes.max(MIN_BYTES)) else { return false };
    if BLOCK.compare_exchange(null_mut(), block, Ordering::AcqRel, Ordering::Relaxed).is_err() {
        // SAFETY: Another thread has refilled the reserve first, so nothing else knows this block.
        unsafe { release(block) };
    }
    true
}

/// Takes a block only if the system would give a second too. A reserve that took the last room would cause the next refusal.
fn allocate(bytes: usize) -> Option<*mut usize> {
    let doubled = Layout::from_size_align(bytes.checked_mul(2)?, align_of::<usize>()).ok()?;
    // SAFETY: Both sizes hold a word, and the block is shrunk with the layout that it was made with.
    unsafe {
        // The compiler may assume that an allocation succeeds unless its block is seen to be used.
        let large = black_box(System.alloc(doubled));
        if large.is_null() {
            return None;
        }
        let block: *mut usize = System.realloc(large, doubled, bytes).cast();
        if block.is_null() {
            System.dealloc(large, doubled);
            return None;
        }
        block.write(bytes);
        Some(block)
    }
}

/// # Safety
///
/// The block must come from [`allocate`], and nothing may use it afterwards.
unsafe fn release(block: *mut usize) {
    // SAFETY: `allocate` left the block with this size and alignment.
    unsafe { System.dealloc(block.cast(), Layout::from_size_align_unchecked(block.read(), align_of::<usize>())) };
}
