//! A device whose function table counts its objects, and fails when it is told to.

use std::cell::RefCell;
use std::ffi::c_void;

use ash::vk;
use farfield::Host;
use farfield_host::Gpu;

thread_local! {
    /// The renderer calls Vulkan only on its caller's thread, and each test has its own.
    static STATE: RefCell<Option<State>> = const { RefCell::new(None) };
}

struct State {
    real: ash::DeviceFnV1_0,
    log: Log,
    /// The number of the first call to fail, and what it and all later ones return.
    fault: Option<(usize, vk::Result)>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Log {
    /// Every call so far that could have failed.
    pub(crate) calls: Vec<&'static str>,
    /// Objects and blocks of memory that were made and not destroyed.
    pub(crate) live: isize,
}

fn with_state<T>(body: impl FnOnce(&mut State) -> T) -> T {
    STATE.with_borrow_mut(|state| body(state.as_mut().unwrap()))
}

pub(crate) fn log() -> Log {
    with_state(|state| state.log.clone())
}

/// Each function comes with the number of objects that it makes.
macro_rules! patch_fallible {
    ($table:ident; $($name:ident($($argument:ident: $type:ty),*) $made:expr;)*) => {$({
        unsafe extern "system" fn patched(device: vk::Device, $($argument: $type),*) -> vk::Result {
            with_state(|state| {
                state.log.calls.push(stringify!($name));
                if let Some((_, result)) = state.fault.filter(|&(first, _)| state.log.calls.len() > first) {
                    return result;
                }
                let result = (state.real.$name)(device, $($argument),*);
                state.log.live += if result == vk::Result::SUCCESS { $made } else { 0 };
                result
            })
        }
        $table.$name = patched;
    })*};
}

macro_rules! patch_objects {
    ($table:ident; $($handle:ident: $($create:ident($info:ident))?, $destroy:ident;)*) => {$({
        $(patch_fallible!($table; $create(info: *const vk::$info<'_>, callbacks: Callbacks<'_>, made: *mut vk::$handle) 1;);)?
        unsafe extern "system" fn patched(device: vk::Device, handle: vk::$handle, callbacks: Callbacks<'_>) {
            with_state(|state| {
                state.log.live -= 1;
                (state.real.$destroy)(device, handle, callbacks);
            })
        }
        $table.$destroy = patched;
    })*};
}

type Callbacks<'a> = *const vk::AllocationCallbacks<'a>;

/// `gpu` through the patched table, with a new log.
pub(crate) fn host(gpu: &Gpu, fault: Option<(usize, vk::Result)>) -> Host {
    let real = gpu.device();
    STATE.set(Some(State { real: real.fp_v1_0().clone(), log: Log::default(), fault }));
    let mut table = real.fp_v1_0().clone();
    patch_objects! { table;
        Buffer: create_buffer(BufferCreateInfo), destroy_buffer;
        DescriptorPool: create_descriptor_pool(DescriptorPoolCreateInfo), destroy_descriptor_pool;
        DescriptorSetLayout: create_descriptor_set_layout(DescriptorSetLayoutCreateInfo), destroy_descriptor_set_layout;
        DeviceMemory: allocate_memory(MemoryAllocateInfo), free_memory;
        Image: create_image(ImageCreateInfo), destroy_image;
        ImageView: create_image_view(ImageViewCreateInfo), destroy_image_view;
        Pipeline: , destroy_pipeline;
        PipelineLayout: create_pipeline_layout(PipelineLayoutCreateInfo), destroy_pipeline_layout;
        QueryPool: create_query_pool(QueryPoolCreateInfo), destroy_query_pool;
        Sampler: create_sampler(SamplerCreateInfo), destroy_sampler;
        ShaderModule: create_shader_module(ShaderModuleCreateInfo), destroy_shader_module;
    }
    patch_fallible! { table;
        allocate_descriptor_sets(info: *const vk::DescriptorSetAllocateInfo<'_>, made: *mut vk::DescriptorSet) 0;
        bind_buffer_memory(buffer: vk::Buffer, memory: vk::DeviceMemory, offset: u64) 0;
        bind_image_memory(image: vk::Image, memory: vk::DeviceMemory, offset: u64) 0;
        create_compute_pipelines(cache: vk::PipelineCache, count: u32, infos: *const vk::ComputePipelineCreateInfo<'_>,
            callbacks: Callbacks<'_>, made: *mut vk::Pipeline) count as isize;
        create_graphics_pipelines(cache: vk::PipelineCache, count: u32, infos: *const vk::GraphicsPipelineCreateInfo<'_>,
            callbacks: Callbacks<'_>, made: *mut vk::Pipeline) count as isize;
        get_query_pool_results(pool: vk::QueryPool, first: u32, count: u32, bytes: usize, data: *mut c_void, stride: u64,
            flags: vk::QueryResultFlags) 0;
        map_memory(memory: vk::DeviceMemory, offset: u64, size: u64, flags: vk::MemoryMapFlags, data: *mut *mut c_void) 0;
    }
    let (v1_1, v1_2, v1_3) = (real.fp_v1_1().clone(), real.fp_v1_2().clone(), real.fp_v1_3().clone());
    let device = ash::Device::from_parts_1_3(real.handle(), table, v1_1, v1_2, v1_3);
    Host::new(gpu.instance(), gpu.physical_device(), &device, gpu.queue_family()).with_debug_utils(true)
}

/// `gpu`, saying that its images can be only 4096 texels a side, the least that Vulkan allows.
pub(crate) fn host_with_small_images(gpu: &Gpu) -> Host {
    thread_local!(static REAL: RefCell<Option<ash::InstanceFnV1_0>> = const { RefCell::new(None) });
    unsafe extern "system" fn patched(device: vk::PhysicalDevice, properties: *mut vk::PhysicalDeviceProperties) {
        REAL.with_borrow(|real| (real.as_ref().unwrap().get_physical_device_properties)(device, properties));
        (*properties).limits.max_image_dimension2_d = 4096;
    }
    let real = gpu.instance();
    REAL.set(Some(real.fp_v1_0().clone()));
    let table = ash::InstanceFnV1_0 { get_physical_device_properties: patched, ..real.fp_v1_0().clone() };
    let instance = ash::Instance::from_parts_1_3(real.handle(), table, real.fp_v1_1().clone(), real.fp_v1_3().clone());
    Host::new(&instance, gpu.physical_device(), gpu.device(), gpu.queue_family())
}
