//! `[[globe]]`, `[[panel]]` and `imagery`.

use farfield_world::{Imagery, Info, OpenOptions, Scene};

use crate::support::{Folder, HILLS, PLAIN};

const URL: &str = "https://tiles.example/a b.dzi?key=1";

fn props() -> String {
    format!(
        "[[globe]]\nimagery = 'maps/earth.dzi'\ncenter = [1, 2.5, -3]\nradius = 7\natmosphere = true\n\
         [[globe]]\nplanet = 'Moon'\nseed = 5\n[[panel]]\nimagery = '{URL}'\n"
    )
}

#[test]
fn globes_and_panels_alone_make_no_terrain() {
    let folder = Folder::new();
    let path = folder.write("scene.toml", props() + PLAIN);
    let mut scene = Scene::open(&path, &OpenOptions::default()).unwrap();
    assert!(scene.take_world().is_none());
    assert!(matches!(scene.warnings(), [warning] if warning.contains("[[material]] is ignored")));
    let ([earth, moon], [panel]) = (scene.globes(), scene.panels()) else { panic!("{scene:?}") };
    assert_eq!(earth.imagery(), &Imagery::File(folder.path("maps/earth.dzi")));
    assert_eq!((earth.center(), earth.radius()), ([1.0, 2.5, -3.0], 7.0));
    assert!(earth.has_atmosphere() && !moon.has_atmosphere());
    assert!(matches!(moon.imagery(), Imagery::Planet { kind, seed: 5, resolution: 86_400, .. } if kind == "moon"));
    assert_eq!((panel.imagery(), panel.center(), panel.width()), (&Imagery::Url(URL.into()), [0.0; 3], 100.0));

    let info = Info::of(&path, &OpenOptions::default()).unwrap();
    assert!(!info.has_terrain() && info.globes() == scene.globes());
}

#[test]
fn saving_elsewhere_keeps_what_is_streamed() {
    let folder = Folder::with_hills();
    folder.write("maps/earth.dzi", "");
    folder.write("saved/other", "");
    let (scene, world) = folder.scene(&format!("{HILLS}imagery = 'maps/earth.dzi'\n{PLAIN}{}", props()));
    scene.save(&world, folder.path("saved/copy.toml")).unwrap();
    let (copy, _) = folder.open("saved/copy.toml");
    assert!(copy.globes()[0].has_atmosphere());
    assert_eq!((copy.panels(), &copy.globes()[1]), (scene.panels(), &scene.globes()[1]));
    for imagery in [copy.imagery().unwrap(), copy.globes()[0].imagery()] {
        assert!(matches!(imagery, Imagery::File(path) if path.is_file()), "{imagery:?}");
    }
}

#[test]
fn a_bad_globe_or_panel_is_refused_with_its_remedy() {
    let folder = Folder::new();
    for (text, words) in [
        ("[[globe]]\nradius = 1", "planet = "),
        ("[[globe]]\nplanet = 'mooon'", "`moon`"),
        ("[[globe]]\nplanet = 'ice'\nimagery = 'a.dzi'", "remove it or `imagery`"),
        ("[[globe]]\nplanet = 'ice'\nresolution = 300000", "262144"),
        ("[[globe]]\nplanet = 'ice'\nradius = -1", "`radius` is -1"),
        ("[[globe]]\nplanet = 'ice'\ncenter = [0, inf, 0]", "[x, y, z]"),
        ("[[globe]]\nplanet = 'ice'\ncentre = [0, 0, 0]", "`center`"),
        ("[[panel]]\nimagery = 'a.dzi'\ncenter = [0, 0]", "[x, y, z]"),
        ("[[globe]]\nplanet = 'ice'\natmosphere = 'thick'", "`atmosphere`"),
        ("[[panel]]\nwidth = 3", "`imagery` is missing"),
        ("[globe]\nplanet = 'ice'", "[[globe]]"),
    ] {
        let error = Scene::open(folder.write("bad.toml", text), &OpenOptions::default()).unwrap_err().to_string();
        assert!(error.contains(words) && error.contains("bad.toml"), "{error}");
    }
}
