//! Zones, sessions and weeks, on simulated bars whose true trading days are known.

use jiff::civil::{Date, Time, Weekday, date, time};
use jiff::tz::TimeZone;
use jiff::{ToSpan, ZonedDateTime};
use predicates::prelude::*;
use predicates::str::contains;

use crate::support::*;

const NEW_YORK: &str = "America/New_York";
const DAILY: &str = "--resample 1d -p 1 --precision 10";

/// When a market's bars fall.
#[derive(Clone, Copy)]
struct Hours {
    zone: &'static str,
    opens: Time,
    opens_the_day_before: bool,
    bars: i64,
    minutes: i64,
}

const FUTURES: Hours = Hours {
    zone: NEW_YORK,
    opens: time(18, 0, 0, 0),
    opens_the_day_before: true,
    bars: 23,
    minutes: 60,
};
const CURRENCY: Hours = Hours { opens: time(17, 0, 0, 0), bars: 24, ..FUTURES };
const STOCK: Hours = Hours {
    zone: NEW_YORK,
    opens: time(9, 30, 0, 0),
    opens_the_day_before: false,
    bars: 26,
    minutes: 15,
};
const EXTENDED: Hours = Hours { opens: time(4, 0, 0, 0), bars: 32, minutes: 30, ..STOCK };
const SYDNEY: Hours =
    Hours { zone: "Australia/Sydney", opens: time(10, 0, 0, 0), bars: 24, ..STOCK };
const AUCKLAND: Hours = Hours { zone: "Pacific/Auckland", bars: 27, ..SYDNEY };

/// Seven weeks of bars, across the changes of clocks of March and April 2024.
struct Market(Vec<(Date, Vec<TimedBar>)>);

type TimedBar = (ZonedDateTime, [f64; 4]);

impl Market {
    fn new(hours: Hours) -> Self {
        let simulated = clean(&format!("simulate --bars {} --interval 15m", 35 * hours.bars), "");
        let mut prices = dated_bars(&simulated).into_iter();
        let weekdays = date(2024, 2, 26)
            .series(1.day())
            .filter(|day| day.weekday().to_monday_one_offset() < 6);
        let mut days = Vec::new();
        for day in weekdays.take(35) {
            let first_date = day - i64::from(hours.opens_the_day_before).days();
            let opening = first_date.to_datetime(hours.opens).in_tz(hours.zone).unwrap();
            let times = (0..hours.bars).map(|bar| &opening + (bar * hours.minutes).minutes());
            days.push((day, times.zip(prices.by_ref().map(|(_, bar)| bar)).collect()));
        }
        Self(days)
    }

    fn csv(&self, stamp: impl Fn(&ZonedDateTime) -> String) -> String {
        csv_of(self.0.iter().flat_map(|(_, bars)| bars).map(|(time, bar)| (stamp(time), *bar)))
    }

    /// Holds the output of [`DAILY`] to each day's own bars.
    #[track_caller]
    fn assert_days(&self, output: &str) {
        let dates: Vec<String> = self.0.iter().map(|(day, _)| day.to_string()).collect();
        assert_eq!(cells(output, "date"), dates);
        for ((_, rows), found) in self.0.iter().zip(numbers(output, "rs_1")) {
            let bars: Vec<_> = rows.iter().map(|(_, bar)| *bar).collect();
            assert_near(found, rogers_satchell(&[merged(&bars)]), 1e-6);
        }
    }
}

fn local(time: &ZonedDateTime) -> String {
    time.datetime().to_string()
}

fn utc(time: &ZonedDateTime) -> String {
    time.timestamp().to_string()
}

fn bare_utc(time: &ZonedDateTime) -> String {
    local(&time.with_time_zone(TimeZone::UTC))
}

fn epoch(time: &ZonedDateTime) -> String {
    time.timestamp().as_second().to_string()
}

#[test]
fn the_flags_in_the_warning_give_the_true_days() {
    type Stamp = fn(&ZonedDateTime) -> String;
    let cases: [(Hours, Stamp, &str); 8] = [
        (FUTURES, local, "--session 18:00-17:00"),
        (FUTURES, utc, "--timezone America/New_York --session 18:00-17:00"),
        (CURRENCY, local, "--session 17:00-17:00"),
        (CURRENCY, epoch, "--timezone America/New_York --session 17:00-17:00"),
        (
            CURRENCY,
            bare_utc,
            "--input-timezone UTC --timezone America/New_York --session 17:00-17:00",
        ),
        (EXTENDED, utc, "--timezone America/New_York"),
        (SYDNEY, epoch, "--timezone Australia/Sydney"),
        (AUCKLAND, utc, "--timezone Pacific/Auckland"),
    ];
    for (hours, stamp, flags) in cases {
        let market = Market::new(hours);
        let text = market.csv(stamp);
        warned(DAILY, &text, &[&format!("in two; pass {flags}")]);
        assert!(clean("check", &text).contains(flags), "{flags}");
        market.assert_days(&clean(&format!("{DAILY} {flags}"), &text));
        market.assert_days(&clean(&format!("{DAILY} {flags}"), newest_first(&text)));
        let year = format!("chose {}:", hours.bars * 252);
        warned(&format!("-t auto {flags}"), &text, &[&year]);
    }
}

/// A market whose day runs from 21:00 to 02:30 and from 09:00 to 15:00. Monday's starts on Friday.
fn night_market() -> Market {
    let opens = time(21, 0, 0, 0);
    let hours = Hours { zone: "Asia/Singapore", opens, bars: 36, minutes: 30, ..FUTURES };
    let mut market = Market::new(hours);
    for (day, bars) in &mut market.0 {
        bars.drain(11..24);
        if day.weekday() == Weekday::Monday {
            for (time, _) in &mut bars[..11] {
                *time -= 2.days();
            }
        }
    }
    market
}

#[test]
fn a_friday_night_before_a_closed_weekend_belongs_to_monday() {
    let market = night_market();
    let session = "--session 21:00-15:00";
    warned(DAILY, market.csv(local), &[&format!("pass {session}")]);
    warned(DAILY, market.csv(utc), &[&format!("pass --timezone Asia/Singapore {session}")]);
    let text = market.csv(local);
    market.assert_days(&clean(&format!("{DAILY} {session}"), &text));
    market.assert_days(&clean(&format!("{DAILY} {session}"), newest_first(&text)));
    warned(&format!("-t auto {session}"), &text, &[&format!("chose {}:", 23 * 252)]);

    let weeks = clean(&format!("--resample 1w -p 1 -t 252 --precision 10 {session}"), &text);
    assert_eq!(numbers(&weeks, "rs_1").len(), 7);
    for (days, found) in market.0.chunks(5).zip(numbers(&weeks, "rs_1")) {
        let bars: Vec<_> = days.iter().flat_map(|(_, bars)| bars).map(|(_, bar)| *bar).collect();
        assert_near(found, rogers_satchell(&[merged(&bars)]), 1e-6);
    }
    let at_ends = market.csv(|time| local(&(time + 30.minutes())));
    warned(&format!("{DAILY} {session}"), at_ends, &["--bar-time end"]);
    let hours = clean(&format!("--resample 1h -t 1 {session}"), &text);
    assert_eq!(cells(&hours, "date")[0], "2024-02-23T21:00:00");
}

#[test]
fn files_of_one_day_each_show_the_weekend_together() {
    let market = night_market();
    let mut files = Vec::new();
    for (day, bars) in &market.0 {
        files.push((format!("{day}.csv"), Market(vec![(*day, bars.clone())]).csv(local)));
    }
    let named: Vec<(&str, &str)> = files.iter().map(|(name, text)| (&**name, &**text)).collect();
    let names: Vec<&str> = named.iter().map(|&(name, _)| name).collect();
    let args = format!("{DAILY} --session 21:00-15:00 --concat {}", names.join(" "));
    market.assert_days(&stdout(Folder::with(&named).rsvol(&args).success()));
}

#[test]
fn an_evening_session_after_a_long_break_is_the_same_day_s() {
    let mut market = Market::new(Hours { opens: time(9, 0, 0, 0), bars: 24, minutes: 30, ..STOCK });
    for (_, bars) in &mut market.0 {
        bars.drain(9..17);
    }
    market.assert_days(&clean(DAILY, market.csv(local)));
}

#[test]
fn a_session_that_misses_the_file_s_hours_is_doubted() {
    let market = Market::new(STOCK);
    let args = format!("{DAILY} --session 09:30-16:00");
    let shifted = market.csv(|time| local(&(time + 4.hours())));
    warned(&args, shifted, &["from 13:30 to 19:45", "--input-timezone"]);
    let at_ends = market.csv(|time| local(&(time + 15.minutes())));
    warned(&args, &at_ends, &["--bar-time end"]);
    market.assert_days(&clean(&format!("{args} --bar-time end"), &at_ends));
    clean(&format!("{DAILY} --session 12:00-24:00"), market.csv(local));
    clean(&args, Market::new(EXTENDED).csv(local));
}

#[test]
fn days_cut_in_two_are_not_called_a_six_day_week() {
    rsvol(DAILY, Market::new(SYDNEY).csv(utc)).stderr(contains("--trading-periods").not());
}

#[test]
fn days_that_midnight_does_not_cut_draw_no_warning() {
    let market = Market::new(STOCK);
    for stamp in [local, utc] {
        market.assert_days(&clean(DAILY, market.csv(stamp)));
    }
    let hours = date(2024, 1, 1).at(0, 0, 0, 0).series(1.hour()).take(24 * 40);
    let with_outage = hours.enumerate().filter(|(hour, _)| !(200..203).contains(hour));
    clean("--resample 1d -t 365", bars_on(with_outage.map(|(_, time)| format!("{time}Z"))));
}

#[test]
fn auto_counts_trading_days_whatever_the_clock() {
    for hours in [SYDNEY, AUCKLAND] {
        let year = format!("chose {}:", hours.bars * 252);
        let winter = Market::new(hours).csv(|time| format!("{}Z", time.datetime() - 13.hours()));
        warned("-t auto", winter, &[&year]);
    }
    let weekdays =
        date(2024, 1, 8).series(1.day()).filter(|day| day.weekday().to_monday_one_offset() < 6);
    let openings =
        weekdays.take(250).map(|day| epoch(&day.at(10, 0, 0, 0).in_tz(SYDNEY.zone).unwrap()));
    let daily = bars_on(openings);
    warned("-t auto", &daily, &["chose 252:"]);
    warned("-t auto --resample 1w", &daily, &["--timezone Australia/Sydney"]);
}

#[test]
fn a_morning_session_that_passes_midnight_in_utc_is_given_a_zone() {
    let market = Market::new(Hours { opens: time(4, 30, 0, 0), ..EXTENDED });
    let winter: String = market.csv(utc).lines().take(9 * 32).flat_map(|row| [row, "\n"]).collect();
    warned(DAILY, winter, &["in two; pass --timezone America/New_York"]);
}

#[test]
fn daily_bars_at_one_markets_midnight_are_not_given_to_another_that_opens_then() {
    let days = date(2024, 1, 8).series(1.day());
    let weekdays = days.filter(|day| day.weekday().to_monday_one_offset() < 6).take(40);
    let daily = bars_on(weekdays.map(|day| epoch(&day.in_tz("Europe/Moscow").unwrap())));
    warned("-t auto --resample 1w -p 3", &daily, &["--timezone Europe/Moscow"]);
}

#[test]
fn a_session_keeps_the_bars_that_start_in_it_and_counts_buckets_from_its_opening() {
    let mut market = Market::new(EXTENDED);
    let text = market.csv(bare_utc);
    let flags = format!("--input-timezone UTC --timezone {NEW_YORK} --session 09:30-16:00");
    for (_, bars) in &mut market.0 {
        *bars = bars[11..24].to_vec();
    }
    market.assert_days(&clean(&format!("{DAILY} {flags}"), &text));
    let hourly = clean(&format!("--resample 1h -t 1 {flags}"), &text);
    let dates = cells(&hourly, "date");
    assert_eq!(
        (dates.len(), dates[0], dates[7 * 35 - 1]),
        (7 * 35, "2024-02-26T09:30:00-05:00", "2024-04-12T15:30:00-04:00")
    );
}

#[test]
fn end_times_give_what_start_times_give() {
    for (hours, session) in [(STOCK, "10:00-15:00"), (FUTURES, "18:00-17:00")] {
        let market = Market::new(hours);
        for short_by in [0, 1] {
            let ends =
                market.csv(|time| local(&(time + (60 * hours.minutes - short_by).seconds())));
            for interval in ["2h", "1d", "1w"] {
                let args = format!("-p 2 -t 1 --session {session} --resample {interval}");
                assert_eq!(
                    clean(&format!("{args} --bar-time end"), &ends),
                    clean(&args, market.csv(local))
                );
            }
        }
    }
}

#[test]
fn date_limits_and_exclusions_go_by_trading_days() {
    let text = Market::new(FUTURES).csv(local);
    let args = "-p 1 -t 1 --session 18:00-17:00";
    let one_day = clean(&format!("{args} --from 2024-03-06 --to 2024-03-06"), &text);
    let dates = cells(&one_day, "date");
    assert_eq!(
        (dates.len(), dates[0], dates[22]),
        (23, "2024-03-05T18:00:00", "2024-03-06T16:00:00")
    );
    let from_midnight = clean(&format!("{args} --from 2024-03-06T00:00"), &text);
    assert_eq!(cells(&from_midnight, "date")[0], "2024-03-06T00:00:00");
    let without = clean(&format!("{args} --exclude 2024-03-06"), &text);
    assert_eq!(without.lines().count(), 1 + 34 * 23);
    assert!(dates.iter().all(|date| !without.contains(date)));
}

#[test]
fn a_bare_time_in_a_repeated_hour_goes_by_the_rows_order() {
    let clock = ["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"];
    let text = bars_on(clock.map(|time| format!("2024-11-03 {time}")));
    let offsets = ["-04:00", "-04:00", "-04:00", "-05:00", "-05:00", "-05:00"];
    let expected: Vec<_> = clock
        .iter()
        .zip(offsets)
        .map(|(time, offset)| format!("2024-11-03T{time}:00{offset}"))
        .collect();
    for text in [&text, &newest_first(&text)] {
        assert_eq!(
            cells(&clean(&format!("-p 1 -t 1 --timezone {NEW_YORK}"), text), "date"),
            expected
        );
    }
}

#[test]
fn a_bare_time_in_a_skipped_hour_is_a_bad_bar_and_a_bare_date_is_left_alone() {
    let text = bars_on(["2024-03-10 01:30", "2024-03-10 02:30", "2024-03-10 03:30"]);
    let args = format!("-p 1 -t 1 --timezone {NEW_YORK}");
    assert_eq!(warned(&args, &text, &["line 3", "--input-timezone"]).lines().count(), 3);
    refused(&format!("{args} --strict"), text, &["line 3"]);
    assert_eq!(
        clean("-p 3 --input-timezone UTC --timezone Asia/Tokyo", FOUR_BARS),
        clean("-p 3", FOUR_BARS)
    );
}

#[test]
fn a_wrong_zone_or_session_is_explained() {
    saying(rsvol("--timezone America/NewYork", "").code(2), &["did you mean America/New_York?"]);
    saying(rsvol("--session 930", "").code(2), &["09:30-16:00"]);
    let text = Market::new(STOCK).csv(local);
    refused("--session 18:00-06:00", text, &["keeps no bar", "from 09:30 to 15:45"]);
}

#[test]
fn skip_gaps_leaves_the_nights_out() {
    let text = clean("simulate --bars 780 --interval 5m --overnight-share 40", "");
    warned("-m ctc -t 1", &text, &["--skip-gaps"]);
    let bars = dated_bars(&text);
    let mut squares = 0.0;
    for (index, (_, [open, .., close])) in bars.iter().enumerate() {
        let before = if index % 78 == 0 { *open } else { bars[index - 1].1[3] };
        squares += (close / before).ln().powi(2);
    }
    let output = clean("-m ctc-rn -p 780 -t 1 --skip-gaps --precision 10", &text);
    assert_near(last(&output, "ctc_rn_780"), 100.0 * (squares / 779.0).sqrt(), 1e-9);
}

#[test]
fn a_last_bar_that_the_data_does_not_fill_is_named_or_dropped() {
    let whole = Market::new(STOCK).csv(local);
    let lines: Vec<&str> = whole.lines().collect();
    let cut = lines[..lines.len() - 1].join("\n");
    for interval in ["1h", "1d", "1w"] {
        let args = format!("-p 1 -t 1 --resample {interval}");
        let all = clean(&args, &whole);
        assert_eq!(clean(&format!("{args} --drop-unfinished"), &whole), all);
        warned(&args, &cut, &["--drop-unfinished", "2024-04-12T15:30:00"]);
        let dropped = clean(&format!("{args} --drop-unfinished"), &cut);
        assert!(all.starts_with(&dropped) && all.lines().count() == dropped.lines().count() + 1);
    }
    warned("-p 1 -t 1 --resample 1mo", &whole, &["--drop-unfinished"]);
    clean("-p 1 -t 1 --resample 1mo --to 2024-03-31", &whole);
    // The session's last hour is a short one.
    clean("-p 1 -t 1 --resample 1h --session 09:30-16:00", &whole);
}

#[test]
fn a_week_ends_at_the_market_s_own_weekend() {
    for (weekdays, first_ends) in [
        (&[7, 1, 2, 3, 4][..], ["2024-01-11", "2024-01-18"]),
        (&[6, 7, 1, 2, 3], ["2024-01-10", "2024-01-17"]),
        (&[7, 1, 2, 3, 4, 5], ["2024-01-12", "2024-01-19"]),
        (&[1, 2, 3, 4, 5, 6, 7], ["2024-01-07", "2024-01-14"]),
    ] {
        let days = date(2024, 1, 7).series(1.day()).take(70);
        let text =
            bars_on(days.filter(|day| weekdays.contains(&day.weekday().to_monday_one_offset())));
        assert_eq!(cells(&clean("-q -p 1 --resample 1w", text), "date")[..2], first_ends);
    }
}

#[test]
fn a_session_that_grows_is_warned_of() {
    let mut market = Market::new(EXTENDED);
    for (_, bars) in &mut market.0[..20] {
        *bars = bars[11..24].to_vec();
    }
    warned("-t auto", market.csv(local), &["6.5 hours at the start and 16 hours at the end"]);
}

#[test]
fn the_day_on_which_clocks_go_back_does_not_lengthen_the_year() {
    let start = date(2024, 11, 1).in_tz(NEW_YORK).unwrap();
    let times =
        (0..388).map(|bar| (&start + (15 * bar).minutes()).strftime("%FT%T%:z").to_string());
    warned("-t auto", bars_on(times), &["chose 35040:"]);
}

#[test]
fn a_bar_with_a_date_alone_ages_from_the_end_of_its_market_s_day() {
    // This day has not ended twelve hours west of Greenwich, and has fourteen hours east of it.
    let west = jiff::Timestamp::now().in_tz("Etc/GMT+12").unwrap();
    let text = bars_on([west.date()]);
    clean("screen -p 1 --max-age 1h --timezone Etc/GMT+12", &text);
    refused("screen -p 1 --max-age 1h --timezone Etc/GMT-14", &text, &["stale"]);
}
