//! The gaps between bars of one day, and the length of a session that they add up to.

use super::interval::Interval;

/// A hole this much longer than a bar is a break in the session, not a lull in trading.
const BREAK_MS: i64 = 15 * 60 * 1000;
/// Less than this is only a piece of a session, and says nothing of its length.
const SHORTEST_SESSION_MS: i64 = 3 * 3600 * 1000;
const MOST_SESSIONS: usize = 400;
const MOST_STEPS: usize = 32;

/// "5m apart".
pub fn apart(millis: i64) -> String {
    match millis % 1000 {
        0 => format!("{} apart", Interval::Seconds(millis / 1000)),
        _ => format!("{millis}ms apart"),
    }
}

/// One day's bars, in milliseconds.
#[derive(Clone, Copy, Default)]
struct SessionSpan {
    length: i64,
    in_breaks: i64,
    breaks: i64,
}

/// The gaps within a series' days, in milliseconds.
#[derive(Clone, Default)]
pub struct IntradayGaps {
    pub count: u64,
    /// The first few sizes of gap, each with its count.
    steps: Vec<(i64, u64)>,
    least: Option<i64>,
    /// By how much the gaps that are no breaks exceed the least in all, and their count.
    lull_excess: i64,
    lulls: i64,
    today: SessionSpan,
    sessions: Vec<SessionSpan>,
    has_run_through_midnight: bool,
}

impl IntradayGaps {
    /// Whether more days would not change the answer.
    pub fn has_seen_enough(&self) -> bool {
        self.sessions.len() >= MOST_SESSIONS
    }

    /// Takes the gap between two bars of one day.
    pub fn add(&mut self, gap: i64) {
        self.count += 1;
        if let Some((_, count)) = self.steps.iter_mut().find(|(step, _)| *step == gap) {
            *count += 1;
        } else if self.steps.len() < MOST_STEPS {
            self.steps.push((gap, 1));
        }
        let least = self.least.map_or(gap, |least| least.min(gap));
        self.least = Some(least);
        self.today.length += gap;
        // The thinner the trading, the longer a hole must be to count.
        let excess = gap - least;
        if excess >= BREAK_MS && excess >= BREAK_MS + 10 * self.lull_excess / self.lulls.max(1) {
            self.today.in_breaks += gap;
            self.today.breaks += 1;
        } else {
            self.lull_excess += excess;
            self.lulls += 1;
        }
    }

    /// Takes the gap from one day's last bar to the next day's first.
    pub fn end_day(&mut self, gap: i64) {
        self.has_run_through_midnight |= self.least.is_some_and(|least| gap < least + BREAK_MS);
        let session = std::mem::take(&mut self.today);
        if !self.has_seen_enough() {
            self.sessions.push(session);
        }
    }

    /// The length of a bar: the commonest gap, or the least if all are multiples of it.
    pub fn step(&self) -> Option<i64> {
        let &(commonest, count) = self.steps.iter().max_by_key(|&&(step, count)| (count, -step))?;
        if 3 * count > self.count {
            return Some(commonest);
        }
        let least = self.least?;
        let is_on_grid = least >= 1000 && self.steps.iter().all(|(step, _)| step % least == 0);
        is_on_grid.then_some(least)
    }

    /// Whether the day at hand is too short to be a session.
    pub fn is_fragment(&self) -> bool {
        self.today.length < SHORTEST_SESSION_MS
    }

    /// Whether the bars hold no whole day, and went on through their one midnight.
    pub fn has_only_run_through_midnight(&self) -> bool {
        self.sessions.len() < 2 && self.has_run_through_midnight
    }

    /// Half days and late first trades shorten a session, and the odd day runs long, so the usual
    /// one is sought between the median and the 80th percentile. Lulls count as bars; breaks do not.
    pub fn bars_a_session(&self, step: i64) -> i64 {
        let sessions = self.sessions.iter().chain([&self.today]);
        let mut lengths: Vec<i64> = sessions.clone().map(|session| session.length).collect();
        let usual = percentile(&mut lengths, 50)..=percentile(&mut lengths, 80);
        let mut bars = Vec::new();
        for session in sessions.filter(|session| usual.contains(&session.length)) {
            bars.push((session.length - session.in_breaks + step - 1) / step + session.breaks + 1);
        }
        percentile(&mut bars, 90)
    }
}

fn percentile(values: &mut [i64], percent: usize) -> i64 {
    values.sort_unstable();
    values[((values.len() - 1) * percent).div_ceil(100)]
}
