//! Lays the roads, and scatters decals where each kind belongs.

use farfield_model::{Decal, DecalImageId, Road, World, WorldError};
use farfield_noise::math::Arithmetic;
use farfield_noise::{BROAD, Random, ease};
use glam::{IVec2, Vec2};
use rustc_hash::FxHashSet;

use super::cover::Cover;
use super::curve;
use super::field::EXTENT;
use super::frame::Frame;
use super::materials::Ground;
use super::pictures::{Picture, WHEEL};
use super::tour::Tour;
use super::ways::Ways;

/// Layers, from the bottom. All lie under layer 0, where whatever a user adds goes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Layer {
    Patch = -6,
    Track,
    Road,
    Mark,
    Small,
    Large,
}

/// A picture, its scale and its layer.
type Choice = (Picture, f32, Layer);

/// What is known about the place where a decal might go.
struct Site {
    /// Shares from 0 to 1.
    turf: f32,
    heath: f32,
    stony: f32,
    steepness: f32,
    from_road: f32,
}

pub(super) struct Scenery<'a> {
    pub(super) world: &'a mut World,
    /// One for each of [`Picture::ALL`].
    pub(super) images: Vec<DecalImageId>,
    pub(super) ways: &'a Ways,
    pub(super) cover: &'a Cover,
    pub(super) frame: Frame,
    pub(super) random: Random,
    pub(super) arithmetic: Arithmetic,
    /// The cells, of a size that suits each layer, that hold a decal. One in each keeps them from piling up.
    pub(super) taken: FxHashSet<(Layer, IVec2)>,
}

impl Scenery<'_> {
    pub(super) fn add(mut self, tour: &Tour) -> Result<(), WorldError> {
        self.lay_ways()?;
        self.stage_opening(tour)?;
        let road = self.frame.line(&self.ways.road);
        self.wear_road(&tour.low_run, 3.0)?;
        self.wear_road(&road, 0.7)?;
        for track in &self.ways.tracks {
            self.wear_road(&self.frame.line(track), 0.12)?;
        }

        // Small things are sown thickly where the camera comes close, and large ones as far as it can make them out.
        let (scale, run, arithmetic) = (self.frame.scale, &tour.low_run, self.arithmetic);
        let beside = |line: &[Vec2], reach: f32, random: &mut Random| {
            let (point, ahead) = curve::along(line, random.unit() * (line.len() - 1) as f32);
            point + ahead.perp() * random.spread(reach)
        };
        self.sow(30_000, Self::small, |random| beside(run, 22.0, random))?;
        self.sow(30_000, Self::small, |random| random.direction() * arithmetic.powf(random.unit(), 0.7) * 170.0)?;
        self.sow(30_000, Self::small, |random| beside(&road, 18.0, random))?;
        self.sow(12_000, Self::large, |random| beside(run, 420.0, random))?;
        self.sow(110_000, Self::large, |random| beside(&road, 1500.0 * scale.x, random))?;
        self.sow(70_000, Self::large, |random| (random.point() - 0.5) * EXTENT * scale)
    }

    fn lay_ways(&mut self) -> Result<(), WorldError> {
        let (frame, ways) = (self.frame, self.ways);
        let mut lay = |picture: Picture, points: &[Vec2], aside: f32, layer: Layer| {
            let ([width, repeat], line) = (picture.size().map(|metres| metres * frame.shrink()), frame.line(points));
            let point = |index: usize| {
                let ahead = (line[(index + 1).min(line.len() - 1)] - line[index.max(1) - 1]).normalize_or_zero();
                (line[index] + ahead.perp() * aside * frame.shrink()).as_dvec2().to_array()
            };
            let road =
                Road::new(self.images[picture as usize], (0..line.len()).map(point).collect(), width.max(0.02) * 0.9);
            // Unequal repeats keep the two ruts from matching.
            let road = road.with_verge(width * 0.05).with_repeat((repeat * (1.0 + 0.1 * aside)).max(0.02));

            self.world.add_road(road.with_height_blend(0.8).with_order(layer as i32)).map(drop)
        };
        ways.tracks.iter().try_for_each(|track| lay(Picture::DirtRoad, track, 0.0, Layer::Track))?;
        lay(Picture::GravelRoad, &ways.road, 0.0, Layer::Road)?;
        [-WHEEL, WHEEL].into_iter().try_for_each(|aside| lay(Picture::Rut, &ways.road, aside, Layer::Road))?;
        lay(Picture::River, &ways.river, 0.0, Layer::Road)
    }

    /// The still life that the tour opens on.
    fn stage_opening(&mut self, tour: &Tour) -> Result<(), WorldError> {
        // Metres to the right of the pebble and beyond it, and a scale.
        let props = [
            (Picture::Grit, -0.28, 0.28, 1.2),
            (Picture::Grit, 0.1, 0.36, 1.0),
            (Picture::Grit, -0.3, -0.04, 1.0),
            (Picture::Grit, 0.06, -0.01, 1.0),
            (Picture::Pebbles, -0.3, 0.05, 0.8),
            (Picture::Tuft, 0.36, 0.32, 1.0),
            (Picture::Tuft, 0.36, 0.0, 0.8),
            (Picture::Weeds, 0.26, 0.1, 0.6),
            (Picture::Daisies, 0.33, 0.2, 0.75),
            (Picture::Twig, -0.3, 0.24, 0.7),
            (Picture::Leaves, -0.2, 0.36, 0.7),
            (Picture::Buttercups, 0.6, 0.8, 1.0),
            (Picture::Pebble, 0.0, 0.0, 0.85),
        ];
        for (picture, right, beyond, scale) in props {
            let position = tour.pebble + tour.heading.perp() * right + tour.heading * beyond;
            let decal = self.decal(picture, position, scale).with_tint([255; 3]);
            self.world.add_decal(decal.with_order(Layer::Small as i32))?;
        }
        for layer in [Layer::Mark, Layer::Small, Layer::Large] {
            for offset in (0..49).map(|i| Vec2::new((i % 7 - 3) as f32, (i / 7 - 3) as f32)) {
                self.claim(layer, tour.pebble + offset * 0.2);
            }
        }
        Ok(())
    }

    /// Puts about `density` marks and loose things on each metre of a road.
    fn wear_road(&mut self, line: &[Vec2], density: f32) -> Result<(), WorldError> {
        let length = curve::length(line);
        for _ in 0..(length.min(EXTENT * 2.0) * density * self.frame.shrink()) as u32 {
            let random = &mut self.random;
            let (middle, ahead) = curve::along(line, random.unit() * (line.len() - 1) as f32);
            let (rut, anywhere) = (random.pick(&[-WHEEL, WHEEL]) + random.spread(0.15), random.between(-1.4, 1.4));
            let edge = random.pick(&[-1.45, 0.0, 1.45]) + random.spread(0.25);
            let (picture, aside, layer) = match random.unit() {
                ..0.035 => (Picture::Puddle, rut, Layer::Mark),
                ..0.06 => (Picture::Cracks, rut, Layer::Mark),
                ..0.16 => (Picture::TyreTrack, rut, Layer::Mark),
                ..0.19 => (Picture::Footprints, rut, Layer::Mark),
                ..0.42 => (random.pick(&[Picture::Pebbles, Picture::Grit]), anywhere, Layer::Small),
                ..0.48 => (random.pick(&[Picture::Pebble, Picture::Leaves, Picture::Twig]), anywhere, Layer::Small),
                _ => (random.pick(&[Picture::Tuft, Picture::Tuft, Picture::Weeds]), edge, Layer::Small),
            };
            let (position, scale) = (middle + ahead.perp() * aside * self.frame.shrink(), random.between(0.6, 1.15));
            if self.ways.from_river.at(position / self.frame.scale) < 10.0 || !self.claim(layer, position) {
                continue;
            }
            let mut decal = self.decal(picture, position, scale);
            if layer == Layer::Mark {
                let [width, length] = picture.size();
                let size = if picture == Picture::Puddle {
                    [width * scale * 0.8, length * scale * 1.7]
                } else {
                    [width, length]
                };
                let turn = self.random.pick(&[90.0, 270.0]) + self.random.spread(4.0);
                decal = decal
                    .with_size(size)
                    .with_rotation(self.arithmetic.angle(ahead).to_degrees() + turn)
                    .with_tint([255; 3]);
            }
            self.world.add_decal(decal.with_order(layer as i32))?;
        }
        Ok(())
    }

    /// Tries `count` places from `place`, fewer in a small world, and asks `choose` what belongs at each.
    fn sow(
        &mut self,
        count: u32,
        choose: fn(&Site, Vec2, &mut Random) -> Option<Choice>,
        place: impl Fn(&mut Random) -> Vec2,
    ) -> Result<(), WorldError> {
        for _ in 0..(count as f32 * self.frame.scale.element_product().min(1.0)) as u32 {
            let position = place(&mut self.random);
            let Some(site) = self.site_at(position / self.frame.scale) else { continue };
            let Some((picture, scale, layer)) = choose(&site, position, &mut self.random) else { continue };
            if site.from_road > 1.7 + picture.size()[0] * scale * 0.4 && self.claim(layer, position) {
                let blend = if matches!(picture, Picture::BarePatch | Picture::Outcrop) { 0.8 } else { 0.0 };
                let decal = self.decal(picture, position, scale).with_height_blend(blend);
                self.world.add_decal(decal.with_order(layer as i32))?;
            }
        }
        Ok(())
    }

    /// `None` outside the world, in the river, on snow and on cliffs, down which a decal would smear.
    fn site_at(&self, in_model: Vec2) -> Option<Site> {
        let (share, steepness) =
            (|ground: Ground| self.cover.share(ground, in_model), self.cover.steepness.at(in_model));
        let is_dry_land = in_model.abs().max_element() < EXTENT / 2.0 && self.ways.from_river.at(in_model) > 8.0;
        (is_dry_land && share(Ground::Snow) < 0.1 && steepness < 0.9).then(|| Site {
            turf: share(Ground::Grass) + share(Ground::DryGrass),
            heath: share(Ground::Heath),
            stony: share(Ground::Gravel) + share(Ground::Scree),
            steepness,
            from_road: self.ways.from_road.at(in_model) * self.frame.scale.min_element(),
        })
    }

    fn small(site: &Site, position: Vec2, random: &mut Random) -> Option<Choice> {
        use Picture::{Buttercups, Daisies, Leaves, Pebble, Pebbles, Stone, Tuft, Twig, Weeds};
        // Flowers grow in drifts of one kind.
        let drift = BROAD.at(position / 61.0) + random.spread(0.9);
        let picture = match drift {
            _ if !random.chance(site.turf) => random.pick(&[Stone, Pebble, Pebbles, Twig, Leaves, Tuft]),
            0.55.. => Daisies,
            ..-0.55 => Buttercups,
            _ => random.pick(&[Tuft, Tuft, Tuft, Tuft, Weeds, Weeds, Weeds, Stone, Pebble, Leaves, Twig]),
        };
        // A large stone would give away that it is flat.
        let scale = random.between(0.7, 1.35) * if picture == Stone { 0.55 } else { 1.0 };
        Some((picture, scale, Layer::Small))
    }

    fn large(site: &Site, position: Vec2, random: &mut Random) -> Option<Choice> {
        let (clump, slope) = (BROAD.at(position / 330.0), ease(0.05, 0.55, site.steepness));
        let thicket = site.turf * (0.03 + ease(0.3, 1.2, clump)) * (0.9 + slope) * ease(6.0, 30.0, site.from_road)
            + site.heath * 0.5;
        let rocky = (0.05 + ease(0.0, -1.2, clump)) * (0.25 + slope) + site.stony * 0.6;
        if random.chance(thicket) {
            Some((Picture::Shrub, random.size(1.3, 3.4) * (1.0 + 0.5 * slope), Layer::Large))
        } else if random.chance(rocky * slope * 0.4 * (1.0 - site.stony)) {
            Some((Picture::Outcrop, random.size(0.9, 3.2), Layer::Patch))
        } else if random.chance(rocky * ease(10.0, 30.0, site.from_road)) {
            Some((Picture::Boulder, random.size(0.5, 1.8) * (1.0 + slope), Layer::Large))
        } else {
            random
                .chance(0.1 * site.turf)
                .then(|| (Picture::BarePatch, random.size(0.9, 3.0) * (1.0 + slope), Layer::Patch))
        }
    }

    /// Whether there was still room in this layer.
    fn claim(&mut self, layer: Layer, position: Vec2) -> bool {
        let metres = match layer {
            Layer::Small => 0.45,
            Layer::Mark => 1.6,
            _ => 4.0,
        };
        self.taken.insert((layer, (position / metres).floor().as_ivec2()))
    }

    /// A decal with a turn, a shape and a tint of its own.
    fn decal(&mut self, picture: Picture, position: Vec2, scale: f32) -> Decal {
        let random = &mut self.random;
        let size = picture.size().map(|metres| metres * scale * (1.0 + random.spread(0.18)));
        let (shade, warmth) = (random.between(215.0, 250.0), random.spread(12.0));
        let tint = [shade + warmth, shade, shade - warmth].map(|channel| channel as u8);
        let decal = Decal::new(self.images[picture as usize], position.as_dvec2().to_array(), size);
        decal.with_rotation(random.between(0.0, 360.0)).with_tint(tint)
    }
}
