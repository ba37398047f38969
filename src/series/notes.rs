//! Puts findings into words, and decides when they are too many to go on.

use crate::data::{Dirt, Fault, Findings, counted};

/// What the wording of a note depends on.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub live: bool,
    pub adjusted: bool,
    pub has_adjusted_close: bool,
}

/// What is counted, what is wrong with it, and what is done about it by default.
fn wording(dirt: Dirt) -> (&'static str, &'static str, &'static str) {
    match dirt {
        Dirt::Missing => ("bar", "with a missing price", "skipped"),
        Dirt::NotPositive => ("bar", "with a zero, negative or infinite price", "skipped"),
        Dirt::HighBelowLow => ("bar", "with the high below the low", "skipped"),
        Dirt::NoDate => ("row", "with no valid date", "skipped"),
        Dirt::Prose => ("line", "of text among the rows", "skipped"),
        Dirt::OutsideRange => ("bar", "with the open or close outside the high and low", "widened"),
        Dirt::Repeated => ("row", "with a repeated timestamp", "found"),
        Dirt::Disorder => ("step", "out of date order", "found"),
        Dirt::Split => ("gap", "like an unadjusted split", "found"),
        Dirt::Hole => ("hole", "in the dates", "found"),
        Dirt::Flat => ("bar", "with no range (high = low)", "found"),
        Dirt::Spike => ("bar", "with the high over five times the low", "found"),
    }
}

/// The kinds of dirt that are worth telling: not a footer, nor the odd flat bar.
pub fn notable(findings: &Findings) -> impl Iterator<Item = Dirt> {
    Dirt::ALL.into_iter().filter(|&dirt| {
        let tally = findings.tally(dirt);
        match dirt {
            Dirt::Prose => {
                tally.lines.first().is_some_and(|&line| line < findings.last_priced_line)
            }
            Dirt::Flat => tally.count >= 5 && tally.count * 20 >= findings.priced_rows,
            _ => tally.count > 0,
        }
    })
}

/// "3 bars with a missing price".
pub fn summary(dirt: Dirt, findings: &Findings) -> String {
    let (noun, what, _) = wording(dirt);
    format!("{} {what}", counted(findings.tally(dirt).count, noun))
}

pub fn warning(
    dirt: Dirt,
    findings: &Findings,
    context: Context,
    place: impl Fn(u64) -> String,
) -> String {
    let tally = findings.tally(dirt);
    let first = if tally.count > 1 { "first at " } else { "" };
    let found = format!(
        "{} ({first}line {}, {})",
        summary(dirt, findings),
        place(tally.lines[0]),
        tally.detail
    );
    match dirt {
        Dirt::Repeated if context.live => {
            format!("skipped {found}; --live cannot take back a printed row")
        }
        Dirt::Repeated if findings.conflicts > 0 => {
            format!(
                "found {found}, {} with other prices; kept the last row of each",
                findings.conflicts
            )
        }
        Dirt::Spike => format!("found {found}; if a price is wrong, mend it or --exclude the day"),
        Dirt::Repeated => format!("found {found}; kept the last row of each"),
        Dirt::Disorder => format!("found {found}; sorted the rows"),
        Dirt::Split if context.adjusted => {
            format!("found {found}, even with --adjust; --exclude leaves the day out")
        }
        Dirt::Split if context.has_adjusted_close => {
            format!("found {found}; if it is one, pass --adjust")
        }
        Dirt::Split => format!(
            "found {found}; if it is one, --exclude the day (--adjust needs an adjusted close column)"
        ),
        Dirt::Hole => format!(
            "found {found}; the move across it counts as one bar's, so fill it or --exclude the day after it"
        ),
        Dirt::Flat => {
            format!("found {found}; range methods read low there, so consider --method ctc")
        }
        _ => format!("{} {found}", wording(dirt).2),
    }
}

pub fn strict_fault(dirt: Dirt, findings: &Findings) -> Fault {
    let (tally, (noun, what, _)) = (findings.tally(dirt), wording(dirt));
    Fault::at(
        tally.lines[0],
        format!("a {noun} {what} ({}); mend it, or run without --strict", tally.detail),
    )
}

/// The earliest dirt that `--strict` refuses, among the kinds given.
pub fn first_strict_fault(kinds: impl Iterator<Item = Dirt>, findings: &Findings) -> Option<Fault> {
    let first = kinds
        .filter(|dirt| dirt.fails_strict())
        .min_by_key(|&dirt| findings.tally(dirt).lines[0])?;
    Some(strict_fault(first, findings))
}

/// Refuses an input whose dirt shows that it is being read wrongly.
pub fn verdict(findings: &Findings) -> Result<(), Fault> {
    let [inverted, outside] =
        [Dirt::HighBelowLow, Dirt::OutsideRange].map(|dirt| findings.tally(dirt));
    let (at_odds, rows) = (inverted.count + outside.count, findings.priced_rows);
    if 2 * at_odds > rows {
        let only =
            |price| inverted.count * 20 <= outside.count && outside.detail.starts_with(price);
        let example = if inverted.count > outside.count { inverted } else { outside };
        let cause = if only("close") {
            "the close is probably adjusted for splits or dividends while the other prices are not, or is the wrong column"
        } else if only("open") {
            "the open is probably the previous close, or the columns are mixed up"
        } else {
            "the high and low columns are probably wrong or mixed up"
        };
        return Err(Fault::at(
            example.lines[0],
            format!(
                "{at_odds} of {rows} bars are at odds with their own high and low ({}): {cause}. \
             Use --method ctc, which reads only closes, or name the right columns with --columns",
                example.detail
            ),
        ));
    }
    refuse_conflicts(
        findings,
        "the file probably mixes several symbols or venues, or has its time of day in another column. Name the \
         column that tells them apart with --columns symbol=NAME or --columns time=NAME, or keep one venue's rows",
    )
}

/// Refuses too many timestamps that are repeated with other prices, naming their likely `cause`.
pub fn refuse_conflicts(findings: &Findings, cause: &str) -> Result<(), Fault> {
    let (repeated, rows) = (findings.tally(Dirt::Repeated), findings.priced_rows);
    if findings.conflicts > 5 && 10 * findings.conflicts > rows.saturating_sub(repeated.count) {
        return Err(Fault::at(
            repeated.lines[0],
            format!(
                "{} of {rows} rows repeat a timestamp ({}) with other prices: {cause}",
                findings.conflicts, repeated.detail
            ),
        ));
    }
    Ok(())
}
