// A globe's atmosphere: sunlight that is scattered once, in air that thins with height. Lengths are in radii of the
// globe, so that it looks the same at any size.

// Far thicker than the Earth's, or it would be a hairline on a whole globe.
const float AIR_SCALE_HEIGHT = 0.0075;
// Optical depths straight up from the ground: of air by colour, and of haze.
const vec3 AIR_DEPTH = vec3(0.018, 0.05, 0.125);
const float HAZE_DEPTH = 0.008;
const vec3 EXTINCTION = AIR_DEPTH + HAZE_DEPTH;
// Ozone takes the green out of low sunlight, which would otherwise be yellow.
const vec3 SUN_EXTINCTION = EXTINCTION + vec3(0.0, 0.012, 0.004);
const int AIR_STEPS = 12;

float air_density(float radius) {
    return exp(min(1.0 - radius, 0.0) / AIR_SCALE_HEIGHT);
}

// The air between a point and the sun, in columns from the ground straight up. A rational fit to Chapman's function,
// which is right overhead and at the horizon. In the globe's shadow it grows without bound.
float air_towards_sun(vec3 point) {
    const float level_columns = sqrt(0.5 * 3.14159265 / AIR_SCALE_HEIGHT);
    float radius = length(point), rise = dot(point, world.light.sun_direction.xyz) / radius;
    float outwards = air_density(radius) * level_columns / (1.0 + (level_columns - 1.0) * abs(rise));
    // A ray that starts downwards passes its lowest point: it is a whole chord, less the part behind it.
    float lowest = radius * sqrt(max(1.0 - rise * rise, 0.0));
    float chord = 2.0 * level_columns * exp(min((1.0 - lowest) / AIR_SCALE_HEIGHT, 20.0));
    return rise >= 0.0 ? outwards : chord - outwards;
}

struct Air {
    vec3 transmittance;
    vec3 light; // of which white ground under the sun is 1
};

// The air along a ray from the eye, up to the ground or else into space.
Air air_along(PropData globe, vec3 ray, bool meets_ground) {
    vec3 centre = globe.origin.xyz / globe.origin.w + globe.axis.xyz;
    // Places on the ray count from where it is nearest to the centre, which keeps them precise from far away.
    float eye = -dot(centre, ray);
    vec3 nearest = -centre - ray * eye;
    vec2 half_chords = sqrt(max(vec2(globe.air_top * globe.air_top, 1.0) - dot(nearest, nearest), 0.0));
    float first = max(eye, -half_chords.x), last = meets_ground ? -half_chords.y : half_chords.x;
    float stride = max(last - first, 0.0) / float(AIR_STEPS);

    Air air = Air(vec3(1.0), vec3(0.0));
    // Less the density at the top, so that the air ends in no edge.
    float least = air_density(globe.air_top);
    [[dont_unroll]] for (int index = 0; index < AIR_STEPS; index++) {
        vec3 point = nearest + ray * (first + (float(index) + 0.5) * stride);
        vec3 through = exp(-EXTINCTION * max(air_density(length(point)) - least, 0.0) * stride / AIR_SCALE_HEIGHT);
        air.light += air.transmittance * (1.0 - through) * exp(-SUN_EXTINCTION * air_towards_sun(point));
        air.transmittance *= through;
    }

    // Light that is scattered more than once adds the more, the thicker the air is.
    float gain = mix(3.8, 1.7, air.transmittance.g);
    // The phase functions of Rayleigh, and of Henyey and Greenstein.
    const float forwardness = 0.65;
    float turn = dot(ray, world.light.sun_direction.xyz);
    float spread = inversesqrt(1.0 + forwardness * forwardness - 2.0 * forwardness * turn);
    float by_air = 0.1875 * (1.0 + turn * turn), by_haze = 0.25 * (1.0 - forwardness * forwardness) * spread * spread * spread;
    air.light *= gain * (AIR_DEPTH * by_air + HAZE_DEPTH * by_haze) / EXTINCTION;
    return air;
}

// The light on the ground, which is about 1 under a high sun and reddens towards the terminator.
vec3 light_through_air(vec3 normal) {
    const vec3 night = vec3(0.018, 0.024, 0.04);
    // The image is a finished picture, so the light falls off later than a matt surface's would.
    float rise = dot(normal, world.light.sun_direction.xyz), day = smoothstep(-0.3, 0.55, rise);
    // Skylight carries the sunset's colours a little way into the night.
    vec3 sunward = normalize(normal + world.light.sun_direction.xyz * 0.04);
    return night + (1.0 - night) * sqrt(day) * exp(SUN_EXTINCTION * (1.0 - air_towards_sun(sunward)));
}

// Haze before a low sun can be brighter than white.
vec3 below_white(vec3 color) {
    const float knee = 0.8;
    vec3 excess = max(color - knee, 0.0);
    return color - excess + (1.0 - knee) * excess / (excess + 1.0 - knee);
}
