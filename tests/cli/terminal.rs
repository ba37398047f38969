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

/// What a run prints on a terminal, and on a stderr that is kept apart from it.
fn shown_and_said(args: &str) -> (String, String) {
    let (device, mut screen) = terminal();
    let mut run = Running::start(args, Stdio::null(), device, Stdio::piped());
    let said = run.stderr().rest();
    assert_eq!(run.exit_code(), 0, "{said}");
    (screen.until("╯"), said)
}

#[test]
fn a_table_on_a_terminal_gets_a_legend_of_its_columns_and_their_units() {
    for command in ["--tail 1 --atr 5 --ci 90", "screen --var 1", "forecast", "compare"] {
        let (table, legend) = shown_and_said(&format!("{command} testdata/prices.csv"));
        for name in table.lines().nth(1).unwrap().split(['│', '┆']).map(str::trim) {
            let is_plain = ["", "symbol", "date", "close", "method"].contains(&name);
            assert!(is_plain || legend.contains(name), "{name} is not in {legend}");
        }
        assert!(legend.contains("percent"), "{legend}");
        assert!(legend.lines().all(|line| line.chars().count() <= 80), "{legend}");
    }
    assert!(shown_and_said("screen --units fraction testdata/prices.csv").1.contains("fraction"));
    assert_eq!(shown_and_said("screen -q testdata/prices.csv").1, "");
    clean("screen -f table testdata/prices.csv", "");
}

#[test]
fn the_legend_says_where_a_method_misses_gaps() {
    let legend = shown_and_said("screen testdata/basket.csv").1.replace('\n', " ");
    assert!(
        legend.contains("rs leaves out overnight gaps") && legend.contains("for GAPPY;"),
        "{legend}"
    );
    assert!(!shown_and_said("screen -m yz testdata/basket.csv").1.contains("gaps"));
}

#[test]
fn compare_shows_a_terminal_each_method_s_best_period() {
    let args = "compare -m rs,yz -p 5,20,60 testdata/prices.csv";
    let (table, _) = shown_and_said(args);
    let rows: Vec<String> = table.lines().skip(3).take(3).map(|row| row.replace(' ', "")).collect();
    let all = clean(args, "");
    let best = |method| {
        all.lines().find(|row| row.starts_with(method)).unwrap().split(',').nth(1).unwrap()
    };
    assert!(rows[0].starts_with(&format!("│yz┆{}┆", best("yz"))), "{table}");
    assert!(
        rows[1].starts_with(&format!("│rs┆{}┆", best("rs"))) && rows[2].starts_with('╰'),
        "{table}"
    );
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

#[test]
fn parquet_is_never_written_to_a_terminal() {
    for output in ["", "-o /dev/stderr"] {
        let (device, mut screen) = terminal();
        let args = format!("-f parquet {output} testdata/prices.csv");
        let mut run = Running::start(&args, Stdio::null(), device.try_clone().unwrap(), device);
        assert!(!screen.until("write it to a file").contains("PAR1"));
        assert_eq!(run.exit_code(), 2);
    }
}
