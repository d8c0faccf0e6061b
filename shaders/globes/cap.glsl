// This vertex of a grid of rings round a globe's axis: its direction from the axis, and its ring from 0 to 1.
vec3 cap_outwards(PropData globe, out float ring) {
    ring = float(gl_VertexIndex / CAP_COLUMNS) / float(CAP_RINGS - 1);
    float bearing = float(gl_VertexIndex % CAP_COLUMNS % (CAP_COLUMNS - 1)) * (6.2831853 / float(CAP_COLUMNS - 1));
    return normalize(globe.right.xyz * cos(bearing) + globe.down.xyz * sin(bearing));
}
