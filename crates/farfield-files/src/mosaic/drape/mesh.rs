//! Where each point of the world lies in a picture: projected at the nodes of a mesh, and straight between them.

use std::ops::Range;

use glam::DVec2;

use crate::geo::{Crs, Footprint, Reprojection, Transform, Units};
use crate::io::{Fault, Notes};

/// On the largest world, that is right to a few centimetres.
const CELLS: usize = 128;

/// Columns and rows of the picture, row by row from the world's north-west corner.
#[derive(Debug)]
pub(super) struct Mesh(Vec<DVec2>);

impl Mesh {
    pub(super) fn new(
        name: &str,
        size: [usize; 2],
        place: Option<(Transform, Crs)>,
        ground: &Footprint,
        notes: &mut Notes,
    ) -> Result<Self, Fault> {
        let whole = DVec2::from(size.map(|side| side as f64));
        let (Some((cells, crs)), Some(world)) = (&place, ground.transform) else {
            if place.is_some() && ground.is_terrain {
                notes.warn("the terrain has no georeference, so the picture is stretched over it");
            }
            let part = ground.crop.unwrap_or(Transform::IDENTITY);
            return Ok(Self(nodes().map(|share| part.at(share) * whole).collect()));
        };
        let crs = crs.or_degrees(cells);
        let command = if ground.crs.definition.is_some() { &ground.crs } else { &crs }.warp_command("FILE");
        let unsupported = |cause| match ground.crs.definition {
            Some(_) => Fault(format!(
                "{cause}; convert the picture with `{}`",
                command.replace("FILE", &format!("\"{name}\""))
            )),
            None => Fault(format!("{cause}; convert the heights with `{command}`")),
        };
        let between = Reprojection::new(&ground.crs, &crs).map_err(unsupported)?;
        notes.warnings.extend(Reprojection::doubt(&ground.crs, &crs).map(str::to_owned));
        let centre = cells.at(whole / 2.0).x;
        let unwrapped = |point: DVec2| match crs.units {
            // Longitudes may be counted from 0 to 360.
            Units::Degrees(degrees, _) => {
                point - DVec2::X * ((point.x - centre) * degrees / 360.0).round() * 360.0 / degrees
            }
            _ => point,
        };
        let pixels = nodes().map(|share| Some(cells.pixel_at(unwrapped(between.apply(world.at(share))?))));
        let mesh = pixels.map(|pixel| pixel.filter(|it| it.is_finite())).collect::<Option<_>>().map(Self);
        match mesh
            .map(|mesh| (mesh.covered(size), mesh))
            .filter(|(_, mesh)| !mesh.window(0.0..1.0, size, 0.0).iter().any(Range::is_empty))
        {
            Some((covered, mesh)) => {
                if covered < 0.97 {
                    notes.warn(format!("it covers {:.0}% of the terrain, and the rest is grey", covered * 100.0));
                }
                Ok(mesh)
            }
            None => {
                let [picture, terrain] =
                    [cells.at(whole / 2.0), world.at(DVec2::splat(0.5))].map(|it| format!("{:.4}, {:.4}", it.x, it.y));
                Err(Fault(format!(
                    "it shows another place: its middle is at {picture}, and the terrain's at {terrain}; check the \
                     coordinate systems of both, or save it with no georeference to stretch it over the terrain"
                )))
            }
        }
    }

    /// The share of the world that a picture of `size` covers.
    pub(super) fn covered(&self, size: [usize; 2]) -> f64 {
        let whole = DVec2::from(size.map(|side| side as f64));
        let is_inside = |pixel: &&DVec2| pixel.cmpge(DVec2::splat(-1.0)).all() && pixel.cmple(whole + 1.0).all();
        self.0.iter().filter(is_inside).count() as f64 / self.0.len() as f64
    }

    /// The picture's pixels along the world's two sides.
    pub(super) fn lengths(&self) -> [f64; 2] {
        let at = |column: usize, row: usize| self.0[row * (CELLS + 1) + column];
        [at(0, CELLS / 2).distance(at(CELLS, CELLS / 2)), at(CELLS / 2, 0).distance(at(CELLS / 2, CELLS))]
    }

    /// The nodes along the line that lies a `share` of the way south.
    pub(super) fn line(&self, share: f64) -> MeshLine {
        let place = share.clamp(0.0, 1.0) * CELLS as f64;
        let row = (place as usize).min(CELLS - 1);
        let (upper, lower) = (&self.0[row * (CELLS + 1)..], &self.0[(row + 1) * (CELLS + 1)..]);
        MeshLine(std::array::from_fn(|column| upper[column].lerp(lower[column], place - row as f64)))
    }

    /// The columns and rows of a picture of `size` that lie under a band of the world, or within `margin` of it.
    pub(super) fn window(&self, shares: Range<f64>, size: [usize; 2], margin: f64) -> [Range<usize>; 2] {
        let inner = (shares.start * CELLS as f64).ceil() as usize..=(shares.end * CELLS as f64) as usize;
        let lines = inner.map(|row| row as f64 / CELLS as f64).chain([shares.start, shares.end]);
        let pixels = lines.flat_map(|share| self.line(share).0);
        let [least, most] =
            pixels.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[a, b], pixel| [a.min(pixel), b.max(pixel)]);
        [0, 1].map(|axis| {
            ((least[axis] - margin) as usize).min(size[axis])..((most[axis] + margin).ceil() as usize).min(size[axis])
        })
    }

    /// Its corners and middle, which tell it from any other.
    pub(super) fn landmarks(&self) -> [DVec2; 5] {
        let last = self.0.len() - 1;
        [0, CELLS, last / 2, last - CELLS, last].map(|index| self.0[index])
    }
}

pub(super) struct MeshLine([DVec2; CELLS + 1]);

impl MeshLine {
    /// The point a `share` of the way east.
    #[inline]
    pub(super) fn at(&self, share: f64) -> DVec2 {
        let place = share * CELLS as f64;
        let column = (place as usize).min(CELLS - 1);
        self.0[column] + (self.0[column + 1] - self.0[column]) * (place - column as f64)
    }
}

fn nodes() -> impl Iterator<Item = DVec2> {
    (0..=CELLS).flat_map(|row| (0..=CELLS).map(move |column| DVec2::new(column as f64, row as f64) / CELLS as f64))
}
