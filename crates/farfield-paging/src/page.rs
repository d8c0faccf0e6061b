/// Bits of each word of a packed request that hold a page's column or row.
pub const REQUEST_AXIS_BITS: u32 = 20;
/// Set in the first word of a request that comes from where a camera is about to be.
pub const REQUEST_AHEAD: u32 = 1 << 31;

/// A step of resolution: 0 is the finest, and each level's pages are twice as wide as the last one's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Level(pub u8);

impl Level {
    /// The side of a page of this level, in pages of level 0.
    pub fn span(self) -> f64 {
        f64::from(1u32 << self.0)
    }

    /// The side of a terrain page of this level.
    pub fn page_metres(self) -> f64 {
        self.span() * crate::FINEST_PAGE_METRES
    }

    /// The side of a terrain texel of this level.
    pub fn texel_metres(self) -> f64 {
        self.page_metres() / f64::from(crate::PAGE_TEXELS)
    }
}

/// What fills a page: the terrain, or one of the megatextures.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct SourceId(pub u16);

impl SourceId {
    /// The terrain's surface.
    pub const TERRAIN: Self = Self(0);
    /// The number of ids that a request can carry.
    pub const COUNT: usize = 1 << (32 - REQUEST_AXIS_BITS);

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

/// A square of a source at one level, counted from the corner of the source's root page.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct PageId {
    /// Whose page it is.
    pub source: SourceId,
    /// Its level.
    pub level: Level,
    /// Its column.
    pub x: u32,
    /// Its row.
    pub y: u32,
}

impl PageId {
    /// The one page that covers all of a source.
    pub fn root(source: SourceId, level: Level) -> Self {
        Self { source, level, x: 0, y: 0 }
    }

    /// The page of `level`, which is no finer than this one, that covers it.
    pub fn ancestor(self, level: Level) -> Self {
        let up = level.0 - self.level.0;
        Self { level, x: self.x >> up, y: self.y >> up, ..self }
    }

    /// One of the four pages a level finer: bit 0 of `quadrant` is the column and bit 1 the row.
    pub fn child(self, quadrant: usize) -> Self {
        let (x, y) = (self.x * 2 + (quadrant as u32 & 1), self.y * 2 + (quadrant as u32 >> 1));
        Self { level: Level(self.level.0 - 1), x, y, ..self }
    }

    /// Whether it is the terrain page that covers one SubTexture.
    pub fn is_subtexture(self) -> bool {
        self.source == SourceId::TERRAIN && self.level == crate::SUBTEXTURE_LEVEL
    }

    /// Which child of its parent it is.
    pub fn quadrant(self) -> usize {
        (self.x & 1 | (self.y & 1) << 1) as usize
    }

    /// Whether `other` is this page or one of its descendants.
    pub fn covers(self, other: Self) -> bool {
        other.level <= self.level && other.ancestor(self.level) == self
    }

    /// The pages from just below `top` down to this one.
    pub(crate) fn path_from(self, top: Level) -> impl Iterator<Item = Self> {
        (self.level.0..top.0).rev().map(move |level| self.ancestor(Level(level)))
    }

    /// The two words in which a shader requests it.
    pub fn pack(self) -> [u32; 2] {
        [self.x | u32::from(self.level.0) << REQUEST_AXIS_BITS, self.y | u32::from(self.source.0) << REQUEST_AXIS_BITS]
    }

    /// The page that a shader requested. It may not exist.
    pub fn unpack([first, second]: [u32; 2]) -> Self {
        let mask = (1 << REQUEST_AXIS_BITS) - 1;
        let (level, source) = ((first >> REQUEST_AXIS_BITS) as u8, (second >> REQUEST_AXIS_BITS) as u16);
        Self { source: SourceId(source), level: Level(level), x: first & mask, y: second & mask }
    }
}

/// A page's place in the caches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tile(pub(crate) u16);

impl Tile {
    /// Its number, counted along the rows.
    pub fn index(self) -> usize {
        self.0.into()
    }

    /// Its column and row in caches of `side` tiles a side.
    pub fn position(self, side: u32) -> [u32; 2] {
        [u32::from(self.0) % side, u32::from(self.0) / side]
    }
}
