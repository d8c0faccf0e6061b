//! GDAL's virtual rasters. They are read here and never by GDAL, so that none can reach a server.

use roxmltree::Node;

use super::paste::{self, Rectangle, Tile};
use super::tiles::MOST_TILES;
use crate::formats::{HeightSettings, LazyRaster, Reading, Unit, check_sides, gdal};
use crate::geo::{SideFiles, unit_named};
use crate::io::{Entry, Fault, xml};

const DEEPEST: usize = 8;
/// VRTs that name one another many times over multiply.
const MOST_NESTED: usize = 1000;

pub(super) fn open(reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    check_nesting(reading)?;
    let text = reading.entry.text()?;
    let document = xml::parse(&text)?;
    let root = document.root_element();
    let side = |name| xml::attribute(root, name)?.parse().ok();
    let size = side("rasterXSize").zip(side("rasterYSize")).ok_or_else(|| Fault::damaged("it gives no size"))?.into();
    check_sides(size)?;

    let is_alpha =
        |band: &Node<'_, '_>| xml::text_of(*band, "ColorInterp").is_some_and(|it| it.eq_ignore_ascii_case("alpha"));
    let bands: Vec<_> = xml::children(root, "VRTRasterBand").filter(|band| !is_alpha(band)).collect();
    // Three bands of bytes are the colours of the files, which may encode heights.
    let is_bytes =
        |band: &Node<'_, '_>| xml::attribute(*band, "dataType").is_none_or(|it| it.eq_ignore_ascii_case("byte"));
    let is_color = bands.len() == 3 && bands.iter().all(is_bytes) && reading.settings.channel.is_none();
    let index = if is_color { 0 } else { reading.band_among(bands.len())? };
    let band = *bands.get(index).ok_or_else(|| Fault::damaged("it has no band"))?;
    if let Some(kind) = [root, band]
        .iter()
        .find_map(|node| xml::attribute(*node, "subClass").filter(|it| *it != "VRTSourcedRasterBand"))
    {
        return Err(unsupported(kind, reading));
    }
    let sources = band.children().filter(|node| node.tag_name().name().ends_with("Source"));
    let tiles =
        sources.take(MOST_TILES + 1).map(|source| tile(source, is_color, reading)).collect::<Result<Vec<_>, _>>()?;
    if !(1..=MOST_TILES).contains(&tiles.len()) {
        return Err(Fault(format!("a VRT may name 1 to {MOST_TILES} files; build it again with `gdalbuildvrt`")));
    }
    if let Some(tile) = tiles.iter().find(|tile| reading.leads_back_to(&tile.entry)) {
        return Err(Fault(format!(
            "it refers to itself, through {}; build it again from the tiles alone",
            tile.entry.name()
        )));
    }

    let nodata = number(band, "NoDataValue")?.filter(|_| reading.settings.nodata.is_none());
    let scaling = scaling(band, ["Scale", "Offset"])?.filter(|_| reading.settings.height_scale.is_none());
    let unit = xml::text_of(band, "UnitType").and_then(unit_named);
    let label = format!("VRT of {} x", tiles.len());
    let joined = paste::grid(size, tiles, HeightSettings { channel: None, ..reading.settings.clone() }, label);
    let grid = joined.then(move |raster, _| {
        // `gdalbuildvrt` repeats the scale of the files, which has been applied already.
        let scaling = scaling.filter(|_| matches!(raster.unit, Unit::Unstated(_)) && !raster.has_offset);
        raster.rescale(nodata, scaling);
        raster.unit = unit.or(scaling.map(|_| 1.0)).map_or(raster.unit, Unit::Stated);
    });
    let SideFiles { transform, crs, .. } = SideFiles::of_gdal(root);
    Ok(grid.located(transform, crs))
}

fn check_nesting(reading: &Reading<'_>) -> Result<(), Fault> {
    reading.opened_vrts.set(reading.opened_vrts.get() + 1);
    if reading.parents.len() > DEEPEST || reading.opened_vrts.get() > MOST_NESTED {
        return Err(Fault(format!(
            "VRTs may lie {DEEPEST} deep in one another, and {MOST_NESTED} in all; build one from the tiles alone"
        )));
    }
    Ok(())
}

fn tile(source: Node<'_, '_>, is_color: bool, reading: &Reading<'_>) -> Result<Tile, Fault> {
    let kind = source.tag_name().name();
    let is_plain = ["SimpleSource", "ComplexSource", "AveragedSource"].contains(&kind);
    let computed =
        ["LUT", "Exponent", "ColorTableComponent"].into_iter().find(|it| xml::children(source, it).next().is_some());
    if let Some(what) = computed.or((!is_plain).then_some(kind)) {
        return Err(unsupported(what, reading));
    }
    let written = xml::text_of(source, "SourceFilename").ok_or_else(|| Fault::damaged("a source has no file name"))?;
    let slashed = written.replace('\\', "/");
    // Windows would connect to a share just to see whether the file is there.
    if slashed.contains("://") || slashed.starts_with("/vsi") || slashed.starts_with("//") || slashed.starts_with("/??")
    {
        let cause = format!("it names `{}`, but a VRT may name only plain local files", written.escape_debug());
        return Err(Fault(format!(
            "{cause}; download the tiles, or convert it with `{}`",
            gdal::command_for(&reading.name())
        )));
    }
    // A VRT from another computer may give paths that are not relative, with its tiles now beside it.
    let bare = slashed.rsplit('/').next().unwrap_or_default();
    let exists = |entry: &Entry| entry.is_packed() || entry.path().exists();
    let found = [written, bare].into_iter().find_map(|name| reading.entry.neighbour(name).filter(exists));
    let entry = found.or_else(|| reading.entry.neighbour(written));
    let entry = entry.ok_or_else(|| Fault("the archive does not hold it; add it".to_owned()).within(written))?;

    let band = xml::text_of(source, "SourceBand").filter(|band| !is_color && *band != "1").map(str::to_owned);
    let (from, to) = (rectangle(source, "SrcRect")?, rectangle(source, "DstRect")?);
    let nodata = number(source, "NODATA")?.filter(|_| reading.settings.nodata.is_none() && !is_color);
    Ok(Tile { from, band, nodata, scaling: scaling(source, ["ScaleRatio", "ScaleOffset"])?, ..Tile::new(entry, to) })
}

fn rectangle(source: Node<'_, '_>, name: &str) -> Result<Option<Rectangle>, Fault> {
    let Some(node) = xml::children(source, name).next() else { return Ok(None) };
    let side = |start, length| {
        let [start, length] =
            [start, length].map(|key| xml::attribute(node, key)?.parse().ok().filter(|it: &f64| it.abs() < 1e9));
        Some([start?, length.filter(|&length| length > 1e-6)?])
    };
    let sides = side("xOff", "xSize").zip(side("yOff", "ySize"));
    sides.map(|sides| Some(sides.into())).ok_or_else(|| Fault::damaged(format!("a {name} is no rectangle")))
}

fn number(node: Node<'_, '_>, name: &str) -> Result<Option<f64>, Fault> {
    let wrong = |_| Fault::damaged(format!("its {name} is no number"));
    xml::text_of(node, name).map(|text| text.parse().map_err(wrong)).transpose()
}

fn scaling(node: Node<'_, '_>, [scale, offset]: [&str; 2]) -> Result<Option<(f64, f64)>, Fault> {
    Ok(Some((number(node, scale)?.unwrap_or(1.0), number(node, offset)?.unwrap_or(0.0))).filter(|&it| it != (1.0, 0.0)))
}

fn unsupported(what: &str, reading: &Reading<'_>) -> Fault {
    let command = gdal::command_for(&reading.name());
    Fault(format!(
        "only VRTs that place files side by side are read, and it has a {}; convert it with `{command}`",
        what.escape_debug()
    ))
}
