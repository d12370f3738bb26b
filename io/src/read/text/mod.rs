//! Text as editors and spreadsheets encode it.

pub(super) mod rows;

use std::borrow::Cow;

pub(in crate::read) const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Decodes UTF-8, UTF-16 or UTF-32, without the byte-order mark.
///
/// What is none of these is taken as Windows-1252, which keeps digits and signs as they are in
/// any other code page too.
pub(crate) fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes).into(),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes).into(),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes).into(),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes).into(),
        [1..=255, 0, 1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes).into(),
        [0, 1..=255, 0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes).into(),
        _ => decode_narrow(bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes)),
    }
}

/// Decodes UTF-8, or else Windows-1252.
pub(in crate::read) fn decode_narrow(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => bytes.iter().copied().map(windows_1252).collect(),
    }
}

fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into())).unwrap_or(byte.into())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit))
        .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    (bytes.as_chunks().0.iter())
        .map(|&chunk| char::from_u32(unit(chunk)).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// Ends lines with `\n`, and undoes what word processors do to spaces, minus signs and quotes.
pub(in crate::read) fn plain(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() && !text.contains(['\r', '\x1A']) {
        return text;
    }
    (text.replace("\r\n", "\n").chars())
        .filter_map(|character| match character {
            '\r' => Some('\n'),
            '\u{A0}' | '\u{2009}' | '\u{202F}' | '\u{3000}' => Some(' '),
            '\u{2212}' | '\u{2013}' => Some('-'),
            // Full-width digits and punctuation, as East Asian keyboards type them.
            '！'..='～' => char::from_u32(u32::from(character) - 0xFEE0),
            '“' | '”' => Some('"'),
            '\u{FEFF}' | '\u{200B}' | '\x1A' => None,
            other => Some(other),
        })
        .collect()
}

/// The line up to its comment, trimmed.
pub(in crate::read) fn without_comment(line: &str) -> &str {
    let line = line.trim();
    if line.starts_with(['%', '!']) || line.starts_with("```") {
        return "";
    }
    let marks = ["#", "//", " % "].into_iter().filter_map(|mark| line.find(mark));
    line[..marks.min().unwrap_or(line.len())].trim_end()
}

/// A number with a decimal point; Fortran's exponent, `1.5D+03`, is understood too.
pub(in crate::read) fn real(word: &str) -> Option<f64> {
    (word.parse().ok()).or_else(|| word.replace(['D', 'd'], "e").parse().ok())
}
