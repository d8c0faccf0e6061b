use crate::support::{Folder, assert_failed};

#[cfg(not(feature = "shader-compiler"))]
#[test]
fn without_a_compiler_the_flags_say_how_to_get_one() {
    let folder = Folder::new();
    for flag in ["--shaders shaders", "--surface a.glsl", "--shader-debug-info"] {
        let output = folder.command(&format!("render scene.toml --out a.png {flag}")).output().unwrap();
        assert_failed(&output, 2, &["--features shader-compiler"]);
    }
}

#[cfg(feature = "shader-compiler")]
fn surface(albedo: &str) -> String {
    format!(
        "void farfield_custom_surface(inout FarfieldSurface s, vec3 position, float texel) {{\ns.albedo = {albedo};\n}}"
    )
}

#[cfg(feature = "shader-compiler")]
#[test]
fn a_surface_file_is_drawn_or_refused_with_its_line() {
    let folder = Folder::new();
    let render = "render scene.toml --eye=0,40,20 --look=0,0,0 --view albedo --out a.png --surface mine.glsl --shader-debug-info";
    folder.write("mine.glsl", surface("magenta"));
    assert_failed(&folder.command(render).output().unwrap(), 2, &["mine.glsl:2", "magenta"]);
    folder.write("mine.glsl", surface("vec3(1, 0, 1)"));
    folder.draw(render);
    assert_eq!(folder.picture("a.png").get_pixel(80, 45).0, [255, 0, 255]);
}

#[cfg(all(feature = "shader-compiler", target_os = "linux"))]
#[test]
fn the_window_reloads_saved_shaders_and_keeps_the_old_ones_after_an_error() {
    let (folder, file) = (Folder::new(), "shaders/surface/custom.glsl");
    std::fs::create_dir_all(folder.path("shaders/surface")).unwrap();
    folder.write(file, surface("vec3(1, 0, 0)"));
    // Direct shading shows new shaders in the very next frame.
    let arguments =
        "scene.toml --size 160x120 --eye=0,40,20 --look=0,0,0 --view albedo --shading direct --shaders shaders";
    let mut window = crate::xvfb::Window::open(&folder, &format!("{arguments} --shader-debug-info"), 1);
    assert_eq!(folder.picture(&window.screenshot()).get_pixel(80, 60).0, [255, 0, 0]);
    for (albedo, said, color) in
        [("blue", "custom.glsl:2: error", [255, 0, 0]), ("vec3(0, 0, 1)", "Reloaded", [0, 0, 255])]
    {
        folder.write(file, surface(albedo));
        window.expect("mousemove 1 1", said);
        assert_eq!(folder.picture(&window.screenshot()).get_pixel(80, 60).0, color);
    }
    window.send("key ctrl+q");
    window.finish();
}
