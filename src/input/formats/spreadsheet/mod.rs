//! Workbooks in the xlsx, xls and ods formats: chooses a sheet, and reads it whole.

mod cells;
mod compound;
mod damage;
mod drift;
mod limits;
mod mishaps;
mod workbook;

use std::fs::File;
use std::io::Cursor;

use super::container::Opened;
use super::signature::{Format, WorkbookFormat};
use super::text;
use super::whole::{self, PREVIEW_ROWS, WholeTable};
use crate::data::quoted;
use crate::diagnostics::{FormatNote, InputError, RowNames, WorkbookError};
use crate::input::overrides::Overrides;
use crate::input::source::{FormatDescription, OpenInput, ReadOptions};
use crate::input::typed::{self, Detection, InMemory, Likeness, SAMPLE_ROWS, TypedHead};
use cells::Worksheet;
use workbook::Workbook;

/// A table of no more rows than this may be a cover or a summary.
const MOST_ROWS_OF_COVER: usize = 20;
/// It gives way to a sheet of so many dated prices, whatever its own names promise.
const FEWEST_ROWS_OF_LONG_SERIES: usize = 100;

/// Opens the sheet that `--sheet` names, or else the first that holds prices.
pub fn open(
    file: File,
    format: WorkbookFormat,
    options: &ReadOptions,
) -> Result<OpenInput, InputError> {
    let overrides = &options.overrides;
    let mut workbook = Workbook::open(file, format)?;
    let names = workbook.sheet_names();
    let mut notes = Vec::new();
    let name = match &overrides.sheet {
        Some(wanted) => find_sheet(&names, wanted)?,
        None => choose_sheet(&mut workbook, overrides, &mut notes)?,
    };
    let mut sheet = workbook.read(&name, usize::MAX)?;
    let row_names = RowNames::Sheet { name: quoted(&name), first_column: sheet.first_column };
    let facts = vec![("format", format.name().to_owned()), ("sheet", name.clone())];

    if let Some(lines) = mishaps::as_unsplit_text(&sheet.grid) {
        let bytes = Box::new(Cursor::new(lines));
        let opened = Opened { bytes, format: Format::Text, container: None, on_disk: None };
        let mut input = text::open(opened, options)?;
        input.format.facts.splice(..0, facts);
        input.format.notes = notes;
        return Ok(input);
    }
    let finding = detect(&sheet, overrides)
        .ok_or_else(|| WorkbookError::NoPrices { sheets: vec![quoted(&name)] })?;
    let schema = finding.schema.map_err(|error| row_names.locate(error))?;
    let label_columns = mishaps::label_columns_with_gaps(&sheet.grid, &schema);
    if !label_columns.is_empty() {
        sheet.fill_merged(&workbook.merged_ranges(&name)?, &label_columns)?;
    }
    mishaps::refuse_exchanged_dates(&sheet.grid, &schema)
        .map_err(|error| row_names.locate(error))?;
    let source = Box::new(InMemory::new(sheet.grid, options.chunk_rows(&schema)));
    Ok(OpenInput { source, schema, format: FormatDescription { facts, row_names, notes } })
}

/// Every cell of the sheet whose start `rate` rates highest.
pub fn read_whole<R: Ord>(
    file: File,
    format: WorkbookFormat,
    rate: impl Fn(&WholeTable) -> R,
) -> Result<WholeTable, InputError> {
    let mut workbook = Workbook::open(file, format)?;
    let mut rated = Vec::new();
    for name in workbook.data_sheet_names() {
        let grid = workbook.read(&name, PREVIEW_ROWS)?.grid;
        rated.push((name, rate(&WholeTable { grid, ..WholeTable::default() })));
    }
    let Some(name) = whole::best(rated) else { return Ok(WholeTable::default()) };
    let Worksheet { grid, first_column } = workbook.read(&name, usize::MAX)?;
    if let Some(lines) = mishaps::as_unsplit_text(&grid) {
        return text::read_whole(Box::new(Cursor::new(lines)), rate);
    }
    let row_names = RowNames::Sheet { name: quoted(&name), first_column };
    Ok(WholeTable { grid, row_names, ..WholeTable::default() })
}

fn detect(sheet: &Worksheet, overrides: &Overrides) -> Option<Detection> {
    typed::detect(TypedHead::whole(None, &sheet.grid), overrides)
}

/// A sheet's own name wins over a position, and over a name in another case.
fn find_sheet(names: &[String], wanted: &str) -> Result<String, InputError> {
    let found = (names.iter().find(|name| *name == wanted))
        .or_else(|| names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?))
        .or_else(|| names.iter().find(|name| name.trim().to_lowercase() == wanted.to_lowercase()));
    found.cloned().ok_or_else(|| {
        let sheets = names.iter().map(quoted).collect();
        WorkbookError::NoSuchSheet { wanted: quoted(wanted), sheets }.into()
    })
}

/// The first of the sheets that look most like prices, with a note of any others that do.
fn choose_sheet(
    workbook: &mut Workbook,
    overrides: &Overrides,
    notes: &mut Vec<FormatNote>,
) -> Result<String, InputError> {
    let names = workbook.data_sheet_names();
    if let [only] = &names[..] {
        return Ok(only.clone());
    }
    let mut rated = Vec::new();
    let mut covers = Vec::new();
    let mut has_long_series = false;
    for name in &names {
        let sample = workbook.read(name, SAMPLE_ROWS)?;
        if let Some(Detection { schema, likeness, rows }) = detect(&sample, overrides) {
            rated.push((name, likeness));
            covers.extend((rows <= MOST_ROWS_OF_COVER).then_some(name));
            has_long_series |= rows > MOST_ROWS_OF_COVER
                && sample.grid.len() >= FEWEST_ROWS_OF_LONG_SERIES
                && schema.is_ok_and(|schema| schema.is_dated() && !schema.has_assumed_prices());
        } else if mishaps::as_unsplit_text(&sample.grid).is_some() {
            rated.push((name, Likeness::Numbers));
        }
    }
    let rank = |&&(name, likeness): &&(&String, Likeness)| {
        (!(has_long_series && covers.contains(&name)), likeness)
    };
    // The last of equals is the maximum, so the sheets are taken from the back.
    let Some(&(chosen, best)) = rated.iter().rev().max_by_key(rank) else {
        return Err(WorkbookError::NoPrices { sheets: names.iter().map(quoted).collect() }.into());
    };
    let mut others = Vec::new();
    for (name, likeness) in rated {
        // Unless the choice names its prices, any other table may be the one that is meant.
        let is_rival = likeness >= Likeness::Series || best <= Likeness::Series;
        if name != chosen && is_rival {
            others.push(quoted(name));
        }
    }
    if !others.is_empty() {
        notes.push(FormatNote::OtherSheets { read: quoted(chosen), others });
    }
    Ok(chosen.clone())
}
