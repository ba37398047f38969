//! Spots steps between bars that are no ordinary return: an unadjusted split, or a hole in the dates.

use crate::time::HOLE_DAYS;

/// A series' last day and the days that it took to get there.
#[derive(Default)]
pub struct HoleWatch {
    day: Option<i64>,
    stride: Option<i64>,
}

impl HoleWatch {
    /// Returns the day of the bar before, if it lies much further back than the series' pace.
    #[inline]
    pub fn check(&mut self, day: i64) -> Option<i64> {
        let previous = self.day.replace(day)?;
        let pace = self.stride.replace(day - previous)?;
        (day - previous >= HOLE_DAYS.max(5 * pace)).then_some(previous)
    }
}

/// A series' last close and the typical size of its recent moves.
#[derive(Default)]
pub struct SplitWatch {
    close: Option<f64>,
    typical_move: f64,
}

impl SplitWatch {
    /// Takes a bar's first and last price. Returns the previous close and the new shares for old,
    /// if the step to `price` is near a simple ratio and far beyond the series' usual moves.
    #[inline]
    pub fn check(&mut self, price: f64, close: f64) -> Option<(f64, (u32, u32))> {
        const FAR_BEYOND: f64 = 8.0;
        let previous = self.close.replace(close)?;
        let factor = previous.max(price) / previous.min(price);
        let typical = self.typical_move;
        // Capped, so that one split does not hide the next.
        self.typical_move = 0.9 * typical + 0.1 * (factor - 1.0).min(0.2);
        if !(1.45..1100.0).contains(&factor) || factor - 1.0 < FAR_BEYOND * typical {
            return None;
        }
        // The day's own move comes on top of a split. Prices do double by themselves, and reverse
        // splits come in whole numbers, so a rise is held to more.
        let whole = factor.round() as u32;
        let falls = price < previous;
        let ratios: &[_] = match falls {
            true => &[(3, 2, 0.025), (5, 2, 0.025), (whole, 1, 0.14)],
            false => &[(whole, 1, if whole == 2 { 0.05 } else { 0.14 })],
        };
        let &(more, fewer, _) = ratios.iter().find(|&&(more, fewer, tolerance)| {
            (factor * f64::from(fewer) / f64::from(more) - 1.0).abs() < tolerance
        })?;
        Some((previous, if falls { (more, fewer) } else { (fewer, more) }))
    }
}
