//! What can be wrong with a file as a file: its container or its format.

/// Why a file cannot be opened, unpacked or decoded.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FormatError {
    #[error("{0}")]
    Io(String),
}

/// Something that the user may want to know of a file that was read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FormatNote {
    #[error("read sheet {read}; {others} also hold prices, and --sheet picks one")]
    OtherSheets { read: String, others: String },
}
