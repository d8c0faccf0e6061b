//! The ball's trail: a row of decals, of which the oldest goes when a new one comes.

use std::collections::VecDeque;
use std::f32::consts::TAU;

use farfield_wgpu::farfield::world::{Bitmap, Decal, DecalId, DecalImageId, Maps, World};
use rapier3d::glamx::DVec2;

use crate::Result;

pub(crate) const MOST_PIECES: usize = 400;
const STRIDE: f64 = 0.25;
/// A piece is two strides long and fades to its ends, so that it blends with its neighbours.
const SIZE: [f32; 2] = [0.6, 2.0 * STRIDE as f32];

pub(crate) struct Tracks {
    image: DecalImageId,
    /// Oldest first.
    pieces: VecDeque<DecalId>,
    end: Option<DVec2>,
}

impl Tracks {
    pub(crate) fn new(world: &mut World) -> Result<Self> {
        Ok(Self { image: world.add_decal_image(tread()?)?, pieces: VecDeque::new(), end: None })
    }

    /// Draws the trail on to where the ball touches the ground, or breaks it off if it does not.
    pub(crate) fn extend(&mut self, world: &mut World, contact: Option<[f64; 2]>) -> Result<()> {
        let (Some(mut end), Some(contact)) = (self.end, contact.map(DVec2::from)) else {
            self.end = contact.map(DVec2::from);
            return Ok(());
        };
        while end.distance(contact) >= STRIDE {
            let way = (contact - end).normalize();
            end += way * STRIDE;
            // Grass and stones give way to a decal by themselves. Its order puts it above the boulders.
            let piece = Decal::new(self.image, end.into(), SIZE).with_rotation(way.x.atan2(-way.y).to_degrees() as f32);
            self.pieces.push_back(world.add_decal(piece.with_order(1))?);
        }
        self.end = Some(end);
        self.keep(world, MOST_PIECES)
    }

    pub(crate) fn clear(&mut self, world: &mut World) -> Result<()> {
        self.end = None;
        self.keep(world, 0)
    }

    fn keep(&mut self, world: &mut World, most: usize) -> Result<()> {
        for oldest in self.pieces.drain(..self.pieces.len().saturating_sub(most)) {
            world.remove_decal(oldest)?;
        }
        Ok(())
    }
}

/// Damp earth with a pattern of chevrons, two to a stride.
fn tread() -> Result<Maps> {
    const SIDE: u32 = 128;
    let (mut albedo, mut normal) = (Vec::new(), Vec::new());
    for pixel in 0..SIDE * SIDE {
        let [x, y] = [pixel % SIDE, pixel / SIDE].map(|index| 2.0 * (index as f32 + 0.5) / SIDE as f32 - 1.0);
        let (ridge, slope) = ((2.0 * y - 1.2 * x.abs()) * TAU).sin_cos();
        let grain = (pixel.wrapping_mul(pixel).wrapping_mul(0x9e37_79b1) >> 24) as f32 / 255.0;
        let coverage = (3.0 * (1.0 - x.abs()) - 0.6 * grain).min(1.0) * (2.0 * (1.0 - y.abs())).min(1.0);
        albedo.extend([84.0, 68.0, 52.0].map(|color| (color * (0.85 + 0.14 * ridge + 0.3 * grain)) as u8));
        albedo.push((255.0 * coverage) as u8);
        normal.extend(
            [-0.4 * x + 0.2 * slope * x.signum(), 0.35 * slope, 0.9, 1.0].map(|part| (127.5 * (part + 1.0)) as u8),
        );
    }
    Ok(Maps::new(Bitmap::rgba(SIDE, SIDE, albedo)?).with_normal(Bitmap::rgba(SIDE, SIDE, normal)?))
}
