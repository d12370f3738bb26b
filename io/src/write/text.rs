//! Keeps users' names as text inside other formats.

use crate::diagnostic::printable;

/// For element content and double-quoted attributes.
pub(super) fn xml_escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Legacy VTK ends a name at white space, and decodes `%XX`.
pub(super) fn percent_escaped(text: &str) -> String {
    let escaped = |byte: u8| match byte {
        b'!'..=b'~' if !matches!(byte, b'%' | b'"') => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    text.bytes().map(escaped).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_control_characters_become_text() {
        assert_eq!(xml_escaped("<é & \"b\">\n\u{1}"), r"&lt;é &amp; &quot;b&quot;&gt;\n\u{1}");
        assert_eq!(percent_escaped("5% é"), "5%25%20%C3%A9");
    }
}
