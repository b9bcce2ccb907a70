//! Decodes a GSD file. The standard prescribes Latin-1, but vendors write names in their own code page.

use crate::formats::text;
use crate::problem::Result;
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252, X_USER_DEFINED,
};

const SAMPLE_LINES: usize = 500;
const SAMPLE_LINE_BYTES: usize = 1000;

pub fn decode(bytes: &[u8]) -> Result<String> {
    // Latin-1 differs from the Windows code page and has no decoder. This one maps each byte to a private character.
    let text = text::decode_or(
        bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes),
        |bytes| other_script(bytes).unwrap_or(X_USER_DEFINED),
    )?;
    let latin1 = |c: char| match c {
        '\u{f780}'..='\u{f7ff}' => char::from(c as u32 as u8),
        _ => c,
    };
    Ok(text.chars().map(latin1).collect())
}

/// Whether the high byte at `at` is part of a word in another script, and not an accent or a unit.
fn is_in_word(text: &[u8], at: usize) -> bool {
    let byte = |offset: isize| {
        at.checked_add_signed(offset)
            .and_then(|at| text.get(at))
            .copied()
            .unwrap_or(b' ')
    };
    let is_high = |offset| !byte(offset).is_ascii();
    let is_letter = |offset| byte(offset).is_ascii_lowercase();
    // Shift-JIS starts a character with one of Latin-1's control codes, and may end it in ASCII.
    let is_lead = |offset| (0x81..0xa0).contains(&byte(offset));
    let is_shifted =
        is_lead(-1) || is_lead(0) && byte(1) >= 0x40 && (!is_letter(-1) || is_high(-2));
    // Not the two accents of “Größe”.
    is_shifted
        || is_high(1) && !is_letter(-1) && !is_letter(2)
        || is_high(-1) && !is_letter(-2) && !is_letter(1)
}

fn other_script(bytes: &[u8]) -> Option<&'static Encoding> {
    let lines = || {
        bytes
            .split(|&byte| byte == b'\n' || byte == b'\r')
            .filter(|line| !line.is_ascii())
    };
    // Strings decide, since only they are shown, and comments may be framed with DOS's line graphics.
    let strings: Vec<&[u8]> = lines()
        .filter(|line| !line.trim_ascii_start().starts_with(b";"))
        .flat_map(|line| line.split(|&byte| byte == b'"').skip(1).step_by(2))
        .filter(|string| !string.is_ascii())
        .map(|string| &string[..string.len().min(SAMPLE_LINE_BYTES)])
        .take(SAMPLE_LINES)
        .collect();
    let (mut high, mut in_words) = (0, 0);
    let mut detector = chardetng::EncodingDetector::new();
    for string in strings {
        for at in (0..string.len()).filter(|&at| !string[at].is_ascii()) {
            high += 1;
            in_words += usize::from(is_in_word(string, at));
        }
        detector.feed(string, false);
        detector.feed(b" \n", false);
    }
    detector.feed(&[], true);
    if in_words * 2 <= high {
        return None;
    }
    // A few short names fit several code pages. Then prefer those that vendors use.
    let guess = detector.guess(None, false);
    let known = [WINDOWS_1251, GBK, SHIFT_JIS];
    if known.contains(&guess) || guess == WINDOWS_1252 {
        return known.into_iter().find(|&encoding| encoding == guess);
    }
    let region: &[u8] = if [BIG5, EUC_JP, EUC_KR].contains(&guess) {
        b"cn"
    } else {
        b"ru"
    };
    Some(detector.guess(Some(region), false)).filter(|guess| known.contains(guess))
}
