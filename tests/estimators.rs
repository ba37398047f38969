//! The library's estimators against a plain restatement of each formula.

use std::f64::consts::{FRAC_PI_2, LN_2};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rsvol::{Bar, Error, Estimator, Ewma, Method, RiskNeutral};

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.collect();
    values.iter().sum::<f64>() / values.len() as f64
}

fn squared_deviations(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    values.iter().map(|value| (value - centre).powi(2)).sum()
}

/// The per-bar variance at the last of `bars`, summed afresh; `None` if they are too few.
fn variance(method: Method, bars: &[Bar], period: usize) -> Option<f64> {
    let n = period as f64;
    let window = &bars[bars.len().checked_sub(period)?..];
    let over_bars = |term: fn(f64, f64, f64) -> f64| {
        mean(window.iter().map(|bar| {
            let [u, d, c] = [bar.high(), bar.low(), bar.close()].map(|p| (p / bar.open()).ln());
            term(u, d, c)
        }))
    };
    let steps = |step: fn(f64, &Bar) -> f64| {
        let bars = &bars[bars.len().checked_sub(period + 1)?..];
        Some(bars.windows(2).map(|pair| step(pair[0].close(), &pair[1])).collect::<Vec<_>>())
    };
    let returns = steps(|previous, bar| (bar.close() / previous).ln());
    let gaps = steps(|previous, bar| (bar.open() / previous).ln());
    let rs = over_bars(|u, d, c| u * (u - c) + d * (d - c));
    let gk_simple = over_bars(|u, d, c| 0.5 * (u - d).powi(2) - (2.0 * LN_2 - 1.0) * c * c);

    Some(match method.name() {
        "rs" => rs,
        "gk" => over_bars(|u, d, c| {
            0.511 * (u - d).powi(2) - 0.019 * (c * (u + d) - 2.0 * u * d) - 0.383 * c * c
        }),
        "gk-simple" => gk_simple,
        "parkinson" => over_bars(|u, d, _| (u - d).powi(2)) / (4.0 * LN_2),
        "meilijson" => over_bars(|u, d, c| {
            let (c, u, d) = if c < 0.0 { (-c, -d, -u) } else { (c, u, d) };
            0.273520 * 2.0 * ((u - c).powi(2) + d * d)
                + 0.160358 * c * c
                + 0.365212 * 2.0 * (u - c - d) * c
                - 0.200910 * (u - c) * d / (2.0 * LN_2 - 1.25)
        }),
        "ctc" => squared_deviations(&returns?) / (n - 1.0),
        "ctc-rn" => returns?.iter().map(|r| r * r).sum::<f64>() / (n - 1.0),
        "tulip" => squared_deviations(&steps(|previous, bar| bar.close() / previous - 1.0)?) / n,
        "yz" => {
            let k = 0.34 / (1.34 + (n + 1.0) / (n - 1.0));
            let bodies = steps(|_, bar| (bar.close() / bar.open()).ln())?;
            (squared_deviations(&gaps?) + k * squared_deviations(&bodies)) / (n - 1.0)
                + (1.0 - k) * rs
        }
        "gk-yz" => mean(gaps?.iter().map(|gap| gap * gap)) + gk_simple,
        "ewma" => {
            let squares: Vec<f64> = bars
                .windows(2)
                .map(|pair| (pair[1].close() / pair[0].close()).ln().powi(2))
                .collect();
            let (first, rest) = squares.split_at_checked(period)?;
            rest.iter().fold(mean(first.iter().copied()), |v, square| 0.94 * v + 0.06 * square)
        }
        "bipower" => FRAC_PI_2 * mean(returns?.windows(2).map(|pair| (pair[0] * pair[1]).abs())),
        other => panic!("state the formula of {other} here"),
    })
}

/// A random walk with flat stretches and the odd enormous jump.
fn bars() -> impl Strategy<Value = Vec<Bar>> {
    let size = prop_oneof![12 => Just(0.02), 4 => Just(0.0), 1 => Just(8.0)];
    let step = (size, -1.0..1.0f64, -1.0..1.0f64, 0.01..1.0f64, 0.01..1.0f64);
    prop::collection::vec(step, 1..70).prop_map(|steps| {
        let mut close = 100.0;
        let next = |(size, gap, body, up, down): (f64, f64, f64, f64, f64)| {
            let open = close * (size * gap).exp();
            close = open * (size * body).exp();
            let high = open.max(close) * (size * up).exp();
            Bar::new(open, high, open.min(close) / (size * down).exp(), close).unwrap()
        };
        steps.into_iter().map(next).collect()
    })
}

fn feed(estimator: &mut dyn Estimator, bars: &[Bar]) -> Vec<Option<f64>> {
    bars.iter().map(|&bar| estimator.update(bar)).collect()
}

fn agree(left: Option<f64>, right: Option<f64>) -> bool {
    left == right || left.zip(right).is_some_and(|(a, b)| (a - b).abs() <= 1e-9 * b)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn a_value_is_its_window_summed_afresh(bars in bars(), period in 2..14usize) {
        for &method in Method::ALL.iter().filter(|&&method| method != Method::Forecast) {
            let values = feed(&mut *method.estimator(period, 260.0)?, &bars);
            for (index, &value) in values.iter().enumerate() {
                let fresh = variance(method, &bars[..=index], period).map(|v| 100.0 * (260.0 * v).sqrt());
                prop_assert!(agree(value, fresh), "{method}, bar {index}: {value:?} vs {fresh:?}");
            }
        }
    }

    #[test]
    fn values_start_exactly_at_the_warm_up(bars in bars(), period in 2..14usize) {
        for &method in Method::ALL {
            let mut estimator = method.estimator(period, 252.0)?;
            for (index, value) in feed(&mut *estimator, &bars).into_iter().enumerate() {
                prop_assert_eq!(value.is_some(), index + 1 >= estimator.warm_up(), "{}", method);
            }
        }
    }

    #[test]
    fn the_price_scale_does_not_matter(bars in bars(), period in 3..14usize, scale in prop_oneof![Just(1e-8), Just(1e8)]) {
        let scaled = |bar: &Bar| {
            Bar::new(bar.open() * scale, bar.high() * scale, bar.low() * scale, bar.close() * scale)
        };
        let scaled = bars.iter().map(scaled).collect::<Result<Vec<_>, _>>()?;
        for &method in Method::ALL {
            let plain = feed(&mut *method.estimator(period, 252.0)?, &bars);
            let other = feed(&mut *method.estimator(period, 252.0)?, &scaled);
            prop_assert!(plain.into_iter().zip(other).all(|(a, b)| agree(a, b)), "{method}");
        }
    }

    #[test]
    fn reset_forgets_everything(before in bars(), after in bars(), period in 2..14usize) {
        for &method in Method::ALL {
            let mut used = method.estimator(period, 252.0)?;
            feed(&mut *used, &before);
            used.reset();
            let fresh = feed(&mut *method.estimator(period, 252.0)?, &after);
            prop_assert_eq!(feed(&mut *used, &after), fresh, "{}", method);
        }
    }
}

#[test]
fn a_bar_refuses_what_is_no_price() {
    for bad in [0.0, -0.0, -1.0, f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        for place in 0..4 {
            let mut prices = [2.0, 3.0, 1.0, 2.0];
            prices[place] = bad;
            let [open, high, low, close] = prices;
            assert!(matches!(Bar::new(open, high, low, close), Err(Error::InvalidPrice(_))));
        }
    }
    assert_eq!(Bar::new(-2.0, -1.0, -3.0, -2.0), Err(Error::InvalidPrice(-2.0)));
    assert_eq!(Bar::new(2.0, 1.0, 3.0, 2.0), Err(Error::OutsideRange));
    assert_eq!(Bar::new(2.0, 3.0, 1.0, 4.0), Err(Error::OutsideRange));
}

#[test]
fn settings_out_of_range_are_refused() {
    assert!(Method::RogersSatchell.estimator(1, 252.0).is_ok());
    for (period, year) in [(0, 252.0), (1, 252.0), (10_000_001, 252.0), (5, 0.0), (5, f64::NAN)] {
        assert!(Method::CloseToClose.estimator(period, year).is_err(), "{period}, {year}");
    }
    assert!(Ewma::new(5, 252.0).unwrap().with_lambda(1.0).is_err());
    assert!(RiskNeutral::new(5, 252.0).unwrap().with_rates(f64::NAN, 0.0).is_err());
}

#[test]
fn lambda_and_rates_take_effect() -> Result<(), Error> {
    // Log returns of 0.1 and then 0.3.
    let bars = [0.0, 0.1, 0.4f64].map(|log| Bar::from_close(log.exp()).unwrap());
    let ewma = feed(&mut Ewma::new(1, 1.0)?.with_lambda(0.5)?, &bars)[2];
    assert!(agree(ewma, Some(100.0 * (0.5 * 0.01 + 0.5 * 0.09f64).sqrt())));
    let neutral = feed(&mut RiskNeutral::new(2, 1.0)?.with_rates(15.0, 5.0)?, &bars)[2];
    assert!(agree(neutral, Some(20.0)));
    Ok(())
}
