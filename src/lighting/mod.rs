//! Sun, sky and shadows, and the host's lights.

mod atmosphere;
mod host;
mod in_view;
mod interface;
mod shadows;
mod sky;
mod sky_dome;
mod sun;

use std::sync::Arc;

use self::host::HostLights;
pub use self::host::{Light, ShadowImage, ShadowMap};
pub(crate) use self::in_view::LightsInView;
use self::shadows::Shadows;
pub use self::sky::Lighting;
use self::sky::Sky;
pub(crate) use self::sky_dome::SkyDome;
pub use self::sun::Sun;
use crate::error::Result;
use crate::gpu::{Gpu, Recording};
use crate::terrain::{Edits, Terrain};

pub(crate) struct Lights {
    pub(crate) sun: Sun,
    pub(crate) sky: Sky,
    pub(crate) shadows: Shadows,
    pub(crate) host: HostLights,
}

impl Lights {
    pub(crate) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let shadows = Shadows::new(gpu, [2; 2], [1.0; 2])?;
        Ok(Self { sun: Sun::default(), sky: Sky::new(gpu)?, shadows, host: HostLights::default() })
    }

    /// Catches up with the sun, and with the ground that casts the shadows.
    pub(crate) fn update(&mut self, recording: &mut Recording<'_>, terrain: &Terrain, edits: &Edits) -> Result<()> {
        if edits.is_replaced || self.shadows.is_new() {
            let (samples, size) = (terrain.maps.heights.grid.size, terrain.world.heights().world_size());
            let shadows = Shadows::new(recording.gpu(), samples, size)?;
            recording.frame.retire(std::mem::replace(&mut self.shadows, shadows));
        }
        self.shadows.update(recording, terrain, &edits.reshaped, self.sun)?;
        self.sky.update(recording, self.sun)
    }

    /// Whether the sky and the shadows have caught up with the sun of the last update.
    pub(crate) fn is_current(&self) -> bool {
        self.sky.is_current() && self.shadows.is_current()
    }
}
