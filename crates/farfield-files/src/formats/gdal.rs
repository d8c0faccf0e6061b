//! Formats that only GDAL reads, by way of its `gdal_translate` program.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::geo::{Crs, SideFiles, Transform};
use crate::io::{Entry, Fault};

/// Drivers that talk to servers, or open whatever a file names.
const UNWANTED_DRIVERS: &str = "WMS WMTS WCS HTTP OGCAPI STACIT STACTA GTI DAAS EEDAI PLMOSAIC NGW PostGISRaster";
/// Curl refuses a proxy of an unknown scheme before it connects to anything.
const NO_PROXY_AT_ALL: &str = "offline://offline";

/// A file that GDAL has opened.
pub(crate) struct Dataset {
    pub(crate) size: [usize; 2],
    pub(crate) transform: Option<Transform>,
    pub(crate) crs: Crs,
    name: String,
    source: OsString,
    scratch: Box<dyn AsRef<Path> + Send + Sync>,
}

impl Dataset {
    #[cfg(not(feature = "importers"))]
    pub(crate) fn open(_: &Entry, _: Option<&str>) -> Result<Self, Fault> {
        Err(Fault::needs_files("in a format that only GDAL might read"))
    }

    /// `variable` picks one of a NetCDF file's grids.
    #[cfg(feature = "importers")]
    pub(crate) fn open(entry: &Entry, variable: Option<&str>) -> Result<Self, Fault> {
        use crate::io::xml;
        let scratch = tempfile::Builder::new().prefix("farfield-").tempdir().map_err(no_scratch)?;
        for file in entry.packed_companions() {
            let copy = File::create(scratch.path().join(file.name())).map_err(no_scratch);
            io::copy(&mut file.open()?, &mut copy?).map_err(no_scratch)?;
        }
        let path = if entry.is_packed() { scratch.path().join(entry.name()) } else { entry.path().to_owned() };
        // An absolute path cannot pass for an option, or for one of GDAL's prefixes.
        let mut source = std::path::absolute(path)?.into_os_string();
        if let Some(variable) = variable {
            source = [OsString::from("NETCDF:\""), source, format!("\":{variable}").into()].into_iter().collect();
        }
        let (size, transform, crs) = Default::default();
        let this = Self { size, transform, crs, name: entry.name(), source, scratch: Box::new(scratch) };

        // A VRT gives the size without reading a sample.
        let text = fs::read(this.translate(&["-of", "VRT"], "farfield-header.vrt")?)?;
        let text = String::from_utf8_lossy(&text);
        let document = xml::parse(&text)?;
        let root = document.root_element();
        let side = |name| xml::attribute(root, name)?.parse().ok();
        let size = side("rasterXSize").zip(side("rasterYSize")).ok_or_else(|| Fault::damaged("GDAL gives no size"))?;
        let SideFiles { transform, crs, .. } = SideFiles::of_gdal(root);
        Ok(Self { size: size.into(), transform, crs, ..this })
    }

    /// A GeoTIFF of these columns and rows, brought to `size`. It lasts until the next call, or as long as `self`.
    pub(crate) fn convert(&self, window: &[Range<usize>; 2], size: [usize; 2]) -> Result<Entry, Fault> {
        let ([columns, rows], [width, height]) = (window, size);
        let numbers = format!(
            "-srcwin {} {} {} {} -outsize {width} {height}",
            columns.start,
            rows.start,
            columns.len(),
            rows.len()
        );
        let options: Vec<&str> = numbers.split(' ').chain(["-of", "GTiff", "-co", "BIGTIFF=IF_SAFER"]).collect();
        self.translate(&options, "farfield-part.tif").map(|path| Entry::on_disk(&path))
    }

    fn translate(&self, options: &[&str], output: &str) -> Result<PathBuf, Fault> {
        let output = std::path::absolute(Path::join((*self.scratch).as_ref(), output))?;
        let mut command = Command::new("gdal_translate");
        command.arg("-q").args(options).arg(&self.source).arg(&output).stdin(Stdio::null());
        for proxy in ["GDAL_HTTP_PROXY", "GDAL_HTTPS_PROXY", "http_proxy", "https_proxy", "all_proxy"] {
            command.env(proxy, NO_PROXY_AT_ALL);
        }
        command.env_remove("no_proxy").env_remove("NO_PROXY");
        command.env("GDAL_SKIP", UNWANTED_DRIVERS).env("PROJ_NETWORK", "OFF").env("GDAL_VRT_ENABLE_PYTHON", "NO");
        command.env("GDAL_TIFF_INTERNAL_MASK", "YES");

        let by_hand = format!("`{}`", command_for(&self.name));
        let ran = command.output().map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::NotFound => "`gdal_translate` is not on the PATH".to_owned(),
                _ => format!("`gdal_translate` does not start ({error})"),
            };
            Fault(format!(
                "Farfield reads no such format itself, and {cause}; install GDAL, or convert it with {by_hand}"
            ))
        })?;
        if ran.status.success() && output.is_file() {
            return Ok(output);
        }
        let report = String::from_utf8_lossy(&ran.stderr);
        if report.contains("subdatasets") {
            return Err(Fault(
                "it holds several grids; set `channel` to the name of one, which `gdalinfo` lists".into(),
            ));
        }
        let line = report.lines().find(|line| line.starts_with("ERROR")).or(report.lines().next_back());
        let said: String = line.unwrap_or("it gives no reason").chars().take(300).collect();
        Err(Fault(format!("GDAL cannot read it either ({said}); if it is not damaged or cut off, try {by_hand}")))
    }
}

/// The command that makes a GeoTIFF of the file called `name`.
pub(crate) fn command_for(name: &str) -> String {
    format!("gdal_translate \"{name}\" converted.tif")
}

fn no_scratch(error: io::Error) -> Fault {
    let folder = std::env::temp_dir();
    Fault(format!("converting it needs room in {} ({error}); free some, or set TMPDIR or TEMP", folder.display()))
}
