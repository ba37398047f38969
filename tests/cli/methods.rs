//! Published figures, and inputs that break other libraries.

use crate::support::*;

#[test]
fn matches_the_published_aapl_example() {
    assert_eq!(last(&clean("-p 7 testdata/aapl.csv", ""), "rs_7"), 18.6291);
    assert_eq!(last(&clean("-m ctc -p 6 testdata/aapl.csv", ""), "ctc_6"), 36.0039);
    let per_bar = clean("-p 1 -t 1 --units fraction testdata/aapl.csv", "");
    assert_near(numbers(&per_bar, "rs_1")[3].powi(2), 0.000_162_9, 5e-8);
}

#[test]
fn matches_the_tulip_table() {
    let output = clean("-m tulip -p 5 --units fraction --precision 3 testdata/tulip.csv", "");
    let published = [0.167, 0.159, 0.114, 0.116, 0.117, 0.120, 0.097, 0.091, 0.093, 0.111];
    assert_eq!(numbers(&output, "tulip_5"), published);
}

#[test]
fn a_flat_window_is_exactly_zero() {
    let closes = "close\n100\n101\n99\n100\n100\n100\n100\n100\n";
    let output = clean("-m ctc,tulip -p 3 --precision 15 --tail 2 --no-header", closes);
    let zero = "0.000000000000000";
    assert_eq!(output, format!("7,{zero},{zero}\n8,{zero},{zero}\n"));
}

#[test]
fn an_outlier_leaves_no_trace() {
    let closes = "close\n100\n1e10\n100\n101\n100\n101\n100\n101\n";
    assert_eq!(last(&clean("-q -m ctc -p 3", closes), "ctc_3"), 18.2393);
}

#[test]
fn four_bars_give_the_reference_values_and_a_fourfold_year_doubles_them() {
    let [usual, fourfold] =
        ["-m all -p 3", "-m all -p 3 -t 1008"].map(|args| clean(args, FOUR_BARS));
    for (column, expected) in [
        ("rs_3", 37.1192),
        ("gk_simple_3", 39.7546),
        ("parkinson_3", 41.6050),
        ("ctc_3", 71.8348),
        ("yz_3", 43.2670),
        ("gk_yz_3", 42.7407),
        ("meilijson_3", 38.8975),
        ("tulip_3", 58.8348),
    ] {
        assert_eq!(last(&usual, column), expected, "{column}");
        assert_near(last(&fourfold, column), 2.0 * expected, 1.6e-4);
    }
}

#[test]
fn the_fewest_bars_give_one_value_and_fewer_give_both_counts() {
    assert_eq!(numbers(&clean("-p 4", FOUR_BARS), "rs_4").len(), 1);
    assert_eq!(numbers(&clean("-m ctc -p 3", FOUR_BARS), "ctc_3").len(), 1);
    refused("-p 5", FOUR_BARS, &["needs 5 bars, found 4"]);
    refused("-m ctc -p 4", FOUR_BARS, &["needs 5 bars, found 4"]);
    warned("-p 3,9", FOUR_BARS, &["rs_9 stays empty"]);
}

#[test]
fn the_command_agrees_with_the_library_for_every_method() {
    let prices = std::fs::read_to_string("testdata/prices.csv").unwrap();
    let [open, high, low, close] =
        ["open", "high", "low", "close"].map(|name| numbers(&prices, name));
    let output = clean("-m all,forecast --precision 12", &prices);
    for method in rsvol::Method::ALL {
        let mut estimator = method.estimator(20, 252.0).unwrap();
        let bars =
            (0..open.len()).map(|at| rsvol::Bar::new(open[at], high[at], low[at], close[at]));
        let expected: Vec<f64> = bars.filter_map(|bar| estimator.update(bar.unwrap())).collect();
        let found = numbers(&output, &format!("{method}_20").replace('-', "_"));
        assert_eq!(found.len(), expected.len());
        for (&found, expected) in found.iter().zip(expected) {
            assert_near(found, expected, 1e-10);
        }
    }
}

#[test]
fn columns_go_by_method_and_then_by_period() {
    let output = clean("-m rogers-satchell -m gk-simple -p 2,3", FOUR_BARS);
    assert!(output.starts_with("date,rs_2,rs_3,gk_simple_2,gk_simple_3\n2024-01-15,,,,\n"));
}

#[test]
fn bad_usage_exits_2_and_names_the_flag() {
    for (args, phrase) in [
        ("--lambda 0.9", "--method ewma"),
        ("--rate -1", "--method ctc-rn"),
        ("-m ctc -p 1", "--period"),
        ("-p 10000001", "limit of 10,000,000"),
        ("-t 0", "--trading-periods"),
        ("-m garman", "gk-simple"),
        ("--precision 16", "--precision"),
        ("--ci 0.95", "such as 95"),
        ("--ci-model brownian", "add --ci"),
        ("-m forecast --ci 80 --ci-model brownian", "always empirical"),
        ("--var 100", "such as 1 or 5"),
        ("-q screen", "put the command first"),
    ] {
        saying(rsvol(args, FOUR_BARS).code(2).stdout(""), &[phrase]);
    }
}
