use glam::DVec3;

use super::{Megatexture, Megatextures};
use crate::error::{Result, check_range};
use crate::layout::{PROP_GLOBE, PROP_PANEL, PropData};
use crate::passes::Grid;
use crate::view::View;

/// A shape that shows a megatexture. For any other shape, sample it in your own shader through [`GLSL`](crate::GLSL).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Prop {
    megatexture: Megatexture,
    centre: DVec3,
    form: Form,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Form {
    Globe { radius: f64 },
    Panel { width: f64 },
}

impl Prop {
    /// A sphere in an equirectangular image, lit by the sun. North is +Y, and the image's centre faces +Z with east
    /// towards +X. Add its megatexture with [`Edges::WrapHorizontally`](crate::Edges::WrapHorizontally).
    pub fn globe(megatexture: Megatexture, center: [f64; 3], radius: f64) -> Self {
        Self { megatexture, centre: DVec3::from_array(center), form: Form::Globe { radius } }
    }

    /// An upright rectangle that faces +Z and shows the image unlit. Its height follows from the image's.
    pub fn panel(megatexture: Megatexture, center: [f64; 3], width: f64) -> Self {
        Self { megatexture, centre: DVec3::from_array(center), form: Form::Panel { width } }
    }

    /// The image that it shows.
    pub fn megatexture(&self) -> Megatexture {
        self.megatexture
    }

    pub(crate) fn check(&self) -> Result<()> {
        let (Form::Globe { radius: size } | Form::Panel { width: size }) = self.form;
        self.centre
            .to_array()
            .into_iter()
            .try_for_each(|c| check_range("a globe's or panel's center", c, -1e9, 1e9))?;
        check_range("a globe's radius or panel's width", size, 0.001, 1e9)
    }

    /// How to draw it from `view`, and how far away it begins. `None` if it is out of sight.
    fn seen_from(&self, view: &View, texels: [u32; 2]) -> Option<(f64, PropData, Grid)> {
        let (offset, wide) = (self.centre - view.eye, |v: DVec3, w: f64| v.extend(w).as_vec4().to_array());
        let data = PropData { source: self.megatexture.shader_index(), ..PropData::default() };
        let (reach, data, grid) = match self.form {
            Form::Panel { width } => {
                let half = DVec3::new(width, -width * f64::from(texels[1]) / f64::from(texels[0]), 0.0) / 2.0;
                let [right, down] = [half * DVec3::X, half * DVec3::Y].map(|side| wide(2.0 * side, 0.0));
                let origin = wide(offset - half, f64::from(texels[0]) / width);
                (half.length(), PropData { origin, right, down, form: PROP_PANEL, ..data }, Grid::Patch)
            }
            Form::Globe { radius } => {
                // An orthographic view looks along one direction, as if from very far away.
                let (axis, distance) = match view.is_perspective() {
                    true => (offset.try_normalize()?, offset.length()),
                    false => (view.depth_axis(), f64::INFINITY),
                };
                // The tangent of half the angle from the nearest point to the horizon.
                let horizon =
                    (distance > radius).then(|| ((1.0 - radius / distance) / (1.0 + radius / distance)).sqrt())?;
                let right = axis.any_orthonormal_vector();
                let data = PropData {
                    origin: wide(offset - axis * radius, radius),
                    axis: wide(axis, horizon),
                    right: wide(right, 0.0),
                    down: wide(axis.cross(right), 0.0),
                    form: PROP_GLOBE,
                    ..data
                };
                let pixels = view.viewpoint().focal * radius / self.centre.distance(view.viewpoint().eye);
                (
                    radius,
                    data,
                    if pixels > 160.0 {
                        Grid::Cap
                    } else if pixels > 40.0 {
                        Grid::CoarseCap
                    } else {
                        Grid::CoarsestCap
                    },
                )
            }
        };
        let is_inside =
            view.side_planes().iter().all(|plane| plane.dot(offset.extend(1.0)) >= -reach * plane.truncate().length());
        is_inside.then(|| (offset.length() - reach, data, grid))
    }
}

/// The props that one view can see, front to back.
#[derive(Default)]
pub(crate) struct VisibleProps {
    sorted: Vec<(f64, PropData, Grid)>,
}

impl VisibleProps {
    pub(crate) fn select(&mut self, megatextures: &Megatextures, view: &View) {
        self.sorted.clear();
        let seen = |prop: &Prop| prop.seen_from(view, megatextures.size(prop.megatexture).ok()?);
        self.sorted.extend(megatextures.props.iter().filter_map(seen));
        self.sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (PropData, Grid)> {
        self.sorted.iter().map(|&(_, data, grid)| (data, grid))
    }
}
