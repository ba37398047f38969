//! Inputs that outlast the 4 MiB head, and ones that never end.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use crate::support::*;

static MINUTES: LazyLock<String> =
    LazyLock::new(|| clean("simulate --bars 70000 --interval 1m", ""));
const ARGS: &str = "-m rs,yz -t 98280";

#[test]
fn order_source_and_threads_change_nothing() {
    assert!(MINUTES.len() > 4 << 20);
    let expected = clean(&format!("{ARGS} --sort-input"), &*MINUTES);
    let backwards = newest_first(&MINUTES);
    let folder = Folder::with(&[("old.csv", &MINUTES), ("new.csv", &backwards)]);
    for args in ["old.csv", "new.csv", "old.csv --threads 1"] {
        assert!(stdout(folder.rsvol(&format!("{ARGS} {args}")).success()) == expected, "{args}");
    }
    assert!(clean(ARGS, &backwards) == expected);
    assert!(warned("-m rs,yz -t auto", &backwards, &["chose 98280"]) == expected);
    assert!(expected.ends_with(&clean(&format!("{ARGS} --tail 3 --no-header"), &*MINUTES)));
}

#[test]
fn late_disorder_names_the_flag_that_sorts() {
    let stray = format!("{}1999-12-31T10:00:00,100,102,99,101\n", *MINUTES);
    saying(rsvol(ARGS, &stray).code(1), &["line 70002", "--sort-input"]);
    let sorted = warned(&format!("{ARGS} --sort-input"), &stray, &["out of date order"]);
    assert_eq!(cells(&sorted, "date")[0], "1999-12-31T10:00:00");
}

#[test]
fn live_prints_each_row_before_the_next_arrives() {
    let mut command = Command::new(BINARY);
    command.args(["--live", "-p", "3"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut printed = BufReader::new(child.stdout.take().unwrap()).lines().skip(1);
    input.write_all(HEADER.as_bytes()).unwrap();
    for (row, expected) in FOUR_BARS.lines().zip(clean("-p 3", FOUR_BARS).lines()).skip(1) {
        writeln!(input, "{row}").unwrap();
        assert_eq!(printed.next().unwrap().unwrap(), expected);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
