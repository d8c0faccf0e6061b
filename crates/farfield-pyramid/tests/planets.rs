//! Generated planets.

use farfield_pyramid::{PageSource, Planet, PlanetKind, TileId};

/// The green of the rows `ys` of a level, for the columns `xs`.
fn green(planet: &Planet, level: u32, xs: std::ops::Range<u32>, ys: std::ops::Range<u32>) -> Vec<Vec<f64>> {
    let mut tiles = std::collections::HashMap::new();
    let mut pixel = |x: u32, y: u32| {
        let id = TileId::new(level, x / 256, y / 256);
        let (rect, tile) = (planet.layout().tile_rect(id), tiles.entry(id).or_insert_with(|| planet.load(id).unwrap()));
        f64::from(tile.rgba()[((y - rect.y) * rect.width + x - rect.x) as usize * 4 + 1])
    };
    ys.map(|y| xs.clone().map(|x| pixel(x, y)).collect()).collect()
}

fn mean_difference(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>() / a.len() as f64
}

/// The means of squares of pixels.
fn blocks(rows: &[Vec<f64>], side: usize) -> Vec<f64> {
    let mean = |band: &[Vec<f64>], x| band.iter().flat_map(|row| &row[x..x + side]).sum::<f64>() / (side * side) as f64;
    rows.chunks(side).flat_map(|band| (0..band[0].len()).step_by(side).map(move |x| mean(band, x))).collect()
}

fn planets() -> impl Iterator<Item = Planet> {
    PlanetKind::ALL.iter().map(|&kind| Planet::new(kind, 3))
}

#[test]
fn the_seed_decides() {
    let root = |seed| Planet::new(PlanetKind::Earthlike, seed).load(TileId::new(9, 0, 0)).unwrap();
    assert_eq!(root(1), root(1));
    assert_ne!(root(1), root(2));
}

#[test]
fn neighbouring_tiles_agree_where_they_overlap() {
    for planet in planets() {
        let [left, right] = [100, 101].map(|column| planet.load(TileId::new(0, column, 70)).unwrap());
        for (left, right) in left.rgba().chunks(264 * 4).zip(right.rgba().chunks(264 * 4)) {
            assert_eq!(left[256 * 4..], right[..8 * 4]);
        }
    }
}

#[test]
fn a_level_is_the_finer_one_with_less_detail() {
    for (planet, level) in planets().flat_map(|planet| [(planet.clone(), 0), (planet, 6)]) {
        let [x, y] = planet.layout().level_size(level + 1).map(|side| side / 2);
        let coarse = blocks(&green(&planet, level + 1, x..x + 100, y..y + 100), 4);
        let fine = blocks(&green(&planet, level, 2 * x..2 * x + 200, 2 * y..2 * y + 200), 8);
        let difference = mean_difference(&coarse, &fine);
        assert!(difference < 3.0, "{planet:?}, level {level}: {difference}");
    }
}

#[test]
fn there_is_detail_at_a_single_texel() {
    let rows = green(&Planet::new(PlanetKind::Moon, 3), 0, 40_000..40_100, 20_000..20_100);
    assert!(mean_difference(&rows[1..].concat(), &rows[..99].concat()) > 2.0);
}

#[test]
fn the_date_line_is_like_any_other_meridian() {
    for planet in planets() {
        let column = |x| green(&planet, 0, x..x + 1, 20_000..20_400).concat();
        let (across, beside) = (mean_difference(&column(86_399), &column(0)), mean_difference(&column(0), &column(1)));
        assert!(across <= 1.3 * beside + 0.2, "{planet:?}: {across} across, {beside} beside");
    }
}

#[test]
fn a_step_across_a_pole_is_like_the_step_before_it() {
    // Summed over many poles, since a crater's rim may cross any one of them.
    let (mut across, mut before) = (0.0, 0.0);
    for planet in planets() {
        for (rows, last) in [(0..2, 0), (43_198..43_200, 1)] {
            let meridians = [0, 21_600, 43_200, 64_800].map(|x| green(&planet, 0, x..x + 1, rows.clone()).concat());
            for (index, meridian) in meridians.iter().enumerate() {
                across += (meridian[last] - meridians[(index + 2) % 4][last]).abs();
                before += (meridian[0] - meridian[1]).abs();
            }
        }
    }
    assert!(across <= 1.5 * before, "{across} across, {before} before");
}

#[test]
fn any_size_works_or_is_refused() {
    for width in [1, 2, 5, 257, 262_144] {
        let planet = Planet::new(PlanetKind::Moon, 0).with_width(width);
        for tile in [TileId::new(0, 0, 0), TileId::new(planet.layout().levels() - 1, 0, 0)] {
            let rect = planet.layout().tile_rect(tile);
            assert_eq!(planet.load(tile).unwrap().size(), [rect.width, rect.height]);
        }
    }
    for width in [0, u32::MAX] {
        assert!(Planet::new(PlanetKind::Ice, 0).with_width(width).load(TileId::new(0, 0, 0)).is_err());
    }
}

/// The numbers are those of the first release.
#[test]
fn a_seed_gives_the_same_pixels_on_every_platform() {
    let hash = |planet: Planet| {
        let tiles = [TileId::new(0, 40, 60), TileId::new(3, 41, 0), TileId::new(9, 0, 0)];
        let bytes = tiles.into_iter().flat_map(|tile| planet.load(tile).unwrap().rgba().to_vec());
        bytes.fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()))
    };
    assert_eq!(planets().map(hash).collect::<Vec<_>>(), [1051353115, 3956094346, 2315511261, 2546899653]);
}
