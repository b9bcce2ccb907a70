//! Decodes text however it was saved, and names files that are not text.

use crate::problem::{Problem, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

const SIGNATURES: [(&[u8], &str); 10] = [
    (b"\x89PNG", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
    (b"GIF8", "a GIF picture"),
    (b"%PDF", "a PDF document"),
    (b"PK\x03\x04", "a zip archive or an Office document"),
    (
        b"\xd0\xcf\x11\xe0",
        "an old or password-protected Office file: save it as .xlsx without a password",
    ),
    (b"\x1f\x8b", "a gzip archive"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
    (b"SQLite format", "an SQLite database"),
    (b"\xff\xfe\0\0", "UTF-32 text: save it as UTF-8"),
];

/// UTF-8 if valid, UTF-16 with or without a mark, else a Windows code page. A byte that fits none is refused.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let text = decode_or(bytes, code_page)?;
    let encoding = encoding_of(bytes, code_page);
    // A Windows code page gives its unused bytes to control characters.
    let is_damage = |c: char| {
        c == char::REPLACEMENT_CHARACTER
            || encoding.is_single_byte() && ('\u{80}'..='\u{9f}').contains(&c)
    };
    match text.find(is_damage) {
        Some(at) if encoding.is_single_byte() || encoding.decode(bytes).2 => {
            let line = text[..at].matches('\n').count() + 1;
            let name = encoding.name();
            Err(Problem::malformed(
                "",
                format!(
                    "Line {line} has a byte that is not {name}, which the rest of the file seems to be. Mend it, or save the file as UTF-8."
                ),
            ))
        }
        _ => Ok(text),
    }
}

/// States the code page that `decode` takes, since no file says which it has.
pub fn code_page_note(bytes: &[u8]) -> Option<String> {
    let encoding = encoding_of(bytes, code_page);
    (![encoding_rs::UTF_8, UTF_16BE, UTF_16LE].contains(&encoding)).then(|| {
        format!(
            "The file is not Unicode, and was read as {}. If names look wrong, save it as UTF-8.",
            encoding.name()
        )
    })
}

fn encoding_of(bytes: &[u8], legacy: fn(&[u8]) -> &'static Encoding) -> &'static Encoding {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (_, [0, 1..=255, 0, 1..=255, ..]) => UTF_16BE,
        (_, [1..=255, 0, 1..=255, 0, ..]) => UTF_16LE,
        _ if is_mostly_utf8(bytes) => encoding_rs::UTF_8,
        _ => legacy(bytes),
    }
}

/// Like `decode`, but `legacy` names the encoding of text that is not Unicode, and a damaged byte becomes U+FFFD.
pub fn decode_or(bytes: &[u8], legacy: fn(&[u8]) -> &'static Encoding) -> Result<Cow<'_, str>> {
    let not_text = |kind: &str| Problem::malformed("", format!("This is {kind}."));
    if let Some((_, kind)) = SIGNATURES
        .iter()
        .find(|(signature, _)| bytes.starts_with(signature))
    {
        return Err(not_text(kind));
    }
    let (text, _, _) = encoding_of(bytes, legacy).decode(bytes);
    let content = text.trim_end_matches(['\0', '\u{1a}']);
    if content.chars().take(2048).filter(|&c| c == '\0').count() > 16 {
        return Err(not_text("a picture or another binary file, not text"));
    }
    Ok(match text {
        Cow::Borrowed(text) => Cow::Borrowed(text.trim_end_matches(['\0', '\u{1a}'])),
        Cow::Owned(_) => Cow::Owned(content.to_owned()),
    })
}

/// One damaged byte is then found as such, and does not spoil every accent in the file.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    invalid == 0
        || bytes
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars())
            .filter(|c| !c.is_ascii())
            .count()
            > 2 * invalid
}

/// Western text has an accent here and there. Only whole words of high bytes are worth a guess.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let runs = || bytes.split(u8::is_ascii).map(<[u8]>::len);
    if runs().filter(|&length| length >= 3).sum::<usize>() * 2 <= runs().sum() {
        return WINDOWS_1252;
    }
    let mut detector = chardetng::EncodingDetector::new();
    for line in bytes
        .split_inclusive(|&byte| byte == b'\n')
        .filter(|line| !line.is_ascii())
        .take(500)
    {
        detector.feed(&line[..line.len().min(1000)], false);
    }
    detector.feed(&[], true);
    detector.guess(None, false)
}
