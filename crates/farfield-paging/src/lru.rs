use crate::page::Tile;

/// Every tile in one ring, from the least recently used to the most. Nothing is allocated after `new`.
pub(crate) struct Lru {
    /// The neighbours of each tile, older then newer. The last pair is the ring's anchor.
    links: Vec<[u16; 2]>,
}

impl Lru {
    pub(crate) fn new(tiles: usize) -> Self {
        let ring = tiles as u16 + 1;
        Self { links: (0..ring).map(|index| [(index + ring - 1) % ring, (index + 1) % ring]).collect() }
    }

    fn anchor(&self) -> u16 {
        self.links.len() as u16 - 1
    }

    pub(crate) fn oldest(&self) -> Tile {
        Tile(self.links[usize::from(self.anchor())][1])
    }

    pub(crate) fn newest_first(&self) -> impl Iterator<Item = Tile> {
        let older = |index: &u16| Some(self.links[usize::from(*index)][0]).filter(|&older| older != self.anchor());
        std::iter::successors(Some(self.anchor()), older).skip(1).map(Tile)
    }

    pub(crate) fn make_newest(&mut self, tile: Tile) {
        self.move_before(tile.0, self.anchor());
    }

    pub(crate) fn make_oldest(&mut self, tile: Tile) {
        self.make_just_older_than(tile, self.oldest());
    }

    pub(crate) fn make_just_older_than(&mut self, tile: Tile, other: Tile) {
        if tile != other {
            self.move_before(tile.0, other.0);
        }
    }

    fn move_before(&mut self, moved: u16, next: u16) {
        let [older, newer] = self.links[usize::from(moved)];
        self.links[usize::from(older)][1] = newer;
        self.links[usize::from(newer)][0] = older;
        let previous = std::mem::replace(&mut self.links[usize::from(next)][0], moved);
        self.links[usize::from(previous)][1] = moved;
        self.links[usize::from(moved)] = [previous, next];
    }
}
