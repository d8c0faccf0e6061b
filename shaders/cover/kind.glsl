#include "cover/plant_set.glsl"

// Grass and stones have pipelines of their own, with no code for the other kinds.
const bool IS_BLADE = (FEATURES & FEATURE_BLADES) != 0;
const bool IS_STONE = (FEATURES & FEATURE_STONES) != 0;

int cover_kind() {
    return IS_BLADE ? COVER_GRASS : IS_STONE ? COVER_STONES : covers[draw.subject >> 1].kind;
}
