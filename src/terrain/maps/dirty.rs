use farfield_world::internal::Cells;

/// Beyond this many rectangles, each new one joins the nearest, which bounds the dispatches of a frame.
const MOST_RECTANGLES: usize = 32;

/// The parts of a map that are out of date, as rectangles that do not overlap.
#[derive(Debug, Default)]
pub(crate) struct Dirty(Vec<Cells>);

fn area(cells: &Cells) -> u64 {
    u64::from(cells.size()[0]) * u64::from(cells.size()[1])
}

impl Dirty {
    pub(crate) fn all(size: [u32; 2]) -> Self {
        Self(vec![Cells::all(size)])
    }

    pub(crate) fn add(&mut self, cells: Cells) {
        let overlaps =
            |other: &Cells| (0..2).all(|axis| cells.min[axis] < other.max[axis] && other.min[axis] < cells.max[axis]);
        let nearest =
            || (0..self.0.len()).min_by_key(|&index| area(&cells.union(&self.0[index])) - area(&self.0[index]));
        let partner =
            self.0.iter().position(overlaps).or_else(|| nearest().filter(|_| self.0.len() >= MOST_RECTANGLES));
        match partner {
            _ if cells.is_empty() => {}
            Some(index) => {
                let joined = self.0.swap_remove(index).union(&cells);
                self.add(joined);
            }
            None => self.0.push(cells),
        }
    }

    /// What `spread` makes of each rectangle.
    pub(crate) fn map(&self, spread: impl Fn(&Cells) -> Cells) -> Self {
        let mut dirty = Self::default();
        self.0.iter().for_each(|cells| dirty.add(spread(cells)));
        dirty
    }

    pub(crate) fn rectangles(&self) -> &[Cells] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use farfield_noise::unit_of as random;

    #[test]
    fn rectangles_cover_what_was_added_once_and_stay_apart_while_they_are_few() {
        let (mut dirty, mut added) = (Dirty::default(), Vec::new());
        for count in 1..200 {
            let min = [0, 1].map(|axis| (random([count, axis, 7]) * 4000.0) as u32);
            added.push(Cells { min, max: min.map(|c| c + 3) });
            dirty.add(added[added.len() - 1]);
            let holders =
                |[x, y]: [u32; 2]| dirty.0.iter().filter(|r| r.columns().contains(&x) && r.rows().contains(&y)).count();
            assert!(added.iter().flat_map(|cells| cells.iter()).all(|cell| holders(cell) == 1));
            assert!(dirty.0.len() <= MOST_RECTANGLES);
            assert!(added.len() > MOST_RECTANGLES || dirty.0.iter().map(area).sum::<u64>() == 9 * u64::from(count));
        }
    }
}
