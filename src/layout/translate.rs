//! Writes the shared constants and structs as GLSL.

pub(super) trait Literal {
    fn declare(&self, name: &str) -> String;
}

impl Literal for i32 {
    fn declare(&self, name: &str) -> String {
        format!("const int {name} = {self};\n")
    }
}

impl Literal for u32 {
    fn declare(&self, name: &str) -> String {
        format!("const uint {name} = {self}u;\n")
    }
}

impl Literal for f32 {
    fn declare(&self, name: &str) -> String {
        format!("const float {name} = {self:?};\n")
    }
}

pub(super) trait Struct {
    const NAME: &'static str;
}

pub(super) trait Field {
    const ALIGNMENT: usize;
    fn declare(name: &str) -> String;
}

macro_rules! fields {
    ($($type:ty: $glsl:literal, $alignment:literal;)*) => {$(
        impl Field for $type {
            const ALIGNMENT: usize = $alignment;
            fn declare(name: &str) -> String {
                format!("{} {name}", $glsl)
            }
        }
    )*};
}

fields! {
    f32: "float", 4; i32: "int", 4; u32: "uint", 4;
    [f32; 2]: "vec2", 8; [i32; 2]: "ivec2", 8; [u32; 2]: "uvec2", 8;
    [f32; 4]: "vec4", 16; [[f32; 4]; 4]: "mat4", 16;
}

impl<T: Struct, const N: usize> Field for [T; N] {
    const ALIGNMENT: usize = 16;
    fn declare(name: &str) -> String {
        format!("{} {name}[{N}]", T::NAME)
    }
}

/// `Pod` rules out padding in Rust. With each field aligned as GLSL wants, there is none in std140 or std430 either.
pub(super) fn field<T: Field>(name: &str, offset: usize, doc: &str) -> String {
    assert!(offset.is_multiple_of(T::ALIGNMENT), "GLSL would put padding before `{name}`");
    format!("    {};{}{doc}\n", T::declare(name), if doc.is_empty() { "" } else { " //" })
}

pub(super) fn structure<T: Struct>(doc: &str, fields: &[String]) -> String {
    assert!(size_of::<T>().is_multiple_of(16), "GLSL would pad `{}` to a multiple of 16 bytes", T::NAME);
    format!("\n//{doc}\nstruct {} {{\n{}}};\n", T::NAME, fields.concat())
}

#[test]
fn the_glsl_layouts_match_the_rust_ones() {
    let files = [("farfield", "FF", super::sampling::as_glsl()), ("common", "COMMON", super::internal::as_glsl())];
    for (folder, guard, body) in files {
        let path = format!("{}/shaders/{folder}/layout.glsl", env!("CARGO_MANIFEST_DIR"));
        let header = "// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.";
        let text = format!("{header}\n#ifndef {guard}_LAYOUT_GLSL\n#define {guard}_LAYOUT_GLSL\n\n{body}\n#endif\n");
        if std::env::var_os("FARFIELD_WRITE_LAYOUT").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert!(
            std::fs::read_to_string(&path).unwrap() == text,
            "{path} is out of date; its first line says what to run"
        );
    }
}
