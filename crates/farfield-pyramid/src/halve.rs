//! Averages squares of four pixels in linear light.

use crate::Layout;
use crate::srgb::Srgb;

/// The share of a pixel that lies within the image, which is less than 1 at the right and bottom of coarse levels.
#[derive(Clone, Copy)]
pub(crate) struct Edges {
    last_column: f32,
    lower_row: f32,
}

impl Edges {
    /// For the two rows of `level` that end at `lower`.
    pub(crate) fn of(layout: Layout, level: u32, lower: u32) -> Self {
        let size = layout.level_size(level);
        let [right, bottom] =
            [0, 1].map(|axis| (layout.size()[axis] - ((size[axis] - 1) << level)) as f32 / (1 << level) as f32);
        Self { last_column: right, lower_row: if lower == size[1] - 1 { bottom } else { 1.0 } }
    }
}

/// Makes one row of RGB or RGBA pixels from two.
pub(crate) fn halve_rows(rows: [&[u8]; 2], channels: usize, edges: Edges, out: &mut [u8]) {
    let srgb = Srgb::tables();
    let (width, half_width) = (rows[0].len() / channels, out.len() / channels);
    // Nearly all pixels have equal weights.
    let plain = if channels == 3 && edges.lower_row == 1.0 { half_width - 1 } else { 0 };
    let pairs = rows[0].as_chunks::<6>().0.iter().zip(rows[1].as_chunks::<6>().0);
    for (out, (upper, lower)) in out[..plain * 3].as_chunks_mut::<3>().0.iter_mut().zip(pairs) {
        let light = |byte| u32::from(srgb.decode(byte));
        let mean = |c: usize| {
            srgb.encode(
                ((light(upper[c]) + light(upper[c + 3]) + light(lower[c]) + light(lower[c + 3]) + 2) / 4) as u16,
            )
        };
        *out = [mean(0), mean(1), mean(2)];
    }

    for (x, out) in out.chunks_exact_mut(channels).enumerate().skip(plain) {
        let (mut light, mut coverage, mut area) = ([0.0; 3], 0.0, 0.0);
        for (row, height) in rows.into_iter().zip([1.0, edges.lower_row]) {
            for column in 2 * x..(2 * x + 2).min(width) {
                let pixel = &row[column * channels..][..channels];
                let share = if column == width - 1 { height * edges.last_column } else { height };
                // The colour of a transparent pixel must not bleed into its neighbours.
                let weight = share * pixel.get(3).map_or(255.0, |&alpha| f32::from(alpha));
                light.iter_mut().zip(pixel).for_each(|(sum, &byte)| *sum += weight * f32::from(srgb.decode(byte)));
                coverage += weight;
                area += share;
            }
        }
        let [red, green, blue] = light.map(|sum| srgb.encode((sum / f32::max(coverage, 1e-20) + 0.5) as u16));
        out.copy_from_slice(&[red, green, blue, (coverage / area + 0.5) as u8][..channels]);
    }
}
