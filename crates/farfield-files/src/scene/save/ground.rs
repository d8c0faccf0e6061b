//! Saving the maps that cover the world: heights, holes and weights.

use farfield_model::SplatMap;
use toml_edit::{Array, TableLike};

use super::fields::set;
use super::surfaces::Saver;
use crate::io::{SaveError, reserve};
use crate::scene::hole_edits;
use crate::scene::values::ToValue;

impl Saver<'_> {
    /// The ungraded ones are saved, since opening grades the roads again.
    pub(super) fn update_heights(&mut self, table: &mut dyn TableLike) -> Result<(), SaveError> {
        let heights = self.world.ungraded_heights();
        if let Some((original, _)) = &self.origin.heights {
            let edits = original.patch(&heights).map_err(|error| self.files.error(error))?;
            set(table, "height_edits", edits.map(|bytes| self.files.add("heights", "bin", bytes)));
            return Ok(());
        }
        let size @ [columns, rows] = heights.size();
        let mut samples = reserve(columns as usize * rows as usize).map_err(|fault| self.files.error(fault.0))?;
        (0..rows).for_each(|row| samples.extend(heights.row(row, 0..columns)));
        let (extension, bytes) = cfg_select! {
            feature = "importers" => ("exr", crate::formats::exr::encode(size, samples).map_err(|it| self.files.error(it.0))?),
            _ => {{
                set(table, "samples", Some(size.map(f64::from).to_value()));
                set(table, "byte_order", Some("little".into()));
                ("r32", samples.into_iter().map(f32::to_le_bytes).collect::<Vec<_>>().into_flattened())
            }}
        };
        set(table, "heightmap", Some(self.files.add("heights", extension, bytes)));
        set(table, "size", Some(self.world.heights().world_size().to_value()));
        // Left to a guess, low ground might be taken for shares of a range, and a plain for missing samples.
        set(table, "encoding", Some("metres".into()));
        set(table, "nodata", Some("none".into()));
        Ok(())
    }

    pub(super) fn update_holes(&mut self, table: &mut dyn TableLike) -> Result<(), SaveError> {
        let holes = self.world.heights().holes();
        let has_new_mask = holes.mask() != self.origin.mask.mask();
        if has_new_mask {
            set(table, "holes", None);
        }
        let edits = hole_edits::write(holes, has_new_mask).map_err(|error| self.files.error(error))?;
        set(table, "hole_edits", edits.map(|bytes| self.files.add("holes", "bin", bytes)));
        Ok(())
    }

    /// Patches the scene's weights where that is possible, and otherwise writes them as pictures.
    pub(super) fn update_weights(
        &mut self,
        table: &mut dyn TableLike,
        has_new_materials: bool,
    ) -> Result<(), SaveError> {
        let splat = self.world.splat();
        // With other materials, masks may be read differently and a generated world has no weights of its own.
        if let (Some((original, over_rules)), Some(splat), false) = (&self.origin.splat, splat, has_new_materials)
            && original.can_become(splat)
            && *over_rules == splat.is_over_rules()
        {
            let patch = original.patch(splat).map_err(|error| self.files.error(error))?;
            set(table, "weight_edits", patch.map(|bytes| self.files.add("weights", "bin", bytes)));
        } else if splat.is_some() || self.origin.splat.is_some() {
            let files = splat.map(|splat| self.add_layers(splat)).transpose()?.unwrap_or_default();
            set(table, "splat", (splat.is_some() || self.origin.is_generated).then(|| files.into()));
            set(table, "splat_alpha", splat.map(|_| true.into()));
            set(table, "rules", splat.filter(|splat| splat.is_over_rules()).map(|_| true.into()));
            set(table, "weight_edits", None);
        }
        Ok(())
    }

    /// A picture of each layer. Only one is unpacked at a time.
    fn add_layers(&mut self, splat: &SplatMap) -> Result<Array, SaveError> {
        let [width, height] = splat.size();
        let add = |layer: usize| {
            let pixels: Vec<_> = (0..(width * height) as usize).map(|pixel| splat.layer_at(layer, pixel)).collect();
            self.add_png("weights", splat.size(), pixels.as_flattened())
        };
        (0..splat.layers().len()).map(add).collect()
    }
}
