//! Which failures are the user's input, and so which exit status they get.

use std::fmt;

/// A fault in the arguments or in a file that they name.
#[derive(Debug)]
pub struct BadInput(String);

impl fmt::Display for BadInput {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for BadInput {}

/// An error that exits with status 2.
pub fn bad_input(message: impl fmt::Display) -> anyhow::Error {
    BadInput(message.to_string()).into()
}

/// 2 for bad arguments or input, 1 for any other failure.
pub fn exit_status(error: &anyhow::Error) -> u8 {
    let is_input = |cause: &(dyn std::error::Error + 'static)| {
        cause.is::<BadInput>()
            || matches!(
                cause.downcast_ref(),
                Some(farfield::Error::Setting { .. } | farfield::Error::InvalidView { .. })
            )
    };
    if error.chain().any(is_input) { 2 } else { 1 }
}
