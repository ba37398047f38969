//! Scheduled news: which bars it moves, how far it has moved them, and what that adds to a forecast.
//!
//! An event bar's variance is a multiple of the usual one, and each series learns its own multiples.
//! The constants were fitted on the earnings of US stocks.

use crate::input::side::{CalendarEntry, When};
use crate::time::{UsualDays, Weekdays};

/// Events are measured against the forecast this many bars ahead, which the nervous days just
/// before one hardly move.
pub const USUAL_HORIZON: usize = 63;
/// The multiple that a series starts from, where the calendar says which bar the news moves.
const PRIOR_IF_TIMED: f64 = 11.0;
/// Otherwise it moves one of two bars, so each starts from the mean of that multiple and 1.
const PRIOR_IF_UNTIMED: f64 = 6.0;
/// One event says little of the next, so the multiple that it starts from counts as this many.
const PRIOR_EVENTS: f64 = 3.0;
/// Ten standard deviations. One takeover or bad price must not set the multiple for good.
const LARGEST_MULTIPLE: f64 = 100.0;

/// Which of an event's bars a bar is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum EventPart {
    /// The one bar of an event with a `when`.
    Only,
    /// The two bars of an event without one.
    First,
    Second,
}

/// A kind of event bar, which has a multiple of its own. A symbol's own news moves it far more than
/// news for all does, so where both fall on one bar, the bar is of the lesser kind: its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    is_for_all: bool,
    part: EventPart,
}

impl Kind {
    /// Its cell in a table of all the kinds.
    fn of<T>(self, table: &mut [[T; 3]; 2]) -> &mut T {
        &mut table[usize::from(self.is_for_all)][self.part as usize]
    }
}

/// Makes an event bar of the first bar on or after a day.
#[derive(Clone, Copy)]
struct Mark<'a> {
    day: i64,
    kind: Kind,
    entry: &'a CalendarEntry,
}

/// The mean of a kind's squared returns, each over the usual variance before it.
#[derive(Clone, Copy)]
struct Multiple {
    mean: f64,
    events: f64,
}

/// Follows one series through its events.
#[derive(Clone)]
pub struct EventTracker<'a> {
    /// Earliest first.
    marks: Vec<Mark<'a>>,
    /// How many of them the bars so far have passed.
    passed: usize,
    /// That of the latest bar.
    day: Option<i64>,
    weekdays: Weekdays,
    multiples: [[Multiple; 3]; 2],
    /// That of the latest bar, if it is an event bar.
    kind: Option<Kind>,
}

/// What is known at one bar of the events to come.
#[derive(Clone, Copy, Default)]
pub struct EventOutlook {
    /// This is the first bar that some event moves.
    pub starts_event: bool,
    day: Option<i64>,
    passed: usize,
    usual_days: UsualDays,
    /// The variance to expect of each kind of event bar.
    variances: [[f64; 3]; 2],
}

/// The event bars within a horizon.
#[derive(Clone, Copy, Default)]
pub struct EventsAhead {
    /// The events that they belong to.
    pub events: usize,
    bars: usize,
    /// The sums of their variances, and of the squares of those.
    variance: f64,
    squares: f64,
}

impl<'a> EventTracker<'a> {
    /// For a series with these entries in the calendar.
    pub fn new(entries: &[&'a CalendarEntry]) -> Self {
        let mut marks = Vec::new();
        for &entry in entries {
            let parts: &[(i64, EventPart)] = match entry.when {
                Some(When::Before) => &[(0, EventPart::Only)],
                Some(When::After) => &[(1, EventPart::Only)],
                None => &[(0, EventPart::First), (1, EventPart::Second)],
            };
            for &(days_later, part) in parts {
                let kind = Kind { is_for_all: entry.symbol.is_none(), part };
                marks.push(Mark { day: entry.day + days_later, kind, entry });
            }
        }
        marks.sort_unstable_by_key(|mark| mark.day);
        let priors = [PRIOR_IF_TIMED, PRIOR_IF_UNTIMED, PRIOR_IF_UNTIMED];
        let multiples = [priors.map(|mean| Multiple { mean, events: PRIOR_EVENTS }); 2];
        Self { marks, passed: 0, day: None, weekdays: Weekdays::default(), multiples, kind: None }
    }

    /// Passes the events before `day`, whose bars were excluded and must not fall on the next one.
    pub fn skip_to(&mut self, day: i64) {
        while let Some(mark) = self.marks.get(self.passed).filter(|mark| mark.day < day) {
            mark.entry.mark_matched();
            self.passed += 1;
        }
    }

    /// Moves on to the bar of `day`, and says whether it is an event bar.
    pub fn advance(&mut self, day: i64) -> bool {
        self.kind = None;
        while let Some(mark) = self.marks.get(self.passed).filter(|mark| mark.day <= day) {
            if mark.entry.day == day || Some(mark.entry.day) == self.day {
                mark.entry.mark_matched();
            }
            self.kind = Some(self.kind.map_or(mark.kind, |kind| kind.min(mark.kind)));
            self.passed += 1;
        }
        self.day = Some(day);
        self.weekdays.add(day);
        self.kind.is_some()
    }

    /// Takes the squared return of the latest event bar, and the usual variance before it.
    pub fn learn(&mut self, squared_return: f64, usual: f64) {
        if let Some(kind) = self.kind
            && usual > 0.0
        {
            let Multiple { mean, events } = kind.of(&mut self.multiples);
            *events += 1.0;
            *mean += ((squared_return / usual).min(LARGEST_MULTIPLE) - *mean) / *events;
        }
    }

    /// The outlook at the latest bar, where an ordinary bar has the `usual` variance.
    pub fn outlook(&self, usual: f64) -> EventOutlook {
        EventOutlook {
            starts_event: self.kind.is_some_and(|kind| kind.part != EventPart::Second),
            day: self.day,
            passed: self.passed,
            usual_days: UsualDays::of(&self.weekdays),
            variances: self.multiples.map(|kinds| kinds.map(|multiple| multiple.mean * usual)),
        }
    }

    /// The event bars among the `horizon` bars after that of `outlook`.
    pub fn ahead(&self, mut outlook: EventOutlook, horizon: usize) -> EventsAhead {
        let EventOutlook { day: Some(day), usual_days, .. } = outlook else {
            return EventsAhead::default();
        };
        let bars_before = |mark: &Mark| usual_days.count(day, mark.day - 1);
        let mut ahead = EventsAhead::default();
        for on_one_bar in
            self.marks[outlook.passed..].chunk_by(|a, b| bars_before(a) == bars_before(b))
        {
            let mark = on_one_bar.iter().min_by_key(|mark| mark.kind);
            let Some(mark) = mark.filter(|mark| bars_before(mark) < horizon) else { break };
            let variance = *mark.kind.of(&mut outlook.variances);
            let is_counted_already = mark.kind.part == EventPart::Second && mark.entry.day > day;
            ahead.events += usize::from(!is_counted_already);
            ahead.bars += 1;
            ahead.variance += variance;
            ahead.squares += variance * variance;
        }
        ahead
    }
}

impl EventsAhead {
    /// The variance per bar over the `horizon`, whose other bars have the `ordinary` variance.
    pub fn variance(self, ordinary: f64, horizon: usize) -> f64 {
        if self.is_empty() {
            return ordinary;
        }
        ((horizon - self.bars) as f64 * ordinary + self.variance) / horizon as f64
    }

    /// Whether there are none.
    pub fn is_empty(self) -> bool {
        self.bars == 0
    }

    /// How many equal bars would show a volatility as uncertain as that of this horizon, whose
    /// variance per bar is `mean`, by Satterthwaite's rule. One large event makes a week little
    /// surer than a day.
    pub fn effective_bars(self, mean: f64, horizon: usize) -> f64 {
        let total = mean * horizon as f64;
        let others = (total - self.variance).powi(2) / (horizon - self.bars).max(1) as f64;
        (total * total / (others + self.squares)).max(1.0)
    }
}
