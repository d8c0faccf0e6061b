//! Scene files: their meaning, their variants and their errors.

use std::sync::{Arc, Mutex};

use farfield_world::internal::parse_toml;
use farfield_world::{Decal, Info, OpenOptions, Scene, World};

use crate::support::{Folder, HILLS, PLAIN, assert_has, options};
use crate::writers::rgba;

fn with(tables: &str) -> World {
    let folder = Folder::with_hills();
    for name in ["mark.png", "copy.png"] {
        folder.write(name, rgba([2, 2], |x, _| [255, 0, 0, x as u8 * 255]));
    }
    folder.scene(&format!("{HILLS}{PLAIN}{tables}")).1
}

fn decals(world: &World) -> Vec<Decal> {
    world.decals().map(|(_, decal)| *decal).collect()
}

#[test]
fn decals_and_roads_get_their_keys_and_share_equal_images() {
    let world = with(
        "[[decal]]\nalbedo = 'mark.png'\nposition = [10, -4.5]\nsize = [2, 1]\nrotation = 30\n\
         tint = [1, 2, 3]\nopacity = 0.5\norder = -2\nheight_blend = 1\n\
         [[decal]]\nimage = 'same'\nposition = [0, 0]\nsize = 3\n\
         [[image]]\nname = 'same'\nalbedo = 'copy.png'\n\
         [[road]]\nalbedo = 'mark.png'\npoints = [[0, 0], [20, 5]]\nwidth = 4\nverge = 2\nrepeat = 9\n",
    );
    let (image, _) = world.decal_images().next().unwrap();
    let first = Decal::new(image, [10.0, -4.5], [2.0, 1.0]).with_rotation(30.0).with_tint([1, 2, 3]);
    let first = first.with_opacity(0.5).with_order(-2).with_height_blend(1.0);
    assert_eq!((decals(&world), world.decal_images().len()), (vec![first, Decal::new(image, [0.0; 2], [3.0; 2])], 1));
    let (_, road) = world.roads().next().unwrap();
    assert_eq!((road.image(), road.width(), road.verge(), road.repeat()), (image, 4.0, 2.0, 9.0));
}

#[test]
fn a_road_without_an_image_is_gravel() {
    let world = with("[[road]]\npoints = [[0, 0], [20, 5]]\nwidth = 5");
    assert!(*world.decal_images().next().unwrap().1 == farfield_world::generate::Picture::GravelRoad.maps());
}

#[test]
fn later_tables_lie_on_top_whatever_their_kind() {
    let decal = |size| format!("[[decal]]\ncolor = [1, 1, 1]\nposition = [0, 0]\nsize = {size}\n");
    let world = with(&format!("{}[[scatter]]\ncolor = [1, 1, 1]\nsize = 2\ncount = 2\n{}", decal(1), decal(3)));
    assert_eq!(decals(&world).iter().map(|decal| decal.size()[0]).collect::<Vec<_>>(), [1.0, 2.0, 2.0, 3.0]);
}

#[test]
fn a_seed_gives_the_same_scatter_in_every_release() {
    let copies = decals(&with("[[scatter]]\nalbedo = 'mark.png'\nsize = 1\nscale = [1, 2]\ncount = 1000\nseed = 7"));
    let figures = [0, 999].map(|index| (copies[index].position(), copies[index].rotation(), copies[index].size()[0]));
    assert_eq!(figures[0], ([1.558140267387607, -12.663101874122063], 338.75864, 1.8832293));
    assert_eq!(figures[1], ([17.910320167405068, 24.378540232549724], 271.7342, 1.2496135));
}

#[test]
fn a_scatter_keeps_to_its_limits_and_says_when_nothing_suits() {
    let limits = "area = [[-30, 0], [10, 30]]\nslopes = [10, 25]\nheights = [5, inf]\nrotation = 90";
    let world = with(&format!("[[scatter]]\nalbedo = 'mark.png'\nsize = 1\ncount = 500\n{limits}"));
    assert_eq!(world.decal_count(), 500);
    for decal in decals(&world) {
        let at = decal.position();
        let slope = world.heights().normal_at(at)[1].acos().to_degrees();
        assert!((-30.0..10.0).contains(&at[0]) && (0.0..30.0).contains(&at[1]) && decal.rotation() == 90.0);
        assert!((10.0..=25.0).contains(&slope) && world.heights().height_at(at) >= 5.0);
    }
    let nowhere = "[[scatter]]\ncolor = [1, 1, 1]\ncount = 1e6\nheights = [900, 999]";
    assert_has(
        &Folder::with_hills().scene(&format!("{HILLS}{PLAIN}{nowhere}")).0.warnings()[0],
        "line 7: only 0 of 1000000",
    );
}

#[test]
fn a_long_list_of_decals_keeps_its_order_and_line_numbers() {
    let list: String = (0..20_000).map(|x| format!("[[decal]]\ncolor = [1, 1, 1]\nposition = [{x}, 0]\n")).collect();
    let folder = Folder::with_hills();
    let (_, world) = folder.scene(&format!("{list}{HILLS}{PLAIN}"));
    assert!(decals(&world).iter().map(|decal| decal.position()[0]).eq((0..20_000).map(f64::from)));
    assert_has(&folder.refusal(format!("{list}sise = 1")), "line 60001: unknown key `sise`");
    assert_has(&folder.refusal(format!("{HILLS}{list}{HILLS}")), "[terrain] is given twice");
}

#[test]
fn a_scene_reads_the_same_however_it_was_saved() {
    let folder = Folder::with_hills();
    folder.write("new maps/tête.png", std::fs::read(folder.path("hills.png")).unwrap());
    let plain =
        "# café\nversion = 1\n[terrain]\nheightmap = \"new maps/tête.png\"\nsize = 64.0\nheight_range = [0.0, 20.0]\n";
    let info = |bytes: &[u8]| Info::of(folder.write("Mon Décor.TOML", bytes), &OpenOptions::default()).unwrap();
    let expected = info(plain.as_bytes());
    assert_eq!((expected.world_size(), expected.is_scene()), ([64.0; 2], true));

    let edits = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("#", "\u{feff}#"),
        ("/", "\\"),
        ("/", "\\\\"),
        ("new maps/", ".\\new maps\\"),
        ("\"new maps/tête.png\"", "'new maps\\tête.png' # \"a\\b\""),
        ("new maps/tête.png", "NEW MAPS/TÊTE.PNG"),
        ("ê", "\\u00ea"),
        (".0", ""),
        ("= 1", "= 1.0"),
        ("64.0", "[64, 64]"),
        ("20.0]\n", "20.0]\n\x1a"),
    ];
    for (from, to) in edits {
        assert_eq!(info(plain.replace(from, to).as_bytes()), expected, "{to:?}");
    }
    for mark in ["", "\u{feff}"] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(info(&format!("{mark}{plain}").encode_utf16().flat_map(to_bytes).collect::<Vec<_>>()), expected);
        }
    }
}

#[test]
fn errors_give_the_line_the_cause_and_the_remedy() {
    let cases = [
        ("[terrain]\nhieghtmap = 'a'", "line 2: unknown key `hieghtmap`; did you mean `heightmap`?"),
        ("[[materials]]\nname = 'a'", "line 1: unknown key `materials`; did you mean `material`?"),
        ("[[material]]\ncolour = [1, 2, 3]", "line 2: unknown key `colour`; did you mean `color`?"),
        ("[material]\nname = 'a'", "line 1: `material` is a list of tables; begin each with the line [[material]]"),
        ("size = 5", "line 1: `size` belongs in the [terrain] table"),
        ("version = 3\nfuture = 1", "line 1: the scene has version 3"),
        ("[terrain]\n\nsize = -5", "line 3: `size` is -5, but must be from 1 to 131072 m"),
        ("[terrain]\nsize = nan", "line 2: `size` is nan, but must be a number"),
        ("[terrain]\nsize = 1,5", "line 2: `size = 1,5` is not valid TOML"),
        ("[terrain]\nheightmap = “a.png”", "straight quotes"),
        ("[terrain]\nheight_range = [9, 1]", "line 2: `height_range` is [9, 1], but must be [low, high]"),
        ("[terrain]\nheightmap = 'hils.png'", "line 2: hils.png: there is no such file; did you mean `hills.png`?"),
        ("[terrain]\nheightmap = 'hills.png'\nscenery = true", "line 3: the built-in scenery needs generated heights"),
        ("[[material]]\ncolor = [0.5, 0.5, 0.5]", "from 0 to 255"),
        ("[[material]]\ncolor = [1, 1, 1]\ntile_size = 0", "line 3: `tile_size` is 0"),
        ("\n[[decal]]\ncolor = [1, 1, 1]", "line 2: `position` is missing"),
        ("[[decal]]\nposition = [0, 0]", "line 1: this has no image"),
        ("[[decal]]\nposition = [0, 0]\nimage = 'a.png'", "`albedo` a file"),
        ("[[scatter]]\ncolor = [1, 1, 1]\ncount = 1e12", "line 3: this makes 1000000000000 decals, but the limit is"),
        ("[[scatter]]\ncolor = [1, 1, 1]\ncount = -1", "line 3: `count` is -1"),
        ("[[road]]\npoints = [[0, 0]]", "line 2: `points` is [[0, 0]], but must be at least two points"),
        ("[sun]\nelevation = 100", "line 2: `elevation` is 100, but must be from -90 to 90"),
        (&PLAIN.repeat(65), "line 129: a scene may have 64 materials"),
        (" \n", "the file is empty"),
    ];
    let folder = Folder::with_hills();
    for (text, expected) in cases {
        let message = folder.refusal(text);
        assert!(message.starts_with("scene.toml"), "{message}");
        assert_has(&message, expected);
    }
    assert_has(&folder.refusal(b"version = 1\n# caf\xe9\n"), "line 2: this line is not Unicode text");
}

#[test]
fn options_win_over_the_file_and_are_checked() {
    let folder = Folder::with_hills();
    let path = folder.write("scene.toml", format!("{HILLS}{PLAIN}[sun]\nazimuth = 270\nelevation = 12.5"));
    let stages = Arc::new(Mutex::new(Vec::new()));
    let seen = Arc::clone(&stages);
    let given = options(&[("height-range", "7, 7")]).with_world_size([10.0, 20.0]);
    let given = given.with_progress(move |stage, done| seen.lock().unwrap().push((stage.to_owned(), done)));
    let mut scene = Scene::open(&path, &given).unwrap();
    let world = scene.take_world().unwrap();
    assert_eq!((world.heights().world_size(), world.heights().range()), ([10.0, 20.0], [7.0; 2]));
    assert!(scene.sun() == Some([270.0, 12.5]) && scene.take_world().is_none() && scene.tour().is_empty());
    assert!(stages.lock().unwrap().contains(&("Reading heights".to_owned(), 1.0)));

    let refusal = |key, value| OpenOptions::default().with_setting(key, value).unwrap_err().to_string();
    assert_eq!(refusal("byteorder", "big"), "unknown key `byteorder`; did you mean `byte_order`?");
    assert_eq!(refusal("byte_order", "middle"), "unknown byte_order `middle`; did you mean `little`?");
    let error =
        Info::of(folder.path("hills.png"), &OpenOptions::default().with_world_size([f64::NAN, 1.0])).unwrap_err();
    assert_has(&error.to_string(), "hills.png: `size` is [nan, 1]");
}

#[test]
fn other_toml_files_get_the_same_kind_of_error() {
    #[derive(Debug, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Flight {
        speed: f64,
    }
    let folder = Folder::new();
    assert_eq!(parse_toml::<Flight>(folder.write("a.toml", "\u{feff}speed = 2\r\n")).unwrap().speed, 2.0);
    let error = parse_toml::<Flight>(folder.write("a.toml", "\nsped = 2")).unwrap_err();
    assert_has(&error.to_string(), "a.toml, line 2: unknown key `sped`; did you mean `speed`?");
}

#[test]
fn the_example_scenes_open_without_a_warning() {
    let examples = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/scenes")).unwrap();
    let paths: Vec<_> = examples.map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() >= 3);
    for path in paths {
        let info = Info::of(&path, &OpenOptions::default()).unwrap_or_else(|error| panic!("{error}"));
        assert!(info.warnings().is_empty(), "{:?}", info.warnings());
    }
}
