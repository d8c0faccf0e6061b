/// Why a world, or a change to it, was refused. A refused change leaves the world as it was.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum WorldError {
    /// A value is outside what makes sense, or past one of the [limits](crate::limits).
    #[error("{what} is {found}, but must be {expected}")]
    #[non_exhaustive]
    Invalid {
        /// The value's name.
        what: &'static str,
        /// The value that was given.
        found: String,
        /// What would be accepted.
        expected: String,
    },
    /// A handle names something that was removed, or that belongs to another world.
    #[error("this world has no such {0}")]
    UnknownHandle(&'static str),
}

impl WorldError {
    pub(crate) fn invalid(what: &'static str, found: impl ToString, expected: impl ToString) -> Self {
        Self::Invalid { what, found: found.to_string(), expected: expected.to_string() }
    }
}

/// Refuses a value outside `low..=high`, NaN included.
pub fn check_range(what: &'static str, value: impl Into<f64>, low: f64, high: f64) -> Result<(), WorldError> {
    let value = value.into();
    if (low..=high).contains(&value) {
        return Ok(());
    }
    Err(WorldError::invalid(what, value, format!("from {low} to {high}")))
}

/// Refuses a buffer whose length is not the one that its dimensions imply.
pub(crate) fn check_length(what: &'static str, found: usize, expected: usize) -> Result<(), WorldError> {
    if found == expected { Ok(()) } else { Err(WorldError::invalid(what, found, expected)) }
}

/// Refuses a position that is not finite, or absurdly far outside any world.
pub(crate) fn check_position(what: &'static str, position: [f64; 2]) -> Result<(), WorldError> {
    let reach = 8.0 * crate::limits::WORLD_SIZE;
    position.iter().try_for_each(|&coordinate| check_range(what, coordinate, -reach, reach))
}
