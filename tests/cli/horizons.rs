//! Risk over a horizon, to a date and around scheduled events, on simulated markets.

use std::sync::LazyLock;

use jiff::civil::{Date, date};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::market::Market;
use crate::support::*;

const LENGTH: usize = 6000;
/// Every 20th bar opens with a jump of this standard deviation, five times that of a usual day.
const EVENT_EVERY: usize = 20;
const JUMP: f64 = 0.075;
const PER_BAR: &str = "-q -t 1 --units fraction --precision 10";

/// Bars on weekdays, with scheduled jumps.
struct Stock {
    dates: Vec<Date>,
    bars: Vec<[f64; 4]>,
}

static STOCK: LazyLock<Stock> = LazyLock::new(|| {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    let mut bars = Market::new(3, LENGTH).bars;
    let mut factor = 1.0;
    for (index, bar) in bars.iter_mut().enumerate() {
        if is_event(index) {
            factor *= (JUMP * random.sample::<f64, _>(StandardNormal)).exp();
        }
        *bar = bar.map(|price| price * factor);
    }
    Stock { dates: weekdays(date(1990, 1, 1)).take(LENGTH + 100).collect(), bars }
});

fn is_event(bar: usize) -> bool {
    bar % EVENT_EVERY == EVENT_EVERY - 1
}

impl Stock {
    fn csv(&self, length: usize) -> String {
        csv_of(self.dates.iter().zip(self.bars[..length].iter().copied()))
    }

    /// Each event, dated so many bars before the one that it moves.
    fn calendar(&self, bars_early: usize, when: &str) -> String {
        let events = (0..self.dates.len()).filter(|&bar| is_event(bar));
        events.map(|bar| format!("{},{when}\n", self.dates[bar - bars_early])).collect()
    }

    fn log_return(&self, bar: usize, horizon: usize) -> f64 {
        (self.bars[bar + horizon][3] / self.bars[bar][3]).ln()
    }
}

/// What rsvol prints for the stock's first bars, with `calendar` saved as events.csv.
fn with_calendar(flags: &str, length: usize, calendar: &str) -> String {
    let folder = Folder::with(&[("X.csv", &STOCK.csv(length)), ("events.csv", calendar)]);
    stdout(folder.rsvol(&format!("{flags} {PER_BAR} X.csv")).success())
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.collect();
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn risk_over_a_horizon_is_exceeded_as_often_as_it_says() {
    const BARS: usize = 12_000;
    let market = Market::new(2, BARS);
    for horizon in [1, 10] {
        let flags = format!("-m forecast,yz -p 10 --horizon {horizon} --var 5 --es 5 --range 80");
        let output = clean(&format!("{flags} {PER_BAR}"), market.csv("open,high,low,close", BARS));
        let later = |bar: usize| market.bars[bar + horizon][3];
        let loss = |bar: usize| 1.0 - later(bar) / market.bars[bar][3];
        for method in ["forecast", "yz"] {
            let [limit, shortfall, low, high] = ["var", "es", "price_lo", "price_hi"]
                .map(|end| column(&output, &format!("{method}_10_{end}")));
            let scored = || 500..BARS - horizon;
            let exceeded = || scored().filter(|&bar| loss(bar) > limit[bar]);
            assert_near(exceeded().count() as f64 / scored().len() as f64, 0.05, 0.015);
            assert_near(mean(exceeded().map(|bar| loss(bar) / shortfall[bar])), 1.0, 0.08);
            let is_inside = |bar: usize| f64::from((low[bar]..=high[bar]).contains(&later(bar)));
            assert_near(mean(scored().map(is_inside)), 0.8, 0.035);
        }
    }
}

#[test]
fn a_forecast_s_horizon_takes_student_s_t_and_an_estimator_s_the_root_of_time() {
    let flags = format!("--var 1 --stop 2 {PER_BAR} testdata/prices.csv");
    let rows = clean(&format!("forecast --horizon 9 {flags}"), "");
    let deviation = 3.0 * last(&rows, "forecast");
    // Tables give 3.1427 for 6 degrees of freedom, at which the variance is 1.5.
    assert_near(last(&rows, "var"), 1.0 - (-3.1427 / 1.5f64.sqrt() * deviation).exp(), 1e-5);
    assert_near(last(&rows, "stop"), last(&rows, "close") * (1.0 - 2.0 * deviation), 1e-6);
    let [day, nine] = [1, 9].map(|horizon| {
        (1.0 - last(&clean(&format!("--horizon {horizon} {flags}"), ""), "rs_20_var")).ln()
    });
    assert_near(nine, 3.0 * day, 1e-8);
}

#[test]
fn the_horizon_is_the_forecast_s_period_unless_one_is_given() {
    let header = |flags| {
        clean(&format!("{flags} testdata/prices.csv"), "").lines().next().map(str::to_owned)
    };
    assert_eq!(header("-m ctc,forecast --horizon 5").unwrap(), "date,ctc_20,forecast_5");
    assert_eq!(header("-m forecast -p 9 --horizon 5").unwrap(), "date,forecast_9");
    saying(rsvol("--horizon 5", FOUR_BARS).code(2), &["--horizon is used only by"]);
}

#[test]
fn risk_of_one_bar_beside_a_longer_forecast_warns() {
    for flag in ["--var 1", "--es 2.5", "--range 80", "--stop 2"] {
        warned(
            &format!("forecast {flag} testdata/prices.csv"),
            "",
            &["--horizon", "[one-bar-risk]"],
        );
        clean(&format!("screen -m forecast -p 10 --horizon 1 {flag} testdata/prices.csv"), "");
    }
}

#[test]
fn until_gives_each_symbol_the_row_of_its_own_horizon() {
    // The last bars are on Friday 1990-12-28 and on Monday 1990-09-17.
    let every_day = date(1990, 1, 1).series(jiff::Span::new().days(1));
    let coin = csv_of(every_day.zip(STOCK.bars[..260].iter().copied()));
    let mut both = format!("symbol,{HEADER}");
    for (symbol, bars) in [("STOCK", STOCK.csv(260)), ("COIN", coin)] {
        both.extend(bars.lines().skip(1).map(|line| format!("{symbol},{line}\n")));
    }
    let flags = format!("forecast --var 1 --range 80 {PER_BAR}");
    let rows = clean(&format!("{flags} --until 1991-01-12"), &both);
    assert_eq!(cells(&rows, "period"), ["10", "117"]);
    for (symbol, horizon) in [("STOCK", 10), ("COIN", 117)] {
        let own = clean(&format!("{flags} --horizon {horizon} --symbol {symbol}"), &both);
        assert!(rows.contains(own.lines().last().unwrap()), "{rows}{own}");
    }
    // An input that is too long to hold is read twice, whichever way it runs.
    let long = |csv: &str| clean(&format!("{flags} --until 2013-01-11"), padded(csv));
    let expected = clean(&format!("{flags} --horizon 10"), STOCK.csv(LENGTH));
    assert_eq!(
        [long(&STOCK.csv(LENGTH)), long(&newest_first(&STOCK.csv(LENGTH)))],
        [&*expected; 2]
    );
    let earlier = clean(&format!("{flags} --to 1990-09-01 --until 1990-09-07"), &both);
    assert_eq!(cells(&earlier, "period"), ["5", "6"]);
    let weekend = rsvol(&format!("{flags} --until 1990-12-30"), &both).code(1);
    assert_eq!(cells(&stdout(saying(weekend, &["STOCK has no trading day"])), "symbol"), ["COIN"]);
}

#[test]
fn counting_days_needs_daily_bars() {
    let hours = clean("simulate --bars 300 --interval 30m", "");
    refused("forecast --until 2001-01-01", &hours, &["needs daily bars", "--resample 1d"]);
    let weeks = date(1990, 1, 1).series(jiff::Span::new().weeks(1)).take(60);
    refused("forecast --events testdata/calendar.csv", bars_on(weeks), &["needs daily bars"]);
    refused("forecast --until 2001-01-01", "close\n1\n2\n", &["--until", "dates"]);
    saying(rsvol("--events testdata/calendar.csv", FOUR_BARS).code(2), &["--method forecast"]);
}

#[test]
fn the_forecast_learns_the_size_of_events_and_keeps_them_out_of_other_days() {
    let before = STOCK.calendar(0, "bmo");
    let aware = with_calendar("-m forecast -p 1 --var 5 --events events.csv", LENGTH, &before);
    let [forecast, limit] = ["forecast_1", "forecast_1_var"].map(|name| column(&aware, name));
    for on_event in [true, false] {
        let eves = || (1000..LENGTH - 1).filter(|bar| is_event(bar + 1) == on_event);
        let surprise = mean(eves().map(|bar| (STOCK.log_return(bar, 1) / forecast[bar]).powi(2)));
        assert_near(surprise, 1.0, if on_event { 0.25 } else { 0.1 });
        let is_exceeded = |bar: usize| f64::from(-STOCK.log_return(bar, 1).exp_m1() > limit[bar]);
        assert_near(mean(eves().map(is_exceeded)), 0.05, 0.025);
    }
    let after = STOCK.calendar(1, "16:05");
    assert!(aware == with_calendar("-m forecast -p 1 --var 5 --events events.csv", LENGTH, &after));
}

#[test]
fn with_no_when_a_series_learns_which_of_the_two_bars_moves() {
    for (bars_early, event_share) in [(0, 0.9..1.0), (1, 0.0..0.1)] {
        let calendar = STOCK.calendar(bars_early, "");
        let output = with_calendar("-m forecast -p 1 --events events.csv", 3000, &calendar);
        let eve = 2978 - bars_early;
        let [first, second] = [eve, eve + 1].map(|bar| column(&output, "forecast_1")[bar].powi(2));
        assert!(event_share.contains(&(first / (first + second))), "{first} and {second}");
    }
}

#[test]
fn an_interval_holds_over_a_week_with_an_event() {
    let flags = "-m forecast -p 5 --ci 80 --events events.csv";
    let output = with_calendar(flags, LENGTH, &STOCK.calendar(0, "before"));
    let [low, high] = ["forecast_5_lo", "forecast_5_hi"].map(|name| column(&output, name));
    for has_event in [true, false] {
        let weeks = (500..LENGTH - 5).filter(|bar| (bar + 1..=bar + 5).any(is_event) == has_event);
        let coverage = mean(weeks.map(|bar| {
            let came = mean((bar..bar + 5).map(|day| STOCK.log_return(day, 1).powi(2))).sqrt();
            f64::from((low[bar]..=high[bar]).contains(&came))
        }));
        assert_near(coverage, 0.8, 0.06);
    }
}

#[test]
fn a_first_event_counts_as_eleven_usual_days_or_as_two_of_six() {
    let plain = numbers(&with_calendar("forecast -p 5,63", 300, ""), "forecast");
    let [ordinary, usual] = [plain[0].powi(2), plain[1].powi(2)];
    for (bars_ahead, when, events, bars, multiple) in [
        (1, "before", 1.0, 1.0, 11.0),
        (2, "", 1.0, 2.0, 12.0),
        (5, "", 1.0, 1.0, 6.0),
        (5, "after", 0.0, 0.0, 0.0),
    ] {
        let calendar = format!("X,{},{when}\n", STOCK.dates[299 + bars_ahead]);
        let rows = with_calendar("forecast -p 5 --events events.csv", 300, &calendar);
        let expected = ((5.0 - bars) * ordinary + multiple * usual) / 5.0;
        assert_near(last(&rows, "forecast"), expected.sqrt(), 1e-9);
        assert_eq!(last(&rows, "events"), events);
    }
}

#[test]
fn nothing_around_events_looks_ahead() {
    let flags = "-m forecast,gk -p 1,21 --horizon 5 --ci 80 --var 1 --es 2.5 --range 80 --events events.csv";
    let calendar = STOCK.calendar(0, "");
    let whole = with_calendar(flags, 900, &calendar);
    for length in [21, 399, 400, 401] {
        assert!(whole.starts_with(&with_calendar(flags, length, &calendar)), "{length}");
    }
}

#[test]
fn an_excluded_event_does_not_fall_on_the_next_bar() {
    let past: String = STOCK.calendar(0, "before").split_inclusive('\n').take(15).collect();
    let flags = "-m forecast -p 1 --exclude-file events.csv --tail 1";
    let aware = with_calendar(&format!("{flags} --events events.csv"), 310, &past);
    assert_eq!(aware, with_calendar(flags, 310, &past));
}

#[test]
fn rows_of_a_calendar_that_match_nothing_are_named_with_their_lines() {
    let calendar = "symbol,date\nx,1990-03-01\nX,1990-03-03\nXX,1990-03-05\nX,1999-01-01\n";
    let bars = STOCK.csv(100);
    let folder = Folder::with(&[("X.csv", &bars), ("Y.csv", &bars), ("events.csv", calendar)]);
    let phrases =
        ["no bar falls on X 1990-03-03 (line 3) [", "XX 1990-03-05 (line 4)", "has no row for Y"];
    saying(folder.rsvol("forecast --events events.csv X.csv Y.csv").success(), &phrases);
    folder.rsvol("forecast --events events.csv X.csv -o events.csv").code(2);
}
