//! Parses a column of plain decimals, eight bytes to a word and many words to an instruction.
//!
//! The digits make an integer and the decimal mark a power of ten, both exact, so their quotient
//! is the correctly rounded number, as `str::parse` gives it.

use fearless_simd::{Level, dispatch};

use super::cuts::Lines;

const ONES: u64 = u64::MAX / 255;

/// The buffers in which a column's cells are gathered.
#[derive(Default)]
pub struct Decimals {
    /// The last eight bytes of each cell, the eight before them, and the eight before those.
    words: [Vec<u64>; 3],
    lengths: Vec<u64>,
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
        let text = lines.text;
        let [last, middle, first] = &mut self.words;
        last.resize(numbers.len(), 0);
        self.lengths.resize(numbers.len(), 0);
        let may_end_line = lines.even_width.is_none_or(|width| columns.contains(&(width - 1)));
        if lines.get(lines.len() - 1).cell(columns[0]).trim_ascii_end().len() <= 8 {
            let slots = last.iter_mut().zip(&mut self.lengths);
            lines.zip_spans(columns, slots, |(word, length), start, end| {
                let end = before_cr(text, end, may_end_line);
                let Some(bytes) = text[..end].last_chunk() else { return *length = 0 };
                *word = u64::from_le_bytes(*bytes);
                *length = (end - start) as u64;
            });
            let lengths = &self.lengths;
            if let Some(all) =
                dispatch!(level, _simd => convert_short(last, lengths, mark, numbers))
            {
                return all;
            }
        }
        middle.resize(numbers.len(), 0);
        first.resize(numbers.len(), 0);
        let slots = first.iter_mut().zip(middle).zip(last).zip(&mut self.lengths);
        lines.zip_spans(columns, slots, |(((first, middle), last), length), start, end| {
            let end = before_cr(text, end, may_end_line);
            let Some(bytes) = text[..end].last_chunk::<24>() else { return *length = 0 };
            let (words, _) = bytes.as_chunks();
            *first = u64::from_le_bytes(words[0]);
            *middle = u64::from_le_bytes(words[1]);
            *last = u64::from_le_bytes(words[2]);
            *length = (end - start) as u64;
        });
        dispatch!(level, _simd => self.convert_long(mark, numbers))
    }

    #[inline(always)]
    fn convert_long(&self, mark: u8, numbers: &mut [f64]) -> bool {
        let [last, middle, first] = &self.words;
        let cells = last.iter().zip(middle).zip(first).zip(&self.lengths);
        let mut all = true;
        for (number, (((&last, &middle), &first), &length)) in numbers.iter_mut().zip(cells) {
            let last = Word::read(last, length, mark);
            let middle = Word::read(middle, length.saturating_sub(8), mark);
            let first = Word::read(first, length.saturating_sub(16), mark);
            let marks = [first.scale, middle.scale, last.scale].map(|scale| u64::from(scale > 0.0));
            let scale = last.scale + 1e8 * middle.scale + 1e16 * first.scale;
            let leading = first.digits * middle.size() + middle.digits;
            let value = divide(leading, last.size(), last.digits, scale.max(1.0));
            let good = (first.good & middle.good & last.good)
                & (marks[0] + marks[1] + marks[2] <= 1)
                & (length <= 23)
                & (value > 0.0);
            *number = if good { value } else { f64::NAN };
            all &= good;
        }
        all
    }
}

/// Where a cell ends, without the CR that the last one of a line may have.
#[inline(always)]
fn before_cr(text: &[u8], end: usize, may_end_line: bool) -> usize {
    end - usize::from(may_end_line && text.get(end.wrapping_sub(1)) == Some(&b'\r'))
}

/// `None` if some cell is longer than a word.
#[inline(always)]
fn convert_short(words: &[u64], lengths: &[u64], mark: u8, numbers: &mut [f64]) -> Option<bool> {
    if lengths.iter().fold(false, |any, &length| any | (length > 8)) {
        return None;
    }
    let mut all = true;
    for (number, (&word, &length)) in numbers.iter_mut().zip(words.iter().zip(lengths)) {
        let Word { digits, scale, good } = Word::read(word, length, mark);
        let good = good & (digits > 0.0);
        let scale = if scale > 0.0 { scale } else { 1.0 };
        *number = if good { digits / scale } else { f64::NAN };
        all &= good;
    }
    Some(all)
}

/// (`leading` · `size` + `rest`) / `scale`, correctly rounded, for integers that are each exact.
/// NaN where the quotient is too near a tie to tell.
#[inline(always)]
fn divide(leading: f64, size: f64, rest: f64, scale: f64) -> f64 {
    // The numerator may need more than 53 bits, so it is held exactly as `high` + `low`.
    let product = leading * size;
    let small = leading.mul_add(size, -product) + rest;
    let high = product + small;
    let low = small - (high - product);
    let quotient = high / scale;
    let correction = ((-quotient).mul_add(scale, high) + low) / scale;
    let [below, above] = [1.0 - 1e-9, 1.0 + 1e-9].map(|doubt| quotient + correction * doubt);
    if below == above { above } else { f64::NAN }
}

struct Word {
    /// The digits as an integer, the mark left out.
    digits: f64,
    /// Ten to the power of the digits after the mark; 0 with no mark.
    scale: f64,
    good: bool,
}

impl Word {
    /// Reads the last `length` bytes of a little-endian word.
    #[inline(always)]
    fn read(word: u64, length: u64, mark: u8) -> Self {
        let outside = if length < 8 { u64::MAX >> (8 * length) } else { 0 };
        let values = (word ^ (ONES * 0x30)) & !outside;
        // A 1 in each byte that is above 9.
        let odd = ((values.wrapping_add(ONES * 0x76) | values) >> 7) & ONES;
        let odd_bytes = (odd << 8).wrapping_sub(odd);
        let before = if odd == 0 { 0 } else { odd - 1 };
        let good =
            (odd & before == 0) & ((values ^ (ONES * u64::from(mark ^ 0x30))) & odd_bytes == 0);
        let closed_up = (values & !(before | odd_bytes)) | (values & before) << 8;
        Self { digits: eight_digits(closed_up), scale: eight_digits(odd), good }
    }

    /// What the digits before this word are multiplied by.
    #[inline(always)]
    fn size(&self) -> f64 {
        if self.scale > 0.0 { 1e7 } else { 1e8 }
    }
}

/// Joins neighbouring digits, then pairs, then fours.
#[inline(always)]
fn eight_digits(values: u64) -> f64 {
    let pairs = (values.wrapping_mul(10).wrapping_add(values >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100).wrapping_add(pairs >> 16)) & 0x0000_ffff_0000_ffff;
    f64::from(((fours & 0xffff) * 10_000 + (fours >> 32)) as i32)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::text::fast_path::cuts::Cuts;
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
        #![proptest_config(seeded(600))]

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
