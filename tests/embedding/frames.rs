//! Nothing is freed or overwritten while a frame in flight uses it.

use std::collections::VecDeque;

use ash::vk;
use farfield::world::{Brush, Decal, Maps, World};
use farfield::{Renderer, Shaders, Sun};
use farfield_host::{Gpu, Picture};

use crate::canvas::*;
use crate::ledger::Ledger;
use crate::rig::*;
use crate::support::{Shot, assert_alike, checker, hills, plain, solid};

const MOVING_FRAMES: usize = 14;
const STILL_FRAMES: usize = 16;

/// Engines create it on a loading thread and record on another.
const _: () = is_send::<Renderer>();
const fn is_send<T: Send>() {}

/// When the GPU runs a frame.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Pace {
    /// Before the next is recorded.
    AtOnce,
    /// When it likes: the host submits, and waits only for the fence of the frame that had the same resources.
    Free,
    /// As late as it may, which a quick GPU would never do by itself: a frame is submitted just before that wait.
    Latest,
}

struct Frame {
    commands: vk::CommandBuffer,
    fence: vk::Fence,
    canvas: Canvas,
}

impl Frame {
    unsafe fn submit(&self, gpu: &Gpu) {
        let buffers = [self.commands];
        gpu.device()
            .queue_submit(gpu.queue(), &[vk::SubmitInfo::default().command_buffers(&buffers)], self.fence)
            .unwrap();
    }

    unsafe fn finish(&self, gpu: &Gpu, pace: Pace) -> Picture {
        if pace == Pace::Latest {
            self.submit(gpu);
        }
        gpu.device().wait_for_fences(&[self.fence], true, u64::MAX).unwrap();
        gpu.device().reset_fences(&[self.fence]).unwrap();
        self.canvas.picture(0)
    }
}

fn shot(frame: usize) -> Shot {
    let step = frame.min(MOVING_FRAMES) as f64;
    Shot::new([6.0 * step, 60.0 - step, 40.0], [(step / 5.0).sin(), -0.8, -(step / 5.0).cos()])
}

/// Each of these replaces or rewrites something that the frames before it are using.
fn edit(renderer: &mut Renderer, frame: usize) {
    let world = renderer.world_mut().unwrap();
    let under = [shot(frame).eye.x + 10.0, 20.0];
    match frame {
        2 => *world = World::new(hills(400.0), vec![plain(20.0, 32, checker)]).unwrap(),
        3 | 6 | 7 | 12 => {
            let image = world.add_decal_image(Maps::color([20 * frame as u8, 0, 255])).unwrap();
            world.add_decal(Decal::new(image, under, [14.0, 9.0])).unwrap();
        }
        4 | 10 => world.sculpt(Brush::new(under, 20.0), 6.0).unwrap(),
        5 => world.set_materials(vec![plain(30.0, 64, checker), solid([0, 160, 0])]).unwrap(),
        8 => world.paint(Brush::new(under, 25.0), 0, 1.0).unwrap(),
        9 => renderer.set_sun(Sun::new(80.0, 40.0)),
        // SAFETY: they are the built-in ones.
        11 => unsafe { renderer.set_shaders(Shaders::default()) },
        13 => renderer.flush_cache(),
        _ => {}
    }
}

/// The picture of every frame of a flight with edits, and the world as they left it.
unsafe fn fly(gpu: &Gpu, in_flight: usize, pace: Pace) -> (Vec<Picture>, World) {
    let (device, ledger) = (gpu.device(), Ledger::new(gpu));
    let host = gpu.host().with_allocator(ledger.clone());
    // With budget for all that is missing, the order in which requests arrive cannot matter.
    let settings = settings().with_frames_in_flight(in_flight as u32).with_page_budget(64).with_prefetch_frames(0);
    let mut renderer = Renderer::new(host, hilly_world(), settings).unwrap();
    let info = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
    let pool = device.create_command_pool(&info.queue_family_index(gpu.queue_family()), None).unwrap();
    let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(in_flight as u32);
    let frame = |commands| Frame {
        commands,
        fence: device.create_fence(&Default::default(), None).unwrap(),
        canvas: Canvas::new(gpu, PLAIN),
    };
    let frames: Vec<Frame> = device.allocate_command_buffers(&info).unwrap().into_iter().map(frame).collect();

    let (mut pictures, mut running) = (Vec::new(), VecDeque::<&Frame>::new());
    for (number, frame) in frames.iter().cycle().take(MOVING_FRAMES + STILL_FRAMES).enumerate() {
        // Edits need no wait at all.
        edit(&mut renderer, number);
        if running.len() == if pace == Pace::AtOnce { 1 } else { in_flight } {
            pictures.extend(running.pop_front().map(|oldest| oldest.finish(gpu, pace)));
        }
        // A second view comes and goes.
        let views = [shot(number).view(SIZE), shot(0).view([16, 16])];
        let views = &views[..if (3..6).contains(&number) { 2 } else { 1 }];
        device.begin_command_buffer(frame.commands, &Default::default()).unwrap();
        renderer.update(frame.commands, views).unwrap();
        frame.canvas.record(frame.commands, || renderer.draw(frame.commands, 0, &display())).unwrap();
        device.end_command_buffer(frame.commands).unwrap();
        if pace != Pace::Latest {
            frame.submit(gpu);
        }
        running.push_back(frame);
    }
    pictures.extend(running.into_iter().map(|frame| frame.finish(gpu, pace)));
    assert!(renderer.is_settled());
    assert_eq!(ledger.accounts().live.values().sum::<u64>(), renderer.stats().gpu_bytes);
    let world = renderer.into_world().unwrap();
    assert!(ledger.accounts().live.is_empty());
    frames.iter().for_each(|frame| device.destroy_fence(frame.fence, None));
    device.destroy_command_pool(pool, None);
    (pictures, world)
}

fn check(in_flight: usize, paces: &[Pace]) {
    let gpu = Gpu::for_test();
    // SAFETY: `fly` makes and destroys all that it uses, on this thread.
    let flight = |pace| unsafe { fly(&gpu, in_flight, pace) };
    let (expected, world) = flight(Pace::AtOnce);
    for &pace in paces {
        for (number, (found, expected)) in flight(pace).0.iter().zip(&expected).enumerate() {
            assert_alike(found, expected, 0, &format!("frame {number}, {in_flight} in flight, {pace:?}"));
        }
    }
    // This one has the renderer's own allocator, so it also shows that the host's makes no difference.
    let mut fresh = Rig::new(&gpu, world);
    fresh.renderer.set_sun(Sun::new(80.0, 40.0));
    let last = fresh.shoot(shot(MOVING_FRAMES).view(SIZE));
    assert_alike(&expected[expected.len() - 1], &last, 2, &format!("the end of {in_flight} in flight"));
}

#[test]
fn one_frame_in_flight() {
    check(1, &[Pace::Latest]);
}

#[test]
fn two_frames_in_flight() {
    check(2, &[Pace::Latest]);
}

#[test]
fn three_frames_in_flight() {
    check(3, &[Pace::Free, Pace::Latest]);
}
