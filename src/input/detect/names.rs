//! What a header cell means.

use std::ops::Range;
use std::sync::LazyLock;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::vocabulary::{DECORATIONS, DISQUALIFIERS, INITIALS, NAMES, SIDES};
use crate::data::Price;
use crate::input::number::is_currency;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Price(Price),
    Date,
    /// A time of day, or a whole date and time.
    Time,
    Symbol,
    /// A symbol only where the values are words.
    SymbolName,
    Volume,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Name {
    pub meaning: Meaning,
    /// Lower is better.
    pub rank: usize,
    /// It was known only once its decoration was removed.
    pub decorated: bool,
    /// The entry of the vocabulary that it matched.
    pub word: &'static str,
}

impl Name {
    pub fn price(self) -> Option<Price> {
        match self.meaning {
            Meaning::Price(price) => Some(price),
            _ => None,
        }
    }
}

/// A price's name joined to something else, as in `AAPL.Open` or `close_bid`.
#[derive(Clone, Debug)]
pub struct Qualified<'a> {
    pub price: Price,
    pub rank: usize,
    pub qualifier: &'a str,
}

/// Longer text is a sentence, not a name.
const LONGEST_NAME: usize = 120;

static KNOWN: LazyLock<HashMap<&str, (Meaning, usize)>> = LazyLock::new(|| {
    let rows = NAMES.iter().enumerate();
    rows.flat_map(|(rank, &(meaning, keys))| keys.split(' ').map(move |key| (key, (meaning, rank))))
        .collect()
});

/// The text in lower case, with only its letters and digits, and those without accents.
pub fn key(text: &str) -> String {
    if text.is_ascii() {
        return text
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .map(|c| c.to_ascii_lowercase())
            .collect();
    }
    let unaccented = text.nfkd().filter(|c| !('\u{300}'..='\u{36f}').contains(c)).nfc();
    let plain = |c| match c {
        'ı' => 'i',
        'ł' => 'l',
        'ß' => 's',
        c => c,
    };
    unaccented.flat_map(char::to_lowercase).map(plain).filter(|c| c.is_alphanumeric()).collect()
}

/// The runs of letters and digits, split also where a capital follows a small letter.
fn words(text: &str) -> Vec<Range<usize>> {
    let mut words: Vec<Range<usize>> = Vec::new();
    let mut previous = ' ';
    let in_word =
        |c: char| c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c);
    for (at, c) in text.char_indices() {
        let continues = in_word(previous) && !(previous.is_lowercase() && c.is_uppercase());
        match words.last_mut() {
            _ if !in_word(c) => {}
            Some(word) if continues => word.end = at + c.len_utf8(),
            _ => words.push(at..at + c.len_utf8()),
        }
        previous = c;
    }
    words
}

fn listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

fn look_up(key: &str, decorated: bool) -> Option<Name> {
    let (&word, &(meaning, rank)) = KNOWN.get_key_value(key)?;
    Some(Name { meaning, rank, decorated, word })
}

/// The meaning of a whole cell.
pub fn meaning(cell: &str) -> Option<Name> {
    if cell.len() > LONGEST_NAME || cell.contains(['%', '％']) {
        return None;
    }
    look_up(&key(cell), false).or_else(|| {
        let keys: Vec<String> = words(cell).into_iter().map(|word| key(&cell[word])).collect();
        let is_numbering =
            |word: &str| word.len() <= 2 && word.starts_with(|c: char| c.is_ascii_digit());
        let unnumbered = &keys[usize::from(is_numbering(keys.first()?))..];
        let without = |dropped: &dyn Fn(&str) -> bool| {
            let rest: String = unnumbered.iter().filter(|word| !dropped(word)).cloned().collect();
            look_up(&rest, true)
                .filter(|name| name.price().is_some() || name.meaning == Meaning::Volume)
        };
        // A web table's tooltip, copied along with the name.
        let before_sentence = |count: usize| {
            let name = keys.get(..count).filter(|_| keys.len() >= 5 && cell.ends_with('.'))?;
            look_up(&name.concat(), true).filter(|name| name.price().is_some())
        };
        without(&is_currency)
            .or_else(|| without(&|word| is_currency(word) || listed(DECORATIONS, word)))
            .or_else(|| before_sentence(2).or_else(|| before_sentence(1)))
            .or_else(|| in_two_scripts(cell))
    })
}

/// A name with its translation beside it, as in `开盘Open`.
fn in_two_scripts(cell: &str) -> Option<Name> {
    if cell.is_ascii() {
        return None;
    }
    let (latin, other): (String, String) = key(cell).chars().partition(char::is_ascii);
    let translation = look_up(&other, false)?;
    look_up(&latin, false).filter(|name| name.meaning == translation.meaning)
}

pub fn is_known(cell: &str) -> bool {
    meaning(cell).is_some()
}

/// Whether some word of the cell speaks of a date or time, as in `Time (UTC)`, `report_date` or `YYMMDD`.
pub fn mentions_time(cell: &str) -> bool {
    let of_time = |word: Range<usize>| {
        let word = key(&cell[word]);
        matches!(KNOWN.get(word.as_str()), Some((Meaning::Date | Meaning::Time, _)))
            || ["yymmdd", "ddmmyy", "mmddyy"].iter().any(|pattern| word.contains(pattern))
    };
    cell.len() <= LONGEST_NAME && words(cell).into_iter().any(of_time)
}

/// The cell read as a qualifier and then a price, and as a price and then a qualifier.
pub fn qualified(cell: &str) -> [Option<Qualified<'_>>; 2] {
    let words =
        if cell.len() > LONGEST_NAME || cell.contains('%') { Vec::new() } else { words(cell) };
    let best = |name_last: bool| {
        let cuts = (1..words.len()).filter_map(|cut| {
            let (start, end) = (&cell[..words[cut].start], &cell[words[cut - 1].end..]);
            let (name, qualifier) = match name_last {
                true => (&cell[words[cut].start..], start),
                false => (&cell[..words[cut - 1].end], end),
            };
            // `Price` alone is too common a word: `Strike Price`.
            let known = meaning(name)
                .filter(|known| KNOWN.get("price").is_none_or(|weak| weak.1 != known.rank))?;
            let qualifier = qualifier.trim_matches(|c: char| !c.is_alphanumeric() && c != '^');
            let preference = (!known.decorated, name.len());
            Some((preference, Qualified { price: known.price()?, rank: known.rank, qualifier }))
        });
        cuts.max_by_key(|(preference, _)| *preference).map(|(_, reading)| reading)
    };
    [best(true).or_else(|| after_side(cell)), best(false)]
}

/// `bidopen` or `mid.o`.
fn after_side(cell: &str) -> Option<Qualified<'static>> {
    let key = key(cell);
    let (side, name) = SIDES.iter().find_map(|side| Some((*side, key.strip_prefix(side)?)))?;
    let spelled = |&at: &usize| name == INITIALS[at] || name == Price::OHLC[at].name();
    let price = Price::OHLC[(0..INITIALS.len()).find(spelled)?];
    Some(Qualified { price, rank: NAMES.len(), qualifier: side })
}

/// Whether this qualifier, as in `Prev Close` or `open_time`, names no symbol or side.
pub fn disqualifies(qualifier: &str) -> bool {
    let short_ticker =
        qualifier.len() <= 3 && qualifier.bytes().all(|byte| byte.is_ascii_uppercase());
    let spoils = |word: Range<usize>| {
        let word = key(&qualifier[word]);
        let letters = word.trim_matches(|c: char| c.is_ascii_digit());
        listed(DISQUALIFIERS, letters) || word == "52"
    };
    !short_ticker && words(qualifier).into_iter().any(spoils)
}

/// How many different prices a row of cells names.
pub fn prices_named(cells: &[String]) -> usize {
    let mut named = [false; Price::ALL.len()];
    for cell in cells {
        let by_qualifier =
            || qualified(cell).into_iter().flatten().find(|name| !disqualifies(name.qualifier));
        let price =
            meaning(cell).and_then(Name::price).or_else(|| by_qualifier().map(|name| name.price));
        price.into_iter().for_each(|price| named[price as usize] = true);
    }
    named.into_iter().filter(|&named| named).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vocabulary_is_spelled_as_keys_and_has_no_name_twice() {
        let all: Vec<&str> = NAMES.iter().flat_map(|(_, keys)| keys.split(' ')).collect();
        all.iter().for_each(|&name| assert_eq!(key(name), name));
        assert_eq!(all.len(), KNOWN.len());
    }

    #[test]
    fn decoration_is_ignored_but_other_words_are_not() {
        let price = |cell| meaning(cell).and_then(Name::price);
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
        ] {
            assert_eq!(price(cell), Some(Price::Open), "{cell}");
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
            assert_eq!(price(cell), None, "{cell}");
            assert_eq!(prices_named(&[cell.to_owned()]), 0, "{cell}");
        }
    }
}
