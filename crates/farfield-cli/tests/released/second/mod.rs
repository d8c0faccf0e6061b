//! What users of the second release rely on, beyond what the first had.

#[rustfmt::skip]
mod api;
mod command_line;
mod names;
mod stored;

/// The files that the release saved.
const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/second/stored");
