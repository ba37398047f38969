//! Opens a file, and turns its chunks into clean rows.

use std::sync::Arc;

use super::config::RunConfig;
use super::files::Input;
use super::outcome::{Interpretation, Outcome};
use super::path_columns::PathCells;
use super::zone_warning::zone_warning;
use crate::data::{Batch, Price};
use crate::diagnostics::{InputError, IssueLog, Message};
use crate::input::plan::ReadPlan;
use crate::input::{Chunk, Decoder, OpenInput, Source};
use crate::series::{Annualization, clean, verdict};

/// A file whose columns have been matched to the command's needs.
pub struct OpenFile {
    pub source: Box<dyn Source>,
    pub reader: ChunkReader,
}

impl OpenFile {
    /// Opens `input`, and records in `outcome` how it was understood, even if that then fails.
    pub fn open(
        config: &RunConfig,
        input: &Input,
        outcome: &mut Outcome,
    ) -> Result<Self, InputError> {
        let OpenInput { source, mut schema, format } = input.open(config)?;
        let mut path_cells = None;
        if !input.path_columns.is_empty() {
            path_cells = Some(Arc::new(input.path_columns.add_to(&mut schema, config)));
        }
        outcome.origin.set_row_names(0, format.row_names.clone());
        for note in &format.notes {
            outcome.warn(note.clone());
        }
        outcome.interpretation =
            Some(Interpretation { format, schema: schema.clone(), direction: None });

        let required = &config.required;
        let plan = Arc::new(ReadPlan::new(schema, required)?);
        if let Some(warning) = zone_warning(&plan.schema, &config.series) {
            outcome.warn(warning);
        }
        let is_year_stated = config.series.annualization != Annualization::Unstated;
        for warning in plan.warnings(is_year_stated) {
            if config.series.is_strict && warning.fails_strict() {
                return Err(InputError::new(warning));
            }
            outcome.diagnostics.push(Message::of_input(&input.name, warning));
        }
        let mut file_plan = Arc::clone(&plan);
        if let Some(cells) = &path_cells {
            file_plan = Arc::new(cells.plan_of_file(ReadPlan::new(plan.schema.clone(), required)?));
        }
        let decoder = source.decoder(&file_plan);
        let reader =
            ChunkReader { plan, file_plan, decoder, path_cells, dropped_prices: Vec::new() };
        Ok(Self { source, reader })
    }
}

/// Decodes and cleans the chunks of one file, on any thread.
#[derive(Clone)]
pub struct ChunkReader {
    pub plan: Arc<ReadPlan>,
    /// The same without the columns in the file's path.
    pub file_plan: Arc<ReadPlan>,
    decoder: Arc<dyn Decoder>,
    path_cells: Option<Arc<PathCells>>,
    /// Prices that are read, but that a file joined to this one lacks.
    pub dropped_prices: Vec<Price>,
}

impl ChunkReader {
    /// After an error the chunk's batch holds the rows before it.
    pub fn read(&self, config: &RunConfig, chunk: &mut Chunk) -> Result<(), InputError> {
        let mut decoded = self.decoder.decode(chunk);
        let Chunk { batch, issues, .. } = chunk;
        if let Some(cells) = &self.path_cells {
            decoded = cells.fill(&self.plan, batch).and(decoded);
        }
        if let Err(error) = &decoded {
            drop_rows_from(error, batch);
        }
        clean(batch, config.required.adjust, issues);
        for &price in &self.dropped_prices {
            batch[price].clear();
        }
        refuse_if_strict(config, batch, issues)?;
        decoded
    }
}

fn refuse_if_strict(
    config: &RunConfig,
    batch: &mut Batch,
    issues: &IssueLog,
) -> Result<(), InputError> {
    if config.series.is_strict
        && let Err(error) = verdict::refuse_strict(issues, false)
    {
        drop_rows_from(&error, batch);
        return Err(error);
    }
    Ok(())
}

fn drop_rows_from(error: &InputError, batch: &mut Batch) {
    batch.truncate(batch.locations.partition_point(|&row| Some(row) < error.location()));
}
