//! Workarounds on compiled shaders.

const OP_TYPE_POINTER: u32 = 4 << 16 | 32;
const OP_VARIABLE: u32 = 4 << 16 | 59;
const OP_DECORATE: u32 = 3 << 16 | 71;
const OP_MEMBER_DECORATE: u32 = 4 << 16 | 72;
const INVARIANT: u32 = 18;
const NO_CONTRACTION: u32 = 42;
const HEADER_WORDS: usize = 5;

/// Where each instruction starts, and the words from there on.
fn instructions(words: &[u32]) -> impl Iterator<Item = (usize, &[u32])> {
    let next = |&at: &usize| Some(at + (words[at] >> 16).max(1) as usize).filter(|&next| next < words.len());
    std::iter::successors(Some(HEADER_WORDS), next).map(|at| (at, &words[at..]))
}

/// `words` without what `precise` adds. MoltenVK makes each such operation a call that Metal must not optimise, while
/// `invariant` alone keeps depth the same from pass to pass there.
pub(super) fn without_no_contraction(words: &[u32]) -> Vec<u32> {
    let kept = instructions(words).filter(|(_, op)| !matches!(op, [OP_DECORATE, _, NO_CONTRACTION, ..]));
    words[..HEADER_WORDS].iter().chain(kept.flat_map(|(_, op)| &op[..op[0] as usize >> 16])).copied().collect()
}

/// `words` with `Invariant` moved from a member of an output block to the block's variable, or `None` if they have no
/// such member. It means the same, and older Mesa does not warn the host's debug messenger of it.
pub(super) fn with_invariant_on_variable(words: &[u32]) -> Option<Vec<u32>> {
    let mut instructions = instructions(words);
    let (at, member) = instructions.find(|(_, op)| matches!(op, [OP_MEMBER_DECORATE, _, _, INVARIANT, ..]))?;
    let (_, pointer) = instructions.find(|(_, op)| op[0] == OP_TYPE_POINTER && op[3] == member[1])?;
    let (_, variable) = instructions.find(|(_, op)| op[0] == OP_VARIABLE && op[1] == pointer[1])?;
    Some([&words[..at], &[OP_DECORATE, variable[2], INVARIANT], &member[4..]].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn vertex_shader(name: &str) -> Vec<u32> {
        let bytes = std::fs::read(format!("{}/shaders/spv/{name}.vert.spv", env!("CARGO_MANIFEST_DIR"))).unwrap();
        ash::util::read_spv(&mut std::io::Cursor::new(bytes)).unwrap()
    }

    #[test]
    fn every_vertex_shader_that_writes_depth_has_an_invariant_position() {
        for name in ["terrain-bare", "terrain-lit", "globes-prop"] {
            let moved = with_invariant_on_variable(&vertex_shader(name)).expect(name);
            assert!(moved.windows(3).any(|op| matches!(op, [OP_DECORATE, _, INVARIANT])));
            assert_eq!(with_invariant_on_variable(&moved), None);
        }
    }

    #[test]
    fn stripping_precise_takes_its_decorations_and_nothing_else() {
        let is_precise = |(_, op): &(usize, &[u32])| matches!(op, [OP_DECORATE, _, NO_CONTRACTION, ..]);
        let words = vertex_shader("terrain-lit");
        let (stripped, count) = (without_no_contraction(&words), instructions(&words).filter(is_precise).count());
        assert!(count > 0 && !instructions(&stripped).any(|instruction| is_precise(&instruction)));
        assert_eq!(stripped.len(), words.len() - 3 * count);
        assert!(with_invariant_on_variable(&stripped).is_some());
    }
}
