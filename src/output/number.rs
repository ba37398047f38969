//! Spells numbers exactly as `{:.N}` does, several times faster.

use fearless_simd::{Level, dispatch};

/// How many of a number's digits are printed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Digits {
    Fixed(usize),
    /// As `Fixed`, with more decimals for a price below 1.
    Price(usize),
    /// As `Fixed`, with five digits for a price below 10, as currencies are quoted.
    Quote(usize),
    /// This many significant digits.
    Significant(usize),
    /// As the number was typed, less the noise that arithmetic leaves in its last digits.
    Natural,
    /// As `Natural` where that is short, else six significant digits.
    Brief,
}

const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
const TWO_TO_52: f64 = (1u64 << 52) as f64;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
const TOP_BITS: u64 = u64::from_le_bytes([0x80; 8]);

impl Digits {
    /// The common case, many numbers to an instruction: each one's text at the end of a
    /// little-endian word, after zero bytes; or 0 if it takes more than eight bytes or needs [`Self::write`] for another reason.
    pub fn write_words(self, numbers: &[f64], words: &mut Vec<u64>) {
        words.clear();
        words.resize(numbers.len(), 0);
        if let Self::Fixed(decimals @ 1..7) = self {
            dispatch!(Level::new(), _simd => fill_words(numbers, decimals, words));
        }
    }

    /// `number` is finite.
    pub fn write(self, number: f64, out: &mut Vec<u8>) {
        match self {
            Self::Price(decimals) if magnitude(number) < 0 => {
                write_significant(number, decimals.max(2) + 1, out);
            }
            Self::Quote(_) if magnitude(number) < 1 => write_significant(number, 5, out),
            Self::Fixed(decimals) | Self::Price(decimals) | Self::Quote(decimals) => {
                write_fixed(number, decimals, out)
            }
            Self::Significant(digits) if magnitude(number).abs() > 15 => {
                out.extend(format!("{number:.0$e}", digits - 1).bytes());
            }
            Self::Significant(digits) => write_significant(number, digits, out),
            Self::Brief if natural(number).len() > 8 => Self::Significant(6).write(number, out),
            Self::Natural | Self::Brief => out.extend(natural(number).bytes()),
        }
    }

    /// Empty for NaN.
    pub fn text(self, number: f64) -> String {
        let mut bytes = Vec::new();
        if !number.is_nan() {
            self.write(number, &mut bytes);
        }
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

/// An amount with its thousands grouped. It has cents if the `largest` beside it is small.
pub fn money_text(amount: f64, largest: f64) -> String {
    let mut text = Digits::Fixed(if largest.abs() < 1000.0 { 2 } else { 0 }).text(amount);
    let (first, end) = (usize::from(text.starts_with('-')), text.find('.').unwrap_or(text.len()));
    for at in (first + 1..end).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    text
}

/// The power of ten of the first digit.
fn magnitude(number: f64) -> i32 {
    if number == 0.0 { 0 } else { number.abs().log10().floor() as i32 }
}

fn write_significant(number: f64, digits: usize, out: &mut Vec<u8>) {
    write_fixed(number, (digits as i32 - 1 - magnitude(number)).max(0) as usize, out);
}

fn natural(number: f64) -> String {
    // Adding zero takes the sign off a negative zero.
    let exact = (number + 0.0).to_string();
    if exact.len() < 14 {
        return exact;
    }
    let rounded: f64 = format!("{number:.14e}").parse().unwrap_or(number);
    let is_noise = (rounded - number).abs() <= 2.0 * f64::EPSILON * number.abs();
    Some(rounded.to_string()).filter(|short| is_noise && short.len() < 14).unwrap_or(exact)
}

/// The eight digits of a number below 10^8, the first in the lowest byte.
#[inline(always)]
fn eight_digits(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    // Multiplying and shifting divides every lane at once: by 100, then by 10.
    let hundreds = (fours.wrapping_mul(5243) >> 19) & 0x0000_007f_0000_007f;
    let pairs = hundreds | fours.wrapping_sub(100 * hundreds) << 16;
    let tens = (pairs.wrapping_mul(103) >> 10) & 0x000f_000f_000f_000f;
    tens | pairs.wrapping_sub(10 * tens) << 8
}

#[inline(always)]
fn fill_words(numbers: &[f64], decimals: usize, words: &mut [u64]) {
    let (power, point) = (POWERS_OF_TEN[decimals], 8 * (7 - decimals));
    let (whole, fraction) = ((1 << point) - 1, u64::MAX << (point + 8));
    for (word, number) in words.iter_mut().zip(numbers) {
        let (scaled, is_exact) = rounded(number * power);
        let digits = eight_digits(scaled as u32);
        // The first of eight digits is 0, and gives its place to the point.
        let spaced = (digits >> 8) & whole | digits & fraction;
        // The bytes before the first digit that is printed become all ones, and then their top bit.
        let marked = spaced | 1 << (point - 8);
        let padding = marked.wrapping_sub(1) & !marked & TOP_BITS;
        let zeros = ZEROS ^ (padding >> 2 | padding >> 3);
        let text = (spaced | zeros) - (u64::from(b'0' - b'.') << point);
        *word = if is_exact & (scaled < 10_000_000) { text } else { 0 };
    }
}

/// The nearest integer, and whether it can be trusted: not if `product` is negative or large, or
/// lands on a tie, which its own rounding may have made.
#[inline(always)]
fn rounded(product: f64) -> (u64, bool) {
    // Adding 2^52 rounds to an integer and leaves it in the low bits.
    let shifted = product + TWO_TO_52;
    let is_clear = (product - (shifted - TWO_TO_52)).abs() < 0.5;
    let integer = shifted.to_bits().wrapping_sub(TWO_TO_52.to_bits());
    (integer, is_clear & (0.0..1e15).contains(&product))
}

fn write_fixed(number: f64, decimals: usize, out: &mut Vec<u8>) {
    let Some((scaled, true)) =
        POWERS_OF_TEN.get(decimals).map(|power| rounded(number.abs() * power))
    else {
        let text = format!("{number:.decimals$}");
        let is_zero = text.bytes().all(|byte| b"-0.".contains(&byte));
        return out.extend_from_slice(text.trim_start_matches(|c| is_zero && c == '-').as_bytes());
    };
    if number < 0.0 && scaled > 0 {
        out.push(b'-');
    }
    let digits = u128::from(eight_digits((scaled / 100_000_000) as u32))
        | u128::from(eight_digits((scaled % 100_000_000) as u32)) << 64;
    let padding = (digits.trailing_zeros() as usize / 8).min(15 - decimals);
    let text = (digits | u128::from_le_bytes([b'0'; 16])).to_le_bytes();
    out.extend_from_slice(&text[padding..16 - decimals]);
    if decimals > 0 {
        out.push(b'.');
        out.extend_from_slice(&text[16 - decimals..]);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn numbers() -> impl Strategy<Value = f64> {
        let exact_ties = (0..100_000u32, 1..12i32)
            .prop_map(|(odd, bits)| f64::from(2 * odd + 1) / 2f64.powi(bits));
        let near_ties =
            (0..10_000_000u32, 0..12i32, -2..=2i64).prop_map(|(count, decimals, nudge)| {
                f64::from_bits(
                    ((f64::from(count) + 0.5) / 10f64.powi(decimals))
                        .to_bits()
                        .wrapping_add_signed(nudge),
                )
            });
        prop_oneof![exact_ties, near_ties, 0.0..200.0, (-30.0..40.0f64).prop_map(f64::exp)]
    }

    proptest! {
        #![proptest_config(seeded(4000))]

        #[test]
        fn equals_the_standard_formatter(number in numbers()) {
            for decimals in 0..=15 {
                let expected = format!("{number:.decimals$}");
                prop_assert_eq!(&Digits::Fixed(decimals).text(number), &expected);
                let mut words = Vec::new();
                Digits::Fixed(decimals).write_words(&[number; 9], &mut words);
                for word in words.into_iter().filter(|&word| word != 0) {
                    prop_assert_eq!(&word.to_le_bytes()[..], format!("{expected:\0>8}").into_bytes());
                }
                let sign = if expected.contains(|c| ('1'..='9').contains(&c)) { "-" } else { "" };
                prop_assert_eq!(Digits::Fixed(decimals).text(-number), format!("{sign}{expected}"));
            }
        }
    }

    #[test]
    fn zero_has_no_sign_and_small_prices_keep_their_digits() {
        assert_eq!(Digits::Fixed(2).text(-0.0), "0.00");
        assert_eq!(Digits::Price(4).text(0.000_028_531_9), "0.000028532");
        assert_eq!(Digits::Price(4).text(101.5), "101.5000");
        assert_eq!(Digits::Natural.text(0.1 + 0.2), "0.3");
        assert_eq!(Digits::Natural.text(115.7728500366211), "115.7728500366211");
    }
}
