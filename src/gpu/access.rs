use ash::vk::{AccessFlags2 as Kind, ImageLayout as Layout, PipelineStageFlags2 as Stage};

/// A way of using an image or buffer. Each remembers its last, and a barrier leads from that to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Unused,
    CopyFrom,
    CopyTo,
    ComputeSampled,
    ComputeWrite,
    /// One mip is sampled while the next is written.
    ComputeMips,
    ComputeReadWrite,
    /// Sampled by any shader, the host's included.
    Sampled,
    /// A storage buffer or image that any shader reads.
    ShaderRead,
    /// An indirect draw, which its vertices read too.
    Indirect,
    FragmentAtomics,
    ColorTarget,
    DepthTarget,
    Indices,
    HostRead,
}

pub(super) struct Scope {
    pub(super) stage: Stage,
    pub(super) reads: Kind,
    pub(super) writes: Kind,
    pub(super) layout: Layout,
}

impl Access {
    pub(super) fn scope(self) -> Scope {
        let (sampled, none) = (Kind::SHADER_SAMPLED_READ, Kind::NONE);
        let shaders = Stage::VERTEX_SHADER | Stage::FRAGMENT_SHADER | Stage::COMPUTE_SHADER;
        let (stage, reads, writes, layout) = match self {
            Self::Unused => (Stage::NONE, none, none, Layout::UNDEFINED),
            Self::CopyFrom => (Stage::ALL_TRANSFER, Kind::TRANSFER_READ, none, Layout::TRANSFER_SRC_OPTIMAL),
            Self::CopyTo => (Stage::ALL_TRANSFER, none, Kind::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL),

            Self::ComputeSampled => (Stage::COMPUTE_SHADER, sampled, none, Layout::SHADER_READ_ONLY_OPTIMAL),
            Self::ComputeWrite => (Stage::COMPUTE_SHADER, none, Kind::SHADER_STORAGE_WRITE, Layout::GENERAL),
            Self::ComputeMips => (Stage::COMPUTE_SHADER, sampled, Kind::SHADER_STORAGE_WRITE, Layout::GENERAL),
            Self::ComputeReadWrite => {
                (Stage::COMPUTE_SHADER, Kind::SHADER_STORAGE_READ, Kind::SHADER_STORAGE_WRITE, Layout::GENERAL)
            }
            Self::Sampled => (shaders, sampled, none, Layout::SHADER_READ_ONLY_OPTIMAL),
            Self::ShaderRead => (shaders, Kind::SHADER_STORAGE_READ, none, Layout::GENERAL),
            Self::Indirect => {
                let reads = Kind::INDIRECT_COMMAND_READ | Kind::SHADER_STORAGE_READ;
                (Stage::DRAW_INDIRECT | Stage::VERTEX_SHADER, reads, none, Layout::GENERAL)
            }
            Self::FragmentAtomics => {
                (Stage::FRAGMENT_SHADER, Kind::SHADER_STORAGE_READ, Kind::SHADER_STORAGE_WRITE, Layout::GENERAL)
            }
            Self::ColorTarget => {
                (Stage::COLOR_ATTACHMENT_OUTPUT, none, Kind::COLOR_ATTACHMENT_WRITE, Layout::COLOR_ATTACHMENT_OPTIMAL)
            }
            Self::DepthTarget => (
                Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS,
                Kind::DEPTH_STENCIL_ATTACHMENT_READ,
                Kind::DEPTH_STENCIL_ATTACHMENT_WRITE,
                Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            ),
            Self::Indices => (Stage::INDEX_INPUT, Kind::INDEX_READ, none, Layout::GENERAL),
            Self::HostRead => (Stage::HOST, Kind::HOST_READ, none, Layout::GENERAL),
        };
        Scope { stage, reads, writes, layout }
    }

    /// Reading again in the same way needs no barrier.
    pub(super) fn needs_barrier_before(self, next: Self) -> bool {
        self != next || !self.scope().writes.is_empty()
    }
}
