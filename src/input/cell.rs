//! Takes the padding and wrapping off a cell.

/// A cell without padding, and without the `'` or `="…"` that spreadsheets wrap text in.
pub fn bare(cell: &[u8]) -> &[u8] {
    match cell.trim_ascii() {
        [b'=', b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] | [b'\'', inner @ ..] => inner,
        cell => cell,
    }
}

/// A cell as `--keep` carries it: without spaces around it or a line's closing CR.
pub fn as_typed(mut cell: &[u8]) -> &[u8] {
    while let [b' ', rest @ ..] | [rest @ .., b' ' | b'\r'] = cell {
        cell = rest;
    }
    cell
}
