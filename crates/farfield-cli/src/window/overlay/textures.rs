//! Turns egui's changes to parts of a texture into whole textures.
//!
//! The painter updates a part through a transition from `UNDEFINED`, which lets a GPU discard all the rest.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Context, Result};
use egui::epaint::ImageDelta;
use egui::{ImageData, TextureId};

/// A copy of each texture.
#[derive(Default)]
pub(super) struct Textures(HashMap<TextureId, ImageDelta>);

impl Textures {
    /// Applies `changes` in order, and returns one that replaces all of the texture.
    pub(super) fn change(&mut self, id: TextureId, changes: &[ImageDelta]) -> Result<&ImageDelta> {
        for change in changes {
            let Some([left, top]) = change.pos else {
                self.0.insert(id, change.clone());
                continue;
            };
            let whole = self.0.get_mut(&id).context("egui changed a texture that it never made")?;
            let (ImageData::Color(whole), ImageData::Color(part)) = (&mut whole.image, &change.image);
            let (width, whole) = (whole.width(), Arc::make_mut(whole));
            for (y, row) in (top..).zip(part.pixels.chunks(part.width().max(1))) {
                whole.pixels[y * width + left..][..row.len()].copy_from_slice(row);
            }
        }
        self.0.get(&id).context("egui made a texture with no pixels")
    }

    pub(super) fn free(&mut self, id: TextureId) {
        self.0.remove(&id);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn new_letters_give_the_whole_atlas_with_the_old_ones_in_it() {
        let (context, mut textures, mut parts) = (egui::Context::default(), Textures::default(), 0);
        for text in ["abc", "XYZ", "0123456789"] {
            let mut output = context.run_ui(Default::default(), |ui| drop(ui.label(text)));
            for (id, changes) in std::mem::take(&mut output.textures_delta.set) {
                parts += changes.iter().filter(|change| !change.is_whole()).count();
                let upload = textures.change(id, &changes).unwrap();
                assert!(upload.is_whole() && upload.image == context.fonts(|fonts| fonts.image()).into(), "{text}");
            }
        }
        assert!(parts >= 2, "egui sent no partial update");
    }
}
