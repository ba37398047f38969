//! Spots gaps that look like a split that the prices were not adjusted for.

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
        // The day's own move comes on top of the split.
        let near = |&(more, fewer): &(u32, u32)| {
            let tolerance = if fewer == 1 { 0.1 } else { 0.025 };
            (factor * f64::from(fewer) / f64::from(more) - 1.0).abs() < tolerance
        };
        let (more, fewer) = [(factor.round() as u32, 1), (3, 2), (5, 2)].into_iter().find(near)?;
        Some((previous, if price < previous { (more, fewer) } else { (fewer, more) }))
    }
}
