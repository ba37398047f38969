//! What can be wrong with an input's text, columns and cells.

/// Why the rows cannot be read as the command needs them.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ReadingError {
    #[error(
        "{flag} needs to know whether days or months come first, and the dates hold both ways; \
         pass --date-format dmy or --date-format mdy"
    )]
    DateOrderNeeded { flag: &'static str },
    #[error(
        "{flag} needs dates and none were recognized; name them with --columns date=NAME and \
         --date-format"
    )]
    DatesNeeded { flag: &'static str },
    #[error(
        "{flag} needs the size of the prices, and a price such as 1,234 could be about one or \
         about a thousand here; pass --decimal , or --decimal ."
    )]
    DecimalMarkNeeded { flag: &'static str },
}
