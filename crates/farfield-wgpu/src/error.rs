/// Why a device cannot be used, or a frame could not be drawn.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The adapter or device is of another backend than Vulkan.
    #[error("Farfield needs wgpu's Vulkan backend, and this is {backend}; make the instance with `Backends::VULKAN`")]
    #[non_exhaustive]
    NotVulkan {
        /// The one that it is of.
        backend: wgpu::Backend,
    },
    /// The adapter lacks something that Farfield needs.
    #[error("{adapter} lacks {missing}; update its driver or choose another adapter")]
    #[non_exhaustive]
    Unsupported {
        /// Its name.
        adapter: String,
        /// What it lacks.
        missing: String,
    },
    /// The device did not come from [`request_device`](crate::request_device).
    #[error(
        "this device was opened without the Vulkan features that Farfield needs; \
         open it with `farfield_wgpu::request_device` in place of `Adapter::request_device`"
    )]
    FeaturesNotEnabled,
    /// The device could not be opened.
    #[error("cannot open the device: {reason}")]
    #[non_exhaustive]
    RequestDevice {
        /// Why not.
        reason: String,
    },
    /// A target's textures cannot be drawn to. Nothing was submitted, and the renderer works as before.
    #[error("these textures cannot be drawn to: {reason}")]
    #[non_exhaustive]
    InvalidTarget {
        /// Why not.
        reason: String,
    },
    /// A texture cannot be the shadow image. Nothing was submitted, and the renderer works again once it has another.
    #[error("this texture cannot be the shadow image: {reason}")]
    #[non_exhaustive]
    InvalidShadowImage {
        /// Why not.
        reason: String,
    },
    /// wgpu did not take the renderer's commands. After an update, the renderer is of no further use.
    #[error("wgpu could not submit the terrain's commands: {reason}")]
    #[non_exhaustive]
    Submit {
        /// What wgpu said.
        reason: String,
    },
    /// The renderer's own error. A device that is lost or destroyed gives [`farfield::Error::DeviceLost`].
    #[error(transparent)]
    Renderer(#[from] farfield::Error),
}

impl Error {
    pub(crate) const DEVICE_LOST: Self = Self::Renderer(farfield::Error::DeviceLost);

    pub(crate) fn target(reason: impl ToString) -> Self {
        Self::InvalidTarget { reason: reason.to_string() }
    }

    pub(crate) fn shadow_image(reason: impl ToString) -> Self {
        Self::InvalidShadowImage { reason: reason.to_string() }
    }

    pub(crate) fn request(reason: impl ToString) -> Self {
        Self::RequestDevice { reason: reason.to_string() }
    }
}
