//! Opens the `imagery` that names a photograph or map, in place of a pyramid.

use super::source::{Place, Source};
use super::streamed::{Imagery, Streamed};
use crate::geo::Footprint;
use crate::io::{LoadError, Notes};
use crate::mosaic::{Drape, DrapeSettings};

/// Replaces `imagery` if it is a picture, and gives what there is to say of that. Each warning names the file.
pub(super) fn open(imagery: &mut Imagery, settings: &DrapeSettings, ground: &Footprint) -> Result<Notes, LoadError> {
    let mut notes = Notes::default();
    match imagery {
        Imagery::File(path) if Drape::is_wanted(path) => {
            let drape = Drape::open(path, settings, ground, &mut notes)?;
            notes.warnings.iter_mut().for_each(|warning| *warning = format!("{}: {warning}", path.display()));
            *imagery = Imagery::Picture(drape);
        }
        _ if settings.bands.is_some() || settings.range.is_some() => {
            notes.warn("`imagery_bands` and `imagery_range` are ignored, because a pyramid's colours are final");
        }
        _ => {}
    }
    Ok(notes)
}

/// Does so for each globe and panel, and gives the warnings.
pub(super) fn open_on_props(streamed: &mut Streamed, source: &Source) -> Result<Vec<String>, LoadError> {
    let (mut warnings, mut known) = (Vec::new(), rustc_hash::FxHashMap::<Imagery, Imagery>::default());
    for imagery in streamed.on_props() {
        let written = imagery.clone();
        if let Some(opened) = known.get(&written) {
            *imagery = opened.clone();
            continue;
        }
        let notes = open(imagery, &DrapeSettings::default(), &Footprint::default());
        warnings.extend(notes.map_err(|error| source.error(Place(None), error))?.warnings);
        known.insert(written, imagery.clone());
    }
    Ok(warnings)
}
