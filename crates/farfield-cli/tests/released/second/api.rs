//! Written by scripts/pin-api. It is never run: each line compiles only if an item is still there, as it was.
#![allow(dead_code, deprecated, unused_imports, unsafe_op_in_unsafe_fn, clippy::all, clippy::undocumented_unsafe_blocks)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use farfield::{Allocation, Allocator, Compression, CreationError, DebugView, DepthDirection, DeviceSupport, Edges, Error, Filter, GLSL, Host, Inspection, Light, Lighting, Megatexture, MemoryRequest, PassTime, Profile, Prop, Region, Renderer, Settings, Shaders, Shading, ShadowImage, ShadowMap, Stats, StreamReport, Sun, Target, View, ash, pyramid, world};

macro_rules! implements {
    ($type:ty: $($traits:tt)+) => { const _: () = { const fn check<T: $($traits)+>() {} check::<$type>() }; };
}

const _: () = {
    fn new(a: ash::vk::DeviceMemory, b: u64) -> Allocation { Allocation::new(a, b) }
    fn with_mapping(a: Allocation, b: Option<std::ptr::NonNull<std::ffi::c_void>>) -> Allocation { Allocation::with_mapping(a, b) }
    fn with_key(a: Allocation, b: u64) -> Allocation { Allocation::with_key(a, b) }
    fn memory(a: &Allocation) -> ash::vk::DeviceMemory { Allocation::memory(a) }
    fn offset(a: &Allocation) -> u64 { Allocation::offset(a) }
    fn key(a: &Allocation) -> u64 { Allocation::key(a) }
    implements!(Allocation: Debug + RefUnwindSafe + Send + Unpin + UnwindSafe);
};
const _: () = {
    enum Least {}
    unsafe impl Allocator for Least {
        fn allocate(&mut self, _: &MemoryRequest<'_>) -> Result<Allocation, String> { match *self {} }
        fn free(&mut self, _: Allocation) { match *self {} }
    }
    enum Most {}
    unsafe impl Allocator for Most {
        fn allocate(&mut self, _: &MemoryRequest<'_>) -> Result<Allocation, String> { match *self {} }
        fn free(&mut self, _: Allocation) { match *self {} }
    }
    implements!(Box<dyn Allocator>: Sized + Send);
};
const _: () = {
    fn _variants(value: &Compression) { type V = Compression; match value {
        V::None | V::Bc => {}
        _ => {} } }
    implements!(Compression: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn error(a: &CreationError) -> &Error { CreationError::error(a) }
    fn into_world(a: CreationError) -> Option<world::World> { CreationError::into_world(a) }
    implements!(CreationError: Debug + Display + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error);
};
const _: () = {
    fn _variants(value: &DebugView) { type V = DebugView; match value {
        V::Lit | V::Albedo | V::Normal | V::Material | V::Level | V::Pages | V::SubTextures | V::Residency => {}
        _ => {} } }
    implements!(DebugView: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _variants(value: &DepthDirection) { type V = DepthDirection; match value {
        V::Standard | V::Reversed => {}
        _ => {} } }
    implements!(DepthDirection: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    unsafe fn query(a: &ash::Instance, b: ash::vk::PhysicalDevice) -> DeviceSupport { DeviceSupport::query(a, b) }
    fn missing(a: &DeviceSupport) -> &[&'static str] { DeviceSupport::missing(a) }
    fn missing_optional(a: &DeviceSupport) -> &[&'static str] { DeviceSupport::missing_optional(a) }
    fn features(a: &DeviceSupport) -> ash::vk::PhysicalDeviceFeatures { DeviceSupport::features(a) }
    fn features_13(a: &DeviceSupport) -> ash::vk::PhysicalDeviceVulkan13Features<'static> { DeviceSupport::features_13(a) }
    fn profile(a: &DeviceSupport) -> Profile { DeviceSupport::profile(a) }
    fn settings(a: &DeviceSupport) -> Settings { DeviceSupport::settings(a) }
    fn settings_for(a: &DeviceSupport, b: Profile) -> Settings { DeviceSupport::settings_for(a, b) }
    implements!(DeviceSupport: Clone + Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _variants(value: &Edges) { type V = Edges; match value {
        V::Clamp | V::WrapHorizontally => {}
        _ => {} } }
    implements!(Edges: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _variants(value: &Error) { type V = Error; match value {
        V::DeviceLost => {}
        V::Unsupported { missing: a, .. } => { let _: (&String,) = (a,); }
        V::Setting { name: a, found: b, expected: c, .. } => { let _: (&&'static str, &String, &String,) = (a, b, c,); }
        V::InvalidView { index: a, reason: b, .. } => { let _: (&usize, &&'static str,) = (a, b,); }
        V::InvalidTarget { reason: a, .. } => { let _: (&&'static str,) = (a,); }
        V::OutOfMemory { name: a, bytes: b, reason: c, .. } => { let _: (&String, &u64, &String,) = (a, b, c,); }
        V::Vulkan { action: a, result: b, .. } => { let _: (&&'static str, &ash::vk::Result,) = (a, b,); }
        V::Shader { message: a, .. } => { let _: (&String,) = (a,); }
        _ => {} } }
    implements!(Error: Clone + Debug + Display + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error);
};
const _: () = {
    fn _variants(value: &Filter) { type V = Filter; match value {
        V::Bilinear | V::Trilinear | V::Anisotropic => {}
        _ => {} } }
    implements!(Filter: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: &str = GLSL;
const _: () = {
    fn new(a: &ash::Instance, b: ash::vk::PhysicalDevice, c: &ash::Device, d: u32) -> Host { Host::new(a, b, c, d) }
    fn with_debug_utils(a: Host, b: bool) -> Host { Host::with_debug_utils(a, b) }
    fn with_pipeline_cache(a: Host, b: ash::vk::PipelineCache) -> Host { Host::with_pipeline_cache(a, b) }
    fn with_allocator(a: Host, b: impl Allocator + 'static) -> Host { Host::with_allocator(a, b) }
    implements!(Host: Debug + Send + Unpin);
};
const _: () = {
    fn _variants(value: &Inspection) { type V = Inspection; match value {
        V::AlbedoCache | V::NormalCache | V::MaterialCache | V::ReliefCache | V::CoverCache => {}
        V::Indirection { mip: a } => { let _: (&u32,) = (a,); }
        _ => {} } }
    implements!(Inspection: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: [f64; 3], b: [f32; 3], c: f32) -> Light { Light::new(a, b, c) }
    fn with_cone(a: Light, b: [f32; 3], c: f32, d: f32) -> Light { Light::with_cone(a, b, c, d) }
    fn with_shadow_map(a: Light, b: ShadowMap) -> Light { Light::with_shadow_map(a, b) }
    implements!(Light: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _fields(Lighting { sun: a, ambient_above: b, ambient_sideways: c, horizon: d, exposure: e, .. }: &Lighting) { let _: (&[f32; 3], &[f32; 3], &[f32; 3], &[f32; 3], &f32,) = (a, b, c, d, e,); }
    implements!(Lighting: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn shader_index(a: Megatexture) -> u32 { Megatexture::shader_index(a) }
    implements!(Megatexture: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _fields<'a>(MemoryRequest { name: a, requirements: b, required: c, preferred: d, linear: e, .. }: &MemoryRequest<'a>) { let _: (&&'a str, &ash::vk::MemoryRequirements, &ash::vk::MemoryPropertyFlags, &ash::vk::MemoryPropertyFlags, &bool,) = (a, b, c, d, e,); }
    fn _impl0<'a>(a: MemoryRequest<'a>) -> impl Send { a }
    fn _impl1<'a>(a: MemoryRequest<'a>) -> impl Sync { a }
    fn _impl2<'a>(a: MemoryRequest<'a>) -> impl Unpin { a }
    fn _impl3<'a>(a: MemoryRequest<'a>) -> impl UnwindSafe { a }
    fn _impl4<'a>(a: MemoryRequest<'a>) -> impl RefUnwindSafe { a }
    fn _impl5<'a>(a: MemoryRequest<'a>) -> impl Debug { a }
    fn _impl6<'a>(a: MemoryRequest<'a>) -> impl Clone { a }
    fn _impl7<'a>(a: MemoryRequest<'a>) -> impl Copy { a }
};
const _: () = {
    fn name(a: &PassTime) -> &'static str { PassTime::name(a) }
    fn milliseconds(a: &PassTime) -> f64 { PassTime::milliseconds(a) }
    implements!(PassTime: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _variants(value: &Profile) { type V = Profile; match value {
        V::Gpu | V::Cpu => {}
        _ => {} } }
    implements!(Profile: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn globe(a: Megatexture, b: [f64; 3], c: f64) -> Prop { Prop::globe(a, b, c) }
    fn panel(a: Megatexture, b: [f64; 3], c: f64) -> Prop { Prop::panel(a, b, c) }
    fn with_atmosphere(a: Prop, b: bool) -> Prop { Prop::with_atmosphere(a, b) }
    fn has_atmosphere(a: &Prop) -> bool { Prop::has_atmosphere(a) }
    fn megatexture(a: &Prop) -> Megatexture { Prop::megatexture(a) }
    implements!(Prop: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn origin(a: &Region) -> [u32; 2] { Region::origin(a) }
    fn side(a: &Region) -> u32 { Region::side(a) }
    fn subtexture(a: &Region) -> Option<[i32; 2]> { Region::subtexture(a) }
    implements!(Region: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn set_lights(a: &mut Renderer, b: &[Light]) -> Result<(), Error> { Renderer::set_lights(a, b) }
    fn set_sun_shadows(a: &mut Renderer, b: &[ShadowMap]) -> Result<(), Error> { Renderer::set_sun_shadows(a, b) }
    unsafe fn set_shadow_image(a: &mut Renderer, b: Option<ShadowImage>) { Renderer::set_shadow_image(a, b) }
    fn add_megatexture(a: &mut Renderer, b: impl pyramid::PageSource, c: Edges) -> Result<Megatexture, Error> { Renderer::add_megatexture(a, b, c) }
    fn remove_megatexture(a: &mut Renderer, b: Megatexture) -> Result<(), Error> { Renderer::remove_megatexture(a, b) }
    fn set_imagery(a: &mut Renderer, b: Option<Megatexture>) -> Result<(), Error> { Renderer::set_imagery(a, b) }
    fn set_props(a: &mut Renderer, b: Vec<Prop>) -> Result<(), Error> { Renderer::set_props(a, b) }
    fn take_stream_reports(a: &mut Renderer) -> Vec<StreamReport> { Renderer::take_stream_reports(a) }
    unsafe fn new(a: Host, b: impl Into<Option<world::World>>, c: Settings) -> Result<Renderer, Error> { Renderer::new(a, b, c) }
    unsafe fn try_new(a: Host, b: impl Into<Option<world::World>>, c: Settings) -> Result<Renderer, CreationError> { Renderer::try_new(a, b, c) }
    unsafe fn update(a: &mut Renderer, b: ash::vk::CommandBuffer, c: &[View]) -> Result<(), Error> { Renderer::update(a, b, c) }
    unsafe fn draw(a: &mut Renderer, b: ash::vk::CommandBuffer, c: usize, d: &Target) -> Result<(), Error> { Renderer::draw(a, b, c, d) }
    unsafe fn draw_inspection(a: &mut Renderer, b: ash::vk::CommandBuffer, c: Inspection, d: ash::vk::Rect2D, e: &Target) -> Result<(), Error> { Renderer::draw_inspection(a, b, c, d, e) }
    fn sampling_layout(a: &Renderer) -> ash::vk::DescriptorSetLayout { Renderer::sampling_layout(a) }
    fn sampling_set(a: &mut Renderer, b: usize) -> Result<ash::vk::DescriptorSet, Error> { Renderer::sampling_set(a, b) }
    unsafe fn set_shaders(a: &mut Renderer, b: Shaders) { Renderer::set_shaders(a, b) }
    fn world(a: &Renderer) -> Option<&world::World> { Renderer::world(a) }
    fn world_mut(a: &mut Renderer) -> Option<&mut world::World> { Renderer::world_mut(a) }
    fn into_world(a: Renderer) -> Option<world::World> { Renderer::into_world(a) }
    fn preload(a: &mut Renderer, b: world::Area, c: f64) { Renderer::preload(a, b, c) }
    fn shading(a: &Renderer) -> Shading { Renderer::shading(a) }
    fn set_shading(a: &mut Renderer, b: Shading) { Renderer::set_shading(a, b) }
    fn filter(a: &Renderer) -> Filter { Renderer::filter(a) }
    fn set_filter(a: &mut Renderer, b: Filter) { Renderer::set_filter(a, b) }
    fn debug_view(a: &Renderer) -> DebugView { Renderer::debug_view(a) }
    fn set_debug_view(a: &mut Renderer, b: DebugView) { Renderer::set_debug_view(a, b) }
    fn sun(a: &Renderer) -> Sun { Renderer::sun(a) }
    fn set_sun(a: &mut Renderer, b: Sun) { Renderer::set_sun(a, b) }
    fn set_time(a: &mut Renderer, b: f64) { Renderer::set_time(a, b) }
    fn lighting(a: &Renderer) -> Option<Lighting> { Renderer::lighting(a) }
    fn set_frozen(a: &mut Renderer, b: bool) { Renderer::set_frozen(a, b) }
    fn flush_cache(a: &mut Renderer) { Renderer::flush_cache(a) }
    fn is_settled(a: &Renderer) -> bool { Renderer::is_settled(a) }
    fn warnings(a: &Renderer) -> &[String] { Renderer::warnings(a) }
    fn stats(a: &Renderer) -> Stats { Renderer::stats(a) }
    fn pass_times(a: &Renderer) -> &[PassTime] { Renderer::pass_times(a) }
    fn regions(a: &Renderer) -> impl Iterator<Item = Region> { Renderer::regions(a) }
    implements!(Renderer: Debug + Send + Unpin);
};
const _: () = {
    fn filter(a: &Settings) -> Filter { Settings::filter(a) }
    fn with_filter(a: Settings, b: Filter) -> Settings { Settings::with_filter(a, b) }
    fn compression(a: &Settings) -> Compression { Settings::compression(a) }
    fn with_compression(a: Settings, b: Compression) -> Settings { Settings::with_compression(a, b) }
    fn cache_tiles(a: &Settings) -> u32 { Settings::cache_tiles(a) }
    fn with_cache_tiles(a: Settings, b: u32) -> Settings { Settings::with_cache_tiles(a, b) }
    fn cache_follows_views(a: &Settings) -> bool { Settings::cache_follows_views(a) }
    fn with_cache_follows_views(a: Settings, b: bool) -> Settings { Settings::with_cache_follows_views(a, b) }
    fn page_budget(a: &Settings) -> u32 { Settings::page_budget(a) }
    fn with_page_budget(a: Settings, b: u32) -> Settings { Settings::with_page_budget(a, b) }
    fn page_time(a: &Settings) -> Option<f64> { Settings::page_time(a) }
    fn with_page_time(a: Settings, b: Option<f64>) -> Settings { Settings::with_page_time(a, b) }
    fn frames_in_flight(a: &Settings) -> u32 { Settings::frames_in_flight(a) }
    fn with_frames_in_flight(a: Settings, b: u32) -> Settings { Settings::with_frames_in_flight(a, b) }
    fn fade_frames(a: &Settings) -> u32 { Settings::fade_frames(a) }
    fn with_fade_frames(a: Settings, b: u32) -> Settings { Settings::with_fade_frames(a, b) }
    fn prefetch_frames(a: &Settings) -> u32 { Settings::prefetch_frames(a) }
    fn with_prefetch_frames(a: Settings, b: u32) -> Settings { Settings::with_prefetch_frames(a, b) }
    fn prepass_divisor(a: &Settings) -> u32 { Settings::prepass_divisor(a) }
    fn with_prepass_divisor(a: Settings, b: u32) -> Settings { Settings::with_prepass_divisor(a, b) }
    fn geometry_error(a: &Settings) -> f32 { Settings::geometry_error(a) }
    fn with_geometry_error(a: Settings, b: f32) -> Settings { Settings::with_geometry_error(a, b) }
    fn relief(a: &Settings) -> bool { Settings::relief(a) }
    fn with_relief(a: Settings, b: bool) -> Settings { Settings::with_relief(a, b) }
    fn cover(a: &Settings) -> bool { Settings::cover(a) }
    fn with_cover(a: Settings, b: bool) -> Settings { Settings::with_cover(a, b) }
    fn water(a: &Settings) -> bool { Settings::water(a) }
    fn with_water(a: Settings, b: bool) -> Settings { Settings::with_water(a, b) }
    fn horizon(a: &Settings) -> bool { Settings::horizon(a) }
    fn with_horizon(a: Settings, b: bool) -> Settings { Settings::with_horizon(a, b) }
    fn cover_amount(a: &Settings) -> f64 { Settings::cover_amount(a) }
    fn with_cover_amount(a: Settings, b: f64) -> Settings { Settings::with_cover_amount(a, b) }
    fn subtexture_scale(a: &Settings) -> Option<f64> { Settings::subtexture_scale(a) }
    fn with_subtexture_scale(a: Settings, b: Option<f64>) -> Settings { Settings::with_subtexture_scale(a, b) }
    fn subtexture_reach(a: &Settings) -> Option<f64> { Settings::subtexture_reach(a) }
    fn with_subtexture_reach(a: Settings, b: Option<f64>) -> Settings { Settings::with_subtexture_reach(a, b) }
    fn material_size(a: &Settings) -> u32 { Settings::material_size(a) }
    fn with_material_size(a: Settings, b: u32) -> Settings { Settings::with_material_size(a, b) }
    fn shape_size(a: &Settings) -> u32 { Settings::shape_size(a) }
    fn with_shape_size(a: Settings, b: u32) -> Settings { Settings::with_shape_size(a, b) }
    fn loader_threads(a: &Settings) -> u32 { Settings::loader_threads(a) }
    fn with_loader_threads(a: Settings, b: u32) -> Settings { Settings::with_loader_threads(a, b) }
    implements!(Settings: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
#[cfg(feature = "shader-compiler")]
use farfield::ShaderCompiler;
#[cfg(feature = "shader-compiler")]
const _: () = {
    fn new() -> ShaderCompiler { ShaderCompiler::new() }
    fn with_folder(a: ShaderCompiler, b: impl Into<PathBuf>) -> ShaderCompiler { ShaderCompiler::with_folder(a, b) }
    fn with_surface(a: ShaderCompiler, b: impl Into<String>, c: impl Into<String>) -> ShaderCompiler { ShaderCompiler::with_surface(a, b, c) }
    fn with_surface_file(a: ShaderCompiler, b: impl Into<PathBuf>) -> ShaderCompiler { ShaderCompiler::with_surface_file(a, b) }
    fn with_debug_info(a: ShaderCompiler, b: bool) -> ShaderCompiler { ShaderCompiler::with_debug_info(a, b) }
    fn compile(a: &ShaderCompiler) -> Result<Shaders, Error> { ShaderCompiler::compile(a) }
    implements!(ShaderCompiler: Clone + Debug + Default + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    implements!(Shaders: Clone + Debug + Default + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _variants(value: &Shading) { type V = Shading; match value {
        V::Virtual | V::Direct | V::Flat => {}
        _ => {} } }
    implements!(Shading: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: ash::vk::ImageView, b: ash::vk::ImageLayout, c: [u32; 2]) -> ShadowImage { ShadowImage::new(a, b, c) }
    fn with_layers(a: ShadowImage, b: u32) -> ShadowImage { ShadowImage::with_layers(a, b) }
    implements!(ShadowImage: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: View) -> ShadowMap { ShadowMap::new(a) }
    fn with_layer(a: ShadowMap, b: u32) -> ShadowMap { ShadowMap::with_layer(a, b) }
    implements!(ShadowMap: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _fields(Stats { pages_rendered: a, pages_evicted: b, subtexture_resizes: c, request_overflows: d, pages_resident: e, pages_wanted: f, pages_missing: g, pages_loading: h, pages_failed: i, level_bias: j, cache_tiles: k, patches: l, plants: m, triangles: n, texturing_bytes: o, gpu_bytes: p, .. }: &Stats) { let _: (&u64, &u64, &u64, &u64, &u32, &u32, &u32, &u32, &u32, &u32, &u32, &u32, &u32, &u64, &u64, &u64,) = (a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p,); }
    implements!(Stats: Clone + Copy + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn megatexture(a: &StreamReport) -> Megatexture { StreamReport::megatexture(a) }
    implements!(StreamReport: Clone + Debug + Display + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: f32, b: f32) -> Sun { Sun::new(a, b) }
    fn with_haze(a: Sun, b: f32) -> Sun { Sun::with_haze(a, b) }
    fn azimuth(a: &Sun) -> f32 { Sun::azimuth(a) }
    fn elevation(a: &Sun) -> f32 { Sun::elevation(a) }
    fn haze(a: &Sun) -> f32 { Sun::haze(a) }
    fn direction(a: &Sun) -> [f32; 3] { Sun::direction(a) }
    implements!(Sun: Clone + Copy + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: ash::vk::Format, b: ash::vk::Format) -> Target { Target::new(a, b) }
    fn linear(a: ash::vk::Format, b: ash::vk::Format) -> Target { Target::linear(a, b) }
    fn gbuffer(a: [ash::vk::Format; 3], b: ash::vk::Format) -> Target { Target::gbuffer(a, b) }
    fn depth_only(a: ash::vk::Format) -> Target { Target::depth_only(a) }
    fn motion_vectors(a: ash::vk::Format, b: ash::vk::Format) -> Target { Target::motion_vectors(a, b) }
    fn with_extra_colour(a: Target, b: ash::vk::Format) -> Target { Target::with_extra_colour(a, b) }
    fn with_stencil(a: Target, b: ash::vk::Format, c: Option<u8>) -> Target { Target::with_stencil(a, b, c) }
    fn with_samples(a: Target, b: ash::vk::SampleCountFlags) -> Target { Target::with_samples(a, b) }
    fn with_render_pass(a: Target, b: ash::vk::RenderPass, c: u32) -> Target { Target::with_render_pass(a, b, c) }
    fn with_render_pass_class(a: Target, b: u64) -> Target { Target::with_render_pass_class(a, b) }
    fn with_sky(a: Target, b: bool) -> Target { Target::with_sky(a, b) }
    fn with_depth_bias(a: Target, b: f32, c: f32) -> Target { Target::with_depth_bias(a, b, c) }
    implements!(Target: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn look_at(a: [f64; 3], b: [f64; 3], c: f32, d: [u32; 2]) -> View { View::look_at(a, b, c, d) }
    fn new(a: [f64; 3], b: [[f32; 4]; 4], c: DepthDirection, d: [u32; 2]) -> View { View::new(a, b, c, d) }
    fn from_sun(a: Sun, b: [f64; 3], c: f64, d: u32) -> View { View::from_sun(a, b, c, d) }
    fn with_origin(a: View, b: [u32; 2]) -> View { View::with_origin(a, b) }
    fn with_jitter(a: View, b: [f32; 2]) -> View { View::with_jitter(a, b) }
    fn with_level_bias(a: View, b: f32) -> View { View::with_level_bias(a, b) }
    fn with_geometry_of(a: View, b: &View) -> View { View::with_geometry_of(a, b) }
    fn eye(a: &View) -> [f64; 3] { View::eye(a) }
    fn origin(a: &View) -> [u32; 2] { View::origin(a) }
    fn size(a: &View) -> [u32; 2] { View::size(a) }
    fn clip_from_offset(a: &View) -> [[f32; 4]; 4] { View::clip_from_offset(a) }
    fn ray(a: &View, b: [f32; 2]) -> [f64; 3] { View::ray(a, b) }
    implements!(View: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn open(a: impl AsRef<std::ffi::OsStr>) -> Result<pyramid::DeepZoom, pyramid::PyramidError> { pyramid::DeepZoom::open(a) }
    fn format(a: &pyramid::DeepZoom) -> pyramid::TileFormat { pyramid::DeepZoom::format(a) }
    implements!(pyramid::DeepZoom: Clone + Debug + Send + Sync + Unpin + pyramid::PageSource);
};
const _: () = {
    fn _variants(value: &pyramid::ErrorKind) { type V = pyramid::ErrorKind; match value {
        V::Input | V::System | V::Cancelled => {}
        _ => {} } }
    implements!(pyramid::ErrorKind: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    const _: u32 = pyramid::Layout::MAX_SIZE;
    const _: u32 = pyramid::Layout::MAX_TILE_SIZE;
    const fn new(a: [u32; 2], b: u32) -> pyramid::Layout { pyramid::Layout::new(a, b) }
    const fn with_overlap(a: pyramid::Layout, b: u32) -> pyramid::Layout { pyramid::Layout::with_overlap(a, b) }
    const fn size(a: &pyramid::Layout) -> [u32; 2] { pyramid::Layout::size(a) }
    const fn tile_size(a: &pyramid::Layout) -> u32 { pyramid::Layout::tile_size(a) }
    const fn overlap(a: &pyramid::Layout) -> u32 { pyramid::Layout::overlap(a) }
    fn levels(a: &pyramid::Layout) -> u32 { pyramid::Layout::levels(a) }
    fn level_size(a: &pyramid::Layout, b: u32) -> [u32; 2] { pyramid::Layout::level_size(a, b) }
    fn tile_count(a: &pyramid::Layout, b: u32) -> [u32; 2] { pyramid::Layout::tile_count(a, b) }
    fn contains(a: &pyramid::Layout, b: pyramid::TileId) -> bool { pyramid::Layout::contains(a, b) }
    fn tile_rect(a: &pyramid::Layout, b: pyramid::TileId) -> pyramid::PixelRect { pyramid::Layout::tile_rect(a, b) }
    implements!(pyramid::Layout: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn open(a: &[impl AsRef<Path>], b: Option<u32>) -> Result<pyramid::Mosaic, pyramid::PyramidError> { pyramid::Mosaic::open(a, b) }
    fn size(a: &pyramid::Mosaic) -> [u32; 2] { pyramid::Mosaic::size(a) }
    implements!(pyramid::Mosaic: Clone + Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    enum Least {}
    impl pyramid::PageSource for Least {
        fn layout(&self) -> pyramid::Layout { match *self {} }
        fn load(&self, _: pyramid::TileId) -> Result<pyramid::TileImage, pyramid::TileError> { match *self {} }
    }
    enum Most {}
    impl pyramid::PageSource for Most {
        fn layout(&self) -> pyramid::Layout { match *self {} }
        fn load(&self, _: pyramid::TileId) -> Result<pyramid::TileImage, pyramid::TileError> { match *self {} }
        fn name(&self) -> String { match *self {} }
    }
    implements!(Box<dyn pyramid::PageSource>: Sized + Send + Sync + 'static);
    implements!(pyramid::DeepZoom: pyramid::PageSource);
    implements!(pyramid::Planet: pyramid::PageSource);
    implements!(pyramid::Still: pyramid::PageSource);
    fn _impl0<F>(a: pyramid::Procedural<F>) -> impl pyramid::PageSource where F: Fn([f64; 2], f64) -> [u8; 3] + Send + Sync + 'static { a }
    fn _impl1<S>(a: Arc<S>) -> impl pyramid::PageSource where S: pyramid::PageSource + ?Sized { a }
    fn _impl2<S>(a: Box<S>) -> impl pyramid::PageSource where S: pyramid::PageSource + ?Sized { a }
};
const _: () = {
    fn _fields(pyramid::PixelRect { x: a, y: b, width: c, height: d, .. }: &pyramid::PixelRect) { let _: (&u32, &u32, &u32, &u32,) = (a, b, c, d,); }
    implements!(pyramid::PixelRect: Clone + Copy + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    const _: u32 = pyramid::Planet::DEFAULT_WIDTH;
    fn new(a: pyramid::PlanetKind, b: u64) -> pyramid::Planet { pyramid::Planet::new(a, b) }
    fn with_width(a: pyramid::Planet, b: u32) -> pyramid::Planet { pyramid::Planet::with_width(a, b) }
    implements!(pyramid::Planet: Clone + Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + pyramid::PageSource);
};
const _: () = {
    fn _variants(value: &pyramid::PlanetKind) { type V = pyramid::PlanetKind; match value {
        V::Earthlike | V::Desert | V::Ice | V::Moon => {}
        _ => {} } }
    const _: &[pyramid::PlanetKind] = pyramid::PlanetKind::ALL;
    fn name(a: pyramid::PlanetKind) -> &'static str { pyramid::PlanetKind::name(a) }
    fn from_name(a: &str) -> Option<pyramid::PlanetKind> { pyramid::PlanetKind::from_name(a) }
    implements!(pyramid::PlanetKind: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new<F>(a: [u32; 2], b: F) -> pyramid::Procedural<F> where F: Fn([f64; 2], f64) -> [u8; 3] + Send + Sync + 'static { pyramid::Procedural::new(a, b) }
    fn _impl0<F>(a: pyramid::Procedural<F>) -> impl Send where F: Send { a }
    fn _impl1<F>(a: pyramid::Procedural<F>) -> impl Sync where F: Sync { a }
    fn _impl2<F>(a: pyramid::Procedural<F>) -> impl Unpin where F: Unpin { a }
    fn _impl3<F>(a: pyramid::Procedural<F>) -> impl UnwindSafe where F: UnwindSafe { a }
    fn _impl4<F>(a: pyramid::Procedural<F>) -> impl RefUnwindSafe where F: RefUnwindSafe { a }
    fn _impl5<F>(a: pyramid::Procedural<F>) -> impl Clone where F: Clone { a }
    fn _impl6<F>(a: pyramid::Procedural<F>) -> impl pyramid::PageSource where F: Fn([f64; 2], f64) -> [u8; 3] + Send + Sync + 'static { a }
    fn _impl7<F>(a: pyramid::Procedural<F>) -> impl Debug { a }
};
const _: () = {
    fn kind(a: &pyramid::PyramidError) -> pyramid::ErrorKind { pyramid::PyramidError::kind(a) }
    implements!(pyramid::PyramidError: Clone + Debug + Display + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error);
};
const _: () = {
    fn new(a: [u32; 2], b: Vec<u8>) -> Result<pyramid::Still, pyramid::TileError> { pyramid::Still::new(a, b) }
    implements!(pyramid::Still: Clone + Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + pyramid::PageSource);
};
const _: () = {
    fn permanent(a: impl Display) -> pyramid::TileError { pyramid::TileError::permanent(a) }
    fn transient(a: impl Display) -> pyramid::TileError { pyramid::TileError::transient(a) }
    fn is_transient(a: &pyramid::TileError) -> bool { pyramid::TileError::is_transient(a) }
    implements!(pyramid::TileError: Clone + Debug + Display + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error);
};
const _: () = {
    fn _variants(value: &pyramid::TileFormat) { type V = pyramid::TileFormat; match value {
        V::Jpeg | V::Png => {}
        _ => {} } }
    fn extension(a: pyramid::TileFormat) -> &'static str { pyramid::TileFormat::extension(a) }
    implements!(pyramid::TileFormat: Clone + Copy + Debug + Default + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _fields(pyramid::TileId { level: a, column: b, row: c, .. }: &pyramid::TileId) { let _: (&u32, &u32, &u32,) = (a, b, c,); }
    const fn new(a: u32, b: u32, c: u32) -> pyramid::TileId { pyramid::TileId::new(a, b, c) }
    implements!(pyramid::TileId: Clone + Copy + Debug + Display + Eq + Hash + Ord + PartialEq + PartialOrd + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: [u32; 2], b: Vec<u8>) -> Result<pyramid::TileImage, pyramid::TileError> { pyramid::TileImage::new(a, b) }
    fn from_fn(a: [u32; 2], b: impl FnMut(u32, u32) -> [u8; 4]) -> pyramid::TileImage { pyramid::TileImage::from_fn(a, b) }
    fn size(a: &pyramid::TileImage) -> [u32; 2] { pyramid::TileImage::size(a) }
    fn rgba(a: &pyramid::TileImage) -> &[u8] { pyramid::TileImage::rgba(a) }
    implements!(pyramid::TileImage: Clone + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new() -> pyramid::Tiler { pyramid::Tiler::new() }
    fn with_format(a: pyramid::Tiler, b: pyramid::TileFormat) -> pyramid::Tiler { pyramid::Tiler::with_format(a, b) }
    fn with_quality(a: pyramid::Tiler, b: u8) -> pyramid::Tiler { pyramid::Tiler::with_quality(a, b) }
    fn with_tile_size(a: pyramid::Tiler, b: u32) -> pyramid::Tiler { pyramid::Tiler::with_tile_size(a, b) }
    fn with_overlap(a: pyramid::Tiler, b: u32) -> pyramid::Tiler { pyramid::Tiler::with_overlap(a, b) }
    fn cut(a: &pyramid::Tiler, b: &pyramid::Mosaic, c: impl AsRef<Path>, d: impl FnMut(u32) -> std::ops::ControlFlow<()>) -> Result<pyramid::Layout, pyramid::PyramidError> { pyramid::Tiler::cut(a, b, c, d) }
    fn cut_rows<E>(a: &pyramid::Tiler, b: [u32; 2], c: impl FnMut(&mut [u8]) -> Result<(), E> + Send, d: impl AsRef<Path>, e: impl FnMut(u32) -> std::ops::ControlFlow<()>) -> Result<pyramid::Layout, pyramid::PyramidError> where E: Display { pyramid::Tiler::cut_rows(a, b, c, d, e) }
    implements!(pyramid::Tiler: Clone + Debug + Default + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: [f64; 2], b: [f64; 2]) -> world::Area { world::Area::new(a, b) }
    fn around(a: [f64; 2], b: f64) -> world::Area { world::Area::around(a, b) }
    fn min(a: &world::Area) -> [f64; 2] { world::Area::min(a) }
    fn max(a: &world::Area) -> [f64; 2] { world::Area::max(a) }
    fn grown(a: &world::Area, b: f64) -> world::Area { world::Area::grown(a, b) }
    fn union(a: &world::Area, b: &world::Area) -> world::Area { world::Area::union(a, b) }
    fn touches(a: &world::Area, b: &world::Area) -> bool { world::Area::touches(a, b) }
    implements!(world::Area: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn rgba(a: u32, b: u32, c: Vec<u8>) -> Result<world::Bitmap, world::WorldError> { world::Bitmap::rgba(a, b, c) }
    fn grey(a: u32, b: u32, c: Vec<u8>) -> Result<world::Bitmap, world::WorldError> { world::Bitmap::grey(a, b, c) }
    fn solid(a: [u8; 4]) -> world::Bitmap { world::Bitmap::solid(a) }
    fn size(a: &world::Bitmap) -> [u32; 2] { world::Bitmap::size(a) }
    fn pixel(a: &world::Bitmap, b: u32, c: u32) -> [u8; 4] { world::Bitmap::pixel(a, b, c) }
    implements!(world::Bitmap: Clone + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: [f64; 2], b: f64) -> world::Brush { world::Brush::new(a, b) }
    implements!(world::Brush: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _variants(value: &world::ChangeKind) { type V = world::ChangeKind; match value {
        V::Heights | V::Materials | V::Water | V::Appearance => {}
        _ => {} } }
    implements!(world::ChangeKind: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _fields(world::ChangedArea { kind: a, area: b, .. }: &world::ChangedArea) { let _: (&world::ChangeKind, &world::Area,) = (a, b,); }
    implements!(world::ChangedArea: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: world::CoverKind, b: impl Into<String>) -> world::Cover { world::Cover::new(a, b) }
    fn with_height(a: world::Cover, b: f32) -> world::Cover { world::Cover::with_height(a, b) }
    fn with_density(a: world::Cover, b: f32) -> world::Cover { world::Cover::with_density(a, b) }
    fn with_sway(a: world::Cover, b: f32) -> world::Cover { world::Cover::with_sway(a, b) }
    fn kind(a: &world::Cover) -> &world::CoverKind { world::Cover::kind(a) }
    fn material(a: &world::Cover) -> &str { world::Cover::material(a) }
    fn height(a: &world::Cover) -> f32 { world::Cover::height(a) }
    fn density(a: &world::Cover) -> f32 { world::Cover::density(a) }
    fn sway(a: &world::Cover) -> f32 { world::Cover::sway(a) }
    implements!(world::Cover: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _variants(value: &world::CoverKind) { type V = world::CoverKind; match value {
        V::Grass | V::Flowers | V::Stones => {}
        V::Mesh { 0: a } => { let _: (&world::CoverMesh,) = (a,); }
        _ => {} } }
    implements!(world::CoverKind: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: Vec<[f32; 3]>, b: Vec<[u32; 3]>) -> Result<world::CoverMesh, world::WorldError> { world::CoverMesh::new(a, b) }
    fn with_colors(a: world::CoverMesh, b: Vec<[u8; 3]>) -> Result<world::CoverMesh, world::WorldError> { world::CoverMesh::with_colors(a, b) }
    fn positions(a: &world::CoverMesh) -> &[[f32; 3]] { world::CoverMesh::positions(a) }
    fn triangles(a: &world::CoverMesh) -> &[[u32; 3]] { world::CoverMesh::triangles(a) }
    fn colors(a: &world::CoverMesh) -> Option<&[[u8; 3]]> { world::CoverMesh::colors(a) }
    implements!(world::CoverMesh: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: world::DecalImageId, b: [f64; 2], c: [f32; 2]) -> world::Decal { world::Decal::new(a, b, c) }
    fn with_position(a: world::Decal, b: [f64; 2]) -> world::Decal { world::Decal::with_position(a, b) }
    fn with_size(a: world::Decal, b: [f32; 2]) -> world::Decal { world::Decal::with_size(a, b) }
    fn with_rotation(a: world::Decal, b: f32) -> world::Decal { world::Decal::with_rotation(a, b) }
    fn position(a: &world::Decal) -> [f64; 2] { world::Decal::position(a) }
    fn size(a: &world::Decal) -> [f32; 2] { world::Decal::size(a) }
    fn rotation(a: &world::Decal) -> f32 { world::Decal::rotation(a) }
    fn with_tint(a: world::Decal, b: [u8; 3]) -> world::Decal { world::Decal::with_tint(a, b) }
    fn with_opacity(a: world::Decal, b: f32) -> world::Decal { world::Decal::with_opacity(a, b) }
    fn with_height_blend(a: world::Decal, b: f32) -> world::Decal { world::Decal::with_height_blend(a, b) }
    fn with_relief(a: world::Decal, b: f32) -> world::Decal { world::Decal::with_relief(a, b) }
    fn with_order(a: world::Decal, b: i32) -> world::Decal { world::Decal::with_order(a, b) }
    fn image(a: &world::Decal) -> world::DecalImageId { world::Decal::image(a) }
    fn tint(a: &world::Decal) -> [u8; 3] { world::Decal::tint(a) }
    fn opacity(a: &world::Decal) -> f32 { world::Decal::opacity(a) }
    fn height_blend(a: &world::Decal) -> f32 { world::Decal::height_blend(a) }
    fn relief(a: &world::Decal) -> f32 { world::Decal::relief(a) }
    fn order(a: &world::Decal) -> i32 { world::Decal::order(a) }
    fn area(a: &world::Decal) -> world::Area { world::Decal::area(a) }
    implements!(world::Decal: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    implements!(world::DecalId: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn index(a: world::DecalImageId) -> usize { world::DecalImageId::index(a) }
    implements!(world::DecalImageId: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn path(a: &world::Drape) -> &Path { world::Drape::path(a) }
    fn size(a: &world::Drape) -> [u32; 2] { world::Drape::size(a) }
    fn key(a: &world::Drape) -> &str { world::Drape::key(a) }
    fn rows(a: &world::Drape) -> Result<world::DrapeRows, world::LoadError> { world::Drape::rows(a) }
    implements!(world::Drape: Clone + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn read(a: &mut world::DrapeRows, b: &mut [u8]) -> Result<(), world::LoadError> { world::DrapeRows::read(a, b) }
    implements!(world::DrapeRows: Debug + Send + Unpin);
};
const _: () = {
    fn imagery(a: &world::Globe) -> &world::Imagery { world::Globe::imagery(a) }
    fn center(a: &world::Globe) -> [f64; 3] { world::Globe::center(a) }
    fn radius(a: &world::Globe) -> f64 { world::Globe::radius(a) }
    fn has_atmosphere(a: &world::Globe) -> bool { world::Globe::has_atmosphere(a) }
    implements!(world::Globe: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn area(a: &world::HeightGrid) -> world::Area { world::HeightGrid::area(a) }
    fn center(a: &world::HeightGrid) -> [f64; 3] { world::HeightGrid::center(a) }
    fn extent(a: &world::HeightGrid) -> [f64; 2] { world::HeightGrid::extent(a) }
    fn size(a: &world::HeightGrid) -> [u32; 2] { world::HeightGrid::size(a) }
    fn heights(a: &world::HeightGrid) -> &[f32] { world::HeightGrid::heights(a) }
    fn heights_by_column(a: &world::HeightGrid) -> Vec<f32> { world::HeightGrid::heights_by_column(a) }
    fn holes(a: &world::HeightGrid) -> impl Iterator<Item = [u32; 2]> { world::HeightGrid::holes(a) }
    fn to_mesh(a: &world::HeightGrid) -> world::TriangleMesh { world::HeightGrid::to_mesh(a) }
    implements!(world::HeightGrid: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn grid(a: &world::Heightfield, b: world::Area, c: [f64; 2]) -> Result<world::HeightGrid, world::WorldError> { world::Heightfield::grid(a, b, c) }
    fn cast_ray(a: &world::Heightfield, b: [f64; 3], c: [f64; 3]) -> Option<world::Hit> { world::Heightfield::cast_ray(a, b, c) }
    fn cast_ray_ignoring_holes(a: &world::Heightfield, b: [f64; 3], c: [f64; 3]) -> Option<world::Hit> { world::Heightfield::cast_ray_ignoring_holes(a, b, c) }
    fn new(a: u32, b: u32, c: [f64; 2], d: Vec<f32>) -> Result<world::Heightfield, world::WorldError> { world::Heightfield::new(a, b, c, d) }
    fn from_fn(a: u32, b: u32, c: [f64; 2], d: impl Fn([f64; 2]) -> f32 + Sync) -> Result<world::Heightfield, world::WorldError> { world::Heightfield::from_fn(a, b, c, d) }
    fn size(a: &world::Heightfield) -> [u32; 2] { world::Heightfield::size(a) }
    fn world_size(a: &world::Heightfield) -> [f64; 2] { world::Heightfield::world_size(a) }
    fn area(a: &world::Heightfield) -> world::Area { world::Heightfield::area(a) }
    fn cell_size(a: &world::Heightfield) -> [f64; 2] { world::Heightfield::cell_size(a) }
    fn samples(a: &world::Heightfield) -> &[f32] { world::Heightfield::samples(a) }
    fn range(a: &world::Heightfield) -> [f32; 2] { world::Heightfield::range(a) }
    fn height_at(a: &world::Heightfield, b: [f64; 2]) -> f32 { world::Heightfield::height_at(a, b) }
    fn normal_at(a: &world::Heightfield, b: [f64; 2]) -> [f32; 3] { world::Heightfield::normal_at(a, b) }
    fn is_hole(a: &world::Heightfield, b: [f64; 2]) -> bool { world::Heightfield::is_hole(a, b) }
    fn holes(a: &world::Heightfield) -> &world::Holes { world::Heightfield::holes(a) }
    implements!(world::Heightfield: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _fields(world::Hit { position: a, normal: b, distance: c, .. }: &world::Hit) { let _: (&[f64; 3], &[f32; 3], &f64,) = (a, b, c,); }
    implements!(world::Hit: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: u32, b: u32, c: &[u8]) -> Result<world::HoleMask, world::WorldError> { world::HoleMask::new(a, b, c) }
    fn size(a: &world::HoleMask) -> [u32; 2] { world::HoleMask::size(a) }
    fn is_hole(a: &world::HoleMask, b: [u32; 2]) -> bool { world::HoleMask::is_hole(a, b) }
    implements!(world::HoleMask: Clone + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
    implements!(world::Holes: From<world::HoleMask>);
};
const _: () = {
    fn mask(a: &world::Holes) -> Option<&world::HoleMask> { world::Holes::mask(a) }
    fn is_empty(a: &world::Holes) -> bool { world::Holes::is_empty(a) }
    implements!(world::Holes: Clone + Debug + Default + Eq + From<world::HoleMask> + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _variants(value: &world::Imagery) { type V = world::Imagery; match value {
        V::File { 0: a } => { let _: (&PathBuf,) = (a,); }
        V::Url { 0: a } => { let _: (&String,) = (a,); }
        V::Picture { 0: a } => { let _: (&world::Drape,) = (a,); }
        V::Planet { kind: a, seed: b, resolution: c, .. } => { let _: (&String, &u64, &u32,) = (a, b, c,); }
        _ => {} } }
    implements!(world::Imagery: Clone + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn is_scene(a: &world::Info) -> bool { world::Info::is_scene(a) }
    fn format(a: &world::Info) -> &str { world::Info::format(a) }
    fn width(a: &world::Info) -> u32 { world::Info::width(a) }
    fn height(a: &world::Info) -> u32 { world::Info::height(a) }
    fn world_size(a: &world::Info) -> [f64; 2] { world::Info::world_size(a) }
    fn height_min(a: &world::Info) -> f32 { world::Info::height_min(a) }
    fn height_max(a: &world::Info) -> f32 { world::Info::height_max(a) }
    fn voids(a: &world::Info) -> u64 { world::Info::voids(a) }
    fn assumed(a: &world::Info) -> &[String] { world::Info::assumed(a) }
    fn warnings(a: &world::Info) -> &[String] { world::Info::warnings(a) }
    fn channels(a: &world::Info) -> &[String] { world::Info::channels(a) }
    fn materials(a: &world::Info) -> usize { world::Info::materials(a) }
    fn decals(a: &world::Info) -> usize { world::Info::decals(a) }
    fn roads(a: &world::Info) -> usize { world::Info::roads(a) }
    fn has_scenery(a: &world::Info) -> bool { world::Info::has_scenery(a) }
    fn has_terrain(a: &world::Info) -> bool { world::Info::has_terrain(a) }
    fn imagery(a: &world::Info) -> Option<&world::Imagery> { world::Info::imagery(a) }
    fn globes(a: &world::Info) -> &[world::Globe] { world::Info::globes(a) }
    fn panels(a: &world::Info) -> &[world::Panel] { world::Info::panels(a) }
    fn of(a: impl AsRef<Path>, b: &world::OpenOptions) -> Result<world::Info, world::LoadError> { world::Info::of(a, b) }
    implements!(world::Info: Clone + Debug + Default + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn path(a: &world::LoadError) -> Option<&Path> { world::LoadError::path(a) }
    fn line(a: &world::LoadError) -> Option<usize> { world::LoadError::line(a) }
    implements!(world::LoadError: Clone + Debug + Display + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error);
};
const _: () = {
    fn new(a: world::Bitmap) -> world::Maps { world::Maps::new(a) }
    fn color(a: [u8; 3]) -> world::Maps { world::Maps::color(a) }
    fn with_normal(a: world::Maps, b: world::Bitmap) -> world::Maps { world::Maps::with_normal(a, b) }
    fn with_roughness(a: world::Maps, b: world::Bitmap) -> world::Maps { world::Maps::with_roughness(a, b) }
    fn with_occlusion(a: world::Maps, b: world::Bitmap) -> world::Maps { world::Maps::with_occlusion(a, b) }
    fn with_height(a: world::Maps, b: world::Bitmap) -> world::Maps { world::Maps::with_height(a, b) }
    implements!(world::Maps: Clone + Debug + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: impl Into<String>, b: world::Maps) -> world::Material { world::Material::new(a, b) }
    fn with_tile_size(a: world::Material, b: f64) -> world::Material { world::Material::with_tile_size(a, b) }
    fn with_detile(a: world::Material, b: bool) -> world::Material { world::Material::with_detile(a, b) }
    fn with_metalness(a: world::Material, b: f32) -> world::Material { world::Material::with_metalness(a, b) }
    fn with_relief(a: world::Material, b: f32) -> world::Material { world::Material::with_relief(a, b) }
    fn with_placement(a: world::Material, b: world::Placement) -> world::Material { world::Material::with_placement(a, b) }
    fn name(a: &world::Material) -> &str { world::Material::name(a) }
    fn maps(a: &world::Material) -> &world::Maps { world::Material::maps(a) }
    fn tile_size(a: &world::Material) -> f64 { world::Material::tile_size(a) }
    fn detile(a: &world::Material) -> bool { world::Material::detile(a) }
    fn metalness(a: &world::Material) -> f32 { world::Material::metalness(a) }
    fn relief(a: &world::Material) -> f32 { world::Material::relief(a) }
    fn placement(a: &world::Material) -> world::Placement { world::Material::placement(a) }
    implements!(world::Material: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn with_world_size(a: world::OpenOptions, b: [f64; 2]) -> world::OpenOptions { world::OpenOptions::with_world_size(a, b) }
    fn with_height_range(a: world::OpenOptions, b: [f32; 2]) -> world::OpenOptions { world::OpenOptions::with_height_range(a, b) }
    fn with_imagery(a: world::OpenOptions, b: impl AsRef<Path>) -> Result<world::OpenOptions, world::LoadError> { world::OpenOptions::with_imagery(a, b) }
    fn with_progress(a: world::OpenOptions, b: impl Fn(&str, f32) + Send + Sync + 'static) -> world::OpenOptions { world::OpenOptions::with_progress(a, b) }
    fn with_cache(a: world::OpenOptions, b: impl Into<PathBuf>) -> world::OpenOptions { world::OpenOptions::with_cache(a, b) }
    fn with_dressing(a: world::OpenOptions, b: bool) -> world::OpenOptions { world::OpenOptions::with_dressing(a, b) }
    fn with_setting(a: world::OpenOptions, b: &str, c: &str) -> Result<world::OpenOptions, world::LoadError> { world::OpenOptions::with_setting(a, b, c) }
    implements!(world::OpenOptions: Clone + Debug + Default + Send + Sync + Unpin);
};
const _: () = {
    fn imagery(a: &world::Panel) -> &world::Imagery { world::Panel::imagery(a) }
    fn center(a: &world::Panel) -> [f64; 3] { world::Panel::center(a) }
    fn width(a: &world::Panel) -> f64 { world::Panel::width(a) }
    implements!(world::Panel: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn everywhere() -> world::Placement { world::Placement::everywhere() }
    fn nowhere() -> world::Placement { world::Placement::nowhere() }
    fn with_heights(a: world::Placement, b: f32, c: f32, d: f32) -> world::Placement { world::Placement::with_heights(a, b, c, d) }
    fn with_slopes(a: world::Placement, b: f32, c: f32, d: f32) -> world::Placement { world::Placement::with_slopes(a, b, c, d) }
    fn with_coverage(a: world::Placement, b: f32) -> world::Placement { world::Placement::with_coverage(a, b) }
    fn heights(a: &world::Placement) -> [f32; 3] { world::Placement::heights(a) }
    fn slopes(a: &world::Placement) -> [f32; 3] { world::Placement::slopes(a) }
    fn coverage(a: &world::Placement) -> f32 { world::Placement::coverage(a) }
    implements!(world::Placement: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    implements!(world::Revision: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: world::DecalImageId, b: Vec<[f64; 2]>, c: f32) -> world::Road { world::Road::new(a, b, c) }
    fn with_points(a: world::Road, b: Vec<[f64; 2]>) -> world::Road { world::Road::with_points(a, b) }
    fn with_verge(a: world::Road, b: f32) -> world::Road { world::Road::with_verge(a, b) }
    fn with_repeat(a: world::Road, b: f32) -> world::Road { world::Road::with_repeat(a, b) }
    fn with_water_depth(a: world::Road, b: f32) -> world::Road { world::Road::with_water_depth(a, b) }
    fn with_grade(a: world::Road, b: bool) -> world::Road { world::Road::with_grade(a, b) }
    fn is_graded(a: &world::Road) -> bool { world::Road::is_graded(a) }
    fn water_depth(a: &world::Road) -> f32 { world::Road::water_depth(a) }
    fn points(a: &world::Road) -> &[[f64; 2]] { world::Road::points(a) }
    fn width(a: &world::Road) -> f32 { world::Road::width(a) }
    fn verge(a: &world::Road) -> f32 { world::Road::verge(a) }
    fn repeat(a: &world::Road) -> f32 { world::Road::repeat(a) }
    fn with_tint(a: world::Road, b: [u8; 3]) -> world::Road { world::Road::with_tint(a, b) }
    fn with_opacity(a: world::Road, b: f32) -> world::Road { world::Road::with_opacity(a, b) }
    fn with_height_blend(a: world::Road, b: f32) -> world::Road { world::Road::with_height_blend(a, b) }
    fn with_relief(a: world::Road, b: f32) -> world::Road { world::Road::with_relief(a, b) }
    fn with_order(a: world::Road, b: i32) -> world::Road { world::Road::with_order(a, b) }
    fn image(a: &world::Road) -> world::DecalImageId { world::Road::image(a) }
    fn tint(a: &world::Road) -> [u8; 3] { world::Road::tint(a) }
    fn opacity(a: &world::Road) -> f32 { world::Road::opacity(a) }
    fn height_blend(a: &world::Road) -> f32 { world::Road::height_blend(a) }
    fn relief(a: &world::Road) -> f32 { world::Road::relief(a) }
    fn order(a: &world::Road) -> i32 { world::Road::order(a) }
    implements!(world::Road: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    implements!(world::RoadId: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn path(a: &world::SaveError) -> &Path { world::SaveError::path(a) }
    implements!(world::SaveError: Clone + Debug + Display + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error);
};
const _: () = {
    fn open(a: impl AsRef<Path>, b: &world::OpenOptions) -> Result<world::Scene, world::LoadError> { world::Scene::open(a, b) }
    fn open_tiles(a: &[impl AsRef<Path>], b: &world::OpenOptions) -> Result<world::Scene, world::LoadError> { world::Scene::open_tiles(a, b) }
    fn builtin(a: &world::OpenOptions) -> Result<world::Scene, world::LoadError> { world::Scene::builtin(a) }
    fn empty() -> world::Scene { world::Scene::empty() }
    fn take_world(a: &mut world::Scene) -> Option<world::World> { world::Scene::take_world(a) }
    fn warnings(a: &world::Scene) -> &[String] { world::Scene::warnings(a) }
    fn tour(a: &world::Scene) -> &[world::generate::Waypoint] { world::Scene::tour(a) }
    fn sun(a: &world::Scene) -> Option<[f32; 2]> { world::Scene::sun(a) }
    fn imagery(a: &world::Scene) -> Option<&world::Imagery> { world::Scene::imagery(a) }
    fn try_imagery(a: &world::Scene, b: impl AsRef<Path>) -> Result<(world::Imagery, Vec<String>), world::LoadError> { world::Scene::try_imagery(a, b) }
    fn set_imagery(a: &mut world::Scene, b: impl AsRef<Path>) -> Result<(), world::LoadError> { world::Scene::set_imagery(a, b) }
    fn globes(a: &world::Scene) -> &[world::Globe] { world::Scene::globes(a) }
    fn panels(a: &world::Scene) -> &[world::Panel] { world::Scene::panels(a) }
    fn save(a: &world::Scene, b: &world::World, c: impl AsRef<Path>) -> Result<(), world::SaveError> { world::Scene::save(a, b, c) }
    implements!(world::Scene: Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn heights(a: &world::Snapshot) -> &world::Heightfield { world::Snapshot::heights(a) }
    fn materials(a: &world::Snapshot) -> &[world::Material] { world::Snapshot::materials(a) }
    fn splat(a: &world::Snapshot) -> Option<&world::SplatMap> { world::Snapshot::splat(a) }
    fn water(a: &world::Snapshot) -> Option<world::Water> { world::Snapshot::water(a) }
    fn surface_at(a: &world::Snapshot, b: [f64; 2]) -> world::Surface { world::Snapshot::surface_at(a, b) }
    fn revision(a: &world::Snapshot) -> world::Revision { world::Snapshot::revision(a) }
    implements!(world::Snapshot: Clone + Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: u32, b: u32, c: Vec<Vec<[u8; 4]>>) -> Result<world::SplatMap, world::WorldError> { world::SplatMap::new(a, b, c) }
    fn with_over_rules(a: world::SplatMap, b: bool) -> world::SplatMap { world::SplatMap::with_over_rules(a, b) }
    fn is_over_rules(a: &world::SplatMap) -> bool { world::SplatMap::is_over_rules(a) }
    fn size(a: &world::SplatMap) -> [u32; 2] { world::SplatMap::size(a) }
    fn layers(a: &world::SplatMap) -> impl ExactSizeIterator<Item = &[[u8; 4]]> { world::SplatMap::layers(a) }
    implements!(world::SplatMap: Clone + Debug + Eq + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn height(a: &world::Surface) -> f32 { world::Surface::height(a) }
    fn normal(a: &world::Surface) -> [f32; 3] { world::Surface::normal(a) }
    fn material(a: &world::Surface) -> usize { world::Surface::material(a) }
    fn materials(a: &world::Surface) -> impl Iterator<Item = (usize, f32)> { world::Surface::materials(a) }
    fn weight(a: &world::Surface, b: usize) -> f32 { world::Surface::weight(a, b) }
    fn water_depth(a: &world::Surface) -> f32 { world::Surface::water_depth(a) }
    fn is_hole(a: &world::Surface) -> bool { world::Surface::is_hole(a) }
    implements!(world::Surface: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _fields(world::TriangleMesh { origin: a, vertices: b, triangles: c, .. }: &world::TriangleMesh) { let _: (&[f64; 3], &Vec<[f32; 3]>, &Vec<[u32; 3]>,) = (a, b, c,); }
    implements!(world::TriangleMesh: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: f32) -> world::Water { world::Water::new(a) }
    fn level(a: &world::Water) -> f32 { world::Water::level(a) }
    implements!(world::Water: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn heights(a: &world::World) -> &world::Heightfield { world::World::heights(a) }
    fn edit_heights(a: &mut world::World, b: world::Area, c: impl FnMut([f64; 2], f32) -> f32) -> Result<(), world::WorldError> { world::World::edit_heights(a, b, c) }
    fn sculpt(a: &mut world::World, b: world::Brush, c: f32) -> Result<(), world::WorldError> { world::World::sculpt(a, b, c) }
    fn set_holes(a: &mut world::World, b: impl Into<world::Holes>) { world::World::set_holes(a, b) }
    fn cut_hole(a: &mut world::World, b: world::Brush) -> Result<(), world::WorldError> { world::World::cut_hole(a, b) }
    fn fill_hole(a: &mut world::World, b: world::Brush) -> Result<(), world::WorldError> { world::World::fill_hole(a, b) }
    fn add_decal_image(a: &mut world::World, b: world::Maps) -> Result<world::DecalImageId, world::WorldError> { world::World::add_decal_image(a, b) }
    fn remove_decal_image(a: &mut world::World, b: world::DecalImageId) -> Result<world::Maps, world::WorldError> { world::World::remove_decal_image(a, b) }
    fn decal_images(a: &world::World) -> impl ExactSizeIterator<Item = (world::DecalImageId, &world::Maps)> { world::World::decal_images(a) }
    fn add_decal(a: &mut world::World, b: world::Decal) -> Result<world::DecalId, world::WorldError> { world::World::add_decal(a, b) }
    fn set_decal(a: &mut world::World, b: world::DecalId, c: world::Decal) -> Result<(), world::WorldError> { world::World::set_decal(a, b, c) }
    fn remove_decal(a: &mut world::World, b: world::DecalId) -> Result<world::Decal, world::WorldError> { world::World::remove_decal(a, b) }
    fn decal(a: &world::World, b: world::DecalId) -> Option<&world::Decal> { world::World::decal(a, b) }
    fn decal_count(a: &world::World) -> usize { world::World::decal_count(a) }
    fn decals(a: &world::World) -> impl Iterator<Item = (world::DecalId, &world::Decal)> { world::World::decals(a) }
    fn decal_at(a: &world::World, b: [f64; 2]) -> Option<world::DecalId> { world::World::decal_at(a, b) }
    fn add_road(a: &mut world::World, b: world::Road) -> Result<world::RoadId, world::WorldError> { world::World::add_road(a, b) }
    fn set_road(a: &mut world::World, b: world::RoadId, c: world::Road) -> Result<(), world::WorldError> { world::World::set_road(a, b, c) }
    fn remove_road(a: &mut world::World, b: world::RoadId) -> Result<world::Road, world::WorldError> { world::World::remove_road(a, b) }
    fn road(a: &world::World, b: world::RoadId) -> Option<&world::Road> { world::World::road(a, b) }
    fn roads(a: &world::World) -> impl Iterator<Item = (world::RoadId, &world::Road)> { world::World::roads(a) }
    fn new(a: world::Heightfield, b: Vec<world::Material>) -> Result<world::World, world::WorldError> { world::World::new(a, b) }
    fn materials(a: &world::World) -> &[world::Material] { world::World::materials(a) }
    fn set_materials(a: &mut world::World, b: Vec<world::Material>) -> Result<(), world::WorldError> { world::World::set_materials(a, b) }
    fn remove_material(a: &mut world::World, b: usize) -> Result<world::Material, world::WorldError> { world::World::remove_material(a, b) }
    fn cover(a: &world::World) -> &[world::Cover] { world::World::cover(a) }
    fn set_cover(a: &mut world::World, b: Vec<world::Cover>) -> Result<(), world::WorldError> { world::World::set_cover(a, b) }
    fn water(a: &world::World) -> Option<world::Water> { world::World::water(a) }
    fn set_water(a: &mut world::World, b: Option<world::Water>) -> Result<(), world::WorldError> { world::World::set_water(a, b) }
    fn has_horizon(a: &world::World) -> bool { world::World::has_horizon(a) }
    fn set_horizon(a: &mut world::World, b: bool) { world::World::set_horizon(a, b) }
    fn splat(a: &world::World) -> Option<&world::SplatMap> { world::World::splat(a) }
    fn set_splat(a: &mut world::World, b: Option<world::SplatMap>) { world::World::set_splat(a, b) }
    fn paint(a: &mut world::World, b: world::Brush, c: usize, d: f32) -> Result<(), world::WorldError> { world::World::paint(a, b, c, d) }
    fn invalidate(a: &mut world::World, b: world::Area) { world::World::invalidate(a, b) }
    fn surface_at(a: &world::World, b: [f64; 2]) -> world::Surface { world::World::surface_at(a, b) }
    fn snapshot(a: &world::World) -> world::Snapshot { world::World::snapshot(a) }
    fn revision(a: &world::World) -> world::Revision { world::World::revision(a) }
    fn changes_since(a: &world::World, b: world::Revision) -> Vec<world::ChangedArea> { world::World::changes_since(a, b) }
    implements!(world::World: Clone + Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _variants(value: &world::WorldError) { type V = world::WorldError; match value {
        V::Invalid { what: a, found: b, expected: c, .. } => { let _: (&&'static str, &String, &String,) = (a, b, c,); }
        V::UnknownHandle { 0: a } => { let _: (&&'static str,) = (a,); }
        _ => {} } }
    implements!(world::WorldError: Clone + Debug + Display + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe + std::error::Error);
};
const _: u64 = world::generate::DEFAULT_SEED;
const _: () = {
    fn into_parts(a: world::generate::Generated) -> (world::World, Vec<world::generate::Waypoint>) { world::generate::Generated::into_parts(a) }
    implements!(world::generate::Generated: Clone + Debug + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: u64) -> world::generate::Generator { world::generate::Generator::new(a) }
    fn with_size(a: world::generate::Generator, b: [f64; 2]) -> world::generate::Generator { world::generate::Generator::with_size(a, b) }
    fn with_height_range(a: world::generate::Generator, b: [f32; 2]) -> world::generate::Generator { world::generate::Generator::with_height_range(a, b) }
    fn with_portable(a: world::generate::Generator, b: bool) -> world::generate::Generator { world::generate::Generator::with_portable(a, b) }
    fn heights(a: &world::generate::Generator, b: &(dyn Fn(&str, f32) + Sync)) -> Result<world::Heightfield, world::WorldError> { world::generate::Generator::heights(a, b) }
    fn world(a: &world::generate::Generator, b: bool, c: &(dyn Fn(&str, f32) + Sync)) -> Result<world::generate::Generated, world::WorldError> { world::generate::Generator::world(a, b, c) }
    implements!(world::generate::Generator: Clone + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn _variants(value: &world::generate::Picture) { type V = world::generate::Picture; match value {
        V::Pebble | V::Stone | V::Pebbles | V::Grit | V::Boulder | V::Outcrop | V::Leaves | V::Twig | V::Tuft | V::Weeds | V::Daisies | V::Buttercups | V::Shrub | V::BarePatch | V::Cracks | V::Puddle | V::TyreTrack | V::Footprints | V::GravelRoad | V::DirtRoad | V::Rut | V::AsphaltRoad | V::River => {}
        _ => {} } }
    const _: &'static [world::generate::Picture] = world::generate::Picture::ALL;
    fn name(a: world::generate::Picture) -> &'static str { world::generate::Picture::name(a) }
    fn size(a: world::generate::Picture) -> [f32; 2] { world::generate::Picture::size(a) }
    fn maps(a: world::generate::Picture) -> world::Maps { world::generate::Picture::maps(a) }
    fn is_road(a: world::generate::Picture) -> bool { world::generate::Picture::is_road(a) }
    fn relief(a: world::generate::Picture, b: f32) -> f32 { world::generate::Picture::relief(a, b) }
    fn from_name(a: &str) -> Option<world::generate::Picture> { world::generate::Picture::from_name(a) }
    implements!(world::generate::Picture: Clone + Copy + Debug + Eq + Hash + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn new(a: f64, b: [f64; 3], c: [f64; 3]) -> world::generate::Waypoint { world::generate::Waypoint::new(a, b, c) }
    fn seconds(a: &world::generate::Waypoint) -> f64 { world::generate::Waypoint::seconds(a) }
    fn eye(a: &world::generate::Waypoint) -> [f64; 3] { world::generate::Waypoint::eye(a) }
    fn look(a: &world::generate::Waypoint) -> [f64; 3] { world::generate::Waypoint::look(a) }
    implements!(world::generate::Waypoint: Clone + Copy + Debug + PartialEq + RefUnwindSafe + Send + Sync + Unpin + UnwindSafe);
};
const _: () = {
    fn materials(a: &world::Heightfield) -> Vec<world::Material> { farfield::world::generate::materials(a) }
};
const _: u32 = world::limits::BITMAP_SIDE;
const _: usize = world::limits::COVERS;
const _: usize = world::limits::COVER_TRIANGLES;
const _: usize = world::limits::COVER_VERTICES;
const _: usize = world::limits::DECALS;
const _: usize = world::limits::DECAL_IMAGES;
const _: f64 = world::limits::GRADED_ROAD_WIDTHS;
const _: u64 = world::limits::GRID_SAMPLES;
const _: f64 = world::limits::GRID_SPACING;
const _: f32 = world::limits::HEIGHT;
const _: u64 = world::limits::HEIGHT_SAMPLES;
const _: u32 = world::limits::HEIGHT_SIDE;
const _: usize = world::limits::HOLE_BLOCKS;
const _: f64 = world::limits::HOLE_BRUSH_RADIUS;
const _: u32 = world::limits::HOLE_MASK_SIDE;
const _: usize = world::limits::MATERIALS;
const _: usize = world::limits::MIXED_MATERIALS;
const _: f32 = world::limits::RELIEF;
const _: usize = world::limits::ROAD_SEGMENTS;
const _: f64 = world::limits::SMALLEST_WORLD;
const _: u32 = world::limits::SPLAT_SIDE;
const _: u64 = world::limits::TEXT_BYTES;
const _: u64 = world::limits::UNPACKED_BYTES;
const _: f64 = world::limits::WORLD_SIZE;
