//! What was guessed or noticed while a file was read.

use std::fmt::{self, Display};

/// A setting that had to be guessed, in the form that overrides it.
#[derive(Debug, Clone)]
pub(crate) struct Guess {
    pub(crate) key: &'static str,
    /// A TOML value.
    pub(crate) value: String,
    reason: String,
}

impl Display for Guess {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} = {} ({})", self.key, self.value, self.reason)
    }
}

/// What the user should know about how a file was read.
#[derive(Debug, Clone, Default)]
pub(crate) struct Notes {
    pub(crate) guesses: Vec<Guess>,
    pub(crate) warnings: Vec<String>,
}

impl Notes {
    pub(crate) fn guess(&mut self, key: &'static str, value: impl Display, reason: impl Into<String>) {
        self.guesses.push(Guess { key, value: value.to_string(), reason: reason.into() });
    }

    pub(crate) fn guess_text(&mut self, key: &'static str, text: &str, reason: impl Into<String>) {
        self.guess(key, toml_edit::Value::from(text), reason);
    }

    /// The word that was guessed for `key`.
    pub(crate) fn guessed<T: Copy>(&self, key: &str, names: &[(&str, T)]) -> Option<T> {
        let guess = self.guesses.iter().find(|guess| guess.key == key)?;
        names.iter().find(|(name, _)| *name == guess.value.trim_matches('"')).map(|(_, value)| *value)
    }

    /// Adds what a tile's notes say for the first time. Tiles may differ in size, so that guess is not the whole's.
    pub(crate) fn absorb(&mut self, other: Self) {
        const MOST_WARNINGS: usize = 8;
        for guess in other.guesses.into_iter().filter(|guess| !matches!(guess.key, "samples" | "size")) {
            if self.guesses.iter().all(|known| known.key != guess.key) {
                self.guesses.push(guess);
            }
        }
        for warning in other.warnings {
            if !self.warnings.contains(&warning) && self.warnings.len() < MOST_WARNINGS {
                self.warnings.push(warning);
            }
        }
    }

    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }
}
