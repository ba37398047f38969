//! Finds the text encoding.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::*;

use crate::input::cells::names;
use crate::input::cells::number::is_number;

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
    let encoding = match chosen.or_else(|| utf16(sample)) {
        Some(encoding) => encoding,
        None if is_utf8(head) => UTF_8,
        None => legacy(head),
    };
    (encoding, 0)
}

/// Digits and punctuation in UTF-16 have a zero in every other byte.
fn utf16(sample: &[u8]) -> Option<&'static Encoding> {
    memchr::memchr(0, sample)?;
    let (pairs, _) = sample.as_chunks::<2>();
    let first_zeros = pairs.iter().filter(|pair| pair[0] == 0).count();
    let second_zeros = pairs.iter().filter(|pair| pair[1] == 0).count();
    if 2 * second_zeros > pairs.len() && 10 * first_zeros < pairs.len() {
        Some(UTF_16LE)
    } else if 2 * first_zeros > pairs.len() && 10 * second_zeros < pairs.len() {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// A stray byte or a character cut off at the end does not make UTF-8 into something else.
fn is_utf8(head: &[u8]) -> bool {
    match str::from_utf8(head) {
        Err(error) if error.error_len().is_some() => {}
        _ => return true,
    }
    let mut valid = 0;
    let mut invalid = 0;
    for piece in head.utf8_chunks() {
        valid += piece.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        invalid += piece.invalid().len();
    }
    valid > 3 * invalid
}

/// A header alone is too little text for statistics, so a code page under which it spells known
/// names wins over the statistical guess.
fn legacy(head: &[u8]) -> &'static Encoding {
    let lines = head.split(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> =
        lines.flat_map(|line| line.iter().chain(b"\n")).copied().take(SAMPLE_BYTES).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    let mut best = detector.guess(None, Utf8Detection::Deny);
    let mut best_sense = sense_made(best, &sample);
    for encoding in LEGACY {
        let sense = sense_made(encoding, &sample);
        if sense > best_sense {
            best = encoding;
            best_sense = sense;
        }
    }
    best
}

/// A score for the known names, and the numbers with a currency sign or a no-break space, that
/// `sample` holds in this encoding.
fn sense_made(encoding: &'static Encoding, sample: &[u8]) -> usize {
    let (text, _) = encoding.decode_without_bom_handling(sample);
    let cells = text.split([',', ';', '\t', '|', ' ', '\n', '\r']).filter(|cell| !cell.is_ascii());
    let mut score = 0;
    for cell in cells.take(400) {
        if names::meaning(cell).is_some() {
            score += 4;
        } else if is_number(cell.trim_matches('"')) {
            score += 1;
        }
    }
    score
}
