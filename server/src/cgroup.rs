//! Finds the cap on memory that Linux's control groups put on this process, as a container or a systemd unit sets it.
//!
//! A group is bound by its own cap and by that of each group above it. Version 1 has a tree of groups for each
//! controller, version 2 has one for all, and a machine may mount both.

use std::path::{Component, Path, PathBuf};

/// Gives the text of a file. A test hands in files of its own.
type ReadFile<'a> = &'a dyn Fn(&Path) -> Option<String>;

#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

/// The group of one tree that the process belongs to.
struct Membership<'a> {
    version: Version,
    group: &'a Path,
}

/// A part of a tree of groups, and the folder that shows it.
struct Mount {
    version: Version,
    top_group: PathBuf,
    folder: PathBuf,
}

/// The least cap in bytes, if there is any.
pub fn memory_cap() -> Option<u64> {
    // The path of some other mount need not be UTF-8.
    least_cap(&|path| Some(String::from_utf8_lossy(&std::fs::read(path).ok()?).into_owned()))
}

fn least_cap(read: ReadFile<'_>) -> Option<u64> {
    let groups: String = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    let memberships: Vec<Membership<'_>> = groups.lines().filter_map(Membership::parse).collect();
    let mount_table: String = read(Path::new("/proc/self/mountinfo")).unwrap_or_default();
    let mut mounts: Vec<Mount> = mount_table.lines().filter_map(Mount::parse).collect();
    if mounts.is_empty() {
        mounts = Mount::usual();
    }
    let cap_in = |mount: &Mount| {
        let membership: Option<&Membership<'_>> = memberships.iter().find(|it| it.version == mount.version);
        mount.least_cap(membership.map_or(&mount.top_group, |it| it.group), read)
    };
    mounts.iter().filter_map(cap_in).min()
}

impl Membership<'_> {
    /// Reads a line such as `4:memory:/a/b`. Version 2 names no controller.
    fn parse(line: &str) -> Option<Membership<'_>> {
        let (_number, rest) = line.split_once(':')?;
        let (controllers, group) = rest.split_once(':')?;
        let version: Version = match controllers {
            "" => Version::Two,
            _ if lists_memory(controllers) => Version::One,
            _ => return None,
        };
        Some(Membership { version, group: Path::new(group) })
    }
}

impl Mount {
    /// Reads a line such as `40 36 0:36 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory`.
    fn parse(line: &str) -> Option<Mount> {
        let (place, file_system) = line.split_once(" - ")?;
        let version: Version = match file_system.split(' ').collect::<Vec<&str>>()[..] {
            ["cgroup2", ..] => Version::Two,
            ["cgroup", _source, options] if lists_memory(options) => Version::One,
            _ => return None,
        };
        let mut paths = place.split(' ').skip(3).map(unescape);
        Some(Mount { version, top_group: paths.next()?, folder: paths.next()? })
    }

    /// Where the trees are, if the table of mounts cannot tell.
    fn usual() -> Vec<Mount> {
        vec![
            Mount { version: Version::Two, top_group: "/".into(), folder: "/sys/fs/cgroup".into() },
            Mount { version: Version::One, top_group: "/".into(), folder: "/sys/fs/cgroup/memory".into() },
        ]
    }

    /// The least cap of a group and of those above it. For a group that the mount does not show, its top stands in.
    fn least_cap(&self, group: &Path, read: ReadFile<'_>) -> Option<u64> {
        let leads_down = |path: &&Path| path.components().all(|part| part != Component::ParentDir);
        let below_top: &Path = group.strip_prefix(&self.top_group).ok().filter(leads_down).unwrap_or(Path::new(""));
        let file: &str = match self.version {
            Version::One => "memory.limit_in_bytes",
            Version::Two => "memory.max",
        };
        // A group with no cap has the word `max` there, or in version 1 a number beyond any machine's memory.
        let cap_of = |ancestor: &Path| read(&self.folder.join(ancestor).join(file))?.trim().parse::<u64>().ok();
        below_top.ancestors().filter_map(cap_of).chain(self.cap_above_top(read)).min()
    }

    /// A container is not shown the groups above its own, but version 1 tells the least of their caps.
    fn cap_above_top(&self, read: ReadFile<'_>) -> Option<u64> {
        if self.version == Version::Two || self.top_group == Path::new("/") {
            return None;
        }
        let statistics: String = read(&self.folder.join("memory.stat"))?;
        statistics.lines().find_map(|line| line.strip_prefix("hierarchical_memory_limit ")?.parse().ok())
    }
}

fn lists_memory(controllers: &str) -> bool {
    controllers.split(',').any(|controller| controller == "memory")
}

/// The table of mounts spells four characters in octal. The backslash comes last, so that it begins no further escape.
fn unescape(path: &str) -> PathBuf {
    path.replace("\\040", " ").replace("\\011", "\t").replace("\\012", "\n").replace("\\134", "\\").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIFIED: &str = "35 24 0:30 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n";

    fn cap(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let tables = [("/proc/self/cgroup", groups), ("/proc/self/mountinfo", mounts)];
        least_cap(&|path| tables.iter().chain(files).find(|it| Path::new(it.0) == path).map(|it| it.1.to_owned()))
    }

    #[test]
    fn a_systemd_unit_has_the_least_cap_of_its_ancestors() {
        let with_caps = |slice: &str, unit: &str| {
            let files = [
                ("/sys/fs/cgroup/a.slice/memory.max", slice),
                ("/sys/fs/cgroup/a.slice/b:c.scope/memory.max", unit),
                ("/sys/fs/cgroup/a.slice/other.scope/memory.max", "1\n"),
            ];
            cap("0::/a.slice/b:c.scope\n", UNIFIED, &files)
        };
        assert_eq!(with_caps("max\n", "700\n"), Some(700));
        assert_eq!(with_caps("500\n", "700\n"), Some(500));
        assert_eq!(with_caps("500\n", "max\n"), Some(500));
        assert_eq!(with_caps("max\n", "max\n"), None);
    }

    #[test]
    fn version_one_counts_beside_version_two_wherever_it_is_mounted() {
        let mounts = "1 0 0:1 / /cg/cpu rw - cgroup cgroup rw,cpu\n\
                      2 0 0:2 / /cg/my\\040memory rw - cgroup cgroup rw,blkio,memory\n\
                      3 0 0:3 / /cg/unified rw - cgroup2 cgroup2 rw\n";
        let files = [
            ("/cg/my memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("/cg/my memory/jobs/memory.limit_in_bytes", "800\n"),
            ("/cg/my memory/jobs/7/memory.limit_in_bytes", "900\n"),
            ("/cg/my memory/fast/memory.limit_in_bytes", "1\n"),
        ];
        assert_eq!(cap("5:cpu:/fast\n4:blkio,memory:/jobs/7\n0::/\n", mounts, &files), Some(800));
    }

    #[test]
    fn a_container_without_a_namespace_sees_its_group_as_the_top() {
        let mounts = "2 0 0:2 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n";
        let own = ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "600\n");
        let inner = ("/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "400\n");
        let above = ("/sys/fs/cgroup/memory/memory.stat", "rss 1\nhierarchical_memory_limit 300\n");
        assert_eq!(cap("4:memory:/docker/abc\n", mounts, &[own, inner]), Some(600));
        assert_eq!(cap("4:memory:/docker/abc/job\n", mounts, &[own, inner]), Some(400));
        assert_eq!(cap("4:memory:/docker/abc/job\n", mounts, &[own, inner, above]), Some(300));
    }

    #[test]
    fn the_top_stands_in_for_a_group_that_is_not_shown() {
        let top = [("/sys/fs/cgroup/memory.max", "600\n")];
        assert_eq!(cap("0::/\n", UNIFIED, &top), Some(600));
        assert_eq!(cap("0::/../../other\n", UNIFIED, &top), Some(600));
        assert_eq!(cap("", "", &top), Some(600));
    }
}
