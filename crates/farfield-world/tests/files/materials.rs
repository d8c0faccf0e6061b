//! Material folders, and where materials lie.

use farfield_world::internal::Usage;
use farfield_world::{Info, Material, OpenOptions, Placement};
use image::{ImageFormat, Rgb, RgbImage};

use crate::support::{Folder, HILLS, PLAIN, assert_has};
use crate::writers::{encode, exr, grey8, grey16, rgb, rgba, zip};

fn solid(pixel: [u8; 3]) -> Vec<u8> {
    rgb([4, 4], |_, _| pixel)
}

fn material(files: &[(&str, Vec<u8>)], keys: &str) -> Material {
    let folder = Folder::with_hills();
    files.iter().for_each(|(name, bytes)| drop(folder.write(&format!("m/{name}"), bytes)));
    let (scene, world) = folder.scene(&format!("{HILLS}[[material]]\nfolder = 'm'\n{keys}"));
    assert!(scene.warnings().is_empty(), "{:?}", scene.warnings());
    world.materials()[0].clone()
}

/// Albedo and height; normal, roughness and occlusion.
fn texel(material: &Material) -> [[u8; 4]; 2] {
    let packed = material.maps().pack(1, Usage::Material);
    [packed.color[0], packed.detail[0]]
}

#[test]
fn an_ambient_cg_folder_with_mixed_sizes_formats_and_a_preview() {
    let files = [
        ("Rock029.png", solid([1; 3])),
        ("Rock029_PREVIEW.jpg", solid([2; 3])),
        ("._Rock029_1K_Color.png", b"resource fork".to_vec()),
        ("Rock029_1K-PNG_COLOR.TGA", encode(RgbImage::from_pixel(8, 8, Rgb([200, 100, 50])), ImageFormat::Tga)),
        ("Rock029_1K-PNG_NormalDX.png", solid([3; 3])),
        ("Rock029_1K-PNG_NormalGL.png", solid([120, 140, 250])),
        ("Rock029_1K-JPG_Roughness.jpg", encode(RgbImage::from_pixel(16, 8, Rgb([128; 3])), ImageFormat::Jpeg)),
        ("Rock029_1K-PNG_AmbientOcclusion.png", grey8([1, 1], |_, _| 210)),
        ("Rock029_1K-PNG_Displacement.png", grey16([2, 2], |_, _| 60 * 257)),
        ("Rock029.usdc", vec![1]),
    ];
    assert_eq!(texel(&material(&files, "")), [[200, 100, 50, 60], [120, 140, 128, 210]]);
}

#[test]
fn a_poly_haven_folder_with_exr_directx_normals_and_a_packed_map() {
    let floats = |channels: &[(&'static str, f32)]| {
        exr([2, 2], &channels.iter().map(|&(name, value)| (name, vec![value; 4])).collect::<Vec<_>>(), false)
    };
    let mut files = vec![
        ("textures/rough_metal_diff_4k.exr", floats(&[("R", 1.0), ("G", 0.216), ("B", 0.0)])),
        ("textures/rough_metal_nor_dx_4k.exr", floats(&[("R", 0.4), ("G", 0.2), ("B", 1.0)])),
        ("textures/rough_metal_arm_4k.png", solid([200, 90, 255])),
        ("textures/rough_metal_rough_ao_4k.png", solid([1; 3])),
    ];
    let packed = material(&files, "");
    assert_eq!((texel(&packed), packed.metalness()), ([[255, 128, 0, 128], [102, 204, 90, 200]], 1.0));
    files.push(("textures/rough_metal_rough_4k.exr", floats(&[("Y", 0.6)])));
    assert_eq!(texel(&material(&files, ""))[1][2], 153);
    let overridden = material(&files, "roughness = 0.2\nnormal_style = 'opengl'\ncolor = '#010203'\nmetalness = 0");
    assert_eq!((texel(&overridden), overridden.metalness()), ([[1, 2, 3, 128], [102, 51, 51, 200]], 0.0));
}

#[test]
fn packed_textures_give_the_surface_of_separate_maps() {
    let four = |pixel: [u8; 4]| rgba([4, 4], |_, _| pixel);
    let (color, normal, grey) = (solid([40, 50, 200]), solid([120, 140, 250]), |value: u8| solid([value; 3]));
    let [occlusion, height, metal] =
        [("m_ao.png", grey(200)), ("m_height.png", grey(60)), ("m_metallic.png", grey(51))];
    let usual = [("m_BaseMap.png", color.clone()), ("m_Normal.png", normal), height.clone()];
    let with = |more: &[(&'static str, Vec<u8>)]| [&usual[..], more].concat();
    let unreal = [
        ("T_Rough_Metal_D.png", color),
        ("T_Rough_Metal_N.png", solid([120, 115, 250])),
        ("T_Rough_Metal_H.png", grey(60)),
    ];
    let terrain3d = vec![
        ("m_alb_ht.png", four([40, 50, 200, 60])),
        ("m_nrm_rgh.png", four([120, 140, 250, 77])),
        occlusion.clone(),
        metal.clone(),
    ];
    for (files, report) in [
        (with(&[("m_rough.png", grey(77)), occlusion.clone(), metal]), ""),
        (
            with(&[("m_metallicRoughness.png", solid([0, 77, 51])), occlusion.clone()]),
            "green is roughness, blue is metalness",
        ),
        (
            with(&[("m_MetallicSmoothness.png", four([51, 0, 0, 178])), occlusion.clone()]),
            "red is metalness, alpha is smoothness",
        ),
        (with(&[("m_Metallic.png", four([51, 51, 51, 178])), occlusion]), "alpha is smoothness"),
        (with(&[("m_MaskMap.png", four([51, 200, 9, 178]))]), "green is occlusion"),
        ([&unreal[..], &[("T_Rough_Metal_ORM.png", solid([200, 77, 51]))]].concat(), "RGB is normal (DirectX)"),
        ([&unreal[..], &[("T_Rough_Metal_RMA.png", solid([77, 51, 200]))]].concat(), "red is roughness"),
        (terrain3d, "m_alb_ht.png: RGB is colour, alpha is height"),
    ] {
        let loose = material(&files, "");
        assert_eq!((texel(&loose), loose.metalness()), ([[40, 50, 200, 60], [120, 140, 77, 200]], 0.2), "{report}");
        assert_eq!(loose.maps().albedo().pixel(0, 0)[3], 255);

        let folder = Folder::with_hills();
        let inner: Vec<_> = files.iter().map(|(name, bytes)| (format!("Moss/textures/{name}"), bytes)).collect();
        folder.write("m.zip", zip(&inner.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])).collect::<Vec<_>>()));
        assert!(
            folder.scene(&format!("{HILLS}[[material]]\nfolder = 'm.zip'")).1.materials()[0].maps() == loose.maps()
        );
        let channels = Info::of(folder.path("scene.toml"), &OpenOptions::default()).unwrap().channels().concat();
        assert!(channels.contains(report) && channels.is_empty() == report.is_empty(), "{channels}");
    }
}

#[test]
fn missing_maps_are_flat_and_rough_and_a_missing_color_is_an_error() {
    assert_eq!(texel(&material(&[("grass.png", solid([9; 3]))], "")), [[9, 9, 9, 128], [128, 128, 230, 255]]);
    let folder = Folder::with_hills();
    folder.write("m/a_normal.png", solid([0; 3]));
    assert_has(
        &folder.refusal(format!("{HILLS}[[material]]\nfolder = 'm'")),
        "line 5: m: this folder holds no colour map",
    );
    let jpeg = encode(RgbImage::from_fn(64, 64, |x, y| Rgb([(x * y) as u8; 3])), ImageFormat::Jpeg);
    folder.write("m/a_color.jpg", &jpeg[..jpeg.len() - 200]);
    assert_has(
        &folder.refusal(format!("{HILLS}[[material]]\nfolder = 'm'")),
        "a_color.jpg: the file is damaged or cut off",
    );
}

#[test]
fn only_textured_materials_hide_their_repetition() {
    assert!(material(&[("a.png", solid([9; 3]))], "").detile());
    assert!(!material(&[("a.png", solid([9; 3]))], "detile = false").detile());
    assert!(!Folder::with_hills().scene(&format!("{HILLS}{PLAIN}")).1.materials()[0].detile());
}

fn placements(keys: &[&str]) -> Vec<Placement> {
    let tables: String = keys.iter().map(|keys| format!("{PLAIN}{keys}\n")).collect();
    Folder::with_hills().scene(&format!("{HILLS}{tables}")).1.materials().iter().map(Material::placement).collect()
}

#[test]
fn materials_place_themselves_by_name_or_else_by_order() {
    let is_steep = |rule: &Placement| rule.slopes()[0] >= 12.0 && rule.slopes()[1] == 90.0;
    let is_high = |rule: &Placement| (10.0..20.0).contains(&rule.heights()[0]);
    let named =
        placements(&["name = 'Ground'", "name = 'Snow008A'", "name = 'grey cliff'", "name = 'sand'", "name = 'road'"]);
    assert!(is_high(&named[1]) && is_steep(&named[2]) && named[3].heights()[1] < 8.0 && named[4].coverage() == 0.0);
    let unnamed = placements(&["", "", ""]);
    assert!(unnamed[0] == Placement::everywhere() && is_steep(&unnamed[1]) && is_high(&unnamed[2]));
}

#[test]
fn rule_keys_replace_what_the_name_suggests() {
    let rules = placements(&["", "name = 'rock'\nheights = [5, inf]\nheight_fade = 2\ncoverage = 0.5"]);
    assert_eq!(rules[1], Placement::everywhere().with_heights(5.0, f32::INFINITY, 2.0).with_coverage(0.5));
}

#[test]
fn a_built_in_material_can_be_picked_by_name() {
    let folder = Folder::with_hills();
    let (_, world) = folder.scene(&format!("{HILLS}[[material]]\nbuiltin = 'rock'\ntile_size = 9"));
    let set = farfield_world::generate::materials(world.heights());
    let rock = set.iter().find(|material| material.name() == "rock").unwrap();
    assert!(world.materials()[0].maps() == rock.maps() && world.materials()[0].tile_size() == 9.0);
    assert_has(&folder.refusal(format!("{HILLS}[[material]]\nbuiltin = 'rok'")), "did you mean `rock`?");
}
