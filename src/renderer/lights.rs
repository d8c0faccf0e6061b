//! The host's shadows and local lights, which fall on the terrain and its cover in lit targets.

use super::Renderer;
use crate::error::Result;
use crate::lighting::{Light, ShadowImage, ShadowMap};

impl Renderer {
    /// Replaces the local lights, as of the next update. There may be any number, and each view draws the nearest 128
    /// that reach into it. Pages hold no light, so none is rendered again.
    pub fn set_lights(&mut self, lights: &[Light]) -> Result<()> {
        self.lights.host.set_lights(lights)
    }

    /// Replaces the maps of the host's shadows in the sun, as of the next update: up to 8, the finest first. They add to
    /// the terrain's own shadows, so the terrain need not be drawn into them.
    pub fn set_sun_shadows(&mut self, maps: &[ShadowMap]) -> Result<()> {
        self.lights.host.set_sun_shadows(maps)
    }

    /// Names the image that holds all shadow maps, as of the next update. That refuses a map which lies outside it.
    ///
    /// # Safety
    /// Its view is of type `TYPE_2D_ARRAY` and of the depth aspect alone, of a single-sampled image with `SAMPLED` usage.
    /// It outlives every frame that is updated while it is set. Whenever a lit target of such a frame is drawn, it has
    /// its layout, and its contents are visible to sampling in vertex and fragment shaders.
    pub unsafe fn set_shadow_image(&mut self, image: Option<ShadowImage>) {
        self.lights.host.image = image;
    }
}
