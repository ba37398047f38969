//! `rsvol check`: how a file is read, and what is wrong with it.

use std::io::Write;

use anyhow::Result;

use super::Status;
use super::args::{Reading, values};
use super::session::Session;
use crate::Method;
use crate::analysis::Recipe;
use crate::data::{Dirt, counted, printable};
use crate::input::date::{DateStyle, Order};
use crate::input::layout::{DateColumn, Layout};
use crate::input::number::Decimal;
use crate::input::overrides::Role;
use crate::output::destination::Destination;
use crate::pipeline::{self, Dates, Job, Outcome, Sink, in_parallel, on_uneven_spacing, year_text};
use crate::series::{Direction, notes};

#[derive(clap::Args)]
#[group(id = "check")]
pub struct Args {
    /// Judge only the prices that these methods need [default: all that the file has]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', value_parser = values::Methods, hide_possible_values = true)]
    method: Vec<&'static [Method]>,

    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result<Status> {
    let mut session = Session::for_reading(&args.reading)?;
    session.job.strict = false;
    session.job.shaping.watch_jumps = true;
    session.job.request.prices =
        Recipe { methods: args.method.concat(), ..Default::default() }.prices();
    let out = Destination::open(None)?;
    let _progress = session.progress(session.groups_count() == 1);
    let (out, status, _) = in_parallel(
        &session.groups(),
        session.job.tuning.threads,
        (out, Status::Done, true),
        |inputs, turn| {
            let mut outcome = Outcome::default();
            let error =
                pipeline::run(&session.job, inputs, turn, Sink::Retain(0), &mut outcome).err();
            let (lines, is_clean) = describe(&session.job, &outcome, error.as_ref());
            turn.with(|(out, status, is_first)| {
                let gap = if std::mem::take(is_first) { "" } else { "\n" };
                let body: String = lines
                    .iter()
                    .map(|(name, text)| format!("  {name:<11}{}\n", printable(text)))
                    .collect();
                *status = if is_clean { *status } else { Status::Failed };
                Ok(super::console::around(|| {
                    write!(out, "{gap}{}\n{body}", printable(&outcome.origin))
                })?)
            })
        },
    )?;
    out.commit()?;
    Ok(status)
}

type Lines = Vec<(&'static str, String)>;

/// The lines to print, and whether `--strict` would pass.
fn describe(job: &Job, outcome: &Outcome, error: Option<&anyhow::Error>) -> (Lines, bool) {
    let mut lines = Lines::new();
    if let Some(reading) = &outcome.reading {
        lines.extend(reading.container.map(|container| ("container", container.to_owned())));
        lines.push(("encoding", reading.encoding.to_owned()));
        describe_layout(&reading.layout, &mut lines);
        let order = reading.direction.map(|direction| match direction {
            _ if !reading.layout.is_dated() => "as in the file, taken to be oldest first",
            Direction::OldestFirst => "oldest first",
            Direction::NewestFirst => "newest first",
            Direction::Mixed => "mixed",
        });
        let sign = reading.layout.sign_of_newest_first;
        let doubt = sign.map_or(String::new(), |sign| format!(", though {sign}"));
        lines.extend(order.map(|order| ("order", order.to_owned() + &doubt)));
    }
    describe_series(outcome, &mut lines);
    lines.extend(on_uneven_spacing(job, &outcome.series).map(|text| ("found", text)));
    let findings = &outcome.findings;
    for dirt in notes::notable(findings) {
        let tally = findings.tally(dirt);
        let places: Vec<String> = tally.lines.iter().map(|&line| outcome.line_name(line)).collect();
        let more = if tally.count > places.len() as u64 { ", ..." } else { "" };
        let noun = if places.len() > 1 { "lines" } else { "line" };
        lines.push((
            "found",
            format!(
                "{}: {noun} {}{more} (first: {})",
                notes::summary(dirt, findings),
                places.join(", "),
                tally.detail
            ),
        ));
    }
    // Joined files were each judged before they were joined.
    let of_parts: Vec<_> =
        outcome.notes.iter().filter(|note| note.origin != outcome.origin).collect();
    lines.extend(of_parts.iter().map(|note| ("found", format!("{}: {}", note.origin, note.text))));
    let is_dirty = outcome.parts_are_dirty || notes::notable(findings).any(Dirt::fails_strict);
    let is_empty = outcome.series.is_empty();
    lines.push((
        "result",
        match error {
            Some(error) => format!("cannot be used: {error:#}"),
            None if is_empty => "cannot be used: there is no usable bar".into(),
            None if is_dirty => "usable, with warnings; --strict would fail".into(),
            None => "usable; --strict would pass".into(),
        },
    ));
    (lines, error.is_none() && !is_dirty && !is_empty)
}

fn describe_layout(layout: &Layout, lines: &mut Lines) {
    lines.push(("delimiter", layout.delimiter.describe()));
    let mark = if layout.decimal == Decimal::Point { "point" } else { "comma" };
    lines.push((
        "decimal",
        format!(
            "{mark}{}",
            if layout.decimal_guessed { " (either reads; the volatility is the same)" } else { "" }
        ),
    ));
    let header = layout.header_line.map_or("none".into(), |line| format!("line {line}"));
    lines.push(("header", format!("{header}; rows from line {}", layout.data_start.line)));
    lines.extend(layout.date.is_none().then(|| ("date", "none".to_owned())));
    lines.extend(layout.roles().map(|(role, column)| {
        let detail = match (role, &layout.date) {
            (Role::Date, Some(date)) => format!(": {}", date_format(date)),
            (Role::Price(_), _) if layout.groups.len() > 1 => {
                ", and likewise for each symbol".into()
            }
            _ => String::new(),
        };
        (role.name(), layout.cite(column) + &detail)
    }));
}

fn date_format(date: &DateColumn) -> String {
    let meaning = match date.style {
        _ if date.undecided => {
            return "day first and month first both hold; --date-format dmy or mdy settles it"
                .into();
        }
        DateStyle::Calendar { order: Order::Ymd, .. } => "year first, or the month by name",
        DateStyle::Calendar { order: Order::Dmy, .. } => "day first",
        DateStyle::Calendar { order: Order::Mdy, .. } => "month first",
        DateStyle::Epoch(_) => "time since 1970, UTC",
        DateStyle::Serial => "spreadsheet day numbers",
        DateStyle::Pattern(_) => "by pattern",
        DateStyle::Label => "no dates; passed through",
    };
    format!("{meaning} ({})", date.style.name())
}

fn describe_series(outcome: &Outcome, lines: &mut Lines) {
    const MOST_NAMED: usize = 10;
    let series = &outcome.series;
    if series.is_empty() {
        return;
    }
    let names: Vec<&str> =
        series.iter().take(MOST_NAMED).map(|series| series.symbol.as_str()).collect();
    let more = if series.len() > MOST_NAMED { ", ..." } else { "" };
    let source = if outcome.about.symbol.is_some() { ", from the file's name" } else { "" };
    lines.push(("symbols", format!("{} ({}{more}{source})", series.len(), names.join(", "))));
    let bars = counted(series.iter().map(|series| series.bars).sum(), "bar");
    let ends = || series.iter().flat_map(|series| series.span).flat_map(<[_; 2]>::from);
    lines.push((
        "span",
        match (
            outcome.about.dates,
            ends().min_by_key(|end| end.instant()),
            ends().max_by_key(|end| end.instant()),
        ) {
            (Dates::Stamps(shape), Some(first), Some(last)) => {
                format!("{} to {}, {bars}", shape.text(first), shape.text(last))
            }
            _ => bars,
        },
    ));
    let mut spacings: Vec<_> = series
        .iter()
        .filter_map(|series| Some((series.spacing.as_ref()?, &series.symbol)))
        .collect();
    spacings.sort_by(|a, b| a.0.per_year.total_cmp(&b.0.per_year));
    for same in spacings.chunk_by(|a, b| a.0.per_year == b.0.per_year).take(MOST_NAMED) {
        let (spacing, symbol) = same[0];
        let whose = match same.len() {
            count if count == series.len() => String::new(),
            1 => format!(" ({symbol})"),
            count => format!(" ({symbol} and {} more)", count - 1),
        };
        lines.push((
            "spacing",
            format!(
                "{}{whose}: use --trading-periods {}{}",
                spacing.description,
                year_text(spacing.per_year),
                spacing.doubt()
            ),
        ));
    }
    lines.extend(
        spacings.is_empty().then(|| {
            ("spacing", "unknown; set --trading-periods to the bars in a year".to_owned())
        }),
    );
}
