//! What only a row past the first 4 MiB shows, and rows that run into one another.

use jiff::ToSpan;
use jiff::civil::{DateTime, date};

use crate::support::*;

/// Rows so wide that a few thousand of them fill the head.
const ROWS_IN_HEAD: usize = 4400;

/// The header and a head of rows a minute apart from `start`, each with a last column of padding.
fn head(header: &str, start: DateTime, row: impl Fn(DateTime) -> String) -> String {
    let padding = "x".repeat(1000);
    let rows =
        start.series(1.minute()).take(ROWS_IN_HEAD).map(|time| format!("{}{padding}\n", row(time)));
    format!("{header}\n{}", rows.collect::<String>())
}

fn new_year() -> DateTime {
    date(2024, 1, 1).at(0, 0, 0, 0)
}

const SCREEN: &str = "screen -q -m tulip -p 1 -t 1";

#[test]
fn a_late_decimal_mark_is_read_if_it_can_mean_only_one_thing() {
    let whole = head("date;close;note", new_year(), |time| format!("{time};998;"));
    for (typed, close) in
        [("998,5", 998.5), ("998.25", 998.25), ("1.002", 1002.0), ("997,125", 997.125)]
    {
        let output = clean(SCREEN, format!("{whole}2024-02-01;{typed};x\n"));
        assert_eq!(last(&output, "close"), close, "{typed}");
    }
}

#[test]
fn a_late_mark_that_leaves_the_size_of_a_price_open_asks_for_the_flag() {
    let whole = head("symbol;date;close;note", new_year(), |time| format!("JP;{time};1205;"));
    let text = format!("{whole}DE;2024-02-01;120,895;x\n");
    refused(SCREEN, &text, &["line 4402", "\"120,895\"", "--decimal"]);
    assert!(clean(&format!("{SCREEN} --decimal ,"), text).contains(",120.895,"));

    let thousands = head("date;close;note", new_year(), |time| format!("{time};1.002;"));
    refused(SCREEN, format!("{thousands}2024-02-01;998;x\n"), &["\"998\"", "--decimal"]);
}

#[test]
fn late_text_in_another_encoding_asks_for_the_flag() {
    let ascii = head("symbol,date,close,note", new_year(), |time| format!("JP,{time},12.5,"));
    let text = [ascii.as_bytes(), b"\xc6\xbd\xb0\xb2,2024-02-01,10.5,x\n"].concat();
    refused(SCREEN, &text, &["line 4402", "--encoding"]);
    assert!(clean(&format!("{SCREEN} --encoding gbk"), text).contains("平安"));

    let in_unused_column = [ascii.as_bytes(), b"JP,2024-02-01,10.5,caf\xe9\n"].concat();
    assert_eq!(last(&clean(SCREEN, in_unused_column), "close"), 10.5);
}

#[test]
fn a_head_that_is_one_day_both_ways_settles_nothing() {
    let one_day = head("symbol,date,close,note", new_year(), |time| {
        format!("S{},01/01/2024 {},12.5,", time.day(), time.strftime("%R"))
    });
    let text = format!("{one_day}S1,01/02/2024 00:00,12.5,x\n");
    refused(&format!("{SCREEN} --resample 1d"), &text, &["--date-format"]);
    let told = clean(&format!("{SCREEN} --resample 1d --date-format mdy --symbol S1"), text);
    assert_eq!(cells(&told, "date"), ["2024-01-02"]);
}

#[test]
fn summer_time_after_a_head_of_cst_asks_for_the_zone() {
    let winter = head("date,close,note", new_year(), |time| format!("{time} CST,12.5,"));
    assert_eq!(cells(&clean(SCREEN, &winter), "date"), ["2024-01-04T01:19:00"]);
    let text = format!("{winter}2024-03-11T09:00:00 CDT,12.5,x\n");
    refused(SCREEN, &text, &["line 4402", "--input-timezone America/Chicago"]);
}

#[test]
fn a_head_of_blank_lines_is_refused() {
    let spaces = format!("{}\n", " ".repeat(999)).repeat(4300);
    refused("-p 1", format!("{HEADER}{spaces}"), &["no rows", "limit of 4 MiB"]);
}

/// The four bars, each with a last cell from `notes`.
fn with_notes(notes: [&str; 4]) -> String {
    let cells = ["note"].into_iter().chain(notes);
    FOUR_BARS.lines().zip(cells).map(|(line, note)| format!("{line},{note}\n")).collect()
}

#[test]
fn two_stray_quotes_do_not_swallow_the_rows_between_them() {
    for notes in [["x", "\"big", "x", "\"big"], ["x", "\"big", "5 inch\"", "x"]] {
        refused("-p 1", with_notes(notes), &["line 3", "stray quotes"]);
    }
    let before_dates =
        FOUR_BARS.replace("2024-01-16", "\"2024-01-16").replace("2024-01-18", "\"2024-01-18");
    refused("-p 1", before_dates, &["line 3", "stray quotes"]);
}

#[test]
fn a_note_of_many_lines_is_one_cell() {
    let note = format!("\"{}\"", "rose 2, fell 1, on 2024-01-15\n".repeat(40));
    assert_eq!(clean("-p 3", with_notes([&note, "x", &note, "x"])), clean("-p 3", FOUR_BARS));
}
