//! Finds the text encoding.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::*;

use crate::input::cells::names;
use crate::input::cells::number::is_number;

const SAMPLE_BYTES: usize = 64 << 10;
/// In UTF-16, at least this share of the characters has its zero byte on the one side, and at most
/// this share on the other.
const LEAST_ZEROS: f64 = 0.5;
const MOST_STRAY_ZEROS: f64 = 0.1;
/// Text is UTF-8 if it has more than this many valid bytes beyond ASCII for each invalid one.
const VALID_PER_STRAY_BYTE: usize = 3;
/// The cells that are scored under each code page, and a known name's score against a number's 1.
const CELLS_SCORED: usize = 400;
const NAME_SCORE: usize = 4;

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
    let zeros_at =
        |at: usize| pairs.iter().filter(|pair| pair[at] == 0).count() as f64 / pairs.len() as f64;
    let has_zeros_at =
        |at: usize| zeros_at(at) > LEAST_ZEROS && zeros_at(1 - at) < MOST_STRAY_ZEROS;
    if has_zeros_at(1) { Some(UTF_16LE) } else { has_zeros_at(0).then_some(UTF_16BE) }
}

/// A stray byte or a character cut off at the end does not make UTF-8 into something else.
fn is_utf8(head: &[u8]) -> bool {
    // Vector instructions find the first fault, and the standard library tells its kind.
    match str::from_utf8(&head[Encoding::utf8_valid_up_to(head)..]) {
        Err(error) if error.error_len().is_some() => {}
        _ => return true,
    }
    let mut valid = 0;
    let mut invalid = 0;
    for piece in head.utf8_chunks() {
        valid += piece.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        invalid += piece.invalid().len();
    }
    valid > VALID_PER_STRAY_BYTE * invalid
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
    for cell in cells.take(CELLS_SCORED) {
        if names::meaning(cell).is_some() {
            score += NAME_SCORE;
        } else if is_number(cell.trim_matches('"')) {
            score += 1;
        }
    }
    score
}
