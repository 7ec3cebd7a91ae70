//! Blocks of many megabytes, each mapped by itself on huge pages. One that grows is moved by the kernel, which copies and
//! clears nothing.

use std::ptr::null_mut;

use rustix::mm::{self, Advice, MapFlags, MremapFlags, ProtFlags};

/// A smaller block is better taken from memory that has been used before.
pub const MIN_SIZE: usize = 4 << 20;

/// The kernel aligns a mapping to a huge page only if it is a whole number of them.
fn mapped(size: usize) -> usize {
    size.next_multiple_of(2 << 20)
}

/// Gives a block of zeros, or null.
pub fn map(size: usize) -> *mut u8 {
    // SAFETY: A new private mapping overlaps nothing, and the advice changes none of its contents.
    unsafe {
        let block = mm::mmap_anonymous(null_mut(), mapped(size), ProtFlags::READ | ProtFlags::WRITE, MapFlags::PRIVATE);
        block.inspect(|&block| _ = mm::madvise(block, mapped(size), Advice::LinuxHugepage)).unwrap_or(null_mut()).cast()
    }
}

/// # Safety
/// The block is from this module, and has the `old` size. It is gone unless the result is null.
pub unsafe fn remap(block: *mut u8, old: usize, new: usize) -> *mut u8 {
    unsafe { mm::mremap(block.cast(), mapped(old), mapped(new), MremapFlags::MAYMOVE).unwrap_or(null_mut()).cast() }
}

/// # Safety
/// The block is from this module, has this size, and is not used again.
pub unsafe fn unmap(block: *mut u8, size: usize) {
    _ = unsafe { mm::munmap(block.cast(), mapped(size)) };
}
