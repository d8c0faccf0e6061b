#version 460
// A backdrop for a globe's atmosphere, in rings from behind the globe's edge outwards. From inside it is the whole sky.
#include "view/camera.glsl"
#include "globes/prop_set.glsl"
#include "globes/cap.glsl"

layout(location = 0) out vec3 offset;
layout(location = 1) flat out int prop_index;

void main() {
    prop_index = gl_InstanceIndex;
    PropData globe = props[prop_index];
    float distance = dot(globe.origin.xyz, globe.axis.xyz) / globe.origin.w + 1.0, top = globe.air_top, share;
    vec3 outwards = cap_outwards(globe, share);
    // How far each ray misses the centre. The first ring lies behind the coarsest outline that the globe can have.
    const float innermost = 0.98;
    float sine = mix(innermost, top, share) / distance, cosine = sqrt(max(1.0 - sine * sine, 0.0));
    if (distance < top) {
        float angle = mix(asin(innermost / distance), 3.14159265, share);
        sine = share < 1.0 ? sin(angle) : 0.0;
        cosine = cos(angle);
    }
    // All are as far away as where the first leaves the air, which is well past the horizon.
    float to_exit = sqrt(distance * distance - innermost * innermost) + sqrt(top * top - innermost * innermost);
    offset = (globe.axis.xyz * cosine + outwards * sine) * to_exit * globe.origin.w;
    gl_Position = project(offset);
}
