//! The forecast, its intervals, value at risk and `compare`, on simulated markets.

use std::sync::LazyLock;

use crate::support::market::Market;
use crate::support::*;

const LENGTH: usize = 12_000;
/// Scores start at this bar, once the model has learnt the series.
const FIRST_SCORED: usize = 500;
const OHLC: &str = "open,high,low,close";
const PER_BAR: &str = "-q -t 1 --units fraction --precision 12";

static MARKET: LazyLock<Market> = LazyLock::new(|| Market::new(1, LENGTH));

fn per_bar(flags: &str, header: &str) -> String {
    clean(&format!("{flags} {PER_BAR}"), MARKET.csv(header, LENGTH))
}

fn mean_over(bars: std::ops::Range<usize>, figure: impl Fn(usize) -> f64) -> f64 {
    bars.clone().map(figure).sum::<f64>() / bars.len() as f64
}

/// The percentage of the scored bars for which something holds.
fn percent_of_bars(horizon: usize, holds: impl Fn(usize) -> bool) -> f64 {
    100.0 * mean_over(FIRST_SCORED..LENGTH - horizon, |bar| f64::from(holds(bar)))
}

fn qlike(volatilities: &[f64], first: usize, horizon: usize) -> f64 {
    mean_over(first..LENGTH - horizon, |bar| {
        let variance = volatilities[bar].powi(2);
        variance.ln() + MARKET.outcome(bar, horizon) / variance
    })
}

#[test]
fn the_forecast_beats_ewma_and_windows_from_whichever_prices_there_are() {
    let rivals = per_bar("-m ewma,yz,ctc -p 20,60", OHLC);
    for horizon in [1, 5, 21] {
        let [full, ranges, closes] = [OHLC, "high,low,close", "close"].map(|header| {
            let output = per_bar(&format!("-m forecast -p {horizon}"), header);
            qlike(&column(&output, &format!("forecast_{horizon}")), FIRST_SCORED, horizon)
        });
        let [ewma, yang_zhang, long_window] = ["ewma_20", "yz_20", "ctc_60"]
            .map(|name| qlike(&column(&rivals, name), FIRST_SCORED, horizon));
        assert!(full.max(ranges) < closes.min(yang_zhang), "{horizon}");
        assert!(closes < ewma.min(long_window), "{horizon}");
    }
}

#[test]
fn the_forecast_is_higher_after_a_fall_than_after_a_like_rise() {
    let close = MARKET.bars[2999][3];
    let [fall, rise] = [1.0 / 1.05, 1.05].map(|factor| {
        let closes = MARKET.csv("close", 3000) + &format!("{}\n", close * factor);
        last(&clean("-m forecast -p 1", closes), "forecast_1")
    });
    assert!(fall > 1.05 * rise, "{fall} and {rise}");
}

#[test]
fn the_forecast_recovers_a_constant_volatility() {
    let bars = clean("simulate --bars 6000 --vol 30 --overnight-share 25", "");
    for period in [1, 21, 63] {
        let output = clean(&format!("-m forecast -p {period} --tail 4000"), &bars);
        let values = numbers(&output, &format!("forecast_{period}"));
        assert_near(mean_over(0..4000, |bar| values[bar]), 30.0, 1.2);
    }
}

#[test]
fn intervals_hold_the_coming_volatility_as_often_as_they_say() {
    for (level, slack) in [(50.0, 3.0), (80.0, 3.0), (99.0, 1.0)] {
        let output = per_bar(&format!("-m forecast -p 1,10 --ci {level}"), OHLC);
        for horizon in [1, 10] {
            let [low, high] =
                ["lo", "hi"].map(|end| column(&output, &format!("forecast_{horizon}_{end}")));
            let coverage = percent_of_bars(horizon, |bar| {
                (low[bar]..=high[bar]).contains(&MARKET.outcome(bar, horizon).sqrt())
            });
            assert_near(coverage, level, slack);
        }
    }
}

#[test]
fn sixty_bars_give_intervals_of_a_sensible_width() {
    const SYMBOLS: usize = 600;
    let markets: Vec<Market> = (0..SYMBOLS as u64).map(|seed| Market::new(seed, 81)).collect();
    let mut bars = format!("symbol,{OHLC}\n");
    for (symbol, market) in markets.iter().enumerate() {
        for line in market.csv(OHLC, 60).lines().skip(1) {
            bars += &format!("S{symbol},{line}\n");
        }
    }
    let output = clean(&format!("forecast -p 21 {PER_BAR}"), bars);
    let [low, high] = ["lo", "hi"].map(|name| numbers(&output, name));
    let coverage = mean_over(0..SYMBOLS, |symbol| {
        f64::from((low[symbol]..=high[symbol]).contains(&markets[symbol].outcome(59, 21).sqrt()))
    });
    assert!((0.74..0.9).contains(&coverage), "{coverage}");
}

#[test]
fn an_estimator_s_empirical_interval_holds_where_the_brownian_one_does_not() {
    let [empirical, brownian] = ["empirical", "brownian"].map(|model| {
        let output = per_bar(&format!("-m ctc --ci 95 --ci-model {model}"), OHLC);
        let [low, high] = ["ctc_20_lo", "ctc_20_hi"].map(|name| column(&output, name));
        percent_of_bars(0, |bar| {
            let truth = mean_over(bar - 19..bar + 1, |inside| MARKET.variances[inside]).sqrt();
            (low[bar]..=high[bar]).contains(&truth)
        })
    });
    assert_near(empirical, 95.0, 2.5);
    assert!(brownian < 91.0, "{brownian}");
}

#[test]
fn value_at_risk_is_exceeded_as_often_as_it_says_even_for_a_biased_method() {
    for (percent, slack) in [(0.2, 0.15), (1.0, 0.3), (5.0, 0.6), (70.0, 2.0)] {
        let output = per_bar(&format!("-m forecast,rs -p 10 --var {percent}"), OHLC);
        for name in ["forecast_10_var", "rs_10_var"] {
            let limits = column(&output, name);
            let exceeded =
                percent_of_bars(1, |bar| -MARKET.log_return(bar + 1).exp_m1() > limits[bar]);
            assert_near(exceeded, percent, slack);
        }
    }
}

#[test]
fn no_column_looks_ahead() {
    let flags = "-m forecast,yz -p 5,21 --ci 80 --var 5 --atr 14";
    let whole = per_bar(flags, OHLC);
    for length in [21, 22, 700] {
        assert!(whole.starts_with(&clean(&format!("{flags} {PER_BAR}"), MARKET.csv(OHLC, length))));
    }
}

#[test]
fn the_first_forecast_is_at_bar_21_whatever_the_period() {
    let output =
        clean("-q -m forecast -p 1,500 --ci 80 --var 1 --skip-warmup", MARKET.csv(OHLC, 21));
    assert_eq!(cells(&output, "row"), ["21"]);
    assert!(!output.contains(",,") && !output.contains(",\n"));
    refused("forecast", MARKET.csv(OHLC, 20), &["needs 21 bars, found 20"]);
}

#[test]
fn a_bad_close_among_the_first_bars_is_forgotten_in_a_few_years() {
    let text = MARKET.csv("close", 1000);
    let expected = last(&clean("forecast -p 21", &text), "forecast");
    for bad_line in [3, 10, 21, 25] {
        let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
        lines[bad_line] = (10.0 * lines[bad_line].parse::<f64>().unwrap()).to_string();
        let found = last(&clean("forecast -q -p 21", lines.join("\n")), "forecast");
        assert_near(found / expected, 1.0, 0.1);
    }
}

#[test]
fn flat_bars_count_as_closes_alone() {
    let closes = MARKET.csv("close", 300);
    let flat: String = closes.lines().skip(1).map(|c| format!("{c},{c},{c},{c}\n")).collect();
    assert_eq!(clean("forecast -q", format!("{OHLC}\n{flat}")), clean("forecast", closes));
}

#[test]
fn a_price_that_does_not_move_gives_numbers() {
    let still = format!("close\n{}", "7\n".repeat(100));
    let flags = "-q -m forecast,ctc -p 5 --ci 80 --var 1 --precision 1 --tail 1 --no-header";
    assert_eq!(clean(flags, &still), format!("100{}\n", ",0.0".repeat(8)));
    let woken = clean(flags, format!("{still}8\n8\n"));
    assert!(woken.trim().split(',').all(|cell| cell.parse::<f64>().unwrap() > 0.0), "{woken}");
    for closes in [still.clone(), format!("{still}{}", "8\n".repeat(30))] {
        let scores = clean("compare -q -m ctc,forecast -p 10", closes);
        assert!(numbers(&scores, "loss").iter().all(|loss| loss.is_finite()), "{scores}");
    }
}

#[test]
fn one_bad_high_does_not_double_the_forecast() {
    let [open, high, low, close] = MARKET.bars[999];
    let [sound, spoilt] = [high, 4.0 * high].map(|high| {
        let bars = MARKET.csv(OHLC, 999) + &format!("{open},{high},{low},{close}\n");
        last(&clean("forecast -q -p 21", bars), "forecast")
    });
    assert!(sound < spoilt && spoilt < 2.0 * sound, "{sound} and {spoilt}");
}

#[test]
fn the_command_prints_each_period_s_last_row_and_its_move() {
    let rows = clean("forecast -q --stop 2 --precision 10 testdata/prices.csv", "");
    assert!(rows.starts_with("date,close,period,forecast,lo,hi,move,stop\n"));
    let columns = clean(
        "-q -m forecast -p 1,5,21,63 --ci 80 --stop 2 --precision 10 testdata/prices.csv",
        "",
    );
    for (row, period) in [1, 5, 21, 63].into_iter().enumerate() {
        for (name, suffix) in [("forecast", ""), ("lo", "_lo"), ("hi", "_hi"), ("stop", "_stop")] {
            assert_eq!(
                numbers(&rows, name)[row],
                last(&columns, &format!("forecast_{period}{suffix}"))
            );
        }
        let per_bar = numbers(&rows, "forecast")[row] / 100.0 / 252f64.sqrt();
        let expected = last(&rows, "close") * per_bar * f64::from(period).sqrt();
        assert_near(numbers(&rows, "move")[row], expected, 1e-8);
    }
    assert_eq!(cells(&clean("forecast -p 5 testdata/basket.csv", ""), "symbol").len(), 4);
}

#[test]
fn compare_scores_every_figure_on_the_same_bars() {
    let flags = "compare -m rs,ctc,forecast -p 20,60 --horizon 5 --precision 10";
    let scores = clean(flags, MARKET.csv(OHLC, LENGTH));
    let series = per_bar("-m rs,ctc,forecast -p 5,20,60", OHLC);
    let best = qlike(&column(&series, "forecast_5"), 60, 5);
    let outcome = mean_over(60..LENGTH - 5, |bar| MARKET.outcome(bar, 5));
    let methods = cells(&scores, "method").into_iter().zip(cells(&scores, "period"));
    for (row, (method, period)) in methods.enumerate() {
        let values = column(&series, &format!("{method}_{period}"));
        assert_near(numbers(&scores, "loss")[row], qlike(&values, 60, 5) - best, 1e-8);
        let variance = mean_over(60..LENGTH - 5, |bar| values[bar].powi(2));
        assert_near(
            numbers(&scores, "bias")[row],
            100.0 * ((variance / outcome).sqrt() - 1.0),
            1e-6,
        );
    }
    assert!(numbers(&scores, "loss").is_sorted());
    assert_eq!(cells(&scores, "verdict"), ["best", "worse", "worse", "worse", "worse"]);
}

#[test]
fn compare_calls_a_tie_where_the_bars_are_too_few_to_tell() {
    let scores = clean("compare", MARKET.csv(OHLC, 82));
    assert_eq!(cells(&scores, "verdict")[1..], ["tie"; 36]);
    refused("compare", MARKET.csv(OHLC, 81), &["needs 82 bars, found 81"]);
}

#[test]
fn a_close_that_often_stays_put_is_inside_the_interval() {
    let ticks: Vec<f64> = MARKET.bars.iter().map(|bar| (bar[3].ln() * 100.0).round()).collect();
    let closes: String = ticks.iter().map(|tick| format!("{}\n", (tick / 100.0).exp())).collect();
    let output = clean(&format!("-m forecast -p 1 --ci 95 {PER_BAR}"), format!("close\n{closes}"));
    let [low, high] = ["forecast_1_lo", "forecast_1_hi"].map(|name| column(&output, name));
    let coverage = percent_of_bars(1, |bar| {
        (low[bar]..=high[bar]).contains(&((ticks[bar + 1] - ticks[bar]).abs() / 100.0))
    });
    assert!(coverage > 94.0, "{coverage}");
}

#[test]
fn an_unadjusted_split_is_all_but_forgotten_after_500_bars() {
    let [sound, split] = [1.0, 0.25].map(|factor| {
        let closes = MARKET.bars[..1500].iter().enumerate().map(|(index, bar)| {
            format!("{}\n", if index < 1000 { bar[3] } else { factor * bar[3] })
        });
        last(
            &clean("forecast -q -p 21", format!("close\n{}", String::from_iter(closes))),
            "forecast",
        )
    });
    assert_near(split / sound, 1.0, 0.06);
}
