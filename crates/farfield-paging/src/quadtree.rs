/// A square, size-aligned block of the indirection texture, with its own part of each mip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Region {
    /// Its first column and row in mip 0.
    pub origin: [u32; 2],
    /// It is 2 to this power a side.
    pub order: u8,
}

impl Region {
    /// Its side in texels of mip 0.
    pub fn side(self) -> u32 {
        1 << self.order
    }
}

/// Hands out regions. Each node knows the largest free block under it, so both operations walk one path.
pub(crate) struct Quadtree {
    /// For each order, a grid of nodes that say by how many orders their largest free block falls short of their own
    /// size. Zero is wholly free, so the parts that are never used are never touched.
    shortfalls: Vec<Vec<u8>>,
}

impl Quadtree {
    pub(crate) fn new(order: u8) -> Self {
        Self { shortfalls: (0..=order).map(|own| vec![0; 1 << (2 * (order - own))]).collect() }
    }

    pub(crate) fn order(&self) -> u8 {
        self.shortfalls.len() as u8 - 1
    }

    /// Takes the tightest free block that fits, which keeps large blocks whole.
    pub(crate) fn allocate(&mut self, order: u8) -> Option<Region> {
        let mut node = Region { origin: [0, 0], order: self.order() };
        self.largest_free(node).filter(|&free| free >= order)?;
        while node.order > order {
            let fits = |child: &Region| self.largest_free(*child) >= Some(order);
            node = children(node).into_iter().filter(fits).min_by_key(|&child| self.largest_free(child))?;
        }
        self.set_largest_free(node, None);
        Some(node)
    }

    pub(crate) fn free(&mut self, region: Region) {
        self.set_largest_free(region, Some(region.order));
    }

    fn index(&self, node: Region) -> usize {
        let [x, y] = node.origin.map(|c| (c >> node.order) as usize);
        y << (self.order() - node.order) | x
    }

    fn largest_free(&self, node: Region) -> Option<u8> {
        node.order.checked_sub(self.shortfalls[usize::from(node.order)][self.index(node)])
    }

    fn set_largest_free(&mut self, node: Region, largest: Option<u8>) {
        let index = self.index(node);
        self.shortfalls[usize::from(node.order)][index] = largest.map_or(u8::MAX, |largest| node.order - largest);
        if node.order < self.order() {
            let order = node.order + 1;
            let parent = Region { origin: node.origin.map(|c| c >> order << order), order };
            let free = children(parent).map(|child| self.largest_free(child));
            let largest = if free == [Some(node.order); 4] { Some(order) } else { free.into_iter().max().flatten() };
            self.set_largest_free(parent, largest);
        }
    }
}

fn children(Region { origin: [x, y], order }: Region) -> [Region; 4] {
    let half = 1 << (order - 1);
    [[x, y], [x + half, y], [x, y + half], [x + half, y + half]].map(|origin| Region { origin, order: order - 1 })
}
