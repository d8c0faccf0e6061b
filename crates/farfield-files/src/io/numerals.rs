//! Numbers as programs and spreadsheets write them.

/// Reads a number with a decimal point or a decimal comma.
#[inline]
pub(crate) fn parse(word: &[u8]) -> Option<f64> {
    plain(word).or_else(|| unusual(word))
}

/// Up to 15 digits and their power of ten are both exact, so their quotient is rounded correctly.
#[inline]
fn plain(word: &[u8]) -> Option<f64> {
    const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let (sign, digits) = word.strip_prefix(b"-").map_or((1.0, word), |digits| (-1.0, digits));
    if digits.len() > 15 || !digits.last()?.is_ascii_digit() {
        return None;
    }
    let (mut whole, mut decimals) = (0u64, 0);
    for (index, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = whole * 10 + u64::from(byte - b'0'),
            b'.' | b',' if decimals == 0 => decimals = digits.len() - 1 - index,
            _ => return None,
        }
    }
    Some(sign * whole as f64 / POWERS[decimals])
}

fn unusual(word: &[u8]) -> Option<f64> {
    let text = str::from_utf8(word).ok().filter(|text| !text.ends_with(','))?;
    text.parse().ok().or_else(|| {
        // Microsoft's C library wrote NaN as 1.#QNAN or -1.#IND, and Fortran writes D for E.
        let is_nan = text.trim_start_matches('-').starts_with("1.#") || text.eq_ignore_ascii_case("-nan(ind)");
        let mended = || text.replace(',', ".").replace('−', "-").replace(['d', 'D'], "e").parse().ok();
        if is_nan { Some(f64::NAN) } else { mended() }
    })
}

/// Whether a word stands for a missing value.
pub(crate) fn is_blank(word: &[u8]) -> bool {
    let blanks = ["", "na", "n/a", "#n/a", "#nv", "null", "none", "nodata", "*", "-"];
    blanks.iter().any(|blank| word.eq_ignore_ascii_case(blank.as_bytes()))
}

/// The start of a word, fit for a message.
pub(crate) fn shown(word: &[u8]) -> String {
    String::from_utf8_lossy(word).chars().take(40).flat_map(char::escape_debug).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_bits_of_the_standard_parser() {
        let mut state = 1u64;
        for _ in 0..20_000 {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            let value = (state >> 20) as f64 / f64::from(1 << (state >> 8 & 15) << 14) - 5000.0;
            let text = format!("{value:.*}", (state >> 14 & 15) as usize);
            for spelling in [text.clone(), text.replace('.', ","), text.replace('-', "−"), format!("{text}D+00")] {
                assert_eq!(parse(spelling.as_bytes()), text.parse().ok(), "{spelling}");
            }
        }
        assert!(["", "-", ".", "1.2.3", "1,2.3", "1-2", "12m"].iter().all(|word| parse(word.as_bytes()).is_none()));
    }
}
