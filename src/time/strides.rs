//! The days from one of a series' dates to the next, and the rhythm that they keep.

use std::ops::RangeInclusive;

/// From this many days on, a stretch with no bar is no holiday.
pub const HOLE_DAYS: i64 = 30;
/// The days of a market that never closes.
pub const YEAR_DAYS: f64 = 365.0;
/// Longer strides keep no rhythm, and are only counted.
const LONGEST: i64 = 400;

/// The days that one such stride may take, what the bars are called, and how many make a year.
const NAMED: [(RangeInclusive<i64>, &str, f64); 5] = [
    (5..=10, "weekly", 52.0),
    (11..=18, "fortnightly", 26.0),
    (25..=35, "monthly", 12.0),
    (80..=100, "quarterly", 4.0),
    (350..=380, "yearly", 1.0),
];

/// What bars this many days apart are nearest to.
pub fn name_of(days: i64) -> Option<&'static str> {
    let named = NAMED.iter().find(|(range, ..)| range.contains(&days));
    named.map(|(_, name, _)| *name).or((days == 1).then_some("daily"))
}

/// How bars that are more than a day apart are spaced.
pub struct Rhythm {
    pub per_year: f64,
    pub description: String,
    pub usual_days: i64,
    /// How many strides keep it.
    pub count: u64,
}

/// How often each number of days has passed between two dates.
#[derive(Clone, Default)]
pub struct Strides {
    pub count: u64,
    pub days: i64,
    /// The length of the last one.
    pub latest: i64,
    /// Each length with its count, shortest first.
    kinds: Vec<(u16, u32)>,
}

impl Strides {
    /// Counts a stride of this many days.
    pub fn push(&mut self, days: i64) {
        self.count += 1;
        self.days += days;
        self.latest = days;
        if days > LONGEST {
            return;
        }
        let days = days as u16;
        let at = self.kinds.iter().take_while(|(known, _)| *known < days).count();
        match self.kinds.get_mut(at) {
            Some((known, count)) if *known == days => *count += 1,
            _ => self.kinds.insert(at, (days, 1)),
        }
    }

    fn kinds(&self) -> impl Iterator<Item = (i64, u64)> {
        self.kinds.iter().map(|&(days, count)| (days.into(), count.into()))
    }

    /// The number of strides of these lengths, and their days in all.
    fn within(&self, lengths: RangeInclusive<i64>) -> (u64, f64) {
        let (mut strides, mut total_days) = (0, 0.0);
        for (days, count) in self.kinds() {
            if lengths.contains(&days) {
                strides += count;
                total_days += days as f64 * count as f64;
            }
        }
        (strides, total_days)
    }

    fn median(&self) -> Option<i64> {
        let mut seen = 0;
        for (days, count) in self.kinds() {
            seen += count;
            if 2 * seen > self.count {
                return Some(days);
            }
        }
        None
    }

    /// Whether over a third of the strides are one day long.
    pub fn are_daily(&self) -> bool {
        let (single_days, _) = self.within(1..=1);
        3 * single_days > self.count
    }

    /// The bars that a year has held, holes aside, once there are enough to tell.
    pub fn density(&self) -> Option<f64> {
        let (count, days) = self.within(1..=HOLE_DAYS - 1);
        (count >= 40).then(|| (YEAR_DAYS * count as f64 / days).round())
    }

    /// Weekends and holidays move a bar's date by a few days, so it is the mean stride that tells.
    pub fn rhythm(&self) -> Option<Rhythm> {
        let median = self.median()?;
        let reach = (median / 2).max(3);
        let (count, days) = self.within(median - reach..=median + reach);
        let mean = days / count as f64;
        // `slack` allows for an unfinished last bar.
        let adds_up =
            |stride: f64, slack: f64| (days - stride * count as f64).abs() <= slack + 0.03 * days;
        let named = NAMED.iter().find(|(range, _, per_year)| {
            range.contains(&median) && adds_up(YEAR_DAYS / per_year, (reach + 1) as f64)
        });
        let (per_year, description) = match named {
            Some(&(_, name, per_year)) if 2 * count > self.count => (per_year, name.to_owned()),
            // Three days apart once is only a weekend.
            _ if count < 3 || 5 * count <= 4 * self.count => return None,
            _ if adds_up(median as f64, 0.0) => {
                (YEAR_DAYS / median as f64, format!("{median} days apart"))
            }
            _ => (YEAR_DAYS / mean, format!("about {mean:.1} days apart")),
        };
        Some(Rhythm { per_year, description, usual_days: median, count })
    }
}
