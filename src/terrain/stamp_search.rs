//! Finds the stamps of pages. Small pages come in crowds, so they share the search of the block that they lie in.

use std::collections::VecDeque;

use farfield_world::internal::{Stamp, StampKey};
use farfield_world::{Area, World};

/// A block serves the areas whose middle is in it, and which reach no further out than the margin.
const BLOCK_METRES: f64 = 16.0;
const MARGIN_METRES: f64 = 3.0;
const BLOCKS: usize = 12;
/// Among more than these, the index is quicker than looking at each.
const MOST_STAMPS: usize = 1024;

struct Block {
    at: [f64; 2],
    /// Bottom first, with their bounds and the texel from which they no longer show. `None` if there are too many.
    stamps: Option<Vec<(StampKey, Area, f64)>>,
}

#[derive(Default)]
pub(super) struct StampSearch {
    /// The newest first.
    blocks: VecDeque<Block>,
}

impl StampSearch {
    /// After any edit.
    pub(super) fn forget(&mut self) {
        self.blocks.clear();
    }

    /// What `World::find_stamps` gives for the square of `radius` round `centre`.
    pub(super) fn find(
        &mut self,
        world: &World,
        (centre, radius): ([f64; 2], f64),
        texel: f64,
        found: &mut Vec<StampKey>,
    ) {
        let (area, at) =
            (Area::around(centre, radius), centre.map(|c| ((c / BLOCK_METRES).floor() + 0.5) * BLOCK_METRES));
        if radius <= MARGIN_METRES && self.blocks.iter().all(|block| block.at != at) {
            world.find_stamps(Area::around(at, BLOCK_METRES / 2.0 + MARGIN_METRES), 0.0, found);
            let describe = |&key: &StampKey| match world.stamp(key) {
                Stamp::Decal(decal) => (key, decal.area(), decal.vanishing_texel()),
                Stamp::Road(road, piece) => (key, piece.area(road.reach()), road.vanishing_texel()),
            };
            self.blocks.truncate(BLOCKS - 1);
            self.blocks.push_front(Block {
                at,
                stamps: (found.len() <= MOST_STAMPS).then(|| found.iter().map(describe).collect()),
            });
        }
        let block = self.blocks.iter().find(|block| block.at == at && radius <= MARGIN_METRES);
        let Some(stamps) = block.and_then(|block| block.stamps.as_ref()) else {
            return world.find_stamps(area, texel, found);
        };
        found.clear();
        found.extend(
            stamps
                .iter()
                .filter(|(_, bounds, vanishing)| *vanishing > texel && bounds.touches(&area))
                .map(|stamp| stamp.0),
        );
    }
}

#[cfg(test)]
mod tests {
    use farfield_noise::unit_of as random;
    use farfield_world::{Decal, Heightfield, Maps, Material, Road};

    use super::*;

    #[test]
    fn it_finds_what_the_index_does() {
        let ground = Heightfield::new(2, 2, [256.0; 2], vec![0.0; 4]).unwrap();
        let mut world = World::new(ground, vec![Material::new("", Maps::color([0; 3]))]).unwrap();
        let image = world.add_decal_image(Maps::color([9; 3])).unwrap();
        let place = |seed: u32| [0, 1].map(|axis| 100.0 * f64::from(random([seed, axis, 0]) - 0.5));
        let size = |seed: u32| (9.0 * random([seed, 2, 0]) - 6.0).exp2();
        (0..3000).for_each(|seed| _ = world.add_decal(Decal::new(image, place(seed), [size(seed); 2])).unwrap());
        world.add_road(Road::new(image, (0..9).map(place).collect(), 2.0)).unwrap();
        let (mut search, mut found, mut expected, mut all) = (StampSearch::default(), Vec::new(), Vec::new(), 0);
        for seed in 5000..5500 {
            let (centre, radius) = (place(seed), f64::from(size(seed)));
            search.find(&world, (centre, radius), radius / 32.0, &mut found);
            world.find_stamps(Area::around(centre, radius), radius / 32.0, &mut expected);
            assert_eq!(found, expected, "seed {seed}");
            all += found.len();
        }
        assert!(all > 1000);
    }
}
