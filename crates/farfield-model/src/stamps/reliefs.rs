use std::collections::BTreeMap;

/// Counts the decals and roads by the size of their relief, so that the largest is known through any edits.
#[derive(Debug, Clone, Default)]
pub(crate) struct Reliefs(BTreeMap<u32, usize>);

/// Rounded up to a sixteenth of an octave, which keeps the keys few. The bits of positive floats sort as they do.
fn key(relief: f32) -> Option<u32> {
    (relief != 0.0).then(|| relief.abs().to_bits().next_multiple_of(1 << 19))
}

impl Reliefs {
    /// Notes that a stamp's relief has changed. One that is added or removed has 0 on the other side.
    pub(crate) fn replace(&mut self, old: f32, new: f32) {
        if let Some(new) = key(new) {
            *self.0.entry(new).or_default() += 1;
        }
        if let Some((old, count)) = key(old).and_then(|old| Some((old, self.0.get_mut(&old)?))) {
            *count -= 1;
            if *count == 0 {
                self.0.remove(&old);
            }
        }
    }

    pub(crate) fn largest(&self) -> f32 {
        self.0.last_key_value().map_or(0.0, |(&bits, _)| f32::from_bits(bits))
    }
}
