//! Every value of one column of one series, held as tightly as quantiles and ranks allow.

/// A number that a history can be kept in.
pub trait Stored: Copy + Into<f64> + Send {
    /// The nearest one to `value`.
    fn nearest(value: f64) -> Self;
}

impl Stored for f64 {
    fn nearest(value: f64) -> Self {
        value
    }
}

/// Half the memory, for figures that are shown to two decimals.
impl Stored for f32 {
    fn nearest(value: f64) -> Self {
        value as f32
    }
}

/// Appends the cells that are not empty. The history grows by an eighth: doubling would spend a
/// memory limit on room that stays empty.
pub fn extend<T: Stored>(history: &mut Vec<T>, cells: &[f64]) {
    if history.len() + cells.len() > history.capacity() {
        history.reserve_exact(cells.len().max(history.len() / 8));
    }
    history.extend(cells.iter().filter(|cell| !cell.is_nan()).map(|&cell| T::nearest(cell)));
}

/// The quantile of values that are not empty, interpolated linearly. They are left in any order.
pub fn quantile<T: Stored>(values: &mut [T], probability: f64) -> f64 {
    let place = probability * (values.len() - 1) as f64;
    let (_, below, higher) =
        values.select_nth_unstable_by(place as usize, |&a, &b| a.into().total_cmp(&b.into()));
    let below: f64 = (*below).into();
    if place.fract() == 0.0 {
        return below;
    }
    let above = higher.iter().fold(f64::INFINITY, |least, &value| least.min(value.into()));
    below + (above - below) * place.fract()
}
