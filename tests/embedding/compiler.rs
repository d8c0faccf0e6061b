//! Shaders compiled at run time.

use std::fs;

use farfield::{DebugView, Error, ShaderCompiler, Shading};
use farfield_host::{Gpu, Picture};
use glam::DVec3;

use crate::canvas::SIZE;
use crate::rig::*;
use crate::support::{Shot, assert_alike, encode, flat_world, pixel_centres, solid};

const HEAD: &str = "void farfield_custom_surface(inout FarfieldSurface surface, vec3 position, float texel)";

fn report(compiler: ShaderCompiler) -> String {
    match compiler.compile() {
        Err(Error::Shader { message, .. }) => message,
        Err(other) => panic!("{other:?}"),
        Ok(_) => panic!("it compiled"),
    }
}

#[test]
fn a_hosts_surface_function_paints_the_pages_and_the_built_in_set_can_return() {
    // As an editor on Windows saves it, and with an include from its own folder.
    let folder = tempfile::tempdir().unwrap();
    let body = "surface.albedo = vec3(ramp(position.x), ramp(position.z), surface.albedo.b);";
    fs::write(folder.path().join("ramp.glsl"), "float ramp(float metres) { return 0.5 + metres / 100.0; }").unwrap();
    fs::write(
        folder.path().join("café.glsl"),
        format!("\u{feff}#include \"ramp.glsl\"\r\n// é\r\n{HEAD} {{ {body} }}"),
    )
    .unwrap();
    let shaders = ShaderCompiler::new().with_surface_file(folder.path().join("café.glsl")).compile().unwrap();

    let mut rig = Rig::new(&Gpu::for_test(), flat_world(512.0, solid([0, 0, 255])));
    rig.renderer.set_debug_view(DebugView::Albedo);
    let shot = Shot::above([5.0, -8.0], 20.0);
    let plain = rig.shoot(shot.view(SIZE));
    let ramps = |pixel| {
        let ray = shot.ray(pixel, SIZE);
        let ground = shot.eye - ray * shot.eye.y / ray.y;
        encode(DVec3::new(0.5 + ground.x / 100.0, 0.5 + ground.z / 100.0, 1.0))
    };
    let expected = Picture { size: SIZE, pixels: pixel_centres(SIZE).map(ramps).collect() };
    // SAFETY: the shaders differ from the built-in ones in arithmetic at most.
    unsafe { rig.renderer.set_shaders(shaders) };
    for shading in [Shading::Direct, Shading::Virtual] {
        rig.renderer.set_shading(shading);
        assert_alike(&rig.shoot(shot.view(SIZE)), &expected, 2, &format!("a custom surface, {shading:?}"));
    }
    // SAFETY: the shaders differ from the built-in ones in arithmetic at most.
    unsafe { rig.renderer.set_shaders(Default::default()) };
    assert_alike(&rig.shoot(shot.view(SIZE)), &plain, 0, "the built-in shaders again");
}

#[test]
fn debug_information_leaves_the_picture_as_it_is() {
    let mut rig = Rig::new(&Gpu::for_test(), hilly_world());
    let expected = rig.shoot(over_hills().view(SIZE));
    // SAFETY: the shaders differ from the built-in ones in arithmetic at most.
    unsafe { rig.renderer.set_shaders(ShaderCompiler::new().with_debug_info(true).compile().unwrap()) };
    assert_alike(&rig.shoot(over_hills().view(SIZE)), &expected, 2, "debug information");
}

#[test]
fn errors_name_the_file_and_line() {
    // Without the optimiser, the shaders that do compile take little time.
    let compiler = || ShaderCompiler::new().with_debug_info(true);
    let message = report(compiler().with_surface("moss.glsl", format!("{HEAD} {{\n\n surface.albedo = mos;\n}}")));
    assert!(message.starts_with("moss.glsl:3: error") && message.contains("'mos'"), "{message}");

    let folder = tempfile::tempdir().unwrap();
    assert!(report(compiler().with_folder(folder.path())).contains("holds none of Farfield's shaders"));
    let file = folder.path().join("surface/custom.glsl");
    fs::create_dir(folder.path().join("surface")).unwrap();
    fs::write(&file, "\nnonsense here;").unwrap();
    let message = report(compiler().with_folder(folder.path()));
    assert!(message.starts_with(&format!("{}:2: error", file.display())), "{message}");
}

#[test]
fn bad_sources_are_refused_with_their_cause() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.glsl");
    let compiler = || ShaderCompiler::new().with_debug_info(true).with_surface_file(&file);
    assert!(report(compiler()).contains("cannot read"));
    let utf_16: Vec<u8> = HEAD.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cycle = format!("#include \"mine.glsl\"\n{HEAD} {{}}");
    for (bytes, cause) in [(&utf_16[..], "UTF-8"), (b"", "must define"), (cycle.as_bytes(), "include itself")] {
        fs::write(&file, bytes).unwrap();
        let message = report(compiler());
        assert!(message.contains("mine.glsl") && message.contains(cause), "{message}");
    }
}
