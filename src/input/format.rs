//! Tells an input's format from its first bytes.

use crate::diagnostics::InputError;

/// Refuses decoded text that cannot be a table of prices, saying what it is.
pub fn refuse_other_text(head: &[u8]) -> Result<(), InputError> {
    let sample = &head[..head.len().min(4096)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
    let start = String::from_utf8_lossy(sample).trim_start().to_lowercase();
    let opens = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    let in_brackets = start.strip_prefix('[').map(str::trim_start);
    let what = if start.is_empty() && head.trim_ascii().is_empty() {
        "the input is empty"
    } else if sample.get(257..262) == Some(b"ustar") {
        "this is a tar archive; unpack it first"
    } else if controls * 20 > sample.len() {
        "this is binary data, not a table of text"
    } else if opens(&[
        "<!doctype",
        "<html",
        "<head",
        "<body",
        "<table",
        "<div",
        "<script",
        "<meta",
        "<h1",
        "<!--",
    ]) {
        "this is an HTML page, not CSV; the download may have returned an error or login page"
    } else if opens(&["<?xml"]) {
        "this is XML, not CSV; export the data as CSV"
    } else if opens(&["{"])
        || in_brackets.is_some_and(|rest| rest.starts_with(['{', '[', ']', '"']))
    {
        "this is JSON, not CSV; ask the source for CSV or convert it, for example with jq"
    } else {
        return Ok(());
    };
    Err(InputError::new(what))
}
