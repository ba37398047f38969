//! Inputs that outlast the 4 MiB head, and ones that never end.

use std::io::Write;
use std::process::Stdio;
use std::sync::LazyLock;

use crate::support::*;

static MINUTES: LazyLock<String> =
    LazyLock::new(|| padded(&clean("simulate --bars 7000 --interval 1m", "")));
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
    let stray = format!("{}1999-12-31T10:00:00,100,102,99,101,x\n", *MINUTES);
    saying(rsvol(ARGS, &stray).code(1), &["line 7002", "--sort-input"]);
    let sorted = warned(&format!("{ARGS} --sort-input"), &stray, &["out of date order"]);
    assert_eq!(cells(&sorted, "date")[0], "1999-12-31T10:00:00");
}

#[test]
fn a_repeat_is_dropped_however_many_symbols_share_its_day() {
    const SYMBOLS: usize = 70_000;
    let mut text = format!("symbol,{HEADER}");
    for day in [15, 16] {
        for symbol in 0..SYMBOLS {
            if symbol % 100 == 0 {
                text += &format!("S{symbol},2024-01-{day},100,150,50,101\n");
            }
            text += &format!("S{symbol},2024-01-{day},100,102,99,101\n");
        }
    }
    assert!(text.len() > 4 << 20);
    let values = numbers(&warned("-p 1", &text, &["1400"]), "rs_1");
    assert_eq!(values.len(), 2 * SYMBOLS);
    let expected = rogers_satchell(&[[100.0, 102.0, 99.0, 101.0]]);
    assert!(values.iter().all(|value| (value - expected).abs() < 1e-4));
}

#[test]
fn joined_files_are_read_by_the_prices_that_they_all_have() {
    for length in [60, 7000] {
        let bars = &dated_bars(&MINUTES)[..length];
        let closes = |bars: &[(String, [f64; 4])]| {
            let rows = bars.iter().map(|(date, [.., close])| format!("{date},{close},{close}\n"));
            format!("date,close,adj close\n{}", rows.collect::<String>())
        };
        let (early, late) = bars.split_at(length - 30);
        let early = padded(&csv_of(early.to_vec()));
        let folder = Folder::with(&[("a.csv", &early), ("b.csv", &closes(late))]);
        let args = "-q -m forecast,ctc -t 98280 --tail 40";
        for files in ["a.csv b.csv", "b.csv a.csv"] {
            let joined = stdout(folder.rsvol(&format!("{args} --concat {files}")).success());
            assert_eq!(joined, clean(args, closes(bars)));
        }
    }
}

#[test]
fn live_prints_each_row_before_the_next_arrives() {
    let mut run = Running::start("--live -p 3", Stdio::piped(), Stdio::piped(), Stdio::null());
    let (mut input, mut printed) = (run.stdin(), run.stdout());
    input.write_all(HEADER.as_bytes()).unwrap();
    let expected = clean("-p 3", FOUR_BARS);
    for (row, result) in FOUR_BARS.lines().zip(expected.lines()).skip(1) {
        writeln!(input, "{row}").unwrap();
        printed.until(&format!("{result}\n"));
    }
    drop(input);
    assert_eq!((run.exit_code(), printed.rest()), (0, expected));
}

#[test]
fn symbols_that_run_newest_first_keep_their_order_at_any_length() {
    let rows: Vec<&str> = MINUTES.lines().skip(1).collect();
    let mut text = "symbol,date,open,high,low,close,note\n".to_owned();
    for (symbol, bars) in [("Z", 3000), ("short", 25), ("brief", 30), ("A", 4000), ("last", 40)] {
        for row in rows[..bars].iter().rev() {
            text += &format!("{symbol},{row}\n");
        }
    }
    for command in [ARGS, "screen -t 98280"] {
        assert!(
            clean(command, &text) == clean(&format!("{command} --sort-input"), &text),
            "{command}"
        );
    }
}

#[test]
fn joined_files_give_the_rows_of_one_in_any_order() {
    let expected = clean(ARGS, &*MINUTES);
    let rows: Vec<&str> = MINUTES.lines().skip(1).collect();
    let part = |rows: &[&str]| format!("date,open,high,low,close,note\n{}\n", rows.join("\n"));
    let folder = Folder::with(&[
        ("early.csv", &part(&rows[..3000])),
        ("late.csv", &newest_first(&part(&rows[3000..]))),
        ("touching.csv", &part(&rows[2999..])),
        ("overlapping.csv", &part(&rows[2000..])),
    ]);
    for files in [
        "early.csv late.csv",
        "late.csv early.csv",
        "early.csv touching.csv",
        "overlapping.csv early.csv",
    ] {
        let run = folder.rsvol(&format!("-m rs,yz -t auto --concat {files}"));
        assert!(stdout(run.success()) == expected, "{files}");
    }
}
