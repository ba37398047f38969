//! Late_rows.
