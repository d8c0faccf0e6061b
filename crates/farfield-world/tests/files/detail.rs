//! Generated relief on coarse heightmaps.

use farfield_world::Heightfield;

use crate::support::{Folder, hills, read};
use crate::writers::raw;

/// Mountains around a lake at 400 m, in cells of 30 m.
fn lake(detail: &str) -> (farfield_world::Info, Heightfield) {
    read("a.r32", lake_bytes(), &[("size", "1440"), ("detail", detail)])
}

fn lake_bytes() -> Vec<u8> {
    raw([49, 49], |x, y| ((hills(x, y) * 1000.0).round().max(400.0) as f32).to_le_bytes())
}

#[test]
fn detail_passes_through_the_samples_roughens_slopes_and_leaves_water_level() {
    let ((coarse_info, coarse), (info, fine)) = (lake("false"), lake("true"));
    assert_eq!((info, fine.size()), (coarse_info, [481, 481]));
    let (mut level, mut roughest) = (0, 0.0f32);
    for (index, &height) in fine.samples().iter().enumerate() {
        let (x, y) = (index % 481, index / 481);
        let (column, row) = ((x / 10).min(47), (y / 10).min(47));
        let corners = [0, 1, 49, 50].map(|step| coarse.samples()[row * 49 + column + step]);
        if corners == [400.0; 4] {
            assert_eq!(height, 400.0, "at {x}, {y}");
            level += 1;
        }
        if x % 10 == 0 && y % 10 == 0 {
            assert_eq!(height, coarse.samples()[y / 10 * 49 + x / 10]);
        }
        roughest = roughest.max((height - coarse.height_in_grid([x as f64 / 10.0, y as f64 / 10.0])).abs());
    }
    assert!(level > 20_000 && (1.0..10.0).contains(&roughest), "{level} level samples, {roughest} m of relief");
}

#[test]
fn detail_never_changes_since_saved_edits_lie_on_it() {
    let fine = lake("true").1;
    assert_eq!(
        [1234, 20_001, 40_004].map(|index| (fine.samples()[index] * 100.0).round()),
        [64124.0, 57724.0, 61577.0]
    );
}

#[test]
fn a_bare_heightmap_gets_detail_only_if_it_is_coarse() {
    let folder = Folder::new();
    let size = |metres: f64| {
        let options = farfield_world::OpenOptions::default().with_world_size([metres; 2]);
        let mut scene = farfield_world::Scene::open(folder.write("a.r32", lake_bytes()), &options).unwrap();
        scene.take_world().unwrap().heights().size()
    };
    assert_eq!((size(1440.0), size(480.0)), ([481; 2], [49; 2]));
    assert_eq!(read("a.r32", lake_bytes(), &[("size", "1440")]).1.size(), [49; 2], "in a scene file it is off");
}
