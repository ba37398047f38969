//! Flags that are valid, but probably do not say what the user meant.

use crate::analysis::Implied;
use crate::diagnostics::RunWarning;
use crate::pipeline::RunConfig;
use crate::time::zone_with_summer_time;

/// The usual levels of value at risk, written as fractions.
const LEVELS_AS_FRACTIONS: [f64; 6] = [0.01, 0.025, 0.05, 0.95, 0.975, 0.99];

/// Each doubtful flag, with its warning.
pub fn flag_warnings(config: &RunConfig) -> Vec<(&'static str, RunWarning)> {
    let columns = &config.columns;
    let mut warnings = Vec::new();
    let implied = match columns.implied {
        Some(Implied::Percent(percent)) => Some(percent),
        _ => None,
    };
    for (flag, percent) in [("--implied", implied), ("--target-vol", columns.target)] {
        if let Some(percent) = percent.filter(|&percent| config.series.mistakes_fraction(percent)) {
            warnings.push((flag, RunWarning::FlagIsPercent(percent)));
        }
    }
    for (flag, percent) in [("--var", columns.value_at_risk), ("--es", columns.shortfall)] {
        let Some(percent) = percent else { continue };
        if percent > 50.0 {
            warnings.push((flag, RunWarning::TailIsConfidence { flag, percent }));
        } else if LEVELS_AS_FRACTIONS.contains(&percent) {
            warnings.push((flag, RunWarning::TailIsPercent { flag, percent }));
        }
    }
    if columns.has_unstated_horizon() {
        let flags = columns.risk_flags();
        warnings.push((flags[0], RunWarning::OneBarRisk));
    }
    let series = &config.series;
    for (flag, zone) in
        [("--timezone", &series.timezone), ("--input-timezone", &series.input_timezone)]
    {
        if let Some(meant) = zone.as_ref().and_then(zone_with_summer_time) {
            warnings.push((flag, RunWarning::ZoneHasNoSummerTime { meant }));
        }
    }
    warnings
}
