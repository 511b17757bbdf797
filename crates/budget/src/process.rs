//! What the system says of this process's memory. Sizes are in bytes.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// A reading takes some microseconds, so all threads share one until it is this old.
const READING_LIFETIME: Duration = Duration::from_millis(4);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Usage {
    pub resident: u64,
    /// How much more can be mapped before an allocation fails, under the limits on address space and data.
    pub mappable: u64,
}

impl Usage {
    /// Where the system says nothing, nothing seems to grow.
    const UNKNOWN: Self = Self { resident: 0, mappable: u64::MAX };

    pub fn recent() -> Self {
        Self::read(true)
    }

    pub fn now() -> Self {
        Self::read(false)
    }

    /// Takes no lock, because a child of `fork` would wait for ever on one that another thread held.
    fn read(may_reuse: bool) -> Self {
        static EPOCH: OnceLock<Instant> = OnceLock::new();
        static EXPIRY_MICROS: AtomicU64 = AtomicU64::new(0);
        static RESIDENT: AtomicU64 = AtomicU64::new(0);
        static MAPPABLE: AtomicU64 = AtomicU64::new(0);

        let now = EPOCH.get_or_init(Instant::now).elapsed();
        if may_reuse && (now.as_micros() as u64) < EXPIRY_MICROS.load(Ordering::Acquire) {
            return Self { resident: RESIDENT.load(Ordering::Relaxed), mappable: MAPPABLE.load(Ordering::Relaxed) };
        }
        let usage = system::usage().unwrap_or(Self::UNKNOWN);
        RESIDENT.store(usage.resident, Ordering::Relaxed);
        MAPPABLE.store(usage.mappable, Ordering::Relaxed);
        EXPIRY_MICROS.store((now + READING_LIFETIME).as_micros() as u64, Ordering::Release);
        usage
    }
}

/// The resident size at which the process would be killed, if it is in a control group that has one.
pub(crate) fn container_limit() -> Option<u64> {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    *LIMIT.get_or_init(system::container_limit)
}

#[cfg(target_os = "linux")]
mod system {
    use std::fs::read_to_string;
    use std::path::{Path, PathBuf};

    use rustix::process::{Resource, getrlimit};

    use super::Usage;

    pub fn usage() -> Option<Usage> {
        let (text, page) = (read_to_string("/proc/self/statm").ok()?, rustix::param::page_size() as u64);
        let field = |index| Some(text.split_whitespace().nth(index)?.parse::<u64>().ok()? * page);
        let (mapped, resident, data) = (field(0)?, field(1)?, field(5)?);
        let left = |resource, used| getrlimit(resource).current.map_or(u64::MAX, |limit| limit.saturating_sub(used));
        Some(Usage { resident, mappable: left(Resource::As, mapped).min(left(Resource::Data, data)) })
    }

    pub fn container_limit() -> Option<u64> {
        let files = limit_files(&read_to_string("/proc/self/cgroup").ok()?);
        files.iter().filter_map(|file| read_to_string(file).ok()?.trim().parse().ok()).min()
    }

    /// The limit of every enclosing group applies. A line of `groups` is `id:controllers:path`.
    fn limit_files(groups: &str) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for (controllers, path) in groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(':')) {
            let (mount, file) = match controllers {
                "" => ("/sys/fs/cgroup", "memory.max"),
                "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
                _ => continue,
            };
            let enclosing = Path::new(path.trim_start_matches('/')).ancestors();
            files.extend(enclosing.map(|group| Path::new(mount).join(group).join(file)));
        }
        files
    }

    #[test]
    fn limits_are_sought_in_every_enclosing_group_of_either_version() {
        let expected = ["memory/job/memory.limit_in_bytes", "memory/memory.limit_in_bytes", "memory.max"];
        assert_eq!(
            limit_files("5:cpu:/x\n4:memory:/job\n0::/\n"),
            expected.map(|f| Path::new("/sys/fs/cgroup").join(f))
        );
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use super::Usage;

    pub fn usage() -> Option<Usage> {
        memory_stats::memory_stats().map(|stats| Usage { resident: stats.physical_mem as u64, ..Usage::UNKNOWN })
    }

    pub fn container_limit() -> Option<u64> {
        None
    }
}
