//! JSON Lines: an object or a list on each line, streamed like text.

use std::io::{self, Cursor, Read};
use std::sync::Arc;

use super::line_chunks::{JsonLines, LineChunks, MAX_LINE_BYTES, StoredLines};
use super::line_layout::LineLayout;
use super::value::Value;
use super::{document, reply, syntax};
use crate::diagnostics::{FormatError, InputError, JsonError};
use crate::input::formats::container::Bytes;
use crate::input::overrides::Overrides;
use crate::input::plan::ReadPlan;
use crate::input::source::{
    Chunk, Chunks, Decoder, FormatDescription, HeadSize, OpenInput, ReadOptions, Source,
    StoredChunks,
};
use crate::input::typed::{self, Detection, Grid, GridReader, Likeness, TypedHead};

/// A live feed may greet before it sends rows, but not for longer than this.
const MOST_GREETING_LINES: usize = 8;

/// Whether an input's first line is a whole row, and not a document or the start of one.
pub fn is_row(line: &[u8], overrides: &Overrides) -> bool {
    let Ok(text) = syntax::prepare(line.to_vec()) else { return false };
    serde_json::from_str::<Value<'_>>(&text).is_ok() && !document::has_prices(&text, overrides)
}

/// Reads the first lines, and detects their schema.
pub fn open(bytes: Bytes, options: &ReadOptions) -> Result<OpenInput, InputError> {
    let mut chunks = LineChunks::new(bytes, options.chunk_bytes);
    let mut head = Vec::new();
    let (layout, finding) = loop {
        let lines = chunks.append_to(&mut head)?;
        let has_ended = lines.is_empty();
        if !has_ended && matches!(options.head, HeadSize::Bytes(size) if head.len() <= size) {
            continue;
        }
        let (layout, finding) = examine(&head, has_ended, &options.overrides)?;
        let is_waiting = options.is_live() && !has_ended && head.len() <= MAX_LINE_BYTES;
        let is_greeting = is_waiting && lines.end <= MOST_GREETING_LINES;
        match finding {
            Some(found) if found.likeness > Likeness::Numbers => break (layout, found),
            Some(_) if is_greeting => {}
            None if is_waiting => {}
            None if options.overrides.json_path.is_some() => {
                return Err(JsonError::NoLineHasPath.into());
            }
            _ => break (layout, unless_reply(finding, &head)?),
        }
    };
    let schema = finding.schema?;
    let rest = chunks.into_rest().map(|rest| Box::new(rest) as Bytes);
    let source = LinesSource { head, rest, layout, chunk_bytes: options.chunk_bytes };
    let facts = vec![("format", "JSON Lines".to_owned())];
    let format = FormatDescription { facts, ..FormatDescription::default() };
    Ok(OpenInput { source: Box::new(source), schema, format })
}

fn examine(
    head: &[u8],
    is_whole: bool,
    overrides: &Overrides,
) -> Result<(LineLayout, Option<Detection>), InputError> {
    let layout = LineLayout::learn(head, overrides);
    let mut rows = Grid::default();
    let filled = layout.fill(head, 0, &mut rows);
    let head = TypedHead { names: Some(&layout.names), rows: &rows, later: None, is_whole };
    let finding = typed::detect(head, overrides);
    // After good rows, a bad line ends the run only when its turn comes.
    if finding.as_ref().is_none_or(|finding| finding.schema.is_err()) {
        filled?;
    }
    Ok((layout, finding))
}

/// Lines that do not look like prices are still read, unless they are an API's complaint.
fn unless_reply(finding: Option<Detection>, head: &[u8]) -> Result<Detection, InputError> {
    let first = serde_json::Deserializer::from_slice(head).into_iter::<Value<'_>>().next();
    let message = first.and_then(|value| reply::message(&value.ok()?.node()));
    let is_short = memchr::memchr_iter(b'\n', head).count() <= MOST_GREETING_LINES;
    match (finding, message) {
        (_, Some(message)) if is_short => Err(JsonError::Reply(message).into()),
        (Some(finding), _) => Ok(finding),
        (None, _) => Err(InputError::new(FormatError::NoRows("JSON"))),
    }
}

/// JSON Lines whose head is in memory, and the rest still to be read.
struct LinesSource {
    head: Vec<u8>,
    /// `None` if the input ended within the head.
    rest: Option<Bytes>,
    layout: LineLayout,
    chunk_bytes: usize,
}

impl Source for LinesSource {
    fn is_short(&self) -> bool {
        self.rest.is_none()
    }

    fn decoder(&self, plan: &Arc<ReadPlan>) -> Arc<dyn Decoder> {
        Arc::new(LinesDecoder { layout: self.layout.clone(), plan: Arc::clone(plan) })
    }

    fn head_chunks(&self, _: &Arc<ReadPlan>) -> Result<Box<dyn Chunks + '_>, InputError> {
        Ok(Box::new(LineChunks::new(&self.head[..], self.chunk_bytes)))
    }

    fn into_chunks(self: Box<Self>, _: &Arc<ReadPlan>) -> Result<Box<dyn Chunks>, InputError> {
        let rest = self.rest.unwrap_or_else(|| Box::new(io::empty()));
        Ok(Box::new(LineChunks::new(Cursor::new(self.head).chain(rest), self.chunk_bytes)))
    }

    fn into_stored(
        self: Box<Self>,
        plan: &Arc<ReadPlan>,
    ) -> Result<Box<dyn StoredChunks>, InputError> {
        Ok(Box::new(StoredLines::new(&mut *self.into_chunks(plan)?)?))
    }
}

struct LinesDecoder {
    layout: LineLayout,
    plan: Arc<ReadPlan>,
}

impl Decoder for LinesDecoder {
    fn decode(&self, chunk: &mut Chunk) -> Result<(), InputError> {
        let Chunk { raw, batch, issues } = chunk;
        let JsonLines { text, lines } = raw.get();
        self.plan.prepare(batch);
        let mut reader = GridReader::new(&self.plan);
        let mut cells = Grid::default();
        let filled = self.layout.fill(text, lines.start, &mut cells);
        for row in cells.rows() {
            reader.read(row, batch, issues)?;
        }
        filled
    }
}
