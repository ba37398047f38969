//! A natural logarithm made of plain arithmetic.
//!
//! The compiler can vectorize it, which a call to the system's `log` prevents, and it gives the
//! same bits on every processor. It is within a few units in the last place of the true value.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

/// ln(a / b), also where the quotient itself would overflow or underflow.
pub(super) fn ln_ratio(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if quotient.is_normal() { ln(quotient) } else { a.ln() - b.ln() }
}

/// [`ln_ratio`] of each pair.
#[inline(always)]
pub(super) fn ln_ratios(above: &[f64], below: &[f64], logs: &mut [f64]) {
    let mut all_normal = true;
    for ((log, a), b) in logs.iter_mut().zip(above).zip(below) {
        let quotient = a / b;
        all_normal &= (f64::MIN_POSITIVE..=f64::MAX).contains(&quotient);
        *log = ln(quotient);
    }
    if !all_normal {
        for ((log, &a), &b) in logs.iter_mut().zip(above).zip(below) {
            if !(a / b).is_normal() {
                *log = ln_ratio(a, b);
            }
        }
    }
}

/// For a positive normal `x` = m·2^e with m in [√½, √2): e·ln 2 + 2·atanh((m-1)/(m+1)).
#[inline(always)]
fn ln(x: f64) -> f64 {
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    let root_half = FRAC_1_SQRT_2.to_bits();
    let shifted = x.to_bits().wrapping_add(1f64.to_bits() - root_half);
    // Planting the biased exponent in the low bits of 2^52 converts it without a cast.
    let e = f64::from_bits(shifted >> 52 | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    let m = f64::from_bits((shifted & ((1 << 52) - 1)) + root_half);

    let s = (m - 1.0) / (m + 1.0);
    let z = s * s;
    let (z2, z4) = (z * z, z * z * (z * z));
    // z < 0.03, so the series' next term is below 2^-55 of the sum.
    let early = two_terms(z, 3.0) + z2 * two_terms(z, 7.0);
    let late = two_terms(z, 11.0) + z2 * two_terms(z, 15.0) + z4 * (2.0 / 19.0);
    e * LN_2 + (2.0 * s + s * z * (early + z4 * late))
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
    fn survives_a_quotient_that_overflows() {
        let mut logs = [0.0; 3];
        ln_ratios(&[1e300, 1e-300, 5.0], &[1e-300, 1e300, 5.0], &mut logs);
        let expected = 600.0 * std::f64::consts::LN_10;
        assert!((logs[0] - expected).abs() < 1e-9 && (logs[1] + expected).abs() < 1e-9);
        assert_eq!(logs[2], 0.0);
    }
}
