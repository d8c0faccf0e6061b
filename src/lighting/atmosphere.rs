//! Rayleigh and Mie scattering and ozone absorption in a spherical atmosphere. Lengths are in kilometres, and the sun's
//! irradiance outside the air is pi.

use std::f32::consts::PI;
use std::ops::Range;

use glam::Vec3;

use super::sun::Sun;
use crate::shader_interface::{LightData, SKY_MAP_HEIGHT, SKY_MAP_WIDTH};

const PLANET_RADIUS: f32 = 6360.0;
const AIR_DEPTH: f32 = 80.0;
const OBSERVER: Vec3 = Vec3::new(0.0, PLANET_RADIUS + 0.8, 0.0);
const RAYLEIGH: Vec3 = Vec3::new(5.8e-3, 13.6e-3, 33.1e-3);
const RAYLEIGH_HEIGHT: f32 = 8.0;
const MIE: f32 = 0.016;
const MIE_HEIGHT: f32 = 1.2;
const MIE_ANISOTROPY: f32 = 0.72;
const OZONE: Vec3 = Vec3::new(0.65e-3, 1.88e-3, 0.085e-3);
/// Light that has been scattered before, as a share of the sun's that arrives evenly from all sides.
const RESCATTERED: Vec3 = Vec3::new(0.36, 0.55, 0.95);
const GROUND_ALBEDO: Vec3 = Vec3::new(0.16, 0.16, 0.11);
/// What is left of the sky at night, so that the ground can still be made out.
const NIGHT: Vec3 = Vec3::new(0.0006, 0.0009, 0.0017);

pub(super) struct Atmosphere {
    sun: Sun,
    /// Towards the sun, in axes in which it has no Z.
    to_sun: Vec3,
}

struct Air {
    rayleigh: Vec3,
    mie: f32,
    extinction: Vec3,
}

/// The middles and lengths of steps from `from` to the top of the air. They start short, where it is dense.
fn steps(from: Vec3, direction: Vec3, count: u32) -> impl Iterator<Item = (Vec3, f32)> {
    let outwards = from.dot(direction);
    let whole =
        (outwards * outwards + (PLANET_RADIUS + AIR_DEPTH).powi(2) - from.length_squared()).max(0.0).sqrt() - outwards;
    let at = move |step: f32| whole * (step / count as f32).powi(2);
    (0..count).map(move |step| (from + direction * at(step as f32 + 0.5), at(step as f32 + 1.0) - at(step as f32)))
}

fn texel_direction(column: u32, row: u32) -> Vec3 {
    let towards_sun = 1.0 - 2.0 * (column as f32 / (SKY_MAP_WIDTH - 1) as f32).powi(2);
    // The very horizon is far darker than the band just above it, which is what distant ground should fade into.
    let up = (row as f32 / (SKY_MAP_HEIGHT - 1) as f32).powi(2).hypot(0.025).min(1.0);
    let level = (1.0 - up * up).sqrt();
    Vec3::new(towards_sun * level, up, (1.0 - towards_sun * towards_sun).max(0.0).sqrt() * level)
}

impl Atmosphere {
    pub(super) fn new(sun: Sun) -> Self {
        let (up, level) = sun.elevation.to_radians().sin_cos();
        Self { sun, to_sun: Vec3::new(level, up, 0.0) }
    }

    fn air_at(&self, point: Vec3) -> Air {
        let height = point.length() - PLANET_RADIUS;
        let rayleigh = RAYLEIGH * (-height.max(-30.0) / RAYLEIGH_HEIGHT).exp();
        let mie = MIE * self.sun.haze * (-height.max(-10.0) / MIE_HEIGHT).exp();
        let ozone = OZONE * (1.0 - (height - 25.0).abs() / 15.0).max(0.0);
        Air { rayleigh, mie, extinction: rayleigh + mie * 1.1 + ozone }
    }

    /// The share of sunlight that reaches a point. The air goes on thickening underground, which makes the planet's shadow.
    fn sunlight_at(&self, point: Vec3) -> Vec3 {
        (-steps(point, self.to_sun, 6).map(|(at, length)| self.air_at(at).extinction * length).sum::<Vec3>()).exp()
    }

    fn radiance(&self, direction: Vec3) -> Vec3 {
        let (cosine, g) = (direction.dot(self.to_sun), MIE_ANISOTROPY);
        let rayleigh_phase = 3.0 / 16.0 * (1.0 + cosine * cosine);
        let mie_phase = (1.0 - g * g) / (4.0 * (1.0 + g * g - 2.0 * g * cosine).powf(1.5));
        let diffuse = self.sunlight_at(OBSERVER + Vec3::Y * 12.0) * RESCATTERED * 0.25;
        let (mut sum, mut transmittance) = (NIGHT, Vec3::ONE);
        for (point, length) in steps(OBSERVER, direction, 12) {
            let air = self.air_at(point);
            let scattered = self.sunlight_at(point) * (air.rayleigh * rayleigh_phase + air.mie * mie_phase)
                + diffuse * (air.rayleigh + air.mie);
            let through = (-air.extinction * length).exp();
            sum += transmittance * scattered * (1.0 - through) / air.extinction.max(Vec3::splat(1e-9));
            transmittance *= through;
        }
        sum
    }

    /// Texels of the sky's radiance, laid out as `sky_radiance` in lighting/sky.glsl reads it.
    pub(super) fn sky_map(&self, texels: Range<u32>) -> impl Iterator<Item = Vec3> {
        texels.map(|texel| self.radiance(texel_direction(texel % SKY_MAP_WIDTH, texel / SKY_MAP_WIDTH)))
    }

    fn sunlight(&self) -> Vec3 {
        self.sunlight_at(OBSERVER) * ((self.sun.elevation + 1.0) / 1.5).clamp(0.0, 1.0)
    }

    /// `light` with this sun in it. The rest needs a sky map.
    pub(super) fn with_sun(&self, light: LightData) -> LightData {
        let [sun_direction, sun] =
            [self.sun.direction().into(), self.sunlight()].map(|v: Vec3| v.extend(0.0).to_array());
        LightData { sun_direction, sun, sun_bearing: self.sun.bearing(), ..light }
    }

    /// The sky's irradiance over pi on a surface that faces `normal`.
    fn sky_light(map: &[Vec3], normal: Vec3) -> Vec3 {
        let mut sum = Vec3::ZERO;
        for (index, radiance) in (0..).zip(map) {
            let (column, row) = (index % SKY_MAP_WIDTH, index / SKY_MAP_WIDTH);
            let edge = |at: u32, offset: f32, count: u32| ((at as f32 + offset) / (count - 1) as f32).clamp(0.0, 1.0);
            let azimuths = 2.0 * (edge(column, 0.5, SKY_MAP_WIDTH).asin() - edge(column, -0.5, SKY_MAP_WIDTH).asin());
            let heights = edge(row, 0.5, SKY_MAP_HEIGHT).powi(2) - edge(row, -0.5, SKY_MAP_HEIGHT).powi(2);
            // The map holds one of the sky's two mirrored halves.
            sum += radiance * (texel_direction(column, row).dot(normal).max(0.0) * 2.0 * azimuths * heights);
        }
        sum / PI
    }

    pub(super) fn light(&self, map: &[Vec3]) -> LightData {
        let sun = self.sunlight();
        let [above, sunward, away] = [Vec3::Y, Vec3::X, Vec3::NEG_X].map(|normal| Self::sky_light(map, normal));
        let on_the_ground = above + sun * self.to_sun.y.max(0.0);
        let bounced = on_the_ground * GROUND_ALBEDO;
        let sideways = (sunward + away + bounced) / 2.0;
        // Clouds and sunlit slopes are brighter than the clear sky that they hide.
        let above = above + bounced * 0.45 + sun * self.to_sun.y.max(0.0) * 0.06;
        let row_mean = |row: u32| {
            map[(row * SKY_MAP_WIDTH) as usize..][..SKY_MAP_WIDTH as usize].iter().sum::<Vec3>() / SKY_MAP_WIDTH as f32
        };
        let brightness = (on_the_ground + sun * 0.15).dot(Vec3::new(0.2126, 0.7152, 0.0722));
        let wide = |color: Vec3| color.extend(0.0).to_array();
        LightData {
            ambient: wide(sideways),
            ambient_up: wide(above - sideways),
            ambient_sunward: wide((sunward - away) / 2.0),
            horizon: wide(row_mean(SKY_MAP_HEIGHT / 5)),
            zenith: wide(row_mean(SKY_MAP_HEIGHT - 1)),
            cloud: wide(self.sunlight_at(OBSERVER + Vec3::Y * 6.0) * 0.3 + above),
            air_extinction: (RAYLEIGH.extend(MIE * self.sun.haze) / 1000.0).to_array(),
            haze_falloff: [0.001 / RAYLEIGH_HEIGHT, 0.001 / MIE_HEIGHT],
            // The eye adapts to dusk, but not fully.
            exposure: 1.65 / (brightness + 0.02).powf(0.75),
            ..self.with_sun(LightData::default())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn light_at(elevation: f32) -> LightData {
        let atmosphere = Atmosphere::new(Sun::new(0.0, elevation));
        atmosphere.light(&atmosphere.sky_map(0..SKY_MAP_WIDTH * SKY_MAP_HEIGHT).collect::<Vec<_>>())
    }

    #[test]
    fn an_even_sky_lights_the_ground_with_its_own_radiance() {
        let even = vec![Vec3::ONE; (SKY_MAP_WIDTH * SKY_MAP_HEIGHT) as usize];
        assert!((Atmosphere::sky_light(&even, Vec3::Y).x - 1.0).abs() < 0.02);
        assert!((Atmosphere::sky_light(&even, Vec3::X).x - 0.5).abs() < 0.02);
    }

    #[test]
    fn noon_is_blue_sunset_is_red_and_night_is_finite() {
        let (noon, sunset, night) = (light_at(70.0), light_at(2.0), light_at(-90.0));
        assert!(noon.zenith[2] > 2.0 * noon.zenith[0] && noon.sun[2] > 0.7 * noon.sun[0]);
        assert!(sunset.sun[0] > 4.0 * sunset.sun[2]);
        assert!(
            night.sun == [0.0; 4] && bytemuck::cast_slice::<_, f32>(&[night]).iter().all(|value| value.is_finite())
        );
    }
}
