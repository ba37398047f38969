//! Reads the file of `--exclude-file`.

use std::path::Path;

use anyhow::{Context, Result, bail};

use super::values;
use crate::data::quoted;
use crate::series::Exclusion;

/// Each line is a date, or a symbol and a date. Comments and a header are passed over.
pub fn read(path: &Path) -> Result<Vec<Exclusion>> {
    let bytes =
        std::fs::read(path).with_context(|| format!("{}: cannot read it", path.display()))?;
    // This also takes off a byte order mark, and follows one to UTF-16.
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    let mut exclusions = Vec::new();
    let mut may_be_header = true;
    for (index, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        let line = line.split(" #").next().unwrap_or(line).trim();
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let is_header = may_be_header && !line.contains(|c: char| c.is_ascii_digit());
        may_be_header = false;
        if is_header {
            continue;
        }
        let Some(exclusion) = parse_line(line) else {
            bail!(
                "{}, line {}: {} is not a date, or a symbol and a date, as in AAPL,2024-01-31",
                path.display(),
                index + 1,
                quoted(line)
            );
        };
        exclusions.push(exclusion);
    }
    Ok(exclusions)
}

fn parse_line(line: &str) -> Option<Exclusion> {
    let halves = line.split_once([',', ';', '\t']).or_else(|| line.rsplit_once(' '));
    if let Some((symbol, date)) = halves
        && !is_written_date(symbol)
        && let Ok(day) = values::day(bare(date))
    {
        let symbol = Some(bare(symbol).to_owned()).filter(|symbol| !symbol.is_empty());
        return Some(Exclusion { symbol, day });
    }
    Some(Exclusion { symbol: None, day: values::day(bare(line)).ok()? })
}

/// A ticker may be all digits, but is never a date with separators.
fn is_written_date(text: &str) -> bool {
    text.contains(['-', '/', '.']) && values::day(bare(text)).is_ok()
}

fn bare(text: &str) -> &str {
    text.trim_matches(['"', ' ', ',', ';', '\t'])
}
