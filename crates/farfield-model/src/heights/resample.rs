//! Heights on a whole grid at once, for which the spline's two axes come apart.

use super::Heightfield;
use super::grid::catmull_rom;

/// The samples that one coordinate reads along an axis, and their weights. Those with no weight are not to be read.
#[derive(Clone, Copy)]
struct Taps {
    first: isize,
    weights: [f64; 4],
}

impl Taps {
    fn at(position: f64, samples: u32) -> Self {
        let position = position.max(0.0).min(f64::from(samples - 1));
        let cell = (position as u32).min(samples - 2);
        let [mut a, mut b, mut c, mut d] = catmull_rom((position - f64::from(cell)) as f32).to_array().map(f64::from);
        // Weights that add up to 1 keep a high plateau level.
        b += 1.0 - (a + b + c + d);
        // A slope goes straight on past either end.
        if cell == 0 {
            [a, b, c] = [0.0, b + 2.0 * a, c - a];
        }
        if cell + 2 == samples {
            [b, c, d] = [b - d, c + 2.0 * d, 0.0];
        }
        Self { first: cell as isize - 1, weights: [a, b, c, d] }
    }

    fn iter(self) -> impl Iterator<Item = (usize, f64)> {
        (self.first..).zip(self.weights).filter(|&(_, weight)| weight != 0.0).map(|(at, weight)| (at as usize, weight))
    }
}

impl Heightfield {
    /// Writes the height at each crossing of `columns` and `rows`, which are counted in samples and ascend. Rows of
    /// `heights` are `pitch` apart. A place has the very same height in any grid, within rounding of `height_at`'s.
    #[doc(hidden)]
    pub fn resample(&self, columns: &[f64], rows: &[f64], heights: &mut [f32], pitch: usize) {
        // The columns of samples that are read, and for each column of the grid where its own start among them.
        let (mut read, mut across) = (Vec::with_capacity(columns.len() + 3), Vec::with_capacity(columns.len()));
        for &column in columns {
            let (mut first, mut weights) = (None, [0.0; 4]);
            for (sample, weight) in Taps::at(column, self.grid.size[0]).iter() {
                let place = read.iter().rposition(|&other| other < sample).map_or(0, |before| before + 1);
                if place == read.len() {
                    read.push(sample);
                } else if read[place] != sample {
                    // The column before lay on a sample, and read none of its neighbours.
                    read.insert(place, sample);
                    across.iter_mut().filter(|(first, _)| *first >= place).for_each(|(first, _)| *first += 1);
                }
                weights[place - *first.get_or_insert(place)] = weight;
            }
            across.push((first.unwrap_or(0), weights));
        }
        let mut line = vec![0.0; read.len() + 3];
        for (&row, heights) in rows.iter().zip(heights.chunks_mut(pitch)) {
            line.fill(0.0);
            for (row, weight) in Taps::at(row, self.grid.size[1]).iter() {
                let samples = self.grid.row(row);
                line.iter_mut().zip(&read).for_each(|(sum, &column)| *sum += weight * f64::from(samples[column]));
            }
            for (height, &(first, weights)) in heights.iter_mut().zip(&across) {
                let four = &line[first..first + 4];
                *height =
                    (four[0] * weights[0] + four[1] * weights[1] + four[2] * weights[2] + four[3] * weights[3]) as f32;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use farfield_noise::unit_of as random;

    use super::*;

    #[test]
    fn a_place_has_one_height_in_every_grid_and_that_is_the_splines() {
        for seed in 0..200 {
            let size = [0, 1].map(|axis| 2 + (random([seed, axis, 0]) * random([seed, axis, 3]) * 40.0) as u32);
            let samples = (0..size[0] * size[1]).map(|index| 3000.0 + 50.0 * random([seed, index, 1])).collect();
            let ground = Heightfield::new(size[0], size[1], [64.0; 2], samples).unwrap();
            let [columns, rows] = [0, 1].map(|axis| {
                let step = [0.125, 0.3, 1.0, 1.5, 4.0][(random([seed, axis, 2]) * 5.0) as usize];
                (-2..15).map(|index| f64::from(index) * step).collect::<Vec<_>>()
            });
            let (mut all, mut one) = ([0.0; 17 * 17], [0.0]);
            ground.resample(&columns, &rows, &mut all, 17);
            for (index, &height) in all.iter().enumerate() {
                let at = [columns[index % 17], rows[index / 17]];
                ground.resample(&at[..1], &at[1..], &mut one, 1);
                assert_eq!(height, one[0], "seed {seed} at {at:?}");
                assert!((height - ground.height_in_grid(at)).abs() <= 0.0005, "seed {seed} at {at:?}");
            }
        }
    }
}
