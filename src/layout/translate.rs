//! Writes the shared constants, structs and descriptor sets as GLSL.

use ash::vk::DescriptorType as Type;

use crate::gpu::Slot;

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
    [f32; 4]: "vec4", 16; [u32; 4]: "uvec4", 16; [[f32; 4]; 4]: "mat4", 16;
}

impl<T: Struct> Field for T {
    const ALIGNMENT: usize = 16;
    fn declare(name: &str) -> String {
        format!("{} {name}", T::NAME)
    }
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

/// `fields` are each binding's name and GLSL type.
pub(super) fn set(set: &str, slots: &[Slot], fields: &[[&str; 2]]) -> String {
    let declare = |(binding, (slot, [name, glsl])): (usize, (&Slot, &[&str; 2]))| {
        let place = format!("set = {set}, binding = {binding}");
        match slot.kind {
            Type::UNIFORM_BUFFER => format!("layout({place}, std140) uniform {name}_block {{ {glsl} {name}; }};\n"),
            Type::STORAGE_BUFFER => format!("layout({place}, std430) buffer {name}_block {{ {glsl} {name}; }};\n"),
            _ if slot.count > 1 => format!("layout({place}) uniform {glsl} {name}[{}];\n", slot.count),
            _ => format!("layout({place}) uniform {glsl} {name};\n"),
        }
    };
    slots.iter().zip(fields).enumerate().map(declare).collect()
}

#[test]
fn the_glsl_layouts_match_the_rust_ones() {
    let channel =
        |(index, channel): (i32, &super::Channel)| index.declare(&format!("FF_{}", channel.name.to_uppercase()));
    let channels: String = (0..).zip(&super::CHANNELS).map(channel).collect();
    let guarded = |guard: &str, body: String| format!("#ifndef {guard}\n#define {guard}\n{body}#endif\n");
    let layouts = [
        ("farfield/layout", guarded("FF_LAYOUT_GLSL", channels + &super::sampling::as_glsl())),
        ("common/layout", guarded("COMMON_LAYOUT_GLSL", super::internal::as_glsl())),
    ];
    for (file, body) in layouts.into_iter().chain(super::sets::sets_as_glsl()) {
        let path = format!("{}/shaders/{file}.glsl", env!("CARGO_MANIFEST_DIR"));
        let text = format!("// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.\n{body}");
        if std::env::var_os("FARFIELD_WRITE_LAYOUT").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert!(
            std::fs::read_to_string(&path).unwrap() == text,
            "{path} is out of date; its first line says what to run"
        );
    }
}
