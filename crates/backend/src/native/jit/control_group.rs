//! The default stack of a run in this process, which depends on the limits of its control groups.

use std::sync::OnceLock;

use quintet_ssa::Options;

use super::os;
use crate::stack::{HIERARCHIES, OWN_GROUPS, SHARE_OF_GROUP};

/// The bytes of stack for a run that was given no limit. The system is asked once.
pub fn default_stack() -> u64 {
    static BYTES: OnceLock<u64> = OnceLock::new();
    *BYTES.get_or_init(|| Options::default().max_stack.min(lowest_limit(os::read_setting) / SHARE_OF_GROUP))
}

/// The lowest limit on memory of any group that holds this process, by the files that `read` gives.
fn lowest_limit(read: impl Fn(&str) -> Option<String>) -> u64 {
    let own_groups = read(OWN_GROUPS).unwrap_or_default();
    let mut lowest = u64::MAX;
    for hierarchy in HIERARCHIES {
        let line = own_groups.lines().find_map(|line| line.split_once(hierarchy.marker));
        let mut path = line.map_or("", |(_, path)| path.trim_end_matches('/'));
        // A container may see only its own group, as the root. So a file that is missing does not end the walk.
        loop {
            let text = read(&[hierarchy.root, path, hierarchy.file].concat());
            lowest = lowest.min(text.and_then(|text| text.trim().parse().ok()).unwrap_or(u64::MAX));
            let Some((parent, _)) = path.rsplit_once('/') else { break };
            path = parent;
        }
    }
    lowest
}

#[cfg(test)]
mod tests {
    fn lowest_limit(files: &[(&str, &str)]) -> u64 {
        super::lowest_limit(|path| files.iter().find(|file| file.0 == path).map(|file| file.1.to_owned()))
    }

    #[test]
    fn the_lowest_limit_on_the_way_to_the_root_counts() {
        let files = [
            ("/proc/self/cgroup", "0::/a/b/c\n"),
            ("/sys/fs/cgroup/a/b/c/memory.max", "max\n"),
            ("/sys/fs/cgroup/a/b/memory.max", "2000\n"),
            ("/sys/fs/cgroup/a/memory.max", "3000\n"),
            ("/sys/fs/cgroup/other/memory.max", "1000\n"),
        ];
        assert_eq!(lowest_limit(&files), 2000);
    }

    #[test]
    fn a_container_finds_its_limit_at_the_root() {
        let limit = ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n");
        assert_eq!(lowest_limit(&[("/proc/self/cgroup", "5:cpu:/\n4:memory:/docker/1f\n0::/\n"), limit]), 5000);
        assert_eq!(lowest_limit(&[limit]), 5000);
        assert_eq!(lowest_limit(&[]), u64::MAX);
    }
}
