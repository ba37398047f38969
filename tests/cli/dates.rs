//! Dates in several columns, in other eras, and with zones.

use jiff::ToSpan;
use jiff::civil::{Date, date};

use crate::support::*;

const DAYS: [&str; 2] = ["2024-01-15", "2024-01-16"];

/// The dates as they are printed, whatever is said about them.
#[track_caller]
fn printed(flags: &str, text: impl AsRef<[u8]>) -> Vec<String> {
    let output = clean(&format!("-q -p 1 -t 1 {flags}"), text);
    cells(&output, "date").into_iter().map(str::to_owned).collect()
}

fn under(names: &str, dates: [&str; 2]) -> String {
    bars_on(dates).replacen("date", names, 1)
}

#[test]
fn year_month_and_day_in_columns_of_their_own_make_a_date() {
    for (names, dates) in [
        ("year,month,day", ["2024,1,16", "2024,1,15"]),
        ("Day,Month,Year", ["15,Jan,2024", "16,Jan,2024"]),
        ("MM,DD,YY", ["1,15,24", "1,16,24"]),
        ("年,月,日", ["2024.0,1.0,15.0", "2024.0,1.0,16.0"]),
    ] {
        assert_eq!(printed("", under(names, dates)), DAYS, "{names}");
    }
    assert_eq!(printed("", bars_on(["2024,1,15", "2024,1,16"]).replace(HEADER, "")), DAYS);
    assert_eq!(
        printed("", under("year,month", ["2023,12", "2024,1"])),
        ["2023-12-01", "2024-01-01"]
    );
    for (names, dates) in [
        ("year,month,day,hour,minute", ["2024,1,15,9,5", "2024,1,15,10,0"]),
        ("year,month,day,time", ["2024,1,15,09:05", "2024,1,15,10:00"]),
        ("year,month,day,hour", ["2024,1,15,905", "2024,1,15,1000"]),
    ] {
        assert_eq!(
            printed("", under(names, dates)),
            ["2024-01-15T09:05:00", "2024-01-15T10:00:00"]
        );
    }
}

#[test]
fn a_true_date_beats_a_day_number() {
    for dates in [["23390,20240115", "23391,20240116"], ["19737,15/01/2024", "19738,16/01/2024"]] {
        assert_eq!(printed("", under("date,trade_dt", dates)), DAYS);
    }
}

#[test]
fn a_pasted_table_may_have_spaces_within_its_dates() {
    for (typed, expected) in [
        (["Apr 14", "Apr 15"], ["Apr 14", "Apr 15"]),
        (["14 Apr", "15 Apr"], ["14 Apr", "15 Apr"]),
        (["Jan 16, 2024", "Jan 15, 2024"], DAYS),
        (["15 January 2024", "16 January 2024"], DAYS),
        (["Mon Jan 15 2024", "Tue Jan 16 2024"], DAYS),
        (["Jan 2024", "Feb 2024"], ["2024-01-01", "2024-02-01"]),
    ] {
        for gap in [" ", "  ", "\t"] {
            let header = ["Date", "Open", "High", "Low", "Close", "Adj Close"].join(gap);
            let rows =
                typed.map(|day| [day, "2000.5", "2,040.5", "1980", "2020", "2020\n"].join(gap));
            let output = clean("-q -p 1 -t 252", format!("{header}\n{}", rows.concat()));
            assert_eq!(cells(&output, "date"), expected, "{typed:?} {gap:?}");
            assert_near(
                last(&output, "rs_1"),
                rogers_satchell(&[[2000.5, 2040.5, 1980.0, 2020.0]]),
                5e-5,
            );
        }
    }
}

fn five_weeks(from: Date) -> impl Iterator<Item = Date> + Clone {
    weekdays(from).take(25)
}

#[test]
fn taiwanese_and_buddhist_years_become_western_ones() {
    let taiwanese = |day: Date| format!("{}/{}", day.year() - 1911, day.strftime("%m/%d"));
    let buddhist = |day: Date| format!("{}/{}", day.strftime("%d/%m"), day.year() + 543);
    let short_buddhist =
        |day: Date| format!("{}/{}", day.strftime("%d/%m"), day.year() + 543 - 2500);
    type Spelling<'a> = &'a dyn Fn(Date) -> String;
    let cases: [(Date, Spelling<'_>, &str); 6] = [
        (date(2010, 12, 13), &taiwanese, "close"),
        (date(2008, 2, 11), &taiwanese, "收盤價"),
        (date(2010, 3, 1), &taiwanese, "收盤價"),
        (date(2024, 2, 12), &buddhist, "close"),
        (date(2024, 2, 12), &short_buddhist, "ราคาปิด"),
        (date(2024, 2, 12), &short_buddhist, "close"),
    ];
    for (first, spell, close) in cases {
        let text = bars_on(five_weeks(first).map(spell)).replace("close", close);
        let expected: Vec<String> = five_weeks(first).map(|day| day.to_string()).collect();
        assert_eq!(printed("", text), expected, "{close}");
    }
    warned("-p 1", bars_on(five_weeks(date(2024, 2, 12)).map(short_buddhist)), &["Buddhist", "%y"]);
}

#[test]
fn western_two_digit_years_stay_western_on_any_trading_week() {
    for year in (1977..2026).step_by(4) {
        for closed in [[6, 7], [5, 6], [6, 6], [0, 0]] {
            let is_open = |day: &Date| !closed.contains(&day.weekday().to_monday_one_offset());
            let days = date(year, 3, 1).series(1.day()).filter(is_open).take(30);
            let expected: Vec<String> = days.clone().map(|day| day.to_string()).collect();
            let text = bars_on(days.map(|day| day.strftime("%y/%m/%d").to_string()));
            assert_eq!(printed("", text), expected);
        }
    }
}

#[test]
fn a_date_with_an_offset_is_a_day_and_one_with_a_time_is_not() {
    let days = bars_on(["2024-03-08-05:00", "2024-03-11-04:00"]);
    assert_eq!(printed("", days), ["2024-03-08T00:00:00-05:00", "2024-03-11T00:00:00-04:00"]);
    let hours = bars_on(["2024-03-08-09:00", "2024-03-08-10:00"]);
    assert_eq!(printed("", hours), ["2024-03-08T09:00:00", "2024-03-08T10:00:00"]);
}

#[test]
fn abbreviations_keep_the_repeated_autumn_hour_apart() {
    for (names, offsets) in [
        (["CDT", "CST"], ["-05:00", "-06:00"]),
        (["MDT", "MST"], ["-06:00", "-07:00"]),
        (["ADT", "AST"], ["-03:00", "-04:00"]),
        (["IDT", "IST"], ["+03:00", "+02:00"]),
        (["IST", "GMT"], ["+01:00", "+00:00"]),
        (["AEDT", "AEST"], ["+11:00", "+10:00"]),
    ] {
        let expected = offsets.map(|offset| format!("2024-11-03T01:30:00{offset}"));
        assert_eq!(
            printed("", bars_on(names.map(|name| format!("2024-11-03 01:30:00 {name}")))),
            expected
        );
    }
    let china = bars_on(["2024-07-01 09:30 CST", "2024-07-01 09:31 CST"]);
    assert_eq!(printed("", china), ["2024-07-01T09:30:00", "2024-07-01T09:31:00"]);
}

#[test]
fn a_named_zone_gives_each_time_the_offset_of_its_day_and_hour() {
    let times =
        ["09 23:00", "09 23:30", "09 23:45", "10 01:00", "10 01:30", "10 01:45", "10 03:00"];
    let text = bars_on(times.map(|time| format!("202403{time}:00 US/Eastern")));
    let offsets: Vec<String> = printed("", text).iter().map(|time| time[19..].to_owned()).collect();
    assert_eq!(offsets, [["-05:00"; 6].as_slice(), &["-04:00"]].concat());
}

#[test]
fn a_pattern_that_does_not_fit_says_why() {
    refused("-p 1 --date-format %d.%m.%Y", FOUR_BARS, &["line 2", "%d.%m.%Y (", "failed"]);
}

#[test]
fn counts_near_1970_are_read_in_their_own_unit() {
    for per_second in [1_i64, 1000, 1_000_000, 1_000_000_000] {
        let times = [12, 13, 14, 15].map(|day| day * 86_400 * per_second);
        let output = clean("-p 1", bars_on(times));
        assert_eq!(cells(&output, "date")[3], "1970-01-16T00:00:00Z", "{per_second}");
    }
}

#[test]
fn a_zone_s_short_name_does_not_mislead() {
    let noon = || bars_on(["2024-07-01T12:00Z"]);
    assert_eq!(
        cells(&clean("-p 1 --timezone GMT+3", noon()), "date"),
        ["2024-07-01T15:00:00+03:00"]
    );
    warned("-p 1 --timezone EST", noon(), &["no summer time", "America/New_York"]);

    let at = |zone: &str| bars_on([format!("2024-07-01 09:30 {zone}")]);
    warned("-p 1 --timezone UTC", at("IST"), &["say IST", "--input-timezone Asia/Kolkata"]);
    warned("-p 1 --timezone America/New_York", at("EST"), &["EST in summer"]);
    clean("-p 1", at("IST"));
    clean("-p 1 --timezone Asia/Shanghai", at("CST"));
    let output = clean("-p 1 --timezone UTC --input-timezone Asia/Kolkata", at("IST"));
    assert_eq!(cells(&output, "date"), ["2024-07-01T04:00:00Z"]);
}
