//! Finds the text encoding.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::*;

use crate::input::detect::names;

const SAMPLE_BYTES: usize = 64 << 10;

/// The code pages of the languages whose header names are known.
const LEGACY: [&Encoding; 11] = [
    WINDOWS_1252,
    GBK,
    SHIFT_JIS,
    EUC_KR,
    BIG5,
    EUC_JP,
    WINDOWS_1251,
    WINDOWS_1250,
    WINDOWS_1254,
    KOI8_R,
    MACINTOSH,
];

/// The encoding of `head` and the length of its byte order mark.
pub fn detect(head: &[u8], chosen: Option<&'static Encoding>) -> (&'static Encoding, usize) {
    if let Some(marked) = Encoding::for_bom(head) {
        return marked;
    }
    let sample = &head[..head.len().min(SAMPLE_BYTES)];
    let unmarked =
        || utf16(sample).unwrap_or_else(|| if is_utf8(head) { UTF_8 } else { legacy(head) });
    (chosen.unwrap_or_else(unmarked), 0)
}

/// Digits and punctuation in UTF-16 have a zero in every other byte.
fn utf16(sample: &[u8]) -> Option<&'static Encoding> {
    memchr::memchr(0, sample)?;
    let zeros = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, pairs) = (zeros(0), zeros(1), sample.len() / 2);
    [(UTF_16LE, odd, even), (UTF_16BE, even, odd)]
        .into_iter()
        .find(|&(_, high, low)| 2 * high > pairs && 10 * low < pairs)
        .map(|(encoding, ..)| encoding)
}

/// A stray byte or a character cut off at the end does not make UTF-8 into something else.
fn is_utf8(head: &[u8]) -> bool {
    if str::from_utf8(head).map_or_else(|error| error.error_len().is_none(), |_| true) {
        return true;
    }
    let (mut good, mut bad) = (0, 0);
    for piece in head.utf8_chunks() {
        good += piece.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        bad += piece.invalid().len();
    }
    good > 3 * bad
}

/// A header alone is too little text for statistics, so a code page under which it spells known
/// names wins over the statistical guess.
fn legacy(head: &[u8]) -> &'static Encoding {
    let lines = head.split(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> =
        lines.flat_map(|line| line.iter().chain(b"\n")).copied().take(SAMPLE_BYTES).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let merit = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling(&sample).0;
        let cells =
            text.split([',', ';', '\t', '|', ' ', '\n', '\r']).filter(|cell| !cell.is_ascii());
        let merit = |cell: &str| {
            // Currency signs and no-break spaces inside numbers tell code pages apart too.
            let number = crate::input::number::is_number(cell.trim_matches('"').as_bytes());
            4 * usize::from(names::is_known(cell)) + usize::from(number)
        };
        cells.take(400).map(merit).sum::<usize>()
    };
    // The last of equals wins.
    LEGACY.into_iter().rev().chain([guess]).max_by_key(merit).unwrap_or(guess)
}
