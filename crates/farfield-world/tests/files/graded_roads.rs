//! `grade` in a scene's roads.

use farfield_world::{Brush, World};

use crate::saving::assert_same;
use crate::support::{Folder, HILLS, PLAIN, assert_has};

const ROAD: &str = "[[road]]\ncolor = [80, 80, 80]\npoints = [[-30, -20], [0, 0], [30, 5]]\n";
const GRADE: &str = "grade = true\n";

#[test]
fn a_graded_road_is_saved_without_its_earthworks_and_removing_it_restores_the_hill() {
    let folder = Folder::with_hills();
    let mut hill = folder.scene(&format!("{HILLS}{PLAIN}{ROAD}")).1;
    let (scene, mut world) = folder.scene(&format!("{HILLS}{PLAIN}{ROAD}{GRADE}"));
    assert!(world.heights() != hill.heights() && scene.warnings().is_empty());
    scene.save(&world, folder.path("scene.toml")).unwrap();
    assert!(folder.names("scene.edits").is_empty());

    [&mut world, &mut hill].into_iter().for_each(|world| world.sculpt(Brush::new([3.0, 3.0], 8.0), 4.0).unwrap());
    scene.save(&world, folder.path("scene.toml")).unwrap();
    let (scene, mut reopened) = folder.open("scene.toml");
    assert_same(&world, &reopened);

    let (id, road) = reopened.roads().map(|(id, road)| (id, road.clone())).next().unwrap();
    reopened.set_road(id, road.with_grade(false)).unwrap();
    scene.save(&reopened, folder.path("scene.toml")).unwrap();
    assert_same(&hill, &folder.open("scene.toml").1);
}

#[test]
fn grading_moves_no_scattered_decal() {
    let folder = Folder::with_hills();
    let scatter = "[[scatter]]\ncolor = [9, 9, 9]\ncount = 200\nslopes = [0, 20]\n";
    let places = |world: World| world.decals().map(|(_, decal)| decal.position()).collect::<Vec<_>>();
    let [plain, graded] = ["", GRADE].map(|grade| folder.scene(&format!("{HILLS}{PLAIN}{scatter}{ROAD}{grade}")).1);
    assert_eq!(places(plain), places(graded));
}

#[test]
fn cells_wider_than_a_graded_road_get_a_warning_and_a_bad_road_its_line() {
    let folder = Folder::with_hills();
    let coarse = HILLS.replace("size = 64", "size = 1920");
    let warnings = |grade: &str| folder.scene(&format!("{coarse}{PLAIN}{ROAD}{grade}")).0.warnings().concat();
    assert_has(&warnings(GRADE), "line 7: the heights are 30.0 m apart, so `grade` levels 95 m for this road of 5 m");
    assert_has(&warnings(GRADE), "`detail = true`");
    assert_eq!(warnings(""), "");

    assert_has(
        &folder.refusal(format!("{HILLS}{PLAIN}{ROAD}grade = 0.08")),
        "line 10: `grade` is 0.08, but must be true",
    );
    let endless = ROAD.replace("[30, 5]", "[1e6, 5]");
    assert_has(&folder.refusal(format!("{HILLS}{PLAIN}{endless}{GRADE}")), "line 7: a graded road's length");
}
