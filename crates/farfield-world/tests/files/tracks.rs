//! Roads from GPX and GeoJSON.

use farfield_world::{Road, World};

use crate::support::{Folder, HILLS, PLAIN, assert_has};
use crate::survey::{SIZE, ascii_grid, part};

/// Longitude and latitude, and the same places on the survey's ground, as PROJ gives them.
const WAY: [([f64; 2], [f64; 2]); 3] = [
    ([9.000_775_7, 46.053_124_4], [-100.0, -50.0]),
    ([9.002_068_4, 46.052_674_4], [0.0, 0.0]),
    ([9.003_361_2, 46.052_674_4], [100.0, 0.0]),
];

pub(crate) fn gpx() -> String {
    let points = WAY.map(|([lon, lat], _)| format!("<trkpt lon='{lon}' lat=\"{lat}\"><ele>9</ele></trkpt>\n")).concat();
    format!(
        "<?xml version=\"1.0\"?>\n<gpx xmlns=\"http://www.topografix.com/GPX/1/1\"><trk><name>Süd</name><trkseg>{points}</trkseg></trk></gpx>"
    )
}

pub(crate) fn geojson() -> String {
    let geometry =
        format!(r#"{{"type": "LineString", "coordinates": {:?}}}"#, WAY.map(|([lon, lat], _)| [lon, lat, 9.0]));
    format!(r#"{{"type": "FeatureCollection", "features": [{{"type": "Feature", "geometry": {geometry}}}]}}"#)
}

pub(crate) fn scene(folder: &Folder, track: impl AsRef<[u8]>) -> String {
    folder.write("dem.tif", part([0, 0], SIZE));
    folder.write("way", track);
    format!("[terrain]\nheightmap = 'dem.tif'\n{PLAIN}[[road]]\ncolor = [1, 2, 3]\ntrack = 'way'\n")
}

fn courses(world: &World) -> Vec<Vec<[f64; 2]>> {
    world
        .roads()
        .map(|(_, road)| road.points().iter().map(|point| point.map(|at| (at * 10.0).round() / 10.0)).collect())
        .collect()
}

fn in_utm(lines: &str) -> String {
    format!(
        r#"{{"crs": {{"properties": {{"name": "urn:ogc:def:crs:EPSG::32632"}}}}, "type": "MultiLineString", "coordinates": {lines}}}"#
    )
}

#[test]
fn gpx_and_geojson_lie_where_they_were_recorded() {
    let route = gpx().replace("<trkseg>", "").replace("</trkseg>", "").replace("trk", "rte");
    let latin = gpx().chars().map(|letter| letter as u8).collect();
    let wide = format!("\u{feff}{}", geojson()).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [gpx().into_bytes(), route.into(), latin, geojson().into(), wide] {
        let folder = Folder::new();
        assert_eq!(courses(&folder.scene(&scene(&folder, bytes)).1), [WAY.map(|(_, place)| place)]);
    }
}

#[test]
fn crs_says_where_a_grid_with_no_system_lies() {
    let folder = Folder::new();
    folder.write("dem.asc", ascii_grid());
    let text = |keys: &str| scene(&folder, gpx()).replace("'dem.tif'", &format!("'dem.asc'\n{keys}"));
    assert_has(&folder.refusal(text("")), "set `crs`");
    assert_has(&folder.refusal(text("crs = 'EPSG:1'")), "a known code");
    let old = folder.scene(&text("crs = '+proj=utm +zone=32 +ellps=intl'")).0;
    assert_has(&old.warnings().concat(), "a datum is not known");
    assert_eq!(courses(&folder.scene(&text("crs = 'epsg:32632'")).1), [WAY.map(|(_, place)| place)]);
}

#[test]
fn a_track_is_cut_at_the_edge_and_is_saved_as_it_was_until_it_changes() {
    let folder = Folder::new();
    let line = "[[[500160, 5099900], [509000, 5099900], [509000, 5099950], [500160, 5099950]]]";
    let (scene, mut world) = folder.scene(&scene(&folder, in_utm(line)));
    assert_eq!(courses(&world), [[[0.0, 0.0], [163.2, 0.0]], [[163.2, -50.0], [0.0, -50.0]]]);
    std::fs::create_dir(folder.path("other")).unwrap();
    scene.save(&world, folder.path("other/saved.toml")).unwrap();
    assert_has(&folder.text("other/saved.toml"), "track = \"../way\"");

    let (id, image) = world.roads().map(|(id, road)| (id, road.image())).next().unwrap();
    world.set_road(id, Road::new(image, vec![[1.0, 2.0], [30.0, 4.0]], 5.0)).unwrap();
    scene.save(&world, folder.path("saved.toml")).unwrap();
    assert_eq!(courses(&folder.open("saved.toml").1), courses(&world));
}

#[test]
fn a_track_that_cannot_be_placed_says_why() {
    let folder = Folder::with_hills();
    for (track, words) in [
        (gpx().replace("lat=", "x=").replace("lon=", "lat=").replace("x=", "lon="), "longitude first"),
        (in_utm("[[[0, 0], [9, 9]]]"), "none of it lies on the terrain"),
        (gpx().replace("46.0526744", "north"), "line 3: a point has no number"),
        (r#"{"type": "Point", "coordinates": [9, 46]}"#.to_owned(), "no track, route or line"),
        ("<kml/>".to_owned(), "ogr2ogr"),
    ] {
        assert_has(&folder.refusal(scene(&folder, track)), words);
    }
    assert_has(
        &folder.refusal(scene(&folder, gpx()).replace("dem.tif", "hills.png")),
        "line 7: way: the terrain has no coordinate system",
    );
    assert_has(&folder.refusal(scene(&folder, gpx()) + "points = [[0, 0], [9, 9]]"), "remove one");
}

#[test]
fn degrees_as_points_get_a_warning_and_metres_do_not() {
    let warnings = |points: &str| {
        Folder::with_hills()
            .scene(&format!("{HILLS}{PLAIN}[[road]]\ncolor = [1, 2, 3]\npoints = {points}"))
            .0
            .warnings()
            .concat()
    };
    assert_has(&warnings(&format!("{:?}", WAY.map(|(degrees, _)| degrees))), "look like degrees");
    assert_eq!(warnings("[[9, 20], [12, 21]]"), "");
}
