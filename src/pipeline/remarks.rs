//! The warnings and notes that a run leaves.

use super::job::{Job, Year};
use super::outcome::{Note, Outcome, Series};
use crate::analysis::Recipe;
use crate::data::{Dirt, Findings, Price, Stamp, counted, date_of_day};
use crate::input::plan::Plan;
use crate::series::{Spacing, TRADING_DAYS, notes};

/// Each notable kind of dirt, in words.
pub fn on_dirt(
    job: &Job,
    plan: &Plan,
    findings: &Findings,
    line_name: impl Fn(u64) -> String,
) -> Vec<(Dirt, String)> {
    let context = notes::Context {
        live: job.is_live(),
        adjusted: job.request.adjust,
        has_adjusted_close: plan
            .layout
            .groups
            .iter()
            .any(|group| group.column(Price::AdjClose).is_some()),
    };
    notes::notable(findings)
        .map(|dirt| (dirt, notes::warning(dirt, findings, context, &line_name)))
        .collect()
}

pub fn on_dates(job: &Job, plan: &Plan) -> Option<String> {
    if let Some(sign) = plan.layout.sign_of_newest_first {
        return Some(format!(
            "the rows seem to run newest first ({sign}), but with no whole dates they are computed in file order; \
             reverse them, or describe the dates with --date-format"
        ));
    }
    let date = plan.layout.date.as_ref()?;
    if date.undecided {
        let is_at_stake = job.year == Year::Unstated && !date.shows_clock;
        let year = if is_at_stake { ", and whether the bars are daily or monthly" } else { "" };
        return Some(format!(
            "the dates hold both day first and month first, so they are printed as typed; --date-format dmy or mdy settles it{year}"
        ));
    }
    (!date.is_dated() && date.looks_dated).then(|| format!(
        "{} holds no dates that are understood, so the rows are taken to run oldest first; describe them with --date-format",
        plan.layout.cite(date.column)
    ))
}

pub fn on_reading(job: &Job, plan: &Plan, outcome: &mut Outcome) {
    let dirt = on_dirt(job, plan, &outcome.findings, |line| outcome.line_name(line));
    let dirt = dirt.into_iter().map(|(_, text)| text);
    on_dates(job, plan).into_iter().chain(dirt).for_each(|text| outcome.warn(text));
}

/// A year's bars as `--trading-periods` would take them.
pub fn year_text(trading_periods: f64) -> String {
    ((trading_periods * 100.0).round() / 100.0).to_string()
}

/// " for A, B and 3 more", or nothing where they are all the series there are.
fn for_symbols(some: &[&Series], all: &[Series]) -> String {
    let names: Vec<&str> = some.iter().take(3).map(|series| series.symbol.as_str()).collect();
    match some.len() {
        count if count == all.len() => String::new(),
        ..=3 => format!(" for {}", names.join(", ")),
        count => format!(" for {} and {} more", names.join(", "), count - 3),
    }
}

/// What `says` has for the first series that it speaks of, with the names of all such series.
fn once_for_all(all: &[Series], says: impl Fn(&Series, &str) -> Option<String>) -> Option<String> {
    let odd: Vec<&Series> = all.iter().filter(|series| says(series, "").is_some()).collect();
    says(odd.first()?, &for_symbols(&odd, all))
}

/// The warning that the dates contradict the default year.
pub fn on_default_year(job: &Job, series: &[Series]) -> Option<String> {
    if job.year != Year::Unstated || job.recipe.methods.is_empty() {
        return None;
    }
    // Six-day weeks, as FX and old index files have, are near enough.
    let contradicts = |series: &&Series| {
        series.spacing.as_ref().is_some_and(|spacing| {
            spacing.is_evident && !(0.8..1.25).contains(&(spacing.per_year / TRADING_DAYS))
        })
    };
    let per_year =
        |series: &Series| series.spacing.as_ref().map_or(0.0, |spacing| spacing.per_year);
    let most = series.iter().filter(contradicts).map(per_year).fold(0.0, f64::max);
    let odd: Vec<&Series> =
        series.iter().filter(contradicts).filter(|series| per_year(series) == most).collect();
    let spacing = odd.first()?.spacing.as_ref()?;
    let (whose, year) = (for_symbols(&odd, series), year_text(spacing.per_year));
    let flag = if whose.is_empty() { format!("{year} or auto") } else { "auto".into() };
    Some(format!(
        "the bars{whose} are {}, which makes {year} a year, not 252; pass --trading-periods {flag}{}",
        spacing.description,
        spacing.doubt()
    ))
}

/// The warnings that some bars do not keep the spacing of the rest.
pub fn on_uneven_spacing(job: &Job, series: &[Series]) -> impl Iterator<Item = String> {
    let tell = |words: &dyn Fn(&Spacing, &str) -> Option<String>| {
        once_for_all(series, |series, whose| words(series.spacing.as_ref()?, whose))
    };
    let crowded = tell(&|spacing, whose| {
        let (count, day) = spacing.crowded_days.filter(|_| spacing.latest.is_none())?;
        Some(format!(
            "the bars{whose} are {}, yet a day comes twice in {} (first on {}); --resample 1d merges them",
            spacing.description,
            counted(count, "place"),
            date_of_day(day)
        ))
    });
    let changed = tell(&|spacing, whose| {
        Some(format!(
            "most bars{whose} are {}, but the latest are {}; no one --trading-periods fits both, so split the file or --resample it",
            spacing.description,
            spacing.latest.as_ref().filter(|_| !matches!(job.year, Year::Given(_)))?
        ))
    });
    let too_fine = tell(&|spacing, whose| {
        let interval = job
            .shaping
            .resample
            .filter(|interval| interval.is_intraday() && !spacing.is_intraday)?;
        Some(format!(
            "--resample {interval} leaves the bars{whose} {}; a month is 1mo",
            spacing.description
        ))
    });
    let sparse = on_sparse_dates(job, series).filter(|_| changed.is_none());
    [crowded, changed, too_fine, sparse].into_iter().flatten()
}

fn on_sparse_dates(job: &Job, series: &[Series]) -> Option<String> {
    once_for_all(series, |series, whose| {
        let full = series.spacing.as_ref().map_or(TRADING_DAYS, |spacing| spacing.per_year);
        let density = series.density.filter(|_| !matches!(job.year, Year::Given(_)))?;
        (density < 0.7 * full).then(|| {
            format!(
                "the dates{whose} hold about {density} bars a year, not {}: days are missing or the spacing varies; \
                 give --trading-periods the number that fits",
                year_text(full)
            )
        })
    })
}

/// The warning that a last bar lies further ahead than any time zone explains.
pub fn on_future_dates(series: &[Series]) -> Option<String> {
    let latest = Stamp::now().day() + 2;
    once_for_all(series, |series, whose| {
        let last_day = series.span.map(|(_, last)| last.day()).filter(|&day| day > latest)?;
        Some(format!(
            "the last bar{whose} is dated {}, in the future, so --max-age proves nothing; `rsvol check` shows how the dates are read",
            date_of_day(last_day)
        ))
    })
}

/// What `--trading-periods auto` chose, once for each value.
pub fn on_chosen_years(outcome: &mut Outcome) {
    let mut series: Vec<&Series> =
        outcome.series.iter().filter(|series| series.spacing.is_some()).collect();
    series.sort_by(|a, b| a.trading_periods.total_cmp(&b.trading_periods));
    for same in series.chunk_by(|a, b| a.trading_periods == b.trading_periods) {
        let why = same[0]
            .spacing
            .as_ref()
            .map_or(String::new(), |spacing| spacing.description.clone() + &spacing.doubt());
        let (year, whose) =
            (year_text(same[0].trading_periods), for_symbols(same, &outcome.series));
        let text = format!("--trading-periods auto chose {year}{whose}: the bars are {why}");
        outcome.notes.push(Note { is_warning: false, origin: outcome.origin.clone(), text });
    }
}

/// The bars that each volatility column needs, fewest first.
fn by_warm_up(recipe: &Recipe) -> Vec<(u64, String)> {
    let need = |(method, period): (crate::Method, usize)| {
        (method.spec().warm_up(period) as u64, Recipe::name(method, period))
    };
    let mut needs: Vec<_> = recipe.volatilities().map(need).collect();
    needs.sort_by_key(|(bars, _)| *bars);
    needs
}

/// Why no series has any value.
pub fn shortfall(job: &Job, series: &[Series]) -> Option<String> {
    let (needed, column) = by_warm_up(&job.recipe).into_iter().next()?;
    let most = series.iter().map(|series| series.bars).max().unwrap_or(0);
    let found = match series.len() {
        0 | 1 => format!("found {most}"),
        count => format!("found at most {most} for any of {count} symbols"),
    };
    let fix = match (most, series.len()) {
        (0, _) if job.request.symbols.is_set() => {
            "no usable row matches --symbol; `rsvol check` lists the symbols"
        }
        (0, _) => "`rsvol check` shows why no row is usable",
        (1, 2..) => "if each file holds one day, pass all the days' files with --concat",
        _ => "use a shorter --period or more data",
    };
    Some(format!("too few bars: {column} needs {}, {found}; {fix}", counted(needed, "bar")))
}

/// The warning that some column stays empty for want of bars.
pub fn on_short_series(job: &Job, series: &[Series]) -> Option<String> {
    let needs = by_warm_up(&job.recipe);
    let ranked = job
        .recipe
        .rank
        .zip(needs.last())
        .map(|(length, (bars, name))| (bars + length as u64 - 1, format!("{name}_rank")));
    let fewest = series.iter().map(|series| series.bars).min()?;
    let (needed, column) = needs.into_iter().chain(ranked).find(|(needed, _)| *needed > fewest)?;
    let short: Vec<&Series> = series.iter().filter(|series| series.bars < needed).collect();
    Some(format!(
        "{column} stays empty{}: it needs {needed} bars, found {}",
        for_symbols(&short, series),
        short[0].bars
    ))
}
