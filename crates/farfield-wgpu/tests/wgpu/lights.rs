//! The host's lights, and its shadow maps in wgpu's textures.

use farfield_wgpu::farfield::world::{Cover, CoverKind};
use farfield_wgpu::farfield::{DepthDirection, Light, ShadowMap, Sun, View};
use farfield_wgpu::{Attachment, Renderer, Target};
use wgpu::{TextureDescriptor, TextureFormat, TextureUsages};

use crate::rig::*;

const SIDE: u32 = 128;
/// It is 3 m high, and the sun is behind it at 45 degrees. So its shadow reaches to Z = -5.
const WALL: Wall = Wall { x: [-3.0, 0.0], z: -8.0, color: [255, 0, 0] };
const SHADED: [f64; 3] = [-1.5, 0.0, -6.0];
/// Beside the shadow, before it and behind the wall.
const SUNLIT: [[f64; 3]; 4] = [[1.0, 0.0, -6.0], [-4.0, 0.0, -6.0], [-1.5, 0.0, -4.4], [-1.5, 0.0, -10.0]];

fn sun() -> Sun {
    Sun::new(0.0, 45.0)
}

fn sun_view() -> View {
    View::from_sun(sun(), [0.0, 0.0, -7.0], 8.0, SIDE)
}

/// Its grass, whose vertex shader reads the shadow image too, is too short and sparse to hide the ground.
fn lit_terrain(rig: &Rig) -> Renderer {
    let mut world = world();
    world.set_cover(vec![Cover::new(CoverKind::Grass, "grass").with_height(0.05).with_density(1.0)]).unwrap();
    let mut terrain = Renderer::new(&rig.device, world, rig.settings()).unwrap();
    terrain.set_sun(sun());
    settle(&mut terrain, level_view());
    terrain
}

fn map_descriptor(format: TextureFormat, layers: u32) -> TextureDescriptor<'static> {
    let size = wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: layers };
    let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
    TextureDescriptor { size, usage, ..descriptor(format) }
}

fn maps(rig: &Rig, layers: u32) -> wgpu::Texture {
    rig.device.create_texture(&map_descriptor(DEPTH, layers))
}

/// An encoder with a pass of wgpu's own, which draws the wall into a layer.
fn cast_shadow(rig: &Rig, maps: &wgpu::Texture, layer: u32) -> wgpu::CommandEncoder {
    let mut encoder = rig.encoder();
    rig.draw_wall_depth(&mut encoder, &sun_view(), WALL, maps, layer);
    encoder
}

fn picture(rig: &Rig, terrain: &mut Renderer, mut encoder: wgpu::CommandEncoder) -> Picture {
    let (color, depth) = (rig.texture(COLOR), rig.texture(DEPTH));
    terrain.draw(&mut encoder, 0, &Target::new(&color, &depth)).unwrap();
    rig.read(encoder, &color, 0)
}

fn shade_with(terrain: &mut Renderer, maps: &wgpu::Texture, map: ShadowMap) {
    terrain.set_shadow_image(Some(maps)).unwrap();
    terrain.set_sun_shadows(&[map]).unwrap();
    terrain.update(&[level_view(), sun_view().with_geometry_of(&level_view())]).unwrap();
}

#[track_caller]
fn assert_is_darker(picture: &Picture, plain: &Picture, point: [f64; 3]) {
    let [found, before] = [picture, plain].map(|it| u32::from(it.towards(point)[1]));
    assert!(10 * found < 7 * before, "{found} at {point:?}, which was {before}");
}

#[track_caller]
fn assert_is_unchanged(picture: &Picture, plain: &Picture, point: [f64; 3]) {
    let [red, green, blue, _] = plain.towards(point);
    picture.assert_shows(point, [red, green, blue]);
}

#[track_caller]
fn assert_has_the_walls_shadow(picture: &Picture, plain: &Picture) {
    assert_is_darker(picture, plain, SHADED);
    SUNLIT.into_iter().for_each(|point| assert_is_unchanged(picture, plain, point));
}

#[test]
fn a_map_that_a_wgpu_pass_wrote_shades_the_ground_behind_its_wall() {
    let rig = Rig::new();
    let mut terrain = lit_terrain(&rig);
    let plain = picture(&rig, &mut terrain, rig.encoder());
    let with_mips = TextureDescriptor { mip_level_count: 2, ..map_descriptor(TextureFormat::Depth16Unorm, 3) };
    let with_stencil = map_descriptor(TextureFormat::Depth24PlusStencil8, 2);
    for (descriptor, layer) in [(map_descriptor(DEPTH, 1), 0), (with_mips, 2), (with_stencil, 1)] {
        let maps = rig.device.create_texture(&descriptor);
        // In the second frame wgpu takes it back from the renderer's layout.
        for _ in 0..2 {
            shade_with(&mut terrain, &maps, ShadowMap::new(sun_view()).with_layer(layer));
            assert_has_the_walls_shadow(&picture(&rig, &mut terrain, cast_shadow(&rig, &maps, layer)), &plain);
        }
    }
}

#[test]
fn the_terrain_can_be_drawn_into_the_shadow_image_but_not_lit() {
    let rig = Rig::new();
    let (mut terrain, maps) = (lit_terrain(&rig), maps(&rig, 2));
    let plain = picture(&rig, &mut terrain, rig.encoder());
    shade_with(&mut terrain, &maps, ShadowMap::new(sun_view()));
    let mut encoder = cast_shadow(&rig, &maps, 0);
    terrain.draw(&mut encoder, 1, &Target::depth_only(Attachment::new(&maps).with_layer(1))).unwrap();
    let color = rig.device.create_texture(&map_descriptor(COLOR, 1));
    assert_says(terrain.draw(&mut encoder, 0, &Target::new(&color, &maps)), "samples the shadow image");
    assert_has_the_walls_shadow(&picture(&rig, &mut terrain, encoder), &plain);
}

#[test]
fn a_map_that_was_never_written_holds_zeros() {
    let rig = Rig::new();
    let mut terrain = lit_terrain(&rig);
    let plain = picture(&rig, &mut terrain, rig.encoder());
    // It leaves the nearest depth in memory that the next texture is given.
    let used = maps(&rig, 2);
    for layer in 0..2 {
        let target = Target::depth_only(Attachment::new(&used).with_layer(layer)).with_clear(wgpu::Color::BLACK, 1.0);
        terrain.draw(&mut rig.encoder(), 0, &target).unwrap();
    }
    used.destroy();
    rig.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();

    let maps = maps(&rig, 2);
    shade_with(&mut terrain, &maps, ShadowMap::new(sun_view()).with_layer(1));
    assert_is_unchanged(&picture(&rig, &mut terrain, rig.encoder()), &plain, SHADED);
    // Where 0 is near, it shades everything.
    let standard = View::new(sun_view().eye(), sun_view().clip_from_offset(), DepthDirection::Standard, [SIDE; 2]);
    shade_with(&mut terrain, &maps, ShadowMap::new(standard).with_layer(1));
    assert_is_darker(&picture(&rig, &mut terrain, rig.encoder()), &plain, SHADED);
}

#[test]
fn an_image_that_is_replaced_and_dropped_lasts_to_the_end_of_its_frame() {
    let rig = Rig::new();
    let mut terrain = lit_terrain(&rig);
    let plain = picture(&rig, &mut terrain, rig.encoder());
    let (color, depth) = (rig.texture(COLOR), rig.texture(DEPTH));
    for _ in 0..6 {
        let maps = maps(&rig, 1);
        shade_with(&mut terrain, &maps, ShadowMap::new(sun_view()));
        let mut encoder = cast_shadow(&rig, &maps, 0);
        drop(maps);
        terrain.set_shadow_image(None).unwrap();
        terrain.draw(&mut encoder, 0, &Target::new(&color, &depth).with_clear(wgpu::Color::BLACK, 0.0)).unwrap();
    }
    assert_has_the_walls_shadow(&rig.read(rig.encoder(), &color, 0), &plain);
    assert_says(terrain.update(&[level_view()]), "`set_shadow_image`");
}

#[test]
fn a_destroyed_image_is_refused_until_it_is_replaced() {
    let rig = Rig::new();
    let mut terrain = lit_terrain(&rig);
    let plain = picture(&rig, &mut terrain, rig.encoder());
    let (color, depth) = (rig.texture(COLOR), rig.texture(DEPTH));
    let targets = [Target::depth_only(&depth), Target::new(&color, &depth)];
    // With an update, a draw of depth and a lit draw as the last to be in flight.
    for draws in 0..=2 {
        let maps = maps(&rig, 1);
        shade_with(&mut terrain, &maps, ShadowMap::new(sun_view()));
        targets[..draws].iter().for_each(|target| terrain.draw(&mut rig.encoder(), 0, target).unwrap());
        maps.destroy();
        rig.device.poll(wgpu::PollType::Poll).unwrap();
        targets.iter().for_each(|target| assert_says(terrain.draw(&mut rig.encoder(), 0, target), "destroyed"));
        assert_says(terrain.update(&[level_view()]), "destroyed");
        assert_says(terrain.set_shadow_image(Some(&maps)), "destroyed");
    }
    let maps = maps(&rig, 1);
    shade_with(&mut terrain, &maps, ShadowMap::new(sun_view()));
    assert_has_the_walls_shadow(&picture(&rig, &mut terrain, cast_shadow(&rig, &maps, 0)), &plain);
}

#[test]
fn a_wrong_shadow_image_is_named_and_the_last_one_stays() {
    let (rig, other) = (Rig::new(), Rig::new());
    let (mut terrain, good) = (lit_terrain(&rig), maps(&rig, 1));
    let plain = picture(&rig, &mut terrain, rig.encoder());
    shade_with(&mut terrain, &good, ShadowMap::new(sun_view()));
    let make = |descriptor: TextureDescriptor<'_>| rig.device.create_texture(&descriptor);
    let with_usage = |usage: TextureUsages| make(TextureDescriptor { usage, ..map_descriptor(DEPTH, 1) });
    let destroyed = maps(&rig, 1);
    destroyed.destroy();
    for (texture, words) in [
        (make(map_descriptor(TextureFormat::R32Float, 1)), "R32Float is not a depth format"),
        (make(map_descriptor(TextureFormat::Stencil8, 1)), "Stencil8 is not a depth format"),
        (make(TextureDescriptor { sample_count: 4, ..map_descriptor(DEPTH, 1) }), "4 samples"),
        (with_usage(TextureUsages::RENDER_ATTACHMENT), "lacks TEXTURE_BINDING"),
        (with_usage(TextureUsages::TEXTURE_BINDING), "lacks RENDER_ATTACHMENT"),
        (maps(&other, 1), "Device"),
        (destroyed, "destroyed"),
    ] {
        assert_says(terrain.set_shadow_image(Some(&texture)), words);
    }
    terrain.update(&[level_view()]).unwrap();
    assert_has_the_walls_shadow(&picture(&rig, &mut terrain, cast_shadow(&rig, &good, 0)), &plain);
}

#[test]
fn a_lamp_lights_the_ground_within_its_range() {
    let rig = Rig::new();
    let mut terrain = lit_terrain(&rig);
    let plain = picture(&rig, &mut terrain, rig.encoder());
    let red = 30.0 * terrain.lighting().unwrap().sun[0];
    terrain.set_lights(&[Light::new([-1.5, 1.0, -6.0], [red, 0.0, 0.0], 2.0)]).unwrap();
    terrain.update(&[level_view()]).unwrap();
    let lit = picture(&rig, &mut terrain, rig.encoder());
    assert!(lit.towards(SHADED)[0] / 2 > plain.towards(SHADED)[0], "{:?}", lit.towards(SHADED));
    assert_is_unchanged(&lit, &plain, [1.5, 0.0, -6.0]);
}
