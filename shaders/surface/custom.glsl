// The last word on the surface. A host's own surface function takes the place of this file.
//
// `position` is in world metres, and `texel` is the size of the texel being filled: leave out detail finer than that.
void farfield_custom_surface(inout FarfieldSurface surface, vec3 position, float texel) {}
