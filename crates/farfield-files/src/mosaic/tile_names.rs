//! Places tiles by the numbers in their names. Tools disagree on what those count, so the tiles' edges decide.

use std::collections::BTreeSet;

use super::paste::{self, Tile};
use super::seams::{Fit, compare_edges};
use super::tiles::Described;
use crate::formats::{HeightSettings, LazyRaster, Reading, TileOrder, check_sides};
use crate::geo::{Crs, Ellipsoid, Transform};
use crate::io::Fault;

/// A seam with steps this many times those beside it does not fit.
const MISFIT: f64 = 8.0;

/// A number in a name, and the letters before it.
type Label = (String, i64);

pub(super) fn grid(
    tiles: Vec<Described>,
    settings: HeightSettings,
    reading: &mut Reading<'_>,
) -> Result<LazyRaster, Fault> {
    let labels: Vec<Vec<Label>> =
        tiles.iter().map(|tile| labels_of(&tile.entry.path().with_extension("").to_string_lossy())).collect();
    let Some((cells, letters)) = cells_of(&labels) else {
        let [first, second] = [0, 1].map(|index| tiles[index].entry.name());
        return Err(Fault(format!(
            "it holds several heightmaps ({first}, {second}), and neither a georeference nor their names say where \
             each lies; open one, or name them like tile_x0_y0 and tile_x1_y0"
        )));
    };
    let (fits, is_color) = compare_edges(&tiles, &cells, &settings, reading)?;
    let fit_of = |order: TileOrder| {
        let (first, second) = (usize::from(order.is_row_first), usize::from(!order.is_row_first));
        let [across, down] = [fits[first][0], fits[second][1 + usize::from(order.is_upwards)]];
        Fit { across: across.across + down.across, beside: across.beside + down.beside }
    };
    let is_row_first = match [0, 1].map(|index| letters[index].as_str()) {
        ["x" | "c" | "col" | "column", "y" | "z" | "r" | "row" | ""] => Some(false),
        ["y" | "z" | "r" | "row", "x" | "c" | "col" | "column" | ""] => Some(true),
        _ => None,
    };
    let order = settings.tile_order.unwrap_or_else(|| {
        let allowed =
            TileOrder::NAMES.iter().filter(|(_, order)| is_row_first.is_none_or(|it| it == order.is_row_first));
        let best = allowed.min_by(|a, b| fit_of(a.1).across.total_cmp(&fit_of(b.1).across));
        let (name, order) = best.unwrap_or(&TileOrder::NAMES[0]);
        reading.notes.guess_text("tile_order", name, "the tiles' edges fit best so");
        *order
    });
    let fit = fit_of(order);
    if fit.across > MISFIT * fit.beside {
        reading.notes.warn("the tiles' edges do not meet; check `tile_order`, and that all share one range of heights");
    }
    let overlap = settings.tile_overlap.unwrap_or_else(|| {
        let side = tiles[0].size[0];
        let is_shared = if fit.beside > 0.0 { fit.across < 0.1 * fit.beside } else { (side - 1).is_power_of_two() };
        let reason = if is_shared { "neighbours repeat their edge" } else { "neighbours do not repeat their edge" };
        reading.notes.guess("tile_overlap", usize::from(is_shared), reason);
        is_shared.into()
    });

    let last_row = cells.iter().map(|cell| cell[usize::from(!order.is_row_first)]).max().unwrap_or(0);
    let arrange = |&[a, b]: &[usize; 2]| {
        let [column, row] = if order.is_row_first { [b, a] } else { [a, b] };
        [column, if order.is_upwards { last_row - row } else { row }]
    };
    let cells: Vec<[usize; 2]> = cells.iter().map(arrange).collect();
    let starts = [starts_along(0, &tiles, &cells, overlap)?, starts_along(1, &tiles, &cells, overlap)?];
    let size = [0, 1].map(|axis| starts[axis][starts[axis].len() - 1] + overlap);
    check_sides(size)?;

    let is_web_map = is_color && overlap == 0 && !order.is_row_first;
    let on_map = is_web_map.then(|| web_map(&labels, &tiles, order)).flatten();
    if on_map.is_some() && !cfg!(feature = "importers") {
        return Err(Fault::needs_files("a folder of web map tiles"));
    }
    let own = tiles[0].transform;
    let (transform, crs) = on_map.map_or((own, Crs::local()), |transform| (Some(transform), Crs::of_code(3857)));
    let label = format!("{} tiles of", tiles.len());
    let place = |(tile, cell): (Described, [usize; 2])| {
        Tile::new(tile.entry, Some([0, 1].map(|axis| [starts[axis][cell[axis]] as f64, tile.size[axis] as f64])))
    };
    Ok(paste::grid(size, tiles.into_iter().zip(cells).map(place).collect(), settings, label).located(transform, crs))
}

/// The last comes first. A hyphen is a minus only after a letter that names an axis, or after another separator.
fn labels_of(name: &str) -> Vec<Label> {
    let (name, mut labels) = (name.to_lowercase(), Vec::new());
    let mut rest = name.as_str();
    while let Some(end) = rest.rfind(|letter: char| letter.is_ascii_digit()) {
        let before = rest[..=end].trim_end_matches(|letter: char| letter.is_ascii_digit());
        let word = before
            .trim_end_matches(['_', '-', ' ', '='])
            .rsplit(|it: char| !it.is_alphabetic())
            .next()
            .unwrap_or_default();
        let is_negative =
            before.strip_suffix('-').is_some_and(|it| it.ends_with(['_', '-', ' ']) || ["x", "y", "z"].contains(&word));
        let number: i64 = rest[before.len()..=end].parse::<i32>().unwrap_or(0).into();
        labels.push((word.to_owned(), if is_negative { -number } else { number }));
        rest = before;
    }
    labels
}

/// Each tile's two numbers, counted from 0 in whole tiles, and the letters before them.
fn cells_of(labels: &[Vec<Label>]) -> Option<(Vec<[usize; 2]>, [String; 2])> {
    let shared = labels.iter().map(Vec::len).min()?;
    let varying: Vec<usize> = (0..shared).filter(|&at| labels.iter().any(|own| own[at].1 != labels[0][at].1)).collect();
    let (first, second) = match varying[..] {
        [second, first] => (first, second),
        // A single row or column.
        [0] if shared > 1 => (1, 0),
        [only] if only > 0 => (only, only - 1),
        _ => return None,
    };
    let indices = [first, second].map(|at| {
        let least = labels.iter().map(|own| own[at].1).min().unwrap_or(0);
        // Some tools number tiles by their first sample.
        let step = labels.iter().fold(0, |step, own| greatest_divisor(step, own[at].1 - least)).max(1);
        labels.iter().map(|own| ((own[at].1 - least) / step) as usize).collect::<Vec<_>>()
    });
    let cells: Vec<[usize; 2]> = indices[0].iter().zip(&indices[1]).map(|(&a, &b)| [a, b]).collect();
    let distinct: BTreeSet<_> = cells.iter().collect();
    let is_compact = cells.as_flattened().iter().all(|&index| index < 16 * cells.len());
    (distinct.len() == cells.len() && is_compact)
        .then(|| (cells.clone(), [first, second].map(|at| labels[0][at].0.clone())))
}

fn greatest_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_divisor(b, a % b) }
}

/// The first sample of each column or row of tiles, and of the one that would follow.
fn starts_along(axis: usize, tiles: &[Described], cells: &[[usize; 2]], overlap: usize) -> Result<Vec<usize>, Fault> {
    let mut sides = vec![None; cells.iter().map(|cell| cell[axis] + 1).max().unwrap_or(0)];
    for (tile, cell) in tiles.iter().zip(cells) {
        let side = *sides[cell[axis]].get_or_insert(tile.size[axis]);
        if side != tile.size[axis] || side <= overlap {
            let ([width, height], name) = (tile.size, tile.entry.name());
            let cause = format!("{name} has {width} x {height} samples, which does not fit its neighbours");
            return Err(Fault(format!("{cause}; check `tile_order` and `tile_overlap`, or leave it out")));
        }
    }
    let ends = sides.iter().scan(0, |end, side| {
        *end += side.unwrap_or(tiles[0].size[axis]) - overlap;
        Some(*end)
    });
    Ok([0].into_iter().chain(ends).collect())
}

/// The place of tiles that are named by zoom level, column and row, as web maps have them.
fn web_map(labels: &[Vec<Label>], tiles: &[Described], order: TileOrder) -> Option<Transform> {
    let (zoom, side) = (labels[0].get(2)?.1, tiles[0].size[0]);
    let count = 1i64 << Some(zoom).filter(|zoom| (5..=24).contains(zoom))?;
    let is_tile =
        |own: &Vec<Label>| own.len() > 2 && own[2].1 == zoom && own[..2].iter().all(|it| (0..count).contains(&it.1));
    if !labels.iter().all(is_tile) || !side.is_power_of_two() || tiles.iter().any(|tile| tile.size != [side; 2]) {
        return None;
    }
    let row = |own: &Vec<Label>| if order.is_upwards { count - 1 - own[0].1 } else { own[0].1 };
    let (column, row) = (labels.iter().map(|own| own[1].1).min()?, labels.iter().map(row).min()?);
    let half = std::f64::consts::PI * Ellipsoid::EARTH.radius;
    let tile = 2.0 * half / count as f64;
    Transform::north_up([column as f64 * tile - half, half - row as f64 * tile], [tile / side as f64; 2])
}
