//! Finds a symbol whose return follows another's of the day before, as Tokyo's does New York's.

use super::relations::{Relatable, dot};
use crate::diagnostics::PortfolioWarning;
use crate::series::Aligned;
use crate::time::Interval;

/// Two years tell a lag of 0.2 from chance, and hours of trading seldom change sooner.
const DAYS_JUDGED: usize = 500;
/// A lag is between markets, so a spread of this many symbols finds it as well as all would.
const MOST_PROBES: usize = 16;
/// A weaker lag changes a correlation too little to matter.
const LEAST_LAG: f64 = 0.2;
/// At most about this share of runs on unrelated series finds a lag.
const FALSE_ALARMS: f64 = 0.01;
/// Returns are held within this many standard deviations, or two wild days could make a lag.
const LARGEST_RETURN: f64 = 2.0;

/// The warning of the clearest lag, if one is clear. With `against`, only pairs that hold that series count.
pub fn clearest_lag(aligned: &Aligned, against: Option<usize>) -> Option<PortfolioWarning> {
    let count = aligned.series.len();
    let days = DAYS_JUDGED.min(aligned.shared_days().len() - 1);
    let vectors: Vec<_> = (0..count).map(|one| tamed(aligned.returns(one, days))).collect();
    let probes: Vec<usize> = match against {
        Some(series) => vec![series],
        None => (0..count).step_by(count.div_ceil(MOST_PROBES)).collect(),
    };
    let tests = (2 * probes.len() * count) as f64;
    let least_errors = (2.0 * (tests / FALSE_ALARMS).ln()).sqrt();
    let pairs = probes
        .iter()
        .flat_map(|&one| (0..count).flat_map(move |other| [(one, other), (other, one)]));
    let (mut clearest, mut to_beat) = (None, LEAST_LAG);
    for (leader, follower) in pairs {
        let (before, after) = (&vectors[leader][..days - 1], &vectors[follower][1..]);
        let correlation = dot(before, after);
        if correlation <= to_beat {
            continue;
        }
        // White's standard error, which allows for wild days coming together.
        let error = before.iter().zip(after).map(|(a, b)| (a * b).powi(2)).sum::<f64>().sqrt();
        // Two series that trend alike follow each other, and neither leads.
        let reverse = dot(&vectors[follower][..days - 1], &vectors[leader][1..]);
        if correlation > least_errors * error && correlation > 2.0 * reverse {
            to_beat = correlation;
            let [leader, follower] = [leader, follower].map(|at| aligned.series[at].symbol.clone());
            let is_daily = aligned.interval == Interval::Days(1);
            clearest = Some(PortfolioWarning::Lag { leader, follower, correlation, is_daily });
        }
    }
    clearest
}

fn tamed(returns: Vec<f64>) -> Vec<f64> {
    let largest = LARGEST_RETURN / (returns.len() as f64).sqrt();
    let direction = Relatable::plain(returns).direction;
    Relatable::plain(direction.iter().map(|value| value.clamp(-largest, largest)).collect())
        .direction
}
