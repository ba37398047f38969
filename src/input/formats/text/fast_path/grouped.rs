//! Parses numbers such as `1,234.50` and `$12.5` in one pass over their bytes.

use crate::input::cells::number::Decimal;

/// So few digits are exact in a float, and so is their quotient by a power of ten when rounded.
const LONGEST: usize = 15;
const POWERS_OF_TEN: [f64; LONGEST] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

/// An unsigned number whose thousands are grouped by the other mark. `None` leaves the cell to the
/// general number parser.
#[inline(always)]
pub fn parse(cell: &[u8], decimal: Decimal) -> Option<f64> {
    let cell = cell.trim_ascii();
    let cell = cell.strip_prefix(b"$").unwrap_or(cell);
    if cell.len() > LONGEST {
        return None;
    }
    let separator = if decimal == Decimal::Point { b',' } else { b'.' };
    let mut digits = 0;
    let mut rest = append_digits(cell, &mut digits);
    let leading = cell.len() - rest.len();
    if leading == 0 {
        return None;
    }
    let may_be_grouped = leading <= 3 && digits > 0 && cell[0] != b'0';
    while let [first, group @ ..] = rest
        && *first == separator
    {
        rest = append_digits(group, &mut digits);
        if !may_be_grouped || group.len() - rest.len() != 3 {
            return None;
        }
    }
    let [mark, fraction @ ..] = rest else { return Some(digits as f64) };
    if *mark != decimal.mark()
        || fraction.is_empty()
        || !append_digits(fraction, &mut digits).is_empty()
    {
        return None;
    }
    Some(digits as f64 / POWERS_OF_TEN[fraction.len()])
}

/// Adds the digits that `text` starts with to the end of `number`, and returns the rest.
#[inline(always)]
pub fn append_digits<'a>(mut text: &'a [u8], number: &mut i64) -> &'a [u8] {
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        *number = number.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
        text = rest;
    }
    text
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::cells::number;
    use crate::testing::seeded;

    #[test]
    fn reads_grouped_prices() {
        assert_eq!(parse(b"$1,234,567.50", Decimal::Point), Some(1_234_567.5));
        assert_eq!(parse(b"1.234,5\r", Decimal::Comma), Some(1234.5));
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn equals_the_general_parser(cell in r" ?\$?[0-9]{0,4}([,.][0-9]{3}){0,2}([,.][0-9]{0,4})?[ e-]?") {
            for decimal in Decimal::ALL {
                if let Some(value) = parse(cell.as_bytes(), decimal) {
                    prop_assert_eq!(Some(value), number::value(cell.as_bytes(), decimal));
                }
            }
        }
    }
}
