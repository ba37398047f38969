//! What a terminal is shown, through a pseudo-terminal.
#![cfg(unix)]

use std::fs::File;
use std::io::Write;
use std::process::Stdio;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, Winsize};

use crate::support::*;

/// The end that a program writes to, and what appears on the screen.
fn terminal() -> (File, Arriving) {
    let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&screen).unwrap();
    pty::unlockpt(&screen).unwrap();
    let name = pty::ptsname(&screen, Vec::new()).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let device = rustix::fs::open(name.as_c_str(), flags, Mode::empty()).unwrap();
    let size = Winsize { ws_row: 30, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
    termios::tcsetwinsize(&device, size).unwrap();
    (File::from(device), Arriving::from(File::from(screen)))
}

#[test]
fn a_terminal_gets_a_table_of_the_latest_rows() {
    let (device, mut screen) = terminal();
    let mut run =
        Running::start("testdata/prices.csv", Stdio::null(), device.try_clone().unwrap(), device);
    let shown = screen.until("--tail N the last N");
    assert_eq!(run.exit_code(), 0);
    let latest = last(&clean("--precision 2 testdata/prices.csv", ""), "rs_20");
    assert!(shown.contains(&format!("│ 2002-11-25 ┆ {latest:.2} │")), "{shown}");
    assert_eq!(shown.lines().filter(|line| line.starts_with("│ 200")).count(), 20);
    assert!(shown.contains("736 earlier rows hidden"), "{shown}");
}

#[test]
fn a_slow_input_gets_a_progress_bar_that_is_wiped_at_the_end() {
    let (device, mut screen) = terminal();
    let mut run = Running::start("-p 3 -t auto", Stdio::piped(), Stdio::null(), device);
    let mut input = run.stdin();
    input.write_all(FOUR_BARS.as_bytes()).unwrap();
    screen.until(&format!("{} B read", FOUR_BARS.len()));
    drop(input);
    const ERASE_LINE: &str = "\x1b[2K";
    screen.until(&format!("{ERASE_LINE}rsvol: note:"));
    assert_eq!(run.exit_code(), 0);
    assert!(screen.rest().ends_with(ERASE_LINE));
}

#[test]
fn a_terminal_on_stdin_gets_help_and_not_a_wait() {
    let (device, mut screen) = terminal();
    let mut run = Running::start("", device.try_clone().unwrap(), Stdio::null(), device);
    assert!(screen.until("name a FILE").contains("Examples:"));
    assert_eq!(run.exit_code(), 2);
}
