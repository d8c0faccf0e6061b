#version 460
#include "globes/mapping.glsl"
#include "view/motion.glsl"

void main() {
    PropData prop = props[prop_index];
    vec3 ray = normalize(offset);
    write_motion(vec4(prop.form == PROP_GLOBE ? ray * distance_to_sphere(prop, ray) : offset, 1.0), vec3(0.0));
}
