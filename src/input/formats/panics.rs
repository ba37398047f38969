//! Turns a panic inside a format's crate into an error about the file.
//!
//! The crates index and assert on what a file claims, so a damaged one can make them panic.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::diagnostics::{FormatError, InputError};

/// More than zstd allocates for itself to unpack a page.
const DECOMPRESSOR_BYTES: usize = 16 << 20;

thread_local! {
    /// Whether a panic on this thread will be caught, and so is not to be printed.
    static IS_CAUGHT: Cell<bool> = const { Cell::new(false) };
}

/// Runs `read`. If it panics, `what` is reported as damaged.
pub fn as_damage<T>(
    what: &'static str,
    read: impl FnOnce() -> Result<T, InputError>,
) -> Result<T, InputError> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_CAUGHT.get() {
                print(panic);
            }
        }));
    });
    let was_caught = IS_CAUGHT.replace(true);
    // An error ends the input, so nothing that the panic left half done is used again.
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    IS_CAUGHT.set(was_caught);
    if !matches!(result, Ok(Ok(_))) {
        require_memory(DECOMPRESSOR_BYTES);
    }
    result.unwrap_or_else(|_| {
        Err(InputError::new(FormatError::damaged(what, "its parts do not fit together")))
    })
}

/// Ends the run as out of memory unless this much can be had. zstd allocates in C, where running
/// out looks like a damaged file.
pub fn require_memory(bytes: usize) {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(bytes)));
}
