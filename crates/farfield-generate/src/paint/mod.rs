//! Draws surfaces the way they come about: by dropping blades, stones and twigs on a canvas that knows its relief.

mod finish;
pub(super) mod plant;
mod shapes;
pub(super) mod stone;
mod voronoi;

use farfield_model::internal::srgb_to_linear;
use farfield_noise::Random;
use glam::{FloatExt, Vec2, Vec3, Vec4};

pub(super) use self::finish::Finish;
pub(super) use self::voronoi::Voronoi;

/// The linear albedo of an sRGB colour written as 0xRRGGBB.
pub(super) fn rgb(color: u32) -> Vec3 {
    let [_, r, g, b] = color.to_be_bytes();
    Vec3::new(srgb_to_linear(r), srgb_to_linear(g), srgb_to_linear(b))
}

/// One point of a surface.
#[derive(Debug, Clone, Copy)]
pub(super) struct Paint {
    pub(super) color: Vec3,
    pub(super) roughness: f32,
    /// Metres.
    pub(super) height: f32,
    /// The slope of a thing too thin for the heights around it to show its shape. `None` leaves it to the heights.
    pub(super) slope: Option<Vec2>,
    pub(super) coverage: f32,
}

impl Paint {
    pub(super) const CLEAR: Self = Self { color: Vec3::ZERO, roughness: 1.0, height: 0.0, slope: None, coverage: 0.0 };

    #[inline(always)]
    pub(super) fn new(color: Vec3, roughness: f32, height: f32) -> Self {
        Self { color, roughness, height, slope: None, coverage: 1.0 }
    }

    #[inline(always)]
    pub(super) fn covering(self, coverage: f32) -> Self {
        Self { coverage: coverage.clamp(0.0, 1.0), ..self }
    }
}

/// Both parts are premultiplied by coverage.
#[derive(Clone, Copy)]
struct Texel {
    /// Albedo and roughness.
    finish: Vec4,
    /// A slope along X and Y, how far the heights count instead, and coverage.
    form: Vec4,
}

impl Texel {
    #[inline(always)]
    fn opaque(paint: &Paint) -> Self {
        let form = paint.slope.map_or(Vec4::new(0.0, 0.0, 1.0, 1.0), |slope| Vec4::new(slope.x, slope.y, 0.03, 1.0));
        Self { finish: paint.color.extend(paint.roughness), form }
    }
}

/// A square of ground seen from above, in metres from its top-left corner. What leaves one edge enters at the other.
pub(super) struct Canvas {
    /// A power of two.
    side: usize,
    metres: f32,
    texels: Vec<Texel>,
    heights: Vec<f32>,
}

impl Canvas {
    /// Starts from `ground`, which is given each pixel's place in the unit square.
    pub(super) fn new(side: usize, metres: f32, mut ground: impl FnMut(Vec2) -> Paint) -> Self {
        let (mut texels, mut heights) = (Vec::with_capacity(side * side), Vec::with_capacity(side * side));
        for row in 0..side as i32 {
            for column in 0..side as i32 {
                let paint = ground((Vec2::new(column as f32, row as f32) + 0.5) * (1.0 / side as f32));
                let Texel { finish, form } = Texel::opaque(&paint);
                texels.push(Texel { finish: finish * paint.coverage, form: form * paint.coverage });
                heights.push(paint.height);
            }
        }
        Self { side, metres, texels, heights }
    }

    pub(super) fn clear(side: usize, metres: f32) -> Self {
        Self::new(side, metres, |_| Paint::CLEAR)
    }

    pub(super) fn metres(&self) -> f32 {
        self.metres
    }

    pub(super) fn centre(&self) -> Vec2 {
        Vec2::splat(self.metres / 2.0)
    }

    /// The side of a pixel.
    pub(super) fn pixel(&self) -> f32 {
        self.metres / self.side as f32
    }

    pub(super) fn height_at(&self, position: Vec2) -> f32 {
        let pixel = (position / self.pixel()).as_ivec2();
        self.heights[self.index(pixel.x, pixel.y)]
    }

    #[inline(always)]
    fn index(&self, column: i32, row: i32) -> usize {
        (row as usize & (self.side - 1)) * self.side + (column as usize & (self.side - 1))
    }

    /// Paints a pixel, unless something higher is there.
    #[inline(always)]
    fn put(&mut self, index: usize, paint: &Paint) {
        let height = &mut self.heights[index];
        if paint.height > *height {
            let (texel, new) = (&mut self.texels[index], Texel::opaque(paint));
            *height = height.lerp(paint.height, paint.coverage);
            texel.finish += (new.finish - texel.finish) * paint.coverage;
            texel.form += (new.form - texel.form) * paint.coverage;
        }
    }
}

/// Calls `place` with about `count` points spread evenly over the unit square, top to bottom to stay in the cache.
pub(super) fn sow(count: usize, random: &mut Random, mut place: impl FnMut(Vec2, &mut Random)) {
    let rows = count.isqrt();
    for cell in 0..rows * rows {
        let corner = Vec2::new((cell % rows) as f32, (cell / rows) as f32);
        place((corner + random.point() * 2.0) / rows as f32, random);
    }
}
