//! Correlations, as dot products.
//!
//! Each symbol's returns become a vector of length 1, such that the correlation of two symbols is
//! the dot product of their vectors. A matrix of such products is valid however few the days, and
//! whatever needs only its product with one vector never has to build it.

/// The memories of the two matrices whose mean is R, in days. The short one follows a crisis and
/// the long one steadies it. Others from 20 to 500 did about as well.
pub(super) const MEMORIES: [f64; 2] = [30.0, 250.0];
/// A day this many memories old weighs e^-37 of the latest, which is lost in rounding.
const MEMORIES_TO_FADE: f64 = 37.0;

/// By how much a weight falls in a day.
pub(super) fn decay(memory: f64) -> f64 {
    memory / (memory + 1.0)
}

/// The sum of products. It keeps several sums, so that the compiler can use vector instructions.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// What scales a vector with this sum of squares to a length of 1; zero for one that has none.
pub(super) fn inverse_length(squares: f64) -> f64 {
    if squares.is_normal() { squares.sqrt().recip() } else { 0.0 }
}

/// One symbol, as its correlations and covariances need it.
pub struct Relatable {
    /// Of length 1, or all zero for a symbol that never moved.
    pub(super) direction: Vec<f64>,
    /// The standard deviation of one day's log return.
    pub deviation: f64,
}

impl Relatable {
    /// For Pearson's correlation and the sample covariance of these log returns.
    pub fn plain(mut returns: Vec<f64>) -> Self {
        /// Returns that differ by less are the same but for rounding, as a deposit's are.
        const LEAST_DEVIATION: f64 = 1e-13;
        let count = returns.len() as f64;
        let mean = returns.iter().sum::<f64>() / count;
        for value in &mut returns {
            *value -= mean;
        }
        let squares = dot(&returns, &returns);
        let squares = if squares < count * LEAST_DEVIATION.powi(2) { 0.0 } else { squares };
        let scale = inverse_length(squares);
        for value in &mut returns {
            *value *= scale;
        }
        Self { direction: returns, deviation: (squares / (count - 1.0)).sqrt() }
    }

    /// Whether the symbol never moved, so that no correlation can be told and 0 is given.
    pub fn is_still(&self) -> bool {
        self.direction.iter().all(|&value| value == 0.0)
    }

    /// The correlation with another symbol.
    pub fn correlation(&self, other: &Self) -> f64 {
        dot(&self.direction, &other.direction).clamp(-1.0, 1.0)
    }
}

/// The correlation of each symbol with each, row by row.
pub fn correlation_matrix(profiles: &[Relatable]) -> Vec<Vec<f64>> {
    let mut matrix = vec![vec![1.0; profiles.len()]; profiles.len()];
    for (row, one) in profiles.iter().enumerate() {
        for (column, other) in profiles[..row].iter().enumerate() {
            matrix[row][column] = one.correlation(other);
            matrix[column][row] = matrix[row][column];
        }
    }
    matrix
}

/// Turns scores into the vectors whose products are R: the mean of two correlation matrices about
/// zero, whose weights decay.
pub(super) struct DecayingWeights {
    /// For each memory, the root of each day's weight, oldest first.
    roots: [Vec<f64>; 2],
}

impl DecayingWeights {
    /// For scores of this many days.
    pub fn new(days: usize) -> Self {
        let roots = MEMORIES.map(|memory| {
            let ages = (0..days.min((MEMORIES_TO_FADE * memory) as usize)).rev();
            ages.map(|age| decay(memory).powf(age as f64 / 2.0)).collect()
        });
        Self { roots }
    }

    /// The weighted scores of one memory and then of the other, each half of the squared length.
    pub fn direction(&self, scores: &[f64]) -> Vec<f64> {
        let mut direction = Vec::with_capacity(self.roots.iter().map(Vec::len).sum());
        for roots in &self.roots {
            let start = direction.len();
            let latest = &scores[scores.len() - roots.len()..];
            direction.extend(latest.iter().zip(roots).map(|(score, root)| score * root));
            let part = &mut direction[start..];
            let scale = inverse_length(MEMORIES.len() as f64 * dot(part, part));
            for value in part {
                *value *= scale;
            }
        }
        direction
    }
}
