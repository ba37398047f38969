//! Parses a column of plain decimals, eight bytes to a word and many words to an instruction.
//!
//! The digits make an integer and the decimal mark a power of ten, both exact, so their quotient
//! is the correctly rounded number, as `str::parse` gives it.

use fearless_simd::prelude::*;
use fearless_simd::{
    Level, dispatch, f64x8, i8x64, i16x32, i64x8, mask64x8, u8x64, u16x32, u32x16, u64x8,
};

use super::cuts::Lines;

/// The cells that are converted at once.
const LANES: usize = 8;

/// The buffers in which a column's cells are gathered. They run on to a whole number of [`LANES`].
#[derive(Default)]
pub struct Decimals {
    /// The last eight bytes of each cell, the eight before them, and the eight before those.
    words: [Vec<u64>; 3],
    lengths: Vec<i64>,
}

impl Decimals {
    /// Writes the number in each of the `columns` of each line, or NaN where the cell is anything
    /// but up to 23 bytes of digits with at most one `mark`. Returns whether there is no NaN.
    pub fn parse(
        &mut self,
        level: Level,
        lines: Lines<'_>,
        columns: &[usize],
        mark: u8,
        numbers: &mut [f64],
    ) -> bool {
        let padded = numbers.len().next_multiple_of(LANES);
        for words in &mut self.words {
            words.resize(padded, 0);
        }
        self.lengths.resize(padded, 0);
        self.lengths[numbers.len()..].fill(0);
        let seems_short = lines.get(lines.len() - 1).cell(columns[0]).trim_ascii_end().len() <= 8;
        dispatch!(level, simd => {
            if seems_short && self.gather_short(lines, columns) {
                self.convert_short(simd, mark, numbers);
            } else {
                self.gather_long(lines, columns);
                self.convert_long(simd, mark, numbers);
            }
            !numbers.iter().fold(false, |any, number| any | number.is_nan())
        })
    }

    /// False if some cell is longer than a word.
    #[inline(never)]
    fn gather_short(&mut self, lines: Lines<'_>, columns: &[usize]) -> bool {
        let slots = self.words[0].iter_mut().zip(&mut self.lengths);
        let text = lines.text;
        let mut longest = 0;
        lines.zip_spans(columns, slots, |(word, length), start, end| {
            let Some(bytes) = text.get(end.wrapping_sub(8)..end) else { return *length = 0 };
            *word = u64::from_le_bytes(bytes.try_into().unwrap_or_default());
            *length = (end - start) as i64;
            longest = longest.max(*length);
        });
        longest <= 8
    }

    #[inline(never)]
    fn gather_long(&mut self, lines: Lines<'_>, columns: &[usize]) {
        let [last, middle, first] = &mut self.words;
        let slots = first.iter_mut().zip(middle).zip(last).zip(&mut self.lengths);
        lines.zip_spans(
            columns,
            slots,
            #[inline(always)]
            |(((first, middle), last), length), start, end| {
                let Some(bytes) = lines.text[..end].last_chunk::<24>() else { return *length = 0 };
                let (words, _) = bytes.as_chunks();
                *first = u64::from_le_bytes(words[0]);
                *middle = u64::from_le_bytes(words[1]);
                *last = u64::from_le_bytes(words[2]);
                *length = (end - start) as i64;
            },
        );
    }

    #[inline(always)]
    fn convert_short<S: Simd>(&self, simd: S, mark: u8, numbers: &mut [f64]) {
        let cells = self.words[0].as_chunks().0.iter().zip(self.lengths.as_chunks().0);
        for (numbers, (words, lengths)) in numbers.chunks_mut(LANES).zip(cells) {
            let words = Words::read(simd, words, i64x8::load_array_ref(simd, lengths), mark);
            store(words.digits / words.scale.max(1.0), words.are_good, numbers);
        }
    }

    #[inline(always)]
    fn convert_long<S: Simd>(&self, simd: S, mark: u8, numbers: &mut [f64]) {
        let [last, middle, first] = self.words.each_ref().map(|words| words.as_chunks().0);
        for (at, numbers) in numbers.chunks_mut(LANES).enumerate() {
            let lengths = i64x8::load_array_ref(simd, &self.lengths.as_chunks().0[at]);
            let last = Words::read(simd, &last[at], lengths, mark);
            let middle = Words::read(simd, &middle[at], lengths - 8, mark);
            let first = Words::read(simd, &first[at], lengths - 16, mark);
            let marks = first.scale.min(1.0) + middle.scale.min(1.0) + last.scale.min(1.0);
            let scale = last.scale + middle.scale * 1e8 + first.scale * 1e16;
            let leading = first.digits * middle.size() + middle.digits;
            let values = divide(leading, last.size(), last.digits, scale.max(1.0));
            let are_good = (first.are_good & middle.are_good & last.are_good)
                & marks.simd_le(1.0)
                & lengths.simd_le(23);
            store(values, are_good, numbers);
        }
    }
}

/// Writes as many of the values as there is room for, and NaN for any that is not good or positive.
#[inline(always)]
fn store<S: Simd>(values: f64x8<S>, are_good: mask64x8<S>, numbers: &mut [f64]) {
    let values =
        (are_good & values.simd_gt(0.0)).select(values, f64x8::splat(values.simd, f64::NAN));
    match numbers.first_chunk_mut() {
        Some(all) => values.store_array(all),
        None => numbers.copy_from_slice(&values.to_array()[..numbers.len()]),
    }
}

/// (`leading` · `size` + `rest`) / `scale`, correctly rounded, for integers that are each exact.
/// NaN where the quotient is too near a tie to tell.
#[inline(always)]
fn divide<S: Simd>(leading: f64x8<S>, size: f64x8<S>, rest: f64x8<S>, scale: f64x8<S>) -> f64x8<S> {
    // The numerator may need more than 53 bits, so it is held exactly as `high` + `low`.
    let product = leading * size;
    let small = leading.mul_sub_precise(size, product) + rest;
    let high = product + small;
    let low = small - (high - product);
    let quotient = high / scale;
    let correction = (low - quotient.mul_sub_precise(scale, high)) / scale;
    let below = quotient + correction * (1.0 - 1e-9);
    let above = quotient + correction * (1.0 + 1e-9);
    below.simd_eq(above).select(above, f64x8::splat(above.simd, f64::NAN))
}

/// One word of each of [`LANES`] cells.
struct Words<S: Simd> {
    /// The digits as an integer, the mark left out.
    digits: f64x8<S>,
    /// Ten to the power of the digits after the mark; 0 with no mark.
    scale: f64x8<S>,
    are_good: mask64x8<S>,
}

impl<S: Simd> Words<S> {
    /// Reads the last `lengths` bytes of little-endian words, or all where a length is over 8.
    #[inline(always)]
    fn read(simd: S, words: &[u64; LANES], lengths: i64x8<S>, mark: u8) -> Self {
        // Shifted twice, since one shift by all 64 bits is not defined.
        let half_bits = lengths.max(0).min(8).cast_unsigned() << 2;
        let outside = u64x8::splat(simd, u64::MAX) >> half_bits >> half_bits;
        let bytes: u8x64<S> = u64x8::load_array_ref(simd, words).bitcast();
        let values = (bytes ^ b'0').bitcast::<u64x8<S>>() & !outside;
        let value_bytes: u8x64<S> = values.bitcast();
        let marks: i8x64<S> = value_bytes.simd_eq(mark ^ b'0').to_vector();
        let marks: u64x8<S> = marks.bitcast();
        let ones = marks & (u64::MAX / 255);
        let before = (ones - 1) & !ones.simd_eq(0).to_vector().cast_unsigned();
        let above_nine: u64x8<S> = value_bytes.saturating_sub(9).bitcast();
        let are_good = ((above_nine & !marks) | (ones & before)).simd_eq(0);
        let closed_up = (values & !(before | marks)) | (values & before) << 8;
        Self { digits: eight_digits(closed_up), scale: eight_digits(ones), are_good }
    }

    /// What the digits before this word are multiplied by.
    #[inline(always)]
    fn size(&self) -> f64x8<S> {
        let simd = self.scale.simd;
        self.scale.simd_gt(0.0).select(f64x8::splat(simd, 1e7), f64x8::splat(simd, 1e8))
    }
}

/// Joins neighbouring digits, then pairs, then fours. The first digit is in the lowest byte.
#[inline(always)]
fn eight_digits<S: Simd>(values: u64x8<S>) -> f64x8<S> {
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    let simd = values.simd;
    let pairs = (values.bitcast::<u16x32<S>>() * (10 << 8 | 1)) >> 8;
    let hundreds: i16x32<S> = u32x16::splat(simd, 1 << 16 | 100).bitcast();
    let fours = pairs.cast_signed().pairwise_dot_product(hundreds).cast_unsigned();
    let ten_thousands: u32x16<S> = u64x8::splat(simd, 1 << 32 | 10_000).bitcast();
    let eights = (fours * ten_thousands).pairwise_widening_add();
    // Planting an integer in the low bits of 2^52 converts it without a cast.
    f64x8::from_bits(eights | TWO_TO_52.to_bits()) - TWO_TO_52
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::formats::text::fast_path::cuts::Cuts;
    use crate::testing::seeded;

    const SHORT: &str = r"[0-9]{0,4}\.?[0-9]{0,3}";
    const LONG: &str = r"[0-9]{0,17}\.?[0-9]{0,17}";
    /// Half way between two floats, or very nearly.
    const TIES: &str =
        r"900719925474[1-9][0-9]{3}(\.0{0,5}1?)?|4503599627371[0-9]{3}\.(50{0,4}1?|49999)";
    const ODD: &str = "[0-9.e+/:é -]{0,12}|[0-9.]{8,26}";

    fn cells(pattern: &'static str) -> impl Strategy<Value = Vec<String>> {
        prop::collection::vec(pattern, 1..40)
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn decimals_equal_str_parse(cells in prop_oneof![cells(SHORT), cells(LONG), cells(TIES), cells(ODD)]) {
            let text: String = cells.iter().map(|cell| format!("twenty-four-bytes-go-ahead,{cell}\n")).collect();
            for level in [Level::new(), Level::baseline()] {
                let (mut cuts, mut numbers) = (Cuts::default(), vec![0.0; cells.len()]);
                let lines = cuts.find(level, text.as_bytes(), b',', false);
                let all = Decimals::default().parse(level, lines, &[1], b'.', &mut numbers);
                prop_assert_eq!(all, !numbers.iter().any(|number| number.is_nan()));
                for (cell, number) in cells.iter().zip(numbers) {
                    let expected = cell.parse::<f64>().ok();
                    let plain = cell.len() <= 15 && cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
                    let declined = number.is_nan() && !(plain && expected > Some(0.0));
                    prop_assert!(declined || Some(number) == expected, "{cell}: {number}");
                }
            }
        }
    }
}
