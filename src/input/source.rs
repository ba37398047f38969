//! What every input format gives the pipeline: chunks of rows, and a decoder for them.
//!
//! Chunks are read in order and decoded on any thread, so a format leaves all that it can to its
//! [`Decoder`].

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::overrides::Overrides;
use super::plan::ReadPlan;
use super::schema::Schema;
use crate::data::Batch;
use crate::diagnostics::{FormatNote, InputError, IssueLog, RowNames};

/// How much of an input is looked at before its schema is decided.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HeadSize {
    Bytes(usize),
    /// As little as will do, for `--live`.
    FirstRows,
}

/// How inputs are opened and cut into chunks.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    pub overrides: Overrides,
    pub head: HeadSize,
    /// The usual size of a chunk of text. It changes the speed and nothing else.
    pub chunk_bytes: usize,
    /// Off only in the tests that hold the fast path to the record reader's results.
    pub use_fast_path: bool,
    /// The bytes read so far, from all inputs.
    pub progress: Arc<AtomicU64>,
}

/// The bytes that a bar counts for, where a size in bytes has to be turned into rows.
pub const BAR_BYTES: usize = 32;

impl ReadOptions {
    /// The rows in a chunk of a format that is not text. A wide row makes a bar for each symbol.
    pub fn chunk_rows(&self, schema: &Schema) -> usize {
        (self.chunk_bytes / BAR_BYTES / schema.groups.len()).max(1)
    }

    /// Whether rows are wanted as soon as they arrive.
    pub fn is_live(&self) -> bool {
        self.head == HeadSize::FirstRows
    }
}

impl Default for ReadOptions {
    /// A chunk and the columns made from it fit a core's second-level cache.
    fn default() -> Self {
        Self {
            overrides: Overrides::default(),
            head: HeadSize::Bytes(4 << 20),
            chunk_bytes: 128 << 10,
            use_fast_path: true,
            progress: Arc::default(),
        }
    }
}

/// An input whose head has been read and understood.
pub struct OpenInput {
    pub source: Box<dyn Source>,
    pub schema: Schema,
    pub format: FormatDescription,
}

/// What is said of an input's format.
#[derive(Clone, Debug, Default)]
pub struct FormatDescription {
    /// The lines that `check` starts with, each a name and its value.
    pub facts: Vec<(&'static str, String)>,
    pub row_names: RowNames,
    pub notes: Vec<FormatNote>,
}

/// Some consecutive rows of an input. The pipeline reuses it, so its buffers last.
#[derive(Default)]
pub struct Chunk {
    /// The rows as they were read.
    pub raw: RawSlot,
    /// The rows once they are decoded. It is empty when [`Chunks::next`] is called.
    pub batch: Batch,
    /// The issues met in these rows, likewise.
    pub issues: IssueLog,
}

impl Chunk {
    /// Does work for later chunks that need not wait for their turn. Skipping it loses only speed.
    pub fn work_ahead(&mut self) {
        if let Some(rows) = &mut self.raw.0 {
            rows.work_ahead();
        }
    }
}

/// What a format's [`Chunks`] hand to its [`Decoder`].
pub trait RawRows: Any + Send {
    /// See [`Chunk::work_ahead`].
    fn work_ahead(&mut self) {}
}

/// Holds the raw rows of any one format.
#[derive(Default)]
pub struct RawSlot(Option<Box<dyn RawRows>>);

impl RawSlot {
    /// The rows of this format, which start out empty if the slot last held another's.
    pub fn get<T: RawRows + Default>(&mut self) -> &mut T {
        self.0.take_if(|rows| !(&**rows as &dyn Any).is::<T>());
        let rows: &mut dyn Any = &mut **self.0.get_or_insert_with(|| Box::new(T::default()));
        rows.downcast_mut().expect("rows of another type were just removed")
    }
}

/// The rows of an input in one format.
pub trait Source: Send {
    /// Whether the input ends within its head, and so may be sorted in memory.
    fn is_short(&self) -> bool;

    /// What turns this source's chunks into batches.
    fn decoder(&self, plan: &Arc<ReadPlan>) -> Arc<dyn Decoder>;

    /// The chunks of the head. The same rows come again from the two methods below.
    fn head_chunks(&self, plan: &Arc<ReadPlan>) -> Result<Box<dyn Chunks + '_>, InputError>;

    /// All the chunks, to be read once.
    fn into_chunks(self: Box<Self>, plan: &Arc<ReadPlan>) -> Result<Box<dyn Chunks>, InputError>;

    /// The same chunks, to be read in any order and more than once.
    fn into_stored(
        self: Box<Self>,
        plan: &Arc<ReadPlan>,
    ) -> Result<Box<dyn StoredChunks>, InputError>;
}

/// Chunks in file order.
pub trait Chunks: Send {
    /// Fills `chunk` with the next rows; false at the end.
    fn next(&mut self, chunk: &mut Chunk) -> Result<bool, InputError>;
}

/// Chunks by their index in file order.
pub trait StoredChunks: Send {
    /// Fills `chunk` with the same rows each time; false past the last chunk.
    fn read(&mut self, index: usize, chunk: &mut Chunk) -> Result<bool, InputError>;
}

/// Stored chunks, read once from first to last.
pub struct InOrder {
    chunks: Box<dyn StoredChunks>,
    next: usize,
}

impl InOrder {
    /// Starts at the first of `chunks`.
    pub fn new(chunks: Box<dyn StoredChunks>) -> Self {
        Self { chunks, next: 0 }
    }
}

impl Chunks for InOrder {
    fn next(&mut self, chunk: &mut Chunk) -> Result<bool, InputError> {
        self.next += 1;
        self.chunks.read(self.next - 1, chunk)
    }
}

/// The part of reading that runs on any thread.
pub trait Decoder: Send + Sync {
    /// Completes the chunk's batch and issues, with the rows in file order. After an error the
    /// batch holds at least the rows before it.
    fn decode(&self, chunk: &mut Chunk) -> Result<(), InputError>;
}
