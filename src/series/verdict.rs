//! Decides when an input's data issues are too many to go on.

use crate::data::Price;
use crate::diagnostics::{
    ConflictCause, DataIssue, Evidence, InputError, IssueLog, RangeCause, SeriesError,
};

/// Refuses the earliest issue that `--strict` does not allow. Whether a line of text is a footer
/// is known only once `is_complete`.
pub fn refuse_strict(issues: &IssueLog, is_complete: bool) -> Result<(), InputError> {
    let refused = issues
        .notable()
        .filter(|&(issue, _)| issue.fails_strict() && (is_complete || issue != DataIssue::Prose));
    let Some((issue, tally)) = refused.min_by_key(|(_, tally)| tally.places[0].location) else {
        return Ok(());
    };
    let evidence = tally.evidence.clone();
    Err(InputError::at(tally.places[0], SeriesError::Strict { issue, evidence }))
}

/// Refuses an input in which most bars contradict their own high and low.
pub fn refuse_mixed_up_columns(issues: &IssueLog) -> Result<(), InputError> {
    let inverted = issues.count(DataIssue::HighBelowLow);
    let outside = issues.count(DataIssue::OutsideRange);
    let (count, rows) = (inverted + outside, issues.priced_rows);
    let commonest =
        if inverted > outside { DataIssue::HighBelowLow } else { DataIssue::OutsideRange };
    let Some(example) = issues.tally(commonest) else { return Ok(()) };
    if 2 * count <= rows {
        return Ok(());
    }
    let cause = match example.evidence {
        _ if inverted * 20 > outside => RangeCause::HighAndLow,
        Evidence::Outside { price: Price::Open, .. } => RangeCause::Open,
        _ => RangeCause::Close,
    };
    let evidence = example.evidence.clone();
    let problem = SeriesError::MostlyOutsideRange { count, rows, evidence, cause };
    Err(InputError::at(example.places[0], problem))
}

/// Refuses an input in which over five timestamps, and over a tenth, repeat with other prices.
pub fn refuse_conflicts(issues: &IssueLog, cause: ConflictCause) -> Result<(), InputError> {
    let Some(repeated) = issues.tally(DataIssue::Repeated) else { return Ok(()) };
    let (count, rows) = (issues.conflicts, issues.priced_rows);
    if count <= 5 || 10 * count <= rows.saturating_sub(repeated.count) {
        return Ok(());
    }
    let evidence = repeated.evidence.clone();
    let problem = SeriesError::ManyConflicts { count, rows, evidence, cause };
    Err(InputError::at(repeated.places[0], problem))
}
