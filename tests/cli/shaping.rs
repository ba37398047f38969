//! Date limits, resampling, exclusions and the length of a year.

use jiff::ToSpan;
use jiff::civil::{Date, Weekday, date};

use crate::support::*;

#[test]
fn from_and_to_limit_the_rows_but_not_the_window() {
    assert_eq!(clean("-p 3 --from 2024-01-18", FOUR_BARS), "date,rs_3\n2024-01-18,37.1192\n");
    let intraday = bars_on(["2024-01-15 23:59", "2024-01-16 00:00"]);
    assert_eq!(cells(&clean("-p 1 --to 2024-01-15", intraday), "date"), ["2024-01-15T23:59:00"]);
}

#[test]
fn a_limit_with_a_zone_is_an_instant() {
    let bars = bars_on([5, 6, 10].map(|hour| format!("2024-01-15T{hour:02}:00:00-05:00")));
    let dates = |limits: &str| cells(&clean(&format!("-p 1 {limits}"), &bars), "date").join(" ");
    assert_eq!(
        dates("--from 2024-01-15T10:00Z --to 2024-01-15T10:00Z"),
        "2024-01-15T05:00:00-05:00"
    );
    assert_eq!(dates("--from 2024-01-15T10:00"), "2024-01-15T10:00:00-05:00");
}

#[test]
fn resampling_takes_first_highest_lowest_and_last() {
    let weekly = clean(
        "-q -p 1 --resample 1w",
        format!("{FOUR_BARS}2024-01-21,104,104,97,98\n2024-01-22,1e2,102,99,101\n"),
    );
    assert_eq!(cells(&weekly, "date"), ["2024-01-21", "2024-01-22"]);
    assert_near(numbers(&weekly, "rs_1")[0], rogers_satchell(&[[100.0, 105.0, 97.0, 98.0]]), 5e-5);
}

#[test]
fn buckets_follow_the_input_s_own_clock() {
    let bars = bars_on([
        "2024-01-31T22:31:00-05:00",
        "2024-01-31T22:59:00-05:00",
        "2024-01-31T23:07:00-05:00",
    ]);
    let dates = |interval| {
        cells(&clean(&format!("-q -p 1 --resample {interval}"), &bars), "date").join(" ")
    };
    assert_eq!(dates("1h"), "2024-01-31T22:00:00-05:00 2024-01-31T23:00:00-05:00");
    assert_eq!([dates("1d"), dates("1mo")], ["2024-01-31"; 2]);
}

#[test]
fn an_excluded_close_is_still_the_next_bar_s_previous_close() {
    let returns = [(103.0f64 / 101.0).ln(), (104.0f64 / 99.0).ln()];
    let expected = 100.0 * 126f64.sqrt() * (returns[0] - returns[1]).abs();
    let days = "# earnings\nsymbol,date\na,2024-01-17\n";
    let folder = Folder::with(&[("A.csv", FOUR_BARS), ("days.txt", days)]);
    for flag in ["--exclude 2024-01-17", "--exclude-file days.txt"] {
        let output =
            stdout(folder.rsvol(&format!("-m ctc -p 2 {flag} A.csv")).success().stderr(""));
        assert_eq!(cells(&output, "date"), ["2024-01-15", "2024-01-16", "2024-01-18"]);
        assert_near(last(&output, "ctc_2"), expected, 5e-5);
    }
}

fn every(days: i32, count: usize) -> impl Iterator<Item = Date> {
    date(2024, 1, 1).series(days.days()).take(count)
}

/// With a holiday now and then.
fn weekdays() -> impl Iterator<Item = Date> {
    let trades = |day: &Date| ![Weekday::Saturday, Weekday::Sunday].contains(&day.weekday());
    every(1, 60).filter(trades).filter(|day| day.day() != 15)
}

/// Bars of `step` minutes from 09:30 to 16:00, with half days, and with `trades` saying which exist.
fn sessions(step: usize, trades: fn(usize) -> bool) -> String {
    let session = |day: Date| {
        let end = if day.day() % 9 == 0 { 13 * 60 } else { 16 * 60 };
        (570..end)
            .step_by(step)
            .map(move |minute| format!("{day} {}:{:02}", minute / 60, minute % 60))
    };
    bars_on(
        weekdays()
            .flat_map(session)
            .enumerate()
            .filter(|(bar, _)| trades(*bar))
            .map(|(_, time)| time),
    )
}

#[test]
fn auto_finds_the_year_and_the_default_warns_of_it() {
    let hours = every(1, 21).flat_map(|day| (0..24).map(move |hour| format!("{day} {hour}:00")));
    for (bars, year) in [
        (bars_on(every(1, 40)), 365),
        (bars_on(every(7, 20)), 52),
        (bars_on(date(2024, 1, 31).series(1.month()).take(20)), 12),
        (bars_on(hours), 8760),
        (sessions(15, |_| true), 6552),
        (sessions(1, |bar| (bar * bar + bar / 7) % 11 > 1), 98_280),
    ] {
        let given = clean(&format!("-p 2 --tail 1 -t {year}"), &bars);
        assert_eq!(warned("-p 2 --tail 1 -t auto", &bars, &[&format!("chose {year}:")]), given);
        warned("-p 2 --tail 1", &bars, &[&format!("--trading-periods {year} ")]);
    }
    assert_eq!(
        warned("-t auto", bars_on(weekdays()), &["chose 252"]),
        clean("", bars_on(weekdays()))
    );
    clean("--resample 1d", sessions(15, |_| true));
}

#[test]
fn auto_recovers_the_volatility_at_any_number_of_days_to_a_bar() {
    let days = clean("simulate --bars 6000 --vol 30", "");
    let daily = last(&clean("-m ctc -p 5999 --tail 1", &days), "ctc_5999");
    for (interval, bars) in [("2d", 3500), ("3d", 2700), ("5d", 1650), ("10d", 830), ("1w", 1190)] {
        let args = format!("-m ctc -p {bars} --tail 1 -t auto --resample {interval}");
        let found = last(&warned(&args, &days, &["chose"]), &format!("ctc_{bars}"));
        assert_near(found, daily, 1.5);
    }
    for (stride, year) in [(5, "73"), (8, "45.63"), (14, "26"), (28, "13.04")] {
        warned("-t auto", bars_on(every(stride, 30)), &[&format!("chose {year}:")]);
    }
    let unfinished = ["2024-01-31", "2024-02-29", "2024-03-28", "2024-04-30", "2024-05-17"];
    warned("-p 1 -t auto", bars_on(unfinished), &["chose 12:"]);
}

#[test]
fn sessions_that_a_change_of_clocks_cuts_differently_count_by_their_mean() {
    let trades = |day: &Date| day.weekday().to_monday_zero_offset() < 5;
    let session = |day: Date| {
        let hours = if (4..10).contains(&day.month()) { 12..20 } else { 12..24 };
        hours.step_by(4).map(move |hour| format!("{day}T{hour}:00Z"))
    };
    let bars = bars_on(every(1, 366).filter(trades).flat_map(session));
    warned("-t auto", bars, &["2.51 a session", "chose 633"]);
}

#[test]
fn a_bucket_starts_on_the_clock_of_its_first_bar() {
    let bars = bars_on(["2023-11-05T00:00-04:00", "2023-11-05T01:00-05:00"]);
    assert_eq!(cells(&clean("-p 1 --resample 2h", bars), "date"), ["2023-11-05T00:00:00-04:00"]);
}

#[test]
fn limits_that_leave_only_the_warm_up_are_warned_of() {
    warned("screen -p 3 --to 2024-01-16 --alert 'rs_3>1'", FOUR_BARS, &["past its warm-up"]);
}

#[test]
fn two_dates_on_a_line_are_not_a_symbol_and_a_date() {
    let folder = Folder::with(&[("a.csv", FOUR_BARS), ("days.txt", "2024-01-16,2024-01-17\n")]);
    saying(folder.rsvol("-p 1 --exclude-file days.txt a.csv").code(1), &["days.txt, line 1"]);
}

#[test]
fn lulls_count_as_bars_and_a_lunch_break_does_not() {
    let year = |bars: String| {
        let report = clean("check", bars);
        let (_, rest) = report.split_once("--trading-periods ").unwrap();
        rest.lines().next().unwrap().parse::<f64>().unwrap()
    };
    let one_minute_in_eight = sessions(1, |bar| (bar * bar * 2_654_435_761) >> 20 & 7 == 0);
    assert_near(year(one_minute_in_eight), 98_280.0, 3000.0);
    let all_day = sessions(30, |_| true);
    let with_lunch: Vec<&str> = all_day.lines().filter(|line| !line.contains(" 12:")).collect();
    assert_eq!(year(with_lunch.join("\n")), 11.0 * 252.0);
}

#[test]
fn a_few_minutes_are_not_taken_for_a_session() {
    let saturday = bars_on((10..20).map(|minute| format!("2024-01-06 00:{minute}")));
    warned("-p 2 -t auto", saturday, &["chose 525600", "too brief", "98280"]);
}

#[test]
fn auto_is_chosen_for_each_symbol() {
    let rows = |symbol: &str, days| bars_on(every(days, 30).map(|day| format!("{symbol},{day}")));
    let both = format!("symbol,{}{}", rows("COIN", 1), &rows("WEEK", 7)[HEADER.len()..]);
    let output = warned("-t auto --tail 1", both, &["365 for COIN", "52 for WEEK"]);
    let [daily, weekly] = numbers(&output, "rs_20")[..] else { panic!("{output}") };
    assert_near(daily / weekly, (365.0f64 / 52.0).sqrt(), 1e-4);
}
