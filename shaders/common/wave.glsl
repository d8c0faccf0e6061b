#ifndef WAVE_GLSL
#define WAVE_GLSL

// Vulkan promises a precise sine only within a turn.
vec2 wave(vec2 radians) {
    const float turn = 6.2831853;
    return -sin(turn * (fract(radians / turn) - 0.5));
}

#endif
