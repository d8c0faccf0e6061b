//! Names that the compiler does not check: those of the GLSL include, and Cargo's features.

#[test]
fn the_glsl_include_declares_what_it_did() {
    let lines = farfield::GLSL.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code));
    let code = lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    for declaration in [
        "FARFIELD_NO_PIXELS",
        "FarfieldSurface farfield_terrain_lod(vec3 offset, float texel) {",
        "vec3 farfield_megatexture_lod(uint megatexture, vec2 uv, float lod) {",
        "float farfield_height(vec3 offset) {",
        "vec3 farfield_ground(vec3 offset) {",
        "float farfield_sunlight(vec3 offset) {",
        "bool farfield_is_hole(vec3 offset) {",
    ] {
        assert!(code.contains(declaration), "{declaration}");
    }
}

#[test]
fn the_libraries_have_the_features_and_defaults_that_they_had() {
    for manifest in [
        include_str!("../../../../../Cargo.toml"),
        include_str!("../../../../farfield-world/Cargo.toml"),
        include_str!("../../../../farfield-wgpu/Cargo.toml"),
    ] {
        let feature = |name: &str| manifest.split_once(&format!("\n{name} = [")).expect(name).1.split(']').next();
        for name in ["files", "generate"] {
            assert!(feature(name).is_some() && feature("default").unwrap().contains(&format!("{name:?}")), "{name}");
        }
    }
}
