//! Inputs and flags that are well formed, yet likely to give a number that was not meant.

use jiff::ToSpan;
use jiff::civil::date;

use crate::support::*;

/// Forty bars with no gap between one's close and the next one's open, their cells rearranged.
fn joined_bars(arrange: impl Fn(Vec<&str>) -> String) -> String {
    let bars = clean("simulate --bars 40", "");
    bars.lines().skip(1).map(|line| arrange(line.split(',').collect()) + "\n").collect()
}

#[test]
fn undated_rows_that_seem_to_run_backwards_are_warned_of() {
    let undated = format!("open,high,low,close\n{}", joined_bars(|cells| cells[1..].join(",")));
    assert_eq!(numbers(&clean("", &undated), "rs_20").len(), 21);
    warned("", newest_first(&undated), &["newest first", "closes near the open"]);
    for labels in
        [["Mar 28", "Apr 01", "Apr 02", "Apr 03"], ["Sep 23", "Oct 23", "Nov 23", "Dec 23"]]
    {
        assert_eq!(cells(&clean("-p 1", bars_on(labels)), "date"), labels);
        warned("-p 1", newest_first(&bars_on(labels)), &["the labels count back"]);
    }
}

#[test]
fn an_hour_is_not_taken_for_a_missing_year() {
    let hours = ["01/02 09:00:00", "01/02 10:00:00", "01/03 09:00:00"];
    assert_eq!(cells(&warned("-p 1", bars_on(hours), &["holds no dates"]), "date"), hours);
}

#[test]
fn a_last_bar_in_the_future_cannot_prove_a_file_fresh() {
    let days = bars_on(["2367-01-02", "2367-01-05"]);
    warned("screen -p 1 --max-age 4d", &days, &["2367-01-05", "in the future", "--max-age"]);
    clean("screen -p 1", days);
}

#[test]
fn a_second_set_of_prices_is_not_mixed_with_the_first() {
    let rows = FOUR_BARS.lines().skip(1).map(|row| format!("{row},120,90,110\n"));
    let studies = format!("Date,Open,High,Low,Last,High,Low,Close\n{}", rows.collect::<String>());
    refused("-m ctc -p 3", &studies, &["--columns close=5"]);
    assert_eq!(last(&clean("-m ctc -p 3 --columns close=5", studies), "ctc_3"), 71.8348);

    let sessions = "Date,Code,DayTotalClose,NightClose\n2024-01-15,A,1,2\n2024-01-16,A,2,3\n";
    refused("-m tulip -p 1", sessions, &["--columns close=NAME"]);
}

#[test]
fn seven_digit_dates_are_not_epoch_times() {
    let days = ["1130306", "1130305", "1130304"];
    assert_eq!(cells(&warned("-p 1", bars_on(days), &["the labels count back"]), "date"), days);
}

#[test]
fn bars_that_break_the_spacing_are_warned_of() {
    let start = date(2020, 1, 6).at(0, 0, 0, 0);
    let weeks = || start.series(1.week()).take(60);
    let days = || (start + 60.weeks()).series(1.day()).take(20);
    warned("-t auto", bars_on(weeks().chain(days())), &["are weekly, but the latest are daily"]);

    let doubled = days().flat_map(|day| [day, day + 16.hours()]).take(4).chain(days().skip(2));
    warned("-t 365", bars_on(doubled), &["twice in 2 places", "2021-03-01"]);
    let zones = days().map(|day| format!("{day}Z")).chain(["2021-03-02T00:00-05:00".into()]);
    warned("-t 365", bars_on(zones), &["twice in 1 place", "2021-03-02"]);
    warned("-t 365 --resample 1m", bars_on(days()), &["a month is 1mo"]);
}

#[test]
fn a_hole_in_the_dates_is_warned_of_where_a_return_spans_it() {
    let days = bars_on(["2024-01-15", "2024-01-16", "2024-07-16", "2024-07-17"]);
    warned("-m ctc -p 2 --strict", &days, &["1 hole", "line 4, 2024-01-16 to 2024-07-16"]);
    clean("-m ctc -p 2 --exclude 2024-07-16", &days);
    clean("-m rs -p 2", days);
    clean("-m ctc -p 2 -t 4", bars_on(date(2024, 1, 1).series(3.months()).take(6)));
}

#[test]
fn dates_too_sparse_for_their_spacing_are_warned_of() {
    let in_week = |day: &jiff::civil::Date| day.weekday().to_monday_one_offset() <= 3;
    let days = bars_on(date(2024, 1, 1).series(1.day()).filter(in_week).take(61));
    warned("", &days, &["about 156 bars a year, not 252"]);
    clean("-t 156", days);
}

#[test]
fn an_open_by_a_weaker_name_gives_way_and_one_by_an_equal_name_is_a_rival() {
    let with = |name| {
        FOUR_BARS.replace('\n', ",102\n").replacen("102", name, 1).replacen("open", "open_price", 1)
    };
    assert_eq!(last(&clean("-p 3", with("first_trade")), "rs_3"), 37.1192);
    refused("-p 3", with("first"), &["could each be the open"]);
}

#[test]
fn a_date_format_as_a_name_marks_the_dates() {
    let text = "<TICKER>,<DTYYMMDD>,<CLOSE>\nA,240117,13\nA,240116,12\nA,240115,11\n";
    assert_eq!(cells(&clean("-m ctc -p 2", text), "date")[0], "2024-01-15");
}

#[test]
fn opens_outside_the_range_are_blamed_on_the_open() {
    let text = FOUR_BARS.replace(",100,", ",90,").replace(",102,10", ",90,10");
    refused("-p 3", text, &["the open is probably the previous close"]);
}

#[test]
fn joined_files_that_disagree_are_told_from_a_plain_overlap() {
    let days = |from| bars_on(date(2024, 1, from).series(1.day()).take(12));
    let scaled = |from| days(from).replace("100,102,99,101", "50,51,49.5,50.5");
    let folder =
        Folder::with(&[("a.csv", &days(1)), ("b.csv", &scaled(11)), ("c.csv", &scaled(3))]);
    saying(folder.rsvol("-t 365 -p 3 --concat a.csv b.csv").success(), &["2 with other prices"]);
    saying(folder.rsvol("-t 365 -p 3 --concat a.csv c.csv").code(1), &["adjusted differently"]);
}

#[test]
fn a_symbol_that_is_not_there_is_named() {
    for command in ["screen --alert 'rs_20>400'", "--tail 1"] {
        let args = format!("{command} --symbol calm,GONE testdata/basket.csv");
        warned(&args, "", &["found no bars of \"GONE\" [unmatched]"]);
    }
}

#[test]
fn a_fraction_where_a_percentage_is_meant_is_warned_of() {
    warned("-p 3 --implied 0.35", FOUR_BARS, &["--implied", "0.35% a year"]);
    warned("-p 3 --target-vol 0.1", FOUR_BARS, &["--target-vol", "0.1% a year"]);
    clean("-p 3 -t 1 --target-vol 0.1", FOUR_BARS);
    let with_iv = FOUR_BARS.replace('\n', ",0.25\n").replacen("0.25", "iv", 1);
    warned("-p 3 --implied iv", with_iv, &["multiply fractions by 100"]);
    warned("screen -p 3 --units fraction --alert 'rs_3>40'", FOUR_BARS, &["40 for 4000%"]);
}

#[test]
fn row_numbers_are_not_printed_under_dates() {
    let folder = Folder::with(&[("a.csv", FOUR_BARS), ("b.csv", "close\n1\n1.1\n1.2\n")]);
    for format in ["csv", "table"] {
        let run = folder.rsvol(&format!("-m ctc -p 2 -f {format} a.csv b.csv"));
        saying(run.code(1), &["b.csv: it has no dates"]);
    }
}
