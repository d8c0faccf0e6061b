//! What a scene's files gave, kept so that saving can tell what has changed since.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Mutex;

use farfield_model::{Cover, Decal, DecalId, Holes, Maps, Material, Road, RoadId, Water};

use super::images::ImageRef;
use super::patches::Fingerprints;
use super::source::Source;
use crate::geo::Footprint;

/// Decals or roads as they were listed or generated, with their handles unless a saved edit removed them.
pub(super) type Family<Id, Stamp> = Vec<(Option<Id>, Stamp)>;

#[derive(Default)]
pub(super) struct Origin {
    /// Its settings include what was guessed, so that a saved scene does not depend on guesses.
    pub(super) source: Source,
    pub(super) terrain_piece: usize,
    pub(super) has_scenery: bool,
    pub(super) footprint: Footprint,
    /// Whether a picture has been draped since, to which the keys for the old one do not apply.
    pub(super) has_new_imagery: bool,
    pub(super) is_generated: bool,
    /// Of the heights before any saved edits, with the world's size. An empty scene has none.
    pub(super) heights: Option<(Fingerprints, [f64; 2])>,
    /// What `holes` gave.
    pub(super) mask: Holes,
    pub(super) materials: Vec<Material>,
    pub(super) cover: Vec<Cover>,
    pub(super) water: Option<Water>,
    /// What the sea bed and the beach were made for.
    pub(super) sea_level: Option<f32>,
    pub(super) has_horizon: bool,
    /// Of the weights before any saved edits, and whether they lie over the rules.
    pub(super) splat: Option<(Fingerprints, bool)>,
    pub(super) images: Vec<(Maps, Option<ImageRef>)>,
    pub(super) image_names: Vec<String>,
    pub(super) stamps: Stamps,
    /// Of each text that was saved.
    pub(super) saved: Mutex<Vec<u64>>,
}

impl Origin {
    /// That of a scene with no files, from which any world differs in everything.
    pub(super) fn empty() -> Self {
        let footprint = Footprint { is_terrain: true, ..Footprint::default() };
        Self { source: Source::builtin(Vec::new()), footprint, ..Self::default() }
    }
}

#[derive(Default)]
pub(super) struct Stamps {
    pub(super) scenery_decals: Family<DecalId, Decal>,
    pub(super) scenery_roads: Family<RoadId, Road>,
    pub(super) decals: Family<DecalId, Decal>,
    pub(super) scatters: Vec<Family<DecalId, Decal>>,
    /// One for each table, since a track may have several stretches.
    pub(super) roads: Vec<Family<RoadId, Road>>,
}

/// A hash for telling contents apart. It may differ between releases.
pub(super) fn fingerprint(content: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    hasher.finish()
}
