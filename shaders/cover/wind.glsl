#include "common/wave.glsl"

// Gusts that run over the ground, and each plant's own flutter. Both go round a whole number of times with the clock.
vec2 wind_at(vec2 pattern, float phase, float clock) {
    const vec2 direction = vec2(0.8, 0.6), gust_laps = vec2(-12.0, -9.0);
    const float gust_period = PATTERN_METRES / 4.0, flutter_laps = 400.0;
    vec2 gust = textureLod(NOISE, pattern / gust_period + 2.0 * gust_laps * clock, 2.0).rg - 0.5;
    float force = saturate(0.35 + 2.6 * gust.x);
    vec2 flutter = wave(6.2831853 * (fract(vec2(1.0, 1.4) * flutter_laps * clock) + phase));
    return (direction + vec2(-direction.y, direction.x) * 2.0 * gust.y) * 0.4 * force + flutter * 0.07 * (0.3 + force);
}

// From 0 to 1, given the first two bytes of a plant's traits.
float own_random(vec2 traits) {
    return fract(traits.x * 37.0 + traits.y * 11.0);
}
