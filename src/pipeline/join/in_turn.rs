//! Streams files that do not overlap in time, one after another.

use super::scanner::FileScanner;
use super::union::FileSpan;
use crate::data::Price;
use crate::diagnostics::InputError;
use crate::input::plan::ReadPlan;
use crate::pipeline::reader::OpenFile;
use crate::pipeline::replay::Replay;
use crate::pipeline::supply::{Forward, Piece, Supply};
use crate::series::Direction;

/// The files from earliest to latest, if each runs one way and none overlaps the next.
pub fn chronological(spans: &[FileSpan], plan: &ReadPlan) -> Option<Vec<FileSpan>> {
    if spans.iter().any(|span| span.direction == Direction::Mixed) {
        return None;
    }
    let mut order = spans.to_vec();
    order.sort_by_key(|span| span.times.map(|(first, _)| first.instant()));
    let times: Vec<_> = order.iter().filter_map(|span| span.times).collect();
    for pair in times.windows(2) {
        let (end, start) = (pair[0].1.instant(), pair[1].0.instant());
        // Downloads often share their boundary bar. A lone series can drop it in passing.
        if start < end || (start == end && plan.schema.names_symbols()) {
            return None;
        }
    }
    Some(order)
}

/// The pieces of each file in turn, oldest first. A file is opened again when its turn comes.
pub struct FilesInTurn<'a> {
    scanner: FileScanner<'a>,
    order: Vec<FileSpan>,
    unshared_prices: Vec<Price>,
    position: usize,
    current: Option<Box<dyn Supply>>,
}

impl<'a> FilesInTurn<'a> {
    /// The files in this `order`, without the prices that some of them lack.
    pub fn new(
        scanner: FileScanner<'a>,
        order: Vec<FileSpan>,
        unshared_prices: Vec<Price>,
    ) -> Self {
        Self { scanner, order, unshared_prices, position: 0, current: None }
    }

    fn reopen(&self, span: &FileSpan) -> Result<Box<dyn Supply>, InputError> {
        let FileScanner { config, files, .. } = self.scanner;
        let outcome = &mut self.scanner.new_outcome(span.file);
        let OpenFile { source, mut reader } = OpenFile::open(config, &files[span.file], outcome)?;
        reader.dropped_prices.clone_from(&self.unshared_prices);
        if span.direction == Direction::OldestFirst {
            return Ok(Box::new(Forward {
                chunks: source.into_chunks(&reader.file_plan)?,
                reader,
            }));
        }
        let mut replay = Replay::new(source.into_stored(&reader.file_plan)?, reader);
        replay.follow(span.backward_steps.clone());
        Ok(Box::new(replay))
    }
}

impl Supply for FilesInTurn<'_> {
    fn next(&mut self, piece: &mut Piece) -> Result<bool, InputError> {
        while let Some(span) = self.order.get(self.position) {
            let mut supply = match self.current.take() {
                Some(supply) => supply,
                None => self.reopen(span)?,
            };
            if supply.next(piece)? {
                piece.file = span.file;
                self.current = Some(supply);
                return Ok(true);
            }
            self.position += 1;
        }
        Ok(false)
    }

    fn rewind(&mut self) {
        self.position = 0;
        self.current = None;
    }
}
