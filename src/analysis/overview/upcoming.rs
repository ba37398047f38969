//! The scheduled events that a series has still to meet.

use crate::input::side::{CalendarEntry, When};
use crate::time::UsualDays;

/// An event whose move is yet to come.
#[derive(Clone, Copy, Debug)]
pub struct UpcomingEvent {
    pub day: i64,
    /// How far ahead the first bar that it moves is: 1 is the next bar.
    pub bars_ahead: usize,
}

/// One event for each bar after `last_day` that some of `entries` move. They come earliest first.
pub fn upcoming(entries: &[&CalendarEntry], last_day: i64, days: UsualDays) -> Vec<UpcomingEvent> {
    let mut events = Vec::new();
    for &&CalendarEntry { day, when, .. } in entries {
        // News with no time may have come after its day's close.
        if day > last_day || (day == last_day && when != Some(When::Before)) {
            let last_day_before = if when == Some(When::After) { day } else { day - 1 };
            let bars_ahead = days.count(last_day, last_day_before) + 1;
            events.push(UpcomingEvent { day, bars_ahead });
        }
    }
    events.sort_by_key(|event| event.bars_ahead);
    events.dedup_by_key(|event| event.bars_ahead);
    events
}
