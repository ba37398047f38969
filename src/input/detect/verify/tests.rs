use super::*;

/// A seeded stream of numbers from 0 to 1.
fn uniform(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// The opens, highs, lows and closes of a random walk from 100, with a gap before each bar.
fn bars(count: usize, seed: u64) -> [Vec<f64>; 4] {
    let mut draw = uniform(seed);
    let mut columns: [Vec<f64>; 4] = Default::default();
    let mut price = 100.0;
    for _ in 0..count {
        price += 1.5 * (draw() - 0.5);
        let mut bar = [price; 4];
        for _ in 0..16 {
            price += draw() - 0.5;
            bar = [bar[0], bar[1].max(price), bar[2].min(price), price];
        }
        columns.iter_mut().zip(bar).for_each(|(column, price)| column.push(price));
    }
    columns
}

fn of_closes(closes: impl Iterator<Item = f64>) -> Findings {
    verify([&[], &[], &[], &closes.collect::<Vec<_>>()])
}

#[test]
fn true_bars_pass_every_test_at_any_level() {
    for (seed, shift) in (0..20).zip([0.0, -500.0].into_iter().cycle()) {
        let [open, high, low, close] =
            bars(300, seed).map(|prices| Vec::from_iter(prices.iter().map(|price| price + shift)));
        let found = verify([&open, &high, &low, &close]);
        assert!(found.enclosed == 1.0 && found.is_tight && found.roams, "{found:?}");
        assert!(found.joins > 3.0 && !found.is_noise && !found.is_returns, "{found:?}");
        assert_eq!(verify([&close, &high, &low, &open]).joins, -found.joins);
        assert_eq!(verify([&open, &low, &high, &close]).enclosed, 0.0);
    }
}

#[test]
fn nine_bars_are_too_few_to_prove_which_is_the_open() {
    // Each bar opens exactly at the close before, which is the best that a vote can be.
    let path: Vec<f64> = (0..=10).map(f64::from).collect();
    assert!(verify([&path[..9], &[], &[], &path[1..10]]).joins < 3.0);
    assert_eq!(verify([&path[..10], &[], &[], &path[1..]]).joins, 3.0);
}

#[test]
fn bands_averages_and_neighbouring_yields_are_no_bars() {
    let [open, high, low, close] = bars(300, 1);
    let shifted = |by: f64| Vec::from_iter(close.iter().map(|close| close + by));
    assert!(!verify([&open, &shifted(10.0), &shifted(-10.0), &close]).is_tight);
    let typical = Vec::from_iter((0..300).map(|at| (high[at] + low[at] + close[at]) / 3.0));
    assert!(!verify([&typical, &high, &low, &close]).roams);
    let curve = verify([&shifted(0.1), &shifted(0.3), &shifted(0.0), &shifted(0.2)]);
    assert!(curve.enclosed == 1.0 && curve.is_tight && !curve.roams);
}

#[test]
fn volumes_factors_and_returns_do_not_move_like_prices() {
    for seed in 0..20 {
        let mut draw = uniform(seed);
        let volumes = of_closes((0..300).map(|_| 1e6 * (1.0 + 2.0 * draw())));
        assert!(volumes.is_noise && volumes.is_jumpy);
        let factors = of_closes((0..300).map(|_| 0.99 + 0.02 * draw()));
        assert!(factors.is_noise && !factors.is_jumpy && !factors.is_returns);
        assert!(of_closes((0..300).map(|_| draw() - 0.5)).is_returns);
    }
}

#[test]
fn one_bad_tick_or_a_hole_does_not_make_a_price_noise() {
    let [.., mut close] = bars(300, 2);
    close[100] *= 1000.0;
    close[200..210].fill(f64::NAN);
    let found = of_closes(close.into_iter());
    assert!(!found.is_noise && !found.is_jumpy);
}
