//! The columns that are derived from a volatility.

use crate::support::*;

#[test]
fn each_column_follows_its_definition() {
    let output = clean("-p 3 --ratio --overnight --stop 2 --target-vol 10 --implied 45", FOUR_BARS);
    let squares = |ratios: [f64; 3]| ratios.map(|ratio| ratio.ln().powi(2)).iter().sum::<f64>();
    let gaps = squares([102.0 / 101.0, 102.0 / 103.0, 100.0 / 99.0]);
    let bodies = squares([103.0 / 102.0, 99.0 / 102.0, 104.0 / 100.0]);
    for (column, expected) in [
        ("ratio_3", 71.8348 / 37.1192),
        ("overnight_3", 100.0 * gaps / (gaps + bodies)),
        ("rs_3_stop", 104.0 * (1.0 - 2.0 * 0.371_192 / 252f64.sqrt())),
        ("rs_3_size", 10.0 / 37.1192),
        ("rs_3_spread", 45.0 - 37.1192),
    ] {
        assert_near(last(&output, column), expected, 1e-4);
    }
}

#[test]
fn a_volatility_of_zero_leaves_ratio_and_size_empty() {
    let one_way =
        format!("{HEADER}2024-01-15,1,2,1,2\n2024-01-16,2,2.1,2,2.1\n2024-01-17,2.1,2.3,2.1,2.3\n");
    assert_eq!(
        clean("-p 2 --ratio --target-vol 10 --tail 1 --no-header", one_way),
        "2024-01-17,0.0000,,\n"
    );
}

#[test]
fn a_short_s_stop_on_a_tiny_price_keeps_its_digits() {
    let tiny = format!("{HEADER}2024-01-15,1.00e-7,1.02e-7,0.99e-7,1.01e-7\n");
    let per_bar = rogers_satchell(&[[100.0, 102.0, 99.0, 101.0]]) / 100.0 / 252f64.sqrt();
    assert_near(
        last(&clean("-p 1 --stop -2", tiny), "rs_1_stop"),
        1.01e-7 * (1.0 + 2.0 * per_bar),
        1e-11,
    );
}

#[test]
fn implied_may_be_a_column_and_stays_in_percent() {
    let output = clean("--implied iv --units fraction --symbol WILD testdata/basket.csv", "");
    assert_near(last(&output, "rs_20_spread"), 0.52 - last(&output, "rs_20"), 2e-6);
}

#[test]
fn rank_counts_the_last_values_that_are_no_higher() {
    let bars = clean("simulate --bars 2000", "");
    // Short windows are scanned, and long ones kept sorted.
    for length in [300, 1100] {
        let output = clean(&format!("--rank {length} --precision 12"), &bars);
        let (values, ranks) = (numbers(&output, "rs_20"), numbers(&output, "rs_20_rank"));
        assert_eq!(ranks.len(), values.len() + 1 - length);
        for (window, rank) in values.windows(length).zip(ranks) {
            let no_higher = window.iter().filter(|&&value| value <= window[length - 1]).count();
            assert_near(rank, 100.0 * no_higher as f64 / length as f64, 1e-9);
        }
    }
    let level = bars_on((15..20).map(|day| format!("2024-01-{day}")));
    assert_eq!(
        cells(&clean("-p 3 --rank 2", level), "rs_3_rank"),
        ["", "", "", "100.0000", "100.0000"]
    );
}

#[test]
fn the_brownian_interval_of_ctc_is_the_textbook_one() {
    // The 97.5% and 2.5% points of a chi-square with 19 degrees of freedom, from tables.
    let output = clean("-m ctc --ci 95 --ci-model brownian testdata/prices.csv", "");
    for (column, point) in [("ctc_20_lo", 32.852), ("ctc_20_hi", 8.907f64)] {
        assert_near(last(&output, column) / last(&output, "ctc_20"), (19.0 / point).sqrt(), 1e-4);
    }
}

#[test]
fn the_cone_interpolates_its_quantiles() {
    // Over one bar with no body, rs is proportional to the log of the high.
    let row = |(day, size): (i32, f64)| format!("2024-01-{day},1,{},1,1\n", (size / 100.0).exp());
    let bars = HEADER.to_owned() + &(15..).zip([4.0, 1.0, 8.0, 2.0]).map(row).collect::<String>();
    assert_eq!(
        clean("cone -p 1 -t 1 --precision 2", bars),
        "method,period,count,min,p10,p25,median,p75,p90,max,latest,rank\n\
         rs,1,4,1.00,1.30,1.75,3.00,5.00,6.80,8.00,2.00,50.00\n"
    );
}

#[test]
fn the_cone_takes_the_default_periods_that_fit() {
    let cone = clean("cone", clean("simulate --bars 60 --symbols 2", ""));
    assert_eq!(cells(&cone, "period"), ["10", "20", "40", "60"].repeat(2));
    assert_eq!(cells(&cone, "count")[..4], ["51", "41", "21", "1"]);
    assert_eq!(cells(&cone, "symbol")[4], "SIM2");
}

#[test]
fn all_columns_at_once_equal_each_alone() {
    const METHODS: [&str; 4] = ["rs", "yz", "ewma", "forecast"];
    const FLAGS: [&str; 11] = [
        "--ratio",
        "--overnight",
        "--atr 14",
        "--rank 30",
        "--ci 90",
        "--var 5",
        "--es 5",
        "--range 80",
        "--stop 2",
        "--target-vol 10",
        "--implied iv",
    ];
    let common = "-q --units fraction --precision 12 testdata/basket.csv";
    let together =
        clean(&format!("-m {} -p 5,20 {} {common}", METHODS.join(","), FLAGS.join(" ")), "");
    let mut unchecked: Vec<&str> = together.lines().next().unwrap().split(',').collect();
    for method in METHODS {
        for period in [5, 20] {
            for flag in FLAGS {
                let alone = clean(&format!("-m {method} -p {period} {flag} {common}"), "");
                for name in alone.lines().next().unwrap().split(',') {
                    assert_eq!(cells(&alone, name), cells(&together, name), "{name}");
                    unchecked.retain(|&other| other != name);
                }
            }
        }
    }
    assert_eq!(unchecked, [""; 0]);
}

#[test]
fn the_average_true_range_starts_as_a_mean_and_then_smooths() {
    // The true ranges are 3, 5 and 6; the last reaches down to the previous close.
    assert_eq!(cells(&clean("-p 1 --atr 2", FOUR_BARS), "atr_2"), ["", "", "4.0000", "5.0000"]);
    refused("-m ctc -p 2 --atr 2", "close\n1\n2\n3\n", &["--atr", "high"]);
}

#[test]
fn too_many_columns_are_bad_usage() {
    let periods: Vec<String> = (2..400).map(|period| period.to_string()).collect();
    for flags in ["-m all", "-m rs,gk,yz,ctc --ci 95"] {
        let run = rsvol(&format!("{flags} -p {}", periods.join(",")), FOUR_BARS);
        saying(run.code(2).stdout(""), &["limit of 4,096"]);
    }
}
