//! Ends a run with an error, not an abort, when it holds too much.
//!
//! Rust aborts when an allocation fails, and Linux kills a process that outgrows its memory. So
//! the loops that can pile up rows or symbols look now and then at what the process uses.

use std::fs;
use std::sync::LazyLock;

use crate::data::Batch;
use crate::diagnostics::{InputError, RunError};

/// The rest is left for sorting and summing up what is held, which take room of their own.
const USABLE_SHARE: f64 = 0.65;
/// The cells that may go by between two looks.
const CELLS_BETWEEN_LOOKS: usize = 1 << 19;

/// The bytes of address space and of memory that the process may use, where the system says.
struct Allowance {
    address_space: Option<u64>,
    resident: Option<u64>,
}

static ALLOWANCE: LazyLock<Allowance> = LazyLock::new(|| {
    let machine = number_after("/proc/meminfo", "MemTotal:").map(|kib| kib << 10);
    let container = number_after("/sys/fs/cgroup/memory.max", "");
    Allowance {
        address_space: number_after("/proc/self/limits", "Max address space"),
        resident: machine.into_iter().chain(container).min(),
    }
});

fn number_after(path: &str, label: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    let line = text.lines().find_map(|line| line.strip_prefix(label))?;
    line.split_whitespace().next()?.parse().ok()
}

/// Looks at the memory in use after every so many cells.
#[derive(Default)]
pub struct MemoryWatch {
    cells: usize,
}

impl MemoryWatch {
    /// Counts the cells of `batch`, and fails if the process has used up its share.
    pub fn check(&mut self, batch: &Batch) -> Result<(), InputError> {
        self.cells += batch.len() * (1 + batch.values.len() + batch.texts.len());
        if self.cells < CELLS_BETWEEN_LOOKS {
            return Ok(());
        }
        self.cells = 0;
        let measures = [("VmSize:", ALLOWANCE.address_space), ("VmRSS:", ALLOWANCE.resident)];
        for (label, allowed) in measures {
            let Some(allowed) = allowed else { continue };
            let limit = (allowed as f64 * USABLE_SHARE) as u64;
            if number_after("/proc/self/status", label).is_some_and(|kib| kib << 10 > limit) {
                return Err(InputError::new(RunError::OutOfMemory { limit_mib: limit >> 20 }));
            }
        }
        Ok(())
    }
}
