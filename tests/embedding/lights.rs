//! The host's shadows and local lights on the ground and its cover, against light worked out on the CPU.

use farfield::world::{Cover, CoverKind, Water};
use farfield::{DepthDirection, Error, Light, ShadowMap, Sun, Target, View};
use farfield_host::Gpu;
use glam::{DVec3, Mat4, Vec3, Vec4};

use crate::canvas::*;
use crate::rig::*;
use crate::shadow_image::{SIDE, ShadowImage, depth_of_ball};
use crate::support::{Random, Shot, decode, flat_world, pixel_centres, solid};

/// Far from the origin, where a float's step is 4 mm.
const HERE: DVec3 = DVec3::new(50_000.0, 0.0, -40_000.0);

fn plain_rig() -> Rig {
    Rig::new(&Gpu::for_test(), flat_world(131_072.0, solid([170; 3])))
}

fn shot() -> Shot {
    Shot::above([HERE.x, HERE.z], 8.0)
}

/// The green light of each pixel, and the point at height 0 that it looks at.
fn light_seen(rig: &mut Rig) -> Vec<(f64, DVec3)> {
    rig.converge(&[shot().view(SIZE)]);
    let canvas = rig.draw(Setup { colors: &[FLOAT], ..PLAIN }, &[0], Target::linear(FLOAT, DEPTH));
    let points = pixel_centres(SIZE).map(|pixel| shot().ray(pixel, SIZE)).map(|ray| shot().eye - ray * 8.0 / ray.y);
    canvas.read::<[f32; 4]>(0).iter().map(|light| f64::from(light[1])).zip(points).collect()
}

/// How far the line from `point` along `direction` passes from `centre`.
fn miss(point: DVec3, direction: DVec3, centre: DVec3) -> f64 {
    (centre - point).reject_from(direction).length()
}

#[test]
fn a_hundred_lights_fall_as_the_square_within_their_ranges_and_cones() {
    let (mut rig, mut random) = (plain_rig(), Random(8));
    let unlit = light_seen(&mut rig);
    let pages = rig.renderer.stats().pages_rendered;
    let mut place = || DVec3::new(random.between(-12.0, 12.0), random.between(0.6, 2.0), random.between(-8.0, 8.0));
    let places: Vec<DVec3> = (0..100).map(|_| HERE + place()).collect();
    let aim = DVec3::new(0.3, -1.0, 0.2).normalize();
    let light = |(index, place): (usize, &DVec3)| {
        let light = Light::new(place.to_array(), [0.0, 0.7, 0.0], 3.0);
        if index % 2 == 0 { light } else { light.with_cone(aim.as_vec3().into(), 15.0, 40.0) }
    };
    rig.renderer.set_lights(&places.iter().enumerate().map(light).collect::<Vec<_>>()).unwrap();
    // Vulkan lets vertices snap to a 16th of a pixel, which is 8 mm here, and counts at the edge of a cone.
    let snap = if rig.gpu.adapter().properties.limits.sub_pixel_precision_bits < 8 { 0.008 } else { 0.0 };
    let mut brightest = 0f64;
    for ((found, point), (before, _)) in light_seen(&mut rig).into_iter().zip(unlit) {
        let falling = |point: DVec3, (index, &place): (usize, &DVec3)| {
            let (way, [inner, outer]) = (point - place, [15f64, 40.0].map(|angle| angle.to_radians().cos()));
            let cone = if index % 2 == 0 {
                1.0
            } else {
                ((way.normalize().dot(aim) - outer) / (inner - outer)).clamp(0.0, 1.0)
            };
            let window = (1.0 - (way.length() / 3.0).powi(4)).max(0.0);
            0.7 * (cone * window).powi(2) * -way.normalize().y / way.length_squared()
        };
        let around = [DVec3::X, DVec3::Z, -DVec3::X, -DVec3::Z].map(|way| point + snap * way);
        let sums =
            around.map(|at| places.iter().enumerate().map(|it| falling(at, it)).sum::<f64>() * decode([170; 4]).y);
        let [least, most] = [f64::min, f64::max].map(|pick| sums.into_iter().reduce(pick).unwrap());
        assert!(
            (0.96 * least - 1e-3..1.04 * most + 1e-3).contains(&(found - before)),
            "{} for {sums:?}",
            found - before
        );
        brightest = brightest.max(least);
    }
    assert!(brightest > 0.5 && rig.renderer.warnings().is_empty());
    assert_eq!(rig.renderer.stats().pages_rendered, pages);

    rig.renderer.set_lights(&vec![Light::new(HERE.into(), [1.0; 3], 1.0); 129]).unwrap();
    rig.update(&[shot().view(SIZE)]).unwrap();
    assert!(rig.renderer.warnings()[0].contains("128 lights"));
}

#[test]
fn a_ball_shades_the_sun_through_cascades_of_either_depth_in_layers_and_rectangles() {
    let (mut rig, sun, ball) = (plain_rig(), Sun::new(120.0, 40.0), HERE + DVec3::new(2.0, 2.0, 1.0));
    rig.renderer.set_sun(sun);
    let (open, to_sun) = (light_seen(&mut rig), Vec3::from(sun.direction()).as_dvec3());
    let sunlit = f64::from(rig.renderer.lighting().unwrap().sun[1]) * to_sun.y * decode([170; 4]).y;

    // The first shows only a part of the shadow.
    let near = View::from_sun(sun, (HERE + DVec3::X).into(), 1.5, 100).with_origin([130, 20]);
    let wide = View::from_sun(sun, HERE.into(), 5.0, SIDE);
    let turn_depth = Mat4::from_cols(Vec4::X, Vec4::Y, -Vec4::Z, Vec4::Z + Vec4::W);
    let turned = (turn_depth * Mat4::from_cols_array_2d(&wide.clip_from_offset())).to_cols_array_2d();
    let wide = View::new(wide.eye(), turned, DepthDirection::Standard, [SIDE; 2]);
    let _image =
        ShadowImage::new(&mut rig, &[depth_of_ball(wide, 1.0, ball, 1.5), depth_of_ball(near, 0.0, ball, 1.5)]);
    rig.renderer.set_sun_shadows(&[ShadowMap::new(near).with_layer(1), ShadowMap::new(wide)]).unwrap();

    let mut shaded = 0;
    for ((found, point), (before, _)) in light_seen(&mut rig).into_iter().zip(&open) {
        match miss(point, to_sun, ball) {
            1.65.. => assert!((found - before).abs() < 1e-4, "shade at {}", point - HERE),
            ..1.35 => {
                assert!(((before - found) / sunlit - 1.0).abs() < 0.04, "sun at {}", point - HERE);
                shaded += 1;
            }
            _ => {}
        }
    }
    assert!(shaded > 300);
    rig.renderer.set_sun_shadows(&[]).unwrap();
    assert!(light_seen(&mut rig) == open);
}

#[test]
fn a_ball_shades_a_lamp() {
    let (mut rig, lamp, ball) = (plain_rig(), HERE + DVec3::new(-3.0, 5.0, 0.0), HERE + DVec3::new(-1.0, 2.0, 0.5));
    let (dark, light) = (light_seen(&mut rig), Light::new(lamp.into(), [20.0; 3], 30.0));
    rig.renderer.set_lights(std::slice::from_ref(&light)).unwrap();
    let open = light_seen(&mut rig);
    let [away, towards] =
        [lamp + DVec3::new(1.0, 1.0, 0.0), ball].map(|look| View::look_at(lamp.into(), look.into(), 60.0, [SIDE; 2]));
    let _image =
        ShadowImage::new(&mut rig, &[vec![1.0; (SIDE * SIDE) as usize], depth_of_ball(towards, 0.0, ball, 1.0)]);
    let light = light.with_shadow_map(ShadowMap::new(away)).with_shadow_map(ShadowMap::new(towards).with_layer(1));
    rig.renderer.set_lights(&[light]).unwrap();
    let mut counts = [0, 0];
    for (index, (found, point)) in light_seen(&mut rig).into_iter().enumerate() {
        let miss = miss(point, lamp - point, ball);
        if (miss - 1.0).abs() > 0.1 {
            let expected = if miss < 1.0 { dark[index].0 } else { open[index].0 };
            assert!((found - expected).abs() < 1e-4, "{found} for {expected} at {}", point - HERE);
            counts[usize::from(miss < 1.0)] += 1;
        }
    }
    assert!(counts[0] > 300 && counts[1] > 300, "{counts:?}");
}

#[test]
fn grass_stones_and_water_are_lit_and_shaded_too() {
    let covers = [CoverKind::Grass, CoverKind::Stones].map(|kind| Some(Cover::new(kind, "solid").with_height(0.3)));
    let (mut rig, sun) = (plain_rig(), Sun::new(120.0, 50.0));
    rig.renderer.set_sun(sun);
    let view = View::from_sun(sun, HERE.into(), 30.0, SIDE);
    let _image = ShadowImage::new(
        &mut rig,
        &[depth_of_ball(view, 0.0, HERE + Vec3::from(sun.direction()).as_dvec3() * 60.0, 25.0)],
    );
    for cover in covers.into_iter().chain([None]) {
        let world = rig.renderer.world_mut().unwrap();
        world.set_water(cover.is_none().then(|| Water::new(0.3))).unwrap();
        world.set_cover(cover.iter().cloned().collect()).unwrap();
        rig.renderer.set_sun_shadows(&[]).and_then(|()| rig.renderer.set_lights(&[])).unwrap();
        let open = light_seen(&mut rig);
        let depth = rig.draw(PLAIN, &[0], display()).depth();
        // The pixels of what stands on the ground, or else all.
        let is_raised =
            |index: &usize| shot().forward.dot(open[*index].1 - shot().eye) - 0.05 / f64::from(depth[*index]) > 0.1;
        let own: Vec<usize> = (0..open.len()).filter(|index| cover.is_none() || is_raised(index)).collect();
        let mean = |seen: &[(f64, DVec3)]| own.iter().map(|&index| seen[index].0).sum::<f64>() / own.len() as f64;
        assert!(own.len() > 20, "{cover:?}");

        rig.renderer.set_sun_shadows(&[ShadowMap::new(view)]).unwrap();
        let shaded = mean(&light_seen(&mut rig));
        rig.renderer.set_lights(&[Light::new((HERE + 20.0 * DVec3::Y).into(), [400.0; 3], 200.0)]).unwrap();
        let (open, lamplit) = (mean(&open), mean(&light_seen(&mut rig)));
        assert!(shaded < 0.5 * open && lamplit > open, "{cover:?}: {open}, {shaded}, {lamplit}");
    }
}

#[test]
fn bad_lights_are_refused_by_name_and_do_no_harm() {
    let (mut rig, view) = (plain_rig(), shot().view(SIZE));
    let (good, map) = (|| Light::new([0.0; 3], [1.0; 3], 5.0), ShadowMap::new(view));
    for (light, name) in [
        (Light::new([f64::NAN; 3], [1.0; 3], 5.0), "position"),
        (Light::new([0.0; 3], [-1.0; 3], 5.0), "colour"),
        (Light::new([0.0; 3], [1.0; 3], 0.0), "range"),
        (good().with_cone([0.0; 3], 10.0, 20.0), "direction"),
        (good().with_cone([1.0; 3], 30.0, 20.0), "inner angle"),
        ((0..9).fold(good(), |light, _| light.with_shadow_map(map)), "number"),
        (good().with_shadow_map(ShadowMap::new(View::from_sun(Sun::default(), [0.0; 3], 0.0, 64))), "view"),
    ] {
        assert!(rig.renderer.set_lights(&[light]).unwrap_err().to_string().contains(name), "{name}");
    }
    rig.renderer.set_sun_shadows(&[map]).unwrap();
    assert!(matches!(rig.update(&[view]), Err(Error::Setting { name: "the shadow image", .. })));
    let _image = ShadowImage::new(&mut rig, &[vec![0.0; (SIDE * SIDE) as usize]]);
    for (map, name) in [(map.with_layer(1), "layer"), (ShadowMap::new(view.with_origin([200, 0])), "corner")] {
        rig.renderer.set_sun_shadows(&[map]).unwrap();
        assert!(rig.update(&[view]).unwrap_err().to_string().contains(name));
    }
    rig.renderer.set_sun_shadows(&[]).unwrap();
    rig.converge(&[view]);
}
