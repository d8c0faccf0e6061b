use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use farfield_world::internal::Cells;
use glam::{DVec2, DVec3};

use super::interface::{ShadowSet, ShadowSweep};
use super::sun::{SUN_FRAMES, Sun};
use crate::error::Result;
use crate::gpu::{Access, Binding, Buffer, Gpu, Image, ImageDesc, Location, Recording, shader};
use crate::terrain::{SHADOW_SAMPLES, Terrain};

/// Wider than the real sun, to hide the map's texels.
const SUN_RADIUS_DEGREES: f32 = 1.2;

/// A shadow map for one sun.
struct Map {
    image: Image,
    /// The heights of the shadow where each line's sweep has stopped.
    carried: Buffer,
    sun: Option<Sun>,
    sweep: ShadowSweep,
    /// Along every line.
    steps_done: u32,
}

/// How much of the sun each point of the terrain sees. A sculpt has the lines through it swept again. A new sun is swept
/// into a second map over several frames, and the first shows until then.
pub(crate) struct Shadows {
    shown: Map,
    /// Only while the sun moves.
    next: Option<Map>,
    sun: Option<Sun>,
    world_size: DVec2,
}

impl Map {
    fn new(gpu: &Arc<Gpu>, size: [u32; 2]) -> Result<Self> {
        let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::STORAGE;
        let image = Image::new(gpu, ImageDesc::new("shadow map", vk::Format::R8_UNORM, size, usage))?;
        let (bytes, usage) = (8 * u64::from(size[0].max(size[1])), vk::BufferUsageFlags::STORAGE_BUFFER);
        let carried = Buffer::new(gpu, "shadow heights", bytes, usage, Location::Device)?;
        Ok(Self { image, carried, sun: None, sweep: ShadowSweep::default(), steps_done: 0 })
    }

    /// Steps along a line, and lines.
    fn extent(&self) -> [u32; 2] {
        let along = self.sweep.transposed as usize;
        [along, 1 - along].map(|axis| self.image.desc.size[axis])
    }

    fn start(&mut self, sun: Sun, world_size: DVec2) {
        let cell = (world_size / (DVec2::from_array(self.image.desc.size.map(f64::from)) - 1.0)).as_vec2();
        let towards = glam::Vec2::from_array(sun.bearing()) / cell;
        let along = usize::from(towards.y.abs() > towards.x.abs());
        let shear = towards[1 - along] / towards[along];
        let step = cell[along].hypot(shear * cell[1 - along]);
        let drop = [-1.0, 1.0].map(|edge: f32| {
            let degrees = (sun.elevation + edge * SUN_RADIUS_DEGREES).clamp(-89.0 + edge / 2.0, 89.0 + edge / 2.0);
            step * degrees.to_radians().tan()
        });
        let (transposed, backwards) = (along as i32, i32::from(towards[along] > 0.0));
        self.sweep = ShadowSweep { drop, shear, softness: 0.35 * step, transposed, backwards, ..Default::default() };
        (self.sun, self.steps_done) = (Some(sun), 0);
    }

    /// The lines that read any of `cells` of `samples` heights. They wrap round.
    fn lines_through(&self, cells: &Cells, samples: [u32; 2]) -> Range<i32> {
        let (along, size) = (self.sweep.transposed as usize, self.image.desc.size);
        let ours = |axis: usize| {
            let scale = f64::from(size[axis] - 1) / f64::from(samples[axis] - 1);
            [f64::from(cells.min[axis]) - 1.0, f64::from(cells.max[axis])].map(|sample| sample * scale)
        };
        let ([a, b], [first, last]) = (ours(along).map(|step| step * f64::from(self.sweep.shear)), ours(1 - along));
        (first - a.max(b)).floor() as i32 - 1..(last - a.min(b)).ceil() as i32 + 2
    }

    /// Sweeps one of so many `parts` of every line, and says whether that was the last.
    fn advance(&mut self, recording: &mut Recording<'_>, terrain: &Terrain, parts: u32) -> Result<bool> {
        let [steps, lines] = self.extent();
        let part = self.steps_done..steps.min(self.steps_done + steps.div_ceil(parts));
        self.steps_done = part.end;
        self.sweep(recording, terrain, 0..lines as i32, part).map(|()| self.steps_done == steps)
    }

    fn sweep(
        &self,
        recording: &mut Recording<'_>,
        terrain: &Terrain,
        lines: Range<i32>,
        steps: Range<u32>,
    ) -> Result<()> {
        let all = self.extent()[1] as i32;
        let (lines, steps) = (
            [lines.start.rem_euclid(all), all.min(lines.len() as i32)],
            [steps.start, steps.end].map(|step| step as i32),
        );
        let images = [(&terrain.maps.heights.image, Access::ComputeSampled), (&self.image, Access::ComputeWrite)];
        recording.commands.prepare(&images, &[(&self.carried, Access::ComputeReadWrite)]);
        let set = ShadowSet {
            heights: Binding::sampled(&terrain.maps.heights.image),
            shadows: Binding::mip(&self.image, 0),
            carried: Binding::Buffer(self.carried.whole()),
            ff_holes: terrain.maps.holes.binding(),
        };
        let shader = match terrain.world.heights().holes().is_empty() {
            true => shader!("lighting" / "shadow.comp"),
            false => shader!("lighting" / "shadow_holes.comp"),
        };
        recording.dispatch(
            shader,
            &set,
            &ShadowSweep { lines, steps, height_range: terrain.maps.heights.range, ..self.sweep },
            [(lines[1] as u32).div_ceil(64), 1, 1],
        )
    }
}

impl Shadows {
    pub(crate) fn new(gpu: &Arc<Gpu>, samples: [u32; 2], world_size: [f64; 2]) -> Result<Self> {
        let shown = Map::new(gpu, samples.map(|side| side.min(SHADOW_SAMPLES)))?;
        Ok(Self { shown, next: None, sun: None, world_size: DVec2::from_array(world_size) })
    }

    pub(crate) fn map(&self) -> &Image {
        &self.shown.image
    }

    pub(super) fn is_new(&self) -> bool {
        self.sun.is_none()
    }

    pub(crate) fn is_current(&self) -> bool {
        self.shown.sun == self.sun && self.next.as_ref().is_none_or(|next| next.sun.is_none())
    }

    /// `sculpted` are the samples at which the ground changed.
    pub(crate) fn update(
        &mut self,
        recording: &mut Recording<'_>,
        terrain: &Terrain,
        sculpted: &[Cells],
        sun: Sun,
    ) -> Result<()> {
        self.sun = Some(sun);
        if self.is_current() && sculpted.is_empty() {
            recording.frame.retire(self.next.take());
            return Ok(());
        }
        recording.pass(c"shadows", |recording| {
            for map in [&self.shown].into_iter().chain(&self.next).filter(|map| map.sun.is_some()) {
                for lines in sculpted.iter().map(|cells| map.lines_through(cells, terrain.maps.heights.grid.size)) {
                    map.sweep(recording, terrain, lines, 0..map.steps_done)?;
                }
            }
            if self.is_current() {
                return Ok(());
            }
            // With nothing to show meanwhile, the first is made at once.
            if self.shown.sun.is_none() {
                self.shown.start(sun, self.world_size);
                return self.shown.advance(recording, terrain, 1).map(drop);
            }
            let next = match &mut self.next {
                Some(next) => next,
                none => none.insert(Map::new(recording.gpu(), self.shown.image.desc.size)?),
            };
            if next.sun.is_none() {
                next.start(sun, self.world_size);
            }
            if next.advance(recording, terrain, SUN_FRAMES)? {
                std::mem::swap(&mut self.shown, next);
                next.sun = None;
            }
            Ok(())
        })
    }

    /// The map's coordinates under `eye`, and their change for a metre of X and a metre of Z.
    pub(crate) fn projection(&self, eye: DVec3) -> ([f32; 2], [f32; 4]) {
        let (sweep, size) = (&self.shown.sweep, DVec2::from_array(self.map().desc.size.map(f64::from)));
        let along = sweep.transposed as usize;
        let uv = |position: DVec2| {
            let mut texel = (position / self.world_size + 0.5) * (size - 1.0);
            texel[1 - along] -= texel[along] * f64::from(sweep.shear);
            (texel + 0.5) / size
        };
        let [by_x, by_z] = [DVec2::X, DVec2::Y].map(|axis| (uv(axis) - uv(DVec2::ZERO)).as_vec2());
        (uv(DVec2::new(eye.x, eye.z)).as_vec2().to_array(), [by_x.x, by_x.y, by_z.x, by_z.y])
    }
}
