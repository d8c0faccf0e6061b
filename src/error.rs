use ash::vk;

/// Why the renderer could not do what it was asked.
///
/// After [`Setting`](Self::Setting), [`InvalidView`](Self::InvalidView) and [`InvalidTarget`](Self::InvalidTarget)
/// nothing was recorded and the renderer works as before. After any other error from
/// [`update`](crate::Renderer::update), discard the command buffer and drop the renderer;
/// [`into_world`](crate::Renderer::into_world) saves the world for the next one.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The device lacks something that Farfield needs.
    #[error("this Vulkan device lacks {missing}; update its driver or choose another device")]
    #[non_exhaustive]
    Unsupported {
        /// What it lacks.
        missing: String,
    },
    /// A setting or argument is out of range.
    #[error("{name} is {found}, but must be {expected}")]
    #[non_exhaustive]
    Setting {
        /// Its name.
        name: &'static str,
        /// The value that was given.
        found: String,
        /// What would be accepted.
        expected: String,
    },
    /// A view cannot be drawn.
    #[error("view {index} cannot be drawn: {reason}")]
    #[non_exhaustive]
    InvalidView {
        /// Its place in the list given to [`update`](crate::Renderer::update).
        index: usize,
        /// Why not.
        reason: &'static str,
    },
    /// A target cannot be drawn to.
    #[error("this target cannot be drawn to: {reason}")]
    #[non_exhaustive]
    InvalidTarget {
        /// Why not.
        reason: &'static str,
    },
    /// GPU memory ran out.
    #[error("out of GPU memory for {name} ({bytes} bytes): {reason}; try a smaller cache, or BC compression")]
    #[non_exhaustive]
    OutOfMemory {
        /// The object that it was for.
        name: String,
        /// Its size.
        bytes: u64,
        /// What the allocator said.
        reason: String,
    },
    /// The device was lost.
    #[error("the Vulkan device was lost; create a new device and a new renderer")]
    DeviceLost,
    /// Another Vulkan call failed.
    #[error("Vulkan could not {action}: {result}")]
    #[non_exhaustive]
    Vulkan {
        /// What was being done.
        action: &'static str,
        /// What Vulkan returned.
        result: vk::Result,
    },
    /// A shader could not be read or compiled.
    #[error("{message}")]
    #[non_exhaustive]
    Shader {
        /// The compiler's report, with file and line.
        message: String,
    },
}

impl Error {
    pub(crate) fn setting(name: &'static str, found: impl ToString, expected: impl ToString) -> Self {
        Self::Setting { name, found: found.to_string(), expected: expected.to_string() }
    }

    /// For `map_err` on a Vulkan call.
    pub(crate) fn trying_to(action: &'static str) -> impl Fn(vk::Result) -> Self {
        move |result| {
            if result == vk::Result::ERROR_DEVICE_LOST { Self::DeviceLost } else { Self::Vulkan { action, result } }
        }
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Refuses a value outside `low..=high`, NaN included.
pub(crate) fn check_range(name: &'static str, value: impl Into<f64>, low: f64, high: f64) -> Result<()> {
    let value = value.into();
    if (low..=high).contains(&value) {
        Ok(())
    } else {
        Err(Error::setting(name, value, format!("from {low} to {high}")))
    }
}

/// What the renderer did differently from what it was asked. Each is told once.
#[derive(Debug, Default)]
pub(crate) struct Warnings(pub(crate) Vec<String>);

impl Warnings {
    pub(crate) fn add(&mut self, warning: impl Into<String>) {
        self.0.extend(Some(warning.into()).filter(|warning| !self.0.contains(warning)));
    }
}
