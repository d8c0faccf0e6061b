//! What users of each release rely on. A failure here is a break of compatibility: mend the code, not the test.

#[rustfmt::skip]
mod api;
mod command_line;
mod names;
mod second;
mod stored;
#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "../program/support.rs"]
mod support;

/// The files that the first release saved, cut or shipped.
const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/stored");
