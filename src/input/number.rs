//! Numbers as people write them: grouped, with a decimal comma, a currency or an odd minus.

use unicode_normalization::UnicodeNormalization;

use super::cell::bare;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decimal {
    #[default]
    Point,
    Comma,
}

impl Decimal {
    pub fn mark(self) -> u8 {
        if self == Self::Point { b'.' } else { b',' }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Number(f64),
    Missing,
    Text,
}

/// Lower case. Spreadsheet errors and runs of dashes are matched by their shape instead.
const MISSING_WORDS: &[&str] = &[
    "null", "nan", "na", "n/a", "n.a.", "n.a", "n/d", "nd", "n.d.", "none", "nil", "<na>", "nat",
    "missing", "\\n", "k.a.", "?", "-nan", "-1.#ind", "1.#qnan", "н/д",
];
const CURRENCY_SIGNS: &str = "$¢£¤¥€₹₩₽₺₪₫₴₦₱฿₿円元원";
/// Lower case; a trailing point is allowed.
const CURRENCY_WORDS: &[&str] = &[
    "usd", "eur", "gbp", "gbx", "jpy", "cny", "rmb", "cnh", "chf", "cad", "aud", "nzd", "hkd",
    "sgd", "krw", "inr", "brl", "mxn", "pln", "try", "rub", "sek", "nok", "dkk", "czk", "huf",
    "zar", "twd", "usdt", "r$", "us$", "c$", "ca$", "a$", "au$", "nz$", "hk$", "nt$", "s$", "mx$",
    "cn¥", "jp¥", "rs", "rp", "kr", "fr", "tl", "zł", "kč", "руб", "р",
];

pub fn is_currency(word: &str) -> bool {
    let mut letters = word.chars();
    let lone_sign =
        letters.next().is_some_and(|c| CURRENCY_SIGNS.contains(c)) && letters.next().is_none();
    lone_sign || CURRENCY_WORDS.contains(&word.trim_end_matches('.'))
}

#[inline]
pub fn parse(cell: &[u8], decimal: Decimal) -> Cell {
    match fast_float2::parse::<f64, _>(cell.trim_ascii()) {
        Ok(number) if number.is_nan() => Cell::Missing,
        Ok(number) if decimal == Decimal::Point || !cell.contains(&b'.') => Cell::Number(number),
        _ => parse_dressed(cell, decimal),
    }
}

/// The cell's number, if it is neither missing nor text.
pub fn value(cell: &[u8], decimal: Decimal) -> Option<f64> {
    match parse(cell, decimal) {
        Cell::Number(number) => Some(number),
        _ => None,
    }
}

/// Whether the cell is a number under either decimal mark.
pub fn is_number(cell: &[u8]) -> bool {
    [Decimal::Point, Decimal::Comma].into_iter().any(|mark| value(cell, mark).is_some())
}

fn parse_dressed(cell: &[u8], decimal: Decimal) -> Cell {
    let cell = bare(cell);
    if let Some(number) = digits(cell, decimal) {
        return Cell::Number(number);
    }
    // Longer than any number, and so not worth normalizing.
    let (Ok(text), ..400) = (str::from_utf8(cell), cell.len()) else { return Cell::Text };
    let text = match text.is_ascii() {
        true => text.to_ascii_lowercase(),
        false => text.nfkc().flat_map(char::to_lowercase).map(plain_punctuation).collect(),
    };
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\x1a');
    if is_missing(text) {
        return Cell::Missing;
    }
    signed(text, decimal).map_or(Cell::Text, Cell::Number)
}

fn plain_punctuation(c: char) -> char {
    match c {
        '−' | '–' | '—' | '‐' | '―' => '-',
        '’' => '\'',
        c => c,
    }
}

fn is_missing(text: &str) -> bool {
    let spreadsheet_error = text.strip_prefix('#').is_some_and(|rest| {
        rest.starts_with("n/a")
            || rest.ends_with(['!', '?'])
            || ["nv", "n/d", "n/b", "yok", "н/д", "na"].contains(&rest)
    });
    let filler = text.chars().all(|c| "-.# ".contains(c) || CURRENCY_SIGNS.contains(c));
    spreadsheet_error || filler || text.starts_with("err:") || MISSING_WORDS.contains(&text)
}

/// Takes the sign and currency off both ends.
fn signed(text: &str, decimal: Decimal) -> Option<f64> {
    if matches!(text.trim_start_matches(['+', '-']), "inf" | "infinity" | "∞" | "1.#inf") {
        return Some(f64::INFINITY);
    }
    let mut start = text.find(|c: char| c.is_ascii_digit())?;
    let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
    // The point in `$.5` is the number's; the one in `Rs.5` is not.
    if let Some(before) = text[..start].strip_suffix(['.', ','])
        && !before.ends_with(char::is_alphabetic)
    {
        start -= 1;
    }
    let (before, after) = (&text[..start], text[end..].strip_prefix('.').unwrap_or(&text[end..]));
    let is_dress = |edge: &str| {
        let word = edge.trim_matches(['+', '-', '(', ')', ' ']);
        word.is_empty() || is_currency(word)
    };
    let size = digits(&text.as_bytes()[start..end], decimal)
        .filter(|_| is_dress(before) && is_dress(after))?;
    let negative = before.contains(['-', '(']) || after.contains('-');
    Some(if negative { -size } else { size })
}

/// An unsigned number with optional grouping, fraction and exponent.
fn digits(text: &[u8], decimal: Decimal) -> Option<f64> {
    let mark = decimal.mark();
    let whole_end = text.iter().position(|&byte| matches!(byte, b'e' | b'E') || byte == mark);
    let (whole, rest) = text.split_at(whole_end.unwrap_or(text.len()));
    if let Some(&separator) = whole.iter().find(|byte| !byte.is_ascii_digit())
        && !is_grouped(whole, separator, !rest.is_empty())
    {
        return None;
    }
    let mut plain = [0; 64];
    let whole = whole.iter().copied().filter(u8::is_ascii_digit);
    let mut length = 0;
    for byte in whole.chain(rest.iter().map(|&byte| if byte == mark { b'.' } else { byte })) {
        *plain.get_mut(length)? = byte;
        length += 1;
    }
    let foreign_point = mark != b'.' && rest.contains(&b'.');
    fast_float2::parse(&plain[..length]).ok().filter(|_| !foreign_point)
}

/// Thousands, or the Indian lakhs and crores.
fn is_grouped(whole: &[u8], separator: u8, has_fraction: bool) -> bool {
    let groups = || whole.split(|&byte| byte == separator);
    let count = groups().count();
    // `110'165` may be a bond price in 32nds.
    let known = matches!(separator, b',' | b'.' | b' ')
        || (separator == b'\'' && (has_fraction || count > 2));
    let fits = |(index, group): (usize, &[u8])| {
        let length_fits = match index {
            0 => matches!(group, [b'1'..=b'9', ..]) && group.len() <= 3,
            _ => group.len() == 3 || (group.len() == 2 && separator == b',' && index + 1 < count),
        };
        length_fits && group.iter().all(u8::is_ascii_digit)
    };
    known && groups().enumerate().all(fits)
}

#[cfg(test)]
mod tests {
    use super::Decimal::{Comma, Point};
    use super::*;

    #[test]
    fn reads_dressed_numbers() {
        for (text, decimal, number) in [
            ("1,234.5", Point, 1234.5),
            ("1.234,5", Comma, 1234.5),
            ("1.234", Comma, 1234.0),
            ("1\u{a0}234,5 €", Comma, 1234.5),
            ("1’234.5", Point, 1234.5),
            ("12,34,567.5", Point, 1234567.5),
            (" $12.5 ", Point, 12.5),
            ("$.5", Point, 0.5),
            ("Rs.5", Point, 5.0),
            ("R$ 1,5", Comma, 1.5),
            ("１２．５", Point, 12.5),
            ("1,25E+2", Comma, 125.0),
            ("($3.5)", Point, -3.5),
            ("−3.5", Point, -3.5),
            ("3.5-", Point, -3.5),
            ("=\"7.5\"", Point, 7.5),
            ("1,200円", Point, 1200.0),
        ] {
            assert_eq!(parse(text.as_bytes(), decimal), Cell::Number(number), "{text}");
        }
    }

    #[test]
    fn tells_missing_from_text() {
        for text in
            ["", " ", "null", "NaN", "-", "--", ".", "#N/A", "#DIV/0!", "#NAME?", "$ -", "—"]
        {
            assert_eq!(parse(text.as_bytes(), Point), Cell::Missing, "{text}");
        }
        for text in
            ["about 12", "1,5", "0,123", "1,2345.6", "1.2.3", "12%", "110'165", "1.2K", "1 2", "1e"]
        {
            assert_eq!(parse(text.as_bytes(), Point), Cell::Text, "{text}");
        }
        for text in ["12.5", "1,234.5", "1e1.5"] {
            assert_eq!(parse(text.as_bytes(), Comma), Cell::Text, "{text}");
        }
    }
}
