use ash::vk;
use glam::{DMat3, DMat4, DQuat, DVec3, DVec4, Mat4, Vec4Swizzles};

use crate::gpu::Raster;

/// The near plane of [`View::look_at`], in metres.
const NEAR: f64 = 0.05;
/// The longest side of a view, in pixels.
const MAX_SIDE: u32 = 16_384;
const MOST_LEVEL_BIAS: f32 = 4.0;

/// Which end of the depth range is near.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DepthDirection {
    /// Near is 0. Clear to 1.
    Standard,
    /// Near is 1, which is far more precise in a float buffer. Clear to 0.
    Reversed,
}

/// Where geometry is to look detailed from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Viewpoint {
    pub(crate) eye: DVec3,
    /// Pixels that one metre spans at a distance of one metre.
    pub(crate) focal: f64,
}

/// A camera, and the rectangle of a target that it is drawn to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct View {
    pub(crate) eye: DVec3,
    pub(crate) clip_from_offset: DMat4,
    /// Added to clip-space X and Y when drawing, and ignored by paging.
    pub(crate) jitter: [f32; 2],
    level_bias: f32,
    pub(crate) depth: DepthDirection,
    pub(crate) origin: [u32; 2],
    pub(crate) size: [u32; 2],
    /// Set for a view that draws another's geometry, and requests no pages.
    pub(crate) follows: Option<Viewpoint>,
}

impl View {
    /// A camera at `eye` that looks at `look` with +Y up, for a picture of `size` pixels. Looking straight down or up,
    /// north is at the top or bottom. Depth is [reversed](DepthDirection::Reversed), from 5 cm to infinity.
    pub fn look_at(eye: [f64; 3], look: [f64; 3], fov_y_degrees: f32, size: [u32; 2]) -> Self {
        let forward = (DVec3::from_array(look) - DVec3::from_array(eye)).normalize();
        let right = forward.cross(DVec3::Y).normalize_or(DVec3::X);
        let is_sane = fov_y_degrees > 0.0 && fov_y_degrees < 180.0;
        let zoom = if is_sane { 1.0 / (f64::from(fov_y_degrees).to_radians() / 2.0).tan() } else { f64::NAN };
        let x = right * zoom * f64::from(size[1]) / f64::from(size[0]);
        let y = forward.cross(right) * zoom;
        let rows = DMat4::from_cols(x.extend(0.0), y.extend(0.0), DVec4::W * NEAR, forward.extend(0.0));
        Self::with_matrix(eye, rows.transpose(), DepthDirection::Reversed, size)
    }

    /// A camera from a host's own matrices.
    ///
    /// `clip_from_offset` is column-major, and takes a world position *less `eye`* to Vulkan's clip space (Y down, depth
    /// from 0 to 1): it is the projection times the view matrix without its translation. Keeping the eye apart, in
    /// `f64`, is what keeps millimetre texels steady 60 km from the origin. The far plane may be infinite.
    pub fn new(eye: [f64; 3], clip_from_offset: [[f32; 4]; 4], depth: DepthDirection, size: [u32; 2]) -> Self {
        Self::with_matrix(eye, Mat4::from_cols_array_2d(&clip_from_offset).as_dmat4(), depth, size)
    }

    pub(crate) fn with_matrix(eye: [f64; 3], clip_from_offset: DMat4, depth: DepthDirection, size: [u32; 2]) -> Self {
        Self {
            eye: DVec3::from_array(eye),
            clip_from_offset,
            jitter: [0.0; 2],
            level_bias: 0.0,
            depth,
            origin: [0; 2],
            size,
            follows: None,
        }
    }

    /// Draws it with its top-left corner at this pixel of the target, for split screen or an inset.
    pub fn with_origin(self, origin: [u32; 2]) -> Self {
        Self { origin, ..self }
    }

    /// Shifts the picture by a fraction of a pixel, for temporal anti-aliasing. Unlike jitter in the matrix, this
    /// leaves a still camera still, so that it needs no prepass.
    pub fn with_jitter(self, pixels: [f32; 2]) -> Self {
        Self { jitter: [0, 1].map(|axis| 2.0 * pixels[axis] / self.size[axis] as f32), ..self }
    }

    /// Draws it with the detail of a picture of another size: each step below 0 doubles that size, from -4 to 4. For an
    /// upscaler give `log2(size / output size)`. Pages, geometry, cover and the caches' size all follow it.
    pub fn with_level_bias(self, level_bias: f32) -> Self {
        Self { level_bias, ..self }
    }

    /// Makes this a view for a shadow map: it draws the geometry at the detail that `main` sees, so that the two agree,
    /// and it requests no pages. Only such a view may be orthographic, and then it leaves out what is finer than its texels.
    pub fn with_geometry_of(self, main: &View) -> Self {
        Self { follows: Some(main.viewpoint()), ..self }
    }

    /// The camera's position.
    pub fn eye(&self) -> [f64; 3] {
        self.eye.to_array()
    }

    /// The pixel of the target at its top-left corner.
    pub fn origin(&self) -> [u32; 2] {
        self.origin
    }

    /// The picture's width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The column-major matrix from a world position less the eye to clip space, jitter included, for drawing meshes.
    pub fn clip_from_offset(&self) -> [[f32; 4]; 4] {
        let shift = DMat4::from_translation(DVec3::new(self.jitter[0].into(), self.jitter[1].into(), 0.0));
        (shift * self.clip_from_offset).as_mat4().to_cols_array_2d()
    }

    /// The unit direction through a point of a perspective picture. The centre of the top-left pixel is (0.5, 0.5).
    pub fn ray(&self, pixel: [f32; 2]) -> [f64; 3] {
        let [x, y] = [0, 1].map(|axis| 2.0 * f64::from(pixel[axis]) / f64::from(self.size[axis]) - 1.0);
        (self.rays() * DVec3::new(x, y, 1.0)).normalize().to_array()
    }

    /// A pixel that detail is chosen for, in its own pixels.
    pub(crate) fn pixel_scale(&self) -> f32 {
        self.level_bias.exp2()
    }

    /// Its matrix, without jitter, for positions less another eye.
    pub(crate) fn clip_from_offset_at(&self, eye: DVec3) -> DMat4 {
        self.clip_from_offset * DMat4::from_translation(eye - self.eye)
    }

    /// Takes a direction to clip-space X, Y and W.
    fn lens(&self) -> DMat3 {
        let matrix = &self.clip_from_offset;
        DMat3::from_cols(matrix.x_axis.xyw(), matrix.y_axis.xyw(), matrix.z_axis.xyw())
    }

    /// Takes clip-space X, Y and 1 to a direction.
    pub(crate) fn rays(&self) -> DMat3 {
        self.lens().inverse()
    }

    pub(crate) fn is_perspective(&self) -> bool {
        self.lens().determinant().abs() > 0.0
    }

    /// The side of a texel of an orthographic view, in metres. No detail much smaller shows in it. 0 for any other.
    pub(crate) fn shadow_texel(&self) -> f64 {
        let (matrix, w) = (&self.clip_from_offset, self.clip_from_offset.row(3));
        let texel = |axis: usize| 2.0 * w.w.abs() / (matrix.row(axis).truncate().length() * f64::from(self.size[axis]));
        if w.truncate() == DVec3::ZERO { texel(0).min(texel(1)).min(1e6) } else { 0.0 }
    }

    pub(crate) fn raster(&self) -> Raster {
        let depth_test = match self.depth {
            DepthDirection::Standard => vk::CompareOp::LESS_OR_EQUAL,
            DepthDirection::Reversed => vk::CompareOp::GREATER_OR_EQUAL,
        };
        let cull = match self.follows {
            // The far side of a hill casts its shadow too.
            Some(_) => vk::CullModeFlags::NONE,
            // A mirror turns the triangles over.
            None if self.lens().determinant() < 0.0 => vk::CullModeFlags::FRONT,
            None => vk::CullModeFlags::BACK,
        };
        Raster { depth_test, cull, ..Raster::covering(self.origin, self.size) }
    }

    /// The direction in which an orthographic view looks.
    pub(crate) fn depth_axis(&self) -> DVec3 {
        self.clip_from_offset.row(2).truncate().normalize_or(DVec3::NEG_Y) * f64::from(2.0 * self.far_depth() - 1.0)
    }

    pub(crate) fn far_depth(&self) -> f32 {
        f32::from(self.depth == DepthDirection::Standard)
    }

    pub(crate) fn viewpoint(&self) -> Viewpoint {
        self.follows.unwrap_or_else(|| {
            let rays = self.rays();
            let depth_scale = self.lens().row(2).length();
            let pixel =
                [rays.x_axis.length() / f64::from(self.size[0]), rays.y_axis.length() / f64::from(self.size[1])];
            Viewpoint {
                eye: self.eye,
                focal: 0.5 / (pixel[0].min(pixel[1]) * depth_scale * f64::from(self.pixel_scale())),
            }
        })
    }

    /// The least angle that a pixel spans. The smallest pixels are in the corners, which are furthest from the eye.
    pub(crate) fn least_pixel_angle(&self) -> f64 {
        if let Some(followed) = self.follows {
            return 0.25 / followed.focal;
        }
        let (rays, depth_scale) = (self.rays(), self.lens().row(2).length());
        let corners = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]];
        let longest = corners.map(|[x, y]| (rays * DVec3::new(x, y, 1.0)).length()).into_iter().fold(0.0, f64::max);
        1.0 / (self.viewpoint().focal * (longest * depth_scale).powi(2).min(4.0))
    }

    /// How it has turned since `earlier`: an axis, as long as the angle. A change of lens counts as no turn.
    pub(crate) fn turn_since(&self, earlier: &Self) -> DVec3 {
        let turn = self.rays() * earlier.lens();
        let is_rigid = turn.determinant() > 0.0 && (turn * turn.transpose()).abs_diff_eq(DMat3::IDENTITY, 1e-4);
        if !is_rigid || self.lens() == earlier.lens() {
            return DVec3::ZERO;
        }
        let turn = DQuat::from_mat3(&turn).normalize();
        (turn * turn.w.signum()).to_scaled_axis()
    }

    pub(crate) fn moved(&self, travel: DVec3, turn: DVec3) -> Self {
        let clip_from_offset = self.clip_from_offset * DMat4::from_quat(DQuat::from_scaled_axis(-turn));
        Self { eye: self.eye + travel, clip_from_offset, ..*self }
    }

    /// The four sides of the frustum, facing inwards, for positions less the eye.
    pub(crate) fn side_planes(&self) -> [DVec4; 4] {
        let [x, y, w] = [0, 1, 3].map(|row| self.clip_from_offset.row(row));
        // A little wide, for the jitter.
        [w * 1.01 + x, w * 1.01 - x, w * 1.01 + y, w * 1.01 - y]
    }

    /// Whether both ask for the same pages and geometry.
    pub(crate) fn sees_the_same_as(&self, other: &Self) -> bool {
        *self == Self { jitter: self.jitter, origin: self.origin, ..*other }
    }

    /// What any view needs, even one that only says where a shadow map lies.
    pub(crate) fn check_placing(&self) -> Result<(), &'static str> {
        let fits = |axis: usize| self.size[axis] > 0 && self.size[axis].saturating_add(self.origin[axis]) <= MAX_SIDE;
        if !fits(0) || !fits(1) {
            return Err("it must be at least one pixel in size, and lie within 16,384 pixels of the target's corner");
        }
        if !is_near(self.eye) {
            return Err("its eye is not a finite position");
        }
        if !self.clip_from_offset.is_finite() || !self.jitter.iter().all(|shift| shift.is_finite()) {
            return Err("it has no direction, or its field of view is not between 0 and 180 degrees");
        }
        Ok(())
    }

    pub(crate) fn check(&self) -> Result<(), &'static str> {
        self.check_placing()?;
        if !(-MOST_LEVEL_BIAS..=MOST_LEVEL_BIAS).contains(&self.level_bias) {
            return Err("its level bias is not from -4 to 4");
        }
        if !self.is_perspective() && self.follows.is_none() {
            return Err("its projection is not a perspective one; a shadow map needs `with_geometry_of`");
        }
        let Viewpoint { eye, focal } = self.viewpoint();
        if !is_near(eye) || !(1e-3..1e7).contains(&focal) {
            return Err("its field of view is too narrow or too wide, or the view that it follows is invalid");
        }
        Ok(())
    }
}

pub(crate) fn is_near(point: DVec3) -> bool {
    point.is_finite() && point.abs().max_element() < 1e12
}

/// Whether any of a box, given less the eye, may be within a view's [side planes](View::side_planes).
pub(crate) fn box_is_inside(planes: &[DVec4; 4], low: DVec3, high: DVec3) -> bool {
    planes
        .iter()
        .all(|plane| plane.dot(DVec3::select(plane.truncate().cmpgt(DVec3::ZERO), high, low).extend(1.0)) >= 0.0)
}
