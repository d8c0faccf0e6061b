//! Materials of stone and ice.

use farfield_model::Maps;
use farfield_noise::{BROAD, FINE, Random, ease, split};
use glam::{Vec2, Vec3};

use super::turf::{SIDE, earth};
use crate::paint::stone::{GNEISS, GRANITE, LIMESTONE, MIXED, Stone, with_lichen};
use crate::paint::{Canvas, Finish, Paint, Voronoi, rgb, sow};

pub(super) fn gravel(metres: f32, random: &mut Random) -> Maps {
    let sand = rgb(0x8a8272);
    let mut canvas = Canvas::new(SIDE, metres, |at| earth(at, sand));
    // Fine stones go down first and last, so that they lie both under the cobbles and between them.
    for (count, smallest, largest, ceiling) in [
        (14_000, 0.0025, 0.008, 0.008),
        (7500, 0.008, 0.03, 0.016),
        (420, 0.022, 0.07, 0.02),
        (6000, 0.004, 0.012, 0.01),
    ] {
        sow(count, random, |at, random| {
            let stone = Stone::new(random.pick(MIXED), random.size_in_f32(smallest, largest), random.between(0.6, 1.0));
            stone.lay(&mut canvas, at * metres, ceiling, random);
        });
    }
    canvas.finish(Finish::tiling(1.2))
}

pub(super) fn scree(metres: f32, random: &mut Random) -> Maps {
    let grit = rgb(0x77736a);
    let mut canvas = Canvas::new(SIDE, metres, |at| earth(at, grit));
    for (count, smallest, largest, ceiling) in
        [(9000, 0.008, 0.025, 0.02), (4200, 0.025, 0.08, 0.05), (260, 0.06, 0.2, 0.07)]
    {
        sow(count, random, |at, random| {
            let (rock, radius) =
                (random.pick(&[LIMESTONE, LIMESTONE, GRANITE, GNEISS]), random.size_in_f32(smallest, largest));
            let lichen = if radius > 0.07 { random.unit() } else { 0.0 };
            Stone { rock, radius, wear: random.unit() * 0.15, lichen }.lay(&mut canvas, at * metres, ceiling, random);
        });
    }
    canvas.finish(Finish::tiling(1.1))
}

/// Bedded rock, broken into blocks, and those into flakes.
pub(crate) struct Bedrock {
    blocks: Voronoi,
    slabs: Voronoi,
    flakes: Voronoi,
}

impl Bedrock {
    pub(crate) fn new(random: &mut Random) -> Self {
        let [blocks, slabs, flakes] = [[5, 4], [9, 19], [31, 53]].map(|counts| Voronoi::new(counts, random.bits()));
        Self { blocks, slabs, flakes }
    }

    /// The rock at a point of the unit square, which is `metres` across.
    pub(crate) fn at(&self, at: Vec2, metres: f32) -> Paint {
        let (fold, stain, mottle) = (BROAD.at(at), BROAD.at(at * 2.0 + 0.43), FINE.at(at + 0.2));
        let (grain, ragged) = (FINE.at(at * 2.0 + 0.6), Vec2::new(stain, fold) * 0.006 + mottle * 0.0011);
        let block = self.blocks.at(at + ragged);
        // Beds are shifted where a joint crosses them.
        let bedded = at + ragged + Vec2::new(block.traits[1] * 0.3, block.traits[2] * 0.3 + block.offset.x * 0.035);
        let slab = self.slabs.at(bedded);
        let flake = self.flakes.at(bedded + Vec2::new(slab.traits[0], grain * 0.0005 + slab.offset.x * 0.006));
        let layers = FINE.at(block.offset * Vec2::new(0.05, 0.5) + Vec2::Y * (block.offset.x * 0.07 + block.traits[0]));

        let facet = |traits: [f32; 4], offset: Vec2| traits[0] * 0.5 + traits[1] * offset.x + traits[2] * offset.y;
        let open = ease(-0.7, 1.2, stain + fold * 0.4);
        let joint = ease(0.008 + 0.03 * open, 0.0, block.inset) * (0.3 + 0.7 * open);
        let parting = ease(0.07, 0.0, slab.inset) * ease(0.0, 1.2, mottle * 0.6 - stain * 0.7);
        let relief = 0.05 * (facet(block.traits, block.offset) + block.inset.min(0.3))
            + 0.015 * (facet(slab.traits, slab.offset) + slab.inset.min(0.25))
            + 0.0032 * facet(flake.traits, flake.offset) * (0.7 + 0.3 * slab.traits[3])
            + 0.0005 * (layers + mottle)
            + 0.000_16 * grain
            - 0.008 * joint
            - 0.003 * parting;

        // Broad tones matter most: magnified, they are all that a cliff shows from afar.
        let tone = 0.2 * block.traits[3] + 0.2 * slab.traits[3] + 0.08 * stain + 0.08 * flake.traits[3];
        let streaks = FINE.at(at * Vec2::new(2.0, 0.0) + Vec2::new(fold * 0.004, fold * 0.02));
        let shade = 1.0 + tone + 0.09 * layers + 0.08 * mottle + 0.11 * grain - 0.07 * streaks * open;
        let rust = ease(0.0, 2.2, -fold + 0.5 * mottle + 0.7 * slab.traits[1]);
        let color = Vec3::new(0.165, 0.162, 0.158).lerp(Vec3::new(0.21, 0.17, 0.12), 0.7 * rust) * shade.max(0.25);
        let color = with_lichen(color, at * 2.0, grain, 0.5) * (1.0 - 0.75 * joint) * (1.0 - 0.55 * parting);
        Paint::new(color, 0.8 + 0.04 * grain, relief * metres)
    }
}

pub(super) fn rock(metres: f32, random: &mut Random) -> Maps {
    let bedrock = Bedrock::new(random);
    Canvas::new(SIDE, metres, |at| bedrock.at(at, metres)).finish(Finish::tiling(1.1))
}

pub(super) fn snow(metres: f32, random: &mut Random) -> Maps {
    let shift = random.point();
    let drifted = |at: Vec2| {
        let (drift, crust, crystals) = (BROAD.at(at + shift), FINE.at(at), FINE.at(at * 2.0 + 0.3));
        // The wind cuts ripples with a long back and a short face.
        let ripple = split(at.y * 14.0 + at.x * 5.0 + drift * 0.45 + crust * 0.01).1;
        let ripple = ease(0.0, 0.7, ripple) * ease(1.0, 0.7, ripple) * ease(-1.0, 1.0, BROAD.at(at - shift));
        let height = 0.012 * drift + 0.014 * ripple + 0.0009 * crust + 0.0005 * crystals;
        let color = Vec3::new(0.8, 0.82, 0.85) * (1.0 + 0.012 * crust + 0.02 * crystals);
        Paint::new(color, 0.62 - 0.25 * ease(1.5, 2.5, crystals) + 0.04 * crust, height)
    };
    Canvas::new(SIDE, metres, drifted).finish(Finish::tiling(0.4))
}
