//! The host's own lights and shadow maps, as it describes them.

use ash::vk::{self, ImageUsageFlags as Usage};
use glam::{DVec3, Vec3};

use crate::error::{Error, Result, check_range};
use crate::gpu::{Access, Binding, Image, ImageDesc, Recording};
use crate::shader_interface::{FEATURE_LIGHTS, FEATURE_SUN_SHADOWS};
use crate::view::{View, is_near};

/// For one light: enough for cascades, or for the faces of a cube.
const MOST_SHADOW_MAPS: usize = 8;

/// The host's depth image that holds all its shadow maps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ShadowImage {
    view: vk::ImageView,
    layout: vk::ImageLayout,
    size: [u32; 2],
    layers: u32,
}

impl ShadowImage {
    /// A view of one layer of `size` texels, and the layout that it has in lit draws.
    pub fn new(view: vk::ImageView, layout: vk::ImageLayout, size: [u32; 2]) -> Self {
        Self { view, layout, size, layers: 1 }
    }

    /// Says how many layers the view has.
    pub fn with_layers(self, layers: u32) -> Self {
        Self { layers, ..self }
    }

    fn check_holds(&self, ShadowMap { view, layer }: &ShadowMap) -> Result<()> {
        check_range("a shadow map's layer", *layer, 0.0, f64::from(self.layers) - 1.0)?;
        let (end, size) = ([0, 1].map(|axis| view.origin[axis] + view.size[axis]), self.size);
        match end[0] <= size[0] && end[1] <= size[1] {
            true => Ok(()),
            false => Err(Error::setting("a shadow map's far corner", format!("{end:?}"), format!("within {size:?}"))),
        }
    }
}

/// Where in the [`ShadowImage`] a shadow map lies, and what it shows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ShadowMap {
    pub(super) view: View,
    pub(super) layer: u32,
}

impl ShadowMap {
    /// The depth of what `view` sees, in that view's rectangle of the first layer. The view may be orthographic, and
    /// need not be one of those of an update.
    pub fn new(view: View) -> Self {
        Self { view, layer: 0 }
    }

    /// Puts it in another layer.
    pub fn with_layer(self, layer: u32) -> Self {
        Self { layer, ..self }
    }
}

/// A lamp, a fire or a headlight that falls on the terrain and its cover.
#[derive(Debug, Clone, PartialEq)]
pub struct Light {
    pub(super) position: DVec3,
    pub(super) color: Vec3,
    pub(super) range: f32,
    pub(super) cone: Option<Cone>,
    pub(super) shadow_maps: Vec<ShadowMap>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Cone {
    pub(super) direction: Vec3,
    /// From the direction, in degrees: where it starts to fade, and where it ends.
    pub(super) angles: [f32; 2],
}

impl Light {
    /// A light that shines every way. `color` is linear, in the units of [`Lighting::sun`](crate::Lighting::sun) at a
    /// distance of one metre. It falls with the square of the distance, and smoothly to nothing at `range` metres.
    pub fn new(position: [f64; 3], color: [f32; 3], range: f32) -> Self {
        Self { position: position.into(), color: color.into(), range, cone: None, shadow_maps: Vec::new() }
    }

    /// Makes it a spotlight, which is full within `inner_degrees` of `direction` and ends at `outer_degrees`.
    pub fn with_cone(self, direction: [f32; 3], inner_degrees: f32, outer_degrees: f32) -> Self {
        Self { cone: Some(Cone { direction: direction.into(), angles: [inner_degrees, outer_degrees] }), ..self }
    }

    /// Adds a shadow map, of up to 8. The first that shows a point shades it: a spotlight needs one, and a cube six.
    pub fn with_shadow_map(mut self, map: ShadowMap) -> Self {
        self.shadow_maps.push(map);
        self
    }

    fn check(&self) -> Result<()> {
        if !is_near(self.position) {
            return Err(Error::setting("a light's position", self.position, "finite"));
        }
        self.color.to_array().into_iter().try_for_each(|part| check_range("a light's colour", part, 0.0, 1e12))?;
        check_range("a light's range", self.range, 0.001, 1e6)?;
        if let Some(Cone { direction, angles: [inner, outer] }) = self.cone {
            direction
                .try_normalize()
                .ok_or_else(|| Error::setting("a light's direction", direction, "finite and not zero"))?;
            check_range("a light's outer angle", outer, 0.1, 180.0)?;
            check_range("a light's inner angle", inner, 0.0, outer.into())?;
        }
        check_shadow_maps(&self.shadow_maps)
    }
}

fn check_shadow_maps(maps: &[ShadowMap]) -> Result<()> {
    check_range("the number of a light's shadow maps", maps.len() as f64, 0.0, MOST_SHADOW_MAPS as f64)?;
    let invalid = |reason: &str| Error::setting("a shadow map's view", format!("invalid ({reason})"), "valid");
    maps.iter().try_for_each(|map| map.view.check_placing().map_err(invalid))
}

#[derive(Default)]
pub(crate) struct HostLights {
    pub(super) lights: Vec<Light>,
    pub(super) sun_shadows: Vec<ShadowMap>,
    pub(crate) image: Option<ShadowImage>,
    /// Bound in its place, and never read. It is made by the first frame.
    no_shadows: Option<Image>,
}

impl HostLights {
    pub(crate) fn set_lights(&mut self, lights: &[Light]) -> Result<()> {
        lights.iter().try_for_each(Light::check)?;
        lights.clone_into(&mut self.lights);
        Ok(())
    }

    pub(crate) fn set_sun_shadows(&mut self, maps: &[ShadowMap]) -> Result<()> {
        check_shadow_maps(maps)?;
        maps.clone_into(&mut self.sun_shadows);
        Ok(())
    }

    fn shadow_maps(&self) -> impl Iterator<Item = &ShadowMap> {
        self.sun_shadows.iter().chain(self.lights.iter().flat_map(|light| &light.shadow_maps))
    }

    pub(crate) fn shadow_binding(&mut self, recording: &Recording<'_>) -> Result<Binding> {
        if let Some(ShadowImage { view, layout, .. }) = self.image.filter(|_| self.shadow_maps().next().is_some()) {
            return Ok(Binding::Image(vk::DescriptorImageInfo::default().image_view(view).image_layout(layout)));
        }
        let image = match &mut self.no_shadows {
            Some(image) => image,
            none => {
                let usage = Usage::DEPTH_STENCIL_ATTACHMENT | Usage::SAMPLED;
                let desc = ImageDesc::new("no shadows", vk::Format::D16_UNORM, [1, 1], usage).array(1);
                none.insert(Image::new(recording.gpu(), desc)?)
            }
        };
        recording.commands.prepare(&[(image, Access::Sampled)], &[]);
        Ok(Binding::sampled(image))
    }

    pub(crate) fn check(&self) -> Result<()> {
        let missing =
            || Error::setting("the shadow image", "missing", "given to `set_shadow_image` while there are shadow maps");
        self.shadow_maps().try_for_each(|map| self.image.ok_or_else(missing)?.check_holds(map))
    }

    /// What lit shaders need for them.
    pub(crate) fn features(&self) -> i32 {
        let needs = [(FEATURE_SUN_SHADOWS, self.sun_shadows.len()), (FEATURE_LIGHTS, self.lights.len())];
        needs.into_iter().filter(|&(_, count)| count > 0).map(|(feature, _)| feature).sum()
    }
}
