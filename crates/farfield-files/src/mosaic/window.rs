//! The part of a grid that is asked for, checked against the limits before any of it is read.

use farfield_model::limits;
use glam::DVec2;

use crate::formats::{Axis, HANDY_SIDE, HeightSettings, LazyRaster, Picks, check_size, middle_crop};
use crate::geo::{Footprint, Transform, Units};
use crate::io::Fault;

pub(super) struct Window {
    /// In the file's order.
    pub(super) picks: Picks,
    /// Whether the columns, and the rows, have to be turned round.
    pub(super) reversed: [bool; 2],
    /// The distance from the first sample to the last along X and Z, if the file says.
    pub(super) extent: Option<[f64; 2]>,
    /// Why that is a guess, if it is one.
    pub(super) doubt: Option<&'static str>,
    /// The metres in a map unit.
    pub(super) map_unit: f64,
    pub(super) footprint: Footprint,
}

impl Window {
    pub(super) fn of(grid: &LazyRaster, settings: &HeightSettings) -> Result<Self, Fault> {
        let [width, height] = grid.size;
        if width < 2 || height < 2 {
            return Err(Fault(format!("it has {width} x {height} samples, but a heightmap needs at least 2 x 2")));
        }
        let [left, top, columns, rows] = settings.crop.unwrap_or([0, 0, width, height]);
        if left.saturating_add(columns) > width || top.saturating_add(rows) > height {
            return Err(Fault(format!(
                "`crop` reaches column {} and row {}, but it has {width} x {height} samples; \
                 give the first column and row, from 0, and then a width and height that fit",
                left.saturating_add(columns),
                top.saturating_add(rows)
            )));
        }
        let (first, spans) = ([left, top], [columns - 1, rows - 1]);
        let most = settings.max_samples.map_or(usize::MAX, |most| most - 1);
        let step = (spans[0].max(spans[1]) as f64 / most as f64).max(1.0);
        let counts = spans.map(|span| ((span as f64 / step).round() as usize).max(1) + 1);
        check_size(counts, grid.size)?;

        let turned = grid.transform.map_or([false; 2], |transform| transform.reversed());
        let reversed = [turned[0], turned[1] != settings.flip];
        let from_far_side = |axis: usize| grid.size[axis] - 1 - first[axis] - spans[axis];
        let picks = [0, 1].map(|axis| Axis {
            first: if reversed[axis] { from_far_side(axis) } else { first[axis] } as f64,
            step: spans[axis] as f64 / (counts[axis] - 1) as f64,
            count: counts[axis],
        });

        let vector = |pair: [usize; 2]| DVec2::from(pair.map(|count| count as f64));
        let (whole, first, spans) = (vector(grid.size), vector(first), vector(spans));
        let crop = settings.crop.map(|_| Transform::IDENTITY.part(first / (whole - 1.0), spans / (whole - 1.0)));
        let footprint = Footprint { is_terrain: true, transform: None, crs: grid.crs.clone(), crop };
        let mut this = Self { picks, reversed, extent: None, doubt: None, map_unit: 1.0, footprint };
        let Some(cells) = grid.transform else { return Ok(this) };

        let signs = DVec2::from(turned.map(|is_turned| if is_turned { -1.0 } else { 1.0 }));
        let north_up = cells.part(whole * (1.0 - signs) / 2.0, signs);
        let ground = north_up.part(first + 0.5, spans);
        let (metres, doubt) = grid.crs.metres_a_unit(cells.across.x, ground.at(DVec2::splat(0.5)).into());
        let cell = [cells.across, cells.down].map(|step| libm::hypot(step.x * metres[0], step.y * metres[1]));
        let extent = [0, 1].map(|axis| cell[axis] * spans[axis]);
        if settings.size.is_none() {
            check_extent(extent, cell, grid.size)?;
        }
        if grid.crs.units != Units::Local {
            (this.footprint.transform, this.footprint.crs) = (Some(ground), grid.crs.or_degrees(&cells));
        }
        Ok(Self { extent: Some(extent), doubt, map_unit: metres[0], ..this })
    }
}

fn check_extent(extent: [f64; 2], cell: [f64; 2], whole: [usize; 2]) -> Result<(), Fault> {
    let ([x, z], least, most) = (extent, limits::SMALLEST_WORLD, limits::WORLD_SIZE);
    if extent.iter().all(|side| (least..=most).contains(side)) {
        return Ok(());
    }
    let cause = format!("it covers {x:.1} x {z:.1} m, but a world may be {least} to {most} m a side");
    if !(x > most || z > most) {
        return Err(Fault(format!("{cause}; set `size` to show it at another scale")));
    }
    // With a margin, since cells in degrees widen towards the equator.
    let crop = middle_crop(whole, cell.map(|metres| ((0.95 * most / metres) as usize).clamp(2, 2 * HANDY_SIDE - 1)));
    Err(Fault(format!(
        "{cause}; read a part with `{crop}` (in a scene, `crop`), or set `size` to show it all at another scale, \
         with `--max-samples` if it needs fewer samples too"
    )))
}
