//! World files, `.prj` and GDAL's `.aux.xml`, which say what the file beside them does not.

use super::{Crs, Transform};
use crate::io::{Entry, Fault, Notes, imported, numerals};

/// What the files beside a grid or picture say of it.
#[derive(Default)]
pub(crate) struct SideFiles {
    pub(crate) transform: Option<Transform>,
    pub(crate) crs: Crs,
    pub(crate) nodata: Option<f64>,
}

impl SideFiles {
    /// The file's own `transform` and `crs` win.
    pub(crate) fn read(
        entry: &Entry,
        transform: Option<Transform>,
        crs: Crs,
        notes: &mut Notes,
    ) -> Result<Self, Fault> {
        // Without projections a georeference would give the wrong size or place.
        if !cfg!(feature = "importers")
            && let Some(file) = world_file_of(entry).or_else(|| entry.beside(&entry.name(), "aux.xml"))
        {
            return Err(Fault::needs_files(&format!("georeferenced by {}", file.name())));
        }
        let auxiliary = entry.beside(&entry.name(), "aux.xml").map(|file| {
            let read = file
                .text()
                .and_then(|text| imported!("XML", Ok(Self::of_gdal(crate::io::xml::parse(&text)?.root_element()))));
            read.unwrap_or_else(|Fault(cause)| {
                notes.warn(format!("{} is ignored: {cause}", file.name()));
                Self::default()
            })
        });
        let mut this = auxiliary.unwrap_or_default();
        this.transform = transform.or(this.transform);
        if crs.is_stated() {
            this.crs = crs;
        }
        if let Some(file) = this.transform.is_none().then(|| world_file_of(entry)).flatten() {
            let read = file.text().and_then(|text| world_file(&text));
            this.transform = Some(read.map_err(|fault| fault.within(&file.name()))?);
        }
        if let Some(file) = entry.side_file("prj").filter(|_| this.transform.is_some() && !this.crs.is_stated()) {
            match file.text().ok().and_then(|text| Crs::parse(&text)) {
                Some(crs) => this.crs = crs,
                None => notes.warn(format!("{} is ignored, as it holds no coordinate system in WKT", file.name())),
            }
        }
        Ok(this)
    }

    /// What a VRT or an `.aux.xml` file says.
    #[cfg(feature = "importers")]
    pub(crate) fn of_gdal(root: roxmltree::Node<'_, '_>) -> Self {
        use crate::io::xml::{children, text_of};
        Self {
            transform: text_of(root, "GeoTransform").and_then(Transform::parse),
            crs: text_of(root, "SRS").and_then(Crs::parse).unwrap_or_default(),
            nodata: children(root, "PAMRasterBand").next().and_then(|band| text_of(band, "NoDataValue")?.parse().ok()),
        }
    }
}

/// For `a.tif` that is `a.tfw`, `a.tifw` or `a.wld`.
fn world_file_of(entry: &Entry) -> Option<Entry> {
    let extension = entry.extension();
    let short: String = extension.chars().take(1).chain(extension.chars().next_back()).collect();
    [format!("{short}w"), format!("{extension}w"), "wld".to_owned()].iter().find_map(|ending| entry.side_file(ending))
}

fn world_file(text: &str) -> Result<Transform, Fault> {
    let numbers = text.split_whitespace().take(6).map(|word| numerals::parse(word.as_bytes()));
    let transform = match numbers.collect::<Option<Vec<f64>>>().as_deref() {
        // It gives the middle of the first pixel.
        Some(&[a, d, b, e, x, y]) => Transform::new([x - (a + b) / 2.0, y - (d + e) / 2.0], [a, d], [b, e]),
        _ => None,
    };
    let remedy = "export it again, or remove it";
    transform
        .ok_or_else(|| Fault(format!("a world file holds six numbers, of which the first is a cell's width; {remedy}")))
}
