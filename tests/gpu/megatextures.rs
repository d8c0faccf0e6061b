//! Streamed images on panels, on globes and over terrain.

use std::f64::consts::{PI, TAU};
use std::sync::{Arc, Mutex};

use farfield::pyramid::{Layout, PageSource, Procedural, TileError, TileId, TileImage};
use farfield::world::{Decal, Maps};
use farfield::{Compression, DebugView, Edges, Megatexture, Prop, Shading, Sun};
use farfield_host::{Gpu, Headless, Picture, Samples};
use glam::{DVec2, DVec3};

use crate::support::*;

const BLUE_MARBLE: [u32; 2] = [86_400, 43_200];

/// An image of `color(uv)`, sampled at each level's pixel centres.
pub(crate) fn image(size: [u32; 2], color: impl Fn(DVec2) -> DVec3 + Send + Sync + 'static) -> impl PageSource {
    Procedural::new(size, move |at, _| {
        let [r, g, b, _] = encode(color(DVec2::from_array(at) / DVec2::from_array(size.map(f64::from))));
        [r, g, b]
    })
}

fn show(host: &mut Headless, source: impl PageSource, prop: impl Fn(Megatexture) -> Prop) -> Megatexture {
    let id = host.renderer_mut().add_megatexture(source, Edges::WrapHorizontally).unwrap();
    host.renderer_mut().set_props(vec![prop(id)]).unwrap();
    id
}

fn traced(shot: Shot, color: impl Fn(DVec3) -> DVec3) -> Picture {
    Picture {
        size: SIZE,
        pixels: pixel_centres(SIZE).map(|centre| encode(color(shot.ray(centre, SIZE).normalize()))).collect(),
    }
}

/// The unit normal where a ray meets a sphere of radius 100 at the origin.
fn on_globe(eye: DVec3, ray: DVec3) -> DVec3 {
    (eye + ray * (-eye.dot(ray) - (eye.dot(ray).powi(2) - eye.length_squared() + 1e4).sqrt())) / 100.0
}

fn normal_at(uv: DVec2) -> DVec3 {
    let (longitude, latitude) = ((uv.x - 0.5) * TAU, (0.5 - uv.y) * PI);
    DVec3::new(longitude.sin() * latitude.cos(), latitude.sin(), longitude.cos() * latitude.cos())
}

#[test]
fn a_panel_of_an_odd_size_matches_its_source_down_to_the_texel() {
    let gpu = Gpu::for_test();
    // A BC1 block holds one line of colours.
    let grey: fn(DVec2) -> DVec3 = |uv| DVec3::splat(waves(uv).element_sum() / 3.0);
    for (compression, waves, least) in [(Compression::Bc, grey, 36.0), (Compression::None, waves, 45.0)] {
        let mut host = host(&gpu, None, settings().with_compression(compression));
        for distance in [0.08, 1.0, 15.0] {
            let (size, period) = ([131_072, 50_001], distance * 0.4);
            let metres = DVec2::new(100.0, 100.0 * 50_001.0 / 131_072.0);
            let id = show(&mut host, image(size, move |uv| waves(uv * metres / period)), |id| {
                Prop::panel(id, [5.0, 6.0, 7.0], 100.0)
            });
            let shot = Shot::new([30.0, 4.0, 7.0 + distance], [0.1, 0.05, -1.0]);
            let expected = traced(shot, |ray| {
                let point = shot.eye - ray * distance / ray.z;
                waves((DVec2::new(point.x - 5.0, 6.0 - point.y) + metres / 2.0) / period)
            });
            let score = psnr(&shoot(&mut host, shot), &expected);
            assert!(score >= least, "{compression:?} from {distance} m: {score} dB");
            host.renderer_mut().remove_megatexture(id).unwrap();
        }
    }
}

#[test]
fn a_globe_has_no_seam_at_the_date_line_and_no_pinch_at_the_poles() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, None, settings().with_cache_tiles(20));
    let places = [DVec3::NEG_Z, DVec3::new(0.5, 0.4, 0.7).normalize(), DVec3::Y, DVec3::NEG_Y];
    for (altitude, place) in [0.3, 3.0, 25.0].into_iter().flat_map(|altitude| places.map(|place| (altitude, place))) {
        // Smooth on the sphere itself, as a planet is.
        let color = move |normal: DVec3| (normal * 1200.0 / altitude).map(f64::sin) * 0.3 + 0.5;
        let id =
            show(&mut host, image(BLUE_MARBLE, move |uv| color(normal_at(uv))), |id| Prop::globe(id, [0.0; 3], 100.0));
        let shot = Shot::new((place * (100.0 + altitude)).to_array(), (DVec3::splat(0.02) - place).to_array());
        let (found, expected) = (shoot(&mut host, shot), traced(shot, |ray| color(on_globe(shot.eye, ray))));
        // From 0.3 m a texel is four pixels wide. Round a pole that level would be hundreds of pages, and is not drawn.
        if altitude < 1.0 && place.y.abs() == 1.0 {
            assert!(psnr(&found, &expected) > 31.0, "a pole from {altitude} m");
        } else {
            assert_alike(&found, &expected, 6, &format!("a globe from {altitude} m over {place}"));
        }
        host.renderer_mut().remove_megatexture(id).unwrap();
    }
}

#[test]
fn magnified_texels_round_a_pole_are_no_streaks() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, None, settings());
    // Random greys, a row high and a hundredth of a turn wide.
    let noise = Procedural::new([4096, 2048], |[x, y], _| {
        [(farfield_noise::mix(y as u64 * 100 + (x / 40.96) as u64) >> 56) as u8; 3]
    });
    show(&mut host, noise, |id| Prop::globe(id, [0.0; 3], 100.0));
    for pole in [1.0, -1.0] {
        let picture = shoot(&mut host, Shot::new([0.0, pole * 101.5, 0.0], [0.0, -pole, 0.0]));
        let grey = |at: DVec2| f64::from(picture.at([at.x as u32, at.y as u32])[1]);
        let (mut along, mut across) = (0.0, 0.0);
        for at in pixel_centres(SIZE).filter(|at| (10.0..85.0).contains(&at.distance(DVec2::new(160.0, 90.0)))) {
            let outwards = (at - DVec2::new(160.0, 90.0)).normalize();
            let slope = DVec2::from_array(DVec2::AXES.map(|step| grey(at + step) - grey(at - step)));
            (along, across) = (along + slope.dot(outwards).abs(), across + slope.perp_dot(outwards).abs());
        }
        println!("{across} across meridians, and {along} along them");
        assert!(along > 30_000.0 && (0.5..1.0).contains(&(across / along)));
    }
}

/// A lit, dark grey globe of radius 100 at the origin, under a sun at +X.
fn grey_globe(gpu: &Gpu, atmosphere: bool) -> (Headless, Prop) {
    let mut host = host(gpu, None, settings());
    host.renderer_mut().set_debug_view(DebugView::Lit);
    host.renderer_mut().set_sun(Sun::new(90.0, 0.0));
    let globe = |id| Prop::globe(id, [0.0; 3], 100.0).with_atmosphere(atmosphere);
    let id = show(&mut host, image([64, 32], |_| DVec3::splat(0.1)), globe);
    (host, globe(id))
}

#[test]
fn air_has_a_lit_limb_that_fades_haze_towards_the_edge_and_a_warm_terminator() {
    let gpu = Gpu::for_test();
    let ((mut host, _), (mut airless, _)) = (grey_globe(&gpu, true), grey_globe(&gpu, false));
    // From so far that rays are parallel, with ten pixels to 1% of the radius. The point is in the middle of the picture.
    let look = |host: &mut Headless, from: DVec3, point: DVec3| {
        host.converge(host.view((point + from * 1e4).to_array(), point.to_array(), 0.1031)).unwrap();
        host.picture().unwrap()
    };
    let blueness = |pixel: [u8; 4]| decode(pixel).z / decode(pixel).x;

    let limb = look(&mut host, DVec3::X, DVec3::Y * 100.0);
    let upwards: Vec<[u8; 4]> = (0..90).rev().map(|row| limb.at([160, row])).collect();
    assert!(upwards[2][2] > 150 && blueness(upwards[20]) > 2.0, "{upwards:?}");
    assert!(upwards[5..].windows(2).all(|pair| (0..=9).contains(&(i16::from(pair[0][2]) - i16::from(pair[1][2])))));
    assert!(upwards[46..].iter().all(|&pixel| pixel == [0, 0, 0, 255]), "{upwards:?}");
    assert_eq!(look(&mut airless, DVec3::X, DVec3::Y * 100.0).at([160, 87]), [0, 0, 0, 255]);
    assert_eq!(look(&mut host, DVec3::Z, DVec3::NEG_X * 100.0).at([150, 90]), [0, 0, 0, 255], "the night's limb");

    let mut ground = |from: DVec3, normal: DVec3| look(&mut host, from, normal.normalize() * 100.0).at([160, 90]);
    let (noon, slanting) = (ground(DVec3::X, DVec3::X), ground(DVec3::new(0.3, 0.0, 0.95), DVec3::X));
    assert!((decode(noon).x - 0.1).abs() < 0.03 && blueness(slanting) > 1.1 * blueness(noon), "{noon:?} {slanting:?}");
    let (dusk, night) = (ground(DVec3::Z, DVec3::Z), ground(DVec3::Z, DVec3::new(-0.5, 0.0, 1.0)));
    assert!(blueness(dusk) < 0.8 && decode(night).x < 0.01, "{dusk:?} and {night:?}");
}

#[test]
fn from_within_air_is_a_sky_with_no_gap_at_the_horizon_and_no_jump_at_its_top() {
    let gpu = Gpu::for_test();
    let (mut host, _) = grey_globe(&gpu, true);
    // It is noon there, and the picture's right is up.
    let from = |altitude: f64| Shot::new([100.0 + altitude, 0.0, 0.0], [0.0, 0.0, -1.0]);
    for samples in [Samples::ONE, Samples::FOUR] {
        host.set_samples(samples).unwrap();
        let picture = shoot(&mut host, from(0.1));
        assert!(picture.pixels.iter().all(|pixel| pixel[2] > 60), "something is black");
        let (horizon, high) = (picture.at([158, 90]), picture.at([319, 90]));
        assert!(horizon[0] > high[0] + 40 && high[2] > high[0] + 30, "{horizon:?} and {high:?}");
    }
    let zenith = shoot(&mut host, Shot::new([100.1, 0.0, 0.0], [1.0, 0.0, 0.0]));
    assert!(zenith.pixels.iter().all(|pixel| pixel[2] > 60), "the sky has a hole");
    let [below, above] = [4.4999, 4.5001].map(|altitude| shoot(&mut host, from(altitude)));
    assert!(psnr(&below, &above) > 50.0);
}

#[test]
fn air_veils_what_is_behind_it_and_not_what_is_before_it_or_the_albedo() {
    let gpu = Gpu::for_test();
    let (mut host, globe) = grey_globe(&gpu, true);
    host.renderer_mut().set_sun(Sun::new(180.0, 0.0));
    let red = host.renderer_mut().add_megatexture(image([4, 4], |_| DVec3::X), Edges::Clamp).unwrap();
    let mut over_the_limb = |panel_z: f64, view: DebugView| {
        host.renderer_mut().set_props(vec![globe, Prop::panel(red, [0.0, 101.5, panel_z], 50.0)]).unwrap();
        host.renderer_mut().set_debug_view(view);
        shoot(&mut host, Shot::new([0.0, 101.5, 300.0], [0.0, 0.0, -1.0])).at([160, 89])
    };
    let [red, _, blue, alpha] = over_the_limb(-150.0, DebugView::Lit);
    assert!((200..255).contains(&red) && blue > 30 && alpha == 255, "{red} and {blue}");
    assert_eq!(over_the_limb(150.0, DebugView::Lit), [255, 0, 0, 255]);
    assert_eq!(over_the_limb(-150.0, DebugView::Albedo), [255, 0, 0, 255]);
}

#[test]
fn a_pages_place_in_the_cache_changes_few_pixels_and_those_by_one_step() {
    let (gpu, shot) = (Gpu::for_test(), Shot::new([0.0, 0.0, 190.0], [0.0, 0.0, -1.0]));
    // The image is one page, so its place does not depend on when it arrives: it is the one after the others'.
    let picture_after = |others: u32| {
        let mut host = host(&gpu, None, settings());
        for _ in 0..others {
            host.renderer_mut().add_megatexture(image([4, 4], waves), Edges::Clamp).unwrap();
        }
        shoot(&mut host, shot);
        show(&mut host, image([256, 128], |uv| waves(uv * 9.0)), |id| Prop::globe(id, [0.0; 3], 100.0));
        shoot(&mut host, shot)
    };
    let [first, again, elsewhere] = [0, 0, 150].map(picture_after);
    assert_alike(&again, &first, 0, "a page in the same place");
    assert_alike(&elsewhere, &first, 1, "a page in another place");
    let differing = first.pixels.iter().zip(&elsewhere.pixels).filter(|(a, b)| a != b).count();
    println!("{differing} of {} pixels differ", first.pixels.len());
    assert!(differing * 100 <= first.pixels.len());
}

#[test]
fn a_huge_globe_takes_the_gpu_memory_of_a_small_one() {
    let gpu = Gpu::for_test();
    let [small, huge] = [[512, 256], BLUE_MARBLE].map(|size| {
        let mut host = host(&gpu, None, settings());
        show(&mut host, image(size, waves), |id| Prop::globe(id, [0.0; 3], 100.0));
        for altitude in [300.0, 30.0, 3.0, 0.3, 0.06] {
            shoot(&mut host, Shot::new([0.0, 0.0, 100.0 + altitude], [0.0, 0.0, -1.0]));
            assert_eq!(host.sharp_share().unwrap(), 1.0, "{size:?} from {altitude} m");
        }
        (0..4).for_each(|_| host.update(&[]).unwrap());
        host.renderer().stats().gpu_bytes
    });
    assert_eq!(small, huge);
}

/// Red at its finest level and blue above, with a finest level that the test can hold back or break.
struct Gated {
    gate: Arc<Mutex<()>>,
    is_broken: bool,
}

impl PageSource for Gated {
    fn layout(&self) -> Layout {
        Layout::new([512, 512], 512)
    }

    fn load(&self, tile: TileId) -> Result<TileImage, TileError> {
        if tile.level > 0 {
            return Ok(TileImage::from_fn(self.layout().level_size(tile.level), |_, _| [0, 0, 255, 255]));
        }
        drop(self.gate.lock());
        if self.is_broken {
            Err(TileError::permanent("no such tile"))
        } else {
            Ok(TileImage::from_fn([512; 2], |_, _| [255, 0, 0, 255]))
        }
    }
}

#[test]
fn a_late_tile_sharpens_a_still_picture_and_a_broken_one_leaves_its_ancestor() {
    let (gpu, shot) = (Gpu::for_test(), Shot::new([0.0, 0.0, 1.0], [0.0, 0.0, -1.0]));
    for (is_broken, finally) in [(false, [255, 0, 0, 255]), (true, [0, 0, 255, 255])] {
        let (mut host, gate) = (host(&gpu, None, settings()), Arc::new(Mutex::new(())));
        let closed = gate.lock().unwrap();
        show(&mut host, Gated { gate: gate.clone(), is_broken }, |id| Prop::panel(id, [0.0; 3], 10.0));
        // Frames go on while the tile is held back.
        while host.renderer().stats().pages_resident == 0 || host.renderer().stats().pages_loading < 4 {
            host.update(&[shot.view(SIZE)]).unwrap();
        }
        host.frame(&[shot.view(SIZE)]).unwrap();
        assert!(host.picture().unwrap().at([160, 90]) == [0, 0, 255, 255] && !host.renderer().is_settled());
        drop(closed);
        assert_eq!(shoot(&mut host, shot).at([160, 90]), finally);
        let reports = host.renderer_mut().take_stream_reports();
        assert_eq!((reports.len(), host.renderer().stats().pages_failed), if is_broken { (1, 4) } else { (0, 0) });
        assert!(reports.iter().all(|report| report.to_string().contains("no such tile")));
    }
}

#[test]
fn three_hundred_megatextures_share_the_caches_and_come_and_go() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, None, settings().with_cache_tiles(22));
    let color = |index: u32| [index as u8, (index / 2) as u8, 200];
    let centre = |index: u32| [f64::from(index % 25) - 12.0, f64::from(index / 25) - 5.5, 0.0];
    let add = |host: &mut Headless, index: u32| {
        host.renderer_mut().add_megatexture(Procedural::new(BLUE_MARBLE, move |_, _| color(index)), Edges::Clamp)
    };
    let mut ids: Vec<_> = (0..300).map(|index| (add(&mut host, index).unwrap(), index)).collect();
    let shot = Shot::new([0.0, 0.0, 13.0], [0.0, 0.0, -1.0]);
    for round in 1..3 {
        host.renderer_mut()
            .set_props((0..).zip(&ids).map(|(place, (id, _))| Prop::globe(*id, centre(place), 0.4)).collect())
            .unwrap();
        let picture = shoot(&mut host, shot);
        for (place, (_, index)) in (0..).zip(&ids) {
            let [x, y, _] = centre(place).map(|c| c / 13.0 * 90.0 / 30f64.to_radians().tan());
            assert_eq!(picture.at([(160.0 + x) as u32, (90.0 - y) as u32])[..3], color(*index));
        }
        for slot in ids.iter_mut().step_by(7) {
            host.renderer_mut().remove_megatexture(slot.0).unwrap();
            let index = slot.1 + 50 * round;
            let old = std::mem::replace(slot, (add(&mut host, index).unwrap(), index)).0;
            assert!(host.renderer_mut().remove_megatexture(old).is_err());
        }
    }
    let refusal = (0..100).find_map(|index| add(&mut host, index).err()).unwrap();
    assert!(refusal.to_string().contains("raise cache_tiles"));
}

#[test]
fn imagery_colors_the_terrain_under_its_materials_pattern_and_decals() {
    let gpu = Gpu::for_test();
    let pattern = |uv: DVec2| DVec3::splat(0.3 + 0.1 * (uv.x * TAU).sin());
    let mut host = host(&gpu, flat_world(6000.0, plain(0.5, 64, pattern)), settings());
    let color = |position: DVec2| waves(position / 150.0) * 0.7;
    let id = host
        .renderer_mut()
        .add_megatexture(image([9000, 7000], move |uv| color((uv - 0.5) * 6000.0)), Edges::Clamp)
        .unwrap();
    let (high, low) = (Shot::above([2000.0, -900.0], 300.0), Shot::above([2000.0, -900.0], 1.5));
    shoot(&mut host, low);
    host.renderer_mut().set_imagery(Some(id)).unwrap();
    for shading in [Shading::Virtual, Shading::Direct] {
        host.renderer_mut().set_shading(shading);
        assert_alike(&shoot(&mut host, high), &high.trace(1, color), 4, &format!("imagery from above {shading:?}"));
        let close = low.trace(1, |position| color(position) * pattern(position / 0.5) / 0.3);
        assert_alike(&shoot(&mut host, low), &close, 4, &format!("imagery from close by {shading:?}"));
    }
    host.renderer_mut().set_shading(Shading::Virtual);
    let mark = edit(&mut host).add_decal_image(Maps::color([0, 255, 0])).unwrap();
    edit(&mut host).add_decal(Decal::new(mark, [2000.0, -900.0], [0.2; 2])).unwrap();
    assert_eq!(shoot(&mut host, low).at([160, 90]), [0, 255, 0, 255]);
    host.renderer_mut().remove_megatexture(id).unwrap();
    assert!(difference(shoot(&mut host, high).at([9, 9]), encode(DVec3::splat(0.3))) <= 1);
}
