//! ASCII grids, XYZ and CSV, as programs, spreadsheets and mapping agencies write them.

use crate::support::{Folder, Random, assert_has, assert_heights, read, refusal};
use crate::survey::{ascii_grid, ground, points, rows};

/// A text as it is saved in different places.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let wide = |unit: fn(u16) -> [u8; 2]| format!("\u{feff}{windows}").encode_utf16().flat_map(unit).collect();
    vec![
        text.into(),
        text.to_uppercase().into(),
        format!("\u{feff}{windows}\x1a").into(),
        text.trim_end().replace('\n', "\r").into(),
        format!("\n{}", text.replace('\n', "  \n\n")).into(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        text.chars().map(|letter| letter as u8).collect(),
    ]
}

#[track_caller]
fn assert_all_are_the_ground(name: &str, texts: &[String]) {
    let folder = Folder::new();
    for bytes in texts.iter().flat_map(|text| savings(text)) {
        println!("{}", String::from_utf8_lossy(&bytes[..120]));
        folder.write(name, bytes);
        assert_eq!(folder.assert_ground(name).warnings(), [""; 0]);
    }
}

#[test]
fn an_ascii_grid_in_any_spelling() {
    let (plain, header) = (ascii_grid(), ascii_grid().replace(&rows(" "), ""));
    let centred =
        plain.replace("xllcorner 499995", "xllcenter 500000").replace("yllcorner 5099795", "YLLCENTER 5099800");
    let texts = [
        plain.replace('.', ","),
        plain.replace(' ', "\t"),
        plain.replace(' ', ","),
        plain.replace(' ', ";").replace('.', ","),
        header.clone() + &rows("\n"),
        header + &rows(" ").replace('\n', " "),
        centred.replace("cellsize 10.0", "dx 10\ndy 1e1"),
        format!("# Höhen\n{plain}"),
        plain,
    ];
    assert_all_are_the_ground("a.asc", &texts);
    assert_all_are_the_ground("a.txt", &texts[..1]);
}

#[test]
fn an_ascii_grid_has_voids_and_says_what_is_wrong_with_it() {
    let small = |body: &str| format!("ncols 3\nnrows 2\ncellsize 5\nnodata_value -3.4028234663852886e+38\r\n{body}");
    assert_eq!(read("a.asc", small("7 -3.402823e+38 7\nnan 7 -1.#IND"), &[]).0.voids(), 3);
    assert_has(&refusal("a.asc", small("1 2 3\r\n\r\n4 5x 6"), &[]), "line 7: `5x` is no height");
    assert_has(&refusal("a.asc", small("1 2 3\n4 5"), &[]), "5 of its 3 x 2 heights");
    assert_has(&refusal("a.asc", small("1 2 3\n4 5 6\n7"), &[]), "line 7: it has more than");
    assert_has(&refusal("a.asc", small("celsize 1\n1 2 3 4 5 6"), &[]), "did you mean `cellsize`?");
    assert_has(&refusal("a.asc", "ncols 16000\nnrows 16000\ncellsize 1\n1 2 3", &[]), "cannot hold");
}

#[test]
fn points_in_any_spelling_and_order() {
    let plain = points(|x, y, z| format!("{x} {y} {z}"));
    let (mut shuffled, mut random) = (plain.clone(), Random(3));
    (1..shuffled.len()).for_each(|index| shuffled.swap(index, random.below(index + 1)));
    let grouped = |number: f64| {
        format!("{}.{:03}.{:03},00", number as u32 / 1_000_000, number as u32 / 1000 % 1000, number as u32 % 1000)
    };
    let numbered: String = plain.iter().enumerate().map(|(index, line)| format!("{index} {line}")).collect();
    let texts = [
        plain.concat(),
        plain.iter().rev().map(String::as_str).collect(),
        shuffled.concat(),
        numbered,
        points(|x, y, z| format!("  {x:12.2}\t{y:e}  {z}")).concat(),
        "X,Y,Z\n".to_owned() + &points(|x, y, z| format!("{x}, {y}, {z},")).concat(),
        "sep=;\nDGM 10, Blatt 4711, 2024\n;;\nRechtswert;Hochwert;Höhe\n".to_owned()
            + &points(|x, y, z| format!("{x:.1};{y:.1};{z}").replace('.', ",")).concat(),
        points(|x, y, z| format!("{x:.1} {y:.1} {z:.2}").replace('.', ",")).concat(),
        "\"name\",\"Elevation (m)\",\"Northing\",\"Easting\"\n".to_owned()
            + &points(|x, y, z| format!("\"a, b\",\"{}\",\"{y}\",\"{x}\"", z.to_string().replace('.', ","))).concat(),
        points(|x, y, z| format!("{};{};{}", &grouped(x)[2..], grouped(y), z.to_string().replace('.', ","))).concat(),
    ];
    assert_all_are_the_ground("a.csv", &texts);
    for name in ["a.xyz", "a.asc", "a.dat"] {
        assert_all_are_the_ground(name, &texts[..1]);
    }
}

#[test]
fn points_in_rounded_degrees_with_gaps() {
    let line = |index: usize| {
        format!("{:.5},{:.5},{}\n", 60.0 + (index / 40) as f64 / 3600.0, (index % 40) as f64 / 3600.0, index)
    };
    let text: String = (0..1200).filter(|index| index / 40 != 7 && *index != 500).map(line).collect();
    let (info, heights) = read("a.csv", format!("lat,lon,height\n{text}"), &[]);
    assert_eq!((heights.size(), info.voids(), heights.samples()[39]), ([40, 30], 41, 1199.0));
    // At 60°, a degree is 55,800 m by 111,412 m.
    assert!((info.world_size()[0] - 604.5).abs() < 1.0 && (info.world_size()[1] - 897.5).abs() < 1.0, "{info:?}");
}

#[test]
fn points_that_make_no_grid_say_why() {
    let mut random = Random(5);
    let scattered: String =
        (0..300).map(|_| format!("{} {} 7\n", random.below(9000), random.between(0.0, 90.0))).collect();
    assert_has(&refusal("a.xyz", scattered, &[]), "gdal_grid");
    let plain = points(|x, y, z| format!("{x},{y},{z}"));
    assert_has(&refusal("a.csv", plain.concat() + "Total,1,2\n", &[]), "line 694: `Total` is no number");
    assert_has(&refusal("a.csv", plain.concat().replace('.', ","), &[]), "save it with semicolons");
    assert_has(&refusal("a.csv", "name,age\nAda,36\n", &[]), "no lines of three or more numbers");
}

#[test]
fn a_spreadsheet_of_heights_is_a_grid() {
    let numbers: String = (0..33).map(|column| format!(",{column}")).collect();
    let indexed: String = rows(",").lines().enumerate().map(|(index, row)| format!("{index},{row}\n")).collect();
    for text in [rows(","), rows(";").replace('.', ","), rows(" "), format!("{numbers}\n{indexed}")] {
        let (info, heights) = read("a.csv", text, &[]);
        assert_eq!(heights.size(), [33, 21]);
        assert_heights(&heights, 0.0, ground);
        assert_has(&info.assumed().concat(), "size = ");
    }
}
