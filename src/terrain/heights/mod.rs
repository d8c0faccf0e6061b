//! The heights, paged: a cache of tiles on the GPU, which patches and cover read.
//!
//! A worker fills the tiles round each camera before they are seen. One that is needed sooner, after a cut or an edit, is
//! filled at once. It comes out the same either way, so no picture depends on timing.

mod horizon;
mod lattice;
mod tile;
mod workers;

use ash::vk::BufferUsageFlags as Usage;
use farfield_world::internal::StampKey;
use farfield_world::{Area, World};
use glam::IVec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub(crate) use self::lattice::Lattice;
use self::tile::{Patches, Vertices};
pub(crate) use self::tile::{Recipe, Tile, TileId};
use self::workers::Worker;
use super::interface::{TILE_FLOATS, TILE_QUADS};
use super::{Edits, Features};
use crate::error::{Error, Result};
use crate::gpu::{Access, Binding, Buffer, Location, Recording};

const TILE_BYTES: u64 = 4 * TILE_FLOATS as u64;
/// Room for a camera at 2160p and its shadows. It grows for views that need more.
const FIRST_SLOTS: usize = 256;
/// Beside those on the GPU, the CPU keeps up to so many that were filled ahead or are no longer seen.
const SPARE_TILES: usize = 512;
/// Fewer than this are quicker to fill than to hand to other threads.
const FEW_TILES: usize = 6;

/// A tile's place in the GPU's buffer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TileSlot(pub(crate) u32);

impl TileSlot {
    /// In floats.
    pub(crate) fn start(self) -> i32 {
        self.0 as i32 * TILE_FLOATS
    }
}

struct Entry {
    /// `None` only while it is being filled.
    tile: Option<Box<Tile>>,
    slot: Option<TileSlot>,
    is_uploaded: bool,
    /// The last frame in which it was needed.
    needed: u64,
}

impl Entry {
    fn new(tile: Box<Tile>) -> Self {
        Self { tile: Some(tile), slot: None, is_uploaded: false, needed: 0 }
    }
}

pub(crate) struct HeightTiles {
    pub(crate) recipe: Recipe,
    entries: FxHashMap<TileId, Entry>,
    /// What each slot holds, and where the search for a free one goes on.
    slots: Vec<Option<TileId>>,
    hand: usize,
    buffer: Option<Buffer>,
    worker: Worker,
    frame: u64,
    found: Vec<StampKey>,
}

impl HeightTiles {
    pub(super) fn new(world: &World, features: &Features) -> Self {
        let (entries, slots, buffer, worker, found) = Default::default();
        Self {
            recipe: Recipe::new(world.heights(), features),
            entries,
            slots,
            hand: 0,
            buffer,
            worker,
            frame: 1,
            found,
        }
    }

    /// Before the world is edited or given away.
    pub(super) fn release_world(&mut self) {
        self.worker.stop(|(id, tile)| _ = self.entries.entry(id).or_insert(Entry::new(tile)));
    }

    /// Takes the worker's tiles, and marks what edits have outdated.
    pub(super) fn begin_frame(&mut self, world: &World, features: &Features, edits: &Edits) {
        self.frame += 1;
        self.worker.collect(|(id, tile)| _ = self.entries.entry(id).or_insert(Entry::new(tile)));
        if self.entries.len() > self.slots.len() + SPARE_TILES {
            self.entries.retain(|_, entry| entry.slot.is_some());
        }
        if !edits.surface {
            return;
        }
        let (ground, recipe) = (world.heights(), Recipe::new(world.heights(), features));
        let old = std::mem::replace(&mut self.recipe, recipe);
        if edits.is_replaced || (old.lattice, old.last_point()) != (recipe.lattice, recipe.last_point()) {
            self.entries.clear();
            self.slots.fill(None);
        }
        // Interpolation carries a sample's effect two cells further.
        let reach = |at: [u32; 2], cells: f64| ground.to_world(at.map(|c| f64::from(c) + cells));
        let sculpted: Vec<Area> =
            edits.heights.iter().map(|cells| Area::new(reach(cells.min, -2.0), reach(cells.max, 1.0))).collect();
        /// Past this many it is quicker to look at all stamps again than to look for the patches that each touches.
        const FEW_AREAS: usize = 16;
        let forgets_traits = edits.features || edits.relief.len() + edits.holes.len() > FEW_AREAS;
        for (&id, Entry { tile, is_uploaded, .. }) in &mut self.entries {
            let Some(tile) = tile else { continue };
            let [low, high] = recipe.corners(id, IVec2::ZERO, TILE_QUADS);
            let whole = Area::new(low.into(), high.into());
            if old.horizon != recipe.horizon && recipe.is_outside(id, IVec2::ZERO, TILE_QUADS) {
                (tile.stale_heights, tile.stale_traits) = (Vertices::ALL, Patches::ALL);
            }
            sculpted.iter().for_each(|&area| tile.stale_heights.add(recipe.vertices_reading(id, area)));
            if forgets_traits {
                tile.stale_traits = Patches::ALL;
            } else {
                for &area in edits.relief.iter().chain(&edits.holes).filter(|area| area.touches(&whole)) {
                    tile.stale_traits.add(recipe.patches_touching(id, area));
                }
            }
            *is_uploaded &= (tile.stale_heights, tile.stale_traits) == (Vertices::NONE, Patches::NONE);
        }
    }

    /// Gives back a buffer that views no longer need the whole of. Only when every view is about to fetch its tiles anew.
    pub(super) fn shrink(&mut self, recording: &mut Recording<'_>) {
        let is_needed = |entry: &&Entry| entry.needed + 2 >= self.frame;
        if self.slots.len() > FIRST_SLOTS && self.entries.values().filter(is_needed).count() < self.slots.len() / 3 {
            self.entries.values_mut().for_each(|entry| (entry.slot, entry.is_uploaded) = (None, false));
            (self.slots, self.hand) = (Vec::new(), 0);
            recording.frame.retire(self.buffer.take());
        }
    }

    /// Has the worker fill those of `near` that are missing, and empties the list, unless the worker is busy.
    pub(super) fn prefetch(&mut self, world: &World, near: &mut Vec<TileId>) {
        if self.worker.is_idle() {
            near.retain(|id| !self.entries.contains_key(id));
            if !near.is_empty() {
                self.worker.start(std::mem::take(near), self.recipe, world);
            }
        }
    }

    /// Makes tiles current and resident. They stay where they are for this frame and the next.
    pub(crate) fn fetch(
        &mut self,
        recording: &mut Recording<'_>,
        world: &World,
        features: &Features,
        needed: impl IntoIterator<Item = TileId>,
    ) -> Result<()> {
        let mut stale = Vec::new();
        for id in needed {
            let entry = self.entries.entry(id).or_insert_with(|| Entry::new(Tile::new()));
            entry.needed = self.frame;
            stale.extend(entry.tile.take_if(|_| !entry.is_uploaded).map(|tile| (id, tile)));
        }
        if stale.is_empty() {
            return Ok(());
        }
        let _span = tracing::debug_span!("fetch height tiles", count = stale.len()).entered();
        let (recipe, unfilled) =
            (self.recipe, stale.iter().filter(|(_, tile)| tile.stale_heights == Vertices::ALL).count());
        let update = |found: &mut Vec<StampKey>, (id, tile): &mut (TileId, Box<Tile>)| {
            tile.fill(*id, &recipe, world.heights());
            tile.find_traits(*id, &recipe, world, features, found);
        };
        match unfilled < FEW_TILES {
            true => stale.iter_mut().for_each(|tile| update(&mut self.found, tile)),
            false => stale.par_iter_mut().with_max_len(2).for_each_init(Vec::new, update),
        }
        recording.pass(c"height tiles", |recording| self.upload(recording, stale))
    }

    fn upload(&mut self, recording: &mut Recording<'_>, tiles: Vec<(TileId, Box<Tile>)>) -> Result<()> {
        let slots: Vec<TileSlot> = tiles.iter().map(|(id, _)| self.slot_for(*id)).collect();
        let (commands, bytes) = (recording.commands, self.slots.len() as u64 * TILE_BYTES);
        if self.buffer.as_ref().is_none_or(|buffer| buffer.size() < bytes) {
            if bytes > recording.gpu().support.limits.max_storage_buffer_range.into() {
                let reason = "the views need more heights than one buffer of this device holds".to_owned();
                return Err(Error::OutOfMemory { name: "height tiles".to_owned(), bytes, reason });
            }
            let usage = Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
            let new = Buffer::new(recording.gpu(), "height tiles", bytes, usage, Location::Device)?;
            if let Some(old) = self.buffer.take() {
                commands.prepare(&[], &[(&old, Access::CopyFrom), (&new, Access::CopyTo)]);
                commands.copy_buffer(old.whole(), &new, 0);
                // This frame's sets may still name it.
                commands.prepare(&[], &[(&old, Access::ShaderRead)]);
                recording.frame.retire(old);
            }
            self.buffer = Some(new);
        }
        let buffer = self.buffer.as_ref().expect("it was just made");
        commands.prepare(&[], &[(buffer, Access::CopyTo)]);
        for ((id, tile), slot) in tiles.into_iter().zip(slots) {
            let (staged, floats) = recording.reserve::<f32>(TILE_FLOATS as usize)?;
            let (patches, heights) = floats.split_at_mut(TILE_FLOATS as usize - tile.heights.len());
            patches.copy_from_slice(bytemuck::cast_slice(&tile.patches));
            heights.copy_from_slice(&tile.heights);
            commands.copy_buffer(staged, buffer, u64::from(slot.0) * TILE_BYTES);
            let entry = Entry { slot: Some(slot), is_uploaded: true, needed: self.frame, ..Entry::new(tile) };
            self.entries.insert(id, entry);
        }
        commands.prepare(&[], &[(buffer, Access::ShaderRead)]);
        Ok(())
    }

    /// Its own, or else the next that no view has needed lately, or else a new one.
    fn slot_for(&mut self, id: TileId) -> TileSlot {
        if let Some(slot) = self.entries[&id].slot {
            return slot;
        }
        let is_free =
            |&slot: &usize| self.slots[slot].is_none_or(|holder| self.entries[&holder].needed + 1 < self.frame);
        let slot = (self.hand..self.slots.len()).chain(0..self.hand).find(is_free).unwrap_or(self.slots.len());
        if slot == self.slots.len() {
            self.slots.resize((slot + slot / 2).max(FIRST_SLOTS), None);
        }
        if let Some(evicted) = self.slots[slot].replace(id).and_then(|holder| self.entries.get_mut(&holder)) {
            (evicted.slot, evicted.is_uploaded) = (None, false);
        }
        self.hand = slot + 1;
        TileSlot(slot as u32)
    }

    /// A tile that was fetched in this frame.
    pub(crate) fn get(&self, id: TileId) -> (TileSlot, &Tile) {
        let entry = &self.entries[&id];
        entry.slot.zip(entry.tile.as_deref()).expect("a tile is fetched before it is read")
    }

    /// All the tiles, once one has been fetched.
    pub(crate) fn binding(&self) -> Binding {
        Binding::Buffer(self.buffer.as_ref().expect("a tile is fetched before it is read").whole())
    }
}
