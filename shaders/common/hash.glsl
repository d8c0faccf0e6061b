#ifndef HASH_GLSL
#define HASH_GLSL

uint hash(uint value) {
    value = (value ^ value >> 15) * 0x2c1b3c6du;
    value = (value ^ value >> 12) * 0x297a2d39u;
    return value ^ value >> 15;
}

#endif
