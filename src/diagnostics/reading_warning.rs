//! Doubts about how an input's columns were understood.

/// A reading that was chosen without proof.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ReadingWarning {
    #[error(
        "the rows seem to run newest first ({sign}), but with no whole dates they are computed \
         in file order; reverse them, or describe the dates with --date-format"
    )]
    SeemsNewestFirst { sign: NewestFirstSign },
    #[error(
        "the dates hold both day first and month first, so they are printed as typed; \
         --date-format dmy or mdy settles it{}",
        if *.affects_year { ", and whether the bars are daily or monthly" } else { "" }
    )]
    DateOrderUndecided { affects_year: bool },
    #[error(
        "{column} holds no dates that are understood, so the rows are taken to run oldest first; \
         describe them with --date-format"
    )]
    DatesNotUnderstood { column: String },
}

/// Why rows that no dates put in order seem to run newest first.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum NewestFirstSign {
    #[error("the labels count back")]
    LabelsCountBack,
    #[error("each bar closes near the open of the row above")]
    BarsJoinBackwards,
}
