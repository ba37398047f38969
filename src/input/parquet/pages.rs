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

    /// Whether the next page is neither unpacked nor being unpacked.
    pub fn is_behind(&self) -> bool {
        self.0.try_lock().is_ok_and(|queue| queue.unpacked.is_empty())
    }

    /// Whether the end is known to come next.
    pub fn is_at_end(&self) -> bool {
        self.0.try_lock().is_ok_and(|queue| matches!(queue.unpacked.front(), Some(Ok(None))))
    }

    /// Unpacks the next page of values, and any dictionary before it. Pages cannot be skipped
    /// after this.
    pub fn unpack_ahead(&self) {
        let Ok(mut queue) = self.0.try_lock() else { return };
        if !queue.unpacked.is_empty() {
            return;
        }
        let page = queue.unpack();
        let is_dictionary = matches!(page, Ok(Some(Page::DictionaryPage { .. })));
        queue.unpacked.push_back(page);
        if is_dictionary {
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
                // A page made the crate panic.
                Err(TryLockError::Poisoned(_)) => {
                    return Err(ParquetError::General("a page cannot be unpacked".to_owned()));
                }
            }
        }
    }
}

impl PageQueue {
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
