//! Takes off quotes that change nothing, so that lines as R writes them can take the shortcut.

use memchr::memchr;

use crate::input::text::framing::closing_quote;

/// Returns tidied `text` with the same cells and lines, written into `scratch` if it has quotes.
pub fn unquote<'a>(text: &'a [u8], delimiter: u8, scratch: &'a mut Vec<u8>) -> &'a [u8] {
    let parts_cells = |byte: u8| byte == delimiter || byte == b'\n';
    // A byte order mark must not come to start a line.
    let ends_plain_text = |&byte: &u8| parts_cells(byte) || byte == b'"' || byte == 0xef;
    let (mut copied, mut at) = (0, 0);
    scratch.clear();
    while let Some(quote) = memchr(b'"', &text[at..]).map(|found| at + found) {
        at = quote + 1;
        if quote > 0 && !parts_cells(text[quote - 1]) {
            continue;
        }
        let end = at + text[at..].iter().position(ends_plain_text).unwrap_or(0);
        match text[end..] {
            [b'"', next, ..] if parts_cells(next) || next == b'\r' => {
                scratch.extend_from_slice(&text[copied..quote]);
                scratch.extend_from_slice(&text[at..end]);
                (copied, at) = (end + 1, end + 1);
            }
            _ => at = closing_quote(text, at).map_or(text.len(), |end| end + 1),
        }
    }
    if copied == 0 {
        return text;
    }
    scratch.extend_from_slice(&text[copied..]);
    scratch
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::text::framing::{Delimiter, count_lines};
    use crate::testing::seeded;

    fn records(text: &[u8]) -> Vec<csv::ByteRecord> {
        let records = Delimiter::Byte(b',').reader(text).into_byte_records().map(Result::unwrap);
        records.filter(|record| record.len() > 1 || !record[0].is_empty()).collect()
    }

    #[test]
    fn only_needed_quotes_stay() {
        let text = b"\"a\",\"1,2\",\"\",\"b\"\"\",\"c\"\r\n";
        assert_eq!(unquote(text, b',', &mut Vec::new()), b"a,\"1,2\",,\"b\"\"\",c\r\n");
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn csv_reads_the_same_cells(text in "(\"|\"|,|\n|\r\n|a| ){0,24}") {
            let mut scratch = Vec::new();
            let unquoted = unquote(text.as_bytes(), b',', &mut scratch);
            prop_assert_eq!(records(unquoted), records(text.as_bytes()));
            prop_assert_eq!(count_lines(unquoted), count_lines(text.as_bytes()));
        }
    }
}
