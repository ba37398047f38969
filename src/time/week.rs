//! The weekdays that a market trades on, and where its weekend falls.

use crate::data::{HOUR, weekday_of_day};

// As `weekday_of_day` numbers them.
pub(super) const MONDAY: usize = 0;
const FRIDAY: usize = 4;
pub(super) const SATURDAY: usize = 5;
pub(super) const SUNDAY: usize = 6;

/// A weekday is a trading day if it has this share of the busiest one's bars. A few hours on
/// Sunday evening are too little.
const USUAL_SHARE: f64 = 0.4;

/// The first day after a market's weekend, as the days by which it comes before Monday.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum WeekStart {
    /// Also of a market that never closes.
    #[default]
    Monday = 0,
    Sunday = 1,
    Saturday = 2,
}

/// How often a series has traded on each day of the week.
#[derive(Clone, Debug, Default)]
pub struct Weekdays {
    days: [u32; 7],
    /// The bars after each day's first.
    later_bars: [u32; 7],
    span: Option<(i32, i32)>,
}

impl Weekdays {
    /// Notes a bar's trading day. Days come oldest first.
    #[inline]
    pub fn add(&mut self, day: i64) {
        match &mut self.span {
            Some((_, last)) if day <= i64::from(*last) => return self.add_bars(day, 1),
            Some((_, last)) => *last = day as i32,
            None => self.span = Some((day as i32, day as i32)),
        }
        self.days[weekday_of_day(day)] += 1;
    }

    /// Notes more bars of a day that has had one.
    #[inline]
    pub(super) fn add_bars(&mut self, day: i64, bars: u32) {
        let count = &mut self.later_bars[weekday_of_day(day)];
        *count = count.saturating_add(bars);
    }

    /// The latest day.
    #[inline]
    pub fn last_day(&self) -> Option<i64> {
        self.span.map(|(_, last)| last.into())
    }

    /// The days from the first to the latest.
    pub(super) fn days_elapsed(&self) -> i64 {
        self.span.map_or(0, |(first, last)| (last - first).into())
    }

    /// Whether less than a week has been seen.
    pub(super) fn is_brief(&self) -> bool {
        self.days_elapsed() < 6
    }

    fn bars(&self) -> [f64; 7] {
        std::array::from_fn(|day| f64::from(self.days[day]) + f64::from(self.later_bars[day]))
    }

    /// Whether the series has traded on each weekday as a rule, from Monday on.
    pub(super) fn traded(&self) -> [bool; 7] {
        let bars = self.bars();
        let busiest = bars.into_iter().fold(1.0, f64::max);
        bars.map(|bars| bars >= USUAL_SHARE * busiest)
    }

    /// How many weekdays those are.
    pub(super) fn days_a_week(&self) -> usize {
        self.traded().into_iter().filter(|&trades| trades).count()
    }

    /// The days that a week's bars would fill. Five sessions that midnight cuts in two fall on six
    /// dates, and still fill only five.
    pub(super) fn full_days_a_week(&self) -> f64 {
        let means = self.bars().into_iter().zip(self.days);
        let means = means.map(|(bars, days)| bars / f64::from(days.max(1)));
        means.clone().sum::<f64>() / means.fold(1.0, f64::max)
    }

    /// All the bars, and the usual trading days before the latest one.
    pub(super) fn bars_and_whole_days(&self) -> (f64, f64) {
        let mut days = self.days;
        if let Some(last) = self.last_day() {
            days[weekday_of_day(last)] -= 1;
        }
        let usual = days.into_iter().zip(self.traded()).filter(|&(_, trades)| trades);
        (self.bars().into_iter().sum(), usual.map(|(days, _)| f64::from(days)).sum())
    }

    /// Where the series' weeks start. An odd session on a weekend day does not move it.
    pub fn week_start(&self) -> WeekStart {
        const TOO_MANY_TO_BE_ODD: u32 = 8;
        for (start, day, eve) in
            [(WeekStart::Saturday, SATURDAY, FRIDAY), (WeekStart::Sunday, SUNDAY, SATURDAY)]
        {
            let count = self.days[day];
            let is_regular = count >= TOO_MANY_TO_BE_ODD || 2 * count > self.days[MONDAY];
            if is_regular && 2 * self.days[eve] < count {
                return start;
            }
        }
        WeekStart::Monday
    }
}

/// The days of the week on which a series trades as a rule. No holidays are known.
#[derive(Clone, Copy, Default)]
pub struct UsualDays([bool; 7]);

impl UsualDays {
    /// Until a week has been seen, Monday to Friday are among them.
    pub fn of(weekdays: &Weekdays) -> Self {
        let mut days = weekdays.traded();
        if weekdays.is_brief() {
            days[..=FRIDAY].fill(true);
        }
        Self(days)
    }

    /// How many of them come after the day `last`, up to and including `until`.
    pub fn count(self, last: i64, until: i64) -> usize {
        let days = (until - last).max(0);
        let is_usual = |&day: &i64| self.0[weekday_of_day(day)];
        let in_a_week = (0..7).filter(is_usual).count();
        (days / 7) as usize * in_a_week + (last + 1..=last + days % 7).filter(is_usual).count()
    }
}

/// What has been seen of the weekends of a session that opens in the evening.
///
/// Most such markets open their week on Sunday evening. Some, as in Shanghai, Osaka and Sydney,
/// open it on Friday evening, and then pause until Monday morning.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Weekends {
    #[default]
    Unseen,
    AfterFridayNight,
    /// A Friday night has been followed by a Monday morning, with nothing between.
    PauseUntilMonday,
    /// Some bar has come between Saturday morning and Monday morning.
    Trade,
}

impl Weekends {
    /// Takes the next bar: the day on which its session ends, and its seconds after that midnight.
    pub fn observe(&mut self, day: i64, second: i64) {
        /// A night session is over by this time of day, and a day session has not begun.
        const MORNING: i64 = 8 * HOUR;
        *self = match (weekday_of_day(day), second < MORNING, *self) {
            (SATURDAY, true, Self::Unseen) => Self::AfterFridayNight,
            (MONDAY, false, Self::AfterFridayNight) => Self::PauseUntilMonday,
            (SATURDAY, false, _) | (SUNDAY, ..) | (MONDAY, true, _) => Self::Trade,
            _ => *self,
        };
    }
}
