//! Tells the user's faults from the system's.

/// A fault in the arguments or in a file that they name.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(String);

/// An error that holds a [`BadInput`].
pub fn bad_input(message: impl std::fmt::Display) -> anyhow::Error {
    BadInput(message.to_string()).into()
}
