//! A workaround on compiled shaders.

const OP_TYPE_POINTER: u32 = 4 << 16 | 32;
const OP_VARIABLE: u32 = 4 << 16 | 59;
const OP_DECORATE: u32 = 3 << 16 | 71;
const OP_MEMBER_DECORATE: u32 = 4 << 16 | 72;
const INVARIANT: u32 = 18;
const HEADER_WORDS: usize = 5;

/// `words` with `Invariant` moved from a member of an output block to the block's variable, or `None` if they have no
/// such member. It means the same, and older Mesa does not warn the host's debug messenger of it.
pub(super) fn with_invariant_on_variable(words: &[u32]) -> Option<Vec<u32>> {
    let next = |&at: &usize| Some(at + (words[at] >> 16).max(1) as usize).filter(|&next| next < words.len());
    let mut instructions = std::iter::successors(Some(HEADER_WORDS), next).map(|at| (at, &words[at..]));
    let (at, member) = instructions.find(|(_, op)| matches!(op, [OP_MEMBER_DECORATE, _, _, INVARIANT, ..]))?;
    let (_, pointer) = instructions.find(|(_, op)| op[0] == OP_TYPE_POINTER && op[3] == member[1])?;
    let (_, variable) = instructions.find(|(_, op)| op[0] == OP_VARIABLE && op[1] == pointer[1])?;
    Some([&words[..at], &[OP_DECORATE, variable[2], INVARIANT], &member[4..]].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_vertex_shader_that_writes_depth_has_an_invariant_position() {
        for name in ["terrain-bare", "terrain-lit", "props-prop"] {
            let bytes = std::fs::read(format!("{}/shaders/spv/{name}.vert.spv", env!("CARGO_MANIFEST_DIR"))).unwrap();
            let moved = with_invariant_on_variable(&ash::util::read_spv(&mut std::io::Cursor::new(bytes)).unwrap())
                .expect(name);
            assert!(moved.windows(3).any(|op| matches!(op, [OP_DECORATE, _, INVARIANT])));
            assert_eq!(with_invariant_on_variable(&moved), None);
        }
    }
}
