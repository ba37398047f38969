//! Parses a column of plain decimals, eight bytes to a word and many words to an instruction.
//!
//! The digits make an integer and the decimal mark a power of ten, both exact, so their quotient
//! is the correctly rounded number, as `str::parse` gives it.

use fearless_simd::{Level, dispatch};

use super::cuts::Cuts;

const ONES: u64 = u64::MAX / 255;

#[derive(Default)]
pub struct Decimals {
    /// The last eight bytes of each cell, the eight before them, and the eight before those.
    words: [Vec<u64>; 3],
    lengths: Vec<u64>,
}

/// The cells of one column of some text.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub text: &'a [u8],
    pub cuts: &'a Cuts,
    pub index: usize,
}

impl Decimals {
    /// Writes each line's number, or NaN where the cell is anything but up to 23 bytes of digits
    /// with at most one `mark`. Returns whether there is no NaN.
    pub fn parse(
        &mut self,
        level: Level,
        cells: Column<'_>,
        mark: u8,
        numbers: &mut [f64],
    ) -> bool {
        let Column { text, cuts, index } = cells;
        let [last, middle, first] = &mut self.words;
        last.resize(numbers.len(), 0);
        self.lengths.resize(numbers.len(), 0);
        let may_end_line = cuts.even_width.is_none_or(|width| index + 1 == width);
        let before_cr = |end: usize| {
            end - usize::from(may_end_line && text.get(end.wrapping_sub(1)) == Some(&b'\r'))
        };
        let is_short = cuts.line(numbers.len() - 1).cell(text, index).trim_ascii_end().len() <= 8;
        if is_short {
            cuts.zip_spans(index, last.iter_mut().zip(&mut self.lengths), |slots, start, end| {
                let end = before_cr(end);
                (*slots.0, *slots.1) = match text[..end].last_chunk() {
                    Some(bytes) => (u64::from_le_bytes(*bytes), (end - start) as u64),
                    None => (0, 0),
                };
            });
            let (last, lengths) = (&last[..], &self.lengths[..]);
            if let Some(all) =
                dispatch!(level, _simd => convert_short(last, lengths, mark, numbers))
            {
                return all;
            }
        }
        middle.resize(numbers.len(), 0);
        first.resize(numbers.len(), 0);
        let slots = first.iter_mut().zip(middle).zip(last).zip(&mut self.lengths);
        cuts.zip_spans(index, slots, |(((first, middle), last), length), start, end| {
            let end = before_cr(end);
            let Some(bytes) = text[..end].last_chunk::<24>() else { return *length = 0 };
            let word = |at: usize| u64::from_le_bytes(bytes.as_chunks().0[at]);
            (*first, *middle, *last, *length) = (word(0), word(1), word(2), (end - start) as u64);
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
            (*number, all) = (if good { value } else { f64::NAN }, all & good);
        }
        all
    }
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
        let (good, scale) = (good & (digits > 0.0), if scale > 0.0 { scale } else { 1.0 });
        (*number, all) = (if good { digits / scale } else { f64::NAN }, all & good);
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
