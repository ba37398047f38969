//! `--returns diff`: moves as differences of prices.

use crate::support::*;

/// The simulated stock, with `shift` added to every price.
fn shifted(shift: f64) -> String {
    let bars = dated_bars(&clean("simulate --bars 300 --overnight-share 25", ""));
    csv_of(bars.into_iter().map(|(date, bar)| (date, bar.map(|price| price + shift))))
}

#[test]
fn figures_are_in_price_and_prices_take_any_sign() {
    let bars = csv_of([
        ("2024-01-15", [1.0, 2.0, -1.0, 0.0]),
        ("2024-01-16", [0.0, 0.0, -3.0, -2.0]),
        ("2024-01-17", [-1.0, 3.0, -2.0, 2.0]),
    ]);
    let flags = "--returns diff -m rs,ctc -p 2 -t 4 --stop 2 --horizon 9 --target-vol 600";
    let output = clean(&format!("{flags} --precision 8"), bars);
    // (H-C)(H-O) + (L-C)(L-O) is 3 and 8 for the last two bars, and the closes move by -2 and 4.
    assert_near(last(&output, "rs_2"), (4.0 * 5.5f64).sqrt(), 1e-7);
    assert_near(last(&output, "ctc_2"), (4.0 * 18f64).sqrt(), 1e-7);
    assert_near(last(&output, "ctc_2_stop"), 2.0 - 2.0 * 18f64.sqrt() * 3.0, 1e-7);
    assert_near(last(&output, "ctc_2_size"), 600.0 / 72f64.sqrt(), 1e-7);
}

#[test]
fn adding_a_constant_changes_no_figure_and_moves_the_range_with_it() {
    let flags = "--returns diff -m all,forecast -p 10 --horizon 10 --ci 80 --var 1 --es 2.5 \
                 --range 80 --ratio --overnight --atr 14 --tail 1 --precision 8 -q";
    let plain = clean(flags, shifted(0.0));
    assert!(!plain.contains("tulip") && !plain.contains("ctc_rn"));
    for shift in [-100.0, -1000.0] {
        let moved = clean(flags, shifted(shift));
        for name in plain.lines().next().unwrap().split(',').skip(1) {
            let expected = last(&plain, name) + if name.contains("price") { shift } else { 0.0 };
            assert_near(last(&moved, name), expected, 1e-6);
        }
    }
}

#[test]
fn far_from_zero_a_difference_is_the_log_return_times_the_price() {
    let bars = shifted(1e6);
    let flags = "forecast --horizon 5 --var 1 --es 2.5 --precision 12";
    let [logs, differences] =
        ["log", "diff"].map(|kind| clean(&format!("{flags} -q --returns {kind}"), &bars));
    assert_near(last(&differences, "move") / last(&logs, "move"), 1.0, 1e-3);
    for name in ["forecast", "lo", "hi", "var", "es"] {
        assert_near(last(&differences, name) / last(&logs, name) / 1e4, 1.0, 1e-3);
    }
}

#[test]
fn what_rests_on_ratios_is_bad_usage() {
    for flag in ["-m tulip", "-m rs,ctc-rn", "--adjust", "--units fraction", "--units percent"] {
        saying(rsvol(&format!("--returns diff {flag}"), FOUR_BARS).code(2), &["--returns diff"]);
    }
}
