//! The limits on the size of a heightmap.

use farfield_model::limits;

use crate::io::Fault;

/// The most samples a side of a file, however few of them are read.
const LONGEST_SIDE: usize = 1 << 24;
/// What a refusal suggests.
pub(crate) const HANDY_SIDE: usize = 4097;

/// Checks the `size` that is to be read from a file of `whole` samples.
pub(crate) fn check_size([width, height]: [usize; 2], whole: [usize; 2]) -> Result<(), Fault> {
    if width.max(height) > limits::HEIGHT_SIDE as usize || width as u64 * height as u64 > limits::HEIGHT_SAMPLES {
        let (square, side) = (limits::HEIGHT_SAMPLES.isqrt(), limits::HEIGHT_SIDE);
        return Err(Fault(format!(
            "it has {width} x {height} samples, but the limit is {square} x {square} in all and {side} a side; \
             reduce it with `--max-samples {HANDY_SIDE}`, or read a part with `{}` \
             (in a scene, `max_samples` and `crop`)",
            middle_crop(whole, [HANDY_SIDE; 2])
        )));
    }
    check_sides(whole)
}

/// Checks the size that a header gives, before any sum is done with it.
pub(crate) fn check_sides([width, height]: [usize; 2]) -> Result<(), Fault> {
    if width.min(height) == 0 || width.max(height) > LONGEST_SIDE {
        return Err(Fault(format!(
            "it has {width} x {height} samples, but the limit is 1 to {LONGEST_SIDE} a side, even with \
             `--max-samples` or `--crop`; if it is not damaged, cut it into tiles"
        )));
    }
    Ok(())
}

pub(crate) fn middle_crop(whole: [usize; 2], most: [usize; 2]) -> String {
    let [width, height] = [0, 1].map(|axis| whole[axis].min(most[axis]));
    format!("--crop={},{},{width},{height}", (whole[0] - width) / 2, (whole[1] - height) / 2)
}
