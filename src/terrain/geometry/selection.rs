//! The GPU's share of choosing patches: it tests each patch of every view's nodes, and lists those that pass for indirect draws.

use ash::vk::BufferUsageFlags as Usage;

use crate::error::Result;
use crate::gpu::{Access, Binding, Buffer, Location, PipelineDesc, Recording, Slice, Tally, shader};
use crate::terrain::interface::*;

/// A draw and a patch are both this large.
const ENTRY_BYTES: u64 = size_of::<PatchData>() as u64;
const _: () = assert!(size_of::<PatchDraw>() == size_of::<PatchData>());
const NODE_PATCHES: u64 = (TILE_PATCHES * TILE_PATCHES) as u64;
/// For each class, a bit for each patch.
const CHOSEN_BYTES: u64 = PATCH_CLASSES as u64 * NODE_PATCHES / 8;
const LEAST_NODES: u64 = 768;
const LEAST_VIEWS: usize = 16;
const COUNTED_BYTES: usize = PATCH_CLASSES as usize * size_of::<PatchDraw>();

pub(crate) fn selection_pipelines() -> [PipelineDesc; 2] {
    [shader!("terrain" / "select.comp"), shader!("terrain" / "gather.comp")].map(PipelineDesc::compute::<SelectSet>)
}

#[derive(Default)]
pub(super) struct Selection {
    /// The patches that passed, and then each view's draws and patches.
    buffers: Option<[Buffer; 2]>,
    tally: Tally,
    /// In the newest selection that has finished.
    pub(super) patches: u32,
}

/// Where a view's draws and patches are in the lists.
pub(super) fn list_of(view: usize, lattice: &LatticeData) -> std::ops::Range<u64> {
    let at = |view: usize, node: i32| (view as u64 * PATCH_DRAWS as u64 + node as u64 * NODE_PATCHES) * ENTRY_BYTES;
    at(view, lattice.nodes[0])..at(view + 1, lattice.nodes[1])
}

impl Selection {
    pub(super) fn begin_frame(&mut self, recording: &Recording<'_>, views: usize) -> Result<()> {
        let draws: Vec<PatchDraw> = self.tally.begin(recording, views * COUNTED_BYTES)?;
        if !draws.is_empty() {
            self.patches = draws.iter().map(|draw| draw.instances).sum();
        }
        Ok(())
    }

    /// The first `counted` views are the host's.
    pub(super) fn run(
        &mut self,
        recording: &mut Recording<'_>,
        (lattices, counted): (&[LatticeData], usize),
        nodes: &[NodeData],
        height_tiles: Binding,
    ) -> Result<()> {
        let size = |nodes: u64, views: usize| {
            [nodes * CHOSEN_BYTES, (views as u64 * PATCH_DRAWS as u64 + nodes * NODE_PATCHES) * ENTRY_BYTES]
        };
        // Room for a turning camera's nodes, and for more views. Far too much is given back.
        let roomy = size((nodes.len() as u64 * 5 / 4).max(LEAST_NODES), lattices.len().max(LEAST_VIEWS));
        let needed = size(nodes.len() as u64, lattices.len());
        let is_unfit = |buffers: &mut [Buffer; 2]| {
            (0..2).any(|index| !(needed[index]..=roomy[index] * 3 / 2).contains(&buffers[index].size()))
        };
        recording.frame.retire(self.buffers.take_if(is_unfit));
        let [chosen, lists] = match &mut self.buffers {
            Some(buffers) => buffers,
            none => {
                let [chosen, lists] = roomy;
                let usage = Usage::STORAGE_BUFFER | Usage::INDIRECT_BUFFER | Usage::TRANSFER_SRC;
                let buffer =
                    |name: &str, bytes: u64| Buffer::new(recording.gpu(), name, bytes, usage, Location::Device);
                none.insert([buffer("chosen patches", chosen)?, buffer("patch lists", lists)?])
            }
        };
        let (commands, whole) = (recording.commands, Binding::Buffer(lists.whole()));
        let set = SelectSet {
            lattices: recording.binding(lattices)?,
            nodes: recording.binding(nodes)?,
            height_tiles,
            chosen: Binding::Buffer(chosen.whole()),
            draws: whole,
            patches: whole,
        };
        let (set, groups) =
            (recording.set(&set)?, [[nodes.len() as u32, 1, 1], [PATCH_CLASSES as u32, lattices.len() as u32, 1]]);
        for (pipeline, groups) in selection_pipelines().iter().zip(groups) {
            commands.prepare(&[], &[(chosen, Access::ComputeReadWrite), (lists, Access::ComputeReadWrite)]);
            recording.dispatch_with(pipeline, &[set], &0, groups)?;
        }
        let starts = lattices.iter().enumerate().take(counted).map(|(view, lattice)| list_of(view, lattice).start);
        self.tally.add(recording, lists, starts, COUNTED_BYTES);
        commands.prepare(&[], &[(lists, Access::Indirect)]);
        Ok(())
    }

    pub(super) fn lists(&self) -> &Buffer {
        &self.buffers.as_ref().expect("patches are selected before they are drawn")[1]
    }

    pub(super) fn slice(&self, bytes: std::ops::Range<u64>) -> Slice {
        self.lists().whole().offset(bytes.start).range(bytes.end - bytes.start)
    }
}
