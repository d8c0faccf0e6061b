//! Writes the shared constants, structs and descriptor sets as GLSL.

use ash::vk::DescriptorType as Type;

use crate::gpu::Slot;

const COMMON: &str = "shader_interface";
const SAMPLERLESS: &str = "#extension GL_EXT_samplerless_texture_functions : require";

pub(crate) trait Literal {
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

pub(crate) trait Struct {
    const NAME: &'static str;
}

pub(crate) trait Field {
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
pub(crate) fn field<T: Field>(name: &str, offset: usize, doc: &str) -> String {
    assert!(offset.is_multiple_of(T::ALIGNMENT), "GLSL would put padding before `{name}`");
    format!("    {};{}{doc}\n", T::declare(name), if doc.is_empty() { "" } else { " //" })
}

pub(crate) fn structure<T: Struct>(doc: &str, fields: &[String]) -> String {
    assert!(size_of::<T>().is_multiple_of(16), "GLSL would pad `{}` to a multiple of 16 bytes", T::NAME);
    format!("\n//{doc}\nstruct {} {{\n{}}};\n", T::NAME, fields.concat())
}

/// A subject's own structs come with those that all shaders have.
pub(crate) fn check_structs(file: &str, body: &str) {
    let guard = format!("FF_{}_GLSL", file.replace('/', "_").to_uppercase());
    let common = match file.starts_with(COMMON) {
        true => String::new(),
        false => format!("#include \"{COMMON}/sampling.glsl\"\n#include \"{COMMON}/frame.glsl\"\n"),
    };
    check_file(file, &format!("#ifndef {guard}\n#define {guard}\n{common}{body}#endif\n"));
}

/// `fields` are each binding's name and GLSL type. A subject's own set comes with its structs.
pub(crate) fn check_set(file: &str, set: &str, slots: &[Slot], fields: &[[&str; 2]]) {
    let declare = |(binding, (slot, [name, glsl])): (usize, (&Slot, &[&str; 2]))| {
        let place = format!("set = {set}, binding = {binding}");
        let members = if glsl.ends_with(';') { (*glsl).to_owned() } else { format!("{glsl} {name};") };
        match slot.kind.descriptor {
            Type::UNIFORM_BUFFER => format!("layout({place}, std140) uniform {name}_block {{ {members} }};\n"),
            Type::STORAGE_BUFFER => format!("layout({place}, std430) buffer {name}_block {{ {members} }};\n"),
            _ if slot.count > 1 => format!("layout({place}) uniform {glsl} {name}[{}];\n", slot.count),
            _ => format!("layout({place}) uniform {members}\n"),
        }
    };
    let folder = file.split('/').next().filter(|&folder| folder != COMMON);
    let structs = folder.map(|folder| format!("{SAMPLERLESS}\n#include \"{folder}/interface.glsl\"\n"));
    check_file(file, &structs.into_iter().chain(slots.iter().zip(fields).enumerate().map(declare)).collect::<String>());
}

fn check_file(file: &str, body: &str) {
    let path = format!("{}/shaders/{file}.glsl", env!("CARGO_MANIFEST_DIR"));
    let text = format!("// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.\n{body}");
    if std::env::var_os("FARFIELD_WRITE_LAYOUT").is_some() {
        std::fs::write(&path, &text).unwrap();
    }
    assert!(std::fs::read_to_string(&path).unwrap() == text, "{path} is out of date; its first line says what to run");
}
