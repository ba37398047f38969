//! A natural logarithm made of plain arithmetic.
//!
//! The compiler can vectorize it, which a call to the system's `log` prevents, and it gives the
//! same bits on every processor. It is within a few units in the last place of the true value.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, SQRT_2};

/// ln(a / b), also where the quotient itself would overflow or underflow.
pub(super) fn ln_ratio(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if quotient.is_normal() { ln(quotient) } else { a.ln() - b.ln() }
}

/// [`ln_ratio`] of each pair, to the bit. Nearly every ratio of prices is near 1, and needs only
/// the series. Two short loops keep more rows under way than one long one would.
#[inline(always)]
pub(super) fn ln_ratios(above: &[f64], below: &[f64], logs: &mut [f64]) {
    let mut far_count = 0;
    for ((log, a), b) in logs.iter_mut().zip(above).zip(below) {
        let quotient = a / b;
        far_count += usize::from(!is_near_one(quotient));
        *log = (quotient - 1.0) / (quotient + 1.0);
    }
    for log in logs.iter_mut() {
        *log = twice_atanh(*log);
    }
    if far_count > 0 {
        for ((log, &a), &b) in logs.iter_mut().zip(above).zip(below) {
            if !is_near_one(a / b) {
                *log = ln_ratio(a, b);
            }
        }
    }
}

#[inline(always)]
fn is_near_one(x: f64) -> bool {
    (FRAC_1_SQRT_2..SQRT_2).contains(&x)
}

/// For a positive normal `x` = m·2^e with m in [√½, √2): e·ln 2 + 2·atanh((m-1)/(m+1)).
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    let root_half = FRAC_1_SQRT_2.to_bits();
    let shifted = x.to_bits().wrapping_add(1f64.to_bits() - root_half);
    let e = f64::from((shifted >> 52) as i32) - 1023.0;
    let m = f64::from_bits((shifted & ((1 << 52) - 1)) + root_half);
    e * LN_2 + twice_atanh((m - 1.0) / (m + 1.0))
}

/// For s² < 0.03, where the series' next term is below 2^-55 of the sum.
#[inline(always)]
fn twice_atanh(s: f64) -> f64 {
    let z = s * s;
    let (z2, z4) = (z * z, z * z * (z * z));
    let early = two_terms(z, 3.0) + z2 * two_terms(z, 7.0);
    let late = two_terms(z, 11.0) + z2 * two_terms(z, 15.0) + z4 * (2.0 / 19.0);
    2.0 * s + s * z * (early + z4 * late)
}

/// Two neighbouring terms of the series. Summed in pairs, few steps wait for one another.
#[inline(always)]
fn two_terms(z: f64, odd: f64) -> f64 {
    2.0 / odd + z * (2.0 / (odd + 2.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_library() {
        let near_one = (-5000..5000).map(|step| 1.0 + f64::from(step) * 1.37e-4);
        let far = (-3000..3000).map(|step| 1.2345f64.powi(step));
        for x in near_one.chain(far).chain([1.0 + f64::EPSILON, 1.0 - f64::EPSILON]) {
            assert!((ln(x) - x.ln()).abs() <= 4.0 * f64::EPSILON * x.ln().abs(), "ln({x})");
        }
    }

    #[test]
    fn a_column_has_the_bits_of_its_rows() {
        let mut above: Vec<f64> = (1..300).map(|step| f64::from(step) * 0.01).collect();
        for edge in [FRAC_1_SQRT_2, SQRT_2] {
            above.extend([edge.next_down(), edge, edge.next_up()]);
        }
        let mut logs = vec![0.0; above.len()];
        ln_ratios(&above, &vec![1.0; above.len()], &mut logs);
        for (x, log) in above.into_iter().zip(logs) {
            assert_eq!(log.to_bits(), ln_ratio(x, 1.0).to_bits(), "ln({x})");
        }
    }

    #[test]
    fn survives_a_quotient_that_overflows() {
        let mut logs = [0.0; 3];
        ln_ratios(&[1e300, 1e-300, 5.0], &[1e-300, 1e300, 5.0], &mut logs);
        let expected = 600.0 * std::f64::consts::LN_10;
        assert!((logs[0] - expected).abs() < 1e-9 && (logs[1] + expected).abs() < 1e-9);
        assert_eq!(logs[2], 0.0);
    }
}
