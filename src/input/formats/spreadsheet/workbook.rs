//! One way to a workbook's sheets, whichever of calamine's readers has it.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};

use calamine::{Data, Dimensions, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsx};

use super::cells::{SheetBuilder, Worksheet};
use super::damage::{WHAT, damaged};
use super::drift::round_drifted_times;
use super::limits;
use crate::diagnostics::InputError;
use crate::input::formats::panics;
use crate::input::formats::signature::WorkbookFormat;

trait ReadAndSeek: Read + Seek {}

impl<T: Read + Seek> ReadAndSeek for T {}

/// An open workbook.
pub struct Workbook(Sheets<Box<dyn ReadAndSeek>>);

impl Workbook {
    /// Opens `file`, unless it is past a limit.
    pub fn open(mut file: File, format: WorkbookFormat) -> Result<Self, InputError> {
        panics::as_damage(WHAT, || {
            let bytes: Box<dyn ReadAndSeek> = if format == WorkbookFormat::Xls {
                Box::new(Cursor::new(limits::read_xls(&file)?))
            } else {
                limits::check_zipped(&file, format)?;
                file.rewind()?;
                Box::new(BufReader::new(file))
            };
            Ok(Self(match format {
                WorkbookFormat::Xlsx => Sheets::Xlsx(Xlsx::new(bytes).map_err(damaged)?),
                WorkbookFormat::Xls => Sheets::Xls(Xls::new(bytes).map_err(damaged)?),
                WorkbookFormat::Ods => Sheets::Ods(Ods::new(bytes).map_err(damaged)?),
            }))
        })
    }

    /// Every sheet's name, in the order of the tabs.
    pub fn sheet_names(&self) -> Vec<String> {
        self.0.sheet_names()
    }

    /// The names of the sheets that have cells, with the hidden ones last.
    pub fn data_sheet_names(&self) -> Vec<String> {
        let mut sheets = self.0.sheets_metadata().to_vec();
        sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
        sheets.into_iter().map(|sheet| sheet.name).collect()
    }

    /// A sheet's first rows that are not empty.
    pub fn read(&mut self, name: &str, most_rows: usize) -> Result<Worksheet, InputError> {
        let mut builder = SheetBuilder::default();
        panics::as_damage(WHAT, || {
            // Cell by cell, so that one far-off cell costs no rectangle of empty ones.
            if let Sheets::Xlsx(xlsx) = &mut self.0 {
                let mut cells = xlsx.worksheet_cells_reader(name).map_err(damaged)?;
                while builder.row_count() < most_rows
                    && let Some(cell) = cells.next_cell().map_err(damaged)?
                {
                    let (row, column) = cell.get_position();
                    builder.push(row, column, &Data::from(cell.get_value().clone()))?;
                }
                return Ok(());
            }
            let range = self.0.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                if builder.row_count() >= most_rows {
                    break;
                }
                builder.push(top + row as u32, left + column as u32, value)?;
            }
            Ok(())
        })?;
        let mut sheet = builder.finish()?;
        round_drifted_times(&mut sheet.grid)?;
        Ok(sheet)
    }

    /// A sheet's merged cells. calamine does not give those of an ods file.
    pub fn merged_ranges(&mut self, name: &str) -> Result<Vec<Dimensions>, InputError> {
        panics::as_damage(WHAT, || match &mut self.0 {
            Sheets::Xlsx(xlsx) => xlsx.merge_cells_by_sheet_name(name).map_err(damaged),
            Sheets::Xls(xls) => xls.merge_cells_by_sheet_name(name).map_err(damaged),
            _ => Ok(Vec::new()),
        })
    }
}
