//! What is drawn, and how it meets what wgpu draws.

use farfield_wgpu::farfield::world::{Decal, Maps};
use farfield_wgpu::farfield::{Compression, DepthDirection, Filter};
use farfield_wgpu::{Attachment, Renderer, Target};
use wgpu::{TextureFormat, TextureUsages};

use crate::rig::*;

const BEFORE: Wall = Wall { x: [-6.0, 0.0], z: -10.0, color: [255, 0, 0] };
const AFTER: Wall = Wall { x: [-3.0, 6.0], z: -12.0, color: [0, 0, 255] };

/// One wall, the terrain, and a further wall.
pub(crate) fn draw_between_walls(rig: &Rig, terrain: &mut Renderer, to: [&wgpu::Texture; 2]) -> wgpu::CommandEncoder {
    let mut encoder = rig.encoder();
    rig.draw_wall(&mut encoder, &level_view(), BEFORE, to);
    terrain.draw(&mut encoder, 0, &Target::new(to[0], to[1])).unwrap();
    rig.draw_wall(&mut encoder, &level_view(), AFTER, to);
    encoder
}

#[track_caller]
fn assert_walls_are_rightly_hidden(picture: &Picture) {
    picture.assert_shows([-4.5, 1.0, -10.0], BEFORE.color);
    picture.assert_shows([-4.5, -1.0, -10.0], GROUND);
    picture.assert_shows([3.0, 1.0, -12.0], AFTER.color);
    picture.assert_shows([3.0, -1.0, -12.0], GROUND);
    // The first wall hides the second, and stays under the sky.
    picture.assert_shows([-1.5, 1.0, -12.0], BEFORE.color);
    picture.assert_shows([-4.5, 2.6, -10.0], BEFORE.color);
    picture.assert_shows([0.0, 6.0, -10.0], [0; 3]);
}

#[test]
fn a_pass_before_the_terrain_and_one_after_both_show_rightly_hidden() {
    let rig = Rig::new();
    let mut terrain = rig.terrain(rig.settings(), level_view());
    let with_stencil = wgpu::TextureDescriptor {
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
        ..descriptor(TextureFormat::Depth24PlusStencil8)
    };
    for (format, depth) in [(COLOR, descriptor(DEPTH)), (TextureFormat::Rgba8Unorm, with_stencil)] {
        let (color, depth) = (rig.texture(format), rig.device.create_texture(&depth));
        let encoder = draw_between_walls(&rig, &mut terrain, [&color, &depth]);
        assert_walls_are_rightly_hidden(&rig.read(encoder, &color, 0));
    }
}

#[test]
fn a_gpus_settings_draw_to_multisampled_textures_that_wgpu_resolves() {
    let rig = Rig::new();
    // The device was not asked for BC, so wgpu by itself would not have enabled it.
    let settings = rig.settings().with_compression(Compression::Bc).with_filter(Filter::Anisotropic);
    let mut terrain = rig.terrain(settings, level_view());
    let [color, depth] = [COLOR, DEPTH].map(|format| {
        let usage = TextureUsages::RENDER_ATTACHMENT;
        rig.device.create_texture(&wgpu::TextureDescriptor { sample_count: 4, usage, ..descriptor(format) })
    });
    let (mut encoder, resolved) = (draw_between_walls(&rig, &mut terrain, [&color, &depth]), rig.texture(COLOR));
    begin_pass(&mut encoder, [&color, &depth], Some(&resolved));
    assert_walls_are_rightly_hidden(&rig.read(encoder, &resolved, 0));
}

#[test]
fn textures_that_wgpu_never_wrote_keep_the_terrain() {
    let rig = Rig::new();
    let mut terrain = rig.terrain(rig.settings(), level_view());
    let formats = [COLOR, TextureFormat::Rgba8Unorm, TextureFormat::Rgba8Unorm, DEPTH];
    let [albedo, normal, material, depth] = formats.map(|format| rig.texture(format));
    terrain.draw(&mut rig.encoder(), 0, &Target::gbuffer([&albedo, &normal, &material], &depth)).unwrap();
    rig.read(rig.encoder(), &albedo, 0).assert_shows([0.0, 0.0, -6.0], GROUND);
    rig.read(rig.encoder(), &normal, 0).assert_shows([0.0, 0.0, -6.0], [128, 255, 128]);
    let depth = f32::from_le_bytes(rig.read(rig.encoder(), &depth, 0).towards([0.0, 0.0, -6.0]));
    assert!((0.05 / depth - 6.0).abs() < 0.3, "{depth}");
}

#[test]
fn a_wgpu_matrix_draws_standard_depth_into_one_layer() {
    let rig = Rig::new();
    // Y up, with a near plane at 1 m and none far.
    let zoom = 1.0 / 30f32.to_radians().tan();
    let matrix = [[zoom / 2.0, 0.0, 0.0, 0.0], [0.0, zoom, 0.0, 0.0], [0.0, 0.0, -1.0, -1.0], [0.0, 0.0, -1.0, 0.0]];
    let view = farfield_wgpu::view([0.0, 2.0, 0.0], matrix, DepthDirection::Standard, SIZE);
    assert_eq!(farfield_wgpu::clip_from_offset(&view), matrix);
    let mut terrain = rig.terrain(rig.settings(), view);
    let mut layered = descriptor(DEPTH);
    layered.size.depth_or_array_layers = 2;
    let cascades = rig.device.create_texture(&layered);
    let target = Target::depth_only(Attachment::new(&cascades).with_layer(1)).with_clear(wgpu::Color::BLACK, 1.0);
    terrain.draw(&mut rig.encoder(), 0, &target).unwrap();

    let [untouched, drawn] = [0, 1].map(|layer| rig.read(rig.encoder(), &cascades, layer));
    assert!(untouched.0.iter().all(|&depth| depth == [0; 4]));
    let [ground, sky] = [0.0, 4.0].map(|y| f32::from_le_bytes(drawn.towards([0.0, y, -6.0])));
    assert!((1.0 / (1.0 - ground) - 6.0).abs() < 0.3 && sky == 1.0, "{ground} and {sky}");
}

#[test]
fn an_edit_shows_and_is_given_back_with_the_world() {
    let rig = Rig::new();
    let mut terrain = rig.terrain(rig.settings(), level_view());
    let world = terrain.world_mut().unwrap();
    let mark = world.add_decal_image(Maps::color([255, 255, 0])).unwrap();
    world.add_decal(Decal::new(mark, [0.0, -6.0], [3.0; 2])).unwrap();
    settle(&mut terrain, level_view());

    let (color, depth) = (rig.texture(COLOR), rig.texture(DEPTH));
    let target = Target::new(&color, &depth).with_sky(false).with_clear(wgpu::Color::BLUE, 0.0);
    terrain.draw(&mut rig.encoder(), 0, &target).unwrap();
    assert_eq!(terrain.into_world().unwrap().decal_count(), 1);
    let picture = rig.read(rig.encoder(), &color, 0);
    picture.assert_shows([0.0, 0.0, -6.0], [255, 255, 0]);
    picture.assert_shows([0.0, 4.0, -6.0], [0, 0, 255]);
}
