//! The command's memory allocator.

// Translation makes millions of small allocations, on several threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Hands freed memory back to the system now. The allocator would otherwise keep it for a while, and it would count
/// against the next command's limit.
#[allow(unsafe_code)]
pub fn release_freed_memory() {
    // SAFETY: the call has no precondition, and frees only what the program has already freed.
    unsafe { libmimalloc_sys::mi_collect(true) }
}
