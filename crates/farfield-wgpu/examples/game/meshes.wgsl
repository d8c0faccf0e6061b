// The ball and the props, in the terrain's light. An offset is a position less the camera's eye.

struct Uniforms {
    clip_from_offset: mat4x4f,
    shadow_from_offset: array<mat4x4f, 2>,
    offset_from_ball: mat4x4f,
    eye: vec3f,
    exposure: f32,
    to_sun: vec3f,
    sun_on_ball: f32,
    sun: vec3f,
    ambient_above: vec3f,
    ambient_sideways: vec3f,
    horizon: vec3f,
    @align(16) lamp_color: vec3f,
    lamp_range: f32,
    lamps: array<vec4f, 8>,
}

@group(0) @binding(0) var<uniform> frame: Uniforms;
@group(0) @binding(1) var shadow_maps: texture_depth_2d_array;
@group(0) @binding(2) var comparing: sampler_comparison;

// `Finish` in shapes.rs.
const BALL = 0u;
const IRON = 1u;
const GLASS = 2u;

struct Vertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) place: vec2f,
    @location(3) finish: u32,
    @location(4) sunlight: f32,
}

struct Point {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec3f,
    @location(1) normal: vec3f,
    @location(2) place: vec2f,
    @location(3) unmoved: vec3f,
    @location(4) @interpolate(flat) finish: u32,
    @location(5) sunlight: f32,
}

struct Surface {
    albedo: vec3f,
    gloss: f32,
    occlusion: f32,
}

fn offset_of(vertex: Vertex) -> vec3f {
    let rolled = frame.offset_from_ball * vec4f(vertex.position, 1);
    return select(vertex.position - frame.eye, rolled.xyz, vertex.finish == BALL);
}

@vertex fn shadow(vertex: Vertex, @builtin(instance_index) cascade: u32) -> @builtin(position) vec4f {
    return frame.shadow_from_offset[cascade] * vec4f(offset_of(vertex), 1);
}

@vertex fn vertex(vertex: Vertex) -> Point {
    let offset = offset_of(vertex);
    let normal = select(vertex.normal, offset - frame.offset_from_ball[3].xyz, vertex.finish == BALL);
    let sunlight = select(vertex.sunlight, frame.sun_on_ball, vertex.finish == BALL);
    let clip = frame.clip_from_offset * vec4f(offset, 1);
    return Point(clip, offset, normal, vertex.place, vertex.position, vertex.finish, sunlight);
}

// Panels of orange and cream, with blue caps and dark seams.
fn ball(direction: vec3f) -> Surface {
    let panel = sin(4.0 * atan2(direction.z, direction.x)) * length(direction.xz) / 4.0;
    let from_cap = asin(min(abs(direction.y), 1.0)) - 1.2;
    let side = select(vec3f(0.75, 0.7, 0.6), vec3f(0.75, 0.14, 0.015), panel > 0.0);
    let paint = select(side, vec3f(0.02, 0.1, 0.35), from_cap > 0.0);
    let from_seam = select(min(abs(panel), -from_cap), from_cap, from_cap > 0.0);
    return Surface(mix(vec3f(0.03), paint, smoothstep(0.0, 0.025, from_seam)), 1.0, 1.0);
}

// Courses of blocks, which see less of the sky the deeper they lie.
fn stone(place: vec2f, position: vec3f) -> Surface {
    let course = (place.y - 0.3) / 0.62;
    let at = vec2f(place.x * 16.0 + 0.5 * floor(course), course);
    let inset = 0.5 - abs(fract(at) - 0.5);
    let shade = 0.6 + 0.4 * random(vec3f(floor(at.x) % 16.0, floor(at.y), 0)) + 0.3 * random(floor(position * 45.0));
    let albedo = vec3f(0.19, 0.17, 0.145) * shade * mix(0.25, 1.0, smoothstep(0.01, 0.06, min(inset.x, inset.y)));
    return Surface(albedo, 0.0, exp(-0.6 * max(place.y - 0.8, 0.0)));
}

fn random(cell: vec3f) -> f32 {
    let mixed = fract(cell * vec3f(0.1031, 0.1030, 0.0973));
    let folded = mixed + dot(mixed, mixed.yzx + 33.33);
    return fract((folded.x + folded.y) * folded.z);
}

// The same maps that shade the terrain.
fn past_meshes(offset: vec3f, normal: vec3f) -> f32 {
    for (var cascade = 0; cascade < 2; cascade++) {
        let lift = (normal + frame.to_sun) * select(0.15, 0.025, cascade == 0);
        let at = frame.shadow_from_offset[cascade] * vec4f(offset + lift, 1);
        if max(abs(at.x), abs(at.y)) < 1.0 {
            let uv = at.xy * vec2f(0.5, -0.5) + 0.5;
            return textureSampleCompareLevel(shadow_maps, comparing, uv, cascade, max(at.z, 0.0));
        }
    }
    return 1.0;
}

// Farfield's lights are irradiance over pi, so diffuse light is the albedo times them.
fn reflected(surface: Surface, normal: vec3f, to_eye: vec3f, to_light: vec3f) -> vec3f {
    let highlight = surface.gloss * pow(saturate(dot(normal, normalize(to_eye + to_light))), 120.0);
    return saturate(dot(normal, to_light)) * (surface.albedo + highlight);
}

// The curve of Farfield's display targets.
fn tone_map(radiance: vec3f) -> vec4f {
    let exposed = radiance * frame.exposure;
    return vec4f(saturate(exposed * (exposed * 1.06 + 0.022) / (exposed * (exposed + 0.6) + 0.045)), 1);
}

@fragment fn fragment(point: Point) -> @location(0) vec4f {
    let normal = normalize(point.normal);
    let to_eye = normalize(-point.offset);
    var surface: Surface;
    switch point.finish {
        case BALL: { surface = ball(normalize(point.unmoved)); }
        case IRON: { surface = Surface(vec3f(0.03), 0.4, 1.0); }
        case GLASS: { return tone_map(frame.lamp_color * (0.15 + pow(abs(dot(normal, to_eye)), 6.0))); }
        default: { surface = stone(point.place, point.unmoved); }
    }

    let sun = frame.sun * point.sunlight * past_meshes(point.offset, normal);
    var radiance = sun * reflected(surface, normal, to_eye, frame.to_sun);
    for (var index = 0; index < 8; index++) {
        let to_lamp = frame.lamps[index].xyz - point.offset;
        let squared = max(dot(to_lamp, to_lamp), 0.01);
        let fade = saturate(1.0 - pow(squared / (frame.lamp_range * frame.lamp_range), 2.0)) * frame.lamps[index].w;
        radiance += frame.lamp_color * fade * fade / squared * reflected(surface, normal, to_eye, normalize(to_lamp));
    }
    let ambient = mix(frame.ambient_sideways, frame.ambient_above, normal.y);
    let mirrored = surface.gloss * (0.02 + 0.3 * pow(1.0 - saturate(dot(normal, to_eye)), 5.0));
    let sky = frame.horizon * smoothstep(-0.3, 0.6, reflect(-to_eye, normal).y);
    return tone_map((radiance + surface.albedo * max(ambient, vec3f(0)) + mirrored * sky) * surface.occlusion);
}
