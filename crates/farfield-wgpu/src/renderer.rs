//! The renderer, with its promises to Vulkan kept.

use std::fmt;
use std::ops::Deref;

use farfield::pyramid::PageSource;
use farfield::world::{Area, World};
use farfield::{
    DebugView, Edges, Filter, Light, Megatexture, Prop, Settings, Shading, ShadowMap, StreamReport, Sun, View,
};
use wgpu::hal::api::Vulkan;

use crate::device::RawDevice;
use crate::error::Error;
use crate::frames::Frames;
use crate::rendering::Rendering;
use crate::shadows::ShadowImage;
use crate::submission::Submitter;
use crate::target::Target;

/// A [`farfield::Renderer`] that submits to wgpu's queue. It dereferences to that for statistics and other queries.
pub struct Renderer {
    /// First, so that it has waited for the GPU when the next is dropped.
    work: Work,
    inner: farfield::Renderer,
    /// Those of the last update.
    views: Vec<View>,
    /// That of the next update.
    shadow_image: Option<ShadowImage>,
    /// The error that kept an update from the GPU. Nothing can be recorded after it.
    failure: Option<Error>,
    raw: RawDevice,
    adapter: wgpu::Adapter,
    /// Last, so that the device outlives the rest.
    submitter: Submitter,
}

/// What the GPU has been given. Dropping it waits for that.
struct Work {
    frames: Frames,
    submitter: Submitter,
}

impl Drop for Work {
    fn drop(&mut self) {
        // It fails only on a lost device, which has no work left.
        let _ = self.submitter.wait_for(self.frames.last());
    }
}

impl Renderer {
    /// Creates a renderer for a world, or for none if it is to draw only megatextures. `device` is from
    /// [`request_device`](crate::request_device), and [`settings`](crate::settings) gives those that suit it.
    pub fn new(device: &wgpu::Device, world: impl Into<Option<World>>, settings: Settings) -> Result<Self, Error> {
        let (raw, submitter) = (RawDevice::of(device)?, Submitter::new(device)?);
        submitter.check_not_lost()?;
        Ok(Self {
            work: Work { frames: Frames::new(settings.frames_in_flight()), submitter: submitter.clone() },
            adapter: submitter.adapter(),
            // SAFETY: the device has the features, and the order of the fields keeps the other promises.
            inner: unsafe { farfield::Renderer::new(raw.host(), world, settings) }?,
            views: Vec::new(),
            shadow_image: None,
            failure: None,
            raw,
            submitter,
        })
    }

    /// Begins a frame: renders the pages that are missing, and finds those that `views` want. It submits that work.
    ///
    /// It waits only if the GPU has not finished the frame that began [`Settings::frames_in_flight`] updates ago.
    pub fn update(&mut self, views: &[View]) -> Result<(), Error> {
        self.check()?;
        self.submitter.wait_for(self.work.frames.due())?;
        let preparation = self.shadow_image.as_ref().map(|image| image.prepare(&self.submitter)).transpose()?;
        let update = |commands| {
            let _lock = self.shadow_image.as_ref().map(ShadowImage::lock).transpose()?;
            // SAFETY: the buffer is new and of the one queue, and the oldest frame has finished. If this succeeds it is
            // submitted below, or else nothing more is recorded.
            Ok(unsafe { self.inner.update(commands, views) }?)
        };
        let encoder = self.submitter.record("farfield update", update)?;
        let submitted = self.submitter.submit(preparation.as_slice(), encoder);
        self.failure = submitted.clone().err();
        self.work.frames.begin(submitted?, self.shadow_image.clone());
        views.clone_into(&mut self.views);
        Ok(())
    }

    /// Draws the view at index `view` of the last update, after all that `encoder` holds and before all that it is
    /// given next. It can be called any number of times in a frame.
    ///
    /// It submits `encoder`'s commands and then its own, and replaces `encoder` by an empty one. If the view or the
    /// target is refused, `encoder` stays as it is.
    pub fn draw(&mut self, encoder: &mut wgpu::CommandEncoder, view: usize, target: &Target<'_>) -> Result<(), Error> {
        self.check()?;
        let count = self.views.len();
        let unknown = || Error::target(format!("there is no view {view}, as the last update had {count}"));
        let mut rendering = Rendering::prepare(&self.submitter, target, self.views.get(view).ok_or_else(unknown)?)?;
        if let Some(image) = self.work.frames.shadow_image() {
            rendering.preparation.extend(image.prepare_draw(&self.submitter, target)?);
        }
        // SAFETY: nothing of it is destroyed.
        let adapter = unsafe { self.adapter.as_hal::<Vulkan>() }.ok_or(Error::DEVICE_LOST)?;
        let described = target.describe(|format| adapter.texture_format_as_raw(format));
        // SAFETY: the buffer is new, and is submitted below, behind the preparation and before the next update. The
        // rendering is as `described` says, and contains the view.
        let draw = |commands| unsafe {
            rendering.record(&self.raw.device, commands, || self.inner.draw(commands, view, &described))
        };
        let raw = self.submitter.record("farfield draw", draw)?;

        let earlier = std::mem::replace(encoder, self.submitter.encoder("after farfield"));
        self.submitter.queue.submit([earlier.finish()]);
        self.work.frames.extend(self.submitter.submit(&rendering.preparation, raw)?);
        Ok(())
    }

    /// Names the texture that holds all [`ShadowMap`]s, as of the next update. It is a depth texture of any number of
    /// layers and one sample a texel, with `TEXTURE_BINDING` and `RENDER_ATTACHMENT` usage. A lit draw reads what the
    /// passes before it left there, and 0 where nothing was ever written.
    ///
    /// The renderer keeps it alive. If it is destroyed, updates and draws are refused until it is replaced.
    pub fn set_shadow_image(&mut self, texture: Option<&wgpu::Texture>) -> Result<(), Error> {
        if texture == self.shadow_image.as_ref().map(ShadowImage::texture) {
            return self.shadow_image.as_ref().map_or(Ok(()), |image| image.lock().map(drop));
        }
        self.shadow_image = texture.map(|texture| ShadowImage::new(&self.submitter, texture)).transpose()?;
        // SAFETY: `ShadowImage` has checked the texture and made such a view. Each frame in flight holds that view, and
        // each of its submissions either prepares the image or, if it is not lit, draws to it. wgpu runs no submission
        // whose texture was destroyed before it, and destroys none while it runs.
        unsafe { self.inner.set_shadow_image(self.shadow_image.as_ref().map(|image| image.raw)) };
        Ok(())
    }

    /// Waits for the renderer's frames, drops it, and gives the world back. It works on a lost device too.
    pub fn into_world(self) -> Option<World> {
        drop(self.work);
        self.inner.into_world()
    }

    /// The renderer itself, for what has no safe form here, such as [`farfield::Renderer::set_shaders`].
    ///
    /// # Safety
    /// It is not moved, replaced or updated through this reference.
    pub unsafe fn as_inner_mut(&mut self) -> &mut farfield::Renderer {
        &mut self.inner
    }

    fn check(&self) -> Result<(), Error> {
        self.submitter.check_not_lost()?;
        self.failure.clone().map_or(Ok(()), Err)
    }
}

/// `DerefMut` would let safe code move a renderer away from the frames that it has in flight.
macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        impl Renderer {$(
            #[doc = concat!("See [`farfield::Renderer::", stringify!($name), "`].")]
            pub fn $name(&mut self $(, $argument: $type)*) $(-> $result)? {
                self.inner.$name($($argument),*)
            }
        )*}
    };
}

forward! {
    fn world_mut() -> Option<&mut World>;
    fn preload(area: Area, texel: f64);
    fn set_shading(shading: Shading);
    fn set_filter(filter: Filter);
    fn set_debug_view(debug_view: DebugView);
    fn set_sun(sun: Sun);
    fn set_lights(lights: &[Light]) -> Result<(), farfield::Error>;
    fn set_sun_shadows(maps: &[ShadowMap]) -> Result<(), farfield::Error>;
    fn set_time(seconds: f64);
    fn set_frozen(frozen: bool);
    fn flush_cache();
    fn add_megatexture(source: impl PageSource, edges: Edges) -> Result<Megatexture, farfield::Error>;
    fn remove_megatexture(megatexture: Megatexture) -> Result<(), farfield::Error>;
    fn set_imagery(imagery: Option<Megatexture>) -> Result<(), farfield::Error>;
    fn set_props(props: Vec<Prop>) -> Result<(), farfield::Error>;
    fn take_stream_reports() -> Vec<StreamReport>;
}

impl Deref for Renderer {
    type Target = farfield::Renderer;

    fn deref(&self) -> &farfield::Renderer {
        &self.inner
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(formatter)
    }
}
