// `pow` of a negative number is undefined, even on the side of a `mix` that is not taken.
vec3 linear_to_srgb(vec3 color) {
    return mix(1.055 * pow(max(color, 0.0), vec3(1.0 / 2.4)) - 0.055, color * 12.92, lessThan(color, vec3(0.0031308)));
}

vec3 srgb_to_linear(vec3 color) {
    return mix(pow((max(color, 0.0) + 0.055) / 1.055, vec3(2.4)), color / 12.92, lessThan(color, vec3(0.04045)));
}
