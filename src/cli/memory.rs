//! Ends a run that holds too much with an error, where it would be aborted or killed.
//!
//! The kernel does the counting, for the whole process. Under `ulimit` it refuses an allocation,
//! and the binary's allocator then calls [`exit_out_of_memory`]. Past the memory of a container or
//! of the machine Linux kills instead, so [`guard`] turns those into the same kind of limit.

use std::io::{self, Write};
use std::process;
use std::sync::{Mutex, OnceLock};

use super::console;
use crate::diagnostics::{Message, RunError};

/// The error, worded beforehand: there is no memory to do it when it is needed.
static LAST_LINE: OnceLock<String> = OnceLock::new();

/// Limits the process to the memory that it can have, and prepares the error.
pub fn guard() {
    #[cfg(target_os = "linux")]
    let limit = linux::set_limit();
    #[cfg(not(target_os = "linux"))]
    let limit: Option<u64> = None;
    let error = RunError::OutOfMemory { limit_mib: limit.map(|bytes| bytes >> 20) };
    _ = LAST_LINE.set(console::line_of(&Message::error(error)) + "\n");
}

/// Prints the error and exits with status 1. An unfinished `--output` file goes with the process.
pub fn exit_out_of_memory() -> ! {
    // Only the first thread to get here speaks.
    static EXITING: Mutex<()> = Mutex::new(());
    let _turn = EXITING.lock();
    let line = LAST_LINE.get().map_or("rsvol: error: out of memory\n", String::as_str);
    _ = io::stderr().write_all(line.as_bytes());
    process::exit(1)
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::path::Path;

    use rustix::process::{Resource, getrlimit, setrlimit};

    /// The rest is for what the limit does not count: the program itself, and files being read.
    const USABLE_PERCENT: u64 = 90;
    /// The limit counts the whole of each thread's stack, though little of it is ever used.
    const STACK_BYTES: u64 = 2 << 20;

    /// Lowers `ulimit -d` to the memory that is to be had, and returns the tightest limit.
    pub fn set_limit() -> Option<u64> {
        let mut data = getrlimit(Resource::Data);
        if let Some(bytes) = memory_to_be_had(Path::new("/")) {
            let threads = std::thread::available_parallelism().map_or(1, usize::from) as u64;
            let limit = bytes / 100 * USABLE_PERCENT + threads * STACK_BYTES;
            data.current = Some(data.current.map_or(limit, |current| current.min(limit)));
            // Where this is not allowed the run is only unguarded.
            _ = setrlimit(Resource::Data, data);
        }
        data.current.into_iter().chain(getrlimit(Resource::As).current).min()
    }

    /// The least of the machine's available memory and the limits of the process's control groups.
    fn memory_to_be_had(root: &Path) -> Option<u64> {
        let read = |path: &Path| fs::read_to_string(root.join(path)).unwrap_or_default();
        let machine = read(Path::new("proc/meminfo"));
        let swap = kibibytes(&machine, "SwapFree:").unwrap_or(0);
        let mut limits = Vec::new();
        limits.extend(kibibytes(&machine, "MemAvailable:").map(|free| (free + swap) << 10));
        for line in read(Path::new("proc/self/cgroup")).lines() {
            let (folder, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
                [_, "", group] => ("sys/fs/cgroup", "memory.max", group),
                [_, "memory", group] => ("sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
                _ => continue,
            };
            // A group is also bound by the limit of each group above it.
            for group in Path::new(group.trim_start_matches('/')).ancestors() {
                let limit = read(&Path::new(folder).join(group).join(file));
                limits.extend(limit.trim().parse::<u64>());
            }
        }
        limits.into_iter().min()
    }

    fn kibibytes(table: &str, label: &str) -> Option<u64> {
        let value = table.lines().find_map(|line| line.strip_prefix(label))?;
        value.split_whitespace().next()?.parse().ok()
    }

    #[cfg(test)]
    mod tests {
        use super::*;

        fn memory_with(files: &[(&str, &str)]) -> Option<u64> {
            let root = tempfile::tempdir().unwrap();
            let machine = ("proc/meminfo", "MemAvailable:  900 kB\nSwapFree:  100 kB\n");
            for (name, text) in files.iter().chain([&machine]) {
                let path = root.path().join(name);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, text).unwrap();
            }
            memory_to_be_had(root.path())
        }

        #[test]
        fn the_tightest_of_the_machine_and_its_control_groups_counts() {
            assert_eq!(memory_with(&[]), Some(1000 * 1024));
            let nested = [
                ("proc/self/cgroup", "0::/jobs/nightly\n"),
                ("sys/fs/cgroup/jobs/memory.max", "5000\n"),
                ("sys/fs/cgroup/jobs/nightly/memory.max", "max\n"),
            ];
            assert_eq!(memory_with(&nested), Some(5000));
            let first_version = [
                ("proc/self/cgroup", "5:cpu:/other\n4:memory:/unseen/from/inside\n"),
                ("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"),
            ];
            assert_eq!(memory_with(&first_version), Some(7000));
        }
    }
}
