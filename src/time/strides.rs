//! The days from one of a series' dates to the next, and the rhythm that they keep.

use std::ops::RangeInclusive;

/// From this many days on, a stretch with no bar is no holiday.
pub const HOLE_DAYS: i64 = 30;
/// The days of a market that never closes.
pub const YEAR_DAYS: f64 = 365.0;
/// Longer strides keep no rhythm.
const LONGEST: i64 = 400;
/// Daily bars seldom take a longer stride, even over a weekend with a holiday.
const SHORT: usize = 4;

/// The days that one such stride may take, what the bars are called, and how many make a year.
const NAMED: [(RangeInclusive<i64>, &str, f64); 5] = [
    (5..=10, "weekly", 52.0),
    (11..=18, "fortnightly", 26.0),
    (25..=35, "monthly", 12.0),
    (80..=100, "quarterly", 4.0),
    (350..=380, "yearly", 1.0),
];

/// What bars this many days apart are called, and the fewest days that get that name.
pub fn name_of(days: i64) -> Option<(&'static str, i64)> {
    let named = NAMED.iter().find(|(range, ..)| range.contains(&days));
    named.map(|(range, name, _)| (*name, *range.start())).or((days == 1).then_some(("daily", 1)))
}

/// How bars that are more than a day apart are spaced.
pub struct Rhythm {
    pub per_year: f64,
    pub description: String,
    /// How many strides keep it.
    pub count: u64,
}

/// How often each number of days has passed between two dates.
#[derive(Clone, Default)]
pub struct Strides {
    count: u32,
    latest: u32,
    /// The counts of the short strides, from one day on.
    short: [u32; SHORT],
    /// Each longer one with its count, shortest first.
    long: Vec<(u32, u32)>,
}

impl Strides {
    /// Counts a stride of one day or more.
    #[inline]
    pub fn add(&mut self, days: i64) {
        self.count += 1;
        self.latest = days as u32;
        match self.short.get_mut(days as usize - 1) {
            Some(count) => *count += 1,
            None => self.add_long(days as u32),
        }
    }

    fn add_long(&mut self, days: u32) {
        match self.long.binary_search_by_key(&days, |&(known, _)| known) {
            Ok(index) => self.long[index].1 += 1,
            Err(index) => self.long.insert(index, (days, 1)),
        }
    }

    /// How many there have been.
    #[inline]
    pub fn count(&self) -> u64 {
        self.count.into()
    }

    /// The days of the last one.
    pub fn latest(&self) -> i64 {
        self.latest.into()
    }

    /// The days of the longest one.
    pub fn longest(&self) -> i64 {
        self.kinds().last().map_or(0, |(days, _)| days)
    }

    fn kinds(&self) -> impl Iterator<Item = (i64, u64)> {
        let kinds = (1..).zip(self.short).chain(self.long.iter().copied());
        kinds.filter(|&(_, count)| count > 0).map(|(days, count)| (days.into(), count.into()))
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
            if 2 * seen > self.count() {
                return Some(days);
            }
        }
        None
    }

    /// Whether over a third of the strides are one day long.
    pub fn are_daily(&self) -> bool {
        3 * self.short[0] > self.count
    }

    /// The days that a bar stands for.
    pub fn usual(&self) -> Option<i64> {
        if self.are_daily() { Some(1) } else { self.median() }
    }

    /// Whether two days in a row are skipped more often than one.
    pub fn have_two_day_weekends(&self) -> bool {
        self.short[2] > self.short[1]
    }

    /// The bars and the years that they span, holes aside, once there are enough to tell.
    pub fn bars_and_years(&self) -> Option<(f64, f64)> {
        const FEWEST: u64 = 40;
        let (count, days) = self.within(1..=HOLE_DAYS - 1);
        (count >= FEWEST).then_some((count as f64, days / YEAR_DAYS))
    }

    /// Weekends and holidays move a bar's date by a few days, so it is the mean stride that tells.
    pub fn rhythm(&self) -> Option<Rhythm> {
        let median = self.median().filter(|&days| days <= LONGEST)?;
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
            Some(&(_, name, per_year)) if 2 * count > self.count() => (per_year, name.to_owned()),
            // Any other rhythm must be kept by over four strides in five, and by three at least.
            _ if count < 3 || 5 * count <= 4 * self.count() => return None,
            _ if adds_up(median as f64, 0.0) => {
                (YEAR_DAYS / median as f64, format!("{median} days apart"))
            }
            _ => (YEAR_DAYS / mean, format!("about {mean:.1} days apart")),
        };
        Some(Rhythm { per_year, description, count })
    }
}
