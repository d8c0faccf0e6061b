#include "cover/plant_set.glsl"

// Grass has pipelines of its own, with no code for the other kinds.
const bool IS_BLADE = (FEATURES & FEATURE_BLADES) != 0;

int cover_kind() {
    return IS_BLADE ? COVER_GRASS : covers[draw.subject >> 1].kind;
}
