//! How much memory the process holds and may hold, where the system says so.

use std::fs::read_to_string;

fn number_after(path: &str, label: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// In bytes. The estimates made before and during translation cannot see a SAT solver's learnt clauses.
pub fn resident() -> Option<u64> {
    number_after("/proc/self/status", "VmRSS:").map(|kibibytes| kibibytes * 1024)
}

/// What one problem can safely be given. Stacks, the allocator's reserves and growing vectors take most of a limited
/// address space.
pub fn allowed() -> Option<u64> {
    let address_space = number_after("/proc/self/limits", "Max address space").map(|bytes| bytes / 4);
    let container = number_after("/sys/fs/cgroup/memory.max", "").map(|bytes| bytes / 4 * 3);
    address_space.into_iter().chain(container).min()
}
