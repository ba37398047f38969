//! Under a limit on memory a job either runs or gets the clear error.

use assert_cmd::assert::Assert;

use crate::support::*;

/// A table of 1,000 columns, whose rows are all held: about 8 KiB for each bar.
fn wide_table() -> String {
    let periods: Vec<String> = (2..1002).map(|period| period.to_string()).collect();
    format!("-q -f table -p {}", periods.join(","))
}

fn limited(ulimit: &str, folder: &Folder, args: &str) -> Assert {
    let mut shell = assert_cmd::Command::new("sh");
    shell.args(["-c", &format!("ulimit {ulimit}; exec '{BINARY}' {args}")]);
    shell.current_dir(folder.path()).timeout(PATIENCE).assert()
}

#[test]
fn holding_too_much_is_an_error_that_leaves_the_old_output() {
    let bars = clean("simulate --bars 20000", "");
    let folder = Folder::with(&[("a.csv", &bars), ("out.txt", "old")]);
    for (ulimit, limit) in [("-v 102400", "100 MiB"), ("-d 20480", "20 MiB")] {
        let run = limited(ulimit, &folder, &format!("{} a.csv -o out.txt", wide_table()));
        saying(run.code(1), &[limit, "print CSV instead of a table", "[limit]"]);
        assert_eq!(folder.read("out.txt"), "old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }
}

#[test]
fn small_files_count_together_and_the_error_is_json_if_asked() {
    let (folder, bars) = (Folder::with(&[]), clean("simulate --bars 100", ""));
    for number in 0..200 {
        std::fs::write(folder.path().join(format!("{number}.csv")), &bars).unwrap();
    }
    let run = limited("-d 20480", &folder, &format!("{} --log-format json .", wide_table()));
    saying(run.code(1), &[r#"{"level":"error","code":"limit""#]);
}

#[test]
fn a_job_that_streams_runs_under_a_tight_limit() {
    let bars = clean("simulate --bars 2000", "");
    let folder = Folder::with(&[("a.csv", &bars), ("b.csv", &bars)]);
    let expected = stdout(folder.rsvol("a.csv b.csv").success());
    assert!(stdout(limited("-v 120000", &folder, "a.csv b.csv").success()) == expected);
}
