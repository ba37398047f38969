//! The pages of one column in one row group, which any thread may unpack ahead of their turn.
//!
//! Unpacking is half the work of reading a file. Values must be read in order, so if pages were
//! unpacked only then, the other threads would wait.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use super::checked_file::{CheckedFile, MAX_PART_BYTES, past_limit};

/// A dictionary's values take up to 32 bytes each in memory.
const MAX_DICTIONARY_VALUES: usize = MAX_PART_BYTES / 32;
/// Several chunks' worth, since a row group often ends in a page of a few rows.
const ROWS_AHEAD: u32 = 32_768;
const MOST_PAGES_AHEAD: usize = 4;

/// What a column lacks of having enough rows unpacked ahead.
#[derive(Clone, Copy, PartialEq)]
pub enum Ahead {
    Nothing,
    Page,
    /// The pages of this row group are all unpacked.
    NextGroup,
}

/// A handle on a column's pages. Its clones share one place among them.
#[derive(Clone)]
pub struct Pages(Arc<Mutex<PageQueue>>);

struct PageQueue {
    reader: SerializedPageReader<CheckedFile>,
    /// What the reader gave ahead of its turn: a page, the end, or an error.
    unpacked: VecDeque<Result<Option<Page>>>,
}

impl Pages {
    /// The pages of `chunk`, which has so many rows.
    pub fn new(file: &Arc<CheckedFile>, chunk: &ColumnChunkMetaData, rows: usize) -> Result<Self> {
        let reader = SerializedPageReader::new(Arc::clone(file), chunk, rows, None)?;
        Ok(Self(Arc::new(Mutex::new(PageQueue { reader, unpacked: VecDeque::new() }))))
    }

    /// What could be unpacked for this column now.
    pub fn next_to_unpack(&self) -> Ahead {
        self.0.try_lock().map_or(Ahead::Nothing, |queue| queue.next_to_unpack())
    }

    /// Unpacks one more page, if one is wanted. Pages cannot be skipped after this.
    pub fn unpack_ahead(&self) {
        if let Ok(mut queue) = self.0.try_lock()
            && queue.next_to_unpack() == Ahead::Page
        {
            let page = queue.unpack();
            queue.unpacked.push_back(page);
        }
    }

    /// Waits awake, since another thread holds the lock only to unpack the page that is wanted.
    fn lock(&self) -> Result<MutexGuard<'_, PageQueue>> {
        loop {
            match self.0.try_lock() {
                Ok(queue) => return Ok(queue),
                Err(TryLockError::WouldBlock) => std::thread::yield_now(),
                // The lock is poisoned only if a page made the crate panic.
                Err(TryLockError::Poisoned(_)) => {
                    return Err(ParquetError::General("a page cannot be unpacked".to_owned()));
                }
            }
        }
    }
}

impl PageQueue {
    fn next_to_unpack(&self) -> Ahead {
        let mut rows = 0;
        for entry in &self.unpacked {
            match entry {
                Ok(Some(Page::DictionaryPage { .. })) => {}
                Ok(Some(page)) => rows = page.num_values().saturating_add(rows),
                Ok(None) => return Ahead::NextGroup,
                Err(_) => return Ahead::Nothing,
            }
            if rows >= ROWS_AHEAD || self.unpacked.len() >= MOST_PAGES_AHEAD {
                return Ahead::Nothing;
            }
        }
        Ahead::Page
    }

    fn unpack(&mut self) -> Result<Option<Page>> {
        match self.reader.get_next_page()? {
            Some(Page::DictionaryPage { num_values, .. })
                if num_values as usize > MAX_DICTIONARY_VALUES =>
            {
                Err(past_limit())
            }
            page => Ok(page),
        }
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let mut queue = self.lock()?;
        queue.unpacked.pop_front().unwrap_or_else(|| queue.unpack())
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.lock()?.reader.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.lock()?.reader.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
