//! What makes a table read at a glance: rules around its totals, or shades behind a matrix.

use std::io::{self, Write};

use super::sheet::{Emphasis, Sheet};
use super::table::{self, TableLook};

/// What parts two cells of a line, and what ends the line.
const DIVIDER: &str = "┆";
const EDGE: char = '│';
/// Backgrounds among the 256 colours, for correlations from 0.2, 0.4, 0.6 and 0.8 up, and down.
const REDS: [u8; 4] = [224, 217, 210, 203];
const BLUES: [u8; 4] = [189, 153, 111, 69];

/// Draws a sheet as a table, with its emphasis.
pub fn draw(sheet: &Sheet<'_>, look: TableLook, out: &mut impl Write) -> io::Result<()> {
    let rows = (0..sheet.rows).map(|row| sheet.row_text(row));
    if sheet.emphasis == Emphasis::None {
        return table::draw(&sheet.headings(), rows, look, out);
    }
    let mut plain = Vec::new();
    table::draw(&sheet.headings(), rows, look, &mut plain)?;
    let plain = String::from_utf8_lossy(&plain);
    let mut lines = plain.lines();
    let head: Vec<&str> = lines.by_ref().take(if look.has_header { 3 } else { 1 }).collect();
    let rule = head[0].replace('╭', "├").replace('┬', "┼").replace('╮', "┤");
    writeln!(out, "{}", head.join("\n"))?;
    for (row, line) in lines.enumerate() {
        match sheet.emphasis {
            Emphasis::TotalEvery(count) if row < sheet.rows && (row + 1) % count == 0 => {
                writeln!(out, "{rule}\n{line}")?;
                if row + 1 < sheet.rows {
                    writeln!(out, "{rule}")?;
                }
            }
            Emphasis::Shades if row < sheet.rows => {
                writeln!(out, "{}", shaded(line, sheet.columns.len()))?;
            }
            _ => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}

/// The line is cut from its end, since the first cell is a symbol and may hold anything.
fn shaded(line: &str, columns: usize) -> String {
    let mut cells: Vec<String> =
        line.trim_end_matches(EDGE).rsplitn(columns, DIVIDER).map(str::to_owned).collect();
    cells.reverse();
    for cell in &mut cells[1..] {
        let correlation: f64 = cell.trim().parse().unwrap_or(0.0);
        let shades = if correlation < 0.0 { BLUES } else { REDS };
        if let Some(step) = ((correlation.abs() * 5.0) as usize).min(shades.len()).checked_sub(1) {
            *cell = format!("\x1b[38;5;16;48;5;{}m{cell}\x1b[0m", shades[step]);
        }
    }
    format!("{}{EDGE}", cells.join(DIVIDER))
}
