//! The allocator. A ballot is allocated on one thread and freed on another, which is slow and
//! wasteful in glibc's.

use mimalloc::MiMalloc;

#[cfg(not(debug_assertions))]
#[global_allocator]
static ALLOCATOR: MiMalloc = MiMalloc;

/// A debug build counts the bytes in use, so that tests can tell what a server holds from what its
/// allocator has yet to give back. Counting would slow a release.
#[cfg(debug_assertions)]
#[global_allocator]
pub(crate) static ALLOCATOR: cap::Cap<MiMalloc> = cap::Cap::new(MiMalloc, usize::MAX);
