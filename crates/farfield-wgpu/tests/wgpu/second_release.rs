//! Written by scripts/pin-api. It is never run: each line compiles only if an item is still there, as it was.
#![allow(dead_code, deprecated, unused_imports, unsafe_op_in_unsafe_fn, clippy::all, clippy::undocumented_unsafe_blocks)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use farfield_wgpu::{Attachment, Error, Renderer, Target, check_adapter, check_device, clip_from_offset, farfield, request_device, settings, view, wgpu};

macro_rules! implements {
    ($type:ty: $($traits:tt)+) => { const _: () = { const fn check<T: $($traits)+>() {} check::<$type>() }; };
}

const _: () = {
    fn new<'a>(a: &'a wgpu::Texture) -> Attachment<'a> { Attachment::new(a) }
    fn with_format<'a>(a: Attachment<'a>, b: wgpu::TextureFormat) -> Attachment<'a> { Attachment::with_format(a, b) }
    fn with_layer<'a>(a: Attachment<'a>, b: u32) -> Attachment<'a> { Attachment::with_layer(a, b) }
    fn _impl0<'a>(a: Attachment<'a>) -> impl Send { a }
    fn _impl1<'a>(a: Attachment<'a>) -> impl Sync { a }
    fn _impl2<'a>(a: Attachment<'a>) -> impl Unpin { a }
    fn _impl3<'a>(a: Attachment<'a>) -> impl Debug { a }
    fn _impl4<'a>(a: Attachment<'a>) -> impl Clone { a }
    fn _impl5<'a>(a: Attachment<'a>) -> impl Copy { a }
    fn _impl6<'a>(a: Attachment<'a>) -> impl From<&'a wgpu::Texture> { a }
};
const _: () = {
    fn _variants(value: &Error) { type V = Error; match value {
        V::FeaturesNotEnabled => {}
        V::NotVulkan { backend: a, .. } => { let _: (&wgpu::Backend,) = (a,); }
        V::Unsupported { adapter: a, missing: b, .. } => { let _: (&String, &String,) = (a, b,); }
        V::RequestDevice { reason: a, .. } => { let _: (&String,) = (a,); }
        V::InvalidTarget { reason: a, .. } => { let _: (&String,) = (a,); }
        V::InvalidShadowImage { reason: a, .. } => { let _: (&String,) = (a,); }
        V::Submit { reason: a, .. } => { let _: (&String,) = (a,); }
        V::Renderer { 0: a } => { let _: (&farfield::Error,) = (a,); }
        _ => {} } }
    implements!(Error: Clone + Debug + Display + From<farfield::Error> + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error);
};
const _: () = {
    fn new(a: &wgpu::Device, b: impl Into<Option<farfield::world::World>>, c: farfield::Settings) -> Result<Renderer, Error> { Renderer::new(a, b, c) }
    fn update(a: &mut Renderer, b: &[farfield::View]) -> Result<(), Error> { Renderer::update(a, b) }
    fn draw(a: &mut Renderer, b: &mut wgpu::CommandEncoder, c: usize, d: &Target<'_>) -> Result<(), Error> { Renderer::draw(a, b, c, d) }
    fn set_shadow_image(a: &mut Renderer, b: Option<&wgpu::Texture>) -> Result<(), Error> { Renderer::set_shadow_image(a, b) }
    fn into_world(a: Renderer) -> Option<farfield::world::World> { Renderer::into_world(a) }
    unsafe fn as_inner_mut(a: &mut Renderer) -> &mut farfield::Renderer { Renderer::as_inner_mut(a) }
    fn world_mut(a: &mut Renderer) -> Option<&mut farfield::world::World> { Renderer::world_mut(a) }
    fn preload(a: &mut Renderer, b: farfield::world::Area, c: f64) { Renderer::preload(a, b, c) }
    fn set_shading(a: &mut Renderer, b: farfield::Shading) { Renderer::set_shading(a, b) }
    fn set_filter(a: &mut Renderer, b: farfield::Filter) { Renderer::set_filter(a, b) }
    fn set_debug_view(a: &mut Renderer, b: farfield::DebugView) { Renderer::set_debug_view(a, b) }
    fn set_sun(a: &mut Renderer, b: farfield::Sun) { Renderer::set_sun(a, b) }
    fn set_lights(a: &mut Renderer, b: &[farfield::Light]) -> Result<(), farfield::Error> { Renderer::set_lights(a, b) }
    fn set_sun_shadows(a: &mut Renderer, b: &[farfield::ShadowMap]) -> Result<(), farfield::Error> { Renderer::set_sun_shadows(a, b) }
    fn set_time(a: &mut Renderer, b: f64) { Renderer::set_time(a, b) }
    fn set_frozen(a: &mut Renderer, b: bool) { Renderer::set_frozen(a, b) }
    fn flush_cache(a: &mut Renderer) { Renderer::flush_cache(a) }
    fn add_megatexture(a: &mut Renderer, b: impl farfield::pyramid::PageSource, c: farfield::Edges) -> Result<farfield::Megatexture, farfield::Error> { Renderer::add_megatexture(a, b, c) }
    fn remove_megatexture(a: &mut Renderer, b: farfield::Megatexture) -> Result<(), farfield::Error> { Renderer::remove_megatexture(a, b) }
    fn set_imagery(a: &mut Renderer, b: Option<farfield::Megatexture>) -> Result<(), farfield::Error> { Renderer::set_imagery(a, b) }
    fn set_props(a: &mut Renderer, b: Vec<farfield::Prop>) -> Result<(), farfield::Error> { Renderer::set_props(a, b) }
    fn take_stream_reports(a: &mut Renderer) -> Vec<farfield::StreamReport> { Renderer::take_stream_reports(a) }
    implements!(Renderer: Debug + Send + Unpin + std::ops::Deref);
};
const _: () = {
    fn new<'a>(a: impl Into<Attachment<'a>>, b: impl Into<Attachment<'a>>) -> Target<'a> { Target::new(a, b) }
    fn linear<'a>(a: impl Into<Attachment<'a>>, b: impl Into<Attachment<'a>>) -> Target<'a> { Target::linear(a, b) }
    fn gbuffer<'a>(a: [impl Into<Attachment<'a>>; 3], b: impl Into<Attachment<'a>>) -> Target<'a> { Target::gbuffer(a, b) }
    fn depth_only<'a>(a: impl Into<Attachment<'a>>) -> Target<'a> { Target::depth_only(a) }
    fn motion_vectors<'a>(a: impl Into<Attachment<'a>>, b: impl Into<Attachment<'a>>) -> Target<'a> { Target::motion_vectors(a, b) }
    fn with_clear<'a>(a: Target<'a>, b: wgpu::Color, c: f32) -> Target<'a> { Target::with_clear(a, b, c) }
    fn with_sky<'a>(a: Target<'a>, b: bool) -> Target<'a> { Target::with_sky(a, b) }
    fn with_depth_bias<'a>(a: Target<'a>, b: f32, c: f32) -> Target<'a> { Target::with_depth_bias(a, b, c) }
    fn _impl0<'a>(a: Target<'a>) -> impl Send { a }
    fn _impl1<'a>(a: Target<'a>) -> impl Sync { a }
    fn _impl2<'a>(a: Target<'a>) -> impl Unpin { a }
    fn _impl3<'a>(a: Target<'a>) -> impl Debug { a }
    fn _impl4<'a>(a: Target<'a>) -> impl Clone { a }
    fn _impl5<'a>(a: Target<'a>) -> impl Copy { a }
};
const _: () = {
    fn check_adapter(a: &wgpu::Adapter) -> Result<(), Error> { farfield_wgpu::check_adapter(a) }
};
const _: () = {
    fn check_device(a: &wgpu::Device) -> Result<(), Error> { farfield_wgpu::check_device(a) }
};
const _: () = {
    fn clip_from_offset(a: &farfield::View) -> [[f32; 4]; 4] { farfield_wgpu::clip_from_offset(a) }
};
const _: () = {
    fn request_device(a: &wgpu::Adapter, b: &wgpu::DeviceDescriptor<'_>) -> Result<(wgpu::Device, wgpu::Queue), Error> { farfield_wgpu::request_device(a, b) }
};
const _: () = {
    fn settings(a: &wgpu::Device) -> Result<farfield::Settings, Error> { farfield_wgpu::settings(a) }
};
const _: () = {
    fn view(a: [f64; 3], b: [[f32; 4]; 4], c: farfield::DepthDirection, d: [u32; 2]) -> farfield::View { farfield_wgpu::view(a, b, c, d) }
};
