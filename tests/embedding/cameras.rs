//! Cameras from a host's own matrices, which are plain arrays, and several views of one cache.

use farfield::world::{Cover, CoverKind};
use farfield::{DepthDirection, Target, View};
use farfield_host::{Gpu, Picture};
use glam::{DVec2, DVec3};

use crate::canvas::*;
use crate::rig::*;
use crate::support::{Shot, assert_alike, bumpy, flat_world, pixel_centres, solid};

const NEAR: f64 = 1.0;

#[derive(Debug, Clone, Copy)]
struct Lens {
    direction: DepthDirection,
    far: f64,
    mirrored: bool,
}

impl Lens {
    fn all() -> impl Iterator<Item = Self> {
        let directions = [DepthDirection::Standard, DepthDirection::Reversed].into_iter();
        directions.flat_map(|direction| [2000.0, f64::INFINITY].map(|far| Self { direction, far, mirrored: false }))
    }

    /// Depth is `a + b / distance`.
    fn depth_terms(self) -> (f64, f64) {
        let scale = 1.0 / (1.0 - NEAR / self.far);
        if self.direction == DepthDirection::Standard { (scale, -NEAR * scale) } else { (1.0 - scale, NEAR * scale) }
    }

    fn setup(self) -> Setup<'static> {
        Setup { far: f32::from(self.direction == DepthDirection::Standard), ..PLAIN }
    }

    fn view(self, shot: Shot) -> View {
        let (right, zoom) = (shot.forward.cross(DVec3::Y).normalize(), 1.0 / 30f64.to_radians().tan());
        let x = right * zoom * f64::from(SIZE[1]) / f64::from(SIZE[0]) * if self.mirrored { -1.0 } else { 1.0 };
        let (a, b) = self.depth_terms();
        let rows = [(x, 0.0), (shot.forward.cross(right) * zoom, 0.0), (shot.forward * a, b), (shot.forward, 0.0)];
        View::new(shot.eye.to_array(), columns(rows), self.direction, SIZE)
    }
}

fn columns(rows: [(DVec3, f64); 4]) -> [[f32; 4]; 4] {
    [0, 1, 2, 3].map(|column| rows.map(|(axis, shift)| axis.extend(shift)[column] as f32))
}

fn crop(picture: &Picture, [left, top]: [u32; 2], size: [u32; 2]) -> Picture {
    Picture {
        size,
        pixels: pixel_centres(size).map(|at| picture.at([left + at.x as u32, top + at.y as u32])).collect(),
    }
}

#[test]
fn either_depth_direction_any_far_plane_and_a_mirror_give_the_same_picture() {
    let mut rig = Rig::new(&Gpu::for_test(), hilly_world());
    let expected = rig.shoot(over_hills().view(SIZE));
    let rendered = rig.renderer.stats().pages_rendered;
    for lens in Lens::all().flat_map(|lens| [lens, Lens { mirrored: true, ..lens }]) {
        rig.converge(&[lens.view(over_hills())]);
        let mut found = rig.draw(lens.setup(), &[0], display()).picture(0);
        if lens.mirrored {
            found.pixels.chunks_mut(SIZE[0] as usize).for_each(<[_]>::reverse);
        }
        assert_alike(&found, &expected, 3, &format!("{lens:?}"));
        assert_eq!(rig.renderer.stats().pages_rendered, rendered, "{lens:?}");
    }
}

#[test]
fn depth_is_the_hosts_own_projection_of_the_ground() {
    let mut rig = Rig::new(&Gpu::for_test(), flat_world(512.0, solid([90; 3])));
    let shot = Shot::above([10.0, -20.0], 30.0);
    for lens in Lens::all() {
        rig.update(&[lens.view(shot)]).unwrap();
        let canvas = rig.draw(Setup { colors: &[], ..lens.setup() }, &[0], Target::depth_only(DEPTH));
        let (a, b) = lens.depth_terms();
        for (pixel, depth) in pixel_centres(SIZE).zip(canvas.depth()) {
            let (found, expected) = (b / (f64::from(depth) - a), -shot.eye.y / shot.ray(pixel, SIZE).y);
            assert!((found - expected).abs() < 0.01, "{lens:?} at {pixel}: {found} m, not {expected} m");
        }
    }
}

#[test]
fn an_orthographic_shadow_view_draws_the_heights_and_asks_for_no_page() {
    let (mut rig, main) = (Rig::new(&Gpu::for_test(), hilly_world()), over_hills().view([512, 288]));
    rig.converge(&[main]);
    let before = rig.renderer.stats();
    // Straight down from 100 m, over 40 m a side.
    let (eye, size) = (DVec2::new(3.0, 35.0), [32, 32]);
    let rows = [(DVec3::X / 20.0, 0.0), (DVec3::Z / 20.0, 0.0), (DVec3::NEG_Y / 200.0, 0.0), (DVec3::ZERO, 1.0)];
    let shadow = View::new([eye.x, 100.0, eye.y], columns(rows), DepthDirection::Standard, size);
    assert!(rig.update(&[main, shadow]).unwrap_err().to_string().contains("with_geometry_of"));
    rig.converge(&[main, shadow.with_geometry_of(&main)]);

    let depth = rig.draw(Setup { size, colors: &[], far: 1.0, ..PLAIN }, &[1], Target::depth_only(DEPTH)).depth();
    for (pixel, depth) in pixel_centres(size).zip(depth) {
        let expected =
            rig.renderer.world().unwrap().heights().height_at((eye + (pixel / 16.0 - 1.0) * 20.0).to_array());
        // The geometry may be 4 pixels out, which is 0.6 m at the far corners.
        assert!(
            (100.0 - 200.0 * depth - expected).abs() < 0.6,
            "{pixel}: {} m, not {expected} m",
            100.0 - 200.0 * depth
        );
    }
    assert_eq!(rig.renderer.stats().pages_rendered, before.pages_rendered);
}

#[test]
fn every_target_and_a_shadow_view_have_the_relief_and_cover_that_the_camera_sees() {
    let mut world = flat_world(512.0, bumpy(|_| DVec3::splat(0.4)));
    let stones = Cover::new(CoverKind::Stones, "bumpy").with_height(0.3).with_density(1.0);
    world.set_cover(vec![stones, Cover::new(CoverKind::Grass, "bumpy").with_density(20.0)]).unwrap();
    let (mut rig, size) = (Rig::new(&Gpu::for_test(), world), [256, 144]);
    let shot = Shot::new([62.0, 1.2, 1.0], [1.0, -0.7, -0.4]);
    let main = shot.view(size);
    // From 300 m away, and so from another SubTexture, straight down on a square of 10 m.
    let (centre, side) = (DVec2::new(65.0, 0.0), 1000);
    let rows = [(DVec3::X / 5.0, 60.0), (DVec3::Z / 5.0, 0.0), (DVec3::NEG_Y / 20.0, 0.0), (DVec3::ZERO, 1.0)];
    let shadow = View::new([centre.x + 300.0, 10.0, centre.y], columns(rows), DepthDirection::Standard, [side; 2]);
    rig.converge(&[main, shadow.with_geometry_of(&main)]);

    let depth = rig.draw(Setup { size, ..PLAIN }, &[0], display()).depth();
    let (formats, alone) = ([SRGB, UNORM, UNORM], Target::depth_only(DEPTH));
    assert!(rig.draw(Setup { size, colors: &[], ..PLAIN }, &[0], alone).depth() == depth);
    assert!(
        rig.draw(Setup { size, colors: &formats, ..PLAIN }, &[0], Target::gbuffer(formats, DEPTH)).depth() == depth
    );

    // Nothing that the camera sees is above the shadow map, and nearly all of it is in the map.
    let map = rig.draw(Setup { size: [side; 2], colors: &[], far: 1.0, ..PLAIN }, &[1], alone).depth();
    let points =
        pixel_centres(size).zip(depth).map(|(pixel, depth)| shot.eye + shot.ray(pixel, size) * 0.05 / f64::from(depth));
    let (mut on_top, mut above, mut stones, mut all) = (0, 0, 0, 0);
    for point in points.filter(|point| DVec2::new(point.x, point.z).distance(centre) < 4.9) {
        let texel = ((DVec2::new(point.x, point.z) - centre + 5.0) * 100.0).as_uvec2();
        let gap = 10.0 - 20.0 * f64::from(map[(texel.y * side + texel.x) as usize]) - point.y;
        (on_top, above, all) = (on_top + u32::from(gap.abs() < 0.008), above + u32::from(gap < -0.03), all + 1);
        stones += u32::from(gap.abs() < 0.008 && point.y > 0.12);
    }
    assert!(on_top * 10 > all * 8 && above * 20 < all && stones > 50, "{on_top}, {above} and {stones} of {all}");
}

#[test]
fn split_screen_shows_each_view_as_it_is_alone() {
    let mut rig = Rig::new(&Gpu::for_test(), hilly_world());
    let (size, far_away) = ([64, 36], Shot::new([-150.0, 40.0, -100.0], [1.0, -0.6, 0.2]));
    let scope = View::look_at([3.0, 22.0, 40.0], [30.0, 0.0, -50.0], 5.0, size);
    let views = [over_hills().view(size), far_away.view(size), scope];
    let alone = views.map(|view| rig.shoot(view));

    let origins = [[0, 0], [64, 0], [32, 36]];
    rig.converge(&[0, 1, 2].map(|index| views[index].with_origin(origins[index])));
    let together = rig.draw(PLAIN, &[2, 0, 1], display()).picture(0);
    for (alone, origin) in alone.iter().zip(origins) {
        assert_alike(&crop(&together, origin, size), alone, 2, &format!("the view at {origin:?}"));
    }
    assert!(crop(&together, [0, 36], [32, 36]).pixels.iter().all(|&pixel| pixel == [0; 4]), "a view spilled over");
}

#[test]
fn many_views_share_the_caches_and_cost_little_memory() {
    let (mut rig, view) = (Rig::new(&Gpu::for_test(), hilly_world()), over_hills().view([64, 36]));
    let (expected, one) = (rig.shoot(view), rig.renderer.stats());
    rig.converge(&[view; 16]);
    let many = rig.renderer.stats();
    assert_eq!((many.pages_rendered, many.texturing_bytes), (one.pages_rendered, one.texturing_bytes));
    assert!(many.gpu_bytes <= one.gpu_bytes + 15 * (256 << 10), "{one:?} grew to {many:?}");
    assert_alike(&rig.draw(Setup { size: view.size(), ..PLAIN }, &[15], display()).picture(0), &expected, 0, "view 15");
}
