//! What a header cell means, through its capitals, accents and decoration.

use std::ops::Range;
use std::sync::LazyLock;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::vocabulary::*;
use crate::data::Price;
use crate::input::cells::date::is_thai;
use crate::input::cells::number::is_currency;

/// A header cell that the vocabulary knows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KnownName {
    pub meaning: Meaning,
    /// Its row in the vocabulary. Of two names that mean the same, the lower rank wins.
    pub rank: usize,
    /// It was known only once its decoration was removed, as `Open (USD)` is.
    pub is_decorated: bool,
    /// The entry of the vocabulary that it matched.
    pub word: &'static str,
}

impl KnownName {
    pub fn price(self) -> Option<Price> {
        match self.meaning {
            Meaning::Price(price) => Some(price),
            _ => None,
        }
    }

    /// Whether it stands in the same row of the vocabulary as `word`.
    pub fn ranks_with(self, word: &str) -> bool {
        KNOWN.get(word).is_some_and(|other| other.rank == self.rank)
    }
}

/// Longer text is a sentence, not a name.
pub const LONGEST_NAME: usize = 120;

static KNOWN: LazyLock<HashMap<&str, KnownName>> = LazyLock::new(|| {
    let mut known = HashMap::default();
    for (rank, &(meaning, words)) in NAMES.iter().enumerate() {
        for word in words.split(' ') {
            known.insert(word, KnownName { meaning, rank, is_decorated: false, word });
        }
    }
    known
});

/// The text in lower case, with only its letters and digits, and those without accents.
pub fn key(text: &str) -> String {
    if text.is_ascii() {
        let letters = text.chars().filter(char::is_ascii_alphanumeric);
        return letters.map(|letter| letter.to_ascii_lowercase()).collect();
    }
    let unaccented = text.nfkd().filter(|c| !('\u{300}'..='\u{36f}').contains(c)).nfc();
    let lower = unaccented.flat_map(char::to_lowercase).map(plain_letter);
    lower.filter(|&letter| letter.is_alphanumeric() || is_thai(letter)).collect()
}

/// For the letters whose stroke or shape Unicode does not count as an accent.
fn plain_letter(letter: char) -> char {
    match letter {
        'ı' => 'i',
        'ł' => 'l',
        'ß' => 's',
        'đ' => 'd',
        'ø' => 'o',
        letter => letter,
    }
}

/// Where the words are: runs of letters and digits, split also as in `openPrice`.
pub fn word_spans(text: &str) -> Vec<Range<usize>> {
    let mut words: Vec<Range<usize>> = Vec::new();
    let mut previous = ' ';
    for (at, letter) in text.char_indices() {
        if is_in_word(letter) {
            let end = at + letter.len_utf8();
            let starts_word =
                !is_in_word(previous) || (previous.is_lowercase() && letter.is_uppercase());
            match words.last_mut() {
                Some(word) if !starts_word => word.end = end,
                _ => words.push(at..end),
            }
        }
        previous = letter;
    }
    words
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || is_combining_mark(letter)
}

pub fn word_keys(text: &str) -> Vec<String> {
    word_spans(text).into_iter().map(|span| key(&text[span])).collect()
}

/// What the vocabulary says of a whole cell.
pub fn look_up(cell: &str) -> Option<KnownName> {
    if cell.len() > LONGEST_NAME || cell.contains(['%', '％']) {
        return None;
    }
    if let Some(&name) = KNOWN.get(key(cell).as_str()) {
        return Some(name);
    }
    let words = word_keys(cell);
    without_decoration(&words)
        .or_else(|| before_tooltip(cell, &words))
        .or_else(|| in_two_scripts(cell))
}

pub fn meaning(cell: &str) -> Option<Meaning> {
    Some(look_up(cell)?.meaning)
}

pub fn price_named(cell: &str) -> Option<Price> {
    look_up(cell)?.price()
}

/// Only prices, quotes and volumes are known through decoration.
fn look_up_decorated(key: &str) -> Option<KnownName> {
    let name = *KNOWN.get(key)?;
    let may_be_decorated =
        matches!(name.meaning, Meaning::Price(_) | Meaning::Quote | Meaning::Volume);
    may_be_decorated.then_some(KnownName { is_decorated: true, ..name })
}

/// `1. open`, `Open (USD)` or `Daily Open Price`.
fn without_decoration(words: &[String]) -> Option<KnownName> {
    let mut words: Vec<&str> = words.iter().map(String::as_str).collect();
    let first = words.first()?;
    if first.len() <= 2 && first.starts_with(|c: char| c.is_ascii_digit()) {
        words.remove(0);
    }
    // `Price (USD)` needs this step of its own, since `price` is decoration too.
    words.retain(|word| !is_currency(word));
    if let Some(name) = look_up_decorated(&words.concat()) {
        return Some(name);
    }
    words.retain(|word| !is_listed(DECORATIONS, word));
    let key = words.concat();
    look_up_decorated(&key).or_else(|| without_attached_decoration(&key))
}

/// `openpric` or `pxopen`. A short name such as `lo` or `max` is too often part of another word.
fn without_attached_decoration(key: &str) -> Option<KnownName> {
    for decoration in ATTACHED_DECORATIONS.split(' ') {
        if let Some(rest) = key.strip_suffix(decoration).or(key.strip_prefix(decoration))
            && (rest.len() > 3 || ["low", "bid", "ask", "mid"].contains(&rest))
            && let Some(name) = look_up_decorated(rest)
            && name.meaning != Meaning::Volume
            && !name.ranks_with("price")
        {
            return Some(name);
        }
    }
    None
}

/// A price's name of one or two words, copied from a web table along with its tooltip.
fn before_tooltip(cell: &str, words: &[String]) -> Option<KnownName> {
    if words.len() < 5 || !cell.ends_with('.') {
        return None;
    }
    let names = [2, 1].map(|count| look_up_decorated(&words[..count].concat()));
    names.into_iter().flatten().find(|name| name.price().is_some())
}

/// A name with its translation beside it, as in `开盘Open`.
fn in_two_scripts(cell: &str) -> Option<KnownName> {
    if cell.is_ascii() {
        return None;
    }
    let (latin, other): (String, String) = key(cell).chars().partition(char::is_ascii);
    let name = *KNOWN.get(latin.as_str())?;
    let translation = KNOWN.get(other.as_str())?;
    (name.meaning == translation.meaning).then_some(name)
}

/// Whether some word speaks of a date or time, as in `Time (UTC)`, `report_date` or `YYMMDD`.
pub fn mentions_time(cell: &str) -> bool {
    let is_of_time = |word: &str| {
        KNOWN.get(word).is_some_and(|name| matches!(name.meaning, Meaning::Date | Meaning::Time))
            || ["yymmdd", "ddmmyy", "mmddyy"].iter().any(|pattern| word.contains(pattern))
    };
    cell.len() <= LONGEST_NAME && word_keys(cell).iter().any(|word| is_of_time(word))
}

/// Whether some word of a name is in a list of the vocabulary.
pub fn has_word(name: &str, list: &str) -> bool {
    word_keys(name).iter().any(|word| is_listed(list, word))
}

/// Whether some word of a name speaks of a count, a change or an indicator, as in `Market Cap`.
pub fn is_of_something_else(name: &str) -> bool {
    name.contains('%') || has_word(name, NOT_SECURITIES)
}

/// Whether a name has no word of its own beside those. `World Large Cap` has, and `SMA 20` has not.
pub fn is_only_of_something_else(name: &str) -> bool {
    word_keys(name).iter().all(|word| {
        let is_number = word.bytes().all(|byte| byte.is_ascii_digit());
        is_number
            || is_currency(word)
            || [NOT_SECURITIES, DECORATIONS, FILLERS].iter().any(|list| is_listed(list, word))
    })
}

/// Whether a name is that of a yield or an interest rate, and not of a fund that is named for one.
pub fn is_of_yield(name: &str) -> bool {
    let words = word_keys(name);
    let has = |list| words.iter().any(|word| is_listed(list, word));
    let is_rate = |two: &[String]| two[1].starts_with("rate") && is_listed(RATE_KINDS, &two[0]);
    (has(YIELD_WORDS) || words.windows(2).any(is_rate))
        && !has(FUND_WORDS)
        && !words.windows(2).any(|two| two == ["high", "yield"])
}

/// Whether a minus sign under this name marks a midpoint of bid and ask.
pub fn has_signed_midpoints(name: &str) -> bool {
    is_listed(SIGNED_MIDPOINT_NAMES, &key(name))
}

/// Whether a name is spelled as tickers are, such as `BRK.b`, `^GSPC` or `SPX Index`.
pub fn is_ticker(name: &str) -> bool {
    const LONGEST_TICKER: usize = 24;
    let code = name.strip_suffix(" Equity").or(name.strip_suffix(" Index")).unwrap_or(name);
    // A class of shares may be a small letter, as in `RDSa.L`.
    let most_small = usize::from(code.bytes().take_while(u8::is_ascii_uppercase).count() >= 2);
    name.len() <= LONGEST_TICKER
        && code.bytes().filter(u8::is_ascii_lowercase).count() <= most_small
        && code.chars().all(|c| c.is_ascii_alphanumeric() || "^.-=/:_ ".contains(c))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::cells::qualifiers::prices_named;

    #[test]
    fn the_vocabulary_is_spelled_as_keys_and_has_no_name_twice() {
        let all: Vec<&str> = NAMES.iter().flat_map(|(_, keys)| keys.split(' ')).collect();
        for &name in &all {
            assert_eq!(key(name), name);
        }
        assert_eq!(all.len(), KNOWN.len());
    }

    #[test]
    fn decoration_is_ignored_but_other_words_are_not() {
        for cell in [
            "<OPEN>",
            "1. open",
            "PX_OPEN",
            "Open Price",
            "Open (USD)",
            "Açılış",
            "Eröffn.",
            "开盘价（元）",
            "开盘Open",
            "open_pric",
            "OPENPRIC",
            "openindex",
            "Open Index Value",
            "CH_OPENING_PRICE",
            "Giá mở cửa",
            "ราคาเปิด (บาท)",
            "Öppningskurs",
            "Åpning",
            "開盤指數",
        ] {
            assert_eq!(price_named(cell), Some(Price::Open), "{cell}");
        }
        for cell in [
            "open_time",
            "Open Interest",
            "Prev Close",
            "52W High",
            "前收盘",
            "Close %",
            "시가총액",
        ] {
            assert_eq!(price_named(cell), None, "{cell}");
            assert_eq!(prices_named([cell]), 0, "{cell}");
        }
    }
}
