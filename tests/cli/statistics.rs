//! The estimators' bias, efficiency and intervals, on simulated bars.

use std::sync::LazyLock;

use rsvol::Method;

use crate::support::*;

const VOLATILITY: f64 = 20.0;
const PERIOD: usize = 20;

/// The output at the end of windows that share no bar.
fn estimates(market: &str, windows: usize, flags: &str) -> String {
    // Three periods to a symbol let ewma forget how it started.
    let bars = clean(&format!("simulate --bars {} --symbols {windows} {market}", 3 * PERIOD), "");
    // Each symbol's bars together, which is much the quicker to read unoptimized.
    let mut lines: Vec<&str> = bars.lines().collect();
    lines[1..].sort_by_key(|line| line.split(',').next());
    clean(&format!("screen -m all -p {PERIOD} {flags}"), lines.join("\n"))
}

static NO_DRIFT: LazyLock<String> = LazyLock::new(|| estimates("--seed 1", 12_000, "--ci 95"));
/// One standard deviation a bar is 20% times the root of 252 a year.
static DRIFT: LazyLock<String> = LazyLock::new(|| estimates("--seed 2 --drift 317.49", 3000, ""));
static GAPS: LazyLock<String> =
    LazyLock::new(|| estimates("--seed 3 --overnight-share 25", 4000, "--ci 95"));

fn estimators() -> impl Iterator<Item = &'static str> {
    Method::ALL.iter().filter(|&&method| method != Method::Forecast).map(|method| method.name())
}

fn column(method: &str) -> String {
    format!("{method}_{PERIOD}").replace('-', "_")
}

/// Each estimate of the variance over the true one.
fn variances(output: &str, method: &str) -> Vec<f64> {
    numbers(output, &column(method)).iter().map(|value| (value / VOLATILITY).powi(2)).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn bias(output: &str, method: &str) -> f64 {
    mean(&variances(output, method))
}

/// Against the mean of squared returns, whose relative variance is 2/n.
fn efficiency(method: &str) -> f64 {
    let (values, centre) = (variances(&NO_DRIFT, method), bias(&NO_DRIFT, method));
    let deviations: Vec<f64> = values.iter().map(|value| (value / centre - 1.0).powi(2)).collect();
    2.0 / PERIOD as f64 / mean(&deviations)
}

fn coverage(output: &str, method: &str) -> f64 {
    let [lows, highs] = ["_lo", "_hi"].map(|end| numbers(output, &(column(method) + end)));
    let covering =
        lows.iter().zip(highs).filter(|&(&low, high)| (low..=high).contains(&VOLATILITY));
    100.0 * covering.count() as f64 / lows.len() as f64
}

#[test]
fn with_no_drift_every_method_recovers_the_volatility() {
    for method in estimators() {
        // These two divide by a count that is off by one, by definition.
        let n = PERIOD as f64;
        let expected = match method {
            "ctc-rn" => n / (n - 1.0),
            "tulip" => (n - 1.0) / n,
            _ => 1.0,
        };
        assert_near(bias(&NO_DRIFT, method), expected, 0.01);
    }
}

#[test]
fn drift_inflates_gk_and_parkinson_but_not_rs_yz_or_ctc() {
    for (method, expected) in
        [("rs", 1.0), ("yz", 1.0), ("ctc", 1.0), ("gk", 1.13), ("parkinson", 1.38)]
    {
        assert_near(bias(&DRIFT, method), expected, 0.02);
    }
}

#[test]
fn gaps_are_missed_by_the_range_methods_alone() {
    for (methods, expected) in [(["rs", "gk", "parkinson"], 0.75), (["yz", "gk-yz", "ctc"], 1.0)] {
        for method in methods {
            assert_near(bias(&GAPS, method), expected, 0.02);
        }
    }
}

#[test]
fn efficiency_is_as_published() {
    for (method, expected) in [("parkinson", 4.9), ("rs", 6.0), ("gk", 7.4), ("meilijson", 7.7)] {
        assert_near(efficiency(method), expected, 0.04 * expected);
    }
}

#[test]
fn a_95_percent_interval_covers_the_truth_that_often() {
    for method in estimators() {
        assert_near(coverage(&NO_DRIFT, method), 95.0, 2.0);
    }
    for method in ["yz", "gk-yz"] {
        assert_near(coverage(&GAPS, method), 95.0, 2.0);
    }
}

#[test]
fn the_methods_page_shows_the_measured_table() {
    let mut table = String::new();
    for method in estimators() {
        let [calm, drift, gaps] = [&NO_DRIFT, &DRIFT, &GAPS].map(|output| bias(output, method));
        let (efficiency, coverage) = (efficiency(method), coverage(&NO_DRIFT, method));
        table += &format!(
            "| `{method}` | {calm:.2} | {drift:.2} | {gaps:.2} | {efficiency:.1} | {coverage:.1}% |\n"
        );
    }
    println!("{table}");
    assert!(std::fs::read_to_string("docs/methods.md").unwrap().contains(&table));
}

#[test]
fn a_seed_fixes_the_bars() {
    let bars = |seed| clean(&format!("simulate --bars 30 --interval 15m --seed {seed}"), "");
    assert_eq!(bars(5), bars(5));
    assert_ne!(bars(5), bars(6));
    assert_eq!(cells(&bars(5), "date")[25..27], ["2000-01-03T15:45:00", "2000-01-04T09:30:00"]);
}
