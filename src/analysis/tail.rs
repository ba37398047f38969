//! How a return is spread, in units of its forecast: as Student's t, scaled to a variance of 1.

use statrs::distribution::{Continuous, ContinuousCDF, StudentsT};

/// Real returns over their forecast have their 1% point near -2.55 and their 5% point near -1.59,
/// from a day to a quarter ahead. So has the t with this many degrees of freedom.
const FREEDOM: f64 = 6.0;

/// The return that is undercut with `probability`.
pub fn quantile(probability: f64) -> f64 {
    distribution().inverse_cdf(probability)
}

/// The mean of the returns below that quantile.
pub fn tail_mean(probability: f64) -> f64 {
    let edge = quantile(probability);
    -distribution().pdf(edge) * (FREEDOM - 2.0 + edge * edge) / (FREEDOM - 1.0) / probability
}

fn distribution() -> StudentsT {
    let scale = ((FREEDOM - 2.0) / FREEDOM).sqrt();
    StudentsT::new(0.0, scale, FREEDOM).expect("the scale and the freedom are positive")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_mean_is_the_mean_of_the_quantiles_below() {
        // Tables give 3.143 for the unscaled t, whose variance is 1.5.
        assert!((quantile(0.01) * 1.5f64.sqrt() + 3.143).abs() < 1e-3);
        for probability in [0.01, 0.05, 0.5] {
            let below =
                (0..2000).map(|step| quantile(probability * (f64::from(step) + 0.5) / 2000.0));
            assert!((below.sum::<f64>() / 2000.0 / tail_mean(probability) - 1.0).abs() < 1e-3);
        }
    }
}
