//! Every GPU test relies on validation being heard, so that is tested too.

use ash::vk;
use farfield_host::{Commands, Gpu, Options};

#[test]
#[should_panic(expected = "Vulkan validation reported")]
fn a_leak_at_teardown_fails_a_test() {
    let gpu = Gpu::for_test();
    // SAFETY: the device is alive.
    unsafe { gpu.device().create_fence(&vk::FenceCreateInfo::default(), None) }.unwrap();
}

#[test]
fn a_missing_barrier_is_reported_to_its_own_instance_alone() {
    let (gpu, bystander) = (Gpu::new(&Options { validate: true, ..Default::default() }).unwrap(), Gpu::for_test());
    let device = gpu.device();
    let info = vk::BufferCreateInfo::default().size(256).usage(vk::BufferUsageFlags::TRANSFER_DST);
    // SAFETY: the objects are valid and outlive the work. The two writes race, but nothing reads them.
    unsafe {
        let buffer = device.create_buffer(&info, None).unwrap();
        let needs = device.get_buffer_memory_requirements(buffer);
        let kind = needs.memory_type_bits.trailing_zeros();
        let memory = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(kind);
        let memory = device.allocate_memory(&memory, None).unwrap();
        device.bind_buffer_memory(buffer, memory, 0).unwrap();
        let fill_twice = |cmd| {
            (0..2).for_each(|value| device.cmd_fill_buffer(cmd, buffer, 0, 256, value));
            Ok(())
        };
        Commands::new(&gpu, c"race").unwrap().run(fill_twice).unwrap();
        device.destroy_buffer(buffer, None);
        device.free_memory(memory, None);
    }
    assert!(gpu.validation().check().unwrap_err().to_string().contains("WRITE_AFTER_WRITE"));
    assert_eq!(bystander.validation().count(), 0);
}
