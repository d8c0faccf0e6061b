//! The host's lights and shadow maps as one view's shaders read them, sorted into the columns and rows of its picture.

use std::ops::RangeInclusive;

use glam::{DVec3, DVec4, Vec4};

use super::host::{Cone, HostLights, Light, ShadowMap};
use crate::error::Result;
use crate::gpu::{Binding, Recording};
use crate::shader_interface::{BitSet, LIGHT_STRIPS, LocalLight, MAX_LIGHTS, ShadowView};
use crate::view::{DepthDirection, View};

const MOST_LIGHTS: usize = MAX_LIGHTS as usize;
const STRIPS: usize = LIGHT_STRIPS as usize;

#[derive(Default)]
pub(crate) struct LightsInView {
    lights: Vec<LocalLight>,
    /// The sun's come first.
    shadows: Vec<ShadowView>,
    pub(crate) sun_shadows: i32,
    /// Columns, and rows.
    pub(crate) strips: [[BitSet; STRIPS]; 2],
    pub(crate) were_dropped: bool,
}

impl LightsInView {
    pub(crate) fn new(all: &HostLights, view: &View) -> Self {
        let shadows: Vec<_> = all.sun_shadows.iter().map(|map| shadow_view(map, view.eye)).collect();
        let mut found = Self { sun_shadows: shadows.len() as i32, shadows, ..Self::default() };
        let mut seen: Vec<_> = all.lights.iter().filter_map(|light| Some((light, strips_of(light, view)?))).collect();
        if seen.len() > MOST_LIGHTS {
            let distance = |light: &Light| light.position.distance(view.eye) - f64::from(light.range);
            seen.select_nth_unstable_by(MOST_LIGHTS, |a, b| distance(a.0).total_cmp(&distance(b.0)));
            found.were_dropped = true;
        }
        for (index, (light, touched)) in seen.into_iter().take(MOST_LIGHTS).enumerate() {
            for (strips, touched) in found.strips.iter_mut().zip(touched) {
                strips[touched].iter_mut().for_each(|strip| strip.bits[index / 32] |= 1 << (index % 32));
            }
            let first = found.shadows.len();
            found.shadows.extend(light.shadow_maps.iter().map(|map| shadow_view(map, view.eye)));
            found.lights.push(LocalLight {
                position: (light.position - view.eye).as_vec3().extend(light.range.powi(-2)).to_array(),
                color: light.color.extend(0.0).to_array(),
                cone: light.cone.map_or(Vec4::W, cone_plane).to_array(),
                shadows: [first, found.shadows.len()].map(|index| index as i32),
                unused: [0; 2],
            });
        }
        found
    }

    /// Room for all the lights that there may be, and then the shadow views.
    pub(crate) fn upload(&self, recording: &mut Recording<'_>) -> Result<Binding> {
        let (lights, shadows) = (bytemuck::cast_slice(&self.lights), bytemuck::cast_slice(&self.shadows));
        let first_shadow = MOST_LIGHTS * size_of::<LocalLight>();
        let (slice, bytes) = recording.reserve::<u8>(first_shadow + shadows.len() + size_of::<ShadowView>())?;
        bytes[..lights.len()].copy_from_slice(lights);
        bytes[first_shadow..][..shadows.len()].copy_from_slice(shadows);
        Ok(Binding::Buffer(slice))
    }
}

fn cone_plane(Cone { direction, angles }: Cone) -> Vec4 {
    let [inner, outer] = angles.map(|degrees| degrees.to_radians().cos());
    -direction.normalize().extend(outer) / (inner - outer).max(1e-6)
}

fn shadow_view(map: &ShadowMap, eye: DVec3) -> ShadowView {
    let (view, matrix) = (&map.view, map.view.clip_from_offset_at(eye));
    let texel = |axis: usize| 2.0 / (matrix.row(axis).truncate().length() * f64::from(view.size[axis])).max(1e-12);
    ShadowView {
        rows: matrix.transpose().as_mat4().to_cols_array_2d(),
        rectangle: [view.origin[0], view.origin[1], view.size[0], view.size[1]].map(|texels| texels as f32),
        layer: map.layer as f32,
        texel: texel(0).max(texel(1)) as f32,
        is_reversed: (view.depth == DepthDirection::Reversed).into(),
        unused: 0,
    }
}

/// The columns and the rows that a light's sphere reaches into, if it is in view.
fn strips_of(light: &Light, view: &View) -> Option<[RangeInclusive<usize>; 2]> {
    /// In clip space, for the jitter.
    const SLACK: f64 = 0.01;
    let (centre, depth) = ((light.position - view.eye).extend(1.0), view.clip_from_offset.row(3));
    let reaches = |plane: DVec4| plane.dot(centre) >= -f64::from(light.range) * plane.truncate().length();
    let along = |axis: usize| {
        let past = |strip: usize, slack: f64| {
            view.clip_from_offset.row(axis) - depth * (2.0 * strip as f64 / STRIPS as f64 - 1.0 + slack)
        };
        let touches = |strip: &usize| reaches(past(*strip, -SLACK)) && reaches(-past(strip + 1, SLACK));
        Some((0..STRIPS).find(touches)?..=(0..STRIPS).rfind(touches)?)
    };
    reaches(depth).then_some(())?;
    Some([along(0)?, along(1)?])
}

#[cfg(test)]
mod tests {
    use super::*;
    use farfield_noise::unit_of as random;

    fn point(seed: u32, kind: u32, reach: f64) -> DVec3 {
        DVec3::from_array([0, 1, 2].map(|axis| f64::from(random([seed, kind, axis]) - 0.5) * 2.0 * reach))
    }

    #[test]
    fn every_lit_point_in_view_finds_its_light_and_most_strips_have_none_of_a_far_one() {
        let (view, mut lit) = (View::look_at([0.0; 3], [1.0, 0.2, -2.0], 70.0, [300, 200]), 0);
        for seed in 0..400 {
            let light = Light::new(point(seed, 0, 30.0).into(), [1.0; 3], 1.0 + 12.0 * random([seed, 1, 9]));
            let strips = strips_of(&light, &view);
            let offsets = (2..60).map(|kind| point(seed, kind, 1.0).clamp_length_max(1.0) * f64::from(light.range));
            for clip in offsets.map(|offset| view.clip_from_offset * (light.position + offset).extend(1.0)) {
                if clip.x.abs().max(clip.y.abs()) < clip.w {
                    let strip = |axis: usize| ((0.5 + 0.5 * clip[axis] / clip.w) * STRIPS as f64) as usize;
                    assert!((0..2).all(|axis| strips.as_ref().unwrap()[axis].contains(&strip(axis))));
                    lit += 1;
                }
            }
        }
        assert!(lit > 1000);
        let far = strips_of(&Light::new([50.0, 10.0, -100.0], [1.0; 3], 3.0), &view).unwrap();
        assert_eq!(far, [7..=8, 7..=8]);
    }

    #[test]
    fn of_too_many_lights_the_nearest_are_kept() {
        let (mut all, view) = (HostLights::default(), View::look_at([0.0; 3], [0.0, 0.0, -1.0], 60.0, [64; 2]));
        let lights: Vec<_> = (1..=300).rev().map(|z| Light::new([0.0, 0.0, -f64::from(z)], [1.0; 3], 0.5)).collect();
        all.set_lights(&lights).unwrap();
        let seen = LightsInView::new(&all, &view);
        assert!(seen.were_dropped && seen.lights.len() == 128);
        assert!(seen.lights.iter().all(|light| light.position[2] >= -128.0));
    }
}
