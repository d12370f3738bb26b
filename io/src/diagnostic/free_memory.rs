//! How much more memory this process may take: the least that the machine, its control groups and
//! its own limits leave. What cannot be read sets no bound.

use std::fs;
use std::path::Path;

/// Kept from the workspaces for what is not counted, such as buffers and reports, since a refused
/// allocation aborts the process.
const RESERVE: u64 = 16 << 20;

pub(super) fn free_memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    let in_machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let in_groups = in_control_groups(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup"));
    let least = [in_machine, in_groups, under_own_limits()].into_iter().flatten().min();
    least.map_or(u64::MAX, |bytes| bytes - RESERVE.min(bytes / 2))
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The number after `key`, in a table with one entry on each line.
fn entry(table: &str, key: &str) -> Option<u64> {
    table.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        words.next().filter(|&first| first == key).and_then(|_| words.next()?.parse().ok())
    })
}

/// `ulimit -v` and `ulimit -d`, less what is mapped already.
#[cfg(target_os = "linux")]
fn under_own_limits() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};

    let status = read("/proc/self/status");
    let left = |(resource, key)| {
        Some(getrlimit(resource).current?.saturating_sub(1024 * entry(&status, key).unwrap_or(0)))
    };
    [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")].into_iter().filter_map(left).min()
}

#[cfg(not(target_os = "linux"))]
fn under_own_limits() -> Option<u64> {
    None
}

/// The names that a version of Linux's control groups uses.
struct Hierarchy {
    folder: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// Cached files count as used, but give way.
    caches: [&'static str; 2],
}

const VERSION_1: Hierarchy = Hierarchy {
    folder: "memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    caches: ["total_active_file", "total_inactive_file"],
};
const VERSION_2: Hierarchy = Hierarchy {
    folder: "",
    limit: "memory.max",
    usage: "memory.current",
    caches: ["active_file", "inactive_file"],
};

impl Hierarchy {
    fn left_in(&self, group: &Path) -> Option<u64> {
        let number = |name| read(group.join(name)).trim().parse::<u64>().ok();
        let (limit, statistics) = (number(self.limit)?, read(group.join("memory.stat")));
        let cached = self.caches.iter().filter_map(|key| entry(&statistics, key)).sum();
        Some(limit.saturating_sub(number(self.usage).unwrap_or(0).saturating_sub(cached)))
    }
}

/// Every group above the process's own binds it too. A container sees only the topmost.
fn in_control_groups(memberships: &str, root: &Path) -> Option<u64> {
    let left = |line: &str| {
        let (controllers, own) = line.split_once(':')?.1.split_once(':')?;
        let hierarchy = match controllers {
            "" => VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => VERSION_1,
            _ => return None,
        };
        let groups = Path::new(own.trim_start_matches('/')).ancestors();
        groups.filter_map(|group| hierarchy.left_in(&root.join(hierarchy.folder).join(group))).min()
    };
    memberships.lines().filter_map(left).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn left(memberships: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        in_control_groups(memberships, root.path())
    }

    #[test]
    fn the_tightest_group_above_the_process_binds_it() {
        let files = [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job/memory.max", "1000\n"),
            ("slurm/job/memory.current", "700\n"),
            ("slurm/job/memory.stat", "anon 200\ninactive_file 400\nactive_file 100\n"),
            ("slurm/job/step/memory.max", "max\n"),
            ("other/memory.max", "5\n"),
        ];
        assert_eq!(left("0::/slurm/job/step\n", &files), Some(800));
    }

    #[test]
    fn a_container_of_version_1_finds_its_limit_at_the_root() {
        let files = [("memory/memory.limit_in_bytes", "1000"), ("memory/memory.usage_in_bytes", "250")];
        assert_eq!(left("5:cpu:/x\n4:memory:/docker/abc\n0::/\n", &files), Some(750));
    }

    #[test]
    fn what_cannot_be_read_sets_no_bound() {
        assert_eq!([left("", &[]), left("0::/gone", &[]), left("0::/", &[("memory.max", "?")])], [None; 3]);
    }
}
