//! Names that the compiler does not check: those of the GLSL include, and Cargo's features.

/// Without comments, and with one space between words.
fn code_of(glsl: &str) -> String {
    let lines = glsl.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_glsl_include_declares_what_it_did() {
    let code = code_of(farfield::GLSL);
    for declaration in [
        "#ifndef FARFIELD_SET #define FARFIELD_SET 0",
        "#ifdef FARFIELD_REQUESTS",
        "FarfieldSurface farfield_terrain(vec3 offset) {",
        "vec3 farfield_megatexture(uint megatexture, vec2 uv) {",
        "void farfield_request_terrain(vec3 offset) {",
        "void farfield_request_megatexture(uint megatexture, vec2 uv) {",
        // All of it, since a host's shader may call its constructor.
        "struct FarfieldSurface { vec3 albedo; vec3 normal; float roughness; float occlusion; float metalness; };",
    ] {
        assert!(code.contains(declaration), "{declaration}");
    }
    assert!(include_str!("../../../../shaders/farfield.glsl").contains("FARFIELD_GLSL"));
    let hook = "void farfield_custom_surface(inout FarfieldSurface surface, vec3 position, float texel)";
    assert!(code_of(include_str!("../../../../shaders/surface/custom.glsl")).contains(hook));
}

#[test]
fn the_crates_have_the_features_that_they_had() {
    let compiler = "shader-compiler shader-compiler-from-source";
    for (manifest, features) in [
        (include_str!("../../../../Cargo.toml"), &*format!("files generate deep-zoom http planets tiler {compiler}")),
        (include_str!("../../../farfield-world/Cargo.toml"), "files generate"),
        (include_str!("../../../farfield-pyramid/Cargo.toml"), "deep-zoom http planets tiler"),
        (include_str!("../../Cargo.toml"), compiler),
    ] {
        for feature in features.split(' ') {
            assert!(manifest.contains(&format!("\n{feature} = [")), "{feature}");
        }
    }
}
