//! Numbers as people write them: grouped, with a decimal comma, a currency or an odd minus.

use unicode_normalization::UnicodeNormalization;

use super::row::bare;

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decimal {
    #[default]
    Point,
    Comma,
}

impl Decimal {
    /// Both marks.
    pub const ALL: [Self; 2] = [Self::Point, Self::Comma];

    /// The mark's name in `check`.
    pub fn name(self) -> &'static str {
        if self == Self::Point { "point" } else { "comma" }
    }

    /// The mark itself.
    pub fn mark(self) -> u8 {
        if self == Self::Point { b'.' } else { b',' }
    }
}

/// What a cell holds.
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

/// Whether a word in lower case is a currency's code or sign.
pub fn is_currency(word: &str) -> bool {
    let mut letters = word.chars();
    let lone_sign =
        letters.next().is_some_and(|c| CURRENCY_SIGNS.contains(c)) && letters.next().is_none();
    lone_sign || CURRENCY_WORDS.contains(&word.trim_end_matches('.'))
}

/// Reads a cell under the given decimal mark.
#[inline]
pub fn parse(cell: &[u8], decimal: Decimal) -> Cell {
    match fast_float2::parse::<f64, _>(cell.trim_ascii()) {
        Ok(number) if number.is_nan() => Cell::Missing,
        Ok(number) if decimal == Decimal::Point || !cell.contains(&b'.') => Cell::Number(number),
        _ => parse_formatted(cell, decimal),
    }
}

/// The cell's number, if it is neither missing nor text.
pub fn value(cell: &[u8], decimal: Decimal) -> Option<f64> {
    match parse(cell, decimal) {
        Cell::Number(number) => Some(number),
        _ => None,
    }
}

/// The mark of a number that has only one reading, as `1,5` does and `1,500` does not.
pub fn only_mark(cell: &str) -> Option<Decimal> {
    match Decimal::ALL.map(|mark| value(cell.as_bytes(), mark)) {
        [Some(_), None] => Some(Decimal::Point),
        [None, Some(_)] => Some(Decimal::Comma),
        _ => None,
    }
}

/// Reads a cell under the `likely` mark, or else under the other.
pub fn parse_either(cell: &[u8], likely: Decimal) -> Cell {
    match parse(cell, likely) {
        Cell::Text if likely == Decimal::Point => parse(cell, Decimal::Comma),
        Cell::Text => parse(cell, Decimal::Point),
        value => value,
    }
}

/// Whether the cell is a number under either decimal mark.
pub fn is_number(cell: &(impl AsRef<[u8]> + ?Sized)) -> bool {
    let cell = cell.as_ref();
    let after_digits = &cell[cell.iter().take_while(|byte| byte.is_ascii_digit()).count()..];
    // Most cells are plain numbers, dates or times, and need no parsing.
    match after_digits {
        _ if after_digits.len() == cell.len() => {}
        [] => return true,
        [b'.', fraction @ ..] if fraction.iter().all(u8::is_ascii_digit) => return true,
        [b'-' | b'/' | b':', b'0'..=b'9', ..] => return false,
        _ => {}
    }
    matches!(parse_either(cell, Decimal::Point), Cell::Number(_))
}

/// Whether the cell is empty, or says in some way that it has no value.
pub fn is_missing_cell(cell: &(impl AsRef<[u8]> + ?Sized)) -> bool {
    parse(cell.as_ref(), Decimal::Point) == Cell::Missing
}

fn parse_formatted(cell: &[u8], decimal: Decimal) -> Cell {
    let cell = bare(cell);
    if let Some(number) = digits(cell, decimal) {
        return Cell::Number(number);
    }
    // Longer than any number, and so not worth normalizing.
    if cell.len() >= 400 {
        return Cell::Text;
    }
    let Ok(text) = str::from_utf8(cell) else { return Cell::Text };
    let text = if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        text.nfkc().flat_map(char::to_lowercase).map(plain_punctuation).collect()
    };
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\x1a');
    if means_missing(text) {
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

fn means_missing(text: &str) -> bool {
    let spreadsheet_error = text.strip_prefix('#').is_some_and(|rest| {
        rest.starts_with("n/a")
            || rest.ends_with(['!', '?'])
            || ["nv", "n/d", "n/b", "yok", "н/д", "na"].contains(&rest)
    });
    let filler = text.chars().all(|c| "-.#* ".contains(c) || CURRENCY_SIGNS.contains(c));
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
    let before = &text[..start];
    let after = text[end..].strip_prefix('.').unwrap_or(&text[end..]);
    if !is_sign_or_currency(before) || !is_sign_or_currency(after) {
        return None;
    }
    let size = digits(&text.as_bytes()[start..end], decimal)?;
    let negative = before.contains(['-', '(']) || after.contains('-');
    Some(if negative { -size } else { size })
}

fn is_sign_or_currency(text: &str) -> bool {
    let word = text.trim_matches(['+', '-', '(', ')', ' ']);
    word.is_empty() || is_currency(word)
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
    if mark != b'.' && rest.contains(&b'.') {
        return None;
    }
    fast_float2::parse(&plain[..length]).ok()
}

/// Thousands, or the Indian lakhs and crores.
fn is_grouped(whole: &[u8], separator: u8, has_fraction: bool) -> bool {
    let mut groups = whole.split(|&byte| byte == separator);
    let count = groups.clone().count();
    // `110'165` may be a bond price in 32nds.
    let is_known = matches!(separator, b',' | b'.' | b' ')
        || (separator == b'\'' && (has_fraction || count > 2));
    let first = groups.next().unwrap_or_default();
    let last = groups.next_back().unwrap_or_default();
    is_known
        && whole.iter().all(|&byte| byte.is_ascii_digit() || byte == separator)
        && matches!(first, [b'1'..=b'9', ..])
        && first.len() <= 3
        && last.len() == 3
        && groups.all(|group| group.len() == 3 || (group.len() == 2 && separator == b','))
}

#[cfg(test)]
mod tests {
    use super::Decimal::{Comma, Point};
    use super::*;

    #[test]
    fn reads_formatted_numbers() {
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
