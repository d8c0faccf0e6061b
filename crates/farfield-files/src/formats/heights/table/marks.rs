//! Decimal marks, and marks between thousands.

use crate::io::numerals;

pub(super) fn other_mark(mark: u8) -> u8 {
    if mark == b'.' { b',' } else { b'.' }
}

/// The decimal mark of a number, unless it could as well stand between thousands, as in 1.234.
pub(super) fn decimal_mark(word: &[u8]) -> Option<u8> {
    let last = word.iter().rposition(|byte| b".,".contains(byte))?;
    let (mark, before) = (word[last], &word[..last]);
    if before.contains(&mark) {
        return Some(other_mark(mark));
    }
    (before.contains(&other_mark(mark)) || !is_grouped(word, other_mark(mark))).then_some(mark)
}

/// Whether the part before the `decimal` mark is one to three digits, and then groups of three.
pub(super) fn is_grouped(word: &[u8], decimal: u8) -> bool {
    let whole = word.split(|&byte| byte == decimal).next().unwrap_or_default();
    let mut groups = whole.strip_prefix(b"-").unwrap_or(whole).split(|&byte| byte == other_mark(decimal));
    groups.next().is_some_and(|first| matches!(first, [b'1'..=b'9', ..]) && first.len() <= 3)
        && groups.all(|it| it.len() == 3)
}

pub(super) fn without(word: &[u8], mark: u8) -> Option<f64> {
    numerals::parse(&word.iter().copied().filter(|&byte| byte != mark).collect::<Vec<_>>())
}

/// Reads a number, with or without marks between its thousands. A lone mark is the decimal one.
pub(super) fn ungrouped(word: &[u8]) -> Option<f64> {
    numerals::parse(word).or_else(|| {
        let text = str::from_utf8(word).ok()?;
        if text.contains(['\'', '’', '\u{a0}', '\u{202f}', ' ']) {
            let mut groups = text.split(['\'', '’', '\u{a0}', '\u{202f}', ' ']).skip(1);
            let is_even = groups.all(|group| group.bytes().take_while(u8::is_ascii_digit).count() == 3);
            return numerals::parse(text.replace(['\'', '’', '\u{a0}', '\u{202f}', ' '], "").as_bytes())
                .filter(|_| is_even);
        }
        let mark = decimal_mark(word).filter(|&mark| is_grouped(word, mark))?;
        without(word, other_mark(mark))
    })
}
